"""The audit for a reader: in the terminal, as a web page, and as the manual's errata."""

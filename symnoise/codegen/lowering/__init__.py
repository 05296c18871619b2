"""From SymPy steps to typed statements and loops, the same for every language."""

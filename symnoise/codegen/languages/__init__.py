"""Statements to source: for each language, a printer of expressions and a writer of files."""

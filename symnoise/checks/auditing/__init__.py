"""Auditing a chain of equations: which hold, under which conventions, and where faults arise."""

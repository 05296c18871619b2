"""The description of a laser, and the file that holds it."""

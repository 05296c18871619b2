"""A formula to source code, one module a language."""

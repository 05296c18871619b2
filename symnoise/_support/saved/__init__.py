"""Saving results, and loading them again."""

from symnoise._support.saved.store import load_result, save

__all__ = ["load_result", "save"]

"""Moved."""

from symnoise.checks.notation.terms import *  # noqa: F403

"""Moved."""

from symnoise.checks.notation.lowering import *  # noqa: F403

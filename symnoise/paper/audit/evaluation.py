"""Moved."""

from symnoise.checks.notation.evaluation import *  # noqa: F403

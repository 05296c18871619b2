"""Moved."""

from symnoise.checks.samples.points import *  # noqa: F403

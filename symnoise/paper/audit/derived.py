"""Moved."""

from symnoise.checks.samples.derived import *  # noqa: F403

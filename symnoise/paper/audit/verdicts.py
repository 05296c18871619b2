"""Moved."""

from symnoise.checks.auditing.verdicts import *  # noqa: F403
from symnoise.checks.auditing.verdicts import Examiner as Judge  # noqa: F401

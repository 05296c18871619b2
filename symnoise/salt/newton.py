"""Moved to `symnoise.salt.core`."""

# ruff: noqa
from symnoise.salt.core.newton import *

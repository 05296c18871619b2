"""Moved to `symnoise.salt.core`."""

# ruff: noqa
from symnoise.salt.core.continuation import *

Checked, check = ModesAndPoles, find_other_poles

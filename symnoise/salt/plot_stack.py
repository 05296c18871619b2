"""Moved to `symnoise.salt.core`."""

# ruff: noqa
from symnoise.salt import plot_modes as plot_modes

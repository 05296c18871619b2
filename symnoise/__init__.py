"""Derive, check and evaluate the noise spectra of single- and multimode lasers.

The names in `__all__` are the public API. Every submodule is private.
"""

from symnoise.errors import InputError, PhysicsError, SymnoiseError, ValidityWarning
from symnoise.version import __version__

__all__ = ["InputError", "PhysicsError", "SymnoiseError", "ValidityWarning", "__version__"]

"""Derive, check and evaluate the noise spectra of single- and multimode lasers.

The names in `__all__` are the public API. Every submodule is private.
"""

import importlib
from typing import Any

from symnoise.errors import InputError, PhysicsError, SymnoiseError, ValidityWarning
from symnoise.version import __version__

# Each is imported when first used, so that a spectrum never waits for SymPy or Numba.
_HOMES = {
    "load": "laser.reader",
    "Oscillator": "laser.oscillator",
    "solve": "solution",
    "noise_spectrum": "mode_spectrum",
    "measure": "measured.quantities",
    "oscillator_from_modes": "salt.own_modes",
    "linearize": "own_model.equations",
    "verify": "audit.run",
    "check": "checking.verdict",
    "compare": "comparing.sweep",
    "formula": "formulas",
    "formula_names": "formulas",
    "generate_code": "codegen.generate",
    "compile_formula": "codegen.compiling",
    "sweep": "sweeps.driver",
    "error_budget": "precision.budget",
    "validity_map": "precision.validity",
    "precise_poles": "precision.poles",
    "precise_moments": "precision.moments",
    "simulate": "langevin",
    "SimulationInterrupted": "langevin",
    "save": "saved",
    "load_result": "saved",
}

__all__ = ["InputError", "PhysicsError", "SymnoiseError", "ValidityWarning", "__version__"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symnoise' has no attribute {name!r}")
    return getattr(importlib.import_module(f"symnoise.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)

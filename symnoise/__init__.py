"""Derive, check and evaluate the noise spectra of single- and multimode lasers.

The names in `__all__` are the public API. Every submodule is private.
"""

import importlib
from typing import Any

from symnoise._support.errors import InputError, PhysicsError, SymnoiseError, ValidityWarning
from symnoise._support.version import __version__

# Each is imported when first used, so that a spectrum never waits for SymPy or Numba.
_HOMES = {
    "load": "laser.reader",
    "Oscillator": "laser.oscillator",
    "Model": "laser.model",
    "solve": "noise.solution",
    "noise_spectrum": "noise.mode_spectrum",
    "decay_arguments": "noise.decay",
    "measure": "noise.measured.quantities",
    "oscillator_from_modes": "salt.own_modes",
    "linearize": "noise.own_model.linearize",
    "derive": "checks.deriving.derive",
    "verify": "paper.audit.run",
    "check": "checks.checking.verdict",
    "proofread": "checks.proofreading.run",
    "formula_map": "checks.checking.formula_map",
    "compare": "checks.comparing.sweep",
    "formula": "theory.formulas",
    "formula_names": "theory.formulas",
    "generate_code": "checks.deriving.generating",
    "compile_formula": "codegen.compiling",
    "sweep": "noise.sweeps.driver",
    "error_budget": "checks.precision.budget",
    "validity_map": "checks.precision.validity",
    "precise_poles": "noise.precise.poles",
    "precise_moments": "noise.precise.moments",
    "simulate": "noise.simulation.run",
    "SimulationInterrupted": "noise.simulation.run",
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

"""The only classes that a saved file can bring to life."""

import dataclasses
import importlib
import typing
from typing import Any

from symnoise.laser.description import Laser

# A result's name in a file -> where its class lives today. Names never change; places may.
RESULTS = {
    "Laser": "symnoise.laser.description",
    "Oscillator": "symnoise.laser.oscillator",
    "Solution": "symnoise.noise.solution",
    "Spectrum": "symnoise.noise.mode_spectrum",
    "Measurement": "symnoise.noise.measured.result",
    "Simulation": "symnoise.noise.simulation.result",
    "Sweep": "symnoise.noise.sweeps.result",
    "ErrorBudget": "symnoise.checks.precision.budget",
    "ValidityMap": "symnoise.checks.precision.validity",
    "PrecisePoles": "symnoise.noise.precise.poles",
    "PreciseMoments": "symnoise.noise.precise.moments",
    "Comparison": "symnoise.checks.comparing.result",
}


def allowed_classes(result: str) -> dict[str, type]:
    """A result's class, and those that its fields are declared to hold, by name."""
    found: dict[str, type] = {}
    pending: list[Any] = [getattr(importlib.import_module(RESULTS[result]), result)]
    while pending:
        kind = pending.pop()
        pending += typing.get_args(kind)
        if isinstance(kind, type) and dataclasses.is_dataclass(kind) and kind not in found.values():
            assert kind.__name__ not in found, f"two classes are named {kind.__name__}"
            found[kind.__name__] = kind
            if kind is not Laser:  # a laser is stored as its tables
                pending += typing.get_type_hints(kind).values()
    return found

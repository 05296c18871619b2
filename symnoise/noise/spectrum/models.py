"""The three models of the oscillator equations' spectrum, in normalized units."""

import numpy as np

from symnoise._generated import noise, printed
from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.exact import exact_spectrum
from symnoise.noise.spectrum.fold import fold

MODELS = ("exact", "corrected", "printed")
EVERY_MODEL = (*MODELS, "maxwell")
_POINTS_AT_ONCE = 8192


def require_model(model: str, offered: tuple[str, ...] = MODELS) -> None:
    if model not in offered:
        raise InputError(f"there is no model {model!r}: choose from {', '.join(offered)}")


def evaluate(oscillator: Oscillator, detuning: Reals, mode: int, model: str) -> Reals:
    """One model's spectrum of a stable oscillator, with no check of the model's validity."""
    require_model(model)
    detuning = np.asarray(detuning, float)
    if model == "exact":
        return exact_spectrum(oscillator, detuning, mode)
    folded = fold(oscillator)
    parts = np.array_split(detuning, 1 + len(detuning) // _POINTS_AT_ONCE)
    singular = PhysicsError(f"the {model} formula is singular for this laser: use the exact model")
    try:
        with np.errstate(all="ignore"):
            values = np.concatenate([_closed_form(folded, part, mode, model) for part in parts])
    except np.linalg.LinAlgError:
        raise singular from None
    if not np.isfinite(values).all():
        raise singular
    return values


def single_mode_arguments(
    oscillator: Oscillator, mode: int = 0
) -> tuple[float, float, Reals, np.ndarray]:
    return oscillator.a0[mode], oscillator.R[mode], oscillator.gamma, oscillator.c[:, mode, mode]


def _closed_form(oscillator: Oscillator, detuning: Reals, mode: int, model: str) -> Reals:
    mean_gamma = oscillator.mean_gamma
    assert mean_gamma is not None
    if oscillator.modes == 1:
        single = single_mode_arguments(oscillator)
        if model == "printed":
            return printed.printed_single_mode_spectrum(*single, mean_gamma, detuning)
        return noise.single_mode_spectrum(*single, detuning)
    several = (oscillator.a0, oscillator.R, oscillator.gamma, oscillator.c)
    if model == "printed":
        return printed.printed_multimode_spectrum(*several, mean_gamma, mode, detuning)
    try:
        return noise.multimode_spectrum(*several, mode, detuning)
    except np.linalg.LinAlgError:
        # Rounding has spoilt the poles' residues. This one falls back on more digits.
        from symnoise.codegen.compiling import compile_formula

        return compile_formula("multimode_spectrum", "numpy")(*several, mode, detuning)

"""The noise spectrum of one lasing mode, from a laser's description."""

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import PhysicsError
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.noise.spectrum import validity
from symnoise.noise.spectrum.exact import exact_spectrum_with_error
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.models import evaluate, require_model
from symnoise.noise.spectrum.result import Spectrum


@on_one_thread
def noise_spectrum(
    laser: Source | Solution,
    detuning: ArrayLike | None = None,
    *,
    mode: int = 0,
    model: str = "exact",
    digits: int | None = None,
) -> Spectrum:
    """Compute the noise spectrum of one mode: its line, wings and sidebands.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator or Solution
        Anything that `solve` takes.
    detuning : array_like, optional
        Offsets from the line: angular, or in Hz where the laser has physical units. By default
        they resolve every peak. With `digits`, they may be decimal strings.
    mode : int, default 0
        The lasing mode, counted from 0.
    model : {"exact", "corrected", "printed"}, default "exact"
        The linearized equations solved exactly, their closed form, or the paper's formulas.
    digits : int, optional
        The number of correct digits for the result's `decimals`.

    Returns
    -------
    Spectrum

    Raises
    ------
    PhysicsError
        If the laser is below threshold, unstable or free of noise.

    Examples
    --------
    >>> print(f"{symnoise.noise_spectrum('diode', [0]).spectrum[0]:.3g}")  # 1/Hz
    3.18e-07
    """
    require_model(model)
    points = None if detuning is None else checked_points(detuning, "detuning")
    solution, oscillator = solve_for_noise(laser)
    oscillator.require_mode(mode)
    scale, linewidth = solution.laser.scale, float(solution.linewidth[mode])
    if not linewidth > 0:
        raise PhysicsError(f"mode {mode} has no noise, so its spectrum is a delta function")
    if points is None:
        points = scale.frequency(default_grid(oscillator, mode))
    angular, decimals = scale.angular(points), None
    if digits is not None:
        from symnoise.noise.precise.spectrum import precise_spectrum

        typed = np.ravel(np.asarray(points if detuning is None else detuning, dtype=object))
        decimals = precise_spectrum(solution, list(map(str, typed)), mode, model, digits)
        values = np.array(decimals, float) / scale.time(1.0)
    elif model == "exact":
        values, error = exact_spectrum_with_error(oscillator, angular, mode)
        validity.warn_if_rounded(error, points)
    else:
        values = evaluate(oscillator, angular, mode, model)
    if model != "exact":
        validity.warn_if_approximate(oscillator, angular, mode, model, values)
    return Spectrum(
        solution.laser,
        int(mode),
        model,
        frozen(points),
        frozen(scale.time(values) if decimals is None else np.array(decimals, float)),
        linewidth,
        frozen([each.frequency for each in solution.relaxation]),
        detuning is None,
        decimals,
    )

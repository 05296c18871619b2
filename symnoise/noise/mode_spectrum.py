"""The noise spectrum of one lasing mode, from a laser's description."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.model_spectrum import model_spectrum
from symnoise.noise.solution import (
    Solution,
    find_solution,
    solve_for_maxwell,
    solve_for_noise,
    solve_if_model,
)
from symnoise.noise.spectrum import validity
from symnoise.noise.spectrum.exact import exact_spectrum_with_error
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.models import EVERY_MODEL, evaluate, require_model
from symnoise.noise.spectrum.result import Spectrum


@on_one_thread
def noise_spectrum(
    laser: Source | Solution | ModelSolution,
    detuning: ArrayLike | None = None,
    *,
    mode: int = 0,
    model: str = "exact",
    digits: int | None = None,
) -> Spectrum:
    """Compute the noise spectrum of one mode: its line, wings and sidebands.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator, Model or Solution
        Anything that `solve` takes.
    detuning : array_like, optional
        Offsets from the line: angular, or in Hz where the laser has physical units. By default
        they resolve every peak. With `digits`, they may be decimal strings.
    mode : int, default 0
        The lasing mode, counted from 0.
    model : {"exact", "corrected", "printed", "maxwell"}, default "exact"
        The linearized oscillator equations solved exactly, their closed form, or the paper's
        formulas; or, for a cavity, the Maxwell-Bloch equations to first order in the noise.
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
    require_model(model, EVERY_MODEL)
    points = None if detuning is None else checked_points(detuning, "detuning")
    if isinstance(laser := solve_if_model(laser), ModelSolution):
        return model_spectrum(laser, detuning, mode, model, digits)
    if model == "maxwell":
        return _maxwell_spectrum(laser, points, mode, digits)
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


def _maxwell_spectrum(
    laser: Source | Solution, points: Reals | None, mode: int, digits: int | None
) -> Spectrum:
    if digits is not None:
        raise InputError("the maxwell model is computed in doubles, and takes no digits")
    solution, noise = solve_for_maxwell(laser)
    noise.require_noisy_mode(mode)
    scale, check = solution.laser.scale, solution.maxwell
    assert check is not None
    detuning = scale.frequency(noise.detunings(mode)) if points is None else points
    noise.warn_if_far(scale.angular(detuning))
    values = noise.spectrum(scale.angular(detuning), mode)
    return Spectrum(
        solution.laser,
        int(mode),
        "maxwell",
        frozen(detuning),
        frozen(scale.time(values)),
        float(check.linewidth[mode]),
        frozen([each.frequency for each in check.relaxation]),
        points is None,
        error_estimate=noise.error,
    )


def noise_spectra(
    laser: Source | Solution,
    detuning: ArrayLike | None,
    mode: int,
    models: Sequence[str],
    digits: int | None,
) -> tuple[Spectrum, ...]:
    """Several models of one laser, at the same detunings."""
    if isinstance(read := solve_if_model(laser), ModelSolution):
        return tuple(
            noise_spectrum(read, detuning, mode=mode, model=x, digits=digits) for x in models
        )
    solution = find_solution(read, linearized=list(models) != ["maxwell"])
    resolved = detuning is None
    if resolved and "maxwell" in models and len(models) > 1:
        _, noise = solve_for_maxwell(solution)
        noise.require_noisy_mode(mode)
        grid = np.union1d(noise.detunings(mode), default_grid(solution.require_oscillator(), mode))
        detuning = solution.laser.scale.frequency(grid[np.abs(grid) <= noise.reach])
    spectra = (
        noise_spectrum(solution, detuning, mode=mode, model=x, digits=digits) for x in models
    )
    return tuple(replace(each, resolved=resolved) for each in spectra)

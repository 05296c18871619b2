"""The poles of a reduced model: located by Newton's method, and counted by the argument principle.

They come in mirror pairs, nu and -conj(nu). Arrays hold the one with Re nu >= 0.
"""

import numpy as np

from symnoise._support.arrays import Complexes
from symnoise._support.errors import PhysicsError
from symnoise.noise.maxwell.reduced import Reduced, System

_ON_AXIS = 1e-6  # a pole this near the imaginary axis, relative to its size, is its own image
_NUDGE = 1e-7
_CONVERGED = 1e-7  # of the last step, relative; the error left is about its square
# The atoms' Rabi oscillations form a continuum of poles, whose decay is the mean of the two gammas.
_ABOVE_CONTINUUM = 0.9
_MOST_STEPS = 15
_MOST_CONTOUR_POINTS = 5000


def fold_to_right(poles: Complexes) -> Complexes:
    on_axis = np.abs(poles.real) < _ON_AXIS * np.abs(poles)
    return np.where(on_axis, 0, np.abs(poles.real)) + 1j * poles.imag


def _with_images(poles: Complexes) -> Complexes:
    return np.append(poles, -poles[poles.real != 0].conj())


def estimate_slow_poles(model: Reduced) -> Complexes:
    """The poles of the lasing modes and the inversion, with the equations taken as linear in nu."""
    equations = model.equations
    step = 1e-3 * min(equations.fastest_ringing, equations.cavity.gain.gamma_perp)
    centre, ahead, behind = System(model, np.array([0, step, -step], complex)).matrix
    times = np.linalg.eigvals(np.linalg.solve(centre, (behind - ahead) / (2 * step)))
    # The phase rates have no dynamics of their own.
    poles = 1 / times.astype(complex)[np.argsort(np.abs(times))[equations.count :]]
    return fold_to_right(poles[poles.real > -_ON_AXIS * np.abs(poles)])


def _deflated(model: Reduced, nu: Complexes, known: Complexes) -> tuple[Complexes, Complexes]:
    """The log of the determinant without the known zeros, and its slope."""
    nudge = _NUDGE * np.maximum(np.abs(nu), model.equations.cavity.gain.gamma_par)
    points = np.append(nu, nu + 1j * nudge)
    logs = model.log_determinant(points) - np.log(points[:, None] - known).sum(axis=1)
    here, ahead = np.split(logs, 2)
    return here, _principal(ahead - here) / (1j * nudge)


def refine_poles(model: Reduced, guesses: Complexes, others: Complexes) -> Complexes:
    """The pole near each guess, or NaN. Each is kept away from the rest (Aberth's method)."""
    poles, moving = guesses.copy(), np.ones(len(guesses), bool)
    gain = model.equations.cavity.gain
    deepest = -_ABOVE_CONTINUUM * (gain.gamma_perp + gain.gamma_par) / 2
    for _ in range(_MOST_STEPS):
        if not moving.any():
            break
        here = poles[moving]
        nudge = _NUDGE * np.abs(here)
        points = np.array([here, here + nudge])
        logs = model.log_determinant(points.ravel()).reshape(points.shape)
        rest = _with_images(np.append(poles[np.isfinite(poles)], others))
        own = rest == here[:, None]
        logs -= np.log(np.where(own, 1, points[..., None] - rest)).sum(axis=2)
        change = logs[1] - logs[0]
        with np.errstate(all="ignore"):  # a guess that runs away is dropped
            step = -nudge / np.expm1(np.minimum(change.real, 100) + 1j * change.imag)
            step *= np.minimum(1, 0.5 * np.abs(here) / np.abs(step))
            poles[moving] = fold_to_right(here + step)
            moving[moving] = np.abs(step) > _CONVERGED * np.abs(here)
            poles[poles.imag < deepest] = np.nan
            moving &= np.isfinite(poles)
    poles[moving] = np.nan
    return poles


def count_growing(model: Reduced, known: Complexes, width: float, height: float) -> int:
    """The poles with |Re nu| < width and 0 < Im nu < height, mirror images included.

    `known` need be neither exact nor complete: dividing them out only saves work.
    """
    known = _with_images(known)
    start = min(model.equations.cavity.gain.gamma_par, width) / 2
    bottom = np.geomspace(start, width, 2 + int(np.log(width / start) / np.log(3)))
    # An inexact zero and the true one could straddle the axis between two points.
    beside = (known.real + np.abs(known.imag) * np.array([[-1], [1]])).ravel()
    beside = beside[(beside > start) & (beside < width) & np.tile(abs(known.imag) < known.real, 2)]
    points = np.concatenate(
        [[0], np.union1d(bottom, beside), [width + 0.3j * height, width + 1j * height, 1j * height]]
    )
    samples = np.array(_deflated(model, points, known))
    while len(points) < _MOST_CONTOUR_POINTS:
        steps, lengths = _principal(np.diff(samples[0])), np.diff(points)
        # Each end's slope must foretell the step, or a whole turn could hide between them.
        foretold = np.array([samples[1, 1:], samples[1, :-1]]) * lengths
        turns = np.round((foretold.mean(axis=0) - steps).imag / (2 * np.pi))
        steps = steps + 2j * np.pi * turns
        rough = np.flatnonzero(np.abs(foretold - steps).max(axis=0) > 0.7)
        if not len(rough):
            inside = (np.abs(known.real) < width) & (known.imag > 0) & (known.imag < height)
            return round(steps.imag.sum() / np.pi) + int(inside.sum())
        middles = (points[rough] + points[rough + 1]) / 2
        if np.any(np.abs(lengths[rough]) < 1e-12 * np.abs(middles)):
            break
        points = np.insert(points, rough + 1, middles)
        samples = np.insert(samples, rough + 1, np.array(_deflated(model, middles, known)), axis=1)
    raise PhysicsError("its growing poles could not be counted: one lies on the real axis")


def hunt_growing(model: Reduced, known: Complexes, width: float, height: float) -> Complexes:
    """A guess at a growing pole that was counted but is not among those known, if one is found."""
    start = min(model.equations.cavity.gain.gamma_par, width) / 2
    across = np.union1d(np.geomspace(start, width, 20), np.linspace(0, width, 40)[1:])
    inside = np.add.outer(np.linspace(0, width, 12)[1:], 1j * height * np.array([0.1, 0.3, 0.7]))
    nu = np.concatenate(
        [across * (1 + 0.02j), inside.ravel(), 1j * np.geomspace(start, height, 12)]
    )
    steps = -1 / _deflated(model, nu.astype(complex), _with_images(known))[1]
    guesses = fold_to_right(nu + steps)[np.argsort(np.abs(steps / nu))]
    for guess in guesses[guesses.imag > -0.1 * guesses.real][:12]:
        if (pole := refine_poles(model, np.array([guess]), known))[0].imag > 0:
            return pole
    return np.empty(0, complex)


def _principal(logs: Complexes) -> Complexes:
    return logs.real + 1j * np.angle(np.exp(1j * logs.imag))

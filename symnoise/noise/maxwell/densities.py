"""Spectral densities of the light's amplitude and phase, at any number of frequencies."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.maxwell.enrichment import enrich, first_model
from symnoise.noise.maxwell.equations import Equations
from symnoise.noise.maxwell.reduced import Reduced
from symnoise.noise.maxwell.side_modes import resolve
from symnoise.noise.maxwell.stability import find_poles, near_band, with_side_modes

_MOST_ROUNDS = 30
_PROBES = 5
_SETTLED = 1.6  # the growth of the basis in one round
_NODES = chebyshev.chebpts1(18)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_PANEL_RATIO = 4.0


@dataclass(frozen=True, eq=False)
class Signals:
    """Rows of readouts, `constant + nu * slope`."""

    constant: Reals
    slope: Reals

    @classmethod
    def sidebands(cls, modes: int, only: int | None = None) -> "Signals":
        """nu times each mode's relative field at +nu, and then at -nu."""
        chosen = np.eye(modes) if only is None else np.eye(modes)[[only]]
        rates, amplitudes = np.kron(chosen, [[-1], [1]]), np.kron(chosen, [[1], [1]])
        return cls(np.hstack([0 * rates, rates]), np.hstack([amplitudes, 0 * rates]))

    @classmethod
    def intensities(cls, shares: Reals) -> "Signals":
        """The relative intensity of each sum of modes, `shares[sum, mode]`."""
        rows = np.hstack([2 * shares, 0 * shares])
        return cls(rows, 0 * rows)

    @classmethod
    def phase_rates(cls, modes: int) -> "Signals":
        rows = np.eye(2 * modes)[modes:]
        return cls(rows, 0 * rows)

    def readouts(self, nu: Reals) -> Complexes:
        return np.asarray(self.constant + nu[:, None, None] * self.slope, complex)

    def densities(self, model: Reduced, nu: Reals) -> Reals:
        """[frequency, signal], two-sided."""
        parts = np.array_split(nu, 1 + len(nu) * len(self.constant) // 2000)
        responses = (model.responses(part, self.readouts(part)) for part in parts)
        return np.vstack([np.sum(np.abs(each) ** 2, axis=2) for each in responses])


def densities_with_error(
    equations: Equations, signals: Signals, nu: Reals, poles: Complexes, resonances: Complexes
) -> tuple[Reals, float]:
    """At frequencies that are not negative. `poles` and `resonances` are the stability check's."""
    points, place = np.unique(nu, return_inverse=True)
    offsets = np.abs(resonances[:, None] - equations.modes.omega).min(axis=1, initial=np.inf)
    within = resolve(equations, resonances[offsets < 1.5 * points[-1]])
    model, guesses = with_side_modes(first_model(equations), within)
    peaks = np.append(poles, guesses).real
    model, error = _converge(model, signals, points, peaks, near_band(equations, resonances))
    if len(points) <= len(_NODES):
        return signals.densities(model, points)[place], error
    start, tolerance = equations.cavity.gain.gamma_par, equations.tolerance / 10
    poles = find_poles(model, guesses).located
    values = _interpolate(lambda at: signals.densities(model, at), points, poles, start, tolerance)
    return values[place], error


def _converge(
    model: Reduced, signals: Signals, points: Reals, peaks: Reals, near: float
) -> tuple[Reduced, float]:
    """Enrich the model at the peaks and at ever new points, until it foretells their densities."""
    random, error = np.random.default_rng(0), 1.0
    tolerance = model.equations.tolerance
    for _ in range(_MOST_ROUNDS):
        nu = points
        if len(points) > len(_NODES):
            ranks = (np.arange(_PROBES) + random.random(_PROBES)) * len(points) / _PROBES
            slow = model.equations.fastest_decay * 30 ** -random.random(2)
            targets = np.concatenate([points[[0, -1]], slow, peaks, points[-1] * random.random(1)])
            places = np.append(ranks.astype(int), np.searchsorted(points, targets))
            nu = points[np.unique(places.clip(max=len(points) - 1))]
        readouts = signals.readouts(nu)
        if readouts.shape[1] > 2:
            readouts = random.normal(size=(len(nu), 2, readouts.shape[1])) @ readouts
        if (better := enrich(model, nu.astype(complex), readouts, near)) is model:
            return model, tolerance
        before, model = model, better
        # A basis that still grows fast is not worth testing.
        if _size(model) > _SETTLED * _size(before):
            continue
        error = float(
            np.abs(signals.densities(before, nu) / signals.densities(model, nu) - 1).max()
        )
        if error < tolerance:
            break
    return model, max(error, tolerance)


def _size(model: Reduced) -> int:
    return len(model.shapes) + sum(len(basis.fields) for basis in model.bases)


def _interpolate(
    function: Callable[[Reals], Reals],
    points: Reals,
    poles: Complexes,
    start: float,
    tolerance: float,
) -> Reals:
    """A positive function at sorted points, from a rational fit on each of a few panels.

    The fit's denominator holds the poles near its panel. A panel that it fails on is split.
    """
    count = max(0, int(np.ceil(np.log(points[-1] / start) / np.log(_PANEL_RATIO))))
    cuts = np.searchsorted(points, points[-1] / _PANEL_RATIO ** np.arange(count, 0, -1))
    pending = [panel for panel in np.split(np.arange(len(points)), cuts) if len(panel)]
    fits: list[tuple[np.ndarray, Reals]] = []
    while pending:
        nodes = [_nodes(points[panel]) for panel in pending]
        samples = np.split(function(np.concatenate(nodes)), np.cumsum(list(map(len, nodes)))[:-1])
        panels, pending = pending, []
        for panel, values in zip(panels, samples, strict=True):
            inside = points[panel]
            if (fitted := _fit(inside, values, poles, tolerance)) is not None:
                fits.append((panel, fitted))
            else:
                middle = max(np.sqrt(inside[0] * inside[-1]), inside[-1] / _PANEL_RATIO)
                cut = np.clip(np.searchsorted(inside, middle), 1, len(panel) - 1)
                pending += [panel[:cut], panel[cut:]]
    return np.vstack([values for _, values in sorted(fits, key=lambda fit: fit[0][0])])


def _nodes(points: Reals) -> Reals:
    if len(points) <= len(_NODES):
        return points
    return points[0] + (points[-1] - points[0]) * (_NODES + 1) / 2


def _fit(points: Reals, samples: Reals, poles: Complexes, tolerance: float) -> Reals | None:
    if len(points) <= len(_NODES):
        return samples
    centre, radius = (points[-1] + points[0]) / 2, (points[-1] - points[0]) / 2
    poles = (np.append(poles, -poles.conj()) - centre) / radius
    poles, places = poles[np.abs(poles) < 2.5], (points - centre) / radius

    def denominator(x: Reals) -> Reals:
        product: Reals = np.prod(np.abs(x[:, None] - poles) ** 2, axis=1, keepdims=True)
        return product

    numerator = samples * denominator(_NODES)
    coefficients = _TO_CHEBYSHEV @ numerator
    fitted = chebyshev.chebvander(places, len(_NODES) - 1) @ coefficients
    if np.any(np.abs(coefficients[-2:]).max(axis=0) > tolerance * fitted.min(axis=0)):
        return None
    return fitted / denominator(places)

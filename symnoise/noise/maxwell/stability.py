"""From a steady state to a converged reduced model, its poles and its stability."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Cavity
from symnoise.noise.maxwell import side_modes
from symnoise.noise.maxwell.enrichment import enrich, first_model, with_fields
from symnoise.noise.maxwell.equations import Equations
from symnoise.noise.maxwell.poles import (
    count_growing,
    estimate_slow_poles,
    fold_to_right,
    hunt_growing,
    refine_poles,
)
from symnoise.noise.maxwell.reduced import Reduced
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.core.state import SideMode, SteadyState
from symnoise.salt.restore import lasing_modes

_MOST_ROUNDS, _MOST_COUNTS = 16, 8
# The work grows as the fourth power of the number of modes, so many modes get fewer digits.
_TOLERANCES = ((4, 1e-6), (8, 1e-4), (np.inf, 1e-3))
_RINGING = 0.7  # a pole whose frequency is less than this times its decay is not followed
_WITHIN_SPACING = 0.9  # of half the spacing of the lasing modes


def equations_of(cavity: Cavity, state: SteadyState) -> Equations:
    tolerance = next(value for modes, value in _TOLERANCES if state.modes <= modes)
    return Equations(cavity, lasing_modes(cavity, state), tolerance)


def coupled_band(equations: Equations) -> float:
    """The |nu| beyond which the inversion barely follows, so only a sharp resonance can grow."""
    ringing, line = equations.fastest_ringing, equations.cavity.gain.gamma_perp
    band = 3 * ringing + min(10 * equations.fastest_decay, 3 * line)
    return min(band, valid_band(equations))


def valid_band(equations: Equations) -> float:
    """The |nu| out to which the poles mean something."""
    return min(_WITHIN_SPACING * equations.half_spacing, equations.modes.omega[0] / 2)


def near_band(equations: Equations, resonances: Complexes) -> float:
    """The |nu| within which the wave operator is much like that at nu = 0."""
    gaps = np.abs(resonances[:, None] - equations.modes.omega)
    line = equations.cavity.gain.gamma_perp
    return 0.3 * float(min(gaps.min(initial=line), 2 * equations.half_spacing))


def with_side_modes(model: Reduced, resonances: Resonances) -> tuple[Reduced, Complexes]:
    """The model with each resonance among its nearest mode's fields, and guesses at their poles."""
    lasing = model.equations.modes.omega
    nearest = np.abs(resonances.omega[:, None] - lasing).argmin(axis=1)
    for mode in np.unique(nearest):
        model = with_fields(model, mode, resonances.fields[nearest == mode])
    # Apart by a hair, since the two of a degenerate pair must not start as one.
    spread = 1 + 1e-6 * np.arange(len(nearest))
    return model, fold_to_right((resonances.omega - lasing[nearest]) * spread)


def random_readouts(seed: int, frequencies: int, count: int, modes: int, nu: Reals) -> Complexes:
    """Mixtures of all amplitudes and phases: a model that gets them right gets each right."""
    weights = np.random.default_rng(seed).normal(size=(frequencies, count, 2 * modes, 2)) @ [1, 1j]
    weights[..., :modes] *= nu[:, None, None]
    return np.asarray(weights, complex)


def phase_diffusion(model: Reduced) -> Reals:
    modes = model.equations.count
    (response,) = model.responses(np.zeros(1), np.eye(2 * modes, dtype=complex)[None, modes:])
    return (response @ response.conj().T).real


@dataclass(frozen=True, eq=False)
class Poles:
    """Those of one reduced model. A pole that was lost is NaN."""

    slow: Complexes  # the oscillations of the lasing modes, and whatever else grows
    side: Complexes
    damped: Complexes  # rough, and near the negative imaginary axis

    @property
    def located(self) -> Complexes:
        both = np.append(self.slow, self.side)
        return both[np.isfinite(both)]

    @property
    def known(self) -> Complexes:
        return np.append(self.located, self.damped)


def find_poles(model: Reduced, side_guesses: Complexes) -> Poles:
    estimates = estimate_slow_poles(model)
    followed = estimates.real > -_RINGING * estimates.imag
    followed[np.argsort(-np.angle(estimates))[model.equations.count + 2 :]] = False
    followed |= estimates.imag > 0
    guesses = np.append(estimates[followed], side_guesses)
    poles = refine_poles(model, guesses, estimates[~followed])
    # At the spacing of two lasing modes, each one's sideband finds the other's free phase.
    omega = model.equations.modes.omega
    beats = np.subtract.outer(omega, omega)[np.tril_indices(len(omega), -1)]
    poles[np.any(np.abs(poles[:, None] - beats) < 1e-3 * beats, axis=1)] = np.nan
    slow, side = np.split(poles, [followed.sum()])
    return Poles(np.sort(slow[np.isfinite(slow)]), side, estimates[~followed])


@dataclass(frozen=True, eq=False)
class Analysis:
    model: Reduced
    poles: Poles
    error: float
    growing: int = 0  # mirror images included
    driven: Complexes = field(default_factory=lambda: np.empty(0, complex))  # far side modes


def analyse(equations: Equations, others: Sequence[SideMode]) -> Analysis:
    """`others` are the resonances that do not lase."""
    near = near_band(equations, np.array([each.omega for each in others], complex))
    drivable = side_modes.resolve(equations, side_modes.drivable(equations, others))
    inside = np.abs(_offsets(equations, drivable.omega).real) < 0.95 * valid_band(equations)
    model, guesses = with_side_modes(
        first_model(equations), Resonances(drivable.omega[inside], drivable.fields[inside])
    )
    found, counted = _locate_and_count(model, guesses, near)
    beyond = Resonances(drivable.omega[~inside], drivable.fields[~inside])
    driven = fold_to_right(_offsets(equations, side_modes.driven_frequencies(equations, beyond)))
    driven = driven[driven.imag > 0]
    growing = max(counted, _growing(found.poles.located)) + _growing(driven)
    return replace(found, growing=growing, driven=driven)


def _locate_and_count(model: Reduced, guesses: Complexes, near: float) -> tuple[Analysis, int]:
    """Until every counted pole is located. One that the basis made up goes once it is probed."""
    equations, sharp = model.equations, guesses.real.copy()
    for attempt in range(_MOST_COUNTS):
        found = _converge(model, guesses, near)
        model, poles = found.model, found.poles
        lost = sharp[np.isnan(poles.side[: len(sharp)])]
        farthest = 1.2 * np.append(poles.slow.real, lost).max(initial=0)
        width = max(coupled_band(equations), min(farthest, valid_band(equations)))
        height = max(width, 3 * equations.fastest_ringing)
        counted = count_growing(model, poles.known, width, height)
        if counted == _growing(poles.located[poles.located.real < width]):
            break
        missed = hunt_growing(model, poles.known, width, height)
        guesses = np.append(guesses, missed)
        if not len(missed):
            nu = np.random.default_rng(attempt).random((8, 2)) @ [width, 0.3j * height]
            readouts = random_readouts(attempt, len(nu), 1, equations.count, np.abs(nu))
            model = enrich(model, nu, readouts, near)
    return found, counted


def _offsets(equations: Equations, omega: Complexes) -> Complexes:
    lasing = equations.modes.omega
    return omega - lasing[np.abs(omega[:, None] - lasing).argmin(axis=1)]


def _growing(poles: Complexes) -> int:
    return int(np.sum((poles.imag > 0) * (1 + (poles.real > 0))))


def beside_poles(poles: Complexes) -> Complexes:
    """Where the solutions are nearly the poles' own, but finite."""
    return poles + 0.01j * np.abs(poles.imag) + 1e-9j * np.abs(poles)


def _converge(model: Reduced, guesses: Complexes, near: float) -> Analysis:
    """Enrich the model until its poles and its phase diffusion stop changing."""
    equations = model.equations
    modes, band = equations.count, coupled_band(equations)
    spread = np.geomspace(min(equations.cavity.gain.gamma_par, band / 3), band, 4)
    # Where the inversion is fast, the band holds resonances that only a probe nearby brings in.
    extra = int(min(band / near - 1, 4))
    poles, diffusion, error = find_poles(model, guesses), phase_diffusion(model), 1.0
    for seed in range(_MOST_ROUNDS):
        # A side mode's field is in the basis, which settles it unless the beating moves it far.
        moved = np.abs(poles.side - guesses) > -0.3 * poles.side.imag
        probed = beside_poles(np.append(poles.slow, poles.side[moved]))
        roving = band * (np.arange(extra) + 0.618 * (seed + 1) % 1) / max(extra, 1)
        nu = np.concatenate([np.zeros(modes), spread, roving, probed], dtype=complex)
        readouts = random_readouts(seed, len(nu), 1, modes, np.abs(nu))
        readouts[:modes, 0] = np.eye(2 * modes)[modes:]
        if (better := enrich(model, nu, readouts, near)) is model:
            return Analysis(model, poles, equations.tolerance)
        model, last, last_diffusion = better, poles, diffusion
        poles, diffusion = find_poles(model, guesses), phase_diffusion(model)
        widths = np.diag(np.abs(last_diffusion - diffusion)) / np.diag(diffusion).clip(min=1e-300)
        error = max(widths.max(), _movement(np.append(poles.slow, poles.side[moved]), last.located))
        if error < equations.tolerance:
            break
    return Analysis(model, poles, max(error, equations.tolerance))


def _movement(poles: Complexes, before: Complexes) -> float:
    """The farthest that a pole has moved, over its decay rate."""
    poles = poles[np.isfinite(poles)]
    distances = np.abs(poles[:, None] - before).min(axis=1, initial=np.inf)
    rates = np.maximum(np.abs(poles.imag), 1e-6 * np.abs(poles))
    return float(min(np.max(distances / rates, initial=0), 1))

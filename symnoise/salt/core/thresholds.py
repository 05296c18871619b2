"""The non-interacting thresholds: the pumps at which a pole reaches the real axis, unsaturated."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise._support.progress import report_stage
from symnoise.salt.core.discretization import Discretization, Resonances
from symnoise.salt.core.newton import Modes
from symnoise.salt.core.response import Response, normalize_to_peak, pole_shifts
from symnoise.salt.core.windows import guess_crossings

MAX_LISTED = 10  # thresholds
LISTED_RANGE = 3.0  # only thresholds within this factor of the first are listed
_MAX_SEARCHES = 60
_LONGEST_LEAP = 8.0  # the largest first step of the pump, in units of the typical pump
_SEARCHES_FOR_FULL_LIST = 12  # after these, a shorter list of thresholds is accepted


@dataclass(frozen=True, eq=False)
class Crossings:
    """Poles on the real axis, by rising pump. `direction` is -1 where more pump lowers one."""

    grid: Discretization
    pump: Reals
    omega: Reals
    fields: Complexes
    direction: Reals

    def first(self) -> Modes:
        """The first mode, at its threshold."""
        return Modes(self.grid, self.omega[:1], self.fields[:1], np.array([0.0, self.pump[0]]))

    def up_to(self, pump: float) -> "Crossings":
        kept = self.pump <= pump
        return Crossings(
            self.grid, self.pump[kept], self.omega[kept], self.fields[kept], self.direction[kept]
        )


def locate(grid: Discretization, pump: Reals, omega: Reals, fields: Complexes) -> Crossings:
    """Newton's method from each guess. Failures and repeats are left out."""
    pump, omega, fields = pump.copy(), omega.copy(), fields.copy()
    direction, found = np.zeros(len(pump)), np.zeros(len(pump), bool)
    active = np.arange(len(pump))
    with np.errstate(all="ignore"):  # a guess that overflows is dropped
        for _ in range(25):
            if not len(active):
                break
            fields[active] = normalize_to_peak(fields[active])
            inversion = pump[active, None] * grid.profile
            response = Response(grid, omega[active], fields[active], inversion)
            slope = response.sensitivity @ grid.profile
            rise = -response.offset.imag / slope.imag
            shift = response.offset + slope * rise
            change = response.field_change(rise[:, None] * grid.profile, shift, correcting=True)
            size = np.maximum(np.abs(change).max(axis=1), np.abs(rise) / pump[active])
            damping = np.minimum(1, 0.6 / size)
            pump[active] += damping * rise
            omega[active] += damping * shift.real
            fields[active] += damping[:, None] * change
            direction[active] = np.sign(slope.imag)
            found[active] = size < 1e-6
            active = active[(size >= 1e-6) & (size < 1e3) & (omega[active] > 0)]
    kept = _drop_repeats(pump, omega, np.flatnonzero(found & (omega > 0)))
    return Crossings(grid, pump[kept], omega[kept], fields[kept], direction[kept])


Locator = Callable[[Discretization, Reals, Reals, Complexes], Crossings]


def _drop_repeats(pump: Reals, omega: Reals, rows: np.ndarray) -> np.ndarray:
    rows = rows[np.argsort(pump[rows])]
    same = np.isclose(pump[rows, None], pump[rows], rtol=1e-6, atol=0)
    same &= np.isclose(omega[rows, None], omega[rows], rtol=1e-10, atol=0)
    return rows[~np.tril(same, -1).any(axis=1)]


def _add_crossings(known: Crossings, poles: Resonances, pump: float, locate: Locator) -> Crossings:
    """Add the crossings that the poles at this pump lead to."""
    grid = known.grid
    slope = pole_shifts(grid, poles, pump * grid.profile) @ grid.profile
    with np.errstate(all="ignore"):
        rise = -poles.omega.imag / slope.imag
    growing = poles.omega.imag > 0
    guess = np.where(growing, np.maximum(pump + rise, pump / 3), pump + rise)
    rows = np.flatnonzero(np.isfinite(guess) & (guess > 0) & (growing | (rise > 0)))
    rows = rows[np.argsort(guess[rows])]
    lowest = min(guess[rows].min(initial=np.inf), known.pump.min(initial=np.inf))
    rows = rows[guess[rows] < 1.5 * LISTED_RANGE * lowest][: 2 * MAX_LISTED]
    omega = (poles.omega + slope * (guess - pump)).real[rows]
    return locate(
        grid,
        np.append(known.pump, guess[rows]),
        np.append(known.omega, omega),
        np.vstack([known.fields, poles.fields[rows]]),
    )


def _adapt_grid(known: Crossings, pump: float) -> Crossings:
    while True:
        grid, fields = known.grid.adapted(pump * known.grid.profile, known.fields)
        if grid is known.grid:
            return known
        known = Crossings(grid, known.pump, known.omega, fields, known.direction)


def _pump_for_count(pumps: Reals, exhaustive: bool) -> float:
    """A pump above the thresholds to be listed, and clear of every known one."""
    listed = pumps[pumps <= LISTED_RANGE * pumps[0]][:MAX_LISTED]
    later = pumps[pumps > listed[-1] * (1 + 1e-5)].min(initial=np.inf)
    if exhaustive and len(listed) < MAX_LISTED:
        return float(LISTED_RANGE * pumps[0])
    return float(min(listed[-1] * 1.02, (listed[-1] + later) / 2))


def _from_passive_poles(grid: Discretization, locate: Locator) -> Crossings:
    passive = grid.resonances(0 * grid.profile)
    if passive.unseen or np.any(passive.omega.imag >= 0):
        raise PhysicsError(
            "this cavity has a resonance that does not decay even without the pump (or decays too"
            " slowly for double precision), so it has no threshold and no steady state"
        )
    empty = np.empty(0)
    none = Crossings(grid, empty, empty, passive.fields[:0], empty)
    known = _add_crossings(none, passive, 0.0, locate)
    return _add_swept_crossings(known, locate) if grid.gain.henry_alpha else known


def _add_swept_crossings(known: Crossings, locate: Locator) -> Crossings:
    pump, omega, fields = guess_crossings(known.grid)
    lowest = min(pump.min(initial=np.inf), known.pump.min(initial=np.inf))
    rows = np.flatnonzero(pump < 1.5 * LISTED_RANGE * lowest)[: 3 * MAX_LISTED]
    return locate(
        known.grid,
        np.append(known.pump, pump[rows]),
        np.append(known.omega, omega[rows]),
        np.vstack([known.fields, fields[rows]]),
    )


def _count_growing_poles(known: Crossings, pump: float, locate: Locator) -> tuple[Crossings, bool]:
    """The crossings known after a search at this pump, and whether they explain all that grows."""
    known = _adapt_grid(known, pump)
    poles = known.grid.resonances(pump * known.grid.profile)
    growing = poles.unseen + np.count_nonzero(poles.omega.imag > 0)
    if not growing or growing != known.up_to(pump).direction.sum():
        known = _add_crossings(known, poles, pump, locate)
    return known, bool(growing == known.up_to(pump).direction.sum())


def find_thresholds(
    grid: Discretization,
    typical: float,
    ceiling: float,
    locate: Locator = locate,
    *,
    exhaustive: bool = False,
) -> Crossings:
    """The lowest thresholds, confirmed by counting the poles that grow above the last.

    `typical` is a pump to try should the passive poles lead nowhere. The result is empty if
    nothing grows up to the pump `ceiling`. If `exhaustive`, the count is taken at `LISTED_RANGE`
    times the first threshold, and so finds modes that the passive search left out; `typical` must
    then be the pump that gives a gain of order 1 in a single pass.
    """
    report_stage("finding the resonances")
    known = _from_passive_poles(grid, locate)
    # The count of growing poles agrees at the first pump, and not at the second.
    confirmed, unconfirmed = 0.0, np.inf
    for search in range(_MAX_SEARCHES):
        report_stage(f"confirming {min(len(known.pump), MAX_LISTED)} thresholds, pass {search + 1}")
        known = known.up_to(LISTED_RANGE * ceiling)
        goal = _pump_for_count(known.pump, exhaustive) if len(known.pump) else ceiling
        settled = known.up_to(min(confirmed, goal * (1 + 1e-6)))
        if confirmed >= goal * (1 - 1e-6) or (
            len(settled.pump) and search >= _SEARCHES_FOR_FULL_LIST
        ):
            return settled
        pump = goal if len(known.pump) else min(max(2 * confirmed, typical), ceiling)
        if exhaustive and not len(settled.pump):
            # Strong gain moves poles down as well as up, and in one long leap those could cancel.
            pump = min(pump, max(2 * confirmed, _LONGEST_LEAP * typical))
        if unconfirmed <= pump * (1 + 1e-6):
            pump = (confirmed + unconfirmed) / 2
        known, complete = _count_growing_poles(known, pump, locate)
        if complete:
            confirmed, unconfirmed = pump, unconfirmed if unconfirmed > 1.3 * pump else np.inf
        else:
            unconfirmed = pump
    raise PhysicsError(
        f"cannot be sure of the first threshold: a resonance starts to grow at a pump near"
        f" {pump:.6g}, but could not be located"
    )

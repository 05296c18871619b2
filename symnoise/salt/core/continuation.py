"""Raising the pump, and switching modes on and off as they compete.

The branch of steady states is followed in whichever level changes fastest, so that it can be
followed around a fold. Each switch is solved for exactly, and no step is accepted until a search
of the poles shows that nothing but the lasing modes reaches the real axis. A step that lands on a
neighbouring branch reverses the orientation, and is taken again at half the length.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError
from symnoise._support.progress import report_stage
from symnoise.salt.core import limits
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.core.newton import (
    FINAL_TOLERANCE,
    PATH_TOLERANCE,
    PUMP,
    Change,
    Modes,
    converge,
    linear_step,
)
from symnoise.salt.core.response import pole_shifts
from symnoise.salt.core.state import SideMode

GROWTH_TOLERANCE = 1e-8  # a pole grows once its gain exceeds its loss by this fraction
MARGINAL = 1e-3
_LONGEST_STEP = 1.0  # in units of `Modes.scales`: the pump at most doubles
_SHORTEST_STEP = 1e-7
_BRANCH_GAP = 1e-4  # two branches that come closer than this are taken to cross
_MAX_STEPS = 3000


@dataclass(frozen=True, eq=False)
class ModesAndPoles:
    """Lasing modes, with the other poles of the cavity that they saturate."""

    modes: Modes
    poles: Resonances
    shifts: Reals  # d Im omega[pole] / d inversion[site]

    @property
    def excess(self) -> Reals:
        """Each pole's growth rate as a fraction of its gain rate."""
        gain = np.abs(self.shifts @ self.modes.inversion)
        return self.poles.omega.imag / np.maximum(gain, 1e-300)

    @property
    def marginal(self) -> bool:
        """Whether a pole is so near its threshold that a finer grid might tip it over."""
        return bool(np.any(self.excess > -MARGINAL))

    @property
    def stable(self) -> bool:
        return not self.poles.unseen and bool(np.all(self.excess < GROWTH_TOLERANCE))

    def side_modes(self) -> tuple[SideMode, ...]:
        inversion = self.modes.inversion
        rates = np.abs(pole_shifts(self.modes.grid, self.poles, inversion)) @ np.abs(inversion)
        return tuple(map(SideMode, self.poles.omega.tolist(), rates.tolist()))

    def with_fastest_pole(self) -> Modes:
        """A guess in which the pole with the most gain to spare lases too."""
        fastest = self.excess.argmax()
        return self.modes.with_mode(self.poles.omega[fastest].real, self.poles.fields[fastest])


@dataclass(frozen=True, eq=False)
class Ascent:
    end: ModesAndPoles
    # The pumps at which the branch turned back or forward again: between them it is multivalued.
    folds: tuple[float, ...]
    saddle: bool  # whether it went straight on at a fork, where the laser would have turned off

    @property
    def doubts(self) -> tuple[str, ...]:
        return (*limits.fold_doubts(self.folds), *limits.saddle_doubts(self.saddle))


def find_other_poles(modes: Modes) -> ModesAndPoles:
    """Find the poles that do not lase."""
    inversion = modes.inversion
    poles = modes.grid.resonances(inversion)
    others = np.ones(len(poles.omega), bool)
    for omega in modes.omega:
        gap = np.where(others, np.abs(poles.omega - omega), np.inf)
        if gap.min(initial=np.inf) < 1e-4 * omega:
            others[gap.argmin()] = False
    poles = Resonances(poles.omega[others], poles.fields[others], poles.unseen)
    return ModesAndPoles(modes, poles, pole_shifts(modes.grid, poles, inversion).imag)


def settle(guess: Modes, tolerance: float = PATH_TOLERANCE) -> ModesAndPoles | None:
    """The stable steady state near a guess at the same pump, switching modes as needed."""
    for _ in range(2 * len(guess.omega) + 8):
        modes = converge(guess.adapted(), PUMP, tolerance)
        if modes is None:
            return None
        if np.any(modes.intensity <= 0):
            guess = modes.without_mode(int(np.argmin(modes.intensity * modes.burn)))
            continue
        checked = find_other_poles(modes)
        if checked.stable or checked.poles.unseen:
            return checked if checked.stable else None
        guess = checked.with_fastest_pole()
    return None


def reconverge(
    guess: Modes, marginal: bool, watch: Callable[[ModesAndPoles], None] = lambda _: None
) -> Modes:
    """The state on a finer grid. Poles are searched again only if that might switch a mode."""
    report_stage(f"refining the grid, {len(guess.omega)} lasing")
    found = None if marginal else converge(guess, tolerance=FINAL_TOLERANCE)
    if found is not None and np.all(found.intensity > 0):
        return found
    if (settled := settle(guess, FINAL_TOLERANCE)) is None:
        raise PhysicsError("the steady state did not converge when the grid was refined")
    watch(settled)
    return settled.modes


def raise_pump(
    start: Modes, target: float, watch: Callable[[ModesAndPoles], None] = lambda _: None
) -> Ascent:
    """Follow the steady state from a mode at its threshold up to the pump `target`.

    `watch` is shown every state on the way.
    """
    here = find_other_poles(start)
    watch(here)
    require_no_earlier_threshold(here)
    tangent = _tangent(here.modes, 0, 1.0)
    folds: list[float] = []
    step = _LONGEST_STEP
    for _ in range(_MAX_STEPS):
        if (tangent.levels[PUMP] < 0) != (len(folds) % 2 == 1):
            folds.append(here.modes.pump)
        climbed = f"{here.modes.pump / start.pump:.4g} of {target / start.pump:.4g}"
        report_stage(f"pump at {climbed} times threshold, {len(here.modes.omega)} lasing")
        length, advanced = _advance(here, tangent, step, target)
        if advanced is not None:
            here, tangent = advanced
            step = min(2 * step, _LONGEST_STEP)
        elif length > _SHORTEST_STEP:
            step = length / 2
            continue
        else:
            here = _step_over_switches(here.modes, target)
            tangent, step = _tangent(here.modes, PUMP, 1.0), 1e-2
        watch(here)
        if here.modes.pump == target:
            return Ascent(here, tuple(folds), tangent.orientation < 0)
    raise _lost_branch_error(here.modes)


def require_no_earlier_threshold(dark: ModesAndPoles) -> None:
    """At or below the first threshold, nothing may be growing."""
    if dark.poles.unseen or np.any(dark.excess > MARGINAL):
        raise PhysicsError(
            f"cannot be sure of the first threshold: at the pump {dark.modes.pump:.6g} a resonance"
            " is growing already, but its threshold was not found"
        )


def _tangent(modes: Modes, held: int, sign: float) -> Change:
    """The branch's direction, on which the level `held` moves with this sign, at unit speed."""
    change = linear_step(modes, held, sign * modes.scales[held])
    return _scale_change(change, 1 / np.abs(change.levels / modes.scales).max())


def _scale_change(change: Change, factor: float) -> Change:
    return Change(*(factor * part for part in vars(change).values()))


def _continuation_level(modes: Modes, tangent: Change) -> int:
    """The level in which to step: the pump, unless it all but stands still."""
    speed = np.abs(tangent.levels / modes.scales)
    return PUMP if speed[PUMP] > 0.1 else int(speed.argmax())


def _time_to_zero(values: Reals, rates: Reals) -> tuple[float, int]:
    """When the first of some falling values reaches zero, and which it is."""
    times = np.full(len(values) + 1, np.inf)
    np.divide(np.maximum(values, 0), -rates, out=times[:-1], where=rates < -1e-300)
    return float(times.min()), int(times.argmin())


def _advance(
    here: ModesAndPoles, tangent: Change, step: float, target: float
) -> tuple[float, tuple[ModesAndPoles, Change] | None]:
    """Try a step, cut short at the next switch or the target. Returns its length, and its end."""
    modes, poles = here.modes, here.poles
    to_off, fading = _time_to_zero(modes.intensity, tangent.levels[:PUMP])
    to_on, rising = _time_to_zero(-poles.omega.imag, -here.shifts @ tangent.inversion)
    to_target, _ = _time_to_zero(np.array([target - modes.pump]), -tangent.levels[PUMP:])
    length = min(step, to_off, to_on, to_target)
    guess, held = modes.moved(tangent, length), _continuation_level(modes, tangent)
    if length == to_target:
        guess, held = guess.with_level(PUMP, target), PUMP
    elif length == to_off:
        guess, held = guess.with_level(fading, 0.0), fading
    elif length == to_on:
        guess = guess.with_mode(poles.omega[rising].real, poles.fields[rising])
        held = len(modes.omega)
    if guess.pump <= 0 or guess.saturation.min() < -0.5:
        return length, None
    found = converge(guess.adapted(), held)
    if found is None or found.pump > target or not _lies_ahead(modes, tangent, found):
        return length, None
    found = found.normalized()
    if length != to_target and length == to_off:
        end = _switch_off(found, fading)
    else:
        sign = np.sign(tangent.levels[held]) if len(found.omega) == len(modes.omega) else 1.0
        there = find_other_poles(found)
        end = (there, _tangent(found, held, sign)) if there.stable else None
    jumped = end is not None and end[1].orientation < 0 < tangent.orientation
    return length, None if jumped and length > _BRANCH_GAP else end


def _lies_ahead(modes: Modes, tangent: Change, found: Modes) -> bool:
    """Whether a solution has no negative intensity, and lies along the branch rather than back."""
    levels = np.append(found.intensity[: len(modes.omega)], found.pump)
    progress = ((levels - modes.levels) / modes.scales) @ (tangent.levels / modes.scales)
    return bool(progress > -1e-5 and np.all(found.intensity * found.burn > -GROWTH_TOLERANCE))


def _switch_off(found: Modes, index: int) -> tuple[ModesAndPoles, Change] | None:
    """Drop a mode of zero intensity, and go on in the direction in which its pole decays."""
    if len(found.omega) == 1:
        return None
    there = find_other_poles(found.without_mode(index))
    if not there.stable or not len(there.poles.omega):
        return None
    tangent = _tangent(there.modes, PUMP, 1.0)
    pole = np.abs(there.poles.omega - found.omega[index]).argmin()
    return there, _scale_change(
        tangent, -1.0 if there.shifts[pole] @ tangent.inversion > 0 else 1.0
    )


def _step_over_switches(modes: Modes, target: float) -> ModesAndPoles:
    """Step over a point at which several switches coincide."""
    for rise in (1e-4, 1e-3, 1e-2, 1e-1):
        pump = min(modes.pump * (1 + rise), target)
        settled = settle(replace(modes, levels=np.append(modes.intensity, pump)))
        if settled is not None and len(settled.modes.omega):
            return settled
    raise _lost_branch_error(modes)


def _lost_branch_error(modes: Modes) -> PhysicsError:
    frequencies = ", ".join(f"{omega:.8g}" for omega in np.sort(modes.omega))
    return PhysicsError(
        f"cannot be sure of the set of lasing modes: the steady state could not be followed beyond"
        f" the pump {modes.pump:.6g}, where the modes are at omega = {frequencies}"
    )

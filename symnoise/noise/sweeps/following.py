"""Continuation of a layered cavity's steady state in any parameter, through every switch."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Cavity
from symnoise.salt.core.continuation import (
    GROWTH_TOLERANCE,
    MARGINAL,
    ModesAndPoles,
    find_other_poles,
)
from symnoise.salt.core.newton import FINAL_TOLERANCE, PATH_TOLERANCE, Modes, converge
from symnoise.salt.stack.solver import (
    Branch,
    ascend,
    lowest_crossings,
    mode_overlaps,
    refine_mesh,
    transfer_modes,
)

SAME_SHAPE = 0.8  # the overlap above which two fields are taken for one mode
_SHORTEST_STEP, _JUMP_STEP = 1e-6, 1e-3  # as shares of the interval
_MOST_STEPS = 400
_FAINT = 0.02  # of `Modes.scales`: a mode that has come or gone with less has made no jump
_MOST_RESHAPING = 0.4  # of a field in one step; more, and it might be another mode


@dataclass(frozen=True)
class Flip:
    """A mode, known by its label, switches at this value."""

    label: int
    value: float
    on: bool  # in the direction of travel


@dataclass(frozen=True, eq=False)
class Position:
    value: float
    branch: Branch
    labels: tuple[int, ...]  # of the branch's modes
    flips: tuple[Flip, ...] = ()  # on the way here
    jumps: tuple[float, ...] = ()  # the values, on the way here, at which the steady state ended


def follow(
    cavity_at: Callable[[float], Cavity], here: Position, end: float, new_label: Callable[[], int]
) -> Position:
    """Go on to the value `end`. Where the steady state ceases to exist, jump to another."""
    whole = step = end - here.value
    for _ in range(_MOST_STEPS):
        if here.value == end:
            return here
        stuck = abs(step) < _SHORTEST_STEP * abs(whole)
        step = _JUMP_STEP * whole if stuck else step
        value = end if abs(step) >= abs(end - here.value) else here.value + step
        there = (_jump if stuck else _step)(cavity_at, here, value, new_label)
        step = (value - here.value) * (0.5 if there is None else 2)
        here = there or here
    raise PhysicsError(f"the steady state could not be followed beyond {here.value:.7g}")


def _jump(
    cavity_at: Callable[[float], Cavity], here: Position, value: float, new_label: Callable[[], int]
) -> Position:
    """Raise the pump from zero again, and recognize the surviving modes by their shapes."""
    cavity = cavity_at(value)
    branch = ascend(cavity, lowest_crossings(cavity))
    old = transfer_modes(here.branch.modes, cavity)
    labels: list[int] = []
    for overlaps in mode_overlaps(branch.modes, old):
        known = here.labels[overlaps.argmax()] if overlaps.max(initial=0) > SAME_SHAPE else None
        labels.append(new_label() if known is None or known in labels else known)
    changed = sorted(set(here.labels) ^ set(labels))
    flips = (*here.flips, *(Flip(label, here.value, label in labels) for label in changed))
    depths = [
        depth
        for modes, names in ((here.branch.modes, here.labels), (branch.modes, labels))
        for depth, name in zip(modes.intensity / modes.scales[:-1], names, strict=True)
        if name in changed
    ]
    together = len(depths) > 1 and max(depths) < _FAINT  # as a pair about the line's centre does
    jumps = here.jumps if together else (*here.jumps, here.value)
    return Position(value, branch, tuple(labels), flips, jumps)


def _reconverge(modes: Modes, cavity: Cavity, tolerance: float) -> Modes | None:
    guess = transfer_modes(modes, cavity)
    found = converge(guess, tolerance=tolerance)
    if found is None or np.abs(found.fields - guess.fields).max(initial=0) > _MOST_RESHAPING:
        return None
    return found.normalized()


def _with_poles(modes: Modes) -> ModesAndPoles | None:
    """On a grid that resolves their holes. A pole near threshold feels the change of the grid."""
    finer = modes.adapted()
    found = modes if finer is modes else converge(finer)
    return None if found is None or np.any(found.intensity <= 0) else find_other_poles(found)


def _step(
    cavity_at: Callable[[float], Cavity], here: Position, value: float, new_label: Callable[[], int]
) -> Position | None:
    """One step with at most one switch in it, or None."""
    start = here.branch.modes
    there = _same_modes_or_one_switch(start, cavity_at(value))
    if there is None:
        return None
    checked, index = there
    arrived = replace(here, value=value, branch=Branch(checked.modes, checked.marginal))
    if index is None:
        return arrived
    on = index == len(here.labels)
    lit, ends = (checked.modes, (value, here.value)) if on else (start, (here.value, value))
    place = _switching_value(cavity_at, lit, index, *ends)
    if place is None:
        return None
    flip = Flip(new_label() if on else here.labels[index], place, on)
    others = tuple(label for label in here.labels if label != flip.label)
    labels = (*others, flip.label) if on else others
    return replace(arrived, labels=labels, flips=(*here.flips, flip))


def _same_modes_or_one_switch(
    start: Modes, cavity: Cavity
) -> tuple[ModesAndPoles, int | None] | None:
    """The stable state in another cavity, and the index of the mode that switched, if any."""
    moved = _reconverge(start, cavity, PATH_TOLERANCE)
    if moved is None:
        return None
    if np.any(moved.intensity <= 0):
        index = int(moved.intensity.argmin())
        guess = moved.without_mode(index)
    else:
        checked, index = _with_poles(moved), len(moved.omega)
        if checked is None:
            return None
        if checked.stable:
            return checked, None
        if checked.poles.unseen or np.count_nonzero(checked.excess >= GROWTH_TOLERANCE) > 1:
            return None
        guess = checked.with_fastest_pole()
    switched = converge(guess)
    if switched is None or np.any(switched.intensity <= 0):
        return None
    checked = _with_poles(switched.normalized())
    return (checked, index) if checked is not None and checked.stable else None


def _switching_value(
    cavity_at: Callable[[float], Cavity], modes: Modes, index: int, lit: float, dark: float
) -> float | None:
    """Where a mode's intensity, continued through zero, changes sign."""
    sharp = refine_mesh(modes)

    @cache
    def intensity(value: float) -> float:
        moved = _reconverge(sharp, cavity_at(value), FINAL_TOLERANCE)
        if moved is None:
            raise ArithmeticError
        return float(moved.intensity[index])

    try:
        if intensity(lit) * intensity(dark) >= 0:  # the switch is at an end, or is not this one
            nearest = min(lit, dark, key=lambda value: abs(intensity(value)))
            depth = abs(intensity(nearest)) / modes.scales[index]
            return nearest if depth < MARGINAL else None
        return float(brentq(intensity, lit, dark, xtol=1e-10 * abs(lit - dark), rtol=1e-11))
    except ArithmeticError:
        return None

"""A run: consecutive values of a sweep. It starts from zero pump, so runs are independent."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from symnoise._support.errors import SymnoiseError
from symnoise.laser.calibration import needs_calibration
from symnoise.laser.cavity import Cavity, Stack
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.solution import find_solution
from symnoise.noise.sweeps.following import Flip, Position, follow
from symnoise.noise.sweeps.parameter import Parameter
from symnoise.noise.sweeps.points import Point, attempt_point, point_of
from symnoise.salt import steady_state
from symnoise.salt.core.state import SteadyState, Threshold
from symnoise.salt.core.thresholds import Crossings
from symnoise.salt.stack.solver import ascend, lowest_crossings, refine_state, refine_thresholds


@dataclass(frozen=True)
class Run:
    points: tuple[Point, ...]
    # What switched on the way to each point. If continuation stopped short, up to where it did.
    flips: tuple[tuple[Flip, ...], ...]


def can_continue(parameter: Parameter) -> bool:
    """Whether the steady state can be followed from one value to the next."""
    system = parameter.laser.system
    layered = isinstance(system, Cavity) and isinstance(system.geometry, Stack)
    return layered and parameter.place[-1] not in ("repeat", "output_power")


def solve_run(task: tuple[Parameter, Sequence[float]]) -> Run:
    parameter, values = task
    if not can_continue(parameter):
        points = tuple(attempt_point(partial(_solve_afresh, parameter, value)) for value in values)
        return Run(points, ((),) * len(points))
    follower = _Follower(parameter)
    steps = [(attempt_point(partial(follower.go_to, value)), follower.flips) for value in values]
    return Run(*zip(*steps, strict=True))


def _solve_afresh(parameter: Parameter, value: float) -> Point:
    laser = parameter.laser_at(value)
    if isinstance(laser.system, Oscillator):
        return point_of(laser, None, range(laser.system.modes))
    if needs_calibration(laser):  # the measured power itself is swept
        solution = find_solution(laser)
        laser, state = solution.laser, cast(SteadyState, solution.steady_state)
    else:
        state = steady_state(cast(Cavity, laser.system), progress=False)
    return point_of(laser, state, range(state.modes))


class _Follower:
    """Carries a layered cavity's steady state along a run."""

    def __init__(self, parameter: Parameter) -> None:
        self._parameter = parameter
        self._new_label = itertools.count().__next__
        self._position: Position | None = None
        self._onset: tuple[object, Crossings, tuple[Threshold, ...]] | None = None
        self.flips: tuple[Flip, ...] = ()  # on the way to the latest value

    def go_to(self, value: float) -> Point:
        previous, self._position, self.flips = self._position, None, ()
        laser = self._parameter.laser_at(value)
        cavity = self._pumped(cast(Cavity, laser.system))
        crossings, thresholds = self._thresholds(cavity)
        here, notes = self._continue_from(previous, value)
        continued = here is not None
        if here is None:
            branch = ascend(cavity, crossings)
            here = Position(value, branch, tuple(self._new_label() for _ in branch.modes.omega))
        state = refine_state(cavity, here.branch, thresholds)
        self._position = replace(here, flips=(), jumps=())
        point = point_of(laser, state, self._labels(here, state))
        return replace(point, continued=continued, notes=notes + point.notes)

    def _pumped(self, cavity: Cavity) -> Cavity:
        if cavity.gain.pump_ratio is None:
            return cavity
        thresholds = self._thresholds(cavity)[1]
        return cavity.with_threshold(thresholds[0].pump if thresholds else None)

    def _thresholds(self, cavity: Cavity) -> tuple[Crossings, tuple[Threshold, ...]]:
        depends_on = cavity.geometry, replace(cavity.gain, pump=0.0, pump_ratio=None, gamma_par=0.0)
        if self._onset is None or self._onset[0] != depends_on:
            crossings = lowest_crossings(cavity)
            self._onset = depends_on, crossings, refine_thresholds(crossings)
        return self._onset[1:]

    def _continue_from(
        self, previous: Position | None, value: float
    ) -> tuple[Position | None, tuple[str, ...]]:
        if previous is None:
            return None, ()

        def cavity_at(between: float) -> Cavity:
            return self._pumped(cast(Cavity, self._parameter.laser_at(between).system))

        try:
            here = follow(cavity_at, previous, value, self._new_label)
        except SymnoiseError as error:
            return None, (f"continuation to here failed, so a switch may be missing: {error}",)
        self.flips = here.flips
        return here, tuple(
            f"the steady state ceases to exist at {self._parameter.name} = {jump:.6g}, where the"
            " laser jumps: the sweep goes on from the state that raising the pump from zero gives"
            for jump in here.jumps
        )

    def _labels(self, here: Position, state: SteadyState) -> list[int]:
        """The labels of the refined modes, among which one may just have come on or gone off."""
        followed = here.branch.modes.omega
        if len(followed) == state.modes:
            return [here.labels[index] for index in np.argsort(followed)]
        apart = np.abs(state.omega[:, None] - followed)
        near = (apart < 1e-6 * followed) & (apart == apart.min(axis=0, initial=np.inf))
        return [here.labels[row.argmax()] if row.any() else self._new_label() for row in near]

"""What is kept of each point of a sweep: plain data, in the units that are reported."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from symnoise._support.errors import PhysicsError, SymnoiseError, ValidityWarning
from symnoise.laser.description import Laser
from symnoise.noise.maxwell.result import MaxwellBloch
from symnoise.noise.solution import Unstable, own_alpha, solution_of
from symnoise.salt.core.state import SteadyState

_PROBES = 96
_STRIDES = np.array([0.7548776662, 0.5698402910])  # a sequence that fills the square evenly


@dataclass(frozen=True)
class ModeRecord:
    label: int  # the same along one run for as long as the mode is followed
    omega: float | None = None
    output_intensity: float | None = None
    output_power: float | None = None
    linewidth: float | None = None
    alpha: tuple[float, ...] = ()
    # The field at fixed probes (real parts, then imaginary), by which the mode is recognized.
    shape: tuple[float, ...] = ()
    maxwell_linewidth: float | None = None


@dataclass(frozen=True)
class Point:
    modes: tuple[ModeRecord, ...] = ()
    relaxation: tuple[tuple[float, float], ...] = ()
    first_threshold: float | None = None
    notes: tuple[str, ...] = ()
    failed: bool = False
    continued: bool = False  # whether continuation led here from the previous point
    # By the Maxwell-Bloch equations; None where they were not asked.
    stable: bool | None = None
    least_decay: float | None = None  # of the poles that were located
    maxwell_relaxation: tuple[tuple[float, float], ...] = ()


def attempt_point(work: Callable[[], Point]) -> Point:
    """A point with its warnings as notes, or a failed one with its error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ValidityWarning)
        try:
            point = work()
        except SymnoiseError as error:
            point = Point(notes=(str(error),), failed=True)
    raised = (str(warning.message) for warning in caught)
    return replace(point, notes=tuple(dict.fromkeys([*point.notes, *raised])))


def point_of(laser: Laser, state: SteadyState | None, labels: Sequence[int]) -> Point:
    """The figures of a steady state. An unstable one keeps all but those of its noise."""
    point = (
        Point(tuple(map(ModeRecord, labels)))
        if state is None
        else _record_steady_state(laser, state, labels)
    )
    try:
        solution = solution_of(laser, state)
    except PhysicsError as error:
        point = _record_check(point, laser, error.maxwell if isinstance(error, Unstable) else None)
        return replace(point, notes=(*point.notes, str(error)))
    point = _record_check(point, laser, solution.maxwell)
    if solution.oscillator is None:
        overruled = solution.steady_state if solution.steady_state is not state else None
        return (
            replace(point, notes=(*point.notes, overruled.no_noise_reason)) if overruled else point
        )
    modes = tuple(
        replace(record, linewidth=float(width), alpha=own_alpha(solution.oscillator, mode))
        for mode, (record, width) in enumerate(zip(point.modes, solution.linewidth, strict=True))
    )
    relaxation = tuple((each.frequency, each.decay) for each in solution.relaxation[::-1])
    return replace(point, modes=modes, relaxation=relaxation)


def _record_check(point: Point, laser: Laser, maxwell: MaxwellBloch | None) -> Point:
    if maxwell is None:
        return point
    widths = maxwell.linewidth.tolist() or [None] * len(point.modes)
    decays = laser.scale.frequency(-maxwell.poles.imag).tolist()
    located = decays and (min(decays) > 0) == maxwell.stable
    return replace(
        point,
        modes=tuple(
            replace(mode, maxwell_linewidth=width)
            for mode, width in zip(point.modes, widths, strict=True)
        ),
        notes=(*point.notes, *maxwell.doubts),
        stable=maxwell.stable,
        least_decay=min(decays) if located else None,
        maxwell_relaxation=tuple((x.frequency, x.decay) for x in maxwell.relaxation[::-1]),
    )


def _record_steady_state(laser: Laser, state: SteadyState, labels: Sequence[int]) -> Point:
    modes = tuple(
        ModeRecord(
            label, omega / (laser.scale.seconds or 1), out, laser.scale.power(out), shape=shape
        )
        for label, omega, out, shape in zip(
            labels,
            state.omega.tolist(),
            state.output_intensity.tolist(),
            _sample_fields(state),
            strict=True,
        )
    )
    unexplained = state.no_noise_reason and state.pump > (state.first_threshold or math.inf)
    notes = (*state.doubts, state.no_noise_reason) if unexplained else state.doubts
    return Point(modes, first_threshold=state.first_threshold, notes=notes)


def _sample_fields(state: SteadyState) -> list[tuple[float, ...]]:
    if not state.modes:
        return []
    points = state.points.reshape(len(state.weights), -1)
    spread = np.arange(1, _PROBES + 1)[:, None] * _STRIDES[: points.shape[1]] % 1
    probes = points.min(axis=0) + spread * np.ptp(points, axis=0)
    values = state.fields[:, KDTree(points).query(probes)[1]]
    values = values / np.linalg.norm(values, axis=1, keepdims=True)
    return [tuple(np.append(row.real, row.imag).round(3).tolist()) for row in values]


def overlap(one: ModeRecord, other: ModeRecord) -> float:
    """The overlap of two modes' fields: 1 if they have the same shape."""
    first, second = (np.array([1, 1j]) @ np.reshape(mode.shape, (2, -1)) for mode in (one, other))
    return float(abs(np.vdot(first, second)))

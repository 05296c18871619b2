"""One number for each mode, throughout a sweep that was solved in separate runs.

Within a run, continuation tells the modes apart. Neighbouring runs share a value, at which their
modes are the same. Failing both, as when a mode comes on again, it is known by its shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from symnoise.noise.sweeps.following import SAME_SHAPE, Flip
from symnoise.noise.sweeps.points import ModeRecord, Point, overlap
from symnoise.noise.sweeps.runs import Run

_SAME_FREQUENCY = 1e-4


@dataclass
class _ModeNumbers:
    """Gives each label of the current run the number of its mode."""

    latest: list[ModeRecord | None] = field(default_factory=list)  # by number
    numbers: dict[int, int] = field(default_factory=dict)  # by label

    def number(self, label: int) -> int:
        if label not in self.numbers:
            self.numbers[label] = len(self.latest)
            self.latest.append(None)
        return self.numbers[label]

    def number_step(self, point: Point, flips: Sequence[Flip]) -> tuple[Point, list[Flip]]:
        """A point and the switches on the way to it, with numbers in place of their labels."""
        if not point.continued:
            self.numbers = {}
        point = self.number_point(point)
        return point, [replace(flip, label=self.number(flip.label)) for flip in flips]

    def number_point(self, point: Point) -> Point:
        """The point with numbers in place of its labels."""
        taken = {self.numbers[mode.label] for mode in point.modes if mode.label in self.numbers}
        pairs = [
            (_similarity(mode, known, point.continued), mode.label, number)
            for mode in point.modes
            if mode.label not in self.numbers
            for number, known in enumerate(self.latest)
            if known is not None
        ]
        for similarity, label, number in sorted(pairs, reverse=True):
            if similarity >= SAME_SHAPE and label not in self.numbers and number not in taken:
                self.numbers[label] = number
                taken.add(number)
        for mode in point.modes:
            self.latest[self.number(mode.label)] = mode
        modes = tuple(replace(mode, label=self.numbers[mode.label]) for mode in point.modes)
        return replace(point, modes=modes)


def _similarity(mode: ModeRecord, known: ModeRecord, continued: bool) -> float:
    if not (mode.omega and known.omega):  # an oscillator file fixes the order of its modes
        return float(mode.label == known.label)
    # More layers shift a mode in space, but hardly in frequency.
    unmoved = not continued and abs(mode.omega / known.omega - 1) < _SAME_FREQUENCY
    return max(overlap(mode, known), SAME_SHAPE * unmoved)


def join_runs(runs: Sequence[Run], overlapping: bool) -> tuple[list[Point], list[Flip]]:
    """The points and switches of consecutive runs, with modes numbered by rising frequency."""
    numbering, points, flips = _ModeNumbers(), list[Point](), list[Flip]()
    for run in runs:
        numbering.numbers = {}
        for index, (point, switched) in enumerate(zip(run.points, run.flips, strict=True)):
            if overlapping and points and index == 0:
                points[-1] = _join_at_shared_value(numbering, points[-1], point)
                continue
            numbered = numbering.number_step(point, switched)
            points.append(numbered[0])
            flips += numbered[1]
    return _sort_by_frequency(points, flips, len(numbering.latest))


def same_modes(one: Point, other: Point) -> bool:
    """Whether two runs found the same lasing modes at the value that they share."""
    first, second = ([mode.omega or 0.0 for mode in point.modes] for point in (one, other))
    return len(first) == len(second) and np.allclose(first, second, rtol=1e-7, atol=0)


def _join_at_shared_value(numbering: _ModeNumbers, old: Point, new: Point) -> Point:
    """Hand the numbers over from one run's last point to the next run's first."""
    if same_modes(old, new):
        pairs = zip(new.modes, old.modes, strict=True)
        numbering.numbers = {mode.label: numbered.label for mode, numbered in pairs}
    entered = numbering.number_point(new)
    return entered if old.failed else old


def _sort_by_frequency(
    points: list[Point], flips: list[Flip], count: int
) -> tuple[list[Point], list[Flip]]:
    """Renumber by each mode's frequency where it first lases. Those never seen come last."""
    first = {mode.label: mode.omega or 0.0 for point in points[::-1] for mode in point.modes}
    order = sorted(range(count), key=lambda number: first.get(number, float("inf")))
    rank = {number: place for place, number in enumerate(order)}

    def renumber(point: Point) -> Point:
        return replace(point, modes=tuple(replace(m, label=rank[m.label]) for m in point.modes))

    return [*map(renumber, points)], [replace(flip, label=rank[flip.label]) for flip in flips]

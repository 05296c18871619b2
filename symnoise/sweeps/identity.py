"""One number for each mode, throughout a sweep that was solved in separate runs.

Within a run, continuation tells the modes apart. Neighbouring runs share a value, at which their
modes are the same. Failing both, as when a mode comes on again, it is known by its shape.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from symnoise.sweeps.following import Flip
from symnoise.sweeps.points import ModeRecord, Point, likeness
from symnoise.sweeps.runs import Run

_SAME_SHAPE = 0.8
_SEAM_NOTE = (
    "the laser is bistable here: continuation reached this state, but raising the pump from zero"
    " reaches another, from which the sweep goes on"
)


@dataclass
class _Register:
    """Gives each label of the current run the number of its mode."""

    latest: list[ModeRecord | None] = field(default_factory=list)  # by number
    numbers: dict[int, int] = field(default_factory=dict)  # by label

    def number(self, label: int) -> int:
        if label not in self.numbers:
            self.numbers[label] = len(self.latest)
            self.latest.append(None)
        return self.numbers[label]

    def pass_through(self, point: Point, flips: Sequence[Flip]) -> tuple[Point, list[Flip]]:
        """A point and the switches on the way to it, with numbers in place of their labels."""
        if point.continued:
            point = self.enter(point)
            return point, [replace(flip, label=self.number(flip.label)) for flip in flips]
        numbered = [replace(flip, label=self.number(flip.label)) for flip in flips]
        self.numbers = {}
        return self.enter(point), numbered

    def enter(self, point: Point) -> Point:
        """The point with numbers in place of its labels."""
        taken = {self.numbers[mode.label] for mode in point.modes if mode.label in self.numbers}
        pairs = [
            (likeness(mode, known) if mode.shape else mode.label == known.label, mode.label, number)
            for mode in point.modes
            if mode.label not in self.numbers
            for number, known in enumerate(self.latest)
            if known is not None
        ]
        for overlap, label, number in sorted(pairs, reverse=True):
            if overlap > _SAME_SHAPE and label not in self.numbers and number not in taken:
                self.numbers[label] = number
                taken.add(number)
        for mode in point.modes:
            self.latest[self.number(mode.label)] = mode
        modes = tuple(replace(mode, label=self.numbers[mode.label]) for mode in point.modes)
        return replace(point, modes=modes)


def joined(runs: Sequence[Run], overlapping: bool) -> tuple[list[Point], list[Flip]]:
    """The points and switches of consecutive runs, with modes numbered by rising frequency."""
    register, points, flips = _Register(), list[Point](), list[Flip]()
    for run in runs:
        register.numbers = {}
        for index, (point, switched) in enumerate(zip(run.points, run.flips, strict=True)):
            if overlapping and points and index == 0:
                points[-1] = _seam(register, points[-1], point)
                continue
            numbered = register.pass_through(point, switched)
            points.append(numbered[0])
            flips += numbered[1]
    return _by_frequency(points, flips, len(register.latest))


def _seam(register: _Register, old: Point, new: Point) -> Point:
    """Hand the numbers over from one run's last point to the next run's first."""
    if new.failed:
        return old
    same = len(old.modes) == len(new.modes) and all(
        one.omega and two.omega and abs(one.omega / two.omega - 1) < 1e-7
        for one, two in zip(old.modes, new.modes, strict=True)
    )
    if same:
        register.numbers = {
            two.label: one.label for one, two in zip(old.modes, new.modes, strict=True)
        }
    entered = register.enter(new)
    if old.failed:
        return entered
    return old if same else replace(old, notes=(*old.notes, _SEAM_NOTE))


def _by_frequency(
    points: list[Point], flips: list[Flip], count: int
) -> tuple[list[Point], list[Flip]]:
    """Renumber by each mode's frequency where it first lases. Those never seen come last."""
    first = {mode.label: mode.omega or 0.0 for point in points[::-1] for mode in point.modes}
    order = sorted(range(count), key=lambda number: first.get(number, float("inf")))
    rank = {number: place for place, number in enumerate(order)}

    def renumbered(point: Point) -> Point:
        return replace(point, modes=tuple(replace(m, label=rank[m.label]) for m in point.modes))

    return [*map(renumbered, points)], [replace(flip, label=rank[flip.label]) for flip in flips]

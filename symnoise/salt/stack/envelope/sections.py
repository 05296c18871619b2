"""A stack as a few sections, each of which is uniform or periodic, and how each is treated."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from symnoise._support.arrays import Complexes
from symnoise.laser import limits
from symnoise.laser.cavity import Gain, Layer, Stack, distinct_layers
from symnoise.salt.stack.medium import MANY_LAYERS, Medium, split_into_segments

_LONGEST_PERIOD = 16  # layers
_FEWEST_PERIODS = 4
_FEWEST_CELLS = 16  # in a section that is averaged
_WORTH_AVERAGING = 400  # half waves in all such sections; fewer are cheap to resolve
_WIDEST_LINE = 0.05  # gamma_perp / omega_a, beyond which an envelope is not slow
_HIGHEST_ORDER = 12  # half waves in a grating's cell
_MOST_MISMATCH = 0.6  # radians a cell, from a whole number of half waves, across the gain line
_OPAQUE = 20.0  # nepers a period

Run = tuple[tuple[Layer, ...], int]  # some layers, and how many times they follow each other


class Kind(Enum):
    PASSIVE = "one transfer matrix"
    AVERAGED = "envelopes, with the standing wave sampled in a few cells"
    RESOLVED = "elements that follow the wave itself"


@dataclass(frozen=True)
class Section:
    """Some segments of the medium, repeated. A lone segment is uniform unless it is resolved."""

    kind: Kind
    segments: range
    repeats: int
    period: float

    @property
    def length(self) -> float:
        return self.repeats * self.period

    @property
    def periodic(self) -> bool:
        return len(self.segments) > 1


@dataclass(frozen=True, eq=False)
class Layout:
    medium: Medium  # with one period of each grating
    sections: tuple[Section, ...]
    index: Complexes  # of each segment, at the centre of the gain line

    def optical_length(self, section: Section) -> complex:
        inside = section.segments
        return complex(section.repeats * self.index[inside] @ self.medium.widths[inside])

    def wavelengths(self, omega: float, *kinds: Kind) -> float:
        """How many lie in the sections of these kinds."""
        chosen = (section for section in self.sections if section.kind in kinds)
        return sum(abs(self.optical_length(each)) for each in chosen) * omega / (2 * np.pi)


def lay_out(stack: Stack, gain: Gain) -> Layout:
    """Gain is averaged over where there is enough of it, or wherever it can be if so asked."""
    if gain.gamma_perp > _WIDEST_LINE * gain.omega_a:
        return _lay_out(stack, gain, averaging=False)
    layout = _lay_out(stack, gain, averaging=True)
    averaged = 2 * layout.wavelengths(gain.omega_a, Kind.AVERAGED)
    asked = stack.discretization == "envelope" or len(stack.layers) >= MANY_LAYERS
    if 0 < averaged < _WORTH_AVERAGING and not asked:
        return _lay_out(stack, gain, averaging=False)
    return layout


def _lay_out(stack: Stack, gain: Gain, averaging: bool) -> Layout:
    runs = [
        part
        for cell, repeats in find_periods(stack.layers)
        for part in _usable_runs(cell, repeats, gain, averaging)
    ]
    limits.require_within(
        sum(len(cell) for cell, _ in runs),
        limits.DISTINCT_LAYERS,
        "{} layers have to be solved one by one",
        "a group costs less if its layers are uniform and, if pumped, near a Bragg condition",
    )
    medium = split_into_segments(
        replace(stack, layers=tuple(one for cell, _ in runs for one in cell))
    )
    index = np.sqrt(medium.mean_eps(np.array([gain.omega_a]))[0])
    first = np.searchsorted(medium.layer, np.arange(medium.layer[-1] + 2)).tolist()
    graded, pumped = medium.eps[:, 0] != medium.eps[:, 1], medium.pump.max(axis=1) > 0
    long = index.real * medium.widths * gain.omega_a >= _FEWEST_CELLS * np.pi
    slow = long & (index.imag < 0.01 * index.real) & averaging
    sections, layer = [], 0
    for cell, repeats in runs:
        segments = range(first[layer], first[layer + len(cell)])
        layer += len(cell)
        if repeats > 1:
            kind = Kind.AVERAGED if pumped[segments].any() else Kind.PASSIVE
            sections.append(Section(kind, segments, repeats, float(medium.widths[segments].sum())))
            continue
        for one in segments:
            kind = Kind.RESOLVED
            if not graded[one] and (slow[one] or not pumped[one]):
                kind = Kind.AVERAGED if pumped[one] else Kind.PASSIVE
            sections.append(Section(kind, range(one, one + 1), 1, float(medium.widths[one])))
    return Layout(medium, tuple(sections), index)


def find_periods(layers: tuple[Layer, ...]) -> list[Run]:
    """The layers as runs, whether they were typed as groups or one by one."""
    numbers: dict[Layer, int] = {}
    known = {id(each): numbers.setdefault(each, len(numbers)) for each in distinct_layers(layers)}
    codes = np.fromiter(map(known.__getitem__, map(id, layers)), np.intp, len(layers))
    found: list[tuple[int, int, int]] = []
    for period in range(1, _LONGEST_PERIOD + 1):
        same = (codes[period:] == codes[:-period]) & (codes[period:] >= 0)
        edges = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2)
        long_enough = edges[:, 1] - edges[:, 0] >= (_FEWEST_PERIODS - 1) * period
        for start, end in edges[long_enough].tolist():
            start += int(np.count_nonzero(codes[start : start + period] < 0))  # runs may overlap
            repeats = (end - start) // period + 1
            codes[start : start + period * repeats] = -1
            found.append((start, period, repeats))
    runs, done = list[Run](), 0
    for start, period, repeats in sorted(found):
        runs += [(layers[done:start], 1), (layers[start : start + period], repeats)]
        done = start + period * repeats
    return [(cell, repeats) for cell, repeats in (*runs, (layers[done:], 1)) if cell]


def _usable_runs(cell: tuple[Layer, ...], repeats: int, gain: Gain, averaging: bool) -> list[Run]:
    """The run with a cell that suits a section, or else written out."""
    if repeats == 1 or any(isinstance(x, tuple) for each in cell for x in (each.eps, each.pump)):
        return [(cell * repeats, 1)]
    if len(cell) == 1:
        return [((replace(cell[0], thickness=repeats * cell[0].thickness),), 1)]
    medium = split_into_segments(Stack(cell))
    omega = gain.omega_a + gain.gamma_perp * np.array([0, -3, 3]) * averaging
    phase = omega * (np.sqrt(medium.mean_eps(omega)) @ medium.widths)
    if not medium.pump.any():
        return [(cell, repeats) if phase[0].imag < _OPAQUE else (cell * repeats, 1)]
    count = _periods_in_cell(phase, repeats, len(cell)) if averaging else None
    if count is None:
        return [(cell * repeats, 1)]
    rest = [(cell * (repeats % count), 1)] if repeats % count else []
    return [(cell * count, repeats // count), *rest]


def _periods_in_cell(phase: Complexes, repeats: int, layers: int) -> int | None:
    """How many periods come nearest to a whole number of half waves, if any come near enough.

    `phase` is one period's, at the centre of the gain line and at its two ends.
    """
    turns = {}
    for count in range(1, min(repeats // _FEWEST_CELLS, 4 * _LONGEST_PERIOD // layers) + 1):
        order = round(count * phase[0].real / np.pi)
        mismatch = np.abs(count * phase - order * np.pi).max()
        if 0 < order <= _HIGHEST_ORDER and mismatch < _MOST_MISMATCH:
            turns[count] = mismatch * repeats / count  # of the envelopes, across the section
    enough = 2 * min(turns.values(), default=0) + 20  # a shorter cell is the more accurate
    return next((count for count, turn in turns.items() if turn < enough), None)

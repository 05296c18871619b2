"""A model's time step, as workers get it: code and numbers, with no SymPy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals

LANES = 64  # trajectories that advance together; also the groups of the jackknife
ENTRY = "step"
Plane = tuple[int, int]


class _Arithmetic(Protocol):
    """An array, or a value of the step that is being written."""

    def __add__(self, other: Any, /) -> Any: ...
    def __sub__(self, other: Any, /) -> Any: ...
    def __mul__(self, other: Any, /) -> Any: ...


_Number = TypeVar("_Number", bound=_Arithmetic)


class Signal(Enum):
    """What is recorded. A field's channels are its two parts and its intensity."""

    LINE = "a field whose phase diffuses"
    LOCKED = "a field that has a mean"
    DARK = "a field that is zero but for its noise"
    FORMULA = "a real formula"
    PHASE = "a real formula that diffuses"

    @property
    def is_field(self) -> bool:
        return self not in (Signal.FORMULA, Signal.PHASE)


@dataclass(frozen=True, eq=False)
class Phases:
    """How far the free phases have wandered from the steady state `start`."""

    start: Reals
    # Each plane turns as a product of whole powers of the leading planes.
    planes: dict[Plane, dict[Plane, int]]
    angles: list[int]  # the variables that are themselves free phases

    def find_turns(
        self, values: Sequence[_Number], inverse_root: Callable[[_Number], _Number]
    ) -> dict[Plane, tuple[_Number, _Number]]:
        """The cosine and sine of each plane's angle."""
        units, turns = {}, {}
        for x, y in dict.fromkeys(lead for powers in self.planes.values() for lead in powers):
            back = 1 / complex(self.start[x], self.start[y])
            real, imag = _times((values[x], values[y]), (back.real, back.imag))
            inverse = inverse_root(real * real + imag * imag)
            units[x, y] = real * inverse, imag * inverse
        for plane, powers in self.planes.items():
            turn: tuple[Any, Any] = (1.0, 0.0)
            for lead, power in powers.items():
                cos, sin = units[lead]
                for _ in range(abs(power)):
                    turn = _times(turn, (cos, sin if power > 0 else sin * -1))
            turns[plane] = turn
        return turns


def turn_planes(
    values: Sequence[_Number], turns: dict[Plane, tuple[_Number, _Number]], sense: int
) -> list[_Number]:
    turned = list(values)
    for (x, y), (cos, sin) in turns.items():
        turned[x], turned[y] = _times((values[x], values[y]), (cos, sin * sense))
    return turned


def _times(
    first: tuple[_Number, _Number], second: tuple[object, object]
) -> tuple[_Number, _Number]:
    (a, b), (c, d) = first, second
    return a * c - b * d, a * d + b * c


@dataclass(frozen=True, eq=False)
class Program:
    """The first rows of the work array are the variables. Then comes a count of the steps at which
    the noise was negative, and for each channel its value, its sum, and the sum of that sum.
    """

    code: str
    initial: Reals  # of each row
    normals: int  # that a step uses
    # For each delayed value: its variable's row, the row that receives it, and its lag in steps.
    taps: NDArray[np.int64]
    fractions: Reals  # of a step, by which each lag is longer still
    phases: Phases
    sizes: Reals  # of the model's own variables
    signal: Signal
    steady_field: complex  # which a locked field's channels leave out; its modulus is 1 or 0
    request: str  # all that the user chose of the model and its signal

    @property
    def channels(self) -> int:
        return 3 if self.signal.is_field else 1

    @property
    def history_shape(self) -> tuple[int, int, int]:
        return len(self.taps), int(self.taps[:, 2].max(initial=0)) + 2, LANES

"""Following a steady state along a parameter, and leaving it for a stable one as a laser would."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import scipy.optimize
import sympy as sp
from mpmath import mp

from symnoise._support.errors import PhysicsError, SymnoiseError
from symnoise.laser.model import Model
from symnoise.noise.model.choice import find_stable_state, find_state, follow_state
from symnoise.noise.model.frame import State
from symnoise.noise.model.remarks import remarks_on
from symnoise.noise.model.search import Candidate
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.model.system import WORKING_DIGITS, System

_LONGEST_STEP = 0.25  # of the state, over its size, beyond which a step is halved
_HALVINGS, _HALVINGS_IF_LOST = 4, 9
_MOST_STEPS = 300


@dataclass(frozen=True)
class Point:
    """The figures at one value, in the model's own units. The field names are a file format."""

    value: float
    notes: tuple[str, ...]
    stable: bool = False
    variables: dict[str, float] = field(default_factory=dict)
    omega: float | None = None
    linewidth: float | None = None
    relaxation_frequency: float | None = None
    relaxation_decay: float | None = None
    growth: float | None = None
    bifurcation: float | None = None  # between the last value and this one
    state: tuple[float, ...] = ()
    spin: tuple[float, ...] = ()


def follow(
    model: Model, name: str, values: Sequence[float], before: Sequence[Point]
) -> Iterator[Point]:
    """Values are in the unit that the model gives the parameter. `before` were done earlier."""
    last, path = (before[-1] if before else None), _Path(model, name)
    for value in values:
        try:
            with mp.workdps(WORKING_DIGITS):
                last = path.point_at(value, last if last and last.state else None)
        except SymnoiseError as error:
            last = Point(value, (str(error),))
        yield last


class _Path:
    def __init__(self, model: Model, name: str) -> None:
        self._model, self._name = model, name

    def _system(self, value: float) -> System:
        unit = self._model.unit_of(self._name)[1]
        return System(self._model, {self._name: sp.Rational(repr(value)) * unit})

    def _continue(self, start: State, old: float, new: float, depth: int = 0) -> Candidate | None:
        """In steps so short that Newton's method does not leap to another state."""
        system = self._system(new)
        reached = follow_state(system, start)
        if depth == _HALVINGS_IF_LOST or (
            reached and (depth >= _HALVINGS or _is_near(reached, start))
        ):
            return reached
        middle = (old + new) / 2
        halfway = self._continue(start, old, middle, depth + 1)
        return halfway and self._continue(halfway.state, middle, new, depth + 1)

    def point_at(self, value: float, last: Point | None) -> Point:
        if last is None:
            return _describe(value, SteadyModel(*find_state(self._system(value))))
        start = State(np.array(last.state), np.array(last.spin))
        followed = self._continue(start, last.value, value)
        if followed and followed.stable:
            point = _describe(value, SteadyModel(followed, []))
        else:
            stable = find_stable_state(self._system(value), followed.state if followed else start)
            try:
                chosen = stable or followed or find_state(self._system(value))[0]
            except PhysicsError as error:
                end = self._locate_end(start, last.value, value) if last.stable else None
                return Point(value, (str(error),), bifurcation=end)
            point = _describe(value, SteadyModel(chosen, []))
            if chosen is not followed:
                jump = "the state that was followed ended or became unstable, so another was taken"
                point = replace(point, notes=(*point.notes, jump))
        if followed and followed.stable != last.stable:
            return replace(point, bifurcation=self._locate(start, last.value, value))
        if not followed and last.stable:
            return replace(point, bifurcation=self._locate_end(start, last.value, value))
        return point

    def _locate_end(self, start: State, old: float, new: float) -> float | None:
        """How far a stable state lasts: to a threshold, or to a fold such as a lock's edge."""
        done, step = 0.0, 1 / 8
        for _ in range(_MOST_STEPS):
            if step < 1e-10:
                return old + done * (new - old)
            reached = follow_state(self._system(old + (done + step) * (new - old)), start)
            # A variable that passes through zero is never near its last value.
            if reached and reached.stable and (step < 0.02 or _is_near(reached, start)):
                start, done = reached.state, done + step
            else:
                step /= 2
            if done >= 1:
                break
        return None

    def _locate(self, start: State, old: float, new: float) -> float | None:
        def growth(value: float) -> float:
            if (reached := self._continue(start, old, value)) is None:
                raise PhysicsError("the state ends")
            return float(reached.stability.poles.real.max())

        with contextlib.suppress(ValueError, SymnoiseError):
            return float(scipy.optimize.brentq(growth, old, new, xtol=1e-10 * abs(new - old)))
        return None


def _is_near(reached: Candidate, start: State) -> bool:
    change = np.abs(reached.state.values - start.values) / reached.scales.sizes
    turns = [0.0]
    if reached.state.spin.shape == start.spin.shape:
        lag = np.abs(reached.state.spin - start.spin).max(initial=0)
        turns += [lag * delay for delay in reached.balance.delays]
    return bool(max(change.max(), *turns) < _LONGEST_STEP)


def _describe(value: float, steady: SteadyModel) -> Point:
    variables: dict[str, float] = {}
    equations = steady.model.equations
    members = (x for total in equations.conserved for x in sorted(total.free_symbols, key=str))
    for symbol in dict.fromkeys([*equations.variables, *members]):
        x = steady.values[symbol.name]
        variables |= {symbol.name: x.real} if symbol.is_real else {f"abs({symbol})^2": abs(x) ** 2}
    ringing = max(steady.relaxation_poles.tolist(), key=lambda pole: pole.real, default=None)
    return Point(
        value,
        tuple(remarks_on(steady)),
        steady.stable,
        variables,
        steady.omega,
        steady.linewidth if steady.stable and steady.omega is not None else None,
        ringing and ringing.imag,
        ringing and -ringing.real,
        max(steady.poles.real.tolist(), default=None),
        state=tuple(steady.state.values.tolist()),
        spin=tuple(steady.state.spin.tolist()),
    )

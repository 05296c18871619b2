"""Collecting the steady states of a model."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, PhysicsError
from symnoise.noise.model.frame import State
from symnoise.noise.model.newton import FAILURES, Scales, newton, relax, with_fitted_spin
from symnoise.noise.model.response import Coordinates, Response
from symnoise.noise.model.stability import Stability, stability_of
from symnoise.noise.model.system import Balance, System, require_real
from symnoise.theory.langevin.equations import OMEGA
from symnoise.theory.langevin.tape import UNDEFINED, BoundTape, Tape

NEARBY = 0.5  # the largest difference of two states that are near, over the variables' sizes
_SAME = 1e-6
_MOST_MODES = 40
_LONG_MOTION, _SHORT_MOTION = 300, 45


@dataclass(frozen=True, eq=False)
class Candidate:
    """A steady state in doubles."""

    search: "Search"
    balance: Balance

    @property
    def state(self) -> State:
        return self.balance.state

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.search.system, self.balance)

    @cached_property
    def stability(self) -> Stability:
        coordinates = Coordinates(self.balance, self.scales.sizes, self.scales.couplings)
        return stability_of(Response.of(self.balance, coordinates))

    @cached_property
    def stable(self) -> bool:
        try:
            return self.stability.stable
        except (PhysicsError, *FAILURES):
            return False

    @cached_property
    def _field_turns(self) -> tuple[float, Reals]:
        """The field's phase, and how fast each free phase moves it."""
        field, tape = self.search.system.model.equations.field, self.search.field_tape
        with contextlib.suppress(*UNDEFINED):
            if field is not None and self.lit:
                value, (real, imag) = tape.with_gradients(
                    self.search.system.doubles.inputs(self.state)
                )
                row = ((real + 1j * imag) / complex(*value))[: len(self.state.values)]
                return np.angle(complex(*value)), (row @ self.balance.generators).imag.round(12)
        return 0.0, np.zeros(self.balance.frame.phases)

    @property
    def omega(self) -> float | None:
        turns = self._field_turns[1]
        return -float(turns @ self.state.spin[self.balance.frame.leading]) if turns.any() else None

    @property
    def upright(self) -> State:
        """Turned so that a free field is real and positive."""
        (phase, turns), frame = self._field_turns, self.balance.frame
        if not turns.any():
            return self.state
        angles = frame.spin(-phase * turns / (turns @ turns))
        values = frame.move(self.state.values, angles)
        values[np.abs(values) < 1e-14 * self.scales.magnitudes] = 0
        return State(values, self.state.spin)

    @property
    def variables(self) -> dict[str, float | complex]:
        form, values = self.search.system.form, self.upright.values
        values = np.where(np.abs(values) < 1e-11 * self.scales.sizes, 0, values)
        parts = {x.name: values[form.positions(x)].tolist() for x in form.equations.variables}
        return {
            name: drop_rounding(complex(*x)) if len(x) == 2 else x[0] for name, x in parts.items()
        }

    @cached_property
    def lit(self) -> bool:
        return self.search.is_lit(self.state)

    @cached_property
    def physical(self) -> bool:
        return self.search.is_physical(self.state)

    @cached_property
    def _invariants(self) -> Reals:
        """What no symmetry changes: moduli, and real variables that are no angles."""
        system, values = self.search.system, self.state.values.copy()
        for motion in map(list, system.symmetries.motions):
            values[motion] = self.scales.magnitudes[motion]
        for k in self.search.angles:
            values[k] = math.cos(values[k]) if not system.symmetries.motions else 0
        return values

    def distance(self, other: "Candidate") -> float:
        sizes = np.maximum(*(x.scales.sizes * ~x.scales.dark for x in (self, other)))
        sizes[self.search.angles] = 1
        return float((np.abs(self._invariants - other._invariants) / (sizes + 1e-300)).max())

    def is_same(self, other: "Candidate") -> bool:
        """The trace and the spin tell apart states that differ only in their relative phases."""
        spins = np.abs(self.state.spin - other.state.spin).max(initial=0)
        traces = abs(np.trace(self.balance.total) - np.trace(other.balance.total))
        return max(self.distance(other), max(spins, traces) / self.scales.rate) < _SAME


def drop_rounding(value: complex) -> complex:
    """A free phase is set to zero only as well as doubles allow."""
    return complex(value.real, value.imag if abs(value.imag) > 1e-14 * abs(value) else 0)


class Search:
    """Collects the steady states to which Newton's method and the noiseless motion lead."""

    def __init__(self, system: System) -> None:
        self.system, self.found = system, list[Candidate]()
        form, field = system.form, system.model.equations.field
        strengths = [x for x in form.noise().diagonal() if not x.has(OMEGA)] if form.sources else []
        self.field_tape = _bind(system, [] if field is None else form.split(field))
        self._strengths, self._inlet = _bind(system, strengths), _bind(system, form.inlet.values())

    def is_lit(self, state: State) -> bool:
        if self.system.model.equations.field is None:
            planes = [list(x) for x in self.system.symmetries.motions if len(x) == 2]
            return not planes or any(state.values[plane].any() for plane in planes)
        with contextlib.suppress(*UNDEFINED):
            return bool(self.field_tape.values(self.system.doubles.inputs(state)).any())
        return False

    def is_physical(self, state: State) -> bool:
        """Not so at a negative photon number, where the noise or the field has no meaning."""
        try:
            inputs = self.system.doubles.inputs(state)
            for tape in (self.field_tape, self._inlet):
                require_real(tape.values(inputs))
            return bool((self._strengths.values(inputs) >= 0).all())
        except UNDEFINED:
            return False

    @cached_property
    def angles(self) -> list[int]:
        """The real variables that enter only through sines and cosines."""
        form = self.system.form
        waves = sp.Tuple(*form.drift).atoms(sp.sin, sp.cos)
        if not waves:
            return []
        elsewhere = sp.Tuple(*form.drift).xreplace({x: sp.Dummy() for x in waves}).free_symbols
        inside = sp.Tuple(*waves).free_symbols - elsewhere
        return [k for k, x in enumerate(form.variables) if x in inside]

    def from_start(self, start: State, *, keep_lit: bool = False) -> Candidate | None:
        balance = newton(self.system, start, keep_lit=keep_lit)
        if balance is None:
            return None
        new = Candidate(self, balance)
        known = next((each for each in self.found if each.is_same(new)), None)
        if known is None:
            self.found.append(new)
        return known or new

    def from_motion(self, start: State, steps: int = _LONG_MOTION) -> Candidate | None:
        """The stable state in which the motion ends, if it does."""
        for state in relax(self.system, start, steps):
            reached = self.from_start(state)
            if reached is None or not reached.lit:
                self.from_start(state, keep_lit=True)
            if reached and reached.stable and reached.physical:
                return reached
        return None

    def starts(self) -> Iterator[State]:
        """The guess, completed in ever more ways, at which the equations are defined."""
        system = self.system
        missing = np.isnan(system.guess)
        fixed = [k for plane in system.planes for k in plane] + self.angles
        fixed += [x[0] for x in system.symmetries.motions if len(x) == 1]
        real = [k for k in np.flatnonzero(missing).tolist() if k not in fixed]
        # Unequal seeds, so that the motion can leave a symmetric state that is unstable.
        seeds = np.where(missing, 1 + np.sin(np.arange(system.size) ** 2) / 4, system.guess)
        sizes = [1e-6, 1e3, *(10.0**k for k in range(6, 33, 3)), 1e-9, -1.0]
        groups = [[k] for k in real[:20]] + [real] if len(real) > 1 else [real]
        changes = itertools.product(sizes, groups) if real else ()
        # Zero suits every scale, but would complete a guess with a photon number of none.
        first: list[tuple[float, list[int]]] = [(1.0, [])]
        if real:
            first.insert(1 if system.model.equations.guess else 0, (0.0, real))
        for size, group in [*first, *changes]:
            values = seeds.copy()
            values[group] *= size
            with contextlib.suppress(*FAILURES), np.errstate(all="ignore"):
                yield self._with_guessed_spin(with_fitted_spin(system, values))

    def _with_guessed_spin(self, state: State) -> State:
        omega, frame = self.system.model.equations.guessed_omega, self.system.doubles.frame
        if omega is None:
            return state
        rates = np.full(frame(state.values).phases, -float(self.system.constant(omega)))
        return State(state.values, frame(state.values).spin(rates))

    def look_around(self, centre: Candidate) -> None:
        """Newton's method from seeded starts about a state, and from other rates of turning."""
        system, state, draw = self.system, centre.state, np.random.default_rng(0)
        frame, sizes = centre.balance.frame, centre.scales.magnitudes
        for delay in (x for x in system.doubles.delays if x and frame.phases):
            for turn in (1, -1, 2, -2, 3, -3, 4, -4):
                shift = frame.spin(np.full(frame.phases, 2 * turn / delay))
                self.from_start(State(state.values, state.spin + shift), keep_lit=True)
        planes = centre.scales.planes
        brightest = max((sizes[plane[0]] for plane in planes), default=0) or 1.0
        for attempt in range(12 if system.size <= 12 else 4 if system.size <= 40 else 1):
            values = state.values * np.exp(draw.normal(0, 0.1 * 3 ** (attempt % 3), system.size))
            for plane in planes:
                turned = np.exp(draw.normal(0, 0.5) + 2j * math.pi * draw.random())
                values[plane] = np.multiply(
                    sizes[plane[0]] or brightest, [turned.real, turned.imag]
                )
            values[self.angles] = draw.uniform(-math.pi, math.pi, len(self.angles))
            if not planes and attempt % 4 == 3:
                values = np.where(state.values == 0, 1.0, -values)
            with contextlib.suppress(*FAILURES), np.errstate(all="ignore"):
                start = with_fitted_spin(system, values)
                self.from_start(start, keep_lit=attempt % 2 == 0)
                if attempt in (2, 5) and system.size <= 40:
                    self.from_motion(start, _SHORT_MOTION)

    def walk_along_modes(self) -> None:
        """Strong feedback has many modes, of which only the farthest may be stable."""
        delay = max(self.system.doubles.delays, default=0)
        for direction in (1, -1) if delay else ():
            last = None
            for _ in range(_MOST_MODES):
                turning = [x for x in self.found if x.balance.frame.phases and x.physical]
                if not turning or any(x.stable for x in turning):
                    return
                edge = max(turning, key=lambda x: direction * x.state.spin.sum())
                if edge is last:
                    break
                last, frame = edge, edge.balance.frame
                for angle in (math.pi, 2 * math.pi, 4 * math.pi):
                    shift = frame.spin(np.full(frame.phases, direction * angle / delay))
                    self.from_start(
                        State(edge.state.values, edge.state.spin + shift), keep_lit=True
                    )

    def distance_from_guess(self, candidate: Candidate) -> float:
        """Once the free phases have been turned to match."""
        guess, values, frame = self.system.guess, candidate.state.values, candidate.balance.frame
        angles = [
            np.angle(complex(*guess[motion])) - np.angle(complex(*values[motion]))
            if len(motion) == 2
            else guess[motion[0]] - values[motion[0]]
            for motion in (list(frame.motions[k]) for k in frame.leading)
        ]
        differences = frame.move(values, frame.spin(np.nan_to_num(angles))) - guess
        differences[self.angles] = np.angle(np.exp(1j * differences[self.angles]))
        sizes = np.abs(guess)
        for plane in candidate.scales.planes:
            sizes[plane] = np.hypot(*guess[plane])
        # A guess of zero says nothing about the scale, unless it asks for a dark field.
        sizes[sizes == 0] = np.inf
        for plane in (x for x in self.system.planes if not guess[x].any()):
            sizes[plane] = np.hypot(*values[plane]) or 1
        sizes[self.angles] = 1
        return float(np.nan_to_num(np.abs(differences) / sizes).max())


def _bind(system: System, formulas: Iterable[sp.Expr]) -> BoundTape:
    try:
        return Tape(formulas, system.form.inputs).bind(system.precise_parameters(), doubles=True)
    except UNDEFINED:
        raise InputError("at these parameters the noise or the field is not defined") from None

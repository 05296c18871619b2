"""A model's drift at given parameters, seen from the frame in which its steady state rests."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp
from mpmath import mp, mpc, mpf

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError
from symnoise.laser.model import Model
from symnoise.noise.model.frame import Frame, State
from symnoise.theory.langevin.symmetry import Symmetries, find_symmetries
from symnoise.theory.langevin.tape import UNDEFINED, Tape, to_precise

WORKING_DIGITS = 40  # of the state and its Jacobian, so that rounding them is the only error
Overrides = Mapping[str, float | mpf | sp.Expr]


class System:
    """A model with a value for every parameter. `overrides` replace the model's own, in SI."""

    def __init__(self, model: Model, overrides: Overrides | None = None) -> None:
        self.model, self.form = model, model.form
        self.size = len(self.form.variables)
        self.parameters = dict(model.equations.parameters)
        by_name = {symbol.name: symbol for symbol in self.parameters}
        for name, value in (overrides or {}).items():
            if name not in by_name:
                raise InputError(f"the model has no parameter {name} that is a number")
            self.parameters[by_name[name]] = _exact(value)
        self.planes = [self.form.positions(z) for z in model.equations.variables if not z.is_real]
        with mp.workdps(WORKING_DIGITS):
            self.doubles = Drift(self, doubles=True)
        near = np.nan_to_num(self.guess).tolist() if model.equations.guess else None
        self.symmetries = find_symmetries(self.form, self.parameters, near)
        self._acting: dict[tuple[bool, ...], Symmetries] = {}

    def precise_parameters(self) -> dict[sp.Symbol, mpf]:
        return {symbol: to_precise(value) for symbol, value in self.parameters.items()}

    def constant(self, formula: sp.Expr) -> mpf | mpc:
        """A formula of the parameters, at the working precision."""
        value = formula.xreplace(self.parameters)
        if not value.is_finite:
            raise InputError(f"{formula} is not finite at these parameters")
        return to_precise(value)

    @cached_property
    def guess(self) -> Reals:
        """NaN where the model gives none."""
        values = np.full(self.size, np.nan)
        for variable, formula in self.model.equations.guess.items():
            value, positions = complex(self.constant(formula)), self.form.positions(variable)
            values[positions] = (value.real, value.imag)[: len(positions)]
        return values

    def acting_symmetries(self, values: np.ndarray) -> tuple[Symmetries, list[int]]:
        """A dark mode has no phase. Also returns each phase's leading motion."""
        motions = self.symmetries.motions
        moved = tuple(len(each) == 1 or any(values[list(each)]) for each in motions)
        if moved not in self._acting:
            self._acting[moved] = self.symmetries.acting_on(moved) if motions else self.symmetries
        rows = self._acting[moved].charges.tolist()
        return self._acting[moved], [
            next(k for k, charge in enumerate(row) if charge and moved[k]) for row in rows
        ]


def _exact(value: float | mpf | sp.Expr) -> sp.Expr:
    if isinstance(value, mpf):
        return sp.Rational(sp.Float(value, precision=max(53, value.bc)))
    return value if isinstance(value, sp.Expr) else sp.Rational(repr(float(value)))


@dataclass(frozen=True, eq=False)
class Balance:
    """The drift in the turning frame, which a steady state makes zero, and its derivatives."""

    state: State
    frame: Frame
    residual: np.ndarray
    present: np.ndarray
    delayed: list[np.ndarray]
    delays: list[float] | list[mpf]
    generators: np.ndarray

    @cached_property
    def total(self) -> np.ndarray:
        return sum(self.delayed, self.present)

    @cached_property
    def by_rates(self) -> np.ndarray:
        """Minus the residual's derivative by the phases' rates."""
        terms = zip(self.delayed, self.delays, strict=True)
        return sum((matrix @ self.generators * delay for matrix, delay in terms), self.generators)


class Drift:
    """In doubles or at the working precision. Outside its domain it raises one of `UNDEFINED`."""

    def __init__(self, system: System, *, doubles: bool) -> None:
        self.system, self._dtype = system, float if doubles else object
        try:
            self._tape = system.form.drift_tape.bind(system.precise_parameters(), doubles=doubles)
        except UNDEFINED:
            raise InputError(
                "at these parameters the equations divide by zero, or take the root or logarithm "
                "of a negative number"
            ) from None
        delays = [system.constant(delay) for delay in system.form.delays]
        if any(delay.imag or delay < 0 for delay in delays):
            raise InputError("a delay must be real, and cannot be negative")
        self.delays = list(map(float, delays)) if doubles else delays
        self._frames: dict[bytes, Frame] = {}

    def frame(self, values: np.ndarray) -> Frame:
        key = (values != 0).tobytes()
        if key not in self._frames:
            acting, leading = self.system.acting_symmetries(values)
            charges = np.array([to_precise(x) if x else 0 for x in acting.charges], self._dtype)
            self._frames[key] = Frame(
                acting.motions, charges.reshape(acting.charges.shape), leading
            )
        return self._frames[key]

    def inputs(self, state: State) -> np.ndarray:
        """The variables now, and then at each delay."""
        frame = self.frame(state.values)
        past = [frame.move(state.values, state.spin * -delay) for delay in self.delays]
        return np.concatenate([state.values, *past])

    def _aligned(self, state: State) -> tuple[State, Frame, np.ndarray, np.ndarray]:
        """The state without the spin of dark modes, its frame, generators and velocity."""
        frame = self.frame(state.values)
        rates, generators = state.spin[frame.leading], frame.generators(state.values)
        velocity = (generators * rates).sum(1)
        return State(state.values, frame.spin(rates)), frame, generators, velocity

    def residual(self, state: State) -> np.ndarray:
        state, _, _, velocity = self._aligned(state)
        return require_real(self._tape.values(self.inputs(state))) - velocity

    def balance(self, state: State) -> Balance:
        state, frame, generators, velocity = self._aligned(state)
        drift, jacobian = map(require_real, self._tape.with_gradients(self.inputs(state)))
        present, *past = np.split(jacobian, 1 + len(self.delays), axis=1)
        delayed = [
            frame.turn(matrix.T, state.spin * delay).T
            for matrix, delay in zip(past, self.delays, strict=True)
        ]
        if frame.phases:
            present = present - frame.turning_matrix(state.spin, len(present))
        return Balance(state, frame, drift - velocity, present, delayed, self.delays, generators)


def require_real(array: np.ndarray) -> np.ndarray:
    if array.dtype == object:
        fine = all(not isinstance(x, mpc) and mp.isfinite(x) for x in array.flat if x)
    else:
        fine = bool(np.isfinite(array).all())
    if not fine:
        raise ArithmeticError("outside the formulas' domain")
    return array


def evaluate(system: System, formulas: Iterable[sp.Expr], inputs: np.ndarray) -> np.ndarray:
    """Real formulas of the variables now and earlier, at the working precision."""
    tape = Tape(formulas, system.form.inputs).bind(system.precise_parameters())
    return require_real(tape.values(inputs))


def to_working(array: np.ndarray) -> np.ndarray:
    return np.array([mp.mpf(x) for x in array], object)


def fastest_rate(couplings: Reals) -> float:
    """From the moduli of a Jacobian, in a way that no scaling of the variables changes."""
    roots = np.sqrt(couplings)
    rate = float((roots * roots.T).max(initial=0))
    return rate if 0 < rate < math.inf else 1.0

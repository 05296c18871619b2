"""A model's steady state and linear equations in symbols, guided by the numeric route."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.deriving.names import Definition, Depth, Names
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.model.system import WORKING_DIGITS
from symnoise.symbolic.response.field import factored, size
from symnoise.symbolic.response.numeric import as_fraction
from symnoise.symbolic.response.resolvent import Response, s
from symnoise.theory.langevin.equations import Equations
from symnoise.theory.langevin.real_form import RealForm, vanishes
from symnoise.theory.langevin.symmetry import Symmetries, find_symmetries
from symnoise.theory.own_model.closed_form import ClosedForm, solve_balances
from symnoise.theory.own_model.linear_system import LinearSystem, first_order
from symnoise.theory.own_model.polar import PolarForm, Rate, led_by, polar_form
from symnoise.theory.own_model.turning import TurningState, noise_defects

MOST_SYMBOLIC_VARIABLES = 7
_DIGITS = 22  # of a number that stands for a coefficient
_NEGLIGIBLE = 1e-28


def parameters_named(steady: SteadyModel, names: Iterable[str], what: str) -> list[sp.Symbol]:
    known = {symbol.name: symbol for symbol in steady.system.parameters}
    for name in names:
        if name not in known:
            raise InputError(f"{what}: {name} is not one of the parameters {', '.join(known)}")
    return [known[name] for name in names]


def _symmetry_breakers(steady: SteadyModel) -> set[sp.Symbol]:
    """Parameters at whose other values a free phase is none, such as an injection that is 0."""
    form, values, own = steady.model.form, steady.system.parameters, steady.system.symmetries
    generators = own.generators(form.variables)
    if not generators.cols:
        return set()
    defects = sp.Tuple(
        *(x for k in range(generators.cols) for x in noise_defects(form, generators[:, k]))
    )
    near = steady.state.values.tolist()

    def holds(fixed: dict[sp.Symbol, sp.Expr]) -> bool:
        has_all = find_symmetries(form, fixed, near).charges.rows >= generators.cols
        return has_all and all(map(vanishes, defects.xreplace(fixed)))

    if holds({}) or not holds(values):
        return set()
    needed = dict(values)
    for x in values:
        if holds(rest := {y: value for y, value in needed.items() if y != x}):
            needed = rest
    return set(needed)


class Linearized:
    """`numeric` are the parameters that are replaced by their values."""

    def __init__(self, steady: SteadyModel, numeric: Iterable[sp.Symbol]) -> None:
        self.steady, self.form = steady, steady.model.form
        written, values = self.form.equations, steady.system.parameters
        self.is_large = len(self.form.variables) > MOST_SYMBOLIC_VARIABLES
        in_drift = sp.Tuple(*self.form.drift, *self.form.delays).free_symbols & values.keys()
        self.numeric = {*numeric, *(in_drift if self.is_large else ())}
        if not self.is_large:
            self.numeric |= _symmetry_breakers(steady)
        self.has_numeric_drift = in_drift <= self.numeric
        # The rates of coloured noise must be known to decay.
        colours = sp.Tuple(*(written.correlations.get((x, x), 0) for x in self.form.coloured))
        self._given = {
            x: sp.Symbol(x.name, positive=True) for x in values if colours.has(x) and values[x] > 0
        }
        self._given |= {x: values[x] for x in self.numeric}
        self.parameters = {self.given(x): v for x, v in values.items() if x not in self.numeric}
        own = (*written.variables, *written.sources, *self.form.variables, *self.form.sources)
        self.names = Names(map(str, (*own, *values, *written.definitions)), self.parameters)
        self.s, self.t = self.names.new("s"), self.names.new("t")
        self.omega, self.pole = self.names.new("omega"), self.names.new("p")
        with mp.workdps(WORKING_DIGITS):
            self.polar, numbers = self._polar_state()
        self.polar_form = RealForm(self._with_given(self.polar))
        self.at_rest = {
            x: sp.S.Zero
            if x in self.polar.phases
            else self.names.first_unused(f"{x}_0", f"{x}_s", positive=bool(x.is_positive))
            for x in self.polar.variables
        }
        self.unknowns = [*(x for x in self.at_rest.values() if x != 0), *self.polar.frequencies]
        self.names.numbers |= {self.at_rest.get(x, x): value for x, value in numbers.items()}
        self.state = self._state()
        self.balances = [
            rate.xreplace(self.state.history)
            for rate in (self.given(x) for x in self._steady_rates())
        ]

    def given(self, expression: sp.Expr) -> sp.Expr:
        return expression.xreplace(self._given)

    def _with_given(self, polar: PolarForm) -> Equations:
        equations = polar.equations
        return replace(
            equations,
            rates={x: self.given(rate) for x, rate in equations.rates.items()},
            correlations={key: self.given(x) for key, x in equations.correlations.items()},
            delayed={x: (y, self.given(tau)) for x, (y, tau) in equations.delayed.items()},
        )

    def _steady_rates(self) -> list[sp.Expr]:
        resting = {x: y for x, (y, _) in self.polar.equations.delayed.items()}
        resting |= {Rate(phase): sp.S.Zero for phase in self.polar.phases}
        return [rate.xreplace(resting) for rate in self.polar.rates]

    def _polar_state(self) -> tuple[PolarForm, dict[sp.Symbol, sp.Expr]]:
        linear, field = self.steady.linear, self.form.equations.field
        values, scales = linear.state.values, linear.scales
        place = self.form.positions(field) if field in self.form.parts else []
        acting = self.steady.system.acting_symmetries(values)[0]
        moved = [len(motion) == 1 or any(values[list(motion)]) for motion in acting.motions]
        symmetries, leading = led_by(acting, moved, place)
        turned = {
            k
            for m, q in zip(symmetries.motions, symmetries.charges.T.tolist(), strict=False)
            if any(q)
            for k in m
        }
        is_locked = place and any(values[place]) and not turned & set(place)
        polar = polar_form(
            self.form, symmetries, leading, field if is_locked else None, self.names.new
        )
        if leading:
            motions = (symmetries.motions[k] for k in leading)
            angles = [mp.atan2(*values[list(m[::-1])]) if m[1:] else values[m[0]] for m in motions]
            charges = np.array(symmetries.charges.tolist(), object)
            shares = [-mp.fdot(angles, [mp.mpmathify(q) for q in row]) for row in charges.T]
            values = linear.frame.move(values, np.array(shares, object))
        values = np.where(np.abs(values) > _NEGLIGIBLE * scales.sizes, values, mp.zero)
        if is_locked:
            values[place] = mp.hypot(*values[place]), mp.atan2(*values[place[::-1]])
        numbers = {
            x: v for x, v in zip(polar.variables, values, strict=True) if x not in polar.phases
        }
        for frequency, spin in zip(polar.frequencies, linear.state.spin[leading], strict=True):
            numbers[frequency] = -spin if abs(spin) > _NEGLIGIBLE * scales.rate else mp.zero
        return polar, {
            x: sp.Float(v, WORKING_DIGITS) if v else sp.S.Zero for x, v in numbers.items()
        }

    def _state(self) -> TurningState:
        shifts = tuple((self.polar.variables.index(phase),) for phase in self.polar.phases)
        symmetries = Symmetries(shifts, sp.ImmutableMatrix(sp.eye(len(shifts))))
        rest = sp.ImmutableMatrix(sp.zeros(len(shifts), 1))
        return TurningState(self.polar_form, self.at_rest, symmetries, rest)

    def solve(self) -> ClosedForm:
        """Find the steady state's closed form, and define its symbols."""
        if self.has_numeric_drift:
            found = ClosedForm({}, tuple(self.unknowns), tuple(self.balances))
        else:
            found = solve_balances(self.balances, self.unknowns, self.names.numbers)
        for symbol, value in found.steps.items():
            deeper = factored(self.names.expand(value, Depth.STEADY), 60)
            # What is clamped above threshold does not depend on the pump, nor on the amplitude.
            whole = factored(self.names.expand(value), 60)
            if (deeper.free_symbols & self.parameters.keys()) - whole.free_symbols:
                deeper = value = whole
            depth = Depth.AMPLITUDE if symbol.is_positive else Depth.STEADY
            self.names.definitions[symbol] = Definition(min(deeper, value, key=size), depth, "")
        self.closed = found
        return found

    def simplest(self, *forms: sp.Expr) -> sp.Expr:
        """The shortest form of a coefficient, with or without the steady state put in."""
        if self.has_numeric_drift:
            numbers = {x: self.names.numbers[x] for x in self.unknowns}
            found = forms[0].xreplace(numbers)
            found = found.n(_DIGITS) if found.is_number and not found.is_Rational else found
            return found.xreplace({x: as_fraction(x, _DIGITS) for x in found.atoms(sp.Float)})
        atoms = {
            x: y.value
            for x, y in self.names.definitions.items()
            if x in self.unknowns and y.value.is_Atom
        }
        plain = [form.xreplace(atoms) for form in forms]
        depths = (Depth.STEADY, Depth.AMPLITUDE)
        closed = (factored(self.names.expand(x, depth), 60) for x in plain for depth in depths)
        return min(*plain, *(factored(form, 60) for form in plain), *closed, key=size)

    def linearize(self) -> LinearSystem:
        """With a name for each coefficient that is more than a short product."""
        system, labels = self.state.linear_system(), [x.name for x in self.polar.variables]

        def coupling(matrix: sp.MatrixBase, letter: str) -> sp.ImmutableMatrix:
            def entry(row: int, column: int) -> sp.Expr:
                forms, name = [matrix[row, column]], f"{letter}_{labels[row]}_{labels[column]}"
                if forms[0] == 0:
                    return sp.S.Zero
                if row == column and letter == "c":
                    name, forms = f"Gamma_{labels[row]}", forms + self._per_unit(row)
                return self.names.abbreviate(name, self.simplest(*forms), Depth.COEFFICIENT)

            return sp.ImmutableMatrix(*matrix.shape, entry)

        def named(entry: sp.Expr, letter: str) -> sp.Expr:
            entry = self.simplest(entry) if entry != 0 else entry
            if entry.has(s):
                return entry
            return self.names.abbreviate(letter, entry, Depth.COEFFICIENT, numbered=True)

        present = coupling(system.jacobian, "c")
        delayed = {tau: coupling(matrix, "k") for tau, matrix in system.delayed.items()}
        self.system = replace(
            system,
            jacobian=present.applyfunc(self._recognize),
            delayed=delayed,
            inlet=system.inlet.applyfunc(lambda entry: named(entry, "f")),
            noise=system.noise.applyfunc(lambda entry: named(entry, "D")),
        )
        return self.system

    def _recognize(self, entry: sp.Expr) -> sp.Expr:
        """A steady value may be a named coefficient in disguise, and would then hide a factor."""
        if entry.free_symbols & self.closed.steps.keys():
            for symbol, known in self.names.definitions.items():
                if known.depth == Depth.COEFFICIENT:
                    ratio = factored(self.names.expand(entry / symbol), 20)
                    if ratio.is_Rational:
                        return ratio * symbol
        return entry

    def _per_unit(self, row: int) -> list[sp.Expr]:
        """Where dx/dt = x h, the steady state has h = 0, so the slope is x dh/dx alone."""
        x, form = self.polar.variables[row], self.polar_form
        if self.has_numeric_drift or self.names.value(self.at_rest[x]) == 0:
            return []
        per_unit = sp.Add(*(term / x for term in sp.Add.make_args(form.drift[row])))
        slope = factored(self.at_rest[x] * first_order(per_unit, [x], self.state.history)[0], 60)
        return [slope] if x.is_positive or not sp.denom(slope).has(self.at_rest[x]) else []

    def response(self, real: sp.Expr) -> Response:
        """That of a real function of the model's real variables and sources."""
        old = dict(zip(self.form.variables, self.polar.old_variables(), strict=True))
        inputs, count = (*self.polar.variables, *self.form.sources), len(self.polar.variables)
        slopes = first_order(self.given(real).xreplace(old), inputs, self.state.history)
        named = [
            self.names.abbreviate("h", self.simplest(x), Depth.COEFFICIENT, numbered=True)
            for x in (factored(slope) for slope in slopes)
        ]
        return self.system.response(named[:count], named[count:])

"""Langevin equations to first order about a steady state, in the frame that turns with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError
from symnoise.symbolic.linear import linearized
from symnoise.symbolic.response.field import factored, size
from symnoise.symbolic.response.numeric import has_long_numbers
from symnoise.symbolic.response.resolvent import Lag, Resolvent, Response, s
from symnoise.theory.langevin.tape import UNDEFINED, Tape, to_precise

Values = Mapping[sp.Symbol, sp.Expr]
_LONGEST_EXACT = 25
_DIGITS = 40


def first_order(
    expression: sp.Expr, variables: Sequence[sp.Symbol], values: Values
) -> list[sp.Expr]:
    """The coefficient of each real variable's fluctuation about the steady state."""
    present = expression.free_symbols
    is_smooth = not expression.has(AppliedUndef, sp.Abs, sp.sign, sp.Min, sp.Max, sp.Heaviside)
    is_numeric = all(values.get(x, x).is_number for x in present)
    is_long = size(expression) > _LONGEST_EXACT and has_long_numbers(
        expression, *(values.get(x, x) for x in present)
    )
    if is_numeric and is_smooth and is_long:
        return _numeric_slopes(expression, variables, values)
    small = {x: sp.Dummy(real=True) for x in variables if x in present}
    shifted = expression.xreplace({x: x + change for x, change in small.items()})
    _, linear = linearized(shifted, small.values())
    # At a corner, as that of Abs(x) at 0, SymPy would give the mean of the two slopes.
    corners = {
        jump: sp.Dummy()
        for jump in linear.atoms(sp.sign, sp.Heaviside, sp.DiracDelta)
        if jump.has(*small) and jump.args[0].xreplace(values).is_zero
    }
    linear = linear.xreplace(corners)
    if linear.has(sp.Subs, sp.Derivative):
        linear = linear.doit().subs(values, simultaneous=True)
    else:
        linear = linear.xreplace(values)
    slopes = {x: linear.diff(change) for x, change in small.items()}
    if sp.Tuple(linear, *slopes.values()).has(sp.nan, sp.zoo, sp.oo, -sp.oo, *corners.values()):
        raise InputError(f"{expression} has no finite slope at the steady state")
    return [slopes.get(x, sp.S.Zero) for x in variables]


def _numeric_slopes(
    expression: sp.Expr, variables: Sequence[sp.Symbol], values: Values
) -> list[sp.Expr]:
    """Differentiating a long formula in SymPy takes seconds, only for numbers to be put in."""
    with mp.workdps(2 * _DIGITS):
        numbers = {
            x: to_precise(values[x])
            for x in (*expression.free_symbols, *variables)
            if x in values and values[x].is_number
        }
        point = np.array([numbers.get(x, mp.zero) for x in variables])
        try:
            (slopes,) = Tape([expression], variables).bind(numbers).with_gradients(point)[1]
            return [sp.Rational(mp.nstr(mp.mpf(x), _DIGITS)) for x in slopes]
        except UNDEFINED:
            raise InputError(f"{expression} has no finite slope at the steady state") from None


@dataclass(frozen=True)
class LinearSystem:
    """`dx/dt = jacobian x(t) + sum of delayed[tau] x(t - tau) + inlet F`.

    `noise` is the density of the sources F, as a function of s. Each column of `free` is a
    direction in which nothing restores x, and has its 1 in the row that `phases` names.
    """

    jacobian: sp.ImmutableMatrix
    delayed: Mapping[sp.Expr, sp.ImmutableMatrix]
    inlet: sp.ImmutableMatrix
    noise: sp.ImmutableMatrix
    free: sp.ImmutableMatrix
    phases: tuple[int, ...]

    def map(self, change: Callable[[sp.Expr], sp.Expr]) -> "LinearSystem":
        """With every entry changed."""
        return replace(
            self,
            jacobian=self.jacobian.applyfunc(change),
            delayed={change(tau): each.applyfunc(change) for tau, each in self.delayed.items()},
            inlet=self.inlet.applyfunc(change),
            noise=self.noise.applyfunc(change),
            free=self.free.applyfunc(change),
        )

    def _to_phases(self, matrix: sp.MatrixBase) -> sp.Matrix:
        """Rows for the phases themselves, and for what is left of each other variable."""
        result = sp.Matrix(matrix)
        for column, phase in enumerate(self.phases):
            for row in range(matrix.rows):
                if row != phase and self.free[row, column] != 0:
                    result[row, :] -= self.free[row, column] * matrix[phase, :]
        return result

    def in_phases(self, matrix: sp.MatrixBase) -> sp.Matrix:
        """The Jacobian or a delay's matrix, where each phase moves all that turns with it."""
        result = sp.Matrix(matrix)
        for column, phase in enumerate(self.phases):
            result[:, phase] = matrix * self.free[:, column]
        return self._to_phases(result)

    @cached_property
    def resolvent(self) -> Resolvent:
        """A symmetry makes each phase's column vanish at s = 0, whatever has been rounded."""
        total = self.in_phases(sum(self.delayed.values(), self.jacobian))
        for phase in self.phases:
            total[:, phase] = sp.zeros(total.rows, 1)
        for tau, matrix in self.delayed.items():
            total -= self.in_phases(matrix) * s * Lag(tau)
        return Resolvent.of(total)

    def response(
        self,
        gradient: Sequence[sp.Expr],
        direct: Sequence[sp.Expr] | None = None,
        charges: Sequence[sp.Expr] | None = None,
    ) -> Response:
        """That of `gradient . x + direct . F`, which moves by `charges` along the free columns."""
        row = list(gradient)
        for column, phase in enumerate(self.phases):
            along = (sp.Matrix([gradient]) * self.free[:, column])[0]
            row[phase] = factored(along) if charges is None else charges[column]
        loud = [self.noise[k, k] != 0 for k in range(self.noise.rows)]
        inlet = self._to_phases(self.inlet) * sp.diag(*map(int, loud))
        given = direct or [sp.S.Zero] * len(loud)
        through = [x if is_loud else sp.S.Zero for x, is_loud in zip(given, loud, strict=True)]
        return self.resolvent.response(row, inlet, through)

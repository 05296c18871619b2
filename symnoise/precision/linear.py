"""The linearized equations at the working precision, solved without eigenvectors."""

import functools
import math
import operator
from collections.abc import Callable

import numpy as np
import scipy.linalg
import sympy as sp
from mpmath import mp

from symnoise.arrays import Reals
from symnoise.errors import PhysicsError
from symnoise.precision.coefficients import Coefficients
from symnoise.precision.fixed import Fixed
from symnoise.theory import exact

MOST_STATES = 600


class LinearSystem:
    """Evaluates the derivation's matrix expressions in the Jacobian and the covariance."""

    def __init__(self, coefficients: Coefficients) -> None:
        if (states := coefficients.modes * (len(coefficients.gamma) + 1)) > MOST_STATES:
            raise PhysicsError(
                f"at this precision the laser needs {states:,} states (modes times sites), and "
                f"the limit is {MOST_STATES}: ask for fewer digits"
            )
        self.jacobian, u_rows, phi_rate_rows, strength = map(Fixed.of, coefficients.linear_system())
        symbols = exact.exact_system()
        self._known = {
            symbols.jacobian: self.jacobian,
            symbols.jacobian**-1: _inverse(self.jacobian),
            symbols.covariance: _covariance(self.jacobian, u_rows.T @ strength @ u_rows),
            exact.u_rows: u_rows,
            exact.phi_rate_rows: phi_rate_rows,
        }

    def value(self, expression: sp.Expr) -> Fixed:
        if expression in self._known:
            return self._known[expression]
        if expression.is_Transpose:
            return self.value(expression.arg).T
        if expression.is_MatAdd:
            return functools.reduce(operator.add, map(self.value, expression.args))
        factor, matrices = expression.as_coeff_matrices()
        product = functools.reduce(operator.matmul, map(self.value, matrices))
        return product * Fixed.of([mp.mpmathify(factor)])


class Propagator:
    """exp(J t) - 1, from the steps `unit 2^level`. Leaving out the 1 keeps short times' digits."""

    def __init__(self, jacobian: Fixed, longest_unit: float = math.inf) -> None:
        leading, power = jacobian.leading()
        # A shorter unit needs fewer terms and more squarings; this balances the two.
        gain = math.isqrt(mp.prec) // 2
        longest = min(longest_unit, 2.0 ** -(power + gain) / np.linalg.norm(leading, np.inf))
        self.unit = 2.0 ** math.floor(math.log2(longest))
        self._short = jacobian * Fixed.of([self.unit])
        terms = self._series(Fixed.of(np.eye(len(leading))))
        self._steps = [functools.reduce(operator.add, terms[1:])]

    def step(self, level: int) -> Fixed:
        while len(self._steps) <= level:
            last = self._steps[-1]
            self._steps.append(last.shifted(1) + last @ last)
        return self._steps[level]

    def change(self, rows: Fixed, time: mp.mpf) -> Fixed:
        """`rows (exp(J time) - 1)`, from the binary digits of time / unit."""
        whole = int(time / self.unit)
        fraction = Fixed.of([time / self.unit - whole])
        change = _polynomial(self._series(rows)[1:], fraction) * fraction
        for level in range(whole.bit_length()):
            if whole >> level & 1:
                change += (change + rows) @ self.step(level)
        return change

    def at_times(self, row: Fixed, times: np.ndarray) -> Fixed:
        """`row exp(J t)` for many times at once, a row for each."""
        whole = np.array([int(time / self.unit) for time in times], object)
        fractions = Fixed.of((times / self.unit - whole)[:, None])
        rows = _polynomial(self._series(row), fractions)
        for level in range(max(whole).bit_length()):
            odd = np.flatnonzero(whole >> level & 1)
            moved = Fixed.joined([rows, rows[odd] + rows[odd] @ self.step(level)])
            places = np.arange(len(times))
            places[odd] = len(times) + np.arange(len(odd))
            rows = moved[places]
        return rows

    def orbit(self, rows: Fixed, level: int, count: int) -> Fixed:
        """The transposed column after 0, 1, ..., count - 1 steps of one level."""
        while (done := rows.shape[0]) < count:
            head = rows[: count - done]
            rows = Fixed.joined([rows, head + head @ self.step(level).T])
            level += 1
        return rows

    def _series(self, rows: Fixed) -> list[Fixed]:
        """The terms of Taylor's series of `rows exp(J unit)`."""
        terms = [rows]
        while len(terms) < 3 or terms[-1].magnitude > terms[1].magnitude - mp.prec:
            terms.append(terms[-1] @ self._short * Fixed.of([mp.one / len(terms)]))
        return terms


def _polynomial(terms: list[Fixed], x: Fixed) -> Fixed:
    return functools.reduce(lambda total, term: total * x + term, reversed(terms))


def _inverse(matrix: Fixed) -> Fixed:
    leading, power = matrix.leading()
    factors = scipy.linalg.lu_factor(leading)
    return _refined(
        lambda inverse: matrix @ inverse,
        Fixed.of(np.eye(len(leading))),
        lambda residual: scipy.linalg.lu_solve(factors, residual),
        power,
    )


def _covariance(jacobian: Fixed, forcing: Fixed) -> Fixed:
    """The stationary covariance, at which decay balances the noise."""
    leading, power = jacobian.leading()
    form, basis = scipy.linalg.schur(leading)

    def decay(covariance: Fixed) -> Fixed:
        change = jacobian @ covariance
        return change + change.T

    def roughly(residual: Reals) -> Reals:
        step, shrunk, _ = scipy.linalg.lapack.dtrsyl(
            form, form, basis.T @ residual @ basis, tranb="T"
        )
        step = basis @ (step / shrunk) @ basis.T
        return (step + step.T) / 2

    return _refined(decay, -forcing, roughly, power)


def _refined(
    apply: Callable[[Fixed], Fixed], target: Fixed, roughly: Callable[[Reals], Reals], power: int
) -> Fixed:
    """Solve `apply(x) = target`. Each pass of `roughly`, in doubles, gains about ten digits.

    `roughly` inverts `apply / 2^power`.
    """
    solution, last = target * Fixed.of([0]), math.inf
    while True:
        residual, scale = (target - apply(solution)).leading()
        step = Fixed.of(roughly(residual)).shifted(scale - power)
        if step.magnitude >= last - 1:
            break
        solution, last = solution + step, step.magnitude
        if last < solution.magnitude - mp.prec:
            break
    if last > solution.magnitude - mp.prec // 2:
        raise PhysicsError(
            "the linearized equations are too near to singular to be solved in high precision"
        )
    return solution

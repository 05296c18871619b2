"""The linearized equations at the working precision, solved without eigenvectors."""

import functools
import math
import operator
from collections.abc import Callable, Mapping

import numpy as np
import scipy.linalg
import sympy as sp
from mpmath import mp

from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.precise.fixed import Fixed, powers
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.theory import exact

MOST_STATES = 600


class LinearSystem:
    """Evaluates the derivation's matrix expressions in the Jacobian and the covariance."""

    def __init__(self, laser: PreciseLaser) -> None:
        if (states := laser.modes * (len(laser.gamma) + 1)) > MOST_STATES:
            raise PhysicsError(
                f"at this precision the laser needs {states:,} states (modes times sites), and "
                f"the limit is {MOST_STATES}: ask for fewer digits"
            )
        self.jacobian, u_rows, phi_rate_rows, strength = map(Fixed.of, laser.linear_system())
        symbols = exact.exact_system()
        self._known = {
            symbols.jacobian: self.jacobian,
            symbols.jacobian**-1: _inverse(self.jacobian),
            symbols.covariance: _covariance(self.jacobian, u_rows.T @ strength @ u_rows),
            exact.u_rows: u_rows,
            exact.phi_rate_rows: phi_rate_rows,
        }

    def value(self, expression: sp.Expr, given: Mapping[sp.Expr, Fixed] | None = None) -> Fixed:
        known = {**self._known, **(given or {})}
        if expression in known:
            return known[expression]
        if expression.is_Transpose:
            return self.value(expression.arg, given).T
        if expression.is_MatAdd:
            return functools.reduce(operator.add, (self.value(x, given) for x in expression.args))
        factor, matrices = expression.as_coeff_matrices()
        product = functools.reduce(operator.matmul, (self.value(x, given) for x in matrices))
        return product * Fixed.of([mp.mpmathify(factor)])


class Propagator:
    """exp(J t) - 1, from the steps `unit 2^level`. Leaving out the 1 keeps short times' digits."""

    def __init__(self, jacobian: Fixed, longest_unit: float = math.inf) -> None:
        leading, power = jacobian.leading()
        longest = min(longest_unit, 2.0 ** (2 - power) / np.linalg.norm(leading, np.inf))
        self.unit = 2.0 ** math.floor(math.log2(longest))
        self._generator = jacobian * Fixed.of([self.unit])
        # A shorter step needs fewer terms and more squarings; this balances the two.
        halvings = math.isqrt(mp.prec)
        terms = _series(Fixed.of(np.eye(len(leading))), self._generator.shifted(-halvings))
        step = functools.reduce(operator.add, terms[1:])
        for _ in range(halvings):
            step = _doubled(step)
        self._steps = [step]

    def step(self, level: int) -> Fixed:
        while len(self._steps) <= level:
            self._steps.append(_doubled(self._steps[-1]))
        return self._steps[level]

    def expansion(self, row: Fixed) -> Fixed:
        """The row, and below it Taylor's coefficients of `row exp(J t)` in t / unit."""
        return Fixed.joined(_series(row, self._generator))

    def changes(self, expansion: Fixed, times: np.ndarray) -> Fixed:
        """`row (exp(J t) - 1)` for each time, from the binary digits of t / unit."""
        whole = np.array([int(time / self.unit) for time in times], object)
        fractions = Fixed.of((times / self.unit - whole)[:, None])
        row, terms = expansion[:1], expansion[1:]
        changes = powers(fractions, fractions, terms.shape[0]) @ terms
        for level in range(max(whole).bit_length()):
            odd = np.flatnonzero(whole >> level & 1)
            moved = changes[odd] + (changes[odd] + row) @ self.step(level)
            places = np.arange(len(times))
            places[odd] = len(times) + np.arange(len(odd))
            changes = Fixed.joined([changes, moved])[places]
        return changes

    def orbit(self, state: Fixed, level: int, count: int) -> Fixed:
        """A state, as a row, after 0, 1, ..., count - 1 steps of one level."""
        while (done := state.shape[0]) < count:
            head = state[: count - done]
            state = Fixed.joined([state, head + head @ self.step(level).T])
            level += 1
        return state


def _doubled(step: Fixed) -> Fixed:
    return step.shifted(1) + step @ step


def _series(rows: Fixed, generator: Fixed) -> list[Fixed]:
    """The terms of Taylor's series of `rows exp(generator)`."""
    terms = [rows]
    while len(terms) < 3 or terms[-1].magnitude > terms[1].magnitude - mp.prec:
        terms.append(terms[-1] @ generator * Fixed.of([mp.one / len(terms)]))
        if not terms[-1].parts.any():
            break
    return terms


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

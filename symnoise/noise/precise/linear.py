"""The linearized equations at the working precision, solved without eigenvectors."""

import functools
import math
import operator
from collections.abc import Mapping

import numpy as np
import scipy.linalg
import sympy as sp
from flint import arb, arb_mat
from mpmath import mp, mpc, mpf

from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.precise.arrays import Matrix, powers, product, to_array, to_flint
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
        self.jacobian, u_rows, phi_rate_rows, strength = (
            arb_mat(to_flint(each).tolist()) for each in laser.linear_system()
        )
        symbols = exact.exact_system()
        self._known: dict[sp.Expr, Matrix] = {
            symbols.jacobian: self.jacobian,
            symbols.covariance: solve_lyapunov(
                self.jacobian, u_rows.transpose() * strength * u_rows
            ),
            symbols.jacobian**-1: self.jacobian.solve(_identity(states), algorithm="approx"),
            exact.u_rows: u_rows,
            exact.phi_rate_rows: phi_rate_rows,
        }

    def value(self, expression: sp.Expr, given: Mapping[sp.Expr, Matrix] | None = None) -> Matrix:
        known = {**self._known, **(given or {})}
        if expression in known:
            return known[expression].mid()
        if expression.is_Transpose:
            return self.value(expression.arg, given).transpose()
        if expression.is_MatAdd:
            terms = (self.value(term, given) for term in expression.args)
            return functools.reduce(operator.add, terms).mid()
        factor, matrices = expression.as_coeff_matrices()
        total = self.value(matrices[0], given) * to_flint([mp.mpmathify(factor)]).item()
        for matrix in matrices[1:]:
            total = total.mid() * self.value(matrix, given)
        return total.mid()


class Propagator:
    """exp(J t) - 1, from the steps `unit 2^level`. Leaving out the 1 keeps short times' digits."""

    def __init__(self, jacobian: arb_mat, longest_unit: float = math.inf) -> None:
        doubles, size = _to_doubles(jacobian)
        longest = min(longest_unit, 4 / float(size) / np.linalg.norm(doubles, np.inf))
        self.unit = 2.0 ** math.floor(math.log2(longest))
        self._generator = jacobian * self.unit
        self._steps = [(self._generator.exp() - _identity(len(doubles))).mid()]

    def step(self, level: int) -> arb_mat:
        while len(self._steps) <= level:
            last = self._steps[-1]
            self._steps.append((last * 2 + last * last).mid())
        return self._steps[level]

    def expansion(self, row: np.ndarray) -> np.ndarray:
        """The row, and below it Taylor's coefficients of `row exp(J t)` in t / unit."""
        terms, bound = [row], mp.one
        while bound > mp.eps / 256:  # the generator's norm is at most 4
            bound *= mp.mpf(4) / len(terms)
            terms.append(product(terms[-1], self._generator) / len(terms))
        return np.vstack(terms)

    def changes(self, expansion: np.ndarray, times: np.ndarray) -> np.ndarray:
        """`row (exp(J t) - 1)` for each time, from the binary digits of t / unit."""
        whole = np.array([int(time / self.unit) for time in times], object)
        fractions = to_flint(times / self.unit - whole)
        row, terms = expansion[0], expansion[1:]
        changes = product(powers(fractions, fractions, len(terms)), terms)
        for level in range(max(whole).bit_length()):
            if len(odd := np.flatnonzero(whole >> level & 1)):
                changes[odd] += product(changes[odd] + row, self.step(level))
        return changes

    def orbit(self, state: np.ndarray, level: int, count: int) -> np.ndarray:
        """A state, as a row, after 0, 1, ..., count - 1 steps of one level."""
        while (done := len(state)) < count:
            head = state[: count - done]
            state = np.vstack([state, head + product(head, self.step(level).transpose())])
            level += 1
        return state


def _identity(size: int) -> arb_mat:
    return arb_mat(size, size, 1)


def _to_doubles(matrix: arb_mat) -> tuple[Reals, arb]:
    """The matrix over its largest entry, which may be beyond a double's range, and that entry."""
    size = max(map(abs, matrix.mid().entries())).mid()
    return to_array(matrix if size.is_zero() else matrix / size).astype(float), size


def solve_lyapunov(jacobian: arb_mat, forcing: arb_mat) -> arb_mat:
    """Solve Lyapunov's equation. Each correction, found in doubles, gains about ten digits."""
    doubles, rate = _to_doubles(jacobian)
    form, basis = scipy.linalg.schur(doubles)
    covariance, sizes = forcing * 0, [arb("inf")]
    while len(sizes) < 2 or sizes[-1] > sizes[1] / 2**mp.prec:
        decay = jacobian * covariance
        residual, size = _to_doubles(-forcing - decay - decay.transpose())
        step, shrunk, _ = scipy.linalg.lapack.dtrsyl(
            form, form, basis.T @ residual @ basis, tranb="T"
        )
        step = basis @ (step / shrunk) @ basis.T
        if not (change := size * float(np.abs(step).max())) * 2 < sizes[-1]:
            break
        covariance = (covariance + arb_mat((step + step.T).tolist()) * (size / rate / 2)).mid()
        sizes.append(change)
    if len(sizes) < 2 or sizes[-1] > sizes[1] / 2 ** (mp.prec // 2):
        raise PhysicsError(
            "the linearized equations are too near to singular to be solved in high precision"
        )
    return covariance


def pole_sort_key(pole: mpc) -> mpf:
    """An order that rounding cannot change: conjugates, and poles on either axis, never tie."""
    return pole.imag + pole.real / mp.pi

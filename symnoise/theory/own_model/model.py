"""A linear Langevin model, and everything that follows from it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy as sp

from symnoise._support.errors import InputError, PhysicsError
from symnoise.symbolic.evaluation import exact_decimals
from symnoise.symbolic.linear import linearized
from symnoise.symbolic.roots import PolynomialRoot, hurwitz_minors, roots_of
from symnoise.theory.own_model.response import Density, Resolvent, Response, factored, s

Scalar: TypeAlias = sp.Expr | float


def as_expression(value: object, what: str) -> sp.Expr:
    """Numbers and SymPy expressions only: SymPy would run a string as code."""
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise InputError(f"{what} must be a number or a SymPy expression, not {value!r}")
    return expression


def require_distinct_names(*expressions: sp.Basic) -> None:
    """To SymPy, a variable declared again with other assumptions is a constant parameter."""
    symbols = sp.Tuple(*expressions).free_symbols
    names = Counter(str(each) for each in symbols if not isinstance(each, sp.Dummy))
    if twice := sorted(name for name, count in names.items() if count > 1):
        raise InputError(f"two symbols are named {twice[0]}, with different assumptions: use one")


def first_order(
    expression: sp.Expr, variables: tuple[sp.Symbol, ...], values: Mapping[sp.Symbol, sp.Expr]
) -> list[sp.Expr]:
    """The coefficient of each variable's fluctuation about the steady state."""
    small = [sp.Dummy(real=True) for _ in variables]
    real = {x: sp.Dummy(real=True) for x in variables}
    shifted = {x: real[x] + change for x, change in zip(variables, small, strict=True)}
    _, linear = linearized(expression.xreplace(shifted), small)
    steady = {real[x]: values.get(x, x) for x in variables} | dict(values)
    # At a corner, as that of Abs(x) at 0, SymPy would give the mean of the two slopes.
    corners = {
        jump: sp.Dummy()
        for jump in linear.atoms(sp.sign, sp.Heaviside, sp.DiracDelta)
        if jump.has(*real.values()) and jump.args[0].xreplace(steady).is_zero
    }
    linear = linear.xreplace(corners).subs({real[x]: x for x in variables})
    linear = linear.subs(values, simultaneous=True)
    gradient = [sp.simplify(linear.diff(change)) for change in small]
    if sp.Tuple(*gradient).has(sp.nan, sp.zoo, sp.oo, -sp.oo, *corners.values()):
        raise InputError(f"{expression} has no finite slope at the steady state")
    return gradient


@dataclass(frozen=True)
class LinearModel:
    """`d(fluctuations)/dt = jacobian * fluctuations + F`, with `<F F^T> = noise delta(t - t')`.

    A method's `x` and `y` are variables, or any functions of them, such as a power's logarithm.
    `y` defaults to `x`. Results are SymPy expressions in the parameters and in `omega` or `t`.
    """

    variables: tuple[sp.Symbol, ...]
    steady_state: Mapping[sp.Symbol, sp.Expr]
    jacobian: sp.ImmutableMatrix
    noise: sp.ImmutableMatrix
    fluctuations: tuple[sp.Symbol, ...]
    omega: sp.Symbol
    t: sp.Symbol

    @property
    def equations(self) -> sp.ImmutableMatrix:
        """The linearized drift of each variable."""
        return self.jacobian * sp.ImmutableMatrix(self.fluctuations)

    @property
    def poles(self) -> tuple[sp.Expr, ...]:
        """The distinct poles in s = i omega, apart from 0. Each contributes exp(pole t)."""
        return tuple(pole for _, pole in self._roots())

    @cached_property
    def stability(self) -> tuple[sp.Expr, ...]:
        """Expressions that are all positive where the steady state is stable."""
        factors = (sp.Poly(factor, s) for factor in self._resolvent.factors if factor != s)
        return tuple(factored(minor) for factor in factors for minor in hurwitz_minors(factor))

    def spectral_density(self, x: sp.Expr, y: sp.Expr | None = None) -> sp.Expr:
        """The integral over all t of exp(-i omega t) <x(t) y(0)>. It is two-sided."""
        return self._density(x, y).at_frequency(self.omega)

    def residues(self, x: sp.Expr, y: sp.Expr | None = None) -> tuple[sp.Expr, ...]:
        """The residue of the spectral density, as a function of s, at each of the `poles`."""
        density = self._density(x, y)
        return tuple(density.residue(factor, pole) for factor, pole in self._roots())

    def diffusion(self, x: sp.Expr, y: sp.Expr | None = None) -> sp.Expr:
        """The rate at which the covariance grows at long times: of a phase, the linewidth."""
        return self._density(x, y).drift()

    def correlation(self, x: sp.Expr, y: sp.Expr | None = None) -> sp.Expr:
        """<x(t) y(0)> of the fluctuations, for t >= 0. At t = 0 it is their covariance."""
        for each in (x, x if y is None else y):
            self._check_stationary(each)
        return _combined(self._density(x, y).decaying(self.t))

    def moment(
        self, x: sp.Expr, y: sp.Expr | None = None, signs: tuple[int, int] = (-1, -1)
    ) -> sp.Expr:
        """<[x(t) + signs[0] x(0)] [y(t) + signs[1] y(0)]> of the fluctuations, for t >= 0."""
        y = x if y is None else y
        if len(signs) != 2 or not set(signs) <= {1, -1}:
            raise InputError(f"signs must be two of 1 and -1, not {signs!r}")
        for each, sign in zip((x, y), signs, strict=True):
            if sign == 1:
                self._check_stationary(each)
        density = self._density(x, y)
        forward = density.decaying(self.t)
        backward = forward if x == y else self._density(y, x).decaying(self.t)
        terms = {
            wave: signs[1] * forward.get(wave, 0) + signs[0] * backward.get(wave, 0)
            for wave in forward | backward
        }
        # The simple pole at zero adds the constant that gives the right value at t = 0.
        start = (1 + signs[0]) * (1 + signs[1]) * self._at_start(forward)
        return _combined(
            {self.t: density.drift(), sp.S.One: start - self._at_start(terms), **terms}
        )

    def _at_start(self, terms: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
        return sp.Add(*(value * wave.subs(self.t, 0) for wave, value in terms.items()))

    @cached_property
    def _resolvent(self) -> Resolvent:
        return Resolvent.of(self.jacobian)

    @cached_property
    def _is_unstable(self) -> bool:
        """Provably so. The minors of a long, symbolic factor would take long and prove nothing."""
        for factor in self._resolvent.factors.keys() - {s}:
            polynomial = sp.Poly(factor, s)
            is_long = polynomial.degree() > 3 and polynomial.free_symbols_in_domain
            conditions = polynomial.all_coeffs() if is_long else hurwitz_minors(polynomial)
            if any(factored(condition).is_nonpositive for condition in conditions):
                return True
        return False

    def _roots(self) -> list[tuple[sp.Expr, sp.Expr]]:
        factors = [factor for factor in self._resolvent.factors if factor != s]
        return [(factor, pole) for factor in factors for pole in roots_of(sp.Poly(factor, s))]

    def _response(self, observable: sp.Expr) -> Response:
        expression = exact_decimals(as_expression(observable, "what fluctuates"))
        require_distinct_names(expression, *self.variables, *self.steady_state)
        if not expression.has(*self.variables) or expression.has(sp.I):
            names = ", ".join(map(str, self.variables))
            raise InputError(f"{expression} is not a real function of the variables {names}")
        gradient = sp.Matrix([first_order(expression, self.variables, self.steady_state)])
        if gradient.has(*(x for x in self.variables if x not in self.steady_state)):
            raise InputError(f"{expression} must be linear in a variable that has no steady value")
        response = self._resolvent.response(gradient, self.noise)
        if response.factors[s] > 1:
            raise PhysicsError(f"{expression} integrates a random walk, so it has no spectrum")
        return response

    def _density(self, x: sp.Expr, y: sp.Expr | None) -> Density:
        if self._is_unstable:
            raise PhysicsError("the steady state is not stable: see the model's `poles`")
        first = self._response(x)
        return Density.of(first, first if y is None else self._response(y), self.noise)

    def _check_stationary(self, observable: sp.Expr) -> None:
        if self._response(observable).factors[s]:
            raise PhysicsError(
                f"{observable} diffuses, so only its changes have moments: "
                "use `moment` with the sign -1, or `diffusion`"
            )


def _combined(terms: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """Each function of time with its coefficient, in factors unless it holds a pole's root."""
    return sp.Add(
        *(
            wave * (value if value.has(PolynomialRoot, sp.I) else factored(value))
            for wave, value in terms.items()
        )
    )

"""A linear Langevin model, and everything that follows from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import sympy as sp

from symnoise._support.errors import InputError, PhysicsError
from symnoise.noise.own_model.given_state import check_covariance, simplify_entry
from symnoise.noise.own_model.inputs import Reading, Scalar, as_expression, require_distinct_names
from symnoise.noise.own_model.limits import within_limit
from symnoise.noise.own_model.stability import is_provably_unstable
from symnoise.symbolic.evaluation import exact_decimals
from symnoise.symbolic.response import numeric
from symnoise.symbolic.response.density import Density, RationalDensity, Waves, moment_terms
from symnoise.symbolic.response.field import factored
from symnoise.symbolic.response.resolvent import Response, hurwitz_minors, powers_of_s, s
from symnoise.symbolic.roots import monic_roots
from symnoise.theory.langevin.real_form import vanishes
from symnoise.theory.own_model.linear_system import LinearSystem, first_order
from symnoise.theory.own_model.turning import TurningState

_Result = TypeVar("_Result")
_DIGITS = 40


def as_computable(entry: sp.Expr) -> sp.Expr:
    """A number such as log(3.7) becomes a fraction: carried along exactly, it would swell."""
    is_plain = not entry.has(sp.Function) and not numeric.has_long_numbers(entry)
    if not entry.is_number or entry.is_Rational or (is_plain and sp.count_ops(entry) <= 4):
        return entry
    value = entry.n(_DIGITS)
    return numeric.as_fraction(value, _DIGITS) if value.is_comparable else sp.S.Zero


@dataclass(frozen=True)
class LinearModel:
    """`d(fluctuations)/dt = jacobian * fluctuations + F`, with `<F F^T> = noise delta(t - t')`.

    A complex variable counts as its two parts, and `delayed` holds the matrix of each delay.
    A method's `x` and `y` are real functions of the variables and named sources, such as a power's
    logarithm. `y` defaults to `x`. Results are SymPy expressions in the parameters and in `omega`
    or `t`.
    """

    variables: tuple[sp.Symbol, ...]
    steady_state: Mapping[sp.Symbol, sp.Expr]
    jacobian: sp.ImmutableMatrix
    noise: sp.ImmutableMatrix
    fluctuations: tuple[sp.Symbol, ...]
    omega: sp.Symbol
    t: sp.Symbol
    delayed: Mapping[sp.Expr, sp.ImmutableMatrix]
    time_limit: float | None
    _reading: Reading = field(repr=False, compare=False)
    _state: TurningState = field(repr=False, compare=False)
    _system: LinearSystem = field(repr=False, compare=False)
    _symbols: frozenset[sp.Basic] = field(repr=False, compare=False)

    @property
    def equations(self) -> sp.ImmutableMatrix:
        """The linearized drift of each variable."""
        total = self.jacobian * sp.ImmutableMatrix(self.fluctuations)
        for tau, matrix in self.delayed.items():
            total += matrix * sp.Matrix(
                [sp.Function(x.name)(self.t - tau) for x in self.fluctuations]
            )
        return total.applyfunc(numeric.with_decimals)

    @property
    def poles(self) -> tuple[sp.Expr, ...]:
        """The distinct poles in s = i omega, apart from 0. Each contributes exp(pole t)."""
        return self._run("finding the poles", lambda: tuple(_shown(p) for _, p in self._roots()))

    @cached_property
    def stability(self) -> tuple[sp.Expr, ...]:
        """Expressions that are all positive where the steady state is stable."""

        def minors() -> tuple[sp.Expr, ...]:
            found = (hurwitz_minors(powers_of_s(factor)) for factor in self._factors())
            return tuple(_shown(minor) for each in found for minor in each)

        return self._run("finding the conditions of stability", minors)

    def subs(self, values: Mapping[sp.Symbol, Scalar]) -> "LinearModel":
        """The model at these values of its parameters, where its stability is then checked."""
        given = {
            x: exact_decimals(as_expression(v, f"the value of {x}")) for x, v in values.items()
        }
        if unknown := [x for x in given if x not in self._parameters]:
            raise InputError(f"{unknown[0]} is not a parameter of the linear model")

        def put(entry: sp.Basic) -> sp.Basic:
            return entry.xreplace(given)

        system, state = self._system.map(put).map(as_computable), self._state
        if sp.Tuple(*system.jacobian).has(sp.I, sp.zoo, sp.nan):
            raise PhysicsError("this steady state does not exist at these values")
        check_covariance(system.noise)
        steady = {x: put(value) for x, value in state.values.items()} | given
        return replace(
            self,
            steady_state={x: put(value) for x, value in self.steady_state.items()} | given,
            jacobian=put(self.jacobian),
            noise=put(self.noise),
            delayed={put(tau): put(matrix) for tau, matrix in self.delayed.items()},
            _state=replace(state, values=steady, rates=put(state.rates)),
            _system=system,
            _symbols=self._symbols | sp.Tuple(*given.values()).free_symbols,
        )

    def spectral_density(self, x: sp.Expr, y: sp.Expr | None = None) -> sp.Expr:
        """The integral over all t of exp(-i omega t) <x(t) y(0)>. It is two-sided."""
        omega = self.omega if self.omega.is_real else sp.Dummy(real=True)
        found = self._run("finding a density", lambda: self._density(x, y).at_frequency(omega))
        return _shown(found).xreplace({omega: self.omega})

    def residues(self, x: sp.Expr, y: sp.Expr | None = None) -> tuple[sp.Expr, ...]:
        """The residue of the spectral density, as a function of s, at each of the `poles`."""

        def residues() -> tuple[sp.Expr, ...]:
            density = self._density(x, y).rational
            return tuple(_shown(density.residue(factor, pole)) for factor, pole in self._roots())

        return self._run("finding residues", residues)

    def diffusion(self, x: sp.Expr, y: sp.Expr | None = None) -> sp.Expr:
        """The rate at which the covariance grows at long times: of a phase, the linewidth."""
        return self._run("finding a diffusion rate", lambda: _shown(self._density(x, y).drift()))

    def correlation(self, x: sp.Expr, y: sp.Expr | None = None) -> sp.Expr:
        """<x(t) y(0)> of the fluctuations, for t >= 0. At t = 0 it is their covariance."""

        def correlation() -> sp.Expr:
            for each in (x, x if y is None else y):
                self._check_stationary(each)
            return _summed(_in_time(self._density(x, y)).decaying(self.t))

        return self._run("finding a correlation", correlation)

    def moment(
        self, x: sp.Expr, y: sp.Expr | None = None, signs: tuple[int, int] = (-1, -1)
    ) -> sp.Expr:
        """<[x(t) + signs[0] x(0)] [y(t) + signs[1] y(0)]> of the fluctuations, for t >= 0."""
        other = x if y is None else y
        if len(signs) != 2 or not set(signs) <= {1, -1}:
            raise InputError(f"signs must be two of 1 and -1, not {signs!r}")

        def moment() -> sp.Expr:
            for each, sign in zip((x, other), signs, strict=True):
                if sign == 1:
                    self._check_stationary(each)
            density = self._density(x, y)
            forward = backward = _in_time(density).decaying(self.t)
            if x != other:
                backward = _in_time(self._density(other, x)).decaying(self.t)
            return _summed(moment_terms(forward, backward, density.drift(), signs, self.t))

        return self._run("finding a moment", moment)

    @property
    def _parameters(self) -> set[sp.Basic]:
        parts = (*self.jacobian, *self.noise, *self.delayed, *self.delayed.values())
        return sp.Tuple(*parts, *self.steady_state.values()).free_symbols - {self.omega, self.t}

    def _run(self, stage: str, work: Callable[[], _Result]) -> _Result:
        return within_limit(work, stage, self.time_limit, self._parameters)

    @cached_property
    def _is_unstable(self) -> bool:
        return is_provably_unstable(self._system)

    def _factors(self) -> list[sp.Expr]:
        if self.delayed:
            raise InputError(
                "a delay gives infinitely many poles: `symnoise.solve` finds the slowest"
            )
        return [factor for factor in self._system.resolvent.factors if factor != s]

    def _roots(self) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(factor, pole) for factor in self._factors() for pole in _roots_of(factor)]

    def _response(self, observable: sp.Expr) -> Response:
        typed, state = as_expression(observable, "what fluctuates"), self._state
        form, expression = state.form, self._reading.translate(typed)
        require_distinct_names(typed, *self._reading.ours, *self.steady_state)
        real, imag = form.split(expression)
        if not real.has(*form.variables, *form.sources) or not vanishes(imag):
            names = ", ".join(map(str, self._reading.variables))
            raise InputError(f"{typed} is not a real function of the variables {names}")
        if unknown := sorted(map(str, typed.free_symbols - self._symbols - {*self.variables})):
            raise InputError(
                f"the model has no symbol {unknown[0]}. If it is a noise source, put it in the "
                f"drift and give the noise as {{{unknown[0]}: strength}}"
            )
        for variable in set(self._reading.variables) - self.steady_state.keys():
            if real.diff(ours := self._reading.ours[variable]).has(ours):
                raise InputError(f"{typed} must be linear in a variable that has no steady value")
        if any(real.diff(source).has(*form.sources) for source in form.sources if real.has(source)):
            raise InputError(f"{typed} must be linear in the noise sources")
        inputs = (*form.variables, *form.sources)
        slopes = [
            as_computable(simplify_entry(x)) for x in first_order(real, inputs, state.history)
        ]
        gradient, direct = slopes[: len(form.variables)], slopes[len(form.variables) :]
        response = self._system.response(gradient, direct, self._charges(real, typed))
        if response.factors[s] > 1:
            raise PhysicsError(f"{typed} integrates a random walk, so it has no spectrum")
        return response

    def _charges(self, real: sp.Expr, typed: sp.Expr) -> list[sp.Expr]:
        """How it moves with each free phase: exactly not at all, if it has their symmetry."""
        state, variables = self._state, self._state.form.variables
        slopes = sp.Matrix([[real.diff(x) for x in variables]])
        along = slopes * state.symmetries.generators(variables)
        along = along.applyfunc(lambda x: sp.S.Zero if vanishes(x) else x)
        speed = (along * state.rates)[0] if state.phases else sp.S.Zero
        if not all(vanishes(speed.diff(x)) for x in variables):
            raise PhysicsError(
                f"{typed} oscillates as the steady state turns: it is not stationary"
            )
        charges = along.xreplace(state.history) * state.to_angles
        return [as_computable(factored(charge)) for charge in charges]

    def _density(self, x: sp.Expr, y: sp.Expr | None) -> Density:
        if self._is_unstable:
            raise PhysicsError("the steady state is not stable: see the model's `poles`")
        first = self._response(x)
        return Density(first, first if y is None else self._response(y), self._system.noise)

    def _check_stationary(self, observable: sp.Expr) -> None:
        if self._response(observable).factors[s]:
            raise PhysicsError(
                f"{observable} diffuses, so only its changes have moments: "
                "use `moment` with the sign -1, or `diffusion`"
            )


def _roots_of(factor: sp.Expr) -> tuple[sp.Expr, ...]:
    found = powers_of_s(factor)
    if len(found) > 2 and factor.free_symbols == {s} and numeric.has_long_numbers(factor):
        return tuple(numeric.as_decimal(root, 60) for root in numeric.numeric_roots(found))
    return monic_roots(found)


def _in_time(density: Density) -> RationalDensity:
    if density.rational.has_white_part:
        raise PhysicsError("this holds white noise, whose variance is infinite: use its density")
    return density.rational


def _shown(result: sp.Expr) -> sp.Expr:
    """With decimals in place of long numbers."""
    if result.is_number and result.has(sp.Float):
        return result.n(40).n(15)
    return numeric.with_decimals(result)


def _summed(terms: Waves) -> sp.Expr:
    return sp.Add(*(_shown(wave) * _shown(value) for wave, value in terms.items()))

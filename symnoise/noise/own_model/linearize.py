"""From a user's drift, noise and steady state to a linear model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import sympy as sp

from symnoise._support.errors import PhysicsError
from symnoise.noise.own_model.given_state import (
    check_covariance,
    resolved,
    simplify_entry,
    turning_state,
)
from symnoise.noise.own_model.inputs import Scalar, read_equations, unused_symbol
from symnoise.noise.own_model.limits import DEFAULT_SECONDS, within_limit
from symnoise.noise.own_model.model import LinearModel, as_computable
from symnoise.symbolic.response.numeric import has_long_numbers
from symnoise.symbolic.response.resolvent import at_rest, s
from symnoise.theory.langevin.real_form import RealForm
from symnoise.theory.own_model.linear_system import LinearSystem
from symnoise.theory.own_model.turning import TurningState

Noise: TypeAlias = (
    sp.MatrixBase
    | np.ndarray
    | Sequence[Sequence[Scalar]]
    | Mapping[sp.Symbol | tuple[sp.Symbol, sp.Symbol], Scalar]
)
_NUDGE = sp.Rational(1, 10**12)


def linearize(
    drift: Mapping[sp.Symbol, Scalar],
    noise: Noise,
    steady_state: Mapping[sp.Symbol, Scalar],
    *,
    time_limit: float | None = DEFAULT_SECONDS,
) -> LinearModel:
    """Linearize Langevin equations `dx/dt = drift[x] + F_x` about a steady state.

    Parameters
    ----------
    drift : mapping of Symbol to expression
        The rate of change of each variable, in any consistent units. A variable is real unless
        it is declared complex. `Function("x")(t - tau)` is the variable x at an earlier time.
    noise : matrix or mapping
        In the order of the drift: `<F_x(t) conj(F_y(t'))> = noise[x, y] delta(t - t')`. Or else
        the drift holds its own sources, and this maps each to its strength, and a pair of them to
        their correlation. A strength that holds a symbol `omega` is a two-sided density.
    steady_state : mapping of Symbol to expression
        Each variable's value, from which free phases may turn at steady rates. It may also replace
        parameters, such as a pump by the power that it gives. A free phase needs no value.
    time_limit : float or None, default 60
        The seconds after which this call, or any later one on the result, is stopped.

    Returns
    -------
    LinearModel
        Its poles, spectral densities, correlations, moments and diffusion rates are SymPy
        expressions. Frequencies are angular, in the inverse of the drift's unit of time.

    Raises
    ------
    InputError
        If the state is not steady, or the noise is not a covariance.
    SymnoiseError
        At the time limit. The message names the symbols to give numbers for.

    Examples
    --------
    >>> import sympy as sp, symnoise
    >>> x, rate, D = sp.Symbol("x", real=True), *sp.symbols("rate D", positive=True)
    >>> symnoise.linearize({x: -rate * x}, [[2 * D]], {x: 0}).spectral_density(x)
    2*D/(omega**2 + rate**2)
    """
    equations, reading, given, frequency = read_equations(drift, noise, steady_state)
    typed = sp.Tuple(*map(sp.sympify, drift.values()), *given.values())
    values = resolved(given)
    written = sp.Tuple(
        *equations.rates.values(), *equations.correlations.values(), *values.values()
    )
    symbols = (written.free_symbols | typed.free_symbols | {*given, *reading.ours}) - {None}
    parameters = symbols - {*reading.ours, *reading.ours.values(), *equations.sources, *given}

    def build() -> LinearModel:
        form = RealForm(equations)
        state = turning_state(form, reading, values, typed.has(sp.Float))
        system = state.linear_system().map(simplify_entry)
        check_covariance(system.noise)
        computable = system.map(as_computable)
        if typed.has(sp.Float) or has_long_numbers(computable.jacobian):
            _check_not_marginal(state, computable)
        taken = {str(symbol) for symbol in (*symbols, *form.variables)}
        omega = frequency or unused_symbol("omega", taken, real=True)
        theirs = {ours: x for x, ours in reading.ours.items()}
        return LinearModel(
            variables=tuple(theirs.get(x, x) for x in form.variables),
            steady_state=values,
            jacobian=system.jacobian,
            noise=(system.inlet * system.noise * system.inlet.T).xreplace({s: sp.I * omega}),
            fluctuations=tuple(
                unused_symbol(f"delta_{x.name}", taken, real=True) for x in form.variables
            ),
            omega=omega,
            t=reading.time or unused_symbol("t", taken, nonnegative=True),
            delayed=system.delayed,
            time_limit=time_limit,
            _reading=reading,
            _state=state,
            _system=computable,
            _symbols=frozenset(symbols),
        )

    return within_limit(build, "linearizing", time_limit, parameters)


def _check_not_marginal(state: TurningState, system: LinearSystem) -> None:
    """A pole that is zero but for rounding moves by its whole size when the last digits do."""

    def slowest(linear: LinearSystem) -> sp.Expr:
        factors = (at_rest(factor) for factor in linear.resolvent.factors.elements() if factor != s)
        return sp.Mul(*factors)

    if system.jacobian.free_symbols:
        return
    nudged = {x: state.values[x] * (1 + _NUDGE / k) for k, x in enumerate(state.form.variables, 2)}
    other = replace(state, values={**state.values, **nudged}).linear_system().map(as_computable)
    before, after = slowest(system), slowest(other)
    same_zeros = system.resolvent.factors[s] == other.resolvent.factors[s]
    if same_zeros and before.is_number and abs((after / before).n() - 1) > 1e-3:
        raise PhysicsError(
            "a pole is zero but for the rounding of the steady state, and belongs to no free "
            "phase: give the steady state exactly"
        )

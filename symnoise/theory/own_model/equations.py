"""From a user's drift, noise and steady state to a linear model."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError, warn
from symnoise.symbolic.equality import decide_equality
from symnoise.symbolic.evaluation import evaluate, exact_decimals
from symnoise.theory.own_model.model import (
    LinearModel,
    Scalar,
    as_expression,
    first_order,
    require_distinct_names,
)

# How well a steady state that holds Floats, as from a root finder, must balance the drift.
_BALANCE = 1e-9


def linearize(
    drift: Mapping[sp.Symbol, Scalar],
    noise: sp.MatrixBase | np.ndarray | Sequence[Sequence[Scalar]],
    steady_state: Mapping[sp.Symbol, Scalar],
) -> LinearModel:
    """Linearize Langevin equations `dx/dt = drift[x] + F_x` about a steady state.

    Parameters
    ----------
    drift : mapping of Symbol to expression
        The rate of change of each real variable, in any consistent units.
    noise : matrix
        Symmetric, in the order of the drift: `<F_x(t) F_y(t')> = noise[x, y] delta(t - t')`.
    steady_state : mapping of Symbol to expression
        Each variable's value. It may also replace parameters, such as a pump by the power that
        it gives. Leave out a phase on which nothing depends.

    Returns
    -------
    LinearModel
        Its poles, spectral densities, correlations, moments and diffusion rates are SymPy
        expressions. Frequencies are angular, in the inverse of the drift's unit of time.

    Raises
    ------
    InputError
        If the state is not steady, or the noise is not a covariance.

    Examples
    --------
    >>> import sympy as sp, symnoise
    >>> x, rate, D = sp.Symbol("x", real=True), *sp.symbols("rate D", positive=True)
    >>> symnoise.linearize({x: -rate * x}, [[2 * D]], {x: 0}).spectral_density(x)
    2*D/(omega**2 + rate**2)
    """
    rates, strengths = _rates(drift), _strengths(noise, len(drift))
    given = _given(steady_state)
    require_distinct_names(*rates, *rates.values(), strengths, *given, *given.values())
    is_rounded = sp.Tuple(*rates.values(), *given.values()).has(sp.Float)
    rates = {variable: exact_decimals(rate) for variable, rate in rates.items()}
    values = _resolved({symbol: exact_decimals(value) for symbol, value in given.items()})
    everything = sp.Tuple(*rates.values(), *strengths)
    for variable in rates:
        if variable in values:
            if values[variable].is_real is False:
                raise InputError(f"the steady {variable} must be real, not {values[variable]}")
            _check_balance(variable, rates[variable], values, is_rounded)
        elif everything.has(variable):
            raise InputError(f"the steady state gives no value for {variable}")
    rows = [first_order(rate, tuple(rates), values) for rate in rates.values()]
    jacobian, strengths = sp.ImmutableMatrix(rows), _at_steady_state(strengths, values)
    taken = {symbol.name for symbol in sp.Tuple(everything, *rates, *values.values()).free_symbols}
    return LinearModel(
        variables=tuple(rates),
        steady_state=values,
        jacobian=jacobian,
        noise=strengths,
        fluctuations=tuple(_unused(f"delta_{x.name}", taken, real=True) for x in rates),
        omega=_unused("omega", taken, real=True),
        t=_unused("t", taken, nonnegative=True),
    )


def _unused(name: str, taken: set[str], **assumptions: bool) -> sp.Symbol:
    while name in taken:
        name += "_"
    return sp.Symbol(name, **assumptions)


def _rates(drift: object) -> dict[sp.Symbol, sp.Expr]:
    if not (drift and isinstance(drift, Mapping) and all(isinstance(x, sp.Symbol) for x in drift)):
        raise InputError("the drift must map each variable, a SymPy Symbol, to its rate of change")
    rates = {x: as_expression(rate, f"the drift of {x}") for x, rate in drift.items()}
    for variable, rate in rates.items():
        if rate.has(sp.I) or variable.is_real is False:
            raise InputError(
                f"the drift of {variable} is complex: write a complex field as two real variables, "
                "such as its intensity and phase"
            )
    return rates


def _strengths(noise: object, size: int) -> sp.ImmutableMatrix:
    rows = noise.tolist() if hasattr(noise, "tolist") else noise
    if not isinstance(rows, list | tuple) or not (
        len(rows) == size
        and all(isinstance(row, list | tuple) and len(row) == size for row in rows)
    ):
        raise InputError(f"the noise must be a {size} by {size} matrix, in the order of the drift")
    entries = [[as_expression(entry, "the noise") for entry in row] for row in rows]
    return exact_decimals(sp.ImmutableMatrix(entries))


def _given(steady_state: object) -> dict[sp.Symbol, sp.Expr]:
    if not (
        isinstance(steady_state, Mapping) and all(isinstance(x, sp.Symbol) for x in steady_state)
    ):
        raise InputError("the steady state must map each variable, a SymPy Symbol, to its value")
    return {x: as_expression(value, f"the steady {x}") for x, value in steady_state.items()}


def _resolved(values: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """Let one value be written in terms of the others."""
    replaced = {symbol: value for symbol, value in values.items() if value != symbol}
    for _ in range(len(values) + 1):
        if not any(value.has(*replaced) for value in values.values()):
            return values
        values = {symbol: value.xreplace(replaced) for symbol, value in values.items()}
    raise InputError("the values of the steady state refer to each other in a circle")


def _check_balance(
    variable: sp.Symbol, rate: sp.Expr, values: Mapping[sp.Symbol, sp.Expr], is_rounded: bool
) -> None:
    terms = [term.xreplace(values) for term in sp.Add.make_args(sp.expand_mul(rate))]
    # Parameters without assumptions are tried as positive, which is what sqrt(x)**2 needs.
    (residual, scale), _ = sp.posify([sp.Add(*terms), sp.Add(*map(abs, terms))])
    if residual.has(sp.nan, sp.zoo):
        raise InputError(f"the drift of {variable} is not finite at the steady state")
    decision = decide_equality(residual, 0, points=8, decades=1)
    if decision.verdict == "undecided" and sp.simplify(residual) != 0:
        warn(f"could not confirm that {variable} is steady: its drift is {sp.Add(*terms)}")
    if example := decision.counterexample:
        with mp.workdps(30):
            point = dict.fromkeys(scale.free_symbols, 1) | example.values
            if is_rounded and abs(example.formula) <= _BALANCE * evaluate(scale, point):
                return
        left = sp.Add(*terms).n(6) if residual.is_number else sp.simplify(sp.Add(*terms))
        raise InputError(f"this is not a steady state: there, the drift of {variable} is {left}")


def _at_steady_state(
    strengths: sp.ImmutableMatrix, values: Mapping[sp.Symbol, sp.Expr]
) -> sp.ImmutableMatrix:
    matrix = strengths.xreplace(values).applyfunc(sp.simplify)
    if matrix.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
        raise InputError("the noise matrix must be real and finite at the steady state")
    if not (matrix - matrix.T).applyfunc(sp.simplify).is_zero_matrix:
        raise InputError(
            "the noise matrix must be symmetric: it holds <F_x F_y>, so for dx = b dW pass b * b.T"
        )
    for i in range(matrix.rows):
        for j in range(i + 1):
            minor = (
                matrix[i, i] * matrix[j, j] * (1 + sp.Rational(str(_BALANCE))) - matrix[i, j] ** 2
            )
            if matrix[i, i].is_negative or minor.is_negative:
                raise InputError(f"the noise matrix is not a covariance: see row {i}, column {j}")
    if _has_negative_variance(matrix):
        raise InputError("the noise matrix is not a covariance: it has a negative eigenvalue")
    return matrix


def _has_negative_variance(matrix: sp.ImmutableMatrix) -> bool:
    """Three noises can be inconsistent though each pair is not. Symbolic correlations pass."""
    noisy = [i for i in range(matrix.rows) if matrix[i, i] != 0]
    correlations = sp.Matrix(
        [[matrix[i, j] / sp.sqrt(matrix[i, i] * matrix[j, j]) for j in noisy] for i in noisy]
    )
    if len(noisy) < 3 or correlations.free_symbols:
        return False
    return bool(np.linalg.eigvalsh(np.array(correlations, float))[0] < -_BALANCE)

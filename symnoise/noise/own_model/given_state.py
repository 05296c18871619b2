"""The steady state that a user gives: is it one, how fast does it turn, and is its noise sound?"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError, warn
from symnoise.noise.own_model.inputs import Reading
from symnoise.symbolic.equality import decide_equality
from symnoise.symbolic.evaluation import evaluate, exact_decimals
from symnoise.symbolic.response.field import factored, size
from symnoise.symbolic.response.numeric import as_fraction
from symnoise.symbolic.response.resolvent import s
from symnoise.theory.langevin.real_form import RealForm
from symnoise.theory.langevin.symmetry import Symmetries, find_symmetries
from symnoise.theory.langevin.tape import UNDEFINED, Tape, to_precise
from symnoise.theory.own_model.turning import TurningState

# How well a steady state that holds Floats, as from a root finder, must balance the drift.
_BALANCE = 1e-9
_LONGEST_TO_SIMPLIFY = 80


def resolved(given: Mapping[sp.Expr, sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """Let one value be written in terms of the others."""
    values = {symbol: exact_decimals(value) for symbol, value in given.items()}
    replaced = {symbol: value for symbol, value in values.items() if value != symbol}
    for _ in range(len(values) + 1):
        if not any(value.has(*replaced) for value in values.values()):
            return values
        values = {symbol: value.xreplace(replaced) for symbol, value in values.items()}
    raise InputError("the values of the steady state refer to each other in a circle")


def turning_state(
    form: RealForm, reading: Reading, given: Mapping[sp.Expr, sp.Expr], is_rounded: bool
) -> TurningState:
    """With delays, the values may say how the state turns: `phi: -Omega * t`."""
    values = {x: value for x, value in given.items() if x not in reading.ours}
    for variable in reading.variables:
        ours = reading.ours[variable]
        parts = form.split(given[variable]) if variable in given else (sp.S.Zero, sp.S.Zero)
        if ours.is_real and parts[1] != 0:
            raise InputError(f"the steady {variable} must be real, not {given[variable]}")
        values |= zip(form.parts.get(ours, (ours,)), parts, strict=False)
    speeds = sp.Matrix([values[x].diff(reading.time or sp.Dummy()) for x in form.variables])
    start = {reading.time: sp.S.Zero}
    values = {x: value.xreplace(start) for x, value in values.items()}
    symmetries = _acting_symmetries(form, values)
    _check_nothing_is_missing(form, reading, given, symmetries)
    state = TurningState(
        form, values, symmetries, sp.zeros(symmetries.charges.rows, 1).as_immutable()
    )
    if state.phases:
        state = replace(state, rates=_rates(state, speeds.xreplace(start)))
    steady = state.velocity.xreplace(values)
    point = [state.history[x] for x in form.inputs]
    drift = sp.Tuple(*form.drift, *steady).xreplace(state.history)
    if is_rounded and not drift.free_symbols and not drift.has(AppliedUndef):
        _check_rounded_balance(state, point, steady)
        return state
    for row, rate in enumerate(form.drift):
        terms = [term.xreplace(state.history) for term in sp.Add.make_args(sp.expand_mul(rate))]
        _check_balance(form.written_name(row), [*terms, -steady[row]], is_rounded)
    return state


def _acting_symmetries(form: RealForm, values: Mapping[sp.Expr, sp.Expr]) -> Symmetries:
    if sp.Tuple(*form.drift).has(AppliedUndef, sp.Derivative):
        # An unknown function has no values to try, but a variable that is absent is still free.
        shifts = [(k,) for k, x in enumerate(form.variables) if not sp.Tuple(*form.drift).has(x)]
        shifts = [] if form.delays else shifts
        return Symmetries(tuple(shifts), sp.ImmutableMatrix(sp.eye(len(shifts))))
    numbers = {x: value for x, value in values.items() if value.is_number and value.is_real}
    is_numeric = numbers.keys() >= set(form.variables)
    near = [float(numbers[x]) for x in form.variables] if is_numeric else None
    parameters = {x: value for x, value in numbers.items() if x not in form.variables}
    found = find_symmetries(form, parameters, near)
    return found.acting_on(
        [len(m) == 1 or any(values[form.variables[k]] != 0 for k in m) for m in found.motions]
    )


def _check_nothing_is_missing(
    form: RealForm, reading: Reading, given: Mapping[sp.Expr, sp.Expr], symmetries: Symmetries
) -> None:
    generators = symmetries.generators(form.variables)
    noise = sp.Tuple(*form.inlet, *form.equations.correlations.values())
    for variable in (x for x in reading.variables if x not in given):
        ours = reading.ours[variable]
        alone = sp.eye(generators.rows)[:, form.positions(ours)[0]]
        is_free = ours.is_real and generators.row_join(alone).rank() == generators.cols
        if not is_free or noise.has(ours):
            raise InputError(f"the steady state gives no value for {variable}")


def _rates(state: TurningState, speeds: sp.MatrixBase) -> sp.ImmutableMatrix:
    rows = list(state.phases)
    if not speeds.is_zero_matrix:
        return sp.ImmutableMatrix(state.to_angles * speeds[rows, :])
    unknowns = sp.ImmutableMatrix([sp.Dummy(real=True) for _ in rows])
    trial = replace(state, rates=unknowns)
    drift = sp.ImmutableMatrix(state.form.drift).xreplace(trial.history)
    rates = state.to_angles * drift[rows, :]
    if not rates.has(*unknowns):
        return rates.applyfunc(lambda x: x if x.is_number else factored(x))
    if drift.free_symbols != set(unknowns):
        return state.rates
    # With delays the rates enter their own equations, and the other equations tell which root.
    residual = drift - trial.velocity.xreplace(state.values)
    return _fit_rates(residual, unknowns, float(min(state.form.delays).xreplace(state.values)))


def _fit_rates(
    residual: sp.MatrixBase, unknowns: sp.MatrixBase, delay: float
) -> sp.ImmutableMatrix:
    from scipy.optimize import least_squares

    rows = [row for row in residual if row.has(*unknowns)]
    function = sp.lambdify([list(unknowns)], rows, "mpmath")

    def misfit(angles: np.ndarray) -> np.ndarray:
        return np.array(function(angles / delay), float)

    starts = [np.full(len(unknowns), angle) for angle in np.linspace(-100, 100, 401)]
    sizes = np.max([abs(misfit(start)) for start in starts[198:203]], axis=0) + 1e-300
    starts.sort(key=lambda start: np.linalg.norm(misfit(start) / sizes))
    tolerances = {"xtol": 1e-15, "ftol": 1e-15, "gtol": None}
    fits = (least_squares(lambda x: misfit(x) / sizes, x, **tolerances) for x in starts[:5])
    best = min(fits, key=lambda fit: fit.cost).x / delay
    return sp.ImmutableMatrix([as_fraction(sp.Float(rate), 17) for rate in best])


def _check_rounded_balance(
    state: TurningState, point: list[sp.Expr], steady: sp.MatrixBase
) -> None:
    """Rounding leaves a residual as large as its effect on the drift, or on one of its terms."""
    form = state.form
    terms = [sp.Add.make_args(rate) for rate in form.drift]
    with mp.workdps(30):
        tape = Tape([term for each in terms for term in each], form.inputs)
        numbers = {x: to_precise(value) for x, value in state.values.items() if value.is_number}
        inputs = np.array([to_precise(x) for x in point])
        try:
            values, slopes = tape.bind(numbers).with_gradients(inputs)
        except UNDEFINED:
            raise InputError("the drift is not finite at the steady state") from None
        ends = np.cumsum([len(each) for each in terms])[:-1]
        sizes = np.abs(values) + np.abs(slopes * inputs).sum(1)
        for row, (own, scale) in enumerate(
            zip(np.split(values, ends), np.split(sizes, ends), strict=True)
        ):
            total = own.sum() - to_precise(steady[row])
            if not abs(total) <= _BALANCE * scale.sum():
                raise InputError(
                    f"this is not a steady state: there, the drift of {form.written_name(row)} "
                    f"is {mp.nstr(total, 6)}"
                )


def _check_balance(variable: str, terms: list[sp.Expr], is_rounded: bool) -> None:
    total = sp.Add(*terms)
    if total.has(sp.nan, sp.zoo):
        raise InputError(f"the drift of {variable} is not finite at the steady state")
    if total == 0 or (not total.is_number and factored(total) == 0):
        return
    # Parameters without assumptions are tried as positive, which is what sqrt(x)**2 needs.
    (residual, scale), _ = sp.posify([total, sp.Add(*(sp.Abs(x, evaluate=False) for x in terms))])
    decision = decide_equality(residual, 0, points=8, decades=1)
    if decision.verdict == "undecided" and sp.simplify(residual) != 0:
        warn(f"could not confirm that {variable} is steady: its drift is {total}")
    if example := decision.counterexample:
        with mp.workdps(30):
            point = dict.fromkeys(scale.free_symbols, 1) | example.values
            if is_rounded and abs(example.formula) <= _BALANCE * evaluate(scale, point):
                return
        left = total.n(6) if total.is_number else simplify_entry(total)
        raise InputError(f"this is not a steady state: there, the drift of {variable} is {left}")


def simplify_entry(entry: sp.Expr) -> sp.Expr:
    """SymPy's `simplify` only where it is both needed and quick."""
    if entry.is_number or entry.has(s):
        return entry
    entry = factored(entry)
    if size(entry) < _LONGEST_TO_SIMPLIFY:
        entry = min(entry, sp.expand_mul(entry), key=sp.count_ops)
    is_needed = entry.has(sp.log, sp.exp, sp.sin, sp.cos) and size(entry) < _LONGEST_TO_SIMPLIFY
    return sp.simplify(entry) if is_needed else entry


def check_covariance(noise: sp.MatrixBase) -> None:
    matrix = noise.xreplace({s: sp.I * sp.Dummy(positive=True)})
    if matrix.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError("the noise matrix must be real and finite at the steady state")
    for (i, j), entry in matrix.todok().items():
        minor = matrix[i, i] * matrix[j, j] * (1 + sp.Rational(str(_BALANCE))) - abs(entry) ** 2
        if j <= i and (matrix[i, i].is_negative or minor.is_negative):
            raise InputError(f"the noise matrix is not a covariance: see row {i}, column {j}")
    if _has_negative_variance(matrix):
        raise InputError("the noise matrix is not a covariance: it has a negative eigenvalue")


def _has_negative_variance(matrix: sp.MatrixBase) -> bool:
    """Three noises can be inconsistent though each pair is not. Symbolic correlations pass."""
    noisy = [i for i in range(matrix.rows) if matrix[i, i] != 0]
    sizes = [sp.sqrt(matrix[i, i].n() if matrix[i, i].is_number else matrix[i, i]) for i in noisy]
    correlations = sp.Matrix(
        len(noisy), len(noisy), lambda i, j: matrix[noisy[i], noisy[j]] / (sizes[i] * sizes[j])
    )
    if len(noisy) < 3 or correlations.free_symbols:
        return False
    return bool(np.linalg.eigvalsh(np.array(correlations, complex))[0] < -_BALANCE)

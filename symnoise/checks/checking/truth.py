"""The derivation's value of each quantity, at mpmath's working precision."""

import functools
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise.checks.checking.quantities import ENTRIES, Quantity
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.spectrum import spectrum_at
from symnoise.symbolic.ball.evaluation import BallEvaluation
from symnoise.symbolic.ball.numbers import to_ball
from symnoise.symbolic.evaluation import Number, Point
from symnoise.symbolic.formula import Step
from symnoise.symbolic.sampling import OutsideDomain
from symnoise.theory import formulas
from symnoise.theory.moments import MOMENTS
from symnoise.theory.symbols import N


@functools.cache
def steps(formula: str = "single_mode_coefficients") -> tuple[Step, ...]:
    return tuple(step for step in formulas.formula(formula).steps if isinstance(step, Step))


@functools.cache
def single_mode_symbols() -> dict[str, sp.Expr]:
    """The derivation's own scalars and arrays, by name."""
    given = (argument.value for argument in formulas.formula("single_mode_coefficients").arguments)
    defined = (value for step in steps() for value in step.defines)
    return {value.name: value for value in (*given, *defined)}


@functools.cache
def closed_form(quantity: Quantity) -> sp.Expr | None:
    """The quantity in terms of a0, R and the arrays, if it has such a form."""
    for formula in ("single_mode_coefficients", "single_mode_densities"):
        for step in steps(formula):
            if str(step.target) == quantity.name:
                return written_out(step.target, formula)
    return None


def written_out(expression: sp.Expr, formula: str = "single_mode_coefficients") -> sp.Expr:
    for step in reversed(steps(formula)):
        if isinstance(step.target, sp.Symbol):
            expression = expression.xreplace({step.target: step.expression})
    return expression


def symbol_values(laser: Oscillator) -> Point:
    """Every symbol's ball for one laser, whose floats stand for the decimals they show."""
    a0, R, gamma = map(_typed_balls, (laser.a0, laser.R, laser.gamma))
    c = _typed_balls(laser.c.real) + _typed_balls(laser.c.imag) * 1j
    if laser.modes == 1:
        return single_mode_balls({"a0": a0[0], "R": R[0], "gamma": gamma, "c": c[:, 0, 0]})
    given = {"a0": a0, "R": R, "gamma": gamma, "c": c}
    formula, point = formulas.formula("multimode_densities"), {}
    for value in (each.value for each in formula.arguments if each.value.name in given):
        point[value] = given[value.name]
        point |= dict(zip(value.shape, given[value.name].shape, strict=True))
    forces = [step for step in steps(formula.name) if step.defines[0].name in ("A", "B")]
    known = BallEvaluation(point).run(forces).point
    values = {f"{x}_{mode}": given[x][mode] for x in ("a0", "R") for mode in (0, 1)}
    for (array,) in (step.defines for step in forces):
        values |= {f"{array.name}_{m}{n}": known[array][:, m, n].sum() for m, n in ENTRIES}
    return {sp.Symbol(name, real=True): value for name, value in values.items()}


def _typed_balls(array: np.ndarray) -> np.ndarray:
    return np.frompyfunc(lambda x: to_ball(Fraction(repr(float(x)))), 1, 1)(array)


def single_mode_balls(given: Mapping[str, Any]) -> Point:
    """The value of every symbol as a ball, from those of a0, R, gamma and c."""
    point = {single_mode_symbols()[name]: value for name, value in given.items()}
    return BallEvaluation(point | {N: len(given["gamma"])}).run(steps()).point


def true_value(quantity: Quantity, laser: Oscillator, at: float) -> Number:
    """Of a quantity with no closed form. `at` is the value of its variable."""
    variable = mp.mpf(str(at))
    if quantity.name == "spectrum":
        return spectrum_at(laser, np.array([variable]), 0, "exact", mp.dps, method="series")[0]
    exact = PreciseLaser.of(laser)
    if quantity.name == "two_mode_linewidth":
        return exact.phase_diffusion[0, 0]
    if quantity.name == "beat_linewidth":
        (widths,) = exact.evaluate("beat_widths").values()
        return widths[0][1]
    if quantity.name == "u_variance":  # [u(0) + u(0)]^2 = 4 u^2
        return exact.moments(mp.zero)["intensity_autocorrelation"][0, 0] / 4
    if quantity.name in MOMENTS:
        return exact.moments(variable)[quantity.name][0, 0]
    pole = max(exact.residues["poles"], key=lambda pole: pole.imag)
    if pole.imag < -pole.real / 100:
        raise OutsideDomain  # an overdamped laser has no relaxation oscillation
    return {"relaxation_frequency": pole.imag, "relaxation_decay": -pole.real}[quantity.name]

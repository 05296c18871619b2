"""Sums of real variables that the drift conserves, as it does an atom's populations."""

import random
from fractions import Fraction

import numpy as np
import scipy.linalg
import sympy as sp
from mpmath import mp

from symnoise.theory.langevin.real_form import RealForm, vanishes
from symnoise.theory.langevin.symmetry import find_symmetries
from symnoise.theory.langevin.tape import UNDEFINED

Weights = dict[sp.Symbol, sp.Rational]


def find_conserved_sum(form: RealForm) -> Weights | None:
    """One that is conserved whatever the parameters. A sum of diffusing phases is none."""
    real = [k for k, x in enumerate(form.variables) if x in form.equations.rates and form.drift[k]]
    if len(real) < 2 or not (candidates := _null_combinations(form, real)):
        return None
    free = {k for motion in find_symmetries(form).motions for k in motion}
    for weights in candidates:
        rate = sp.Add(*(weight * form.drift[k] for k, weight in weights.items()))
        if sp.expand(rate) == 0 and (not free & weights.keys() or _is_silent(form, weights)):
            return {form.variables[k]: weight for k, weight in weights.items()}
    return None


def _is_silent(form: RealForm, weights: dict[int, sp.Rational]) -> bool:
    """Linear rate equations can be shifted as coupled phases can, but no noise moves their sum."""
    kicks = sp.Matrix([[weights.get(k, 0) for k in range(len(form.variables))]]) * form.inlet
    return not form.sources or vanishes((kicks * form.noise() * kicks.T)[0])


def _null_combinations(form: RealForm, rows: list[int]) -> list[dict[int, sp.Rational]]:
    """The simple combinations of these rates that vanish at random points, with their slopes."""
    draw, columns = random.Random(3), []
    parameters = sorted(sp.Tuple(*form.drift).free_symbols - set(form.inputs), key=str)
    for _ in range(2):
        point = np.array([mp.mpf(draw.uniform(0.5, 1.5)) for _ in form.inputs])
        try:
            tape = form.drift_tape.bind({x: mp.mpf(draw.uniform(0.5, 1.5)) for x in parameters})
            columns.append(np.column_stack(tape.with_gradients(point))[rows].astype(complex))
        except UNDEFINED:
            return []
    samples = np.hstack([part for each in columns for part in (each.real, each.imag)])
    if not np.isfinite(samples).all():
        return []
    sizes = np.abs(samples).max(0)
    samples = samples[:, sizes > 0] / sizes[sizes > 0]
    basis = scipy.linalg.null_space(np.linalg.qr(samples.T, mode="r"), rcond=1e-12).T
    if not len(basis):
        return []
    pivots = scipy.linalg.qr(basis, pivoting=True)[2][: len(basis)]
    simple = (
        (sp.Rational(Fraction(x).limit_denominator(1000)) for x in row)
        for row in np.linalg.solve(basis[:, pivots], basis).tolist()
    )
    return [{k: x for k, x in zip(rows, row, strict=True) if x} for row in simple]

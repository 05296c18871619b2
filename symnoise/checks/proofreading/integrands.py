"""Two integrals over one range, compared by their integrands, which is quick and always ends."""

import sympy as sp

from symnoise.checks.proofreading.algebra import replace_symbols
from symnoise.checks.proofreading.reading import Side
from symnoise.checks.proofreading.trial import Trial

_FAR = (100, 10_000, 1_000_000)


def integrand_trial(trial: Trial) -> Trial | None:
    """If each side is a multiple of one integral, and their ranges are the same."""
    limits = [_limits(side) for side in trial.substituted]
    if limits[0] is None or limits[1] is None or limits[0][1:] != limits[1][1:]:
        return None
    variable = sp.Symbol(limits[0][0].name)
    if any(x.name == variable.name for side in trial.substituted for x in side.free_symbols):
        return None
    left, right = (Side(_integrand(side, variable)) for side in trial.substituted)
    return Trial(trial.context, left, right, kinds=trial.kinds, conditions=trial.conditions)


def only_right_diverges(trial: Trial) -> bool:
    """Whether the right integrand grows towards an infinite end, while the left side is finite."""
    left, right = trial.sides
    if trial.is_formal or not diverges(trial, right):
        return False
    if left.has(sp.Integral):
        sizes = _far_sizes(trial, left)
        return bool(sizes) and all(row[-1] < 1e-9 for end in sizes for row in end)
    return not left.has(sp.oo, -sp.oo, sp.zoo)


def diverges(trial: Trial, side: sp.Expr) -> bool:
    """For a real integrand that does not oscillate, at each of the points tried."""
    if side.has(sp.I, sp.sin, sp.cos):
        return False
    sizes = _far_sizes(trial, side)
    return any(all(1 < near < middle < far for near, middle, far in end) for end in sizes)


def _far_sizes(trial: Trial, side: sp.Expr) -> list[list[list[sp.Expr]]]:
    """Of the integrand: for each infinite end, and each point, further and further out."""
    limits = _limits(side)
    if limits is None or side.has(sp.Sum, sp.Product, sp.Limit, sp.MatrixSymbol):
        return []
    variable = sp.Dummy()
    body = _integrand(side, variable)
    if not all(isinstance(x, sp.exp | sp.log | sp.Abs) for x in body.atoms(sp.Function)):
        return []
    if any(x.exp.has(sp.exp) for x in body.atoms(sp.exp)):
        return []  # too large a number, so far out
    points = [{x: sp.sympify(value) for x, value in each.items()} for each in trial.points(3)]
    signs = [sp.sign(end) for end in limits[1:] if end in (sp.oo, -sp.oo)]
    return [
        [
            [abs(body.xreplace(point | {variable: sp.Float(sign * x)}).evalf()) for x in _FAR]
            for point in points
        ]
        for sign in signs
    ]


def _limits(side: sp.Expr) -> sp.Tuple | None:
    found = side.atoms(sp.Integral)
    if len(found) != 1 or not _is_multiple(side, integral := found.pop()):
        return None
    return integral.limits[0] if [len(x) for x in integral.limits] == [3] else None


def _is_multiple(side: sp.Expr, integral: sp.Integral) -> bool:
    holding = [factor for factor in side.args if factor.has(integral)] if side.is_Mul else []
    return bool(side == integral) or (len(holding) == 1 and _is_multiple(holding[0], integral))


def _integrand(side: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    (integral,) = side.atoms(sp.Integral)
    body = replace_symbols(integral.function, {integral.variables[0]: variable})
    return replace_symbols(side, {integral: body})

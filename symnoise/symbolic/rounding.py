"""An expression in double precision, operation by operation, and the step that loses digits."""

import sympy as sp
from mpmath import mp

from symnoise.symbolic.evaluation import LARGEST_EXPONENT, Evaluation, Number, Point

DOUBLE_BITS = 53
ROUNDOFF = 2.0**-DOUBLE_BITS


class _Doubles(Evaluation):
    """Sums and products run from left to right, and each result may overflow or underflow."""

    def _compute(self, node: sp.Basic) -> Number:
        if node.func not in (sp.Add, sp.Mul):
            return _in_range(super()._compute(node))
        total = mp.zero if node.is_Add else mp.one
        for part in node.args:
            if node.is_Add:
                total = _in_range(total + self.value(part))
            elif part.is_Pow and part.exp == -1:
                total = _in_range(total / self.value(part.base))
            else:
                total = _in_range(total * self.value(part))
        return total


def _in_range(value: Number) -> Number:
    if isinstance(value, mp.mpc):
        return mp.mpc(complex(value))
    return mp.mpf(float(value)) if isinstance(value, mp.mpf) else value


def evaluate_in_doubles(expression: sp.Expr, point: Point) -> complex:
    """What IEEE arithmetic gives with correctly rounded functions. NaN where that fails."""
    try:
        with mp.workprec(DOUBLE_BITS):
            return complex(_Doubles(point, LARGEST_EXPONENT).value(expression))
    except (ArithmeticError, ValueError):
        return complex("nan")


def weakest_operation(expression: sp.Expr, point: Point) -> tuple[sp.Expr, str] | None:
    """The part that is most to blame for the rounding error, and what happens there.

    Work at a precision at which the expression's value is certain.
    """
    exact = Evaluation(point, LARGEST_EXPONENT)
    whole = exact.value(expression)
    parts = [part for part in exact.known if part.args and not isinstance(part, sp.Indexed)]
    if not whole:
        return None
    for part in parts:
        if abs(exact.known[part]) > 2**1024:
            return part, "overflows"

    def influence(part: sp.Basic) -> Number:
        """By what factor the result magnifies a relative error in this part."""
        nudged, step = Evaluation(point, LARGEST_EXPONENT), mp.sqrt(mp.eps)
        nudged.known[part] = exact.known[part] * (1 + step)
        return abs(nudged.value(expression) / whole - 1) / step

    influences = {
        part: influence(part) for part in parts if not isinstance(exact.known[part], bool)
    }
    for part, size in influences.items():
        if 0 < abs(exact.known[part]) < 2.0**-1022 and size > 1e-3:
            return part, "underflows"
    blamed = [
        (influences[inner], part)
        for part, size in influences.items()
        for inner in part.args
        if influences.get(inner, 0) > 100 * size
    ]
    if not blamed:
        return None
    _, part = max(blamed, key=lambda pair: pair[0])
    return part, "cancels" if part.is_Add else "magnifies the rounding of its argument"

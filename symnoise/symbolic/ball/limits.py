"""Limits and infinite sums. A limit that has a Taylor form is proved; the rest is estimated."""

import functools
import itertools
from collections.abc import Callable
from fractions import Fraction

import sympy as sp
from flint import acb, arb, ctx

from symnoise.symbolic.ball.arithmetic import OFFSET, Arithmetic
from symnoise.symbolic.ball.jets import Jet, NoExpansion, series_length
from symnoise.symbolic.ball.numbers import UNKNOWN, is_real, power_of_two, widened, working_bits

ESTIMATED_LIMIT = "a limit was estimated from points near it"
ESTIMATED_SUM = "the tail of an infinite sum was estimated, not bounded"
MOST_BITS = 2000
_MOST_TERMS = 20_000
_TERMS = 24


def limit(node: sp.Limit, at: Arithmetic) -> acb:
    """Unknown where it is infinite, or differs between the two sides."""
    expression, variable, place, side = node.args
    if any(isinstance(value, Jet) for value in at.point.values()):
        raise NoExpansion
    if place.is_infinite:
        paths = [sp.sign(place) / OFFSET]
    else:
        paths = [place + (OFFSET if sign == "+" else -OFFSET) for sign in str(side)]
    first, *other = (_limit_along(expression, variable, path, at) for path in paths)
    return first if all(map(first.overlaps, other)) else UNKNOWN


def _limit_along(expression: sp.Expr, variable: sp.Symbol, path: sp.Expr, at: Arithmetic) -> acb:
    try:
        with series_length(_TERMS):
            offset = Jet.offset(power_of_two(-ctx.prec // 2))
            near = at.bind({OFFSET: offset}).value(path)
            exact = {variable: path.xreplace(at.exact_values(path))}
            jet = offset.constant(at.bind({variable: near}, exact).factored(expression))
            if jet.whole[0].is_finite() and jet.valuation >= 0:
                return jet.with_valuation(Fraction(0)).centre[0]
            if jet.valuation < 0 and not jet.centre[0].contains(0):
                return UNKNOWN
    except NoExpansion:
        pass
    if (bits := ctx.prec) > MOST_BITS:
        raise OverflowError("a limit needs too many digits")
    values = []
    with working_bits(12 * bits):
        for n in (2, 3, 4):  # at irrational distances, with which no oscillation keeps step
            distance = power_of_two(-n * bits // 3) * arb(n + 1).log()
            near = at.bind({OFFSET: distance}).value(path)
            values.append(at.bind({variable: near}).value(expression))
    at.caveats.add(ESTIMATED_LIMIT)
    spread = abs(values[0] - values[2]) + abs(values[1] - values[2])
    if not spread < power_of_two(-bits // 8) * abs(values[0]).max(arb(1)):
        return UNKNOWN
    return widened(values[-1], 2 * spread, real=is_real(values[-1]))


def infinite_sum(term: Callable[[int], acb], first: int, caveats: set[str]) -> acb:
    """From `first` upwards, to a third of the working precision. Unknown if it does not settle."""
    if ctx.prec > MOST_BITS:
        raise OverflowError("an infinite sum needs too many digits")
    caveats.add(ESTIMATED_SUM)
    term, goal = functools.cache(term), ctx.prec // 3
    sums, count = [acb(0)], 32
    while count < _MOST_TERMS:
        for n in range(len(sums) - 1, 2 * count):
            sums.append(sums[-1] + term(first + n))
        # Far terms are probed, since those of a Poisson distribution, say, rise before they fall.
        far = [
            (abs(term(first + n)) + abs(term(first + n + 1))).upper()
            for n in (2 * count << doubling for doubling in range(0, 24, 2))
        ]
        tolerance = sums[-1].abs_upper() * power_of_two(-goal)
        if not sums[-1].is_finite():
            return UNKNOWN
        if all(size * (2 * count << 2 * n) <= tolerance for n, size in enumerate(far)):
            return widened(sums[-1], 4 * tolerance, real=is_real(sums[-1]))
        falls = all(later < 0.9 * earlier for earlier, later in itertools.pairwise(far))
        if falls and count >= goal:
            # Partial sums of an even count run smoothly in 1/n, also if the terms alternate.
            rough, fine = (
                _extrapolate(sums, range(2 * count, count // 2, -step)[: goal // 3 + extra])
                for step, extra in ((2, -4), (2 * (count // goal), 0))
            )
            if abs(rough - fine) < abs(fine) * power_of_two(-4 * goal // 5):
                return widened(fine, abs(rough - fine), real=is_real(fine))
        count *= 2
    return UNKNOWN


def _extrapolate(sums: list[acb], counts: range) -> acb:
    """Neville's scheme for the value at 1/n = 0."""
    row = [sums[n] for n in counts]
    for gap in range(1, len(counts)):
        row = [
            (counts[i] * row[i] - counts[i + gap] * row[i + 1]) / (counts[i] - counts[i + gap])
            for i in range(len(row) - 1)
        ]
    return row[0]

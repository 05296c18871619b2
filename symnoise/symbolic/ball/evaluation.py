"""Any expression or named formula in balls, and the precision raised until they are small."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from flint import acb
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.symbolic.ball import integration, limits, matrices
from symnoise.symbolic.ball.arithmetic import Arithmetic
from symnoise.symbolic.ball.jets import Jet, NoExpansion
from symnoise.symbolic.ball.numbers import is_accurate, is_real, power_of_two, working_bits
from symnoise.symbolic.ball.values import CannotEvaluate, Point
from symnoise.symbolic.formula import Eigensystem, Step

MOST_BITS = 2**16
NEGLIGIBLE = power_of_two(-1200)  # far below the smallest double


@dataclass(frozen=True)
class Enclosure:
    """Balls that hold a scalar's or a matrix's entries. `caveats` say what was only estimated."""

    entries: tuple[acb, ...]
    shape: tuple[int, ...] = ()
    caveats: frozenset[str] = frozenset()

    @classmethod
    def of(cls, value: acb | np.ndarray, caveats: Iterable[str] = ()) -> "Enclosure":
        if isinstance(value, np.ndarray):
            return cls(tuple(value.flat), np.squeeze(value).shape, frozenset(caveats))
        return cls((value,), (), frozenset(caveats))


class BallEvaluation(Arithmetic):
    """Arithmetic, and also derivatives, integrals, limits and infinite sums."""

    def run(self, steps: Iterable[Step | Eigensystem]) -> "BallEvaluation":
        """An evaluation that also knows the values that the steps define."""
        at = self
        for step in steps:
            if isinstance(step, Eigensystem):
                found = matrices.eigensystem(at.value(step.expression))
                at = at.bind(dict(zip(step.defines, found, strict=True)))
            elif isinstance(step.target, sp.Indexed | MatrixElement):
                at = at.bind({step.defines[0]: at._tabulate(step)})
            else:
                at = at.bind({step.target: at.value(step.expression)})
        return at

    def _tabulate(self, step: Step) -> np.ndarray:
        array = np.empty([self.whole_number(size) for size in step.defines[0].shape], object)
        for place in itertools.product(*map(range, array.shape)):
            at = self.bind(dict(zip(step.target.indices, place, strict=True)))
            array[place] = at.value(step.expression)
        return array

    def _compute(self, node: sp.Basic) -> Any:
        if isinstance(node, sp.Integral):
            *inner, (variable, *ends) = node.limits
            if len(ends) != 2:
                raise CannotEvaluate("an integral needs both its limits")
            integrand = sp.Integral(node.function, *inner) if inner else node.function
            integrand, variable = _with_real(integrand, variable)
            return integration.integrate(integrand, variable, ends[0], ends[1], self)
        if isinstance(node, sp.Derivative):
            return self._differentiate(node)
        if isinstance(node, sp.Subs):
            values = dict(zip(node.variables, map(self.value, node.point), strict=True))
            return self.bind(values).value(node.expr)
        if isinstance(node, sp.Limit):
            return limits.limit(node, self)
        return super()._compute(node)

    def _differentiate(self, node: sp.Derivative) -> Any:
        values = {x: self.value(x) for x in node.variables if isinstance(x, sp.Symbol)}
        reals = tuple(
            x for x, z in values.items() if (z.is_real if isinstance(z, Jet) else is_real(z))
        )
        derivative, symbols = _derivative(node, reals)
        return self.bind({new: values[old] for old, new in symbols.items()}).value(derivative)

    def _accumulate(self, node: sp.Sum | sp.Product, ranges: Sequence[sp.Tuple]) -> Any:
        if not ranges or not any(end.is_infinite for end in ranges[-1][1:]):
            return super()._accumulate(node, ranges)
        index, first, last = ranges[-1]
        if not isinstance(node, sp.Sum) or first == sp.oo or last == -sp.oo:
            raise CannotEvaluate(f"the range of {index} cannot be summed")

        def term(sign: int, n: int) -> acb:
            value = self.bind({index: sign * n})._accumulate(node, ranges[:-1])
            if isinstance(value, Jet):
                raise NoExpansion
            return value

        if first.is_infinite and last.is_infinite:
            halves = [(1, 0), (-1, 1)]
        else:
            upwards = last.is_infinite
            halves = [(1, self.whole_number(first)) if upwards else (-1, -self.whole_number(last))]
        return sum(
            limits.infinite_sum(functools.partial(term, sign), start, self.caveats)
            for sign, start in halves
        )


@functools.lru_cache(maxsize=256)
def _with_real(expression: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Symbol]:
    """A variable of its own, which can be told from a free symbol of the same name."""
    real = sp.Dummy(variable.name, real=True)
    return expression.xreplace({variable: real}), real


@functools.lru_cache(maxsize=256)
def _derivative(
    node: sp.Derivative, reals: tuple[sp.Symbol, ...]
) -> tuple[sp.Expr, dict[sp.Symbol, sp.Symbol]]:
    symbols = {x: sp.Dummy(x.name, real=True) for x in reals}
    inner = node.expr.replace(sp.Derivative, lambda *args: sp.diff(*args))
    found = sp.diff(inner.xreplace(symbols), *sp.Tuple(*node.variable_count).xreplace(symbols))
    if isinstance(found, sp.Derivative) or found.has(sp.Derivative):
        raise CannotEvaluate(f"{node} cannot be evaluated")
    return found, symbols


def enclose(expression: sp.Basic, point: Point) -> Enclosure:
    """At FLINT's working precision. The point is as for `evaluate`, and may also hold balls."""
    at = BallEvaluation(point)
    return Enclosure.of(at.value(expression), at.caveats)


def rising_precisions(first: int, most: int = MOST_BITS) -> Iterator[int]:
    bits = first
    while bits < most:
        yield bits
        bits *= 3
    yield max(first, most)


def narrow(compute: Callable[[], Enclosure], bits: int, most: int = MOST_BITS) -> Enclosure:
    """Raise the precision until each entry is known to `bits` bits.

    An entry may also end as a ball about 0 that is far smaller than any double. Raises
    ArithmeticError where an entry is undefined, or stays wide.
    """
    found = None
    for precision in rising_precisions(bits + 64, most):
        try:
            with working_bits(precision):
                found = compute()
        except OverflowError:  # an integral or a sum can go no further
            if found is None:
                raise
            break
        if all(is_accurate(entry, bits) for entry in found.entries):
            return found
    if found is None or not all(
        is_accurate(entry, bits) or entry.abs_upper() < NEGLIGIBLE for entry in found.entries
    ):
        raise ArithmeticError("a value is undefined, or too sensitive to be found")
    return found

"""The steady state in closed form, as far as it has one, on the branch that numbers point to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from symnoise.symbolic.response.field import coefficients, factored, size

Numbers = Mapping[sp.Symbol, sp.Expr]
_CANCELLED = 1e-22
_LONGEST = 400
_LONGEST_IF_UNFINISHED = 70


@dataclass(frozen=True)
class ClosedForm:
    """Each of the `steps` uses only earlier ones, and the `open` unknowns that solve `balances`."""

    steps: dict[sp.Symbol, sp.Expr]
    open: tuple[sp.Symbol, ...]
    balances: tuple[sp.Expr, ...]


def value_of(expression: sp.Expr, numbers: Numbers) -> sp.Expr:
    return expression.xreplace(numbers).n(35)


def is_zero_at(expression: sp.Expr, numbers: Numbers) -> bool:
    if expression.is_Mul:
        return any(is_zero_at(factor, numbers) for factor in expression.args)
    terms = [value_of(term, numbers) for term in sp.Add.make_args(expression)]
    if not all(term.is_finite for term in terms):
        return False
    return bool(abs(sp.Add(*terms)) <= _CANCELLED * sp.Add(*map(abs, terms)))


def solve_balances(
    balances: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], numbers: Numbers
) -> ClosedForm:
    """Eliminate one unknown after another. What is left is not made ugly for its own sake."""
    zeros = {x: sp.S.Zero for x in unknowns if numbers[x] == 0}
    reduced = [each for x in balances if (each := factored(x.xreplace(zeros))) != 0]
    if len(reduced) > len(unknowns) - len(zeros):  # they vanish only at these parameters
        zeros, reduced = {}, list(balances)
    remaining = [x for x in unknowns if x not in zeros]
    found = _eliminate(reduced, remaining, numbers, _LONGEST)
    if found.open:
        found = _eliminate(reduced, remaining, numbers, _LONGEST_IF_UNFINISHED)
    return ClosedForm(zeros | found.steps, found.open, found.balances)


def _eliminate(
    balances: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], numbers: Numbers, longest: int
) -> ClosedForm:
    left, remaining = list(unknowns), [_vanishing_factor(x, numbers) for x in balances]
    steps: dict[sp.Symbol, sp.Expr] = {}
    while left:
        options = [
            ((rank + _cost(x, root, {*left}), size(root)), x, root, place)
            for place, balance in enumerate(remaining)
            for x in left
            if balance.has(x)
            for rank, root in _roots(balance, x, numbers)
        ]
        for _, x, root, place in sorted(options, key=lambda option: option[0])[:12]:
            is_shared = sum(each.has(x) for each in remaining) > 1
            if size(root) > longest // 2 or (longest < _LONGEST and x.is_positive and is_shared):
                continue
            others = [
                _vanishing_factor(each.xreplace({x: root}), numbers) if each.has(x) else each
                for k, each in enumerate(remaining)
                if k != place
            ]
            changed = [each for each in others if each not in remaining]
            has_grown = sum(map(size, others)) > sum(map(size, remaining))
            is_short = all(size(each) <= longest for each in changed)
            if 0 not in others and is_short and not (has_grown and longest < _LONGEST):
                steps, remaining = {x: root, **steps}, others
                left.remove(x)
                break
        else:
            break
    return ClosedForm(steps, tuple(left), tuple(remaining))


def _cost(x: sp.Symbol, root: sp.Expr, unknowns: set[sp.Symbol]) -> float:
    """Amplitudes are solved for last, and nothing is divided by a value that may be zero."""
    others = sum(1.5 if each.is_positive else 1 for each in root.free_symbols & unknowns)
    divisors = sum(not each.is_positive for each in sp.denom(root).free_symbols & unknowns)
    return others + 3 * divisors + (6 if x.is_positive else 0)


def _vanishing_factor(balance: sp.Expr, numbers: Numbers) -> sp.Expr:
    factors = [x.as_base_exp() for x in sp.Mul.make_args(factored(balance, 300))]
    vanishing = [x for x, power in factors if power.is_positive and is_zero_at(x, numbers)]
    return vanishing[0] if len(vanishing) == 1 else balance


def _roots(balance: sp.Expr, x: sp.Symbol, numbers: Numbers) -> Iterator[tuple[int, sp.Expr]]:
    """The one root that is the numeric value, with a rank for how unwelcome its kind is."""
    match found := coefficients(balance, x):
        case [constant, linear]:
            rank, roots = 0, [factored(-constant / linear)]
        case [constant, 0, square]:
            root = sp.sqrt(factored(-constant / square))
            rank, roots = 1, [root, -root]
        case [constant, linear, square] | [constant, 0, linear, 0, square]:
            root = sp.sqrt(factored(linear**2 - 4 * constant * square))
            rank, roots = 3, [(sign * root - linear) / (2 * square) for sign in (1, -1)]
            if len(found) == 5:
                roots = [sign * sp.sqrt(each) for each in roots for sign in (1, -1)]
        case None if balance.count(x) == 1 and not balance.has(sp.sin, sp.cos):
            rank, roots = 3, _inverted(balance, x)
        case _:
            return
    if found and is_zero_at(found[-1], numbers):
        return
    for root in roots:
        if is_zero_at(sp.Add(x, -root, evaluate=False), numbers) or root == numbers[x]:
            yield rank, root
            return


def _inverted(balance: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    try:
        return sp.solve(balance, x, simplify=False, check=False)
    except NotImplementedError:
        return []

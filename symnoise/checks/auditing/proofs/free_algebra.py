"""Deciding that an expression in matrices of any size vanishes.

The matrices are symbols that do not commute. Where a sum is inverted, or has its root taken, one
of its matrices is traded for the sum itself. What remains is a polynomial in matrices and their
inverses, which vanishes if each of its coefficients does.
"""

import functools
import itertools

import sympy as sp

from symnoise.symbolic.proof import proves_zero

Word = tuple[tuple[sp.Expr, int], ...]  # a product of matrices, each to the power 1 or -1
Polynomial = dict[Word, sp.Expr]

_MOST_TRADES = 8


class CannotProve(Exception):
    """The expression holds something that this algebra does not know."""


class _PowerOfSum(Exception):
    def __init__(self, power: sp.Pow, base: Polynomial) -> None:
        self.power, self.base = power, base


def vanishes(expression: sp.Expr) -> bool:
    """True if it is zero wherever its inverses exist. False says only that no proof was found."""
    for _ in range(_MOST_TRADES):
        try:
            return all(map(proves_zero, _multiply_out(expression).values()))
        except _PowerOfSum as found:
            expression = _trade_for_sum(expression, found.power, found.base)
    return False


def _trade_for_sum(expression: sp.Expr, power: sp.Pow, base: Polynomial) -> sp.Expr:
    """Change variables, so that the power's base is a power of one new matrix."""
    letters = [letter for word in base for letter, _ in word]
    lone = [word for word in base if len(word) == 1 and letters.count(word[0][0]) == 1]
    usable = [word for word in lone if word[0][1] == 1 and not word[0][0].is_Dummy]
    if not usable:
        raise CannotProve("no matrix of the sum stands alone")
    chosen, new = usable[0], sp.Dummy("sum", commutative=False)
    rest = sp.Add(*(size * _product(word) for word, size in base.items() if word != chosen))
    traded = {chosen[0][0]: (new**power.exp.q - rest) / base[chosen]}
    return expression.xreplace({power: new**power.exp.p}).xreplace(traded)


def _product(word: Word) -> sp.Expr:
    return sp.Mul(*(letter**power for letter, power in word))


def _multiply_out(expression: sp.Expr) -> Polynomial:
    if expression.is_commutative:
        return {(): expression}
    if expression.is_Add:
        total: Polynomial = {}
        for word, size in (pair for x in expression.args for pair in _multiply_out(x).items()):
            total[word] = total.get(word, 0) + size
        return total
    if expression.is_Mul:
        return functools.reduce(_multiply, map(_multiply_out, expression.args))
    if expression.is_Pow:
        return _raise(expression)
    return {((expression, 1),): sp.S.One}


def _raise(power: sp.Pow) -> Polynomial:
    if not power.exp.is_Rational:
        raise CannotProve("the exponent is not a number")
    base = {word: size for word, size in _multiply_out(power.base).items() if not proves_zero(size)}
    if not power.exp.is_Integer or (power.exp < 0 and len(base) != 1):
        raise _PowerOfSum(power, base)
    if power.exp < 0:
        ((word, size),) = base.items()
        base = {tuple((letter, -sign) for letter, sign in reversed(word)): 1 / size}
    return functools.reduce(_multiply, [base] * abs(int(power.exp)))


def _multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    product: Polynomial = {}
    for (first, a), (second, b) in itertools.product(left.items(), right.items()):
        while first and second and first[-1] == (second[0][0], -second[0][1]):
            first, second = first[:-1], second[1:]
        product[first + second] = product.get(first + second, 0) + a * b
    return product

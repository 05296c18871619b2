"""The limits on a formula, and SymPy's automatic simplification kept within them."""

import math
import re

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.evaluation import evaluate
from symnoise.symbolic.proof import expanded_terms

MOST_CHARACTERS = 5000
MOST_NESTING = 30
MOST_NESTED_SUMS = 3
MOST_DIGITS = 1000

# To simplify these, SymPy multiplies out their argument.
_SPLIT_INTO_PARTS = (sp.re, sp.im, sp.Abs, sp.arg, sp.sign)
_MOST_TERMS_TO_SPLIT = 12
_DEEPEST_TO_SIMPLIFY = 6


def exact_number(text: str) -> sp.Expr:
    """A decimal as the fraction that it is. A final j makes it imaginary."""
    mantissa, *exponent = re.split("[eE]", text.removesuffix("j"))
    if len(text) > MOST_DIGITS or (exponent and abs(int(exponent[0])) > MOST_DIGITS):
        raise _too_large()
    whole, _, fraction = mantissa.partition(".")
    scale = sp.Integer(10) ** (int(exponent[0] if exponent else 0) - len(fraction))
    return int(whole + fraction) * scale * (sp.I if text.endswith("j") else 1)


def canonical(written: sp.Expr) -> sp.Expr:
    """Let SymPy collect terms from the leaves up, refusing a huge number before it is formed."""
    if written.is_Atom or isinstance(written, sp.Indexed | sp.Sum):
        return written
    arguments = [canonical(argument) for argument in written.args]
    held = written.func(*arguments, evaluate=False)
    if _digits(held) > MOST_DIGITS:
        raise _too_large()
    if held.is_number:
        _check_constant(held)
    expression = held if _is_costly(held) else written.func(*arguments)
    if expression.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise InputError("the formula divides by zero, or is undefined for another reason")
    return expression


def _too_large() -> InputError:
    return InputError(f"the formula holds or forms a number of more than {MOST_DIGITS} digits")


def _digits(expression: sp.Basic) -> float:
    """The most digits that a number formed by simplifying the expression could have."""
    if isinstance(expression, sp.Rational):
        return math.log10(max(abs(expression.p), expression.q))
    if isinstance(expression, sp.Pow):
        size = _digits(expression.base) * _largest_factor(expression.exp)
        return max(size, _digits(expression.exp))
    if isinstance(expression, sp.exp):  # exp(n log 9) is 9**n
        logarithms = sum(_digits(term.args[0]) for term in expression.atoms(sp.log))
        return max(logarithms * _largest_factor(expression.exp), _digits(expression.exp))
    sizes = [_digits(argument) for argument in expression.args]
    return sum(sizes) if isinstance(expression, sp.Mul) else max(sizes, default=0)


def _largest_factor(exponent: sp.Expr) -> float:
    return float(min(max([1, *map(abs, exponent.atoms(sp.Rational))]), 10**30))


def _check_constant(constant: sp.Expr) -> None:
    try:
        evaluate(constant, {}, MOST_DIGITS * math.log(10))
    except OverflowError:
        raise _too_large() from None
    except ZeroDivisionError:
        pass  # perhaps only by rounding: SymPy will tell


def _is_costly(held: sp.Expr) -> bool:
    """Whether SymPy's questions about the argument (is it real? is it zero?) could take long."""
    if isinstance(held, sp.Add | sp.Mul) or (isinstance(held, sp.Pow) and held.exp.is_Integer):
        return False
    splits = isinstance(held, (*_SPLIT_INTO_PARTS, sp.Pow))
    return _depth(held) > _DEEPEST_TO_SIMPLIFY or (
        splits and expanded_terms(held) > _MOST_TERMS_TO_SPLIT
    )


def _depth(expression: sp.Basic) -> int:
    return 1 + max(map(_depth, expression.args), default=0)

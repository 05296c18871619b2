"""The limits on a formula, and SymPy's automatic simplification kept within them."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.evaluation import CannotEvaluate, evaluate
from symnoise.symbolic.proof import expanded_terms

MOST_CHARACTERS = 5000
MOST_NESTING = 30
MOST_NESTED_SUMS = 3
MOST_DIGITS = 1000

# To simplify these, SymPy multiplies out their argument.
_SPLIT_INTO_PARTS = (sp.re, sp.im, sp.Abs, sp.arg, sp.sign)
_MOST_TERMS_TO_SPLIT = 12
_DEEPEST_TO_SIMPLIFY = 6
# These are built from parts that are canonical already. A question about one may evaluate it.
OPERATIONS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, sp.Subs, sp.Piecewise)
# SymPy works these out exactly, in a time that grows with a number among their arguments.
_LARGEST_EXACT = {
    **dict.fromkeys((sp.gamma, sp.loggamma, sp.factorial, sp.factorial2, sp.beta), 450),
    **dict.fromkeys((sp.legendre, sp.hermite, sp.laguerre, sp.polygamma, sp.zeta), 50),
    sp.binomial: 3000,
}
# The time that a value of one of these takes grows with its arguments.
_SLOW = (sp.besselj, sp.bessely, sp.besseli, sp.besselk, sp.airyai, sp.airybi, sp.erfi, sp.Ei)
_LARGEST_SLOW = 10_000
_SPECIAL = (*_LARGEST_EXACT, *_SLOW, sp.floor, sp.ceiling, sp.Min, sp.Max, sp.LambertW)


def exact_number(text: str) -> sp.Expr:
    """A decimal as the fraction that it is. A final j makes it imaginary."""
    mantissa, *exponent = re.split("[eEdD]", text.removesuffix("j"))
    if len(text) > MOST_DIGITS or (exponent and abs(int(exponent[0])) > MOST_DIGITS):
        raise _too_large()
    whole, _, fraction = mantissa.partition(".")
    scale = sp.Integer(10) ** (int(exponent[0] if exponent else 0) - len(fraction))
    return int(whole + fraction) * scale * (sp.I if text.endswith("j") else 1)


def canonical(written: sp.Expr, values: Mapping[sp.Expr, sp.Expr] | None = None) -> sp.Expr:
    """Let SymPy collect terms from the leaves up, refusing a huge number before it is formed.

    `values` take the places of symbols on the way.
    """
    if written.is_Atom:
        return values.get(written, written) if values else written
    if isinstance(written, (sp.Indexed, *OPERATIONS)):
        return _substitute_in_operation(written, values) if values else written
    arguments = [canonical(argument, values) for argument in written.args]
    held = written.func(*arguments, evaluate=False)
    if _digits(held) > MOST_DIGITS:
        raise _too_large()
    _check_numeric_arguments(held)
    if held.is_number and not held.has(*OPERATIONS):
        _check_constant(held)
    expression = held if _is_costly(held) else written.func(*arguments)
    if _is_undefined(expression):
        raise InputError("the formula divides by zero, or is undefined for another reason")
    return expression


def apply_declared(
    name: str, function: Callable[..., sp.Expr], arguments: Sequence[sp.Expr], order: int = 0
) -> sp.Expr:
    """A declared function, or its derivative of that order, within the limits on size."""
    values = [canonical(argument) for argument in arguments]
    if order:
        if len(values) > 1:
            raise InputError(f"a prime on {name} does not say which argument varies")
        variable = sp.Dummy("x", real=True)
        slope = sp.Derivative(apply_declared(name, function, [variable]), (variable, order))
        return sp.Subs(slope, variable, values[0])
    if not isinstance(function, sp.Lambda):
        return function(*values)
    if len(values) != len(function.variables):
        raise InputError(f"{name} takes {len(function.variables)} argument(s), not {len(values)}")
    return canonical(function.expr, dict(zip(function.variables, values, strict=True)))


def _substitute_in_operation(operation: sp.Expr, values: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
    """A bound variable is renamed where it would capture a symbol of the values."""
    if max(map(_digits, values.values())) * _largest_factor(operation) > MOST_DIGITS:
        raise _too_large()
    free = {symbol for value in values.values() for symbol in value.free_symbols}
    captured = (operation.atoms(sp.Symbol) - operation.free_symbols) & free
    renamed = {symbol: sp.Dummy(symbol.name, **symbol.assumptions0) for symbol in captured}
    return operation.xreplace(renamed).subs(values, simultaneous=True)


def _is_undefined(expression: sp.Basic) -> bool:
    """Infinity is in order only as the limit of an operation."""
    if isinstance(expression, OPERATIONS):
        return False
    if expression.is_Atom:
        return expression in (sp.zoo, sp.nan, sp.oo, -sp.oo)
    return isinstance(expression, sp.AccumBounds) or any(map(_is_undefined, expression.args))


def _check_numeric_arguments(held: sp.Expr) -> None:
    is_slow = isinstance(held, _SLOW) and held.is_number
    largest = _LARGEST_SLOW if is_slow else _LARGEST_EXACT.get(held.func)
    if isinstance(held, sp.binomial) and held.is_number and not held.args[0].is_Rational:
        largest = 50  # SymPy multiplies it out
    numbers = (each for each in held.args if each.is_number and not each.has(*OPERATIONS))
    if largest and any(abs(each.evalf(15)) > largest for each in numbers):
        raise InputError(f"a number given to {held.func.__name__} may be at most {largest} in size")


def without_operations(value: sp.Expr) -> sp.Expr:
    """For a value that SymPy will compare, and to that end evaluate, however long it takes."""
    if value.has(sp.Sum, sp.Product, sp.Integral, sp.Limit) and value.is_number:
        raise InputError("a constant sum, integral or limit cannot be a bound or be compared")
    return value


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
    except (ZeroDivisionError, ValueError, CannotEvaluate):
        pass  # a pole, perhaps only by rounding, or an undefined function: SymPy will tell


def _is_costly(held: sp.Expr) -> bool:
    """Whether SymPy's questions about the argument (is it real? is it zero?) could take long."""
    if isinstance(held, sp.Add | sp.Mul) or (isinstance(held, sp.Pow) and held.exp.is_Integer):
        return False
    if held.has(*OPERATIONS) or any(map(_is_hard_number, held.args)):
        return True
    splits = isinstance(held, (*_SPLIT_INTO_PARTS, sp.Pow))
    return _depth(held) > _DEEPEST_TO_SIMPLIFY or (
        splits and expanded_terms(held) > _MOST_TERMS_TO_SPLIT
    )


def _is_hard_number(value: sp.Expr) -> bool:
    return value.has(*_SPECIAL) and value.is_number


def _depth(expression: sp.Basic) -> int:
    return 1 + max(map(_depth, expression.args), default=0)

"""Real and imaginary parts of a formula, without multiplying it out as `as_real_imag` does."""

from collections.abc import Mapping

import sympy as sp

from symnoise._support.errors import InputError

Parts = tuple[sp.Expr, sp.Expr]
_ZERO = sp.S.Zero
_BY_EXPONENTIALS = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.coth)
_HIGHEST_PRODUCT = 8  # higher powers are taken in polar form


class Splitter:
    """A function of real arguments counts as real: sqrt(N) is undefined where N is negative."""

    def __init__(self, symbols: Mapping[sp.Symbol, Parts]) -> None:
        self._known: dict[sp.Basic, Parts] = {sp.I: (_ZERO, sp.S.One), **symbols}

    def __call__(self, expression: sp.Basic) -> Parts:
        if expression not in self._known:
            self._known[expression] = self._split(expression)
        return self._known[expression]

    def _split(self, node: sp.Basic) -> Parts:
        if node.is_Atom:
            return node, _ZERO
        if isinstance(node, sp.Piecewise):
            branches = [(self(value), self(condition)[0]) for value, condition in node.args]
            real, imag = (sp.Piecewise(*((x[k], when) for x, when in branches)) for k in (0, 1))
            return real, imag
        parts = [self(argument) for argument in node.args]
        if node.is_Add:
            return sp.Add(*(x for x, _ in parts)), sp.Add(*(y for _, y in parts))
        if node.is_Mul:
            total = (sp.Mul(*(x for x, y in parts if y == 0)), _ZERO)
            for factor in (part for part in parts if part[1] != 0):
                total = _multiply(total, factor)
            return total
        x, y = parts[0]
        if isinstance(node, sp.re | sp.im):
            return (x if isinstance(node, sp.re) else y), _ZERO
        if isinstance(node, sp.conjugate):
            return x, -y
        if isinstance(node, sp.arg):
            return sp.atan2(y, x), _ZERO
        if all(imag == 0 for _, imag in parts):
            arguments = tuple(real for real, _ in parts)
            return (node if arguments == node.args else node.func(*arguments)), _ZERO
        return self._complex_function(node, x, y)

    def _complex_function(self, node: sp.Basic, x: sp.Expr, y: sp.Expr) -> Parts:
        if isinstance(node, sp.Abs):
            return sp.sqrt(x**2 + y**2), _ZERO
        if isinstance(node, sp.sign):
            return x / sp.sqrt(x**2 + y**2), y / sp.sqrt(x**2 + y**2)
        if isinstance(node, sp.exp):
            return sp.exp(x) * sp.cos(y), sp.exp(x) * sp.sin(y)
        if isinstance(node, sp.log):
            return sp.log(x**2 + y**2) / 2, sp.atan2(y, x)
        if isinstance(node, sp.Pow):
            return self._power(node, x, y)
        if isinstance(node, _BY_EXPONENTIALS):
            return self(node.rewrite(sp.exp))
        raise InputError(f"{node.func.__name__} of a complex value cannot be used in a model")

    def _power(self, node: sp.Pow, x: sp.Expr, y: sp.Expr) -> Parts:
        if node.exp.is_Integer and abs(node.exp) <= _HIGHEST_PRODUCT:
            base = (x, y) if node.exp > 0 else (x / (x**2 + y**2), -y / (x**2 + y**2))
            total = base
            for _ in range(abs(int(node.exp)) - 1):
                total = _multiply(total, base)
            return total
        logarithm = (sp.log(x), _ZERO) if y == 0 else (sp.log(x**2 + y**2) / 2, sp.atan2(y, x))
        size, angle = _multiply(self(node.exp), logarithm)
        return sp.exp(size) * sp.cos(angle), sp.exp(size) * sp.sin(angle)


def _multiply(first: Parts, second: Parts) -> Parts:
    (a, b), (c, d) = first, second
    return a * c - b * d, a * d + b * c

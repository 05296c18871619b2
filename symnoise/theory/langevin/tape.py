"""Values and gradients of many formulas at once, in doubles or at mpmath's working precision.

The chain rule is applied to numbers, node by node. Differentiating a large model in SymPy and
compiling the result takes far longer than the whole search for its steady state.
"""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import sympy as sp
from mpmath import mp, mpc, mpf

from symnoise._support.errors import InputError

Number: TypeAlias = float | mpf | mpc
_Gradient = dict[int, Number]
_Rule = Callable[..., tuple[Number, Sequence[Number]]]  # the value and its partial derivatives
UNDEFINED = (ArithmeticError, ValueError, TypeError)  # what a formula raises outside its domain


class Tape:
    """Formulas in `inputs`, by which they are differentiated, and in any parameters."""

    def __init__(self, formulas: Iterable[sp.Expr], inputs: Sequence[sp.Symbol]) -> None:
        self.inputs = len(inputs)
        self._slots: dict[sp.Basic, int] = {symbol: k for k, symbol in enumerate(inputs)}
        self._varies = [True] * len(inputs)
        self._leaves: dict[int, sp.Basic] = {}
        self._steps: list[tuple[int, _Rule | None, tuple[int, ...]]] = []
        self._outputs = [self._record(formula) for formula in formulas]

    def _record(self, node: sp.Basic) -> int:
        if node not in self._slots:
            self._slots[node] = self._record_new(node)
        return self._slots[node]

    def _record_new(self, node: sp.Basic) -> int:
        if node.is_Atom:
            self._leaves[len(self._varies)] = node
            self._varies.append(False)
            return len(self._varies) - 1
        if node.is_Add:
            return self._add_step(None, map(self._record, node.args))
        if node.is_Mul:
            factors = sorted(map(self._record, node.args), key=self._varies.__getitem__)
            return functools.reduce(lambda *pair: self._add_step(_product, pair), factors)
        if node.is_Pow and node.exp.is_Integer:
            return self._add_step(
                functools.partial(_power, int(node.exp)), [self._record(node.base)]
            )
        if node.func in _RULES:
            return self._add_step(_RULES[node.func], map(self._record, node.args))
        operands = sorted(node.free_symbols, key=str)
        return self._add_step(_general_rule(node, tuple(operands)), map(self._record, operands))

    def _add_step(self, rule: _Rule | None, operands: Iterable[int]) -> int:
        slots = tuple(operands)
        self._steps.append((len(self._varies), rule, slots))
        self._varies.append(any(self._varies[slot] for slot in slots))
        return len(self._varies) - 1

    def bind(self, parameters: Mapping[sp.Symbol, mpf], *, doubles: bool = False) -> "BoundTape":
        """Work out what does not vary, at the working precision."""
        values: list[Number] = [0] * len(self._varies)
        for slot, leaf in self._leaves.items():
            values[slot] = parameters[leaf] if leaf.is_Symbol else to_precise(leaf)
        for slot, rule, operands in self._steps:
            if not self._varies[slot]:
                arguments = [values[k] for k in operands]
                values[slot] = sum(arguments) if rule is None else rule(*arguments)[0]
        if doubles:
            values = [float(value) for value in values]
        steps = [step for step in self._steps if self._varies[step[0]]]
        return BoundTape(self.inputs, values, steps, self._outputs, float if doubles else object)


class BoundTape:
    """Raises one of `UNDEFINED` outside a formula's domain. mpmath may go complex instead."""

    def __init__(
        self,
        inputs: int,
        constants: list[Number],
        steps: list[tuple[int, _Rule | None, tuple[int, ...]]],
        outputs: list[int],
        dtype: type,
    ) -> None:
        self._inputs, self._constants, self._steps = inputs, constants, steps
        self._outputs, self._dtype = outputs, dtype

    def values(self, point: np.ndarray) -> np.ndarray:
        values = point.tolist() + self._constants[self._inputs :]
        for slot, rule, operands in self._steps:
            arguments = [values[k] for k in operands]
            values[slot] = sum(arguments) if rule is None else rule(*arguments)[0]
        return np.array([values[slot] for slot in self._outputs], self._dtype)

    def with_gradients(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values, and their derivatives as [formula, input]."""
        values = point.tolist() + self._constants[self._inputs :]
        gradients: dict[int, _Gradient] = {k: {k: 1} for k in range(self._inputs)}
        for slot, rule, operands in self._steps:
            arguments = [values[k] for k in operands]
            values[slot], slopes = (
                (sum(arguments), [1] * len(operands)) if rule is None else rule(*arguments)
            )
            total: _Gradient = {}
            for operand, slope in zip(operands, slopes, strict=True):
                if slope and operand in gradients:
                    for k, entry in gradients[operand].items():
                        total[k] = total[k] + slope * entry if k in total else slope * entry
            gradients[slot] = total
        matrix: np.ndarray = np.zeros((len(self._outputs), self._inputs), self._dtype)
        for row, slot in enumerate(self._outputs):
            if gradient := gradients.get(slot):
                matrix[row, list(gradient)] = list(gradient.values())
        return np.array([values[slot] for slot in self._outputs], self._dtype), matrix


def to_precise(number: sp.Expr) -> mpf | mpc:
    """A SymPy number at the working precision."""
    if number.is_Rational:
        return mp.mpf(number.p) / number.q
    return mp.mpmathify(number.evalf(mp.dps + 5))


def _call(name: str, *arguments: Number) -> Number:
    return getattr(math if type(arguments[0]) is float else mp, name)(*arguments)


def _product(x: Number, y: Number) -> tuple[Number, Sequence[Number]]:
    return x * y, (y, x)


def _power(n: int, x: Number) -> tuple[Number, Sequence[Number]]:
    return x**n, (n * x ** (n - 1),)


def _real_power(x: Number, y: Number) -> tuple[Number, Sequence[Number]]:
    if not x:
        return x**y, (0 if y > 1 else 1 if y == 1 else math.inf, 0)
    value = math.pow(x, y) if type(x) is float else mp.power(x, y)
    return value, (y * value / x, value * _call("log", abs(x)))


def _exponential(x: Number) -> tuple[Number, Sequence[Number]]:
    value = _call("exp", x)
    return value, (value,)


def _angle(y: Number, x: Number) -> tuple[Number, Sequence[Number]]:
    square = x * x + y * y
    if isinstance(x, mpc) or isinstance(y, mpc):
        return -1j * mp.log((x + 1j * y) / mp.sqrt(square)), (x / square, -y / square)
    return _call("atan2", y, x), (x / square, -y / square)


_RULES: dict[type, _Rule] = {
    sp.Pow: _real_power,
    sp.exp: _exponential,
    sp.log: lambda x: (_call("log", x), (1 / x,)),
    sp.sin: lambda x: (_call("sin", x), (_call("cos", x),)),
    sp.cos: lambda x: (_call("cos", x), (-_call("sin", x),)),
    sp.Abs: lambda x: (abs(x), (-1 if x.real < 0 else 1,)),
    sp.atan2: _angle,
}


@functools.lru_cache(maxsize=1024)
def _general_rule(node: sp.Basic, operands: tuple[sp.Symbol, ...]) -> _Rule:
    """Any other function is differentiated by SymPy and evaluated by mpmath."""
    slopes = [node.diff(x).replace(sp.DiracDelta, lambda *_: sp.S.Zero) for x in operands]
    formulas = sp.Tuple(node, *slopes)
    if formulas.has(sp.Derivative, sp.Subs):
        raise InputError(f"{node.func.__name__} cannot be used in a model: it has no derivative")

    def by_evalf(*arguments: Number) -> list[Number]:
        given = {x: sp.Float(value, mp.dps) for x, value in zip(operands, arguments, strict=True)}
        return [to_precise(formula) for formula in formulas.xreplace(given)]

    known = all(
        hasattr(mp, f.func.__name__) for f in formulas.atoms(sp.Function) - _steps(formulas)
    )
    compute = sp.lambdify(operands, list(formulas), "mpmath", dummify=True) if known else by_evalf

    def rule(*arguments: Number) -> tuple[Number, Sequence[Number]]:
        kind = float if arguments and type(arguments[0]) is float else mp.mpmathify
        value, *partials = map(kind, compute(*map(mp.mpmathify, arguments)))
        return value, partials

    return rule


def _steps(formulas: sp.Basic) -> set[sp.Basic]:
    """The functions that `lambdify` writes out, though mpmath lacks their names."""
    return set(formulas.atoms(sp.Piecewise, sp.Heaviside, sp.Abs, sp.Min, sp.Max))

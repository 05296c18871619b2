"""A formula: named SymPy steps from arguments to results, ready to be printed as code or LaTeX.

Values are `Symbol`s, `IndexedBase`s with a shape, or `MatrixSymbol`s. A shape is made of size
symbols (or integer multiples of them), which the arguments' shapes fix. Indices count from 0.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

Value: TypeAlias = sp.Symbol | sp.IndexedBase | sp.MatrixSymbol


@dataclass(frozen=True)
class Argument:
    value: Value
    description: str
    kind: Literal["real", "complex", "index"] = "real"


@dataclass(frozen=True)
class Step:
    """`target = expression`.

    A `Symbol` takes a scalar expression. An `Indexed` or a `MatrixElement` defines the whole array,
    one element for each value of its indices. Both may hold `Sum`s over an index's whole range
    and `KroneckerDelta`s. A `MatrixSymbol` takes a matrix expression: sums, products, scalar
    multiples, transposes, adjoints, inverses, identity and zero matrices, or a `BlockMatrix`.
    """

    target: sp.Expr
    expression: sp.Expr
    description: str = ""

    @property
    def defines(self) -> tuple[Value, ...]:
        if isinstance(self.target, sp.Indexed):
            return (self.target.base,)
        if isinstance(self.target, MatrixElement):
            return (self.target.parent,)
        return (self.target,)


@dataclass(frozen=True)
class Eigensystem:
    """`expression * vectors = vectors * diag(values)`, complex, by rising imaginary part."""

    values: sp.IndexedBase
    vectors: sp.MatrixSymbol
    expression: sp.MatrixSymbol
    description: str = ""

    @property
    def defines(self) -> tuple[Value, ...]:
        return (self.values, self.vectors)


@dataclass(frozen=True)
class Formula:
    """Steps in order of evaluation. Code returns the `results`, which steps define.

    `swept` is the scalar argument, if any, that code takes as an array: a frequency or a time.
    Results that depend on it gain a leading axis.
    """

    name: str
    summary: str
    arguments: tuple[Argument, ...]
    steps: tuple[Step | Eigensystem, ...]
    results: tuple[Value, ...]
    swept: sp.Symbol | None = None
    source: str = ""  # the paper's equation or table
    validity: str = ""
    listed: bool = True  # False for building blocks that only the package itself calls


def values_in(expression: sp.Basic) -> set[Value]:
    """The scalars, arrays and matrices that an expression reads."""
    if isinstance(expression, Value):
        return {expression}
    return {value for argument in expression.args for value in values_in(argument)}


def build(
    name: str,
    summary: str,
    results: Iterable[Value],
    steps: Iterable[Step | Eigensystem],
    arguments: Iterable[Argument],
    *,
    swept: sp.Symbol | None = None,
    source: str = "",
    validity: str = "",
    listed: bool = True,
) -> Formula:
    """A formula from only those steps and arguments that the results need.

    An argument takes the place of a step that defines the same value.
    """
    results, arguments = tuple(results), tuple(arguments)
    given = {argument.value for argument in arguments}
    needed, kept = set(results), []
    for step in reversed(list(dict.fromkeys(steps))):
        if (needed - given) & set(step.defines):
            kept.append(step)
            needed |= values_in(step.expression)
    used = tuple(argument for argument in arguments if argument.value in needed)
    return Formula(name, summary, used, tuple(kept[::-1]), results, swept, source, validity, listed)

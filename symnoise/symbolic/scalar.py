"""A formula's special case in which one of its sizes is 1, written without that axis."""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.symbolic.formula import Argument, Step


def without_axis(expression: sp.Basic, size: sp.Symbol) -> sp.Expr:
    """Matrices of this size become scalars, and arrays and sums lose the axes of this length."""

    def reduced(node: sp.Basic) -> sp.Expr:
        if isinstance(node, sp.MatrixSymbol):
            return sp.Symbol(node.name)
        if isinstance(node, MatrixElement):
            return reduced(node.parent)
        if isinstance(node, sp.IndexedBase):
            return _shortened(node, size)
        if isinstance(node, sp.Indexed):
            kept = [i for i, n in zip(node.indices, node.shape, strict=True) if n != size]
            return reduced(node.base)[tuple(kept)] if kept else reduced(node.base)
        if isinstance(node, sp.Sum):
            limits = [limit for limit in node.limits if limit[2] != size - 1]
            return sp.Sum(reduced(node.function), *limits) if limits else reduced(node.function)
        if isinstance(node, sp.Identity | sp.KroneckerDelta):
            return sp.S.One
        if isinstance(node, sp.ZeroMatrix):
            return sp.S.Zero
        operation = _SCALAR_OPERATIONS.get(type(node), node.func)
        return operation(*map(reduced, node.args)) if node.args else node

    return reduced(expression).replace(lambda node: node.is_Mul, _with_moduli)


def steps_without_axis(steps: Iterable[Step], size: sp.Symbol) -> tuple[Step, ...]:
    return tuple(
        Step(without_axis(step.target, size), without_axis(step.expression, size), step.description)
        for step in steps
    )


def arguments_without_axis(arguments: Iterable[Argument], size: sp.Symbol) -> tuple[Argument, ...]:
    return tuple(replace(each, value=without_axis(each.value, size)) for each in arguments)


def _with_moduli(product: sp.Mul) -> sp.Expr:
    """Write x conjugate(x) as |x|^2, which shows that it is real."""
    for factor in product.args:
        if isinstance(factor, sp.conjugate) and factor.args[0] in product.args:
            product = product / factor / factor.args[0] * sp.Abs(factor.args[0]) ** 2
    return product


def _shortened(array: sp.IndexedBase, size: sp.Symbol) -> sp.Expr:
    shape = tuple(length for length in array.shape if length != size)
    if shape:
        return sp.IndexedBase(array.name, shape, **array.assumptions0)
    return sp.Symbol(array.name, **array.assumptions0)


_SCALAR_OPERATIONS = {
    sp.MatAdd: sp.Add,
    sp.MatMul: sp.Mul,
    sp.MatPow: sp.Pow,
    sp.Inverse: sp.Pow,
    sp.Transpose: lambda value: value,
    sp.Adjoint: sp.conjugate,
}

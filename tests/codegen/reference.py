"""A formula's value by walking its SymPy steps in mpmath: it shares nothing with the back ends."""

import itertools

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise.symbolic.evaluation import evaluate
from symnoise.symbolic.formula import Eigensystem, values_in


def reference_results(formula, inputs):
    """Arrays of mpmath numbers, one for each result. `inputs` are in the arguments' order."""
    point, varying = {}, {formula.swept}
    for argument, given in zip(formula.arguments, inputs, strict=True):
        point[argument.value] = np.asarray(given).tolist()
        lengths = getattr(argument.value, "shape", ())
        point |= {n: size for n, size in zip(lengths, np.shape(given), strict=False) if n.is_Symbol}
    for step in formula.steps:
        if values_in(step.expression) & varying:
            varying |= set(step.defines)
        else:
            point |= _step(step, point)
    points = [point | {formula.swept: x} for x in point.get(formula.swept, ())]
    for each, step in itertools.product(points, formula.steps):
        if step.defines[0] in varying:
            each |= _step(step, each)
    if points and not varying.intersection(formula.results):
        varying = formula.results
    return [
        np.array([each[result] for each in points] if result in varying else point[result], object)
        for result in formula.results
    ]


def _step(step, point):
    if isinstance(step, Eigensystem):
        values, *_, vectors = mp.eig(evaluate(step.expression, point))
        order = np.lexsort(np.round([np.real(z := np.array(values, complex)), np.imag(z)], 9))
        columns = np.array(vectors.tolist())[:, order]
        return {step.values: [values[j] for j in order], step.vectors: columns.tolist()}
    (value,) = step.defines
    if isinstance(step.target, sp.MatrixSymbol):
        return {value: _matrix(step.expression, point).tolist()}
    shape = [int(evaluate(length, point)) for length in getattr(value, "shape", ())]
    elements = np.empty(shape, object)
    for place in np.ndindex(*shape):
        indices = dict(zip(getattr(step.target, "indices", ()), place, strict=True))
        elements[place] = evaluate(step.expression, point | indices)
    return {value: elements.tolist()}


def _matrix(expression, point):
    if expression.has(sp.HadamardProduct):
        products = {
            x: sp.MatrixSymbol(f"product{hash(x)}", *x.shape)
            for x in expression.atoms(sp.HadamardProduct)
        }
        for product, symbol in products.items():
            point = point | {
                symbol: np.prod([np.array(point[x]) for x in product.args], 0).tolist()
            }
        expression = expression.xreplace(products)
    if not isinstance(expression, sp.BlockMatrix):
        return evaluate(expression, point)
    rows = expression.blocks.tolist()
    blocks = [[np.array(_matrix(block, point).tolist()) for block in row] for row in rows]
    return mp.matrix(np.block(blocks).tolist())

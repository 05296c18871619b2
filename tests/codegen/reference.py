"""A formula's value by walking its SymPy steps in mpmath: it shares nothing with the back ends."""

import itertools

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise.algebra.evaluation import evaluate
from symnoise.algebra.formula import Eigensystem, values_in


def reference_results(formula, inputs, digits=30):
    """Complex arrays, one for each result. `inputs` are in the order of the arguments."""
    point, varying = {}, {formula.swept}
    for argument, given in zip(formula.arguments, inputs, strict=True):
        point[argument.value] = np.asarray(given).tolist()
        lengths = getattr(argument.value, "shape", ())
        point |= {n: size for n, size in zip(lengths, np.shape(given), strict=False) if n.is_Symbol}
    with mp.workdps(digits):
        for step in formula.steps:
            if values_in(step.expression) & varying:
                varying |= set(step.defines)
            else:
                point |= _step(step, point)
        points = [point | {formula.swept: x} for x in point.get(formula.swept, ())]
        for each, step in itertools.product(points, formula.steps):
            if step.defines[0] in varying:
                each |= _step(step, each)
    return [
        np.array([each[result] for each in points] if result in varying else point[result], complex)
        for result in formula.results
    ]


def _step(step, point):
    if isinstance(step, Eigensystem):
        values, *_, vectors = mp.eig(evaluate(step.expression, point))
        return {step.values: values, step.vectors: vectors.tolist()}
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
    if not isinstance(expression, sp.BlockMatrix):
        return evaluate(expression, point)
    rows = expression.blocks.tolist()
    blocks = [[np.array(_matrix(block, point).tolist()) for block in row] for row in rows]
    return mp.matrix(np.block(blocks).tolist())

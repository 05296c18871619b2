"""A `Formula` to a `Program`, with the type, shape and sweep of every value worked out."""

from collections.abc import Collection
from dataclasses import replace

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.codegen.lowering.bounds import requirements
from symnoise.codegen.lowering.expression import Affine, Kind, Loop, Node, Variable, read
from symnoise.codegen.lowering.program import Assign, MatrixCall, Program, Size, Temporaries
from symnoise.codegen.lowering.translate import Translator, refuse
from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step, values_in

_Part = tuple[tuple[Affine, ...], Node]


def lower(formula: Formula, swept: Collection[sp.Basic] | None = None) -> Program:
    """`swept` overrides which scalar arguments come as arrays."""
    translator = Translator()
    swept = [formula.swept] if swept is None else swept
    sizes = _declare_arguments(formula, swept, translator)
    arguments = tuple(translator.variable(argument.value) for argument in formula.arguments)
    for step in formula.steps:
        for value in step.defines:
            if value in translator.variables:
                refuse(value, f"{formula.name} defines it twice")
        if isinstance(step, Eigensystem):
            _define_eigensystem(step, translator)
        else:
            _define(step, translator)
    results = tuple(map(translator.variable, formula.results))
    if not results or len(set(results) - set(arguments)) < len(results):
        raise InputError(f"the results of {formula.name} must be distinct values that steps define")
    statements = translator.temporaries.statements
    program = Program(formula, sizes, arguments, (), results).with_statements(statements)
    if program.swept:
        program = _with_swept_results(program, _find_swept_results(formula, swept))
    return replace(program, requirements=requirements(program))


def _find_swept_results(formula: Formula, swept: Collection[sp.Basic]) -> list[bool]:
    """Which results are written in terms of a swept argument; all of them, if none is."""
    varying = set(swept)
    for step in formula.steps:
        if varying & values_in(sp.sympify(step.expression, strict=True)):
            varying.update(step.defines)
    flags = [result in varying for result in formula.results]
    return flags if any(flags) else [True] * len(flags)


def _with_swept_results(program: Program, varying: list[bool]) -> Program:
    """A result that turns out to be constant still has a value at each point."""
    temporaries, results, copies = Temporaries.beside(program), [], []
    for result, varies in zip(program.results, varying, strict=True):
        results.append(replace(result, swept=result.swept or varies))
        if varies and not result.swept:
            loops = [Loop(temporaries.fresh("axis"), length) for length in result.shape]
            element = read(result, *loops)
            copies.append(Assign(results[-1], element.subscripts, element))
    return replace(program, results=tuple(results)).with_statements([*program.statements, *copies])


def _declare_arguments(
    formula: Formula, swept: Collection[sp.Basic], translator: Translator
) -> tuple[Size, ...]:
    places: dict[sp.Symbol, tuple[Argument, int, int]] = {}
    for argument in formula.arguments:
        for axis, length in enumerate(getattr(argument.value, "shape", None) or ()):
            multiple, size = length.as_coeff_Mul()
            if size.is_Symbol and (size not in places or multiple < places[size][2]):
                places[size] = (argument, axis, int(multiple))
    for size in places:
        translator.variables[size] = Variable(translator.temporaries.fresh(size.name), "size")
    for argument in formula.arguments:
        value = argument.value
        if value in translator.variables:
            refuse(value, "it is given twice, as an argument or as the length of one")
        translator.variables[value] = Variable(
            translator.temporaries.fresh(str(value)),
            argument.kind,
            translator.shape(value),
            value in swept,
            argument.kind == "real" and _is_declared(value, "nonnegative"),
            argument.description,
        )
    return tuple(
        Size(translator.variables[size], translator.variables[argument.value], axis, multiple)
        for size, (argument, axis, multiple) in places.items()
    )


def _is_declared(value: sp.Basic, assumption: str) -> bool:
    """Whether a symbol or indexed array has a SymPy assumption. Those of matrices are ignored."""
    return not isinstance(value, sp.MatrixSymbol) and bool(getattr(value, f"is_{assumption}"))


def _define(step: Step, translator: Translator) -> None:
    (value,) = step.defines
    expression = sp.sympify(step.expression, strict=True)
    if isinstance(step.target, sp.MatrixSymbol):
        if getattr(expression, "shape", None) != step.target.shape:
            refuse(expression, f"its shape is not that of {value}")
        if isinstance(expression, sp.Inverse):
            inverse = translator.inverse(expression.arg, str(value), step.description)
            if inverse not in translator.variables.values():
                translator.variables[value] = inverse
                return
        parts = _matrix_parts(expression, translator)
    else:
        parts = [_elementwise(replace(step, expression=expression), translator)]
    kind: Kind = "complex" if any(node.is_complex for _, node in parts) else "real"
    nonnegative = _is_declared(value, "nonnegative") or all(node.nonnegative for _, node in parts)
    target = translator.variables[value] = Variable(
        translator.temporaries.fresh(str(value)),
        kind,
        translator.shape(value),
        any(node.swept for _, node in parts),
        kind == "real" and nonnegative,
        step.description,
    )
    translator.temporaries.statements += [Assign(target, *part) for part in parts]


def _elementwise(step: Step, translator: Translator) -> _Part:
    (value,) = step.defines
    indices, scope = getattr(step.target, "indices", ()), dict[sp.Basic, Affine]()
    shape = translator.shape(value)
    if len({index for index in indices if index.is_Symbol}) != len(shape):
        refuse(step.target, "a step needs a different index symbol for each axis of its target")
    for index, extent in zip(indices, shape, strict=True):
        scope[index] = Affine.of(translator.counter(index.name, extent, scope))
    node = translator.scalar(step.expression, scope, _is_declared(value, "real"))
    if node.is_complex:  # then the declaration says nothing of the roots inside
        node = translator.scalar(step.expression, scope)
    return tuple(scope.values()), node


def _matrix_parts(matrix: sp.Basic, translator: Translator) -> list[_Part]:
    """The subscripts and the value of each entry or block that is written on its own."""
    if isinstance(matrix, sp.MatrixBase):
        return [
            ((Affine((), row), Affine((), column)), translator.scalar(matrix[row, column], {}))
            for row in range(matrix.rows)
            for column in range(matrix.cols)
        ]
    if not isinstance(matrix, sp.BlockMatrix):
        loops, node = translator.whole_matrix(matrix)
        return [(tuple(map(Affine.of, loops)), node)]
    parts: list[_Part] = []
    for row in range(matrix.blockshape[0]):
        for column in range(matrix.blockshape[1]):
            corner = sum(matrix.rowblocksizes[:row]), sum(matrix.colblocksizes[:column])
            top, left = (translator.whole_number(sp.Add(offset), {}) for offset in corner)
            for (down, across), node in _matrix_parts(matrix.blocks[row, column], translator):
                parts.append(((down.plus(top), across.plus(left)), node))
    return parts


def _define_eigensystem(step: Eigensystem, translator: Translator) -> None:
    source = translator.stored(step.expression, "matrix")
    shapes = (source.shape[:1], source.shape)
    descriptions = (step.description or "eigenvalues", "eigenvectors, in columns")
    for value, shape, description in zip(step.defines, shapes, descriptions, strict=True):
        name = translator.temporaries.fresh(str(value))
        translator.variables[value] = Variable(
            name, "complex", shape, source.swept, description=description
        )
    targets = tuple(translator.variables[value] for value in step.defines)
    translator.temporaries.statements.append(MatrixCall("eigensystem", targets, source))

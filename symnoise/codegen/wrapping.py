"""Make a `Formula` from a name, text, or SymPy expressions."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise._support.errors import InputError
from symnoise.symbolic.formula import Argument, Formula, Step, Value, values_in
from symnoise.symbolic.parsing import parse_formula, symbol_name
from symnoise.symbolic.roots import root_steps
from symnoise.theory import formulas

Expression: TypeAlias = str | complex | sp.Basic | sp.MatrixBase
Source: TypeAlias = Formula | Expression | Sequence[Expression] | Mapping[str, Expression]
Symbols = Iterable[str | Value]

_BINDERS = (sp.Integral, sp.Limit, sp.Sum, sp.Product)  # which SymPy may take very long to do


def as_formula(
    source: Source,
    name: str | None = None,
    sweep: str | sp.Symbol | None = None,
    complex_arguments: Symbols = (),
    positive_arguments: Symbols = (),
) -> Formula:
    complex_names, positive_names = _names(complex_arguments), _names(positive_arguments)
    if isinstance(source, str) and is_name(source):
        source = formulas.formula(source.strip())
    if isinstance(source, Formula):
        if complex_names or positive_names:
            raise InputError(f"the arguments of {source.name} already have their types")
        formula = source
    else:
        results = _results(_parse_text(source) if isinstance(source, str) else source)
        formula = _own_formula(results, complex_names, positive_names)
    if sweep is not None:
        formula = replace(formula, swept=_find_swept_symbol(formula, str(sweep)))
    return replace(formula, name=name) if name else formula


def is_name(text: str) -> bool:
    """A lone word is never taken for an expression, so that a misspelt name is noticed."""
    return text.strip().isidentifier() and text.isascii()


def _names(symbols: Symbols) -> list[str]:
    return [str(symbols)] if isinstance(symbols, str | Value) else list(map(str, symbols))


def _parse_text(text: str) -> sp.Expr:
    if text.replace("-", "_").strip().isidentifier() and formulas.holds(text.replace("-", "_")):
        raise InputError(f"{text} reads as a subtraction; did you mean {text.replace('-', '_')}?")
    return _read(text)


def _read(text: str) -> sp.Expr:
    """As it is written, but with its derivatives carried out."""
    written = parse_formula(text, as_written=True)
    slopes = {each: each.doit() for each in written.atoms(sp.Derivative) if not each.has(*_BINDERS)}
    return _replace_as_written(written, slopes) if slopes else written


def _results(source: Source) -> dict[str, sp.Basic]:
    if isinstance(source, Mapping):
        named = {str(key): value for key, value in source.items()}
    elif isinstance(source, list | tuple | sp.Tuple):
        named = {f"value_{place}": value for place, value in enumerate(source)}
    else:
        named = {"value": source}
    if not named:
        raise InputError("there is no expression to generate code for")
    return {name: _expression(value) for name, value in named.items()}


def _expression(value: Expression) -> sp.Basic:
    if isinstance(value, str):
        return _read(value)
    if isinstance(value, sp.MatrixBase):
        value = sp.ImmutableMatrix(value)
    elif isinstance(value, int | float | complex):
        value = sp.sympify(value, strict=True)
    if not isinstance(value, sp.Expr) or isinstance(value, sp.IndexedBase):
        raise InputError(
            f"expected a formula, an expression or a matrix, not a {type(value).__name__}"
        )
    value = value.xreplace({index: index.label for index in value.atoms(sp.Idx)})
    return value.xreplace(_shaped_arrays(value))


def _shaped_arrays(expression: sp.Basic) -> dict[sp.Basic, sp.Basic]:
    """Give each shapeless array the lengths of the sums over it."""
    shapes = {}
    for total in sp.ordered(expression.atoms(sp.Sum)):
        lengths = {index: last + 1 for index, _, last in total.limits}
        for element in sp.ordered(total.atoms(sp.Indexed)):
            if element.base.shape is None and all(index in lengths for index in element.indices):
                shape = tuple(lengths[index] for index in element.indices)
                shapes[element.base] = sp.IndexedBase(element.base.label, shape)
    return shapes


def _own_formula(
    results: dict[str, sp.Basic], complex_names: list[str], positive_names: list[str]
) -> Formula:
    everything = sp.Tuple(*results.values())
    values = _inputs(everything)
    complex_names = _find_names(complex_names, values)
    positive_names = _find_names(positive_names, values)
    if both := sorted(set(complex_names) & set(positive_names)):
        raise InputError(f"{both[0]} cannot be both complex and positive")
    integers = _integers(everything, values)
    positive = {value: _positive(value) for value in values if str(value) in positive_names}
    arguments = []
    for value in sorted(values, key=lambda value: value not in integers):
        if value in positive:
            arguments.append(Argument(positive[value], ""))
        elif value in integers:
            arguments.append(Argument(value, "", "index"))
        elif str(value) in complex_names or _looks_complex(value, everything):
            arguments.append(Argument(value, "", "complex"))
        else:
            arguments.append(Argument(value, ""))
    steps, roots = root_steps([_replace_as_written(value, positive) for value in results.values()])
    targets = [_target(name, value, values) for name, value in results.items()]
    for target, value in zip(targets, results.values(), strict=True):
        steps += (Step(target, _replace_as_written(_replace_as_written(value, positive), roots)),)
    return Formula("formula", _summary(results), tuple(arguments), steps, tuple(targets))


def _inputs(expressions: sp.Tuple) -> list[Value]:
    """What the caller must supply, in alphabetical order. An array brings its own length."""
    values = {
        value
        for value in values_in(expressions)
        if not isinstance(value, sp.Symbol) or value in expressions.free_symbols
    }
    lengths = [length for value in values for length in getattr(value, "shape", None) or ()]
    values |= {symbol for length in lengths for symbol in length.free_symbols}
    values -= {length.as_coeff_Mul()[1] for length in lengths}
    return sorted(sp.ordered(values), key=lambda value: (str(value).lower(), str(value)))


def _integers(expressions: sp.Tuple, values: list[Value]) -> set[sp.Basic]:
    """The symbols in subscripts, lengths and the limits of sums."""
    places = [getattr(value, "shape", None) or () for value in values]
    places += [
        part.indices for part in expressions.atoms(sp.Indexed, MatrixElement, sp.KroneckerDelta)
    ]
    places += [limit for total in expressions.atoms(sp.Sum) for limit in total.limits]
    polynomials = expressions.atoms(sp.legendre, sp.hermite, sp.laguerre, sp.polygamma)
    places += [polynomial.args[:1] for polynomial in polynomials]
    places += [identity.shape for identity in expressions.atoms(sp.Identity)]
    return {symbol for place in places for part in place for symbol in part.free_symbols}


def _looks_complex(value: Value, expressions: sp.Tuple) -> bool:
    """Whether a value is declared complex, or is undeclared and stands alone in re, im, etc."""
    if not isinstance(value, sp.MatrixSymbol) and (value.is_real or value.is_complex):
        return not value.is_real
    for part in expressions.atoms(sp.re, sp.im, sp.arg, sp.conjugate, sp.Adjoint):
        inner = part.args[0]
        if value == (inner.args[0] if isinstance(inner, sp.Indexed | MatrixElement) else inner):
            return True
    return False


def _positive(value: Value) -> Value:
    if not isinstance(value, sp.Symbol):
        raise InputError(f"{value} is an array; declare it with IndexedBase(..., positive=True)")
    return sp.Symbol(value.name, positive=True)


def _replace_as_written(
    expression: sp.Basic, replacements: Mapping[sp.Basic, sp.Basic]
) -> sp.Basic:
    """Like `xreplace`, but keep the brackets and order, which may be there for accuracy."""
    if expression in replacements:
        return replacements[expression]
    args = tuple(_replace_as_written(arg, replacements) for arg in expression.args)
    if args == expression.args:
        return expression
    can_hold = type(expression) in (sp.Add, sp.Mul, sp.Pow)
    return expression.func(*args, evaluate=False) if can_hold else expression.func(*args)


def _target(name: str, value: sp.Basic, inputs: list[Value]) -> Value:
    if name in map(str, inputs):
        name += "_result"
    return sp.MatrixSymbol(name, *value.shape) if value.is_Matrix else sp.Symbol(name)


def _summary(results: dict[str, sp.Basic]) -> str:
    short = sum(sum(1 for _ in sp.preorder_traversal(value)) for value in results.values()) < 60
    written = "; ".join(f"{name} = {value}" for name, value in results.items()) if short else ""
    return f"Evaluates {written or ', '.join(results)}"


def _find_names(names: Iterable[str], values: Sequence[Value]) -> list[str]:
    """The arguments' own names, for names that may be written as in a formula."""
    known, found = list(map(str, values)), []
    for name in names:
        spellings = [name]
        with suppress(InputError):
            spellings += [symbol_name(name, keep_variants=True), symbol_name(name)]
        spellings += [each for each in known if each.replace("_", "") == spellings[-1]]
        if not (matches := [each for each in spellings if each in known]):
            raise InputError(
                f"{name} is not an argument; the arguments are {', '.join(known) or 'none'}"
            )
        found.append(matches[0])
    return found


def _find_swept_symbol(formula: Formula, name: str) -> sp.Symbol:
    (name,) = _find_names([name], [argument.value for argument in formula.arguments])
    for argument in formula.arguments:
        if (
            str(argument.value) == name
            and isinstance(argument.value, sp.Symbol)
            and argument.kind != "index"
        ):
            return argument.value
    raise InputError(f"{name} is an array or an index; only a real or complex number can be swept")

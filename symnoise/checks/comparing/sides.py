"""The two kinds of formula, each evaluated precisely and in doubles."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from flint import acb
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.comparing.inputs import Inputs, with_rank
from symnoise.codegen.functions import to_function
from symnoise.symbolic.ball.arithmetic import Scalar
from symnoise.symbolic.ball.evaluation import BallEvaluation
from symnoise.symbolic.ball.jets import Jet
from symnoise.symbolic.ball.numbers import to_number
from symnoise.symbolic.evaluation import Number
from symnoise.symbolic.formula import Argument, Step, build
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.printing import plain
from symnoise.symbolic.rounding import evaluate_in_doubles, weakest_operation
from symnoise.symbolic.sampling import variables
from symnoise.theory import formulas

Values = Mapping[str, np.ndarray]  # of balls or jets; for doubles, of mpmath numbers
Forms = Mapping[str, sp.Expr]

_NAMED = re.compile(
    r"\s*([A-Za-z]\w*)(?:\.([A-Za-z]\w*))?(?:\[\s*(\d{1,9}(?:\s*,\s*\d{1,9})*)\s*\])?\s*"
)
_LONGEST_QUOTE = 200
_LENGTH = sp.Symbol("sites", integer=True, positive=True)


class OwnFormula:
    """A user's text, evaluated in the order in which it is written, or a SymPy expression."""

    def __init__(self, source: str | sp.Expr, inputs: Inputs) -> None:
        self.expression = _parse_text(source, inputs) if isinstance(source, str) else source
        self.label = source.strip() if isinstance(source, str) else plain(source)
        self.symbols = variables(self.expression) - {_LENGTH}
        self.obstacle = _find_obstacle(self.expression)
        self.is_quick = not self.obstacle
        # Enough to show any error that a double can hold, unless each digit is dear.
        self.digits = 40 if self.obstacle else 330
        self.names = sorted({symbol.name for symbol in self.symbols})
        self.counts = _find_counts(self.expression) & set(self.names)
        _require_values(self.names, inputs, self.label)
        lengths = {x.name: math.prod(inputs.shapes[x.name]) for x in self.symbols}
        for name in sorted({x.name for x in self.symbols if isinstance(x, sp.Symbol)}):
            if lengths.pop(name) != 1:
                raise InputError(f"{name} has several values, so it must stand inside a sum")
        if len(set(lengths.values())) > 1 or (self.expression.has(_LENGTH) and not lengths):
            raise InputError("a sum needs arrays to run over, all of one length")
        self.length = max(lengths.values(), default=0)

    def enclose(self, values: Values, caveats: set[str], exact: Forms) -> Scalar:
        forms = {x: exact[x.name] for x in self.symbols if x.name in exact}
        return BallEvaluation(self._point(values), caveats, forms).factored(self.expression)

    def in_doubles(self, values: Values) -> complex:
        return evaluate_in_doubles(self.expression, self._point(values))

    def weakness(self, values: Values) -> str:
        found = weakest_operation(self.expression, self._point(values))
        if found is None:
            return ""
        text = plain(found[0], as_written=True)
        if len(text) > _LONGEST_QUOTE:
            text = f"{text[:_LONGEST_QUOTE]}..."
        return f"{text} {found[1]}"

    def _point(self, values: Values) -> dict[sp.Expr, object]:
        ranks = {x: int(isinstance(x, sp.IndexedBase)) for x in self.symbols}
        point = {x: with_rank(values[x.name], rank).tolist() for x, rank in ranks.items()}
        return point | {_LENGTH: self.length}


class CatalogueFormula:
    """One number from a named formula, by its steps in balls and its generated code in doubles."""

    digits = 40
    is_quick = False

    def __init__(self, name: str, result: str | None, entry: str | None, inputs: Inputs) -> None:
        self.formula = formulas.formula(name)
        results = [value.name for value in self.formula.results]
        if result not in results and (result or results[1:]):
            choices = ", ".join(f"{name}.{each}" for each in results)
            raise InputError(f"choose a result of {name}: {choices}")
        self.place = results.index(result or results[0])
        self.entry = tuple(map(int, entry.split(","))) if entry else ()
        self.label = name + (f".{result}" if result else "") + (f"[{entry}]" if entry else "")
        self.names = [
            x.value.name
            for x in self.formula.arguments
            if x.kind != "index" or x.value.name in inputs.shapes
        ]
        _require_values(self.names, inputs, name)
        self.counts = {x.value.name for x in self.formula.arguments if x.kind == "index"}
        self.counts &= set(self.names)
        self._doubles = to_function(self.formula, "numpy")
        self._result = self.formula.results[self.place]
        self._steps = build(
            name, "", [self._result], self.formula.steps, self.formula.arguments
        ).steps
        has_matrices = any(
            not isinstance(step, Step) or step.expression.has(sp.MatPow) for step in self._steps
        )
        self.obstacle = "a matrix's inverse or eigenvalues" if has_matrices else ""

    def enclose(self, values: Values, caveats: set[str], _exact: Forms) -> Scalar:
        arrays = {each.value: _argument(each, values) for each in self.formula.arguments}
        shapes = ", ".join(f"{name} {np.shape(values[name])}" for name in self.names)
        point: dict[sp.Basic, object] = {x: array.tolist() for x, array in arrays.items()}
        for value, array in arrays.items():
            for size, length in zip(getattr(value, "shape", ()), array.shape, strict=True):
                if (point.setdefault(size, length) if size.is_Symbol else size) != length:
                    raise InputError(f"{self.label}: the shapes do not match (given: {shapes})")
            if isinstance(value, sp.MatrixSymbol):
                point[value] = array
        at = BallEvaluation(point, caveats).run(self._steps)
        return self._select_entry(at.point[self._result])

    def in_doubles(self, values: Values) -> complex:
        kinds: dict[str, type] = {"real": float, "complex": complex, "index": int}
        arguments: list[np.ndarray] = [
            _argument(x, values).astype(kinds[x.kind])[()] for x in self.formula.arguments
        ]
        try:
            with np.errstate(all="ignore"):
                results = self._doubles(*arguments)
                return complex(
                    self._select_entry(results[self.place] if self.formula.results[1:] else results)
                )
        except (np.linalg.LinAlgError, ArithmeticError):
            return complex("nan")

    def weakness(self, _values: Values) -> str:
        return ""

    def _select_entry(self, result: object) -> Any:
        array = np.array(result, object)
        if array.size == 1 and not self.entry:
            return array.item()
        if len(self.entry) != array.ndim or any(np.greater_equal(self.entry, array.shape)):
            first = ",".join("0" * array.ndim)
            advice = f"add an entry such as [{first}]" if array.ndim else "leave out the entry"
            raise InputError(f"{self.label}: the result has the shape {array.shape}; {advice}")
        return array[self.entry]


Side = OwnFormula | CatalogueFormula


def side_of(source: object, inputs: Inputs) -> Side:
    """A lone word is a symbol if it has a value, and otherwise the name of a formula."""
    if isinstance(source, str):
        match = _NAMED.fullmatch(source)
        if match and _is_formula_name(match[1], inputs):
            return CatalogueFormula(match[1], match[2], match[3], inputs)
    elif isinstance(source, int | float):
        source = sp.sympify(source, strict=True)
    elif not isinstance(source, sp.Expr) or source.is_Matrix or source.has(sp.Indexed):
        raise InputError("a formula must be a name, text, or a SymPy expression of scalar symbols")
    return OwnFormula(source, inputs)


def _find_counts(expression: sp.Expr) -> set[str]:
    """The symbols that must stay whole, and so are not rounded."""
    parts = [sp.Tuple(*each.limits) for each in expression.atoms(sp.Sum, sp.Product)]
    parts += expression.atoms(sp.KroneckerDelta, sp.factorial2, sp.Eq, sp.Ne)
    return {symbol.name for part in parts for symbol in part.free_symbols}


def _find_obstacle(expression: sp.Expr) -> str:
    """What has no Taylor form, and so cannot be certified."""
    if expression.has(sp.Integral, sp.Limit):
        return "an integral or a limit"
    is_infinite = any(each.has(sp.oo, -sp.oo) for each in expression.atoms(sp.Sum))
    return "an infinite sum" if is_infinite else ""


def _is_formula_name(word: str, inputs: Inputs) -> bool:
    try:
        parse_formula(word, {name: sp.Symbol(name) for name in inputs.shapes})
    except InputError:
        return True
    return False


def _parse_text(text: str, inputs: Inputs) -> sp.Expr:
    """An array with one entry may stand bare or in a sum."""

    def declared(fewest: int) -> dict[str, sp.Expr]:
        return {
            name: sp.IndexedBase(name, (_LENGTH,))
            if shape and shape[0] >= fewest
            else sp.Symbol(name)
            for name, shape in inputs.shapes.items()
            if math.prod(shape[1:]) == 1
        }

    try:
        return parse_formula(text, declared(2), as_written=True)
    except InputError as error:
        if not any(shape[:1] == (1,) for shape in inputs.shapes.values()):
            advice = (
                "; any other needs a value, as by --set" if "not a symbol" in str(error) else ""
            )
            raise InputError(f"{error}{advice}") from None
        return parse_formula(text, declared(1), as_written=True)


def _require_values(names: list[str], inputs: Inputs, label: str) -> None:
    if missing := [name for name in names if name not in inputs.shapes]:
        raise InputError(f"{label} needs a value for {', '.join(missing)}: set it, or give a laser")


def _argument(argument: Argument, values: Values) -> np.ndarray:
    """In the shape and of the kind that the formula takes. An index is 0 unless it is set."""
    name, rank = argument.value.name, len(getattr(argument.value, "shape", ()))
    array = with_rank(values.get(name, np.array(0, object)), rank)
    if array.ndim != rank:
        wanted = f"{rank} axes" if rank else "one value"
        raise InputError(f"{name} has the shape {array.shape}, but this formula takes {wanted}")
    numbers = [_as_number(entry) for entry in array.flat]
    if argument.kind == "index":
        if abs(numbers[0] - mp.nint(numbers[0])) > 1e-9 or isinstance(array.item(), Jet):
            raise InputError(f"{name} must be a whole number")
        return np.array(int(mp.nint(numbers[0])))
    if argument.kind == "complex":
        return array
    if any(entry.imag for entry in numbers):
        raise InputError(f"{name} must be real")
    if argument.value.is_nonnegative and any(entry.real < 0 for entry in numbers):
        raise InputError(f"{name} must not be negative")
    return array


def _as_number(entry: Scalar | Number) -> Number:
    if isinstance(entry, Jet):
        entry = entry.centre[0] if not entry.valuation else acb(0)
    return to_number(entry) if isinstance(entry, acb) else entry

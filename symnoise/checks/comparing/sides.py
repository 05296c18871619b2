"""The two kinds of formula, each evaluated precisely and in doubles."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp
from mpmath import mp, mpc

from symnoise._support.errors import InputError
from symnoise.checks.comparing.inputs import Inputs, with_rank
from symnoise.codegen.functions import to_function
from symnoise.symbolic.evaluation import evaluate
from symnoise.symbolic.formula import Argument, values_in
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.printing import plain
from symnoise.symbolic.rounding import evaluate_in_doubles, weakest_operation
from symnoise.theory import formulas

Values = Mapping[str, np.ndarray]

_NAMED = re.compile(
    r"\s*([A-Za-z]\w*)(?:\.([A-Za-z]\w*))?(?:\[\s*(\d{1,9}(?:\s*,\s*\d{1,9})*)\s*\])?\s*"
)
_LONGEST_QUOTE = 200
_LENGTH = sp.Symbol("sites", integer=True, positive=True)


class OwnFormula:
    """A user's text, evaluated in the order in which it is written, or a SymPy expression."""

    # Enough to hold the sum of the largest double and one of unit size.
    digits = 400

    def __init__(self, source: str | sp.Expr, inputs: Inputs) -> None:
        self.expression = _parse_text(source, inputs) if isinstance(source, str) else source
        self.label = source.strip() if isinstance(source, str) else plain(source)
        bound = {index for total in self.expression.atoms(sp.Sum) for index in total.variables}
        self.symbols = values_in(self.expression) - bound - {_LENGTH}
        self.names = sorted({symbol.name for symbol in self.symbols})
        _require_values(self.names, inputs, self.label)
        lengths = {x.name: math.prod(inputs.shapes[x.name]) for x in self.symbols}
        for name in sorted({x.name for x in self.symbols if isinstance(x, sp.Symbol)}):
            if lengths.pop(name) != 1:
                raise InputError(f"{name} has several values, so it must stand inside a sum")
        if len(set(lengths.values())) > 1 or (bound and not lengths and isinstance(source, str)):
            raise InputError("a sum needs arrays to run over, all of one length")
        self.length = max(lengths.values(), default=0)

    def precise(self, values: Values) -> mpc:
        return evaluate(self.expression, self._point(values))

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
    """One number from a named formula, by the code that `symnoise codegen` prints."""

    digits = 40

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
        self._precise, self._doubles = (to_function(self.formula, x) for x in ("mpmath", "numpy"))

    def precise(self, values: Values) -> mpc:
        arguments = [_argument(each, values).tolist() for each in self.formula.arguments]
        try:
            return self._select_entry(self._precise(*arguments))
        except InputError:
            raise
        except (IndexError, ValueError) as error:
            shapes = ", ".join(f"{name} {np.shape(values[name])}" for name in self.names)
            raise InputError(f"{self.label}: {error} (given: {shapes})") from None

    def in_doubles(self, values: Values) -> complex:
        kinds: dict[str, type] = {"real": float, "complex": complex, "index": int}
        arguments: list[np.ndarray] = [
            _argument(x, values).astype(kinds[x.kind])[()] for x in self.formula.arguments
        ]
        try:
            with np.errstate(all="ignore"):
                return complex(self._select_entry(self._doubles(*arguments)))
        except (np.linalg.LinAlgError, ArithmeticError):
            return complex("nan")

    def weakness(self, _values: Values) -> str:
        return ""

    def _select_entry(self, results: Sequence[object]) -> mpc:
        array = np.array(results[self.place] if self.formula.results[1:] else results, object)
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
    if argument.kind == "index":
        if abs(array.item() - mp.nint(array.item())) > 1e-9:
            raise InputError(f"{name} must be a whole number")
        return np.array(int(mp.nint(array.item())))
    if argument.kind == "complex":
        return array
    if any(entry.imag for entry in array.flat):
        raise InputError(f"{name} must be real")
    if argument.value.is_nonnegative and any(entry.real < 0 for entry in array.flat):
        raise InputError(f"{name} must not be negative")
    return array

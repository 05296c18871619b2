"""A paper's notation as SymPy expressions that stay exactly as they were written.

SymPy's own `Add` and `Mul` sort and cancel. These nodes do not, so a transcription keeps the
order of its terms and of its matrix products, and what is typeset is what was tested.
"""

import functools
import operator
import weakref
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, Literal

import sympy as sp

_TERMS: "weakref.WeakValueDictionary[tuple[type, tuple[sp.Expr, ...]], Term]" = (
    weakref.WeakValueDictionary()
)


class Term(sp.Expr):
    """In the templates, `#1` is the first argument, and `@1` the same, bracketed if it is a sum."""

    _op_priority = 20.0
    latex: ClassVar[str] = ""
    text: ClassVar[str] = ""

    def __new__(cls, *arguments: sp.Expr | int) -> "Term":
        converted = tuple(
            each if isinstance(each, Term) else sp.Integer(operator.index(each))
            for each in arguments
        )
        if (term := _TERMS.get((cls, converted))) is None:
            term = _TERMS[cls, converted] = super().__new__(cls, *converted)
        return term

    # Equal terms are one object, which makes looking them up several times faster.
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other

    def __add__(self, other: sp.Expr | int) -> "Term":
        return Plus(*self.args, other) if isinstance(self, Plus) else Plus(self, other)

    def __radd__(self, other: sp.Expr | int) -> "Term":
        return Plus(other, self)

    def __sub__(self, other: sp.Expr | int) -> "Term":
        return self + Minus(other)

    def __rsub__(self, other: sp.Expr | int) -> "Term":
        return Plus(other, Minus(self))

    def __mul__(self, other: sp.Expr | int) -> "Term":
        return Times(*self.args, other) if isinstance(self, Times) else Times(self, other)

    def __rmul__(self, other: sp.Expr | int) -> "Term":
        return Times(other, self)

    def __truediv__(self, other: sp.Expr | int) -> "Term":
        return Fraction(self, other)

    def __rtruediv__(self, other: sp.Expr | int) -> "Term":
        return Fraction(other, self)

    def __pow__(self, exponent: sp.Expr | int) -> "Term":
        return Power(self, exponent)

    def __neg__(self) -> "Term":
        return Minus(self)


def _operator(name: str, latex: str = "", text: str = "") -> type[Term]:
    return type(name, (Term,), {"latex": latex, "text": text or f"{name}(#1)"})


Plus, Minus, Times, Fraction, Power = map(
    _operator, ("Plus", "Minus", "Times", "Fraction", "Power")
)
Sqrt = _operator("sqrt", r"\sqrt{#1}")
Exp = _operator("exp", "e^{#1}")
Cos = _operator("cos", r"\cos(#1)")
Sin = _operator("sin", r"\sin(#1)")
Log = _operator("ln", r"\ln\left(#1\right)")
Coth = _operator("coth", r"\coth\left(#1\right)")
Re = _operator("Re", r"\mathrm{Re}\left[#1\right]")
Im = _operator("Im", r"\mathrm{Im}\left[#1\right]")
AbsSquared = _operator("AbsSquared", r"{\left|#1\right|}^{2}", "|#1|^2")
Conjugate = _operator("conj", "{@1}^{*}")
Dagger = _operator("adjoint", r"{@1}^{\dagger}")
Transposed = _operator("transpose", "{@1}^{T}")
Symmetric = _operator("sym", r"\mathrm{sym}\left[#1\right]")  # (X + X^T) / 2
Trace = _operator("tr", r"\mathrm{tr}\left[#1\right]")
Entry = _operator("Entry", r"{\left[#1\right]}_{#2 #3}", "(#1)[#2,#3]")

# Operators that bind a variable take it second.
Sum = _operator("Sum", r"\sum_{#2} @1", "sum_#2(#1)")
OverSpace = _operator("OverSpace", r"\int d#2\, @1", "int_#2(#1)")
OverFrequency = _operator("OverFrequency", r"\int_{-\infty}^{\infty} d#2\, @1", "int_#2(#1)")
OverPast = _operator("OverPast", r"\int^{#3} d#2\, @1", "int_{#2 < #3}(#1)")
Limit = _operator("Limit", r"\lim_{#2 \to 0} @1", "lim_{#2 -> 0}(#1)")
Residue = _operator("Residue", r"\mathrm{Res}_{#2 = #3}\left[#1\right]", "Res_{#2 = #3}(#1)")
Row = _operator("Row", r"\begin{pmatrix} \cdots & #1 & \cdots \end{pmatrix}", "row_#2(#1)")
Column = _operator(
    "Column", r"\begin{pmatrix} \vdots \\ #1 \\ \vdots \end{pmatrix}", "column_#2(#1)"
)
Diagonal = _operator("Diagonal", r"\mathrm{diag}_{#2}\left(#1\right)", "diag_#2(#1)")
BINDERS = (Sum, OverSpace, OverFrequency, OverPast, Limit, Residue, Row, Column, Diagonal)

Slope = _operator("Slope", r"\frac{\partial}{\partial #2} @1", "d(#1)/d(#2)")
At = _operator("At", r"{\left[#1\right]}_{#2 = #3}", "(#1 at #2 = #3)")
Blocks = _operator(
    "Blocks", r"\begin{pmatrix} #1 & #2 \\ #3 & #4 \end{pmatrix}", "[[#1, #2], [#3, #4]]"
)
Stack = _operator("Stack", r"\begin{pmatrix} #1 \\ #2 \end{pmatrix}", "[#1; #2]")
Block = _operator("Block", r"{\left[#1\right]}_{#2}", "(#1)[#2]")

# Slip(what is printed, what should be). It decides nothing: the audit tests both readings.
Slip = _operator("Slip")
Marked = _operator("Marked")  # a slip or its repair, to be highlighted


class Quantity(Term):
    """A named quantity, applied to its arguments.

    `value(point, *arguments)` asks the derivation for it. `means(*arguments)` instead spells it
    out in other quantities. `powers` are those of rate, amplitude and volume in its dimension.
    """

    value: ClassVar[Any] = None
    means: ClassVar[Any] = None
    powers: ClassVar[tuple[float, float, float]] = (0, 0, 0)
    matrix: ClassVar[bool] = False
    of_medium: ClassVar[bool] = False  # its value comes from the point's gain medium
    listed: ClassVar[bool] = True  # among the inputs of a counterexample
    span: ClassVar[Literal["sites", "modes"] | None] = None  # of an index


def function(
    latex: str,
    value: Callable[..., Any] | None = None,
    *,
    rate: float = 0,
    amplitude: float = 0,
    volume: float = 0,
    **traits: Any,
) -> type[Quantity]:
    """A quantity that takes arguments."""
    powers = (rate, amplitude, volume)
    return type(latex, (Quantity,), {"latex": latex, "value": value, "powers": powers, **traits})


def constant(latex: str, value: Callable[..., Any] | None = None, **traits: Any) -> Quantity:
    return function(latex, value, **traits)()


def twin(quantity: Any, latex: str, **traits: Any) -> Any:
    """A quantity like another, but for its name and the given traits."""
    if isinstance(quantity, Quantity):
        return twin(type(quantity), latex, **traits)()
    names = ("value", "powers", "matrix", "of_medium", "span")
    inherited = {name: getattr(quantity, name) for name in names}
    return type(latex, (Quantity,), {**inherited, "latex": latex, **traits})


def sum_over(term: sp.Expr, *indices: sp.Expr) -> sp.Expr:
    return functools.reduce(Sum, reversed(indices), term)


def wrong_sign(term: sp.Expr) -> sp.Expr:
    """A term, as printed, that should have the opposite sign."""
    return Slip(term, term.args[0] if isinstance(term, Minus) else -term)


def nodes(term: sp.Basic) -> Iterator[sp.Expr]:
    """Every part of a term, with what its quantities mean spelled out too."""
    yield term
    for argument in term.args:
        yield from nodes(argument)
    if isinstance(term, Quantity) and type(term).means:
        yield from nodes(type(term).means(*term.args))


@functools.cache
def parts(term: sp.Basic) -> frozenset[sp.Expr]:
    """The distinct `nodes`."""
    means = type(term).means if isinstance(term, Quantity) else None
    inner = (*term.args, means(*term.args)) if means else term.args
    return frozenset({term}).union(*map(parts, inner))


def slips(term: sp.Basic) -> list[sp.Expr]:
    return list(dict.fromkeys(node for node in nodes(term) if isinstance(node, Slip)))


def resolved(
    term: sp.Expr, repaired: Callable[[sp.Expr], bool], *, marked: bool = False
) -> sp.Expr:
    """The term with each slip either repaired or as printed."""
    if not term.has(Slip):
        return term
    if isinstance(term, Slip):
        chosen = resolved(term.args[repaired(term)], repaired, marked=marked)
        return Marked(chosen) if marked and chosen not in (0, 1) else chosen
    arguments = [resolved(argument, repaired, marked=marked) for argument in term.args]
    if isinstance(term, Fraction) and arguments[1] == 1:
        return arguments[0]
    if isinstance(term, Plus | Times):  # a missing term is printed as 0, a missing factor as 1
        kept = [each for each in arguments if each != int(isinstance(term, Times))]
        return term.func(*kept) if len(kept) > 1 else (kept or arguments)[0]
    return term.func(*arguments)


def as_printed(term: sp.Expr, *, marked: bool = False) -> sp.Expr:
    return resolved(term, lambda _: False, marked=marked)


def as_corrected(term: sp.Expr, *, marked: bool = False) -> sp.Expr:
    return resolved(term, lambda _: True, marked=marked)


@functools.cache
def is_matrix(term: sp.Basic) -> bool:
    if isinstance(term, Quantity):
        return term.matrix
    return not isinstance(term, Entry | Trace) and any(map(is_matrix, term.args))


@functools.cache
def free_indices(term: sp.Basic) -> tuple[sp.Expr, ...]:
    """The indices of sites and modes that no sum binds, in order of appearance."""
    if isinstance(term, Quantity) and term.span:
        return (term,)
    found = dict.fromkeys(index for argument in term.args for index in free_indices(argument))
    bound = term.args[1] if isinstance(term, BINDERS) else None
    return tuple(index for index in found if index != bound)

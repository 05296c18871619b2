"""Writing the derivation's objects in the paper's notation."""

from collections.abc import Callable, Iterable, Mapping

import sympy as sp

from symnoise.codegen.document import Math, Writer
from symnoise.codegen.latex import step_sides
from symnoise.symbolic.formula import Eigensystem, Step
from symnoise.symbolic.scalar import without_axis
from symnoise.symbolic.writing.arrangement import Falling, OrderedSum, Rising, notation
from symnoise.theory import display, line_shape, moments
from symnoise.theory.frequency import PAIRS
from symnoise.theory.symbols import M, omega, s, t

Rank = Callable[[sp.Expr], int]

_VARIABLES = {s: Falling("s"), line_shape.z: Falling("z"), t: Rising("t", positive=True)}
x = sp.Symbol("x", real=True)
Mean = notation(r"\left\langle #1 \right\rangle", "<#1>")
# Sums over the two relaxation poles of one mode.
OverPair = notation(r"\sum_{\pm} #1", "sum_pm(#1)")
pole = sp.Symbol("s_pm")
RESIDUE = {pair: sp.Symbol(f"residue_{''.join(pair)}") for pair in PAIRS}


def accented(value: sp.Expr, accent: str) -> sp.Expr:
    """A variable's rate of change ("dot") or its Fourier transform ("tilde")."""
    if isinstance(value, sp.Indexed):
        name = f"{display.symbol_name(value.base.name)}_{accent}"
        return sp.IndexedBase(name, value.base.shape)[value.indices]
    return sp.Symbol(f"{display.symbol_name(value.name)}_{accent}")


def moment_integral(pair: moments.Pair, density: sp.Expr) -> sp.Expr:
    window = moments.window(pair).subs(s, sp.I * omega)
    return sp.Integral(density * window, (omega, -sp.oo, sp.oo)) / (2 * sp.pi)


def in_notation(expression: sp.Basic) -> sp.Basic:
    """With symbols for names, a sum's sign before it, and variables after their coefficients."""
    signed = expression.replace(
        lambda part: isinstance(part, sp.Sum) and part.function.could_extract_minus_sign(),
        lambda part: -sp.Sum(-part.function, *part.limits),
    )
    return display.in_symbols(signed, _VARIABLES)


def in_order(expression: sp.Expr, rank: Rank) -> sp.Expr:
    """A sum, or a multiple of one, that is set in this order of its terms."""
    if expression.is_Mul and expression.args[-1].is_Add:
        *factors, total = expression.args
        return sp.Mul(*factors, in_order(total, rank), evaluate=False)
    if not expression.is_Add:
        return expression
    return OrderedSum(*sorted(expression.as_ordered_terms(), key=rank), evaluate=False)


def over_space(expression: sp.Basic) -> sp.Basic:
    """One mode, with a function of x for each array over the sites, and integrals for sums."""
    single = in_notation(without_axis(expression, M) if expression.has(M) else expression)
    functions = {
        each: sp.Symbol(f"{each.base.name}(x)", **each.base.assumptions0)
        for each in single.atoms(sp.Indexed)
    }
    return single.replace(sp.Sum, lambda term, *_: sp.Integral(term, x)).xreplace(functions)


class Page:
    """Takes the objects of `theory` as they are. Tags are the paper's equation numbers."""

    def __init__(self, writer: Writer, *, one_mode: bool = False) -> None:
        self._writer = writer
        self._set = over_space if one_mode else in_notation

    def heading(self, text: str) -> None:
        self._writer.heading(text, level=2)

    def say(self, text: str, *values: sp.Basic | Math) -> None:
        """A paragraph, with one of the values at each `{}`."""
        first, *rest = text.split("{}")
        pairs = zip((x if isinstance(x, Math) else self._set(x) for x in values), rest, strict=True)
        self._writer.say(first, *(part for pair in pairs for part in pair))

    def symbols(self, *rows: tuple[sp.Basic, str]) -> None:
        self._writer.table(("Symbol", "Meaning"), ((self._set(x), text) for x, text in rows))

    def show(
        self,
        left: sp.Basic,
        right: sp.Basic,
        tag: str = "",
        relation: str = "=",
        rank: Rank | None = None,
    ) -> None:
        left, right = (self._set(sp.sympify(side, strict=True)) for side in (left, right))
        self._writer.equation(left, in_order(right, rank) if rank else right, relation, tag=tag)

    def steps(
        self, steps: Iterable[Step | Eigensystem], tags: Mapping[str, str] | None = None
    ) -> None:
        """`tags` goes by the name of what a step defines."""
        for step in steps:
            tag = (tags or {}).get(step.defines[0].name, "")
            if isinstance(step, Step):
                self.show(step.target, step.expression, tag)
            else:
                self._writer.equation(*step_sides(display.step_in_symbols(step)), tag=tag)


def named(steps: Iterable[Step | Eigensystem], *names: str) -> list[Step]:
    """The steps that define these, in this order."""
    by_name = {step.defines[0].name: step for step in steps if isinstance(step, Step)}
    return [by_name[name] for name in names]

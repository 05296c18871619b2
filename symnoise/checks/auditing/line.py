"""A line of a paper: what it states, and what it rests on. It holds no verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp

from symnoise.checks.notation import terms as n
from symnoise.checks.samples.points import Regime, Samples


@dataclass(frozen=True)
class Statement:
    """`left relation right`: exactly, or else in each of the `regimes`.

    `given` names the earlier line that it is drawn from. `via` is the left side as that line
    gives it, where the two lines are not about the same quantity.
    """

    left: sp.Expr
    right: sp.Expr
    relation: Literal["=", "approx", "equiv"] = "="
    regimes: tuple[Regime, ...] = ()
    given: str = ""
    via: sp.Expr | None = None
    scale: sp.Expr | None = (
        None  # the error of a small correction is taken relative to this leading term
    )
    modes: int | None = None  # if it speaks of this number of modes only
    sites: int | None = None  # likewise
    naming: bool = False  # the left side is just a name for the right


def equal(left: sp.Expr, right: sp.Expr, *regimes: Regime, **details: Any) -> Statement:
    return Statement(sp.sympify(left, strict=True), right, "=", regimes, **details)


def approx(left: sp.Expr, right: sp.Expr, *regimes: Regime, **details: Any) -> Statement:
    return Statement(left, right, "approx", regimes, **details)


def defined(left: sp.Expr, right: sp.Expr, *regimes: Regime, **details: Any) -> Statement:
    """A definition of something that also has a physical meaning, which it must live up to."""
    return Statement(left, right, "equiv", regimes, **details)


def named(quantity: n.Quantity) -> Statement:
    """The definition of a quantity that is only a name."""
    return Statement(quantity, type(quantity).means(*quantity.args), "equiv", naming=True)


@dataclass(frozen=True)
class Finding:
    """The outcome of a check that is not an equation. `holds` is None if it was not decided."""

    holds: bool | None
    detail: str
    conventions: tuple["Convention", ...] = ()  # without which it did not hold


Fact = Callable[[Samples], Finding]


@dataclass(frozen=True)
class Line:
    id: str
    label: str | None
    title: str
    statements: tuple[Statement, ...]
    kind: Literal["derived", "definition", "assumption"] = "derived"
    uses: tuple[str, ...] = ()  # the lines that define its symbols
    checks: tuple[Statement, ...] = ()  # of its consistency; these are not in the paper
    facts: tuple[Fact, ...] = ()
    note: str = ""
    misprint: str = ""  # a slip of the pen with one possible reading, which is the one tested


@dataclass(frozen=True)
class Convention:
    """Another reading: `quantities` are divided by `divisor`, or if none, the volume is 1."""

    text: str
    quantities: tuple[n.Quantity, ...] = ()
    divisor: int = 1
    spellings: tuple[tuple[n.Quantity, sp.Expr], ...] = ()  # for those not shown as a quotient

    def bears_on(self, parts: set[sp.Expr]) -> bool:
        if self.quantities:
            return not parts.isdisjoint(self.quantities)
        return any(isinstance(part, n.OverSpace) for part in parts)

    def written_into(self, term: sp.Expr) -> sp.Expr:
        """The term as it should read under the author's own convention."""
        if term in self.quantities:
            quotient = -term if self.divisor == -1 else term / self.divisor
            return n.Marked(dict(self.spellings).get(term, quotient))
        if n.parts(term).isdisjoint(self.quantities):
            return term
        if isinstance(term, n.Quantity) and type(term).means:
            return self.written_into(type(term).means(*term.args))
        return term.func(*map(self.written_into, term.args))


def line(name: str, title: str, *statements: Statement, uses: str = "", **details: Any) -> Line:
    """`name` is the id and then, after a space, the LaTeX label if there is one."""
    number, _, label = name.partition(" ")
    return Line(number, label or None, title, statements, uses=tuple(uses.split()), **details)

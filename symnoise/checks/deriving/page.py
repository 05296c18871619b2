"""The derivation as it is being written: its document, and its results by name."""

from collections.abc import Mapping

import sympy as sp

from symnoise.checks.deriving.linearized import Linearized
from symnoise.codegen.document import Writer
from symnoise.codegen.document.blocks import Part
from symnoise.symbolic.response.resolvent import Lag, s
from symnoise.symbolic.writing.arrangement import Beside, Falling, Notation, Rising

_SHOWN_DIGITS = 6


class Mean(Notation):
    latex_template, text_template = r"\left\langle #1 \right\rangle", "<#1>"


class Change(Notation):
    latex_template, text_template = r"\delta #1", "delta_#1"


class AtTime(Notation):
    latex_template, text_template = r"#1\left(#2\right)", "#1(#2)"


class Pair(Notation):
    latex_template, text_template = r"\left\langle #1\,#2 \right\rangle", "<#1*#2>"


class Impulse(Notation):
    latex_template, text_template = r"\delta\left(#1\right)", "delta(#1)"


class OverRoots(Notation):
    latex_template, text_template = r"\sum_{#1} #2", "sum(#2, over #1)"


def number(value: sp.Expr | complex) -> sp.Expr:
    """Rounded to be read."""
    real, imag = sp.sympify(value).n(_SHOWN_DIGITS + 2).as_real_imag()
    return sp.Add(
        *(sp.Float(x, _SHOWN_DIGITS) * unit for x, unit in ((real, 1), (imag, sp.I)) if x)
    )


class Page:
    def __init__(self, model: Linearized, title: str) -> None:
        self.model, self.names, self.writer = model, model.names, Writer(title)
        self.results: dict[str, sp.Expr] = {}
        self._known: set[sp.Symbol] = set()
        self._lags: dict[sp.Expr, sp.Symbol] = {}
        self._aliases: dict[sp.Expr, sp.Basic] = {}
        self._variables = {
            **{sp.Symbol(x.name, real=True): x for x in model.parameters},
            **{x: Beside(x.name) for x in (*model.form.sources, *model.form.equations.sources)},
            **{x: Rising(x.name, real=True) for x in (model.t, model.omega)},
            **dict.fromkeys((s, model.s), Falling(model.s.name)),
            model.pole: Falling(model.pole.name),
        }

    def shown(self, expression: sp.Basic) -> sp.Basic:
        """With the symbols that the reader knows, and no more digits than can be read."""
        for lag in sp.ordered(expression.atoms(Lag) - self._lags.keys()):
            symbol = self._lags[lag] = self.names.new("w")
            value = (1 - sp.exp(-self.model.s * lag.args[0])) / self.model.s
            self.writer.abbreviate(symbol, self.shown(value), "the delay's kernel")
        long = (x for x in expression.atoms(sp.Number) if x.is_Float or _has_many_digits(x))
        numbers = {x: sp.Float(x, _SHOWN_DIGITS + 2) for x in long}
        return _replace(expression, {**self._variables, **self._lags, **self._aliases, **numbers})

    def note(self, value: sp.Expr, meaning: str = "") -> str:
        """Its meaning, and its value where it is not a number already."""
        found = self.names.value(value)
        if value.is_number or not (found.is_number and found.is_real):
            return meaning
        return f"{meaning}{'; ' if meaning else ''}here {float(found):.6g}"

    def _announce(self) -> None:
        for symbol, definition in self.names.definitions.items():
            if symbol not in self._known:
                self._known.add(symbol)
                note = self.note(definition.value, definition.meaning)
                self.writer.abbreviate(symbol, self.shown(definition.value), note, symbol.name)

    def heading(self, *parts: Part, level: int = 1) -> None:
        self.writer.heading(*parts, level=level)

    def say(self, *parts: Part) -> None:
        self.writer.say(*(self.shown(x) if isinstance(x, sp.Basic) else x for x in parts))

    def define(self, *symbols: sp.Basic) -> None:
        self._announce()
        self.writer.define(*symbols)

    def equation(
        self, left: sp.Basic, right: sp.Expr, relation: str = "=", *, key: str = "", note: str = ""
    ) -> None:
        """With a `key` it is one of the results, unless that has been given a fuller form."""
        self._announce()
        if key:
            self.results.setdefault(key, right)
        self.writer.equation(self.shown(left), self.shown(right), relation, note=note, key=key)

    def alias(self, name: str, polynomial: sp.Expr) -> None:
        """Write a long function of s once, and its name from then on."""
        left = AtTime(self.names.new(name), s)
        self.equation(left, polynomial)
        self._aliases[polynomial] = self.shown(left)

    def result(self, left: sp.Basic, right: sp.Expr, key: str, meaning: str = "") -> None:
        self.equation(left, right, key=key, note=self.note(right, meaning))


def _replace(node: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """As `xreplace`, but no function is evaluated on the way."""
    if node in values:
        return values[node]
    parts = tuple(_replace(part, values) for part in node.args)
    if all(new is old for new, old in zip(parts, node.args, strict=True)):
        return node
    return node.func(*parts, evaluate=False) if node.is_Function else node.func(*parts)


def _has_many_digits(value: sp.Number) -> bool:
    return bool(value.is_Rational and len(str(abs(value.p)).rstrip("0")) > _SHOWN_DIGITS + 2)

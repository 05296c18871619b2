"""A finished derivation."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import sympy as sp

from symnoise._support.errors import InputError, PhysicsError
from symnoise._support.files import PathLike, json_text, write_atomically
from symnoise._support.result import Record
from symnoise.codegen.document import Document, render
from symnoise.codegen.document.blocks import RELATIONS, Equation, Heading
from symnoise.codegen.document.formats import formula_latex, formula_text, html_body
from symnoise.symbolic.response.numeric import with_decimals
from symnoise.symbolic.writing.text import to_text

SUFFIXES = {".txt": "text", ".tex": "latex", ".md": "markdown", ".html": "html", ".htm": "html"}


def format_of(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end it in {', '.join(SUFFIXES)}")
    return SUFFIXES[suffix]


@dataclass(frozen=True, repr=False)
class Derivation:
    """A model's noise in closed form, with the steps that lead to it. `print` shows them.

    Attributes
    ----------
    name : str
    stable : bool
        At the model's numbers. An unstable state's derivation ends with its poles.
    results : mapping of str to expression
        Such as "linewidth", "density of intensity" and "variance of N", in the abbreviations.
    definitions : mapping of Symbol to expression
        The abbreviations, and the steady values that have a closed form, each after those it uses.
    values : mapping of Symbol to number
        Each parameter, steady value and abbreviation at the model's numbers.
    omega, t : Symbol
        The angular frequency of the densities, and the time of the moments.
    complete : bool
        False if the time limit cut it short.
    """

    name: str
    stable: bool
    results: Mapping[str, sp.Expr]
    definitions: Mapping[sp.Symbol, sp.Expr]
    values: Mapping[sp.Symbol, sp.Expr]
    omega: sp.Symbol
    t: sp.Symbol
    document: Document
    complete: bool = True

    def _result(self, name: str) -> sp.Expr:
        if name not in self.results:
            raise InputError(f"there is no result {name!r}; choose from {', '.join(self.results)}")
        return self.results[name]

    def expression(self, name: str) -> sp.Expr:
        """A result without abbreviations: in the parameters, and any numeric steady values."""
        found = self._result(name)
        while found.free_symbols & self.definitions.keys():
            found = found.xreplace(self.definitions)
        return with_decimals(found)

    def evaluate(self, name: str, at: float | None = None) -> complex:
        """A result at the model's numbers, and `at` a frequency or time. A float if real."""
        found = self._result(name)
        if found.has(self.omega, self.t) and at is None:
            raise InputError(f"the {name} needs a frequency or a time")
        point = dict.fromkeys((self.omega, self.t), sp.Float(at or 0, 40))
        number = found.xreplace({**self.values, **point}).n(30)
        if not number.is_finite:
            raise PhysicsError(f"the formula for the {name} has a pole at these numbers")
        value = complex(number)
        return value.real if abs(value.imag) <= 1e-20 * abs(value) else value

    def render(self, form: str = "text") -> str:
        """The whole derivation as "text", "latex", "markdown" or "html"."""
        return render(self.document, form)

    def write(self, path: PathLike) -> None:
        """Write it to a file whose name ends in .txt, .tex, .md or .html."""
        write_atomically(path, self.render(format_of(path)))

    def as_dict(self) -> Record:
        """What `--json` prints."""
        section, equations = "", []
        for block in self.document.blocks:
            if isinstance(block, Heading) and block.level == 1:
                section = str(block.parts[0])
            elif isinstance(block, Equation):
                sides = (block.left, block.right)
                text = f" {block.relation} ".join(map(formula_text, sides))
                latex = f" {RELATIONS[block.relation]} ".join(map(formula_latex, sides))
                equations.append(
                    {"section": section, "text": text, "latex": latex, "note": block.note}
                )
        results = {
            name: {
                "formula": to_text(with_decimals(self.definitions.get(x, x))),
                "value": None if x.has(self.omega, self.t) else self.evaluate(name),
            }
            for name, x in self.results.items()
        }
        return {
            "model": self.name,
            "stable": self.stable,
            "complete": self.complete,
            "results": results,
            "definitions": {x.name: to_text(with_decimals(y)) for x, y in self.definitions.items()},
            "values": {x.name: float(value) for x, value in self.values.items() if value.is_real},
            "equations": equations,
        }

    def to_json(self) -> str:
        return json_text(self.as_dict())

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Derivation of {self.name!r}: {', '.join(self.results)}>"

    def _repr_html_(self) -> str:
        return f'<div class="tex2jax_ignore mathjax_ignore">{html_body(self.document)}</div>'

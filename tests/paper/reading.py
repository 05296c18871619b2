"""Reading typeset LaTeX back, with matrices that do not commute.

A part that brackets its own arguments, or has none, stands for a number that its LaTeX fixes.
Its arguments are read back in turn. A sum takes the whole product after it, and stands for a
function that is not linear, so that a factor on the wrong side of it shows.
"""

import functools
import random
import re

import numpy as np
import sympy as sp
from numpy.testing import assert_allclose
from sympy.codegen.cfunctions import expm1
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.codegen.document.latex_lines import break_latex
from symnoise.codegen.document.latex_printer import to_latex
from symnoise.paper.appendices.page import OverPair

NAMED = sp.Symbol | sp.Indexed | sp.IndexedBase | sp.MatrixSymbol | MatrixElement


def times(x, y):
    return x @ y if np.ndim(x) and np.ndim(y) else x * y


def plus(x, y):
    assert np.ndim(x) == np.ndim(y), "a number is added to a matrix"
    return x + y


def power(base, exponent):
    return np.linalg.matrix_power(base, int(exponent.real)) if np.ndim(base) else base**exponent


def summed(term, *_):
    return 3 * term + 1


RAISED = {"*": np.conj, "T": np.transpose, r"\dagger": lambda x: x.conj().T}
CALLED = {
    **{r"\exp": np.exp, r"\cos": np.cos, r"\sin": np.sin, r"\sqrt": np.sqrt},
    # Any two different functions will do, and these never vanish.
    **{r"\operatorname{Re}": lambda x: x.real + 1j, r"\operatorname{Im}": lambda x: x.imag + 2j},
}
OPERATIONS = {
    sp.Add: lambda *terms: functools.reduce(plus, terms),
    sp.Mul: lambda *factors: functools.reduce(times, factors),
    sp.Pow | sp.MatPow: power,
    sp.conjugate: RAISED["*"],
    sp.Transpose: RAISED["T"],
    sp.Adjoint: RAISED[r"\dagger"],
    sp.Abs: lambda x: complex(abs(x)),
    sp.exp: np.exp,
    expm1: lambda x: np.exp(x) - 1,
    sp.cos: np.cos,
    sp.sin: np.sin,
    sp.re: CALLED[r"\operatorname{Re}"],
    sp.im: CALLED[r"\operatorname{Im}"],
    OverPair: summed,
}
BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
LAYOUT = r"\\left(?=\()|\\right(?=\))|\\Big[lr](?=[()])|\\,|\\q?quad|\\times|\\cdot|\s"
FIXED = [
    rf"\\sum_{BRACED}(?:\^{BRACED})?",
    r"\\operatorname\{(?:Re|Im)\}",
    r"\^\{(?:\*|T|\\dagger)\}",
]
OTHER = r"\\(?:left|right|Bigl|Bigr)\||\\[a-z]+|[0-9.]+|\S"


def value(expression, parts):
    """`parts` receives the LaTeX and the value of each part that is read as a whole."""
    if expression.is_Number and expression.is_finite:
        return complex(expression)
    if isinstance(expression, sp.Sum):
        return summed(value(expression.function, parts))
    for kind, operation in OPERATIONS.items():
        if isinstance(expression, kind):
            return operation(*(value(each, parts) for each in expression.args))
    if not isinstance(expression, NAMED | sp.Identity | sp.ZeroMatrix):
        for argument in expression.args:
            assert_reads_back(argument)
    text = to_latex(expression)
    rng = random.Random(text)
    entries = np.reshape([complex(rng.uniform(0.5, 1), rng.random()) for _ in range(4)], (2, 2))
    parts[text] = entries if expression.is_Matrix else entries[0, 0]
    return parts[text]


class Reader:
    def __init__(self, text, parts):
        self.parts = parts
        known = [re.escape(x) + "(?![a-z_])" for x in sorted(parts, key=len, reverse=True)]
        pattern = f"({'|'.join([*FIXED, *known])})|{LAYOUT}|({OTHER})"
        self.tokens = [*(a or b for a, b in re.findall(pattern, text) if a or b), "end"]
        self.value = self.sum()
        assert self.tokens == ["end"], text

    def accept(self, *tokens):
        return self.tokens.pop(0) if self.tokens[0] in tokens else None

    def sum(self):
        total = -self.product() if self.accept("-") else self.product()
        while sign := self.accept("+", "-"):
            total = plus(total, self.product() if sign == "+" else -self.product())
        return total

    def product(self):
        total = self.factor()
        while self.tokens[0] not in ("+", "-", ")", "}", r"\right|", r"\Bigr|", "end"):
            total = total / self.factor() if self.accept("/") else times(total, self.factor())
        return total

    def factor(self):
        if self.tokens[0].startswith(r"\sum") and self.tokens[0] not in self.parts:
            self.tokens.pop(0)
            return summed(self.product())
        base = self.atom()
        while self.tokens[0].startswith("^"):
            mark = self.tokens.pop(0)[2:-1]
            base = RAISED[mark](base) if mark else power(base, self.atom())
        return base

    def atom(self):
        token = self.tokens.pop(0)
        if token in self.parts:
            return self.parts[token]
        if token in ("(", "{", r"\left|", r"\Bigl|"):
            inside = self.sum()
            assert self.accept(")", "}", r"\right|", r"\Bigr|")
            return complex(abs(inside)) if token.endswith("|") else inside
        if token == r"\frac":
            return self.atom() / self.atom()
        if token in CALLED:
            return CALLED[token](self.atom())
        assert re.fullmatch("e|[0-9.]+", token), f"{token} before {self.tokens}, of {[*self.parts]}"
        return complex(np.e if token == "e" else token)


def assert_reads_back(expression):
    """Whole, and broken into short lines."""
    if not isinstance(expression, sp.Expr):
        for argument in getattr(expression, "args", ()):
            assert_reads_back(argument)
        return
    parts = {}
    expected = value(expression, parts)
    for text in {to_latex(expression), " ".join(break_latex(expression, 40))}:
        assert_allclose(Reader(text, parts).value, expected, rtol=1e-9, err_msg=text)

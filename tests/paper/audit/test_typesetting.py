"""Every formula that the audit typesets reads back as the same expression.

The reader here knows only the usual rules: juxtaposition binds tighter than a sign, and a sum or an
integral takes the whole product after it. Symbols and bracketing operators stand as numbered
letters, and their arguments are read back in turn.
"""

import itertools
import math
import random
import re

import pytest

from symnoise.checks.notation import terms as n
from symnoise.checks.notation.typeset import latex, latex_equation, plain
from symnoise.paper.audit.findings import ASYMMETRY, WINGS
from symnoise.paper.audit.run import _LINES
from symnoise.paper.printed.conventions import CONVENTIONS

LETTERS = [n.constant(f"q{number}") for number in range(200)]
VALUES = {
    letter.latex: complex(*random.Random(i).sample(range(5, 15), 2)) / 9 + i / 100
    for i, letter in enumerate(LETTERS)
}
OPEN_ENDED = (n.Sum, n.OverSpace, n.OverFrequency, n.OverPast, n.Limit, n.Slope)
RAISED = (n.Conjugate, n.Dagger, n.Transposed)
ARITHMETIC = {
    n.Plus: lambda *terms: sum(terms),
    n.Minus: lambda x: -x,
    n.Times: lambda *factors: math.prod(factors),
    n.Fraction: lambda top, bottom: top / bottom,
    n.Power: lambda base, power: base**power,
    n.Marked: lambda x: x,
    **dict.fromkeys(RAISED, lambda x: x.conjugate() + 1),
    **dict.fromkeys(OPEN_ENDED, lambda x, *_: 3 * x + 1),
}
TOKEN = re.compile(
    r"\\sum_\{[^}]*\}|\\int(?:_\{-\\infty\}\^\{\\infty\}|\^\{q0\})? dq0|\\lim_\{q0 \\to 0\}"
    r"|\\frac\{\\partial\}\{\\partial q0\}|\^\{(?:\*|T|\\dagger)\}|\\frac|q\d+|\d+|[-+/^(){}]"
)
LAYOUT = r"\\left|\\right|\\,|\\quad|\\\\|&|\\(?:begin|end)\{aligned\}"


def skeleton(term, inner, in_latex):
    """With a letter for each part that brackets its own arguments, which go to `inner`."""
    if not isinstance(term, n.Term):
        return term
    kind = type(term)
    if kind not in ARITHMETIC or (not in_latex and kind in OPEN_ENDED + RAISED):
        inner.append(term.args)
        return LETTERS[len(inner)]
    if kind in OPEN_ENDED:
        body = skeleton(term.args[0], inner, in_latex)
        return kind(body, *[LETTERS[0]] * (len(term.args) - 1))
    return kind(*(skeleton(each, inner, in_latex) for each in term.args))


def value(term):
    if isinstance(term, n.Quantity):
        return VALUES[term.latex]
    return ARITHMETIC[type(term)](*map(value, term.args)) if term.args else complex(term)


class Reader:
    def __init__(self, text):
        self.tokens = [*TOKEN.findall(text := re.sub(LAYOUT, " ", text)), "end"]
        assert not TOKEN.sub("", text).strip(), text
        self.value = self.sum()
        assert self.tokens == ["end"], text

    def accept(self, *tokens):
        return self.tokens.pop(0) if self.tokens[0] in tokens else None

    def sum(self):
        total = -self.product() if self.accept("-") else self.product()
        while sign := self.accept("+", "-"):
            total += self.product() if sign == "+" else -self.product()
        return total

    def product(self):
        total = self.factor()
        while self.tokens[0] not in ("+", "-", ")", "}", "end"):
            if self.accept("/"):
                total /= self.factor()
                assert self.tokens[0] in ("+", "-", ")", "/", "end"), "a/b c can be read two ways"
            else:
                total *= self.factor()
        return total

    def factor(self):
        token = self.tokens.pop(0)
        if token.startswith((r"\sum", r"\int", r"\lim", r"\frac{")):
            total = self.product()
            for _ in range(token.count("q0") if token.startswith(r"\sum") else 1):
                total = 3 * total + 1
            return total
        base = self.group() / self.group() if token == r"\frac" else self.atom(token)
        while self.tokens[0].startswith("^"):
            if self.tokens.pop(0) != "^":
                base = base.conjugate() + 1
            else:
                base **= -self.atom(self.tokens.pop(0)) if self.accept("-") else self.group()
        return base

    def group(self):
        return self.atom(self.tokens.pop(0))

    def atom(self, token):
        if token in "({":
            inside = self.sum()
            assert self.accept(")", "}")
            return inside
        return VALUES[token] if token.startswith("q") else complex(int(token))


def without_colour(text):
    """Colour groups nothing on the page, so its braces go."""
    while (start := text.find(r"\textcolor{red}{")) >= 0:
        rest = text[start + len(r"\textcolor{red}{") :]
        depths = itertools.accumulate({"{": 1, "}": -1}.get(letter, 0) for letter in rest)
        end = list(depths).index(-1)
        text = f"{text[:start]} {rest[:end]} {rest[end + 1 :]}"
    return text


def assert_reads_back(term):
    for in_latex in (True, False):
        inner = []
        bare = skeleton(term, inner, in_latex)
        texts = [plain(bare)]
        if in_latex:
            broken = latex_equation(LETTERS[0], "=", bare).partition("=")[2]
            texts = [without_colour(each) for each in (latex(bare), broken)]
        for text in texts:
            assert Reader(text).value == pytest.approx(value(bare), rel=1e-9), text
    for argument in itertools.chain(*inner):
        assert_reads_back(argument)


def test_every_printed_and_corrected_formula_reads_back():
    statements = [WINGS, ASYMMETRY, *(each for line in _LINES for each in line.statements)]
    forms = set()
    for statement in statements:
        corrected = n.as_corrected(statement.right, marked=True)
        forms |= {statement.left, n.as_printed(statement.right, marked=True), corrected}
        for convention in CONVENTIONS:
            forms.add(convention.written_into(corrected))
            corrected = convention.written_into(corrected)
    assert len(forms) > 400
    for form in forms:
        assert_reads_back(form)
        assert not re.search(r"[-+] ?- ?|\+ \+", without_colour(latex(form)).replace("  ", " "))


def random_term(rng, depth):
    if not depth:
        return rng.choice(LETTERS[1:9])
    kind = rng.choice(
        [n.Plus, n.Times, n.Times, n.Minus, n.Minus, n.Fraction, n.Marked, n.Power, n.Sum, n.Dagger]
    )
    first, second = (random_term(rng, rng.randrange(depth)) for _ in range(2))
    if kind in (n.Minus, n.Marked, n.Dagger):
        return kind(first)
    return kind(first, {n.Power: rng.choice((2, -1)), n.Sum: LETTERS[0]}.get(kind, second))


def test_any_nesting_of_signs_products_and_sums_reads_back():
    rng = random.Random(1)
    for _ in range(1500):
        assert_reads_back(random_term(rng, 6))


def test_the_reader_notices_a_lost_bracket():
    a, b, c = LETTERS[1:4]
    assert latex(a * n.Marked(-b * c)) == r"q1\, \left(\textcolor{red}{- q2\, q3}\right)"
    assert Reader(r"q1\, - q2\, q3").value != pytest.approx(value(a * (-b * c)))

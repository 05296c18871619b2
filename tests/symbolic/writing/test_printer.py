"""What is typeset reads back as the same expression, compiles, and keeps text as text."""

import random
import re
import subprocess
from xml.etree import ElementTree

import pytest
import sympy as sp

from symnoise.codegen.document import FORMATS, Writer, render
from symnoise.codegen.document.latex_lines import LINE_WIDTH, break_latex, width
from symnoise.codegen.document.latex_printer import to_latex
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.writing.arrangement import notation
from symnoise.symbolic.writing.text import break_text, to_text

SYMBOLS = sp.symbols("a b x Gamma_0 N_tr omega hbar tau_p rate")
a, b, x = SYMBOLS[:3]
NUMBERS = [*map(sp.Rational, ["2", "-3", "1/2", "-7/3", "0.032", "2.5e-7", "-4e6"]), sp.pi, sp.I]
FUNCTIONS = [sp.exp, sp.log, sp.sqrt, sp.sin, sp.atan, sp.tanh, sp.Abs, sp.conjugate]


def random_expression(generator, depth, evaluate):
    if depth == 0:
        return generator.choice([*SYMBOLS, *SYMBOLS, *NUMBERS])

    def part():
        return random_expression(generator, generator.randrange(depth), evaluate)

    kind = generator.choice([sp.Add, sp.Add, sp.Mul, sp.Mul, sp.Mul, sp.Pow, sp.Pow, sp.Function])
    if kind is sp.Function:
        return generator.choice(FUNCTIONS)(generator.choice(SYMBOLS) / 3 + b, evaluate=False)
    if kind is sp.Pow:
        power = generator.choice([-1, -1, -2, 2, sp.S.Half, -sp.S.Half, sp.Rational(3, 2), a, -a])
        return sp.Pow(part(), power, evaluate=evaluate)
    return kind(*(part() for _ in range(generator.randint(2, 4))), evaluate=evaluate)


def value(expression):
    point = {symbol: sp.Rational(3 + n, 7) + sp.I / (n + 2) for n, symbol in enumerate(SYMBOLS)}
    return complex(expression.xreplace(point).n(20))


@pytest.mark.parametrize("evaluate", [True, False])
def test_what_is_set_reads_back_as_the_same_expression(evaluate):
    generator = random.Random(1)
    for _ in range(100):
        expression = random_expression(generator, 4, evaluate)
        expected = value(expression)
        broken = " ".join(break_latex(expression, 36))
        for text in (f"${to_latex(expression)}$", f"${broken}$", to_text(expression)):
            assert value(parse_formula(text)) == pytest.approx(expected, rel=1e-12, abs=0), text


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a/(1/b)", r"\frac{a}{1/b}"),
        ("6.626e-34*nu", r"6.626 \times 10^{-34}\,\nu"),
        ("hbar*omega", r"\hbar\,\omega"),
        ("a*(-b)", r"a\,\left(-b\right)"),
        ("a - (-b)", r"a - \left(-b\right)"),
        ("2*(1/3)*x", r"\frac{2\,x}{3}"),
        ("Re(z)^2", r"\left(\operatorname{Re}\left(z\right)\right)^{2}"),
        ("x*2", r"x \cdot 2"),
        ("1e9*gamma_par", r"10^{9}\,\gamma_{\parallel}"),
    ],
)
def test_formulas_are_set_as_a_person_would(text, latex):
    assert to_latex(parse_formula(text, as_written=True)) == latex


def long_quotient():
    top = sum((n + 2) * a**n * b ** (14 - n) for n in range(15))
    return -x * top / (3 * (top + x) * sp.sqrt(1 + top))


def test_long_equations_fit_their_lines():
    assert all(width(line) <= LINE_WIDTH for line in break_latex(long_quotient()))
    lines = break_text(to_text(long_quotient()), 60)
    assert max(map(len, lines)) <= 60
    assert parse_formula(" ".join(lines)) == long_quotient()


HOSTILE = r"<b>&amp; \input{x} $5 100% #1 [a](b) *c* λ"


def sample_document():
    writer = Writer(HOSTILE)
    rate, inner, unused = sp.symbols("Gamma K unused")
    writer.abbreviate(rate, inner / 2, HOSTILE)
    writer.abbreviate(inner, a + b)
    writer.abbreviate(unused, a)
    writer.heading(HOSTILE, x)
    writer.say(HOSTILE + " ", a, " and ", sp.Symbol(r"\input{y}</math><b>"), ".")
    writer.table(("symbol", HOSTILE), [(b, HOSTILE), (sp.Abs(a), 2.5e-9)])
    mean = notation(r"\langle #1 \rangle", "<#1>")
    writer.equation(mean(x**2), rate * long_quotient(), "~", tag="A.1")
    writer.equation(long_quotient(), sp.Matrix([[a, 1], [0, -b]]))
    return writer.document()


def test_abbreviations_come_before_their_use():
    document = sample_document()
    assert [str(each.left) for each in document.equations()[:2]] == ["K", "Gamma"]
    assert document.undefined() == []
    assert all("unused" not in render(document, form) for form in FORMATS)
    writer = Writer("")
    writer.equation(a, b)
    assert writer.document().undefined() == [b]


def test_the_latex_compiles_with_nothing_in_the_margin(tmp_path):
    source = render(sample_document(), "latex")
    assert r"\input" not in source
    (tmp_path / "sample.tex").write_text(source)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "sample.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout


def test_text_stays_text_in_a_page_and_in_markdown():
    page, markdown = (render(sample_document(), form) for form in ("html", "markdown"))
    assert "<b>" not in page + markdown
    assert "[a](b)" not in markdown
    formulas = re.findall("<math.*?</math>", page)
    assert len(formulas) > 10
    assert all("\\" not in "".join(ElementTree.fromstring(x).itertext()) for x in formulas)

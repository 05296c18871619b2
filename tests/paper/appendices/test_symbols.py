"""The catalogue's formulas and the audit's derived forms are typeset in symbols, and read back."""

import re

import pytest
import sympy as sp

import symnoise
from symnoise.codegen.document.latex_printer import to_latex
from symnoise.codegen.latex import equations, legend
from symnoise.paper.appendices.page import in_notation
from symnoise.paper.audit.derived_forms import derived_forms, excerpt_of
from symnoise.paper.audit.run import _LINES
from symnoise.symbolic.formula import values_in
from symnoise.theory import display, formulas
from tests.paper.reading import assert_reads_back

LONG_WORD = re.compile(r"\\mathrm\{[^}]{4,}")


@pytest.mark.parametrize("group", formulas.GROUPS)
def test_a_named_formula_has_a_symbol_of_its_own_for_each_quantity(group):
    for formula in (each for each in formulas.group(group) if each.listed):
        assert not LONG_WORD.findall(" ".join(equations(formula))), formula.name
        values = {x for step in formula.steps for x in (*step.defines, *values_in(step.expression))}
        # An array is always set with its indices, so it may share its letter with a number.
        kinds = {(x.name, isinstance(x, sp.IndexedBase)): x for x in values}
        shown = [(to_latex(display.in_symbols(x)), is_array) for (_, is_array), x in kinds.items()]
        assert len(set(shown)) == len(shown), formula.name


@pytest.mark.parametrize("group", ["gain", "noise", "measured", "laboratory", "decay"])
def test_a_named_formula_reads_back(group):
    listed = (display.formula_in_symbols(each) for each in formulas.group(group) if each.listed)
    for expression in {step.expression for formula in listed for step in formula.steps}:
        assert_reads_back(expression)


def test_the_typeset_formula_gives_the_names_in_code():
    source = symnoise.generate_code("henry_permittivity", "latex").source
    assert re.search(r"\$\\alpha_\{H\}\$ & .*\(henry\\_alpha in code\)", source)
    assert r"$\alpha_{H}$ is `henry_alpha`" in legend(symnoise.formula("henry_permittivity"))
    renamed = symnoise.generate_code("uniform_decay_rate", "latex", name="rate").source
    assert r"\alpha_{H}" in renamed


def test_a_users_names_stay():
    assert r"\mathrm{stiffness}" in symnoise.generate_code("2*stiffness", "latex").source


def test_the_derived_boxes_define_their_symbols_and_read_back():
    steps = set()
    for line in _LINES:
        forms, symbols = derived_forms(line.statements)
        assert not LONG_WORD.findall(" ".join(each.latex for each in forms)), line.id
        assert all(meaning for _, _, meaning in symbols), (line.id, symbols)
        steps |= {step for each in line.statements for step in excerpt_of(each).steps}
    assert len(steps) > 60
    for step in steps:
        assert_reads_back(in_notation(step.target))
        assert_reads_back(in_notation(step.expression))

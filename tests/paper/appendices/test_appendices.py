"""The written derivation: it is true, complete, readable, and up to date in the manual."""

import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy as sp

from symnoise.codegen.document import FORMATS, render
from symnoise.paper.appendices import foundations, multimode_moments, single_moments, text
from symnoise.paper.appendices.page import RESIDUE, OverPair, in_notation, pole
from symnoise.paper.appendices.single_densities import ringing_poles
from symnoise.theory import decay, decay_formulas, frequency, line_shape, moments, two_pole
from symnoise.theory import single_mode as one
from symnoise.theory.exact import linewidth
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp
from symnoise.theory.symbols import detuning, j, mode, mu, nu, s, t
from tests.paper.audit.inventory import EQUATIONS
from tests.paper.reading import Reader, assert_reads_back
from tests.support import ROOT, run

DAMPING = sp.Rational(3, 10)


@pytest.fixture(scope="module")
def document():
    return text.appendices()


def test_the_manual_holds_todays_text():
    assert (ROOT / "docs" / "appendices.md").read_text(encoding="utf-8") == text.manual_page()


def test_every_quantity_is_a_symbol_defined_before_its_use(document):
    assert document.undefined() == []
    words = set(re.findall(r"\\mathrm\{(.*?)\}", render(document, "latex")))
    assert words == {"RO", "SB", "sp", "osc"}
    assert max(map(len, render(document, "text").splitlines())) <= 100


def test_the_numbers_are_the_papers(document):
    tags = {each.tag for each in document.equations()} - {""}
    assert {"7", "17", "A.19", "A.22", "A.28", "B.29", "B.35", "B.44a"} <= tags <= set(EQUATIONS)


def test_every_formula_reads_back(document):
    for equation in document.equations():
        assert_reads_back(equation.left)
        assert_reads_back(equation.right)
    for block in document.blocks:
        for part in getattr(block, "parts", ()):
            assert_reads_back(part)


def test_the_reader_notices_order_and_scope():
    parts = {"A": np.array([[1, 2], [3, 5j]]), "B": np.array([[0, 1], [2, 1]]), "x": 2j}
    assert not np.allclose(Reader(r"A\,B", parts).value, Reader(r"B\,A", parts).value)
    assert Reader(r"x \sum_{k} x", parts).value != Reader(r"\sum_{k} x\,x", parts).value


def test_the_latex_compiles_with_nothing_in_the_margin(tmp_path):
    result = run("appendices", "--latex", tmp_path / "a.tex", "--html", tmp_path / "a.html")
    assert result.exit_code == 0
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    latex = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert latex.returncode == 0, latex.stdout
    assert "Overfull" not in latex.stdout
    formulas = re.findall("<math.*?</math>", (tmp_path / "a.html").read_text(encoding="utf-8"))
    assert len(formulas) > 300
    assert all("\\" not in "".join(ElementTree.fromstring(x).itertext()) for x in formulas)


@pytest.mark.parametrize("form", FORMATS)
def test_one_section_in_any_format(form):
    printed = run("appendices", "b2", "--format", form).stdout
    assert "B.2. Many modes" in printed
    assert "A.1. One mode" not in printed


def test_an_unknown_section_is_refused():
    result = run("appendices", "A.9")
    assert result.exit_code == 2
    assert "no section 'A.9'; choose from A.1" in result.output


def at_a_laser(expression, Gamma=DAMPING):
    values = {one.Gamma: Gamma, one.Omega_RO: 2, one.stiffness: 4 + Gamma**2, one.Omega: 2, t: 1.7}
    values |= {one.Gamma_0: 0.7, one.alpha_2: 1.3, one.alpha_3: -0.4, linewidth: 0.2}
    return expression.xreplace(values).n()


def released_moment(name):
    value = one.MOMENT[name]
    for step in reversed(one.moment_steps()):
        value = value.xreplace({step.target: step.expression})
    return value


@pytest.mark.parametrize("pair", frequency.PAIRS, ids="".join)
def test_the_residues_are_contour_integrals(pair):
    first, second = (one.transfer_functions()[x] for x in pair)
    density = sp.lambdify(s, at_a_laser(one.Gamma_0 * first * second.subs(s, -s)))
    circle = 0.1 * np.exp(2j * np.pi * np.arange(64) / 64)
    for root in ringing_poles():
        expected = np.mean(density(complex(at_a_laser(root)) + circle) * circle)
        found = at_a_laser(single_moments.residue(pair).subs(pole, root))
        assert complex(found) == pytest.approx(expected)


@pytest.mark.parametrize("name", moments.MOMENTS)
def test_each_form_of_a_moment_is_that_of_the_code(name):
    residues = {symbol: single_moments.residue(pair) for pair, symbol in RESIDUE.items()}
    summed = single_moments.sum_over_poles(name).replace(
        OverPair, lambda term: sum(term.xreplace(residues).subs(pole, x) for x in ringing_poles())
    )
    expected = released_moment(name)
    assert complex(at_a_laser(summed)) == pytest.approx(complex(at_a_laser(expected)))
    small = sp.Rational(1, 10**4)
    boxed = at_a_laser(single_moments.leading_order(name), small)
    assert complex(boxed) == pytest.approx(complex(at_a_laser(expected, small)), rel=1e-7)


def test_the_sidebands_sum_to_the_one_fraction():
    residues = {pair: single_moments.residue(pair) for pair in frequency.PAIRS}
    term = line_shape.transformed_pole(moments.pole_weight(residues), pole)
    *parts, fraction = one.sideband_steps()
    expected = fraction.expression.xreplace({x.target: x.expression for x in parts})
    difference = sum(term.subs(pole, root) for root in ringing_poles()) - expected
    assert abs(at_a_laser(difference.subs(line_shape.z, 0.1 - 1.9j))) < 1e-12


def test_without_slow_poles_the_spectrum_is_the_transform():
    noise = line_shape.slow_noise[mode, mode]
    values = {noise: 0.2, linewidth: 0.2, detuning: 0.7, line_shape.z: 0.1 - 0.7 * sp.I}
    values[line_shape.sidebands] = 0.3 + 0.4 * sp.I
    forms = (line_shape.spectrum_step().expression, line_shape.line_and_sidebands())
    final, transform = (complex(each.xreplace(values)) for each in forms)
    assert final == pytest.approx(transform)


@pytest.mark.parametrize(("name", "sign"), [("phase_variance", -1), ("cross_term", 1)])
def test_the_papers_matrices_are_a_conjugate_pairs_sum(name, sign):
    amplitude = {two_pole.two_pole_system().amplitudes(name)[j, mu, nu]: 2 + 3 * sp.I}
    steps = multimode_moments.real_amplitudes(name)
    cosine, sine = (float(step.expression.xreplace(amplitude)) for step in steps)
    expected = 2 * ((2 + 3j) * np.exp(0.7j)).real
    assert sign * cosine * np.cos(0.7) + sine * np.sin(0.7) == pytest.approx(expected)


def test_a_uniform_mode_has_the_decay_rate_of_lorenz_and_haken():
    kappa, r = decay.kappa, decay_formulas.r
    total = kappa + gamma_perp
    published = gamma_par * ((r * gamma_perp + kappa) * total - 2 * kappa * gamma_perp * (r - 1))
    assert sp.simplify(2 * foundations.uniform_decay_rate() - published / total**2) == 0


def test_a_sums_sign_goes_before_it():
    term = sp.IndexedBase("y", (3,))[j]
    assert in_notation(sp.Sum(-term, (j, 0, 2))) == -sp.Sum(term, (j, 0, 2))

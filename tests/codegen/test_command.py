"""`symnoise codegen`, and the catalogue behind it."""

import subprocess
import sys

import pytest

from symnoise.cli.codegen import LANGUAGES
from symnoise.codegen.generate import generate_code
from symnoise.codegen.latex import equations
from symnoise.theory import formulas
from tests.support import run, run_json


def test_the_listing_has_every_public_formula_and_no_other():
    listed = {row["name"]: row for row in run_json("codegen")["formulas"]}
    assert listed["single_mode_spectrum"]["has_printed_form"]
    assert {"Table 1", "Table 2", "Table 3"} <= {row["source"] for row in listed.values()}
    assert "jacobian_blocks" not in listed
    assert all(name in run("codegen").stdout for name in listed)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_header_gives_the_source_validity_and_conventions(language):
    result = run("codegen", "single_mode_spectrum", "--lang", language)
    assert result.stdout == generate_code("single_mode_spectrum", language).source
    for fact in ("Source: Eq. 7", "Validity:", "Conventions:", "Henry", "positive is blue"):
        assert fact in result.stdout


def test_printed_selects_the_papers_form():
    source = run("codegen", "single_mode_spectrum", "--lang", "c", "--printed").stdout
    assert "int printed_single_mode_spectrum(" in source
    assert "errors included" in source


def test_files_go_to_a_new_folder(tmp_path):
    folder = tmp_path / "new" / "code"
    arguments = ("--name", "line", "--sweep", "w", "--self-test", "--folder", folder)
    assert run("codegen", r"\frac{g}{g^2 + w^2}", "--lang", "C", *arguments).exit_code == 0
    assert sorted(path.name for path in folder.iterdir()) == ["line.c", "line.h", "test_line.c"]
    assert "double g, const double *w, double *value" in (folder / "line.h").read_text()


def test_types_of_an_expressions_symbols():
    source = run("codegen", "sqrt(a) * b * c", "--positive", "a", "--complex", "b,c").stdout
    namespace = {}
    exec(source, namespace)
    assert namespace["formula"](4, 1j, 3j) == -6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["single_mode_spectrm"], "did you mean single_mode_spectrum?"),
        (["single-mode-spectrum"], "did you mean single_mode_spectrum?"),
        (["xyz"], "lists them"),
        (["short_form", "--printed"], "no printed form"),
        (["a + b", "--printed"], "only a named formula"),
        (["a + b", "--sweep", "c"], "the arguments are a, b"),
        (["a + b", "--complex", "a", "--positive", "a"], "both"),
        (["phase_diffusion", "--sweep", "a0"], "is an array"),
        (["phase_diffusion", "--complex", "a0"], "already have their types"),
        (["a + b", "--self-test"], "needs --folder"),
        (["a + b", "--lang", "latex", "--self-test", "--folder", "."], "no self-test"),
        (["a + b", "--lang", "cobol"], "fortran"),
        (["a / (2 - 2)"], "zero"),
        (["a + (b"], "error"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    result = run("codegen", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_only_the_group_that_holds_a_formula_is_derived():
    script = (
        "import sys; from symnoise.theory.formulas import DERIVATIONS, formula\n"
        "formula('short_form')\n"
        "print(*(name for name, module in DERIVATIONS.items() if module in sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == [
        "laboratory"
    ]


def test_each_step_has_a_bare_equation():
    coefficients = formulas.formula("single_mode_coefficients")
    assert len(equations(coefficients)) == len(coefficients.steps)
    assert r"\Gamma_{0} = \frac{R}{2\,a_{0}^{2}}" in equations(coefficients)


def test_latex_spells_out_expm1_and_log1p():
    source = generate_code("expm1(x)^2 + log1p(y)", "latex").source
    assert r"\left(e^{x} - 1\right)^{2} + \ln\left(1 + y\right)" in source

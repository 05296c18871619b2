"""Every formula in every language.

The mpmath code is compared with SymPy's steps, walked directly. Its values are then what each
language's self-test expects, to 1e-12.
"""

import functools

import pytest
from mpmath import mp

from symnoise.codegen import generate
from symnoise.codegen.example import example
from symnoise.codegen.fast import fast_function
from symnoise.codegen.lowering.lower import lower
from tests.codegen.reference import reference_results
from tests.codegen.runners import assert_near, execute, octave_self_tests, self_test_output
from tests.codegen.samples import EVERY_NAME, named

formula_named = functools.cache(named)


@functools.cache
def case(name):
    """Arguments, and the results that the mpmath code gives."""
    program = lower(formula_named(name))
    values = example(program).values
    return [values[x] for x in program.arguments], [values[x] for x in program.results]


def code(name, language):
    return generate.generate_code(formula_named(name), language, self_test=True)


@pytest.mark.parametrize("name", EVERY_NAME)
def test_mpmath_code_agrees_with_the_sympy_steps_to_40_digits(name):
    arguments, results = case(name)
    with mp.workdps(50):
        expected = reference_results(formula_named(name), arguments)
        for got, wanted in zip(results, expected, strict=True):
            assert_near(got, wanted, 1e-40)


@pytest.mark.parametrize("language", ["c", "fortran", "numpy", "mpmath"])
@pytest.mark.parametrize("name", EVERY_NAME)
def test_the_self_test_passes(name, language, tmp_path):
    assert self_test_output(code(name, language), language, tmp_path).endswith(": ok\n")


def test_the_self_tests_pass_in_octave(tmp_path):
    assert octave_self_tests(map(formula_named, EVERY_NAME), tmp_path) == []


@pytest.mark.parametrize("name", EVERY_NAME)
def test_the_loops_that_numba_compiles_agree(name):
    arguments, expected = case(name)
    uncompiled = fast_function(formula_named(name), lambda function: function)
    results = uncompiled(*arguments)
    for got, wanted in zip(results if expected[1:] else [results], expected, strict=True):
        assert_near(got, wanted.astype(complex))


def test_the_latex_compiles(tmp_path):
    documents = [generate.generate_code(formula_named(name), "latex").source for name in EVERY_NAME]
    (preamble,) = {text.partition(r"\begin{document}")[0] for text in documents}
    bodies = (
        text.partition(r"\begin{document}")[2].removesuffix("\\end{document}\n")
        for text in documents
    )
    (tmp_path / "all.tex").write_text(
        rf"{preamble}\begin{{document}}{''.join(bodies)}\end{{document}}"
    )
    result = execute(
        "pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex", folder=tmp_path
    )
    assert result.returncode == 0, result.stdout[-2000:]

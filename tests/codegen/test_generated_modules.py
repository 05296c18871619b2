"""The generated modules that the product runs."""

import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from click.testing import CliRunner

from symnoise import regenerate
from symnoise._generated import noise
from symnoise.paper import formulas as paper_formulas
from symnoise.theory import formulas
from tests.support import ROOT


@pytest.mark.parametrize("name", regenerate.ORIGINS)
def test_the_committed_code_is_what_the_derivation_prints(name):
    stale = regenerate.generated_path(name).read_text() != regenerate.generated_source(name)
    assert not stale, f"run: python -m symnoise.regenerate {name}"


def test_the_command_knows_every_generated_module():
    present = {path.stem for path in regenerate.generated_path("noise").parent.glob("*.py")}
    assert present == {"__init__", *regenerate.ORIGINS}


def test_the_catalogue_rebuilds_the_printed_formulas_exactly():
    assert formulas.group("printed") == tuple(paper_formulas.formulas())


def test_using_the_printed_model_imports_nothing_of_the_paper():
    script = """
import sys
import symnoise
from tests.support import run

for command in (
    "spectrum two_site --model printed --at 0.1",
    "spectrum two_site --model printed --at 0.1 --digits 20",
    "codegen single_mode_spectrum --printed --lang c",
    "codegen",
):
    assert run(*command.split()).exit_code == 0, command
symnoise.compile_formula(symnoise.formula("phase_diffusion", printed=True), "mpmath")
print([name for name in sys.modules if name.startswith("symnoise.paper")])
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"[]"


def test_output_does_not_depend_on_sympys_ground_types():
    """The tests above run on python-flint's numbers, and this one on Python's own."""
    script = (
        "from sympy.external.gmpy import GROUND_TYPES\n"
        "from symnoise.regenerate import ORIGINS, generated_path, generated_source\n"
        "stale = [x for x in ORIGINS if generated_path(x).read_text() != generated_source(x)]\n"
        "print(GROUND_TYPES, *stale)"
    )
    environment = os.environ | {"SYMPY_GROUND_TYPES": "python"}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment)
    assert output.split() == [b"python"]


def test_the_command_rewrites_a_group(tmp_path, monkeypatch):
    committed = regenerate.generated_path("laboratory").read_text()
    monkeypatch.setattr(regenerate, "generated_path", lambda group: tmp_path / group)
    assert CliRunner().invoke(regenerate.main, ["laboratory"]).exit_code == 0
    assert [path.read_text() for path in tmp_path.iterdir()] == [committed]


def test_users_code_depends_on_neither_the_hash_seed_nor_the_ground_types():
    script = (
        "from symnoise.cli.codegen import LANGUAGES\n"
        "from symnoise.codegen.generate import generate_code\n"
        "from tests.codegen.samples import named\n"
        "for name in ('matrices', 'subscripts', 'pitfalls', 'awkward_names'):\n"
        "    for language in LANGUAGES:\n"
        "        print(generate_code(named(name), language, self_test=language == 'c').files)"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script],
            cwd=ROOT,
            env=os.environ | {"PYTHONHASHSEED": seed, "SYMPY_GROUND_TYPES": types},
        )
        for seed, types in (("1", "python"), ("2", "flint"))
    )
    assert first == second


def laser(sites, modes):
    draws = np.random.default_rng(0)
    c = (np.eye(modes) + 0.05 * draws.random((sites, modes, modes))) * (1 - 2j) / sites
    return np.ones(modes), np.full(modes, 1e-6), draws.uniform(1e-3, 1e-2, sites), c


@pytest.mark.parametrize(("sites", "modes", "points"), [(200, 10, 1000), (20000, 3, 20)])
def test_no_array_spans_sites_and_modes_and_frequencies(sites, modes, points):
    arguments = laser(sites, modes)
    tracemalloc.start()
    noise.multimode_spectrum(*arguments, 1, np.linspace(-0.3, 0.3, points))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16 * sites * modes**2 * points / 2


def test_the_swept_argument_may_have_any_shape():
    arguments, omega = laser(4, 2), np.linspace(0.01, 0.2, 6).reshape(2, 3)
    densities, *_ = noise.multimode_densities(*arguments, omega)
    single, *_ = noise.multimode_densities(*arguments, omega[1, 2])
    assert densities.shape == (2, 3, 2, 2)
    np.testing.assert_allclose(densities[1, 2], single, rtol=1e-13)

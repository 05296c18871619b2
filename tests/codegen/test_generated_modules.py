"""The NumPy code that the product runs."""

import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from click.testing import CliRunner

from symnoise import regenerate
from symnoise._generated import noise
from symnoise.theory import formulas
from tests.support import ROOT


@pytest.mark.parametrize("group", formulas.GROUPS)
def test_the_committed_code_is_what_the_derivation_prints(group):
    stale = regenerate.generated_path(group).read_text() != regenerate.generated_source(group)
    assert not stale, f"run: python -m symnoise.regenerate {group}"


def test_the_command_rewrites_a_group(tmp_path, monkeypatch):
    committed = regenerate.generated_path("laboratory").read_text()
    monkeypatch.setattr(regenerate, "generated_path", lambda group: tmp_path / group)
    assert CliRunner().invoke(regenerate.main, ["laboratory"]).exit_code == 0
    assert [path.read_text() for path in tmp_path.iterdir()] == [committed]


def test_output_does_not_depend_on_the_hash_seed():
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
            [sys.executable, "-c", script], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in ("1", "2")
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

"""The validity maps, and the rule of thumb that the manual draws from them."""

import csv

import numpy as np
import pytest

from symnoise._generated import noise
from symnoise.checks.precision.validity import family_member, validity_map
from symnoise.noise.spectrum.models import single_mode_arguments
from tests.benchmarks.rule_of_thumb import shares_of_the_rule
from tests.support import run, run_json


def test_the_family_has_the_parameters_that_were_asked_for():
    laser = family_member(0.07, 2e-3, -4, 30)
    Gamma_0, Omega, Gamma, _, _, alpha, _ = noise.single_mode_coefficients(
        *single_mode_arguments(laser)
    )
    found = (Gamma / Omega, Gamma_0 * (1 + alpha**2) / (4 * Gamma), alpha, np.ptp(laser.gamma))
    assert found == pytest.approx((0.07, 2e-3, -4, 29 * laser.gamma.min()))


@pytest.mark.parametrize(("alpha", "spread"), [(0, 2), (10, 30)])
def test_the_orders_and_the_rule_of_thumb(alpha, spread):
    result = validity_map(
        points=3, damping=(0.003, 0.1), noise=(1e-8, 1e-4), alpha=alpha, spread=spread
    )
    orders = result.orders["corrected"]
    assert orders["damping"]["overall"] == pytest.approx(2, abs=0.05)
    # Without alpha the slow wings take nothing from the line, whose error is then of second order.
    assert list(orders["noise"].values()) == pytest.approx([1 if alpha else 2, 1, 1, 1], abs=0.05)
    assert abs(result.orders["printed"]["damping"]["overall"]) < 0.1
    assert max(shares_of_the_rule(result).values()) < 1


def test_the_command_writes_a_table_a_plot_and_strict_json(tmp_path):
    table, plot = tmp_path / "map.csv", tmp_path / "map.png"
    record = run_json(
        *("validity", "alpha", "damping", "--points", 3, "--set", "damping=0.01:4"),
        *("--set", "noise=1e-7", "--csv", table, "--plot", plot),
    )
    assert record["fixed"] == {"noise": 1e-7, "spread": 3}
    errors = record["errors"]["corrected"]
    assert errors["sidebands"][-1] == [None] * 3  # overdamped
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [rows[1]["alpha"], rows[1]["damping"]] == ["5.0", "0.01"]
    assert float(rows[1]["corrected_overall"]) == errors["overall"][0][1]
    assert plot.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("noise noise", "must differ"),
        ("damping colour", "no parameter 'colour'"),
        ("--set points=3", "no parameter 'points'"),
        ("--set alpha=1,5", "decimal points"),
        ("--set alpha=1:2", "takes one value"),
        ("--set noise=0.1", "needs two ends"),
        ("--set noise=0.1:0.01", "must rise"),
        ("--set spread=0.5", "between 1 and"),
        ("--set alpha=nan", "finite"),
        ("--points 1", "2 or more"),
        ("--points 100000", "limit"),
    ],
)
def test_bad_input_is_named(arguments, complaint):
    result = run("validity", *arguments.split())
    assert result.exit_code == 2 and complaint in result.stderr


@pytest.mark.parametrize("arguments", ["validity --points 2", "precision two_site"])
def test_a_saved_result_shows_the_same(arguments, tmp_path):
    first = run(*arguments.split(), "--save", tmp_path / "result")
    assert first.exit_code == 0
    assert run("show", tmp_path / "result").stdout == first.stdout

"""The error budget: each approximation's cost against a case where it is known."""

import csv
import functools

import numpy as np
import pytest

from symnoise.checks.precision.approximations import Approximations, Undefined
from symnoise.checks.precision.budget import error_budget
from symnoise.checks.precision.colour import coloured_over_white, noise_shares
from symnoise.checks.precision.regions import Regions
from symnoise.checks.precision.validity import family_member
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import load
from symnoise.noise.solution import solve
from symnoise.noise.spectrum.exact import exact_spectrum
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.models import evaluate
from tests.noise.precise.lasers import CRITICAL
from tests.noise.spectrum.oracle import responses, single_mode
from tests.support import reference_oscillator, run, run_json


def cost(oscillator, name, mode=0):
    regions = Regions(oscillator, mode)
    approximate = getattr(Approximations(oscillator, regions.detuning, mode), name)()
    return regions.largest(approximate / exact_spectrum(oscillator, regions.detuning, mode) - 1)


def more_resolved(name, factor):
    """Gamma / Omega is divided by the factor, and the noise is negligible."""
    laser = reference_oscillator(name)
    return Oscillator(laser.a0, laser.R * 1e-12, laser.gamma / factor, laser.c * factor)


@pytest.mark.parametrize("name", ["two_site", "two_mode"])
@pytest.mark.parametrize("approximation", ["two_pole", "resolved_sidebands"])
def test_the_sideband_approximations_cost_first_order_in_the_damping(name, approximation):
    coarse, fine = (cost(more_resolved(name, n), approximation).sidebands for n in (300, 600))
    assert np.log2(coarse / fine) == pytest.approx(1, abs=0.05)


def test_resolved_sidebands_misplace_a_peak_by_half_the_damping_of_its_width():
    # The peak is at sqrt(Omega^2 - Gamma^2), and a Lorentzian's log is at most 1 / Gamma steep.
    found = cost(family_member(1e-3, 1e-14, 0, 1), "resolved_sidebands").sidebands
    assert found == pytest.approx(1e-3 / 2, rel=0.03)


def test_the_weak_noise_expansion_is_first_order_in_the_noise():
    coarse, fine = (cost(family_member(0.1, n, 3, 3), "weak_noise").overall for n in (2e-5, 1e-5))
    assert coarse / fine == pytest.approx(2, rel=0.01)


def test_with_one_rate_only_the_weak_noise_expansion_separates_corrected_from_exact():
    laser, points = reference_oscillator("fig1"), np.linspace(-0.1, 0.1, 21)
    expanded = Approximations(laser, points, 0).weak_noise()
    assert expanded == pytest.approx(evaluate(laser, points, 0, "corrected"), rel=1e-11)
    assert cost(laser, "dropped_poles").overall < 1e-12
    assert cost(laser, "unweighted_rate").overall < 1e-12


def test_the_unweighted_rate_scales_a_sideband_by_the_square_of_the_rates_ratio():
    # two_site's rates: 0.0055 unweighted, and 0.009902 weighted by the restoring force.
    expected = (0.0099011 / 0.0055) ** 2 - 1
    found = cost(more_resolved("two_site", 300), "unweighted_rate").sidebands
    assert found == pytest.approx(expected, rel=0.01)


def test_dropping_the_slow_poles_leaves_the_wing_at_alpha_1():
    laser, point = single_mode(1e-12, [2e-4, 2e-3], [0.5 + 3j, 4.5 + 1j]), np.array([1e-3])
    dropped = Approximations(laser, point, 0).dropped_poles()
    assert exact_spectrum(laser, point, 0) / dropped == pytest.approx(0.68, abs=0.005)


def test_an_overdamped_laser_has_no_poles_to_drop():
    with pytest.raises(Undefined, match="overdamped"):
        cost(family_member(5, 1e-6, 3, 3), "dropped_poles")


def test_the_rate_readout_is_the_derived_readout_times_the_jacobian():
    exponent = exponent_of(reference_oscillator("two_mode"), 1)
    product = exponent.readout @ exponent.dynamics.jacobian
    assert exponent.rate_readout == pytest.approx(product, rel=1e-12, abs=1e-15)


def test_each_side_of_the_force_reaches_the_wings_as_the_linear_equations_say():
    laser, points = reference_oscillator("two_mode"), np.array([-0.2, -0.05, 0.003, 0.07])
    u, phi = responses(laser, points)
    field = (1j * phi - u)[:, 1]
    # a = a0 exp(-u + i phi), so f / a0 is minus u's noise plus i times phi's.
    along, across = -field[:, :2], field[:, -2:]
    direct, mirrored = noise_shares(laser, points, 1)
    assert direct == pytest.approx(np.abs(along - 1j * across) ** 2 / 2, rel=1e-10)
    assert mirrored == pytest.approx(np.abs(along + 1j * across) ** 2 / 2, rel=1e-10)
    # Far out the gain cannot answer, and the wing follows R on its own side.
    far = coloured_over_white(laser, np.array([1e3]), 1, np.full((1, 2), 0.3), np.ones((1, 2)))
    assert far == pytest.approx(0.3)


@functools.cache
def cavity_budget():
    solution = solve("slab_one_mode")
    return solution, error_budget(solution)


def test_the_sidebands_noise_follows_the_gain_line():
    solution, budget = cavity_budget()
    gain, omega = solution.laser.system.gain, solution.steady_state.omega[0]
    (sideband,) = budget.sideband_noise

    def line(offset):
        return 1 / (gain.gamma_perp**2 + (omega + offset - gain.omega_a) ** 2)

    expected = [line(sign * sideband.frequency) / line(0) for sign in (1, -1)]
    assert [sideband.blue, sideband.red] == pytest.approx(expected, rel=1e-10)
    white = budget.approximations["white_noise"]
    assert white.line < 1e-9 and 1e-4 < white.sidebands < 2 * abs(sideband.blue - 1)


def test_a_cavitys_budget_is_complete():
    _, budget = cavity_budget()
    assert all(errors.overall > 0 for errors in budget.approximations.values())
    assert max(budget.rounding.values()) < 1e-12
    assert 9 <= budget.supported_digits <= 14
    assert "white noise" in budget._repr_html_()


def test_the_command_reports_each_models_error(tmp_path):
    path = tmp_path / "budget.csv"
    record = run_json("precision", "two_site", "--digits", 20, "--times", "0,5", "--csv", path)
    errors = {name: each["max_relative_error"] for name, each in record["models"].items()}
    laser, points = load("two_site").system, np.linspace(-0.675, 0.675, 8001)
    exact = exact_spectrum(laser, points, 0)
    for model in ("corrected", "printed"):
        largest = np.abs(evaluate(laser, points, 0, model) / exact - 1).max()
        assert errors[model] == pytest.approx(largest, rel=0.03)
    assert 0 < errors["exact"] < 1e-12
    assert "lasing frequency" in record["approximations"]["white_noise"]["undefined"]
    assert record["linewidth"] == ["8.2000000000000000000e-6"]
    assert len(record["poles"]) == len(record["moments"]["cross_term"]) == 2
    rows = {row["name"]: row for row in csv.DictReader(path.read_text().splitlines())}
    assert float(rows["printed"]["overall"]) == errors["printed"]


def test_critical_damping_has_a_budget_but_no_sidebands():
    budget = error_budget(CRITICAL)
    assert budget.models["exact"].sidebands is None
    assert budget.models["exact"].overall < 1e-13
    assert budget.parameters["damping"] == pytest.approx(1)


def test_a_missing_mode_is_refused():
    result = run("precision", "two_site", "--mode", 1)
    assert result.exit_code == 2 and "no mode 1" in result.stderr

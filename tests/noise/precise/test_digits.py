"""Spectra, poles and moments to any number of digits, as a user asks for them."""

import warnings
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from mpmath import mp

from symnoise._support.errors import InputError, PhysicsError, ValidityWarning
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import load
from symnoise.noise.mode_spectrum import noise_spectrum
from symnoise.noise.precise import poles as poles_module
from symnoise.noise.precise.functions import precise
from symnoise.noise.precise.laser import PreciseLaser, typed_numbers
from symnoise.noise.precise.moments import precise_moments
from symnoise.noise.precise.poles import precise_poles
from symnoise.noise.solution import solve
from symnoise.noise.spectrum.exact import exact_spectrum_with_error
from tests.noise.precise.lasers import CRITICAL
from tests.noise.precise.survey import examine
from tests.noise.spectrum.oracle import single_mode
from tests.support import OSCILLATOR_CASES, reference, run, run_json

pytestmark = pytest.mark.filterwarnings("ignore::symnoise._support.errors.ValidityWarning")


def twins(coupling="0", **changes):
    """Two copies of one laser, so that every pole is double."""
    table = CRITICAL["oscillator"] | changes
    (((real,),),), (((imaginary,),),) = table["c_real"], table["c_imag"]
    pair = {"a0": table["a0"] * 2, "R": table["R"] * 2, "gamma": table["gamma"]}
    pair["c_real"] = [[[real, coupling], [coupling, real]]]
    return {"oscillator": pair | {"c_imag": [[[imaginary, 0], [0, imaginary]]]}}


@pytest.mark.parametrize("name", OSCILLATOR_CASES)
def test_digits_match_the_reference_and_are_correctly_rounded(name):
    case = reference(name)["spectra"][-1]
    few, many = (
        noise_spectrum(name, case["detuning"], mode=case["mode"], digits=n).decimals
        for n in (12, 28)
    )
    assert np.array(many, float) == pytest.approx(case["spectrum"], rel=1e-8, abs=0)
    assert [f"{Decimal(value):.11e}" for value in many] == list(few)
    assert mp.dps == 15


@pytest.mark.parametrize("model", ["corrected", "printed"])
@pytest.mark.parametrize("laser", ["two_site", "two_mode"])
def test_closed_forms_agree_with_doubles(laser, model):
    points = [-0.13, 0, 1e-3, 0.07]
    doubles = noise_spectrum(laser, points, model=model).spectrum
    precisely = noise_spectrum(laser, points, model=model, digits=40).spectrum
    assert precisely == pytest.approx(doubles, rel=1e-12, abs=0)


@pytest.mark.parametrize("model", ["exact", "corrected"])
def test_uncoupled_critically_damped_modes_have_the_single_modes_spectrum(model):
    one, two = (
        noise_spectrum(laser, ["0", "-0.04"], model=model, digits=25).decimals
        for laser in (CRITICAL, twins())
    )
    assert one == two


def test_every_typed_digit_counts(tmp_path):
    """With alpha = 0 and one site, the far wing is 2 Gamma_0 / detuning^2, whatever the rest."""
    path = tmp_path / "long.toml"
    path.write_text(
        "[oscillator]\na0 = [1]\nR = [1.23456789012345678901234567e-5]\ngamma = [0.1]\n"
        "c_real = [[[0.3]]]\nc_imag = [[[0]]]\n"
    )
    record = run_json("spectrum", path, "--at=1e30,1.00000000000000000001e30", "--digits", 27)
    assert record["spectrum"] == [
        "1.23456789012345678901234567e-65",
        "1.23456789012345678898765431e-65",
    ]


def test_hundreds_of_digits():
    weak = {"oscillator": CRITICAL["oscillator"] | {"R": [1e-12], "gamma": [0.001]}}
    few, many = (noise_spectrum(weak, ["0.004"], digits=n).decimals[0] for n in (30, 300))
    assert len(Decimal(many).as_tuple().digits) == 300
    assert f"{Decimal(many):.29e}" == few


def test_folding_many_sites_keeps_the_feedback():
    rng = np.random.default_rng(3)
    c = rng.uniform(0, 1, (300, 1, 1, 2)) @ [1, 2j]
    oscillator = Oscillator([1.0], [1e-6], rng.uniform(0.01, 0.05, 300), c)
    with mp.workdps(50):
        folded, whole = (PreciseLaser.of(oscillator, digits) for digits in (35, mp.inf))
        assert len(folded.gamma) < 70
        for s in (0, 0.02j, 3j):
            ours, theirs = (
                np.array(precise("feedback")(x.a0, x.gamma, x.c, s)) for x in (folded, whole)
            )
            assert np.abs(ours / theirs - 1).max() < 1e-35


def test_a_cavity_says_how_many_digits_salt_supports():
    solution, case = solve("phc_one_mode"), reference("phc_one_mode")["spectra"][0]
    with pytest.warns(ValidityWarning, match=r"SALT solution supports about 1\d digits.*the rest"):
        values = noise_spectrum(solution, case["detuning"], digits=16).spectrum
    assert values == pytest.approx(case["spectrum"], rel=1e-5, abs=0)
    assert values == pytest.approx(noise_spectrum(solution, case["detuning"]).spectrum, rel=1e-12)
    poles = precise_poles(solution, 16)
    assert not poles.complete
    assert float(poles.decay[0]) == pytest.approx(solution.relaxation[0].decay, rel=1e-12, abs=0)


def test_physical_units_are_kept():
    with pytest.warns(ValidityWarning, match="converted in double precision"):
        values = noise_spectrum("diode", ["1e6", "5e9"], digits=20).spectrum
    assert values == pytest.approx(noise_spectrum("diode", [1e6, 5e9]).spectrum, rel=1e-12, abs=0)
    assert precise_poles("diode", 10).linewidth == ("2.000000000e+6",)
    # A Lorentzian of full width w in Hz has a phase variance of 2 pi w t.
    variance = precise_moments("diode", ["1"], 6).phase_variance[0][0][0]
    assert float(variance) == pytest.approx(2 * np.pi * 2e6, rel=1e-5)


@pytest.mark.parametrize("digits", [0, -3, 1001, 2.5, True])
def test_bad_digits_are_refused(digits):
    with pytest.raises(InputError, match="digits"):
        noise_spectrum("two_site", [0], digits=digits)


def test_hopeless_work_is_refused_at_once():
    with pytest.raises(PhysicsError, match="fewer digits"):
        noise_spectrum("two_mode", np.linspace(-1, 1, 5000), digits=1000)


def test_poles_are_the_quadratics_roots():
    poles = precise_poles("fig1", 60)
    with mp.workdps(80):
        frequency = mp.sqrt(mp.mpf("0.00095") - mp.mpf("0.00125") ** 2)
        assert abs(mp.mpf(poles.frequency[0]) / frequency - 1) < 1e-59
    assert Decimal(poles.decay[0]) == Decimal("0.00125")


@pytest.mark.parametrize(("laser", "count"), [(CRITICAL, 2), (twins(), 4)])
def test_merged_poles_keep_every_digit(laser, count):
    poles = precise_poles(laser, 30)
    assert poles.frequency == ("0",) * count
    assert set(map(Decimal, poles.decay)) == {Decimal("0.04")}


@pytest.mark.parametrize("laser", ["two_mode", twins(gamma=[1e-3]), twins("1e-20", gamma=[1e-3])])
def test_polished_poles_are_the_eigenvalues(laser, monkeypatch):
    everything = precise_poles(laser, 30)
    monkeypatch.setattr(poles_module, "MOST_POLES", 0)
    ringing = precise_poles(laser, 30)
    assert (ringing.frequency, ringing.decay) == (everything.frequency[-2:], everything.decay[-2:])


def test_moments_at_the_extremes_of_time():
    moments = precise_moments("two_site", ["0", "1e-60", "1e60"], 20)
    assert [Decimal(each[0][0]) for each in moments.phase_variance] == [
        0,
        Decimal("5e-66"),  # Gamma_0 t, before the gain can answer
        Decimal("8.2e54"),  # the linewidth times t
    ]
    start, _, end = (Decimal(each[0][0]) for each in moments.intensity_autocorrelation)
    assert abs(start / end - 2) < 1e-18
    with pytest.raises(InputError, match="zero or more"):
        precise_moments("two_site", [-1], 20)


def test_uncoupled_modes_have_no_covariance():
    moments = precise_moments(twins(), [7], 15)
    assert moments.cross_term[0][0][1] == moments.phase_variance[0][1][0] == "0"
    assert moments.cross_term[0][1][1] == precise_moments(CRITICAL, [7], 15).cross_term[0][0][0]


def test_replaced_numbers_do_not_keep_their_old_decimals():
    changed = replace(load("two_site").system, R=[3e-5])
    with mp.workdps(30):
        assert typed_numbers(["3e-5"]) == PreciseLaser.of(changed, 30).R


def test_the_command_refuses_bad_digits_before_any_work():
    result = run("precision", "two_site", "--digits", 0)
    assert result.exit_code == 2 and "digits" in result.stderr


@pytest.mark.parametrize("seed", range(3, 27))
def test_doubles_are_within_1e_9_of_mpmath_or_warn(seed):
    case = examine(seed)
    assert case.error < 1e-9 or case.warns
    assert case.error < 1e-7


def test_a_single_digit():
    assert noise_spectrum("two_site", [0], digits=1).decimals == ("5e+5",)
    assert precise_poles("two_site", 1).linewidth == ("8e-6",)


def test_a_long_wait_is_announced():
    with pytest.raises(ValidityWarning, match="will take minutes"), warnings.catch_warnings():
        warnings.simplefilter("error")
        noise_spectrum("two_mode", [0.05], digits=600)


@pytest.mark.parametrize("rate", [1e-4, 1e-5, 1e-6])
def test_the_estimate_bounds_the_rounding_error_at_extreme_quality(rate):
    laser = single_mode(1e-12, [rate, 3 * rate], np.array([1 + 2j, 1]) / (10 * rate))
    points = np.array([0, 0.05, 0.5, 0.8944, 3])
    doubles, estimate = exact_spectrum_with_error(laser, points, 0)
    error = np.abs(doubles / noise_spectrum(laser, points, digits=16).spectrum - 1)
    assert error.max() < estimate.max()

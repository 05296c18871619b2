"""Lasers in SI units, from the file to hertz and watts, against textbook results."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy import constants, optimize

import symnoise
from symnoise._support.errors import ValidityWarning
from symnoise.laser.calibration import needs_calibration
from symnoise.theory import gain, laboratory
from tests.laser.files import changed, tables
from tests.support import reference, run_json

WAVELENGTH = 1e-6
OMEGA = 2 * math.pi * constants.c / WAVELENGTH
LENGTH, AREA = 20e-6, 1e-7
GAMMA_PERP, GAMMA_PAR, DIPOLE, DENSITY = 2e12, 1e6, 1e-30, 5e22
COUPLER = [(2.0, 125e-9), (1.0, 250e-9)] * 6 + [(2.0, 125e-9)]


def gas_laser(**noise):
    """Atoms in vacuum, between a perfect mirror and a quarter-wave coupler."""
    coupler = [{"index": index, "thickness": f"{metres} m"} for index, metres in COUPLER]
    gas = {"index": 1, "thickness": f"{LENGTH} m", "pump": 1}
    return {
        "cavity": {"left": "mirror", "right": "open", "layers": [gas, *coupler]},
        "gain": {
            "omega_a": f"{WAVELENGTH} m",
            "gamma_perp": f"{GAMMA_PERP} 1/s",
            "gamma_par": f"{GAMMA_PAR} 1/s",
            "pump": f"{DENSITY} m^-3",
        },
        "noise": {"dipole_moment": f"{DIPOLE} C m", "mode_area": f"{AREA} m^2", **noise},
    }


def cold_decay_rate():
    """The energy decay rate of the empty cavity, in 1/s, by transfer matrices."""

    def incoming(ratio):
        field, slope = 0, 1
        for index, metres in [(1.0, LENGTH), *COUPLER]:
            phase = ratio * 2 * math.pi * index * metres / WAVELENGTH
            cos, sin = np.cos(phase), np.sin(phase)
            field, slope = field * cos + slope * sin / index, slope * cos - index * field * sin
        return slope - 1j * field

    return -2 * OMEGA * optimize.newton(incoming, 1 - 1e-7j, x1=1 - 2e-7j, tol=1e-15).imag


def test_two_level_atoms_in_these_units_give_the_salt_permittivity():
    units = {step.target.name: step.expression for step in laboratory.formulas()[0].steps}
    D, holes = sp.symbols("D holes", positive=True)
    intensity = holes * units["saturation_intensity"]
    field = sp.sqrt(intensity / (2 * laboratory.epsilon_0 * laboratory.light_speed))
    atoms = laboratory.susceptibility().subs(
        {laboratory.field: field, laboratory.pumped_density: D * units["inversion_unit"]}
    )
    omega = gain.omega_a + laboratory.offset
    salt = gain.gain_line(omega) * gain.saturated_inversion(D, gain.line_weight(omega) * holes)
    assert sp.simplify(atoms - salt) == 0


def test_threshold_and_power_follow_from_the_cross_section():
    """Einstein's A gives the cross-section, and each photon takes two from N2 - N1."""
    solution = symnoise.solve(gas_laser())
    einstein_a = OMEGA**3 * DIPOLE**2 / (3 * math.pi * constants.epsilon_0 * constants.hbar)
    cross_section = 3 * WAVELENGTH**2 * einstein_a / constants.c**3 / (4 * math.pi * GAMMA_PERP)
    transmission = 4 / 4.0**7
    threshold = transmission / (2 * cross_section * LENGTH)
    scale = solution.laser.scale
    assert solution.first_threshold * scale.inversion_density == pytest.approx(threshold, rel=1e-3)

    standing = np.sin(np.linspace(0, math.pi, 200, endpoint=False)) ** 2
    peak = optimize.brentq(
        lambda s: np.mean(2 * standing / (1 + s * standing)) - threshold / DENSITY, 0, 1e3
    )
    used = DENSITY * np.mean(1 - 1 / (1 + peak * standing))
    power = constants.hbar * OMEGA * GAMMA_PAR * used / 2 * AREA * LENGTH
    assert scale.power(solution.steady_state.output_intensity) == pytest.approx([power], rel=1e-3)


@pytest.mark.parametrize(
    "noise", [{}, {"n_sp": 2.5}, {"mode_area": None, "output_power": "5 mW"}], ids=str
)
def test_a_good_cavity_has_the_schawlow_townes_width(noise):
    document = gas_laser(**noise)
    document["noise"] = {key: value for key, value in document["noise"].items() if value}
    solution = symnoise.solve(document)
    (power,) = solution.laser.scale.power(solution.steady_state.output_intensity)
    width = constants.hbar * OMEGA * cold_decay_rate() ** 2 * noise.get("n_sp", 1) / (2 * power)
    assert solution.linewidth == pytest.approx([width / (2 * math.pi)], rel=2e-3)


def test_the_atom_density_gives_the_local_n_sp():
    """N2 = (N + D) / 2, and the gain-weighted D is clamped at its threshold value."""
    full = symnoise.solve(gas_laser())
    partial = symnoise.solve(gas_laser(atom_density=f"{3 * DENSITY} m^-3"))
    threshold = full.first_threshold * full.laser.scale.inversion_density
    n_sp = (3 * DENSITY + threshold) / (2 * threshold)
    assert partial.linewidth / full.linewidth == pytest.approx([n_sp], rel=1e-4)


def test_one_laser_in_si_and_in_normalized_units(tmp_path):
    metres, hbar = 7e-6, 1e-9
    seconds = metres / constants.c
    path = tmp_path / "si.toml"
    path.write_text(
        f"""
        cavity = {{ left = "mirror", right = "open", layers = [
          {{ index = 1.5, thickness = "7 um", pump = 1 }},
        ] }}
        gain.omega_a = "{2 * math.pi * metres / 40 * 1e9} nm"
        gain.gamma_perp = "{seconds / 4 * 1e15} fs"
        gain.gamma_par = "{0.001 / seconds} 1/s"
        gain.pump = 0.1
        noise.saturation_power = "{2 * constants.hbar / (hbar * seconds**2)} W"
        """
    )
    hertz = 1 / (2 * math.pi * seconds)
    known, found = reference("slab_two_modes"), run_json("solve", path)
    assert found["first_threshold"] == pytest.approx(known["first_threshold"], rel=1e-6)
    for ours, theirs in zip(found["modes"], known["modes"], strict=True):
        watts = 2 * theirs["output_intensity"] * constants.hbar / (hbar * seconds**2)
        assert ours["wavelength_nm"] == pytest.approx(2e9 * math.pi * metres / theirs["omega"])
        assert ours["linewidth"] == pytest.approx(theirs["linewidth"] * hertz, rel=1e-5)
        assert ours["output_power_w"] == pytest.approx(watts, rel=1e-5)
    detuning = np.array([-0.02, 0, 1e-7, 0.01])
    plain = symnoise.noise_spectrum("slab_two_modes", detuning, mode=1).spectrum
    physical = symnoise.noise_spectrum(path, detuning * hertz, mode=1).spectrum
    np.testing.assert_allclose(physical, plain * seconds, rtol=1e-6)


def test_a_measured_power_is_met_and_then_holds_at_other_pumps():
    solution = symnoise.solve("vcsel")
    laser = solution.laser
    assert laser.scale.power(solution.steady_state.output_intensity) == pytest.approx([1e-3])
    assert (laser.name, needs_calibration(laser)) == ("vcsel", False)
    assert symnoise.solve(laser.document).linewidth == pytest.approx(solution.linewidth)
    harder = symnoise.solve({**laser.document, "gain": {**laser.document["gain"], "pump": 0.05}})
    assert harder.laser.scale.power(harder.steady_state.output_intensity) > 1.7e-3


def test_a_measured_power_below_threshold_warns():
    with pytest.warns(ValidityWarning) as caught:
        solution = symnoise.solve(changed("vcsel", "gain", pump=0.001))
    assert "output_power is 1 mW, but as described" in str(caught[0].message)
    assert solution.laser.scale.watts is None


def test_the_short_form_gives_back_what_was_measured():
    solution = symnoise.solve("diode")
    (pole,) = solution.relaxation
    assert solution.linewidth == pytest.approx([2e6])
    assert solution.alpha == pytest.approx([-4, -4, -4])
    assert math.hypot(pole.frequency, pole.decay) == pytest.approx(5e9)
    assert 2 * (2 * math.pi * pole.decay) == pytest.approx(8e9)
    red, blue = symnoise.noise_spectrum(solution, [-5e9, 5e9]).spectrum
    assert red > blue  # Henry's positive alpha favours the red sideband


@pytest.mark.parametrize("example", ["diode", "vcsel"])
def test_pi_times_the_slow_frequency_noise_is_the_linewidth(example):
    solution = symnoise.solve(example)
    level = symnoise.measure(solution, "frequency-noise", [1.0])["mode_0"]
    assert math.pi * level == pytest.approx(solution.linewidth)


def test_coefficients_may_name_their_unit_of_time():
    plain = symnoise.solve("two_mode").linewidth
    timed = symnoise.solve(changed("two_mode", "oscillator", time_unit="1 ps")).linewidth
    assert timed == pytest.approx(plain * 1e12 / (2 * math.pi))


def test_the_short_form_without_units_is_angular():
    measured = {"relaxation_frequency": 5, "damping": 6, "linewidth": 1e-3, "henry_alpha": 0}
    (pole,) = symnoise.solve(tables("diode", measured=measured)).relaxation
    assert (pole.frequency, pole.decay) == pytest.approx((4, 3))


def test_the_carrier_rate_sets_the_slow_intensity_noise():
    solution = symnoise.solve(changed("diode", "measured", carrier_rate="1.5e9 / s"))
    (pole,) = solution.relaxation
    assert solution.linewidth == pytest.approx([2e6])
    assert math.hypot(pole.frequency, pole.decay) == pytest.approx(5e9)
    assert 2 * (2 * math.pi * pole.decay) == pytest.approx(8e9)
    # The rate equations of photons and carriers, with noise in the field alone.
    carriers, photons, stiffness = 1.5e9, 6.5e9, (2 * math.pi * 5e9) ** 2
    unenhanced = 2 * math.pi * 2e6 / (1 + (4 * (1 - carriers * photons / stiffness)) ** 2)
    for frequency in (1e7, 1e9, 5e9, 2e10):
        s = 2j * math.pi * frequency
        expected = 8 * unenhanced * abs((s + carriers) / (s**2 + 8e9 * s + stiffness)) ** 2
        found = symnoise.measure(solution, "rin", [frequency])["mode_0"]
        assert 10 ** (found / 10) == pytest.approx([expected], rel=1e-4, abs=0)


def test_a_linewidth_and_alpha_alone_give_a_lorentzian():
    with pytest.warns(ValidityWarning, match="intensity noise is not predicted"):
        solution = symnoise.solve({"measured": {"linewidth": 2, "henry_alpha": 3}})
    detuning = [-30, -1, 0, 1, 30]
    lorentzian = [2 / (1 + each**2) for each in detuning]
    assert symnoise.noise_spectrum(solution, detuning).spectrum == pytest.approx(lorentzian)


def test_a_class_a_laser_has_the_wings_of_van_der_pols_oscillator():
    measured = {"linewidth": 5e-12, "henry_alpha": 3, "damping": 4}
    found = symnoise.noise_spectrum({"measured": measured}, [-4, 0.5]).spectrum
    assert found == pytest.approx([2.8125e-13, 1.8276923e-11], rel=5e-4, abs=0)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"relaxation_frequency": 5}, "needs measured.damping"),
        ({"carrier_rate": 5}, "needs measured.relaxation_frequency"),
        ({"relaxation_frequency": 5, "damping": 1, "carrier_rate": 2}, "cannot exceed"),
        ({"relaxation_frequency": 1, "damping": 6, "carrier_rate": 3}, "too low"),
    ],
)
def test_measured_rates_that_do_not_fit_together_are_refused(keys, reason):
    with pytest.raises(symnoise.InputError, match=reason):
        symnoise.load({"measured": {"linewidth": 1e-3, "henry_alpha": 3, **keys}})

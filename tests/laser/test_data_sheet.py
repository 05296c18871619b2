"""The keys of a data sheet say the same as the model's own."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import fsolve

from symnoise.laser.reader import load
from tests.devices.builders import changed, solved
from tests.laser.files import complaint_about, edited, load_text, tables, with_layers

SLAB = {"index": 1.2, "thickness": 1, "pump": 1}
SLIPS = [
    ("pump_ratio = 1.0002", 'current = "30 mA"', "give gain.pump_ratio"),
    ("pump_ratio = 1.0002", 'threshold_current = "9 mA"', "give gain.pump_ratio"),
    ("henry_alpha = 4", "differential_gain = 3e-16", "follows from the losses"),
    ("henry_alpha = 4", "gain_compression = 1e-17", "needs a [model] file"),
    ("henry_alpha = 4", 'loss = "10 1/cm"', "It belongs in a layer"),
    ("henry_alpha = 4", "pump = 0.1", "pump or the key pump_ratio, and only one"),
    ("pump_ratio = 1.0002", "", "pump or the key pump_ratio"),
    ("left_reflectivity = 0.32", "reflectivity = 0.32", "Give cavity.left_reflectivity"),
    ("left_reflectivity = 0.32", "left_reflectivity = 32", 'write "32 %"'),
    ("left_reflectivity = 0.32", "left_reflectivity = -0.1", "between 0 and 1"),
    ("left_reflectivity = 0.32", "", "needs the key left"),
    ("[cavity]", '[cavity]\nleft = "mirror"', 'both left_reflectivity and left = "mirror"'),
    ("[cavity]", "[cavity]\nright_index = 1.5", "both right_reflectivity and right_index"),
    ("0.32\nright_reflectivity = 0.32", "1\nright_reflectivity = 1", "no light leaves"),
    ("left_reflectivity = 0.32", 'left = "open"\nleft_eps = -3', "only a metal"),
    ("left_reflectivity = 0.32", 'left = "open"\nleft_eps_imag = 3', "goes with left_eps"),
    ('"10 1/cm"', "10", "has no unit"),
    ('"10 1/cm"', '"10 cm"', "needs a unit of loss per length"),
    ('"10 1/cm"', '"-10 1/cm"', "must be zero or more"),
    ("index = 3.5", "index = 3.5, index_imag = 1e-4", "both loss and an imaginary part"),
    ("index = 3.5", "index = [3, 3.5]", "varies by under 1%"),
    ("group_index = 3.9", "group_index = 390", "within a factor of 10"),
    (", pump = 1 }", " }", "needs pump"),
    ('"300 um"', '"-2 wavelengths"', "must be positive"),
    ('"300 um"', '"0,25 wavelengths"', "with a decimal point"),
]
SAME = [
    ("left_reflectivity = 0.32", 'left_reflectivity = "32 %"'),
    ("left_reflectivity = 0.32", 'Left-Reflectivity = "32%"\nleft = "open"'),
    ("confinement = 0.05", 'confinement = "5 %"'),
    ('"10 1/cm"', '"10 cm^-1"'),
    ('"10 1/cm"', '"10/cm"'),
    ('"10 1/cm"', '"1000 1/m"'),
    ('"10 1/cm"', '"10 cm\u207b\u00b9"'),
    ('"10 1/cm"', '"43.42944819032518 dB/cm"'),
    ('"300 um"', f'"{300 * 3.5 / 1.55!r} wavelengths"'),
    ('"300 um"', f'"{300 * 3.5 / 1.55:.14e} \u03bb"'),
]


@pytest.mark.parametrize(("old", "new", "message"), SLIPS)
def test_a_slip_is_named(tmp_path, old, new, message):
    assert message in complaint_about(tmp_path, edited("fabry_perot", old, new))


@pytest.mark.parametrize(("old", "new"), SAME)
def test_other_spellings_give_the_same_cavity(tmp_path, old, new):
    def numbers(laser):
        stack = laser.system.geometry
        (layer,) = stack.layers
        return [stack.left_eps, layer.eps.real, layer.eps.imag, layer.thickness, layer.pump]

    other = load_text(tmp_path, edited("fabry_perot", old, new))
    assert_allclose(numbers(other), numbers(load("fabry_perot")), rtol=1e-12)


def test_a_design_wavelength_fixes_the_thickness():
    layers = [{"index": 2, "thickness": "0.25 waves", "pump": 1}]
    laser = load(changed("fabry_perot", {"layers": layers, "design_wavelength": "800 nm"}))
    assert_allclose(laser.system.geometry.layers[0].thickness, 0.1)


def test_fresnels_reflectivity_is_a_cleaved_facet():
    cleaved = solved(with_layers(SLAB, left="mirror"))
    given = solved(with_layers(SLAB, left="mirror", right_reflectivity=(0.2 / 2.2) ** 2))
    assert_allclose(given.linewidth, cleaved.linewidth, rtol=1e-9)


def test_confinement_scales_the_gain_and_the_atoms():
    def laser(confinement, pump):
        both = with_layers(SLAB | {"confinement": confinement}, left="mirror")
        both["gain"] = both["gain"] | {"pump": pump}
        return solved(both | {"noise": {"hbar": 1e-9, "atom_density": 2 * pump}})

    assert_allclose(laser(0.1, 3.0).linewidth, laser(1, 0.3).linewidth, rtol=1e-9)


@pytest.mark.parametrize("discretization", ["full_wave", "envelope"])
@pytest.mark.parametrize("substrate", [1.5 + 0.3j, 0.2 + 5j])
def test_a_dispersive_lossy_slab_on_an_absorber_has_its_threshold(discretization, substrate):
    layer = {"index": 3, "group_index": 4, "loss": 0.2, "thickness": 1, "pump": 1}
    keys = {"right_index": substrate, "discretization": discretization}
    laser = with_layers(layer, **keys)
    laser["gain"] = {"omega_a": 10, "gamma_perp": 1, "gamma_par": 1e-4, "pump_ratio": 1.001}
    state = solved(laser).steady_state

    def round_trip(omega, pump):
        eps = (3 + 0.01j) ** 2 + 9 * ((omega / 10) ** (2 / 3) - 1) + pump / (omega - 10 + 1j)
        n = np.sqrt(eps)
        return (n - 1) / (n + 1) * (n - substrate) / (n + substrate) * np.exp(2j * n * omega) - 1

    first = state.thresholds[0]
    found = fsolve(lambda x: [round_trip(*x).real, round_trip(*x).imag], [first.omega, first.pump])
    assert_allclose([first.omega, first.pump], found, rtol=1e-7)
    absorbed = state.eps.imag - state.inversion / (1 + (state.omega - 10) ** 2)
    balance = -state.omega * (state.a0**2 * np.abs(state.fields[0]) ** 2 * absorbed) @ state.weights
    assert_allclose(state.output_intensity, balance, rtol=1e-6)


def test_the_pump_ratio_is_the_pump_over_the_first_threshold():
    gain = dict(load("slab_two_modes").document["gain"])
    by_pump = solved("slab_two_modes")
    gain["pump_ratio"] = gain.pop("pump") / by_pump.first_threshold
    by_ratio = solved(tables("slab_two_modes", gain=gain))
    assert_allclose(by_ratio.linewidth, by_pump.linewidth, rtol=1e-8)
    assert_allclose(by_ratio.maxwell.linewidth, by_pump.maxwell.linewidth, rtol=1e-6)

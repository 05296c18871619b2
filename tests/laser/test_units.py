"""Reading quantities, checked against SciPy's constants."""

import math

import pytest
from scipy import constants

from symnoise.laser.reader import load
from symnoise.laser.units import split_quantity
from tests.laser.files import changed, complaint

OMEGA = 2 * math.pi * constants.c / 1550e-9
DEBYE = 1e-21 / constants.c


@pytest.mark.parametrize(
    ("key", "text", "per_second"),
    [
        ("omega_a", "1550 nm", OMEGA),
        ("omega_a", "1.55\u00b5m", OMEGA),
        ("omega_a", "15500 \u00c5", OMEGA),
        ("omega_a", "1550 NM", OMEGA),
        ("omega_a", "1550 Nanometers", OMEGA),
        ("omega_a", "193.4 THz", 2 * math.pi * 193.4e12),
        ("omega_a", "193.4 thz", 2 * math.pi * 193.4e12),
        ("omega_a", "1.2e15 rad/s", 1.2e15),
        ("omega_a", "6450 cm^-1", 2 * constants.pi * constants.c * 645000),
        ("omega_a", "6450 1/cm", 2 * constants.pi * constants.c * 645000),
        ("omega_a", "0.8 eV", 0.8 * constants.e / constants.hbar),
        ("gamma_par", "2 ns", 5e8),
        ("gamma_perp", "2 picoseconds", 5e11),
        ("gamma_par", "5e8 1/s", 5e8),
        ("gamma_par", "5e8/s", 5e8),
        ("gamma_par", "5e8 s\u207b\u00b9", 5e8),
        ("gamma_par", "0.5 ns^\u22121", 5e8),
        ("gamma_par", "5e8 rad/s", 5e8),
        ("gamma_par", "500 Mrad/s", 5e8),
        ("gamma_par", "2pi*5 mHz", 1e-2 * math.pi),
        ("gamma_par", "2 megaseconds", 5e-7),
        ("gamma_perp", "5 PS", 2e11),
        ("omega_a", "0.1934 PHz", 2 * math.pi * 193.4e12),
        ("gamma_par", "2pi*1 GHz", 2e9 * math.pi),
        ("gamma_par", "2\u03c0 \u00d7 1 GHz", 2e9 * math.pi),
        ("gamma_par", "2*pi*1 Mhz", 2e6 * math.pi),
        ("gamma_perp", "5 meV", 5e-3 * constants.e / constants.hbar),
    ],
)
def test_a_frequency_or_rate(key, text, per_second):
    number, unit = split_quantity(
        load(changed("vcsel", "gain", **{key: text})).document["gain"][key]
    )
    for spelling in (text, f"{number} {unit}"):
        laser = load(changed("vcsel", "gain", **{key: spelling}))
        assert getattr(laser.system.gain, key) / laser.scale.seconds == pytest.approx(per_second)


@pytest.mark.parametrize(("text", "watts"), [("5 mW", 5e-3), ("5 mw", 5e-3), ("-30 dBm", 1e-6)])
def test_a_power(text, watts):
    laser = load(changed("vcsel", "noise", output_power=None, saturation_power=text))
    assert laser.scale.power(1.0) == pytest.approx(watts)


@pytest.mark.parametrize(
    ("text", "coulomb_metres"),
    [("25 D", 25 * DEBYE), ("0.5 e nm", 0.5e-9 * constants.e), ("1e-29 C*m", 1e-29)],
)
def test_a_dipole_moment_sets_the_unit_of_inversion(text, coulomb_metres):
    laser = load(
        changed("microchip", "noise", dipole_moment=text, n_sp=None, atom_density="1e18 cm-3")
    )
    unit = constants.epsilon_0 * constants.hbar * 2 * math.pi * 130e9 / coulomb_metres**2
    assert laser.system.gain.pump == pytest.approx(5e23 / unit)
    assert laser.system.noise.atom_density == pytest.approx(1e24 / unit)


def test_in_two_dimensions_the_height_stands_for_the_mode_area():
    plane = {"shapes": [{"shape": "circle", "center": [0, "2 um"], "radius": "1500 nm", "eps": 9}]}
    document = {**changed("microchip", "noise", mode_area=None, height="200 nm"), "plane": plane}
    del document["cavity"]
    flat, layered = load(document), load(changed("microchip", "noise", mode_area="0.2 um^2"))
    assert flat.scale.metres == 1e-6
    assert flat.scale.watts == pytest.approx(layered.scale.watts, rel=1e-12, abs=0)
    (circle,) = flat.system.geometry.shapes
    assert (*circle.center, circle.radius) == pytest.approx((0, 2, 1.5))


@pytest.mark.parametrize(
    ("example", "table", "keys", "message"),
    [
        ("vcsel", "gain", {"gamma_par": "1 GHz"}, '"1e+9 1/s" if that is the decay rate itself'),
        ("vcsel", "gain", {"gamma_par": "1 GHz"}, 'or "2pi*1 GHz"'),
        ("vcsel", "gain", {"omega_a": "2e15 1/s"}, "leaves a factor of 2 pi open"),
        ("vcsel", "gain", {"gamma_par": "1 cycle/s"}, "needs a unit of decay rate"),
        ("vcsel", "gain", {"gamma_par": "2pi*1 ns"}, "needs a unit of decay rate"),
        ("vcsel", "gain", {"gamma_par": "1 nm"}, "gain.gamma_par needs a unit of decay rate"),
        ("vcsel", "gain", {"gamma_par": "-1 ns"}, "must be positive"),
        ("vcsel", "gain", {"gamma_par": "0 ns"}, "must be positive"),
        ("vcsel", "gain", {"gamma_par": "nan ns"}, "a number and its unit"),
        ("vcsel", "gain", {"gamma_par": "1,5 ns"}, "write '1.5 ns'"),
        ("vcsel", "gain", {"omega_a": "1,550 nm"}, "'1.550 nm' or '1550 nm'"),
        ("vcsel", "gain", {"omega_a": "1 550 nm"}, "a number and its unit"),
        ("vcsel", "gain", {"omega_a": "10\u00b3 nm"}, "needs a unit"),
        ("vcsel", "gain", {"omega_a": "1 nm**9**9**9"}, "needs a unit"),
        ("vcsel", "gain", {"omega_a": "1 " + "nm " * 99}, "limit is 100"),
        ("vcsel", "gain", {"gamma_par": 1e9}, "gain.gamma_par has no unit, but the earlier"),
        ("vcsel", "gain", {"pump": "1e18 cm^-3"}, "noise.dipole_moment is needed"),
        ("vcsel", "noise", {"output_power": 1}, "needs a unit of power"),
        ("vcsel", "noise", {"output_power": "1 MW"}, "write mW for milliwatts"),
        ("vcsel", "noise", {"output_power": "1 PW"}, "write pW for picowatts"),
        ("vcsel", "gain", {"gamma_perp": "5 Ps"}, "means petaseconds: write ps for picoseconds"),
        ("vcsel", "gain", {"gamma_perp": "0.2 rad/Ps"}, "write ps for picoseconds"),
        ("vcsel", "gain", {"gamma_perp": "40 cm^-1"}, "loss per length or a wavenumber"),
        ("vcsel", "gain", {"gamma_perp": "5 MeV"}, "write meV"),
        ("vcsel", "gain", {"gamma_par": "1 Ms"}, "write ms for milliseconds"),
        ("vcsel", "gain", {"omega_a": "850000 Pm"}, "write pm for picometers"),
        ("vcsel", "gain", {"omega_a": "0.35 pHz"}, "write PHz for petahertz,"),
        ("microchip", "noise", {"mode_area": "0.01 Mm^2"}, "write mm for millimeters"),
        ("vcsel", "noise", {"hbar": 1e-9}, "this has hbar and output_power"),
        ("vcsel", "noise", {"output_power": None}, "this has none of them"),
        ("microchip", "noise", {"dipole_moment": None}, "only together with noise.dipole_moment"),
        ("microchip", "noise", {"output_power": "1 mW"}, "output_power and mode_area"),
        ("leaky_slab", "gain", {"omega_a": "1 um"}, "has a unit, but the earlier value 1 has none"),
        ("diode", "measured", {"damping": "8 GHz"}, "leaves a factor of 2 pi open"),
        ("diode", "measured", {"linewidth": "2 mhz"}, "m is milli and M is mega"),
        ("diode", "measured", {"alpha": 4}, "Did you mean henry_alpha? Henry's alpha is positive"),
        (
            "vcsel",
            "cavity",
            {"left": "mirror", "right": "mirror", "right_index": None},
            "open side",
        ),
    ],
)
def test_a_doubtful_quantity_is_refused(example, table, keys, message):
    assert message in complaint(changed(example, table, **keys))

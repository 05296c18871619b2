"""Long lasers for the tests and the benchmark, as the tables of their files."""

import copy
import warnings

import numpy as np

import symnoise

DEVICES = ("cleaved_chip", "dfb", "fabry_perot", "helium_neon")
CHIP = {
    "index": 3.5,
    "group_index": 3.9,
    "thickness": "300 um",
    "loss": "10 1/cm",
    "confinement": 0.05,
    "pump": 1,
}
DIODE = {"omega_a": "1550 nm", "gamma_perp": "100 fs", "gamma_par": "1 ns", "henry_alpha": 3}
ERBIUM = {"omega_a": "1550 nm", "gamma_perp": "2pi*2 THz", "gamma_par": "10 ms"}


def solved(source):
    """The solution, with its doubts kept in it but not raised."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symnoise.ValidityWarning)
        return symnoise.solve(source)


def changed(source, cavity=(), gain=()):
    tables = copy.deepcopy(dict(symnoise.load(source).document))
    tables["cavity"].update(cavity)
    tables["gain"].update(gain)
    return tables


def quarter(index, **keys):
    return {"index": index, "thickness": "0.25 wavelengths", **keys}


def grating(periods, high, low, **keys):
    return {"repeat": periods, "layers": [quarter(high, **keys), quarter(low, **keys)]}


def device(layers, gain, ratio, left, right):
    """`left` and `right` are the facets' reflectivities."""
    return {
        "cavity": {"layers": layers, "left_reflectivity": left, "right_reflectivity": right},
        "gain": {**gain, "pump_ratio": ratio},
        "noise": {"output_power": "1 mW"},
    }


def fibre_laser(length, ratio):
    doped = {"index": 1.45, "thickness": length, "pump": 1}
    layers = [grating(20000, 1.4501, 1.4499), doped, grating(12000, 1.4501, 1.4499)]
    return device(layers, ERBIUM, ratio, 0, 0)


def fibre_dfb():
    half = grating(45000, 1.45005, 1.44995, pump=1)
    return device([half, quarter(1.45, pump=1), half], ERBIUM, 3, 0, 0)


def other_devices():
    air = {"index": 1, "thickness": "1 cm"}
    crystal = {"index": 1.82, "thickness": "5 mm", "pump": np.exp(-np.linspace(0, 2, 11))}
    neodymium = {"omega_a": "1064 nm", "gamma_perp": "2pi*60 GHz", "gamma_par": "230 us"}
    yag = [crystal, quarter(1.35), {**air, "thickness": "5 cm"}]
    return {
        "diode, 1 cm external cavity": device(
            [CHIP, quarter(3.5**0.5), air], DIODE, 1.001, 0.9, 0.3
        ),
        "DBR diode": device([CHIP, grating(1500, 3.502, 3.498)], DIODE, 1.3, 0.32, 0),
        "fibre laser, 5 cm": fibre_laser("5 cm", 1.2),
        "fibre laser, 1 m": fibre_laser("1 m", 1.001),
        "fibre DFB laser, 5 cm": fibre_dfb(),
        "Nd:YAG with an air gap": device(yag, neodymium, 1.5, 1, 0.95),
    }


def stretched(name, factor):
    """`cleaved_chip` or `dfb` so many times longer, with every rate and the gain that much less."""
    tables = changed(name, gain={"gamma_perp": f"{100 * factor} fs", "gamma_par": f"{factor} ns"})
    tables["gain"]["pump"] /= factor
    loss = {"index_imag": 1.23345e-4 / factor, "pump": 1}
    if name == "dfb":
        high, low, periods = 3.2 + 0.0019375 / factor, 3.2 - 0.0019375 / factor, 826 * factor
        layers = [grating(periods, high, low, **loss), grating(periods, low, high, **loss)]
    else:
        half_waves = 300 * 7 / 1.55  # the comb keeps its place under the gain line
        waves = (round(half_waves) * factor + half_waves - round(half_waves)) / 2
        layers = [{"index": 3.5, "thickness": f"{waves} wavelengths", **loss}]
    tables["cavity"]["layers"] = layers
    return tables

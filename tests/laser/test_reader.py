import dataclasses
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

from symnoise.laser.cavity import Cavity, Gain, Layer, Noise, Resonance, Stack
from symnoise.laser.examples import example_names, example_text
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import load
from tests.laser.files import complaint, contents, edited, load_text, with_layers
from tests.support import CAVITY_CASES, OSCILLATOR_CASES, REFERENCE, reference_oscillator


def test_a_cavity_file_gives_its_numbers():
    laser = load(REFERENCE / "leaky_slab.toml")
    stack = Stack((Layer(1.44 + 0j, 1.0, 1.0),), "mirror", "open")
    assert contents(laser.system) == contents(
        Cavity(stack, Gain(10.0, 4.0, 0.002, 0.56), Noise(1e-9, 1.0))
    )
    assert laser.name == "leaky_slab"
    assert not laser.scale.physical


@pytest.mark.parametrize("name", OSCILLATOR_CASES)
def test_an_oscillator_file_gives_its_numbers(name):
    assert contents(load(name).system) == contents(reference_oscillator(name))


@pytest.mark.parametrize("name", OSCILLATOR_CASES + CAVITY_CASES)
def test_each_reference_case_is_an_example(name):
    assert load(name).document == load(REFERENCE / f"{name}.toml").document


@pytest.mark.parametrize("name", example_names())
def test_the_document_is_json_and_rebuilds_the_laser(name):
    laser = load(name)
    document = json.loads(json.dumps(laser.document, allow_nan=False))
    assert contents(load(document)) == contents(laser)
    assert contents(pickle.loads(pickle.dumps(laser))) == contents(laser)
    assert load(laser) is laser


def test_decimals_keep_every_digit_typed(tmp_path):
    long = "0.00200000000000000000000000000001"
    laser = load_text(tmp_path, edited("two_site", "[0.002,", f"[{long},"))
    for each in (laser, load(json.loads(json.dumps(laser.document))), load(laser.system)):
        assert each.system.decimals["gamma"] == [long, "0.02"]
        assert each.system.decimals["c_real"] == [[["0.05"]], [["0.45"]]]
        assert each.system.gamma[0] == 0.002


def test_an_oscillator_is_a_source_and_is_checked():
    changed = dataclasses.replace(load("two_site").system, R=[3e-5], mean_gamma=0.5)
    assert contents(load(load(changed).document).system) == contents(changed)
    assert "R[0] must be positive" in complaint(dataclasses.replace(changed, R=[-1.0]))
    assert "c_imag[0][0][0] must be a finite" in complaint(
        Oscillator([1], [1], [1], [[[complex(1, np.nan)]]])
    )


def test_a_mapping_may_hold_arrays_and_is_copied():
    known = reference_oscillator("two_mode")
    table = {"a0": known.a0, "R": tuple(known.R), "gamma": list(known.gamma), "c": known.c}
    laser = load({"oscillator": table})
    table["gamma"][0] = 7.0
    assert contents(load(laser.document).system) == contents(known)


def test_a_file_of_many_sites_loads(tmp_path):
    gamma = np.linspace(0.001, 0.01, 100_000)
    c = (gamma / 7)[:, None, None].tolist()
    text = f"[oscillator]\na0=[1]\nR=[1e-6]\ngamma={gamma.tolist()}\nc_real={c}\nc_imag={c}\n"
    oscillator = load_text(tmp_path, text).system
    assert np.array_equal(oscillator.gamma, gamma)
    assert np.array_equal(oscillator.c.imag, c)


def test_groups_repeat_and_nest():
    high, low = {"eps": 4, "thickness": 1}, {"eps": 2, "thickness": 1}
    inner = {"repeat": 2.0, "layers": [high]}
    stack = load(with_layers(low, {"repeat": 2, "layers": [inner, low]})).system.geometry
    assert [layer.eps for layer in stack.layers] == [2, 4, 4, 2, 4, 4, 2]


def test_index_samples_resonances_and_substrates():
    line = {"omega": 20, "damping": 0, "strength": 0.5}
    layer = {"index": [2, 3], "index_imag": 0.5, "thickness": 1, "pump": [0, 1, 0]}
    stack = load(
        with_layers({**layer, "resonances": [line]}, left_index=1.5, right_eps=3)
    ).system.geometry
    expected = Layer((3.75 + 2j, 8.75 + 3j), 1.0, (0.0, 1.0, 0.0), (Resonance(20.0, 0.0, 0.5),))
    assert contents(stack) == contents(Stack((expected,), "open", "open", 2.25, 3.0))


def test_a_file_comes_before_an_example_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fig1").write_text(example_text("two_mode"))
    (tmp_path / "two_site").mkdir()
    assert load("fig1").system.modes == 2
    assert load("two_site").system.sites == load("TWO_SITE").system.sites == 2


def test_a_missing_file_gets_a_suggestion(tmp_path):
    (tmp_path / "mine.toml").touch()
    assert "Did you mean slab_two_modes?" in complaint("slab_two_mode")
    assert "mine.toml?" in complaint(tmp_path / "mine")
    assert "is a folder" in complaint(tmp_path)
    assert "symnoise examples" in complaint("x" * 5000)
    assert "not int" in complaint(3)


def test_a_plain_file_imports_nothing_heavy():
    code = (
        "import sys; from symnoise.laser.reader import load; load('slab_two_modes'); "
        "print([name for name in ('pint', 'sympy', 'scipy') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"

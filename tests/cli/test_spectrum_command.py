"""`solve` and `spectrum` as a user meets them: outputs, limits and bad input."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import symnoise
from symnoise._support.files import csv_text, write_atomically
from symnoise.cli.main import COMMANDS
from tests.support import REFERENCE, run, run_json

UNSTABLE = """[oscillator]
a0 = [1, 1]
R = [1e-6, 1e-6]
gamma = [0.01]
c_real = [[[1, 2], [2, 1]]]
c_imag = [[[0, 0], [0, 0]]]
"""


def edited(folder, name, old, new):
    text = (REFERENCE / f"{name}.toml").read_text()
    assert old in text
    path = folder / "laser.toml"
    path.write_text(text.replace(old, new))
    return path


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_models_overlay_in_a_plot_and_a_csv(suffix, mark, tmp_path):
    plot, csv = tmp_path / f"a.{suffix}", tmp_path / "a.csv"
    result = run("spectrum", "two_site", "--model", "all", "--plot", plot, "--csv", csv)
    assert "blue sideband" in result.stdout
    assert mark in plot.read_bytes()[:400]
    table = np.genfromtxt(csv, delimiter=",", names=True)
    assert table.dtype.names == ("detuning", "exact", "corrected", "printed")
    assert table["exact"].tolist() == run_json("spectrum", "two_site")["spectrum"]


def test_the_default_grid_resolves_every_order_of_sideband():
    result = symnoise.noise_spectrum("two_mode")
    fine = symnoise.noise_spectrum("two_mode", np.linspace(-0.2, 0.2, 4001))
    between = np.exp(np.interp(fine.detuning, result.detuning, np.log(result.spectrum)))
    assert np.abs(between / fine.spectrum - 1).max() < 0.01


def test_a_sound_laser_gets_no_warning():
    assert run("spectrum", "phc_one_mode").stderr == ""
    assert run("spectrum", "slab_two_modes", "--model", "maxwell", "--at=0,0.02").stderr == ""
    (warning,) = run_json("spectrum", "slab_two_modes", "--model", "corrected")["warnings"]
    assert warning.startswith("Maxwell-Bloch check")


def test_below_threshold(tmp_path):
    laser = edited(tmp_path, "slab_one_mode", "pump = 0.07", "pump = 0.05")
    solved, refused = run_json("solve", laser), run("spectrum", laser, "--json")
    assert solved["modes"] == [] and solved["first_threshold"] == pytest.approx(0.06121235)
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert "below threshold" in refused.stderr and "0.0612" in refused.stderr


@pytest.mark.parametrize("command", ["solve", "spectrum"])
@pytest.mark.parametrize(("coupling", "figure"), [("2", "rate 0.1365"), ("1", "marginally")])
def test_unstable(command, coupling, figure, tmp_path):
    (tmp_path / "laser.toml").write_text(UNSTABLE.replace("2", coupling))
    result = run(command, tmp_path / "laser.toml")
    assert result.exit_code == 1
    assert "unstable" in result.stderr and figure in result.stderr


def test_unstable_figures_cannot_be_taken_for_physical_ones():
    undamped = {"relaxation_frequency": "5 GHz", "damping": "1e-9 1/s", "linewidth": "2 MHz"}
    with pytest.raises(symnoise.PhysicsError, match="in normalized units"):
        symnoise.solve({"measured": undamped | {"henry_alpha": 4.0}})


@pytest.mark.parametrize(
    ("name", "old", "new", "model", "message"),
    [
        ("slab_one_mode", "pump = 0.07", "pump = 0.06123", "exact", "too near threshold"),
        ("slab_one_mode", "gamma_par = 0.001", "gamma_par = 1e-5", "exact", "too sharp"),
        ("slab_two_modes", "gamma_par = 0.001", "gamma_par = 1", "exact", "stationary"),
        ("phc_overdamped", "", "", "corrected", "unresolved: Gamma / Omega is"),
        ("fig1", "", "", "corrected", "(4 Gamma) is 0.57"),
        ("fig1", "", "", "printed", "negative"),
    ],
)
def test_limits_are_stated(name, old, new, model, message, tmp_path):
    result = run("spectrum", edited(tmp_path, name, old, new), "--model", model, "--json")
    assert result.exit_code == 0
    assert message in result.stderr
    assert any(message in warning for warning in json.loads(result.stdout)["warnings"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--mode", "2"], "modes 0 to 1"),
        (["--mode", "-1"], "modes 0 to 1"),
        (["--model", "best"], "choose from exact"),
        (["--at=1,nan"], "'nan' is not a finite number"),
        (["--at=1e200"], "at most"),
        (["--plot", "a.bmp"], ".png, .svg or .pdf"),
        (["--csv", "missing/a.csv"], "no folder"),
    ],
)
def test_bad_arguments(arguments, message):
    result = run("spectrum", "two_mode", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize("detuning", [[], [[1, 2]], [1j], ["one"], [1, [2]], range(10**12)])
def test_bad_detunings_from_python(detuning):
    with pytest.raises(symnoise.InputError, match="detuning"):
        symnoise.noise_spectrum("two_site", detuning)


def test_only_spectra_in_the_same_units_share_a_plot():
    normalized, physical = (symnoise.noise_spectrum(name, [0]) for name in ("two_site", "diode"))
    with pytest.raises(symnoise.InputError, match="path="):
        normalized.plot("a.png")
    with pytest.raises(symnoise.InputError, match="in Hz"):
        normalized.plot(physical)


@pytest.mark.parametrize("mode", [True, 0.5, "0"])
def test_a_mode_must_be_a_whole_number(mode):
    with pytest.raises(symnoise.InputError, match="there is no mode"):
        symnoise.noise_spectrum("two_mode", mode=mode)


def test_a_users_text_stays_text(tmp_path):
    name = r"<script>$\bad{$"
    solution = symnoise.solve(replace(symnoise.load("two_site"), name=name))
    spectrum = symnoise.noise_spectrum(solution)
    assert spectrum.plot(path=tmp_path / "a.png").get_suptitle().startswith(name)
    for result in (solution, spectrum, symnoise.measure(solution, "rin")):
        assert "&lt;script&gt;" in result._repr_html_() and "<table>" in result._repr_html_()
    assert csv_text({"=1+1": ["-2", "@a"]}) == "'=1+1\n-2\n'@a\n"


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.csv"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(symnoise.InputError, match="No space left"):
        write_atomically(path, "new")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def modules_loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "symnoise", *arguments]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in report.splitlines()}


@pytest.mark.parametrize("arguments", [["spectrum", "slab_two_modes"], ["--help"]])
def test_a_spectrum_never_waits_for_the_heavy_libraries(arguments):
    loaded = modules_loaded_by(*arguments)
    assert "click" in loaded
    assert not loaded & {"sympy", "mpmath", "matplotlib", "pint", "numba", "scipy.optimize"}


def test_every_command_and_public_name_exists():
    assert all(run(command, "--help").exit_code == 0 for command in COMMANDS)
    assert all(getattr(symnoise, name) for name in symnoise.__all__)

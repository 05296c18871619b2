"""The files in version_1 were written by release 87610d0. Never rewrite them: users have such."""

import json
import math
from pathlib import Path

import pytest

import symnoise
from tests.support import run, run_json

VERSION_1 = Path(__file__).parent / "version_1"
pytestmark = pytest.mark.filterwarnings("ignore::symnoise.ValidityWarning")

# How each file was made, given the result that it holds.
RECIPES = {
    "laser": lambda _: symnoise.load("graded_stack"),
    "oscillator": lambda _: symnoise.load("two_mode").system,
    "solution": lambda old: symnoise.solve(old.laser),
    "solution_with_units": lambda _: symnoise.solve("diode"),
    "solution_of_a_cavity": lambda _: symnoise.solve("slab_one_mode"),
    "spectrum": lambda _: symnoise.noise_spectrum("diode", [-5e9, 0, 5e9]),
    "spectrum_with_digits": lambda _: symnoise.noise_spectrum("two_site", ["0", "0.1"], digits=20),
    "measurement": lambda _: symnoise.measure("two_mode", "rin", [0.0, 0.05, 0.1]),
    "simulation": lambda _: symnoise.simulate(
        "fig1", [0.0, 0.1], accuracy=0.1, seed=1, workers=1, progress=False
    ),
    "sweep": lambda _: symnoise.sweep("slab_two_modes", "pump", [0.05, 0.07, 0.12], workers=1),
    "error_budget": lambda _: symnoise.error_budget("two_site"),
    "validity_map": lambda _: symnoise.validity_map(points=3),
    "precise_poles": lambda _: symnoise.precise_poles("two_site", 20),
    "precise_moments": lambda _: symnoise.precise_moments("two_site", [0, 10], 20),
    "comparison": lambda _: symnoise.compare("x^2/2", "1-cos(x)", over="x", at=[0.1, 0.5, 1.0]),
}
# Errors are differences of numbers near 1, so their own rounding is absolute.
ERROR_FLOORS = {"error_budget": 1e-11, "validity_map": 1e-9, "comparison": 1e-15}


def stored(path):
    record = json.loads(path.read_text())
    return {key: record[key] for key in ("kind", "input", "result")}


def saved_again(result, folder):
    symnoise.save(result, folder / "again.json")
    return stored(folder / "again.json")


def assert_holds(new, old, relative=0.0, floor=0.0, place=""):
    """All that the old file holds is in the new one, which may have further fields."""
    if isinstance(old, dict):
        if relative and old.get("dtype") == "complex128":  # a field's nodes are not precise
            floor = max(floor, relative * max(map(abs, old["values"]), default=0))
        for key, value in old.items():
            least = 1e-12 if relative and key == "error_estimate" else floor
            assert_holds(new[key], value, relative, least, f"{place}/{key}")
    elif isinstance(old, list):
        if relative and place.endswith("approximations/items"):  # which has gained a row
            new = [row for row in new if row[0] != "oscillator_equations"]
        if relative and "/notes/" in place:
            new = [note for note in new if not note.startswith("Maxwell-Bloch check")]
        assert len(new) == len(old), place
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_holds(*pair, relative, floor, f"{place}/{index}")
    elif isinstance(old, float):
        assert math.isclose(new, old, rel_tol=relative, abs_tol=floor), (place, new, old)
    else:
        assert new == old, place


def test_every_file_has_a_recipe():
    assert {path.stem for path in VERSION_1.glob("*.json")} == set(RECIPES)


@pytest.mark.parametrize("name", RECIPES)
def test_a_file_loads_whole(name, tmp_path):
    path = VERSION_1 / f"{name}.json"
    assert_holds(saved_again(symnoise.load_result(path), tmp_path), stored(path))


def test_a_saved_simulation_agrees_with_a_run_of_today():
    """The trajectories of fig1 are chaotic: one rounding by another compiler changes them all."""
    old = symnoise.load_result(VERSION_1 / "simulation.json")
    today = RECIPES["simulation"](old)
    assert today.stderr == pytest.approx(old.stderr, rel=0.3)
    assert (abs(today.spectrum - old.spectrum) < 3 * old.stderr).all()


@pytest.mark.parametrize("name", [name for name in RECIPES if name != "simulation"])
def test_a_file_equals_the_result_of_today(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = VERSION_1 / f"{name}.json"
    today = saved_again(RECIPES[name](symnoise.load_result(path)), tmp_path)
    assert_holds(today, stored(path), 1e-8, ERROR_FLOORS.get(name, 0.0))


SHOWN = {
    "laser": "gain.omega_a",
    "oscillator": "oscillator.gamma",
    "solution": "3.135588",
    "solution_with_units": "2000000",
    "solution_of_a_cavity": "0.06121235",
    "spectrum": "3.180743e-07",
    "spectrum_with_digits": "4.8804608098880123035e+5",
    "measurement": "-44.90293",
    "simulation": "from seed 1",
    "sweep": "0.08145803",
    "error_budget": "0.0734",
    "validity_map": "corrected model",
    "precise_poles": "1.3453045619324076024e-1",
    "precise_moments": "6.6518302993495789670e-5",
    "comparison": "0.125",
}


@pytest.mark.parametrize("name", RECIPES)
def test_a_file_is_shown(name, tmp_path):
    path, csv = VERSION_1 / f"{name}.json", tmp_path / "table.csv"
    shown = run("show", path, "--csv", csv)
    assert shown.exit_code == 0, shown.stderr
    assert SHOWN[name] in shown.stdout
    assert len(csv.read_text().splitlines()) > 1
    assert len(run_json("show", path)) > 1

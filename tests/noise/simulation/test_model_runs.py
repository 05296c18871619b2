"""A model's run as a user meets it: commands, files, workers and refusals."""

import csv
import json
import warnings

import numpy as np
import pytest
import sympy as sp

pytest.importorskip("numba", reason="needs the `fast` extra")

import symnoise
from symnoise import InputError, Model, PhysicsError, ValidityWarning
from symnoise.noise.simulation.model_equations import ModelEquations
from symnoise.noise.simulation.model_kernel import ModelEnsemble
from symnoise.noise.simulation.model_step import Scheme
from tests.noise.maxwell import cases as cavities
from tests.noise.model.cases import FOLDER, solve_quietly, tables
from tests.noise.simulation.cluster import loopback_cluster
from tests.noise.simulation.test_runs import on_task, press_ctrl_c
from tests.support import run, run_json

DELAYED = FOLDER / "delayed_feedback.toml"
COMMAND = ("simulate", DELAYED, "--at=-0.1,0,0.1", "--accuracy", 0.04, "--seed", 5)
QUICK = {"accuracy": 0.1, "progress": False}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_workers_a_cluster_and_a_resume_give_the_same_bits(monkeypatch, tmp_path):
    whole = run_json(*COMMAND, "--workers", 3)
    with loopback_cluster(1) as cluster:
        assert run_json(*COMMAND, "--scheduler", cluster.scheduler_address) == whole
    on_task(monkeypatch, 2, press_ctrl_c)
    stopped = run(*COMMAND, "--workers", 1, "--json")
    assert (stopped.exit_code, json.loads(stopped.stdout)["trajectories"]) == (130, 128)
    started = on_task(monkeypatch, None, None)
    assert run_json(*COMMAND) == whole
    assert sorted(started) == [2, 3] and not list(tmp_path.iterdir())


def test_a_checkpoint_belongs_to_one_model_and_formula():
    settings = QUICK | {"detuning": [0], "checkpoint": "run.npz"}
    symnoise.simulate(tables("squeezed_output"), of="Y", **settings)
    for change, of in (({}, "2*Y"), ({"epsilon": 0.6000001}, "Y")):
        with pytest.raises(InputError, match="another run"):
            symnoise.simulate(tables("squeezed_output", **change), of=of, **settings)


@pytest.mark.parametrize(
    ("name", "flags", "key"),
    [
        ("van_der_pol", (), "line_shift"),
        ("injection", (), "coherent_fraction"),
        ("squeezed_output", ("--of", "out"), "density"),
    ],
)
def test_every_output(name, flags, key, tmp_path):
    files = ("--csv", "s.csv", "--plot", "s.png", "--save", "s.json")
    table = run("simulate", FOLDER / f"{name}.toml", "--accuracy", 0.1, *flags, *files).stdout
    assert run("show", "s.json", "--plot", "again.png").stdout == table
    record = run_json("show", "s.json")
    assert {"detuning", "spectrum", "stderr", key} <= record.keys()
    assert ("linewidth" in record) == (name == "van_der_pol")
    rows = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert [float(row["stderr"]) for row in rows] == record["stderr"]
    assert all((tmp_path / x).read_bytes().startswith(b"\x89PNG") for x in ("s.png", "again.png"))


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["squeezed_output"], 2, "--of FORMULA"),
        (["squeezed_output", "--of", "xi^2"], 2, "not linear in its noise"),
        (["injection", "--of", "E"], 2, "is complex"),
        (["van_der_pol", "--of", "re(E)"], 2, "turns with a free phase"),
        (["van_der_pol", "--of", "arg(E)", "--at=0,1"], 2, "infinite at zero"),
        (["van_der_pol", "--mode", 1], 2, "one field"),
        (["van_der_pol", "--at=1e7"], 2, "GB a worker"),
        (["van_der_pol", "--accuracy", 1e-6], 2, "--max-hours"),
        (["spin_flip_unstable"], 1, "unstable"),
    ],
)
def test_bad_requests(arguments, status, message):
    result = run("simulate", FOLDER / f"{arguments[0]}.toml", *arguments[1:])
    assert result.exit_code == status and message in result.stderr


def test_a_formula_needs_a_model():
    assert "needs a model" in run("simulate", "two_site", "--of", "x").stderr


def test_noise_below_rounding_is_refused():
    with pytest.raises(PhysicsError, match="too weak"):
        symnoise.simulate(tables("van_der_pol", R=1e-30), [0], **QUICK)


@pytest.mark.parametrize(
    ("noise", "message"),
    [
        ({"F": "1/abs(omega)"}, '"F" cannot be simulated: only a ratio'),
        ({"F": "exp(-omega^2)"}, '"F" cannot be simulated: only a ratio'),
        ({"F": "1/omega^2"}, "infinite at some frequency"),
        ({"F": "omega^2"}, "grows without bound"),
        ({"F": "1/(1 + x^2 + omega^2)"}, "colour depends on the variables"),
        ({"F": "1/(1 + omega^2)", "F G": "0.1/(1 + omega^2)"}, '"F G".*share one colour'),
    ],
)
def test_a_colour_without_a_filter_is_refused_by_name(noise, message):
    model = solve_quietly(Model({"x": "-x + F + G"}, {"G": 1} | noise))
    with pytest.raises(InputError, match=message):
        symnoise.simulate(model, [1], of="x", **QUICK)


@pytest.mark.parametrize(
    "text",
    [
        "exp(x) + log(x) + x^x + 2^x + x^(1/3) + x^(-5/2) + 1/x^3",
        "sin(x) + cos(x)*tan(x) + cot(x) + tanh(x)/cosh(x) + atan(x) + asinh(x) + erf(x)",
        "abs(x - 2) + max(x, 2)*x + min(x, 3, x^2) + sign(x - 2) + gamma(x)",
    ],
)
def test_compiled_functions_and_names(text):
    model = Model({"x": "secret*(1.25 - x) + F"}, {"F": 1e-3}, {"secret": 1})
    program = Scheme(ModelEquations(symnoise.solve(model).steady, text)).write(0.1)
    ensemble, formula = ModelEnsemble(program, 0), model.read_formula(text)
    found = ensemble.record(1, 20)[:, 0, 1]
    exact = np.vectorize(sp.lambdify(list(formula.free_symbols), formula, "mpmath"), [float])
    assert found == pytest.approx(exact(ensemble.work[0]) - exact(1.25), abs=1e-13)
    assert "secret" not in program.code


def test_a_function_that_is_not_compiled_is_refused_by_name():
    with pytest.raises(InputError, match="besselj"):
        symnoise.simulate(Model({"x": "1 - x + F"}, {"F": 1}), [0], of="besselj(0, x)", **QUICK)


@pytest.mark.parametrize(
    ("name", "doubt"), [("coupled_unstable", "is unstable"), ("short_slab", "comes out at 1.24")]
)
def test_the_maxwell_bloch_check_warns_of_a_simulated_cavity(name, doubt, monkeypatch):
    on_task(monkeypatch, 0, press_ctrl_c)
    result = run("simulate", cavities.path(name), "--at=0", "--accuracy", 0.1, "--workers", 1)
    assert "Maxwell-Bloch" in result.stderr and doubt in result.stderr


def test_a_saved_solution_does_not_warn_the_simulator_against_linearizing():
    assert "to linearize" in run("solve", "fig1", "--save", "fig1.json").stderr
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        symnoise.solve("fig1").save("other.json", warnings=["another doubt"])
    quick = ("--at=0.03", "--accuracy", 0.1)
    assert run_json("simulate", "fig1.json", *quick)["warnings"] == []
    assert run_json("simulate", "other.json", *quick)["warnings"] == ["another doubt"]

"""The derivation's formulas against the numeric route, and against the textbooks."""

import functools
import json
import subprocess
import time
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from click.testing import CliRunner

from symnoise import InputError, PhysicsError, SymnoiseError, ValidityWarning, load
from symnoise.checks.deriving.derive import derive
from symnoise.checks.deriving.generating import generate_code
from symnoise.cli.derive import command
from symnoise.cli.main import main
from symnoise.laser.model import Model
from symnoise.noise.model.steady import steady_model
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.response.field import TooLong
from tests.support import run

FOLDER = Path(__file__).parents[2] / "reference" / "models"
STABLE = sorted(path.stem for path in FOLDER.glob("*.toml") if "unstable" not in path.stem)
EXAMPLES = ["diode_compression", "lang_kobayashi", "mode_partition", "squeezing"]
CLASS_B = {
    "equations": {"E": "(1 - i*alpha)*N*E + F", "N": "(P - N - (1 + 2*N)*abs(E)^2)/T + G"},
    "noise": {"F": "R", "G": "Q"},
    "parameters": {"alpha": 3, "P": 2, "T": 50, "R": 1e-9, "Q": 1e-11},
    "field": "E",
    "complex": ["E", "F"],
    "guess": {"E": 1, "N": 0},
}


def class_b(**changes):
    tables = {k: v | changes[k] if k in changes else v for k, v in CLASS_B.items()}
    return Model(**tables)


OWN = {
    "overdamped": class_b(parameters={"T": 0.2}),
    "correlated": class_b(noise={"F G": "(1 + i)*E*sqrt(R*Q)/9"}),
    "coloured and turning": class_b(
        equations={"E": "(1 - i*alpha)*N*E - i*E/5 + F"}, noise={"F": "R/(1 + (omega - 1)^2)"}
    ),
    "polar": Model(
        {"S": "(N - 1)*S + F", "N": "(2 - N - N*S)/T", "phi": "3*(N - 1)/2 + w + G"},
        {"F": "2*R*S", "G": "R/(2*S)"},
        {"T": 30, "R": 1e-8, "w": 0.3},
        field="sqrt(S)*exp(-i*phi)",
        guess={"S": 1, "N": 1},
    ),
    "two locked fields": Model(
        {"E": "(1 - abs(E)^2 - i*d)*E + k*B + F", "B": "(2 - abs(B)^2)*B + k*E + G"},
        {"F": "R", "G": "R"},
        {"d": 0.1, "k": 0.4, "R": 1e-9},
        field="B",
        complex=["E", "B", "F", "G"],
        guess={"E": 1, "B": 1},
    ),
    "ring of nine": Model(
        {f"x{k}": f"-a*x{k} + b*x{(k + 1) % 9}*(1 + x{k})/{k + 2} + F{k}" for k in range(9)},
        {f"F{k}": "D" for k in range(9)},
        {"a": 1.3, "b": 4.1, "D": 1e-3},
        guess={f"x{k}": 0 for k in range(9)},
    ),
}


def model_named(name):
    return OWN.get(name) or load(FOLDER / f"{name}.toml" if name in STABLE else name).system


@functools.cache
def derived(name, numeric=()):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # of other steady states
        return derive(model_named(name), numeric=numeric)


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("name", "numeric"),
    [
        *((name, ()) for name in (*STABLE, *EXAMPLES, *OWN)),
        ("bad_cavity", "all"),
        ("injection", "all"),
    ],
)
def test_the_formulas_agree_with_the_numeric_route(name, numeric):
    derivation, steady = derived(name, numeric), steady_model(model_named(name))
    field, noise = steady.model.equations.field, steady.fluctuations
    frequencies = np.abs(steady.poles).max() * np.array([0.03, 0.7, 4])
    labels = [key.removeprefix("density of ") for key in derivation.results if "density" in key]
    assert labels
    for label in labels:
        parts = {"intensity": 2, "phase": -1j} if field is not None else {}
        output = steady.field.real_part(parts[label]) if label in parts else steady.output(label)
        found = [derivation.evaluate(f"density of {label}", each) for each in frequencies]
        assert found == close(noise.density(output, frequencies))
        if f"variance of {label}" in derivation.results:
            variance = noise.variance(output)
            assert derivation.evaluate(f"variance of {label}") == close(variance, 1e-8)
            assert derivation.evaluate(f"correlation of {label}", 0) == close(variance, 1e-8)
    if steady.omega is not None:
        assert derivation.evaluate("linewidth") == close(steady.linewidth)
    if field is not None:
        detunings = np.append(frequencies, -frequencies)
        found = [derivation.evaluate("spectrum", each) for each in detunings]
        core = 1 + (steady.linewidth / (2 * detunings)) ** 2
        assert found == close(noise.density(steady.field, detunings) / core, 1e-7)
    for key in (key for key in derivation.results if key.startswith("pole")):
        assert np.abs(steady.poles / derivation.evaluate(key) - 1).min() < 1e-9
    assert derivation.document.undefined() == []


@pytest.mark.parametrize("name", ["overdamped", "polar", "bad_cavity", "diode_log_gain"])
def test_the_moments_agree_with_a_matrix_exponential(name):
    derivation, steady = derived(name), steady_model(model_named(name))
    noise, lag = steady.fluctuations, 2 / np.abs(steady.poles).max()
    drift = steady.response.present * (np.arange(len(noise.inlet)) >= steady.response.phases)
    forcing, size = noise.inlet @ noise.sources.white.astype(float) @ noise.inlet.T, len(drift)
    start = np.zeros((size, size))
    start[1:, 1:] = scipy.linalg.solve_continuous_lyapunov(drift[1:, 1:], -forcing[1:, 1:])
    # Van Loan's block gives the covariance that the noise adds in that time.
    scale = np.abs(forcing).max() * lag
    block = scipy.linalg.expm(lag * np.block([[-drift, forcing / scale], [0 * drift, drift.T]]))
    flow = block[size:, size:].T
    added, change = scale * flow @ block[:size, size:], flow - np.eye(size)
    intensity, phase = (
        np.append(output.turns, output.rest).real
        for output in (steady.field.real_part(2), steady.field.real_part(-1j))
    )
    expected = phase @ (change @ start @ change.T + added) @ phase
    assert derivation.evaluate("moment of phase", lag) == close(expected, 1e-7)
    expected = intensity @ flow @ start @ intensity
    assert derivation.evaluate("correlation of intensity", lag) == close(expected, 1e-7)


def is_formula(found, text):
    symbols = {symbol.name: symbol for symbol in found.free_symbols}
    return sp.simplify(found - parse_formula(text, symbols)) == 0


def test_the_textbook_linewidths_come_out_in_the_parameters():
    assert is_formula(derived("coloured_pump").expression("linewidth"), "R*(1 + alpha^2)/(2*P)")
    narrowing = "(1 + eta*tau*(cos(Omega*tau + theta) - alpha*sin(Omega*tau + theta)))^2"
    intensity = "(P + eta*cos(Omega*tau + theta))/(1 - 2*eta*cos(Omega*tau + theta))"
    found = derived("delayed_feedback").expression("linewidth")
    assert is_formula(found, f"R*(1 + alpha^2)/(2*({intensity})*{narrowing})")


def test_the_leading_order_is_the_limit():
    results = derive(FOLDER / "delayed_feedback.toml", small="eta").results
    assert is_formula(results["leading order of linewidth"], "R*(1 + alpha^2)/(2*P)")
    results = derive(class_b(noise={"G": 0}), small="1/T").results
    assert is_formula(results["leading order of nu"] ** 2, "2*P/T")
    assert is_formula(results["leading order of variance of intensity"], "R*T/(P*(1 + 2*P))")


def test_a_slow_inversion_parts_a_ringing_pair_from_a_cubic():
    equations = {"E": "k*(P - E) + F", "P": "g*(E*D - P)", "D": "r*(L - D - E*P)"}
    values = {"k": 1, "g": 3, "r": 1e-4, "L": 2}
    model = Model(equations, {"F": 1e-9}, values, guess={"E": 1, "P": 1, "D": 1})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # -E is a steady state too
        derivation = derive(model, of="D", small="r")
    assert is_formula(
        derivation.results["leading order of Omega_R"] ** 2, "2*r*k*g*(L - 1)/(k + g)"
    )
    (pole,) = steady_model(model).relaxation_poles
    assert derivation.evaluate("leading order of Gamma_R") == close(-pole.real, 1e-3)


def test_an_unstable_state_has_poles_but_no_noise():
    with pytest.warns(ValidityWarning):
        derivation = derive(FOLDER / "spin_flip_unstable.toml")
    assert not derivation.stable
    assert "unstable" in str(derivation)
    assert not any("density" in key for key in derivation.results)
    with pytest.raises(PhysicsError, match="unstable"), pytest.warns(ValidityWarning):
        generate_code(FOLDER / "spin_flip_unstable.toml", "c")


def test_a_stopped_derivation_keeps_its_finished_steps(monkeypatch, tmp_path):
    def too_long(*_):
        raise TooLong

    monkeypatch.setattr("symnoise.checks.deriving.densities.write_line_shape", too_long)
    page = tmp_path / "line.tex"
    result = run("derive", FOLDER / "van_der_pol.toml", "--json", "--latex", page)
    record = json.loads(result.stdout)
    assert result.exit_code == 1 and "--numeric" in result.stderr
    assert not record["complete"] and "spectrum" not in record["results"]
    assert record["results"]["linewidth"]["value"] == close(5e-12)
    assert "Unfinished" in page.read_text()


def test_long_algebra_is_stopped_and_says_what_to_make_numeric():
    names = {f"a{j}{k}": 0.1 + (j * k % 5) / 50 for j in range(7) for k in range(7)}
    rates = {
        f"x{j}": f"F - x{j}*9 + " + "+".join(f"a{j}{k}*x{k}" for k in range(7)) for j in range(7)
    }
    model, start = Model(rates, {"F": 1}, names), time.monotonic()
    with pytest.raises(SymnoiseError, match=r"the algebra .* try --numeric a\d\d,"):
        derive(model, time_limit=1)
    assert time.monotonic() - start < 30
    found = derive(model, numeric="all", of="x0").evaluate("variance of x0")
    assert found == close(steady_model(model).variance("x0"))


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"small": "tau"}, "tau is not one of the parameters"),
        ({"small": "2*T"}, "must be a parameter's name"),
        ({"small": "T", "numeric": "T"}, "cannot be small"),
        ({"of": "E"}, "is complex"),
        ({"time_limit": -1}, "positive number of seconds"),
    ],
)
def test_bad_options_are_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        derive(class_b(), **options)


def test_the_command_writes_json_latex_that_compiles_and_a_page(tmp_path):
    tex, page = tmp_path / "d.tex", tmp_path / "d.html"
    arguments = [
        str(FOLDER / "bad_cavity.toml"),
        "--json",
        "--latex",
        str(tex),
        "--html",
        str(page),
    ]
    record = json.loads(CliRunner().invoke(command, arguments, catch_exceptions=False).stdout)
    linewidth = record["results"]["linewidth"]
    assert linewidth["value"] == close(7.8125e-14)
    symbols = {name: sp.Float(value) for name, value in record["values"].items()}
    assert float(parse_formula(linewidth["formula"], symbols)) == close(7.8125e-14)
    assert page.read_text(encoding="utf-8").count("<math") > len(record["equations"])
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", tex.name]
    run = subprocess.run(latex, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout


def run_python(model, **options):
    namespace = {}
    exec(generate_code(model, "numpy", name="noise", **options).source, namespace)
    return namespace["noise"]


def test_code_takes_the_parameters_and_says_where_the_state_is_stable():
    path, omega = FOLDER / "bad_cavity.toml", np.array([-0.4, 0.1, 2])
    values = {"kappa": 2, "gamma_perp": 1.2, "gamma_par": 0.4, "g": 0.1, "delta": -1, "Q": 1e-9}
    code = run_python(path)
    linewidth, intensity, _, spectrum, stable = code(**values, D_0=500, omega=omega)
    steady = steady_model(load(path).system, values | {"D_0": 500})
    assert (linewidth, stable) == (close(steady.linewidth), 1)
    assert intensity == close(steady.density("log(abs(E)^2)", omega))
    assert spectrum == close(steady.fluctuations.density(steady.field, omega))
    beyond = values | {"kappa": 6, "delta": 0, "D_0": 30000}
    assert not steady_model(load(path).system, beyond).stable
    assert code(**beyond, omega=omega)[-1] == 0


def test_code_fixes_what_a_numeric_steady_state_depends_on():
    path = FOLDER / "delayed_feedback.toml"
    expected = json.loads(path.with_suffix(".json").read_text())
    wings, code = expected["wings"], run_python(path, quantities=["linewidth", "spectrum"])
    linewidth, spectrum = code(P=1, T=200, R=1e-14, omega=np.array(wings["detuning"]))
    assert linewidth == close(expected["modes"][0]["linewidth"])
    assert spectrum == close(wings["spectrum"], 1e-3)
    assert code(P=1, T=200, R=1e-14, omega=np.zeros(1))[1] == close(4 / linewidth)


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_compiled_code_passes_its_self_test(language, tmp_path):
    code = generate_code(FOLDER / "delayed_feedback.toml", language, self_test=True)
    sources = [path.name for path in code.write(tmp_path) if path.suffix != ".h"]
    compiler = {"c": "gcc", "fortran": "gfortran"}[language]
    subprocess.run([compiler, *sources, "-lm", "-o", "test"], cwd=tmp_path, check=True)
    assert subprocess.run([tmp_path / "test"]).returncode == 0


@pytest.mark.parametrize("language", ["matlab", "mpmath", "latex"])
def test_the_command_writes_a_models_code(language):
    arguments = ["codegen", str(FOLDER / "van_der_pol.toml"), "--lang", language]
    source = CliRunner().invoke(main, [*arguments, "--quantity", "spectrum"]).stdout
    assert "to first order in the noise" in source
    assert "relative intensity" not in source


def test_code_holds_where_a_parameter_is_zero():
    values = {"alpha": 0, "P": 2, "T": 50, "R": 1e-9, "Q": 0}
    linewidth, *_, spectrum, _ = run_python(class_b())(**values, omega=np.array([0.3]))
    steady = steady_model(class_b(), values)
    assert linewidth == close(steady.linewidth)
    assert spectrum == close(steady.fluctuations.density(steady.field, np.array([0.3])))


def test_a_parameter_that_would_lock_the_phase_is_not_left_as_a_symbol():
    model = class_b(equations={"E": "(1 - i*alpha)*N*E + eta + F"}, parameters={"eta": 0})
    derivation = derive(model)
    assert "We put in the values of eta." in str(derivation)
    assert is_formula(derivation.expression("linewidth"), "R*(1 + alpha^2)/(2*P)")


def test_a_definition_named_intensity_leaves_the_fields_results_alone():
    model = Model(
        {"E": "(1 - 3*i)*(P - intensity)*E + F"},
        {"F": "R"},
        {"P": 2, "R": 1e-6},
        definitions={"intensity": "abs(E)^2"},
        field="E",
        complex=["E", "F"],
    )
    plain, found = derive(model), derive(model, of="intensity")
    for name in ("spectrum", "density of intensity"):
        assert found.evaluate(name, 3) / plain.evaluate(name, 3) == pytest.approx(1)
    own = found.evaluate("density of own intensity", 3)
    assert own / plain.evaluate("density of intensity", 3) == pytest.approx(2**2)

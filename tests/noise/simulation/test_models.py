"""Users' models: against the numeric route where they are linear, and known answers where not."""

import numpy as np
import pytest

pytest.importorskip("numba", reason="needs the `fast` extra")

import symnoise
from symnoise import Model, PhysicsError, ValidityWarning
from symnoise.noise.simulation import model_plan
from symnoise.noise.simulation.plot import ModelTheory
from tests.noise.model.cases import CLASS_B, DIODE, laser, solve_quietly, tables
from tests.noise.model.test_independent import random_array
from tests.noise.simulation.models import FIG1, deviations
from tests.noise.simulation.truth import fokker_planck_spectrum


def simulate(model, at=None, accuracy=0.04, **settings):
    return symnoise.simulate(model, at, accuracy=accuracy, progress=False, workers=1, **settings)


def assert_agrees(scores):
    """Neighbouring points share their errors, so only a whole grid has a steady mean square."""
    assert np.abs(scores).max() < 4.2
    assert len(scores) < 20 or np.mean(np.square(scores)) < 3


def assert_linear(run):
    assert_agrees(deviations(run))
    assert np.median(run.stderr / run.spectrum) < 0.05
    if run.model.of is None:
        error = run.linewidth.value - run.model.solution.linewidth
        assert np.all(np.abs(error) < 4 * run.linewidth.stderr)


@pytest.mark.parametrize(
    ("name", "of"),
    [
        ("van_der_pol", None),
        ("bad_cavity", None),
        ("coloured_pump", None),
        ("delayed_feedback", None),
        ("diode_log_gain", None),
        ("injection", None),
        ("squeezed_output", "out"),
        ("diode_log_gain", "N"),
        ("coloured_pump", "G - abs(E)^2"),
        ("bad_cavity", "arg(-E)"),
    ],
)
def test_the_reference_models(name, of):
    assert_linear(simulate(solve_quietly(tables(name)), of=of, seed=len(name)))


@pytest.mark.filterwarnings("ignore:the model has")
@pytest.mark.parametrize("seed", range(6))
def test_random_arrays_of_lasers(seed):
    model = random_array(np.random.default_rng(seed), 1 + seed % 3)[0]
    assert_linear(simulate(solve_quietly(model), accuracy=0.06, seed=seed))


def test_a_large_random_model():
    draw, size = np.random.default_rng(1), 16
    matrix = draw.normal(size=(size, size)) / 6 - 1.5 * np.eye(size)
    equations = {
        f"x_{j}": " + ".join([f"F_{j % 3}", *(f"({x})*x_{k}" for k, x in enumerate(row))])
        for j, row in enumerate(matrix.round(3))
    }
    noise = {"F_0": 1, "F_1": 2, "F_2": 3, "F_0 F_1": -1, "F_1 F_2": 1}
    assert_linear(simulate(Model(equations, noise), accuracy=0.02, of="x_3 - x_7 + F_2"))


def test_correlated_sources_and_units_with_every_estimate():
    solution = symnoise.solve("diode_compression")
    run = simulate(solution, accuracy=0.03)
    assert_linear(run)
    at = run.detuning > 0
    rin = 10 ** (symnoise.measure(solution, "rin", run.detuning[at])["mode_0"] / 10) / 2
    assert_agrees((run.rin_two_sided.value[at] - rin) / run.rin_two_sided.stderr[at])
    delay, *moments = vars(run.moments).values()
    for found, exact in zip(moments, ModelTheory(solution, None).moments(delay), strict=True):
        assert_agrees((found.value - exact)[1:] / found.stderr[1:])


def test_polar_variables():
    polar = Model(
        {"S": "2*N*S + F_S", "phi": "-alpha*N - 40 + F_phi", "N": "(P - N - (1 + 2*N)*S)/T + G"},
        {"F_S": "2*R*S", "F_phi": "R/(2*S)", "G": 1e-8, "F_S G": "8e-9*S", "G F_phi": 8e-9},
        DIODE | {"R": 1e-7},
        field="sqrt(S)*exp(i*phi)",
    )
    assert_linear(simulate(polar))


@pytest.mark.parametrize(
    "density",
    ["1e-9/(1 + (omega - 4.9)^2/0.01)", "1e-9*(0.01 + (omega - 5)^2)/(0.04 + (omega - 5.1)^2)"],
)
def test_a_coloured_field_source_in_a_turning_frame(density):
    equations = CLASS_B | {"E": "(1 - i*alpha)*N*E - 5*i*E + F"}
    assert_linear(simulate(laser(equations, {"F": density}, DIODE)))


def test_correlated_sources_of_one_colour():
    colour = "(1 + omega^2)/((4 - omega^2)^2 + omega^2)"
    noise = {"F": colour, "G": f"2*{colour}", "F G": f"-1.2*{colour}"}
    assert_linear(simulate(Model({"x": "-x + F + G"}, noise), of="x + G"))


def test_a_stiff_model_takes_the_steps_of_its_slow_part():
    equations = {
        "E": "P - E",
        "P": "1e7*((1 + (1 - 2*i)*N)*E - P) + 1e7*F",
        "N": "(1 - N - (1 + 2*N)*re(conj(E)*P))/100",
    }
    model = laser(equations, {"F": 1e-13}, complex="E P F", guess={"E": 1, "P": 1})
    run = simulate(model)
    assert_linear(run)
    assert run.step > 0.1


def test_fast_fluctuations_that_move_the_slow_ones_are_resolved():
    """x has the variance 1/2, so y relaxes at the rate 3/2, where linearizing gives 1."""
    model = Model({"x": "-300*x + 300*F", "y": "-(1 + x^2)*y + G"}, {"F": "1/300", "G": 1})
    run = simulate(model, [0, 1], 0.05, of="y")
    assert_agrees((run.spectrum - 1 / (1.5**2 + run.detuning**2)) / run.stderr)


def test_multiplicative_noise_is_itos():
    """The variance is s / (2 - s), and the decay rate 1. Stratonovich's would be 1 - s/2."""
    s = 0.3
    run = simulate(Model({"x": "1 - x + x*F"}, {"F": s}), [0, 0.5, 1, 3], 0.005, of="x")
    exact = 2 * s / (2 - s) / (1 + run.detuning**2)
    assert_agrees((run.spectrum - exact) / run.stderr)
    assert np.all(run.stderr < 0.015 * exact) and np.all(deviations(run) > 5)


def test_a_formula_that_is_of_second_order():
    run = simulate(Model({"x": "-x + F"}, {"F": 2}), [0, 1, 4], 0.03, of="x^2")
    assert_agrees((run.spectrum - 8 / (4 + run.detuning**2)) / run.stderr)


def test_a_line_that_the_noise_shifts():
    """The frequency is x^2, whose correlation is known, for a shift of <x^2>."""
    equations = {"E": "(1 - abs(E)^2 - i*x^2)*E + F", "x": "-x + G"}
    run = simulate(laser(equations, {"F": 1e-3, "G": 0.02}), [0, 0.01, 0.02])
    assert not run.model.centred and run.spectrum.argmax() == 1
    assert abs(run.model.line_shift.value - 0.01) < 4 * run.model.line_shift.stderr < 1e-3


def test_a_strongly_diffusing_phase():
    """With an Ornstein-Uhlenbeck frequency, the field's correlation is exp(1 - t - exp(-t))."""
    model = Model({"phi": "x", "x": "-x + F"}, {"F": 2}, field="exp(i*phi)")
    run = simulate(model, [0], 0.02)
    assert abs(run.spectrum[0] - 2 * (np.e - 1)) < 4 * run.stderr[0]


@pytest.mark.filterwarnings("ignore:a mode's field is near zero")
def test_a_laser_near_threshold_follows_fokker_and_planck():
    model = laser({"E": "(1 + i)*(1 - abs(E)^2)*E + F"}, {"F": 0.5})
    run = simulate(model, [-3, -1, -0.3, 0, 0.3, 1, 3], 0.02)
    exact = fokker_planck_spectrum(1, 0.5, 1 + 1j, run.detuning)
    assert_agrees((run.spectrum - exact) / run.stderr)


def test_a_dark_field_has_the_line_of_its_cavity():
    with pytest.warns(ValidityWarning, match="dark"):
        run = simulate(laser({"E": "-(1 + 2*i + abs(E)^2)*E + F"}, {"F": 1e-6}), [-2, 0, 2, 3])
    assert_agrees((run.spectrum - 2 / (1 + (run.detuning - 2) ** 2)) / run.stderr)
    assert run.model.coherent_fraction.value < 0.01


def test_the_coherent_part_of_a_locked_field():
    with pytest.warns(ValidityWarning, match="slipped"):
        run = simulate(laser({"E": "2*i - E + F"}, {"F": 2}), [0, 1], 0.02)
    share = run.model.coherent_fraction
    assert abs(share.value - 0.8) < 4 * share.stderr < 0.01
    assert_agrees((run.spectrum - 0.4 / (1 + run.detuning**2)) / run.stderr)


def test_the_papers_strong_noise_as_a_model():
    at = [-0.062, -0.031, -0.01, 0, 0.01, 0.031, 0.062]
    own, built_in = simulate(FIG1, at, 0.02), simulate("fig1", at, 0.02, seed=1)
    assert_agrees((own.spectrum - built_in.spectrum) / np.hypot(own.stderr, built_in.stderr))


def test_the_trial_shortens_a_step_that_is_too_long(monkeypatch):
    model = Model({"x": "-x - 30*x^3 + F"}, {"F": 1})
    run = simulate(model, [0], 0.03, of="x")
    # The density at zero is 4 times the integral of (the integral of x p)^2 / p.
    x = np.linspace(-1.2, 1.2, 20001)
    p = np.exp(-(x**2) - 15 * x**4)
    p /= p.sum() * (dx := x[1] - x[0])
    exact = 4 * np.sum((np.cumsum(x * p) * dx) ** 2 / np.maximum(p, 1e-12)) * dx
    assert abs(run.spectrum[0] - exact) < 4 * run.stderr[0] and run.model.step_bias < 0.006
    flawless = model_plan.StepBias(np.zeros(1), np.zeros(1), np.zeros(1))
    monkeypatch.setattr(model_plan, "try_step", lambda *_: flawless)
    advice = model_plan.Advice(model_plan.ModelEquations(run.model.solution.steady, "x"))
    assert run.step < model_plan.plan_model(advice, 0, 0, 0.03, 1, 1)[0].step / 3


def test_a_hop_is_said():
    model = Model({"x": "x - x^3 + F"}, {"F": 0.1}, guess={"x": 1})
    with pytest.warns(ValidityWarning) as caught:
        run = simulate(model, [0, 1], 0.1, of="x")
    assert 0 < run.model.hopped < run.trajectories
    assert any("hopped to another state" in str(each.message) for each in caught)


def test_divergence_is_an_error():
    model = solve_quietly(Model({"x": "-x + x^3 + F"}, {"F": 0.2}, guess={"x": 0}))
    with pytest.raises(PhysicsError, match="trajectories diverged"):
        simulate(model, [0], 0.1, of="x")


def test_a_negative_strength_is_said():
    with pytest.warns(ValidityWarning, match="strength was negative"):
        simulate(Model({"x": "-x + F", "y": "-y + G"}, {"F": 2, "G": "1 + x"}), [0], 0.1, of="y")

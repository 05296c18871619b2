"""Published kinds of model, with no guess; what is said of their states; and sweeps."""

import numpy as np
import pytest

import symnoise
from symnoise import InputError, Model, PhysicsError, ValidityWarning
from symnoise.noise.model import following
from tests.noise.model.cases import CLASS_B, DIODE, density, example, laser, solve_quietly, tables

SI = {"Gamma": 0.032, "v": 7.14e7, "tau_p": 2.77e-12, "tau_n": 2.71e-9, "a": 5.34e-20}
SI |= {"N_tr": 1.8e24, "beta": 1e-6, "J": 4.1e33}


def test_a_diode_in_si_units_with_logarithmic_gain():
    equations = {"E": "(Gamma*v*g - 1/tau_p)*E/2 + F", "N": "J - N/tau_n - v*g*abs(E)^2"}
    gain = {"g": "3*a*N_tr*log(N/N_tr - 0.5)"}
    values = symnoise.solve(laser(equations, {"F": 1e20}, SI, definitions=gain)).values
    threshold = 1.8e24 * (0.5 + np.exp(1 / (0.032 * 7.14e7 * 2.77e-12 * 3 * 5.34e-20 * 1.8e24)))
    assert values["N"] == pytest.approx(threshold, rel=1e-13, abs=0)
    photons = 0.032 * 2.77e-12 * (4.1e33 - threshold / 2.71e-9)
    assert abs(values["E"]) ** 2 == pytest.approx(photons, rel=1e-12, abs=0)


def test_fifteen_modes_keep_their_photon_numbers_positive():
    modes = range(15)
    gains = {f"g_{m}": f"v*a*(N - N_tr)*(1 - (({m} - 7.1)/40)^2)" for m in modes}
    equations = {
        f"S_{m}": f"(Gamma*g_{m} - 1/tau_p)*S_{m} + Gamma*beta*N/tau_n + F_{m}" for m in modes
    }
    equations["N"] = "J - N/tau_n - " + " - ".join(f"g_{m}*S_{m}" for m in modes)
    noise = {f"F_{m}": f"2*Gamma*beta*N/tau_n*S_{m}" for m in modes}
    solution = symnoise.solve(Model(equations, noise, SI, definitions=gains))
    photons = np.array([solution.values[f"S_{m}"] for m in modes])
    assert solution.stable and (photons > 0).all() and photons.argmax() == 7


def test_dark_modes_have_no_phase():
    equations = {
        f"E_{m}": f"({gain} - abs(E_{m})^2 - total - {m}*i)*E_{m} + F_{m}"
        for m, gain in enumerate([0.2, 1, 0.9])
    }
    names = [f"{x}_{m}" for x in "EF" for m in range(3)]
    noise = dict.fromkeys(names[3:], 1e-6)
    total = {"total": "abs(E_0)^2 + abs(E_1)^2 + abs(E_2)^2"}
    solution = solve_quietly(Model(equations, noise, definitions=total, field="E_2", complex=names))
    assert (solution.values["E_0"], solution.free_phases, solution.omega) == (0, 2, 2)
    assert solution.linewidth[0] == pytest.approx(1e-6 / (2 * 0.8 / 3), rel=1e-12, abs=0)


def test_a_parametric_oscillators_phases_diffuse_in_opposite_senses():
    equations = {"s": "-s + p*conj(u) + F", "u": "-u + p*conj(s) + G", "p": "3 - p - s*u"}
    solution = symnoise.solve(
        Model(equations, {"F": 1e-6, "G": 1e-6}, field="s", complex="s u p F G")
    )
    assert solution.linewidth[0] == pytest.approx(1e-6 / (4 * 2), rel=1e-12, abs=0)
    assert np.isfinite(density(solution, "arg(s) + arg(u)", [0])).all()


def test_two_locked_phases_turn_together():
    equations = {"a": "1 + sin(b - a) + F", "b": "1.2 + sin(a - b) + G"}
    solution = solve_quietly(Model(equations, {"F": 1e-3, "G": 1e-3}, field="exp(i*a)"))
    assert (solution.omega, solution.linewidth[0]) == pytest.approx((-1.1, 5e-4), rel=1e-13, abs=0)


@pytest.mark.parametrize("eta", [1e-12, 0])
def test_only_a_symmetry_frees_a_phase(eta):
    solution = symnoise.solve(
        laser({"E": "(1 - abs(E)^2)*E + eta + F"}, {"F": 1e-20}, {"eta": eta})
    )
    assert solution.stable and solution.free_phases == (eta == 0)
    if eta:
        assert solution.poles[0] == pytest.approx(-eta, rel=1e-9, abs=0)


def test_gain_defined_in_pieces():
    equations = {"E": "(max(N - 1e6, 0)/1e6 - 1)*E + F", "N": "3e6 - N - abs(E)^2"}
    solution = symnoise.solve(laser(equations, {"F": 1}))
    assert (solution.values["N"], solution.free_phases) == (pytest.approx(2e6), 1)


def test_the_dark_state_is_named():
    with pytest.warns(ValidityWarning, match="only the dark steady state"):
        solution = symnoise.solve(tables("van_der_pol", P=-1))
    assert solution.stable and "modes" not in solution.as_dict()
    assert density(solution, "re(E)", [0]) == pytest.approx(1e-12 / 10, rel=1e-12, abs=0)
    with pytest.raises(PhysicsError, match="dark"):
        symnoise.measure(solution, "rin")
    with pytest.raises(PhysicsError, match="does not change to first order"):
        density(solution, "abs(E)^2", [0])


@pytest.mark.parametrize("guess", [0.7, 2.1])
def test_a_guess_chooses_among_bistable_states(guess):
    intensities = np.sort(np.roots([1, -8, 17, -6.25]).real)
    chosen = intensities[0 if guess < 1 else 2]
    field = 2.5 / (1 + 1j * (4 - chosen)) * 1.1
    model = laser({"E": "-(1 + 4*i - i*abs(E)^2)*E + 2.5 + F"}, {"F": 1e-6}, guess={"E": field})
    with pytest.warns(ValidityWarning, match="1 other stable steady state"):
        solution = symnoise.solve(model)
    assert abs(solution.values["E"]) ** 2 == pytest.approx(chosen, rel=1e-12, abs=0)


def test_omega_chooses_among_an_external_cavitys_modes():
    document = tables("delayed_feedback", tau=2000, eta=1e-3)
    first = solve_quietly(document)
    other = next(each for each in first.others if each.stable)
    document["model"]["guess"]["omega"] = other.omega * 1.05
    assert solve_quietly(document).omega == pytest.approx(other.omega, rel=1e-9, abs=0)


def test_strong_noise_is_warned_of():
    with pytest.warns(ValidityWarning, match="intensity fluctuates"):
        symnoise.solve(tables("delayed_feedback", R=0.01))
    with pytest.warns(ValidityWarning, match="locked phase fluctuates"):
        symnoise.solve(tables("injection", R=3e-4))


@pytest.mark.parametrize(
    ("model", "error", "message"),
    [
        (lambda: Model({"x": "2 - sin(x) + F"}, {"F": 1}), PhysicsError, "no steady state"),
        (
            lambda: Model({"a": "b^2 - a + F", "b": "c*(a - b^2 - F)"}, {"F": 1}, {"c": 2}),
            PhysicsError,
            "conserve a sum of a, b",
        ),
        (lambda: laser(CLASS_B, {"F": 1e-9}, DIODE, complex="E"), InputError, "depends on a phase"),
        (lambda: laser(CLASS_B, {"F": -1}, DIODE), InputError, "F is negative"),
        (
            lambda: Model({"x": "F + G - x"}, {"F": 1, "G": 1, "F G": 2}),
            InputError,
            "more than fully correlated",
        ),
        (lambda: Model({"x": "F - x"}, {"F": "exp(omega/1e3)"}), InputError, "even in omega"),
        (lambda: Model({"x": "F - x/a"}, {"F": 1}, {"a": 0}), InputError, "divide by zero"),
    ],
)
def test_what_has_no_answer_is_refused(model, error, message):
    with pytest.raises(error, match=message):
        symnoise.solve(model())


@pytest.mark.parametrize(
    ("of", "message"),
    [("re(E)", "not stationary"), ("E", "is complex"), ("x", "x is not"), ("D(t - 1)", "delayed")],
)
def test_outputs_that_have_no_density(of, message):
    with pytest.raises(InputError, match=message):
        density("bad_cavity", of, [1])


def test_flicker_noise_has_no_linewidth():
    model = Model({"phi": "F"}, {"F": "1 + 2/abs(omega)"}, field="exp(i*phi)")
    with pytest.warns(ValidityWarning, match="no linewidth"):
        solution = symnoise.solve(model)
    assert density(solution, "phi", [2]) == pytest.approx(0.5)
    with pytest.raises(PhysicsError, match="1/f"):
        symnoise.noise_spectrum(solution)


@pytest.mark.filterwarnings("ignore::symnoise.ValidityWarning")
@pytest.mark.parametrize("direction", [1, -1])
def test_a_sweep_finds_the_threshold(direction):
    pumps = np.array([250.0, 330, 400, 500])[::direction]
    result = symnoise.sweep("bad_cavity", "D_0", pumps)
    assert result.bifurcations == pytest.approx((348,), rel=1e-8, abs=0)
    np.testing.assert_allclose(result.steady_state["abs(E)^2"], np.maximum(pumps - 348, 0) / 24)
    alone = symnoise.solve(example("bad_cavity", D_0=400)).linewidth[0]
    assert result.linewidth[pumps == 400] == pytest.approx(alone, rel=1e-12, abs=0)
    assert np.isnan(result.linewidth[pumps < 348]).all()


def test_a_sweep_finds_hakens_second_threshold():
    equations = {"E": "3*(P - E) + F", "P": "E*D - P", "D": "(r - D - re(conj(E)*P))/4"}
    model = laser(equations, {"F": 1e-9}, {"r": 2}, complex="E P F")
    with pytest.warns(ValidityWarning, match="unstable"):
        result = symnoise.sweep(model, "r", [10, 12])
    assert result.stable.tolist() == [True, False]
    assert result.bifurcations == pytest.approx(
        (3 * (3 + 0.25 + 3) / (3 - 0.25 - 1),), rel=1e-8, abs=0
    )


def test_a_sweep_keeps_the_unit_and_resumes(tmp_path, monkeypatch):
    arguments = ("diode_compression", "I", [25, 30])
    first = symnoise.sweep(*arguments, checkpoint=tmp_path / "kept")
    assert first.heading == "I (mA)"
    assert first.linewidth[1] == pytest.approx(
        symnoise.solve(arguments[0]).linewidth[0], rel=1e-12, abs=0
    )
    monkeypatch.delattr(following._Path, "point_at")
    assert symnoise.sweep(*arguments, checkpoint=tmp_path / "kept").to_json() == first.to_json()

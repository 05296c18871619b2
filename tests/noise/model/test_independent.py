"""Seeded random models, stiff ones and delayed ones, against independent methods."""

import numpy as np
import pytest
import scipy.optimize
from scipy.special import lambertw

import symnoise
from symnoise.noise.spectrum.linear import DenseFlow
from tests.noise.model.cases import density, solve_quietly


def random_array(draw, count):
    """Lasers in a ring, with compression, detuning and a coupling that may be delayed."""
    alpha, pump, detuning = draw.uniform([[0], [0.8], [-5e-4]], [[2], [1.2], [5e-4]], (3, count))
    unit = 10.0 ** draw.integers(-20, 25, count)  # of each laser's carriers
    coupling, tau = 0.004 * np.exp(0.3j * draw.normal()), float(draw.choice([0, 20]))
    strength = 1e-9 * draw.uniform(1, 2, count)
    equations = {}
    for k in range(count):
        carriers = f"N_{k}/{unit[k]:g}"
        equations[f"E_{k}"] = (
            f"((1 - i*{alpha[k]})*{carriers} - 0.0003*abs(E_{k})^2 - i*({detuning[k]}))*E_{k}"
            f" + c*E_{(k + 1) % count}(t - tau) + F_{k}"
        )
        equations[f"N_{k}"] = (
            f"{unit[k]:g}*({pump[k]} - {carriers} - (1 + 2*{carriers})*abs(E_{k})^2)/50"
        )
    model = symnoise.Model(
        equations,
        {f"F_{k}": strength[k] for k in range(count)},
        {"c": coupling, "tau": tau},
        field="E_0",
        complex=[f"{x}_{k}" for x in "EF" for k in range(count)],
    )

    def drift(now, past, omega):
        """In polar variables, in the turning frame."""
        (r, phi, n), (old_r, old_phi, _) = now.reshape(3, -1), past.reshape(3, -1)
        lag = np.roll(old_phi, -1) - phi + omega * tau + np.angle(coupling)
        pull = abs(coupling) * np.roll(old_r, -1)
        return np.concatenate(
            [
                (n - 0.0003 * r**2) * r + pull * np.cos(lag),
                omega - alpha * n - detuning + pull * np.sin(lag) / r,
                (pump - n - (1 + 2 * n) * r**2) / 50,
            ]
        )

    return model, drift, tau, strength, unit


@pytest.mark.parametrize("seed", range(8))
def test_random_arrays_of_lasers(seed):
    count = 1 + seed % 3
    model, drift, tau, strength, unit = random_array(np.random.default_rng(seed), count)
    solution = solve_quietly(model)
    assert solution.stable
    fields = np.array([solution.values[f"E_{k}"] for k in range(count)])
    carriers = [solution.values[f"N_{k}"] for k in range(count)] / unit
    start = np.concatenate([abs(fields), np.angle(fields), carriers, [solution.omega]]) * 1.001
    root = scipy.optimize.root(
        lambda x: np.append(drift(x[:-1], x[:-1], x[-1]), x[count]), start, tol=1e-14
    ).x
    state, omega = root[:-1], root[-1]
    assert solution.omega == pytest.approx(omega, rel=1e-9, abs=0)
    steps = 1e-30j * np.eye(3 * count)  # complex steps differentiate without rounding
    now = np.array([drift(state + x, state, omega).imag for x in steps]).T * 1e30
    past = np.array([drift(state, state + x, omega).imag for x in steps]).T * 1e30
    noise = np.concatenate([strength / 2, strength / 2 / state[:count] ** 2, 0 * strength])

    def expected(row, frequency):
        matrix = -1j * frequency * np.eye(3 * count) - now - past * np.exp(1j * frequency * tau)
        return abs(np.linalg.inv(matrix)[row]) ** 2 @ noise

    at = [1e-3, 0.05, 0.2, 3]
    for of, row in (("abs(E_0)", 0), ("arg(E_0)", count), (f"N_0/{unit[0]:g}", 2 * count)):
        np.testing.assert_allclose(density(solution, of, at), [expected(row, x) for x in at], 1e-9)
    assert solution.linewidth[0] == pytest.approx(expected(count, 1e-7) * 1e-14, rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("a", "b", "tau"),
    [
        (0, 1, 1.57),
        (0, 1, 1.58),
        (0, 1, 8),
        (1, 0.99, 300),
        (1, 1.2, 40),
        (1, -1.2, 40),
        (-1, 2, 0.1),
    ],
)
def test_growing_poles_are_counted_as_lamberts_function_gives_them(a, b, tau):
    model = symnoise.Model({"x": "-a*x - b*x(t - tau) + F"}, {"F": 1}, {"a": a, "b": b, "tau": tau})
    poles = lambertw(-b * tau * np.exp(a * tau), np.arange(-200, 200)) / tau - a
    solution = solve_quietly(model)
    assert solution.growing_poles == (poles.real > 0).sum()
    assert solution.stable == (solution.growing_poles == 0)
    assert solution.poles[0].real == pytest.approx(poles.real.max(), rel=1e-9, abs=0)


def test_the_variance_of_a_delayed_process():
    """Kuechler and Mensch's closed form."""
    steady = symnoise.solve(symnoise.Model({"x": "F - x(t - 0.8)"}, {"F": 1})).steady
    assert steady.variance("x") == pytest.approx(
        (1 + np.sin(0.8)) / (2 * np.cos(0.8)), rel=1e-8, abs=0
    )


@pytest.mark.parametrize("damping", [2, 1e4, 1e8], ids=["critical", "stiff", "stiffer"])
def test_merged_and_widely_separated_poles(damping):
    model = symnoise.Model({"x": "v", "v": "-G*v - x + F"}, {"F": "2*G"}, {"G": damping})
    solution, omega = symnoise.solve(model), np.array([0, 1 / damping, 1, damping])
    expected = 2 * damping / ((1 - omega**2) ** 2 + (damping * omega) ** 2)
    np.testing.assert_allclose(density(solution, "x", omega), expected, rtol=1e-13)
    assert solution.steady.variance("x") == pytest.approx(1, rel=1e-12, abs=0)
    assert np.prod(solution.poles) == pytest.approx(1, rel=1e-12, abs=0)
    assert solution.relaxation == ()


def test_many_frequencies_from_one_schur_form():
    """Half of the states are 1e12 times slower, which the Schur form alone cannot resolve."""
    draw = np.random.default_rng(0)
    jacobian = (draw.normal(size=(30, 30)) - 8 * np.eye(30)) * np.repeat([1, 1e-12], 15)[:, None]
    z, (row, column) = 1j * np.geomspace(1e-14, 1e2, 60), draw.normal(size=(2, 30)) + 0j
    expected = [row @ np.linalg.solve(x * np.eye(30) - jacobian, column) for x in z]
    np.testing.assert_allclose(DenseFlow(jacobian).resolvent(row, column, z), expected, rtol=1e-10)


@pytest.mark.parametrize("strength", [0.1, 30])
def test_a_phase_with_coloured_noise_has_kubos_line(strength):
    model = symnoise.Model({"phi": "F"}, {"F": f"{strength}/(1 + omega^2)"}, field="exp(i*phi)")
    times, at = np.linspace(0, 80 / min(strength, 2), 400_001), np.array([0, 0.3, 3])
    kubo = np.exp(-strength / 2 * (times + np.expm1(-times)))
    expected = 2 * np.trapezoid(kubo * np.cos(at[:, None] * times), times)
    np.testing.assert_allclose(symnoise.noise_spectrum(model, at).spectrum, expected, rtol=1e-8)

"""Models as papers write them, each against a value that was found in another way."""

import time

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
import sympy as sp
from mpmath import mp

from symnoise import InputError, PhysicsError, SymnoiseError, compile_formula, generate_code
from symnoise.noise.own_model.linearize import linearize

x, y, v, N, n, phi, psi, t, xi = sp.symbols("x y v N n phi psi t xi", real=True)
E, P, F = sp.symbols("E P F", complex=True)
k, G = sp.symbols("k G", positive=True)
omega = sp.Symbol("omega")


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


def densities(model, of, frequencies):
    density = model.spectral_density(of)
    return [complex(density.subs(model.omega, each)) for each in frequencies]


@pytest.mark.parametrize("pump", [2.0, 3.0])
@pytest.mark.parametrize("angle", [0, 0.7])
def test_a_rounded_steady_state_keeps_its_free_phase(pump, angle):
    gain, radius = pump - x * x - y * y, pump**0.5
    steady = {x: radius * np.cos(angle), y: radius * np.sin(angle)}
    model = linearize({x: gain * (x - 3 * y), y: gain * (y + 3 * x)}, np.eye(2) * 1e-6, steady)
    assert float(model.diffusion(sp.atan2(y, x))) == close(1e-5 / pump, 1e-13)
    assert float(model.correlation(x**2 + y**2).subs(model.t, 0)) == close(1e-6, 1e-13)


def test_a_pole_that_only_rounding_parts_from_zero_is_refused():
    with pytest.raises(PhysicsError, match="zero but for the rounding"):
        linearize({x: 2 - x * y, y: 2 * x - x * x * y}, np.eye(2), {x: 3**0.5, y: 2 / 3**0.5})


@pytest.mark.parametrize("size", [float, sp.Rational])
def test_complex_variables_that_turn_give_the_bad_cavity_linewidth(size):
    g, delta = size("0.1"), size("1.6")
    drift = {
        E: -3 * E + g * P,
        P: -(1 + sp.I * delta) * P + g * E * N,
        N: (444 - N) / 2 - 2 * g * (sp.conjugate(E) * P + E * sp.conjugate(P)),
    }
    field = sp.sqrt(size(4))
    steady = {E: field, P: (3 - size("1.2") * sp.I) * field / g, N: 348}
    model = linearize(drift, sp.diag(0, size("1e-9"), 0), steady)
    assert float(model.diffusion(sp.arg(E))) == close(7.8125e-14)
    expected = [2.4458624360324026e-11, 4.0037898514061195e-11, 8.104816187290306e-14]
    assert densities(model, abs(E) ** 2, [0.1, 0.5, 5]) == close(expected)
    with pytest.raises(PhysicsError, match="not stationary"):
        model.spectral_density(sp.re(E))


def feedback(rate):
    """The steady carriers and intensity of weak feedback, where the phase turns at this rate."""
    carriers = -5e-4 * np.cos(1 - 150 * rate)
    return carriers, (1 - carriers) / (1 + 2 * carriers)


@pytest.mark.parametrize("polar", [True, False])
def test_a_delay_narrows_the_line(polar):
    rate = scipy.optimize.brentq(
        lambda w: 5e-4 * np.sin(1 - 150 * w) - 3 * feedback(w)[0] - w, -1, 1, xtol=1e-18
    )
    carriers, intensity = feedback(rate)
    if polar:
        lag, ratio = 1 + sp.Function("phi")(t - 150) - phi, sp.Function("x")(t - 150) / x
        drift = {
            x: N * x + 5e-4 * ratio * x * sp.cos(lag),
            phi: -3 * N + 5e-4 * ratio * sp.sin(lag),
        }
        noise, steady, phase, size = sp.diag(5e-15, 5e-15 / x**2, 0), {x: intensity**0.5}, phi, x
    else:
        drift = {E: (1 - 3 * sp.I) * N * E + 5e-4 * sp.exp(sp.I) * sp.Function("E")(t - 150)}
        noise, steady, phase, size = sp.diag(1e-14, 0), {E: intensity**0.5}, sp.arg(E), abs(E)
    drift[N] = (1 - N - (1 + 2 * N) * size**2) / 200
    model = linearize(drift, noise, steady | {N: carriers})
    assert float(model.diffusion(phase)) == close(6.258483550693256e-14)
    expected = [6.359854748798018e-14, 5.053304058381098e-13, 6.647369192826102e-11]
    assert densities(model, size**2, [0.002, 0.04, 0.1]) == close(expected)
    with pytest.raises(InputError, match="infinitely many poles"):
        model.moment(phase)


def test_a_symbolic_delay_gives_the_narrowing_factor():
    earlier = sp.Function("phi")(t - G)
    model = linearize({phi: k * sp.sin(earlier - phi)}, [[1]], {})
    assert model.diffusion(phi) == 1 / (1 + k * G) ** 2


def test_an_output_may_hold_a_source_but_no_unknown_symbol():
    root = sp.sqrt(2)
    model = linearize({y: -1.6 * y + root * xi}, {xi: 1}, {y: 0})
    assert densities(model, root * y - xi, [0.5, 3]) == close(
        [0.145907473309609, 0.792387543252595]
    )
    with pytest.raises(PhysicsError, match="white noise"):
        model.correlation(root * y - xi)
    with pytest.raises(InputError, match="has no symbol xi"):
        linearize({y: -1.6 * y}, [[2]], {y: 0}).spectral_density(root * y - xi)


def test_coloured_noise_is_a_density():
    drift = {E: (1 - 2 * sp.I) * N * E + F, N: (1 + xi - N - (1 + 2 * N) * abs(E) ** 2) / 100}
    model = linearize(drift, {F: 1e-13, xi: 1e-9 / (1 + (omega / 0.03) ** 2)}, {E: 1, N: 0})
    assert model.omega == omega
    assert float(model.diffusion(sp.arg(E))) == close(2.5e-13)
    expected = [9.914255157347909e-10, 3.454209171513013e-10, 1.216908742121129e-09]
    assert densities(model, abs(E) ** 2, [0.003, 0.05, 0.14]) == close(expected)


@pytest.mark.parametrize("rate", [2, 3, k])
def test_coloured_noise_has_the_moments_of_the_variable_that_would_make_it(rate):
    coloured = linearize({x: -2 * x}, [[1 / (rate**2 + omega**2)]], {x: 0})
    white = linearize({x: y - 2 * x, y: -rate * y}, sp.diag(0, 1), {x: 0, y: 0})
    found, expected = (float(m.correlation(x).subs({m.t: 0.7, k: 5})) for m in (coloured, white))
    assert found == close(expected, 1e-13)


def spin_flip(birefringence, injected=0):
    plus, minus = sp.symbols("E_p E_m", complex=True)
    gain, loss = 300 * (1 - 3 * sp.I), -0.1 - sp.I * birefringence
    a, b = (N + n) * abs(plus) ** 2, (N - n) * abs(minus) ** 2
    drift = {
        plus: gain * (N + n - 1) * plus - loss * minus + injected,
        minus: gain * (N - n - 1) * minus - loss * plus,
        N: 1.5 - N - a - b,
        n: -50 * n - a + b,
    }
    carriers = 1 - sp.Rational(1, 3000)
    size = sp.sqrt((sp.Rational(3, 2) / carriers - 1) / 2)
    return drift, {plus: size, minus: size, N: carriers, n: 0}


def test_unstable_values_are_an_error():
    drift, steady = spin_flip(k)
    model = linearize(drift, sp.diag(1e-10, 1e-10, 0, 0), steady).subs({k: 2})
    assert any(
        complex(pole) == close(-0.7502500833611204 + 17.310029601719826j) for pole in model.poles
    )
    for unstable in (model, linearize(*spin_flip(2)[:1], sp.diag(1e-10, 1e-10, 0, 0), steady)):
        with pytest.raises(PhysicsError, match="not stable"):
            unstable.spectral_density(N)


@pytest.mark.parametrize("gap", [0, 1e-13, 1e-9, 1e-5, 1e-3, 1e-2])
def test_poles_that_nearly_merge_lose_no_digits(gap):
    drift = {x: (y - x) / 1e-9, y: 1e9 * (1 + gap) * (v - y), v: -1e9 * (1 + 2 * gap) * v}
    jacobian = np.array(sp.Matrix([*drift.values()]).jacobian([*drift]), float)
    noise, times = np.diag([0, 2e9, 1e9]), np.array([0, 1e-9, 2e-9, 2e-8])
    model = linearize(drift, noise, dict.fromkeys(drift, 0))
    covariance = scipy.linalg.solve_continuous_lyapunov(jacobian, -noise)
    # SciPy's expm is itself 1% off for a triangular matrix with such a diagonal.
    flows = (np.array(mp.expm(mp.matrix(jacobian * each)).tolist(), float) for each in times)
    expected = [(flow @ covariance)[0, 0] for flow in flows]
    found = compile_formula(model.correlation(x), "numpy", sweep=model.t)(times)
    assert found == close(expected, 1e-10)


def test_two_stiff_filters():
    model = linearize({x: (y - x) / 1e-9, y: -1e9 * y}, sp.diag(0, 2e9), {x: 0, y: 0})
    found = compile_formula(model.correlation(x), "numpy", sweep=model.t)([0, 1e-9, 2e-9])
    assert found == close([0.5, np.exp(-1), 1.5 * np.exp(-2)], 1e-14)


@pytest.mark.parametrize("friction", [10**8, G])
def test_poles_far_apart_lose_no_digits(friction):
    model = linearize({x: v, v: -friction * v - x}, sp.diag(0, 2 * friction), {x: 0, v: 0})
    given = {"G": 1e8} if friction == G else {}
    assert compile_formula(model.correlation(x), "numpy")(t=1e8, **given) == close(
        np.exp(-1), 1e-14
    )


@pytest.mark.parametrize("stiffness", [k, k + G, k * G])
def test_critical_damping_that_hides_behind_a_root(stiffness):
    root = sp.sqrt(stiffness)
    model = linearize({x: v, v: -2 * root * v - stiffness * x}, sp.diag(0, 1), {x: 0, v: 0})
    expected = (1 + root * model.t) * sp.exp(-root * model.t) / (4 * root**3)
    assert sp.simplify(model.correlation(x) - expected) == 0


def diode(modes=1, compression=1.5e-17):
    """Logarithmic gain in centimetres and seconds, at given photon densities."""
    photons = sp.symbols(f"S:{modes}", positive=True)
    pump, emission = sp.Symbol("J"), 3.3e20
    gain = 7.14e9 * 1800 * sp.log((N - 4e17) / 1.4e18) / (1 + compression * sum(photons))
    steady = {N: 3.78e18} | {S: 2.3e14 / (1 + j) for j, S in enumerate(photons)}
    losses = [(0.032 * gain + emission / S).subs(steady) for S in photons]
    drift = {
        S: (0.032 * gain - loss) * S + emission for S, loss in zip(photons, losses, strict=True)
    }
    drift |= {N: pump - N / 2.71e-9 - gain * sum(photons), phi: 3e-7 * (N - 3.78e18)}
    noise = sp.diag(*(2 * emission * S for S in photons), 1e33, emission / (2 * photons[0]))
    return drift, noise, steady | {pump: (pump - drift[N]).subs(steady)}


def direct_density(drift, noise, steady, row, frequency):
    jacobian = np.array(sp.Matrix([*drift.values()]).jacobian([*drift]).subs(steady), float)
    response = np.linalg.inv(1j * frequency * np.eye(len(drift)) - jacobian)[row]
    return (response @ np.array(noise.subs(steady), float) @ response.conj()).real


def test_a_diode_with_logarithmic_gain_has_moments_in_decimals():
    drift, noise, steady = diode()
    model = linearize(drift, noise, steady)
    density, moment = model.spectral_density(N), model.moment(phi)
    assert float(density.subs(model.omega, 2e10)) == close(
        direct_density(drift, noise, steady, 1, 2e10)
    )
    slope = float(moment.subs(model.t, 2e-6) - moment.subs(model.t, 1e-6)) / 1e-6
    assert slope == close(1e4**2 * direct_density(drift, noise, steady, 2, 1e4))
    assert all(abs(number.p) * number.q < 10**7 for number in (density + moment).atoms(sp.Rational))


def test_a_diode_of_fifteen_modes_becomes_code():
    drift, noise, steady = diode(15)
    model = linearize(drift, noise, steady)
    density, frequencies = model.spectral_density(N), [1e5, 1e8, 2e10, 1e13]
    expected = [direct_density(drift, noise, steady, 15, each) for each in frequencies]
    assert compile_formula(density, "numpy", sweep=model.omega)(frequencies) == close(
        expected, 1e-8
    )
    assert "int formula(" in generate_code(density, "c").source


def test_an_injected_spin_flip_model_at_a_numeric_root():
    drift, start = spin_flip(2, injected=0.5)
    plus, minus = list(drift)[:2]
    a, b, c, d = sp.symbols("a:d", real=True)
    parts = {plus: a + sp.I * b, minus: c + sp.I * d}
    rates = [
        part for rate in drift.values() for part in rate.subs(parts).as_real_imag() if part != 0
    ]
    unknowns = [a, b, c, d, N, n]
    drift_at, draw = sp.lambdify([unknowns], rates), np.random.default_rng(0)
    tries = (scipy.optimize.root(drift_at, draw.normal(size=6), tol=1e-14) for _ in range(200))
    root = dict(zip(unknowns, next(x.x for x in tries if abs(x.fun).max() < 1e-11), strict=True))
    steady = {variable: parts.get(variable, variable).subs(root) for variable in start}
    poles = np.linalg.eigvals(np.array(sp.Matrix(rates).jacobian(unknowns).subs(root), float))
    found = linearize(drift, sp.diag(1, 1, 0, 0), steady).poles
    assert np.sort_complex(np.array(found, complex)) == close(np.sort_complex(poles))


def test_two_locked_phases_turn_together():
    drift = {phi: 3 + sp.sin(psi - phi), psi: 4 + sp.sin(phi - psi)}
    model = linearize(drift, sp.diag(k, G), {phi: 0, psi: sp.pi / 6})
    assert sp.expand(model.diffusion(phi) - (k + G) / 4) == 0
    assert sp.simplify(model.correlation(phi - psi).subs(model.t, 0) - (k + G) / sp.sqrt(12)) == 0


def test_long_algebra_is_stopped_with_advice():
    variables, jacobian = sp.symbols("x:9", real=True), sp.Matrix(9, 9, sp.symbols("a:81"))
    drift = dict(zip(variables, jacobian * sp.Matrix(variables), strict=True))
    start = time.monotonic()
    with pytest.raises(SymnoiseError, match="Give numbers for some of a0, a1, "):
        linearize(drift, sp.eye(9), dict.fromkeys(variables, 0), time_limit=1).moment(variables[0])
    assert time.monotonic() - start < 30


@pytest.mark.parametrize(("delay", "is_stable"), [(1.5, True), (1.6, False)])
def test_a_delay_can_destabilize(delay, is_stable):
    model = linearize({x: -sp.Function("x")(t - delay)}, [[1]], {x: 0})
    if is_stable:
        assert densities(model, x, [0, 1]) == close([1, 1 / abs(1j + np.exp(-1.5j)) ** 2])
    else:
        with pytest.raises(PhysicsError, match="not stable"):
            model.spectral_density(x)


def test_a_gain_may_be_an_unknown_function():
    gain, level = sp.Function("g"), sp.Symbol("N_0", real=True)
    drift = {N: k * (gain(level) - gain(N)), phi: 2 * (N - level)}
    model = linearize(drift, sp.diag(G, 0), {N: level})
    assert sp.simplify(model.diffusion(phi) - 4 * G / (k * gain(level).diff(level)) ** 2) == 0

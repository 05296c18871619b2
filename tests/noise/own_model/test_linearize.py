"""The engine against Lyapunov solves, quadrature and the laser derivation."""

import numpy as np
import pytest
import scipy.integrate
import scipy.linalg
import sympy as sp
from mpmath import mp

from symnoise._generated import noise
from symnoise._support.errors import InputError, PhysicsError
from symnoise.codegen.compiling import compile_formula
from symnoise.codegen.generate import generate_code
from symnoise.noise.own_model.linearize import linearize
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.symbolic.evaluation import evaluate
from tests.support import reference, reference_oscillator

x, y, z, phi = sp.symbols("x y z phi", real=True)
k, D = sp.symbols("k D", positive=True)


def number(expression, point=None):
    with mp.workdps(30):
        return complex(evaluate(expression, point or {}))


def laser_as_own_model(oscillator):
    """The nonlinear oscillator equations in polar form, typed afresh."""
    modes, sites = range(len(oscillator.a0)), range(len(oscillator.gamma))
    size, phase = (sp.symbols(f"{name}:{len(modes)}", real=True) for name in ("a", "phi"))
    memory = {(site, n): sp.Symbol(f"d{site}{n}", real=True) for site in sites for n in modes}
    a0, R, gamma = (
        [sp.nsimplify(v, rational=True) for v in getattr(oscillator, name)]
        for name in ("a0", "R", "gamma")
    )

    def pull(part, m):
        return sum(float(part[site, m, n]) * d for (site, n), d in memory.items())

    drift = {size[m]: size[m] * pull(oscillator.c.real, m) for m in modes}
    drift |= {phase[m]: pull(oscillator.c.imag, m) for m in modes}
    drift |= {d: gamma[site] * (a0[n] ** 2 - size[n] ** 2 - d) for (site, n), d in memory.items()}
    strengths = [R[m] / 2 for m in modes] + [R[m] / (2 * size[m] ** 2) for m in modes]
    steady = dict(zip(size, a0, strict=True)) | dict.fromkeys(memory.values(), 0)
    model = linearize(drift, sp.diag(*strengths, *[0] * len(memory)), steady)
    return model, [-sp.log(each) for each in size], phase


@pytest.mark.parametrize("name", ["fig1", "two_site", "two_mode"])
def test_the_papers_laser_as_an_own_model_gives_the_derivations_results(name):
    laser = reference_oscillator(name)
    model, u, phase = laser_as_own_model(laser)
    pairs = [(phase[0], phase[-1]), (u[0], u[-1]), (phase[0], u[-1])]
    diffusion = noise.phase_diffusion(laser.a0, laser.R, laser.c)
    assert number(model.diffusion(*pairs[0])) == pytest.approx(diffusion[0, -1], rel=1e-11)
    assert number(model.diffusion(phase[0])) == pytest.approx(
        reference(name)["modes"][0]["linewidth"], rel=1e-8
    )

    densities = noise.multimode_densities(laser.a0, laser.R, laser.gamma, laser.c, 0.07)
    for pair, expected in zip(pairs, densities, strict=True):
        found = number(model.spectral_density(*pair), {model.omega: 0.07})
        assert found == pytest.approx(expected[0, -1], rel=1e-11, abs=0)

    state = dynamics_of(laser)
    system = (state.jacobian, state.u_rows, state.phi_rate_rows, state.noise_strength)
    moments = noise.exact_moments(*system, diffusion, 37.0)
    for pair, signs, expected in zip(pairs, [(-1, -1), (1, 1), (-1, 1)], moments, strict=True):
        found = number(model.moment(*pair, signs), {model.t: 37})
        assert found == pytest.approx(expected[0, -1], rel=1e-9, abs=0)

    poles, *residues = noise.exact_residues(*system)
    for pole, residue in zip(model.poles, model.residues(*pairs[2]), strict=True):
        nearest = np.argmin(abs(poles - number(pole)))
        assert number(pole) == pytest.approx(poles[nearest], rel=1e-10)
        assert number(residue) == pytest.approx(residues[2][nearest, 0, -1], rel=1e-8, abs=0)


JACOBIANS = {
    "underdamped": [[-1, 5], [-4, -2]],
    "overdamped": [[-1, 1], [1, -4]],
    "critically damped": [[0, 1], [-1, -2]],
    "cubic": [[-2, 3, 0], [-1, -1, 2], [1, 0, -3]],
    "triple pole": [[-1, 1, 0], [0, -1, 1], [0, 0, -1]],
    "repeated pair": [[-1, 2, 1, 0], [-2, -1, 0, 1], [0, 0, -1, 2], [0, 0, -2, -1]],
}


@pytest.mark.parametrize("name", JACOBIANS)
def test_correlations_match_a_lyapunov_solve(name):
    jacobian = np.array(JACOBIANS[name])
    root = np.random.default_rng(1).integers(-2, 3, jacobian.shape)
    variables = sp.symbols(f"v:{len(jacobian)}")
    drift = dict(zip(variables, sp.Matrix(jacobian) * sp.Matrix(variables), strict=True))
    model = linearize(drift, root @ root.T, dict.fromkeys(variables, 0))
    covariance = scipy.linalg.solve_continuous_lyapunov(jacobian, -root @ root.T)
    later = scipy.linalg.expm(0.7 * jacobian) @ covariance
    first, last, at = variables[0], variables[-1], {model.t: 0.7}
    assert number(model.correlation(first, last), at) == pytest.approx(later[0, -1], rel=1e-11)
    mixed = later[0, -1] - later[-1, 0]
    assert number(model.moment(first, last, (-1, 1)), at) == pytest.approx(mixed, rel=1e-11)


def test_a_symbolic_model_holds_in_every_damping_regime():
    model = linearize({x: y, y: -x - k * y}, [[0, 0], [0, D]], {x: 0, y: 0})
    for friction in (0.5, 2 + 1e-13, 7):
        expected = scipy.linalg.expm(1.3 * np.array([[0, 1], [-1, -friction]]))[0, 0] / friction
        found = number(model.correlation(x), {k: friction, D: 2, model.t: 1.3})
        assert found == pytest.approx(expected, rel=1e-12)


def test_a_phases_variance_is_the_integral_of_its_density():
    model = linearize({x: -x, phi: 3 * x + 5}, [[2, 1], [1, 4]], {x: 0})
    density = sp.lambdify(model.omega, sp.re(model.spectral_density(phi)))
    quad = scipy.integrate.quad
    near = quad(lambda w: density(w) * (1 - np.cos(2 * w)), 0, 1)[0]
    far = quad(density, 1, np.inf)[0] - quad(density, 1, np.inf, weight="cos", wvar=2)[0]
    expected = 2 * (near + far) / np.pi
    assert number(model.moment(phi), {model.t: 2}) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("friction", [0.5, 7.0])
@pytest.mark.parametrize("force", [-x, z], ids=["quadratic", "cubic"])
def test_every_result_becomes_code(force, friction):
    drift = {x: y, y: force - k * y, z: -x - 3 * z, phi: y + x}
    model = linearize(drift, sp.diag(1, 2, 0, 1), {x: 0, y: 0, z: 0})
    point = {k: friction, model.omega: 0.6, model.t: 1.3} | dict.fromkeys(model.fluctuations, 0.2)
    results = [
        model.equations,
        model.spectral_density(phi, x),
        model.correlation(x),
        model.moment(phi, x, (-1, 1)),
        sp.Add(*(pole**2 for pole in model.poles)),
        sp.Add(*model.residues(x)),
    ]
    for result in results:
        given = {symbol.name: point[symbol] for symbol in result.free_symbols}
        expected = np.array(evaluate(sp.Matrix([result]), point).tolist(), complex)
        assert np.allclose(compile_formula(result, "numpy")(**given), expected, rtol=1e-11, atol=0)
    for result in (model.poles, model.residues(x), model.jacobian):
        assert "int formula(" in generate_code(result, "c").source


def test_a_phase_hidden_in_cartesian_coordinates_is_found():
    gain = k / (1 + x**2 + y**2) - 1
    drift = {x: gain * (x - z * y), y: gain * (y + z * x)}
    radius = sp.sqrt((k - 1) / 2)
    model = linearize(drift, D * sp.eye(2), {x: radius, y: radius})
    assert sp.simplify(model.diffusion(sp.atan2(y, x)) - D * (1 + z**2) / (k - 1)) == 0
    assert sp.simplify(model.poles[0] + 2 * (k - 1) / k) == 0


def test_a_float_does_not_hide_a_pole():
    model = linearize({x: -0.1 * x}, [[0.3]], {x: 0.0})
    assert (model.poles, model.residues(x)) == ((-sp.Rational(1, 10),), (sp.Rational(3, 2),))


def test_a_steady_state_from_a_root_finder_is_accepted_and_a_rough_one_is_not():
    assert number(linearize({x: 2 - x**2}, [[1]], {x: 2**0.5}).poles[0]) == pytest.approx(-(8**0.5))
    with pytest.raises(InputError, match="not a steady state"):
        linearize({x: 2 - x**2}, [[1]], {x: 1.414})


def test_parameters_named_omega_or_t_stay_the_users():
    omega, t = sp.symbols("omega t")
    model = linearize({x: -omega * x}, [[t]], {x: 0})
    assert model.spectral_density(x) == t / (omega**2 + model.omega**2)
    assert (model.omega.name, model.t.name) == ("omega_", "t_")


def test_stability_conditions_change_sign_where_a_pole_crosses():
    model = linearize({x: y, y: z, z: -k * x - y - 2 * z}, sp.eye(3), {x: 0, y: 0, z: 0})
    for gain, stable in ((1.9, True), (2.1, False)):
        assert all(each.subs(k, gain) > 0 for each in model.stability) == stable
        assert all(complex(pole.subs(k, gain)).real < 0 for pole in model.poles) == stable


@pytest.mark.parametrize(
    ("drift", "strengths", "steady", "reason"),
    [
        ({x: k - x}, [[1]], {x: 0}, "drift of x is k"),
        ({x: -x}, [[1]], {}, "no value for x"),
        ({x: "-x"}, [[1]], {x: 0}, "SymPy expression"),
        ({"x": 0}, [[1]], {}, "must map each variable"),
        ({x: -x}, [[1]], {"x": 0}, "must map each variable"),
        ({x: -sp.I * x}, [[1]], {x: 0}, "complex"),
        ({x: -x}, sp.eye(2), {x: 0}, "1 by 1"),
        ({x: -x}, [[-1]], {x: 0}, "not a covariance"),
        ({x: -x, y: -y}, [[1, 2], [2, 1]], {x: 0, y: 0}, "not a covariance"),
        ({x: -x, y: -y}, [[1, 1], [0, 1]], {x: 0, y: 0}, "symmetric"),
        ({x: y - x, y: x - y}, sp.eye(2), {x: y, y: x}, "circle"),
        ({x: -sp.sqrt(x)}, [[1]], {x: 0}, "finite slope"),
        ({x: 1 / x}, [[1]], {x: 0}, "not finite"),
        ({x: -x - abs(x) / 2}, [[1]], {x: 0}, "finite slope"),
        ({x: -x - sp.Max(x, 0)}, [[1]], {x: 0}, "finite slope"),
        ({x: -x - sp.sign(x)}, [[1]], {x: 0}, "finite slope"),
        ({x: -(x**2) - 1}, [[1]], {x: sp.I}, "steady x must be real"),
        ({x: -x}, [[sp.oo]], {x: 0}, "real and finite"),
        ({x: -x * sp.Symbol("x", negative=True)}, [[1]], {x: 0}, "two symbols are named x"),
        ({x: -x, y: -y, k: -k}, D * (2 * sp.eye(3) - sp.ones(3)), {x: 0, y: 0, k: 0}, "eigenvalue"),
    ],
)
def test_bad_models_are_refused_by_cause(drift, strengths, steady, reason):
    with pytest.raises(InputError, match=reason):
        linearize(drift, strengths, steady)


def test_what_does_not_exist_is_refused():
    unstable = linearize({x: k * x}, [[1]], {x: 0})
    assert unstable.poles == (k,)
    with pytest.raises(PhysicsError, match="not stable"):
        unstable.spectral_density(x)
    walk = linearize({x: 0, y: x}, sp.eye(2), {x: 0})
    with pytest.raises(PhysicsError, match="diffuses"):
        walk.correlation(x)
    with pytest.raises(PhysicsError, match="random walk"):
        walk.moment(y)
    with pytest.raises(InputError, match="not a real function of the variables"):
        walk.diffusion(z)
    with pytest.raises(InputError, match="must be linear"):
        walk.diffusion(sp.cos(y))


def test_a_corner_that_has_a_slope_and_a_singular_covariance_are_accepted():
    drift = {x: -x - x * abs(x), y: 1 - abs(y), k: 1 - k}
    model = linearize(drift, D * (3 * sp.eye(3) - sp.ones(3)), {x: 0, y: 1, k: 1})
    assert model.jacobian == -sp.eye(3)
    assert model.correlation(x + y + k) == 0


def test_a_variable_declared_again_is_not_taken_for_a_constant():
    model = linearize({x: -x, y: -y}, sp.eye(2), {x: 0, y: 0})
    with pytest.raises(InputError, match="two symbols are named y"):
        model.correlation(x + sp.Symbol("y", negative=True))

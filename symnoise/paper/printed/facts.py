"""The computations behind the claims that are not equations. Each says whether its claim holds."""

import itertools
import warnings
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import ValidityWarning
from symnoise.checks.auditing.line import Finding
from symnoise.checks.samples.derived import DerivedLaser, linear_model
from symnoise.checks.samples.points import Samples, example_laser
from symnoise.laser.examples import example_path
from symnoise.noise.precise.functions import evaluate_formula
from symnoise.noise.solution import Solution, solve
from symnoise.noise.spectrum.models import evaluate
from symnoise.symbolic.evaluation import Number
from symnoise.symbolic.linear import summand
from symnoise.theory import linearization


def _solve_example(name: str) -> Solution:
    """An example's warnings are no concern of someone who asked about the paper."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        return solve(str(example_path(name)))


def _at_harmonics(name: str, model: str, multiples: list[float]) -> np.ndarray:
    solution = _solve_example(name)
    detuning = solution.relaxation[0].frequency * np.array(multiples)
    return evaluate(solution.require_oscillator(), detuning, 0, model)


def figure_1_is_positive(_: Samples) -> Finding:
    printed, exact = (_at_harmonics("fig1", model, [-2, 2]) for model in ("printed", "exact"))
    detail = (
        f"at twice the relaxation frequency, red and blue, Eq. 7 gives {printed[0]:.2g} and "
        f"{printed[1]:.2g}, and the linearized equations {exact[0]:.2g} and {exact[1]:.2g}"
    )
    return Finding(bool(np.allclose(printed, exact, rtol=0.2, atol=0)), detail)


def no_second_sideband(_: Samples) -> Finding:
    before, peak, after = _at_harmonics("fig1", "exact", [1.7, 2, 2.3])
    detail = (
        "at Fig. 1's parameters the linearized equations give "
        f"{before:.2g}, {peak:.2g} and {after:.2g} at 1.7, 2 and 2.3 times the relaxation frequency"
    )
    return Finding(bool(peak < max(before, after)), detail)


def red_stronger(_: Samples) -> Finding:
    alpha_3 = example_laser("two_site").table["alpha_3"]
    red, blue = _at_harmonics("two_site", "exact", [-1, 1])
    detail = f"two_site has alpha_3 = {float(alpha_3):.3f}, and blue over red is {blue / red:.3f}"
    return Finding(bool((red > blue) == (alpha_3 > 0)), detail)


def thickness(_: Samples) -> Finding:
    share = sp.sqrt(1) / (sp.sqrt(1) + sp.sqrt(16))
    return Finding(share == sp.Rational("0.8"), f"with eps = 1 and 16 it is {float(share)}")


def not_gaussian(samples: Samples) -> Finding:
    model, names = linear_model(), ("u", "phi", "xi", "f_R", "f_I")
    rates = map(summand, (model.u_rate, model.phi_rate, model.xi_rate))
    bases = {getattr(linearization, name) for name in names}
    curvatures = [
        rate.diff(first, second)
        for rate in rates
        for first, second in itertools.combinations_with_replacement(
            [each for each in rate.atoms(sp.Indexed) if each.base in bases], 2
        )
    ]
    laser = samples.generic((1, 1), 0).laser
    kurtosis, pole = _kurtosis(laser), laser.frequency(0)
    detail = (
        f"{curvatures.count(0)} of the {len(curvatures)} second derivatives of the drift vanish, "
        f"and Ito's equations give <u^4>/<u^2>^2 = {float(kurtosis):.10g} for a laser that rings "
        f"with Omega/Gamma = {float(pole.real / pole.imag):.0f}"
    )
    return Finding(any(curvatures) or abs(kurtosis - 3) > 1e-10, detail)


def _kurtosis(laser: DerivedLaser) -> Number:
    """From the stationary equations of the moments <u^a xi^b>, which assume no distribution."""
    powers = [(a, degree - a) for degree in (2, 4) for a in range(degree + 1)]
    place = {power: row for row, power in enumerate(powers)}
    matrix, source = mp.zeros(len(powers)), mp.zeros(len(powers), 1)
    (uu, ux), (xu, xx) = laser.jacobian.tolist()
    for (a, b), row in place.items():
        diffusion = a * (a - 1) * laser.noise[0, 0] / 2
        terms = {(a, b): a * uu + b * xx, (a - 1, b + 1): a * ux, (a + 1, b - 1): b * xu}
        for power, rate in (terms | {(a - 2, b): diffusion}).items():
            if power == (0, 0):
                source[row] = -rate
            elif power in place:
                matrix[row, place[power]] = rate
    moments = mp.lu_solve(matrix, source)
    return moments[place[4, 0]] / moments[place[2, 0]] ** 2


def _poles_in_amplitude(laser: DerivedLaser, mode: int) -> list[Number]:
    sizes = [abs(laser.residue(("u", "u"), pole)[mode, mode]) for pole in range(len(laser.rates))]
    felt = (size > max(sizes) * mp.sqrt(mp.eps) for size in sizes)
    return list(itertools.compress(laser.rates, felt))


def two_sidebands_a_mode(samples: Samples) -> Finding:
    laser = samples.generic((3, 2), 1).laser
    counts = [
        sum(abs(rate.imag) > abs(rate.real) for rate in _poles_in_amplitude(laser, mode))
        for mode in range(laser.modes)
    ]
    detail = f"the amplitudes of a seeded laser's 3 modes ring at {counts} poles"
    return Finding(set(counts) == {2 * laser.modes}, detail)


def two_poles(_: Samples) -> Finding:
    poles = _poles_in_amplitude(example_laser("two_site"), 0)
    slowest = min(poles, key=abs)
    detail = f"in two_site it has {len(poles)}; one is at omega = {float(-slowest.real):.3g} i"
    return Finding(len(poles) == 2, detail)


def relative_phase_is_bounded(_: Samples) -> Finding:
    D = example_laser("two_mode").diffusion
    rate = D[0, 0] + D[1, 1] - 2 * D[0, 1]
    detail = f"in two_mode the variance of the relative phase grows at the rate {float(rate):.3g}"
    return Finding(rate < D[0, 0] * mp.sqrt(mp.eps), detail)


def alpha_1_exceeds_alpha_0(_: Samples) -> Finding:
    found = {}
    for name in ("slab_one_mode", "phc_one_mode"):
        solution: Any = _solve_example(name)
        gain = solution.laser.system.gain
        lax = (solution.steady_state.omega[0] - gain.omega_a) / gain.gamma_perp
        found[name] = solution.alpha[0], lax
    detail = "; ".join(
        f"{name} has alpha_1 = {ours:.3f} and alpha_0 = {lax:.3f}"
        for name, (ours, lax) in found.items()
    )
    return Finding(all(abs(ours) > abs(lax) for ours, lax in found.values()), detail)


def symmetric_noise(samples: Samples) -> Finding:
    medium = samples.generic((1, 2), 0).medium
    offset, centre = medium["gamma_perp"] / 10, medium["omega_a"] + medium["gamma_perp"]
    red, blue = (
        evaluate_formula(
            "noise_strength", medium.values | {"omega_mode": [centre], "detuning": side}
        )["R"][0]
        for side in (-offset, offset)
    )
    detail = f"with alpha_0 = 1 and Omega = gamma_perp/10, red over blue is {float(red / blue):.3f}"
    return Finding(mp.almosteq(red, blue, 1e-10), detail)


def alpha_1_bounds_sidebands(_: Samples) -> Finding:
    laser = DerivedLaser([1], [1e-4], [0.002, 0.02], [[[0.25 - 10j]], [[0.25 + 10j]]])
    table = laser.table
    condition = laser.R[0] * (1 + table["alpha_1"] ** 2) / table["Gamma"]
    w2 = 4 * mp.re(laser.residue(("phi", "phi"), laser.relaxation(0))[0, 0])
    detail = (
        "with a0 = 1, R = 1e-4, gamma = (0.002, 0.02) and c = (0.25-10i, 0.25+10i), "
        f"R (1 + alpha_1^2)/Gamma is {float(condition):.2g} but w_2 is {float(w2):.2g}"
    )
    return Finding(condition > 0.1 or w2 < 0.1, detail)


def sites_are_definite(_: Samples) -> Finding:
    laser = _solve_example("slab_two_modes").require_oscillator()  # which refuses an unstable laser
    values = {"a0": laser.a0, "R": laser.R, "gamma": laser.gamma, "c": laser.c}
    A = -np.array(evaluate_formula("jacobian_blocks", values)["du_dxi"], dtype=float)
    lowest = np.linalg.eigvals(A).real.min(axis=1)
    share = np.mean(lowest < -1e-6 * np.linalg.norm(A, axis=(1, 2)))
    detail = (
        "slab_two_modes is stable, yet A_k has a negative eigenvalue at about "
        f"{round(share, 1):.0%} of its sites"
    )
    return Finding(bool(share == 0), detail)


def radicand_is_definite(_: Samples) -> Finding:
    sites = 100
    laser = DerivedLaser([1], [1], [0.01] * sites, [[[0.05]]] * sites)
    radicand = laser.values["K_1"][0][0] - (sum(laser.gamma) / 2) ** 2
    detail = (
        f"with {sites} sites, each with A_k = {float(laser.A[0][0, 0]):g} and gamma_k = 0.01, "
        f"it is {float(radicand):.3g}"
    )
    return Finding(radicand > 0, detail)

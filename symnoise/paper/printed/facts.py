"""The computations behind the claims that are not equations. Each says whether its claim holds."""

import itertools
import tomllib
import warnings
from pathlib import Path
from typing import Any, cast

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import ValidityWarning
from symnoise.checks.auditing.line import Finding
from symnoise.checks.samples.derived import DerivedLaser
from symnoise.checks.samples.points import MULTIMODE_SIZES, Samples
from symnoise.laser.examples import example_path
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.functions import evaluate_formula
from symnoise.noise.solution import Solution, solve
from symnoise.noise.spectrum.models import evaluate
from symnoise.paper.printed.conventions import UNIT_VOLUME
from symnoise.symbolic.evaluation import Number
from symnoise.theory import linearization, model, symbols


def _solve_example(name: str, **gain: float) -> Solution:
    """An example's warnings are no concern of someone who asked about the paper."""
    tables = tomllib.loads(Path(str(example_path(name))).read_text(encoding="utf-8"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        return cast(Solution, solve(tables | {"gain": tables["gain"] | gain}))


def spectrum_at(laser: DerivedLaser, model: str, multiples: list[float]) -> np.ndarray:
    """At multiples of the lowest relaxation frequency, in doubles."""
    a0, R, gamma = (np.array(each, float) for each in (laser.a0, laser.R, laser.gamma))
    detuning = float(laser.frequency(0).real) * np.array(multiples)
    return evaluate(Oscillator(a0, R, gamma, np.array(laser.c, complex)), detuning, 0, model)


def figure_1_agrees(samples: Samples) -> Finding:
    laser = samples.example("fig1")
    printed, exact = (spectrum_at(laser, each, [-1, 1]) for each in ("printed", "exact"))
    red, blue = printed[::-1] / exact  # granting the Fourier sign
    detail = (
        f"at the two relaxation frequencies Eq. 7 is {red:.2f} and {blue:.2f} times the spectrum "
        "of the linearized equations"
    )
    return Finding(bool(np.allclose((red, blue), 1, atol=0.2)), detail)


def no_second_sideband(samples: Samples) -> Finding:
    before, peak, after = spectrum_at(samples.example("fig1"), "exact", [1.7, 2, 2.3])
    detail = (
        "at Fig. 1's parameters the linearized equations give a peak at 2 Omega, "
        f"{peak / before:.2g} and {peak / after:.2g} times the spectrum at 1.7 and 2.3 Omega"
    )
    return Finding(bool(peak < max(before, after)), detail)


def red_stronger(samples: Samples) -> Finding:
    laser = samples.example("two_site")
    alpha_3, (red, blue) = laser.table["alpha_3"], spectrum_at(laser, "exact", [-1, 1])
    detail = f"two_site has alpha_3 = {float(alpha_3):.3f}, and blue over red is {blue / red:.3f}"
    return Finding(bool((red > blue) == (alpha_3 > 0)), detail)


def thickness(_: Samples) -> Finding:
    share = sp.sqrt(1) / (sp.sqrt(1) + sp.sqrt(16))
    return Finding(share == sp.Rational("0.8"), f"with eps = 1 and 16 it is {float(share)}")


def not_gaussian(samples: Samples) -> Finding:
    laser = samples.example("fig1")
    skewness = amplitude_skewness(laser, *_nonlinearities())
    detail = f"at Fig. 1's parameters u has the skewness {float(skewness):.2g}, to leading order"
    return Finding(abs(skewness) > mp.sqrt(mp.eps), detail)


def _nonlinearities() -> tuple[int, int]:
    """q and r, where Eq. 6 drives the gain by u + q u^2, and u by noise of strength 1 + r u."""
    u, amplitude = linearization.u[symbols.nu], linearization.ansatz(symbols.nu)
    drive = sp.simplify(model.laser_model().depletion_drift.subs(model.a[symbols.nu], amplitude))
    strength = 1 / sp.simplify(amplitude * sp.conjugate(amplitude))
    ratios = drive.diff(u, 2) / (2 * drive.diff(u)), strength.diff(u) / strength
    q, r = (int(each.subs(u, 0)) for each in ratios)
    return q, r


def amplitude_skewness(laser: DerivedLaser, q: int, r: int) -> Number:
    """Of one site, from Ito's stationary equations for <u^a xi^b> up to the fourth degree."""
    powers = [(a, degree - a) for degree in range(1, 5) for a in range(degree + 1)]
    place = {power: row for row, power in enumerate(powers)}
    matrix, source = mp.zeros(len(powers)), mp.zeros(len(powers), 1)
    (uu, ux), (xu, xx) = laser.jacobian.tolist()
    for (a, b), row in place.items():
        diffusion = a * (a - 1) * laser.noise[0, 0] / 2
        terms = {(a, b): a * uu + b * xx, (a - 1, b + 1): a * ux, (a + 1, b - 1): b * xu}
        terms |= {(a + 2, b - 1): b * xu * q, (a - 2, b): diffusion, (a - 1, b): diffusion * r}
        for power, rate in terms.items():
            if power == (0, 0):
                source[row] = -rate
            elif power in place:
                matrix[row, place[power]] = rate
    moments = mp.lu_solve(matrix, source)
    mean, square, cube = (moments[place[power, 0]] for power in (1, 2, 3))
    return (cube - 3 * mean * square + 2 * mean**3) / (square - mean**2) ** 1.5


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


def two_poles(samples: Samples) -> Finding:
    laser = samples.example("two_site")
    poles = _poles_in_amplitude(laser, 0)
    slowest = -min(poles, key=abs).real / laser.frequency(0).real
    detail = f"in two_site it has {len(poles)}; one is at omega = {float(slowest):.2g} i Omega"
    return Finding(len(poles) == 2, detail)


def relative_phase_is_bounded(samples: Samples) -> Finding:
    D = samples.example("two_mode").diffusion
    ratio = (D[0, 0] + D[1, 1] - 2 * D[0, 1]) / D[0, 0]
    detail = f"in two_mode the relative phase diffuses {float(ratio):.3g} times as fast as mode 0's"
    return Finding(ratio < mp.sqrt(mp.eps), detail)


def alpha_1_exceeds_alpha_0(_: Samples) -> Finding:
    """With the gain on either side of the mode, so that no choice of signs can rescue it."""
    pairs = []
    for omega_a in (18.0, 20.1):
        solution: Any = _solve_example("phc_one_mode", omega_a=omega_a)
        lax = (solution.steady_state.omega[0] - omega_a) / solution.laser.system.gain.gamma_perp
        pairs.append((solution.alpha[0], lax))
    found = ", and ".join(f"{ours:.3f} where alpha_0 = {lax:.3f}" for ours, lax in pairs)
    holds = any(all(read(a) > read(b) for a, b in pairs) for read in (abs, float, np.negative))
    return Finding(holds, f"with the gain on either side of phc_one_mode's line, it is {found}")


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


def alpha_1_bounds_sidebands(samples: Samples) -> Finding:
    c = [[[0.25 - 10j]], [[0.25 + 10j]]]
    laser = DerivedLaser([1], [1e-4], [0.002, 0.02], c, samples.rate_scale)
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


def radicand_is_definite(samples: Samples) -> Finding:
    """First with the sum of the rates, as printed, and then with their mean, as Eq. 14 needs."""
    fine_grid = DerivedLaser([1], [1], [0.01] * 100, [[[0.05]]] * 100, samples.rate_scale)
    seeded = (samples.generic(size, 0).laser for size in MULTIMODE_SIZES)
    lasers = [laser for laser in (fine_grid, *seeded) if _restoring_exceeds_decay(laser)]

    def lowest_share(laser: DerivedLaser, weight: float) -> float:
        stiffness = np.linalg.eigvals(np.array(laser.values["K_1"], float)).real.min()
        return 1 - (weight * float(sum(laser.gamma)) / 2) ** 2 / stiffness

    summed = min(lowest_share(laser, 1) for laser in lasers)
    averaged = min(lowest_share(laser, 1 / laser.sites) for laser in lasers)
    detail = (
        f"on {len(lasers)} lasers of up to 100 sites, its lowest eigenvalue is {summed:.2g} "
        f"Omega^2 with the sum of gamma_k, and {averaged:.2g} Omega^2 with the mean"
    )
    return Finding(max(summed, averaged) > 0, detail, () if summed > 0 else (UNIT_VOLUME,))


def _restoring_exceeds_decay(laser: DerivedLaser) -> bool:
    lowest = np.linalg.eigvals(np.array([A.tolist() for A in laser.A], float)).real.min(axis=1)
    return bool(np.all(lowest > np.array(laser.gamma, float)))

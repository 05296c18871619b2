"""The exact spectrum with one of the paper's approximations made, and all else left exact.

Each changes the decaying part h of the log of the autocorrelation. Where an approximation is
defined only within the two-pole model, the change that it makes there is added to the exact h.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.linalg
import sympy as sp
from mpmath import mp
from scipy.optimize import linear_sum_assignment

from symnoise._generated import noise
from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.codegen.functions import to_function
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.functions import precise
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.poles import pole_sort_key
from symnoise.noise.spectrum.exact import spectrum_of, spectrum_to_first_order
from symnoise.noise.spectrum.exponent import Exponent, Flow, exponent_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.validity import damping_ratio
from symnoise.symbolic.formula import Argument, Step, build
from symnoise.theory import formulas, two_pole
from symnoise.theory.linearization import D
from symnoise.theory.moments import MOMENTS, log_autocorrelation
from symnoise.theory.state_space import StateSpace
from symnoise.theory.symbols import OSCILLATOR, M, s

# Below this ratio of frequency to decay rate, a relaxation pole looks like a slow pole.
_LEAST_FREQUENCY = 0.25


class Undefined(Exception):
    """An approximation has no meaning for this laser. The message says why."""


@dataclass(frozen=True, eq=False)
class _Dense:
    jacobian: np.ndarray

    def resolvent(self, row: Complexes, column: Complexes, z: Complexes) -> Complexes:
        shifted = z[:, None, None] * np.eye(len(row)) - self.jacobian
        return np.asarray(np.linalg.solve(shifted, column[:, None])[..., 0] @ row)


@dataclass(frozen=True, eq=False)
class _BlockDiagonal:
    flows: tuple[Flow, ...]

    @functools.cached_property
    def jacobian(self) -> np.ndarray:
        return np.asarray(scipy.linalg.block_diag(*(flow.jacobian for flow in self.flows)))

    def resolvent(self, row: Complexes, column: Complexes, z: Complexes) -> Complexes:
        edges = np.cumsum([len(flow.jacobian) for flow in self.flows])[:-1]
        parts = zip(self.flows, np.split(row, edges), np.split(column, edges), strict=True)
        return np.sum([flow.resolvent(left, right, z) for flow, left, right in parts], axis=0)


class Approximations:
    """Each public method gives a spectrum at the detunings, or raises `Undefined`."""

    def __init__(self, oscillator: Oscillator, detuning: Reals, mode: int) -> None:
        self._oscillator, self._detuning, self._mode = fold(oscillator), detuning, mode
        self._exact = exponent_of(oscillator, mode)

    def two_pole(self) -> Reals:
        """The relaxation poles and their residues come from Eq. 13, with the weighted rate."""
        return self._spectrum(self._relaxation(), self._oscillators("replaced"))

    def unweighted_rate(self) -> Reals:
        """Every relaxation mode is damped by the plain mean of gamma."""
        damping = np.eye(self._oscillator.modes) * float(self._oscillator.mean_gamma or 0)
        return self._spectrum(self._oscillators("matched"), self._oscillators("matched", damping))

    def dropped_poles(self) -> Reals:
        """Only the pole at zero and the relaxation poles are kept."""
        return self._spectrum(self._exact, self._relaxation())

    def resolved_sidebands(self) -> Reals:
        """The relaxation poles and their residues are cut off after first order in Gamma/Omega."""
        expanded = self._modal(*_first_order_terms(self._oscillator, self._mode))
        return self._spectrum(self._oscillators("matched"), expanded)

    def weak_noise(self) -> Reals:
        """exp(h) becomes 1 + h."""
        return spectrum_to_first_order(self._exact, self._detuning)

    def _spectrum(self, removed: Exponent, added: Exponent) -> Reals:
        """The spectrum of the exact h, with one part exchanged for another."""
        parts = [added]
        if removed is not self._exact and self._oscillator.sites > 1:  # else `removed` is all of h
            parts += [self._exact, replace(removed, seed=-removed.seed)]
        exponent = replace(
            self._exact,
            dynamics=_BlockDiagonal(tuple(part.dynamics for part in parts)),
            readout=np.concatenate([part.readout for part in parts]),
            seed=np.concatenate([part.seed for part in parts]),
            rate_readout=np.concatenate([part.rate_readout for part in parts]),
            bare_drift=self._exact.bare_drift / 4,  # no longer a strict bound
            slope=None,
        )
        if exponent.modal[0].real.max() >= 0:
            raise Undefined("it makes a relaxation oscillation grow")
        try:
            with np.errstate(over="raise", invalid="raise"):
                return spectrum_of(exponent, self._detuning)
        except (PhysicsError, FloatingPointError):
            raise Undefined("with noise this strong, the autocorrelation diverges") from None

    def _relaxation(self) -> Exponent:
        """The part of the exact h that belongs to the relaxation poles."""
        if self._oscillator.sites == 1:
            return self._exact
        poles, residues = self._exact.modal
        rough = self._oscillators("matched").modal[0]
        chosen = linear_sum_assignment(np.abs(rough[:, None] - poles))[1]
        if (np.abs(poles[chosen].imag) < -_LEAST_FREQUENCY * poles[chosen].real).any():
            raise Undefined("an overdamped relaxation pole cannot be told from the slow poles")
        return self._modal(poles[chosen], residues[chosen])

    def _modal(self, poles: Complexes, residues: Complexes) -> Exponent:
        root = np.sqrt(residues)
        return self._part(np.diag(poles), root, root)

    def _part(self, jacobian: np.ndarray, readout: Complexes, seed: Complexes) -> Exponent:
        return Exponent(_Dense(jacobian), readout, seed, readout @ jacobian, 0.0, 0.0)

    def _oscillators(self, kind: str, damping: Reals | None = None) -> Exponent:
        """The h of one damped oscillator per mode.

        "matched" is the corrected two-pole model, and "replaced" is that of the paper's Eq. 13.
        """
        laser = self._oscillator
        true_damping, stiffness, _ = noise.two_pole_matrices(laser.a0, laser.gamma, laser.c)
        equations, vectors = _two_pole_functions(kind)
        damping = true_damping if damping is None else damping
        if kind == "matched":
            jacobian, forcing = equations(laser.a0, laser.R, damping, stiffness)
        else:
            jacobian, forcing = equations(laser.a0, laser.R, laser.gamma, laser.c, damping)
        if np.linalg.eigvals(jacobian).real.max() >= 0:
            raise Undefined("the two-pole model of this laser is unstable")
        balanced, (scale, _) = scipy.linalg.matrix_balance(jacobian, permute=False, separate=True)
        sizes = np.outer(scale, scale)
        covariance = scipy.linalg.solve_continuous_lyapunov(balanced, -forcing / sizes) * sizes
        readout, seed = vectors(laser.a0, laser.gamma, laser.c, jacobian, covariance)
        return self._part(balanced, readout[self._mode] * scale, seed[:, self._mode] / scale)


@functools.cache
def _two_pole_functions(kind: str) -> tuple[Callable[..., Any], ...]:
    """One function for the Jacobian and its noise, and one from the covariance to h."""
    system, given = two_pole.two_pole_system(), [two_pole.damping, two_pole.stiffness]
    steps = formulas.formula("multimode_coefficients").steps
    if kind == "replaced":
        # Eq. 13 puts s for gamma + s in every numerator, so that the noise drives the second state.
        phase = (two_pole.B_n[1] / s - two_pole.B_n[2] / s**2) * two_pole.force_rows / s
        system = StateSpace(2 * M, two_pole.force_rows.T, {"u": two_pole.force_rows, "phi": phase})
        unshifted = Step(given.pop(), two_pole.A_n[1])
        steps = tuple(unshifted if step.defines == unshifted.defines else step for step in steps)
    forcing = Step(system.square("forcing"), system.inlet * D * system.inlet.T)
    vectors = [
        Step(sp.MatrixSymbol(name, *value.shape), value)
        for name, value in zip(("readout", "seed"), system.field_vectors(), strict=True)
    ]
    recipes = (
        ([system.jacobian, forcing.target], given),
        ([step.target for step in vectors], [system.jacobian, system.covariance]),
    )
    return tuple(
        to_function(
            build(
                "two_pole_part",
                "Part of a two-pole model.",
                results,
                (*steps, forcing, *vectors),
                (*OSCILLATOR, *(Argument(matrix, "given") for matrix in matrices)),
            ),
            "numpy",
        )
        for results, matrices in recipes
    )


def _first_order_terms(oscillator: Oscillator, mode: int) -> tuple[Complexes, Complexes]:
    """The two-pole model's poles and weights, as tangents drawn at Gamma / Omega = 0.

    Multiplying gamma by x and dividing c by it scales Gamma and keeps Omega and every alpha.
    A pole, and x times its weight, are smooth in x.
    """
    names = sp.symbols(list(MOMENTS))
    weight = sp.lambdify(names, log_autocorrelation(dict(zip(MOMENTS, names, strict=True))))
    with mp.workdps(90):
        a0, R, gamma, c = PreciseLaser.of(oscillator).perturbed(30).arguments
        small, tangent = mp.mpf(1e-9) / max(damping_ratio(oscillator), 1e-9), []
        for x in (small, 2 * small):
            _, poles, *amplitudes = precise("multimode_coefficients")(a0, R, gamma * x, c / x)
            weights = x * weight(*(np.array(each)[:, mode, mode] for each in amplitudes))
            terms = sorted(
                zip(poles, weights, strict=True), key=lambda term: pole_sort_key(term[0])
            )
            tangent.append(np.array(terms).T)
        poles, weights = tangent[0] + (tangent[1] - tangent[0]) * ((1 - small) / small)
    return poles.astype(complex), weights.astype(complex)

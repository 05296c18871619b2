"""A laser at mpmath's working precision, on which the derivation's formulas are evaluated."""

import functools
import math
from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from mpmath import mp, mpc, mpf
from numpy.typing import ArrayLike

from symnoise.laser.coefficients import oscillator_document
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.fold import fold_sites
from symnoise.noise.precise.functions import evaluate_formula, precise
from symnoise.symbolic.formula import Formula


class PreciseLaser:
    """The fields of `Oscillator`, as arrays of mpmath's numbers. Use it at one precision.

    Matrices are arrays of objects, and a pole is the rate in `exp(pole t)`.
    """

    def __init__(
        self,
        a0: ArrayLike,
        R: ArrayLike,
        gamma: ArrayLike,
        c: ArrayLike,
        mean_gamma: mpf | None = None,
    ) -> None:
        self.a0, self.R, self.gamma, self.c = (np.array(x, object) for x in (a0, R, gamma, c))
        self.modes, self.sites = len(self.a0), len(self.gamma)
        self.mean_gamma = mean_gamma or mp.fsum(self.gamma) / self.sites

    @classmethod
    def of(cls, oscillator: Oscillator, fold_digits: float = math.inf) -> Self:
        """From the decimals that were typed, with sites of equal gamma merged and sorted.

        Many sites are folded into few, whose feedback is right to `fold_digits` digits.
        """
        typed = oscillator_document(oscillator)["oscillator"]
        a0, R, gamma, c_real, c_imag = (
            typed_numbers(typed[name]) for name in ("a0", "R", "gamma", "c_real", "c_imag")
        )
        mean_gamma = mp.mpf(str(typed.get("mean_gamma", 0))) or mp.fsum(gamma) / len(gamma)
        sites: dict[mpf, np.ndarray] = {}
        for rate, coupling in zip(gamma, c_real + 1j * c_imag, strict=True):
            if any(coupling.flat):
                sites[rate] = sites.get(rate, 0) + coupling
        gamma = np.array(sorted(sites))
        gamma, c = fold_sites(gamma, np.array([sites[rate] for rate in gamma]), fold_digits)
        return cls(a0, R, gamma, c, mean_gamma)

    @property
    def arguments(self) -> tuple[np.ndarray, ...]:
        return self.a0, self.R, self.gamma, self.c

    def perturbed(self, digits: int) -> Self:
        """Changed past this many digits, so that no poles merge. Work with three times as many."""
        c = self.c * (1 + irregular_numbers(self.c.shape) * mp.mpf(10) ** -digits)
        return type(self)(self.a0, self.R, self.gamma, c, self.mean_gamma)

    def evaluate(self, formula: str | Formula, **given: object) -> dict[str, Any]:
        """A formula's results by name. The laser supplies the arguments that are not given.

        A formula named single_mode_... gets the scalars a0 and R, and one c for each site.
        """
        own = dict(zip(("a0", "R", "gamma", "c"), self.arguments, strict=True))
        if "single_mode" in (formula if isinstance(formula, str) else formula.name):
            own |= {"a0": self.a0[0], "R": self.R[0], "c": self.c[:, 0, 0]}
        return evaluate_formula(formula, own | {"mean_gamma": self.mean_gamma} | given)

    @functools.cached_property
    def phase_diffusion(self) -> np.ndarray:
        """The growth rate of the phases' covariance. Its diagonal holds the linewidths."""
        return np.array(precise("phase_diffusion")(self.a0, self.R, self.c))

    def feedback(self, s: mpc) -> tuple[np.ndarray, np.ndarray]:
        """K(s) and L(s): how the gain acts back on u and on phi."""
        K, L = precise("feedback")(self.a0, self.gamma, self.c, s)
        return np.array(K), np.array(L)

    def linear_system(self) -> tuple[np.ndarray, ...]:
        """The Jacobian of the state (u, xi), the rows of u and of dphi/dt, and the noise in u."""
        blocks = map(np.array, precise("jacobian_blocks")(*self.arguments))
        du_dxi, dphi_dxi, dxi_du, dxi_dxi, strength = blocks
        identity, none = np.eye(self.modes, dtype=int), np.zeros((self.modes, self.modes), int)
        # Powers of two balance the matrix and round nothing.
        pull = np.abs(du_dxi).max(axis=(1, 2)) + np.abs(dphi_dxi).max(axis=(1, 2)) / 16
        scale = np.array([mp.ldexp(1, mp.mag(x) // 2 if x else 0) for x in pull / dxi_du])
        u_rate, phi_rate = (
            np.hstack([none, *x / scale[:, None, None]]) for x in (du_dxi, dphi_dxi)
        )
        sites = np.hstack([(dxi_du * scale)[:, None], np.diag(dxi_dxi)])
        jacobian = np.vstack([u_rate, np.kron(sites, identity)])
        return jacobian, np.eye(self.modes, len(jacobian), dtype=int), phi_rate, strength

    @functools.cached_property
    def residues(self) -> Mapping[str, list[Any]]:
        """Lists over the poles: "poles", and the matrices "residue_phiphi", "residue_uu", ..."""
        return self.evaluate("exact_residues", **self._state_space())

    def moments(self, t: mpf) -> dict[str, np.ndarray]:
        """The three moments by name, as sums over the poles, which must not merge."""
        given = self._state_space() | {"phase_diffusion": self.phase_diffusion, "t": t}
        return {name: np.array(x) for name, x in self.evaluate("exact_moments", **given).items()}

    def _state_space(self) -> dict[str, np.ndarray]:
        names = ("jacobian", "u_rows", "phi_rate_rows", "Gamma_0")
        return dict(zip(names, self.linear_system(), strict=True))


def irregular_numbers(shape: tuple[int, ...]) -> np.ndarray:
    """Fixed numbers of unit size, with no pattern that a symmetric laser could share."""
    return np.sin(np.arange(1, math.prod(shape) + 1) ** 2).reshape(shape).astype(object)


def typed_numbers(values: ArrayLike) -> np.ndarray:
    """A float stands for the shortest decimal that rounds to it, which is what one types."""
    return np.frompyfunc(lambda value: mp.mpf(str(value)), 1, 1)(np.array(values, object))

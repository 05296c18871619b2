"""Small Maxwell-Bloch lasers, whose relaxation pole can be found to any number of digits."""

import functools
import random
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from mpmath import mp

from symnoise.symbolic.evaluation import Number, Point, evaluate
from symnoise.symbolic.formula import Step
from symnoise.symbolic.sampling import OutsideDomain
from symnoise.theory import formulas, maxwell, projection
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp, henry_alpha, omega_a
from symnoise.theory.symbols import N as SITES
from symnoise.theory.symbols import k

_OPTICAL = 10**30  # a uniform mode's frequency: its rates are nothing beside it
_GUARD_DIGITS = 60


@functools.cache
def symbols() -> dict[str, sp.Expr]:
    """Those of the derived formulas, by name."""
    found: dict[str, sp.Expr] = {}
    for name in ("uniform_decay_rate", "single_mode_decay_rate"):
        formula = formulas.formula(name)
        given = [argument.value for argument in formula.arguments]
        defined = [value for step in formula.steps for value in step.defines]
        found |= {value.name: value for value in (*given, *defined)}
    return found


@functools.cache
def _coefficients() -> Callable[..., list[Number]]:
    """The linearized equations, before any expansion."""
    found = [maxwell.coefficients()[name] for name in ("drive", "burn", "beat", "inertia")]
    variables = (maxwell.nu, maxwell.omega, omega_a, gamma_perp, gamma_par, henry_alpha)
    function: Callable[..., list[Number]] = sp.lambdify(variables, found, "mpmath")
    return function


@dataclass(frozen=True)
class SmallLaser:
    """One mode on three coupled sites, or on one. `size` scales the `small` parameters."""

    seed: int
    size: float
    small: tuple[str, ...]
    uniform: bool
    zero: tuple[str, ...] = ()  # of Delta and henry_alpha

    @property
    def numbers(self) -> dict[str, Number]:
        rng, size = random.Random(self.seed), mp.mpf(str(self.size))
        ranges = {"gamma_perp": (150, 250), "kappa": (30, 60), "r": (150, 300)}
        ranges |= {"gamma_par": (1, 3), "Delta": (20, 50), "henry_alpha": (50, 150)}
        values = {name: mp.mpf(rng.randint(*limits)) / 100 for name, limits in ranges.items()}
        values["Delta"] *= (-1) ** self.seed
        if "kappa" in self.small:  # gamma_par keeps pace, or the oscillation would be overdamped
            values["kappa"] *= size
            values["gamma_par"] *= size
        if "gamma_par" in self.small:
            values["gamma_par"] *= size
        values |= dict.fromkeys(self.zero, mp.zero)
        values["omega"] = mp.mpf(_OPTICAL if self.uniform else rng.randint(8, 12))
        values["omega_a"] = values["omega"] - values["Delta"] * values["gamma_perp"]
        return values


class Equations:
    """The linearized equations of a `SmallLaser`."""

    def __init__(self, laser: SmallLaser) -> None:
        self.numbers = numbers = laser.numbers
        names = ("omega", "omega_a", "gamma_perp", "gamma_par", "henry_alpha")
        self._atoms = [numbers[name] for name in names]
        self._point = {symbols()[name]: value for name, value in numbers.items()}
        self.line = mp.re(evaluate(projection.line_weight(symbols()["omega"]), self._point))
        rng, self.sites = random.Random(-1 - laser.seed), range(1 if laser.uniform else 3)

        def near_one(phase: int = 0) -> Number:
            if laser.uniform:
                return mp.one
            return mp.mpc(rng.randint(60, 140), rng.randint(-phase, phase)) / 100

        self.W = [mp.re(near_one()) for _ in self.sites]
        level = 2 * numbers["kappa"] / (numbers["omega"] * self.line)
        self.D = [level * mp.re(near_one()) for _ in self.sites]
        self.E = mp.matrix([mp.sqrt((numbers["r"] - 1) / self.line) * near_one(9) for _ in self.W])
        # Any symmetric coupling will do for the laplacian, if the mode is its null vector.
        self._coupling = mp.zeros(len(self.sites))
        for one in self.sites:
            for other in range(one):
                bond = mp.zeros(len(self.sites), 1)
                bond[one], bond[other] = self.E[other], -self.E[one]
                self._coupling -= 10 * near_one(40) * bond * bond.T

    def wave_operator(self, nu: Number, inversion: list[Number]) -> mp.matrix:
        omega = self._atoms[0]
        drive, steady = (_coefficients()(each, *self._atoms)[0] for each in (nu, 0))
        local = (
            self.W[x] * (nu * (2 * omega + nu) + drive * inversion[x] - steady * self.D[x])
            for x in self.sites
        )
        return self._coupling + mp.diag(list(local))

    def point(self) -> Point:
        """The value of every symbol."""
        holes = [self.line * self.D[x] * abs(self.E[x]) ** 2 for x in self.sites]
        step = mp.mpf(10) ** (-mp.dps // 4)

        def moved(nu: Number, amount: Number) -> mp.matrix:
            return self.wave_operator(nu, [self.D[x] + amount * holes[x] for x in self.sites])

        def slope(nu: Number, amount: Number) -> mp.matrix:
            return (moved(nu + step, amount) - moved(nu - step, amount)) / (2 * step)

        # The response has psi[0] = 0, so the pole's shift takes that place among the unknowns.
        matrix = moved(0, 0)
        matrix[:, 0] = slope(0, 0) * self.E
        psi = mp.inverse(matrix) * (moved(0, 0) - moved(0, 1)) * self.E
        shift, psi[0] = psi[0], 0

        def norm(amount: Number) -> Number:
            field = self.E + amount * psi
            return (field.T * slope(amount * shift, amount) * field)[0]

        values = {"W": self.W, "D": self.D, "E": list(self.E), "psi": list(psi), "N": norm(0)}
        values["n"] = (norm(step) - norm(-step)) / (2 * step)
        point = self._point | {symbols()[name]: value for name, value in values.items()}
        point[SITES] = len(self.sites)
        for each in formulas.formula("single_mode_decay_rate").steps:
            assert isinstance(each, Step)
            if isinstance(each.target, sp.Indexed):
                by_site = [evaluate(each.expression, point | {k: x}) for x in self.sites]
                point[each.target.base] = by_site
            else:
                point[each.target] = evaluate(each.expression, point)
        return point

    def _burning(self, nu: Number) -> mp.matrix:
        """The inversion's action on itself, through the field above the mode."""
        drive, burn, beat, _ = _coefficients()(nu, *self._atoms)
        source = mp.diag([self.W[x] * drive * self.E[x] for x in self.sites])
        field = -mp.inverse(self.wave_operator(nu, self.D)) * source
        beating = mp.diag([beat * self.D[x] * mp.conj(self.E[x]) for x in self.sites])
        return mp.diag([burn * abs(value) ** 2 for value in self.E]) + beating * field

    def decay(self, frequency: Number) -> Number:
        """Of the oscillation near this frequency."""

        def determinant(nu: Number) -> Number:
            inertia = _coefficients()(nu, *self._atoms)[3]
            both = self._burning(nu) + self._burning(-mp.conj(nu)).conjugate()
            return mp.det(mp.eye(len(self.sites)) + both / inertia)

        if mp.im(frequency):
            raise OutsideDomain
        starts = (frequency * (1 - 1e-6j), frequency * (1 + 1e-6j))
        return -mp.im(mp.findroot(determinant, starts, verify=False, tol=mp.eps**0.6 * frequency))


@functools.lru_cache(maxsize=512)
def _solve(laser: SmallLaser, digits: int) -> tuple[Point, Number]:
    with mp.workdps(2 * digits + _GUARD_DIGITS):
        equations = Equations(laser)
        point = equations.point()
        return point, equations.decay(point[symbols()["Omega"]])


def solve(laser: SmallLaser) -> tuple[Point, Number]:
    """The value of every symbol and the true decay rate, to at least the working precision."""
    return _solve(laser, 50 * (1 + mp.dps // 50))

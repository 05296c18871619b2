"""The seeded lasers and points at which a line is tried, and the limits in which it may hold."""

import functools
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from mpmath import mp

from symnoise.checks.samples.derived import DerivedLaser
from symnoise.checks.samples.medium import Medium
from symnoise.laser.examples import example_path
from symnoise.laser.reader import load
from symnoise.noise.precise.laser import typed_numbers
from symnoise.symbolic.evaluation import Matrix, Number
from symnoise.symbolic.sampling import round_to_digits

POINTS = 16
# (modes, sites). The first is the smallest that shows a fault, for a readable counterexample.
SINGLE_MODE_SIZES = ((1, 2), (1, 3), (1, 5), (1, 1))
MULTIMODE_SIZES = ((2, 2), (3, 2), (2, 3), (4, 1))


@dataclass(frozen=True)
class Regime:
    """A limit in which an approximation's relative error should fall as epsilon**order.

    The relaxation frequency stays near 1, gamma is of order epsilon**damping, and the noise R of
    order epsilon**noise. `frequency(laser)` says where to look.

    With `fast_site`, the coupling to the phase is of order epsilon, so that the phase's own noise
    shows beside the resonance. The last of several sites then decays as fast as the laser rings,
    and hardly restores the amplitude, so that its gamma shows beside the frequency.
    """

    parameter: str
    order: int
    where: str = ""
    frequency: Callable[[DerivedLaser], Number] = lambda laser: mp.mpf("0.6") * laser.rate_scale
    size: tuple[int, int] | None = None  # by default, the first of the sizes above
    damping: Literal[0, 1] = 1
    noise: int = 3
    fast_site: bool = False


class Point:
    """A laser, a frequency, a time, and arbitrary values for whatever else a line reads."""

    def __init__(self, laser: DerivedLaser, seed: str, omega: Number = None) -> None:
        self.laser, self.seed = laser, seed
        self.modes, self.sites = laser.modes, laser.sites
        self.memory: dict[tuple[object, ...], Any] = {}  # for `Evaluation`
        rng = random.Random(seed)
        self.t = _draw_between(rng, 0.8, 2.4) / laser.rate_scale
        self.omega = (
            _short_decimal(rng.choice((-1, 1)) * 10 ** rng.uniform(-1, 1)) * laser.rate_scale
        )
        if omega is not None:
            self.omega = omega

    def arbitrary(
        self, name: object, rows: int = 0, columns: int = 1, *, real: bool = False
    ) -> Matrix:
        """A matrix of seeded numbers: by default, a column with one for each mode."""
        rng = random.Random(f"{self.seed} {name}")

        def draw() -> Number:
            return _draw_between(rng, -1, 1) + (0 if real else 1j * _draw_between(rng, -1, 1))

        return mp.matrix([[draw() for _ in range(columns)] for _ in range(rows or self.modes)])

    @functools.cached_property
    def medium(self) -> Medium:
        rng = random.Random(f"{self.seed} medium")
        draw = functools.partial(_draw_between, rng)
        return Medium(list(self.laser.a0), self.sites, draw, self.laser.rate_scale)


class Samples:
    """Makes each point once for each working precision. `rate_scale` sets the unit of time."""

    def __init__(self, rate_scale: int = 1) -> None:
        self.rate_scale = rate_scale
        self._lasers: dict[tuple[object, ...], DerivedLaser] = {}
        self._points: dict[tuple[object, ...], Point] = {}

    def generic(self, size: tuple[int, int], number: int) -> Point:
        """Nothing is small: the damping is a fifth of the relaxation frequency."""
        key = (size, number, mp.prec)
        if key not in self._points:
            laser = self._laser(size, mp.mpf("0.2"), mp.mpf("0.01"))
            self._points[key] = Point(laser, f"{size} {number}")
        return self._points[key]

    def in_regime(self, regime: Regime, size: tuple[int, int], epsilon: Number) -> Point:
        epsilon = _short_decimal(epsilon)
        damping = epsilon if regime.damping else mp.mpf("0.2")
        laser = self._laser(size, damping, epsilon**regime.noise, regime.fast_site)
        key = (laser, regime.frequency(laser))
        if key not in self._points:
            self._points[key] = Point(laser, f"{size} limit", regime.frequency(laser))
        return self._points[key]

    def example(self, name: str) -> DerivedLaser:
        """One of the built-in lasers that are given by their coefficients."""
        key = (name, mp.prec)
        if key not in self._lasers:
            system: Any = load(str(example_path(name))).system
            a0, R, gamma = map(typed_numbers, (system.a0, system.R, system.gamma))
            c = typed_numbers(system.c.real) + 1j * typed_numbers(system.c.imag)
            self._lasers[key] = DerivedLaser(a0, R, gamma, c, self.rate_scale)
        return self._lasers[key]

    def _laser(
        self, size: tuple[int, int], damping: Number, noise: Number, fast_site: bool = False
    ) -> DerivedLaser:
        key = (size, damping, noise, fast_site, mp.prec)
        if key not in self._lasers:
            self._lasers[key] = seeded_laser(*size, damping, noise, self.rate_scale, fast_site)
        return self._lasers[key]


def seeded_laser(
    modes: int,
    sites: int,
    damping: Number,
    noise: Number,
    rate_scale: int = 1,
    fast_site: bool = False,
) -> DerivedLaser:
    """Unequal amplitudes and rates, and unsymmetric couplings that do not commute."""
    rng = random.Random(f"{modes} modes, {sites} sites")
    a0 = [_draw_between(rng, 1.1, 1.4) for _ in range(modes)]
    rates = [_draw_between(rng, 0.4, 0.5) * (site + 1) ** 2 / sites for site in range(sites)]

    def coupling(site: int, mu: int, nu: int) -> Number:
        # Each mode favours other sites. Their relaxation frequencies lie apart, for stability.
        share = 2 * (site + 1 if mu % 2 == 0 else sites - site) / (sites + 1)
        typical = share * 2.5**mu if mu == nu else 0.3 if mu < nu else 0.08
        restoring = typical * rng.uniform(0.85, 1.15)
        scale = 2 * a0[nu] ** 2 * rates[site] * sites
        return (
            mp.mpc(_short_decimal(restoring / scale), _short_decimal(rng.uniform(-1, 3) / scale))
            / damping
        )

    every = range(modes)
    c = [[[coupling(k, mu, nu) for nu in every] for mu in every] for k in range(sites)]
    R = [_draw_between(rng, 0.5, 2) * noise for _ in every]
    gamma = [rate * damping for rate in rates]
    if fast_site:
        c = _scale_parts(c, 1, damping)
    if fast_site and sites > 1:
        gamma[-1], c[-1] = rates[-1], _scale_parts(c[-1], damping**3, damping)
    return DerivedLaser(a0, R, gamma, c, rate_scale)


def _scale_parts(c: Any, real: Number, imaginary: Number) -> Any:
    if isinstance(c, list):
        return [_scale_parts(each, real, imaginary) for each in c]
    return mp.mpc(c.real * real, c.imag * imaginary)


def _draw_between(rng: random.Random, low: float, high: float) -> Number:
    return _short_decimal(rng.uniform(low, high))


def _short_decimal(number: Number) -> Number:
    """The nearest decimal of three digits, at the working precision."""
    return mp.mpf(str(round_to_digits(number)))

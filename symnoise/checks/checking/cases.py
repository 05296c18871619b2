"""The lasers on which a formula is tried, and the limits in which it may hold."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from symnoise._generated import noise
from symnoise.checks.checking.quantities import Quantity
from symnoise.laser.oscillator import Oscillator
from symnoise.symbolic.sampling import draw_positive, round_to_digits

SMALL = {
    "damping": "Gamma/Omega",
    "noise": "Gamma_0/Gamma",
    "spread": "the spread of gamma",
    "alpha": "alpha",
    "coupling": "the coupling between the modes",
}
NEAR = {
    "line": "within a few linewidths of the line",
    "slow": "at frequencies of the order of Gamma",
    "between": "at frequencies of the order of Omega, off resonance",
    "resonance": "within a few Gamma of the relaxation frequency",
    "period": "at times of the order of 1/Omega",
    "decay": "at times of the order of 1/Gamma",
}
_REGIONS = {
    "": ("",),
    "omega": ("slow", "between", "resonance"),
    "detuning": ("line", "slow", "between", "resonance"),
    "t": ("period", "decay"),
}


@dataclass(frozen=True)
class Case:
    """A laser, and a value of the quantity's variable."""

    laser: Oscillator
    at: float

    @property
    def key(self) -> tuple[object, ...]:
        arrays = (self.laser.a0, self.laser.R, self.laser.gamma, self.laser.c)
        return (self.at, *(array.tobytes() for array in arrays))


@dataclass(frozen=True)
class Family:
    """All lasers, or those whose sites share one rate, or those with one site."""

    quantity: Quantity
    one_rate: bool = False
    one_site: bool = False

    @property
    def words(self) -> dict[str, str]:
        return SMALL

    @property
    def regions(self) -> tuple[str, ...]:
        return _REGIONS[self.quantity.variable]

    @property
    def small_parameters(self) -> tuple[str, ...]:
        if self.quantity.modes == 2:
            return ("alpha", "coupling")
        variable = self.quantity.variable
        names = ["damping"]
        if variable == "detuning":
            names.append("noise")
        if not self.one_rate:
            names.append("spread")
        return (*names, "alpha", variable, f"1/{variable}") if variable else (*names, "alpha")

    def any_case(self, rng: random.Random, decades: float) -> Case:
        """Each parameter within `decades` of 1: overdamped lasers as much as underdamped ones."""
        laser = self._draw_laser(
            rng, lambda: float(draw_positive(rng, decades)), rng.choice((-1, 1))
        )
        at = round_to_digits(float(draw_positive(rng, decades)))
        if self.quantity.variable == "detuning":  # strong noise is slow to sum to many digits
            laser = _with_weak_noise(laser)
        return Case(laser, at * (1 if self.quantity.variable == "t" else rng.choice((-1, 1))))

    def case_in_limit(self, seed: int, small: Sequence[str], near: str, size: float) -> Case:
        """One of a sequence of cases in which each of the `small` parameters goes as `size`."""
        rng, size = random.Random(seed), float(size)
        laser = self._draw_laser(rng, lambda: rng.uniform(0.7, 1.4), (-1) ** seed)
        if laser.modes == 1:
            _, Omega, Gamma = _rates(laser)
            # Were these ratios the same for every seed, an error in them would pass for a constant.
            weaker = 1 + seed / 4
            laser = _shrink_parameter(laser, "damping", 0.1 * Omega / Gamma / weaker)
            laser = _with_weak_noise(laser, weaker)
        for name in small:
            laser = _shrink_parameter(laser, name, size)
        if not self.quantity.variable:
            return Case(laser, 0.0)
        _, Omega, Gamma = rates = _rates(laser)
        x, name = rng.uniform(0.3, 0.8), self.quantity.variable
        slow, fast = (1 / Omega, 1 / Gamma) if name == "t" else (Gamma, Omega)
        if name in small or f"1/{name}" in small:
            at = x * slow * size if name in small else x * fast / size
        else:
            at = _value_in_region(near, x, rates)
        return Case(laser, at * (1 if name == "t" else (-1) ** (seed // 2)))

    def _draw_laser(self, rng: random.Random, draw: Callable[[], float], sign: int) -> Oscillator:
        modes, sites = self.quantity.modes, 1 if self.one_site else rng.choice((2, 2, 3))

        def array(*shape: int) -> np.ndarray:
            return np.reshape([draw() for _ in range(math.prod(shape))], shape)

        gamma = (
            np.repeat(array(1), sites)
            if self.one_rate
            else array(sites) * 3 ** np.arange(sites) / 2
        )
        force = array(sites, modes, modes)
        # A mode saturates itself more than the other, which keeps two modes stable.
        own = force.diagonal(axis1=1, axis2=2).min(axis=1)[:, None, None]
        force = np.where(np.eye(modes), force, own * force / (1 + force))
        c = force * (1 + 1j * sign * (2 * array(sites, modes, modes) - 0.5))
        return _round_laser(Oscillator(array(modes), array(modes), gamma, c))


def _round_laser(laser: Oscillator, digits: int = 3) -> Oscillator:
    short = np.vectorize(lambda value: round_to_digits(value, digits))
    c = short(laser.c.real) + 1j * short(laser.c.imag)
    return Oscillator(short(laser.a0), short(laser.R), short(laser.gamma), c)


def _rates(laser: Oscillator) -> tuple[float, ...]:
    """The linewidth, Omega and Gamma."""
    single = (laser.a0[0], laser.R[0], laser.gamma, laser.c[:, 0, 0])
    _, Omega, Gamma, *_ = noise.single_mode_coefficients(*single)
    linewidth = noise.phase_diffusion(laser.a0, laser.R, laser.c)[0, 0]
    return float(linewidth), float(Omega), float(Gamma)


def _with_weak_noise(laser: Oscillator, weaker: float = 1) -> Oscillator:
    linewidth, Omega, Gamma = _rates(laser)
    slowest = min(laser.gamma.min(), Omega**2 / Gamma)
    return _round_laser(replace(laser, R=laser.R * slowest / linewidth / (100 * weaker)))


def _shrink_parameter(laser: Oscillator, name: str, size: float) -> Oscillator:
    R, gamma, c = laser.R, laser.gamma, laser.c
    if name == "damping":  # at fixed Omega and Gamma_0 / Gamma
        R, gamma, c = R * size, gamma * size, c / size
    elif name == "noise":
        R = R * size
    elif name == "spread":
        gamma = gamma[0] + size * (gamma - gamma[0])
    elif name == "alpha":
        c = c.real + 1j * size * c.imag
    elif name == "coupling":
        c = np.where(np.eye(laser.modes), c, size * c)
    return _round_laser(Oscillator(laser.a0, R, gamma, c), 14)


def _value_in_region(near: str, x: float, rates: Sequence[float]) -> float:
    linewidth, Omega, Gamma = rates
    if near in ("resonance", "decay"):
        # Whole periods keep the oscillation's phase fixed as the damping shrinks.
        turns = 2 * math.pi * round(x * Omega / Gamma / (2 * math.pi))
        at = Omega + x * Gamma if near == "resonance" else (turns + 3 * x) / Omega
        return round_to_digits(at, 5 + round(math.log10(1 + Omega / Gamma)))
    scale = {"line": linewidth, "slow": 2 * Gamma, "between": Omega, "period": 3 / Omega}[near]
    return round_to_digits(x * scale, 5)

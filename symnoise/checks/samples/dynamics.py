"""The time derivatives that our derivation gives, nonlinear and linearized."""

import functools
from collections.abc import Callable
from typing import Any

from mpmath import mp

from symnoise.checks.samples.derived import DerivedLaser, linear_model
from symnoise.symbolic.evaluation import Matrix, Number, evaluate
from symnoise.theory import linearization, model, symbols

_model = functools.cache(model.laser_model)


def nonlinear_rate(
    laser: DerivedLaser, history: Callable[[Number], list[Number]], t: Number
) -> Number:
    """d a_0 / dt without noise, after the amplitudes have followed a straight line."""

    def drift(site: int, mode: int, time: Number, level: Number) -> Number:
        levels = [[level] * laser.modes] * laser.sites
        point = {symbols.k: site, symbols.nu: mode, model.a: history(time), model.depletion: levels}
        return evaluate(_model().depletion_drift, _inputs(laser) | point)

    depletion = [
        [settled(functools.partial(drift, site, mode), t) for mode in range(laser.modes)]
        for site in range(laser.sites)
    ]
    point = {symbols.mu: 0, model.a: history(t), model.depletion: depletion}
    return evaluate(_model().amplitude_drift, _inputs(laser) | point)


def settled(drift: Callable[[Number, Number], Number], t: Number) -> Number:
    """y(t), long after the start, where dy/dt = drift(t, y) = quadratic(t) - rate y."""
    before, now, after = (drift(t + step, 0) for step in (-1, 0, 1))
    rate = now - drift(t, 1)
    return now / rate - (after - before) / (2 * rate**2) + (after - 2 * now + before) / rate**3


def linear_rate(laser: DerivedLaser, name: str, site: int = 0, **state: Any) -> Matrix:
    """`u_rate`, `phi_rate` or `xi_rate` for each mode, given some of u, xi, f_R and f_I."""
    point = _inputs(laser) | {getattr(linearization, key): value for key, value in state.items()}
    point[linearization.A] = [block.tolist() for block in laser.A]
    point[linearization.B] = [block.tolist() for block in laser.B]
    rate = getattr(linear_model(), name)
    return mp.matrix(
        [
            evaluate(rate, point | {symbols.k: site, symbols.mu: mode, symbols.nu: mode})
            for mode in range(laser.modes)
        ]
    )


def ansatz(laser: DerivedLaser, u: Number, phi: Number) -> Number:
    point = _inputs(laser) | {linearization.u: [u], linearization.phi: [phi], symbols.mu: 0}
    return evaluate(linearization.ansatz(symbols.mu), point)


def _inputs(laser: DerivedLaser) -> dict[Any, Any]:
    arrays = {argument.value: laser.values[str(argument.value)] for argument in symbols.OSCILLATOR}
    return arrays | {symbols.M: laser.modes, symbols.N: laser.sites}

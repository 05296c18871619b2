"""What taking the noise as white costs, when the gain that makes it varies with frequency."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from symnoise._generated import noise
from symnoise._support.arrays import Reals
from symnoise.codegen.functions import to_function
from symnoise.laser.cavity import Cavity
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.fold import fold
from symnoise.salt.core.coefficients import noise_strength
from symnoise.salt.core.state import SteadyState
from symnoise.symbolic.formula import Step, build
from symnoise.theory.frequency import feedback_steps, transfer_functions
from symnoise.theory.linearization import ansatz, f_I, f_R, linearize, phi, u
from symnoise.theory.model import laser_model
from symnoise.theory.symbols import DETUNING, OSCILLATOR, M, a0, detuning, mu, s


def relative_strength(cavity: Cavity, state: SteadyState, offsets: Reals) -> Reals:
    """R at these detunings over R at the lasing frequency, as [detuning, mode]."""
    strengths = np.array([noise_strength(cavity, state, float(x)) for x in (0.0, *offsets)])
    return np.asarray(strengths[1:] / strengths[0])


def coloured_over_white(
    oscillator: Oscillator, points: Reals, mode: int, blue: Reals, red: Reals
) -> Reals:
    """The ratio of the two spectra, to first order in the noise, at detunings other than zero.

    `blue` and `red` are the relative strengths at plus and at minus each detuning.
    """
    direct, mirrored = noise_shares(oscillator, points, mode)
    return np.asarray((direct * blue + mirrored * red).sum(1) / (direct + mirrored).sum(1))


def noise_shares(oscillator: Oscillator, points: Reals, mode: int) -> list[Reals]:
    """What each mode's force adds to the wings, from the same side of its line and from the other.

    The force reaches the other side because the gain answers the intensity, which holds a*.
    """
    laser = fold(oscillator)
    strength = np.diag(noise.jacobian_blocks(laser.a0, laser.R, laser.gamma, laser.c)[-1])
    responses = _responses()(laser.a0, laser.gamma, laser.c, points)
    return [2 * np.abs(response[:, mode]) ** 2 * strength for response in responses]


@functools.cache
def _responses() -> Callable[..., Any]:
    """The relative change of each field, per unit of f / a0 and of its conjugate."""
    linear, transfer, rate = linearize(laser_model()), transfer_functions(), -sp.I * detuning
    field = {
        name: sp.simplify(ansatz(mu).diff(x[mu]) / ansatz(mu))
        for name, x in (("u", u), ("phi", phi))
    }
    entering = (linear.u_rate.diff(f_R[mu]) * a0[mu], linear.phi_rate.diff(f_I[mu]) * a0[mu])
    steps = []
    for name, sign in (("direct", 1), ("mirrored", -1)):
        quadratures = (sp.S.Half, sign / (2 * sp.I))
        terms = [
            field[x] * size * share * response.subs(s, rate)
            for x, responses in transfer.items()
            for response, size, share in zip(responses, entering, quadratures, strict=True)
        ]
        steps.append(Step(sp.MatrixSymbol(name, M, M), sp.MatAdd(*terms).doit()))
    formula = build(
        "field_responses",
        "How the field answers the Langevin force and its conjugate.",
        [step.target for step in steps],
        (*linear.steps, *feedback_steps(linear, rate), *steps),
        (*OSCILLATOR, DETUNING),
        swept=detuning,
    )
    return to_function(formula, "numpy")

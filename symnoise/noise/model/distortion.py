"""How much the terms that linearizing leaves out would change the fluctuations.

The linear motion is sampled as tones. Quadratic terms mix pairs of them and shift the mean; that
shift and the cubic terms change the Jacobian. Each of these forces meets the linear response at its
own frequency, so a fast fluctuation counts for little in a slow variable.
"""

import math

import numpy as np
from mpmath import mp

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.model.frame import State
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.model.system import WORKING_DIGITS
from symnoise.noise.spectrum.linear import in_batches
from symnoise.theory.langevin.tape import UNDEFINED

_TONES = 512
_UNREACHED = 1e-12  # of the largest spread, below which one may be rounding
_SHORTEST_STEP = 1e-5  # of a variable's size, for differences of the Jacobian


@mp.workdps(WORKING_DIGITS)
def find_distortion(steady: SteadyModel) -> tuple[float, str]:
    """The largest rms change of a variable over its own rms fluctuation, and that variable."""
    linear, rest = steady.linear, steady.linear.coordinates.rest
    if not len(rest) or not linear.form.sources:
        return 0.0, ""
    omega, tones = _draw_tones(steady)
    spread = _rms(tones)
    reached = np.flatnonzero(spread > _UNREACHED * spread.max())
    if not len(reached):
        return 0.0, ""
    try:
        ratios = _nonlinear_change(steady, omega, tones)[reached] / spread[reached]
    except UNDEFINED:
        return math.inf, ""
    return float(ratios.max()), linear.form.written_name(int(rest[reached[ratios.argmax()]]))


def _rms(tones: Complexes) -> Reals:
    return np.asarray(np.sqrt((np.abs(tones) ** 2).mean(0)))


def _respond(steady: SteadyModel, omega: Reals, forces: Complexes) -> Complexes:
    """The motion, without the free phases, that each force drives at its frequency."""
    response = steady.response

    def solve(part: slice) -> Complexes:
        matrices = response.characteristic((-1j * omega[part]).astype(complex))
        motions = np.linalg.solve(matrices, forces[part, :, None])
        return np.asarray(motions[:, response.phases :, 0], complex)

    return in_batches(solve, len(omega), response.present.size)


def _draw_tones(steady: SteadyModel) -> tuple[Reals, Complexes]:
    """Frequencies, mostly near the poles, and amplitudes whose mean square is the variance."""
    noise, draw = steady.fluctuations, np.random.default_rng(0)
    poles = np.append(noise.poles, -noise.rate)
    if noise.sources.coloured:
        poles = np.append(poles, -np.abs(poles).min() * np.geomspace(1e-5, 0.1, 3))
    chosen = poles[draw.permutation(_TONES) % len(poles)]
    omega = chosen.imag + chosen.real * draw.standard_cauchy(_TONES)
    weights = (-2 * poles.real / np.abs(1j * omega[:, None] - poles) ** 2).mean(1)
    densities = [
        noise.sources.density(mp.mpf(x)) for x in omega[: None if noise.sources.coloured else 1]
    ]
    matrices = np.array(densities, complex)
    units = np.sqrt(np.abs(matrices.diagonal(0, 1, 2)))[..., None] + 1e-150
    strengths, axes = np.linalg.eigh(matrices / units / units.swapaxes(1, 2))
    angles = draw.uniform(0, 2 * math.pi, (_TONES, strengths.shape[1]))
    sources = (units * axes) @ (np.sqrt(np.abs(strengths)) * np.exp(1j * angles))[..., None]
    forces = sources[..., 0] @ noise.inlet.T / np.sqrt(weights)[:, None]
    return omega, _respond(steady, omega, forces)


def _nonlinear_change(steady: SteadyModel, omega: Reals, tones: Complexes) -> Reals:
    coordinates, state = steady.linear.coordinates, steady.state
    rest, units = coordinates.rest, coordinates.units

    def jacobian(change: Reals) -> Reals:
        values = state.values.copy()
        values[rest] += change * units
        return steady.system.doubles.balance(State(values, state.spin)).total[:, rest] * units

    def respond(frequency: Reals, forces: Complexes) -> Complexes:
        return _respond(steady, frequency, forces @ to_coordinates.T)

    to_coordinates = coordinates.of_rows(np.eye(len(state.values))).astype(float)
    spread, partners = _rms(tones), np.roll(tones, 1, axis=0)
    steps = np.maximum(spread, _SHORTEST_STEP * steady.linear.scales.sizes[rest] / units)
    centre = jacobian(0 * steps)
    mixed, mean = np.zeros((_TONES, len(centre)), complex), np.zeros((1, len(centre)), complex)
    stiffening, uneven = 0 * centre, 1 + np.sin(np.arange(len(rest)) + 1) / 2
    for k in np.flatnonzero((jacobian(steps * uneven / 2) != centre).any(0)):
        step = steps * (np.arange(len(rest)) == k)
        above, below = jacobian(step), jacobian(-step)
        forces = tones @ (above - below).T / (4 * steps[k])
        mixed += forces * partners[:, k, None]
        mean += (forces * tones[:, k, None].conj()).mean(0).real
        stiffening += ((above + below) / 2 - centre) * (spread[k] / steps[k]) ** 2
    shift = respond(np.zeros(1), mean)[0].real
    stiffening += jacobian(shift) - centre
    products = _rms(respond(omega + np.roll(omega, 1), mixed))
    detuned = _rms(respond(omega, tones @ stiffening.T))
    return np.asarray(np.sqrt(shift**2 + 2 * products**2 + detuned**2))

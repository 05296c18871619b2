from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

pytest.importorskip("numba", reason="needs the `fast` extra")

from symnoise._generated import time_step
from symnoise.codegen import time_step as printer
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.theory import model
from symnoise.theory.symbols import a0, gamma, k, mu, nu
from tests.support import reference_oscillator


def test_changing_the_model_changes_the_step():
    original = model.laser_model()
    pumped = replace(original, depletion_drift=original.depletion_drift + gamma[k] * a0[nu])
    functions = {}
    exec(printer.source(pumped), functions)
    arguments = (0.1, 0.9, 0.3, 1.5, 0.2, 1e-5)  # depletion, a, a0, gamma, step
    change = functions["depletion_step"](*arguments) - time_step.depletion_step(*arguments)
    assert change == pytest.approx(0.2 * 1.5 * 1e-5, rel=1e-5)


@pytest.mark.parametrize(
    ("term", "message"),
    [(model.a[mu] ** 2, "must be linear"), (sp.Symbol("loss", real=True), "does not pass")],
)
def test_a_model_that_the_scheme_cannot_step_is_refused(term, message):
    original = model.laser_model()
    with pytest.raises(ValueError, match=message):
        printer.source(replace(original, amplitude_drift=original.amplitude_drift + term))


def noiseless(oscillator, start, step, samples, stride):
    ensemble = Ensemble(replace(oscillator, R=0 * oscillator.R), step, seed=0)
    ensemble.start_from(np.array(start))
    return ensemble.record(samples, stride)[0][0]


def test_large_oscillations_of_two_modes_converge_at_second_order():
    laser, start = reference_oscillator("two_mode"), [1.8 + 0.2j, 0.2j]

    def drift(_, state):
        a, depletion = state[:2], state[2:].reshape(2, 2)
        relaxing = laser.gamma[:, None] * (laser.a0**2 - abs(a) ** 2 - depletion)
        return np.r_[np.einsum("kmn,kn->m", laser.c, depletion) * a, relaxing.ravel()]

    times = 10.0 * np.arange(1, 41)
    truth = solve_ivp(drift, (0, 400), np.r_[start, np.zeros(4)], "DOP853", times, rtol=1e-11).y[:2]
    coarse, fine = (
        np.abs(noiseless(laser, start, 10 / stride, 40, stride) - truth).max()
        for stride in (50, 100)
    )
    assert fine < 1e-3
    assert coarse / fine == pytest.approx(4, rel=0.05)


def test_a_coarse_step_adds_no_damping_or_growth():
    """Thirteen steps a period, for 300 periods. Euler's scheme would grow by 12% a step."""
    rate = 1e-3
    laser = Oscillator([1.0], [0.0], [rate], [[[0.5 / rate]]])
    ringing = np.abs(noiseless(laser, [1 + 1e-7], 0.5, 4000, 1)[0]) - 1
    # Any damped cosine obeys x[n + 1] = p x[n] - exp(-2 decay h) x[n - 1].
    (_, damping), *_ = np.linalg.lstsq(np.c_[ringing[1:-1], -ringing[:-2]], ringing[2:])
    assert -np.log(damping) / (2 * 0.5) == pytest.approx(rate / 2, rel=1e-5)


def test_the_force_has_the_stated_strength():
    free = Oscillator([1.0, 2.0], [3e-4, 5e-4], [1.0], np.zeros((1, 2, 2)))
    field, _ = Ensemble(free, 0.25, seed=1).record(2000, 4)
    kicks = np.diff(field).transpose(1, 0, 2).reshape(2, -1)
    scatter = 5 / np.sqrt(kicks.shape[1]) * free.R.max()
    assert np.abs(kicks @ kicks.conj().T / kicks.shape[1] - np.diag(free.R)).max() < scatter
    assert np.abs(kicks @ kicks.T / kicks.shape[1]).max() < scatter

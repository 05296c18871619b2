"""Fig. 1(c, d): one trajectory of a noisy class-B laser, and its spectrum."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.figure import new_figure
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.result import Simulation
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.paper.figures.claims import CLOSE, Claim, Reproduction, compare
from symnoise.paper.figures.drawing import draw_spectrum, label_axes, model_curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes

START = 5.0
_STEP, _STRIDE, _SAMPLES = 0.02, 25, 8000  # the first spikes are far faster than the ringing


def reproduce(simulate: Callable[..., Simulation]) -> Reproduction:
    run = simulate("fig1", np.linspace(-0.11, 0.11, 221))
    curves = model_curves(run.require_oscillator())
    figure = new_figure(11, 4.2)
    left, right = figure.subplots(1, 2)
    _draw_trajectory(left, run)
    draw_spectrum(right, run, curves, "(d) The spectrum of many")
    right.legend(fontsize="small")
    printed = compare("printed", [(curves["printed"].at(run), run)])
    formula = Claim(
        "1(d)", "Eq. (7) gives the simulated spectrum", printed.matches, printed.evidence
    )
    return Reproduction(figure, (*_ringing_claims(run), formula))


def _draw_trajectory(axes: "Axes", run: Simulation) -> None:
    ensemble = Ensemble(run.require_oscillator(), _STEP, run.seed)
    ensemble.start_from(np.array([START]))
    a = np.r_[START, ensemble.record(_SAMPLES, _STRIDE)[0][0, 0]]
    time = _STEP * _STRIDE * np.arange(len(a))
    axes.plot(time, a.real, color="#56b4e9", linewidth=0.5, label="Re a")
    axes.plot(time, np.abs(a), color="#d55e00", linewidth=1.2, label="|a|")
    label_axes(axes, f"(c) One trajectory from a = {START:g}", "time", "amplitude, rotating frame")
    axes.legend(fontsize="small")


def _ringing_claims(run: Simulation) -> tuple[Claim, Claim]:
    omega = relaxation_poles(stable_poles(run.require_oscillator()))[0].imag
    ringing = abs(run.detuning[run.rin_two_sided.value.argmax()])
    orders = np.round(run.detuning / omega)
    near = np.abs(run.detuning / omega - orders) < 0.2
    heights = [run.spectrum[near & (orders == order)].max() for order in range(4)]
    falls = np.divide(heights[:-1], heights[1:])
    return (
        Claim(
            "1(c)",
            "The modulus rings at the relaxation frequency",
            bool(abs(ringing / omega - 1) < CLOSE),
            f"its noise peaks at {ringing:.3f}; the linear pole is at {omega:.4f}",
        ),
        Claim(
            "1(d)",
            "Successive sidebands fall about exponentially",
            bool(falls.min() > 1 and falls.max() < 2 * falls.min()),
            "the blue ones fall by factors of " + ", ".join(f"{fall:.0f}" for fall in falls),
        ),
    )

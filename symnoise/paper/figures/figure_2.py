"""Fig. 2: the photonic crystal's modes, and its spectra against homogeneous models."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from symnoise._support.figure import new_figure
from symnoise.noise.simulation.result import Simulation
from symnoise.noise.solution import Solution, solve
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.paper.figures.claims import Agreement, Claim, Reproduction, compare
from symnoise.paper.figures.crystal import CRYSTAL, MULTIMODE, SINGLE_MODE
from symnoise.paper.figures.drawing import Curve, draw_spectrum, label_axes, model_curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BARE, UNIFORM = "bare rate", "uniform rate"
_DETUNING = np.linspace(-0.07, 0.07, 70)  # an even count leaves out the towering line


def reproduce(simulate: Callable[..., Simulation]) -> Reproduction:
    one, two = (cast(Solution, solve(CRYSTAL.laser(gain))) for gain in (SINGLE_MODE, MULTIMODE))
    single = simulate(one, _DETUNING)
    both = [simulate(two, _DETUNING, mode=mode) for mode in range(2)]
    single_curves, both_curves = curves_of(one, SINGLE_MODE), curves_of(two, MULTIMODE)

    figure = new_figure(11, 8)
    (cavity, spectrum), panels = figure.subplots(2, 2)
    _draw_cavity(cavity, two)
    draw_spectrum(spectrum, single, single_curves, "(b) One mode")
    spectrum.legend(fontsize="small")
    for axes, run, side in zip(panels, both, ("lower", "higher"), strict=True):
        draw_spectrum(axes, run, both_curves, f"(c) Two modes: the {side} frequency")
    claims = (
        *_matching_claims("2(b)", "Eq. (7)", [single], single_curves),
        _shift_claim(single_curves),
        *_matching_claims("2(c)", "The multimode formula", both, both_curves),
    )
    return Reproduction(figure, claims)


def curves_of(solution: Solution, gain: Mapping[str, float]) -> dict[str, Curve]:
    """The homogeneous models are solved exactly, so that homogeneity is their only error."""
    assert solution.steady_state is not None
    laser = solution.require_oscillator()
    c = laser.c.sum(axis=0, keepdims=True)
    uniform = replace(laser, gamma=np.array([laser.mean_gamma]), c=c)
    lax_alpha = (solution.steady_state.omega - gain["omega_a"]) / gain["gamma_perp"]
    traditional = c.real * (1 + 1j * lax_alpha[:, None])
    bare = replace(laser, gamma=np.array([gain["gamma_par"]]), c=traditional)
    return model_curves(laser) | {
        BARE: Curve(bare, "exact", {"color": "0.45", "linewidth": 1}),
        UNIFORM: Curve(uniform, "exact", {"color": "#009e73", "linewidth": 1}),
    }


def _draw_cavity(axes: "Axes", solution: Solution) -> None:
    state = solution.steady_state
    assert state is not None
    axes.fill_between(state.points, state.eps.real, color="0.85", label="permittivity")
    axes.fill_between(state.points, -1.0 * state.profile, color="#f0e442", label="gain")
    for omega, field, colour in zip(state.omega, state.fields, ("#d55e00", "#0072b2"), strict=True):
        intensity = np.abs(field) ** 2
        label = f"intensity, ω = {omega:.2f}"
        axes.plot(state.points, 14 * intensity / intensity.max(), color=colour, label=label)
    axes.set_ylim(-1, 20)
    axes.legend(fontsize="small", ncols=2, loc="upper center")
    label_axes(axes, "(a) The reconstructed cavity", "position", "permittivity; scaled intensity")


def _matching_claims(
    panel: str, formula: str, runs: list[Simulation], curves: Mapping[str, Curve]
) -> Iterator[Claim]:
    def against(name: str) -> Agreement:
        return compare(name, [(curves[name].at(run), run) for run in runs])

    for name, statement, should_match in (
        ("exact", "The linearized equations give the simulated spectrum", True),
        ("printed", f"{formula} gives the simulated spectrum", True),
        (BARE, "A homogeneous model with the bare rate fails", False),
        (UNIFORM, "A homogeneous model with one saturated rate fails", False),
    ):
        found = against(name)
        yield Claim(panel, statement, found.matches == should_match, found.evidence)


def _shift_claim(curves: Mapping[str, Curve]) -> Claim:
    true, bare, uniform = (
        relaxation_poles(stable_poles(curves[name].oscillator))[0]
        for name in ("exact", BARE, UNIFORM)
    )
    return Claim(
        "2(b)",
        "Homogeneous models put the sidebands too close, and too narrow",
        all(pole.imag < true.imag and pole.real > true.real for pole in (bare, uniform)),
        f"offset {bare.imag:.4f} and {uniform.imag:.4f} for {true.imag:.4f}; "
        f"half width {-bare.real:.4f} and {-uniform.real:.4f} for {-true.real:.4f}",
    )

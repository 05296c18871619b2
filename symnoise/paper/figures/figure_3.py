"""Fig. 3: the alpha factors and the sidebands' asymmetry, as the gain is tuned."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from symnoise._generated import noise
from symnoise._generated.printed import printed_single_mode_coefficients
from symnoise._support.arrays import Reals
from symnoise._support.figure import new_figure
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.solution import Solution, solve
from symnoise.noise.spectrum.models import evaluate, single_mode_arguments
from symnoise.paper.figures.claims import Claim, Reproduction
from symnoise.paper.figures.crystal import CRYSTAL, SINGLE_MODE
from symnoise.paper.figures.drawing import label_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CENTRES = np.linspace(17.2, 21, 20)
SPECTRUM_CENTRES = (17.2, 18.0, 18.6, 19.6, 20.2, 21.0)
SPECTRUM_GAMMA_PAR = 0.02
SUBSTANTIAL = 0.05

_LABELS = (r"$\alpha_1$", r"$\alpha_2$", r"$\alpha_3$", r"$\alpha_3$ as printed")


@dataclass(frozen=True)
class Tuned:
    oscillator: Oscillator
    omega_a: float
    lax_alpha: float
    alphas: Reals  # in the order of _LABELS
    relaxation: float

    def blue_over_red(self) -> float:
        red, blue = evaluate(self.oscillator, self.relaxation * np.array([-1, 1]), 0, "exact")
        return float(blue / red)


def tune(omega_a: float, gamma_par: float) -> Tuned:
    laser = CRYSTAL.laser(SINGLE_MODE | {"omega_a": omega_a, "gamma_par": gamma_par})
    solution = cast(Solution, solve(laser))
    oscillator, state = solution.require_oscillator(), solution.steady_state
    assert state is not None and oscillator.mean_gamma is not None
    arguments = single_mode_arguments(oscillator)
    _, relaxation, _, _, *alphas = noise.single_mode_coefficients(*arguments)
    *_, printed = printed_single_mode_coefficients(*arguments, oscillator.mean_gamma)
    lax_alpha = (state.omega[0] - omega_a) / SINGLE_MODE["gamma_perp"]
    return Tuned(oscillator, omega_a, lax_alpha, np.array([*alphas, printed]), float(relaxation))


def reproduce() -> Reproduction:
    sweep = [tune(float(centre), SINGLE_MODE["gamma_par"]) for centre in CENTRES]
    lasers = [tune(centre, SPECTRUM_GAMMA_PAR) for centre in SPECTRUM_CENTRES]
    lax_alpha = np.array([each.lax_alpha for each in sweep])
    deviations = np.array([each.alphas for each in sweep]).T - lax_alpha

    figure = new_figure(13, 4.2)
    left, *panels = figure.subplots(1, 3)
    for label, deviation, style in zip(_LABELS, deviations, ("-", "--", "-.", ":"), strict=True):
        left.plot(CENTRES, deviation, style, label=label)
    left.legend(fontsize="small")
    title = r"(a) Deviation from $\alpha_0 = (\omega_\mu - \omega_a) / \gamma_\perp$"
    label_axes(left, title, r"gain centre $\omega_a$", r"$\alpha_n - \alpha_0$")
    _draw_spectra(panels, lasers)
    claims = (*_alpha_claims(lax_alpha, deviations), *_asymmetry_claims(lasers))
    return Reproduction(figure, claims)


def _draw_spectra(panels: list["Axes"], lasers: list[Tuned]) -> None:
    from matplotlib import colormaps

    detuning = np.linspace(-0.15, 0.15, 600)
    plain, flattened = panels
    for each, shade in zip(lasers, np.linspace(0, 0.9, len(lasers)), strict=True):
        laser, colour = each.oscillator, colormaps["viridis"](shade)
        values = evaluate(laser, detuning, 0, "exact")
        label = rf"$\omega_a$ = {each.omega_a:g}, $\alpha_3$ = {each.alphas[2]:+.2f}"
        plain.semilogy(detuning, values, color=colour)
        linewidth = noise.phase_diffusion(laser.a0, laser.R, laser.c)[0, 0]
        flattened.plot(detuning, values * detuning**2 / linewidth, color=colour, label=label)
    plain.set_ylim(top=0.3)
    flattened.legend(fontsize="x-small", loc="center left", bbox_to_anchor=(1, 0.5))
    across = "detuning (positive is blue)"
    label_axes(plain, "(b) Exact spectra", across, "spectrum (area 2π)")
    label_axes(
        flattened, "(b) The same, over the line's own wings", across, "spectrum / Lorentzian"
    )


def _alpha_claims(lax_alpha: Reals, deviations: Reals) -> Iterator[Claim]:
    ends = np.abs(deviations[:3, [0, -1]] / lax_alpha[[0, -1]])
    yield Claim(
        "3(a)",
        f"All three alphas are far (over {SUBSTANTIAL:.0%}) from alpha_0 at large detunings",
        bool(ends.min() > SUBSTANTIAL),
        f"by {ends.min():.1%} to {ends.max():.1%} at the ends of the range",
    )
    near_one = np.abs(lax_alpha - 1).argmin()
    true, printed = deviations[2:, near_one] / lax_alpha[near_one]
    yield Claim(
        "3(a)",
        "alpha_3 is about 10% from alpha_0 where that is near 1",
        bool(0.05 < abs(true) < 0.2),
        f"{true:+.0%}; as printed, {printed:+.0%}",
    )
    true, printed = np.count_nonzero(np.diff(np.sign(np.diff(deviations[2:]))), axis=1)
    yield Claim(
        "3(a)",
        "The deviation of alpha_3 is not monotonic",
        bool(true > 0),
        f"it has {true} turning points; as printed, {printed}",
    )


def _asymmetry_claims(lasers: list[Tuned]) -> Iterator[Claim]:
    positive = np.array([each.alphas[2] > 0 for each in lasers])
    ratio = np.array([each.blue_over_red() for each in lasers])

    def span(values: Reals) -> str:
        return f"{values.min():.2g} to {values.max():.2g}"

    yield Claim(
        "3(b)",
        "The asymmetry reverses with the sign of alpha_3",
        len(set((ratio > 1) == positive)) == 1,
        f"blue / red is {span(ratio[positive])}, then {span(ratio[~positive])}",
    )
    yield Claim(
        "3(b)",
        "The red sideband is the stronger where alpha_3 > 0",
        bool(np.all(ratio[positive] < 1)),
        f"blue / red is {span(ratio[positive])} there",
    )

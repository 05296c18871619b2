"""What the paper says of a figure, and whether the computation bears it out."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals
from symnoise.noise.simulation.result import Simulation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CLOSE = 0.1  # what passes for a match on the paper's logarithmic plots
_ERRORS = 4  # standard errors allowed on top


@dataclass(frozen=True)
class Claim:
    panel: str
    statement: str
    held: bool
    evidence: str


@dataclass(frozen=True)
class Reproduction:
    figure: "Figure"
    claims: tuple[Claim, ...]


@dataclass(frozen=True)
class Agreement:
    """A model against simulations."""

    matches: bool
    evidence: str


def compare(name: str, pairs: list[tuple[Reals, Simulation]]) -> Agreement:
    ratio = np.concatenate([model / run.spectrum for model, run in pairs])
    error = np.concatenate([run.stderr / run.spectrum for _, run in pairs])
    matches = bool(np.all(np.abs(ratio - 1) <= CLOSE + _ERRORS * error))
    return Agreement(matches, f"{name} / simulated: {ratio.min():.3g} to {ratio.max():.3g}")

"""What the linearized Maxwell-Bloch equations say of a cavity."""

from dataclasses import asdict, dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.result import Record

# Every warning of the check starts so, for users to filter by.
CHECK = "Maxwell-Bloch check"


@dataclass(frozen=True)
class Relaxation:
    """A relaxation oscillation: the offset of its sidebands from the line, and their half width."""

    frequency: float
    decay: float


@dataclass(frozen=True, eq=False)
class MaxwellBloch:
    """A cavity's stability and noise by the Maxwell-Bloch equations: a `Solution`'s `maxwell`.

    Attributes
    ----------
    growing : int
        How many poles grow. An oscillation counts twice, for its two sidebands.
    relaxation : tuple of Relaxation
        The relaxation oscillations, and whatever else grows, with a negative `decay`. Angular,
        or in Hz where the file gave physical units.
    phase_diffusion : ndarray, shape (modes, modes)
        In the same unit. It is empty if the laser is unstable.
    poles : ndarray of complex
        In normalized units, for fluctuations that go as exp(-i nu t). Those with Re nu < 0 mirror
        them. They include the side modes that had to be followed, and no overdamped pole.
    overdamped : ndarray
        Roughly the slowest and the fastest rate of the poles that do not ring; normalized.
    resonances : ndarray of complex
        The optical frequencies of the side modes that come nearest to lasing; normalized.
    error_estimate : float
        Relative, of the decay rates and linewidths: their last change as the reduced model grew,
        or the steady state's error if that is larger.
    doubts : tuple of str
        Where the oscillator equations are off by over 10%, or miss an instability.

    Examples
    --------
    >>> maxwell = symnoise.solve("phc_one_mode").maxwell
    >>> maxwell.stable, maxwell.doubts
    (True, ())
    """

    growing: int
    relaxation: tuple[Relaxation, ...]
    phase_diffusion: Reals
    poles: Complexes
    overdamped: Reals
    resonances: Complexes
    error_estimate: float
    doubts: tuple[str, ...] = ()

    @property
    def stable(self) -> bool:
        return not self.growing

    @property
    def linewidth(self) -> Reals:
        """The full width at half maximum of each mode's central line; empty if unstable."""
        return np.diag(self.phase_diffusion)

    def instability(self, unit: str = "") -> str:
        """What grows, in words. `unit` follows each figure."""
        fastest = min(self.relaxation, key=lambda each: each.decay, default=None)
        if fastest is None or fastest.decay >= 0:
            return f"{self.growing} poles grow"
        return (
            f"a fluctuation at {fastest.frequency:.4g}{unit} from the line grows at the rate"
            f" {-fastest.decay:.4g}{unit}"
        )

    def as_dict(self) -> Record:
        record: Record = {
            "stable": self.stable,
            "growing_poles": self.growing,
            "relaxation": [asdict(each) for each in self.relaxation],
            "error_estimate": self.error_estimate,
        }
        if self.stable:
            record["linewidth"] = self.linewidth.tolist()
            record["phase_diffusion"] = self.phase_diffusion.tolist()
        return record

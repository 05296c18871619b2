"""The photonic-crystal cavity of the paper's Figs. 2 and 3, as far as it can be recovered.

The paper gives the permittivities and two frequencies. It omits the number of periods, and its
thicknesses contradict its frequency unit, so the period and the defect are fitted here.
"""

from dataclasses import dataclass
from typing import Any

FREQUENCIES = (19.05, 14.95)  # of the first and second lasing modes, at their thresholds
PUMP = 0.095  # stated for Fig. 3; Fig. 2 states none
SINGLE_MODE = {"omega_a": 18.0, "gamma_perp": 1.0, "gamma_par": 0.006}  # Figs. 2(b) and 3(a)
MULTIMODE = {"omega_a": 17.0, "gamma_perp": 2.0, "gamma_par": 0.006}  # Fig. 2(c)
HBAR = 1e-6  # not stated; weak enough for the closed forms
LOW, HIGH, DEFECT = 1.0, 16.0, 7.0


@dataclass(frozen=True)
class Crystal:
    period: float
    defect: float
    walls: tuple[int, int]  # layers of high index to the left and to the right
    fill: float = 0.2  # their share of a period: 0.2 is the quarter-wave stack
    low_inside: bool = True  # whether the defect's neighbours have the low index
    embedded: bool = False  # whether the outermost layers, of high index, go on for ever

    @property
    def outside(self) -> float:
        return HIGH if self.embedded else LOW

    def layers(self) -> list[dict[str, float]]:
        """From left to right, with gain in the three central layers."""
        cell = [(LOW, (1 - self.fill) * self.period), (HIGH, self.fill * self.period)]
        kept = slice(not self.low_inside, -1 if self.embedded else None)
        left, right = ((cell * count)[kept] for count in self.walls)
        return [
            {"eps": eps, "thickness": thickness, "pump": float(abs(place) <= 1)}
            for place, (eps, thickness) in enumerate(
                [*left[::-1], (DEFECT, self.defect), *right], start=-len(left)
            )
        ]

    def laser(self, gain: dict[str, float]) -> dict[str, Any]:
        """The tables of a laser file."""
        ends = {
            "left": "open",
            "right": "open",
            "left_eps": self.outside,
            "right_eps": self.outside,
        }
        return {
            "cavity": {**ends, "layers": self.layers()},
            "gain": {"pump": PUMP, **gain},
            "noise": {"hbar": HBAR},
        }


# Of the cavities that tests/benchmarks/simulate_crystal.py finds, the only one that at the stated
# pump has sidebands in Fig. 2(b), two modes in Fig. 2(c), and one mode throughout Fig. 3.
CRYSTAL = Crystal(period=0.13274, defect=0.2385, walls=(1, 2))

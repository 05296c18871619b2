"""Which wrong lines repeat one fault, and which carry the findings that change a prediction.

The audit finds each line's faults and their effects. Only the grouping is written here.
"""

DECAY_RATE = ("13", "B.14", "Table2.Gamma", "A.7", "B.16", "Table3.M")
SLOW_POLES = ("A.11", "A.24", "B.20", "B.37", "text.u_poles")
MIRROR_IMAGE = ("7", "17", "text.red_stronger")
MULTIMODE_LINEWIDTH = ("B.29", "Table3.Gamma")
MULTIMODE_SIDEBANDS = ("17", *(f"Table3.{x}" for x in ("Q_minus", "T", "U", "X", "Y")), "B.43")
FIGURE_1 = ("text.fig_1", "Table2.Gamma_SB")
CHANGE_A_PREDICTION = frozenset(
    DECAY_RATE + SLOW_POLES + MIRROR_IMAGE + MULTIMODE_LINEWIDTH + MULTIMODE_SIDEBANDS + FIGURE_1
)

# A cause's name -> the lines that repeat it, and a summary if the first one's note will not do.
# Any other line that is wrong in itself is a cause of its own, named by its id.
_SHARED = {
    "the relaxation decay rate": (("13", "B.14"), ""),
    "the slow poles": ((*SLOW_POLES, "B.48"), ""),
    "the brackets of X and Y": (("Table3.X", "Table3.Y"), ""),
    "the signs of the dispersive parts": (
        ("17", "A.32", "B.48"),
        "Two signs in the sidebands' dispersive parts are reversed. Eq. 7 does not repeat them.",
    ),
    "a lost 1/pi": (("A.14", "A.16"), "The 1/pi in front of the integral of Eq. A.11 is lost."),
    "the skew of the line": (
        ("A.32",),
        "The term in w_6 is odd in time, so it skews the line instead of lowering it.",
    ),
    "the force not divided by the amplitude": (("B.4a", "B.4b"), ""),
    "a lost dagger": (("B.19a", "B.19b", "B.19c"), ""),
    "i outside the real part": (("B.25", "B.32"), ""),
    "the symmetric part": (
        ("B.20", "B.30"),
        "Off the diagonal, the moment is the symmetric part of the integral.",
    ),
    "a lost 1/sqrt(2 pi)": (("B.48",), "The right side lacks the 1/sqrt(2 pi) of the left."),
}
OF_REASONING = ("the relaxation decay rate", "the slow poles", "B.43")  # and so no slips of the pen


def of_line(number: str) -> tuple[str, ...]:
    return tuple(name for name, (lines, _) in _SHARED.items() if number in lines) or (number,)


def summary(cause: str) -> str:
    return _SHARED[cause][1] if cause in _SHARED else ""

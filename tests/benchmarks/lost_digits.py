"""Where the catalogue's formulas lose digits in double precision.

Run as `python -m tests.benchmarks.lost_digits [WORD]`, for the formulas whose name holds WORD.
"""

import sys

import numpy as np

from symnoise._support.tables import text_table
from symnoise.checks.comparing.sweep import compare

MOMENTS = ("phase_variance", "intensity_autocorrelation", "cross_term")
DENSITIES = ("R_phiphi", "R_uu", "R_phiu")
ONE_MODE = ("(0.3 + 0.9j)", "(0.2 + 0.1j)")
TWO_MODES = (
    (("(0.3 + 0.9j)", "(0.1 + 0.2j)"), ("(0.05 - 0.1j)", "(0.5 - 0.4j)")),
    (("(0.2 + 0.1j)", "(0.02 + 0.1j)"), ("(0.1 + 0.1j)", "(0.3 + 0.2j)")),
)
FIELD = (("0.8 + 0.1j", "0.3 - 0.4j"), ("-0.2 + 0.5j", "0.9j"))
MEDIUM = {"omega_a": 10, "gamma_perp": 4, "D0": 0.3, "F": [1, 0.5]}


def laser(modes, damping):
    """Omega is near 1, and `damping` is about Gamma / Omega."""
    c = np.char.add(ONE_MODE if modes == 1 else TWO_MODES, f"/({damping})").tolist()
    return {
        "a0": [1, 0.8][:modes],
        "R": [f"1e-4*({damping})", f"2e-4*({damping})"][:modes],
        "gamma": [f"0.7*({damping})", f"1.9*({damping})"],
        "c": c,
    }


def surveys():
    """The formula, what is swept, its range, and the other values."""
    for modes, kind, entry in ((1, "single_mode", ""), (2, "multimode", "[0,0]")):
        weak, any_damping = laser(modes, 1e-4), laser(modes, "damping")
        for name in MOMENTS:
            formula = f"{kind}_moments.{name}{entry}"
            yield formula, "t", (1e-6, 1e7), weak
            yield formula, "damping", (1e-7, 1e3), any_damping | {"t": 2}
        for name in DENSITIES:
            yield f"{kind}_densities.{name}{entry}", "omega", (1e-9, 1e6), weak
        yield f"{kind}_spectrum", "detuning", (1e-12, 1e6), weak
        yield f"{kind}_spectrum", "damping", (1e-7, 1e3), any_damping | {"detuning": 0.6}
    two = laser(2, 1e-4)
    for formula in ("phase_diffusion[0,1]", "beat_widths[0,1]"):
        yield formula, "x", (1e-3, 1e3), {"a0": two["a0"], "c": two["c"], "R": ["x", 1]}
    yield "frequency_noise[0]", "omega", (1e-9, 1e6), two
    for name in ("rin[0]", "rin_total"):
        yield f"intensity_noise.{name}", "omega", (1e-9, 1e6), two | {"power": [1, 0.64]}
    field = {"omega_mode": [9.7, 10.6], "a0": ["x", "0.7*x"], "E": FIELD, **MEDIUM}
    sites = {"weight": [0.4, 0.6], "norm": ["20 + 1j", "23 - 2j"], **field}
    yield "salt_permittivity[0]", "x", (1e-6, 1e3), field | {"omega": 10.1, "eps_passive": [2, 3]}
    yield "restoring_force[0,0,1]", "x", (1e-6, 1e3), sites
    yield "noise_strength[0]", "x", (1e-6, 1e3), sites | {"detuning": 0, "hbar": 1, "n_sp": [1, 1]}


def main(word=""):
    rows = []
    for formula, over, (first, last), values in surveys():
        if word in formula:
            at = np.geomspace(first, last, 2 * round(np.log10(last / first)) + 1)
            result = compare(formula, over=over, at=at, values=values)
            side = result.approximation
            where = ", ".join(f"{a:.0e} to {b:.0e}" for a, b in result.ranges(side.loses_digits))
            worst = side.worst
            lost = (round(float(x[worst]), 1) for x in (side.digits_lost, side.unavoidable_loss))
            rows.append((formula, over, *lost, where))
    print(text_table(("formula", "over", "lost", "unavoidable", "over 2 more than that"), rows))


if __name__ == "__main__":
    main(*sys.argv[1:])

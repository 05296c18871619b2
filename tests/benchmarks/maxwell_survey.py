"""The Maxwell-Bloch check on random cavities: is an instability missed, and when does it warn?

Run as `python -m tests.benchmarks.maxwell_survey`. It exits 1 if shooting disagrees.
"""

import re
import sys
from itertools import pairwise

import click
import numpy as np

from symnoise._support.blas import on_one_thread
from tests.noise.maxwell.independent.survey import examine

GROUPS = {
    "kappa / gamma_perp": ("cavity_rate", (0, 0.03, 0.1, 0.3, 1, np.inf)),
    "pump / threshold": ("pump_ratio", (1, 1.5, 4, 12, np.inf)),
    "modes": ("modes", (1, 2, 4, np.inf)),
}


def misjudged(row, what):
    """The ratio to the true value that the check reports, if it is off by over 10%."""
    found = re.search(rf"{what}[^,]* comes out at (\S+) times", " ".join(row.doubts))
    return float(found[1]) if found else None


def print_line(name, rows):
    counts = (
        len(rows),
        sum(row.growing > 0 for row in rows),
        sum(misjudged(row, "sideband") is not None for row in rows),
        sum(misjudged(row, "linewidth") is not None for row in rows),
    )
    print(f"| {name} | " + " | ".join(map(str, counts)) + " |")


def report(rows):
    print("| Cavities | Number | Unstable | Sideband off | Linewidth off |")
    print_line("All", rows)
    for title, (field, edges) in GROUPS.items():
        for low, high in pairwise(edges):
            chosen = [row for row in rows if low <= getattr(row, field) < high]
            print_line(f"{title} in [{low}, {high})", chosen)
    for what in ("sideband", "linewidth"):
        if ratios := [ratio for row in rows if (ratio := misjudged(row, what)) is not None]:
            print(f"{what} / true: least, median, most:", np.quantile(ratios, [0, 0.5, 1]))
    hidden = [row.seed for row in rows if row.growing and row.oscillator_stable]
    print("Unstable, but stable by the oscillator equations:", hidden)
    print("Growing beyond the band:", [r.seed for r in rows if r.growing > r.growing_in_band])
    errors = [row.decay_error for row in rows]
    print("Decay rates against shooting: median, most:", np.quantile(errors, [0.5, 1]))
    print("Most modes:", max(row.modes for row in rows))


@click.command()
@click.option("--cavities", default=200, show_default=True)
@click.option("--gamma-par", type=float, help="In place of the cavities' own 1e-5.")
@on_one_thread
def main(cavities, gamma_par):
    rows, disagreements = [], 0
    for seed in range(cavities):
        rows.append(row := examine(seed, gamma_par))
        if row.counted != row.growing_in_band or not row.decay_error < 0.01:
            disagreements += 1
            print("Shooting disagrees:", row, flush=True)
    report(rows)
    print("Disagreements:", disagreements)
    sys.exit(bool(disagreements))


if __name__ == "__main__":
    main()

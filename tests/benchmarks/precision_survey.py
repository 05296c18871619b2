"""The double-precision exact spectrum against mpmath, over seeded lasers that are meant to be hard.

Run as `python -m tests.benchmarks.precision_survey [COUNT [FIRST_SEED]]`.
"""

import sys
from collections import defaultdict

import numpy as np

from symnoise.noise.spectrum.validity import ROUNDING_LIMIT
from tests.noise.precise.survey import examine


def main(count=1000, first=0):
    groups = defaultdict(list)
    for seed in range(first, first + count):
        case = examine(seed)
        groups[case.regime].append(case)
        groups["all"].append(case)
        if case.warns or case.error > ROUNDING_LIMIT:
            print(case, flush=True)
    print(f"{'regime':<12}{'lasers':>7}{'warn':>6}{'missed':>8}{'median':>9}{'worst quiet':>13}")
    for regime, cases in sorted(groups.items(), key=lambda item: len(item[1])):
        quiet = np.array([case.error for case in cases if not case.warns])
        print(
            f"{regime:<12}{len(cases):>7}{len(cases) - len(quiet):>6}"
            f"{np.sum(quiet > ROUNDING_LIMIT):>8}{np.median(quiet):>9.1e}{quiet.max():>13.1e}"
        )
    missed = sum(case.error > ROUNDING_LIMIT and not case.warns for case in groups["all"])
    print(f"off by more than {ROUNDING_LIMIT:g} without a warning: {missed} (target: 0)")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

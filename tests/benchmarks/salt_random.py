"""Seeded random cavities: does an independent count of the growing poles find a missed mode?"""

import sys

from symnoise._support.errors import SymnoiseError
from tests.salt.cavities import random_cavity, solved
from tests.salt.counting import growing_poles


def survey(count):
    missed, refused, modes, errors = [], [], [], []
    for seed in range(count):
        try:
            cavity = random_cavity(seed)
            state = solved(cavity)
        except SymnoiseError as error:
            print(f"seed {seed}: {error}")
            refused.append(seed)
            continue
        modes.append(state.modes)
        errors.append(state.error_estimate)
        if growing_poles(cavity, state) != state.modes:
            missed.append(seed)
    print(f"{count} cavities with {min(modes)} to {max(modes)} modes, {sum(modes)} in all")
    print(f"largest error estimate {max(errors):.1e}; reported failures: {len(refused)}")
    print(f"counts that disagree: {len(missed)} {missed or ''} (target: 0)")
    return not missed


if __name__ == "__main__":
    sys.exit(0 if survey(int(sys.argv[1]) if len(sys.argv) > 1 else 200) else 1)

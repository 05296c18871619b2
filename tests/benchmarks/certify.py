"""Certified relative errors against Sollya's, in value and in CPU time.

Run `python -m tests.benchmarks.certify`. Sollya's `supnorm` takes polynomials alone, so for the
other approximations its `infnorm` is used. Neither time counts the start of the program.
"""

import re
import subprocess
import time
from typing import NamedTuple

from symnoise.checks.comparing.errors import error_at
from symnoise.checks.comparing.inputs import Inputs
from symnoise.checks.comparing.sides import side_of
from symnoise.symbolic.ball.supremum import find_supremum


class Case(NamedTuple):
    name: str
    approximation: str
    reference: str
    first: float
    last: float
    is_polynomial: bool = True


CASES = (
    Case("sine", "x - x^3/6 + x^5/120", "sin(x)", -1, 1),
    Case("cosine", "1 - x^2/2 + x^4/24", "cos(x)", -0.5, 0.5),
    Case("logarithm", "x - x^2/2 + x^3/3", "log(1 + x)", -0.25, 0.25),
    Case("expm1", "x + x^2/2 + x^3/6 + x^4/24 + x^5/120 + x^6/720", "exp(x) - 1", -(2**-6), 2**-6),
    Case(
        "minimax exp", "0.99967771 + 1.01217403*x + 0.43418272*x^2 + 0.27137130*x^3", "exp(x)", 0, 1
    ),
    Case("arctangent", "0.995354*x - 0.288679*x^3 + 0.079331*x^5", "atan(x)", 0, 1),
    Case("damped frequency", "1 - x^2/2 - x^4/8", "sqrt(1 - x^2)", 0, 0.75),
    Case("Pade exp", "(12 + 6*x + x^2)/(12 - 6*x + x^2)", "exp(x)", -1, 1, False),
    Case("erf", "tanh(1.2*x)", "erf(x)", 0.125, 4, False),
    Case(
        "resonance", "1/(4*(x - 1)^2 + 0.0001)", "1/((x^2 - 1)^2 + 0.0001*x^2)", 0.875, 1.125, False
    ),
)


def certified(case):
    inputs = Inputs("x", {}, None)
    sides = [side_of(text, inputs) for text in (case.approximation, case.reference)]
    found = find_supremum(lambda *at: error_at(sides, inputs, True, *at), case.first, case.last)
    return found.lower, found.upper


def sollya(case):
    """Its bounds, to the same 1e-4 where it takes a tolerance, and its seconds."""
    span = f"[{case.first}; {case.last}]"
    if case.is_polynomial:
        call = f"supnorm({case.approximation}, {case.reference}, {span}, relative, 1e-4)"
    else:
        call = f"infnorm(({case.approximation})/({case.reference}) - 1, {span})"
    script = f'verbosity=0!; t = time(r = {call}); print("=", inf(r), sup(r), t); quit;'
    output = subprocess.run(
        ["sollya"], input=script, text=True, capture_output=True, timeout=120, check=False
    ).stdout
    lower, upper, seconds = map(float, re.findall("^= (.*)", output, re.MULTILINE)[-1].split())
    return (lower, upper), seconds


def main():
    certified(CASES[0])
    print(
        "| Approximation | symnoise | Sollya | symnoise, ms | Sollya, ms |\n|---|---|---|---|---|"
    )
    for case in CASES:
        start = time.process_time()
        ours = certified(case)
        seconds = time.process_time() - start
        theirs, their_seconds = sollya(case)
        bounds = " | ".join(f"{lower:.5g} to {upper:.5g}" for lower, upper in (ours, theirs))
        print(f"| {case.name} | {bounds} | {seconds * 1e3:.0f} | {their_seconds * 1e3:.0f} |")


if __name__ == "__main__":
    main()

"""The simulator's errors, and the cost of linearizing: about five minutes of CPU.

`python -m tests.benchmarks.simulate_accuracy [agreement] [coverage] [bias] [linearizing] [models]`
"""

import functools
import sys
import tomllib

import numpy as np

from symnoise.noise.simulation.run import simulate
from symnoise.noise.solution import solve_for_noise
from symnoise.noise.spectrum.models import evaluate
from symnoise.noise.spectrum.validity import intensity_fluctuation
from tests.noise.model.cases import solve_quietly, tables
from tests.noise.simulation.models import deviations
from tests.noise.simulation.survey import pooled, scores
from tests.noise.simulation.truth import linear_intensity_noise, systematic_errors
from tests.support import CAVITY_CASES, OSCILLATOR_CASES, REFERENCE, reference

LASERS = ("two_site", "two_mode", "slab_two_modes")
SEEDS = 200
MODELS = {"squeezed_output": "out"} | dict.fromkeys(
    (
        "van_der_pol",
        "bad_cavity",
        "coloured_pump",
        "delayed_feedback",
        "diode_log_gain",
        "injection",
    )
)


def solve(laser):
    """Without the warnings against linearizing, whose cost is what is measured here."""
    return solve_for_noise(laser, linearized=False)[0]


def agreement():
    print("Default runs against `exact`: rms and largest deviation in standard errors (target 1)")
    for name in LASERS:
        found = scores(simulate(name, seed=1, progress=False))
        cells = (f"{key} {np.mean(z**2) ** 0.5:.2f} {abs(z).max():.1f}" for key, z in found.items())
        print(f"  {name}: {', '.join(cells)}", flush=True)


def coverage():
    print(f"Share of two-sigma intervals that cover the truth, over {SEEDS} seeds (target 95%)")
    for name in LASERS:
        solution, table = solve(name), reference(name)["spectra"][0]["detuning"]
        # The line's half heights are left out: the width's error cancels there, and they overcover.
        detuning = [x for x in table if x == 0 or abs(x) > solution.linewidth[0]]
        runs = [simulate(solution, detuning, accuracy=0.055, seed=seed) for seed in range(SEEDS)]
        cells = (f"{key} {np.mean(abs(z) < 2):.1%}" for key, z in pooled(runs).items())
        print(f"  {name}: {', '.join(cells)}", flush=True)


def bias():
    print("Largest bias of the spectrum and of the intensity noise, as a share of the accuracy")
    for name in (*OSCILLATOR_CASES, *CAVITY_CASES):
        spectrum, intensity = systematic_errors(solve(name).oscillator, 0, accuracy=0.01)
        print(f"  {name}: {spectrum / 0.01:.2f}, {intensity / 0.01:.2f}", flush=True)


def models():
    print("Model files: two-sigma coverage over 30 seeds at accuracy 0.055 (target 95%), and the")
    print("rms and the mean of the deviation, in standard errors, at accuracy 0.01 (targets 1, 0)")
    for name, of in MODELS.items():
        run = functools.partial(simulate, solve_quietly(tables(name)), of=of, progress=False)
        rough = [run(accuracy=0.055, seed=seed) for seed in range(30)]
        covered = np.mean([abs(deviations(each)[~each.extrapolated]) < 2 for each in rough])
        fine = run(accuracy=0.01, seed=1)
        z = deviations(fine)[~fine.extrapolated]
        print(f"  {name}: {covered:.1%}, {np.mean(z**2) ** 0.5:.2f}, {z.mean():+.2f}", flush=True)


def linearizing():
    print("The cost of linearizing: exact / simulated - 1")
    solution = solve("fig1")
    orders = solution.relaxation[0].frequency * np.arange(-2, 3)
    _cost("fig1, at the sidebands of order -2 to 2", solution, orders, np.linspace(-0.1, 0.1, 201))
    microchip = solve(solve("microchip").oscillator)
    (ringing,) = microchip.relaxation
    flanks = ringing.frequency + ringing.decay * np.array([-1, 0, 1])
    _cost("microchip, across its blue sideband", microchip, flanks, flanks, accuracy=0.04)
    document = tomllib.loads((REFERENCE / "phc_one_mode.toml").read_text())
    threshold = solve(document).first_threshold
    for excess in (0.02, 0.006, 0.002):
        document["gain"]["pump"] = threshold * (1 + excess)
        solution = solve(document)
        across = solution.linewidth[0] * np.linspace(-5, 5, 101)
        _cost(f"phc_one_mode, {excess:.1%} above threshold, at the centre", solution, [0], across)


def _cost(title, solution, marked, across, accuracy=0.01):
    laser, count = solution.oscillator, len(marked)
    run = simulate(solution, np.r_[marked, across], accuracy=accuracy, seed=1, progress=False)

    def excess(linear, value, error):
        pairs = zip(np.ravel(linear / value), np.ravel(error / value), strict=True)
        return ", ".join(f"{ratio - 1:+.1%} ± {ratio * share:.1%}" for ratio, share in pairs)

    exact, rin = evaluate(laser, run.detuning, 0, "exact"), run.rin_two_sided
    linear_rin = linear_intensity_noise(laser, 0, marked)
    spread = exact / run.spectrum - 1
    print(f"  {title} (rms intensity noise {intensity_fluctuation(laser)[0]:.0%})")
    print("    spectrum:", excess(exact[:count], run.spectrum[:count], run.stderr[:count]))
    print(f"    out to {max(across):.3g}: {spread.min():+.0%} to {spread.max():+.0%}")
    print("    intensity noise:", excess(linear_rin, rin.value[:count], rin.stderr[:count]))
    for name, width in (("phase drift", run.linewidth), ("coherence", run.coherence_linewidth)):
        print(f"    linewidth, by {name}:", excess(solution.linewidth, width.value, width.stderr))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (agreement, coverage, bias, linearizing, models)}
    for choice in sys.argv[1:] or parts:
        parts[choice]()

"""`fig1` as a model file, in CPU time: `python -m tests.benchmarks.simulate_model [PYTHON]`.

PYTHON is an interpreter that has JiTCSDE and SciPy. By default it is this one.
"""

import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import symnoise
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.model_equations import ModelEquations
from symnoise.noise.simulation.model_kernel import ModelEnsemble
from symnoise.noise.simulation.model_step import Scheme
from symnoise.noise.simulation.program import LANES
from tests.noise.model.cases import solve_quietly
from tests.noise.simulation.models import FIG1
from tests.support import reference_oscillator

DETUNING = np.array([-0.062, -0.031, -0.015, 0.015, 0.031, 0.062])
ACCURACY, STEP, STRIDE = 0.01, 0.5, 20


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def steps():
    program = Scheme(ModelEquations(solve_quietly(FIG1).steady, None)).write(STEP)
    ensembles = Ensemble(reference_oscillator("fig1"), STEP, 0), ModelEnsemble(program, 0)
    rounds = [[timed(lambda x=x: x.record(1000, STRIDE))[1] for x in ensembles] for _ in range(15)]
    built_in, own = np.min(rounds, axis=0) / (1000 * STRIDE * LANES)
    print(f"a step: {own * 1e9:.2f} ns as a model, {built_in * 1e9:.2f} ns built in")
    print(f"  {own / built_in:.2f} times (target: at most 2)")


def against_jitcsde(python):
    run, ours = timed(
        lambda: symnoise.simulate(FIG1, DETUNING, accuracy=ACCURACY, workers=1, progress=False)
    )
    error = np.sqrt(np.mean((run.stderr / run.spectrum) ** 2))
    print(f"ours, from the model's text: {ours:.1f} s to an rms error of {error:.2%}")
    script = Path(__file__).resolve().with_name("simulate_jitcsde.py")
    command = [python, script, *map(str, DETUNING)]
    with tempfile.TemporaryDirectory() as folder:  # its build would read our pyproject.toml
        text = subprocess.check_output(command, cwd=folder, text=True)
    for tolerance, seconds, *columns in np.loadtxt(io.StringIO(text), ndmin=2):
        spectrum, stderr = np.reshape(columns, (2, -1))
        scatter = np.sqrt(np.mean((stderr / spectrum) ** 2))
        needed = seconds * (scatter / error) ** 2
        deviation = np.sqrt(
            np.mean(((spectrum - run.spectrum) / np.hypot(stderr, run.stderr)) ** 2)
        )
        print(
            f"JiTCSDE at tolerance {tolerance:g}: {seconds:.1f} s to {scatter:.1%}, and "
            f"{deviation:.1f} standard errors (rms) from ours\n  by the square law, {needed:.0f} s "
            f"to our error: {needed / ours:.0f} times as long (target: at least 10)"
        )


if __name__ == "__main__":
    steps()
    against_jitcsde(sys.argv[1] if len(sys.argv) > 1 else sys.executable)

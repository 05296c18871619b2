"""Users' models: many frequencies of a large one, and each example from its file to its noise."""

import resource
import subprocess
import sys
import time

import numpy as np

import symnoise
from symnoise._support.blas import on_one_thread

EXAMPLES = {
    "diode_compression": ["spectrum"],
    "injection_locking": ["spectrum"],
    "lang_kobayashi": ["spectrum"],
    "bad_cavity": ["spectrum"],
    "mode_partition": ["measure", "density", "--of", "total"],
    "squeezing": ["measure", "density", "--of", "Y_out"],
}


def cpu_time(action):
    start = time.process_time()
    result = action()
    return time.process_time() - start, result


@on_one_thread
def many_frequencies(size=100):
    """A linear model in which each variable drives four others."""
    draw, jacobian = np.random.default_rng(0), -5.0 * np.eye(size)
    for shift in (1, 2, 7, 31):
        jacobian += np.roll(np.diag(draw.normal(size=size).round(3)), shift, axis=1)
    equations = {
        f"x_{j}": " + ".join([f"F_{j}", *(f"({row[k]})*x_{k}" for k in np.flatnonzero(row))])
        for j, row in enumerate(jacobian)
    }
    noise, omega = {f"F_{j}": 1 for j in range(size)}, np.linspace(0.01, 20, 2000)
    setup, solution = cpu_time(lambda: symnoise.solve(symnoise.Model(equations, noise)))
    ours, found = cpu_time(lambda: symnoise.measure(solution, "density", omega, of="x_0"))

    def batched():
        matrices = -1j * omega[:, None, None] * np.eye(size) - jacobian.T
        return (abs(np.linalg.solve(matrices, np.eye(size)[None, :, :1])) ** 2).sum((1, 2))

    theirs, expected = cpu_time(batched)
    np.testing.assert_allclose(found["density"], expected, rtol=1e-11)
    print(
        f"2,000 frequencies of {size} variables: {ours:.2f} s; numpy.linalg.solve: {theirs:.2f} s"
    )
    print(f"ratio {ours / theirs:.2f} (target: at most 1); reading and solving took {setup:.1f} s")


def examples():
    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    for name, (command, *rest) in EXAMPLES.items():
        before = spent()
        words = [sys.executable, "-m", "symnoise", command, name, *rest]
        subprocess.run(words, check=True, capture_output=True)
        print(f"{command} {name}: {spent() - before:.1f} s of CPU (target: under 5)")


if __name__ == "__main__":
    many_frequencies()
    examples()

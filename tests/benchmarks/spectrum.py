"""The start-up of `symnoise spectrum`, and the exact spectrum's cost against the site count."""

import os
import resource
import subprocess
import sys
import time
import tracemalloc

import numpy as np

import symnoise
from tests.noise.spectrum.oracle import random_oscillator


def least_time(action, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def processor_time(*arguments):
    """Of one run of Python. BLAS gets one thread, since its idle ones spin while NumPy loads."""
    before, alone = resource.getrusage(resource.RUSAGE_CHILDREN), {"OPENBLAS_NUM_THREADS": "1"}
    subprocess.run(
        [sys.executable, *arguments], check=True, capture_output=True, env=os.environ | alone
    )
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])


def start_up():
    runs = (("-c", "import numpy, scipy.linalg"), ("-m", "symnoise", "spectrum", "slab_two_modes"))
    imports, command = np.min([[processor_time(*run) for run in runs] for _ in range(7)], axis=0)
    print(f"spectrum slab_two_modes: {command:.2f} s; importing NumPy and SciPy: {imports:.2f} s")
    print(f"ratio {command / imports:.2f} (target: at most 3, with the Maxwell-Bloch check)")


def cost(sites):
    """Seconds and peak megabytes for 2,000 points of a two-mode laser."""
    laser = random_oscillator(np.random.default_rng(0), 2, sites, 1e-6, 0.03)

    def spectrum():
        symnoise.noise_spectrum(laser, np.linspace(-3, 3, 2000))

    seconds = least_time(spectrum, 3)
    tracemalloc.start()
    spectrum()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def scaling():
    previous = None
    for sites in (100, 1_000, 10_000, 100_000):
        seconds, megabytes = cost(sites)
        growth = f", {seconds / previous:.1f} times the last (at most 10)" if previous else ""
        print(
            f"{sites:>7} sites: {megabytes:.0f} MB allocated (under 500), {seconds:.2f} s{growth}"
        )
        previous = seconds


if __name__ == "__main__":
    start_up()
    scaling()

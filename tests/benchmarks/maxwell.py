"""The cost of the model maxwell, against the steady state that it starts from, in CPU time."""

import time
import warnings
from dataclasses import replace

import numpy as np

import symnoise
from symnoise.noise.solution import solution_of
from symnoise.salt import steady_state

POINTS = 2000


def least_time(action, repeats=5):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return min(times)


def spectrum_time(solution):
    reach = 3 * solution.maxwell.relaxation[-1].frequency
    at = np.linspace(-reach, reach, POINTS)
    return least_time(lambda: symnoise.noise_spectrum(solution, at, model="maxwell"))


def against_the_solve(name):
    laser = symnoise.load(name)
    solution = symnoise.solve(laser)
    salt = least_time(lambda: steady_state(laser.system))
    whole, spectrum = least_time(lambda: symnoise.solve(laser)), spectrum_time(solution)
    print(
        f"{name}: steady state {salt:.3f} s, solve with the check {whole:.3f} s, {POINTS} points"
        f" {spectrum:.3f} s: {spectrum / whole:.2f} of the solve (target: at most 2), and"
        f" {spectrum / salt:.2f} of the steady state"
    )


def against_the_grid():
    """One laser on ever more points: its slab is cut into equal layers, each an element."""
    laser, previous = symnoise.load("slab_one_mode"), None
    (slab,) = laser.system.geometry.layers
    for count in (50, 200, 800):
        layers = (replace(slab, thickness=slab.thickness / count),) * count
        cavity = replace(laser.system, geometry=replace(laser.system.geometry, layers=layers))
        solution = solution_of(replace(laser, system=cavity), steady_state(cavity))
        points, seconds = len(solution.steady_state.weights), spectrum_time(solution)
        growth = ""
        if previous:
            growth = f", {seconds / previous[1]:.1f} times the last on {points / previous[0]:.1f}"
            growth += " times the points"
        print(f"{points:>6} grid points: {seconds:.3f} s{growth}")
        previous = points, seconds


if __name__ == "__main__":
    warnings.simplefilter("ignore", symnoise.ValidityWarning)
    for example in ("slab_one_mode", "slab_two_modes", "slab_three_modes", "phc_one_mode", "dfb"):
        against_the_solve(example)
    against_the_grid()

"""The 2D crystal from file to spectrum, and the 2D solver against methods that use no mesh."""

import json
import resource
import subprocess
import sys
import time

import numpy as np

from symnoise import load, oscillator_from_modes, salt, solve
from symnoise.noise.solution import solution_of
from symnoise.salt.plane.mesh import Settings
from symnoise.salt.plane.solver import steady_state
from tests.salt.plane.cavities import rod, strip
from tests.salt.plane.cylinders import (
    gain_line,
    real_root,
    scattering,
    symmetric_mode,
    threshold_of_rods,
)


def speed():
    start = time.perf_counter()
    command = [sys.executable, "-m", "symnoise", "spectrum", "phc_defect", "--json"]
    points = len(json.loads(subprocess.check_output(command))["spectrum"])
    seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    gigabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(f"symnoise spectrum phc_defect, {points} points:")
    print(f"  {seconds:.1f} s, {seconds / 60:.2f} of the target of 60 s")
    print(f"  {usage.ru_utime + usage.ru_stime:.1f} s of processor time")
    print(f"  {gigabytes:.2f} GB, {gigabytes / 2:.2f} of the target of 2 GB")


def check():
    laser = load("phc_defect")
    start = time.process_time()
    state = salt.steady_state(laser.system)
    solved = time.process_time()
    solution_of(laser, state)
    ratio = (time.process_time() - start) / (solved - start)
    print(f"  {ratio:.2f} times as long as without the Maxwell-Bloch check (target: at most 1.5)")


def show(what, state, found, expected):
    error = np.abs(np.divide(found, expected) - 1).max()
    print(f"{what}: off by {error:.0e}, with an estimate of {state.error_estimate:.0e}", flush=True)


def linewidth(oscillator):
    return solve(oscillator).linewidth


def disk():
    laser = load("disk").system
    state, (shape,) = steady_state(laser), laser.geometry.shapes

    def mismatch(pump, omega):
        eps = shape.eps + pump * gain_line(laser.gain, omega)
        return scattering(8, omega, eps, shape.radius)[1]

    expected = real_root(mismatch, (0.075, 5.37))[0]
    show("disk's threshold, against Bessel functions", state, state.first_threshold, expected)


def crystal():
    laser = load("phc_defect").system
    state = steady_state(laser)
    expected = threshold_of_rods(laser, (0.0022, 2.0365), highest_order=5)[0]
    show("crystal's threshold, against multiple scattering", state, state.first_threshold, expected)
    other = steady_state(laser, Settings(first_sheet=1.2, stretch_angle=0.6))
    widths = linewidth(state.oscillator), linewidth(other.oscillator)
    show("crystal's linewidth, against another absorbing layer", state, *widths)


def radial():
    state = steady_state(rod())
    arrays, _ = symmetric_mode(rod(), (2.3, 2.04))
    widths = linewidth(state.oscillator), linewidth(oscillator_from_modes(arrays))
    show("rod's linewidth, against radial shooting", state, *widths)


def uniform():
    state = steady_state(strip(load("slab_three_modes").system, 0.01))
    widths = 0.01 * linewidth(state.oscillator), solve("slab_three_modes").linewidth
    show("linewidths of slab_three_modes as a strip, against 1D", state, *widths)


if __name__ == "__main__":
    for part in (speed, check, disk, crystal, radial, uniform):
        part()

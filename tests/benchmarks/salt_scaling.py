"""The time and memory of one Newton step, against the number of layers."""

import time
import tracemalloc
from itertools import pairwise

import numpy as np

from symnoise._support.blas import on_one_thread
from symnoise.laser.cavity import Cavity, Gain, Layer, Stack
from symnoise.salt.core.newton import PUMP, linear_step
from symnoise.salt.stack.solver import ascend, lowest_crossings
from tests.salt.cavities import NOISE, pumped


def two_modes(layers):
    """A weakly disordered stack, with a gain line that narrows as the modes crowd together."""
    rng = np.random.default_rng(0)
    eps = 9 + rng.uniform(-1, 1, layers) / np.sqrt(layers)
    stack = Stack(tuple(Layer(value, 0.1, 1.0) for value in eps))
    cavity = Cavity(stack, Gain(10.0, 30 / layers, 1e-9, 0.0), NOISE)
    crossings = lowest_crossings(cavity)
    for factor in np.geomspace(1.02, 20, 30):
        modes = ascend(pumped(cavity, factor * crossings.pump[0]), crossings).modes
        if len(modes.omega) == 2:
            return modes
    raise AssertionError("the stack never has two modes")


@on_one_thread  # as in a solve
def cost(layers):
    modes, times = two_modes(layers), []
    for _ in range(7):
        start = time.process_time()
        linear_step(modes, PUMP, 0.1 * modes.pump)
        times.append(time.process_time() - start)
    tracemalloc.start()
    linear_step(modes, PUMP, 0.1 * modes.pump)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    size = modes.fields.shape[1]
    print(f"{layers:5} layers, {size:6} unknowns: {1e3 * min(times):6.1f} ms, {peak / 1e6:6.1f} MB")
    return np.array([min(times), peak])


if __name__ == "__main__":
    for fewer, more in pairwise([cost(layers) for layers in (30, 300, 3000)]):
        seconds, memory = more / fewer
        print(f"ten times the layers: time x{seconds:.1f}, memory x{memory:.1f} (target: 15)")

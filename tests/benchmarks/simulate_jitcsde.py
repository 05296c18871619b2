"""The baseline of `simulate_model`: `fig1` by JiTCSDE and Welch's method, without symnoise.

For each tolerance it prints a line: that, the CPU seconds (compiling left out), the spectrum at the
detunings that were given, and its standard errors.
"""

import contextlib
import sys
import time

import numpy as np
from jitcsde import jitcsde, y

R, GAMMA, C_REAL, C_IMAG = 1.44e-4, 0.0025, 0.19, 1.18
# A segment is 25 decay times of the sidebands. Hann's window then lowers them by about 1%.
INTERVAL, SEGMENT, SEGMENTS = 10.0, 2048, 600


def measure(tolerance, detuning):
    drift = [
        y(2) * (C_REAL * y(0) - C_IMAG * y(1)),
        y(2) * (C_REAL * y(1) + C_IMAG * y(0)),
        GAMMA * (1 - y(0) ** 2 - y(1) ** 2 - y(2)),
    ]
    system = jitcsde(drift, [(R / 2) ** 0.5, (R / 2) ** 0.5, 0], additive=True, verbose=False)
    with contextlib.redirect_stdout(sys.stderr):
        system.compile_C()
    system.set_seed(1)
    system.set_initial_value([1.0, 0.0, 0.0], 0.0)
    system.set_integration_parameters(atol=tolerance, rtol=tolerance)
    start = time.process_time()
    times = INTERVAL * np.arange(1, SEGMENT * (SEGMENTS + 1))
    field = np.array([system.integrate(t) for t in times])[SEGMENT // 4 :] @ [1, 1j, 0]
    window = np.hanning(SEGMENT)
    segments = np.lib.stride_tricks.sliding_window_view(field, SEGMENT)[:: SEGMENT // 2]
    waves = window[:, None] * np.exp(1j * INTERVAL * np.outer(np.arange(SEGMENT), detuning))
    power = np.abs(segments @ waves) ** 2 * INTERVAL / (window @ window) / np.mean(abs(field) ** 2)
    return time.process_time() - start, power.mean(0), power.std(0) / np.sqrt(len(power))


if __name__ == "__main__":
    for tolerance in (1e-2, 1e-3, 1e-4):
        seconds, spectrum, stderr = measure(tolerance, np.array(sys.argv[1:], float))
        print(tolerance, seconds, *spectrum, *stderr)

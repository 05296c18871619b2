"""The time and memory of `symnoise solve` on real lasers, against `symnoise solve vcsel`.

With --full-wave, it also compares the two discretizations, which takes a minute or two.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import symnoise
from symnoise.salt.core.coefficients import disagreement
from tests.devices.builders import DEVICES, changed, other_devices, solved, stretched

COMMAND = str(Path(sys.executable).with_name("symnoise"))


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value)


def cost(source):
    """The command's CPU seconds, and its peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        path, tables = Path(folder, "laser.toml"), symnoise.load(source).document
        path.write_text("\n".join(f"{key} = {as_toml(table)}" for key, table in tables.items()))
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen([COMMAND, "solve", path], **quiet) as process:
            _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, source
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def timed(source):
    start = time.process_time()
    return solved(source), time.process_time() - start


def compare_with_the_full_wave(name):
    averaged, seconds = timed(name)
    resolved, slow = timed(changed(name, {"discretization": "full_wave"}))
    state = averaged.steady_state
    print(
        f"{name}: {seconds:.1f} s against {slow:.0f} s; thresholds differ by"
        f" {abs(averaged.first_threshold / resolved.first_threshold - 1):.0e}, linewidths by"
        f" {np.abs(averaged.linewidth / resolved.linewidth - 1).max():.0e} (target: 1e-3), anything"
        f" by {disagreement(state, resolved.steady_state):.0e}; estimate {state.error_estimate:.0e}"
    )
    print("  full-wave linewidths (Hz):", np.round(resolved.linewidth).tolist())


if __name__ == "__main__":
    unit, memory = min(cost("vcsel") for _ in range(2))
    print(f"vcsel: {unit:.2f} s, {memory:.0f} MB. Targets: 4 times that time, and 500 MB.")
    costs = {}
    for name, source in ({name: name for name in DEVICES} | other_devices()).items():
        costs[name], memory = cost(source)
        print(f"{name:30} x{costs[name] / unit:.1f} {memory:4.0f} MB", flush=True)
    for name in ("cleaved_chip", "dfb"):
        ratio = cost(stretched(name, 100))[0] / costs[name]
        alone = timed(stretched(name, 100))[1] / timed(name)[1]
        print(f"{name}, 100 times longer: x{ratio:.1f}; without start-up x{alone:.1f} (target: 2)")
    if "--full-wave" in sys.argv:
        for name in ("cleaved_chip", "dfb", "fabry_perot"):
            compare_with_the_full_wave(name)

"""The simulator's speed on fig1: `python -m tests.benchmarks.simulate`. It needs two idle cores."""

import functools
import time

import numba
import numpy as np
import sdeint

from symnoise._support.parallel import open_pool
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.normals import fill_normals, seeded_streams
from symnoise.noise.simulation.plan import plan_run
from symnoise.noise.simulation.program import LANES
from symnoise.noise.simulation.run import simulate
from tests.support import reference_oscillator

LASER = reference_oscillator("fig1")
(A0,), (R,), (GAMMA,), C = LASER.a0.tolist(), LASER.R.tolist(), LASER.gamma.tolist(), LASER.c.item()
STEP, REACH, ACCURACY = 0.05, 0.1, 0.01


def seconds(work, clock=time.process_time, repeats=3):
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def sdeint_euler(steps):
    force = np.sqrt(R / 2) * np.eye(3, 2)

    def drift(y, _):
        real, imag, depletion = y
        change = C * depletion * complex(real, imag)
        return np.array([change.real, change.imag, GAMMA * (A0**2 - real**2 - imag**2 - depletion)])

    sdeint.itoEuler(drift, lambda *_: force, np.array([A0, 0, 0]), STEP * np.arange(steps + 1))


@numba.njit
def plain_euler(steps, rng):
    a, depletion, size = A0 + 0j, 0.0, np.sqrt(R * STEP / 2)
    for _ in range(steps):
        kick = size * complex(rng.standard_normal(), rng.standard_normal())
        relaxing = GAMMA * (A0**2 - a.real**2 - a.imag**2 - depletion)
        a, depletion = a + STEP * C * depletion * a + kick, depletion + STEP * relaxing
    return a


@numba.njit(error_model="numpy")
def only_normals(steps, streams):
    normals, total = np.empty((2, LANES), np.float32), 0.0
    for _ in range(steps // LANES):
        fill_normals(streams, normals)
        total += normals[0, 0]
    return total


def only_steps(workers):
    with open_pool(workers, threads=True) as pool:
        list(pool.run(lambda batch: Ensemble(LASER, STEP, 0, batch).record(10, 40_000), range(16)))


def whole_run(workers):
    simulate(LASER, [REACH], accuracy=ACCURACY, workers=workers, progress=False)


def main():
    rng, steps = np.random.default_rng(0), LANES * 200_000
    plan = plan_run(LASER, 0, 0, REACH, ACCURACY)
    euler = seconds(lambda: sdeint_euler(100_000)) / 100_000
    kernel = seconds(lambda: Ensemble(LASER, STEP, 0).record(2000, 100)) / steps
    costs = {
        "sdeint.itoEuler": euler,
        "a plain Numba loop (Euler)": seconds(lambda: plain_euler(steps, rng)) / steps,
        "our integrator (target 150)": kernel,
        "our whole run, with its analysis (target 150)": (
            seconds(lambda: whole_run(1), repeats=2) / (plan.tasks * plan.batch_steps)
        ),
    }
    for name, cost in costs.items():
        print(f"{name}: {cost * 1e9:.1f} ns a step, {euler / cost:.0f} times sdeint's rate")
    draws = {
        "our generator": seconds(lambda: only_normals(steps, seeded_streams(0, 0))),
        "NumPy's": seconds(lambda: [rng.standard_normal(steps // 100) for _ in range(200)]),
    }
    for name, cost in draws.items():
        print(f"a step costs {kernel * steps / cost:.2f} times its two normals alone, from {name}")
    for name, work in (("the integrator", only_steps), ("the whole run", whole_run)):
        one, two = (seconds(functools.partial(work, n), time.perf_counter) for n in (1, 2))
        print(f"{name} on two cores: {one / two:.2f} times (target 1.8), {two:.1f} s")


if __name__ == "__main__":
    main()

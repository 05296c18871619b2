"""The search for the cavity of the paper's Fig. 2: `python -m tests.benchmarks.simulate_crystal`.

Each reading of the text leaves the period and the defect's thickness free. They are fitted, by
transfer matrices, so that two modes in one band gap reach threshold at the stated frequencies under
the gain of Fig. 2(c). The fits are then pumped as the paper says.
"""

import cmath
import itertools
import warnings
from dataclasses import replace

import numpy as np
from scipy.optimize import fsolve
from scipy.signal import find_peaks

from symnoise._support.errors import SymnoiseError
from symnoise.noise.solution import solve
from symnoise.noise.spectrum.models import evaluate
from symnoise.paper.figures.crystal import FREQUENCIES, HIGH, MULTIMODE, PUMP, SINGLE_MODE, Crystal

WALLS = ((1, 1), (1, 2), (2, 2), (2, 3), (3, 3))
LONGEST_PERIOD, THICKEST_DEFECT = 0.5, 0.65
GAIN_CENTRES = np.linspace(17.2, 21, 20)


def mismatch(crystal, omega, pump):
    """Zero at a threshold: a wave that leaves to the left also leaves to the right."""
    gain = pump / ((omega - MULTIMODE["omega_a"]) / MULTIMODE["gamma_perp"] + 1j)
    outside = crystal.outside**0.5
    electric, magnetic = 1, -outside
    for layer in crystal.layers():
        n = cmath.sqrt(layer["eps"] + gain * layer["pump"])
        cos, sin = (f(n * omega * layer["thickness"]) for f in (cmath.cos, cmath.sin))
        electric, magnetic = (
            cos * electric + 1j * sin * magnetic / n,
            1j * n * sin * electric + cos * magnetic,
        )
    return outside * electric - magnetic


def in_one_gap(period, fill):
    n, phase = HIGH**0.5, np.linspace(*FREQUENCIES, 200) * period
    high, low = n * fill * phase, (1 - fill) * phase
    return np.all(
        abs(np.cos(high) * np.cos(low) - (n + 1 / n) / 2 * np.sin(high) * np.sin(low)) > 1
    )


def fits(reading):
    def residual(x):
        crystal = replace(reading, period=x[0], defect=x[1])
        values = [mismatch(crystal, *each) for each in zip(FREQUENCIES, x[2:], strict=True)]
        return np.array(values).view(float)

    found = set()
    periods = [a for a in np.arange(0.01, LONGEST_PERIOD, 0.005) if in_one_gap(a, reading.fill)]
    for start in itertools.product(periods, np.arange(0.02, THICKEST_DEFECT, 0.04)):
        try:
            x = fsolve(residual, [*start, 0.03, 0.03], maxfev=200, xtol=1e-11)
            converged = np.abs(residual(x)).max() < 1e-7
        except OverflowError:
            continue
        if converged and x.min() > 0 and x[1] < THICKEST_DEFECT and in_one_gap(x[0], reading.fill):
            found.add((round(float(x[0]), 5), round(float(x[1]), 5)))
    return [replace(reading, period=period, defect=defect) for period, defect in sorted(found)]


def lasing(crystal, gain, frequencies):
    """The solution, if these modes lase and no others."""
    try:
        solution = solve(crystal.laser(gain))
    except SymnoiseError:
        return None
    omega = solution.steady_state.omega
    right = len(omega) == len(frequencies) and np.allclose(omega, sorted(frequencies), atol=0.4)
    return solution if right else None


def sidebands(solution):
    """The peaks beside the line of the bluest mode."""
    laser, detuning = solution.oscillator, np.linspace(-0.1, 0.1, 800)
    return len(find_peaks(evaluate(laser, detuning, laser.modes - 1, "exact"))[0]) - 1


def describe(crystal):
    single = lasing(crystal, SINGLE_MODE, FREQUENCIES[:1])
    if single is None or not sidebands(single):
        return "  Fig. 2(b): " + ("no sidebands" if single else "not the one mode at 19.05")
    (ringing,) = single.relaxation
    pumps = (PUMP, 0.12, 0.15, 0.2, 0.3)
    both = {pump: lasing(crystal, MULTIMODE | {"pump": pump}, FREQUENCIES) for pump in pumps}
    swept = [lasing(crystal, SINGLE_MODE | {"omega_a": w}, FREQUENCIES[:1]) for w in GAIN_CENTRES]
    centres = GAIN_CENTRES[[each is not None for each in swept]]
    return (
        f"  Fig. 2(b): sidebands, with Omega / Gamma = {ringing.frequency / ringing.decay:.1f}\n"
        f"  Fig. 2(c): two modes at {{pump: sidebands}} = "
        f"{ {pump: sidebands(each) for pump, each in both.items() if each} }\n"
        f"  Fig. 3: that mode lases alone from omega_a = {centres[0]:.1f} to {centres[-1]:.1f}"
    )


def main():
    warnings.simplefilter("ignore")
    for reading in itertools.product(WALLS, (0.2, 0.8), (True, False), (False, True)):
        for crystal in fits(Crystal(0, 0, *reading)):
            print(crystal, describe(crystal), sep="\n", flush=True)


if __name__ == "__main__":
    main()

"""A 2,000-point exact spectrum of two_mode, against adaptive quadrature of the same integral.

The baseline is what a careful user would write: poles and residues found once, the central line
in closed form, and QUADPACK's rule for Fourier integrals on the rest. It gets the loosest
tolerance whose median error is our largest, or failing that is within twice its own best.
"""

import cmath
import time
import warnings

import numpy as np
from scipy.integrate import IntegrationWarning, quad

import symnoise
from symnoise._support.blas import on_one_thread
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.validity import ROUNDING_LIMIT

POINTS = np.linspace(-0.2, 0.2, 2000)
SAMPLE = slice(20, None, 40)


def timed(action, repeats=1):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = action()
        times.append(time.process_time() - start)
    return min(times), result


def by_quadrature(exponent, points, tolerance):
    """The line is a Lorentzian in closed form; without that, QUADPACK cannot find the wings."""
    terms = list(zip(*(part.tolist() for part in exponent.modal), strict=True))
    start, drift = exponent.start, exponent.drift
    end = 40 / min(-pole.real for pole, _ in terms)

    def rest(t):
        h = sum(residue * cmath.exp(pole * t) for pole, residue in terms)
        return 2 * cmath.sinh(h / 2) * cmath.exp(h / 2 + drift * t - start)

    def integral(part, weight, point):
        return quad(
            part, 0, end, weight=weight, wvar=point, epsabs=tolerance, epsrel=0, limit=2000
        )[0]

    line = (cmath.exp(-start) / (-drift - 1j * points)).real
    cosine = [integral(lambda t: rest(t).real, "cos", point) for point in points]
    sine = [integral(lambda t: rest(t).imag, "sin", point) for point in points]
    return 2 * (line + np.subtract(cosine, sine))


@on_one_thread  # as in `noise_spectrum`
def main():
    solution = symnoise.solve("two_mode")
    reference = symnoise.noise_spectrum(solution, POINTS[SAMPLE], digits=17).spectrum
    seconds, ours = timed(lambda: symnoise.noise_spectrum(solution, POINTS), repeats=20)
    error = np.abs(ours.spectrum[SAMPLE] / reference - 1).max()
    print(f"symnoise, with its error estimate: {seconds:.4f} s, largest error {error:.1e}")

    exponent = exponent_of(solution.oscillator, 0)
    warnings.simplefilter("ignore", IntegrationWarning)
    tolerances = 10.0 ** -np.arange(9, 19)
    errors = np.array(
        [
            np.median(np.abs(by_quadrature(exponent, POINTS[SAMPLE], tolerance) / reference - 1))
            for tolerance in tolerances
        ]
    )
    goals = {
        "the same accuracy (target: at least 100)": max(error, 2 * errors.min()),
        f"only the promised {ROUNDING_LIMIT:g}": max(ROUNDING_LIMIT, errors.min()),
    }
    for name, goal in goals.items():
        index = np.flatnonzero(errors <= goal)[0]
        baseline, _ = timed(lambda index=index: by_quadrature(exponent, POINTS, tolerances[index]))
        print(
            f"scipy.integrate.quad: {baseline:.1f} s, median error {errors[index]:.1e}; "
            f"ratio {baseline / seconds:.0f} at {name}"
        )


if __name__ == "__main__":
    main()

"""The small parameters that the theory assumes, and warnings where they are not small."""

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError, warn
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.exact import exact_spectrum
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.fold import fold

# Beyond each of these limits, errors of 10% or more appear.
INTENSITY_LIMIT = 0.2
SHIFT_LIMIT = 0.1
DAMPING_LIMIT = 0.2
NOISE_LIMIT = 0.05
DEVIATION_LIMIT = 0.1
ROUNDING_LIMIT = 1e-9
_POINTS_COMPARED = 2000
# Beyond these a result is not just inexact, but means nothing.
THERMAL_G2 = 2.0
FIRST_ORDER_LIMIT = 2.0  # of the intensity's rms: the amplitude's is then the amplitude itself
_SIMULATE = "`symnoise simulate` solves the nonlinear equations"


def intensity_fluctuation(oscillator: Oscillator) -> Reals:
    """The rms of each mode's relative intensity, to first order: twice that of u."""
    covariance = dynamics_of(fold(oscillator)).covariance
    return 2 * np.sqrt(np.abs(np.diag(covariance)[: oscillator.modes]))


def damping_ratio(oscillator: Oscillator) -> float:
    """Gamma / Omega of the least resolved sideband; more if the rates' spread exceeds 2 Gamma."""
    damping, stiffness, spread = noise.two_pole_matrices(
        oscillator.a0, oscillator.gamma, oscillator.c
    )
    squares = np.linalg.eigvals([np.linalg.solve(stiffness, damping @ damping), spread])
    return float(np.sqrt(np.abs(squares).max()) / 2)


def noise_parameter(oscillator: Oscillator, mode: int) -> float:
    """The size of the exponent that the closed forms expand: Gamma_0 (1 + alpha^2) / (4 Gamma)."""
    exponent = exponent_of(oscillator, mode)
    poles, _ = exponent.modal
    # The slow poles can cancel the sidebands' share at t = 0, but not at later times.
    return max(abs(exponent.start), float(exponent.sizes()[np.abs(poles.imag) > -poles.real].sum()))


def warn_if_nonlinear(oscillator: Oscillator, ringing: Complexes) -> None:
    """`ringing` holds the oscillator's relaxation poles."""
    warn_of_fluctuations(intensity_fluctuation(oscillator), ringing)


def warn_of_fluctuations(sizes: Reals, ringing: Complexes) -> None:
    """`sizes` holds the rms of each mode's relative intensity."""
    # An orbit of finite size rings more slowly, by about (rms^2 / 6) Omega. On a sharp sideband
    # that shows long before the fluctuation itself is large.
    shift = sizes.max() ** 2 / 6 * max(ringing.imag / -ringing.real, default=0)
    if shift > SHIFT_LIMIT and sizes.max() <= INTENSITY_LIMIT:
        warn(
            "the sidebands are too sharp to linearize: the oscillation's anharmonicity moves them "
            f"by about {shift:.2g} half widths (limit {SHIFT_LIMIT}); {_SIMULATE}"
        )
    for mode, size in enumerate(sizes):
        if size > INTENSITY_LIMIT:
            warn(
                f"mode {mode} is too near threshold, or its noise too strong, to linearize: its "
                f"intensity fluctuates by {_percentage(size)} rms (limit {INTENSITY_LIMIT:.0%}); "
                f"{_SIMULATE}"
            )


def modes_with_g2(log_at_zero: Reals) -> list[int]:
    """Those whose g2(0) is below thermal light's. It is exp(rms^2), which soon runs away."""
    hopeless = ~(log_at_zero <= np.log(THERMAL_G2))
    for mode in np.flatnonzero(hopeless):
        reason = (
            f"mode {mode} has no g2 in the linearized theory: it is so near threshold, or so noisy,"
            f" that its intensity would fluctuate by {_percentage(np.sqrt(log_at_zero[mode]))} rms,"
            f" and g2(0) exceed thermal light's {THERMAL_G2:g}; {_SIMULATE}"
        )
        if hopeless.all():
            raise PhysicsError(reason)
        warn(reason)
    return np.flatnonzero(~hopeless).tolist()


def require_first_order(size: float, mode: int) -> None:
    """`size` is the rms of the mode's relative intensity."""
    if size > FIRST_ORDER_LIMIT:
        raise PhysicsError(
            f"mode {mode} has no spectrum of first order in the noise, as maxwell's is: its"
            f" intensity would fluctuate by {_percentage(size)} rms, and the wings hold more than"
            f" all its power; {_SIMULATE}"
        )


def warn_if_rounded(error: Reals, detuning: Reals) -> None:
    if len(error) and error.max() > ROUNDING_LIMIT:
        warn(
            f"rounding may leave the exact spectrum off by {error.max():.1e} (relative) at "
            f"detuning {detuning[error.argmax()]:.6g}; `--digits` computes it in higher precision"
        )


def warn_if_approximate(
    oscillator: Oscillator, detuning: Reals, mode: int, model: str, values: Reals
) -> None:
    """Check a closed form's small parameters, and its values against the exact ones."""
    if (ratio := damping_ratio(oscillator)) > DAMPING_LIMIT:
        warn(
            f"the {model} model needs resolved sidebands, but they are unresolved: "
            f"Gamma / Omega is {ratio:.3g} (limit {DAMPING_LIMIT})"
        )
    if (strength := noise_parameter(oscillator, mode)) > NOISE_LIMIT:
        warn(
            f"the {model} model needs weak noise, but this is strong noise: "
            f"Gamma_0 (1 + alpha^2) / (4 Gamma) is {strength:.3g} (limit {NOISE_LIMIT})"
        )
    sample = slice(None, None, 1 + len(detuning) // _POINTS_COMPARED)
    exact = exact_spectrum(oscillator, detuning[sample], mode)
    deviation = np.abs(values[sample] / exact - 1).max()
    if deviation > DEVIATION_LIMIT:
        negative = ", and is negative in places" if values.min() < 0 else ""
        warn(f"the {model} model is off the exact one by up to {_percentage(deviation)}{negative}")


def _percentage(fraction: float) -> str:
    return f"{fraction:.0%}" if fraction < 100 else f"{100 * fraction:.2g}%"

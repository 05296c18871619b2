"""The three second moments from the poles' residues (Sec. B.3), and the autocorrelation (Eq. B.3).

A pole p of a density R_xy in the left half of the s plane adds `residue exp(p t)` to the
correlation <x(t) y(0)>. The double pole at zero adds the phase drift.
"""

import functools
from collections.abc import Callable, Mapping

import sympy as sp

from symnoise.theory.frequency import PAIRS
from symnoise.theory.linearization import ansatz, phi, u
from symnoise.theory.symbols import a0, mu, s, t

Pair = tuple[str, str]

_VARIANCE = sp.Dummy("variance")

# Each moment is <[x(t) + sign_x x(0)] [y(t) + sign_y y(0)]>.
SIGN = {"u": 1, "phi": -1}
MOMENTS = {
    "phase_variance": ("phi", "phi"),
    "intensity_autocorrelation": ("u", "u"),
    "cross_term": ("phi", "u"),
}


def window(pair: Pair) -> sp.Expr:
    """The factor that multiplies the density R_xy in a moment's integral over frequency."""
    x, y = pair
    return sp.expand((sp.exp(s * t) + SIGN[x]) * (sp.exp(-s * t) + SIGN[y]))


def amplitude(
    pair: Pair,
    residues: Mapping[Pair, sp.Expr],
    transposed: Callable[[sp.Expr], sp.Expr] = lambda scalar: scalar,
) -> sp.Expr:
    """The coefficient of exp(p t) in a moment, from the residues of the densities at p."""
    forward, backward = (window(pair).coeff(sp.exp(sign * s * t)) for sign in (1, -1))
    # The contour of the exp(-s t) term closes on the left once s is reflected, and
    # R_xy(-s) is the transpose of R_yx(s).
    return forward * residues[pair] + backward * transposed(residues[pair[::-1]])


def initial_value(pair: Pair, equal_time_correlation: sp.Expr) -> sp.Expr:
    """A moment at t = 0. Fixing the constant by it stands for the simple pole at zero."""
    return window(pair).subs(t, 0) * equal_time_correlation


def gaussian_log_mean(variance: sp.Expr) -> sp.Expr:
    """log <exp Z> of a Gaussian Z of zero mean, by completing the square.

    Shifting Z to the peak of the integrand restores the normal density, times a constant.
    """
    return _completed_square().subs(_VARIANCE, variance)


@functools.cache
def _completed_square() -> sp.Expr:
    value = sp.Dummy("value")
    log_density = -(value**2) / (2 * _VARIANCE)
    log_integrand = value + log_density
    (peak,) = sp.solve(log_integrand.diff(value), value)
    return sp.expand(log_integrand.subs(value, value + peak) - log_density)


def log_autocorrelation(moments: Mapping[str, sp.Expr]) -> sp.Expr:
    """log <a(t) a*(0)> / a0^2 of one mode. It is exact, since u and phi are jointly Gaussian."""
    combined = {"u": sp.Dummy("u_sum"), "phi": sp.Dummy("phi_difference")}
    u_then, phi_then = sp.symbols("u_then phi_then", real=True)
    earlier = ansatz(mu).subs({u[mu]: u_then, phi[mu]: phi_then})
    (exponent,) = sp.powsimp(sp.expand(ansatz(mu) * sp.conjugate(earlier) / a0[mu] ** 2)).args
    exponent = exponent.subs(
        {
            u[mu]: combined["u"] - SIGN["u"] * u_then,
            phi[mu]: combined["phi"] - SIGN["phi"] * phi_then,
        }
    )
    # The exponent is Gaussian with zero mean, so its variance is the mean of its square.
    square = sp.Poly(gaussian_log_mean(sp.expand(exponent) ** 2), *combined.values())
    return sp.Add(
        *(
            square.coeff_monomial(combined[x] * combined[y]) * moments[name]
            for name, (x, y) in MOMENTS.items()
        )
    )


def pole_weight(residues: Mapping[Pair, sp.Expr]) -> sp.Expr:
    """The coefficient of exp(p t) in the log of the autocorrelation."""
    return log_autocorrelation({name: amplitude(pair, residues) for name, pair in MOMENTS.items()})


def drift_rate(linewidth: sp.Expr) -> sp.Expr:
    """The coefficient of t in the log of the autocorrelation."""
    return log_autocorrelation(dict.fromkeys(MOMENTS, sp.S.Zero) | {"phase_variance": linewidth})


def initial_rate(strength: sp.Expr) -> sp.Expr:
    """The real slope at t = 0 of that log: until the gain answers, u and phi diffuse freely."""
    slopes = {name: -SIGN[x] * strength if x == y else 0 for name, (x, y) in MOMENTS.items()}
    return log_autocorrelation(slopes)


def field_weights() -> tuple[dict[str, sp.Expr], dict[str, sp.Expr]]:
    """Factors with `pole_weight = sum of later[x] residue[x, y] earlier[y]`."""
    residues = {pair: sp.Dummy() for pair in PAIRS}
    weight = {pair: pole_weight(residues).diff(residue) for pair, residue in residues.items()}
    later = {x: weight[x, "u"] for x in SIGN}
    earlier = {y: weight["u", y] / weight["u", "u"] for y in SIGN}
    if any(later[x] * earlier[y] != weight[x, y] for x, y in PAIRS):
        raise ValueError("the autocorrelation does not factor into one complex field")
    return later, earlier

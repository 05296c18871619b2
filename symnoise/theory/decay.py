"""The relaxation decay rate of the Maxwell-Bloch equations, to first order in gamma_par.

The oscillation's frequency nu goes as the root of gamma_par, so the linearized equations are
expanded in nu. Their leading order is that of the oscillator equations, and the next one damps.

Let a change `d` of the inversion, held still, move a mode's pole by `eta`, its field by `psi` and
its norm by `n`. Nothing else about the cavity enters.
"""

import functools
from dataclasses import dataclass

import sympy as sp

from symnoise.theory import maxwell, projection
from symnoise.theory.maxwell import D, E, nu, omega
from symnoise.theory.maxwell_bloch import gamma_par, omega_a

eta, psi, n, N, chi = sp.symbols("eta psi n N chi")
h = sp.symbols("h:2")  # the drive, omega^2 times eps per unit of inversion, and its slope in nu
w, slope = sp.Symbol("w", real=True), sp.Symbol("w'")  # likewise the beat
g = sp.Symbol("g")  # the gain line at the mode
kappa = sp.Symbol("kappa", positive=True)  # the rate at which a uniform mode's field decays


def in_gain_line(expression: sp.Expr) -> sp.Expr:
    """With `g` in place of omega_a."""
    unknown = sp.Dummy()
    (centre,) = sp.solve(projection.gain_line(omega).subs(omega_a, unknown) - g, unknown)
    return sp.factor(expression.subs(omega_a, centre))


@functools.cache
def taylor_terms() -> dict[sp.Symbol, sp.Expr]:
    """The values of `h` and `slope`, from the linearized equations. The beat itself is `w`."""
    drive, beat = (maxwell.coefficients()[name] for name in ("drive", "beat"))
    terms = {h[0]: drive, h[1]: drive.diff(nu), slope: beat.diff(nu)}
    return {symbol: in_gain_line(term.subs(nu, 0)) for symbol, term in terms.items()}


@functools.cache
def field_response() -> sp.Expr:
    """The field `u` that the inversion `d` drives at omega + nu, up to terms of order nu.

    It solves `T(omega + nu) u + h(nu) d E = 0`, where the wave operator T is symmetric.
    """
    T0, T1, T2, d, row, mode, shape = sp.symbols("T0 T1 T2 d E^T E psi", commutative=False)
    along, small = sp.Dummy(), sp.Dummy()
    operator, drive = T0 + nu * T1 + nu**2 * T2 / 2, h[0] + nu * h[1]
    # The static response defines psi: T0 psi = -(eta T1 + h0 d) E. What is free lies along E.
    trial = eta * mode / nu + shape + along * mode
    balance = sp.expand(operator * trial + drive * d * mode)
    # The norm is E^T T1 E. Its two changes of E give equal terms, because T1 is symmetric.
    moved = row * (T1 + small * (eta * T2 + h[1] * d)) * (mode + 2 * small * shape)
    norm_change = sp.expand(moved.diff(small).subs(small, 0))
    overlap = sp.Dummy()
    integrals = {row * T0: 0, row * T1 * mode: N, row * T1 * shape: overlap}
    integrals |= {row * T2 * mode: sp.Dummy(), row * d * mode: sp.Dummy()}
    conditions = [sp.expand(row * balance.coeff(nu, order)) for order in (0, 1)]
    equations = [each.subs(integrals) for each in (*conditions, norm_change - n)]
    (solution,) = sp.solve(equations, (along, overlap, integrals[row * d * mode]), dict=True)
    return (eta / nu + sp.expand(solution[along])) * E + psi


def frequency_shift() -> sp.Expr:
    """One point's share of `eta`, per unit of `d`: the projection's growth rate, as a frequency."""
    share = sp.I * projection.project_wave_equation().by_inversion
    names = {projection.frequency: omega, projection.profile: E, projection.norm: N}
    return in_gain_line(share.xreplace(names))


@dataclass(frozen=True)
class Burning:
    """With s for d/dt, each mode adds `-(stiffness / s + damping)` to the rate of change of `d`.

    Beside that, `d` decays at the dressed rate. `delay` is the value of `chi`.
    """

    stiffness: sp.Expr
    damping: sp.Expr
    delay: sp.Expr


@functools.cache
def burning() -> Burning:
    """With `field_response` for the field. For real s, mirror images are conjugates."""
    s = sp.Symbol("s", positive=True)
    series = sp.expand(2 * (w + nu * slope) * field_response() / w).subs(nu, sp.I * s)
    leading, next_order = series.coeff(s, -1), series.coeff(s, 0)
    delay = sp.expand(next_order.diff(eta) / E)
    along, across = sp.expand(next_order - (delay - chi) * eta * E).as_independent(psi)
    scale, intensity = gamma_par * w * D, sp.Abs(E) ** 2
    return Burning(
        scale * intensity * sp.re(leading / E),
        scale * intensity * sp.re(sp.expand(along / E), evaluate=False)
        + scale * sp.re(sp.conjugate(E) * across, evaluate=False),
        delay,
    )


def delay() -> sp.Expr:
    """`chi`: the lag of the polarization, in its action on the field and on the inversion."""
    terms = (term.xreplace(taylor_terms()) for term in burning().delay.args)
    return sp.Add(*(sp.apart(term, omega) for term in terms))


def pole_decay(squared_frequency: sp.Expr, damping: sp.Expr) -> sp.Expr:
    """Minus the real part of a root of `s^2 + squared_frequency + s damping / squared_frequency`.

    This is what the inversion's equation becomes for one pattern `d`, to first order in `damping`.
    """
    root, force, shift, small = (sp.Dummy(positive=True) for _ in range(4))
    s = sp.I * root - small * shift
    balance = s**2 + root**2 + small * s * force / root**2
    (decay,) = sp.solve(balance.diff(small).subs(small, 0), shift)
    return decay.subs({force: damping, root: sp.sqrt(squared_frequency)})


@functools.cache
def uniform_response() -> dict[sp.Symbol, sp.Expr]:
    """`eta`, `n / N` and `chi` for `d = D`, if the mode is uniform and kappa is far below omega."""
    density = projection.project_wave_equation().norm_density.xreplace(
        {projection.frequency: omega, projection.level: D, projection.profile: 1}
        | {projection.eps: 1, projection.eps_slope: 0}
    )
    shift = frequency_shift().subs({E: 1, N: density}) * D
    norm_change = (shift * density.diff(omega) + D * density.diff(D)) / density

    def optical(expression: sp.Expr) -> sp.Expr:
        clamped = in_gain_line(expression).subs(D, 2 * kappa / (omega * w))  # gain equals loss
        top, bottom = (sp.Poly(part, omega) for part in sp.fraction(sp.together(clamped)))
        return sp.factor(top.coeff_monomial(omega ** bottom.degree()) / bottom.LC())

    return {eta: optical(shift), n: optical(norm_change), chi: optical(delay())}

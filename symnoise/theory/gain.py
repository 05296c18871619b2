"""Table 1: what `projection` derives at one point, for any number of modes and sites."""

import sympy as sp

from symnoise.symbolic.formula import Argument, Formula, Step, Value, build
from symnoise.theory import projection
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp, hbar, henry_alpha, omega_a
from symnoise.theory.projection import gain_line as gain_line
from symnoise.theory.projection import line_weight
from symnoise.theory.symbols import (
    DETUNING,
    M,
    N,
    R,
    a0,
    c,
    detuning,
    gamma,
    k,
    mu,
    nu,
    omega,
    over_modes,
    over_sites,
)

D0 = sp.Symbol("D0", positive=True)
omega_mode = sp.IndexedBase("omega_mode", (M,), positive=True)
E = sp.IndexedBase("E", (M, N))
F = sp.IndexedBase("F", (N,), real=True)
weight = sp.IndexedBase("weight", (N,), positive=True)
n_sp = sp.IndexedBase("n_sp", (N,), positive=True)
eps_c = sp.IndexedBase("eps_c", (M, N))
eps_c_slope = sp.IndexedBase("eps_c_slope", (M, N))
tail = sp.IndexedBase("tail", (M,))

saturation = sp.IndexedBase("saturation", (N,), nonnegative=True)
inversion = sp.IndexedBase("inversion", (N,), real=True)
norm = sp.IndexedBase("norm", (M,))


def at_site(expression: sp.Expr, alpha: sp.Expr = sp.S.Zero) -> sp.Expr:
    """An expression of `projection`, for mode mu at site k, with this value of henry_alpha."""
    return expression.xreplace(
        {
            projection.level: saturated_inversion(D0 * F[k], saturation[k]),
            projection.pumping: D0 * F[k],
            projection.holes: saturation[k],
            projection.frequency: omega_mode[mu],
            projection.profile: E[mu, k],
            projection.eps: eps_c[mu, k],
            projection.eps_slope: eps_c_slope[mu, k],
            projection.norm: norm[mu],
            henry_alpha: alpha,
        }
    )


def saturation_by(index: sp.Expr, intensity: sp.Expr) -> sp.Expr:
    """One mode's share of the hole burning at site k, where `intensity` is its |a|^2."""
    return line_weight(omega_mode[index]) * intensity * sp.Abs(E[index, k]) ** 2


def saturated_inversion(pumping: sp.Expr, holes: sp.Expr) -> sp.Expr:
    steady = projection.inversion_response().steady
    return steady.xreplace({projection.pumping: pumping, projection.holes: holes})


def permittivity(passive: sp.Expr, frequency: sp.Expr, alpha: sp.Expr = sp.S.Zero) -> sp.Expr:
    """The SALT permittivity at site k."""
    given = {projection.eps: passive, projection.frequency: frequency}
    return at_site(projection.permittivity().xreplace(given), alpha)


def decay_rate() -> sp.Expr:
    """The rate at which the inversion at site k returns to its steady value."""
    return at_site(projection.inversion_response().decay)


def norm_density(alpha: sp.Expr = sp.S.Zero) -> sp.Expr:
    """d(omega^2 eps)/d omega E^2 at mode mu's frequency, with the holes held fixed."""
    return at_site(projection.project_wave_equation().norm_density, alpha)


def restoring_force(alpha: sp.Expr = sp.S.Zero) -> sp.Expr:
    """c_mu_nu(x) at site k, without the quadrature weight."""
    return at_site(projection.restoring_force(saturation_by(nu, sp.S.One)), alpha)


def noise_strength() -> sp.Expr:
    """R_mu at a detuning from mode mu, from spontaneous emission alone (cold surroundings)."""
    share = projection.emission(omega_mode[mu] + detuning, n_sp[k])
    share = at_site(share.xreplace({projection.level: inversion[k]}))
    line = line_weight(omega_mode[mu] + detuning)
    outside, inside = (share / line).as_independent(k, as_Add=False)
    return outside * over_sites(weight[k] * line * inside)


ARGUMENTS = (
    Argument(omega, "angular frequency"),
    DETUNING,
    Argument(omega_a, "centre of the gain line"),
    Argument(gamma_perp, "half width of the gain line"),
    Argument(gamma_par, "bare decay rate of the inversion"),
    Argument(D0, "pump strength"),
    Argument(F, "pump profile at each site"),
    Argument(weight, "quadrature weight of each site"),
    Argument(omega_mode, "frequency of each lasing mode"),
    Argument(a0, "steady-state amplitude of each mode"),
    Argument(E, "mode profiles E[mu, site]", "complex"),
    Argument(eps_c, "passive permittivity eps_c[mu, site] at each mode's frequency", "complex"),
    Argument(eps_c_slope, "d eps_c / d omega, likewise; zero without dispersion", "complex"),
    Argument(tail, "the norm's part beyond the sites: in 1D, i n E^2 per open end", "complex"),
    Argument(hbar, "Planck's constant, in the units of the other arguments"),
    Argument(n_sp, "spontaneous-emission factor N2 / (N2 - N1) at each site"),
    Argument(henry_alpha, "Henry's factor: the gain adds D (g - henry_alpha) to the permittivity"),
)
VALIDITY = "A steady state of SALT with a stationary inversion and non-degenerate modes."


def _table(alpha: sp.Expr) -> list[Formula]:
    passive = sp.IndexedBase("eps_passive", (N,))
    eps = sp.IndexedBase("eps", (N,))
    arguments = (*ARGUMENTS, Argument(passive, "passive permittivity at each site", "complex"))
    steps = (
        Step(saturation[k], over_modes(saturation_by(nu, a0[nu] ** 2)), "spatial hole burning"),
        Step(inversion[k], saturated_inversion(D0 * F[k], saturation[k]), "saturated inversion"),
        Step(eps[k], permittivity(passive[k], omega, alpha), "SALT permittivity"),
        Step(gamma[k], decay_rate(), "dressed decay rate"),
        Step(norm[mu], over_sites(weight[k] * norm_density(alpha)) + tail[mu], "norm of each mode"),
        Step(c[k, mu, nu], weight[k] * restoring_force(alpha), "restoring force, weight included"),
        Step(R[mu], noise_strength(), "noise strength"),
    )

    def entry(name: str, summary: str, result: Value, *given: Argument) -> Formula:
        offered = (*arguments, *given)
        return build(name, summary, [result], steps, offered, source="Table 1", validity=VALIDITY)

    if alpha != 0:
        known_norm = Argument(norm, "norm of each mode, from henry_mode_norm", "complex")
        note = ", where the index follows the inversion"
        return [
            entry("henry_permittivity", f"The saturated permittivity{note}", eps),
            entry("henry_mode_norm", f"The norm of each mode{note}", norm),
            entry("henry_restoring_force", f"The force c[site, mu, nu]{note}", c, known_norm),
        ]
    known_norm = Argument(norm, "norm of each mode, from mode_norm", "complex")
    return [
        entry("salt_permittivity", "The saturated permittivity at each site", eps),
        entry("salt_inversion", "The saturated inversion at each site", inversion),
        entry("dressed_decay_rate", "The decay rate of the inversion at each site", gamma),
        entry("mode_norm", "The integral of d(omega^2 eps)/d omega E^2 for each mode", norm),
        entry("restoring_force", "The nonlinear restoring force c[site, mu, nu]", c, known_norm),
        entry("noise_strength", "The strength R of each mode's Langevin force", R, known_norm),
    ]


def _with_slopes(
    name: str,
    summary: str,
    values: dict[sp.Expr, sp.Expr],
    arguments: tuple[Argument, ...],
    swept: sp.Symbol | None = None,
) -> Formula:
    steps = [Step(target, expression) for target, expression in values.items()]
    results = [step.defines[0] for step in steps]
    return build(name, summary, results, steps, arguments, swept=swept, listed=False)


def _newton_pieces() -> list[Formula]:
    """The pointwise terms of the SALT equation, with the derivatives that its Jacobian needs."""
    drive, drive_slope = sp.symbols("drive drive_slope")
    burn, burn_slope = sp.symbols("burn burn_slope", real=True)
    by_pump, by_holes = (sp.IndexedBase(n, (N,), real=True) for n in ("by_pump", "by_saturation"))
    line, line_slope = sp.symbols("line line_slope")
    centre, damping, strength = sp.symbols("centre damping strength", real=True)

    per_inversion = projection.permittivity().diff(projection.level)
    coupled = omega**2 * per_inversion.xreplace({projection.frequency: omega})
    level = saturated_inversion(D0 * F[k], saturation[k])
    lorentz = strength * centre**2 / (centre**2 - omega**2 - sp.I * damping * omega)
    complex_omega = Argument(omega, "angular frequency", "complex")
    return [
        _with_slopes(
            "inversion_drive",
            "omega^2 times the permittivity per unit inversion, and its slope",
            {drive: coupled, drive_slope: coupled.diff(omega)},
            (complex_omega, *ARGUMENTS[1:]),
            omega,
        ),
        _with_slopes(
            "hole_weight",
            "The saturation per unit intensity, and its slope in frequency",
            {burn: line_weight(omega), burn_slope: line_weight(omega).diff(omega)},
            ARGUMENTS,
            omega,
        ),
        _with_slopes(
            "inversion_slopes",
            "The saturated inversion, and its slopes in the pump and in the saturation",
            {
                inversion[k]: level,
                by_pump[k]: level.diff(D0),
                by_holes[k]: level.diff(saturation[k]),
            },
            (*ARGUMENTS, Argument(saturation, "hole burning at each site")),
        ),
        _with_slopes(
            "passive_line",
            "A Lorentz line's part of the passive permittivity, and its slope in frequency",
            {line: lorentz, line_slope: lorentz.diff(omega)},
            (
                complex_omega,
                Argument(centre, "frequency of the line"),
                Argument(damping, "full width of the line"),
                Argument(strength, "its part of the static permittivity"),
            ),
            omega,
        ),
    ]


def formulas() -> list[Formula]:
    return _table(sp.S.Zero) + _table(henry_alpha) + _newton_pieces()

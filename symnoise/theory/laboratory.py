"""From what is known in a laboratory to the theory's units and coefficients."""

import sympy as sp

from symnoise.symbolic.formula import Argument, Formula, Step, build
from symnoise.symbolic.linear import summand
from symnoise.theory.frequency import site_feedback
from symnoise.theory.linearization import A, B, D, f_I, f_R, linearize, u, xi
from symnoise.theory.model import laser_model
from symnoise.theory.symbols import R, a0, c, gamma, k, mu, nu, s

dipole, hbar, epsilon_0, light_speed = sp.symbols(
    "dipole hbar epsilon_0 light_speed", positive=True
)
gamma_perp, gamma_par = sp.symbols("gamma_perp gamma_par", positive=True)
# The real field is `field exp(-i omega t) + c.c.`, and `offset` is omega - omega_a.
field, pumped_density = sp.symbols("field pumped_density", positive=True)
offset = sp.Symbol("offset", real=True)


def susceptibility() -> sp.Expr:
    """The steady susceptibility of pumped two-level atoms, in SI units."""
    inversion, real, imaginary = sp.symbols("inversion real imaginary", real=True)
    coherence = real + sp.I * imaginary
    # Upper level first, per unit volume, in the frame that turns with the field.
    density = sp.Matrix([[inversion / 2, coherence], [sp.conjugate(coherence), -inversion / 2]])
    energy = sp.Matrix([[-hbar * offset, -dipole * field], [-dipole * field, 0]])
    change = -sp.I / hbar * (energy * density - density * energy)
    rates = (
        *sp.expand(change[0, 1] - gamma_perp * coherence).as_real_imag(),
        sp.expand(change[0, 0] - change[1, 1] + gamma_par * (pumped_density - inversion)),
    )
    (steady,) = sp.solve(rates, (inversion, real, imaginary), dict=True)
    return sp.factor((dipole * coherence / (epsilon_0 * field)).subs(steady))


def _atomic_units() -> Formula:
    """Eq. 1 counts the inversion so that line centre has Im eps = -D, and the field so that
    |E| = 1 halves it."""
    gain = -sp.im(susceptibility().subs(offset, 0))
    unsaturated = gain.subs(field, 0)
    (density,) = sp.solve(unsaturated - 1, pumped_density)
    (amplitude,) = sp.solve(gain / unsaturated - sp.S.Half, field)
    phase = sp.Symbol("phase", real=True)
    mean_square = sp.integrate((2 * amplitude * sp.cos(phase)) ** 2, (phase, 0, sp.pi)) / sp.pi
    steps = (
        Step(sp.Symbol("inversion_unit"), density, "the density N2 - N1 at which D = 1"),
        Step(
            sp.Symbol("saturation_intensity"),
            epsilon_0 * light_speed * mean_square,
            "the intensity in vacuum of a running wave with |E| = 1",
        ),
    )
    arguments = (
        Argument(dipole, "transition dipole moment along the field"),
        Argument(gamma_perp, "decay rate of the polarization"),
        Argument(gamma_par, "decay rate of the inversion"),
        Argument(hbar, "reduced Planck constant"),
        Argument(epsilon_0, "permittivity of vacuum"),
        Argument(light_speed, "speed of light"),
    )
    summary = "The SI size of the Maxwell-Bloch units of inversion and intensity."
    return build(
        "atomic_units", summary, (x.target for x in steps), steps, arguments, source="Eq. 1"
    )


def _short_form() -> Formula:
    """One mode of unit amplitude at one site has four coefficients, which four numbers fix."""
    relaxation, damping, linewidth = sp.symbols("relaxation damping linewidth", positive=True)
    henry_alpha, c_real, c_imag = sp.symbols("henry_alpha c_real c_imag", real=True)
    rate, noise = sp.symbols("gamma R", positive=True)
    model = laser_model()
    linear = linearize(model)
    values = {c[k, mu, nu]: c_real + sp.I * c_imag, gamma[k]: rate, R[mu]: noise}

    def one_site(expression: sp.Expr) -> sp.Expr:
        explicit = summand(expression).subs({x.target: x.expression for x in linear.steps})
        return explicit.subs(values).subs({u[nu]: u[mu], a0[mu]: 1, a0[nu]: 1})

    state = (u[mu], xi[k, nu])
    rates = sp.Matrix([one_site(linear.u_rate), one_site(linear.xi_rate)])
    _, friction, stiffness = sp.Poly((s * sp.eye(2) - rates.jacobian(state)).det(), s).all_coeffs()
    (slow,) = sp.solve(rates, state, dict=True)
    drift = one_site(linear.phi_rate).subs(slow)
    each_quadrature = one_site(model.noise_strength) / 2
    conditions = (
        stiffness - relaxation**2,
        friction - damping,
        one_site(B[k, mu, nu]) + henry_alpha * one_site(A[k, mu, nu]),
        sum(drift.diff(force) ** 2 for force in (f_R[mu], f_I[mu])) * each_quadrature - linewidth,
    )
    results = (noise, rate, c_real, c_imag)
    (solution,) = sp.solve(conditions, results, dict=True)
    arguments = (
        Argument(relaxation, "undamped relaxation frequency, angular"),
        Argument(damping, "damping factor: the poles solve s^2 + damping s + relaxation^2 = 0"),
        Argument(linewidth, "full width at half maximum of the central line, angular"),
        Argument(henry_alpha, "Henry's linewidth enhancement factor, which is minus alpha"),
    )
    summary = "The oscillator coefficients, with a0 = 1, of a laser known by measurement."
    steps = [Step(result, sp.factor(solution[result])) for result in results]
    return build("short_form", summary, results, steps, arguments, source="Eq. 6")


def _compressed_short_form() -> Formula:
    """The carriers are one site. Gain compression is another, which is fast and turns no phase."""
    relaxation, damping, linewidth = sp.symbols("relaxation damping linewidth", positive=True)
    carrier_rate, fast_rate, noise = sp.symbols("carrier_rate fast_rate R", positive=True)
    henry_alpha, c_real, c_imag, c_fast = sp.symbols("henry_alpha c_real c_imag c_fast", real=True)
    model = laser_model()
    linear = linearize(model)

    def at_site(expression: sp.Expr, rate: sp.Expr, coupling: sp.Expr) -> sp.Expr:
        explicit = expression.subs({x.target: x.expression for x in linear.steps})
        values = {c[k, mu, nu]: coupling, gamma[k]: rate, R[mu]: noise, a0[mu]: 1, a0[nu]: 1}
        return explicit.subs(values).subs(sp.KroneckerDelta(mu, nu), 1)

    sites = ((carrier_rate, c_real + sp.I * c_imag), (fast_rate, c_fast))
    on_u, on_phi = (sp.Add(*(at_site(x, *site) for site in sites)) for x in site_feedback(linear))
    characteristic = sp.cancel((s + on_u) * (s + carrier_rate) * (s + fast_rate))
    remainder = sp.rem(characteristic, s**2 + damping * s + relaxation**2, s)
    (couplings,) = sp.solve(
        [
            *sp.Poly(remainder, s).all_coeffs(),
            at_site(B[k, mu, nu] + henry_alpha * A[k, mu, nu], *sites[0]),
        ],
        (c_real, c_imag, c_fast),
        dict=True,
    )
    unenhanced = at_site(D[mu, nu], *sites[0])
    (strength,) = sp.solve(unenhanced * (1 + (on_phi / on_u).subs(s, 0) ** 2) - linewidth, noise)
    steps = [*(Step(x, sp.factor(couplings[x])) for x in (c_real, c_imag, c_fast))]
    steps.append(Step(noise, strength))
    arguments = (
        Argument(relaxation, "undamped relaxation frequency, angular"),
        Argument(damping, "damping factor: the poles solve s^2 + damping s + relaxation^2 = 0"),
        Argument(carrier_rate, "the carriers' share of the damping"),
        Argument(fast_rate, "the rate at which the compression follows the intensity"),
        Argument(linewidth, "full width at half maximum of the central line, angular"),
        Argument(henry_alpha, "Henry's linewidth enhancement factor of the carriers"),
    )
    summary = "The coefficients, with a0 = 1, of a measured laser with gain compression."
    results = (noise, c_real, c_imag, c_fast)
    return build("compressed_short_form", summary, results, steps, arguments, listed=False)


def _group_dispersion() -> Formula:
    """A power of the frequency has any group index, and stays positive at every frequency."""
    omega = sp.Symbol("omega")
    centre, index, group_index = sp.symbols("centre index group_index", positive=True)
    exponent, added, added_slope = sp.symbols("exponent added added_slope")
    phase_index: sp.Expr = index * sp.exp(exponent * sp.log(omega / centre))
    (power,) = sp.solve(
        (omega * phase_index).diff(omega).subs(omega, centre) - group_index, exponent
    )
    eps = (phase_index**2 - index**2).subs(exponent, power)
    steps = (Step(added, eps), Step(added_slope, eps.diff(omega)))
    arguments = (
        Argument(omega, "angular frequency", "complex"),
        Argument(centre, "frequency at which the two indices are given"),
        Argument(index, "phase index"),
        Argument(group_index, "group index"),
    )
    summary = "What a group index adds to the permittivity, and its slope in frequency"
    results = (added, added_slope)
    return build("group_dispersion", summary, results, steps, arguments, swept=omega, listed=False)


def formulas() -> tuple[Formula, ...]:
    return (_atomic_units(), _short_form(), _compressed_short_form(), _group_dispersion())

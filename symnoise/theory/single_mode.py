"""One mode (Appendix A): the two poles are a quadratic's roots, so all is explicit."""

import functools

import sympy as sp
from sympy.codegen.cfunctions import expm1

from symnoise.symbolic.formula import Step
from symnoise.symbolic.linear import powers_of
from symnoise.symbolic.scalar import steps_without_axis, without_axis
from symnoise.symbolic.spectral import principal_part, simple_residue
from symnoise.theory import frequency, line_shape, moments, two_pole
from symnoise.theory.exact import linewidth
from symnoise.theory.linearization import D
from symnoise.theory.symbols import M, s, t


def scalar(expression: sp.Basic) -> sp.Expr:
    return without_axis(expression, M)


Gamma_0, stiffness = scalar(D), scalar(two_pole.stiffness)
alpha_1, alpha_2 = scalar(frequency.alpha_1), scalar(two_pole.alpha_2)
Omega, Gamma, Gamma_SB, Omega_RO = sp.symbols("Omega Gamma Gamma_SB Omega_RO", positive=True)
alpha_3, fall, swing = sp.symbols("alpha_3 fall swing", real=True)
MOMENT = {name: sp.Symbol(name, real=True) for name in moments.MOMENTS}
TABLE_2 = (Gamma_0, Omega, Gamma, Gamma_SB, alpha_1, alpha_2, alpha_3)


def _explicit(matrix: sp.MatrixExpr) -> sp.Matrix:
    """One of the two-pole model's block matrices, with scalars for blocks."""
    blocks = {step.target: step.expression for step in two_pole.oscillator_steps()}
    return blocks[matrix].blocks.applyfunc(scalar)


def _characteristic() -> sp.Expr:
    return (s * sp.eye(2) - _explicit(two_pole.two_pole_system().jacobian)).det()


@functools.cache
def table_steps() -> tuple[Step, ...]:
    """Table 2, with the decay rate and alpha_3 that the poles give."""
    matched = {step.target: step.expression for step in _matching()}
    decay = -sp.Add(*sp.solve(_characteristic(), s)) / 2
    on_phase, on_amplitude = map(scalar, two_pole.asymmetry_moments())
    return (
        Step(Omega, sp.sqrt(scalar(two_pole.A_n[1])), "relaxation frequency"),
        Step(Gamma, sp.expand(decay).subs(matched), "relaxation decay rate"),
        Step(Gamma_SB, Gamma - moments.drift_rate(linewidth), "half width of a sideband"),
        Step(
            alpha_3,
            on_phase / on_amplitude,
            "amplitude-phase coupling that sets the sidebands' asymmetry",
        ),
    )


def _matching() -> tuple[Step, ...]:
    return steps_without_axis(two_pole.matching_steps(), M)


@functools.cache
def _table_terms() -> dict[sp.Expr, sp.Expr]:
    """`damping` and `alpha_tail` in the symbols of Table 2."""
    wanted = (scalar(two_pole.damping), scalar(two_pole.alpha_tail))
    defining = [
        step.target - step.expression
        for step in (*_matching(), *table_steps())
        if step.target in (*wanted, alpha_2, alpha_3, Gamma)
    ]
    eliminated = map(scalar, (two_pole.A_n[2], two_pole.B_n[1], two_pole.B_n[2]))
    (solution,) = sp.solve(defining, (*wanted, *eliminated), dict=True)
    return {symbol: sp.factor(solution[symbol]) for symbol in wanted}


def denominator() -> sp.Expr:
    """The quadratic in s whose roots are the relaxation poles (Eq. 14, corrected)."""
    return _characteristic().subs(_table_terms())


@functools.cache
def transfer_functions() -> dict[str, sp.Expr]:
    """The two-pole responses of u and phi to the noise in u's equation."""
    system = two_pole.two_pole_system()
    state = (s * sp.eye(2) - _explicit(system.jacobian)).solve(_explicit(two_pole.u_rows).T)
    rows = {scalar(m): (_explicit(m) * state)[0] for m in (two_pole.u_rows, two_pole.force_rows)}
    return {
        name: sp.factor(
            sp.Add(*(s**n * scalar(matrix) for n, matrix in powers_of(s, output).items()))
            .subs(rows)
            .subs(_table_terms())
        )
        for name, output in system.outputs.items()
    }


@functools.cache
def pole_numerators() -> dict[moments.Pair, sp.Expr]:
    """Each density's two relaxation poles, as a numerator over `denominator()`."""
    transfer = transfer_functions()
    return {
        (x, y): principal_part(transfer[x] * Gamma_0 * transfer[y].subs(s, -s), s, denominator())
        for x, y in frequency.PAIRS
    }


def poles() -> list[sp.Expr]:
    """The relaxation poles in s, with Omega_RO the frequency at which they ring."""
    return sp.solve(denominator().subs(stiffness, Omega_RO**2 + Gamma**2), s)


def ringing(numerator: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The residues' sum, as the coefficients of exp(-Gamma t) cos and sin (Omega_RO t)."""
    lead, rest = sp.symbols("lead rest", real=True)
    total = [
        simple_residue(lead * s + rest, denominator(), s, pole) * sp.exp((pole + Gamma) * t)
        for pole in poles()
    ]
    waves = sp.expand(sp.Add(*total).rewrite(sp.cos))
    values = dict(zip((lead, rest), _linear_coefficients(numerator), strict=True))
    cosine, sine = (
        sp.factor(waves.coeff(wave(Omega_RO * t)).subs(values)) for wave in (sp.cos, sp.sin)
    )
    return cosine, sine


def wave_steps() -> tuple[Step, ...]:
    """The two functions of time in `ringing`, in forms that keep their digits at any damping."""
    offset, fast, slow = sp.symbols("pole_offset fast_pole slow_pole")
    discriminant = sp.expand(sp.discriminant(denominator(), s) / 4)
    # The product of the two poles gives the slower one without cancellation.
    product = denominator().subs(s, 0)
    envelope = sp.exp(slow * t)
    apart = sp.re(envelope * expm1(-2 * offset * t) / (-2 * offset), evaluate=False)
    merged = t * sp.exp(-Gamma * t)
    return (
        Step(offset, sp.sqrt(discriminant), "i Omega_RO, which is real if overdamped"),
        Step(fast, -Gamma - offset),
        Step(slow, product / fast),
        Step(
            fall,
            sp.re(expm1(fast * t) + expm1(slow * t), evaluate=False) / 2,
            "exp(-Gamma t) cos(Omega_RO t) - 1",
        ),
        Step(
            swing,
            sp.Piecewise((apart, sp.Ne(discriminant, 0)), (merged, True)),
            "exp(-Gamma t) sin(Omega_RO t) / Omega_RO",
        ),
    )


def moment_steps() -> tuple[Step, ...]:
    """The three moments of the two-pole model (Sec. A.2)."""
    steps = list(wave_steps())
    for name, pair in moments.MOMENTS.items():
        cosine, sine = sp.symbols(f"{name}_cos {name}_sin", real=True)
        cosine_value, sine_value = ringing(moments.amplitude(pair, pole_numerators()))
        start = moments.initial_value(pair, ringing(pole_numerators()[pair])[0])
        constant = sp.cancel(start / cosine_value) * cosine
        drift = linewidth * t if name == "phase_variance" else 0
        steps += [
            Step(cosine, _by_parts(cosine_value)),
            Step(sine, _by_parts(sine_value * Omega_RO)),
            Step(MOMENT[name], drift + constant + cosine * fall + sine * swing),
        ]
    return tuple(steps)


def sideband_steps() -> tuple[Step, ...]:
    """Both sidebands as one fraction, which stays finite at critical damping."""
    weight, slope = sp.symbols("weight slope")
    lead, rest = _linear_coefficients(moments.pole_weight(pole_numerators()))
    # The correlation starts at `weight` with the given `slope`: its transform's series in 1/s.
    friction = sp.Poly(denominator(), s).nth(1)
    numerator = weight * s + slope + friction * weight
    top, bottom = sp.fraction(sp.cancel(line_shape.transformed_poles(numerator, denominator())))
    return (
        Step(weight, _by_parts(lead), "complex power of both sidebands"),
        Step(slope, _by_parts(rest - friction * lead), "its initial rate of change"),
        Step(line_shape.sidebands, top / bottom),
    )


def _linear_coefficients(numerator: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    expanded = sp.expand(numerator)
    return expanded.coeff(s, 1), expanded.coeff(s, 0)


def _by_parts(value: sp.Expr) -> sp.Expr:
    """Sorted by powers of Gamma, so that the leading order can be read off and nothing cancels."""
    return Gamma_0 * sp.collect(sp.expand(value / Gamma_0), Gamma, sp.factor)

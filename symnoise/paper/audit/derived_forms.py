"""What our derivation gives for the quantity that a statement is about, ready to be shown."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symnoise.checks.auditing.line import Statement
from symnoise.checks.notation import terms as n
from symnoise.checks.samples.derived import linear_model
from symnoise.codegen.document.latex_printer import to_latex
from symnoise.codegen.latex import equation
from symnoise.paper.appendices.multimode_densities import NOISES
from symnoise.paper.appendices.page import Mean, accented, in_notation, moment_integral
from symnoise.paper.appendices.single_moments import waves
from symnoise.paper.audit.result import Legend, Written
from symnoise.paper.printed import matrix_symbols as many
from symnoise.paper.printed import section_2 as gain
from symnoise.paper.printed import symbols as one
from symnoise.symbolic.formula import Step, Value, build, values_in
from symnoise.symbolic.scalar import steps_without_axis
from symnoise.symbolic.writing.text import to_text
from symnoise.theory import display, formulas, frequency, model, moments, single_mode
from symnoise.theory.linearization import phi, u, xi
from symnoise.theory.symbols import M, a0, k, mode, mu, nu, s

_LAST_STEPS = 5
_MOMENTS = {
    **dict.fromkeys((one.phase_variance, many.phase_variances), "phase_variance"),
    **dict.fromkeys((one.intensity_moment, many.intensity_moments), "intensity_autocorrelation"),
    **dict.fromkeys((one.cross_term, many.cross_terms), "cross_term"),
}
# A formula of the catalogue -> the name of a value in it -> the quantities that it accounts for.
_DERIVED_IN: dict[str, dict[str, tuple[type | sp.Expr, ...]]] = {
    "salt_permittivity": {"eps": (gain.eps, gain.curl_profile)},
    "dressed_decay_rate": {"gamma": (gain.dressed, gain.D_dot)},
    "restoring_force": {"c": (gain.force,)},
    "noise_strength": {"R": (gain.noise,)},
    "single_mode_coefficients": {
        "Gamma_0": (one.Gamma_0,),
        "Omega": (one.Omega,),
        "Gamma": (one.Gamma,),
        "Gamma_SB": (one.Gamma_SB,),
        "alpha_1": (one.alpha_1,),
        "alpha_2": (one.alpha_2,),
        "alpha_3": (one.alpha_3,),
        "phase_diffusion": (one.J_0, one.w1),
    },
    "single_mode_densities": {
        "G": (one.green,),
        "R_phiphi": (one.R_phiphi,),
        "R_uu": (one.R_uu,),
        "R_phiu": (one.R_phiu,),
    },
    "single_mode_moments": {
        "phase_variance": (one.phase_variance, one.J_pm),
        "intensity_autocorrelation": (one.intensity_moment,),
        "cross_term": (one.cross_term, one.I_0, one.I_pm),
    },
    "single_mode_spectrum": {"spectrum": (one.spectrum,)},
    "phase_diffusion": {"phase_diffusion": (many.JJ_0, many.linewidths)},
    "multimode_densities": {
        "R_phiphi": (many.RR_phiphi,),
        "R_uu": (many.RR_uu,),
        "R_phiu": (many.RR_phiu,),
    },
    "multimode_coefficients": {"jacobian": (many.M_p, many.M_m, many.poles_p)},
    "multimode_moments": {
        "phase_variance": (many.phase_variances, many.JJ_pm, many.SS, many.TT),
        "intensity_autocorrelation": (many.intensity_moments, many.GG, many.UU, many.VV),
        "cross_term": (many.cross_terms, many.reversed_cross_terms, many.II_pm, many.XX, many.YY),
    },
}


# What the derivation's steps and its table of symbols leave unsaid.
_MEANINGS = {
    "t": "time",
    "s": "i omega, for d/dt",
    "Omega_RO": "frequency at which the poles ring",
    "a": "complex amplitude",
    "f": "complex noise",
    "f_R": "noise along the field",
    "f_I": "noise across the field",
    "u": "amplitude fluctuation",
    "xi": "that fluctuation, as a site remembers it",
    "u_tilde": "transform of the amplitude fluctuation",
    "F_tilde_u": "transform of the noise in du/dt",
    "F_tilde_phi": "transform of the noise in dphi/dt",
    **{f"R_{x}{y}": f"spectral density of {x} and {y}" for x, y in frequency.PAIRS},
}


@dataclass(frozen=True)
class Excerpt:
    """Steps of the derivation, and what the quantities in them stand for, by name."""

    steps: Sequence[Step] = ()
    meanings: Mapping[str, str] = field(default_factory=dict)


def derived_forms(statements: Iterable[Statement]) -> tuple[list[Written], list[Legend]]:
    """The steps, and a legend of the symbols that they use without defining."""
    forms: dict[Written, None] = {}
    legend: dict[str, Legend] = {}
    defined: set[str] = set()
    for excerpt in map(excerpt_of, statements):
        for step in excerpt.steps:
            forms[_write(step)] = None
            for value in sorted(values_in(step.expression), key=str):
                is_index = isinstance(value, sp.Symbol) and value.is_integer and value != mode
                if value.name not in defined and not is_index:
                    legend.setdefault(value.name, _explain(value, excerpt))
            (value,) = step.defines
            if str(value) in display.SYMBOLS:
                legend.setdefault(str(value), _explain(value, excerpt))
            defined.add(str(value))
    return list(forms), list(legend.values())


def _explain(value: Value, excerpt: Excerpt) -> Legend:
    name, shown = value.name, in_notation(value)
    meaning = _MEANINGS.get(name) or excerpt.meanings.get(name) or display.meaning(value)
    return to_latex(shown), to_text(shown), meaning


@functools.cache
def _write(step: Step) -> Written:
    left, right = in_notation(step.target), in_notation(step.expression)
    return Written(equation(Step(left, right)), f"{to_text(left)} = {to_text(right)}")


def excerpt_of(statement: Statement) -> Excerpt:
    """Nothing for a mere name, or for an identity between the paper's own symbols."""
    kind = type(statement.left)
    if statement.naming:
        return Excerpt()
    if kind in _MOMENTS and statement.right.has(n.OverFrequency):
        name = _MOMENTS[kind]
        density = sp.Symbol(frequency.DENSITY[moments.MOMENTS[name]].name)
        step = Step(sp.Symbol(name), moment_integral(moments.MOMENTS[name], density))
        return Excerpt([step], _last_steps("multimode_densities", "R_phiphi").meanings)
    if kind is one.spectrum and n.is_matrix(n.Plus(*statement.right.atoms(n.Quantity))):
        return _last_steps("multimode_spectrum", "spectrum")
    return _excerpts().get(kind, Excerpt())


@functools.cache
def _excerpts() -> dict[type, Excerpt]:
    found = {
        quantity if isinstance(quantity, type) else type(quantity): _last_steps(formula, name)
        for formula, values in _DERIVED_IN.items()
        for name, quantities in values.items()
        for quantity in quantities
    }
    meanings = _last_steps("multimode_densities", "R_phiphi").meanings
    linear, laser = linear_model(), model.laser_model()
    feedback = list(frequency.feedback_steps(linear, s))
    u_tilde, phi_tilde = (
        Step(
            sp.MatrixSymbol(f"{name}_tilde", M, 1),
            sp.MatAdd(*(gain * noise for gain, noise in zip(pair, NOISES, strict=True))).doit(),
        )
        for name, pair in frequency.transfer_functions().items()
    )
    memory = frequency.memory_response(linear) * accented(u[nu], "tilde")
    for single, several, steps in (
        (type(one.u_dot), type(many.uu_dot), [Step(accented(u[mu], "dot"), linear.u_rate)]),
        (type(one.phi_dot), type(many.phis_dot), [Step(accented(phi[mu], "dot"), linear.phi_rate)]),
        (one.xi_dot, many.xi_k_dot, [Step(accented(xi[k, nu], "dot"), linear.xi_rate)]),
        (one.u_ft, many.uu_ft, [feedback[0], u_tilde]),
        (one.phi_ft, many.phis_ft, [*feedback, phi_tilde]),
        (one.xi_ft, many.xi_k_ft, [Step(accented(xi[k, nu], "tilde"), memory)]),
    ):
        found[several] = Excerpt(steps, meanings)
        found[single] = Excerpt(steps_without_axis(steps, M), meanings)
    logarithm = moments.log_autocorrelation(single_mode.MOMENT)
    correlation = Mean(sp.Symbol("a(t)") * sp.conjugate(sp.Symbol("a(0)")))
    amplitude = single_mode.scalar(a0[mu])
    found[one.autocorrelation] = Excerpt(
        [Step(correlation, amplitude**2 * sp.exp(logarithm))], meanings
    )
    force = sp.IndexedBase("f", (M,))[mu]
    rates = [
        Step(accented(model.a[mu], "dot"), laser.amplitude_drift + force),
        Step(accented(model.depletion[k, nu], "dot"), sp.factor(laser.depletion_drift)),
    ]
    found[type(gain.a_dot)] = Excerpt(rates, meanings)
    return found


@functools.cache
def _last_steps(formula: str, name: str) -> Excerpt:
    whole = formulas.formula(formula)
    (value,) = (each for step in whole.steps for each in step.defines if str(each) == name)
    # The code's forms of the damped waves keep their digits, but a reader wants cos and sin.
    readable = {step.target: step for step in waves()} if formula == "single_mode_moments" else {}
    steps = [readable.get(step.defines[0], step) for step in whole.steps]
    needed = build(name, "", [value], steps, whole.arguments).steps
    meanings = {each.value.name: each.description for each in whole.arguments}
    # A step's description leans on the steps around it, so the table of symbols goes first.
    meanings |= {
        x.name: display.meaning(x) or step.description for step in whole.steps for x in step.defines
    }
    return Excerpt([step for step in needed if isinstance(step, Step)][-_LAST_STEPS:], meanings)

"""What our derivation gives for the quantity that a statement is about, ready to be shown."""

import functools
from typing import Any

import sympy as sp

from symnoise.checks.auditing.line import Statement
from symnoise.checks.notation import terms as n
from symnoise.checks.samples.derived import linear_model
from symnoise.codegen.latex import equation
from symnoise.paper.audit.result import Written
from symnoise.paper.printed import matrix_symbols as many
from symnoise.paper.printed import section_2 as gain
from symnoise.paper.printed import symbols as one
from symnoise.symbolic.formula import Step, build
from symnoise.symbolic.scalar import without_axis
from symnoise.theory import formulas, frequency, model, moments
from symnoise.theory.symbols import M, omega, s

_LAST_STEPS = 4
_MOMENTS = {
    **dict.fromkeys((one.phase_variance, many.phase_variances), "phase_variance"),
    **dict.fromkeys((one.intensity_moment, many.intensity_moments), "intensity_autocorrelation"),
    **dict.fromkeys((one.cross_term, many.cross_terms), "cross_term"),
}
# A formula of the catalogue -> the name of a value in it -> the quantities that it accounts for.
_DERIVED_IN: dict[str, dict[str, tuple[Any, ...]]] = {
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


def derived_forms(statement: Statement) -> list[Written]:
    """Nothing for a mere name, or for an identity between the paper's own symbols."""
    kind = type(statement.left)
    if statement.naming:
        steps = []
    elif kind in _MOMENTS and statement.right.has(n.OverFrequency):
        steps = [_as_integral(_MOMENTS[kind])]
    elif kind is one.spectrum and n.is_matrix(n.Plus(*statement.right.atoms(n.Quantity))):
        steps = _last_steps("multimode_spectrum", "spectrum")
    else:
        steps = _steps().get(kind, [])
    return [Written(equation(step), f"{step.target} = {step.expression}") for step in steps]


@functools.cache
def _steps() -> dict[type, list[Step]]:
    found = {
        quantity if isinstance(quantity, type) else type(quantity): _last_steps(formula, name)
        for formula, values in _DERIVED_IN.items()
        for name, quantities in values.items()
        for quantity in quantities
    }
    linear, transfer = linear_model(), frequency.transfer_functions()
    forces = [sp.MatrixSymbol(name, M, M) for name in ("F_u", "F_phi")]
    feedback = list(frequency.feedback_steps(linear, s))
    responses = {
        name: sp.MatAdd(*(gain * force for gain, force in zip(pair, forces, strict=True))).doit()
        for name, pair in transfer.items()
    }
    memory = frequency.memory_response(linear) * sp.Symbol("u")
    for single, several, name, expression, before in (
        (type(one.u_dot), type(many.uu_dot), "u_rate", linear.u_rate, []),
        (type(one.phi_dot), type(many.phis_dot), "phi_rate", linear.phi_rate, []),
        (one.xi_dot, many.xi_k_dot, "xi_rate", linear.xi_rate, []),
        (one.u_ft, many.uu_ft, "u", responses["u"], feedback[:1]),
        (one.phi_ft, many.phis_ft, "phi", responses["phi"], feedback),
        (one.xi_ft, many.xi_k_ft, "xi", memory, []),
    ):
        found[several] = [*before, Step(sp.Symbol(name), expression)]
        found[single] = [
            Step(without_axis(step.target, M), without_axis(step.expression, M))
            for step in found[several]
        ]
    logarithm = moments.log_autocorrelation({name: sp.Symbol(name) for name in moments.MOMENTS})
    found[one.autocorrelation] = [
        Step(sp.Symbol("unnormalized_autocorrelation"), sp.exp(logarithm))
    ]
    found[type(gain.a_dot)] = [
        Step(sp.Symbol("a_rate"), model.laser_model().amplitude_drift),
        Step(sp.Symbol("depletion_rate"), model.laser_model().depletion_drift),
    ]
    return found


def _last_steps(formula: str, name: str) -> list[Any]:
    whole = formulas.formula(formula)
    (value,) = (each for step in whole.steps for each in step.defines if str(each) == name)
    needed = build(name, "", [value], whole.steps, whole.arguments).steps
    return [step for step in needed if isinstance(step, Step)][-_LAST_STEPS:]


def _as_integral(name: str) -> Step:
    pair = moments.MOMENTS[name]
    integrand = sp.Symbol(str(frequency.DENSITY[pair])) * moments.window(pair).subs(s, sp.I * omega)
    return Step(sp.Symbol(name), sp.Integral(integrand, (omega, -sp.oo, sp.oo)) / (2 * sp.pi))

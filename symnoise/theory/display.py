"""The mathematical symbol under which each named quantity is typeset. Code keeps the names."""

import re
from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step, Value

_MOMENTS = {
    "phase_variance": ("phiphi", "phase variance"),
    "intensity_autocorrelation": ("uu", "intensity autocorrelation"),
    "cross_term": ("phiu", "cross term"),
}
_PARTS_OF_MOMENTS = {
    "": ("C", "{}"),
    "_cos": ("p", "amplitude of the cosine in the {}"),
    "_sin": ("q", "amplitude of the sine in the {}"),
    "_amplitude": ("H", "amplitude of each pole in the {}"),
}
# A name -> its symbol, spelt as the printer reads it, and its meaning where no step gives one.
SYMBOLS = {
    "modes": ("M", "number of modes"),
    "sites": ("N_s", "number of sites"),
    "i": ("l", "an index, which would read as the imaginary unit"),
    "mode": ("mu_0", "the lasing mode"),
    "detuning": ("Delta", "detuning"),
    "depletion": ("d", "shortfall of a mode's intensity, as a site remembers it"),
    "linewidth": ("Gamma_L", "linewidth"),
    "phase_diffusion": ("D", "growth rate of the phase variance"),
    **{f"K_{n}": (f"K_{n}", f"moment {n} of the sites' rates, weighted by A") for n in range(4)},
    **{f"L_{n}": (f"L_{n}", f"moment {n} of the sites' rates, weighted by B") for n in range(4)},
    "damping": ("Lambda", "twice the relaxation decay rate"),
    "spread": ("v", "spread of the sites' rates"),
    "stiffness": ("W", "squared relaxation frequency"),
    "Omega_squared": ("lambda", "squared relaxation frequencies"),
    "alpha_tail": ("beta", "first correction to the coupling of the sidebands"),
    "slow_alpha": ("alpha_s", "amplitude-phase coupling below the sidebands"),
    "slow_noise": ("D_s", "frequency noise below the sidebands"),
    "pole_offset": ("kappa", "half the distance between the relaxation poles"),
    "fast_pole": ("s_minus", "the faster relaxation pole"),
    "slow_pole": ("s_plus", "the slower relaxation pole"),
    "fall": ("g_c", "damped cosine, less 1"),
    "swing": ("g_s", "damped sine, over its frequency"),
    **{
        name + ending: (f"{letter}_{pair}", phrase.format(words))
        for name, (pair, words) in _MOMENTS.items()
        for ending, (letter, phrase) in _PARTS_OF_MOMENTS.items()
    },
    "z": ("z", "argument of the Laplace transform"),
    "weight": ("w", "complex power of a sideband"),
    "slope": ("w_dot", "initial rate of change of that power"),
    "sidebands": ("Z", "the sidebands' part of the transform"),
    "spectrum": ("S", "spectrum"),
    "jacobian": ("J", "Jacobian"),
    "u_rows": ("Pi_u", "picks the amplitudes from the state"),
    "force_rows": ("Pi_F", "picks the restoring forces from the state"),
    "poles": ("lambda", "relaxation poles"),
    "right": ("Psi", "right eigenvectors"),
    "left": ("Theta", "left eigenvectors"),
    "modal_noise": ("Gamma_hat", "noise in the eigenvector basis"),
    "modal_covariance": ("P_hat", "covariance in the eigenvector basis"),
    "covariance": ("P", "stationary covariance of the state"),
    "unchecked_covariance": ("P_prime", "the covariance before its test"),
    "imbalance": ("Upsilon", "what the covariance leaves of its own equation"),
    "excess": ("eta", "positive if the rounding error is too large"),
    "enough_digits_left": ("Xi", "the identity, unless too many digits are lost"),
    **{f"readout_{x}": (f"rho_{x}", "each pole's share of the later factor") for x in ("u", "phi")},
    **{f"seed_{x}": (f"chi_{x}", "each pole's share of the earlier factor") for x in ("u", "phi")},
    **{f"residue_{x}": (f"r_{x}", "a residue") for x in ("phiphi", "uu", "phiu", "uphi")},
    "mean_gamma": ("gamma_bar", "mean of the sites' rates"),
    # The gain medium
    "henry_alpha": ("alpha_H", "Henry's factor"),
    "eps": ("epsilon", "permittivity"),
    "eps_passive": ("epsilon_c", "passive permittivity"),
    "eps_c": ("epsilon_c", "passive permittivity"),
    "eps_c_slope": ("epsilon_c_prime", "slope of the passive permittivity in frequency"),
    "eps_mode": ("epsilon", "permittivity at the mode's frequency"),
    "omega_mode": ("omega", "lasing frequency"),
    "saturation": ("h", "saturation of the gain by the modes"),
    "inversion": ("D", "saturated inversion"),
    "norm": ("N", "the mode's norm"),
    "tail": ("N_out", "the outgoing wave's part of the norm"),
    # Measured quantities and laboratory units
    "power": ("P", "power"),
    "share": ("p", "share of the power"),
    "intensity_density": ("S_I", "density of the relative intensities"),
    "rin": ("S", "relative intensity noise"),
    "rin_total": ("S_tot", "relative intensity noise of the sum"),
    "rin_independent": ("S_ind", "that of independent modes"),
    "phase_rate_density": ("Q", "density of the phases' rates of change"),
    "frequency_noise": ("S_f", "frequency noise"),
    "beat_width": ("Gamma_b", "width of a beat note"),
    "gain": ("g", "gain per length"),
    "frozen_norm": ("N_0", "the norm without the gain line's dispersion"),
    "schawlow_townes": ("Gamma_ST", "Schawlow-Townes linewidth"),
    "inversion_factor": ("F_sp", "factor of the incomplete inversion"),
    "petermann": ("F_P", "Petermann factor"),
    "bad_cavity": ("F_c", "bad-cavity factor"),
    "alpha_factor": ("F_alpha", "factor of the amplitude-phase coupling"),
    "other_modes": ("F_M", "factor of the other modes"),
    "remainder": ("F_r", "what the named factors leave"),
    "dipole": ("d", "dipole moment"),
    "inversion_unit": ("n_0", "unit of the inversion"),
    "light_speed": ("c", "speed of light"),
    "saturation_intensity": ("I_sat", "saturation intensity"),
    "c_real": ("c_R", "real part of the restoring force"),
    "c_imag": ("c_I", "imaginary part of the restoring force"),
    "relaxation": ("Omega_R", "relaxation frequency"),
}
_NUMBERED = re.compile(r"(factor|inverse)(?=_\d+$)")  # the parts of the paper's matrix products
_LETTERS = {"factor": "F", "inverse": "G"}


def symbol_name(name: str) -> str:
    if name in SYMBOLS:
        return SYMBOLS[name][0]
    return _NUMBERED.sub(lambda found: _LETTERS[found[1]], name)


def in_symbols(expression: sp.Basic, own: Mapping[sp.Symbol, sp.Symbol] | None = None) -> sp.Basic:
    """The same expression, with each name replaced by its symbol, or by the caller's `own`."""
    if own and expression in own:
        return own[expression]
    if isinstance(expression, sp.MatrixSymbol):
        return sp.MatrixSymbol(symbol_name(expression.name), *map(in_symbols, expression.shape))
    if isinstance(expression, sp.IndexedBase):
        shape = expression.shape and tuple(map(in_symbols, expression.shape))
        return sp.IndexedBase(symbol_name(expression.name), shape, **expression.assumptions0)
    if isinstance(expression, sp.Symbol):
        if expression.name == "stiffness":  # of one mode, where it is a number
            return sp.Symbol("Omega_0", positive=True) ** 2
        name = symbol_name(expression.name)
        return expression if name == expression.name else sp.Symbol(name, **expression.assumptions0)
    arguments = tuple(in_symbols(each, own) for each in expression.args)
    if arguments == expression.args:
        return expression
    if isinstance(expression, sp.re | sp.im | sp.Abs | sp.conjugate):
        return expression.func(*arguments, evaluate=False)
    return expression.func(*arguments)


def renamed(formula: Formula) -> list[Value]:
    """The arguments and results whose symbol is not their name in code."""
    values = (*(each.value for each in formula.arguments), *formula.results)
    return [value for value in values if symbol_name(value.name) != value.name]


def meaning(value: Value) -> str:
    """What a quantity of the derivation stands for, or nothing if this table does not say."""
    return SYMBOLS.get(value.name, ("", ""))[1]


def step_in_symbols(step: Step | Eigensystem) -> Step | Eigensystem:
    note = step.description or meaning(step.defines[0])
    if isinstance(step, Eigensystem):
        values, vectors, matrix = map(in_symbols, (step.values, step.vectors, step.expression))
        return Eigensystem(values, vectors, matrix, note)
    return Step(in_symbols(step.target), in_symbols(sp.sympify(step.expression)), note)


def formula_in_symbols(formula: Formula) -> Formula:
    """One of the catalogue's formulas, to be typeset. Its notes give the names that code uses."""

    def with_name(value: Value, text: str) -> str:
        return text if symbol_name(value.name) == value.name else f"{text} ({value.name} in code)"

    steps = []
    for step in formula.steps:
        shown = step_in_symbols(step)
        if step.defines[0] in formula.results:
            shown = replace(shown, description=with_name(step.defines[0], shown.description))
        steps.append(shown)
    arguments = (
        Argument(in_symbols(each.value), with_name(each.value, each.description), each.kind)
        for each in formula.arguments
    )
    return replace(
        formula,
        arguments=tuple(arguments),
        steps=tuple(steps),
        results=tuple(map(in_symbols, formula.results)),
        swept=formula.swept and in_symbols(formula.swept),
    )

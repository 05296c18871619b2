# fmt: off
"""Printed from symnoise.paper.formulas. Do not edit.

Rewrite with `python -m symnoise.regenerate printed_steps`.
"""

import sympy as sp

omega_0 = sp.Symbol('omega', real=True)
argument_1 = {"value": omega_0, "description": "angular frequency", "kind": "real"}
omega_a_2 = sp.Symbol('omega_a', positive=True)
argument_3 = {"value": omega_a_2, "description": "centre of the gain line", "kind": "real"}
gamma_perp_4 = sp.Symbol('gamma_perp', positive=True)
argument_5 = {"value": gamma_perp_4, "description": "half width of the gain line", "kind": "real"}
D0_6 = sp.Symbol('D0', positive=True)
argument_7 = {"value": D0_6, "description": "pump strength", "kind": "real"}
sites_8 = sp.Symbol('sites', integer=True, positive=True)
F_9 = sp.IndexedBase(sp.Symbol('F', real=True), (sites_8,))
argument_10 = {"value": F_9, "description": "pump profile at each site", "kind": "real"}
modes_11 = sp.Symbol('modes', integer=True, positive=True)
omega_mode_12 = sp.IndexedBase(sp.Symbol('omega_mode', positive=True), (modes_11,))
argument_13 = {"value": omega_mode_12, "description": "frequency of each lasing mode",
    "kind": "real"}
a0_14 = sp.IndexedBase(sp.Symbol('a0', positive=True), (modes_11,))
argument_15 = {"value": a0_14, "description": "steady-state amplitude of each mode", "kind": "real"}
E_16 = sp.IndexedBase(sp.Symbol('E'), (modes_11, sites_8))
argument_17 = {"value": E_16, "description": "mode profiles E[mu, site]", "kind": "complex"}
eps_passive_18 = sp.IndexedBase(sp.Symbol('eps_passive'), (sites_8,))
argument_19 = {"value": eps_passive_18, "description": "passive permittivity at each site",
    "kind": "complex"}
eps_20 = sp.IndexedBase(sp.Symbol('eps'), (sites_8,))
k_21 = sp.Symbol('k', integer=True, nonnegative=True)
nu_22 = sp.Symbol('nu', integer=True, nonnegative=True)
step_23 = {"target": eps_20[k_21], "expression": sp.Add(sp.Mul(D0_6, gamma_perp_4,
    sp.Pow(sp.Add(sp.Integer(1), sp.Sum(sp.Mul(sp.Pow(gamma_perp_4, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Pow(gamma_perp_4, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_a_2, evaluate=False), omega_mode_12[nu_22],
    evaluate=False), sp.Integer(2), evaluate=False), evaluate=False), sp.Integer(-1),
    evaluate=False), sp.Pow(sp.Abs(E_16[nu_22, k_21], evaluate=False), sp.Integer(2),
    evaluate=False), sp.Pow(a0_14[nu_22], sp.Integer(2), evaluate=False), evaluate=False),
    (nu_22, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    sp.Integer(-1), evaluate=False), sp.Pow(sp.Add(omega_0,
    sp.Mul(sp.Integer(-1), omega_a_2, evaluate=False), sp.Mul(sp.I, gamma_perp_4, evaluate=False),
    evaluate=False), sp.Integer(-1), evaluate=False), F_9[k_21], evaluate=False),
    eps_passive_18[k_21], evaluate=False), "description": ""}
gamma_par_24 = sp.Symbol('gamma_par', positive=True)
argument_25 = {"value": gamma_par_24, "description": "bare decay rate of the inversion",
    "kind": "real"}
gamma_26 = sp.IndexedBase(sp.Symbol('gamma', positive=True), (sites_8,))
step_27 = {"target": gamma_26[k_21], "expression": sp.Mul(gamma_par_24,
    sp.Add(sp.Integer(1), sp.Sum(sp.Mul(sp.Pow(gamma_perp_4, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Pow(gamma_perp_4, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_a_2, evaluate=False), omega_mode_12[nu_22],
    evaluate=False), sp.Integer(2), evaluate=False), evaluate=False), sp.Integer(-1),
    evaluate=False), sp.Pow(sp.Abs(E_16[nu_22, k_21], evaluate=False), sp.Integer(2),
    evaluate=False), sp.Pow(a0_14[nu_22], sp.Integer(2), evaluate=False), evaluate=False),
    (nu_22, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    evaluate=False), "description": ""}
weight_28 = sp.IndexedBase(sp.Symbol('weight', positive=True), (sites_8,))
argument_29 = {"value": weight_28, "description": "quadrature weight of each site", "kind": "real"}
hbar_30 = sp.Symbol('hbar', positive=True)
argument_31 = {"value": hbar_30, "description":
    "Planck's constant, in the units of the other arguments", "kind": "real"}
eps_mode_32 = sp.IndexedBase(sp.Symbol('eps_mode'), (modes_11, sites_8))
argument_33 = {"value": eps_mode_32, "description":
    "saturated permittivity at each mode's frequency", "kind": "complex"}
beta_34 = sp.IndexedBase(sp.Symbol('beta', real=True), (sites_8,))
argument_35 = {"value": beta_34, "description":
    "inverse temperature at each site (Eq. 2), negative in gain", "kind": "real"}
norm_36 = sp.IndexedBase(sp.Symbol('norm'), (modes_11,))
argument_37 = {"value": norm_36, "description": "norm of each mode, from mode_norm",
    "kind": "complex"}
R_38 = sp.IndexedBase(sp.Symbol('R', positive=True), (modes_11,))
mu_39 = sp.Symbol('mu', integer=True, nonnegative=True)
step_40 = {"target": R_38[mu_39], "expression": sp.Mul(sp.Integer(2), hbar_30,
    sp.Pow(sp.Abs(norm_36[mu_39], evaluate=False), sp.Integer(-2), evaluate=False),
    sp.Pow(omega_mode_12[mu_39], sp.Integer(4), evaluate=False),
    sp.Sum(sp.Mul(sp.Pow(sp.Abs(E_16[mu_39, k_21], evaluate=False), sp.Integer(2), evaluate=False),
    sp.Pow(sp.tanh(sp.Mul(sp.Rational(1, 2), hbar_30, beta_34[k_21], omega_mode_12[mu_39],
    evaluate=False), evaluate=False), sp.Integer(-1), evaluate=False), weight_28[k_21],
    sp.im(eps_mode_32[mu_39, k_21], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    "description": ""}
saturation_41 = sp.IndexedBase(sp.Symbol('saturation', nonnegative=True), (sites_8,))
step_42 = {"target": saturation_41[k_21], "expression": sp.Sum(sp.Mul(sp.Pow(gamma_perp_4,
    sp.Integer(2), evaluate=False), sp.Pow(sp.Add(sp.Pow(gamma_perp_4, sp.Integer(2),
    evaluate=False), sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_a_2, evaluate=False),
    omega_mode_12[nu_22], evaluate=False), sp.Integer(2), evaluate=False), evaluate=False),
    sp.Integer(-1), evaluate=False), sp.Pow(sp.Abs(E_16[nu_22, k_21], evaluate=False),
    sp.Integer(2), evaluate=False), sp.Pow(a0_14[nu_22], sp.Integer(2), evaluate=False),
    evaluate=False), (nu_22, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "spatial hole burning"}
c_43 = sp.IndexedBase(sp.Symbol('c'), (sites_8, modes_11, modes_11))
step_44 = {"target": c_43[k_21, mu_39, nu_22],
    "expression": sp.Mul(sp.I, D0_6, sp.Pow(gamma_perp_4, sp.Integer(3), evaluate=False),
    sp.Pow(sp.Add(sp.Integer(1), saturation_41[k_21], evaluate=False), sp.Integer(-2),
    evaluate=False), sp.Pow(sp.Add(sp.Pow(gamma_perp_4, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_a_2, evaluate=False), omega_mode_12[nu_22],
    evaluate=False), sp.Integer(2), evaluate=False), evaluate=False), sp.Integer(-1),
    evaluate=False), sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_a_2, evaluate=False),
    sp.Mul(sp.I, gamma_perp_4, evaluate=False), omega_mode_12[mu_39], evaluate=False),
    sp.Integer(-1), evaluate=False), sp.Pow(sp.Abs(E_16[nu_22, k_21], evaluate=False),
    sp.Integer(2), evaluate=False), sp.Pow(norm_36[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(E_16[mu_39, k_21], sp.Integer(2), evaluate=False),
    sp.Pow(omega_mode_12[mu_39], sp.Integer(2), evaluate=False), F_9[k_21], weight_28[k_21],
    evaluate=False), "description": "restoring force, weight included"}
a0_45 = sp.Symbol('a0', positive=True)
argument_46 = {"value": a0_45, "description": "steady-state amplitude", "kind": "real"}
R_47 = sp.Symbol('R', positive=True)
argument_48 = {"value": R_47, "description": "noise strength: <f(t) f*(t')> = R delta(t - t')",
    "kind": "real"}
argument_49 = {"value": gamma_26, "description": "dressed decay rate of each site", "kind": "real"}
c_50 = sp.IndexedBase(sp.Symbol('c'), (sites_8,))
argument_51 = {"value": c_50, "description":
    "restoring force of each site, quadrature weight included", "kind": "complex"}
mean_gamma_52 = sp.Symbol('mean_gamma', positive=True)
argument_53 = {"value": mean_gamma_52, "description":
    "the paper's integral of gamma: its mean over the pumped region", "kind": "real"}
Gamma_0_54 = sp.Symbol('Gamma_0', real=True)
step_55 = {"target": Gamma_0_54, "expression": sp.Mul(sp.Rational(1, 2), R_47,
    sp.Pow(a0_45, sp.Integer(-2), evaluate=False), evaluate=False), "description": ""}
Omega_56 = sp.Symbol('Omega', real=True)
step_57 = {"target": Omega_56, "expression": sp.Mul(a0_45,
    sp.Pow(sp.Integer(2), sp.Rational(1, 2), evaluate=False),
    sp.Pow(sp.Sum(sp.Mul(gamma_26[k_21], sp.re(c_50[k_21], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), sp.Rational(1, 2),
    evaluate=False), evaluate=False), "description": ""}
Gamma_58 = sp.Symbol('Gamma', real=True)
step_59 = {"target": Gamma_58, "expression": sp.Mul(sp.Rational(1, 2), mean_gamma_52,
    evaluate=False), "description": ""}
alpha_1_60 = sp.Symbol('alpha_1', real=True)
step_61 = {"target": alpha_1_60, "expression": sp.Mul(sp.Pow(sp.Sum(sp.re(c_50[k_21],
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    sp.Integer(-1), evaluate=False), sp.Sum(sp.im(c_50[k_21], evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    "description": ""}
Gamma_SB_62 = sp.Symbol('Gamma_SB', real=True)
step_63 = {"target": Gamma_SB_62, "expression": sp.Add(Gamma_58,
    sp.Mul(Gamma_0_54, sp.Add(sp.Integer(1), sp.Pow(alpha_1_60, sp.Integer(2), evaluate=False),
    evaluate=False), evaluate=False), evaluate=False), "description": ""}
alpha_2_64 = sp.Symbol('alpha_2', real=True)
step_65 = {"target": alpha_2_64, "expression": sp.Mul(sp.Pow(sp.Sum(sp.Mul(gamma_26[k_21],
    sp.re(c_50[k_21], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), sp.Integer(-1),
    evaluate=False), sp.Sum(sp.Mul(gamma_26[k_21], sp.im(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    evaluate=False), "description": ""}
alpha_3_66 = sp.Symbol('alpha_3', real=True)
step_67 = {"target": alpha_3_66, "expression": sp.Mul(sp.Pow(mean_gamma_52, sp.Integer(-1),
    evaluate=False), sp.Pow(sp.Sum(sp.Mul(gamma_26[k_21], sp.re(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    sp.Integer(-1), evaluate=False), sp.Sum(sp.Mul(sp.Pow(gamma_26[k_21], sp.Integer(2),
    evaluate=False), sp.im(c_50[k_21], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    "description": ""}
argument_68 = {"value": omega_0, "description": "angular frequency of the fluctuation",
    "kind": "real"}
R_phiphi_69 = sp.Symbol('R_phiphi')
step_70 = {"target": R_phiphi_69, "expression": sp.Mul(R_47,
    sp.Pow(omega_0, sp.Integer(-2), evaluate=False), sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Add(sp.Integer(1), sp.Pow(sp.Abs(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False),
    sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(a0_45, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), gamma_26[k_21], sp.re(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    evaluate=False), sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(a0_45, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), gamma_26[k_21], sp.im(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    evaluate=False), evaluate=False), sp.Integer(2), evaluate=False), evaluate=False),
    evaluate=False), "description": ""}
R_uu_71 = sp.Symbol('R_uu')
step_72 = {"target": R_uu_71, "expression": sp.Mul(R_47,
    sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Pow(sp.Abs(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False),
    sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(a0_45, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), gamma_26[k_21], sp.re(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    evaluate=False), evaluate=False), sp.Integer(-2), evaluate=False), evaluate=False),
    "description": ""}
R_phiu_73 = sp.Symbol('R_phiu')
step_74 = {"target": R_phiu_73, "expression": sp.Mul(sp.Integer(-1), sp.I, R_47,
    sp.Pow(omega_0, sp.Integer(-1), evaluate=False), sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Pow(sp.Abs(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False),
    sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(a0_45, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), gamma_26[k_21], sp.re(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    evaluate=False), evaluate=False), sp.Integer(-2), evaluate=False),
    sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(a0_45, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), gamma_26[k_21], sp.im(c_50[k_21], evaluate=False),
    evaluate=False), (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    evaluate=False), "description": ""}
t_75 = sp.Symbol('t', positive=True)
argument_76 = {"value": t_75, "description": "delay, not negative", "kind": "real"}
phase_variance_77 = sp.Symbol('phase_variance')
step_78 = {"target": phase_variance_77, "expression": sp.Add(sp.Mul(R_47, t_75,
    sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Add(sp.Integer(1), sp.Pow(alpha_1_60, sp.Integer(2), evaluate=False), evaluate=False),
    evaluate=False), sp.Mul(sp.Rational(1, 2), R_47,
    sp.Pow(Gamma_58, sp.Integer(-1), evaluate=False),
    sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False),
    sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Add(sp.Integer(1), sp.Mul(sp.Integer(-1),
    sp.cos(sp.Mul(Omega_56, t_75, evaluate=False), evaluate=False),
    sp.exp(sp.Mul(sp.Integer(-1), Gamma_58, t_75, evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), sp.Mul(sp.Rational(-3, 2), R_47,
    sp.Pow(Omega_56, sp.Integer(-1), evaluate=False),
    sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False),
    sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.exp(sp.Mul(sp.Integer(-1), Gamma_58, t_75, evaluate=False), evaluate=False),
    sp.sin(sp.Mul(Omega_56, t_75, evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), "description": ""}
intensity_autocorrelation_79 = sp.Symbol('intensity_autocorrelation')
step_80 = {"target": intensity_autocorrelation_79,
    "expression": sp.Add(sp.Mul(sp.Rational(1, 2), R_47,
    sp.Pow(Gamma_58, sp.Integer(-1), evaluate=False), sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Add(sp.Integer(1), sp.Mul(sp.cos(sp.Mul(Omega_56, t_75, evaluate=False), evaluate=False),
    sp.exp(sp.Mul(sp.Integer(-1), Gamma_58, t_75, evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), sp.Mul(sp.Rational(1, 2), R_47,
    sp.Pow(Omega_56, sp.Integer(-1), evaluate=False), sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.exp(sp.Mul(sp.Integer(-1), Gamma_58, t_75, evaluate=False), evaluate=False),
    sp.sin(sp.Mul(Omega_56, t_75, evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), "description": ""}
cross_term_81 = sp.Symbol('cross_term')
step_82 = {"target": cross_term_81, "expression": sp.Add(sp.Mul(alpha_1_60, R_47,
    sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Pow(sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(a0_45, sp.Integer(2), evaluate=False),
    sp.re(c_50[k_21], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), sp.Integer(-1),
    evaluate=False), evaluate=False), sp.Mul(alpha_3_66, R_47,
    sp.Pow(Omega_56, sp.Integer(-1), evaluate=False), sp.Pow(a0_45, sp.Integer(-2), evaluate=False),
    sp.Add(sp.Mul(sp.exp(sp.Mul(sp.Integer(-1), Gamma_58, t_75, evaluate=False), evaluate=False),
    sp.sin(sp.Mul(Omega_56, t_75, evaluate=False), evaluate=False), evaluate=False),
    sp.Mul(sp.Integer(-2), Gamma_58, sp.Pow(Omega_56, sp.Integer(-1), evaluate=False),
    sp.cos(sp.Mul(Omega_56, t_75, evaluate=False), evaluate=False),
    sp.exp(sp.Mul(sp.Integer(-1), Gamma_58, t_75, evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), evaluate=False), "description": ""}
detuning_83 = sp.Symbol('detuning', real=True)
argument_84 = {"value": detuning_83, "description":
    "optical frequency minus the lasing frequency; positive is blue", "kind": "real"}
spectrum_85 = sp.Symbol('spectrum')
step_86 = {"target": spectrum_85, "expression": sp.Add(sp.Mul(Gamma_0_54,
    sp.Pow(sp.Add(sp.Pow(detuning_83, sp.Integer(2), evaluate=False),
    sp.Mul(sp.Rational(1, 4), sp.Pow(Gamma_0_54, sp.Integer(2), evaluate=False),
    sp.Pow(sp.Add(sp.Integer(1), sp.Pow(alpha_1_60, sp.Integer(2), evaluate=False), evaluate=False),
    sp.Integer(2), evaluate=False), evaluate=False), evaluate=False), sp.Integer(-1),
    evaluate=False), sp.Add(sp.Integer(1), sp.Pow(alpha_1_60, sp.Integer(2), evaluate=False),
    evaluate=False), sp.Add(sp.Integer(1),
    sp.Mul(sp.Rational(-1, 4), Gamma_0_54, sp.Pow(Gamma_58, sp.Integer(-1), evaluate=False),
    sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), evaluate=False),
    sp.Mul(sp.Rational(1, 4), Gamma_0_54, sp.Pow(sp.Add(sp.Pow(Gamma_SB_62, sp.Integer(2),
    evaluate=False), sp.Pow(sp.Add(Omega_56, detuning_83, evaluate=False), sp.Integer(2),
    evaluate=False), evaluate=False), sp.Integer(-1), evaluate=False),
    sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    sp.Add(sp.Integer(1), sp.Mul(sp.Pow(Omega_56, sp.Integer(-1), evaluate=False),
    sp.Pow(sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    sp.Integer(-1), evaluate=False), sp.Add(sp.Integer(-1),
    sp.Mul(sp.Integer(3), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    evaluate=False), sp.Add(Omega_56, detuning_83, evaluate=False), evaluate=False),
    sp.Mul(sp.Integer(4), Gamma_58, alpha_3_66, sp.Pow(Omega_56, sp.Integer(-1), evaluate=False),
    sp.Pow(sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    sp.Integer(-1), evaluate=False), evaluate=False), evaluate=False), evaluate=False),
    sp.Mul(sp.Rational(1, 4), Gamma_0_54, sp.Pow(sp.Add(sp.Pow(Gamma_SB_62, sp.Integer(2),
    evaluate=False), sp.Pow(sp.Add(detuning_83, sp.Mul(sp.Integer(-1), Omega_56, evaluate=False),
    evaluate=False), sp.Integer(2), evaluate=False), evaluate=False), sp.Integer(-1),
    evaluate=False), sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False),
    evaluate=False), sp.Add(sp.Integer(1),
    sp.Mul(sp.Integer(-1), sp.Pow(Omega_56, sp.Integer(-1), evaluate=False),
    sp.Pow(sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    sp.Integer(-1), evaluate=False), sp.Add(sp.Integer(-1),
    sp.Mul(sp.Integer(3), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    evaluate=False), sp.Add(detuning_83, sp.Mul(sp.Integer(-1), Omega_56, evaluate=False),
    evaluate=False), evaluate=False), sp.Mul(sp.Integer(-4), Gamma_58, alpha_3_66,
    sp.Pow(Omega_56, sp.Integer(-1), evaluate=False),
    sp.Pow(sp.Add(sp.Integer(1), sp.Pow(alpha_2_64, sp.Integer(2), evaluate=False), evaluate=False),
    sp.Integer(-1), evaluate=False), evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), "description": ""}
argument_87 = {"value": a0_14, "description": "steady-state amplitude", "kind": "real"}
argument_88 = {"value": R_38, "description": "noise strength: <f(t) f*(t')> = R delta(t - t')",
    "kind": "real"}
argument_89 = {"value": c_43, "description":
    "restoring force of each site, quadrature weight included", "kind": "complex"}
factor_4_90 = sp.MatrixSymbol('factor_4', modes_11, modes_11)
step_91 = {"target": factor_4_90[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2), a0_14[mu_39], a0_14[nu_22],
    sp.re(c_43[k_21, mu_39, nu_22], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), "description": "A"}
inverse_4_92 = sp.MatrixSymbol('inverse_4', modes_11, modes_11)
step_93 = {"target": inverse_4_92, "expression": sp.Inverse(factor_4_90, sp.Integer(-1)),
    "description": ""}
factor_3_94 = sp.MatrixSymbol('factor_3', modes_11, modes_11)
j_95 = sp.Symbol('j', integer=True, nonnegative=True)
step_96 = {"target": factor_3_94[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(inverse_4_92[j_95, nu_22],
    sp.Sum(sp.Mul(sp.Integer(2), a0_14[j_95], a0_14[mu_39],
    sp.im(c_43[k_21, mu_39, j_95], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "B A^-1"}
factor_2_97 = sp.MatrixSymbol('factor_2', modes_11, modes_11)
step_98 = {"target": factor_2_97[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(R_38[j_95], sp.KroneckerDelta(j_95, nu_22, evaluate=False),
    factor_3_94[mu_39, j_95], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "B A^-1 R"}
factor_5_99 = sp.MatrixSymbol('factor_5', modes_11, modes_11)
step_100 = {"target": factor_5_99[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2), a0_14[mu_39], a0_14[nu_22],
    sp.re(c_43[k_21, nu_22, mu_39], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "adjoint(A)"}
inverse_5_101 = sp.MatrixSymbol('inverse_5', modes_11, modes_11)
step_102 = {"target": inverse_5_101, "expression": sp.Inverse(factor_5_99, sp.Integer(-1)),
    "description": ""}
factor_1_103 = sp.MatrixSymbol('factor_1', modes_11, modes_11)
step_104 = {"target": factor_1_103[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_2_97[mu_39, j_95], inverse_5_101[j_95, nu_22],
    evaluate=False), (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "B A^-1 R adjoint(A)^-1"}
Gamma_105 = sp.MatrixSymbol('Gamma', modes_11, modes_11)
step_106 = {"target": Gamma_105[mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Integer(2), sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_1_103[mu_39, j_95],
    sp.Sum(sp.Mul(sp.Integer(2), a0_14[j_95], a0_14[nu_22],
    sp.im(c_43[k_21, nu_22, j_95], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    sp.Mul(sp.Integer(2), sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False), R_38[mu_39],
    sp.KroneckerDelta(mu_39, nu_22, evaluate=False), evaluate=False), evaluate=False),
    "description": "2 R/a_0^2 + 2 B A^-1 R adjoint(A)^-1 adjoint(B)/a_0^2"}
stiffness_107 = sp.MatrixSymbol('stiffness', modes_11, modes_11)
step_108 = {"target": stiffness_107[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2), a0_14[mu_39], a0_14[nu_22], gamma_26[k_21],
    sp.re(c_43[k_21, mu_39, nu_22], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "int_x(A(x) gamma(x))"}
Omega_squared_109 = sp.IndexedBase(sp.Symbol('Omega_squared'), (modes_11,))
right_110 = sp.MatrixSymbol('right', modes_11, modes_11)
eigensystem_111 = {"values": Omega_squared_109, "vectors": right_110, "expression": stiffness_107,
    "description": ""}
left_112 = sp.MatrixSymbol('left', modes_11, modes_11)
step_113 = {"target": left_112, "expression": sp.Inverse(right_110, sp.Integer(-1)),
    "description": ""}
omega_plus_114 = sp.IndexedBase(sp.Symbol('omega_plus'), (modes_11,))
sigma_115 = sp.Symbol('sigma', integer=True, nonnegative=True)
step_116 = {"target": omega_plus_114[sigma_115],
    "expression": sp.Add(sp.Pow(Omega_squared_109[sigma_115], sp.Rational(1, 2), evaluate=False),
    sp.Mul(sp.Rational(1, 2), sp.I, mean_gamma_52, evaluate=False), evaluate=False),
    "description": ""}
factor_7_117 = sp.MatrixSymbol('factor_7', modes_11, modes_11)
step_118 = {"target": factor_7_117[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2), a0_14[mu_39], a0_14[nu_22], gamma_26[k_21],
    sp.im(c_43[k_21, mu_39, nu_22], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "int_x(gamma(x) B(x))"}
omega_minus_119 = sp.IndexedBase(sp.Symbol('omega_minus'), (modes_11,))
step_120 = {"target": omega_minus_119[sigma_115],
    "expression": sp.Add(sp.Mul(sp.Integer(-1),
    sp.Pow(Omega_squared_109[sigma_115], sp.Rational(1, 2), evaluate=False), evaluate=False),
    sp.Mul(sp.Rational(1, 2), sp.I, mean_gamma_52, evaluate=False), evaluate=False),
    "description": ""}
factor_12_121 = sp.IndexedBase(sp.Symbol('factor_12'), (modes_11, modes_11, modes_11))
n_122 = sp.Symbol('n', integer=True, nonnegative=True)
step_123 = {"target": factor_12_121[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_minus_119[n_122],
    evaluate=False), omega_plus_114[sigma_115], evaluate=False), sp.Integer(-1), evaluate=False),
    left_112[n_122, nu_22], right_110[mu_39, n_122], evaluate=False),
    (n_122, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_n(P_-n 1/(omega_+sigma - omega_-n))"}
factor_11_124 = sp.IndexedBase(sp.Symbol('factor_11'), (modes_11, modes_11, modes_11))
step_125 = {"target": factor_11_124[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_12_121[sigma_115, j_95, nu_22], left_112[sigma_115, j_95],
    right_110[mu_39, sigma_115], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n))"}
factor_10_126 = sp.IndexedBase(sp.Symbol('factor_10'), (modes_11, modes_11, modes_11))
step_127 = {"target": factor_10_126[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_11_124[sigma_115, mu_39, j_95], R_38[j_95],
    sp.KroneckerDelta(j_95, nu_22, evaluate=False), evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n)) R"}
factor_13_128 = sp.IndexedBase(sp.Symbol('factor_13'), (modes_11, modes_11, modes_11))
ell_129 = sp.Symbol('ell', integer=True, nonnegative=True)
step_130 = {"target": factor_13_128[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.Integer(-1),
    sp.conjugate(omega_plus_114[ell_129], evaluate=False), evaluate=False),
    omega_plus_114[sigma_115], evaluate=False), sp.Integer(-1), evaluate=False),
    sp.conjugate(left_112[ell_129, mu_39], evaluate=False),
    sp.conjugate(right_110[nu_22, ell_129], evaluate=False), evaluate=False),
    (ell_129, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_ell(adjoint(P_-ell) 1/(omega_+sigma - conj(omega_+ell)))"}
factor_9_131 = sp.IndexedBase(sp.Symbol('factor_9'), (modes_11, modes_11, modes_11))
step_132 = {"target": factor_9_131[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_10_126[sigma_115, mu_39, j_95],
    factor_13_128[sigma_115, j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), "description": ""}
factor_14_133 = sp.IndexedBase(sp.Symbol('factor_14'), (modes_11, modes_11, modes_11))
m_134 = sp.Symbol('m', integer=True, nonnegative=True)
step_135 = {"target": factor_14_133[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.Integer(-1),
    sp.conjugate(omega_minus_119[m_134], evaluate=False), evaluate=False),
    omega_plus_114[sigma_115], evaluate=False), sp.Integer(-1), evaluate=False),
    sp.conjugate(left_112[m_134, mu_39], evaluate=False),
    sp.conjugate(right_110[nu_22, m_134], evaluate=False), evaluate=False),
    (m_134, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_m(adjoint(P_+m) 1/(omega_+sigma - conj(omega_-m)))"}
Q_plus_136 = sp.IndexedBase(sp.Symbol('Q_plus'), (modes_11, modes_11, modes_11))
step_137 = {"target": Q_plus_136[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_14_133[sigma_115, j_95, nu_22],
    factor_9_131[sigma_115, mu_39, j_95], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), "description": ""}
factor_18_138 = sp.IndexedBase(sp.Symbol('factor_18'), (modes_11, modes_11, modes_11))
step_139 = {"target": factor_18_138[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), omega_plus_114[n_122],
    evaluate=False), omega_minus_119[sigma_115], evaluate=False), sp.Integer(-1), evaluate=False),
    left_112[n_122, nu_22], right_110[mu_39, n_122], evaluate=False),
    (n_122, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_n(P_+n 1/(omega_-sigma - omega_+n))"}
factor_17_140 = sp.IndexedBase(sp.Symbol('factor_17'), (modes_11, modes_11, modes_11))
step_141 = {"target": factor_17_140[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_18_138[sigma_115, mu_39, j_95], left_112[sigma_115, nu_22],
    right_110[j_95, sigma_115], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma"}
factor_16_142 = sp.IndexedBase(sp.Symbol('factor_16'), (modes_11, modes_11, modes_11))
step_143 = {"target": factor_16_142[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_17_140[sigma_115, mu_39, j_95], R_38[j_95],
    sp.KroneckerDelta(j_95, nu_22, evaluate=False), evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma R"}
factor_19_144 = sp.IndexedBase(sp.Symbol('factor_19'), (modes_11, modes_11, modes_11))
step_145 = {"target": factor_19_144[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.Integer(-1),
    sp.conjugate(omega_plus_114[ell_129], evaluate=False), evaluate=False),
    omega_minus_119[sigma_115], evaluate=False), sp.Integer(-1), evaluate=False),
    sp.conjugate(left_112[ell_129, mu_39], evaluate=False),
    sp.conjugate(right_110[nu_22, ell_129], evaluate=False), evaluate=False),
    (ell_129, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_ell(adjoint(P_-ell) 1/(omega_-sigma - conj(omega_+ell)))"}
factor_15_146 = sp.IndexedBase(sp.Symbol('factor_15'), (modes_11, modes_11, modes_11))
step_147 = {"target": factor_15_146[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_16_142[sigma_115, mu_39, j_95],
    factor_19_144[sigma_115, j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), "description": ""}
factor_20_148 = sp.IndexedBase(sp.Symbol('factor_20'), (modes_11, modes_11, modes_11))
step_149 = {"target": factor_20_148[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Mul(sp.Integer(-1),
    sp.conjugate(omega_plus_114[m_134], evaluate=False), evaluate=False),
    omega_minus_119[sigma_115], evaluate=False), sp.Integer(-1), evaluate=False),
    sp.conjugate(left_112[m_134, mu_39], evaluate=False),
    sp.conjugate(right_110[nu_22, m_134], evaluate=False), evaluate=False),
    (m_134, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "sum_m(adjoint(P_+m) 1/(omega_-sigma - conj(omega_+m)))"}
Q_minus_150 = sp.IndexedBase(sp.Symbol('Q_minus'), (modes_11, modes_11, modes_11))
step_151 = {"target": Q_minus_150[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_15_146[sigma_115, mu_39, j_95],
    factor_20_148[sigma_115, j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), "description": ""}
factor_8_152 = sp.IndexedBase(sp.Symbol('factor_8'), (modes_11, modes_11, modes_11))
step_153 = {"target": factor_8_152[sigma_115, mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Pow(omega_minus_119[sigma_115], sp.Integer(-2), evaluate=False),
    Q_minus_150[sigma_115, mu_39, nu_22], evaluate=False),
    sp.Mul(sp.Pow(omega_plus_114[sigma_115], sp.Integer(-2), evaluate=False),
    Q_plus_136[sigma_115, mu_39, nu_22], evaluate=False), evaluate=False),
    "description": "Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2"}
factor_6_154 = sp.IndexedBase(sp.Symbol('factor_6'), (modes_11, modes_11, modes_11))
step_155 = {"target": factor_6_154[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_8_152[sigma_115, j_95, nu_22], factor_7_117[mu_39, j_95],
    evaluate=False), (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2)"}
factor_21_156 = sp.MatrixSymbol('factor_21', modes_11, modes_11)
step_157 = {"target": factor_21_156[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2), a0_14[mu_39], a0_14[nu_22], gamma_26[k_21],
    sp.im(c_43[k_21, nu_22, mu_39], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "transpose(int_x(gamma(x) B(x)))"}
S_158 = sp.IndexedBase(sp.Symbol('S'), (modes_11, modes_11, modes_11))
step_159 = {"target": S_158[sigma_115, mu_39, nu_22],
    "expression": sp.re(sp.Mul(sp.Integer(2), sp.I,
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_6_154[sigma_115, mu_39, j_95], factor_21_156[j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    evaluate=False), "description": ""}
factor_24_160 = sp.IndexedBase(sp.Symbol('factor_24'), (modes_11, modes_11, modes_11))
step_161 = {"target": factor_24_160[sigma_115, mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Pow(omega_plus_114[sigma_115], sp.Integer(-2), evaluate=False),
    Q_plus_136[sigma_115, mu_39, nu_22], evaluate=False),
    sp.Mul(sp.Integer(-1), sp.Pow(omega_minus_119[sigma_115], sp.Integer(-2), evaluate=False),
    Q_minus_150[sigma_115, mu_39, nu_22], evaluate=False), evaluate=False),
    "description": "Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2"}
factor_22_162 = sp.IndexedBase(sp.Symbol('factor_22'), (modes_11, modes_11, modes_11))
step_163 = {"target": factor_22_162[sigma_115, mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_24_160[sigma_115, j_95, nu_22], factor_7_117[mu_39, j_95],
    evaluate=False), (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2)"}
T_164 = sp.IndexedBase(sp.Symbol('T'), (modes_11, modes_11, modes_11))
step_165 = {"target": T_164[sigma_115, mu_39, nu_22],
    "expression": sp.Mul(sp.Integer(-1), sp.im(sp.Mul(sp.Integer(2), sp.I,
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_22_162[sigma_115, mu_39, j_95], factor_21_156[j_95, nu_22],
    evaluate=False), (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    evaluate=False), evaluate=False), evaluate=False), "description": ""}
U_166 = sp.IndexedBase(sp.Symbol('U'), (modes_11, modes_11, modes_11))
step_167 = {"target": U_166[sigma_115, mu_39, nu_22],
    "expression": sp.re(sp.Add(sp.Mul(sp.Pow(omega_minus_119[sigma_115], sp.Integer(2),
    evaluate=False), Q_minus_150[sigma_115, mu_39, nu_22], evaluate=False),
    sp.Mul(sp.Integer(2), sp.I, sp.Pow(omega_plus_114[sigma_115], sp.Integer(2), evaluate=False),
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False), Q_plus_136[sigma_115, mu_39, nu_22],
    evaluate=False), evaluate=False), evaluate=False), "description": ""}
V_168 = sp.IndexedBase(sp.Symbol('V'), (modes_11, modes_11, modes_11))
step_169 = {"target": V_168[sigma_115, mu_39, nu_22],
    "expression": sp.Mul(sp.Integer(-1), sp.im(sp.Mul(sp.Integer(2), sp.I,
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Add(sp.Mul(sp.Pow(omega_plus_114[sigma_115], sp.Integer(2), evaluate=False),
    Q_plus_136[sigma_115, mu_39, nu_22], evaluate=False),
    sp.Mul(sp.Integer(-1), sp.Pow(omega_minus_119[sigma_115], sp.Integer(2), evaluate=False),
    Q_minus_150[sigma_115, mu_39, nu_22], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), "description": ""}
factor_26_170 = sp.MatrixSymbol('factor_26', modes_11, modes_11)
step_171 = {"target": factor_26_170[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2),
    sp.Pow(gamma_26[k_21], sp.Integer(2), evaluate=False), a0_14[mu_39], a0_14[nu_22],
    sp.im(c_43[k_21, mu_39, nu_22], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "int_x(gamma(x)^2 B(x))"}
X_172 = sp.IndexedBase(sp.Symbol('X'), (modes_11, modes_11, modes_11))
step_173 = {"target": X_172[sigma_115, mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Pow(omega_minus_119[sigma_115], sp.Integer(-1), evaluate=False),
    Q_minus_150[sigma_115, mu_39, nu_22], evaluate=False),
    sp.Mul(sp.Pow(omega_plus_114[sigma_115], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(Q_plus_136[sigma_115, j_95, nu_22], factor_26_170[mu_39, j_95], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    evaluate=False), "description": ""}
Y_174 = sp.IndexedBase(sp.Symbol('Y'), (modes_11, modes_11, modes_11))
step_175 = {"target": Y_174[sigma_115, mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Integer(-1),
    sp.Pow(omega_minus_119[sigma_115], sp.Integer(-1), evaluate=False),
    Q_minus_150[sigma_115, mu_39, nu_22], evaluate=False),
    sp.Mul(sp.Integer(2), sp.I, sp.Pow(omega_plus_114[sigma_115], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(Q_plus_136[sigma_115, j_95, nu_22], factor_26_170[mu_39, j_95], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    evaluate=False), "description": ""}
factor_31_176 = sp.MatrixSymbol('factor_31', modes_11, modes_11)
step_177 = {"target": factor_31_176[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), a0_14[mu_39], a0_14[nu_22], gamma_26[k_21],
    sp.im(c_43[k_21, mu_39, nu_22], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "sum_k(gamma_k B_k 1/(gamma_k + i omega))"}
factor_32_178 = sp.MatrixSymbol('factor_32', modes_11, modes_11)
step_179 = {"target": factor_32_178[mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.I, omega_0, sp.KroneckerDelta(mu_39, nu_22, evaluate=False),
    evaluate=False), sp.Sum(sp.Mul(sp.Integer(2),
    sp.Pow(sp.Add(sp.Mul(sp.I, omega_0, evaluate=False), gamma_26[k_21], evaluate=False),
    sp.Integer(-1), evaluate=False), a0_14[mu_39], a0_14[nu_22], gamma_26[k_21],
    sp.re(c_43[k_21, mu_39, nu_22], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    "description": "i omega Id + sum_k(gamma_k A_k/(gamma_k + i omega))"}
inverse_32_180 = sp.MatrixSymbol('inverse_32', modes_11, modes_11)
step_181 = {"target": inverse_32_180, "expression": sp.Inverse(factor_32_178, sp.Integer(-1)),
    "description": ""}
factor_30_182 = sp.MatrixSymbol('factor_30', modes_11, modes_11)
step_183 = {"target": factor_30_182[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_31_176[mu_39, j_95], inverse_32_180[j_95, nu_22],
    evaluate=False), (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": ""}
factor_29_184 = sp.MatrixSymbol('factor_29', modes_11, modes_11)
step_185 = {"target": factor_29_184[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(R_38[j_95], sp.KroneckerDelta(j_95, nu_22, evaluate=False),
    factor_30_182[mu_39, j_95], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), "description": ""}
factor_33_186 = sp.MatrixSymbol('factor_33', modes_11, modes_11)
step_187 = {"target": factor_33_186[mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Integer(-1), sp.I, omega_0,
    sp.KroneckerDelta(mu_39, nu_22, evaluate=False), evaluate=False),
    sp.Sum(sp.Mul(sp.Integer(2), sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), sp.I, omega_0,
    evaluate=False), gamma_26[k_21], evaluate=False), sp.Integer(-1), evaluate=False), a0_14[mu_39],
    a0_14[nu_22], gamma_26[k_21], sp.re(c_43[k_21, nu_22, mu_39], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    "description": "-i omega Id + sum_k(gamma_k adjoint(A_k)/(gamma_k - i omega))"}
inverse_33_188 = sp.MatrixSymbol('inverse_33', modes_11, modes_11)
step_189 = {"target": inverse_33_188, "expression": sp.Inverse(factor_33_186, sp.Integer(-1)),
    "description": ""}
factor_28_190 = sp.MatrixSymbol('factor_28', modes_11, modes_11)
step_191 = {"target": factor_28_190[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(factor_29_184[mu_39, j_95], inverse_33_188[j_95, nu_22],
    evaluate=False), (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": ""}
factor_34_192 = sp.MatrixSymbol('factor_34', modes_11, modes_11)
step_193 = {"target": factor_34_192[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(sp.Integer(2),
    sp.Pow(sp.Add(sp.Mul(sp.Integer(-1), sp.I, omega_0, evaluate=False), gamma_26[ell_129],
    evaluate=False), sp.Integer(-1), evaluate=False), a0_14[mu_39], a0_14[nu_22], gamma_26[ell_129],
    sp.im(c_43[ell_129, nu_22, mu_39], evaluate=False), evaluate=False),
    (ell_129, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))),
    "description": "sum_ell(gamma_ell adjoint(B_ell) 1/(gamma_ell - i omega))"}
R_phiphi_194 = sp.MatrixSymbol('R_phiphi', modes_11, modes_11)
step_195 = {"target": R_phiphi_194[mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Pow(omega_0, sp.Integer(-2), evaluate=False),
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_28_190[mu_39, j_95], factor_34_192[j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    sp.Mul(sp.Pow(omega_0, sp.Integer(-2), evaluate=False),
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False), R_38[mu_39],
    sp.KroneckerDelta(mu_39, nu_22, evaluate=False), evaluate=False), evaluate=False),
    "description": ""}
factor_35_196 = sp.MatrixSymbol('factor_35', modes_11, modes_11)
step_197 = {"target": factor_35_196[mu_39, nu_22],
    "expression": sp.Sum(sp.Mul(R_38[j_95], sp.KroneckerDelta(j_95, nu_22, evaluate=False),
    inverse_32_180[mu_39, j_95], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    "description": "(i omega Id + sum_k(gamma_k A_k/(gamma_k + i omega)))^-1 R"}
R_uu_198 = sp.MatrixSymbol('R_uu', modes_11, modes_11)
step_199 = {"target": R_uu_198[mu_39, nu_22],
    "expression": sp.Mul(sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_35_196[mu_39, j_95], inverse_33_188[j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    "description": ""}
R_phiu_200 = sp.MatrixSymbol('R_phiu', modes_11, modes_11)
step_201 = {"target": R_phiu_200[mu_39, nu_22],
    "expression": sp.Mul(sp.Integer(-1), sp.I, sp.Pow(omega_0, sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_29_184[mu_39, j_95], inverse_33_188[j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    "description": ""}
phase_variance_202 = sp.MatrixSymbol('phase_variance', modes_11, modes_11)
step_203 = {"target": phase_variance_202[mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Integer(2), t_75,
    sp.Add(sp.Mul(sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_1_103[mu_39, j_95],
    sp.Sum(sp.Mul(sp.Integer(2), a0_14[j_95], a0_14[nu_22],
    sp.im(c_43[k_21, nu_22, j_95], evaluate=False), evaluate=False),
    (k_21, sp.Integer(0), sp.Add(sp.Integer(-1), sites_8, evaluate=False))), evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    sp.Mul(sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False), R_38[mu_39],
    sp.KroneckerDelta(mu_39, nu_22, evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), sp.Sum(sp.Mul(sp.Add(sp.Integer(1),
    sp.Mul(sp.Integer(-1), sp.cos(sp.Mul(t_75, sp.re(omega_plus_114[sigma_115], evaluate=False),
    evaluate=False), evaluate=False), sp.exp(sp.Mul(sp.Integer(-1), t_75,
    sp.im(omega_plus_114[sigma_115], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), S_158[sigma_115, mu_39, nu_22], evaluate=False),
    (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    sp.Sum(sp.Mul(T_164[sigma_115, mu_39, nu_22],
    sp.exp(sp.Mul(sp.Integer(-1), t_75, sp.im(omega_plus_114[sigma_115], evaluate=False),
    evaluate=False), evaluate=False), sp.sin(sp.Mul(t_75,
    sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    evaluate=False), "description": ""}
intensity_autocorrelation_204 = sp.MatrixSymbol('intensity_autocorrelation', modes_11, modes_11)
step_205 = {"target": intensity_autocorrelation_204[mu_39, nu_22],
    "expression": sp.Add(sp.Sum(sp.Mul(sp.Add(sp.Integer(1),
    sp.Mul(sp.cos(sp.Mul(t_75, sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False),
    evaluate=False), sp.exp(sp.Mul(sp.Integer(-1), t_75,
    sp.im(omega_plus_114[sigma_115], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), evaluate=False), U_166[sigma_115, mu_39, nu_22], evaluate=False),
    (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    sp.Sum(sp.Mul(V_168[sigma_115, mu_39, nu_22],
    sp.exp(sp.Mul(sp.Integer(-1), t_75, sp.im(omega_plus_114[sigma_115], evaluate=False),
    evaluate=False), evaluate=False), sp.sin(sp.Mul(t_75,
    sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    evaluate=False), "description": ""}
cross_term_206 = sp.MatrixSymbol('cross_term', modes_11, modes_11)
step_207 = {"target": cross_term_206[mu_39, nu_22],
    "expression": sp.Add(sp.Mul(sp.Integer(2), sp.Pow(a0_14[mu_39], sp.Integer(-1), evaluate=False),
    sp.Pow(a0_14[nu_22], sp.Integer(-1), evaluate=False),
    sp.Sum(sp.Mul(factor_2_97[mu_39, j_95], inverse_4_92[j_95, nu_22], evaluate=False),
    (j_95, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    sp.Sum(sp.Mul(X_172[sigma_115, mu_39, nu_22],
    sp.cos(sp.Mul(t_75, sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False),
    evaluate=False), sp.exp(sp.Mul(sp.Integer(-1), t_75,
    sp.im(omega_plus_114[sigma_115], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    sp.Sum(sp.Mul(Y_174[sigma_115, mu_39, nu_22],
    sp.exp(sp.Mul(sp.Integer(-1), t_75, sp.im(omega_plus_114[sigma_115], evaluate=False),
    evaluate=False), evaluate=False), sp.sin(sp.Mul(t_75,
    sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False), evaluate=False),
    evaluate=False), (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    evaluate=False), "description": ""}
mode_208 = sp.Symbol('mode', integer=True, nonnegative=True)
argument_209 = {"value": mode_208, "description": "the lasing mode", "kind": "index"}
Gamma_SB_210 = sp.IndexedBase(sp.Symbol('Gamma_SB'), (modes_11,))
step_211 = {"target": Gamma_SB_210[sigma_115],
    "expression": sp.Add(sp.Mul(sp.Rational(1, 2), Gamma_105[mode_208, mode_208], evaluate=False),
    sp.im(omega_plus_114[sigma_115], evaluate=False), evaluate=False), "description": ""}
spectrum_212 = sp.Symbol('spectrum', real=True)
step_213 = {"target": spectrum_212, "expression":
    sp.re(sp.Add(sp.Mul(sp.Pow(sp.Add(sp.Pow(detuning_83, sp.Integer(2), evaluate=False),
    sp.Mul(sp.Rational(1, 4), sp.Pow(Gamma_105[mode_208, mode_208], sp.Integer(2), evaluate=False),
    evaluate=False), evaluate=False), sp.Integer(-1), evaluate=False),
    sp.Add(sp.Integer(1), sp.Mul(sp.Rational(-1, 2),
    sp.Sum(sp.Add(S_158[sigma_115, mode_208, mode_208], U_166[sigma_115, mode_208, mode_208],
    evaluate=False), (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    evaluate=False), evaluate=False), Gamma_105[mode_208, mode_208], evaluate=False),
    sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Pow(sp.Add(detuning_83,
    sp.Mul(sp.Integer(-1), sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False),
    evaluate=False), sp.Integer(2), evaluate=False),
    sp.Pow(Gamma_SB_210[sigma_115], sp.Integer(2), evaluate=False), evaluate=False), sp.Integer(-1),
    evaluate=False), sp.Add(sp.Mul(sp.Rational(1, 2), S_158[sigma_115, mode_208, mode_208],
    evaluate=False), sp.Mul(sp.Rational(1, 2), U_166[sigma_115, mode_208, mode_208],
    evaluate=False), sp.Mul(sp.Integer(-1), Y_174[sigma_115, mode_208, mode_208], evaluate=False),
    sp.Mul(sp.Integer(-1), sp.Pow(Gamma_SB_210[sigma_115], sp.Integer(-1), evaluate=False),
    sp.Add(sp.Mul(sp.Integer(-1), detuning_83, evaluate=False),
    sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False),
    sp.Add(sp.Mul(sp.Rational(1, 2), V_168[sigma_115, mode_208, mode_208], evaluate=False),
    sp.Mul(sp.Rational(-1, 2), T_164[sigma_115, mode_208, mode_208], evaluate=False),
    X_172[sigma_115, mode_208, mode_208], evaluate=False), evaluate=False), evaluate=False),
    Gamma_SB_210[sigma_115], evaluate=False),
    (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))),
    sp.Sum(sp.Mul(sp.Pow(sp.Add(sp.Pow(sp.Add(detuning_83,
    sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False), sp.Integer(2),
    evaluate=False), sp.Pow(Gamma_SB_210[sigma_115], sp.Integer(2), evaluate=False),
    evaluate=False), sp.Integer(-1), evaluate=False),
    sp.Add(sp.Mul(sp.Rational(1, 2), S_158[sigma_115, mode_208, mode_208], evaluate=False),
    sp.Mul(sp.Rational(1, 2), U_166[sigma_115, mode_208, mode_208], evaluate=False),
    sp.Mul(sp.Pow(Gamma_SB_210[sigma_115], sp.Integer(-1), evaluate=False),
    sp.Add(detuning_83, sp.re(omega_plus_114[sigma_115], evaluate=False), evaluate=False),
    sp.Add(sp.Mul(sp.Rational(1, 2), V_168[sigma_115, mode_208, mode_208], evaluate=False),
    sp.Mul(sp.Rational(-1, 2), T_164[sigma_115, mode_208, mode_208], evaluate=False),
    X_172[sigma_115, mode_208, mode_208], evaluate=False), evaluate=False),
    Y_174[sigma_115, mode_208, mode_208], evaluate=False), Gamma_SB_210[sigma_115], evaluate=False),
    (sigma_115, sp.Integer(0), sp.Add(sp.Integer(-1), modes_11, evaluate=False))), evaluate=False),
    evaluate=False), "description": ""}

FORMULAS = [
    {"name": "printed_salt_permittivity", "summary": "Table 1, as the paper prints it.",
        "arguments": (argument_1, argument_3, argument_5, argument_7, argument_10, argument_13,
        argument_15, argument_17, argument_19), "steps": (step_23,), "results": (eps_20,),
        "swept": None, "source": "Table 1", "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_dressed_decay_rate", "summary": "Table 1, as the paper prints it.",
        "arguments": (argument_3, argument_5, argument_25, argument_13, argument_15, argument_17),
        "steps": (step_27,), "results": (gamma_26,), "swept": None, "source": "Table 1",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_noise_strength", "summary": "Table 1, as the paper prints it.",
        "arguments": (argument_29, argument_13, argument_17, argument_31, argument_33, argument_35,
        argument_37), "steps": (step_40,), "results": (R_38,), "swept": None, "source": "Table 1",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_restoring_force", "summary": "The nonlinear restoring force c[site, mu, nu]",
        "arguments": (argument_3, argument_5, argument_7, argument_10, argument_29, argument_13,
        argument_15, argument_17, argument_37), "steps": (step_42, step_44), "results": (c_43,),
        "swept": None, "source": "Table 1", "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_single_mode_coefficients", "summary": "Table 2, as the paper prints it.",
        "arguments": (argument_46, argument_48, argument_49, argument_51, argument_53),
        "steps": (step_55, step_57, step_59, step_61, step_63, step_65, step_67),
        "results": (Gamma_0_54, Omega_56, Gamma_58, Gamma_SB_62, alpha_1_60, alpha_2_64,
        alpha_3_66), "swept": None, "source": "Table 2",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_single_mode_densities", "summary": "Eq. A.4, as the paper prints it.",
        "arguments": (argument_46, argument_48, argument_49, argument_51, argument_68),
        "steps": (step_70, step_72, step_74), "results": (R_phiphi_69, R_uu_71, R_phiu_73),
        "swept": omega_0, "source": "Eq. A.4",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_single_mode_moments", "summary": "Eq. 15, as the paper prints it.",
        "arguments": (argument_46, argument_48, argument_49, argument_51, argument_53, argument_76),
        "steps": (step_57, step_59, step_61, step_65, step_67, step_78, step_80, step_82),
        "results": (phase_variance_77, intensity_autocorrelation_79, cross_term_81), "swept": t_75,
        "source": "Eq. 15",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_single_mode_spectrum", "summary": "Eq. 7, as the paper prints it.",
        "arguments": (argument_46, argument_48, argument_49, argument_51, argument_53, argument_84),
        "steps": (step_55, step_57, step_59, step_61, step_63, step_65, step_67, step_86),
        "results": (spectrum_85,), "swept": detuning_83, "source": "Eq. 7",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_phase_diffusion", "summary": "Table 3, as the paper prints it.",
        "arguments": (argument_87, argument_88, argument_89),
        "steps": (step_91, step_93, step_96, step_98, step_100, step_102, step_104, step_106),
        "results": (Gamma_105,), "swept": None, "source": "Table 3",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_multimode_coefficients", "summary": "Table 3, as the paper prints it.",
        "arguments": (argument_87, argument_88, argument_49, argument_89, argument_53),
        "steps": (step_108, eigensystem_111, step_113, step_91, step_93, step_96, step_98, step_100,
        step_102, step_104, step_106, step_116, step_118, step_120, step_123, step_125, step_127,
        step_130, step_132, step_135, step_137, step_139, step_141, step_143, step_145, step_147,
        step_149, step_151, step_153, step_155, step_157, step_159, step_161, step_163, step_165,
        step_167, step_169, step_171, step_173, step_175),
        "results": (Gamma_105, omega_plus_114, S_158, T_164, U_166, V_168, X_172, Y_174),
        "swept": None, "source": "Table 3", "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_multimode_densities", "summary":
        "Eqs. B.13a, B.13b, B.13c, as the paper prints it.",
        "arguments": (argument_87, argument_88, argument_49, argument_89, argument_68),
        "steps": (step_177, step_179, step_181, step_183, step_185, step_187, step_189, step_191,
        step_193, step_195, step_197, step_199, step_201),
        "results": (R_phiphi_194, R_uu_198, R_phiu_200), "swept": omega_0,
        "source": "Eqs. B.13a, B.13b, B.13c",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_multimode_moments", "summary":
        "Eqs. B.29, B.35, B.44a, as the paper prints it.",
        "arguments": (argument_87, argument_88, argument_49, argument_89, argument_53, argument_76),
        "steps": (step_108, eigensystem_111, step_113, step_91, step_93, step_96, step_98, step_100,
        step_102, step_104, step_116, step_118, step_120, step_123, step_125, step_127, step_130,
        step_132, step_135, step_137, step_139, step_141, step_143, step_145, step_147, step_149,
        step_151, step_153, step_155, step_157, step_159, step_161, step_163, step_165, step_167,
        step_169, step_171, step_173, step_175, step_203, step_205, step_207),
        "results": (phase_variance_202, intensity_autocorrelation_204, cross_term_206),
        "swept": t_75, "source": "Eqs. B.29, B.35, B.44a",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
    {"name": "printed_multimode_spectrum", "summary": "Eq. 17, as the paper prints it.",
        "arguments": (argument_87, argument_88, argument_49, argument_89, argument_53, argument_209,
        argument_84), "steps": (step_108, eigensystem_111, step_113, step_91, step_93, step_96,
        step_98, step_100, step_102, step_104, step_106, step_116, step_118, step_120, step_123,
        step_125, step_127, step_130, step_132, step_135, step_137, step_139, step_141, step_143,
        step_145, step_147, step_149, step_151, step_153, step_155, step_157, step_159, step_161,
        step_163, step_165, step_167, step_169, step_171, step_173, step_175, step_211, step_213),
        "results": (spectrum_212,), "swept": detuning_83, "source": "Eq. 17",
        "validity":
        "As printed, errors included. `symnoise verify` says which lines can be trusted.",
        "listed": True},
]

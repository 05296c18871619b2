"""The paper's final formulas to the letter, errors included."""

import sympy as sp

from symnoise.algebra.formula import Argument, Eigensystem, Formula, Step, build
from symnoise.theory import symbols as ours
from symnoise.theory.symbols import M, N, detuning, gamma, k, mode, mu, nu, over_modes, over_sites

mean_gamma = sp.Symbol("mean_gamma", positive=True)
MEAN_GAMMA = Argument(mean_gamma, "the paper's integral of gamma: its mean over the pumped region")
spectrum = sp.Symbol("spectrum", real=True)
VALIDITY = "As printed, errors included: see `symnoise verify`."


def single_mode_spectrum() -> Formula:
    a0, R = sp.symbols("a0 R", positive=True)
    c = sp.IndexedBase("c", (N,))
    G0, W, G, GSB = sp.symbols("Gamma_0 Omega Gamma Gamma_SB", positive=True)
    a1, a2, a3 = sp.symbols("alpha_1:4", real=True)
    re, im = ([over_sites(gamma[k] ** n * f(c[k])) for n in range(3)] for f in (sp.re, sp.im))
    width = G0 * (a1**2 + 1)
    shape = width / (detuning**2 + (width / 2) ** 2) * (1 - G0 * (a2**2 + 1) / (4 * G))
    for sign in (1, -1):
        offset = detuning + sign * W
        skew = (4 * a3 * G + (3 * a2**2 - 1) * offset) / ((a2**2 + 1) * W)
        shape += G0 * (a2**2 + 1) / 4 / (GSB**2 + offset**2) * (1 + sign * skew)
    steps = [
        Step(G0, R / (2 * a0**2)),
        Step(W, sp.sqrt(2 * a0**2 * re[1])),
        Step(G, mean_gamma / 2),
        Step(a1, im[0] / re[0]),
        Step(a2, im[1] / re[1]),
        Step(a3, im[2] / (re[1] * mean_gamma)),
        Step(GSB, width + G),
        Step(spectrum, shape),
    ]
    arguments = [
        Argument(a0, "steady-state amplitude"),
        Argument(R, "noise strength"),
        Argument(gamma, "dressed decay rate of each site"),
        Argument(c, "restoring force of each site, quadrature weight included", "complex"),
        MEAN_GAMMA,
        ours.DETUNING,
    ]
    return build(
        "printed_single_mode_spectrum",
        "The single-mode spectrum as printed",
        [spectrum],
        steps,
        arguments,
        swept=detuning,
        source="Eq. (7) and Table 2",
        validity=VALIDITY,
    )


def multimode_spectrum() -> Formula:
    a0, R, c = ours.a0, ours.R, ours.c
    sigma, ell, j = sp.symbols("sigma ell j", integer=True, nonnegative=True)
    A, B, A1, B1, B2, V, W, BA = (
        sp.MatrixSymbol(name, M, M) for name in ["A", "B", "A_1", "B_1", "B_2", "vectors", "duals", "BA"]
    )
    values, up, down = (sp.IndexedBase(name, (M,)) for name in ("squares", "up", "down"))
    S, T, U, Vs, X, Y, GSB = (
        sp.IndexedBase(name, (M,), real=True) for name in ["S", "T", "U", "V", "X", "Y", "Gamma_SB"]
    )
    Qp, Qm = (sp.IndexedBase(name, (M, M, M)) for name in ("Q_plus", "Q_minus"))
    overlap = sp.IndexedBase("overlap", (M, M))
    width = sp.Symbol("linewidth", real=True)
    bar = sp.conjugate

    def moment(part: sp.Expr, n: int) -> sp.Expr:
        return over_sites(2 * a0[mu] * a0[nu] * gamma[k] ** n * part(c[k, mu, nu]))

    def sandwich(sign: int) -> sp.Expr:
        middle = Qp[sigma, mu, nu] / up[sigma] ** 2 + sign * Qm[sigma, mu, nu] / down[sigma] ** 2
        total = over_modes(over_modes(B1[mode, mu] * middle * B1[mode, nu], mu), nu)
        return 2 * sp.I / a0[mode] ** 2 * total

    core = V[mu, sigma] * overlap[sigma, ell] * bar(V[nu, ell])
    qp, qm, p, m = Qp[sigma, mode, mode], Qm[sigma, mode, mode], up[sigma], down[sigma]
    cross = over_modes(B2[mode, mu] * Qp[sigma, mu, mode], mu) / p
    scale = 2 * sp.I / a0[mode] ** 2
    even, odd = S[sigma] + U[sigma], Vs[sigma] - T[sigma] + 2 * X[sigma]
    sidebands = 0
    for sign in (1, -1):
        offset = detuning + sign * sp.re(p)
        weight = (even + 2 * sign * Y[sigma]) / 2 + offset / GSB[sigma] * odd / 2
        sidebands += GSB[sigma] / (offset**2 + GSB[sigma] ** 2) * weight
    central = width / (detuning**2 + (width / 2) ** 2) * (1 - over_modes(even, sigma) / 2)
    steps = [
        Step(A[mu, nu], moment(sp.re, 0)),
        Step(B[mu, nu], moment(sp.im, 0)),
        Step(A1[mu, nu], moment(sp.re, 1)),
        Step(B1[mu, nu], moment(sp.im, 1)),
        Step(B2[mu, nu], moment(sp.im, 2)),
        Eigensystem(values, V, A1),
        Step(W, V.I),
        Step(BA, B * A.I),
        Step(up[sigma], sp.sqrt(values[sigma]) + sp.I * mean_gamma / 2),
        Step(down[sigma], -sp.sqrt(values[sigma]) + sp.I * mean_gamma / 2),
        Step(overlap[sigma, ell], over_modes(W[sigma, j] * R[j] * bar(W[ell, j]), j)),
        Step(
            Qp[sigma, mu, nu],
            over_modes(core / ((p - m) * (p - bar(up[ell])) * (p - bar(down[ell]))), ell),
        ),
        Step(Qm[sigma, mu, nu], over_modes(core / ((m - p) * (m - bar(up[ell])) ** 2), ell)),
        Step(S[sigma], sp.re(sandwich(1), evaluate=False)),
        Step(T[sigma], -sp.im(sandwich(-1), evaluate=False)),
        Step(U[sigma], sp.re(scale * p**2 * qp + m**2 * qm, evaluate=False)),
        Step(Vs[sigma], -sp.im(scale * (p**2 * qp - m**2 * qm), evaluate=False)),
        Step(X[sigma], sp.re(cross + qm / m, evaluate=False)),
        Step(Y[sigma], sp.re(2 * sp.I * cross - qm / m, evaluate=False)),
        Step(width, 2 * (R[mode] + over_modes(BA[mode, nu] ** 2 * R[nu])) / a0[mode] ** 2),
        Step(GSB[sigma], width / 2 + sp.im(p)),
        Step(spectrum, central + over_modes(sidebands, sigma)),
    ]
    return build(
        "printed_multimode_spectrum",
        "The multimode spectrum as printed",
        [spectrum],
        steps,
        [*ours.OSCILLATOR, MEAN_GAMMA, ours.MODE, ours.DETUNING],
        swept=detuning,
        source="Eq. (17) and Table 3",
        validity=VALIDITY,
    )


def formulas() -> list[Formula]:
    return [single_mode_spectrum(), multimode_spectrum()]

"""The named formulas for the Maxwell-Bloch decay rate: `decay`, summed over sites and modes."""

import sympy as sp

from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step, build
from symnoise.theory import decay, projection
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp, henry_alpha, omega_a
from symnoise.theory.symbols import M, j, k, mu, nu, over_modes, over_sites
from symnoise.theory.symbols import N as SITES

Omega, Gamma, Gamma_osc = sp.symbols("Omega Gamma Gamma_osc", real=True)
r, Delta = sp.Symbol("r", positive=True), sp.Symbol("Delta", real=True)

_VALIDITY = (
    "First order in gamma_par: Gamma is far below Omega, and Omega far below gamma_perp and the"
    " distance to every other resonance. The relaxation frequencies are distinct."
)
_ATOMS = (
    Argument(gamma_perp, "half width of the gain line"),
    Argument(gamma_par, "bare decay rate of the inversion"),
    Argument(henry_alpha, "Henry's factor: the gain adds D (g - henry_alpha) to the permittivity"),
)


class _Layout:
    """Each quantity with its indices. With one mode, those of the modes are left out."""

    def __init__(self, *, many: bool) -> None:
        self.many = many

    def __call__(self, name: str, *indices: sp.Symbol, real: bool | None = None) -> sp.Expr:
        kept = [index for index in indices if self.many or index == k]
        if not kept:
            return sp.Symbol(name, real=real)
        shape = tuple(SITES if index == k else M for index in kept)
        return sp.IndexedBase(name, shape, real=real)[tuple(kept)]

    def over_modes(self, term: sp.Expr) -> sp.Expr:
        return over_modes(term, mu) if self.many else term

    def at(self, expression: sp.Expr) -> sp.Expr:
        """An expression of `decay`, for mode mu at site k, where d is the holes of mode nu."""
        return expression.xreplace(
            {decay.omega: self("omega", mu, real=True), decay.D: self("D", k, real=True)}
            | {decay.E: self("E", mu, k), decay.psi: self("psi", mu, nu, k)}
            | {decay.N: self("N", mu), decay.n: self("n", mu, nu), decay.eta: self("eta", mu, nu)}
            | {decay.g: self("g", mu), decay.w: self("w", mu, real=True)}
            | {decay.chi: self("chi", mu)}
        )

    def shift(self, pattern: sp.Expr) -> sp.Expr:
        """How far this change of the inversion moves the pole of mode mu."""
        outside, inside = self.at(decay.frequency_shift()).as_independent(k, as_Add=False)
        return outside * over_sites(self("W", k, real=True) * inside * pattern)

    def arguments(self) -> list[Argument]:
        held = "when the inversion is raised by sigma and held still"
        described = (
            (self("omega", mu, real=True), "lasing frequency"),
            (self("W", k, real=True), "quadrature weight of each site"),
            (self("D", k, real=True), "saturated inversion"),
            (self("E", mu, k), "lasing field, with its amplitude: a0 times the profile"),
            (self("N", mu), "norm of that field: the integral of d(omega^2 eps)/d omega E^2"),
            (self("psi", mu, nu, k), f"first-order change of E {held}, in any normalization"),
            (self("n", mu, nu), "first-order change of N that goes with psi"),
        )
        return [
            Argument(omega_a, "centre of the gain line"),
            *_ATOMS,
            *(
                Argument(
                    getattr(value, "base", value), text, "real" if value.is_real else "complex"
                )
                for value, text in described
            ),
        ]

    def steps(self) -> list[Step]:
        """Up to the two patterns of the inversion whose pull on the poles damps them."""
        frequency, burning = self("omega", mu, real=True), decay.burning()
        burn = self.at(decay.w * sp.Abs(decay.E) ** 2)
        sigma, gamma = self("sigma", nu, k, real=True), self("gamma", k, real=True)
        dressed = projection.inversion_response().decay
        return [
            Step(self("g", mu), projection.gain_line(frequency), "gain line"),
            Step(
                self("w", mu, real=True), projection.line_weight(frequency), "its squared modulus"
            ),
            Step(self("chi", mu), self.at(decay.delay()), "lag of the polarization"),
            Step(
                gamma,
                dressed.xreplace({projection.holes: self.over_modes(burn)}),
                "dressed decay rate",
            ),
            Step(
                self("sigma", mu, k, real=True), self.at(decay.D) * burn, "holes that a mode burns"
            ),
            Step(self("eta", mu, nu), self.shift(sigma), "shift of the pole that sigma causes"),
            Step(
                self("rho", nu, k, real=True),
                self.over_modes(self.at(burning.damping)),
                "burning by the change of shape and the lag",
            ),
        ]

    def forces(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The stiffness, the oscillator equations' friction, and the friction that they omit."""
        sigma, gamma = self("sigma", nu, k, real=True), self("gamma", k, real=True)
        holes = decay.w * decay.D * sp.Abs(decay.E) ** 2
        factor = decay.burning().stiffness / (holes * sp.im(decay.eta))
        patterns = (gamma * sigma, self("rho", nu, k, real=True))
        shifts = (self("eta", mu, nu), *map(self.shift, patterns))
        stiffness, friction, omitted = (factor * sp.im(x, evaluate=False) for x in shifts)
        return stiffness, friction, omitted


def _one_mode() -> Formula:
    one = _Layout(many=False)
    stiffness, friction, omitted = one.forces()
    steps = [
        *one.steps(),
        Step(Omega, sp.sqrt(stiffness), "relaxation frequency"),
        Step(Gamma_osc, decay.pole_decay(Omega**2, friction), "by the oscillator equations"),
        Step(Gamma, Gamma_osc + decay.pole_decay(Omega**2, omitted), "Maxwell-Bloch decay rate"),
    ]
    summary = "The relaxation decay rate of one mode, with what the oscillator equations leave out"
    results = (Omega, Gamma_osc, Gamma)
    return build(
        "single_mode_decay_rate", summary, results, steps, one.arguments(), validity=_VALIDITY
    )


def _many_modes() -> Formula:
    many = _Layout(many=True)
    K, L, Q, J, V, U = (sp.MatrixSymbol(name, M, M) for name in "KLQJVU")
    values = sp.IndexedBase("xi", (M,))
    squared = -sp.I * values[j]
    frequency, plain, full = (many(x.name, j, real=True) for x in (Omega, Gamma_osc, Gamma))

    def damping(matrix: sp.MatrixSymbol) -> sp.Expr:
        diagonal = over_modes(over_modes(U[j, mu] * matrix[mu, nu] * V[nu, j]), mu)
        return sp.re(decay.pole_decay(squared, diagonal), evaluate=False)

    notes = ("stiffness", "friction in the oscillator equations", "friction that they leave out")
    root = sp.sqrt(squared)  # complex if two oscillations have merged, and then one of them grows
    steps: list[Step | Eigensystem] = [
        *many.steps(),
        *map(Step, (K[mu, nu], L[mu, nu], Q[mu, nu]), many.forces(), notes),
        Step(J, sp.I * K, "so that the oscillations come by rising frequency"),
        Eigensystem(values, V, J, "i Omega^2, and each oscillation's share of each mode"),
        Step(U, V.inverse(), "left eigenvectors"),
        Step(frequency, sp.re(root, evaluate=False), "relaxation frequencies"),
        Step(plain, damping(L) + sp.im(root, evaluate=False), "by the oscillator equations"),
        Step(full, plain + damping(Q), "Maxwell-Bloch decay rates"),
    ]
    summary = "The relaxation decay rates, with what the oscillator equations leave out"
    results = [each.base for each in (frequency, plain, full)]
    return build("decay_rates", summary, results, steps, many.arguments(), validity=_VALIDITY)


def _uniform_mode() -> Formula:
    response, burning = decay.uniform_response(), decay.burning()
    detuned = omega_a + Delta * gamma_perp
    # In units of D, the holes sigma are r - 1, and the mode keeps its shape.
    uniform = {sp.Abs(decay.E): sp.sqrt((r - 1) / decay.w), decay.D: 1, decay.N: 1, decay.psi: 0}
    stiffness, rho = (part.xreplace(uniform) for part in (burning.stiffness, burning.damping))
    gamma = projection.inversion_response().decay.subs(projection.holes, r - 1)
    steps = [
        Step(decay.g, sp.factor(projection.gain_line(detuned)), "gain line"),
        Step(decay.w, sp.factor(projection.line_weight(detuned)), "its squared modulus"),
        Step(decay.chi, response[decay.chi], "lag of the polarization"),
        Step(decay.eta, (r - 1) * response[decay.eta], "shift of the pole by the mode's holes"),
        Step(decay.n, (r - 1) * response[decay.n], "relative change of the norm"),
        Step(Omega, sp.sqrt(stiffness / (r - 1)), "relaxation frequency"),
        Step(Gamma_osc, decay.pole_decay(1, gamma), "by the oscillator equations"),
        Step(Gamma, Gamma_osc + decay.pole_decay(1, rho / (r - 1)), "Maxwell-Bloch decay rate"),
    ]
    arguments = (
        Argument(decay.kappa, "decay rate of the field in the unpumped cavity"),
        Argument(r, "pump over threshold"),
        Argument(Delta, "lasing frequency minus omega_a, over gamma_perp"),
        *_ATOMS,
    )
    summary = "The relaxation decay rate of a uniform mode: Lorenz and Haken's, at any detuning"
    results = (Omega, Gamma_osc, Gamma)
    return build("uniform_decay_rate", summary, results, steps, arguments, validity=_VALIDITY)


def formulas() -> list[Formula]:
    return [_one_mode(), _many_modes(), _uniform_mode()]

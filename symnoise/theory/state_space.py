"""Poles and residues of the densities, as eigenvalues and eigenvectors of a Jacobian (Sec. B.2).

For `dx/dt = J x + inlet noise`, the poles of the densities in the left half plane are the
eigenvalues of J. With the covariance P of x, they sum to `<x(t) y(0)> = readout_x exp(J t) seed_y`,
which holds even where poles merge.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.codegen.cfunctions import expm1

from symnoise.symbolic.formula import Eigensystem, Formula, Step
from symnoise.symbolic.linear import powers_of
from symnoise.theory import moments
from symnoise.theory.frequency import PAIRS, phase_diffusion
from symnoise.theory.linearization import D
from symnoise.theory.symbols import M, j, mu, nu, over_modes, s, t

i = sp.Symbol("i", integer=True, nonnegative=True)
LARGEST_IMBALANCE = sp.Rational(1, 10**6)  # as a share of the noise
LOST_DIGITS = (
    "the relaxation poles are too close (critical damping), or too weakly or strongly damped,"
    " for this precision: use more digits"
)
_GATE = "enough_digits_left"
MOMENT = {name: sp.MatrixSymbol(name, M, M) for name in moments.MOMENTS}


@dataclass(frozen=True)
class StateSpace:
    """A linear system of `size` states, of which u and phi are `outputs[name](s) x`."""

    size: sp.Expr
    inlet: sp.MatrixExpr
    outputs: Mapping[str, sp.MatrixExpr]

    def square(self, name: str) -> sp.MatrixSymbol:
        return sp.MatrixSymbol(name, self.size, self.size)

    def over_poles(self, term: sp.Expr) -> sp.Expr:
        return sp.Sum(term, (j, 0, self.size - 1))

    @property
    def jacobian(self) -> sp.MatrixSymbol:
        return self.square("jacobian")

    @property
    def covariance(self) -> sp.MatrixSymbol:
        return self.square("covariance")

    @property
    def poles(self) -> sp.IndexedBase:
        return sp.IndexedBase("poles", (self.size,))

    def amplitudes(self, moment: str) -> sp.IndexedBase:
        return sp.IndexedBase(f"{moment}_amplitude", (self.size, M, M))

    def residues(self, pair: moments.Pair) -> sp.IndexedBase:
        return sp.IndexedBase(f"residue_{''.join(pair)}", (self.size, M, M))

    def readout(self, name: str) -> sp.MatrixExpr:
        """The output at s = J: at each pole, its value on that pole's eigenvector."""
        terms = powers_of(s, self.outputs[name]).items()
        return sp.MatAdd(*(matrix * self.jacobian**power for power, matrix in terms)).doit()

    def seed(self, name: str) -> sp.MatrixExpr:
        """The second factor of a density, which is the output at -s, on the covariance."""
        terms = powers_of(s, self.outputs[name].subs(s, -s)).items()
        return sp.MatAdd(
            *(self.jacobian**power * self.covariance * matrix.T for power, matrix in terms)
        ).doit()

    def field_vectors(self) -> tuple[sp.MatrixExpr, sp.MatrixExpr]:
        """Readout and seed of the decaying part of log <a(t) a*(0)>, a row and column per mode."""
        later, earlier = moments.field_weights()
        return (
            sp.MatAdd(*(weight * self.readout(x) for x, weight in later.items())).doit(),
            sp.MatAdd(*(weight * self.seed(y) for y, weight in earlier.items())).doit(),
        )


def stationary_covariance(first: sp.Expr, second: sp.Expr, strength: sp.Expr) -> sp.Expr:
    """<x y> of two decaying variables with the poles `first` and `second`, in white noise.

    A kick of age t has left exp(pole t) of itself, and kicks of different ages are independent.
    So the covariance is the integral over all ages of the product of the two.
    """
    product = sp.exp(first * t) * sp.exp(second * t) * strength
    antiderivative = product / sp.cancel(product.diff(t) / product)
    return -antiderivative.subs(t, 0)  # it vanishes at infinity


def _guard_steps(system: StateSpace, found: sp.MatrixExpr) -> tuple[Step, ...]:
    """The covariance, if it meets its own equation, and else the inverse of a singular matrix.

    Rounding in the eigenvectors leaves that equation unbalanced by about the results' own relative
    error, at any precision. A singular matrix is the failure that all generated code can report.
    """
    unchecked, gate = system.square("unchecked_covariance"), system.square(_GATE)
    imbalance, excess = sp.MatrixSymbol("imbalance", M, M), sp.Symbol("excess", real=True)
    jacobian, inlet = system.jacobian, system.inlet
    growth = jacobian * unchecked + unchecked * jacobian.T + inlet * D * inlet.T
    over_limit = sp.Abs(imbalance[mu, nu], evaluate=False) - LARGEST_IMBALANCE * D[mu, nu]
    passing = sp.Piecewise((sp.KroneckerDelta(i, j), excess <= 0), (0, True))
    return (
        Step(unchecked, found, "stationary covariance of the state"),
        Step(imbalance, inlet.T * growth * inlet, "growth of <u u>, which is only rounding error"),
        Step(excess, over_modes(over_modes(over_limit), mu)),
        Step(gate[i, j], passing, "singular if the eigenvectors have lost too many digits"),
        Step(system.covariance, gate.inverse() * unchecked),
    )


def is_guarded(formula: Formula) -> bool:
    """Whether its code fails on purpose where rounding has spoilt the residues."""
    return any(str(step.defines[0]) == _GATE for step in formula.steps)


def residue_steps(system: StateSpace, *, guarded: bool = False) -> tuple[Step | Eigensystem, ...]:
    """The poles, and each density's residue at each. The poles must be distinct.

    If `guarded`, the code fails where the poles are so close, or so weakly damped, that rounding
    has spoilt the residues.
    """
    right, left = system.square("right"), system.square("left")
    forcing, modal = system.square("modal_noise"), system.square("modal_covariance")
    poles, inlet = system.poles, system.inlet
    later = {x: sp.MatrixSymbol(f"readout_{x}", M, system.size) for x in system.outputs}
    earlier = {y: sp.MatrixSymbol(f"seed_{y}", system.size, M) for y in system.outputs}
    stationary = stationary_covariance(poles[i], poles[j], forcing[i, j])
    found = right * modal * right.T
    plain = (Step(system.covariance, found, "stationary covariance of the state"),)
    covariance = _guard_steps(system, found) if guarded else plain
    return (
        Eigensystem(poles, right, system.jacobian, "the poles: each contributes exp(pole t)"),
        Step(left, right.inverse(), "left eigenvectors"),
        Step(forcing, left * inlet * D * inlet.T * left.T, "the noise in the eigenvector basis"),
        Step(modal[i, j], stationary, "where decay balances the noise"),
        *covariance,
        *(Step(later[x], system.readout(x) * right) for x in later),
        *(Step(earlier[y], left * system.seed(y)) for y in earlier),
        *(
            Step(
                system.residues((x, y))[j, mu, nu],
                later[x][mu, j] * earlier[y][j, nu],
                f"residue of the density of <{x} {y}*> in s = i omega",
            )
            for x, y in PAIRS
        ),
    )


def moment_steps(system: StateSpace) -> tuple[Step, ...]:
    """The three moments at the time t, as matrices over the modes."""
    residues = {pair: system.residues(pair)[j, mu, nu] for pair in PAIRS}
    steps = []
    for name, pair in moments.MOMENTS.items():
        amplitude = system.amplitudes(name)[j, mu, nu]
        value = moments.amplitude(pair, residues, lambda entry: entry.xreplace({mu: nu, nu: mu}))
        change = amplitude * expm1(system.poles[j] * t)
        decaying = system.over_poles(change + moments.initial_value(pair, residues[pair]))
        drift = phase_diffusion[mu, nu] * t if name == "phase_variance" else 0
        steps += [
            Step(amplitude, value, "coefficient of exp(pole t)"),
            Step(MOMENT[name][mu, nu], drift + sp.re(decaying, evaluate=False)),
        ]
    return tuple(steps)

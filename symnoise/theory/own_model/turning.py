"""A steady state that turns along the equations' symmetries, and its linearization."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.response.field import factored
from symnoise.symbolic.response.resolvent import s
from symnoise.theory.langevin.equations import OMEGA
from symnoise.theory.langevin.real_form import RealForm, vanishes
from symnoise.theory.langevin.symmetry import Symmetries
from symnoise.theory.own_model.linear_system import LinearSystem, Values, first_order


def move(symmetries: Symmetries, point: Sequence[sp.Expr], angles: sp.MatrixBase) -> list[sp.Expr]:
    """Where the symmetries take a point, each by its angle."""
    moved = list(point)
    for k, motion in enumerate(symmetries.motions):
        angle = sp.Add(
            *(q * each for q, each in zip(symmetries.charges[:, k], angles, strict=True))
        )
        if len(motion) == 1:
            moved[motion[0]] += angle
        else:
            x, y = (point[j] for j in motion)
            cosine, sine = sp.cos(angle), sp.sin(angle)
            moved[motion[0]], moved[motion[1]] = x * cosine - y * sine, x * sine + y * cosine
    return moved


def source_rates(form: RealForm, velocity: sp.MatrixBase) -> dict[sp.Symbol, sp.Expr]:
    """The rate at which each complex source must turn to keep up with the variables."""
    rates = {}
    for source in form.coloured & form.parts.keys():
        real, imag = (form.inlet[:, k] for k in form.positions(source))
        defect = velocity.jacobian(form.variables) * real - real.jacobian(form.variables) * velocity
        row = next((row for row, entry in enumerate(imag) if entry != 0), None)
        rates[source] = sp.S.Zero if row is None else factored(defect[row] / imag[row])
    return rates


def noise_defects(form: RealForm, velocity: sp.MatrixBase) -> list[sp.Expr]:
    """Formulas that all vanish if the noise turns with the variables."""
    turning = velocity.jacobian(form.variables)
    covariance = form.inlet * form.noise().xreplace({OMEGA: 0}) * form.inlet.T
    defect = turning * covariance + covariance * turning.T
    for variable, speed in zip(form.variables, velocity, strict=True):
        defect -= covariance.diff(variable) * speed
    return [entry for entry in defect if not entry.has(sp.zoo, sp.nan)]


@dataclass(frozen=True, eq=False)
class TurningState:
    """The real variables start at `values`, and symmetry a carries them on at `rates[a]`.

    `values` may also replace parameters.
    """

    form: RealForm
    values: Values
    symmetries: Symmetries
    rates: sp.ImmutableMatrix

    @property
    def point(self) -> list[sp.Expr]:
        return [self.values[x] for x in self.form.variables]

    @cached_property
    def history(self) -> Values:
        """The values, with those of the delayed variables."""
        known = dict(self.values) | dict.fromkeys(self.form.sources, sp.S.Zero)
        for delay, past in zip(self.form.delays, self.form.past, strict=True):
            angles = -self.rates * delay.xreplace(self.values)
            known |= zip(past, move(self.symmetries, self.point, angles), strict=True)
        return known

    @cached_property
    def velocity(self) -> sp.ImmutableMatrix:
        """The steady motion, as a function of the variables."""
        return self.symmetries.generators(self.form.variables) * self.rates

    @cached_property
    def phases(self) -> tuple[int, ...]:
        """For each symmetry, a variable that measures its angle: the best, where numbers tell."""
        generators, chosen = sp.Matrix(self.symmetries.generators(self.point)), []
        for column in range(generators.cols):
            rows = [row for row, entry in enumerate(generators[:, column]) if entry != 0]
            entries = generators[:, column]
            best = max(rows, key=lambda k: abs(entries[k].n()) if entries[k].is_number else 0)
            generators = (generators - entries * generators[best, :] / entries[best]).applyfunc(
                factored
            )
            chosen.append(best)
        return tuple(chosen)

    @cached_property
    def to_angles(self) -> sp.ImmutableMatrix:
        """From changes of the `phases` variables to the symmetries' angles."""
        generators = self.symmetries.generators(self.point)
        return (
            generators[list(self.phases), :].inv() if self.phases else sp.ImmutableMatrix(0, 0, [])
        )

    def slopes(self, formula: sp.Expr) -> list[sp.Expr]:
        return first_order(formula, self.form.variables, self.history)

    def linear_system(self) -> LinearSystem:
        form, size = self.form, len(self.form.variables)
        rows = sp.Matrix([first_order(rate, form.inputs, self.history) for rate in form.drift])
        turning = self.velocity.jacobian(form.variables) if self.phases else sp.zeros(size)
        delayed: dict[sp.Expr, sp.ImmutableMatrix] = {}
        for k, delay in enumerate(form.delays, 1):
            tau = delay.xreplace(self.values)
            back = sp.Matrix(move(self.symmetries, form.variables, -self.rates * tau))
            matrix = rows[:, k * size : (k + 1) * size] * back.jacobian(form.variables)
            delayed[tau] = sp.ImmutableMatrix(delayed.get(tau, sp.zeros(size)) + matrix)
        noise = form.noise()
        if not turning.is_zero_matrix:
            noise = form.noise({x: -rate for x, rate in source_rates(form, self.velocity).items()})
            if not all(map(vanishes, noise_defects(form, self.velocity))):
                raise InputError(
                    "the steady state turns, but its noise is not the same in every direction, "
                    "so the fluctuations are not stationary"
                )
        return LinearSystem(
            sp.ImmutableMatrix(rows[:, :size] - turning),
            delayed,
            sp.ImmutableMatrix(form.inlet.xreplace(self.history)),
            sp.ImmutableMatrix(noise.xreplace(self.history).xreplace({OMEGA: sp.I * s})),
            self.symmetries.generators(self.point) * self.to_angles,
            self.phases,
        )

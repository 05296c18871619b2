"""A user's model at mpmath's working precision."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import sympy as sp
from flint import acb, acb_mat, arb_mat
from mpmath import mp, mpc, mpf

from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.model import Model
from symnoise.noise.model.frame import State
from symnoise.noise.model.linearization import Linearization, Output
from symnoise.noise.model.steady import SteadyModel, steady_model
from symnoise.noise.model.system import Overrides
from symnoise.noise.precise.arrays import flint_precision, to_array, to_flint, to_mpmath
from symnoise.noise.precise.confirm import (
    confirm_digits,
    require_digits,
    to_decimal,
    zero_if_negligible,
)
from symnoise.noise.precise.envelope import envelope_of
from symnoise.noise.precise.laser import typed_numbers
from symnoise.noise.precise.linear import pole_sort_key, solve_lyapunov
from symnoise.noise.precise.quadrature import PreciseExponent, transform_exponent
from symnoise.noise.precise.series import Nudge, sum_sidebands, terms_from_residues
from symnoise.noise.precise.spectrum import run_quicker_method
from symnoise.noise.spectrum.exponent import Exponent

_FEWEST_DIGITS = 30  # the tests for symmetry need some to spare


class PreciseModel:
    """A stable steady state and its noise. Use it at the precision at which it was made.

    `parameters` replace the model's own, with all their digits. `start` is the same model at
    nearby parameters, whose state is followed. Rates are angular.
    """

    def __init__(
        self,
        model: Model | SteadyModel,
        parameters: Overrides | None = None,
        start: "PreciseModel | SteadyModel | None" = None,
    ) -> None:
        near = None if start is None else start.state
        steady: SteadyModel = (
            model if isinstance(model, SteadyModel) else steady_model(model, parameters, near)
        )
        if not steady.stable:
            raise PhysicsError(f"{steady.instability}, so it has no noise spectrum")
        self.state: State = steady.state
        self.steady, self._digits = steady, max(mp.dps, _FEWEST_DIGITS)
        with mp.workdps(self._digits):
            self.linear = linear = Linearization(steady.system, steady.state)
            self.values, self.omega = linear.values, linear.omega
            self._phases, transform = linear.frame.phases, linear.coordinates.transform
            self._present = transform(linear.balance.present)
            self._delayed = list(map(transform, linear.balance.delayed))
            if not steady.response.delays:
                self._present, self._delayed = sum(self._delayed, self._present), []
            self._inlet = linear.inlet

    def _characteristic(self, s: mpc) -> np.ndarray:
        """As `Response.characteristic`."""
        turns = np.arange(len(self._present)) < self._phases
        matrix = np.diag(np.where(turns, mp.one, s)) - np.where(turns, 0, self._present)
        for coupling, delay in zip(self._delayed, self.linear.balance.delays, strict=False):
            lag = -mp.expm1(-s * delay) / s if s else delay
            matrix = matrix + coupling * np.where(turns, lag, -mp.exp(-s * delay))
        return matrix

    def _power(self, output: Output, omega: mpf, factor: mpc) -> mpf:
        row = np.append(output.turns, output.rest * factor)
        forces = _solve(self._characteristic(mp.mpc(0, -omega)).T, row)
        transfer = forces @ self._inlet + output.direct * factor
        density = self.linear.sources.density(omega)
        return mp.re(transfer @ density @ np.conj(transfer))

    def _output(self, of: str | sp.Expr) -> Output:
        with mp.workdps(self._digits):
            return self.linear.output(self.steady.model.read_formula(of), str(of))

    @cached_property
    def field(self) -> Output:
        self.steady.field  # noqa: B018 (it says why there is none)
        assert self.linear.field is not None
        return self.linear.field

    @cached_property
    def linewidth(self) -> mpf:
        """Zero if the field is locked."""
        return self._power(self.field, mp.zero, mp.zero) if self.field.diffuses else mp.zero

    def density(self, of: str | sp.Expr, omega: mpf) -> mpf:
        """Two-sided, of a real formula of the variables, definitions and sources."""
        output, omega = self._output(of), mp.mpf(omega)
        if not output.diffuses:
            return self._power(output, omega, mp.one)
        return self._power(output, omega, mp.mpc(0, -omega)) / omega**2 if omega else mp.inf

    @property
    def _jacobian(self) -> np.ndarray:
        return self._present[self._phases :, self._phases :]

    @cached_property
    def poles(self) -> list[mpc]:
        """By rising imaginary part. With delays, those near the axis."""
        if not len(self._jacobian):
            return []
        if not self._delayed:
            poles = mp.eig(mp.matrix(self._jacobian.tolist()), right=False)
            poles = poles[0] if isinstance(poles, tuple) else poles  # mpmath, for one by one
        else:
            poles = [self.polish(mp.mpc(pole)) for pole in self.steady.poles]
        return sorted(map(mp.mpc, poles), key=lambda pole: (pole.imag, pole.real))

    def polish(self, pole: mpc) -> mpc:
        def determinant(ratio: mpc) -> mpc:
            return mp.det(mp.matrix(self._characteristic(pole * ratio).tolist()))

        return pole * mp.findroot(determinant, (1, 1 + mp.mpf(1e-10)), verify=False)

    @property
    def relaxation(self) -> list[mpc]:
        """The poles whose frequency exceeds their decay rate, by rising frequency."""
        return [pole for pole in self.poles if pole.imag > -pole.real]

    @cached_property
    @flint_precision()
    def _covariance(self) -> np.ndarray:
        _require_markovian(self.steady)
        inlet = self._inlet[self._phases :]
        forcing = inlet @ self.linear.sources.white @ inlet.T
        if not forcing.any():
            return forcing
        return to_mpmath(
            to_array(solve_lyapunov(_real_matrix(self._jacobian), _real_matrix(forcing)))
        )

    def variance(self, of: str | sp.Expr) -> mpf:
        output = self._output(of)
        if output.diffuses or output.direct.any():
            raise PhysicsError("a free phase, or a formula with a source in it, has no variance")
        return mp.re(output.rest @ self._covariance @ output.rest)

    @flint_precision()
    def exponent(self) -> PreciseExponent:
        """As `Fluctuations.exponent`, for the field."""
        field, jacobian, phases = self.field, self._jacobian, self._phases
        readout, seed = field.rest, self._covariance @ np.conj(field.rest)
        if field.diffuses:
            # The phase is a bare random walk, plus a part that follows the state.
            readout = readout + _solve(jacobian.T, field.turns @ self._present[:phases, phases:])
            walk = (
                field.turns @ self._inlet[:phases] - (readout - field.rest) @ self._inlet[phases:]
            )
            shared = self._inlet[phases:] @ self.linear.sources.white @ walk
            seed = self._covariance @ np.conj(readout) + _solve(jacobian, shared)
        readout, seed = (to_flint([each * mp.mpc(1)]) for each in (readout, seed))
        return PreciseExponent(_real_matrix(jacobian), readout, seed, -self.linewidth / 2)


def _require_markovian(steady: SteadyModel) -> None:
    if not steady.fluctuations.is_markovian:
        raise InputError(
            "with delays or coloured noise, line shapes and variances are computed in double "
            "precision only. `symnoise precision` gives the linewidth and poles to any digits, and "
            "`symnoise measure` a density"
        )


def _real_matrix(matrix: np.ndarray) -> arb_mat:
    return arb_mat(to_flint(matrix).tolist())


@flint_precision()
def _solve(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    square, column = (
        acb_mat([[acb(mp.mpc(x)) for x in row] for row in each])
        for each in (matrix, vector[:, None])
    )
    return to_mpmath(to_array(square.solve(column, algorithm="approx")))[:, 0]


def precise_model_spectrum(
    steady: SteadyModel, detuning: Sequence[str], digits: int
) -> tuple[str, ...]:
    """Decimal strings, in the units in which the model's results are reported."""
    require_digits(digits)
    _require_markovian(steady)
    rough = steady.fluctuations.exponent(steady.field)
    assert isinstance(rough, Exponent)

    def residues(nudge: Nudge) -> Iterable[tuple[mpc, mpc]]:
        exponent = PreciseModel(steady).exponent()
        jacobian = nudge(to_mpmath(to_array(exponent.jacobian)))
        poles, _, right = mp.eig(mp.matrix(jacobian.tolist()), left=True, right=True)
        vectors = np.array(right.tolist(), object)
        (readout,), (seed,) = to_mpmath(exponent.readout), to_mpmath(exponent.seed)
        weights = (readout @ vectors) * _solve(vectors, seed)
        return zip(weights, poles, strict=True)

    def compute(working: int) -> np.ndarray:
        with mp.workdps(3 * working):  # a narrow peak magnifies the detuning's rounding
            points = typed_numbers(detuning) * (2 * mp.pi if steady.model.scale.physical else 1)
        if not len(steady.poles):  # a bare phase
            width = PreciseModel(steady).linewidth
            return np.array([width / (point**2 + width**2 / 4) for point in points])
        envelope = envelope_of(rough, float(np.abs(points).max()), working)
        with mp.workdps(max(envelope.working_digits, _FEWEST_DIGITS)):
            exponent = PreciseModel(steady).exponent()
            return run_quicker_method(
                lambda most_terms: sum_sidebands(
                    terms_from_residues(residues), exponent.drift, points, envelope, most_terms
                ),
                lambda: transform_exponent(exponent, points, envelope),
                envelope,
                len(rough.seed),
                len(points),
            )

    values = confirm_digits(compute, digits, "the exact spectrum")
    return tuple(to_decimal(value, digits) for value in values)


def precise_model_density(
    steady: SteadyModel, of: str | sp.Expr, frequency: Sequence[str], digits: int
) -> tuple[str, ...]:
    """Decimal strings, at frequencies in the model's reported unit."""
    require_digits(digits)

    def compute(working: int) -> list[mpf]:
        with mp.workdps(max(2 * working, _FEWEST_DIGITS)):
            model, unit = PreciseModel(steady), 2 * mp.pi if steady.model.scale.physical else 1
            values = [model.density(of, x * unit) for x in typed_numbers(frequency)]
        if not all(map(mp.isfinite, values)):
            raise PhysicsError(f"the density of {of} is infinite at zero frequency")
        return values

    values = confirm_digits(compute, digits, "the density", zeros=True)
    return tuple(to_decimal(value, digits) for value in values)


def precise_model_rates(steady: SteadyModel, digits: int) -> tuple[list[mpf], list[mpf]]:
    """The linewidth, if there is one; and each pole's frequency and decay rate, in turn."""
    lines = int(steady.stable and steady.omega is not None and np.isfinite(steady.linewidth))

    def compute(working: int) -> list[mpf]:
        with mp.workdps(3 * working + 10):  # three merged poles keep a third of the digits
            model, unit = PreciseModel(steady), 2 * mp.pi if steady.model.scale.physical else 1
            rates = [model.linewidth] if lines else []
            ringing = map(mp.mpc, steady.relaxation_poles)
            poles = map(model.polish, ringing) if steady.response.delays else model.poles
            for pole in sorted(poles, key=pole_sort_key):
                rates += [zero_if_negligible(pole.imag, abs(pole), working), -pole.real]
            return [rate / unit for rate in rates]

    values = confirm_digits(compute, digits, "the poles", zeros=True)
    return values[:lines], values[lines:]

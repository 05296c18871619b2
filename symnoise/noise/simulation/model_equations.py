"""A model's nonlinear equations as they are integrated: real, with white noise only, and seen from
the frame in which the steady state rests.
"""

import json
import math
from dataclasses import replace

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, PhysicsError
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.model.system import WORKING_DIGITS, to_working
from symnoise.noise.simulation.colours import Filter, whiten
from symnoise.noise.simulation.program import Phases, Signal
from symnoise.theory.langevin.real_form import RealForm
from symnoise.theory.langevin.tape import UNDEFINED, BoundTape, Tape

Entries = dict[tuple[int, int], sp.Expr]


class ModelEquations:
    """`d variables / dt = drift + inlet sources`. The filters' states follow the model's variables.

    Attributes
    ----------
    delayed : dict
        The variable's position and the delay, for each symbol that stands for an earlier value.
    covariance : dict
        Of the white sources.
    channels : list of Expr
        What is recorded. The sources in a formula are one more row of `inlet`.
    outputs : list of Output
        The same to first order, for planning.
    """

    @mp.workdps(WORKING_DIGITS)
    def __init__(self, steady: SteadyModel, of: "str | sp.Expr | None") -> None:
        self.steady, self.noise, form = steady, steady.fluctuations, steady.model.form
        self.variables, self.start = list(form.variables), steady.state.values
        self.sizes = steady.linear.scales.sizes
        self.drift, self.inlet = list(form.drift), dict(form.inlet.todok())
        self.steady_field, self.poles = 0j, steady.poles
        self.magnitude = 0.0  # of the first output's steady value, by which it is rounded
        self.channels = self._observe_field() if of is None else self._observe_formula(of)
        self._add_filters()
        self._enter_frame()
        self.phases = self._find_phases()
        state = [f"{x:.5f}" for x in (steady.state.values / self.sizes).round(5) + 0.0]
        self.request = json.dumps([steady.model.document, str(of), state], default=str)

    def constant(self, formula: sp.Basic) -> float:
        value = formula.xreplace(self.steady.system.parameters)
        if not isinstance(value, sp.Expr):
            return float(bool(value))
        number = value.evalf(20)
        return float(number) if number.is_extended_real else math.nan

    def _observe_field(self) -> list[sp.Expr]:
        steady, form = self.steady, self.steady.model.form
        field = form.equations.field
        if field is None:
            raise InputError(
                "the model names no field: set `field` under [model], or simulate the density of a "
                "formula with --of FORMULA (in Python, of=...)"
            )
        real, imag = form.split(field)
        if sp.Tuple(real, imag).free_symbols & {*form.sources}:
            raise InputError("a field that holds a source has no finite power: use --of FORMULA")
        if steady.linear.field is None:
            parts = [steady.linear.output(x, "the field") for x in (real, imag) if x != 0]
            first, last = parts[0].in_doubles(), parts[-1].in_doubles()
            rest = first.rest + 1j * last.rest if len(parts) > 1 else first.rest
            self.signal, self.outputs = Signal.DARK, [replace(first, rest=rest)]
            return [real, imag, real**2 + imag**2]
        value = complex(steady.linear.value(field))
        self.signal = Signal.LINE if steady.field.diffuses else Signal.LOCKED
        self.steady_field, self.outputs = value / abs(value), [steady.field]
        self.magnitude = 1.0
        if np.abs((intensity := steady.field.real_part(2)).rest).max(initial=0) > 1e-25:
            self.outputs.append(intensity)
        mean = self.steady_field if self.signal is Signal.LOCKED else 0j
        square = (real**2 + imag**2) / abs(value) ** 2 - 1
        return [real / abs(value) - mean.real, imag / abs(value) - mean.imag, square]

    def _observe_formula(self, of: "str | sp.Expr") -> list[sp.Expr]:
        form, formula = self.steady.model.form, self.steady.model.read_formula(of)
        real = form.split(formula)[0]
        for column, source in enumerate(form.sources):
            if (factor := real.diff(source)).free_symbols & {*form.sources}:
                raise InputError(f"{of} is not linear in its noise sources, so it has no density")
            if factor != 0:
                self.inlet[-1, column] = factor
        try:
            self.outputs = [self.steady.output(of)]
        except PhysicsError:  # it changes at second order only, so the poles alone must advise
            self.outputs = []
        diffuses = any(output.diffuses for output in self.outputs)
        self.signal = Signal.PHASE if diffuses else Signal.FORMULA
        silent = real.xreplace(dict.fromkeys(form.sources, sp.S.Zero))
        mean = complex(self.steady.linear.value(formula)).real
        mean = mean if math.isfinite(mean) else 0.0
        self.magnitude = abs(mean)
        return [silent - mean]

    def _add_filters(self) -> None:
        form = self.steady.model.form
        filters: dict[sp.Symbol, Filter] = {}
        if form.coloured:
            shifts = {x: float(rate) for x, rate in self.steady.linear.shifts.items()}
            white, filters = whiten(form.equations, self.steady.system.parameters, shifts)
            form = RealForm(replace(form.equations, correlations=white))
        self.covariance: Entries = form.noise().todok()
        for source, each in filters.items():
            self._add_filter(form.positions(source), each)

    def _add_filter(self, columns: list[int], each: Filter) -> None:
        states = [[sp.Dummy(real=True) for _ in columns] for _ in each.readout]

        def combine(weights: np.ndarray) -> list[sp.Expr]:
            pairs = zip(weights.tolist(), states, strict=True)
            total = sum(w * (z[0] + sp.I * sum(z[1:])) for w, z in pairs)
            return list(sp.expand(total).as_real_imag()[: len(columns)])

        for column, value in zip(columns, combine(each.readout), strict=True):
            for row in [row for row, k in self.inlet if k == column]:
                factor = self.inlet[row, column] if each.passes else self.inlet.pop((row, column))
                (self.channels if row < 0 else self.drift)[row] += factor * value
        self.variables += [part for state in states for part in state]
        self.drift += [rate for row in each.matrix for rate in combine(row)]
        for row, column in enumerate(columns, len(self.drift) - len(columns)):
            self.inlet[row, column] = sp.Float(each.gain)
        self.start = np.pad(self.start, (0, len(self.variables) - len(self.start)))
        poles = np.linalg.eigvals(each.matrix)
        self.poles = np.concatenate([self.poles, poles, poles.conj()])

    def _enter_frame(self) -> None:
        """Take the steady turning out of the drift, and put its lag into the delayed values."""
        form, frame = self.steady.model.form, self.steady.linear.frame
        spin = [sp.Float(rate, 30) if rate else sp.S.Zero for rate in self.steady.linear.state.spin]
        for (x, *y), rate in zip(frame.motions, spin, strict=True):
            if y:
                self.drift[x] += rate * self.variables[y[0]]
                self.drift[y[0]] -= rate * self.variables[x]
            else:
                self.drift[x] -= rate
        earlier: dict[sp.Symbol, sp.Expr] = {}
        delayed: dict[sp.Symbol, tuple[int, float]] = {}
        for symbols, formula in zip(form.past, form.delays, strict=True):
            delay = formula.xreplace(self.steady.system.parameters)
            values = list(symbols if delay else form.variables)
            for (x, *y), rate in zip(frame.motions, spin, strict=True):
                angle = (-rate * delay).evalf(30)
                if y:
                    cos, sin, real, imag = sp.cos(angle), sp.sin(angle), values[x], values[y[0]]
                    values[x], values[y[0]] = real * cos - imag * sin, real * sin + imag * cos
                else:
                    values[x] += angle
            earlier |= dict(zip(symbols, values, strict=True))
            delayed |= {symbol: (k, float(delay)) for k, symbol in enumerate(symbols)}
        self.drift = [rate.xreplace(earlier) for rate in self.drift]
        self.inlet, self.covariance = (
            {place: entry.xreplace(earlier) for place, entry in entries.items()}
            for entries in (self.inlet, self.covariance)
        )
        in_noise = sp.Tuple(*self.inlet.values(), *self.covariance.values()).free_symbols
        used = in_noise | sp.Tuple(*self.drift).free_symbols
        self.delayed = {symbol: place for symbol, place in delayed.items() if symbol in used}
        self.multiplicative = bool(in_noise & {*self.variables, *self.delayed})

    def _find_phases(self) -> Phases:
        """A plane follows the leading ones where it can, since its own phase may be noisy."""
        frame = self.steady.linear.frame
        leads, planes, angles = [frame.motions[k] for k in frame.leading], {}, []
        for motion, charges in zip(frame.motions, frame.charges.T.astype(float), strict=True):
            powers = {lead: x for lead, x in zip(leads, charges.tolist(), strict=True) if x}
            if powers and len(motion) == 1:
                angles.append(motion[0])
            elif powers and all(len(lead) == 2 and x.is_integer() for lead, x in powers.items()):
                planes[motion] = {lead: int(x) for lead, x in powers.items()}
            elif powers and self.start[list(motion)].any():
                planes[motion] = {motion: 1}
        return Phases(self.start, planes, angles)  # type: ignore[arg-type]

    def _bind(self, formulas: list[sp.Expr]) -> tuple[BoundTape, np.ndarray]:
        tape = Tape(formulas, [*self.variables, *self.delayed])
        past = [self.start[k] for k, _ in self.delayed.values()]
        point = to_working(np.append(self.start, past))
        return tape.bind(self.steady.system.precise_parameters()), point

    @mp.workdps(WORKING_DIGITS)
    def steady_values(self, formulas: list[sp.Expr]) -> Reals:
        tape, point = self._bind(formulas)
        return tape.values(point).astype(float)

    @mp.workdps(WORKING_DIGITS)
    def jacobian(self) -> Reals:
        """Without the delayed terms."""
        tape, point = self._bind(self.drift)
        return tape.with_gradients(point)[1][:, : len(self.start)].astype(float)

    @mp.workdps(WORKING_DIGITS)
    def mean_change(self, formulas: list[sp.Expr], spreads: Reals) -> Reals:
        """If the variables fluctuate independently along each row. Infinite if undefined there."""
        tape, point = self._bind(formulas)
        spreads = np.pad(spreads, ((0, 0), (0, len(self.delayed))))
        try:
            total = sum(tape.values(point + x) + tape.values(point - x) for x in spreads)
            return (total / 2 - len(spreads) * tape.values(point)).astype(float)
        except UNDEFINED:
            return np.full(len(formulas), np.inf)

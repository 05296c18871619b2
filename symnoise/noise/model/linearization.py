"""A model to first order about its steady state, at the working precision."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import sympy as sp
from mpmath import mp, mpc, mpf

from symnoise._support.errors import InputError, PhysicsError
from symnoise.noise.model.frame import State
from symnoise.noise.model.newton import Scales, refine
from symnoise.noise.model.response import Coordinates
from symnoise.noise.model.sources import Sources
from symnoise.noise.model.system import Drift, System
from symnoise.theory.langevin.real_form import vanishes
from symnoise.theory.langevin.tape import UNDEFINED, Tape


@dataclass(frozen=True, eq=False)
class Output:
    """A quantity's change: `turns theta + rest z + direct sources`. It may be complex."""

    turns: np.ndarray
    rest: np.ndarray
    direct: np.ndarray

    @property
    def diffuses(self) -> bool:
        return bool((self.turns != 0).any())

    def in_doubles(self) -> "Output":
        return Output(*(x.astype(complex) for x in (self.turns, self.rest, self.direct)))

    def real_part(self, factor: complex = 1) -> "Output":
        """Of a multiple of an output in doubles."""
        return Output(*((factor * x).real + 0j for x in (self.turns, self.rest, self.direct)))


class Linearization:
    """Use it at the precision at which it was made."""

    def __init__(self, system: System, state: State) -> None:
        self.system, self.form = system, system.form
        self.balance = refine(system, state)
        self.state, self.frame = self.balance.state, self.balance.frame
        self.scales = Scales(system, self.balance)
        self.coordinates = Coordinates(self.balance, self.scales.sizes, self.scales.couplings)
        self._drift = Drift(system, doubles=False)
        self._negligible = mp.eps**0.6
        # A turn of every phase by an angle that no model singles out.
        angles = [mp.sqrt(k + 2) / 7 for k in range(self.frame.phases)]
        self._probe = self.frame.spin(np.array(angles, object))

    def _inputs(self, angles: np.ndarray | None = None) -> np.ndarray:
        values = self.state.values if angles is None else self.frame.move(self.state.values, angles)
        return self._drift.inputs(State(values, self.state.spin))

    def _tape(self, formula: sp.Expr) -> Tape:
        return Tape(self.form.split(formula), (*self.form.inputs, *self.form.sources))

    def value(self, formula: sp.Expr) -> mpf | mpc:
        """In the steady state at time zero, without noise. NaN where it is not defined."""
        point = np.append(self._inputs(), [mp.zero] * len(self.form.sources))
        try:
            real, imag = self._tape(formula).bind(self.system.precise_parameters()).values(point)
        except UNDEFINED:
            return mp.nan
        return real + 1j * imag if imag else real

    @cached_property
    def values(self) -> dict[str, mpf | mpc]:
        """Of every variable, definition and parameter."""
        equations, found = self.form.equations, {}
        for variable in equations.variables:
            parts = self.state.values[self.form.positions(variable)]
            found[variable.name] = mp.mpc(*parts) if len(parts) == 2 else parts[0]
        found |= {name: self.value(formula) for name, formula in equations.definitions.items()}
        return found | {x.name: value for x, value in self.system.precise_parameters().items()}

    def _inlet_after(self, angles: np.ndarray) -> tuple[np.ndarray, Sources]:
        """The inlet of a state that has turned, seen from the frame that turned with it."""
        sources = Sources(self.system, self._inputs(angles), self.shifts)
        return self.frame.turn(sources.inlet, -angles), sources

    @cached_property
    def shifts(self) -> dict[sp.Symbol, mpf]:
        """The rate at which each coloured source turns in the frame: its density moves by that."""
        fastest = max(np.abs(self.state.spin), default=0)
        if not self.form.coloured or fastest <= self._negligible * self.scales.rate:
            return {}
        time = mp.eps**0.4 / fastest
        now, later, earlier = (
            self.frame.turn(Sources(self.system, self._inputs(angles)).inlet, -angles)
            / self.scales.sizes[:, None]
            for angles in (self.state.spin * t for t in (0, time, -time))
        )
        change, shifts = (later - earlier) / (2 * time), {}
        for source in self.form.coloured:
            first, *second = self.form.positions(source)
            left = change[:, first]
            if second and (partner := now[:, second[0]]).any():
                shifts[source] = left @ partner / (partner @ partner)
                left = left - partner * shifts[source]
            if max(np.abs(left)) > 1e-10 * fastest * max(np.abs(now[:, first])):
                raise InputError(
                    f"the coloured source {source} does not turn with the field that it drives: "
                    "make it one complex source, or multiply it by the field"
                )
        return shifts

    @cached_property
    def sources(self) -> Sources:
        sources = Sources(self.system, self._inputs(), self.shifts)
        sources.require_covariance(self.scales.rate)
        if self.frame.phases:
            self._require_same_noise((sources.inlet, sources), self._inlet_after(self._probe))
        for total, rate in self.form.equations.conserved.items():
            self._require_silence(total, rate, sources)
        return sources

    def _require_silence(self, total: sp.Expr, rate: sp.Expr, sources: Sources) -> None:
        """A sum that noise alone changes would walk away, and every variable with it."""
        point = np.append(self._inputs(), [mp.zero] * len(self.form.sources))
        tape = self._tape(rate).bind(self.system.precise_parameters())
        kicks = tape.with_gradients(point)[1][0, len(self.form.inputs) :]
        density = sources.density(mp.mpf(self.scales.rate))
        members = [k for k, x in enumerate(self.form.variables) if total.has(x)]
        terms = np.abs(sources.inlet[members]).sum(0) + np.abs(kicks)
        if abs(kicks @ density @ kicks) > 1e-9 * (terms @ np.abs(density) @ terms):
            raise InputError(
                f"the drift conserves {total}, but the noise does not, so it would wander without "
                "bound. Let each transition's source leave one level and enter another, or replace "
                "one variable by a definition"
            )

    @cached_property
    def inlet(self) -> np.ndarray:
        """How the sources drive (theta, z)."""
        return self.coordinates.of_rows(self.sources.inlet)

    def _require_same_noise(self, *views: tuple[np.ndarray, Sources]) -> None:
        """The phase wanders, so noise that depends on it has no one strength."""
        for omega in self.scales.rate * np.geomspace(1e-6, 1, 7 if self.form.coloured else 1):
            before, after = (
                (matrix := inlet.astype(complex))
                @ sources.density(mp.mpf(omega)).astype(complex)
                @ matrix.conj().T
                for inlet, sources in views
            )
            spread = np.sqrt(np.maximum(np.abs(np.diag(before)), np.abs(np.diag(after))))
            rows = np.flatnonzero((np.abs(after - before) > 1e-9 * np.outer(spread, spread)).any(1))
            if len(rows):
                names = [self.form.written_name(k) for k in rows.tolist() if k < self.system.size]
                raise InputError(
                    f"the noise in {', '.join(dict.fromkeys(names)) or 'the formula'} depends on a "
                    "phase that the equations leave free. List the field's source under `complex`; "
                    "its correlation with a real source must be proportional to the field"
                )

    def output(self, formula: sp.Expr, name: str, *, logarithm: bool = False) -> Output:
        """The change of a real formula, or of a complex one's logarithm."""
        if not logarithm and not vanishes(self.form.split(formula)[1]):
            raise InputError(f"{name} is complex: take its re, im, abs or arg")
        if any(x.name.endswith(")") for x in formula.free_symbols):
            raise InputError(f"{name} holds a delayed value, which an output cannot")
        tape = self._tape(formula).bind(self.system.precise_parameters())
        size, silence = self.system.size, [mp.zero] * len(self.form.sources)

        def gradient(angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            try:
                value, (real, imag) = tape.with_gradients(np.append(self._inputs(angles), silence))
                row = (real + imag * mp.j) / mp.mpc(*value) if logarithm else real
                if any(not mp.isfinite(x) or isinstance(x, mpc) for x in (*value, *real, *imag)):
                    raise ArithmeticError
            except UNDEFINED:
                raise PhysicsError(f"{name} has no derivative in the steady state") from None
            return self.frame.turn(row[:size], -angles), row[len(self.form.inputs) :]

        (row, direct), (turned, turned_direct) = gradient(self._probe * 0), gradient(self._probe)
        weights = np.abs(row) * self.scales.sizes
        if max(np.abs(turned - row) * self.scales.sizes) > self._negligible * max(weights):
            raise InputError(
                f"{name} turns with a free phase, so its noise is not stationary"
                + (": the field must be one line" if logarithm else ": take its abs or its arg")
            )
        if self.frame.phases and any(direct):
            inlet, sources = self._inlet_after(self._probe)
            self._require_same_noise(
                (np.vstack([self.sources.inlet, direct]), self.sources),
                (np.vstack([inlet, turned_direct]), sources),
            )
        if max(weights) <= self._negligible**1.5 * abs(self.value(formula)) * (
            not logarithm
        ) and not any(direct):
            raise PhysicsError(
                f"{name} does not change to first order about the steady state, so the linearized "
                "equations say nothing of its noise"
            )
        turns, rest = np.split(self.coordinates.of_columns(row[None])[0], [self.frame.phases])
        terms = np.abs(row) @ np.abs(self.balance.generators)
        turns[np.abs(turns) <= terms * self._negligible] = 0
        return Output(turns, rest, direct)

    def dark_field(self) -> Output:
        """The change of a field that is zero in the steady state."""
        field = self.form.equations.field
        real, imag = self.form.split(field)
        parts = [(self.output(x, "the dark field"), y) for x, y in ((real, 1), (imag, mp.j)) if x]
        first = parts[0][0]
        return Output(first.turns, np.sum([x.rest * unit for x, unit in parts], 0), first.direct)

    @cached_property
    def field(self) -> Output | None:
        """The change of the field's logarithm, -u + i phi. None if there is no light."""
        field = self.form.equations.field
        if field is None or not self.value(field):
            return None
        output = self.output(field, "the field", logarithm=True)
        if any(abs(x.real) > self._negligible * abs(x) for x in output.turns):
            raise InputError("nothing holds the field's amplitude: it is as free as a phase")
        turns = np.array([mp.mpc(0, x.imag) for x in output.turns], object)
        return Output(turns, output.rest, output.direct)

    @property
    def omega(self) -> mpf | None:
        """The rate in the field's exp(-i omega t). None unless its phase is free."""
        if self.field is None or not self.field.diffuses:
            return None
        omega = -(self.field.turns @ self.state.spin[self.frame.leading]).imag
        return omega if abs(omega) > self._negligible * self.scales.rate else mp.zero

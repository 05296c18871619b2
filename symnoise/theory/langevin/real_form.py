"""Langevin equations in real variables and real sources."""

import random
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.theory.langevin.complex_parts import Parts, Splitter
from symnoise.theory.langevin.equations import OMEGA, Equations
from symnoise.theory.langevin.tape import UNDEFINED, Tape


class RealForm:
    """`d variables / dt = drift + inlet sources`, where the sources' density is `noise()`.

    A complex symbol z becomes its two neighbouring parts, z_re and z_im.

    Attributes
    ----------
    variables, sources : tuple of Symbol
    parts : dict
        The two real symbols of each complex variable and source.
    delays : tuple of Expr
    past : tuple of tuple of Symbol
        For each delay, symbols for all the variables at that earlier time.
    drift : tuple of Expr
    inlet : ImmutableSparseMatrix, shape (variables, sources)
    split : callable
        The real and imaginary parts of any formula in the model's own symbols.
    """

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        written = (*equations.variables, *equations.sources)
        self._taken = {x.name for x in (*written, *equations.parameters)} | {*equations.definitions}
        self.parts = {
            z: (self._new_symbol(f"{z}_re"), self._new_symbol(f"{z}_im"))
            for z in written
            if not z.is_real
        }
        self.variables = self._real_symbols(equations.variables)
        self.sources = self._real_symbols(equations.sources)
        self.delays = tuple(dict.fromkeys(delay for _, delay in equations.delayed.values()))
        self.past = tuple(
            tuple(self._new_symbol(f"{x}_past{k or ''}") for x in self.variables)
            for k in range(len(self.delays))
        )
        self.split = Splitter({**self.parts, **self._delayed_parts()})
        rates = [part for x in equations.variables for part in self._real_rates(x)]
        silence = dict.fromkeys(self.sources, sp.S.Zero)
        self.inlet = self._inlet(rates)
        self.drift = tuple(rate.xreplace(silence) for rate in rates)
        self._check_correlations()

    def _new_symbol(self, name: str) -> sp.Symbol:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return sp.Symbol(name, real=True)

    def _real_symbols(self, written: Iterable[sp.Symbol]) -> tuple[sp.Symbol, ...]:
        return tuple(part for z in written for part in self.parts.get(z, (z,)))

    def _delayed_parts(self) -> dict[sp.Symbol, Parts]:
        found = {}
        for symbol, (variable, delay) in self.equations.delayed.items():
            past = self.past[self.delays.index(delay)]
            real, *imag = (past[k] for k in self.positions(variable))
            found[symbol] = (real, imag[0] if imag else sp.S.Zero)
        return found

    def positions(self, written: sp.Symbol) -> list[int]:
        """Where a variable's or a source's parts stand among the real ones."""
        among = self.variables if written in self.equations.rates else self.sources
        return [among.index(part) for part in self.parts.get(written, (written,))]

    def _real_rates(self, variable: sp.Symbol) -> tuple[sp.Expr, ...]:
        real, imag = self.split(self.equations.rates[variable])
        if variable in self.parts:
            return real, imag
        if not vanishes(imag):
            raise InputError(
                f"the equation of {variable} is complex, but {variable} is real: list it under "
                "`complex`, or take re(...) of its complex terms"
            )
        return (real,)

    def _inlet(self, rates: list[sp.Expr]) -> sp.ImmutableSparseMatrix:
        columns = {source: k for k, source in enumerate(self.sources)}
        entries: dict[tuple[int, int], sp.Expr] = {}
        for row, rate in enumerate(rates):
            for term in sp.Add.make_args(rate):
                for source in term.free_symbols & columns.keys():
                    factor = term.diff(source)
                    if factor.free_symbols & columns.keys():
                        raise InputError(
                            f"the equation of {self.written_name(row)} is not linear in its noise "
                            "sources, so it has no meaning in Ito's sense"
                        )
                    place = row, columns[source]
                    entries[place] = entries.get(place, 0) + factor
        return sp.ImmutableSparseMatrix(len(rates), len(columns), entries)

    def written_name(self, position: int) -> str:
        """The variable to which a real one belongs."""
        real = self.variables[position]
        return str(next((z for z, parts in self.parts.items() if real in parts), real))

    def _check_correlations(self) -> None:
        for (first, second), value in self.equations.correlations.items():
            both_real = first.is_real and second.is_real and not value.has(OMEGA)
            if (first == second or both_real) and not vanishes(self.split(value)[1]):
                name = first if first == second else f"{first} {second}"
                raise InputError(f'the noise "{name}" must be real')

    @property
    def inputs(self) -> tuple[sp.Symbol, ...]:
        """The variables now, and then at each delay."""
        return (*self.variables, *(x for past in self.past for x in past))

    @cached_property
    def drift_tape(self) -> Tape:
        return Tape(self.drift, self.inputs)

    @cached_property
    def coloured(self) -> frozenset[sp.Symbol]:
        """The sources, as written, whose density depends on the frequency."""
        pairs = self.equations.correlations.items()
        return frozenset(source for pair, value in pairs if value.has(OMEGA) for source in pair)

    def jacobian(self, delay: int | None = None) -> sp.ImmutableMatrix:
        """The drift's derivatives by the variables now, or by those at one of the delays."""
        variables = self.variables if delay is None else self.past[delay]
        return sp.ImmutableMatrix(self.drift).jacobian(variables)

    def noise(self, shifts: Mapping[sp.Symbol, sp.Expr] | None = None) -> sp.ImmutableSparseMatrix:
        """The real sources' density: symmetric if they are white, else Hermitian in OMEGA.

        With `shifts`, a complex source F is replaced by F exp(i shifts[F] t).
        """
        entries = {}
        for (first, second), value in self.equations.correlations.items():
            shifted = value.xreplace({OMEGA: OMEGA + (shifts or {}).get(first, 0)})
            for row, a in zip(self.positions(first), _weights(first), strict=True):
                for column, b in zip(self.positions(second), _weights(second), strict=True):
                    real, imag = self.split(a * sp.conjugate(b) * shifted)
                    if not (first.is_real and second.is_real):
                        # The conjugate source adds the same density, mirrored.
                        real += real.xreplace({OMEGA: -OMEGA})
                        imag -= imag.xreplace({OMEGA: -OMEGA})
                    imag = imag if value.has(OMEGA) and row != column else 0
                    entries[row, column] = real + sp.I * imag
                    entries[column, row] = real - sp.I * imag
        return sp.ImmutableSparseMatrix(len(self.sources), len(self.sources), entries)


def _weights(source: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Each part of a complex source F is `weight F` plus its conjugate."""
    return (sp.S.One,) if source.is_real else (sp.S.Half, -sp.I / 2)


def vanishes(formula: sp.Expr) -> bool:
    """Whether a formula is zero for all values of its symbols: rounding alone does not repeat."""
    if formula == 0:
        return True
    symbols, draw = sorted(formula.free_symbols, key=str), random.Random(0)
    tape = Tape([formula], symbols)
    for _ in range(4):
        point, values = [draw.uniform(0.5, 1.5) for _ in symbols], []
        try:
            for digits in (100, 150):
                with mp.workdps(digits):
                    values.append(tape.bind({}).values(np.array(list(map(mp.mpf, point))))[0])
        except UNDEFINED:
            continue
        if values[1] and abs(values[0] - values[1]) < abs(values[1]) * 1e-10:
            return False
    return True

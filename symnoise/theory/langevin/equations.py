"""Langevin equations as a paper writes them."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

OMEGA = sp.Symbol("omega", real=True)  # the frequency of a coloured source


@dataclass(frozen=True, eq=False)
class Equations:
    """`d variable / dt = rates[variable]`, in Ito's sense, with every definition put in place.

    A variable or source is complex unless its symbol is real. Parameters are real symbols.
    """

    rates: Mapping[sp.Symbol, sp.Expr]
    sources: tuple[sp.Symbol, ...]
    # <F(t) conj(G(t'))> = correlations[F, G] delta(t - t'), for one order of each pair. With
    # OMEGA it is a density: the integral of exp(i omega t) <F(t) conj(G(0))>.
    correlations: Mapping[tuple[sp.Symbol, sp.Symbol], sp.Expr]
    # Each parameter's exact value, where it has one.
    parameters: Mapping[sp.Symbol, sp.Expr] = dataclasses.field(default_factory=dict)
    definitions: Mapping[str, sp.Expr] = dataclasses.field(default_factory=dict)
    # A symbol that stands for an earlier value, with its variable and its delay.
    delayed: Mapping[sp.Symbol, tuple[sp.Symbol, sp.Expr]] = dataclasses.field(default_factory=dict)
    # Where the search for the steady state starts, and at what rate the field then turns.
    guess: Mapping[sp.Symbol, sp.Expr] = dataclasses.field(default_factory=dict)
    guessed_omega: sp.Expr | None = None
    # The complex amplitude of the light, whose carrier is exp(-i omega t).
    field: sp.Expr | None = None
    # For each conserved sum that has replaced a variable, its rate, in which only noise is left.
    conserved: Mapping[sp.Expr, sp.Expr] = dataclasses.field(default_factory=dict)

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return tuple(self.rates)

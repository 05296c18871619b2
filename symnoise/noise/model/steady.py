"""A model in its steady state: the entry to the numeric route."""

from functools import cached_property

import numpy as np
import sympy as sp
from mpmath import mp, mpc
from numpy.typing import ArrayLike

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.model import Model
from symnoise.noise.model.choice import find_state, follow_state
from symnoise.noise.model.fluctuations import Fluctuations
from symnoise.noise.model.frame import State
from symnoise.noise.model.linearization import Linearization, Output
from symnoise.noise.model.response import Response
from symnoise.noise.model.search import Candidate, drop_rounding
from symnoise.noise.model.stability import stability_of
from symnoise.noise.model.system import WORKING_DIGITS, Overrides, System
from symnoise.noise.spectrum.poles import relaxation_poles

_RINGING_WITH_DELAY = 8
_working_precision = mp.workdps(WORKING_DIGITS)


class SteadyModel:
    """Rates are angular, in the inverse of the model's unit of time. Nothing here warns.

    Attributes
    ----------
    state : State
        In doubles.
    others : list of Candidate
        The other steady states that the search came upon.
    """

    @_working_precision
    def __init__(self, chosen: Candidate, others: list[Candidate]) -> None:
        system = chosen.search.system
        self.system, self.model, self.chosen, self.others = system, system.model, chosen, others
        self.linear = Linearization(system, chosen.upright)
        refined = self.linear.state
        self.state = State(refined.values.astype(float), refined.spin.astype(float))
        self.response = Response.of(self.linear.balance, self.linear.coordinates)
        self.stability = stability_of(self.response)

    @property
    def stable(self) -> bool:
        return self.stability.stable

    @property
    def poles(self) -> Complexes:
        """Each contributes exp(pole t). Free phases have none. With delays, those near the axis."""
        return self.stability.poles

    @property
    def relaxation_poles(self) -> Complexes:
        """By rising frequency. A delay has endless ones, of which the least damped are kept."""
        ringing = relaxation_poles(self.poles[self.poles.imag > 1e-7 * np.abs(self.poles)])
        if self.response.delays:
            ringing = ringing[np.sort(np.argsort(-ringing.real)[:_RINGING_WITH_DELAY])]
        return ringing

    @cached_property
    @_working_precision
    def values(self) -> dict[str, float | complex]:
        """The steady value of every variable, definition and parameter."""
        values = self.linear.values.items()
        return {
            name: drop_rounding(complex(x)) if isinstance(x, mpc) else float(x)
            for name, x in values
        }

    @cached_property
    @_working_precision
    def omega(self) -> float | None:
        """The rate in the field's exp(-i omega t). None unless its phase is free."""
        return None if self.linear.omega is None else float(self.linear.omega)

    @cached_property
    @_working_precision
    def field(self) -> Output:
        """The change of the field's logarithm."""
        if self.model.equations.field is None:
            raise InputError(
                "the model names no field: set `field` under [model], or ask for the noise of any "
                "formula with `symnoise measure MODEL density --of FORMULA`"
            )
        if self.linear.field is None:
            raise PhysicsError(
                "the field is dark in the steady state, as below threshold, so it has no phase to "
                "follow. `symnoise spectrum` gives its line in double precision, and `symnoise "
                "measure MODEL density --of FORMULA` the noise of its quadratures"
            )
        return self.linear.field.in_doubles()

    @cached_property
    @_working_precision
    def dark_field(self) -> Output | None:
        """The change of the field itself, if the model has one and it is dark."""
        if self.model.equations.field is None or self.linear.field is not None:
            return None
        return self.linear.dark_field().in_doubles()

    @cached_property
    @_working_precision
    def fluctuations(self) -> Fluctuations:
        if not self.stable:
            raise PhysicsError(f"{self.instability}, so it has no noise spectrum")
        linear = self.linear
        inlet = linear.inlet.astype(float)
        return Fluctuations(self.response, inlet, linear.sources, self.poles, linear.scales.rate)

    @property
    def instability(self) -> str:
        """Why the state is not stable."""
        if self.stability.marginal:
            return (
                "the steady state is only marginally stable (it lies at a threshold, or the "
                "equations conserve some quantity, which should then replace a variable)"
            )
        growing = self.poles[self.poles.real > 0]
        if not len(growing):
            return f"the steady state is unstable (growing poles: {self.stability.growing})"
        worst = growing[growing.real.argmax()]
        return (
            f"the steady state is unstable (a fluctuation at angular frequency "
            f"{abs(worst.imag):.4g} grows at the rate {worst.real:.4g})"
        )

    @cached_property
    def linewidth(self) -> float:
        """The rate at which the variance of the field's phase grows. Zero if it is locked."""
        return self.fluctuations.diffusion(self.field)

    @_working_precision
    def output(self, of: str | sp.Expr) -> Output:
        """The change of a real formula of the variables, definitions and sources."""
        return self.linear.output(self.model.read_formula(of), str(of)).in_doubles()

    def density(self, of: str | sp.Expr, omega: ArrayLike) -> Reals:
        """Two-sided."""
        return self.fluctuations.density(self.output(of), np.atleast_1d(np.asarray(omega, float)))

    def variance(self, of: str | sp.Expr) -> float:
        return self.fluctuations.variance(self.output(of))


@_working_precision
def steady_model(
    model: Model, parameters: Overrides | None = None, start: State | None = None
) -> SteadyModel:
    """Find the steady state. `parameters` replace the model's own.

    `start` is the state at nearby parameters. It is followed, stable or not, while it exists.
    """
    system = System(model, parameters)
    if start is not None and (followed := follow_state(system, start)):
        return SteadyModel(followed, [])
    return SteadyModel(*find_state(system))

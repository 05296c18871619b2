"""A user's formula for a quantity of their own model, and that quantity's true value."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import sympy as sp
from mpmath import mp
from numpy.typing import ArrayLike

from symnoise._support.errors import InputError, PhysicsError
from symnoise.checks.checking.quantities import MODEL_QUANTITIES, quantity_named
from symnoise.checks.checking.trial import match_symbols
from symnoise.laser.model import Model
from symnoise.laser.reader import Source, load
from symnoise.noise.model.steady import SteadyModel, steady_model
from symnoise.noise.model.system import WORKING_DIGITS
from symnoise.noise.precise.model import PreciseModel
from symnoise.symbolic.evaluation import Number, Point
from symnoise.symbolic.parsing import parse_formula, symbol_name
from symnoise.symbolic.parsing.names import Names
from symnoise.symbolic.parsing.printing import plain

Settings = Mapping[str | sp.Symbol, ArrayLike]

FIELD_FREQUENCY = "omega_s"
_DENSITY_FREQUENCY = "angular frequency of a density"
_NEEDS_SUBJECT = ("density", "variance", "steady")


def load_model(laser: Source) -> Model:
    model = load(laser).system
    if not isinstance(model, Model):
        raise InputError(
            "this laser is not a [model] file. For the paper's equations, leave out --laser: "
            "`check` then tries all lasers, and `compare --laser` takes one"
        )
    return model


def symbol_meanings(model: Model) -> dict[str, str]:
    """The symbols that a formula may use. The model's own names come before ours."""
    equations = model.equations
    meanings = {symbol.name: "parameter" for symbol in equations.parameters}
    meanings |= {symbol.name: "variable, at its steady value" for symbol in equations.variables}
    for name, formula in equations.definitions.items():
        if not formula.has(*equations.sources):
            meanings[name] = "definition, at its steady value"
    variable = "omega"
    while variable in meanings:
        variable += "_F"
    meanings[variable] = _DENSITY_FREQUENCY
    if equations.field is not None:
        meanings.setdefault(FIELD_FREQUENCY, "rate at which the steady field turns")
    return meanings


class ModelFormula:
    """Rates are angular, and a model with units is in SI."""

    def __init__(
        self,
        laser: Source,
        quantity: str,
        formula: str | sp.Expr,
        of: str | sp.Expr | None,
        pole: int,
    ) -> None:
        self.model, self.pole = load_model(laser), pole
        kind = quantity_named(quantity, MODEL_QUANTITIES)
        self.kind = kind.name
        if (of is None) == (self.kind in _NEEDS_SUBJECT):
            need = "needs --of, a formula in the variables" if of is None else "takes no --of"
            raise InputError(f"the quantity {self.kind} {need}")
        if not isinstance(pole, int) or pole < 0 or (pole and "relaxation" not in self.kind):
            raise InputError("--pole counts the relaxation oscillations from 0, and is for those")
        self.of = "" if of is None else of
        self.parameters = {x.name: value for x, value in self.model.equations.parameters.items()}
        meanings = symbol_meanings(self.model)
        self.symbols = {name: sp.Symbol(name) for name in meanings}
        variable = next(name for name in meanings if meanings[name] == _DENSITY_FREQUENCY)
        self.variable = self.symbols[variable] if kind.variable else None
        if self.variable is None:
            del self.symbols[variable]
        label = (
            self.kind
            if of is None
            else f"{self.kind} of {of if isinstance(of, str) else plain(of)}"
        )
        self.quantity = replace(kind, name=label, variable=variable if kind.variable else "")
        self.formula = (
            parse_formula(formula, self.symbols)
            if isinstance(formula, str)
            else match_symbols(formula, Names(self.symbols))
        )

    def read_name(self, name: str | sp.Symbol, *, with_variable: bool = False) -> str:
        """Of a parameter."""
        allowed = [*self.parameters, *([self.quantity.variable] if with_variable else [])]
        text = str(name)
        if text and text not in allowed and (not text.isascii() or "\\" in text):
            text = symbol_name(text)
        if not text or text not in allowed:
            choices = ", ".join(filter(None, allowed))
            raise InputError(
                f"the model has no parameter {name} that is a number: it has {choices}"
            )
        return text

    def read_numbers(self, name: str, given: ArrayLike, count: int) -> list[float]:
        """One value or two ends, as they were typed."""
        try:
            numbers = np.atleast_1d(np.asarray(given)).astype(float, casting="same_kind")
        except (TypeError, ValueError):
            raise InputError(f"the value of {name} must be a real number") from None
        if numbers.shape != (count,) or not np.isfinite(numbers).all():
            wanted = (
                "is an axis, so it needs two finite ends" if count > 1 else "takes one finite value"
            )
            raise InputError(f"{name} {wanted}")
        return list(numbers.tolist())

    def in_si(self, name: str, value: float) -> sp.Expr:
        """From the unit in which the model gives the parameter."""
        return sp.Rational(repr(float(value))) * self.model.unit_of(name)[1]

    def solve(self, parameters: Mapping[str, sp.Expr], near: SteadyModel | None) -> SteadyModel:
        """The state that continues `near`. Raises PhysicsError unless it is stable, and alike."""
        with np.errstate(all="ignore"):  # where there is no state, the search may overflow
            steady = steady_model(self.model, parameters, near and near.state)
        if not steady.stable:
            raise PhysicsError(steady.instability)
        if near is not None and _character(steady) != _character(near):
            raise PhysicsError("the steady state is of another kind, as beyond a threshold")
        return steady

    def point(self, solved: SteadyModel | PreciseModel) -> Point:
        """The values of the formula's symbols, but for its variable."""
        values = dict(solved.linear.values)
        if FIELD_FREQUENCY not in values:
            values[FIELD_FREQUENCY] = solved.linear.omega or mp.zero
        return {symbol: values[name] for name, symbol in self.symbols.items() if name in values}

    def true_value(self, solved: SteadyModel | PreciseModel, at: Number | np.ndarray) -> Number:
        """In the precision of `solved`. Raises PhysicsError where there is no such quantity."""
        if self.kind == "density":
            return solved.density(self.of, at)
        if self.kind == "variance":
            return solved.variance(self.of)
        if self.kind == "steady":
            return solved.linear.value(self.model.read_formula(self.of))
        if self.kind in ("linewidth", "frequency"):
            width = solved.linewidth
            if solved.omega is None:
                raise PhysicsError(f"the field is locked, so it has no {self.kind} of its own")
            return width if self.kind == "linewidth" else solved.omega
        poles = oscillating_poles(solved)
        if len(poles) <= self.pole:
            raise PhysicsError(f"the model has {len(poles)} relaxation oscillations here")
        return poles[self.pole].imag if self.kind.endswith("frequency") else -poles[self.pole].real


def oscillating_poles(solved: SteadyModel | PreciseModel) -> list[Number]:
    """Those that `solve` lists, or if it lists none, any that are complex. By rising frequency."""
    rough = solved.steady if isinstance(solved, PreciseModel) else solved
    assert isinstance(rough, SteadyModel)
    chosen = list(rough.relaxation_poles) or sorted(
        (pole for pole in rough.poles if pole.imag > 1e-5 * abs(pole)), key=lambda pole: pole.imag
    )
    return [min(solved.poles, key=lambda each: abs(each - complex(pole))) for pole in chosen]


def natural_rates(steady: SteadyModel) -> tuple[float, float]:
    """The slowest and the fastest."""
    rates = np.abs(steady.poles).tolist() or [float(steady.linear.scales.rate)]
    return min(rates), max(rates)


@mp.workdps(WORKING_DIGITS)
def _character(steady: SteadyModel) -> tuple[bool, int]:
    """Whether the field is dark, and how many phases are free."""
    return steady.linear.field is None, steady.linear.frame.phases

"""A formula against a user's model, at parameters drawn around the model's own."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError, PhysicsError
from symnoise.checks.checking.base import BaseTrial
from symnoise.checks.checking.model_formula import (
    ModelFormula,
    Settings,
    natural_rates,
    oscillating_poles,
)
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.precise.model import PreciseModel
from symnoise.symbolic.evaluation import Number, Point
from symnoise.symbolic.sampling import OutsideDomain, round_to_digits

_Parameters = tuple[tuple[str, sp.Expr], ...]

_WIDEST = 0.5  # decades, by which a parameter may differ from the model's own
_TRIES = 12
_LEAST_DIGITS, _MOST_DIGITS = 50, 1600


@dataclass(frozen=True)
class ModelCase:
    """Parameters, and where a density's frequency lies: a region, and a number of order 1."""

    parameters: _Parameters
    region: str = ""
    position: float = 0.0

    @property
    def key(self) -> "ModelCase":
        return self


class ModelFamily:
    """The model's stable states that continue its own. Parameters that are 0 or set stay so."""

    def __init__(self, subject: ModelFormula, settings: Settings) -> None:
        self.subject, self.words = subject, dict[str, str]()
        given = {subject.read_name(name): value for name, value in settings.items()}
        self.fixed = {
            name: subject.in_si(name, *subject.read_numbers(name, value, 1))
            for name, value in given.items()
        }
        self.centre = subject.parameters | self.fixed
        self.varied = [name for name, x in self.centre.items() if x and name not in self.fixed]
        self.own = subject.solve(self.centre, None)
        subject.true_value(self.own, natural_rates(self.own)[0])  # it says why there is none
        self._states: dict[_Parameters, SteadyModel | str] = {}
        self._starts: dict[int, _Parameters] = {}

    @property
    def regions(self) -> tuple[str, ...]:
        if self.subject.variable is None:
            return ("",)
        return ("slow", "between", "resonance") if oscillating_poles(self.own) else ("slow",)

    @property
    def small_parameters(self) -> tuple[str, ...]:
        names = [name for name in self.centre if name not in self.fixed]
        names = [*filter(None, [self.subject.quantity.variable]), *names]
        return tuple(each for name in names for each in (name, f"1/{name}"))

    def steady(self, parameters: _Parameters) -> SteadyModel:
        if parameters not in self._states:
            try:
                steady = self.subject.solve(dict(parameters), self.own)
                self.subject.true_value(steady, natural_rates(steady)[0])
                self._states[parameters] = steady
            except (PhysicsError, InputError) as error:
                self._states[parameters] = str(error)
        if isinstance(found := self._states[parameters], str):
            raise OutsideDomain(found)
        return found

    def any_case(self, rng: random.Random, decades: float) -> ModelCase:
        parameters = self._draw(rng, min(_WIDEST, decades / 4))
        if self.subject.variable is None:
            return ModelCase(parameters)
        slow, fast = natural_rates(self.steady(parameters))
        at = slow * math.exp(rng.uniform(-decades, decades + math.log(fast / slow)))
        return ModelCase(parameters, "", round_to_digits(at) * rng.choice((-1, 1)))

    def case_in_limit(self, seed: int, small: Sequence[str], near: str, size: float) -> ModelCase:
        """Each `small` parameter is `size` times a value near the model's own."""
        if seed not in self._starts:
            self._starts[seed] = self._draw(random.Random(seed), 0.1)
        values, factor = dict(self._starts[seed]), sp.Rational(f"{float(size):.12g}")
        position = random.Random(seed).uniform(0.3, 0.8)
        for name in small:
            parameter = name.removeprefix("1/")
            scale = factor if name == parameter else 1 / factor
            if parameter in values:
                values[parameter] = (values[parameter] or 1) * scale
            else:
                near, position = "slow" if name == parameter else "fast", position * float(scale)
        return ModelCase(tuple(values.items()), near, position)

    def frequency(self, case: ModelCase) -> float:
        if not case.region:
            return case.position
        steady = self.steady(case.parameters)
        slow, fast = natural_rates(steady)
        if not (poles := oscillating_poles(steady)) and case.region in ("between", "resonance"):
            raise OutsideDomain("the model no longer oscillates")
        if case.region == "resonance":
            decay, frequency = -poles[0].real, poles[0].imag
            digits = 5 + round(math.log10(1 + frequency / decay))
            return round_to_digits(frequency + case.position * decay, digits)
        if case.region == "between":
            return round_to_digits(case.position * poles[0].imag, 5)
        slow = min([slow, *(-2 * pole.real for pole in poles)])
        return round_to_digits(case.position * (fast if case.region == "fast" else slow), 5)

    def _draw(self, rng: random.Random, decades: float) -> _Parameters:
        """Nearer to the model's own each time that the state is unstable or missing."""
        for attempt in range(_TRIES):
            values = dict(self.centre)
            for name in self.varied:
                factor = 10 ** (rng.uniform(-decades, decades) / 2**attempt)
                values[name] = sp.Rational(f"{float(values[name]) * factor:.{3 + attempt // 2}e}")
            try:
                self.steady(tuple(values.items()))
            except OutsideDomain:
                continue
            return tuple(values.items())
        raise PhysicsError("the model has no like stable state at any parameters near its own")


class ModelTrial(BaseTrial[ModelCase]):
    family: ModelFamily

    def __init__(self, subject: ModelFormula, settings: Settings) -> None:
        self.subject, family = subject, ModelFamily(subject, settings)
        quantity = replace(subject.quantity, near=family.regions[-1:])
        super().__init__(quantity, subject.formula, family, subject.variable)
        self._solved: dict[tuple[_Parameters, int], PreciseModel] = {}

    @property
    def scope(self) -> str:
        family, model = self.family, self.subject.model
        text = f"stable states of {model.name}"
        if family.varied:
            text += f", with {', '.join(family.varied)} up to 3 times above or below its own"
        if held := [name for name in family.centre if name not in family.varied]:
            text += ", only at " + ", ".join(f"{x} = {float(family.centre[x]):g}" for x in held)
        return f"{text} (in SI, with angular rates)" if model.scale.physical else text

    def find_point(self, case: ModelCase) -> Point:
        with mp.workdps(self._working_digits()):
            values = self.subject.point(self._solve(case))
        # Rounded, they are known to be inexact.
        point = {symbol: +value for symbol, value in values.items()}
        return point | {self.variable: mp.mpf(str(self.family.frequency(case)))}

    def find_truth(self, case: ModelCase) -> Number:
        with mp.workdps(self._working_digits()):
            at = mp.mpf(str(self.family.frequency(case)))
            value = self.subject.true_value(self._solve(case), at)
        return +value

    def shown_values(self, case: ModelCase) -> dict[str, np.ndarray]:
        point = self.point(case)
        shown = {*self.formula.free_symbols, self.variable} & set(self.subject.symbols.values())
        values: Mapping[str, object] = {name: float(value) for name, value in case.parameters}
        others = {symbol.name: point[symbol] for symbol in sorted(shown, key=str)}
        return {name: np.array(value, object) for name, value in {**values, **others}.items()}

    def _working_digits(self) -> int:
        """Few distinct precisions, since each costs a solve."""
        digits = _LEAST_DIGITS
        while digits < mp.dps:
            digits *= 2
        if digits > _MOST_DIGITS:
            raise OverflowError("the formula cancels too many digits")
        return digits

    def _solve(self, case: ModelCase) -> PreciseModel:
        key = (case.parameters, mp.dps)
        if key not in self._solved:
            try:
                self._solved[key] = PreciseModel(self.family.steady(case.parameters))
            except PhysicsError as error:
                raise OutsideDomain(str(error)) from None
        return self._solved[key]

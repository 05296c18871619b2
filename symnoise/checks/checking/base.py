"""One formula set against one quantity: is it exact, and if not, how does its error fall?"""

import abc
import functools
import math
import random
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
import sympy as sp
from flint import acb, ctx
from mpmath import mp

from symnoise.checks.checking.quantities import Quantity
from symnoise.symbolic.ball.evaluation import Enclosure, enclose, narrow
from symnoise.symbolic.ball.numbers import to_ball, to_number, working_bits
from symnoise.symbolic.difference import InBalls
from symnoise.symbolic.evaluation import Number, Point
from symnoise.symbolic.judge import SEEDS, Limit, judge
from symnoise.symbolic.judgement import Judgement

_DIGITS = 30
_MOST_DIGITS = 200
_GUARD_BITS = 64


class Keyed(Protocol):
    @property
    def key(self) -> Hashable: ...


Case = TypeVar("Case", bound=Keyed)
Drawn = TypeVar("Drawn", covariant=True)


class Cases(Protocol[Drawn]):
    """The lasers on which a formula is tried."""

    @property
    def regions(self) -> tuple[str, ...]: ...

    @property
    def small_parameters(self) -> tuple[str, ...]: ...

    @property
    def words(self) -> Mapping[str, str]:
        """What a small parameter is called in a sentence, if not by its name."""

    def any_case(self, rng: random.Random, decades: float) -> Drawn: ...

    def case_in_limit(self, seed: int, small: Sequence[str], near: str, size: float) -> Drawn: ...


class BaseTrial(abc.ABC, Generic[Case]):
    """The formula is evaluated in balls, and so is the quantity if it has a `closed_form`."""

    closed_form: sp.Expr | None = None

    def __init__(
        self, quantity: Quantity, formula: sp.Expr, family: Cases[Case], variable: sp.Symbol | None
    ) -> None:
        self.quantity, self.formula, self.family = quantity, formula, family
        self.variable = sp.Dummy() if variable is None else variable
        self.digits, self._limit_digits = _DIGITS, _DIGITS // 2
        self._known: dict[Hashable, Any] = {}

    @property
    @abc.abstractmethod
    def scope(self) -> str:
        """The lasers for which a verdict holds."""

    @abc.abstractmethod
    def find_point(self, case: Case) -> Point:
        """Every symbol's value, at the working precision."""

    @abc.abstractmethod
    def find_truth(self, case: Case) -> Number:
        """The quantity, if it has no closed form, at the working precision."""

    @abc.abstractmethod
    def shown_values(self, case: Case) -> dict[str, np.ndarray]:
        """What a counterexample lists."""

    def point(self, case: Case) -> Point:
        """In mpmath numbers."""

        def convert(value: object) -> Number:
            return to_number(value if isinstance(value, acb) else to_ball(value))

        def compute() -> Point:
            with working_bits(mp.prec + _GUARD_BITS):
                values = self._ball_point(case).items()
                return {symbol: np.frompyfunc(convert, 1, 1)(value) for symbol, value in values}

        return self._cached("numbers", case, compute)

    def given(self, case: Case) -> Number:
        return self._number(self.formula, case)

    def true(self, case: Case) -> Number:
        if self.closed_form is None:
            return self._cached("truth", case, functools.partial(self.find_truth, case))
        return self._cached("truth", case, functools.partial(self._number, self.closed_form, case))

    def exactness(self) -> Judgement:
        return judge(*self._sides(), sample=self.family.any_case, digits=self.digits, decades=2)

    def resolve(self, error: float) -> None:
        """From now on, work with enough digits to see an error of this size."""
        needed = min(_MOST_DIGITS, -round(math.log10(error))) if 0 < error < 1 else 0
        self.digits = max(self.digits, needed + 20)
        self._limit_digits = max(self._limit_digits, needed + 5)

    def in_limit(self, small: Sequence[str], near: str) -> Judgement:
        """How the relative error falls in one region, for the slowest of several lasers."""
        paths = [functools.partial(self.family.case_in_limit, seed, small, near) for seed in SEEDS]
        limit = Limit(", ".join(small), paths, steps=7)
        return judge(*self._sides(), small=limit, digits=self._limit_digits)

    def regions(self, small: Sequence[str], near: Sequence[str]) -> Sequence[str]:
        """A limit of the variable itself leaves no choice of region."""
        takes_variable = self.quantity.variable in (name.removeprefix("1/") for name in small)
        return ("",) if takes_variable else near

    def _sides(self) -> tuple[InBalls, Callable[[Case], object]]:
        given = InBalls(functools.partial(self._enclose, self.formula))
        if self.closed_form is None:
            return given, self.true
        return given, InBalls(functools.partial(self._enclose, self.closed_form))

    def _ball_point(self, case: Case) -> Point:
        return self._cached(ctx.prec, case, functools.partial(self.find_point, case))

    def _enclose(self, expression: sp.Expr, case: Case) -> Enclosure:
        return enclose(expression, self._ball_point(case))

    def _number(self, expression: sp.Expr, case: Case) -> Number:
        found = narrow(functools.partial(self._enclose, expression, case), mp.prec)
        return to_number(found.entries[0])

    def _cached(self, what: Hashable, case: Case, compute: Callable[[], Any]) -> Any:
        key = (what, mp.prec, case.key)
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

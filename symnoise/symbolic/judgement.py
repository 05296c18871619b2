"""What the judge finds: a verdict, with a counterexample or a measured order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from symnoise.symbolic.evaluation import Number
from symnoise.symbolic.sampling import round_to_digits

Verdict = Literal["exact", "asymptotic", "wrong", "undecided"]
Shown = TypeVar("Shown")


@dataclass(frozen=True)
class Counterexample(Generic[Shown]):
    """A point at which a formula differs from the derived value.

    `check` gives the numbers as floats or complex numbers, and `verify` as text of seven digits.

    Attributes
    ----------
    values : dict
        The value of each symbol. `inputs` is another name for it.
    formula
        The value of the formula that was tested: of a matrix, the entry that differs most.
        `printed` is another name for it.
    derived
        The value that it should have.
    relative_error : float
        Their difference over the derived value, or over a matrix's largest derived entry.
    """

    values: dict[Any, Shown | tuple[Shown, ...]]
    formula: Shown
    derived: Shown
    relative_error: float

    @classmethod
    def between(
        cls,
        values: Mapping[Any, Shown | tuple[Shown, ...]],
        formula: Sequence[Number],
        derived: Sequence[Number],
        show: Callable[[Number], Shown] = lambda number: number,
    ) -> "Counterexample[Shown]":
        """From the entries of both sides. `show` converts the pair that differs most."""
        gaps = [abs(a - b) for a, b in zip(formula, derived, strict=True)]
        largest = max(gaps)

        def rank(entry: int) -> list[float]:
            """A fixed rule breaks ties, as in a symmetric matrix, so that rounding error cannot."""
            keys = (gaps[entry] / largest, abs(derived[entry]), -abs(formula[entry]))
            return [round_to_digits(key, 12) for key in keys]

        entry = max(range(len(gaps)), key=rank) if largest else 0
        error = largest / (max(map(abs, derived)) or 1)
        return cls(dict(values), show(formula[entry]), show(derived[entry]), float(error))

    @property
    def inputs(self) -> dict[Any, Shown | tuple[Shown, ...]]:
        return self.values

    @property
    def printed(self) -> Shown:
        return self.formula


@dataclass(frozen=True)
class Convergence:
    """How an error falls as a small parameter shrinks: error ~ parameter**measured_order.

    Attributes
    ----------
    parameter : str
        The small parameter's name.
    needed_order : int or None
        The order that was asked for, or None if any fall will do.
    measured_order : float or None
        0 or less if the error does not fall, and None if the slope did not settle. If the error
        vanishes or falls faster than any power it is infinite, which `verify` gives as None.
    values, errors : tuple of float
        The parameter at each step, and the error there.
    """

    parameter: str
    needed_order: int | None
    measured_order: float | None
    values: tuple[float, ...]
    errors: tuple[float, ...]


@dataclass(frozen=True)
class Judgement:
    """True if the verdict is `exact` or `asymptotic`."""

    verdict: Verdict
    evidence: str  # a phrase for the user
    point: Any = None  # where the sides differ, of whatever type the sampler or the limit gives
    counterexample: Counterexample[Number] | None = None  # has `values` if the point is a mapping
    convergence: Convergence | None = None

    def __bool__(self) -> bool:
        return self.verdict in ("exact", "asymptotic")

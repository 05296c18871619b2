"""One formula's values over a range, and the digits that it loses in doubles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Complexes, Reals

ALL_DIGITS = 53 * np.log10(2)
NOTABLE_LOSS = 2  # digits


def _digits_lost(error: Reals) -> Reals:
    with np.errstate(divide="ignore"):
        return np.clip(np.log10(error) + ALL_DIGITS, 0, ALL_DIGITS)


@dataclass(frozen=True, eq=False)
class Evaluated:
    """One formula over the range. Errors are relative, and NaN where they have no meaning.

    Attributes
    ----------
    formula : str
        The formula's name or text.
    value : ndarray
        Its true value at each point, rounded to a double.
    rounding_error : ndarray
        The error of its evaluation in doubles; `digits_lost` gives it in digits.
    sensitivity : ndarray
        The error that rounding the inputs causes by itself; `unavoidable_loss` gives it in digits.
    weakness : str
        The operation that is most to blame, if rearranging the formula could help.
    """

    formula: str
    value: Reals | Complexes
    rounding_error: Reals
    sensitivity: Reals
    weakness: str = ""

    @property
    def digits_lost(self) -> Reals:
        return _digits_lost(self.rounding_error)

    @property
    def unavoidable_loss(self) -> Reals:
        return _digits_lost(self.sensitivity)

    @property
    def loses_digits(self) -> NDArray[np.bool_]:
        """Where rearranging the formula could gain a notable number of digits."""
        return self.digits_lost - self.unavoidable_loss > NOTABLE_LOSS

    @property
    def worst(self) -> int:
        return int(np.nanargmax(self.digits_lost - self.unavoidable_loss))


@dataclass(frozen=True, eq=False)
class Peaks:
    """Further points, around the peaks of either formula and of the error.

    Attributes
    ----------
    at, approximation, reference, relative_error : ndarray
        The points in rising order, the true values there, and the error.
    poles : tuple of float
        Where the error was still rising at the last digit of the swept symbol.
    """

    at: Reals
    approximation: Complexes
    reference: Complexes
    relative_error: Reals
    poles: tuple[float, ...] = ()

"""The limits of symbolic work, and what to do about them."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import sympy as sp

from symnoise._support.time_limit import TimeLimit, TimeLimitError
from symnoise.symbolic.response.field import TooLong

DEFAULT_SECONDS = 60
_Result = TypeVar("_Result")


def run_with_advice(
    limit: TimeLimit, work: Callable[[], _Result], advice: Callable[[], str]
) -> _Result:
    try:
        return limit.run(work)
    except TimeLimitError as error:
        raise TimeLimitError(f"the algebra was {error}. {advice()}") from None
    except (TooLong, RecursionError):
        raise TimeLimitError(f"the algebra grew too long while {limit.stage}. {advice()}") from None


def within_limit(
    work: Callable[[], _Result], stage: str, seconds: float | None, symbols: Iterable[sp.Basic]
) -> _Result:
    def advice() -> str:
        names = ", ".join(sorted(map(str, symbols)))
        return f"Give numbers for some of {names}." if names else "Raise time_limit."

    limit = TimeLimit(seconds, progress=True)
    limit.stage = stage
    return run_with_advice(limit, work, advice)

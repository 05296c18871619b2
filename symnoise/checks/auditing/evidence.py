"""The outcome of one test of a line."""

from dataclasses import dataclass
from typing import Literal

from symnoise.symbolic.judgement import Convergence, Counterexample

Verdict = Literal["exact", "asymptotic", "convention", "wrong", "definition", "assumption"]
Method = Literal["proof", "points", "order", "dimensions", "computation"]


@dataclass(frozen=True)
class Evidence:
    """One test of one of a line's formulas.

    Attributes
    ----------
    outcome : {"pass", "fail", "undecided"}
    method : {"proof", "points", "order", "dimensions", "computation"}
    summary : str
        What was found, in a phrase.
    formula : int
        Which of the line's formulas, counted from 1. 0 is a check of the line's consistency.
    convergence : Convergence or None
        The errors from which an order was measured.
    counterexample : Counterexample or None
        Where the formula fails, with its numbers as text.
    """

    outcome: Literal["pass", "fail", "undecided"]
    method: Method
    summary: str
    formula: int = 0
    convergence: Convergence | None = None
    counterexample: Counterexample[str] | None = None

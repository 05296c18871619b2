"""A point at which a line fails, written out so that a reader can check it."""

from typing import Any

from mpmath import mp

from symnoise.paper.audit.evaluation import Evaluation
from symnoise.paper.audit.result import Counterexample
from symnoise.paper.audit.typeset import plain

_CONSTANTS = ("i", "pi", "mu", "0", "R")
_OF_THE_LASER = ("a_0", "gamma", "A(", "B(", "c(", "c_", "C_")


def counterexample(
    evaluation: Evaluation, printed: list[Any], derived: list[Any]
) -> Counterexample:
    """`evaluation` has just computed the printed side, so it knows which symbols that reads."""
    ours, theirs = max(zip(derived, printed, strict=True), key=lambda pair: abs(pair[0] - pair[1]))
    error = abs(ours - theirs) / (max(map(abs, derived)) or 1)
    return Counterexample(_inputs(evaluation), number(theirs), number(ours), float(error))


def _inputs(evaluation: Evaluation) -> dict[str, str]:
    """The laser, or else the gain medium's numbers, and the other short values that were read."""
    point = evaluation.point
    of_medium = "medium" in vars(point)
    names = () if of_medium else ("a0", "R", "gamma", "c")
    inputs = {name: number(point.laser.values[name]) for name in names}
    for (kind, *arguments), value in evaluation.known.items():
        name = plain(kind(*(each if isinstance(each, int) else 0 for each in arguments)))
        repeated = name in _CONSTANTS or (not of_medium and name.startswith(_OF_THE_LASER))
        brief = not isinstance(value, mp.matrix) or value.cols == 1
        if brief and not (repeated or kind.means) and all(isinstance(x, int) for x in arguments):
            inputs[name] = number(value)
    return inputs


def number(value: Any) -> str:
    """Seven digits of a number, or of each one in a list or a matrix."""
    if isinstance(value, list | mp.matrix):
        return "[" + ", ".join(map(number, value)) + "]"
    z = complex(value)
    real, imaginary = (part * (abs(part) > 1e-15 * abs(z)) + 0.0 for part in (z.real, z.imag))
    if not imaginary:
        return f"{real:.7g}"
    return f"{real:.7g}{imaginary:+.7g}i" if real else f"{imaginary:.7g}i"

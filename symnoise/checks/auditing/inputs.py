"""The inputs of a counterexample, written out so that a reader can check it."""

from mpmath import mp

from symnoise.checks.notation.evaluation import Evaluation
from symnoise.checks.notation.typeset import plain
from symnoise.symbolic.evaluation import Value

_CONSTANTS = ("i", "pi", "mu", "0", "R")
_OF_THE_LASER = ("a_0", "gamma", "A(", "B(", "c(", "c_", "C_")


def inputs_read(evaluation: Evaluation, of_medium: bool) -> dict[str, str]:
    """The scalars and vectors that were read, after the laser unless the line is `of_medium`."""
    names = () if of_medium else ("a0", "R", "gamma", "c")
    inputs = {name: number_text(evaluation.point.laser.values[name]) for name in names}
    for (kind, *arguments), value in evaluation.known.items():
        name = plain(kind(*(each if isinstance(each, int) else 0 for each in arguments)))
        repeated = name in _CONSTANTS or (not of_medium and name.startswith(_OF_THE_LASER))
        brief = not isinstance(value, mp.matrix) or value.cols == 1
        wanted = kind.listed and brief and not (repeated or kind.means)
        if wanted and all(isinstance(x, int) for x in arguments):
            inputs[name] = number_text(value)
    return inputs


def number_text(value: Value | list[Value]) -> str:
    """Seven digits of a number, or of each one in a list or a matrix."""
    if isinstance(value, list | mp.matrix):
        return "[" + ", ".join(map(number_text, value)) + "]"
    z = complex(value)
    real, imaginary = (part if abs(part) > 1e-15 * abs(z) else 0.0 for part in (z.real, z.imag))
    if not imaginary:
        return f"{real:.7g}"
    return f"{real:.7g}{imaginary:+.7g}i" if real else f"{imaginary:.7g}i"

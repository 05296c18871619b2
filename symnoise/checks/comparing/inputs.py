"""The values of the symbols that are not swept: typed, taken from a laser, or derived."""

from collections.abc import Collection, Mapping
from fractions import Fraction

import numpy as np
import sympy as sp
from flint import ctx
from mpmath import mp

from symnoise._support.errors import InputError, warn
from symnoise.checks.checking import truth
from symnoise.checks.checking.quantities import TABLE
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.symbolic.ball.arithmetic import Scalar
from symnoise.symbolic.ball.evaluation import BallEvaluation
from symnoise.symbolic.evaluation import exact_decimals
from symnoise.symbolic.parsing import parse_formula, symbol_name

_LASER_RANKS = {"a0": 0, "R": 0, "gamma": 1, "c": 1}


def with_rank(array: np.ndarray, rank: int) -> np.ndarray:
    """Drop or add final axes of length 1, so that one mode or one site needs no brackets."""
    while array.ndim > rank and array.shape[-1] == 1:
        array = array[..., 0]
    return array.reshape(array.shape + (1,) * (rank - array.ndim))


def read_name(name: str | sp.Symbol) -> str:
    """As formulas name the symbol: alpha for the Greek letter or its LaTeX."""
    text = str(name)
    return text if text.isascii() and text.isidentifier() else symbol_name(text)


class Inputs:
    """Each value is an array of expressions, which may hold the swept variable."""

    def __init__(
        self, variable: str, values: Mapping[str | sp.Symbol, object], laser: Oscillator | None
    ) -> None:
        self.variable = sp.Symbol(variable)
        self.typed = [read_name(name) for name in values]
        if variable in self.typed:
            raise InputError(f"{variable} is swept, so it cannot also have a value")
        given = {} if laser is None else _laser_values(laser)
        given |= {read_name(name): value for name, value in values.items()} | {
            variable: self.variable
        }
        self.arrays = {name: self._array(name, value) for name, value in given.items()}
        chosen = {variable, *self.typed}
        self._averages = laser is not None and "gamma" in chosen and "mean_gamma" not in chosen
        if self._averages:  # the laser's own mean belongs to the rates that were replaced
            rates = self.arrays["gamma"]
            self.arrays["mean_gamma"] = np.array(sp.Add(*rates.flat) / rates.size, object)
        self.shapes = {name: array.shape for name, array in self.arrays.items()}
        self._swept = {
            name
            for name, array in self.arrays.items()
            if any(entry.has(self.variable) for entry in array.flat)
        }
        self._constants: dict[tuple[str, int], np.ndarray] = {}
        if self._is_single_mode_laser():
            by_site = dict.fromkeys("AB", with_rank(self.arrays["gamma"], 1).shape)
            self.shapes = dict.fromkeys(TABLE, ()) | by_site | self.shapes

    def at(self, value: Scalar, names: Collection[str]) -> dict[str, np.ndarray]:
        """The named values as arrays of balls or jets, at the working precision."""
        known = {name: self._constants.get((name, ctx.prec)) for name in names}
        values = {name: array for name, array in known.items() if array is not None}
        values |= self._compute(value, [name for name in names if name not in values])
        for name in names:
            if not self.depends_on_variable(name):
                self._constants[name, ctx.prec] = values[name]
        return {name: values[name] for name in names}

    def exact_forms(self, value: sp.Expr) -> dict[str, sp.Expr]:
        """The scalars that were given, as expressions, where the swept symbol has this value."""
        scalars = {name: array.item() for name, array in self.arrays.items() if array.size == 1}
        return {name: form.xreplace({self.variable: value}) for name, form in scalars.items()}

    def depends_on_variable(self, name: str) -> bool:
        return not self._swept.isdisjoint([name] if name in self.arrays else _LASER_RANKS)

    def unread(self, used: Collection[str]) -> list[str]:
        """The typed values that neither are used nor enter something that is."""
        read = set(used)
        if not read <= self.arrays.keys():
            read.update(_LASER_RANKS)
        if self._averages and "mean_gamma" in read:
            read.add("gamma")
        return [name for name in self.typed if name not in read]

    def _compute(self, value: Scalar, names: list[str]) -> dict[str, np.ndarray]:
        number = np.frompyfunc(BallEvaluation({self.variable: value}).value, 1, 1)
        values = {x: np.array(number(self.arrays[x]), object) for x in names if x in self.arrays}
        if len(values) < len(names):
            laser = self.at(value, _LASER_RANKS)
            derived = truth.single_mode_balls(
                {name: with_rank(laser[name], rank).tolist() for name, rank in _LASER_RANKS.items()}
            )
            for name in set(names) - set(values):
                values[name] = np.array(derived[truth.single_mode_symbols()[name]], object)
        return values

    def _is_single_mode_laser(self) -> bool:
        if not _LASER_RANKS.keys() <= self.arrays.keys():
            return False
        a0, R, gamma, c = (with_rank(self.arrays[name], n) for name, n in _LASER_RANKS.items())
        return a0.ndim == R.ndim == 0 and gamma.ndim == 1 and gamma.shape == c.shape

    def _array(self, name: str, value: object) -> np.ndarray:
        entries = np.array(_parse_lists(value) if isinstance(value, str) else value, object)
        if not entries.size:
            raise InputError(f"{name} has no values")
        try:
            return np.array(np.frompyfunc(self._expression, 1, 1)(entries), object)
        except InputError as error:
            raise InputError(f"the value of {name}: {error}") from None

    def _expression(self, entry: object) -> sp.Expr:
        if isinstance(entry, str):
            return parse_formula(entry, {self.variable.name: self.variable})
        if not isinstance(entry, int | float | complex | Fraction | np.number | sp.Expr | mp.mpf):
            raise InputError("expected numbers or formulas, in rows of equal length")
        expression = sp.sympify(
            entry.item() if isinstance(entry, np.number) else entry, strict=True
        )
        if any(symbol.name != self.variable.name for symbol in expression.free_symbols):
            raise InputError(f"it may depend only on {self.variable}")
        if expression.has(sp.nan, sp.oo, -sp.oo, sp.zoo):
            raise InputError("it is not finite")
        return exact_decimals(expression).xreplace(
            dict.fromkeys(expression.free_symbols, self.variable)
        )


def _parse_lists(text: str) -> object:
    """Nested lists of strings, from `1, 2` or `[[1, 2], [3, 4]]`."""
    items = _split_items(text, 0)
    return items if items[1:] else items[0]


def _split_items(text: str, depth: int) -> list[object]:
    cuts, level = [-1], 0
    for place, character in enumerate(text):
        level += (character in "([{") - (character in ")]}")
        if character == "," and not level:
            cuts.append(place)
    parts = [text[a + 1 : b].strip() for a, b in zip(cuts, [*cuts[1:], len(text)], strict=True)]
    return [
        _split_items(part[1:-1], depth + 1) if part[:1] + part[-1:] == "[]" and depth < 4 else part
        for part in parts
    ]


def oscillator_of(source: Source | Solution) -> Oscillator:
    """With its rates in rad/s, if the laser has physical units."""
    solution, laser = solve_for_noise(source)
    if (seconds := solution.laser.scale.seconds) is None:
        return laser
    warn("formulas take angular rates: here they are in rad/s, not Hz, and times are in s")
    rates = (laser.R / seconds, laser.gamma / seconds, laser.c / seconds)
    return Oscillator(laser.a0, *rates, laser.mean_gamma and laser.mean_gamma / seconds)


def _laser_values(laser: Oscillator) -> dict[str, object]:
    values = {name: getattr(laser, name) for name in (*_LASER_RANKS, "mean_gamma")}
    return values | {name: values[name][0] for name in ("a0", "R") if laser.modes == 1}

"""What `linearize` is given, checked and written as Langevin equations."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError, warn
from symnoise.symbolic.evaluation import exact_decimals
from symnoise.theory.langevin.equations import OMEGA, Equations

Scalar: TypeAlias = sp.Expr | complex
Pair = tuple[sp.Symbol, sp.Symbol]


def as_expression(value: object, what: str) -> sp.Expr:
    """Numbers and SymPy expressions only: SymPy would run a string as code."""
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise InputError(f"{what} must be a number or a SymPy expression, not {value!r}")
    return expression


def require_distinct_names(*expressions: sp.Basic) -> None:
    """To SymPy, a variable declared again with other assumptions is a constant parameter."""
    symbols = sp.Tuple(*expressions).free_symbols
    names = Counter(str(each) for each in symbols if not isinstance(each, sp.Dummy))
    if twice := sorted(name for name, count in names.items() if count > 1):
        raise InputError(f"two symbols are named {twice[0]}, with different assumptions: use one")


def unused_symbol(name: str, taken: set[str], **assumptions: bool) -> sp.Symbol:
    while name in taken:
        name += "_"
    return sp.Symbol(name, **assumptions)


@dataclass
class Reading:
    """The user's symbols, and ours: SymPy must know which are real, and a delay is a symbol."""

    ours: dict[sp.Expr, sp.Symbol]  # for each variable and source
    variables: tuple[sp.Expr, ...]
    delayed: dict[sp.Symbol, tuple[sp.Symbol, sp.Expr]] = field(default_factory=dict)
    time: sp.Symbol | None = None

    def translate(self, expression: sp.Expr, *, delays: bool = False) -> sp.Expr:
        named = {_name(x): self.ours[x] for x in self.variables}
        calls = {}
        for call in sp.ordered(expression.atoms(AppliedUndef) - self.ours.keys()):
            if _name(call) in named:
                calls[call] = self._earlier(call, named[_name(call)], delays)
        return exact_decimals(expression.xreplace(calls | self.ours))

    def _earlier(self, call: sp.Expr, variable: sp.Symbol, is_allowed: bool) -> sp.Symbol:
        times = {x for x in call.free_symbols if x == self.time or x.name == "t"}
        if len(call.args) != 1 or len(times) != 1:
            raise InputError(f"{call} must be a variable at an earlier time, as in x(t - tau)")
        (self.time,) = times
        delay = exact_decimals(sp.expand(self.time - call.args[0]))
        if delay == 0:
            return variable
        if delay.has(self.time, *self.ours) or delay.is_negative:
            raise InputError(f"the delay in {call} must be constant and positive")
        if not is_allowed:
            raise InputError(f"{call} is a delayed value, which only the drift may hold")
        known = (x for x, meaning in self.delayed.items() if meaning == (variable, delay))
        symbol = next(known, sp.Dummy(str(call), **variable.assumptions0))
        self.delayed[symbol] = (variable, delay)
        return symbol


def _name(value: sp.Expr) -> str:
    return value.func.__name__ if isinstance(value, AppliedUndef) else value.name


def _is_variable(value: object) -> bool:
    is_call = isinstance(value, AppliedUndef) and len(value.args) == 1 and value.args[0].is_Symbol
    return is_call or isinstance(value, sp.Symbol)


def read_equations(
    drift: object, noise: object, steady_state: object
) -> tuple[Equations, Reading, dict[sp.Expr, sp.Expr], sp.Symbol | None]:
    """Also the steady state as given, and the user's symbol for the frequency of coloured noise."""
    if not (drift and isinstance(drift, Mapping) and all(map(_is_variable, drift))):
        raise InputError("the drift must map each variable, a SymPy Symbol, to its rate of change")
    rates = {x: as_expression(rate, f"the drift of {x}") for x, rate in drift.items()}
    if not (isinstance(steady_state, Mapping) and all(map(_is_variable, steady_state))):
        raise InputError("the steady state must map each variable, a SymPy Symbol, to its value")
    given = {x: as_expression(value, f"the steady {x}") for x, value in steady_state.items()}
    is_named = isinstance(noise, Mapping)
    strengths = (
        _named_sources(noise, rates) if isinstance(noise, Mapping) else _matrix(noise, list(rates))
    )
    named = list(dict.fromkeys(x for pair in strengths for x in pair)) if is_named else []
    deterministic = sp.Tuple(*rates, *rates.values(), *given, *given.values())
    require_distinct_names(deterministic, *named, *strengths.values())
    ours = {x: _our_symbol(x, rates, given) for x in (*rates, *named)}
    time = next((x.args[0] for x in rates if isinstance(x, AppliedUndef)), None)
    reading = Reading(ours, tuple(rates), time=time)
    written = {ours[x]: reading.translate(rate, delays=True) for x, rate in rates.items()}
    sources = {x: ours[x] for x in named}
    if not is_named:
        for x in rates:
            kind = {"real": True} if ours[x].is_real else {"complex": True}
            sources[x] = sp.Dummy(f"F_{ours[x]}", **kind)
            written[ours[x]] += sources[x]
    frequency = _frequency(sp.Tuple(*strengths.values()), deterministic)
    correlations = {
        (sources[a], sources[b]): reading.translate(value).xreplace({frequency: OMEGA})
        for (a, b), value in strengths.items()
    }
    everything = sp.Tuple(*written.values(), *correlations.values())
    for symbol in everything.free_symbols - {*ours.values(), *sources.values(), *reading.delayed}:
        if symbol == reading.time:
            raise InputError(f"the equations must not depend on the time {symbol} itself")
        if _is_declared_complex(symbol) and symbol not in given:
            raise InputError(f"the parameter {symbol} is complex: write it with two real ones")
    equations = Equations(written, tuple(sources.values()), correlations, delayed=reading.delayed)
    return equations, reading, given, frequency


def _is_declared_complex(value: sp.Expr) -> bool:
    return bool(value.is_complex and not value.is_real)


def _our_symbol(
    value: sp.Expr, rates: Mapping[sp.Expr, sp.Expr], given: Mapping[sp.Expr, sp.Expr]
) -> sp.Symbol:
    """One without assumptions is real, unless its equation or its use says otherwise."""
    everything = sp.Tuple(*rates.values())
    parts = everything.atoms(sp.conjugate, sp.re, sp.im, sp.arg)
    own = sp.Tuple(rates.get(value, 0), given.get(value, 0))
    looks_complex = any(part.args[0] == value for part in parts) or (
        own.has(sp.I) and not any(part.has(sp.I) for part in own.atoms(sp.re, sp.im, sp.Abs))
    )
    if _is_declared_complex(value) or (value.is_real is None and looks_complex):
        return sp.Dummy(_name(value), complex=True) if value.args else value
    return value if value.is_real and value.is_Symbol else sp.Symbol(_name(value), real=True)


def _frequency(noise: sp.Tuple, deterministic: sp.Tuple) -> sp.Symbol | None:
    omega = next((x for x in noise.free_symbols if x.name == "omega"), None)
    if omega is not None and deterministic.has(omega):
        warn(
            "omega is in the drift, so in the noise too it is taken as a parameter: rename it "
            "there if the noise is coloured"
        )
        return None
    return omega


def _named_sources(noise: Mapping, rates: Mapping[sp.Expr, sp.Expr]) -> dict[Pair, sp.Expr]:
    strengths = {}
    for key, value in noise.items():
        pair = key if isinstance(key, tuple) else (key, key)
        if len(pair) != 2 or not all(_is_variable(x) and x not in rates for x in pair):
            raise InputError(
                f"{key!r} cannot be a key of the noise: each is a source, which is a Symbol in "
                "the drift, or a pair of them"
            )
        if pair in strengths or pair[::-1] in strengths:
            raise InputError(f"the noise gives {key} twice")
        strengths[pair] = as_expression(value, f"the noise of {key}")
    for source in {x for pair in strengths for x in pair}:
        if (source, source) not in strengths:
            raise InputError(f"the noise gives no strength for {source}")
    return strengths


def _matrix(noise: object, variables: list[sp.Expr]) -> dict[Pair, sp.Expr]:
    rows, size = noise.tolist() if hasattr(noise, "tolist") else noise, len(variables)
    if not isinstance(rows, list | tuple) or not (
        len(rows) == size
        and all(isinstance(row, list | tuple) and len(row) == size for row in rows)
    ):
        raise InputError(f"the noise must be a {size} by {size} matrix, in the order of the drift")
    entries = [[as_expression(entry, "the noise") for entry in row] for row in rows]
    strengths = {}
    for i, x in enumerate(variables):
        for j, y in enumerate(variables[: i + 1]):
            below, above = entries[i][j], entries[j][i].xreplace({sp.I: -sp.I})
            if i != j and below != above and sp.simplify(exact_decimals(below - above)) != 0:
                raise InputError(
                    "the noise matrix must be symmetric: it holds <F_x F_y>, so for dx = b dW "
                    "pass b * b.T"
                )
            if below != 0:
                strengths[x, y] = below
    return strengths

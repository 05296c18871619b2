"""From a model's tables to its equations in SymPy."""

import re
from collections.abc import Iterable, Mapping

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError, warn
from symnoise.laser.model_text import TABLES, Entry, Tables
from symnoise.laser.model_units import split_unit
from symnoise.laser.wording import quoted
from symnoise.symbolic.parsing import parse_formula
from symnoise.theory.langevin.equations import OMEGA, Equations

MOST_VARIABLES = 400
_TIME = sp.Symbol("t", real=True)
_FORBIDDEN = (sp.Integral, sp.Derivative, sp.Sum, sp.Product, sp.Limit, sp.DiracDelta)


class ModelReader:
    """Knows a model's names, and reads formulas in them."""

    def __init__(self, tables: Tables) -> None:
        self._field = tables.get("field")
        self._tables: dict[str, Mapping[str, Entry]] = {
            key: table if isinstance(table := tables.get(key), dict) else {} for key in TABLES
        }
        self._complex = set(tables["complex"])
        self._symbols: dict[str, sp.Symbol] = {}
        self._kinds: dict[str, str] = {}
        self._variables = self._declare(self._tables["equations"], "variable")
        self._sources = self._declare(
            [name for name in self._tables["noise"] if len(_split_pair(name)) == 1], "source"
        )
        self._declare(self._tables["parameters"], "parameter")
        self._declare(self._tables["definitions"], "definition")
        self._check_names()
        self.units: dict[str, tuple[str, sp.Expr]] = {}
        self._values: dict[sp.Symbol, sp.Expr] = {}
        self._formulas: dict[sp.Symbol, sp.Expr] = {}  # definitions, and parameters from others
        self._resolved: dict[sp.Symbol, sp.Expr | None] = {}
        self._delayed: dict[sp.Symbol, tuple[sp.Symbol, sp.Expr]] = {}
        self._conserved: dict[sp.Expr, Mapping[sp.Symbol, sp.Expr]] = {}
        for name, value in self._tables["parameters"].items():
            self._read_parameter(name, value)
        for name, value in self._tables["definitions"].items():
            self._formulas[self._symbols[name]] = self._parse(value, f"model.definitions.{name}")

    def _declare(self, names: Iterable[str], kind: str) -> tuple[sp.Symbol, ...]:
        for name in names:
            if not re.fullmatch(r"[^\W\d_]\w{0,60}", name):
                raise InputError(f"the {kind} {quoted(name)} needs a plain name, such as N_1")
            if name in self._kinds:
                raise InputError(f"{name} is both a {self._kinds[name]} and a {kind}")
            # What a definition will turn out to be is not known yet, so SymPy must assume nothing.
            assumed = {"complex": True} if name in self._complex else {"real": True}
            is_formula = kind == "definition" or not _is_plain(self._tables["parameters"].get(name))
            self._symbols[name] = sp.Symbol(name, **({} if is_formula else assumed))
            self._kinds[name] = kind
        return tuple(self._symbols[name] for name in names)

    def _check_names(self) -> None:
        if not self._variables:
            raise InputError("a model needs [model.equations], with each variable's derivative")
        if len(self._variables) > MOST_VARIABLES:
            raise InputError(f"a model may have {MOST_VARIABLES} variables")
        for name in sorted(self._complex):
            if self._kinds.get(name) not in ("variable", "source"):
                raise InputError(f"model.complex lists {quoted(name)}: no variable or source")
        if "i" in self._kinds and (self._complex or self._field):
            raise InputError(f"i is the imaginary unit: give the {self._kinds['i']} another name")

    def _parse_quantity(
        self, typed: Entry, place: str
    ) -> tuple[sp.Expr, tuple[str, sp.Expr] | None]:
        """The value in SI and, if it has a unit, that unit and its size."""
        try:
            value = self._parse(typed, place)
        except InputError:
            if not (quantity := split_unit(str(typed), place)):
                raise
        else:
            if quantity := split_unit(str(typed), place) if value.free_symbols else None:
                raise InputError(
                    f"{place}: {quantity[1]} could be a unit or a symbol of the model. Spell the "
                    "unit out, or write the product with *"
                )
            return value, None
        number, unit, size = quantity
        return number * size, (unit, size)

    def _read_parameter(self, name: str, typed: Entry) -> None:
        symbol = self._symbols[name]
        value, unit = self._parse_quantity(typed, f"model.parameters.{name}")
        if unit:
            self.units[name] = unit
        if value.is_number and value.is_real:
            real = sp.Symbol(name, real=True)
            self._values[real], value = value, real
        if value != symbol or not symbol.is_real:
            self._formulas[symbol] = value

    def _parse(self, typed: Entry, place: str) -> sp.Expr:
        text = str(typed)
        symbols = {"t": _TIME, "omega": OMEGA} | self._symbols
        histories = [name for name, kind in self._kinds.items() if kind != "parameter"]
        # Without a time in it, N(1 - x) is a product.
        has_time = re.search(r"(?<![A-Za-z_])t(?![A-Za-z_0-9])", text)
        functions = {x: sp.Function(x) for x in histories} if has_time else None
        try:
            formula = parse_formula(text, symbols, functions=functions)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        for node in formula.atoms(*_FORBIDDEN):
            raise InputError(
                f"{place}: a model cannot hold a {node.func.__name__}. Write a sum out, and give a "
                "memory integral a variable of its own"
            )
        return formula

    def read(self, typed: Entry, place: str, *, coloured: bool = False) -> sp.Expr:
        """The formula in variables, delayed values, sources and parameters."""
        formula = self._expand(self._parse(typed, place), place)
        if "t" not in self._kinds and formula.has(_TIME):
            raise InputError(
                f"{place} depends on the time, so there is no steady state: write the model in a "
                "frame that turns with its drive. A delayed value is written E(t - tau)"
            )
        if "omega" not in self._kinds and not coloured and formula.has(OMEGA):
            raise InputError(f"{place}: omega is not a symbol here; only a noise may depend on it")
        return formula

    def _expand(self, formula: sp.Expr, place: str) -> sp.Expr:
        earlier = {node: self._earlier_value(node, place) for node in formula.atoms(AppliedUndef)}
        named = {x: self._resolve(x) for x in formula.free_symbols if x in self._formulas}
        return formula.xreplace(earlier | named)

    def _resolve(self, symbol: sp.Symbol) -> sp.Expr:
        if symbol not in self._resolved:
            self._resolved[symbol] = None
            place = f"model.{self._kinds[symbol.name]}s.{symbol}"
            self._resolved[symbol] = self._expand(self._formulas[symbol], place)
        if (value := self._resolved[symbol]) is None:
            raise InputError(f"{symbol} is defined by itself, directly or through other formulas")
        return value

    def _earlier_value(self, node: AppliedUndef, place: str) -> sp.Expr:
        time = self._symbols.get("t", _TIME)
        delay = sp.expand(self._expand(time - node.args[0], place))
        if len(node.args) != 1 or not delay.free_symbols <= self._values.keys() - {time}:
            raise InputError(
                f"{place}: in {node}, the delay must be a constant, as in {node.name}(t - tau)"
            )
        if delay.xreplace(self._values).is_negative:
            raise InputError(f"{place}: {node} lies in the future")
        value = self._expand(self._symbols[node.name], place)
        if delay == 0:
            return value
        if value.has(*self._sources):
            raise InputError(f"{place}: {node} holds a delayed noise source, which is not handled")
        present = {x: (x, 0) for x in self._variables} | self._delayed
        return value.xreplace(
            {x: self._delay(*present[x], delay) for x in value.free_symbols if x in present}
        )

    def _delay(self, variable: sp.Symbol, *delays: sp.Expr) -> sp.Symbol:
        symbol = sp.Symbol(f"{variable}(t - ({sum(delays)}))", **variable.assumptions0)
        self._delayed[symbol] = (variable, sum(delays))
        return symbol

    def equations(self) -> Equations:
        rates = {x: self._read_rate(x) for x in self._variables}
        definitions = {x.name: self._resolve(x) for x in self._formulas}
        for name in self._tables["parameters"].keys() & definitions.keys():
            self._require_constant(definitions[name], f"model.parameters.{name}")
            if definitions[name] == sp.Symbol(name, real=True):
                del definitions[name]
        correlations = dict(self._correlations())
        conserved = {
            total: sp.Add(*(weight * self._read_rate(x) for x, weight in weights.items()))
            for total, weights in self._conserved.items()
        }
        used = sp.Tuple(*rates.values(), *definitions.values(), *conserved.values()).free_symbols
        for source in (x for x in self._sources if x not in used):
            raise InputError(f"the source {source} is in no equation: add it where it acts")
        guess = {x: self._read_guess(x) for x in self._tables["guess"]}
        omega = None if "omega" in self._tables["equations"] else guess.pop("omega", None)
        used |= sp.Tuple(*correlations.values()).free_symbols
        return Equations(
            rates,
            self._sources,
            correlations,
            self._values,
            definitions,
            {x: self._delayed[x] for x in sorted(used & self._delayed.keys(), key=str)},
            {
                self._symbols[name]: value
                for name, value in guess.items()
                if self._symbols[name] in rates
            },
            omega,
            self._read_field(),
            conserved,
        )

    def eliminate(self, weights: Mapping[sp.Symbol, sp.Expr], equations: Equations) -> None:
        """Let a conserved sum, whose value is that at the guess, define its largest variable."""
        conserved = sp.Add(*(weight * x for x, weight in weights.items()))
        start = {x: equations.guess.get(x, sp.S.Zero) for x in weights}
        if not weights.keys() & equations.guess.keys():
            raise InputError(
                f"the equations conserve {conserved}, so its value must be given: put the starting "
                f'values under [model.guess], as in {next(iter(weights))} = "N_total"'
            )
        total = conserved.xreplace(start)
        if total.is_number:
            warn(
                f"the equations conserve {conserved}, which is held at {float(total):.10g}, its "
                "value at [model.guess]. To confirm that, write the guess with a parameter"
            )
        largest = max(weights, key=lambda x: abs(weights[x] * start[x].xreplace(self._values)))
        self._formulas[largest] = largest + (total - conserved) / weights[largest]
        self._variables = tuple(x for x in self._variables if x != largest)
        self._resolved.clear()
        self._conserved[conserved] = weights

    def _read_rate(self, variable: sp.Symbol) -> sp.Expr:
        return self.read(self._tables["equations"][variable.name], f"model.equations.{variable}")

    def _require_constant(self, value: sp.Expr, place: str) -> None:
        for symbol in value.free_symbols - self._values.keys():
            raise InputError(f"{place} must be a constant, but it depends on {symbol}")

    def _correlations(self) -> Iterable[tuple[tuple[sp.Symbol, sp.Symbol], sp.Expr]]:
        seen = set()
        for key, typed in self._tables["noise"].items():
            place, names = f"model.noise.{quoted(key) if ' ' in key else key}", _split_pair(key)
            if len(names) > 2 or any(self._kinds.get(name) != "source" for name in names):
                raise InputError(
                    f'{place}: a cross-correlation names two sources, as in "F G", each of which '
                    "has a strength of its own"
                )
            if frozenset(names) in seen:
                raise InputError(f"{place} is given twice; for a complex source, <F F> is zero")
            seen.add(frozenset(names))
            value = self.read(typed, place, coloured=True)
            if value.has(*self._sources):
                raise InputError(f"{place} cannot depend on a noise source")
            if "omega" in self._kinds and value.has(OMEGA):
                raise InputError(
                    f"{place}: in a noise, omega is the frequency of a coloured source. Give the "
                    f"{self._kinds['omega']} omega another name, such as omega_0"
                )
            yield (self._symbols[names[0]], self._symbols[names[-1]]), value

    def _read_guess(self, name: str) -> sp.Expr:
        place, typed = f"model.guess.{name}", self._tables["guess"][name]
        if self._kinds.get(name) != "variable" and name != "omega":
            raise InputError(f"{place}: there is no such variable")
        quantity, unit = self._parse_quantity(typed, place) if self.units else (sp.nan, None)
        value = quantity if unit else self.read(typed, place)
        self._require_constant(value, place)
        if name not in self._complex and value.has(sp.I):
            raise InputError(f"{place} must be real, unless {name} is listed under `complex`")
        return value

    def _read_field(self) -> sp.Expr | None:
        if not isinstance(self._field, str):
            return None
        field = self.read(self._field, "model.field")
        if not field.has(*self._variables) or field.has(*self._sources, *self._delayed):
            raise InputError("model.field must be a formula in the present variables alone")
        if field.is_real:
            warn(
                f"the field {self._field} is real, so it has no phase: list it under `complex`, or "
                "write it as in sqrt(S)*exp(i*phi)"
            )
        return field


def _split_pair(key: str) -> list[str]:
    return key.replace(",", " ").split() or [key]


def _is_plain(value: Entry | None) -> bool:
    return not isinstance(value, str)

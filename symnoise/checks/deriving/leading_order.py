"""The derivation's rates and amplitudes to leading order, each checked by making the limit."""

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from symnoise._support.errors import InputError, PhysicsError
from symnoise.checks.deriving.linearized import Linearized
from symnoise.checks.deriving.names import Depth
from symnoise.checks.deriving.page import Page
from symnoise.checks.deriving.poles import Poles
from symnoise.checks.deriving.state_sections import listed
from symnoise.symbolic.expansion import leading_roots, leading_term
from symnoise.symbolic.response.numeric import numeric_roots
from symnoise.symbolic.response.resolvent import Lag, powers_of_s
from symnoise.theory.own_model.closed_form import Numbers, is_zero_at, value_of

_HALVINGS = 30  # of the small parameter, before a limit is compared with the full result
_AGREEMENT = 1e-3


def read_small(texts: Sequence[str]) -> dict[str, int]:
    """Each parameter's power of the small quantity: -1 for "1/T", which makes T large."""
    powers: dict[str, int] = {}
    for text in texts:
        match = re.fullmatch(r"\s*(1\s*/)?\s*(\w+)\s*", str(text))
        if not match:
            raise InputError(f"small: {text!r} must be a parameter's name, or 1/ and a name")
        power = -1 if match[1] else 1
        if powers.setdefault(match[2], power) != power:
            raise InputError(f"{match[2]} cannot be both small and large")
    return powers


class _Limit:
    """Steady values without a closed form are followed numerically, to see how they scale."""

    def __init__(self, model: Linearized, powers: dict[sp.Symbol, int]) -> None:
        self.model, self.small = model, sp.Dummy("small", positive=True)
        self.scaled = {x: x * self.small**power for x, power in powers.items()}
        *_, before, self.far = self._follow(powers)
        for x in model.closed.open:
            if before[x] != 0 and self.far[x] != 0:
                slope = sp.log(abs(before[x] / self.far[x])) / sp.log(2)
                self.scaled[x] = x * self.small ** sp.Rational(round(6 * slope), 6)

    def _follow(self, powers: dict[sp.Symbol, int]) -> Iterator[Numbers]:
        model, unknowns = self.model, self.model.closed.open
        point = {x: model.names.numbers[x] for x in (*model.parameters, *unknowns)}
        for _ in range(_HALVINGS):
            point = point | {x: point[x] / sp.S(2) ** power for x, power in powers.items()}
            if unknowns:
                units = {x: (point[x] or 1) * x for x in unknowns}
                given = {x: value for x, value in point.items() if x not in units}
                balances = [x.xreplace(given | units) for x in model.closed.balances]
                start = [int(point[x] != 0) for x in unknowns]
                sizes = [
                    sum(abs(value_of(term, point)) for term in sp.Add.make_args(x)) or 1
                    for x in model.closed.balances
                ]
                try:
                    root = sp.nsolve(
                        [x / y for x, y in zip(balances, sizes, strict=True)],
                        unknowns,
                        start,
                        prec=35,
                    )
                except (ValueError, ZeroDivisionError):
                    raise PhysicsError("the steady state does not last into that limit") from None
                point = point | {
                    x: (point[x] or 1) * y for x, y in zip(unknowns, root, strict=True)
                }
            yield point

    def scale(self, expression: sp.Expr) -> sp.Expr:
        return self.model.names.expand(expression).xreplace(self.scaled)

    def value(self, expression: sp.Expr) -> sp.Expr:
        """Far into the limit."""
        return value_of(self.model.names.expand(expression), self.far)

    def agrees(self, approximation: sp.Expr, full: sp.Expr) -> bool:
        found = self.value(approximation)
        return bool(found.is_finite and abs(found - full) <= _AGREEMENT * abs(full))


def write_leading_order(page: Page, poles: Poles, powers: dict[sp.Symbol, int]) -> None:
    model, names = page.model, page.names
    page.heading("To leading order")
    small = [x**power for x, power in powers.items()]
    page.say(
        "With ", *listed(small), " small" + (" and of one order" if small[1:] else ""),
        ", the densities and moments keep their form, and these rates and amplitudes simplify. "
        "Each has been checked against the full result far into that limit.",
    )  # fmt: skip
    limit = _Limit(model, powers)
    wanted = [
        (x, x.name, x) for x, each in names.definitions.items() if each.depth != Depth.COEFFICIENT
    ]
    wanted = [
        (x, "linewidth" if x == page.results.get("linewidth") else key, y) for x, key, y in wanted
    ]
    for equation in page.writer.document().equations():
        if equation.key.startswith("variance") and not page.results[equation.key].has(sp.re):
            wanted.append((equation.left, equation.key, page.results[equation.key]))
    failed = []
    for left, key, full in wanted:
        try:
            leading = leading_term(limit.scale(full), limit.small)[0]
        except (ValueError, NotImplementedError, sp.PoleError):
            leading = sp.nan
        if is_zero_at(sp.Add(leading, -full, evaluate=False), names.numbers):
            if key == "linewidth":
                page.equation(left, leading, key="leading order of linewidth", note="unchanged")
        elif limit.agrees(leading, limit.value(full)) and not leading.has(sp.I):
            _write(page, left, leading, key, names.value(full))
        else:
            failed.append(left)
    for factor in poles.named.values():
        if not factor.has(Lag) and len(found := powers_of_s(factor)) > 3:
            _write_roots(page, limit, found)
    if failed:
        page.say("We found no leading order for ", *listed(failed), ".")


def _write(page: Page, left: sp.Expr, leading: sp.Expr, key: str, full: sp.Expr | None) -> None:
    note = page.note(leading)
    if full is not None and full.is_real and full != 0 and page.names.value(leading).is_real:
        error = float(abs(page.names.value(leading) / full - 1))
        note += (", " if note else "") + (
            f"off by {100 * error:.2g}%" if error < 0.9 else "far off"
        )
    page.equation(left, leading, "~", key=f"leading order of {key}", note=note)


def _write_roots(page: Page, limit: _Limit, found: list[sp.Expr]) -> None:
    """Roots that are of different orders part into factors of the first and second degree."""
    if not all(limit.value(x).is_real for x in found):
        return
    far = [complex(x) for x in numeric_roots([limit.value(x) for x in found], 35)]
    pairs = [(a, b) for k, a in enumerate(far) for b in far[:k]]
    exact: dict[int, list[tuple[complex, ...]]] = {
        1: [(-a,) for a in far],
        2: [(-(a + b) / 2, a * b) for a, b in pairs],
    }
    for rates in leading_roots([limit.scale(x) for x in found], limit.small):
        matches = (all(map(limit.agrees, rates, map(sp.sympify, x))) for x in exact[len(rates)])
        if not any(matches):
            continue
        if len(rates) == 1:
            symbols, values = [page.names.new("gamma", numbered=True)], list(rates)
            factor = page.model.s + symbols[0]
        else:
            symbols = [page.names.new(name) for name in ("Gamma_R", "Omega_R")]
            factor = page.model.s**2 + 2 * symbols[0] * page.model.s + symbols[1] ** 2
            values = [rates[0], sp.sqrt(rates[-1])]
        page.say(f"The factor of degree {len(found) - 1} parts with ", factor, ", where:")
        for symbol, value in zip(symbols, values, strict=True):
            _write(page, symbol, value, symbol.name, None)

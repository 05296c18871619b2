"""The value of a term at one point, at mpmath's working precision."""

import functools
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.checks.notation import calculus, matrices
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.sums import narrowed
from symnoise.symbolic.evaluation import CannotEvaluate, Value

Bindings = Mapping[sp.Expr, Value]
# The type of a quantity -> (its parameters, the term that the paper gives for it).
Definitions = Mapping[type, tuple[tuple[sp.Expr, ...], sp.Expr]]


@dataclass(frozen=True)
class Reading:
    """What the symbols are taken to mean. By default, what the derivation gives for them."""

    definitions: Definitions = field(default_factory=dict)
    factors: Mapping[type, float] = field(default_factory=dict)
    unit_volume: bool = False  # otherwise each site has volume 1
    _bearings: dict[sp.Expr, frozenset[object]] = field(default_factory=dict, compare=False)

    def bearing_on(self, term: sp.Expr) -> frozenset[object]:
        """The parts of this reading on which a term's value depends."""
        if term not in self._bearings:
            kinds = {type(part) for part in parts_read(term, self.definitions)}
            tables = (self.definitions, self.factors)
            found = {(kind, table[kind]) for table in tables for kind in kinds & table.keys()}
            spatial = any(issubclass(kind, n.Quantity) and kind.powers[2] for kind in kinds)
            self._bearings[term] = frozenset({*found, spatial and self.unit_volume})
        return self._bearings[term]


def parts_read(term: sp.Expr, definitions: Definitions) -> set[sp.Expr]:
    """Every part of a term, and of the definitions of its quantities."""
    parts = set(n.parts(term))
    for kind in {type(part) for part in parts} & definitions.keys():
        parts |= parts_read(definitions[kind][1], definitions)
    return parts


class Evaluation:
    """`known` overrides quantities, and collects every one that is read.

    Without it, the costly parts are kept with the point, for other terms and readings to share.
    """

    def __init__(self, point: Any, reading: Reading, known: Bindings | None = None) -> None:
        self.point, self.reading = point, reading
        self.known = dict(known or {})
        self._shared = point.memory if known is None else {}
        self.site_volume = mp.one / point.sites if reading.unit_volume else mp.one

    def __call__(self, term: sp.Expr, bound: Bindings) -> Value:
        kind = type(term)
        if issubclass(kind, n.Quantity):
            return bound[term] if term in bound else self._quantity(term, bound)
        if not issubclass(kind, n.Term):
            return mp.mpf(int(term))
        if not _is_costly(term):
            return self._operate(term, bound)
        values = tuple(map(bound.get, _variables(term)))
        key = (term, self.reading.bearing_on(term), mp.prec, values)
        if key not in self._shared:
            self._shared[key] = self._operate(term, bound)
        return self._shared[key]

    def _operate(self, term: sp.Expr, bound: Bindings) -> Value:
        if operation := _POINTWISE.get(type(term)):
            return operation(*[self(argument, bound) for argument in term.args])
        if type(term) not in _BINDING:
            raise CannotEvaluate(f"{type(term).__name__} cannot be evaluated")
        return _BINDING[type(term)](self, term, bound)

    def key(self, quantity: n.Quantity, bound: Bindings) -> tuple[Any, ...]:
        return (type(quantity), *(self(argument, bound) for argument in quantity.args))

    def each(self, indexed: sp.Expr, bound: Bindings) -> list[Value]:
        """The terms of a sum, or the blocks of a row or column."""
        term, index = indexed.args
        return [self(term, {**bound, index: i}) for i in range(getattr(self.point, index.span))]

    def _quantity(self, quantity: n.Quantity, bound: Bindings) -> Value:
        key = self.key(quantity, bound)
        if key not in self.known:
            self.known[key] = self._compute(*key)
        return self.known[key]

    def _compute(self, kind: type[n.Quantity], *arguments: Value) -> Value:
        if kind in self.reading.definitions:
            parameters, term = self.reading.definitions[kind]
            return self(term, dict(zip(parameters, arguments, strict=True)))
        if kind.means:
            parameters = _PARAMETERS[: len(arguments)]
            return self(
                _meaning(kind.means, parameters), dict(zip(parameters, arguments, strict=True))
            )
        if kind.value is None:
            raise CannotEvaluate(f"{kind.latex} has no value")
        key = (kind, mp.prec, *arguments)
        if key not in self._shared:
            self._shared[key] = kind.value(self.point, *arguments)
        value = self._shared[key]
        if isinstance(value, mp.matrix) and not kind.matrix:
            value = value[0, 0]
        factor = self.reading.factors.get(kind, 1)
        if kind.powers[2]:
            factor *= self.site_volume ** kind.powers[2]
        return value if factor == 1 else value * factor


_PARAMETERS = tuple(n.constant(f"parameter {number}") for number in range(3))


@functools.cache
def _meaning(means: Callable[..., sp.Expr], parameters: tuple[sp.Expr, ...]) -> sp.Expr:
    return means(*parameters)


@functools.cache
def _is_costly(term: sp.Expr) -> bool:
    return type(term) in _BINDING or n.is_matrix(term)


@functools.cache
def _variables(term: sp.Expr) -> tuple[sp.Expr, ...]:
    """The quantities that could be bound from outside the term."""
    if isinstance(term, n.Quantity) and not term.args:
        return (term,)
    found = dict.fromkeys(variable for part in term.args for variable in _variables(part))
    own = term.args[1] if isinstance(term, n.BINDERS) and len(term.args) == 2 else None
    return tuple(variable for variable in found if variable != own)


def _sum(value: Evaluation, term: sp.Expr, bound: Bindings) -> Value:
    rearranged = narrowed(term)
    if not isinstance(rearranged, n.Sum):
        return value(rearranged, bound)
    return _total(*value.each(rearranged, bound))


def _total(*terms: Value) -> Value:
    if isinstance(terms[0], mp.matrix):
        return matrices.total(terms)
    return functools.reduce(operator.add, terms)


def _product(*factors: Value) -> Value:
    """The scalars are gathered first, since scaling a matrix costs more."""
    arrays = [each for each in factors if isinstance(each, mp.matrix)]
    scalars = [each for each in factors if not isinstance(each, mp.matrix)]
    scale = functools.reduce(operator.mul, scalars) if scalars else None
    return matrices.product(arrays, scale) if arrays else scale


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(base, mp.matrix) and exponent == -1:
        return mp.inverse(base)
    return base ** int(exponent)


def _entrywise(function: Callable[[Value], Value]) -> Callable[[Value], Value]:
    return lambda value: value.apply(function) if isinstance(value, mp.matrix) else function(value)


def _abs_squared(value: Evaluation, term: sp.Expr, bound: Bindings) -> Value:
    """|f|^2, continued off the real frequency axis as f(z) conj(f(conj z))."""
    mirrored = {key: x.conjugate() if isinstance(x, mp.mpc) else x for key, x in bound.items()}
    return value(term.args[0], bound) * mp.conj(value(term.args[0], mirrored))


def _slope(value: Evaluation, term: sp.Expr, bound: Bindings) -> Value:
    expression, variable = term.args

    def at(moved: Value) -> Value:
        if not variable.args:
            return value(expression, {**bound, variable: moved})
        known = {value.key(variable, bound): moved}
        return Evaluation(value.point, value.reading, known)(expression, bound)

    return calculus.derivative(at, value(variable, bound))


def _as_function(value: Evaluation, term: sp.Expr, bound: Bindings) -> Callable[[Value], Value]:
    return lambda x: value(term.args[0], {**bound, term.args[1]: x})


def _over_frequency(value: Evaluation, term: sp.Expr, bound: Bindings) -> Value:
    """A second integral, over a delta function of the two frequencies, sets them equal."""
    integrand, frequency = term.args
    if isinstance(integrand, n.OverFrequency):
        integrand = integrand.args[0].xreplace({integrand.args[1]: frequency})

    def of_frequency(part: sp.Expr) -> Callable[[Value], Value]:
        return lambda x: value(part, {**bound, frequency: x})

    waves = [
        (mp.im(sum(of_frequency(x)(mp.one) for x in exponents)), of_frequency(wave))
        for exponents, wave in calculus.waves(integrand)
    ]
    written = [-value(shift, bound) for shift in calculus.shifts(integrand, frequency)]
    return calculus.fourier_integral(waves, [*value.point.laser.singularities, *written])


def _over_past(value: Evaluation, term: sp.Expr, bound: Bindings) -> Value:
    integrand, earlier, now = term.args
    (kernel,) = integrand.atoms(n.Exp)
    exponent = _as_function(value, n.OverPast(kernel.args[0], earlier, now), bound)
    rate = exponent(mp.one) - exponent(mp.zero)
    return calculus.memory_integral(_as_function(value, term, bound), rate, value(now, bound))


def _binding(use: Callable[..., Value]) -> Callable[[Evaluation, Any, Bindings], Any]:
    """`use(function of the bound variable, further arguments)`."""
    return lambda value, term, bound: use(
        _as_function(value, term, bound), *(value(each, bound) for each in term.args[2:])
    )


def _indexed(use: Callable[[list[Value]], Value]) -> Callable[[Evaluation, Any, Bindings], Any]:
    return lambda value, term, bound: use(value.each(term, bound))


_POINTWISE: dict[type, Callable[..., Any]] = {
    n.Plus: _total,
    n.Minus: operator.neg,
    n.Times: _product,
    n.Fraction: operator.truediv,
    n.Power: _power,
    n.Sqrt: lambda x: matrices.square_root(x) if isinstance(x, mp.matrix) else mp.sqrt(x),
    n.Exp: mp.exp,
    n.Cos: mp.cos,
    n.Sin: mp.sin,
    n.Log: mp.log,
    n.Coth: mp.coth,
    n.Re: _entrywise(mp.re),
    n.Im: _entrywise(mp.im),
    n.Conjugate: _entrywise(mp.conj),
    n.Dagger: lambda matrix: matrix.H,
    n.Transposed: lambda matrix: matrix.T,
    n.Symmetric: lambda matrix: (matrix + matrix.T) / 2,
    n.Trace: lambda matrix: mp.fsum(matrix[i, i] for i in range(matrix.rows)),
    n.Entry: lambda matrix, row, column: matrix[int(row), int(column)],
    n.Blocks: lambda a, b, c, d: matrices.assembled([[a, b], [c, d]]),
    n.Stack: lambda top, bottom: matrices.assembled([[top], [bottom]]),
    n.Block: lambda tall, site: tall[site * tall.cols : (site + 1) * tall.cols, :],
}
_BINDING: dict[type, Callable[[Evaluation, Any, Bindings], Any]] = {
    n.Sum: _sum,
    n.OverSpace: lambda value, term, bound: _total(*value.each(term, bound)) * value.site_volume,
    n.OverFrequency: _over_frequency,
    n.OverPast: _over_past,
    n.AbsSquared: _abs_squared,
    n.Slope: _slope,
    n.At: _binding(lambda function, x: function(x)),
    n.Limit: _binding(calculus.limit_at_zero),
    n.Residue: _binding(calculus.residue),
    n.Row: _indexed(lambda blocks: matrices.assembled([blocks])),
    n.Column: _indexed(lambda blocks: matrices.assembled([[block] for block in blocks])),
    n.Diagonal: _indexed(matrices.block_diagonal),
}

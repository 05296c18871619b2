"""Proved bounds on the largest modulus of a function over a range, by branch and bound.

Each piece of the range is enclosed by a Taylor form, or by plain balls where the function is not
smooth. The piece with the highest bound is halved, until that bound is close to a value that the
function is known to reach. A piece that holds a removable singularity is cut there and expanded
about it.
"""

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import sympy as sp
from flint import acb, acb_poly, arb

from symnoise.symbolic.ball.arithmetic import OFFSET, Arithmetic, Scalar
from symnoise.symbolic.ball.jets import Jet, series_length
from symnoise.symbolic.ball.numbers import UNKNOWN, power_of_two, to_ball, working_bits

# Takes a ball or a jet, and the jet's exact form in OFFSET if it has one.
Function = Callable[[Scalar, sp.Expr | None], Scalar]
Outcome = Literal["tight", "unbounded", "singular", "exhausted"]

MOST_PIECES = 6000
_TERMS = 16
_FIRST_BITS, _MOST_BITS = 256, 30_000
_NARROWEST = 2.0**-70  # relative to the place, or 1e-30 of the range at 0
_AGREEMENT = 1e-40  # a bound that is good enough for a function that seems to be 0
_INFINITY = arb.pos_inf()


@dataclass(frozen=True)
class Supremum:
    """The supremum lies from `lower` to `upper`, and the function reaches `lower` at `place`.

    `outcome` says why the search ended: the bounds are `tight`; the function is proved `unbounded`
    at `obstacle`; it could not be bounded at the `singular` point `obstacle`; or the work allowed
    was `exhausted`, with the highest bound at `obstacle`.
    """

    lower: float
    upper: float
    place: float
    outcome: Outcome
    obstacle: float | None = None


@dataclass(frozen=True)
class _Piece:
    low: arb
    high: arb
    bits: int
    anchor: sp.Expr | None = None  # an end, exactly, about which the piece is expanded
    inward: int = 1

    @property
    def middle(self) -> arb:
        """Geometric, if the piece spans decades."""
        if self.anchor is None and self.low * self.high > 0 and not 0.1 < self.low / self.high < 10:
            return ((self.low * self.high).sqrt() * self.low.sgn()).mid()
        return ((self.low + self.high) / 2).mid()

    def halves(self) -> list["_Piece"]:
        left, right = replace(self, high=self.middle), replace(self, low=self.middle)
        if self.inward > 0:
            return [left, replace(right, anchor=None)]
        return [replace(left, anchor=None), right]


class _Unbounded(Exception):
    pass


def find_supremum(
    function: Function,
    first: float,
    last: float,
    *,
    tolerance: float = 1e-4,
    most_pieces: int = MOST_PIECES,
    advance: Callable[[], object] = lambda: None,
) -> Supremum:
    """Of |function| from `first` to `last`, where it is defined. `tolerance` is relative."""
    search = _Search(function, first, last)
    try:
        return search.run(tolerance, most_pieces, advance)
    except _Unbounded as error:
        (place,) = error.args
        return Supremum(math.inf, math.inf, place, "unbounded", place)


class _Search:
    def __init__(self, function: Function, first: float, last: float) -> None:
        self.function, self.first, self.last = function, first, last
        self.lower, self.place = arb(0), first
        self.queue: list[tuple[float, float, int, arb, _Piece]] = []
        self.count = 0

    def run(self, tolerance: float, most_pieces: int, advance: Callable[[], object]) -> Supremum:
        for end in (self.first, self.last):
            self._sample(arb(end), _FIRST_BITS)
        self._add(_Piece(arb(self.first), arb(self.last), _FIRST_BITS))
        stuck: list[tuple[arb, _Piece]] = []
        while self.queue:
            *_, upper, piece = self.queue[0]
            target = self.lower * (1 + tolerance) if self.lower > 0 else arb(_AGREEMENT)
            if upper <= target or self.count > most_pieces or len(stuck) > 20:
                break
            heapq.heappop(self.queue)
            with working_bits(piece.bits):
                parts = self._divide(piece, upper)
            if not parts:
                stuck.append((upper, piece))
            for part in parts:
                self._add(part)
                advance()
        highest = [*stuck, *(entry[-2:] for entry in self.queue[:1])]
        upper, piece = max(highest, key=lambda pair: pair[0])
        bounds = _round_down(self.lower), _round_up(upper.max(self.lower)), self.place
        if not upper.is_finite():
            bounds = bounds[0], math.inf, self.place
        if upper <= (self.lower * (1 + tolerance)).max(arb(0 if self.lower > 0 else _AGREEMENT)):
            return Supremum(*bounds, "tight")
        is_stuck = any(piece is each for _, each in stuck)
        return Supremum(*bounds, "singular" if is_stuck else "exhausted", float(piece.middle))

    def _evaluate(self, argument: Scalar, exact: sp.Expr | None = None) -> Scalar:
        try:
            return self.function(argument, exact)
        except (ArithmeticError, ValueError):
            return UNKNOWN

    def _value(self, x: arb) -> acb:
        found = self._evaluate(acb(x))
        return found if isinstance(found, acb) else UNKNOWN

    def _reach(self, value: acb, place: arb) -> None:
        if value.is_finite() and value.abs_lower() > self.lower:
            self.lower, self.place = value.abs_lower(), float(place)

    def _sample(self, x: arb, first_bits: int) -> int:
        """Raise the lower bound by the value at x. Returns the precision that x needs."""
        bits = first_bits
        while bits < _MOST_BITS:
            with working_bits(bits):
                value = self._value(x)
                self._reach(value, x)
                scale = self.lower if self.lower > 0 else arb(_AGREEMENT)
                if value.is_finite() and value.rad() < scale * 1e-15:
                    return bits
            bits *= 2
        return first_bits

    def _add(self, piece: _Piece) -> None:
        with working_bits(piece.bits):
            middle = piece.middle
        piece = replace(piece, bits=self._sample(middle, piece.bits))
        with working_bits(piece.bits), series_length(_TERMS):
            upper = self._bound(piece)
            size = float(upper.log().mid()) if upper > 0 else -math.inf
            rank = -size if upper.is_finite() else -math.inf
            # Of the pieces with no bound the widest comes first, so that none is left unexplored.
            width = float((piece.high - piece.low) / (abs(piece.high) + abs(piece.low) + 1e-300))
        self.count += 1
        heapq.heappush(self.queue, (rank, -width, self.count, upper, piece))

    def _bound(self, piece: _Piece) -> arb:
        whole = piece.low.union(piece.high)
        if piece.anchor is None:
            centre, exact = whole.mid(), None
            x = Jet.offset(whole.rad(), two_sided=True) + acb(centre)
        else:
            centre, exact = _real(piece.anchor), piece.anchor + piece.inward * OFFSET
            x = Jet.offset((piece.high - piece.low).upper()) * piece.inward + acb(centre)
        found = self._evaluate(x, exact)
        bound = self._bound_jet(found, centre) if isinstance(found, Jet) else _INFINITY
        if not bound <= self.lower:
            plain = self._value(whole)
            if plain.is_finite() and plain.abs_upper() < bound:
                return plain.abs_upper()
        return bound

    def _bound_jet(self, jet: Jet, centre: arb) -> arb:
        start = jet.centre[0]
        if jet.valuation < 0:
            if start.is_finite() and not start.contains(0) and jet.whole[0].is_finite():
                raise _Unbounded(float(centre))
            return _INFINITY
        if jet.valuation == 0:
            self._reach(start, centre)
        # Turned so that its centre is real, a complex ball wastes less.
        turn = acb(1) if start.contains(0) else start.mid().conjugate().sgn()
        size = acb_poly([term * turn for term in jet.taylor_terms()])(jet.span)
        bound = size.abs_upper() * jet.reach ** to_ball(jet.valuation).real
        return bound.upper() if size.is_finite() else _INFINITY

    def _divide(self, piece: _Piece, upper: arb) -> list[_Piece]:
        if piece.anchor is None and not upper.is_finite():
            for place in _plain_numbers(piece.low, piece.high):
                x = _real(place)
                if piece.low <= x <= piece.high and not self._value(x).is_finite():
                    left = _Piece(piece.low, x, piece.bits, place, -1)
                    right = _Piece(x, piece.high, piece.bits, place, 1)
                    return [part for part in (left, right) if part.high > part.low]
        scale = abs(piece.middle) + min(1, self.last - self.first) * power_of_two(-30)
        return piece.halves() if piece.high - piece.low > scale * _NARROWEST else []


def _real(number: sp.Expr) -> arb:
    return Arithmetic({}).value(number).real


def _plain_numbers(low: arb, high: arb) -> Iterator[sp.Expr]:
    """The simplest fraction in a range, then multiple of pi, then square root of a fraction."""
    yield _simplest(low, high)
    yield _simplest(low / arb.pi(), high / arb.pi()) * sp.pi
    if low * high > 0:
        square = _simplest(*sorted((low**2, high**2), key=arb.mid))
        if max(square.p, square.q) < 10**6:
            yield sp.sqrt(square) * (1 if low > 0 else -1)


def _simplest(low: arb, high: arb) -> sp.Rational:
    def between(a: Fraction, b: Fraction) -> Fraction:
        if math.ceil(a) <= b:
            return Fraction(min(max(0, math.ceil(a)), math.floor(b)))
        whole = math.floor(a)
        return whole + 1 / between(1 / (b - whole), 1 / (a - whole))

    ends = (end.mid().fmpq() for end in (low, high))
    return sp.Rational(between(*sorted(Fraction(int(x.p), int(x.q)) for x in ends)))


def _round_down(bound: arb) -> float:
    number = float(bound.lower())
    return number if arb(number) <= bound else math.nextafter(number, 0)


def _round_up(bound: arb) -> float:
    number = float(bound.upper())
    return number if arb(number) >= bound else math.nextafter(number, math.inf)

"""Typed expression trees: what the back ends print, in place of SymPy's open-ended classes.

Every node knows whether it is complex and which loops it varies with.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from symnoise._support.errors import InputError

Kind = Literal["real", "complex", "size", "index"]


@dataclass(frozen=True)
class Affine:
    """A subscript or a length: whole multiples of loop counters, sizes and index arguments."""

    terms: tuple[tuple["Loop | Variable", int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(counter: "Loop | Variable") -> "Affine":
        return Affine(((counter, 1),))

    def plus(self, other: "Affine", times: int = 1) -> "Affine":
        terms = dict(self.terms)
        for counter, weight in other.terms:
            terms[counter] = terms.get(counter, 0) + times * weight
        kept = tuple(term for term in terms.items() if term[1])
        return Affine(kept, self.constant + times * other.constant)

    def shifted(self, by: int) -> "Affine":
        return Affine(self.terms, self.constant + by)

    def substituted(self, loop: "Loop", value: "Affine") -> "Affine":
        weight = dict(self.terms).get(loop, 0)
        return self.plus(Affine.of(loop), -weight).plus(value, weight)

    def at(self, numbers: Mapping["Loop | Variable", int]) -> int:
        return self.constant + sum(weight * numbers[counter] for counter, weight in self.terms)

    @property
    def loops(self) -> tuple["Loop", ...]:
        return tuple(counter for counter, _ in self.terms if isinstance(counter, Loop))


@dataclass(frozen=True)
class Loop:
    """A counter that runs from 0 to `extent` - 1."""

    name: str
    extent: Affine


@dataclass(frozen=True)
class Variable:
    """A named value. A `swept` one has a value for each point of the swept argument."""

    name: str
    kind: Kind
    shape: tuple[Affine, ...] = ()
    swept: bool = False
    nonnegative: bool = False
    description: str = field(default="", compare=False)

    def lengths(self, with_sweep: bool = True) -> tuple[Affine, ...]:
        """The shape, with the leading axis over points if the variable is swept."""
        return (SWEEP.extent, *self.shape) if self.swept and with_sweep else self.shape


# The trailing spaces keep these apart from a user's symbols of the same names.
POINTS = Variable("points ", "size", description="number of values to evaluate")
SWEEP = Loop("point ", Affine.of(POINTS))

_REAL_VALUED = {"re", "im", "abs", "abs2", "arg", "less", "at_most", "equal", "and", "or", "not"}


@dataclass(frozen=True)
class Node:
    """One operation.

    `data` is the Fraction of a "number", the Variable of a "read", the exponent of a "raise" and
    the Loop of a "sum". A "read", a "delta" and a "count" (a whole number used as a real) have
    `subscripts`. Any other `op` is "add", "mul", "inverse", "pi", "i", "nan" or a function's name.
    """

    op: str
    args: tuple["Node", ...] = ()
    data: Any = None
    subscripts: tuple[Affine, ...] = ()

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.op, self.args, self.data, self.subscripts))

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        """The loops that the value varies with, in order of appearance."""
        found = [SWEEP] if self.op == "read" and self.data.swept else []
        found += [loop for subscript in self.subscripts for loop in subscript.loops]
        found += [loop for arg in self.args for loop in arg.loops]
        return tuple(loop for loop in dict.fromkeys(found) if loop != self.data)

    @property
    def swept(self) -> bool:
        return SWEEP in self.loops

    @cached_property
    def axes(self) -> tuple[Loop, ...]:
        """The loops other than the sweep, ordered as in the operand with the most loops."""
        widest = max(self.args, key=lambda arg: len(arg.loops), default=None)
        covers = widest is not None and set(self.loops) - {SWEEP} <= set(widest.loops)
        order = widest.axes if widest and covers else self.loops
        return tuple(loop for loop in order if loop not in (SWEEP, self.data))

    @cached_property
    def size(self) -> int:
        return 1 + sum(arg.size for arg in self.args)

    @cached_property
    def is_complex(self) -> bool:
        if self.op == "read":
            return self.data.kind == "complex"
        if self.op in _REAL_VALUED:
            return False
        return self.op in ("i", "principal") or any(arg.is_complex for arg in self.args)

    @cached_property
    def nonnegative(self) -> bool:
        """Whether the value is known to be real and at least zero."""
        if self.is_complex:
            return False
        if self.op == "number":
            return self.data >= 0
        if self.op == "read":
            return self.data.nonnegative
        if self.op == "count":
            count = self.subscripts[0]
            return count.constant >= 0 and all(weight > 0 for _, weight in count.terms)
        if self.op == "raise" and self.data % 2 == 0:
            return True
        if self.op in ("add", "mul", "inverse", "raise", "sum", "tanh", "coth", "sinh", "min"):
            return all(arg.nonnegative for arg in self.args)
        if self.op == "power":
            return self.args[0].nonnegative
        if self.op == "max":
            return any(arg.nonnegative for arg in self.args)
        return self.op in ("pi", "delta", "abs", "abs2", "sqrt", "exp", "cosh")

    @property
    def factors(self) -> tuple["Node", ...]:
        return self.args if self.op == "mul" else (self,)

    def walk(self) -> Iterator["Node"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def with_args(self, args: Iterable["Node"]) -> "Node":
        if self.op == "mul":
            return multiply(args)
        return add(args) if self.op == "add" else replace(self, args=tuple(args))

    def substituted(self, loop: Loop, value: Affine) -> "Node":
        if loop not in self.loops:
            return self
        subscripts = tuple(part.substituted(loop, value) for part in self.subscripts)
        if self.op == "delta":
            return delta(*subscripts)
        changed = replace(self, subscripts=subscripts)
        return changed.with_args(arg.substituted(loop, value) for arg in self.args)


def number(value: int | Fraction) -> Node:
    return Node("number", data=Fraction(value))


ZERO, ONE, MINUS_ONE = number(0), number(1), number(-1)
PI, IMAGINARY_UNIT, NOT_A_NUMBER = Node("pi"), Node("i"), Node("nan")


def read(variable: Variable, *subscripts: Affine | Loop) -> Node:
    parts = tuple(Affine.of(part) if isinstance(part, Loop) else part for part in subscripts)
    return Node("read", data=variable, subscripts=parts)


def delta(left: Affine, right: Affine) -> Node:
    gap = left.plus(right, -1)
    if not gap.terms:
        return ZERO if gap.constant else ONE
    return Node("delta", subscripts=(left, right))


def add(terms: Iterable[Node]) -> Node:
    """A sum of terms. Nested sums keep their brackets, which may be there for accuracy."""
    terms = list(terms)
    constant = sum((term.data for term in terms if term.op == "number"), Fraction(0))
    kept = [term for term in terms if term.op != "number"]
    if constant or not kept:
        kept.insert(0, number(constant))
    return kept[0] if len(kept) == 1 else Node("add", tuple(kept))


def multiply(factors: Iterable[Node]) -> Node:
    """A flat product that starts with its rational coefficient."""
    coefficient, kept = Fraction(1), list[Node]()
    for factor in (inner for outer in factors for inner in outer.factors):
        if factor.op == "number":
            coefficient *= factor.data
        elif factor == IMAGINARY_UNIT and factor in kept:
            kept.remove(factor)
            coefficient = -coefficient
        elif factor in kept and factor.op == "read":
            kept[kept.index(factor)] = whole_power(factor, 2)
        elif factor.is_complex and (mirror := call("conj", factor)) in kept:
            kept[kept.index(mirror)] = call("abs2", mirror if factor.op == "conj" else factor)
        else:
            kept.append(factor)
    if not kept or not coefficient:
        return number(coefficient)
    kept.sort(key=lambda factor: factor != IMAGINARY_UNIT)
    if coefficient != 1:
        kept.insert(0, number(coefficient))
    return kept[0] if len(kept) == 1 else Node("mul", tuple(kept))


def negative(node: Node) -> Node:
    return multiply((MINUS_ONE, node))


def whole_power(base: Node, exponent: int) -> Node:
    """A whole power."""
    if exponent == 0:
        return ONE
    if base == ZERO and exponent < 0:
        raise InputError("the formula divides by zero")
    if base.op == "number":
        return number(base.data**exponent)
    if exponent < 0:
        power = whole_power(base, -exponent)
        return power.args[0] if power.op == "inverse" else Node("inverse", (power,))
    if base.op == "mul" and exponent == 2 and base.args[0].op == "number":
        return multiply((whole_power(base.args[0], 2), whole_power(multiply(base.args[1:]), 2)))
    if base.op == "abs" and exponent % 2 == 0:
        return whole_power(call("abs2", *base.args), exponent // 2)
    return base if exponent == 1 else Node("raise", (base,), exponent)


def call(function: str, *args: Node) -> Node:
    """A function call. Re, Im, conj and |.|^2 of a real argument are simplified."""
    if not args[0].is_complex:
        if function in ("re", "conj"):
            return args[0]
        if function == "im":
            return ZERO
        if function == "abs2":
            return whole_power(args[0], 2)
    if function == "conj" and args[0].op == "conj":
        return args[0].args[0]
    return Node(function, args)


def is_negative(node: Node) -> bool:
    first = node.factors[0]
    return first.op == "number" and first.data < 0

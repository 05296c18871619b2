"""Putting definitions into an expression, and stand-ins for what is unknown in it."""

import functools
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise.checks.checking.hints import with_arguments
from symnoise.checks.proofreading.reading import DAGGER, MATRIX_MARK
from symnoise.symbolic.evaluation import CannotEvaluate
from symnoise.symbolic.parsing.limits import canonical
from symnoise.symbolic.parsing.names import UNSTATED_RANGE
from symnoise.symbolic.parsing.printing import plain
from symnoise.symbolic.proof import expanded_terms

OPERATIONS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative)
MATRIX_SIZE = 3
_MOST_NODES = 5000
_NODES = ((sp.Rational(5, 7), sp.Rational(3, 5)), (sp.Rational(13, 11), sp.Rational(4, 9)))


@dataclass(frozen=True)
class Meaning:
    """What a symbol stands for, or with `parameters` a function."""

    body: sp.Expr
    parameters: tuple[sp.Symbol, ...] = ()


@functools.lru_cache(maxsize=4096)
def names_in(expression: sp.Basic) -> frozenset[str]:
    """Of the free symbols and the unknown functions."""
    symbols = {x.name for x in expression.free_symbols if not isinstance(x, sp.Dummy)}
    return frozenset(symbols | {call.name for call in expression.atoms(AppliedUndef)})


def size_of(expression: sp.Basic) -> int:
    """The number of symbols and numbers that it is written with."""
    return len(leaves(expression))


def leaves(expression: sp.Basic) -> list[str]:
    nodes = sp.preorder_traversal(expression)
    return sorted(str(abs(x) if x.is_Number else x) for x in nodes if x.is_Atom and x != -1)


def bound_names(expression: sp.Basic) -> set[str]:
    return {x.name for part in expression.atoms(*OPERATIONS, sp.Subs) for x in _variables(part)}


def _variables(operation: sp.Basic) -> list[sp.Symbol]:
    return [operation.args[1]] if isinstance(operation, sp.Limit) else list(operation.variables)


def rebuild(node: sp.Basic, arguments: list[sp.Basic]) -> sp.Basic:
    if all(new is old for new, old in zip(arguments, node.args, strict=True)):
        return node
    return (
        node.func(*arguments) if isinstance(node, sp.Piecewise) else with_arguments(node, arguments)
    )


def substitute(
    node: sp.Basic, meanings: Mapping[str, Meaning], bound: Mapping[str, sp.Basic] | None = None
) -> sp.Basic:
    """A definition that is put under an integral over t takes that t, as x = A cos t would."""
    bound = bound or {}
    if not meanings and not bound:
        return node
    if isinstance(node, sp.Symbol):
        if isinstance(node, sp.Dummy) or node.name in bound:
            return node if isinstance(node, sp.Dummy) else bound[node.name]
        if node.name not in meanings:
            return node
        return substitute(meanings[node.name].body, _without(meanings, node.name), bound)
    if isinstance(node, (*OPERATIONS, sp.Subs)):
        inner = {**bound, **{x.name: x for x in _variables(node)}}
        if isinstance(node, sp.Derivative):
            inner |= bound
        body, *rest = node.args
        if isinstance(node, sp.Subs | sp.Limit):
            rest[1] = substitute(rest[1], meanings, bound)
        else:
            rest = [substitute(each, meanings, inner) for each in rest]
        return node.func(substitute(body, meanings, inner), *rest)
    arguments = [substitute(each, meanings, bound) for each in node.args]
    if isinstance(node, AppliedUndef) and node.name in meanings:
        found = _call(meanings[node.name], arguments, _without(meanings, node.name), bound)
        if found is not None:
            return found
    return rebuild(node, arguments)


def _without(meanings: Mapping[str, Meaning], name: str) -> dict[str, Meaning]:
    return {other: meaning for other, meaning in meanings.items() if other != name}


def _call(
    meaning: Meaning,
    arguments: list[sp.Basic],
    meanings: Mapping[str, Meaning],
    bound: Mapping[str, sp.Basic],
) -> sp.Basic | None:
    """x(t) is also what a plain x was defined as, if that holds t."""
    if not meaning.parameters:
        is_same = all(x.is_Symbol and x.name in names_in(meaning.body) for x in arguments)
        return substitute(meaning.body, meanings, bound) if is_same else None
    if len(arguments) != len(meaning.parameters):
        return None
    pairs = zip(meaning.parameters, arguments, strict=True)
    if any(x.name not in names_in(meaning.body) and str(y) != x.name for x, y in pairs):
        return None  # that E(X) is m says nothing of E(X^2)
    places = {x.name: sp.Dummy(x.name) for x in meaning.parameters}
    body = substitute(meaning.body, meanings, {**bound, **places})
    if sum(1 for _ in sp.preorder_traversal(body)) > _MOST_NODES:
        raise CannotEvaluate("the definitions make too large an expression")
    values = dict(zip(places.values(), arguments, strict=True))
    if body.has(*OPERATIONS, sp.Subs):
        return canonical(body, {place: canonical(value) for place, value in values.items()})
    return replace_symbols(body, values)


def replace_symbols(node: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """As `xreplace`, but nothing is worked out, so no huge number can be formed."""
    if node in values:
        return values[node]
    return rebuild(node, [replace_symbols(each, values) for each in node.args])


@functools.lru_cache(maxsize=1024)
def solve_for(zero: sp.Expr, symbol: sp.Symbol) -> sp.Expr | None:
    """If the symbol stands in one power only, as in a + b x^n = 0: the principal root."""
    if expanded_terms(zero) > 200:
        return None
    rest, varying = sp.expand_mul(sp.together(zero).as_numer_denom()[0]).as_independent(
        symbol, as_Add=True
    )
    parts = [term.as_independent(symbol, as_Add=False) for term in sp.Add.make_args(varying)]
    powers = {power for _, power in parts}
    base, exponent = powers.pop().as_base_exp()
    if powers or base != symbol or not exponent.is_Rational:
        return None
    return (-rest / sp.Add(*(factor for factor, _ in parts))) ** (1 / exponent)


class Realization:
    """Replaces what has no value, in the same way in every expression of one step.

    A value of an unknown function becomes a symbol. A function that is summed or differentiated
    becomes a smooth one with a parameter of its own. An integral that cannot be worked out becomes
    a weighted sum of two values of its integrand, so that only equal integrands agree.
    """

    def __init__(self, expressions: Iterable[sp.Basic]) -> None:
        self.is_formal = False
        self._varying: dict[str, list[sp.Symbol]] = {}
        self._smooth: set[str] = set()
        for expression in expressions:
            for part in expression.atoms(sp.Derivative):
                if part.expr.is_Symbol and part.expr not in part.variables:
                    known = self._varying.setdefault(part.expr.name, [])
                    known += [x for x in dict.fromkeys(part.variables) if x not in known]
            for part in expression.atoms(*OPERATIONS, sp.Subs):
                calls = part.args[0].atoms(AppliedUndef)
                self._smooth |= {
                    call.name.replace("_prime", "") for call in calls if call.has(*_variables(part))
                }

    def __call__(self, node: sp.Basic) -> sp.Basic:
        found = self._realize(node, 0)
        return _as_matrix(found) if any(map(_is_matrix, found.free_symbols)) else found

    def _realize(self, node: sp.Basic, depth: int) -> sp.Basic:
        if isinstance(node, sp.Dummy) and node in UNSTATED_RANGE:
            self.is_formal = True
            return sp.Integer(1 + 2 * UNSTATED_RANGE.index(node))
        if isinstance(node, sp.Symbol) and node.name in self._varying:
            return self._smooth_function(node.name, self._varying[node.name])
        if isinstance(node, sp.Derivative):
            body = self._realize(node.expr, depth)
            if not all(map(body.has, node.variables)):
                self.is_formal = True
                return sp.Symbol(plain(node))
            return sp.Derivative(body, *node.variable_count)
        if isinstance(node, sp.Integral | sp.Sum) and self._is_open(node):
            return self._at_nodes(node, depth)
        if isinstance(node, OPERATIONS):
            rest = node.args[1:] if isinstance(node, sp.Limit) else node.limits
            self.is_formal |= not all(map(node.args[0].has, _variables(node)))
            ends = [x if isinstance(node, sp.Limit) else self._ends(x, depth) for x in rest]
            return node.func(self._realize(node.args[0], depth), *ends)
        arguments = [self._realize(each, depth) for each in node.args]
        is_of_matrix = str(node.func) in ("tr", "det") and any(map(_is_matrix, node.free_symbols))
        if is_of_matrix or not isinstance(node, AppliedUndef):
            return rebuild(node, arguments)
        if node.name.replace("_prime", "") in self._smooth:
            return self._smooth_function(node.name, arguments)
        values = [canonical(each) for each in arguments]
        values = [sp.expand(x) if expanded_terms(x) < 50 else x for x in values]
        return sp.Symbol(f"{node.name}({', '.join(map(plain, values))})")

    def _ends(self, limits: sp.Tuple, depth: int) -> tuple[sp.Basic, ...]:
        return (limits[0], *(self._realize(end, depth) for end in limits[1:]))

    def _is_open(self, node: sp.Integral | sp.Sum) -> bool:
        if any(len(limits) < 3 for limits in node.limits):
            return True
        is_unknown = any(x.has(*node.variables) for x in node.function.atoms(AppliedUndef))
        is_unknown |= bool(names_in(node.function) & self._varying.keys())
        return is_unknown and (isinstance(node, sp.Integral) or node.has(sp.oo, -sp.oo))

    def _at_nodes(self, node: sp.Integral | sp.Sum, depth: int) -> sp.Basic:
        self.is_formal = True
        *inner, (variable, *ends) = node.limits
        body = self._realize(
            node.func(node.function, *inner) if inner else node.function, depth + 1
        )
        same = [x for x in body.free_symbols if x.name == variable.name]
        offset = random.Random(str(ends)).randrange(1, 50)
        terms = []
        for number, (place, weight) in enumerate(_NODES):
            place += sp.Rational(depth, 13) + sp.Rational(offset, 211)
            place = sp.Integer(2 + number + depth + offset % 3) if variable.is_integer else place
            values = dict.fromkeys(same, place)
            is_nested = body.has(*OPERATIONS, sp.Subs)
            term = canonical(body, values) if is_nested else replace_symbols(body, values)
            terms.append(sp.Mul(weight, term, evaluate=False))
        return sp.Add(*terms, evaluate=False)

    def _smooth_function(self, name: str, arguments: Iterable[sp.Basic]) -> sp.Expr:
        """Positive on the real line, with no symmetry. A primed one is its derivative."""
        self.is_formal = True
        stem = name.replace("_prime", "")
        arguments, rng = list(arguments), random.Random(stem)
        rates = [sp.Rational(rng.randrange(20, 90), 53) for _ in arguments]
        phase = sp.Add(*(a * b for a, b in zip(rates, arguments, strict=True)), 1)
        order = name.count("_prime") if len(arguments) == 1 else 0
        if order:
            return rates[0] ** order * sp.Symbol(stem) * sp.sin(phase + order * sp.pi / 2)
        return sp.Symbol(name) * (sp.Rational(rng.randrange(80, 160), 59) + sp.sin(phase))


def _is_matrix(symbol: sp.Basic) -> bool:
    return isinstance(symbol, sp.Symbol) and symbol.name.endswith(MATRIX_MARK)


def _as_matrix(node: sp.Basic) -> sp.Basic:
    """From a product in its written order. A number among matrices multiplies the identity."""
    identity = sp.Identity(MATRIX_SIZE)
    if _is_matrix(node):
        name = node.name.removesuffix(MATRIX_MARK)
        return identity if name in ("I", "Ibb") else sp.MatrixSymbol(name, *identity.shape)
    if not any(map(_is_matrix, node.free_symbols)):
        return canonical(node)
    parts = [_as_matrix(each) for each in node.args]
    if not any(isinstance(part, sp.MatrixExpr) for part in parts):
        return node.func(*parts)
    if node.is_Add:
        return sp.MatAdd(*(x if isinstance(x, sp.MatrixExpr) else x * identity for x in parts))
    if node.is_Mul:
        return sp.MatMul(*parts)
    if node.is_Pow and parts[1].is_Integer and abs(parts[1]) < 20:
        return sp.Inverse(parts[0]) if parts[1] == -1 else sp.MatPow(*parts)
    if node.is_Pow and parts[1] in (DAGGER, sp.Symbol("T")):
        return (sp.Adjoint if parts[1] == DAGGER else sp.Transpose)(parts[0])
    if isinstance(node, AppliedUndef) and len(parts) == 1:
        return (sp.Trace if node.name == "tr" else sp.Determinant)(parts[0])
    raise CannotEvaluate("only sums, products, whole powers and adjoints of matrices are evaluated")

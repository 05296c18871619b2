"""Special functions, reduced to a few that each language is asked for only within their domains."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp

from symnoise.codegen.lowering.expression import (
    IMAGINARY_UNIT,
    MINUS_ONE,
    NOT_A_NUMBER,
    ONE,
    ZERO,
    Node,
    add,
    call,
    multiply,
    negative,
    number,
    whole_power,
)

_LARGEST_FACTORIAL = 170  # in double precision


def _within(condition: Node, value: Node) -> Node:
    return call("select", condition, value, NOT_A_NUMBER)


def _size(x: Node) -> Node:
    return x if x.nonnegative else call("abs", x)


def _is_whole(x: Node) -> Node:
    return call("equal", call("floor", x), x)


def reciprocal_gamma(x: Node) -> Node:
    """It is 0 at the poles, where the languages differ on gamma itself."""
    is_pole = call("and", call("at_most", x, ZERO), _is_whole(x))
    if x.op == "number" and x.data.denominator == 1 and not 0 < x.data <= _LARGEST_FACTORIAL + 8:
        return ZERO
    return call("select", is_pole, ZERO, whole_power(call("gamma", x), -1))


def _log_gamma(x: Node) -> Node:
    return _within(call("less", ZERO, x), call("loggamma", _size(x)))


def _binomial(n: Node, k: Node) -> Node:
    """By logarithms where n! would overflow."""
    top, *bottom = (add((ONE, x)) for x in (n, k, add((n, negative(k)))))
    logarithm = add((_log_gamma(top), *(negative(_log_gamma(x)) for x in bottom)))
    if n.op == "number" and n.data >= _LARGEST_FACTORIAL:
        return call("exp", logarithm)
    small = multiply((call("gamma", top), *map(reciprocal_gamma, bottom)))
    return call(
        "select", call("less", n, number(_LARGEST_FACTORIAL)), small, call("exp", logarithm)
    )


def _beta(a: Node, b: Node) -> Node:
    return call("exp", add((_log_gamma(a), _log_gamma(b), negative(_log_gamma(add((a, b)))))))


def _bessel(kind: str) -> Callable[[Node, Node], Node]:
    """For x < 0, only J and I of whole order are real."""

    def build(order: Node, x: Node) -> Node:
        value = call(f"bessel{kind}", order, _size(x))
        is_fraction = order.op == "number" and order.data.denominator != 1
        if x.nonnegative:
            return value
        if kind in "yk" or is_fraction:
            return _within(call("at_most", ZERO, x), value)
        if order.op == "number":
            mirrored = MINUS_ONE if order.data % 2 else ONE
        else:
            is_even = _is_whole(multiply((number(Fraction(1, 2)), order)))
            mirrored = _within(_is_whole(order), call("select", is_even, ONE, MINUS_ONE))
        if mirrored == ONE:
            return value
        return multiply((call("select", call("less", x, ZERO), mirrored, ONE), value))

    return build


def _of_reciprocal(name: str) -> Callable[[Node], Node]:
    return lambda x: call(name, whole_power(x, -1))


def _by_name(name: str) -> Callable[..., Node]:
    return lambda *arguments: call(name, *arguments)


def faddeeva_node(z: Node) -> Node:
    return call("faddeeva", call("principal", z))


def erfcx_node(z: Node) -> Node:
    return faddeeva_node(multiply((IMAGINARY_UNIT, z))) if z.is_complex else call("erfcx", z)


# Each takes real arguments.
SPECIAL_FUNCTIONS: dict[type, Callable[..., Node]] = {
    sp.factorial: lambda n: call("gamma", add((ONE, n))),
    sp.loggamma: _log_gamma,
    sp.binomial: _binomial,
    sp.beta: _beta,
    sp.ceiling: lambda x: negative(call("floor", negative(x))),
    **{getattr(sp, f"bessel{kind}"): _bessel(kind) for kind in "jyik"},
    **{sp.acot: _of_reciprocal("atan"), sp.asec: _of_reciprocal("acos")},
    **{sp.acsc: _of_reciprocal("asin"), sp.acoth: _of_reciprocal("atanh")},
    **{sp.asech: _of_reciprocal("acosh"), sp.acsch: _of_reciprocal("asinh")},
    **{
        function: _by_name(function.__name__)
        for function in (sp.floor, sp.erfi, sp.airyai, sp.airybi, sp.Ei, sp.Si, sp.Ci, sp.zeta)
    },
    **{function: _by_name(function.__name__) for function in (sp.LambertW, sp.polygamma)},
    **{
        function: _by_name(function.__name__) for function in (sp.legendre, sp.hermite, sp.laguerre)
    },
}

"""Sums over the declared arrays, whose index may be written or left out."""

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing.limits import MOST_NESTED_SUMS, canonical
from symnoise.symbolic.parsing.names import BARE_INDEX, Names, index_named


def summed(body: sp.Expr, indices: list[str], names: Names, average: bool = False) -> sp.Expr:
    """Sum over each index; the empty name stands for the only one that is left."""
    if names.length is None:
        raise InputError(
            "nothing here varies by site, so a sum or an integral needs its limits, "
            "as in sum(f, k, 1, N) or \\int_a^b f \\, dx"
        )
    for name in indices:
        free = {index for element in _unsummed(body) for index in element.indices}
        index = index_named(name) if name else min(free, key=str, default=BARE_INDEX)
        if len(free) > 1 and (not name or BARE_INDEX in free):
            raise InputError(
                "it is unclear what a sum runs over: name its index, as in sum(A[k]*B[j], k), "
                "and write an index on every symbol inside it that varies by site"
            )
        index = BARE_INDEX if BARE_INDEX in free else index
        body = sp.Sum(canonical(body), (index, 0, names.length - 1))
    if _nesting(body) > MOST_NESTED_SUMS:
        raise InputError(f"sums may be nested {MOST_NESTED_SUMS} deep")
    return body / names.length ** len(indices) if average else body


def check_all_summed(expression: sp.Expr) -> None:
    for element in sorted(_unsummed(expression), key=str):
        raise InputError(
            f"{element.base} varies from site to site, so it must stand inside a sum or an "
            f"integral over its own index, as in sum({element.base})"
        )


def _unsummed(expression: sp.Basic) -> set[sp.Indexed]:
    if isinstance(expression, sp.Indexed):
        return {expression}
    if isinstance(expression, sp.Sum):
        inside = _unsummed(expression.function)
        return {element for element in inside if element.indices[0] not in expression.variables}
    return set().union(*map(_unsummed, expression.args))


def _nesting(expression: sp.Basic) -> int:
    own = len(expression.limits) if isinstance(expression, sp.Sum) else 0
    return own + max(map(_nesting, expression.args), default=0)

"""What the names in a formula stand for."""

import difflib
import functools
from collections.abc import Callable, Mapping

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

_LETTERS = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega"""
GREEK = frozenset(_LETTERS.split())


def _logarithm(base: int, argument: sp.Expr, evaluate: bool) -> sp.Expr:
    return sp.Mul(sp.log(argument, evaluate=evaluate), 1 / sp.log(base), evaluate=evaluate)


_INVERSES = (sp.asin, sp.acos, sp.atan, sp.atan2, sp.asinh, sp.acosh, sp.atanh)
_BY_OWN_NAME = (
    *(sp.exp, expm1, sp.log, log1p, sp.sqrt, sp.erf, sp.erfc, *_INVERSES),
    *(sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.coth),
    *(sp.Abs, sp.re, sp.im, sp.arg, sp.sign, sp.conjugate),
)
FUNCTIONS: dict[str, Callable[..., sp.Expr]] = {
    **{function.__name__: function for function in _BY_OWN_NAME},
    **{"arc" + function.__name__[1:]: function for function in _INVERSES},
    **{"ln": sp.log, "abs": sp.Abs, "conj": sp.conjugate},
    **{"Re": sp.re, "Im": sp.im, "real": sp.re, "imag": sp.im},
    **{f"log{base}": functools.partial(_logarithm, base) for base in (2, 10)},
}
_CONSTANTS = {"pi": sp.pi, "i": sp.I, "e": sp.E}

BARE_INDEX = sp.Symbol("site", integer=True, nonnegative=True)  # of an array written without one


def index_named(name: str) -> sp.Symbol:
    return sp.Symbol(name, integer=True, nonnegative=True)


class Names:
    """Any name at all, or only the declared ones."""

    def __init__(self, declared: Mapping[str, sp.Expr] | None) -> None:
        self.is_closed = declared is not None
        self._declared = dict(declared or {})
        self._loosely = {name.replace("_", ""): value for name, value in self._declared.items()}
        arrays = [value for value in self._declared.values() if isinstance(value, sp.IndexedBase)]
        self.length = arrays[0].shape[0] if arrays else None

    def meaning(self, name: str) -> sp.Expr | None:
        """A scalar, an array, or an array's element as in A_k. None if the name is unknown."""
        known = self._declared.get(name, self._loosely.get(name.replace("_", "")))
        if known is not None:
            return known
        base, _, index = name.rpartition("_")
        array = self._declared.get(base)
        if isinstance(array, sp.IndexedBase) and len(index) == 1 and index.isalpha():
            return array[index_named(index)]
        return _CONSTANTS.get(name, None if self.is_closed else sp.Symbol(name))

    def advice(self, name: str) -> str:
        close = difflib.get_close_matches(name, self._declared, n=1)
        guess = f" (did you mean {close[0]}?)" if close else ""
        return f"{name} is not a symbol here{guess}; the symbols are {', '.join(self._declared)}"

"""What the names in a formula stand for."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import sympy as sp

_CONSTANTS = {"pi": sp.pi, "i": sp.I, "e": sp.E}
_SHORT_LABELS = {"parallel": "par", "overline": "bar"}

BARE_INDEX = sp.Symbol("site", integer=True, nonnegative=True)  # of an array written without one
# The ends of a manuscript's sum that gives none.
UNSTATED_RANGE = (sp.Dummy("first", integer=True), sp.Dummy("last", integer=True))


def index_named(name: str) -> sp.Symbol:
    return sp.Symbol(name, integer=True, nonnegative=True)


def _loosely(name: str) -> str:
    return "".join(_SHORT_LABELS.get(part, part) for part in name.split("_"))


class Names:
    """Any name at all, or only the declared ones, or those and any other."""

    def __init__(
        self,
        declared: Mapping[str, sp.Expr] | None,
        functions: Mapping[str, Callable[..., sp.Expr]] | None = None,
        other_symbols: Callable[[str], sp.Expr] | None = None,
        choose: Callable[[str], bool] | None = None,
    ) -> None:
        self.is_manuscript, self._choose = choose is not None, choose
        self.is_closed = declared is not None and other_symbols is None
        self.keeps_variants = other_symbols is not None  # other formulas may hold the other form
        self.functions = dict(functions or {})
        self.bound: dict[str, sp.Symbol] = {}
        self._other_symbols = other_symbols or sp.Symbol
        self._declared = dict(declared or {})
        # A spelling that fits two declared names, as a_12 fits a_1_2 and a1_2, means neither.
        keys = [_loosely(name) for name in self._declared] if self.is_closed else []
        self._loose = {
            key: value
            for key, value in zip(keys, self._declared.values(), strict=False)
            if all(self._declared[n] == value for n in self._declared if _loosely(n) == key)
        }
        arrays = [value for value in self._declared.values() if isinstance(value, sp.IndexedBase)]
        self.length = arrays[0].shape[0] if arrays else None

    def decide(self, doubt: str, usual: bool) -> bool:
        """The usual answer, unless the caller chooses the other."""
        return usual != (self._choose is not None and self._choose(doubt))

    def is_declared(self, name: str) -> bool:
        return name in self.bound or self._lookup(name) is not None

    def _lookup(self, name: str) -> sp.Expr | None:
        known = self._declared.get(name, self._loose.get(_loosely(name)))
        if known is not None:
            return known
        base, _, index = name.rpartition("_")
        array = self._declared.get(base)
        if isinstance(array, sp.IndexedBase) and len(index) == 1 and index.isalpha():
            return array[self.bound.get(index, index_named(index))]
        return None

    def meaning(self, name: str) -> sp.Expr | None:
        """A scalar, an array, or an array's element as in A_k. None if the name is unknown."""
        for known in (self.bound.get(name), self._lookup(name), _CONSTANTS.get(name)):
            if known is not None:
                return known
        return None if self.is_closed else self._other_symbols(name)

    @contextmanager
    def binding(self, *variables: sp.Symbol) -> Iterator[None]:
        outer = self.bound
        self.bound = outer | {variable.name: variable for variable in variables}
        try:
            yield
        finally:
            self.bound = outer

    def advice(self, name: str) -> str:
        close = difflib.get_close_matches(name, self._declared, n=1)
        guess = f" (did you mean {close[0]}?)" if close else ""
        return f"{name} is not a symbol here{guess}; the symbols are {', '.join(self._declared)}"

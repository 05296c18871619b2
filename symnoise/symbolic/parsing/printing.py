"""An expression as plain text, to show a user how a formula was read."""

import sympy as sp

from symnoise.symbolic.parsing.names import BARE_INDEX


class _Plain(sp.StrPrinter):
    def _print_Sum(self, total: sp.Sum) -> str:
        if not total.has(sp.Indexed):
            return str(super()._print_Sum(total))
        named = [index.name for index in total.variables if index != BARE_INDEX]
        return f"sum({', '.join([self._print(total.function), *named])})"

    def _print_ImaginaryUnit(self, _unit: sp.Expr) -> str:
        return "i"

    def _print_Exp1(self, _e: sp.Expr) -> str:
        return "exp(1)"


def plain(expression: sp.Expr, as_written: bool = False) -> str:
    return (
        _Plain({"order": "none" if as_written else None})
        .doprint(expression)
        .replace("**", "^")
        .replace(f"[{BARE_INDEX}]", "")
    )

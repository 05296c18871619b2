"""Reading a user's formula, in plain text or LaTeX, without running it as code.

SymPy's own readers will not do: `sympify` runs the text, and `parse_latex` stops at `\\pi` and
`\\Gamma` and guesses at `x^23` and `\\sin x y`. What could be read in two ways is refused here.
"""

from collections.abc import Mapping

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing.grammar import Parser
from symnoise.symbolic.parsing.latex import is_latex, latex_tokens
from symnoise.symbolic.parsing.limits import MOST_CHARACTERS, canonical
from symnoise.symbolic.parsing.names import Names
from symnoise.symbolic.parsing.tokens import Source, plain_tokens


def parse_formula(
    text: str, symbols: Mapping[str, sp.Expr] | None = None, *, as_written: bool = False
) -> sp.Expr:
    """The expression that `text` means, with decimals exact. Raises InputError otherwise.

    Each name becomes a Symbol without assumptions, but for `pi`, `i`, and `e` raised to a power.
    If `symbols` is given, only its names may be used, with or without their underscores, and its
    one-dimensional IndexedBases may be summed. `as_written` keeps the order of operations, so that
    (1 + x) - 1 stays what it is.
    """
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the formula has {len(text)} characters; the limit is {MOST_CHARACTERS}")
    source = Source(text, is_latex(text))
    tokens = latex_tokens(source) if source.latex else plain_tokens(source)
    written = Parser(source, tokens, Names(symbols)).formula()
    expression = canonical(written)
    return written if as_written else expression

"""Reading a user's formula, in plain text or LaTeX, without running it as code.

SymPy's own readers will not do: `sympify` runs the text, and `parse_latex` stops at `\\pi` and
`\\Gamma` and guesses at `x^23` and `\\sin x y`. What could be read in two ways is refused here.
"""

from collections.abc import Callable, Mapping

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing.grammar import Parser
from symnoise.symbolic.parsing.latex import is_latex, latex_tokens
from symnoise.symbolic.parsing.limits import MOST_CHARACTERS, canonical
from symnoise.symbolic.parsing.names import Names
from symnoise.symbolic.parsing.phrases import join_phrases
from symnoise.symbolic.parsing.plain import is_mathematica, plain_tokens
from symnoise.symbolic.parsing.tokens import Source, Token


def parse_formula(
    text: str,
    symbols: Mapping[str, sp.Expr] | None = None,
    *,
    as_written: bool = False,
    functions: Mapping[str, Callable[..., sp.Expr]] | None = None,
    other_symbols: Callable[[str], sp.Expr] | None = None,
    latex: bool | None = None,
    choose: Callable[[str], bool] | None = None,
) -> sp.Expr:
    """The expression that `text` means, with decimals exact. Raises InputError otherwise.

    Parameters
    ----------
    text : str
        The formula. docs/formulas.md says what is read.
    symbols : mapping, optional
        What each name means. Only these may then be used, with or without their underscores, and
        the one-dimensional IndexedBases among them may be summed. By default each name becomes a
        Symbol without assumptions, but for `pi`, `i`, and `e` raised to a power.
    as_written : bool
        Keep the order of operations, so that (1 + x) - 1 stays what it is.
    functions : mapping, optional
        What each name means before a bracket: a SymPy Function or Lambda. It may be a symbol too.
    other_symbols : callable, optional
        Makes the symbol for a name that `symbols` lacks. Names are then matched exactly, and a
        variant such as varepsilon keeps its own name, as in a manuscript of many formulas.
    latex : bool, optional
        By default, text is LaTeX if it holds a backslash, a brace or a dollar sign.
    choose : callable, optional
        For a manuscript, which cannot be asked to add brackets. Where there are two readings, it
        is given a key for the doubt, and returns True for the less usual one. What cannot be
        evaluated is then read too: unknown functions, indexed symbols under a sum, derivatives
        of symbols, and sums and integrals without limits.
    """
    names = Names(symbols, functions, other_symbols, choose)
    source, tokens = _read_tokens(text, names, latex)
    try:
        written = Parser(source, tokens, names).formula()
        expression = canonical(written)
    except InputError:
        raise
    except (ArithmeticError, NotImplementedError, TypeError, ValueError) as error:
        # SymPy rejects such things as max(i, 1) and i < 0, with errors of these kinds.
        reason = " ".join(str(error).split())[:200]
        raise InputError(f"the formula has no value: {reason}") from None
    return written if as_written else expression


def symbol_name(text: str, *, latex: bool | None = None, keep_variants: bool = False) -> str:
    r"""The name that a formula gives to one symbol: `omega_tilde_0` for `\tilde\omega_0`.

    `keep_variants` names it as `parse_formula` does when it is given `other_symbols`.
    """
    names = Names(None, other_symbols=sp.Symbol if keep_variants else None)
    _, tokens = _read_tokens(text, names, latex)
    words = [token.text for token in tokens if token.kind not in ("{", "}")]
    is_increment = len(words) == 2 and words[0] in ("Delta", "delta")
    if any(token.kind not in ("name", "{", "}") for token in tokens) or not (
        len(words) == 1 or is_increment
    ):
        raise InputError(f"{text[:40]!r} is not the name of one symbol")
    return "_".join(words)


def _read_tokens(text: str, names: Names, latex: bool | None) -> tuple[Source, list[Token]]:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the formula has {len(text)} characters; the limit is {MOST_CHARACTERS}")
    mathematica = not latex and is_mathematica(text)
    source = Source(
        text, is_latex(text) and not mathematica if latex is None else latex, mathematica
    )
    tokens = latex_tokens(source) if source.latex else plain_tokens(source)
    return source, join_phrases(list(tokens), source, names)

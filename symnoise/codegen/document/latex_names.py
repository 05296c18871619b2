"""Users' words and symbols' names in LaTeX. Nothing in them can become a TeX command."""

import re
from collections.abc import Iterable

from sympy.printing.latex import greek_letters_set, tex_greek_dictionary

from symnoise.codegen.languages.names import plain_text

_ESCAPES = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": "'", '"': "''"},
    **{"[": "{[}", "]": "{]}"},
}
_SUBSCRIPTS = {
    **{"perp": r"\perp", "par": r"\parallel", "plus": "+", "minus": "-", "pm": r"\pm"},
    **{"phiphi": r"\phi\phi", "phiu": r"\phi u", "uphi": r"u\phi", "uu": "uu"},
}
_LETTERS = {"hbar", "ell", *(f"var{x}" for x in ("epsilon", "phi", "theta", "rho", "sigma", "pi"))}
_ACCENTS = {"cal": r"\mathcal", **{x: "\\" + x for x in ("tilde", "bar", "hat", "dot", "ddot")}}
_WITH_ARGUMENT = re.compile(r"(\w+)(\(-?[a-z0-9]\))")


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(letter, letter) for letter in plain_text(text))


def _word(word: str) -> str:
    if word in _LETTERS:
        return "\\" + word
    if word.lower() in greek_letters_set and word[1:].islower():
        return tex_greek_dictionary.get(word, "\\" + word)
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def _name_parts(name: str) -> tuple[str, list[str]]:
    """A name's letter or words with their accents, and its subscripts."""
    text = plain_text(name)
    first, *rest = re.findall("[A-Za-z]+|[0-9]+", text) or ["x"]
    primes = text.count("'") + rest.count("prime")
    head, rest = _word(first), [word for word in rest if word != "prime"]
    if head.startswith(r"\mathrm") and any(_word(x).startswith(r"\mathrm") for x in rest):
        head, rest = r"\mathrm{" + r"\_".join([first, *rest]) + "}", []
    for accent in (word for word in rest if word in _ACCENTS):
        head = f"{_ACCENTS[accent]}{{{head}}}"
    below = [_SUBSCRIPTS.get(word) or _word(word) for word in rest if word not in _ACCENTS]
    return "{" + head + "'" * primes + "}" if primes else head, below


def typeset_name(name: str, indices: Iterable[str] = ()) -> str:
    """`gamma_par`, `N_tr`, `u_tilde_0`, `x_prime` and `u(t)` are set as a physicist means them."""
    if found := _WITH_ARGUMENT.fullmatch(name):
        return typeset_name(found[1], indices) + found[2]
    head, below = _name_parts(name)
    indices = list(indices)
    glue = " " if all(re.fullmatch(r"\\?[a-z]+", index) for index in indices) else ","
    if indices:
        below.append(glue.join(indices))
    return f"{head}_{{{','.join(below)}}}" if below else head

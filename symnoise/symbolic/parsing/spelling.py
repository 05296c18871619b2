"""Letters, accents and scripts of any alphabet, as the ASCII name of a symbol."""

import re
import unicodedata
from dataclasses import dataclass, field

_LETTERS = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau upsilon phi chi psi omega"""
GREEK = frozenset(_LETTERS.split())
VECTOR_MARKS = frozenset({"vec", "bold", "bb"})

_OWN_NAMES = {
    "\N{PLANCK CONSTANT OVER TWO PI}": "hbar",
    "\N{LATIN SMALL LETTER H WITH STROKE}": "hbar",
    "\N{SCRIPT SMALL L}": "ell",
    "\N{SCRIPT SMALL E}": "e",
    "\N{DOUBLE-STRUCK ITALIC SMALL E}": "e",
    "\N{DOUBLE-STRUCK ITALIC SMALL I}": "i",
    "\N{GREEK THETA SYMBOL}": "vartheta",
    "\N{GREEK PI SYMBOL}": "varpi",
    "\N{GREEK RHO SYMBOL}": "varrho",
    "\N{GREEK KAPPA SYMBOL}": "varkappa",
    "\N{GREEK SMALL LETTER FINAL SIGMA}": "varsigma",
    "\N{INCREMENT}": "Delta",
}
# The ordinary letter is the variant only beside its other form.
_OTHER_FORMS = {"ε": "\N{GREEK LUNATE EPSILON SYMBOL}", "φ": "\N{GREEK PHI SYMBOL}"}
_ACCENTS = {
    **{"\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0307": "dot"},
    **{"\u0308": "ddot", "\u030c": "check", "\u0306": "breve", "\u20d7": "vec"},
}
ACCENTS = "".join(_ACCENTS)
_FONTS = {"SCRIPT": "cal", "FRAKTUR": "frak", "BLACK-LETTER": "frak", "DOUBLE-STRUCK": "bb"}
_FONTS |= {"BOLD": "bold"}
PRIMES = {"'": 1, "\u2019": 1, "\N{PRIME}": 1, "\N{DOUBLE PRIME}": 2, "\N{TRIPLE PRIME}": 3}
_SIGN_WORDS = {
    **{"+": "plus", "-": "minus", "\N{MINUS SIGN}": "minus", "±": "pm", "∓": "mp", "*": "star"},
    **{"∥": "parallel", "‖": "parallel", "⊥": "perp", "⟂": "perp", "∞": "infty", "'": "prime"},
    **{",": "_", ";": "_", "_": "_", "/": "over", ".": "p"},
}


def _scripts(tag: str) -> str:
    blocks = (range(0xB2, 0xBA), range(0x2B0, 0x2E5), range(0x1D2C, 0x1DC0), range(0x2070, 0x209D))
    marks = [*(chr(code) for block in blocks for code in block), "\u2c7c"]
    return "".join(mark for mark in marks if unicodedata.decomposition(mark).startswith(tag))


SUBSCRIPTS, SUPERSCRIPTS = _scripts("<sub>"), _scripts("<super>")


@dataclass
class Name:
    """A symbol as it is written. `indices` are the names in its scripts."""

    base: str
    marks: list[str] = field(default_factory=list)
    subscript: str = ""
    superscript: str = ""
    indices: set[str] = field(default_factory=set)

    def __str__(self) -> str:
        raised = f"sup_{self.superscript}" if self.superscript else ""
        return "_".join(filter(None, [self.base, *self.marks, self.subscript, raised]))


def read_letter(letter: str, whole_text: str = "") -> Name | None:
    """One character, perhaps with accents. None if it is neither Latin nor Greek."""
    if letter[0] not in _OWN_NAMES:
        letter = unicodedata.normalize("NFD", letter)
    first, accents = letter[0], letter[1:]
    if not all(accent in _ACCENTS for accent in accents):
        return None
    marks = [_ACCENTS[accent] for accent in accents]
    if first in _OWN_NAMES:
        return Name(_OWN_NAMES[first], marks)
    described = unicodedata.name(first, "")
    marks[:0] = [mark for font, mark in _FONTS.items() if font in described]
    base = unicodedata.normalize("NFKC", first)
    words = unicodedata.name(base[0], "").split()
    if words[:1] == ["GREEK"] and (greek := words[-1].lower().replace("lamda", "lambda")) in GREEK:
        if first in _OTHER_FORMS and _OTHER_FORMS[first] in whole_text:
            greek = f"var{greek}"
        base = greek.capitalize() if base.isupper() else greek
    return Name(base, marks) if base.isascii() and base.isalpha() else None


def spell_label(text: str) -> str | None:
    """A script's characters in ASCII. None if one of them has no name."""
    parts = []
    for mark in unicodedata.normalize("NFKC", text):
        if mark.isascii() and mark.isalnum():
            parts.append(mark)
        elif mark in _SIGN_WORDS:
            parts.append(_SIGN_WORDS[mark])
        elif letter := read_letter(mark):
            parts.append(str(letter))
        else:
            return None
    return "".join(parts)


def usual_form(name: str) -> str:
    """The name with epsilon for varepsilon, and so on. varpi is never pi."""
    match = re.match(r"var([A-Za-z]+)", name)
    is_variant = match is not None and match[1].lower() in GREEK and match[1] != "pi"
    return name.removeprefix("var") if is_variant else name

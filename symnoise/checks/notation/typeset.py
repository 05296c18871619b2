"""A term as LaTeX, and as plain text for the terminal."""

import re
from collections.abc import Callable

import sympy as sp

from symnoise.checks.notation import terms as n

_MARK = r"\textcolor{red}"  # around a slip or its repair
_LINE_LENGTH = 90  # in characters of plain text

_OPEN_ENDED = (n.Sum, n.OverSpace, n.OverFrequency, n.OverPast, n.Limit, n.Slope)
_PLAIN_NAMES = (
    (r"\\mathbb\{1\}", "Id"),
    (r"(#\d) (?=#\d|0\})", r"\1,"),
    (r"\\(?:mathbb|mathbf|mathrm|mathcal|boldsymbol)\{(\\?\w+)\}", r"\1"),
    (r"\\tilde\{(.*?)\}", r"\1~"),
    (r"\\dot\{(.*?)\}", r"\1_dot"),
    (r"\\langle ?", "<"),
    (r" ?\\rangle", ">"),
    (r"\\nabla\\times", "curl "),
    (r"\\,", " "),
    (r"[\\{}]", ""),
)


def latex_equation(left: sp.Expr, relation: str, right: sp.Expr) -> str:
    """A long sum is broken between its terms."""
    lines: list[list[sp.Expr]] = [[]]
    for term in right.args if isinstance(right, n.Plus) else [right]:
        if lines[-1] and len(plain(n.Plus(*lines[-1], term))) > _LINE_LENGTH:
            lines.append([])
        lines[-1].append(term)
    if len(lines) == 1:
        return f"{latex(left)} {relation} {latex(right)}"
    first, *rest = ([latex(_bracketed_if(term, n.Plus)) for term in line] for line in lines)
    rows = [
        f"{latex(left)} {relation} {_signed_terms(first)}",
        *(_signed_terms([r"\quad", *terms]) for terms in rest),
    ]
    return r"\begin{aligned} & " + r" \\ & ".join(rows) + r" \end{aligned}"


def latex(term: sp.Expr) -> str:
    if isinstance(term, n.Plus):
        return _signed_terms([latex(_bracketed_if(each, n.Plus)) for each in term.args])
    if isinstance(term, n.Minus):
        return "- " + latex(_operand(term.args[0]))
    if isinstance(term, n.Times):
        return r"\, ".join(map(latex, _factors(term, _OPEN_ENDED)))
    if isinstance(term, n.Fraction):
        return rf"\frac{{{latex(term.args[0])}}}{{{latex(term.args[1])}}}"
    if isinstance(term, n.Power):
        base = latex(_base(term.args[0]))
        return f"{{{base}}}^{{{term.args[1]}}}" if "^" in base else f"{base}^{{{term.args[1]}}}"
    if isinstance(term, n.Marked):
        return f"{_MARK}{{{latex(term.args[0])}}}"
    if isinstance(term, _Brackets):
        return rf"\left({latex(term.args[0])}\right)"
    if isinstance(term, n.Sum) and isinstance(term.args[0], n.Sum):
        return latex(term.args[0]).replace("_{", f"_{{{latex(term.args[1])} ", 1)
    return _fill_template(term.latex, term, latex) if isinstance(term, n.Term) else str(term)


def plain(term: sp.Expr) -> str:
    if isinstance(term, n.Plus):
        return _signed_terms([plain(_bracketed_if(each, n.Plus)) for each in term.args])
    if isinstance(term, n.Minus):
        return "-" + plain(_operand(term.args[0]))
    if isinstance(term, n.Times):
        return " ".join(map(plain, _factors(term, (n.Fraction,))))
    if isinstance(term, n.Fraction):
        top, bottom = _bracketed_if(term.args[0], n.Plus), term.args[1]
        return f"{plain(top)}/{plain(_bracketed_if(bottom, n.Plus, n.Minus, n.Times, n.Fraction))}"
    if isinstance(term, n.Power):
        return f"{plain(_base(term.args[0]))}^{term.args[1]}"
    if isinstance(term, n.Marked):
        return plain(term.args[0])
    if isinstance(term, _Brackets):
        return f"({plain(term.args[0])})"
    if not isinstance(term, n.Term):
        return str(term)
    return _fill_template(term.text or _plain_name(term.latex), term, plain)


class _Brackets(n.Term):
    pass


def _plain_name(name: str) -> str:
    for pattern, replacement in _PLAIN_NAMES:
        name = re.sub(pattern, replacement, name)
    return name


def _signed_terms(terms: list[str]) -> str:
    text = terms[0]
    for term in terms[1:]:
        if term.startswith("-"):
            text += " - " + term[1:].lstrip()
        else:
            text += (" " if term.startswith(_MARK + "{-") else " + ") + term
    return text


def _bracketed_if(term: sp.Expr, *kinds: type) -> sp.Expr:
    inner = term
    while isinstance(inner, n.Marked):
        inner = inner.args[0]
    return _Brackets(term) if isinstance(inner, kinds) else term


def _edge(term: sp.Expr, place: int) -> sp.Expr:
    """The first (0) or last (-1) factor of a product, however it is nested."""
    inner = isinstance(term, n.Times | n.Marked) or (place == -1 and isinstance(term, n.Minus))
    return _edge(term.args[place], place) if inner else term


def _is_negative(term: sp.Expr) -> bool:
    """In plain text a quotient starts with its numerator's sign."""
    first = _edge(term, 0)
    if isinstance(first, n.Fraction):
        return _is_negative(first.args[0])
    return isinstance(first, n.Minus) or (not isinstance(first, n.Term) and first < 0)


def _operand(term: sp.Expr) -> sp.Expr:
    """What follows a sign or a factor: bracketed if it is a sum or starts with a sign."""
    return _Brackets(term) if _is_negative(term) else _bracketed_if(term, n.Plus)


def _factors(product: sp.Expr, not_last: tuple[type, ...]) -> list[sp.Expr]:
    """A factor that ends in one of the kinds `not_last` is bracketed too, unless it is the last."""
    first, *others = product.args
    *leading, last = _bracketed_if(first, n.Plus), *map(_operand, others)
    closed = (_Brackets(x) if isinstance(_edge(x, -1), not_last) else x for x in leading)
    return [*closed, last]


def _base(term: sp.Expr) -> sp.Expr:
    return _bracketed_if(term, n.Plus, n.Minus, n.Times, n.Fraction, n.Power, n.Exp, *_OPEN_ENDED)


def _fill_template(template: str, term: sp.Expr, write: Callable[[sp.Expr], str]) -> str:
    def argument(place: re.Match[str]) -> str:
        value = term.args[int(place[2]) - 1]
        if place[1] == "@":
            raised = isinstance(term, n.Conjugate | n.Dagger | n.Transposed)
            value = _base(value) if raised else _operand(value)
        return str(write(value))

    return re.sub(r"([#@])(\d)", argument, template).replace("+ -", "-")

"""A formula's steps as LaTeX equations, and as a document that needs only amsmath."""

import re
from collections.abc import Iterable

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.printing.latex import (
    LatexPrinter,
    accepted_latex_functions,
    greek_letters_set,
    tex_greek_dictionary,
)
from sympy.printing.precedence import PRECEDENCE

from symnoise.codegen.languages.names import plain_text
from symnoise.symbolic.formula import Eigensystem, Formula, Step

_ESCAPES = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": "'", '"': "''"},
    **{"[": "{[}", "]": "{]}"},
}
_SUBSCRIPTS = {
    **{"perp": r"\perp", "par": r"\parallel", "plus": "+", "minus": "-"},
    **{"phiphi": r"\phi\phi", "phiu": r"\phi u", "uphi": r"u\phi", "uu": "uu"},
}
_SYMBOLS_IN_A_LINE = 62


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(letter, letter) for letter in plain_text(text))


def _word(word: str) -> str:
    if word.lower() in greek_letters_set and word[1:].islower():
        return tex_greek_dictionary.get(word, "\\" + word)
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def _name_parts(name: str) -> tuple[str, list[str]]:
    """A name's letter or words, and its subscripts. Nothing in it can be a TeX command."""
    text = plain_text(name)
    words = re.findall("[A-Za-z]+|[0-9]+", text) or ["x"]
    primed = "{{{}" + "'" * text.count("'") + "}}" if "'" in text else "{}"
    if not _word(words[0]).startswith(r"\mathrm"):
        below = [_SUBSCRIPTS.get(word) or _word(word) for word in words[1:]]
        return primed.format(_word(words[0])), below
    return primed.format(r"\mathrm{" + r"\_".join(words) + "}"), []


def _with_subscripts(name: str, indices: Iterable[str] = ()) -> str:
    head, below = _name_parts(name)
    indices = list(indices)
    glue = " " if all(re.fullmatch(r"\\?[a-z]+", index) for index in indices) else ","
    if indices:
        below.append(glue.join(indices))
    return f"{head}_{{{','.join(below)}}}" if below else head


class _Printer(LatexPrinter):
    def _print_Symbol(self, symbol: sp.Basic, style: str = "plain") -> str:
        return _with_subscripts(symbol.name)

    _print_Dummy = _print_IndexedBase = _print_Idx = _print_Symbol

    def _print_MatrixSymbol(self, matrix: sp.MatrixSymbol) -> str:
        return _with_subscripts(matrix.name)

    def _print_Indexed(self, element: sp.Indexed) -> str:
        return _with_subscripts(element.base.name, map(self._print, element.indices))

    def _print_MatrixElement(self, element: MatrixElement) -> str:
        indices = list(map(self._print, element.indices))
        if isinstance(element.parent, sp.MatrixSymbol):
            return _with_subscripts(element.parent.name, indices)
        return rf"\left({self._print(element.parent)}\right)_{{{','.join(indices)}}}"

    def _print_Sum(self, total: sp.Sum) -> str:
        if not all(_is_full_range(total.function, *limit) for limit in total.limits):
            return super()._print_Sum(total)
        indices = ",".join(self._print(limit[0]) for limit in reversed(total.limits))
        term = self._print(total.function)
        return rf"\sum_{{{indices}}} " + (
            rf"\left({term}\right)" if total.function.is_Add else term
        )

    def _print_Mul(self, product: sp.Mul) -> str:
        """Text that is kept as written has 1 * (1 / x) for 1 / x."""
        factors = [factor for factor in product.args if factor != 1]
        if len(factors) == len(product.args):
            return super()._print_Mul(product)
        return self._print(sp.Mul(*factors, evaluate=False))

    def _print_MatMul(self, product: sp.MatMul) -> str:
        if product.could_extract_minus_sign():
            return "- " + self.parenthesize(-product, PRECEDENCE["Mul"], strict=True)
        factors = (self.parenthesize(x, PRECEDENCE["Mul"], strict=True) for x in product.args)
        return r"\,".join(factors)

    def _print_expm1(self, call: sp.Function, exp: str | None = None) -> str:
        power = f"^{{{exp}}}" if exp else ""
        return rf"\left(e^{{{self._print(call.args[0])}}} - 1\right){power}"

    def _print_log1p(self, call: sp.Function, exp: str | None = None) -> str:
        power = f"^{{{exp}}}" if exp else ""
        return rf"\ln{power}\left(1 + {self._print(call.args[0])}\right)"

    def _print_Identity(self, _identity: sp.Identity) -> str:
        return r"\mathbf{1}"

    def _print_BlockMatrix(self, matrix: sp.BlockMatrix) -> str:
        return self._print(matrix.blocks)

    def _hprint_Function(self, name: str) -> str:
        is_standard = name in accepted_latex_functions
        return super()._hprint_Function(name) if is_standard else _with_subscripts(name)

    def _deal_with_super_sub(self, name: str, style: str = "plain") -> str:
        return _with_subscripts(name)


def _is_full_range(term: sp.Expr, index: sp.Symbol, first: sp.Expr, last: sp.Expr) -> bool:
    lengths = {
        length
        for element in term.atoms(sp.Indexed, MatrixElement)
        for subscript, length in zip(element.indices, element.args[0].shape or (), strict=False)
        if subscript == index
    }
    return first == 0 and lengths == {last + 1}


def to_latex(expression: sp.Basic) -> str:
    """Factors are set apart, since a name may be a whole word."""
    settings = {"mat_delim": "(", "ln_notation": True, "mul_symbol": r"\,"}
    return _Printer(settings).doprint(expression)


def equation(step: Step | Eigensystem) -> str:
    """One step, with no delimiters. A long sum is broken into `aligned` lines."""
    if isinstance(step, Eigensystem):
        matrix, vectors = to_latex(step.expression), to_latex(step.vectors)
        return rf"{matrix}\,{vectors} = {vectors}\,\operatorname{{diag}}({to_latex(step.values)})"
    target = to_latex(step.target)
    lines = _lines(sp.sympify(step.expression, strict=True), _SYMBOLS_IN_A_LINE - _width(target))
    if len(lines) == 1:
        return f"{target} = {lines[0]}"
    return rf"\begin{{aligned}} {target} ={{}}& " + r" \\ &".join(lines) + r" \end{aligned}"


def equations(formula: Formula) -> list[str]:
    return [equation(step) for step in formula.steps]


def _width(text: str) -> int:
    """Roughly how many symbols wide it is set."""
    unseen = r"\\(left|right|mathrm|operatorname|frac|mathbf)|\\,|(?<!\\)[{}_^ ]"
    return len(re.sub(r"\\([A-Za-z]+|_)", "x", re.sub(unseen, "", text)))


def _lines(expression: sp.Basic, room: int) -> list[str]:
    whole = to_latex(expression)
    if _width(whole) <= room:
        return [whole]
    if expression.is_Add:
        terms = expression.args if expression.is_Matrix else expression.as_ordered_terms()
        lines: list[str] = []
        for term in terms:
            first, *rest = _lines(term, room)
            first = first if not lines or first.startswith("-") else f"+ {first}"
            if lines and _width(lines[-1] + first) <= room:
                first = f"{lines.pop()} {first}"
            lines += [first, *rest]
        return lines
    opening, inner = _around_longest_part(expression)
    if inner is None or len(lines := _lines(inner, max(room - 6, 30))) == 1:
        return [whole]
    first, *rest = ["", *lines] if _width(opening + lines[0]) > room else lines
    rest[-1] += r"\Bigr)"
    return [rf"{opening}\,\Bigl({first}", *(rf"\quad {line}" for line in rest)]


def _around_longest_part(expression: sp.Basic) -> tuple[str, sp.Basic | None]:
    """What stands to the left of the bracket that is worth breaking, and what is in it."""
    if isinstance(expression, sp.re | sp.im):
        return rf"\operatorname{{{type(expression).__name__}}}", expression.args[0]
    if isinstance(expression, sp.Sum):
        blank = sp.Symbol("x")
        return to_latex(sp.Sum(blank, *expression.limits)).removesuffix("x"), expression.function
    if isinstance(expression, sp.Mul) and not expression.is_Matrix:
        factors = list(expression.args)
        longest = max(factors, key=lambda factor: len(to_latex(factor)))
        factors.remove(longest)
        rest = sp.Mul(*factors)
        if rest.is_Add or rest.has(sp.Sum):
            return rf"\left({to_latex(rest)}\right)", longest
        return {1: "", -1: "-"}.get(rest, to_latex(rest)), longest
    return "", None


def document(formula: Formula, notes: Iterable[str]) -> str:
    described = [
        rf"\item[{{${to_latex(argument.value)}$}}] {escape(argument.description or argument.kind)}"
        for argument in formula.arguments
    ]
    lines = [
        r"\documentclass{article}",
        r"\usepackage{amsmath, amssymb}",
        r"\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}",
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}",
        r"\begin{document}",
        r"\raggedright",
        rf"\section*{{{escape(formula.name)}}}",
        escape(formula.summary),
        *([r"\begin{description}", *described, r"\end{description}"] if described else []),
    ]
    facts = (("Source", formula.source), ("Validity", formula.validity))
    for text in (*(f"{heading}: {text}" for heading, text in facts if text), *notes):
        lines += ["", escape(text)]
    lines += ["", "A sum without limits runs over every value of its index.", ""]
    for step in formula.steps:
        if step.description:
            lines.append(rf"\emph{{{escape(step.description)}}}:\nopagebreak")
        lines += [r"\begin{equation}", equation(step), r"\end{equation}"]
    results = ", ".join(f"${to_latex(result)}$" for result in formula.results)
    return "\n".join([*lines, "", f"Results: {results}.", r"\end{document}", ""])

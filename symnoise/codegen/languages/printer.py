"""Expression trees to infix text. A language overrides what it spells differently."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar, NamedTuple

from symnoise._support.errors import InputError
from symnoise.codegen.languages.names import Names, identifiers_in
from symnoise.codegen.lowering.expression import ONE, Affine, Node, is_negative, negative, number
from symnoise.codegen.lowering.program import Program

LOOSE, SUM, PRODUCT, POWER, ATOM = range(5)
_EXACT_IN_DOUBLE = 2**53


class Code(NamedTuple):
    """Text, and how tightly its outermost operator binds."""

    text: str
    binding: int = ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class Spelling(NamedTuple):
    """How to write a function. In the template, {0} is bare and {a} is bracketed if need be."""

    template: str
    binding: int = ATOM
    operands: int = ATOM


def same_spellings(prefix: str, names: str) -> dict[str, Spelling]:
    """Functions of one argument that keep their usual names."""
    return {name: Spelling(f"{prefix}{name}({{0}})") for name in names.split()}


# Functions of a real number that some languages make complex outside their domains.
PARTLY_REAL = ("asin", "acos", "acosh", "atanh", "log1p")


def require_whole_order(node: Node, language: str) -> None:
    """Refuse Bessel's J or Y of a fractional order, where the language has only whole ones."""
    if (
        node.op in ("besselj", "bessely")
        and node.args[0].op == "number"
        and node.args[0].data.denominator != 1
    ):
        raise InputError(f"{language} has {node.op} only of whole order; MATLAB and NumPy have any")


def operator(symbol: str) -> Spelling:
    return Spelling(f"{{a}} {symbol} {{b}}", LOOSE, SUM)


class Printer:
    language: ClassVar[str]
    functions: ClassVar[Mapping[str, Spelling]]
    times, over, to_the = " * ", " / ", "**"

    first_index = 0
    imaginary_suffix = ""

    def __init__(self, names: Names) -> None:
        self.names = names

    def __call__(self, node: Node) -> str:
        return self.code(node).text

    def code(self, node: Node) -> Code:
        method = getattr(self, f"print_{node.op}", self.print_function)
        code: Code = method(node)
        return code

    def spelling(self, node: Node) -> Spelling:
        return self.functions[node.op]

    def print_function(self, node: Node) -> Code:
        if node.op not in self.functions:
            raise InputError(f"{self.language} has no {node.op}; NumPy and mpmath do")
        return fill(self.spelling(node), map(self.code, node.args))

    def literal(self, value: Fraction) -> str:
        """A number that is not negative, as a double."""
        if value.denominator == 1 and value < _EXACT_IN_DOUBLE:
            return str(value)
        if not 1e-307 < value < 1e308:
            size = Decimal(value.numerator) / value.denominator
            raise InputError(f"the number {size:.3e} is outside the range of double precision")
        return repr(float(value))

    def is_literal(self, value: Fraction) -> bool:
        """Whether to print a fraction as one decimal, and not as a quotient."""
        if value.denominator == 1 or max(abs(value.numerator), value.denominator) >= 10**15:
            return True
        return (
            value.numerator not in (1, -1)
            and 10**15 % value.denominator == 0
            and (value.denominator % 5 == 0)
        )

    def print_number(self, node: Node) -> Code:
        if node.data < 0 or not self.is_literal(node.data):
            return self.print_mul(node)
        return Code(self.literal(node.data))

    def print_add(self, node: Node) -> Code:
        terms = sorted(node.args, key=self.term_order)
        text = self.code(terms[0]).within(PRODUCT if terms[0].op == "add" else SUM)
        for term in terms[1:]:
            sign, size = (" - ", negative(term)) if is_negative(term) else (" + ", term)
            text += sign + self.code(size).within(PRODUCT)
        return Code(text, SUM)

    def term_order(self, term: Node) -> tuple[int, ...]:
        return (is_negative(term),)

    def print_mul(self, node: Node) -> Code:
        if is_negative(node):
            return Code("-" + self.code(negative(node)).within(PRODUCT), SUM)
        above, below = list[Node](), list[Node]()
        for factor in sorted(node.factors, key=lambda factor: len(factor.loops)):
            if factor.op == "number" and not self.is_literal(factor.data):
                if factor.data.numerator != 1:
                    above.append(number(factor.data.numerator))
                below.append(number(factor.data.denominator))
            elif factor.op == "inverse":
                below.append(factor.args[0])
            else:
                above.append(factor)
        numerator = self.product(above or [ONE])
        if not below:
            return numerator
        return Code(
            numerator.within(PRODUCT) + self.over + self.product(below).within(POWER), PRODUCT
        )

    print_inverse = print_mul

    def product(self, factors: list[Node]) -> Code:
        codes = [self.code(factor) for factor in factors]
        if self.imaginary_suffix and [factor.op for factor in factors[:2]] == ["number", "i"]:
            codes[:2] = [Code(codes[0].text + self.imaginary_suffix)]
        if len(codes) == 1:
            return codes[0]
        return Code(self.times.join(code.within(POWER) for code in codes), PRODUCT)

    def print_raise(self, node: Node) -> Code:
        return Code(f"{self.code(node.args[0]).within(ATOM)}{self.to_the}{node.data}", POWER)

    def whole(self, value: Affine) -> Code:
        """A subscript or a length, in integer arithmetic."""
        counted = [weight for counter, weight in value.terms if self.names.is_position(counter)]
        value = value.shifted(-self.first_index * sum(counted))
        terms = [(weight, self.names(counter)) for counter, weight in value.terms]
        terms += [(value.constant, "")] if value.constant or not terms else []
        text = ""
        for weight, name in sorted(terms, key=lambda term: term[0] < 0):
            size = name if abs(weight) == 1 and name else f"{abs(weight)} * {name}".rstrip(" *")
            text += (" - " if weight < 0 else " + ") + size
        text = text[3:] if text.startswith(" + ") else "-" + text[3:]
        if len(terms) > 1 or terms[0][0] < 0:
            return Code(text, SUM)
        return Code(text, PRODUCT if "*" in text else ATOM)

    def length(self, value: Affine) -> str:
        return self.whole(value).text

    def subscript(self, value: Affine) -> str:
        return self.whole(value.shifted(self.first_index)).text

    def violations(self, program: Program) -> list[str]:
        """Comparisons, of which any that is true means a subscript out of range."""
        return [self._negative(requirement) for requirement in program.requirements]

    def _negative(self, value: Affine) -> str:
        counted = [weight for counter, weight in value.terms if self.names.is_position(counter)]
        constant = value.constant - self.first_index * sum(counted)
        left = Affine(tuple(term for term in value.terms if term[1] > 0))
        right = left.plus(value, -1).shifted(value.constant - constant)
        plain = Printer(self.names)
        if right.terms and right.constant > 0:
            return f"{plain.length(right.shifted(-1))} >= {plain.length(left)}"
        if right.terms:
            return f"{plain.length(right)} > {plain.length(left)}"
        return f"{plain.length(left)} < {plain.length(right)}"

    @classmethod
    def called_functions(cls, program: Program) -> list[str]:
        """The functions that the code calls: a variable of the same name would hide them."""
        used = {node.op for node in program.nodes()} & set(cls.functions)
        return identifiers_in(cls.functions[name].template for name in used)


def fill(spelling: Spelling, args: Iterable[Code]) -> Code:
    codes = list(args)
    bracketed = {
        key: code.within(spelling.operands) for key, code in zip("abc", codes, strict=False)
    }
    text = spelling.template.format(*(code.text for code in codes), **bracketed)
    return Code(text, spelling.binding)

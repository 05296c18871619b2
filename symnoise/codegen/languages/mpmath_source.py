"""Python source that needs only mpmath, and works at the caller's precision."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import ClassVar

from symnoise.codegen.languages import python_source as python
from symnoise.codegen.languages.layout import indent
from symnoise.codegen.languages.names import Names, words
from symnoise.codegen.languages.printer import (
    LOOSE,
    PARTLY_REAL,
    SUM,
    Code,
    Printer,
    Spelling,
    operator,
    same_spellings,
)
from symnoise.codegen.lowering.expression import Loop, Node, Variable
from symnoise.codegen.lowering.optimize import hoist_sums
from symnoise.codegen.lowering.program import Assign, MatrixCall, Program, Statement

RESERVED = (
    *python.KEYWORDS,
    *words("mp numbers shape at is_single abs2 eigensystem sorted isinstance str getattr"),
    *words("real_or_nan erfcx"),
)
_HELPERS = '''

def numbers(values, rank):
    """Nested lists of mpmath numbers. Strings and fractions keep every digit."""
    if rank == 0:
        return mp.mpmathify(values[()] if hasattr(values, "ndim") and not values.ndim else values)
    rows = values.tolist() if rank > 1 and hasattr(values, "tolist") else values
    return [numbers(row, rank - 1) for row in rows]


def is_single(value):
    return isinstance(value, str) or not getattr(value, "ndim", hasattr(value, "__len__"))


def shape(values):
    return (len(values), *shape(values[0])) if isinstance(values, list) else ()
'''
_ABS2 = """

def abs2(z):
    return z.real**2 + z.imag**2
"""
_REAL_OR_NAN = '''

def real_or_nan(value):
    """Outside its domain, a function of a real number is NaN, as in C."""
    return mp.nan if value.imag else value.real
'''
_ERFCX = '''

def erfcx(z):
    """exp(z^2) erfc(z), with the further digits that a large exponent needs."""
    with mp.extraprec(20 + 2 * max(0, mp.mag(z)) if z and mp.isfinite(z) else 0):
        value = mp.exp(z * z) * mp.erfc(z)
    return +value
'''
_MAY_BE_COMPLEX = {**{name: name for name in PARTLY_REAL}, "Ci": "ci", "LambertW": "lambertw"}
_OF_TWO = "besselj bessely besseli besselk legendre hermite polygamma"
_EIGENSYSTEM = '''

def eigensystem(matrix):
    """Values by rising imaginary part, then by real part; vectors in columns."""
    values, *_, vectors = mp.eig(matrix)  # a 1 by 1 matrix gives three things
    order = sorted(range(len(values)), key=lambda j: values[j].imag + values[j].real / 10**6)
    return [values[j] for j in order], [[row[j] for j in order] for row in vectors.tolist()]
'''
_NOTE = (
    "Arrays are nested lists. Set mp.dps first, and pass decimals as strings: a float has only"
    " 16 digits."
)


class MpmathPrinter(Printer):
    language = "mpmath"
    functions: ClassVar = {
        **same_spellings(
            "mp.", "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh"
        ),
        **same_spellings("mp.", "atanh expm1 log1p erf erfc gamma re im conj arg"),
        **same_spellings("mp.", "floor loggamma erfi airyai airybi zeta"),
        **{op: Spelling(f"real_or_nan(mp.{name}({{0}}))") for op, name in _MAY_BE_COMPLEX.items()},
        **{name: Spelling(f"mp.{name}({{0}}, {{1}})") for name in words(_OF_TWO)},
        "laguerre": Spelling("mp.laguerre({0}, 0, {1})"),
        "Ei": Spelling("mp.ei({0})"),
        "Si": Spelling("mp.si({0})"),
        "erfcx": Spelling("erfcx({0})"),
        "faddeeva": Spelling("erfcx(-mp.j * {a})"),
        "nan": Spelling("mp.nan"),
        "pi": Spelling("mp.pi"),
        "i": Spelling("mp.j"),
        "abs": Spelling("mp.fabs({0})"),
        "abs2": Spelling("abs2({0})"),
        "principal": Spelling("mp.mpc({0})"),
        "power": Spelling("mp.power({0}, {1})"),
        "atan2": Spelling("mp.atan2({0}, {1})"),
        "max": Spelling("mp.mpf(max({0}, {1}))"),
        "min": Spelling("mp.mpf(min({0}, {1}))"),
        "less": operator("<"),
        "at_most": operator("<="),
        "equal": operator("=="),
        "and": operator("and"),
        "or": operator("or"),
        "not": Spelling("not {a}", LOOSE, SUM),
        "select": Spelling("mp.mpmathify({b} if {a} else {c})", operands=SUM),
    }

    def literal(self, value: Fraction) -> str:
        return str(value)

    def is_literal(self, value: Fraction) -> bool:
        return value.denominator == 1

    def print_number(self, node: Node) -> Code:
        """Python would divide two integers in double precision."""
        if node.data.denominator == 1:
            return super().print_number(node)
        return Code(f"mp.mpf({node.data.numerator}) / {node.data.denominator}", SUM)

    def print_read(self, node: Node) -> Code:
        return Code(self.names(node.data) + self.key(node))

    def key(self, element: Node | Assign) -> str:
        return "".join(f"[{self.length(subscript)}]" for subscript in element.subscripts)

    def print_count(self, node: Node) -> Code:
        return Code(f"mp.mpf({self.length(node.subscripts[0])})")

    def print_delta(self, node: Node) -> Code:
        return Code(f"mp.mpf({' == '.join(map(self.length, node.subscripts))})")

    def print_sum(self, node: Node) -> Code:
        return Code(f"mp.fsum({self(node.args[0])} {self.over_loop(node.data)})")

    def over_loop(self, loop: Loop) -> str:
        return f"for {self.names(loop)} in range({self.length(loop.extent)})"


def module(programs: Sequence[Program], heading: str, notes: Iterable[str] = ()) -> str:
    notes = [*notes, _NOTE]
    functions = "\n\n\n".join("\n".join(_Function(program).lines(notes)) for program in programs)
    helpers = _HELPERS
    if any(program.calls("eigensystem") for program in programs):
        helpers += _EIGENSYSTEM
    used = {node.op for program in programs for node in program.nodes()}
    if "abs2" in used:
        helpers += _ABS2
    if used & _MAY_BE_COMPLEX.keys():
        helpers += _REAL_OR_NAN
    if used & {"erfcx", "faddeeva"}:
        helpers += _ERFCX
    return f'"""{heading}"""\n\nfrom mpmath import mp\n{helpers}\n\n{functions}\n'


class _Function:
    def __init__(self, program: Program) -> None:
        self.program = program = hoist_sums(program)
        self.names = Names(program, RESERVED)
        self.printer = MpmathPrinter(self.names)

    def lines(self, notes: Iterable[str]) -> list[str]:
        program = self.program
        body = [*self._conversions(), "", *self._statements(program.setup, 4)]
        if program.swept and program.per_point:
            body += self._sweep(program.swept)
        else:
            body += python.statement("return ", self._results())
        return [
            *python.signature(self.names.function, list(map(self.names, program.arguments))),
            *indent([*python.docstring(program, self.printer, notes), *body]),
        ]

    def _results(self) -> str:
        return ", ".join(map(self.names, self.program.results))

    def _conversions(self) -> list[str]:
        lines, wrong = [], []
        for argument in self.program.arguments:
            name = self.names(argument)
            if argument.kind != "index" and not argument.swept:
                lines.append(f"{name} = numbers({name}, {len(argument.shape)})")
            if argument.shape:
                lengths = python.as_tuple(map(self.printer.length, argument.shape))
                wrong.append(f"shape({name}) != {lengths}")
        for size in self.program.sizes:
            length = f"len({self.names(size.argument)}{'[0]' * size.axis})"
            lines.append(python.size_statement(size, length, self.names))
        return lines + python.checks(wrong, self.printer.violations(self.program))

    def _sweep(self, swept: Variable) -> list[str]:
        name = self.names(swept)
        varying = [self.names(result) for result in self.program.results if result.swept]
        returned = python.statement("return ", ", ".join(varying), 8)
        point = self.names.claim("point")
        many = f"[at({point}) for {point} in numbers({name}, 1)]"
        if len(varying) > 1:
            many = f"map(list, zip(*{many})) if len({name}) else [[]] * {len(varying)}"
        targets = f"{', '.join(varying)} = "
        return [
            "",
            f"def at({name}):",
            *indent([*self._statements(self.program.per_point, 8), *returned]),
            "",
            f"if is_single({name}):",
            *indent(python.statement(targets, f"at(numbers({name}, 0))", 8)),
            "else:",
            *indent(python.statement(targets, many, 8)),
            *python.statement("return ", self._results()),
        ]

    def _statements(self, statements: list[Statement], margin: int) -> list[str]:
        lines, started = [], set[Variable]()
        for statement in statements:
            target = statement.targets[0]
            if target not in started:
                lines += python.comment(target, self.program, margin)
            if isinstance(statement, MatrixCall):
                lines += self._matrix_call(statement)
            elif statement.is_whole:
                value = self._value(statement.value)
                for loop in reversed(statement.loops):
                    value = f"[{value} {self.printer.over_loop(loop)}]"
                lines += python.statement(f"{self.names(target)} = ", value, margin)
            else:
                lines += self._block(statement, target not in started, margin)
            started.add(target)
        return lines

    def _value(self, node: Node) -> str:
        is_bare = node.op == "pi" or (node.op == "number" and node.data.denominator == 1)
        return f"mp.mpf({self.printer(node)})" if is_bare else self.printer(node)

    def _block(self, block: Assign, is_first: bool, margin: int) -> list[str]:
        name = self.names(block.target)
        start = f"{name}{self.printer.key(block)} = "
        lines = python.statement(start, self._value(block.value), margin + 4 * len(block.loops))
        for loop in reversed(block.loops):
            lines = [f"{self.printer.over_loop(loop)}:", *indent(lines)]
        rows, columns = map(self.printer.length, block.target.shape)
        return [f"{name} = mp.zeros({rows}, {columns}).tolist()", *lines] if is_first else lines

    def _matrix_call(self, call: MatrixCall) -> list[str]:
        matrix = f"mp.matrix({self.names(call.source)})"
        if call.function == "inverse":
            return [f"{self.names(call.targets[0])} = mp.inverse({matrix}).tolist()"]
        return [f"{', '.join(map(self.names, call.targets))} = eigensystem({matrix})"]

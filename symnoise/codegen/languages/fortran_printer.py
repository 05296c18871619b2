"""Expressions in Fortran 2008, element by element or on whole matrices."""

from fractions import Fraction
from typing import ClassVar

from symnoise.codegen.languages.names import Names, words
from symnoise.codegen.languages.printer import (
    LOOSE,
    SUM,
    Code,
    Printer,
    Spelling,
    fill,
    operator,
    require_whole_order,
    same_spellings,
)
from symnoise.codegen.languages.special_routines import FORTRAN_ROUTINES
from symnoise.codegen.lowering.expression import SWEEP, Affine, Loop, Node, Variable, multiply
from symnoise.codegen.lowering.program import Assign, Program

# Fortran reserves no word, but a variable hides the intrinsic of its name, and the rest confuse.
RESERVED = words("""
    allocate any associate call case character complex contains cycle data do else end exit
    function if implicit integer intent interface logical module none parameter print private
    program public real return select stop subroutine then type use where while write
    abs aimag all atanh cmplx exp huge log matmul max maxloc maxval merge minval reshape
    shape size tanh count transpose real64 dp pi imaginary_unit abs2 phase expm1 log1p zgeev
    status unused bad_argument matrix_failed self_test
    faddeeva bessel_i bessel_j bessel_k bessel_y not_a_number round_down
""")
# A subroutine named like one of these draws a warning.
INTRINSICS = words("""
    acos asin atan cos cosh count dim erf erfc floor fraction gamma index len min mod norm2
    product range rank scale sign sin sinh spread sqrt sum tan time transfer
""")
CONSTANTS = {
    "pi": "real(dp), parameter :: pi = 3.14159265358979323846_dp",
    "i": "complex(dp), parameter :: imaginary_unit = (0.0_dp, 1.0_dp)",
}


def _elemental(name: str, argument: str, *body: str) -> str:
    declaration = f"{'complex' if argument == 'z' else 'real'}(dp), intent(in) :: {argument}"
    lines = "".join(f"  {line}\n" for line in (declaration, *body))
    return f"elemental real(dp) function {name}({argument})\n{lines}end function {name}"


HELPERS = {
    "abs2": _elemental("abs2", "z", "abs2 = real(z, dp)**2 + aimag(z)**2"),
    "arg": _elemental(
        "phase", "z", "phase = 0.0_dp", "if (.not. abs(z) <= 0.0_dp) phase = aimag(log(z))"
    ),
    "expm1": _elemental(
        "expm1",
        "x",
        "expm1 = exp(x) - 1.0_dp",
        "if (abs(x) < 1.0_dp) expm1 = tanh(x / 2.0_dp) * (exp(x) + 1.0_dp)",
    ),
    "log1p": _elemental(
        "log1p",
        "x",
        "log1p = log(1.0_dp + x)",
        "if (abs(x) < 0.5_dp) log1p = 2.0_dp * atanh(x / (2.0_dp + x))",
    ),
    **FORTRAN_ROUTINES,
}


class FortranPrinter(Printer):
    """Subscripts of the loops in `whole_axes` are printed as ranges."""

    language, first_index = "Fortran", 1
    functions: ClassVar = {
        **same_spellings(
            "", "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh"
        ),
        **same_spellings("", "expm1 log1p erf erfc gamma abs abs2 faddeeva"),
        **{f"bessel{kind}": Spelling(f"bessel_{kind}({{0}}, {{1}})") for kind in "jyik"},
        "erfcx": Spelling("erfc_scaled({0})"),
        "loggamma": Spelling("log_gamma({0})"),
        "floor": Spelling("round_down({0})"),
        "nan": Spelling("not_a_number()"),
        "pi": Spelling("pi"),
        "i": Spelling("imaginary_unit"),
        "re": Spelling("real({0}, dp)"),
        "im": Spelling("aimag({0})"),
        "conj": Spelling("conjg({0})"),
        "arg": Spelling("phase({0})"),
        # The sum turns an imaginary part of -0.0 into +0.0: the upper side of the cut.
        "principal": Spelling("{a} + (0.0_dp, 0.0_dp)", SUM, SUM),
        "power": Spelling("{a}**{b}", SUM),
        "atan2": Spelling("atan2({0}, {1})"),
        "max": Spelling("max({0}, {1})"),
        "min": Spelling("min({0}, {1})"),
        "less": operator("<"),
        "at_most": operator("<="),
        "equal": Spelling("abs({a} - {b}) <= 0.0_dp", LOOSE),  # == on reals draws a warning
        "and": operator(".and."),
        "or": operator(".or."),
        "not": Spelling(".not. {a}", LOOSE),
        "select": Spelling("merge({1}, {2}, {0})"),
    }

    def __init__(self, names: Names, program: Program, whole_axes: tuple[Loop, ...] = ()) -> None:
        super().__init__(names)
        self.program, self.whole_axes = program, whole_axes

    def along(self, *axes: Loop) -> "FortranPrinter":
        return FortranPrinter(self.names, self.program, axes)

    def spelling(self, node: Node) -> Spelling:
        require_whole_order(node, self.language)
        return self.functions[node.op]

    def literal(self, value: Fraction) -> str:
        text = super().literal(value)
        return f"{text}.0_dp" if text.isdigit() else f"{text}_dp"

    def print_power(self, node: Node) -> Code:
        """A negative base needs an exponent of integer type."""
        base, exponent = node.args
        if exponent.op != "count":
            return self.print_function(node)
        return fill(self.functions["power"], [self.code(base), self.whole(*exponent.subscripts)])

    def print_select(self, node: Node) -> Code:
        """`merge` takes two values of one type."""
        codes = [
            Code(f"cmplx({self(branch)}, kind=dp)")
            if node.is_complex and not branch.is_complex
            else self.code(branch)
            for branch in node.args[1:]
        ]
        return fill(self.functions["select"], [self.code(node.args[0]), *codes])

    def print_read(self, node: Node) -> Code:
        text = self.section(node.data, node.subscripts)
        is_mirrored = len(self.whole_axes) == 2 and node.axes == self.whole_axes[::-1]
        return Code(f"transpose({text})" if is_mirrored else text)

    def section(self, variable: Variable, subscripts: tuple[Affine, ...] = ()) -> str:
        """Part of a variable at the current point, or all of it if there are no subscripts."""
        keys = [self._key(*pair) for pair in zip(subscripts, variable.shape, strict=False)]
        keys = keys or [":"] * len(variable.shape)
        if variable.swept and variable in (*self.program.arguments, *self.program.results):
            keys.insert(0, self.names(SWEEP))
        return self.names(variable) + ("" if set(keys) <= {":"} else f"({', '.join(keys)})")

    def _key(self, subscript: Affine, length: Affine) -> str:
        loop = next((loop for loop in subscript.loops if loop in self.whole_axes), None)
        if loop is None:
            return self.subscript(subscript)
        start = subscript.substituted(loop, Affine())
        stop = start.plus(loop.extent)
        first = "" if start == Affine() else self.subscript(start)
        return f"{first}:{'' if stop == length else self.length(stop)}"

    def print_count(self, node: Node) -> Code:
        return Code(f"real({self.length(node.subscripts[0])}, dp)")

    def print_delta(self, node: Node) -> Code:
        return Code(f"merge(1.0_dp, 0.0_dp, {' == '.join(map(self.subscript, node.subscripts))})")

    def print_sum(self, node: Node) -> Code:
        row, column = self.whole_axes
        left, right = _sides(node, row)
        first, second = self.along(row, node.data)(left), self.along(node.data, column)(right)
        return Code(f"matmul({first}, {second})")


def is_matrix_statement(statement: Assign) -> bool:
    """Whether it can be written on whole matrices, without a loop."""
    return len(statement.loops) == len(statement.subscripts) == 2 and (
        _is_matrix_expression(statement.value, *statement.loops)
    )


def _is_matrix_expression(node: Node, row: Loop, column: Loop) -> bool:
    if not node.axes:
        return all(part.op != "sum" for part in node.walk())
    if set(node.axes) != {row, column} or node.op in ("delta", "count"):
        return False
    if node.op == "read":
        counted = [subscript for subscript in node.subscripts if subscript.loops]
        return len(counted) == 2 and all(
            [dict(part.terms)[loop] for loop in part.loops] == [1] for part in counted
        )
    if node.op == "sum":
        left, right = _sides(node, row)
        return bool(left.axes and right.axes) and (
            _is_matrix_expression(left, row, node.data)
            and _is_matrix_expression(right, node.data, column)
        )
    return all(_is_matrix_expression(arg, row, column) for arg in node.args)


def _sides(product: Node, row: Loop) -> tuple[Node, Node]:
    factors = product.args[0].factors
    left = multiply(factor for factor in factors if row in factor.loops)
    return left, multiply(factor for factor in factors if row not in factor.loops)

"""Expressions in C99, and the small functions that they call."""

from fractions import Fraction
from typing import ClassVar

from symnoise.codegen.languages.names import Names, words
from symnoise.codegen.languages.printer import (
    LOOSE,
    POWER,
    PRODUCT,
    SUM,
    Code,
    Printer,
    Spelling,
    operator,
    require_whole_order,
    same_spellings,
)
from symnoise.codegen.languages.special_routines import C_ROUTINES
from symnoise.codegen.lowering.expression import SWEEP, Affine, Node, Variable
from symnoise.codegen.lowering.program import Program

RESERVED = words("""
    auto break case char const continue default do double else enum extern float for goto if inline
    int long register restrict return short signed sizeof static struct switch typedef union
    unsigned void volatile while asm typeof
    alignas alignof and and_eq bitand bitor bool catch class compl concept constexpr consteval
    decltype delete explicit export false friend mutable namespace new noexcept not not_eq nullptr
    operator or or_eq private protected public requires std template this throw true try typeid
    typename using virtual wchar_t xor xor_eq
    I complex imaginary NAN INFINITY HUGE_VAL NULL EOF BUFSIZ RAND_MAX EXIT_SUCCESS EXIT_FAILURE
    M_E M_PI M_PI_2 M_PI_4 M_1_PI M_2_PI M_LN2 M_LN10 M_LOG2E M_LOG10E M_SQRT2 M_SQRT1_2 errno
    stdin stdout stderr linux unix ptrdiff_t size_t main malloc free printf pow cpow
    csqrt cexp clog csin ccos ctan csinh ccosh ctanh cabs
    symnoise_complex pi square cube complex_power abs2 status
    faddeeva erfcx bessel_i bessel_j bessel_k bessel_y
    SYMNOISE_OK SYMNOISE_BAD_ARGUMENT SYMNOISE_NO_MEMORY SYMNOISE_MATRIX_FAILED SYMNOISE_TYPES
""")
# A variable may hide these, but a second function may not have their names.
LIBRARY_FUNCTIONS = words("""
    abs acos acosh asin asinh atan atan2 atanh cbrt ceil conj cos cosh div erf erfc exit exp exp2
    expm1 fabs floor fma fmax fmin fmod gamma hypot index j0 j1 jn lgamma log log10 log1p log2 nan
    rand random remainder round signal sin sinh sqrt system tan tanh tgamma time trunc y0 y1 yn
""")

HELPERS = {
    "pi": "static const double pi = 3.14159265358979323846;",
    "square": "static inline double square(double x) { return x * x; }",
    "cube": "static inline double cube(double x) { return x * x * x; }",
    "abs2": """\
static inline double abs2(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}""",
    "complex_power": """\
/* By repeated squaring: cpow goes through a logarithm, and loses digits. */
static inline double complex complex_power(double complex z, long exponent)
{
    double complex result = 1.0;
    for (; exponent > 0; exponent /= 2, z *= z) {
        if (exponent % 2) result *= z;
    }
    return result;
}""",
    **C_ROUTINES,
}
_HAVE_COMPLEX_FORM = words("sqrt exp log sin cos tan sinh cosh tanh")


class CPrinter(Printer):
    """Arrays are flat, in row-major order. `outside` are the variables that the caller holds."""

    language = "C"
    functions: ClassVar = {
        **same_spellings(
            "", "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh"
        ),
        **same_spellings("", "expm1 log1p erf erfc conj abs2 floor erfcx faddeeva"),
        **{f"bessel{kind}": Spelling(f"bessel_{kind}({{0}}, {{1}})") for kind in "jyik"},
        "loggamma": Spelling("lgamma({0})"),
        "nan": Spelling("(double)NAN", POWER),
        "pi": Spelling("pi"),
        "i": Spelling("I"),
        "re": Spelling("creal({0})"),
        "im": Spelling("cimag({0})"),
        "abs": Spelling("fabs({0})"),
        "arg": Spelling("carg({0})"),
        "gamma": Spelling("tgamma({0})"),
        # The sum turns an imaginary part of -0.0 into +0.0: the upper side of the cut.
        "principal": Spelling("{a} + (double complex)0.0", SUM, SUM),
        "power": Spelling("pow({0}, {1})"),
        "atan2": Spelling("atan2({0}, {1})"),
        "max": Spelling("fmax({0}, {1})"),
        "min": Spelling("fmin({0}, {1})"),
        "less": operator("<"),
        "at_most": operator("<="),
        "equal": operator("=="),
        "and": operator("&&"),
        "or": operator("||"),
        "not": Spelling("!{a}", LOOSE),
        "select": Spelling("{a} ? {b} : {c}", LOOSE, SUM),
    }

    def __init__(self, names: Names, program: Program) -> None:
        super().__init__(names)
        self.arguments = set(program.arguments)
        self.outside = self.arguments | set(program.results)
        self.helpers: set[str] = set()

    def spelling(self, node: Node) -> Spelling:
        require_whole_order(node, self.language)
        usual = self.functions[node.op]
        self.helpers |= {node.op} & HELPERS.keys()
        if node.op == "abs" and node.args[0].is_complex:
            return Spelling("cabs({0})")
        if node.is_complex and node.op in (*_HAVE_COMPLEX_FORM, "power"):
            return Spelling("c" + usual.template)
        return usual

    def literal(self, value: Fraction) -> str:
        text = super().literal(value)
        return f"{text}.0" if text.isdigit() else text

    def print_raise(self, node: Node) -> Code:
        (base,), exponent = node.args, node.data
        if exponent == 2 and base.op == "read":
            return Code(f"{self(base)} * {self(base)}", PRODUCT)
        helper = (
            "complex_power" if base.is_complex else {2: "square", 3: "cube"}.get(exponent, "pow")
        )
        self.helpers |= {helper} & HELPERS.keys()
        if helper in ("square", "cube"):
            return Code(f"{helper}({self(base)})")
        return Code(f"{helper}({self(base)}, {exponent})")

    def print_read(self, node: Node) -> Code:
        variable, name = node.data, self.names(node.data)
        subscripts, lengths = list(node.subscripts), list(variable.shape)
        if variable.swept and variable in self.outside:
            subscripts, lengths = [Affine.of(SWEEP), *subscripts], [SWEEP.extent, *lengths]
        if not subscripts:
            is_pointer = variable.kind == "complex" and variable in self.arguments
            return Code(f"(*{name})" if is_pointer else name)
        offset = self.whole(subscripts[0])
        for subscript, length in zip(subscripts[1:], lengths[1:], strict=True):
            rows = f"{offset.within(PRODUCT)} * {self.whole(length).within(PRODUCT)}"
            offset = Code(f"{rows} + {self.length(subscript)}".replace("+ -", "- "), SUM)
        return Code(f"{name}[{offset.text}]")

    def print_count(self, node: Node) -> Code:
        return Code(f"(double){self.whole(node.subscripts[0]).within(POWER)}", POWER)

    def print_delta(self, node: Node) -> Code:
        return Code(f"{' == '.join(map(self.length, node.subscripts))} ? 1.0 : 0.0", LOOSE)

    def elements(self, variable: Variable) -> str:
        return " * ".join(self.whole(length).within(PRODUCT) for length in variable.shape)

    def address(self, array: Variable) -> str:
        """Where an array starts, at the current point."""
        if array.swept and array in self.outside:
            return f"{self.names(array)} + {self.names(SWEEP)} * {self.elements(array)}"
        return self.names(array)

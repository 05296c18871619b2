"""Expressions in MATLAB: each loop is a dimension, and implicit expansion does the rest."""

from typing import ClassVar

from symnoise.codegen.languages.names import Names, words
from symnoise.codegen.languages.printer import (
    ATOM,
    LOOSE,
    PARTLY_REAL,
    POWER,
    PRODUCT,
    SUM,
    Code,
    Printer,
    Spelling,
    operator,
    same_spellings,
)
from symnoise.codegen.languages.special_routines import MATLAB_ROUTINES
from symnoise.codegen.lowering.expression import SWEEP, Affine, Loop, Node, Variable, multiply

Axes = tuple[Loop, ...]

RESERVED = words("""
    break case catch classdef continue do else elseif end end_try_catch end_unwind_protect endfor
    endfunction endif endparfor endswitch endwhile enumeration events for function global if
    methods otherwise parfor persistent properties return spmd switch try until unwind_protect
    unwind_protect_cleanup while arguments ans nargin nargout varargin varargout
    abs any all diag double eig error eye deal floor fprintf full logical imag inv
    isequal isfinite isreal isscalar
    max min mod numel ones permute real reallog realpow realsqrt reshape size sum zeros complex
    abs2 choose upper_side eigensystem sort
""")
HELPERS = {
    "abs2": "function y = abs2(z)\n    y = real(z).^2 + imag(z).^2;\nend",
    "principal": """\
function z = upper_side(z)
    % An imaginary part of -0 becomes +0, so that the negative axis has the angle +pi.
    z = complex(real(z), imag(z) + 0);
end""",
    "eigensystem": """\
function [values, vectors] = eigensystem(matrix)
    % Values by rising imaginary part, then by real part; vectors in columns.
    [vectors, values] = eig(matrix, 'vector');
    [~, order] = sort(imag(values) + real(values) / 1e6);
    values = values(order);
    vectors = vectors(:, order);
end""",
    "select": """\
function y = choose(condition, a, b)
    expand = ones(size(condition + a + b));
    [condition, a, y] = deal(logical(condition .* expand), a .* expand, b .* expand);
    y(condition) = a(condition);
end""",
    **MATLAB_ROUTINES,
}
# These stop with an error where the plain forms would make a real value complex.
_REAL_ONLY = {"sqrt": "realsqrt({0})", "log": "reallog({0})", "power": "realpow({0}, {1})"}

SHARED_HELPERS = dict.fromkeys(PARTLY_REAL, "real_or_nan")
SHARED_HELPERS |= {f"bessel{kind}": "bessel" for kind in "jyik"}


class MatlabPrinter(Printer):
    """Prints a value whose dimensions are `axes`. The sweep is one of them, or else a loop."""

    first_index, times, over, to_the = 1, " .* ", " ./ ", ".^"
    language, imaginary_suffix = "MATLAB", "i"
    functions: ClassVar = {
        **same_spellings(
            "", "sqrt exp log sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh"
        ),
        **same_spellings("", "expm1 log1p erf erfc gamma abs abs2 conj floor erfcx faddeeva"),
        **{name: Spelling(f"real_or_nan({name}({{0}}))") for name in PARTLY_REAL},
        **{
            f"bessel{kind}": Spelling(f"real_bessel(@bessel{kind}, {{0}}, {{1}})")
            for kind in "jyik"
        },
        "loggamma": Spelling("gammaln({0})"),
        "airyai": Spelling("real(airy(0, {0}))"),
        "airybi": Spelling("real(airy(2, {0}))"),
        "Ei": Spelling("-real(expint(-{a}))", SUM),
        "nan": Spelling("NaN"),
        "pi": Spelling("pi"),
        "i": Spelling("1i"),
        "re": Spelling("real({0})"),
        "im": Spelling("imag({0})"),
        "arg": Spelling("angle({0})"),
        "principal": Spelling("upper_side({0})"),
        "power": Spelling("{a}.^{b}", POWER),
        "atan2": Spelling("atan2({0}, {1})"),
        "max": Spelling("max({0}, {1})"),
        "min": Spelling("min({0}, {1})"),
        "less": operator("<"),
        "at_most": operator("<="),
        "equal": operator("=="),
        "and": operator("&"),
        "or": operator("|"),
        "not": Spelling("~{a}", LOOSE),
        "select": Spelling("choose({0}, {1}, {2})"),
    }

    def __init__(self, names: Names, axes: Axes = ()) -> None:
        super().__init__(names)
        self.axes = axes

    def along(self, *axes: Loop) -> "MatlabPrinter":
        return MatlabPrinter(self.names, axes)

    def own(self, node: Node) -> Axes:
        return tuple(axis for axis in self.axes if axis in node.loops)

    def spelling(self, node: Node) -> Spelling:
        if node.op in _REAL_ONLY and not (node.is_complex or node.args[0].nonnegative):
            return Spelling(_REAL_ONLY[node.op])
        return self.functions[node.op]

    def align_axes(self, code: Code, dimensions: tuple[Loop | None, ...]) -> Code:
        """Move an array's dimensions to ours. None is a dimension of length 1."""
        if all(axis is None or self.axes.index(axis) == at for at, axis in enumerate(dimensions)):
            return code
        count = max(len(self.axes), len(dimensions))
        spare = (at for at in range(count) if at >= len(dimensions) or dimensions[at] is None)
        order = [
            dimensions.index(axis) if axis is not None and axis in dimensions else next(spare)
            for axis in (*self.axes, *[None] * (count - len(self.axes)))
        ]
        if order[:2] == [1, 0] and order[2:] == list(range(2, count)) and len(dimensions) <= 2:
            return Code(f"{code.within(ATOM)}.'", POWER)
        return Code(f"permute({code.text}, [{', '.join(str(at + 1) for at in order)}])")

    def print_read(self, node: Node) -> Code:
        leading = [SWEEP] if node.swept and SWEEP in self.axes else []
        loops = [loop for subscript in node.subscripts for loop in subscript.loops]
        if len(set(loops)) < len(loops) or any(len(part.loops) > 1 for part in node.subscripts):
            return self._gather(node, leading)
        dimensions = (
            *leading,
            *(part.loops[0] if part.loops else None for part in node.subscripts),
        )
        return self.align_axes(Code(self.section(node.data, node.subscripts)), dimensions)

    def section(self, variable: Variable, subscripts: tuple[Affine, ...]) -> str:
        keys = [":"] if variable.swept and SWEEP in self.axes else []
        keys += [self._key(*pair) for pair in zip(subscripts, variable.shape, strict=True)]
        if set(keys) <= {":"}:
            return self.names(variable)
        if len(keys) == 1 and ":" in keys[0]:
            keys.append("1")  # or else a range of a single element would give a row
        return f"{self.names(variable)}({', '.join(keys)})"

    def _key(self, subscript: Affine, length: Affine) -> str:
        if not subscript.loops:
            return self.subscript(subscript)
        (loop,) = subscript.loops
        step = dict(subscript.terms)[loop]
        first = subscript.substituted(loop, Affine())
        last = subscript.substituted(loop, loop.extent.shifted(-1))
        if (first, step, last) == (Affine(), 1, length.shifted(-1)):
            return ":"
        stride = "" if step == 1 else f"{step}:"
        return f"{self.subscript(first)}:{stride}{self.subscript(last)}"

    def _gather(self, node: Node, leading: list[Loop]) -> Code:
        """A diagonal or the like, by its linear indices."""
        subscripts = [*map(Affine.of, leading), *node.subscripts]
        lengths = [*(loop.extent for loop in leading), *node.data.shape]
        offset = self.print_counts(subscripts[-1])
        for subscript, length in zip(subscripts[-2::-1], lengths[-2::-1], strict=True):
            stride = f"{self.whole(length).within(PRODUCT)} * {offset.within(POWER)}"
            offset = Code(f"{self.print_counts(subscript).text} + {stride}", SUM)
        sizes = [self.length(axis.extent) if axis in node.loops else "1" for axis in self.axes]
        shape = ", ".join([*sizes, "1"] if len(sizes) == 1 else sizes)
        return Code(f"reshape({self.names(node.data)}(1 + {offset.text}), [{shape}])")

    def print_counts(self, value: Affine) -> Code:
        """A whole number, with each loop's counts from 0 along its dimension."""
        parts = []
        for loop in value.loops:
            weight, value = dict(value.terms)[loop], value.substituted(loop, Affine())
            row = Code(f"(0:{self.length(loop.extent.shifted(-1))})")
            counts = self.align_axes(row, (None, loop)).text
            parts.append(counts if weight == 1 else f"{weight} * {counts}")
        if not parts:
            return self.whole(value)
        if value != Affine():
            parts.append(self.whole(value).within(PRODUCT))
        return Code(" + ".join(parts), SUM)

    def print_count(self, node: Node) -> Code:
        return self.print_counts(node.subscripts[0])

    def print_delta(self, node: Node) -> Code:
        if len(self.axes) == 2 and set(node.subscripts) == set(map(Affine.of, self.axes)):
            lengths = dict.fromkeys(self.length(axis.extent) for axis in self.axes)
            return Code(f"full(eye({', '.join(lengths)}))")  # Octave's own does not expand
        return Code(
            f"double({' == '.join(self.print_counts(part).text for part in node.subscripts)})"
        )

    def print_sum(self, node: Node) -> Code:
        loop, axes, factors = node.data, self.own(node), node.args[0].factors
        if len(axes) == 2:
            left = multiply(factor for factor in factors if axes[0] in factor.loops)
            right = multiply(factor for factor in factors if axes[0] not in factor.loops)
            if axes[1] not in left.loops:
                first = self.along(axes[0], loop).code(left)
                second = self.along(loop, axes[1]).code(right).within(POWER)
                text = f"{first.within(PRODUCT if left.op == 'sum' else POWER)} * {second}"
                return self.align_axes(Code(text, PRODUCT), axes)
        order = (SWEEP, *node.args[0].axes) if SWEEP in axes else node.args[0].axes
        term = self.along(*order)(node.args[0])
        left_over = tuple(None if axis == loop else axis for axis in order)
        return self.align_axes(Code(f"sum({term}, {order.index(loop) + 1})"), left_over)

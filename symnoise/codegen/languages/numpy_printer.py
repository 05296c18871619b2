"""Expression trees as NumPy array operations: each loop is an axis, and the sweep comes first."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import ClassVar

from symnoise.codegen.languages.names import Names
from symnoise.codegen.languages.printer import (
    ATOM,
    LOOSE,
    POWER,
    PRODUCT,
    SUM,
    Code,
    Printer,
    Spelling,
    operator,
    same_spellings,
)
from symnoise.codegen.lowering.expression import (
    SWEEP,
    Affine,
    Loop,
    Node,
    Variable,
    is_negative,
    multiply,
)

Axes = tuple[Loop, ...]

NUMPY_FUNCTIONS = {
    **same_spellings("np.", "sqrt exp log sin cos tan sinh cosh tanh abs conj expm1 log1p"),
    "floor": Spelling("np.floor({0})"),
    "nan": Spelling("np.nan"),
    **{
        f"a{name}": Spelling(f"np.arc{name}({{0}})")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
    "pi": Spelling("np.pi"),
    "i": Spelling("1j"),
    "re": Spelling("{a}.real"),
    "im": Spelling("{a}.imag"),
    "arg": Spelling("np.angle({0})"),
    "abs2": Spelling("abs2({0})"),
    # Adding 0j also turns an imaginary part of -0.0 into +0.0: the upper side of the cut.
    "principal": Spelling("{a} + 0j", SUM, SUM),
    "power": Spelling("{a} ** {b}", POWER),
    "atan2": Spelling("np.arctan2({0}, {1})"),
    "max": Spelling("np.maximum({0}, {1})"),
    "min": Spelling("np.minimum({0}, {1})"),
    "less": operator("<"),
    "at_most": operator("<="),
    "equal": operator("=="),
    "and": Spelling("{a} & {b}", LOOSE),
    "or": Spelling("{a} | {b}", LOOSE),
    "not": Spelling("np.logical_not({0})"),
    "select": Spelling("np.where({0}, {1}, {2})"),
}

SCIPY_FUNCTIONS = {
    **same_spellings("special.", "erfcx erfi zeta"),
    **{f"bessel{kind}": Spelling(f"special.{kind}v({{0}}, {{1}})") for kind in "jyik"},
    **{name: Spelling(f"special.eval_{name}({{0}}, {{1}})") for name in ("legendre", "laguerre")},
    "hermite": Spelling("special.eval_hermite(np.int64({0}), {1})"),
    "faddeeva": Spelling("special.wofz({0})"),
    "loggamma": Spelling("special.gammaln({0})"),
    "polygamma": Spelling("special.polygamma({0}, {1})"),
    "airyai": Spelling("special.airy({0})[0]"),
    "airybi": Spelling("special.airy({0})[2]"),
    "Ei": Spelling("special.expi({0})"),
    "Si": Spelling("special.sici({0})[0]"),
    "Ci": Spelling("np.where({0} < 0, np.nan, special.sici({0})[1])"),
    "LambertW": Spelling("np.where({0} < -1 / np.e, np.nan, special.lambertw({0}).real)"),
}


class NumpyPrinter(Printer):
    """Prints a value that broadcasts against the swept argument's axes followed by `axes`."""

    language, imaginary_suffix = "NumPy", "j"
    functions: ClassVar = {
        **NUMPY_FUNCTIONS,
        **{
            name: Spelling(f"np.vectorize(math.{name}, otypes=[float])({{0}})")
            for name in ("erf", "erfc")
        },
        "gamma": Spelling("np.vectorize(gamma_function, otypes=[float])({0})"),
        **SCIPY_FUNCTIONS,
    }

    def __init__(self, names: Names, axes: Axes = ()) -> None:
        super().__init__(names)
        self.axes = axes

    def along(self, axes: Axes) -> "NumpyPrinter":
        return NumpyPrinter(self.names, axes)

    def term_order(self, term: Node) -> tuple[int, ...]:
        return is_negative(term), len(term.loops)

    def spelling(self, node: Node) -> Spelling:
        if node.op == "select" and node.args[1].op == node.args[2].op == "number":
            return Spelling("np.where({0}, {1}, {2}).astype(float)")  # integers would overflow
        return self.functions[node.op]

    def align_axes(self, code: Code, axes: Axes, swept: bool) -> Code:
        """Reorder and pad an array's axes to match ours."""
        wanted = tuple(axis for axis in self.axes if axis in axes)
        if wanted != axes and len(axes) == 2:
            code = Code(code.within(ATOM) + (".mT" if swept else ".T"))
        elif wanted != axes:
            code = Code(f'np.einsum("{_signature([(axes, swept)], wanted)}", {code.text})')
        keys = [":" if axis in axes else "None" for axis in self.axes]
        while not swept and keys[:1] == ["None"]:
            del keys[0]
        if "None" not in keys:
            return code
        return Code(code.within(ATOM) + _brackets(keys, swept))

    def print_read(self, node: Node) -> Code:
        variable, name = node.data, self.names(node.data)
        axes = tuple(loop for subscript in node.subscripts for loop in subscript.loops)
        if len(set(axes)) == len(axes) and all(map(_is_slice, node.subscripts)):
            return self.align_axes(
                Code(name + self.key(variable, node.subscripts)), axes, node.swept
            )
        axes = _axes_of(node, self.axes)
        keys = [self.along(axes).print_counts(subscript).text for subscript in node.subscripts]
        gathered = Code(name + _brackets(keys, node.swept))
        return self.align_axes(gathered, axes, node.swept)

    def key(self, variable: Variable, subscripts: Sequence[Affine]) -> str:
        """Square brackets of slices and integers, or nothing for the whole array."""
        keys = [self._slice(*pair) for pair in zip(subscripts, variable.shape, strict=True)]
        if set(keys) <= {":"}:
            return ""
        while not variable.swept and keys[-1] == ":":
            del keys[-1]
        return _brackets(keys, variable.swept)

    def _slice(self, subscript: Affine, length: Affine) -> str:
        if not subscript.loops:
            return self.length(subscript)
        (loop,) = subscript.loops
        start = subscript.substituted(loop, Affine())
        stop = start.plus(loop.extent)
        first = "" if start == Affine() else self.length(start)
        return f"{first}:{'' if stop == length else self.length(stop)}"

    def print_counts(self, value: Affine) -> Code:
        """A whole number, with each loop counter as a range along its axis."""
        rest, parts = value, []
        for loop in value.loops:
            weight, rest = dict(value.terms)[loop], rest.substituted(loop, Affine())
            counts = self.align_axes(Code(f"np.arange({self.length(loop.extent)})"), (loop,), False)
            parts.append(counts.text if weight == 1 else f"{weight} * {counts.text}")
        if not parts:
            return self.whole(value)
        if rest != Affine():
            parts.append(self.length(rest))
        is_bare = value == Affine.of(value.loops[0])
        return Code(" + ".join(parts).replace("+ -", "- "), ATOM if is_bare else SUM)

    def print_count(self, node: Node) -> Code:
        return Code(f"np.float64({self.print_counts(node.subscripts[0]).text})")

    def print_delta(self, node: Node) -> Code:
        axes = _axes_of(node, self.axes)
        if len(axes) == 2 and set(node.subscripts) == set(map(Affine.of, axes)):
            lengths = dict.fromkeys(self.length(axis.extent) for axis in axes)
            return self.align_axes(Code(f"np.eye({', '.join(lengths)})"), axes, False)
        left, right = (self.print_counts(subscript).text for subscript in node.subscripts)
        return Code(f"np.float64({left} == {right})")

    def print_sum(self, node: Node) -> Code:
        loop, axes = node.data, _axes_of(node, self.axes)
        operands = _operands(node.args[0])
        if len(operands) == 1:
            order = node.args[0].axes
            place = order.index(loop) - (len(order) if node.swept else 0)
            term = self.along(order).code(node.args[0]).within(ATOM)
            axis = f"axis={place}" if node.loops else ""
            return self.align_axes(Code(f"{term}.sum({axis})"), node.axes, node.swept)
        code = self._matrix_product(operands, axes, loop) or self._einsum(operands, axes, loop)
        return self.align_axes(code, axes, node.swept)

    def _matrix_product(self, operands: list[Node], axes: Axes, loop: Loop) -> Code | None:
        if len(operands) != 2:
            return None
        for left, right in (operands, operands[::-1]):
            rows, columns = _axes_of(left, axes), _axes_of(right, axes)
            # `@` takes a swept vector for a matrix, which is right only on the left of a fixed one.
            fits = len(rows) == len(columns) == 1 or (not right.swept and len(columns) < 2)
            if rows + columns == axes and (fits or not right.swept):
                first = self.along((*rows, loop)).code(left)
                second = self.along((loop, *columns)).code(right)
                if fits:
                    binding = PRODUCT if left.op == "sum" else POWER
                    return Code(f"{first.within(binding)} @ {second.within(POWER)}", PRODUCT)
                return Code(f"np.tensordot({first.text}, {second.text}, 1)")
        return None

    def _einsum(self, operands: list[Node], axes: Axes, loop: Loop) -> Code:
        own = [tuple(axis for axis in operand.loops if axis != SWEEP) for operand in operands]
        pairs = list(zip(own, operands, strict=True))
        signature = _signature([(order, operand.swept) for order, operand in pairs], axes)
        texts = [self.along(order)(operand) for order, operand in pairs]
        # Planning costs more than a small contraction, and pays when it can reach BLAS.
        if len(operands) > 2 or sum(operand.swept for operand in operands) == 1:
            texts.append("optimize=True")
        return Code(f'np.einsum("{signature}", {", ".join(texts)})')


def _brackets(keys: list[str], swept: bool) -> str:
    """A subscript that skips the leading axes of a swept array."""
    return f"[{', '.join(['...', *keys] if swept else keys)}]"


def _is_slice(subscript: Affine) -> bool:
    return [dict(subscript.terms)[loop] for loop in subscript.loops] in ([], [1])


def _axes_of(node: Node, axes: Axes) -> Axes:
    return tuple(axis for axis in axes if axis in node.loops)


def _operands(term: Node) -> list[Node]:
    """A term's factors, multiplied together only where that makes no array larger."""
    groups: list[list[Node]] = []
    for factor in sorted(term.factors, key=lambda factor: (-len(factor.loops), factor.swept)):
        homes = [group for group in groups if set(factor.loops) <= set(group[0].loops)]
        # Multiplying into a swept array would copy it, where a matrix product only reads it.
        homes = [group for group in homes if factor.swept or not group[0].swept]
        if homes:
            min(homes, key=lambda group: (group[0].swept, len(group[0].loops))).append(factor)
        else:
            groups.append([factor])
    return [multiply(group) for group in groups]


def _signature(inputs: Sequence[tuple[Axes, bool]], output: Axes) -> str:
    letters = dict(
        zip(
            dict.fromkeys(axis for axes, _ in inputs for axis in axes),
            ascii_lowercase,
            strict=False,
        )
    )

    def spell(axes: Axes, swept: bool) -> str:
        return ("..." if swept else "") + "".join(letters[axis] for axis in axes)

    result = spell(output, any(swept for _, swept in inputs))
    return f"{','.join(spell(*operand) for operand in inputs)}->{result}"

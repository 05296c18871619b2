"""Arithmetic on many trajectories at once, written straight to LLVM's intermediate form.

It compiles in a fraction of a second, where Numba would take seconds for each new model, and it is
in SIMD form whatever the formulas hold. The code has numbered values only, and no name of a user's.
"""

import functools
import operator
from collections.abc import Callable, Mapping, Sequence

import sympy as sp
from llvmlite import ir

from symnoise._support.errors import InputError
from symnoise.noise.simulation.program import ENTRY, LANES

_WIDTH = 16  # lanes in a vector
_DOUBLE, _INDEX = ir.DoubleType(), ir.IntType(32)
_VECTOR, _SINGLES = ir.VectorType(_DOUBLE, _WIDTH), ir.VectorType(ir.FloatType(), _WIDTH)
_FUSED = ("contract",)
_UNROLLED = 12  # rows of a matrix, beyond which its product is a loop
_C_NAMES = "exp log sin cos tan sinh cosh tanh asin acos atan atan2 asinh acosh atanh erf erfc"
_IN_C = {getattr(sp, name): name for name in _C_NAMES.split()} | {
    sp.gamma: "tgamma",
    sp.floor: "floor",
    sp.ceiling: "ceil",
}
_RECIPROCALS = {
    sp.cot: "tan",
    sp.sec: "cos",
    sp.csc: "sin",
    sp.coth: "tanh",
    sp.sech: "cosh",
    sp.csch: "sinh",
}


class Vector:
    """A number in each lane. Constants are plain floats, and zeros and ones cost nothing."""

    __array_ufunc__ = None

    def __init__(self, code: "VectorCode", value: ir.Value) -> None:
        self.code, self.value = code, value

    def __add__(self, other: "Value") -> "Value":
        return self if other == 0 else self.code.combine("fadd", self, other)

    def __sub__(self, other: "Value") -> "Value":
        return self if other == 0 else self.code.combine("fsub", self, other)

    def __rsub__(self, other: "Value") -> "Value":
        return -self if other == 0 else self.code.combine("fsub", other, self)

    def __neg__(self) -> "Value":
        return Vector(self.code, self.code.builder.fneg(self.value))

    def __mul__(self, other: "Value") -> "Value":
        if other in (0, 1, -1):
            return self if other == 1 else -self if other == -1 else 0.0
        return self.code.combine("fmul", self, other)

    def __truediv__(self, other: "Value") -> "Value":
        return self * (1 / other)

    def __rtruediv__(self, other: "Value") -> "Value":
        return self.code.combine("fdiv", other, self)

    def __pow__(self, power: "Value") -> "Value":
        if isinstance(power, Vector) or (2 * power) % 1 or abs(power) > 64:
            return self.code.call("pow", self, power)
        if power <= 0:
            return 1 / self**-power if power else 1.0
        if power % 1:
            return self.code.intrinsic("sqrt", self) * self ** (power - 0.5)
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    __radd__, __rmul__ = __add__, __mul__


Value = Vector | float


class VectorCode:
    """The function `step(work, normals)`. Both arguments hold rows of `LANES` numbers."""

    def __init__(self) -> None:
        self._module = ir.Module()
        kind = ir.FunctionType(ir.VoidType(), [_VECTOR.as_pointer(), _SINGLES.as_pointer()])
        function = ir.Function(self._module, kind, ENTRY)
        self._work, self._normals = function.args
        self.builder = ir.IRBuilder(function.append_basic_block())
        self._block, self._close = self._open_loop(LANES // _WIDTH)
        self.initial: list[float] = []  # of each row of `work`
        self.normals = 0

    def _open_loop(self, count: int) -> tuple[ir.Value, Callable[[], None]]:
        builder, before = self.builder, self.builder.block
        body = builder.append_basic_block()
        builder.branch(body)
        builder.position_at_end(body)
        index = builder.phi(_INDEX)
        index.add_incoming(_INDEX(0), before)

        def close() -> None:
            following, after = builder.add(index, _INDEX(1)), builder.append_basic_block()
            index.add_incoming(following, builder.block)
            builder.cbranch(builder.icmp_signed("<", following, _INDEX(count)), body, after)
            builder.position_at_end(after)

        return index, close

    def finish(self) -> str:
        self._close()
        self.builder.ret_void()
        return str(self._module)

    def new_row(self, initial: float = 0.0) -> int:
        self.initial.append(initial)
        return len(self.initial) - 1

    def _place(self, array: ir.Value, row: int) -> ir.Value:
        start = self.builder.gep(array, [self._block])
        return self.builder.gep(start, [_INDEX(row * LANES // _WIDTH)])

    def load(self, row: int) -> Vector:
        return Vector(self, self.builder.load(self._place(self._work, row), align=8))

    def store(self, row: int, value: Value) -> None:
        self.builder.store(self._lift(value), self._place(self._work, row), align=8)

    def new_normal(self) -> Vector:
        singles = self.builder.load(self._place(self._normals, self.normals), align=4)
        self.normals += 1
        return Vector(self, self.builder.fpext(singles, _VECTOR))

    def _lift(self, value: Value) -> ir.Value:
        return value.value if isinstance(value, Vector) else _VECTOR([float(value)] * _WIDTH)

    def combine(self, operation: str, first: Value, second: Value) -> Vector:
        emit = getattr(self.builder, operation)
        return Vector(self, emit(self._lift(first), self._lift(second), flags=_FUSED))

    def _declare(self, name: str, kind: ir.Type, count: int) -> ir.Function:
        known = self._module.globals.get(name)
        return known or ir.Function(self._module, ir.FunctionType(kind, [kind] * count), name)

    def intrinsic(self, name: str, value: Value) -> Vector:
        function = self._declare(f"llvm.{name}.v{_WIDTH}f64", _VECTOR, 1)
        return Vector(self, self.builder.call(function, [self._lift(value)]))

    def rough_inverse_root(self, value: Value) -> Vector:
        """In single precision, which takes a third of the time."""
        builder, root = self.builder, self._declare(f"llvm.sqrt.v{_WIDTH}f32", _SINGLES, 1)
        single = builder.call(root, [builder.fptrunc(self._lift(value), _SINGLES)])
        return Vector(self, builder.fpext(builder.fdiv(_SINGLES([1.0] * _WIDTH), single), _VECTOR))

    def call(self, name: str, *arguments: Value) -> Vector:
        """A function of the C library, lane by lane."""
        function, result = self._declare(name, _DOUBLE, len(arguments)), self._lift(0.0)
        for lane in map(_INDEX, range(_WIDTH)):
            scalars = [self.builder.extract_element(self._lift(x), lane) for x in arguments]
            result = self.builder.insert_element(result, self.builder.call(function, scalars), lane)
        return Vector(self, result)

    def choose(self, left: Value, relation: str, right: Value, then: Value, other: Value) -> Vector:
        holds = self.builder.fcmp_ordered(relation, self._lift(left), self._lift(right))
        return Vector(self, self.builder.select(holds, self._lift(then), self._lift(other)))

    def multiply(self, matrix: Sequence[Sequence[float]], column: Sequence[Value]) -> list[Value]:
        if len(matrix) <= _UNROLLED:
            return [sum(map(operator.mul, row, column), 0.0) for row in matrix]
        builder, size = self.builder, len(column)
        kind = ir.ArrayType(_DOUBLE, len(matrix) * size)
        table = ir.GlobalVariable(self._module, kind, f"matrix{len(self._module.globals)}")
        table.initializer = kind([float(entry) for row in matrix for entry in row])
        table.global_constant, table.linkage = True, "private"
        rows = [self.new_row() for _ in matrix]
        row, close = self._open_loop(len(matrix))
        entries = builder.gep(table, [_INDEX(0), builder.mul(row, _INDEX(size))])
        terms, first_lane = [], ir.VectorType(_INDEX, _WIDTH)([0] * _WIDTH)
        for k, value in enumerate(column):
            entry = builder.load(builder.gep(entries, [_INDEX(k)]))
            single = builder.insert_element(self._lift(0.0), entry, _INDEX(0))
            terms.append(Vector(self, builder.shuffle_vector(single, single, first_lane)) * value)
        total = sum((sum(terms[k::4], 0.0) for k in range(4)), 0.0)  # four sums run side by side
        offset = builder.mul(row, _INDEX(LANES // _WIDTH))
        place = builder.gep(self._place(self._work, rows[0]), [offset])
        builder.store(self._lift(total), place, align=8)
        close()
        return [self.load(row) for row in rows]


class Evaluator:
    """Real formulas at one point. `constant` gives the value of what holds none of its symbols."""

    def __init__(
        self,
        code: VectorCode,
        point: Mapping[sp.Basic, Value],
        constant: Callable[[sp.Basic], float],
    ) -> None:
        self._code, self._constant = code, constant
        self._varying, self._known = set(point), dict(point)

    def __call__(self, node: sp.Basic) -> Value:
        if node not in self._known:
            varies = node.free_symbols & self._varying
            self._known[node] = self._evaluate(node) if varies else self._constant(node)
        return self._known[node]

    def _evaluate(self, node: sp.Basic) -> Value:
        """A condition is 1 where it holds, and 0 elsewhere."""
        code = self._code
        if isinstance(node, sp.Piecewise):
            result: Value = float("nan")
            for value, condition in reversed(node.args):
                result = code.choose(self(condition), ">", 0.0, self(value), result)
            return result
        values = [self(argument) for argument in node.args]
        first = values[0]
        if node.is_Add or node.is_Mul or isinstance(node, sp.And):
            values.sort(key=lambda value: isinstance(value, Vector))
            return functools.reduce(operator.add if node.is_Add else operator.mul, values)
        if node.is_Pow:
            return first ** values[1] if isinstance(first, Vector) else code.call("pow", *values)
        if node.func in _IN_C:
            return code.call(_IN_C[node.func], *values)
        if node.func in _RECIPROCALS:
            return 1 / code.call(_RECIPROCALS[node.func], first)
        if node.is_Relational:
            return code.choose(first, node.rel_op, values[1], 1.0, 0.0)
        if isinstance(node, sp.Not):
            return 1 - first
        if isinstance(node, sp.Abs):
            return code.intrinsic("fabs", first)
        if isinstance(node, sp.Max | sp.Min | sp.Or):
            relation = "<" if isinstance(node, sp.Min) else ">"
            return functools.reduce(lambda x, y: code.choose(x, relation, y, x, y), values)
        if isinstance(node, sp.sign):
            return code.choose(first, ">", 0.0, 1.0, code.choose(first, "<", 0.0, -1.0, 0.0))
        if isinstance(node, sp.Heaviside):
            return code.choose(first, ">", 0.0, 1.0, code.choose(first, "<", 0.0, 0.0, values[1]))
        if isinstance(node, sp.sinc):
            return code.choose(first, "==", 0.0, 1.0, code.call("sin", first) / first)
        raise InputError(f"the function {node.func.__name__} of a variable cannot be simulated")

"""SymPy expressions to expression trees. Whatever is not listed here is refused."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import NoReturn

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise._support.errors import InputError
from symnoise.codegen.lowering import expression as tree
from symnoise.codegen.lowering.expression import (
    Affine,
    Loop,
    Node,
    Variable,
    call,
    multiply,
    read,
    whole_power,
)
from symnoise.codegen.lowering.program import MatrixCall, Temporaries
from symnoise.codegen.lowering.special import (
    SPECIAL_FUNCTIONS,
    erfcx_node,
    faddeeva_node,
    reciprocal_gamma,
)
from symnoise.codegen.lowering.sums import total
from symnoise.symbolic.functions import erfcx, faddeeva

Scope = Mapping[sp.Basic, Affine]

_FUNCTIONS = {
    **{sp.re: "re", sp.im: "im", sp.conjugate: "conj", sp.adjoint: "conj", sp.Abs: "abs"},
    **{sp.exp: "exp", sp.sin: "sin", sp.cos: "cos", sp.tan: "tan"},
    **{sp.sinh: "sinh", sp.cosh: "cosh", sp.tanh: "tanh"},
}
_RECIPROCALS = {
    **{sp.csc: "sin", sp.sec: "cos", sp.cot: "tan"},
    **{sp.csch: "sinh", sp.sech: "cosh", sp.coth: "tanh"},
}
# The languages lack these for complex arguments, or disagree on their branch cuts.
_REAL_FUNCTIONS = {
    **{sp.asin: "asin", sp.acos: "acos", sp.atan: "atan", sp.atan2: "atan2"},
    **{sp.asinh: "asinh", sp.acosh: "acosh", sp.atanh: "atanh", expm1: "expm1", log1p: "log1p"},
    **{sp.erf: "erf", sp.erfc: "erfc", sp.gamma: "gamma", sp.Max: "max", sp.Min: "min"},
    **{sp.StrictLessThan: "less", sp.LessThan: "at_most", sp.Equality: "equal"},
    **{
        sp.And: "and",
        sp.Or: "or",
        sp.Not: "not",
        sp.sign: "sign",
        sp.Heaviside: "step",
        sp.sinc: "sinc",
    },
}
_OF_ANY_ARGUMENT = {erfcx: erfcx_node, faddeeva: faddeeva_node}
_KNOWN = {*_FUNCTIONS, *_RECIPROCALS, *_REAL_FUNCTIONS, *SPECIAL_FUNCTIONS, *_OF_ANY_ARGUMENT}
_OF_WHOLE_ORDER = (sp.legendre, sp.hermite, sp.laguerre, sp.polygamma)
_DOUBLE_BITS = 53


def refuse(expression: sp.Basic, reason: str) -> NoReturn:
    text = str(expression)
    shown = f"{text[:80]}..." if len(text) > 80 else text
    raise InputError(f"cannot generate code for {shown}: {reason}")


class Translator:
    """Holds the variables defined so far. Matrix inverses become statements of their own."""

    def __init__(self) -> None:
        self.variables: dict[sp.Basic, Variable] = {}
        self.temporaries = Temporaries()
        self._inverses: dict[sp.Basic, Variable] = {}

    def variable(self, value: sp.Basic) -> Variable:
        if value not in self.variables:
            refuse(value, "it is neither an argument nor defined by an earlier step")
        return self.variables[value]

    def whole_number(self, expression: sp.Expr, scope: Scope) -> Affine:
        result = Affine()
        for term in sp.Add.make_args(sp.expand(expression)):
            weight, counter = term.as_coeff_Mul()
            known = self.variables.get(counter)
            if weight.is_Integer and counter == 1:
                result = result.shifted(int(weight))
            elif weight.is_Integer and counter in scope:
                result = result.plus(scope[counter], int(weight))
            elif weight.is_Integer and known and known.kind in ("size", "index"):
                result = result.plus(Affine.of(known), int(weight))
            else:
                refuse(expression, "a subscript or a length must be linear in indices and sizes")
        return result

    def shape(self, value: sp.Basic) -> tuple[Affine, ...]:
        if isinstance(value, sp.Symbol):
            return ()
        if value.shape is None:
            refuse(value, "an array needs a shape, as in IndexedBase('x', (n,))")
        return tuple(self.whole_number(length, {}) for length in value.shape)

    def counter(self, name: str, extent: Affine, scope: Scope) -> Loop:
        """A loop whose name differs from those of the loops around it."""
        around = (loop.name for value in scope.values() for loop in value.loops)
        return Loop(Temporaries(around).fresh(name), extent)

    def scalar(self, expression: sp.Basic, scope: Scope, real: bool = False) -> Node:
        """With `real`, the value is declared real, so roots and logarithms in it are real too."""
        if isinstance(expression, sp.Indexed):
            return self._array_element(expression, scope)
        if expression.is_Atom:
            return self._atom(expression, scope)
        if isinstance(expression, MatrixElement):
            row, column = (self.whole_number(index, scope) for index in expression.indices)
            return self.element(expression.parent, row, column, scope)
        if isinstance(expression, sp.MatrixExpr | sp.MatrixBase):
            refuse(expression, "a matrix stands where a number is needed")
        if isinstance(expression, sp.Sum):
            return self._sum(expression, scope, real)
        if isinstance(expression, sp.Trace):
            loop = self.counter("diagonal", self.shape(expression.arg)[0], scope)
            place = Affine.of(loop)
            inner = {**scope, sp.Dummy(): place}
            return total([loop], self.element(expression.arg, place, place, inner))
        if isinstance(expression, sp.KroneckerDelta):
            return tree.delta(*(self.whole_number(index, scope) for index in expression.args[:2]))
        if isinstance(expression, sp.Add | sp.Mul):
            parts = [self.scalar(part, scope, real) for part in expression.args]
            return tree.add(parts) if expression.is_Add else multiply(parts)
        if isinstance(expression, sp.Pow):
            return self._power(expression, scope, real)
        return self._function(expression, scope, real)

    def _atom(self, atom: sp.Basic, scope: Scope) -> Node:
        if isinstance(atom, sp.Symbol):
            if atom in scope or self.variable(atom).kind in ("size", "index"):
                return Node("count", subscripts=(self.whole_number(atom, scope),))
            return read(self.variable(atom))
        if isinstance(atom, sp.Rational):
            return tree.number(Fraction(atom.p, atom.q))
        if isinstance(atom, sp.Float):  # the decimal that was typed, not its binary neighbour
            is_double = atom._prec == _DOUBLE_BITS and sp.Float(float(atom)) == atom
            return tree.number(Fraction(repr(float(atom)) if is_double else str(atom)))
        constants = {sp.pi: tree.PI, sp.I: tree.IMAGINARY_UNIT, sp.E: call("exp", tree.ONE)}
        if atom not in constants:
            refuse(atom, "the only constants are finite numbers, pi, e and i")
        return constants[atom]

    def _array_element(self, element: sp.Indexed, scope: Scope) -> Node:
        variable = self.variable(element.base)
        if len(element.indices) != len(variable.shape):
            refuse(element, f"{element.base} takes {len(variable.shape)} subscripts")
        return read(variable, *(self.whole_number(index, scope) for index in element.indices))

    def _sum(self, expression: sp.Sum, scope: Scope, real: bool) -> Node:
        loops = []
        for index, first, last in reversed(expression.limits):
            if first.is_infinite or last.is_infinite:
                refuse(expression, "the sum is infinite")
            extent = self.whole_number(last - first + 1, scope)
            if extent.loops or (not extent.terms and extent.constant < 0):
                refuse(expression, "a sum must run upwards, over a length that no index changes")
            loops.append(self.counter(index.name, extent, scope))
            scope = {**scope, index: Affine.of(loops[-1]).plus(self.whole_number(first, scope))}
        return total(loops, self.scalar(expression.function, scope, real))

    def _power(self, power: sp.Pow, scope: Scope, real: bool) -> Node:
        base, exponent = self.scalar(power.base, scope, real), self.scalar(power.exp, scope)
        if power.base is sp.E:
            return call("exp", exponent)
        if exponent.op == "number" and abs(exponent.data) >= 2**30:
            refuse(power, "the exponent is too large for the target languages' integers")
        if exponent.op == "number" and exponent.data.denominator == 1:
            if base.op == "gamma" and exponent.data < 0:
                return whole_power(reciprocal_gamma(*base.args), -exponent.data.numerator)
            return whole_power(base, exponent.data.numerator)
        if exponent.op == "count":  # a whole power has no branch cut
            return call("power", base, exponent)
        base = call("principal", base) if exponent.is_complex else _on_principal_branch(base, real)
        if exponent.op == "number" and exponent.data.denominator == 2:
            return whole_power(call("sqrt", base), exponent.data.numerator)
        value = call("power", base, exponent)
        if not value.is_complex or exponent.op == "number" or power.base.is_nonzero:
            return value
        # A complex power goes through a logarithm, which would make 0^0 NaN.
        size = call("abs", exponent) if exponent.is_complex else exponent
        return call("select", call("equal", size, tree.ZERO), tree.ONE, value)

    def _function(self, expression: sp.Basic, scope: Scope, real: bool) -> Node:
        function = expression.func
        if function is sp.UnevaluatedExpr:
            return self.scalar(expression.args[0], scope, real)
        if function in (sp.StrictGreaterThan, sp.GreaterThan):
            return self.scalar(expression.reversed, scope)
        if function is sp.Unequality:
            return call("not", self.scalar(expression.negated, scope))
        if function is sp.Piecewise:
            return self._cases(expression, scope, real)
        if function not in {*_KNOWN, sp.log, sp.arg}:
            is_operation = function in (sp.Integral, sp.Derivative, sp.Limit, sp.Product)
            hint = "; evaluate it first" if is_operation else ""
            refuse(expression, f"the target languages do not all have {function.__name__}{hint}")
        args = [self.scalar(arg, scope) for arg in expression.args]
        if function is sp.log:
            logs = [call("log", _on_principal_branch(arg, real)) for arg in args]
            return multiply((logs[0], *(whole_power(base, -1) for base in logs[1:])))
        if function is sp.arg:
            return call("arg", call("principal", *args))
        if function in _RECIPROCALS:
            return whole_power(call(_RECIPROCALS[function], *args), -1)
        if function in _FUNCTIONS:
            return call(_FUNCTIONS[function], *args)
        if function in _OF_ANY_ARGUMENT:
            return _OF_ANY_ARGUMENT[function](*args)
        if function is expm1 and args[0].is_complex:
            return _complex_expm1(*args)
        if any(arg.is_complex for arg in args):
            refuse(
                expression, f"{function.__name__} needs real arguments, and these may be complex"
            )
        if function in (sp.zeta, sp.LambertW) and args[1:]:
            refuse(expression, f"{function.__name__} is supported with one argument")
        if function in _OF_WHOLE_ORDER and not _is_count(args[0]):
            refuse(expression, "its order must be a whole number that is not negative")
        if all(arg.op == "number" for arg in args) and isinstance(expression, sp.Expr):
            numbers = (sp.Float(sp.Rational(arg.data), 30) for arg in args)
            if function(*numbers).is_real is False:
                refuse(expression, "its value is not a real number")
        if function in SPECIAL_FUNCTIONS:
            return SPECIAL_FUNCTIONS[function](*args)
        name = _REAL_FUNCTIONS[function]
        if name in ("sign", "step", "sinc"):
            return _by_cases(name, *args)
        return reduce(lambda a, b: call(name, a, b), args) if args[1:] else call(name, *args)

    def _cases(self, cases: sp.Basic, scope: Scope, real: bool) -> Node:
        if cases.args[-1].cond != sp.true:
            refuse(cases, "its last condition must be True, so that it always has a value")
        result = self.scalar(cases.args[-1].expr, scope, real)
        for value, condition in reversed(cases.args[:-1]):
            chosen = self.scalar(value, scope, real)
            result = call("select", self.scalar(condition, scope), chosen, result)
        return result

    def element(self, matrix: sp.Basic, row: Affine, column: Affine, scope: Scope) -> Node:
        """One element of a matrix expression."""
        if isinstance(matrix, sp.MatrixSymbol):
            return read(self.variable(matrix), row, column)
        if isinstance(matrix, sp.Identity):
            return tree.delta(row, column)
        if isinstance(matrix, sp.ZeroMatrix | sp.OneMatrix):
            return tree.number(isinstance(matrix, sp.OneMatrix))
        if isinstance(matrix, sp.Transpose | sp.Adjoint):
            mirrored = self.element(matrix.arg, column, row, scope)
            return call("conj", mirrored) if isinstance(matrix, sp.Adjoint) else mirrored
        if isinstance(matrix, sp.MatAdd | sp.HadamardProduct):
            parts = [self.element(part, row, column, scope) for part in matrix.args]
            return tree.add(parts) if isinstance(matrix, sp.MatAdd) else multiply(parts)
        if isinstance(matrix, sp.MatPow) and matrix.exp == -1:
            return read(self.inverse(matrix.base), row, column)
        if len(_power_factors(matrix)) > 1:
            return self._product([matrix], row, column, scope)
        if isinstance(matrix, sp.MatMul):
            return self._product(list(matrix.args), row, column, scope)
        if matrix.func in (sp.re, sp.im, sp.conjugate):
            return call(_FUNCTIONS[matrix.func], self.element(matrix.args[0], row, column, scope))
        refuse(matrix, f"a {type(matrix).__name__} is not supported inside a matrix expression")

    def _product(self, parts: list[sp.Basic], row: Affine, column: Affine, scope: Scope) -> Node:
        matrices = [factor for part in parts if part.is_Matrix for factor in _power_factors(part)]
        loops = []
        for matrix in matrices[:-1]:
            loops.append(self.counter("inner", self.shape(matrix)[1], scope))
            scope = {**scope, sp.Dummy(): Affine.of(loops[-1])}
        joints = [row, *map(Affine.of, loops), column]
        factors = [self.scalar(part, scope) for part in parts if not part.is_Matrix]
        for place, matrix in enumerate(matrices):
            factors.append(self.element(matrix, joints[place], joints[place + 1], scope))
        return total(loops[::-1], multiply(factors))

    def whole_matrix(self, matrix: sp.Basic) -> tuple[tuple[Loop, Loop], Node]:
        rows, columns = self.shape(matrix)
        loops = Loop("row", rows), Loop("column", columns)
        row, column = map(Affine.of, loops)
        return loops, self.element(matrix, row, column, {sp.Dummy(): row, sp.Dummy(): column})

    def stored(self, matrix: sp.Basic, name: str) -> Variable:
        if isinstance(matrix, sp.MatrixSymbol):
            return self.variable(matrix)
        loops, value = self.whole_matrix(matrix)
        return self.temporaries.store(name, value, loops).data

    def inverse(self, matrix: sp.Basic, name: str = "", description: str = "") -> Variable:
        if matrix not in self._inverses:
            source = self.stored(matrix, f"{name}_inverse" if name else "to_invert")
            name = self.temporaries.fresh(
                name or (f"{source.name}_inverse" if matrix in self.variables else "inverted")
            )
            target = Variable(name, source.kind, source.shape, source.swept, False, description)
            self.temporaries.statements.append(MatrixCall("inverse", (target,), source))
            self._inverses[matrix] = target
        return self._inverses[matrix]


def _power_factors(matrix: sp.Basic) -> list[sp.Basic]:
    """A whole power of a matrix, as factors."""
    if isinstance(matrix, sp.MatPow) and matrix.exp.is_Integer and abs(matrix.exp) > 1:
        return [matrix.base if matrix.exp > 0 else sp.Inverse(matrix.base)] * abs(int(matrix.exp))
    return [matrix]


def _is_count(node: Node) -> bool:
    return node.op == "count" or (node.op == "number" and node.nonnegative and not node.data % 1)


def _by_cases(function: str, x: Node, at_zero: Node = tree.ONE) -> Node:
    if function == "sinc":
        elsewhere = multiply((call("sin", x), whole_power(x, -1)))
    else:
        below = tree.MINUS_ONE if function == "sign" else tree.ZERO
        at_zero = tree.ZERO if function == "sign" else at_zero
        above = call("select", call("less", tree.ZERO, x), tree.ONE, x)  # NaN stays NaN
        elsewhere = call("select", call("less", x, tree.ZERO), below, above)
    return call("select", call("equal", x, tree.ZERO), at_zero, elsewhere)


def _complex_expm1(z: Node) -> Node:
    """exp(z) - 1 = expm1(x) cos y - 2 sin(y/2)^2 + i exp(x) sin y, accurate for small z."""
    x, y = call("re", z), call("im", z)
    half_sine = call("sin", multiply((tree.number(Fraction(1, 2)), y)))
    terms = (
        (call("expm1", x), call("cos", y)),
        (tree.number(-2), whole_power(half_sine, 2)),
        (tree.IMAGINARY_UNIT, call("exp", x), call("sin", y)),
    )
    return tree.add(map(multiply, terms))


def _on_principal_branch(node: Node, declared_real: bool) -> Node:
    """Make complex what may be negative, so that its root or logarithm is never NaN."""
    stays_real = node.nonnegative or (declared_real and not node.is_complex)
    return node if stays_real else call("principal", node)

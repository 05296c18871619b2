"""Our derivation's steps, as expressions of the algebra: what a proof holds a paper to.

With several modes an array over two modes is a matrix, an array over one is a column, and each
force is divided by its own mode's amplitude.
"""

import functools
from collections.abc import Mapping

import sympy as sp

from symnoise.checks.auditing.proofs import algebra
from symnoise.checks.auditing.proofs.free_algebra import CannotProve
from symnoise.checks.samples.derived import linear_model
from symnoise.symbolic.formula import Step
from symnoise.theory import frequency, moments, symbols, two_pole

Bindings = Mapping[sp.Expr, sp.Expr]

AMPLITUDE = sp.Symbol("a_0", positive=True)
_SUMMED = algebra.Site("derived")


@functools.cache
def _steps() -> dict[sp.Expr, Step]:
    linear = linear_model()
    steps = (
        *linear.steps,
        *frequency.density_steps(linear),
        *frequency.diffusion_steps(linear),
        *two_pole.rate_moment_steps(linear),
        *two_pole.matching_steps(),
    )
    return {step.defines[0]: step for step in steps}


_responses = functools.cache(frequency.responses_at_omega)


class Derivation(algebra.Algebra):
    def __init__(self, multimode: bool) -> None:
        super().__init__()
        self.multimode = multimode

    def array(self, name: str, site: sp.Expr = sp.S.Zero) -> sp.Expr:
        """One of the real arrays that the derivation is given."""
        return (algebra.real_matrix if self.multimode else algebra.real_scalar)(name, site)

    def coupling(self, site: sp.Expr) -> sp.Expr:
        return self.array("Re c", site) + sp.I * self.array("Im c", site)

    def response(self, name: str, omega: sp.Expr) -> sp.Expr:
        """The transform of u or phi, driven by the real and imaginary parts of the noise."""
        linear, at = linear_model(), {symbols.omega: omega}
        forces = (rate.replace(sp.Sum, lambda *_: 0) for rate in (linear.u_rate, linear.phi_rate))
        pairs = zip(_responses()[name], forces, strict=True)
        return sp.Add(*(self.value(gain, at) * self.value(force) for gain, force in pairs))

    def density(self, pair: moments.Pair, omega: sp.Expr) -> sp.Expr:
        return self.value(frequency.DENSITY[pair], {symbols.omega: omega})

    def moment(self, name: str, time: sp.Expr) -> sp.Expr:
        """A moment, as the integral of its density."""
        pair, omega = moments.MOMENTS[name], algebra.FREQUENCY
        window = moments.window(pair).xreplace({symbols.s: sp.I * omega, symbols.t: time})
        return self.integral(self.density(pair, omega) * window) / (2 * sp.pi)

    def value(self, node: sp.Basic, at: Bindings | None = None) -> sp.Expr:
        """An expression of the theory, with its steps written out and its symbols bound."""
        at = at or {}
        if node in at:
            return at[node]
        if isinstance(node, sp.MatrixSymbol):
            return self.value(_steps()[node].expression, at)
        if isinstance(node, sp.Indexed):
            return self._element(node, at)
        if isinstance(node, sp.Sum):
            if symbols.k not in node.variables:
                return self.value(node.function, at)
            return self.sum_over(self.value(node.function, {**at, symbols.k: _SUMMED}), _SUMMED)
        if isinstance(node, sp.Identity | sp.KroneckerDelta):
            return sp.S.One
        if isinstance(node, sp.ZeroMatrix):
            return sp.S.Zero
        return self._operation(node, at) if node.args else node

    def _operation(self, node: sp.Basic, at: Bindings) -> sp.Expr:
        operands = node.args
        if type(node) is sp.Mul:  # in a product of elements, a matrix acts on a column
            operands = sorted(operands, key=lambda each: not each.has(symbols.mu))
        values = [self.value(each, at) for each in operands]
        operations = (
            (sp.Add, sp.Add),
            (sp.Mul, sp.Mul),
            (sp.Pow | sp.MatPow, sp.Pow),
            (sp.Transpose, self.transpose),
            (sp.Adjoint, self.adjoint),
            (sp.re, self.real_part),
            (sp.im, self.imaginary_part),
        )
        for kind, operation in operations:
            if isinstance(node, kind):
                return operation(*values)
        raise CannotProve(f"{type(node).__name__} is not known to the algebra")

    def _element(self, node: sp.Indexed, at: Bindings) -> sp.Expr:
        site = at[symbols.k] if symbols.k in node.indices else sp.S.Zero
        if node.base == symbols.a0:
            return AMPLITUDE
        if node.base == symbols.gamma:
            return algebra.real_scalar("gamma", site)
        if node.base == symbols.c:
            return self.coupling(site)
        if node.base in _steps() and not self.multimode:
            return self.value(_steps()[node.base].expression, at)
        return self.array(str(node.base), site)

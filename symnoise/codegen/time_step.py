"""Print one time step of the nonlinear model as Python functions of real numbers.

Each equation is linear in its own variable while the others are held. Its flow is then
`x + h drift (exp(z) - 1) / z`, with `z = h d(drift)/dx`. The kernel alternates the two flows, which
is second order and reversible, like leapfrog, and so leaves an oscillation's decay alone.
"""

from collections.abc import Mapping, Sequence

import sympy as sp

from symnoise.theory.model import Model, a, depletion, laser_model
from symnoise.theory.symbols import M, N, R, a0, c, gamma, k, mu, nu

step = sp.Symbol("step", positive=True)


def source(model: Model | None = None, heading: str = "") -> str:
    """The text of `_generated/time_step.py`, for the paper's model by default."""
    model = model or laser_model()
    (total,) = (s for s in model.amplitude_drift.atoms(sp.Sum) if len(s.limits) == 2)
    if set(total.limits) != {(k, 0, N - 1), (nu, 0, M - 1)}:
        raise ValueError("the amplitude's drift must hold one sum over all sites and modes")
    functions = (
        _coupling(total.function),
        _amplitude_step(model.amplitude_drift, total),
        _depletion_step(model.depletion_drift),
        _kick_size(model.noise_strength),
    )
    start = f'# fmt: off\n# ruff: noqa: E501\n"""{heading}"""\n\nimport math\n'
    return "\n\n".join((start, *functions))


def _real(name: str) -> sp.Expr:
    return sp.Symbol(name, real=True)


def _complex(name: str) -> sp.Expr:
    return _real(f"{name}_real") + sp.I * _real(f"{name}_imag")


def _coupling(term: sp.Expr) -> str:
    values = {c[k, mu, nu]: _complex("c"), depletion[k, nu]: _real("depletion")}
    results = term.xreplace(values).as_real_imag()
    return _function("coupling", "One site's and one mode's term in the sum.", values, [], results)


def _amplitude_step(drift: sp.Expr, total: sp.Expr) -> str:
    kick = sp.Symbol("kick")
    values = {a[mu]: _complex("a"), total: _complex("total"), kick: _complex("kick"), step: step}
    push, divisor = _flow(drift, a[mu])
    steps: list[tuple[sp.Expr, sp.Expr]] = []
    for name, value in (("push", push + kick), ("divisor", divisor)):
        parts = value.xreplace(values).as_real_imag()
        steps += zip(_complex(name).as_real_imag(), parts, strict=True)
    results = (_complex("a") + _complex("push") / _complex("divisor")).as_real_imag()
    summary = "The amplitude a step later, with the depletions held."
    return _function("amplitude_step", summary, values, steps, results)


def _depletion_step(drift: sp.Expr) -> str:
    values = {
        depletion[k, nu]: _real("depletion"),
        a[nu]: _complex("a"),
        a0[nu]: _real("a0"),
        gamma[k]: _real("gamma"),
        step: step,
    }
    push, divisor = _flow(drift, depletion[k, nu])
    modulus = {a[nu] * sp.conjugate(a[nu]): sp.expand(abs(_complex("a")) ** 2)}
    steps = [(_real("inverse"), 1 / divisor.xreplace(values))]  # the same for every trajectory
    result = (depletion[k, nu] + _real("inverse") * push).subs(modulus).xreplace(values)
    summary = "The depletion a step later, with the amplitudes held."
    return _function("depletion_step", summary, values, steps, [sp.re(result)])


def _kick_size(strength: sp.Expr) -> str:
    values = {R[mu]: sp.Symbol("R", positive=True), step: step}
    size = sp.sqrt(strength.xreplace(values) * step / 2)
    summary = "Standard deviation of each quadrature of the force, integrated over a step."
    return _function("kick_size", summary, values, [], [size])


def _flow(drift: sp.Expr, variable: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The change over a step, as a numerator and a divisor.

    The divisor is `z / (exp(z) - 1)` to third order, which makes the step the (2, 2) Pade
    approximant of the exponential: reversible, and of modulus one for a pure rotation.
    """
    x, z = sp.Dummy("x"), sp.Dummy("z")
    rate = drift.xreplace({variable: x}).diff(x)
    if rate.has(x):
        raise ValueError(f"the equation of {variable} must be linear in {variable}")
    divisor = (z / (sp.exp(z) - 1)).series(z, 0, 4).removeO()
    return step * drift, divisor.subs(z, step * rate)


def _function(
    name: str,
    summary: str,
    values: Mapping[sp.Expr, sp.Expr],
    steps: Sequence[tuple[sp.Expr, sp.Expr]],
    results: Sequence[sp.Expr],
) -> str:
    arguments = [part for value in values.values() for part in value.as_real_imag() if part != 0]
    known = {*arguments, *(target for target, _ in steps)}
    for expression in (*results, *(value for _, value in steps)):
        if unknown := expression.free_symbols - known:
            raise ValueError(f"the kernel does not pass {sorted(map(str, unknown))} to {name}")
    shared, results = sp.cse(results, sp.numbered_symbols("shared"))
    signature = ", ".join(f"{argument}: float" for argument in arguments)
    returns = "float" if len(results) == 1 else "tuple[float, float]"
    lines = [
        f"def {name}({signature}) -> {returns}:",
        f'"""{summary}"""',
        *(f"{target} = {sp.pycode(value)}" for target, value in (*steps, *shared)),
        "return " + ", ".join(sp.pycode(result) for result in results),
    ]
    return "\n    ".join(lines) + "\n"

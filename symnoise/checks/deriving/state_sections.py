"""The first sections of a derivation: the model, its steady state and its linear equations."""

import sympy as sp

from symnoise.checks.deriving.linearized import MOST_SYMBOLIC_VARIABLES
from symnoise.checks.deriving.page import AtTime, Change, Impulse, Page, Pair, number
from symnoise.codegen.document.blocks import Part
from symnoise.symbolic.response.resolvent import s
from symnoise.theory.langevin.equations import OMEGA, Equations
from symnoise.theory.own_model.polar import Rate, own_sources


def listed(parts: list[Part]) -> list[Part]:
    """With commas, and "and" before the last."""
    joints = [", "] * (len(parts) - 2) + [" and ", ""]
    return [x for pair in zip(parts, joints[-len(parts) :], strict=True) for x in pair]


def _with_delays(page: Page, rate: sp.Expr, equations: Equations) -> sp.Expr:
    earlier = {x: AtTime(y, page.model.t - tau) for x, (y, tau) in equations.delayed.items()}
    return rate.xreplace(earlier)


def write_model(page: Page) -> None:
    model, equations = page.model, page.model.form.equations
    page.heading("The model")
    kinds: list[Part] = [
        "The variables are " if len(equations.variables) > 1 else "The variable is ",
        *listed(list(equations.variables)),
        ", in the time ",
        model.t,
    ]
    if complex_ones := [x for x in (*equations.variables, *equations.sources) if not x.is_real]:
        kinds += ["; ", *listed(complex_ones), " are" if complex_ones[1:] else " is", " complex"]
    page.say(*kinds, ". The noise comes from ", *listed(list(equations.sources)), ".")
    if values := model.steady.system.parameters:
        unit = " in SI units" if model.steady.model.scale.seconds else ""
        page.say(f"The numbers that follow are for these values{unit}. All rates are angular.")
        rows = [
            (model.given(x) if x not in model.numeric else x, number(v)) for x, v in values.items()
        ]
        page.writer.table(("parameter", "value"), rows)
    named = {sp.Symbol(name): x for name, x in equations.definitions.items() if not x.is_Atom}
    for symbol, value in named.items():
        page.equation(symbol, _with_delays(page, value, equations))
    for variable, rate in equations.rates.items():
        for symbol, value in reversed(named.items()):
            shorter = rate.subs(value, symbol)
            rate = shorter if sp.count_ops(shorter) < sp.count_ops(rate) else rate
        page.equation(Rate(variable), _with_delays(page, rate, equations))
    earlier = sp.Symbol(f"{model.t}_prime")
    page.say("With ", earlier, " another time, the sources' correlations are:")
    for (first, second), value in equations.correlations.items():
        if value.has(OMEGA):
            label = first.name if first == second else f"{first}_{second}"
            density = AtTime(sp.Symbol(f"S_{label}"), model.omega)
            page.equation(density, value.xreplace({OMEGA: model.omega}), note="two-sided density")
        else:
            partner = AtTime(second, earlier)
            partner = partner if second.is_real else sp.conjugate(partner, evaluate=False)
            page.equation(Pair(AtTime(first, model.t), partner), value * Impulse(model.t - earlier))


def write_polar_form(page: Page) -> None:
    model, polar = page.model, page.model.polar
    if not (polar.phases or model.form.parts):
        return
    page.heading("Amplitudes and phases" if polar.phases or polar.locked else "Real variables")
    if polar.phases:
        page.say(
            "A symmetry of the equations leaves ", *listed(list(polar.phases)), " free. We work in "
            "the frame that turns with the steady state, at the rate ",
            *listed(list(polar.frequencies)), ".",
        )  # fmt: skip
    old, new = polar.old_variables(model.t), list(polar.variables)
    angles = sp.Matrix(
        [[x - w * model.t for x, w in zip(polar.phases, polar.frequencies, strict=True)]]
    )
    turned = {
        m: (angles * polar.symmetries.charges[:, k])[0]
        for k, m in enumerate(polar.symmetries.motions)
        if polar.phases
    }
    page.say("In the real variables ", *listed(new), ":")
    for variable in model.form.equations.variables:
        place = tuple(model.form.positions(variable))
        if place == polar.locked:
            page.equation(variable, new[place[0]] * sp.exp(sp.I * new[place[1]]))
        elif len(place) == 2:
            size = polar.point[place[0]] + sp.I * polar.point[place[1]]
            page.equation(variable, size * sp.exp(sp.I * turned.get(place, 0)))
        elif old[place[0]] != variable:
            page.equation(variable, old[place[0]], "->" if variable in new else "=")
    if parts := [x for z in model.form.equations.sources for x in model.form.parts.get(z, ())]:
        frame = " in that frame" if polar.phases else ""
        page.say("The sources' real and imaginary parts", frame, " are ", *listed(parts), ".")
    if polar.locked and (own := own_sources(model.form, model.form.equations.field)):
        page.say("Those of ", *listed(own), " are taken along the field and across it.")
    if not model.is_large:
        for variable, rate in zip(new, polar.rates, strict=True):
            page.equation(Rate(variable), _with_delays(page, model.given(rate), polar.equations))


def write_steady_state(page: Page) -> None:
    model = page.model
    page.heading("The steady state")
    if model.is_large:
        page.say(
            f"With more than {MOST_SYMBOLIC_VARIABLES} real variables the formulas would fill "
            "pages, so from here on the parameters of the drift are replaced by their values."
        )
    elif model.numeric:
        page.say("We put in the values of ", *listed(sorted(model.numeric, key=str)), ".")
    if not model.unknowns:
        page.say("The equations hold at any value of the variables.")
    elif not model.has_numeric_drift:
        page.say("Without noise, and at rest, the equations for ", *listed(model.unknowns), " are:")
        for balance in model.balances:
            page.equation(sp.S.Zero, balance)
    closed = model.solve()
    if closed.steps and closed.open:
        page.say("Eliminating what can be eliminated leaves, for ", *listed(list(closed.open)), ":")
        for balance in closed.balances:
            page.equation(sp.S.Zero, balance)
    if closed.open:
        page.say(
            "The numeric solution is:"
            if model.has_numeric_drift
            else "We found no closed form for this. Numerically:"
        )
        for symbol in closed.open:
            page.equation(symbol, number(model.names.numbers[symbol]), "~")
    if closed.steps:
        page.say("Then:" if closed.open else "On the branch that the model's numbers choose:")
        page.define(*closed.steps)


def write_linear_equations(page: Page) -> None:
    model = page.model
    system, variables, sources = model.linearize(), model.polar.variables, model.form.sources
    page.heading("The linearized equations")
    changes = sp.Matrix([Change(x) for x in variables])
    rates = system.jacobian * changes + system.inlet * sp.Matrix(len(sources), 1, sources)
    for tau, matrix in system.delayed.items():
        rates += matrix * changes.applyfunc(lambda x, tau=tau: AtTime(x, model.t - tau))
    if coefficients := [
        x for x in model.names.definitions if rates.has(x) and x not in model.unknowns
    ]:
        page.say("The coefficients that need a name are:")
        page.define(*coefficients)
    page.say("To first order in the departures ", *listed(list(changes)), " from the steady state:")
    for change, rate in zip(changes, rates, strict=True):
        page.equation(Rate(change), rate)
    page.say("The real sources have these two-sided densities, at the frequency ", model.omega, ":")
    for (j, k), value in sorted(system.noise.todok().items()):
        if j <= k:
            label = sources[j].name if j == k else f"{sources[j]}_{sources[k]}"
            page.equation(sp.Symbol(f"S_{label}"), value.xreplace({s: sp.I * model.omega}))

"""Langevin equations as they are solved by hand: in amplitudes and phases, in a turning frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.simplify.fu import TR10i

from symnoise.symbolic.writing.arrangement import Notation
from symnoise.theory.langevin.complex_parts import Splitter
from symnoise.theory.langevin.equations import Equations
from symnoise.theory.langevin.real_form import RealForm
from symnoise.theory.langevin.symmetry import Symmetries
from symnoise.theory.own_model.turning import move, source_rates

NewSymbol = Callable[..., sp.Symbol]


class Rate(Notation):
    latex_template, text_template = r"\frac{d #1}{dt}", "d(#1)/dt"


@dataclass(frozen=True, eq=False)
class PolarForm:
    """Real equations in which each free phase is a variable, and the steady state is at rest.

    The new variables stand where the real form's stood. Symmetry a turns by the angle
    `phases[a] - frequencies[a] t`, and `point` is the old variables at the angle zero.
    """

    variables: tuple[sp.Symbol, ...]
    point: tuple[sp.Expr, ...]
    symmetries: Symmetries
    phases: tuple[sp.Symbol, ...]
    frequencies: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]  # these may hold the Rate of a phase
    equations: Equations  # and these do not
    locked: tuple[int, ...]  # where a field without a free phase has its amplitude and phase

    def old_variables(self, t: sp.Expr = sp.S.Zero) -> list[sp.Expr]:
        angles = [phase - w * t for phase, w in zip(self.phases, self.frequencies, strict=True)]
        return move(self.symmetries, self.point, angles)


def led_by(
    symmetries: Symmetries, moved: Sequence[bool], favourite: Sequence[int]
) -> tuple[Symmetries, list[int]]:
    """The same symmetries, each with a motion that it alone moves: the favourite, if it can be."""
    motions = symmetries.motions
    order = sorted(range(len(motions)), key=lambda k: (not moved[k], list(motions[k]) != favourite))
    if not symmetries.charges.rows:
        return symmetries, []
    reduced, pivots = symmetries.charges[:, order].rref()
    charges = reduced[:, [order.index(k) for k in range(len(order))]]
    return Symmetries(motions, sp.ImmutableMatrix(charges)), [order[k] for k in pivots]


def polar_form(
    form: RealForm,
    symmetries: Symmetries,
    leading: Sequence[int],
    locked: sp.Symbol | None,
    new_symbol: NewSymbol,
) -> PolarForm:
    """`locked` is a complex variable that no symmetry turns, but is to be in polar form too."""
    variables, point = list(form.variables), list(form.variables)
    phases, frequencies = [], []
    for motion in (symmetries.motions[k] for k in leading):
        label = form.written_name(motion[0])
        suffix = f"_{label}" if len(leading) > 1 else ""
        if len(motion) == 2:
            variables[motion[0]] = point[motion[0]] = new_symbol(f"A{suffix}", positive=True)
            variables[motion[1]] = new_symbol(f"phi{suffix}")
        point[motion[-1]] = sp.S.Zero
        phases.append(variables[motion[-1]])
        frequencies.append(new_symbol(f"Omega{suffix}"))
    places = tuple(form.positions(locked)) if locked is not None else ()
    if places:
        size, angle = new_symbol("A", positive=True), new_symbol("phi")
        variables[places[0]], variables[places[1]] = size, angle
        point[places[0]], point[places[1]] = size * sp.cos(angle), size * sp.sin(angle)

    values = dict(zip(form.variables, point, strict=True))
    delayed: dict[sp.Symbol, tuple[sp.Symbol, sp.Expr]] = {}
    for delay, past in zip(form.delays, form.past, strict=True):
        earlier = {x: sp.Dummy(x.name, **x.assumptions0) for x in variables}
        delayed |= {symbol: (x, delay) for x, symbol in earlier.items()}
        angles = [earlier[x] - x + w * delay for x, w in zip(phases, frequencies, strict=True)]
        old = move(symmetries, [x.xreplace(earlier) for x in point], angles)
        values |= zip(past, old, strict=True)
    forces = form.inlet * sp.Matrix(len(form.sources), 1, list(form.sources))
    if places:
        x, y = form.parts[locked]
        values[x**2 + y**2] = size**2
    rates = [(a + b).xreplace(values) for a, b in zip(form.drift, forces, strict=True)]
    if form.delays:  # a product of two turns is one turn
        rates = [min(rate, TR10i(rate), key=sp.count_ops) for rate in rates]
    if places:
        rates[places[0]], rates[places[1]] = _locked_rates(form, locked, size, angle, values)

    speeds = sp.Matrix(len(phases), 1, lambda a, _: Rate(phases[a]) - frequencies[a])
    carried, own = symmetries.generators(point) * speeds, {}
    for motion, phase, w in zip(
        (symmetries.motions[k] for k in leading), phases, frequencies, strict=True
    ):
        radius = point[motion[0]] if len(motion) == 2 else 1
        own[phase] = w + sp.Add(*(term / radius for term in sp.Add.make_args(rates[motion[-1]])))
    rates = [own.get(x, a - b) for x, a, b in zip(variables, rates, carried, strict=True)]
    explicit = [rate.xreplace({Rate(x): value for x, value in own.items()}) for rate in rates]

    velocity = symmetries.generators(form.variables) * -sp.Matrix(len(phases), 1, frequencies)
    shifts = {x: -rate.xreplace(values) for x, rate in source_rates(form, velocity).items()}
    correlations = {
        (form.sources[j], form.sources[k]): value.xreplace(values)
        for (j, k), value in form.noise(shifts).todok().items()
        if j <= k
    }
    used = sp.Tuple(*explicit).free_symbols
    equations = Equations(
        dict(zip(variables, explicit, strict=True)),
        form.sources,
        correlations,
        form.equations.parameters,
        delayed={symbol: meaning for symbol, meaning in delayed.items() if symbol in used},
    )
    parts = (tuple(variables), tuple(point), symmetries, tuple(phases), tuple(frequencies))
    return PolarForm(*parts, tuple(rates), equations, places)


def own_sources(form: RealForm, field: sp.Symbol) -> list[sp.Symbol]:
    """Complex white noise that nothing else shares is the same in the frame of the field."""
    equations = form.equations
    others = sp.Tuple(
        *(rate for x, rate in equations.rates.items() if x != field),
        *(pair for pair in equations.correlations if pair[0] != pair[1]),
        *(x for x in equations.definitions.values() if not equations.rates[field].has(x)),
    )
    return [x for x in equations.sources if not (x.is_real or x in form.coloured or others.has(x))]


def _locked_rates(
    form: RealForm,
    field: sp.Symbol,
    size: sp.Symbol,
    angle: sp.Symbol,
    values: dict[sp.Symbol, sp.Expr],
) -> tuple[sp.Expr, sp.Expr]:
    """The phase is divided out while it is still an exponential, which needs no trigonometry."""
    turn = sp.exp(sp.I * angle)
    turned = {source: source * turn for source in own_sources(form, field)}
    rate = form.equations.rates[field].xreplace({field: size * turn, **turned})
    divided = sp.Add(*(sp.powsimp(term / turn, combine="exp") for term in sp.Add.make_args(rate)))
    known = {x: form.split(x) for x in divided.free_symbols}
    real, imag = (part.xreplace(values) for part in Splitter(known)(divided))
    return real, sp.Add(*(term / size for term in sp.Add.make_args(imag)))

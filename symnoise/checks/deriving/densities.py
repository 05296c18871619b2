"""Transfer functions, spectral densities, the linewidth and the line's shape."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.utilities.iterables import connected_components

from symnoise._support.errors import PhysicsError, SymnoiseError
from symnoise.checks.deriving.linearized import Linearized
from symnoise.checks.deriving.names import Depth
from symnoise.checks.deriving.page import AtTime, Change, Page
from symnoise.checks.deriving.poles import Poles
from symnoise.symbolic.response.density import Density, squared_at, value_at
from symnoise.symbolic.response.resolvent import Lag, Response, product, s

INTENSITY, PHASE = "intensity", "phase"
_MOST_DEFAULTS = 3


@dataclass(frozen=True)
class Quantity:
    """Something that fluctuates. `label` is its name in the results."""

    label: str
    symbol: sp.Symbol
    real: sp.Expr  # in the model's real variables and sources
    written: sp.Expr


@dataclass(frozen=True)
class Spectrum:
    """A quantity's response, whole and to each group of correlated sources, with names put in."""

    quantity: Quantity
    whole: Response
    groups: list[Response]

    @property
    def diffuses(self) -> bool:
        return bool(self.whole.factors[s])


def choose_quantities(model: Linearized, of: Sequence[str | sp.Expr]) -> list[Quantity]:
    """The field's two, and those asked for: by default the outputs, or variables without light."""
    steady, form, found = model.steady, model.form, []
    field, equations = form.equations.field, form.equations
    if steady.linear.field is not None:
        x, y = form.split(field)
        intensity = sp.log(sp.Abs(field, evaluate=False) ** 2, evaluate=False)
        phase = model.names.new("theta")
        if field in form.parts:
            own = model.polar.variables[form.positions(field)[1]]
            phase = own if own not in form.variables else phase
        found = [
            Quantity(
                INTENSITY, model.names.first_unused("I", "u", "rho"), sp.log(x**2 + y**2), intensity
            ),
            Quantity(PHASE, phase, sp.atan2(y, x, evaluate=False), sp.arg(field, evaluate=False)),
        ]
    defaults = [name for name, x in equations.definitions.items() if x.has(*equations.sources)]
    if not found:
        variables = [
            [x.name] if x.is_real else [f"re({x})", f"im({x})"] for x in equations.variables
        ]
        defaults += [name for names in variables for name in names][:_MOST_DEFAULTS]
    for typed in of or defaults:
        try:
            steady.output(typed)
        except SymnoiseError:
            if of:
                raise
            continue
        formula, label = steady.model.read_formula(typed), str(typed)
        is_own = label.isidentifier()
        symbol = sp.Symbol(label, real=True) if is_own else model.names.new("X", numbered=True)
        if label in (INTENSITY, PHASE):  # these keys, and their titles, are the field's
            label = f"own {label}"
        found.append(Quantity(label, symbol, form.split(formula)[0], symbol if is_own else formula))
    return found


def source_groups(noise: sp.MatrixBase) -> list[list[int]]:
    return connected_components((list(range(noise.rows)), list(noise.todok())))


def density_symbol(quantity: Quantity, omega: sp.Expr) -> sp.Expr:
    return AtTime(sp.Symbol(f"S_{quantity.symbol}"), omega)


def write_density(page: Page, poles: Poles, quantity: Quantity) -> Spectrum:
    model = page.model
    whole = model.response(quantity.real)
    if whole.factors[s] > 1:
        raise PhysicsError(f"{quantity.label} integrates a random walk, so it has no spectrum")
    parts = (whole.to_sources(group) for group in source_groups(model.system.noise))
    groups = [whole] if model.is_large else [poles.name_response(x) for x in parts]
    spectrum = Spectrum(quantity, whole, [x for x in groups if any(n != 0 for n in x.numerators)])
    titles = {INTENSITY: "The relative intensity", PHASE: "The field's phase"}
    title = (
        [titles[quantity.label]] if quantity.label in titles else ["The noise of ", quantity.symbol]
    )
    page.heading(*title, level=2)
    if quantity.written != quantity.symbol:
        page.equation(quantity.symbol, quantity.written)
    if not model.is_large:
        terms = (
            sp.Mul(numerator / product(group.factors), source)
            for group in spectrum.groups
            for numerator, source in zip(group.numerators, model.form.sources, strict=True)
        )
        page.equation(Change(quantity.symbol), sp.Add(*terms))
    key, left = f"density of {quantity.label}", density_symbol(quantity, model.omega)
    page.results[key] = own_density(model, spectrum.groups)
    page.equation(left, _readable(page, spectrum) or page.results[key], key=key)
    if spectrum.diffuses:
        _write_diffusion(page, spectrum)
    return spectrum


def own_density(model: Linearized, groups: list[Response]) -> sp.Expr:
    omega, noise = model.omega, model.system.noise
    if model.is_large:
        return sp.Add(*(Density(x, x, noise).at_frequency(omega) for x in groups))
    tops: dict[sp.Expr, sp.Expr] = {}
    for group in groups:
        bottom = squared_at(product(group.factors), omega)
        tops[bottom] = tops.get(bottom, 0) + Density(group, group, noise).numerator_at(omega)
    return sp.Add(*(_common_factor_out(top) / bottom for bottom, top in tops.items()))


def _common_factor_out(total: sp.Expr) -> sp.Expr:
    terms = [set(sp.Mul.make_args(term)) for term in sp.Add.make_args(total)]
    common = sp.Mul(*(x for x in set.intersection(*terms) if not x.is_Number))
    return common * sp.Add(*(term / common for term in sp.Add.make_args(total)))


def _readable(page: Page, spectrum: Spectrum) -> sp.Expr | None:
    """With a delay, squared moduli are shorter than the sines and cosines in them."""
    model, terms = page.model, []
    for group in spectrum.groups:
        loud = [k for k, numerator in enumerate(group.numerators) if numerator != 0]
        if len(loud) > 1 or model.is_large or not model.system.delayed:
            return None
        noise = model.system.noise[loud[0], loud[0]].xreplace({s: sp.I * model.omega})
        scale, transfer = (group.numerators[loud[0]] / product(group.factors)).as_independent(
            s, Lag, as_Add=False
        )
        terms.append(noise * scale**2 * sp.Abs(page.shown(transfer), evaluate=False) ** 2)
    return sp.Add(*terms)


def _write_diffusion(page: Page, spectrum: Spectrum) -> None:
    model, quantity = page.model, spectrum.quantity
    noise, is_line = model.system.noise, quantity.label == PHASE
    try:
        drift = sp.Add(*(Density(x, x, noise).drift() for x in spectrum.groups))
    except PhysicsError:
        page.say("The noise grows without bound at zero frequency, so there is no diffusion rate.")
        return
    name = "Delta_omega" if is_line else f"D_{quantity.symbol}"
    meaning = "linewidth, full width at half maximum" if is_line else "diffusion rate"
    page.say(
        "Its variance grows at the rate to which ",
        model.omega**2 * density_symbol(quantity, model.omega),
        " tends at zero frequency:",
    )
    value = page.names.plainest(drift, 70)
    symbol = page.names.define(name, value, Depth.RESULT, meaning)
    page.results["linewidth" if is_line else f"diffusion of {quantity.label}"] = symbol
    page.define(symbol)


def write_line_shape(page: Page, intensity: Spectrum, phase: Spectrum) -> None:
    """The field's autocorrelation is the exponential of a moment, here taken to first order."""
    model, omega = page.model, page.model.omega
    if phase.diffuses and "linewidth" not in page.results:
        return
    own = page.results[f"density of {INTENSITY}"]
    rates = [x.rate() for x in phase.groups] if phase.diffuses else phase.groups
    cross = sp.Add(*(_cross_density(model, x, y) for x in rates for y in intensity.groups))
    s_i, s_phase = (density_symbol(x.quantity, omega) for x in (intensity, phase))
    s_cross = AtTime(sp.Symbol(f"S_{phase.quantity.symbol}_{intensity.quantity.symbol}"), omega)
    left = AtTime(sp.Symbol("S"), omega)
    shown = s_phase + s_i / 4 + sp.im(s_cross, evaluate=False)
    page.heading("The spectrum of the field")
    if phase.diffuses:
        lorentzian = omega**2 + page.results["linewidth"] ** 2 / 4
        top = own_density(model, rates) + omega**2 * own / 4 - omega * sp.re(cross, evaluate=False)
        page.results["spectrum"], shown = top / lorentzian, omega**2 * shown / lorentzian
        page.say("A Lorentzian line carries the wings of the phase and the amplitude.")
    else:
        page.results["spectrum"] = (
            own_density(model, rates) + own / 4 + sp.im(cross, evaluate=False)
        )
        page.say("The phase is locked, so the line is a delta function, with the noise beside it.")
    page.say(
        "Here ", omega, " is the detuning, positive to the blue. The two sides differ by the "
        "cross density ", s_cross, ", in which the phase's response is at ", sp.I * omega,
        " and the intensity's at ", -sp.I * omega, ". To first order in the noise:",
    )  # fmt: skip
    page.equation(left, shown, "~", key="spectrum")


def _cross_density(model: Linearized, x: Response, y: Response) -> sp.Expr:
    noise, omega = model.system.noise, model.omega
    if model.is_large:
        return Density(x, y, noise).at_frequency(omega)
    bottoms = ((x.factors, omega), (y.factors, -omega))
    bottom = sp.Mul(*(value_at(f, w) for factors, w in bottoms for f in factors.elements()))
    pairs = (
        value.xreplace({s: sp.I * omega})
        * value_at(x.numerators[j], omega)
        * value_at(y.numerators[k], -omega)
        for (j, k), value in noise.todok().items()
    )
    return sp.Add(*pairs) / bottom

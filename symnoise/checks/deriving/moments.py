"""Residues, correlations and second moments."""

from dataclasses import replace

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.checks.deriving.densities import PHASE, Spectrum
from symnoise.checks.deriving.names import Depth
from symnoise.checks.deriving.page import AtTime, Change, Mean, OverRoots, Page, Pair, number
from symnoise.checks.deriving.poles import Poles
from symnoise.symbolic.response import numeric
from symnoise.symbolic.response.density import Density, RationalDensity, Waves, simplified
from symnoise.symbolic.response.field import factored, size
from symnoise.symbolic.response.resolvent import powers_of_s, product, s
from symnoise.symbolic.roots import PolynomialRoot, monic_roots

_HIGHEST_CLOSED_VARIANCE = 4


def write_moments(page: Page, poles: Poles, spectrum: Spectrum) -> None:
    model, quantity = page.model, spectrum.quantity
    groups = [spectrum.whole] if model.has_numeric_drift else spectrum.groups
    page.heading("The moments of ", quantity.symbol, level=2)
    try:
        densities = [Density(x, x, model.system.noise).rational for x in groups]
    except InputError as error:
        page.say(f"They are left out: {error}.")
        return
    if any(density.has_white_part for density in densities):
        page.say("It holds white noise, so its variance is infinite. For positive times:")
    shown, explicit = _decaying_part(page, poles, spectrum, densities)
    t, change = model.t, Change(quantity.symbol)
    now, before = AtTime(change, t), AtTime(change, 0)
    if spectrum.diffuses:
        own = "linewidth" if quantity.label == PHASE else f"diffusion of {quantity.label}"
        if own not in page.results:
            return
        key, rate, rest = f"moment of {quantity.label}", page.results[own], page.names.new("K")
        page.results[key] = rate * t + 2 * (explicit.subs(t, 0) - explicit)
        if shown != 0:
            page.equation(AtTime(rest, t), shown)
        transient = 2 * AtTime(rest, 0) - 2 * AtTime(rest, t) if shown != 0 else 0
        page.equation(Mean((now - before) ** 2), rate * t + transient, key=key)
        return
    key = f"correlation of {quantity.label}"
    page.results[key] = explicit
    page.equation(Pair(now, before), shown, key=key)
    if not any(density.has_white_part for density in densities):
        _write_variance(page, spectrum, densities, explicit)


def _write_variance(
    page: Page, spectrum: Spectrum, densities: list[RationalDensity], correlation: sp.Expr
) -> None:
    key, left = (
        f"variance of {spectrum.quantity.label}",
        Mean(Change(spectrum.quantity.symbol) ** 2),
    )
    degree = max((sp.degree(product(x.later), s) for x in densities), default=0)
    if page.model.has_numeric_drift:
        page.result(left, correlation.subs(page.model.t, 0), key)
    elif degree <= _HIGHEST_CLOSED_VARIANCE:
        shares = sp.Add(*(page.names.plainest(x.covariance()) for x in densities))
        page.result(left, min(page.names.plainest(shares, 40), shares, key=size), key)
    else:
        page.results[key] = sp.re(correlation.subs(page.model.t, 0), evaluate=False)
        page.equation(
            left, number(page.names.value(page.results[key])), "~", note="at the model's numbers"
        )


def _decaying_part(
    page: Page, poles: Poles, spectrum: Spectrum, densities: list[RationalDensity]
) -> tuple[sp.Expr, sp.Expr]:
    """The sum of the residues times exp(pole t): as it is shown, and as it can be evaluated."""
    t = page.model.t
    if all(x.is_numeric for x in densities) and page.model.has_numeric_drift:
        total = sp.Add(*(wave * value for x in densities for wave, value in x.decaying(t).items()))
        return total, total
    shown, explicit = [], []
    for factor in dict.fromkeys(f for x in densities for f in x.later if f != s):
        having = [x for x in densities if x.later[factor]]
        if sp.degree(factor, s) > 2 and all(x.later[factor] == 1 for x in having):
            total, written = _over_roots(page, spectrum, factor, having)
        else:
            total = written = _named_waves(page, poles, spectrum, factor, having)
        shown.append(written)
        explicit.append(total)
    return sp.Add(*shown), sp.Add(*explicit)


def _named_waves(
    page: Page, poles: Poles, spectrum: Spectrum, factor: sp.Expr, densities: list[RationalDensity]
) -> sp.Expr:
    t, label, found = page.model.t, spectrum.quantity.symbol, powers_of_s(factor)

    def ringing(decay: sp.Expr, stiffness: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        rate, envelope = poles.frequency(decay, stiffness), sp.exp(-decay * t)
        if rate == 0:
            return envelope, t * envelope
        return envelope * sp.cos(rate * t), envelope * sp.sin(rate * t) / rate

    shares: dict[sp.Expr, list[sp.Expr]] = {}
    for density in densities:
        for wave, value in density.terms(factor, t, ringing):
            shares.setdefault(wave, []).append(simplified(value))
    waves: Waves = {}
    for wave, values in shares.items():
        total = sp.Add(*values)
        if not total.has(sp.I, PolynomialRoot):
            apart = sp.Add(*map(page.names.plainest, values))
            total = min(page.names.plainest(apart), apart, key=size)
            total = page.names.abbreviate(f"C_{label}", total, Depth.RESULT, numbered=True)
        waves[wave] = total
    amplitudes = list(waves.values())
    if len(found) == 2 and len(waves) == 1:
        page.equation(_residue(label, -found[0]), amplitudes[0])
    elif (
        len(found) == 3
        and len(waves) == 2
        and (rate := poles.frequency(found[1] / 2, found[0])) != 0
    ):
        for sign in (1, -1):
            value = amplitudes[0] / 2 - sign * sp.I * amplitudes[1] / (2 * rate)
            page.equation(_residue(label, -found[1] / 2 + sign * sp.I * rate), value)
    return sp.Add(*(wave * value for wave, value in waves.items()))


def _residue(label: sp.Symbol, pole: sp.Expr) -> sp.Expr:
    return AtTime(sp.Symbol(f"r_{label}"), pole)


def _over_roots(
    page: Page, spectrum: Spectrum, factor: sp.Expr, densities: list[RationalDensity]
) -> tuple[sp.Expr, sp.Expr]:
    label, t, pole = spectrum.quantity.symbol, page.model.t, page.model.pole
    tops: dict[sp.Expr, sp.Expr] = {}
    for density in densities:
        kernel = replace(density, numerator=sp.S.One).residue(factor, pole)
        tops[kernel] = tops.get(kernel, 0) + factored(density.numerator).xreplace({s: pole})
    residue = sp.Add(*(top * kernel for kernel, top in tops.items()))
    page.say("At a root ", pole, " of ", factor, ":")
    page.equation(_residue(label, pole), residue)
    found = powers_of_s(factor)
    roots = numeric.numeric_roots([page.names.value(x) for x in found], 35)
    places = [numeric.as_decimal(root, 35) for root in roots if root.imag >= 0]
    rows = [(number(x), number(page.names.value(residue.subs(pole, x)))) for x in places]
    page.writer.table(("pole", "residue"), rows)
    term = residue * sp.exp(pole * t)
    total = sp.Add(*(term.xreplace({pole: root}) for root in monic_roots(found)))
    return total, OverRoots(pole, _residue(label, pole) * sp.exp(pole * t))

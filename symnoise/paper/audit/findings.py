"""The findings that change a prediction, each with a counterexample, a correction and its size."""

from collections.abc import Iterable

from mpmath import mp

from symnoise.checks.auditing.line import Statement, approx, line
from symnoise.checks.auditing.statement_check import DIGITS
from symnoise.checks.auditing.verdicts import printed_form, reading
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.evaluation import Evaluation
from symnoise.checks.samples.points import Point
from symnoise.paper.audit.entries import Auditor
from symnoise.paper.audit.result import Effect, Entry, Erratum, Written
from symnoise.paper.printed import causes, prose, section_3
from symnoise.paper.printed import symbols as one
from symnoise.paper.printed.conventions import UNIT_VOLUME
from symnoise.paper.printed.facts import spectrum_at

_steering, _restoring = (
    one.space(one.gamma(one.x) * part(one.x) / (one.gamma(one.x) + one.i * one.detuning))
    for part in (one.B, one.A)
)
_coupling = n.Slip(one.alpha_1**2, n.AbsSquared(_steering / _restoring))
WINGS = approx(one.spectrum(one.optical), one.Gamma_0 / one.detuning**2 * (1 + _coupling), one.WING)
ASYMMETRY = approx(prose.contrast, n.wrong_sign(-section_3.asymmetry), one.LEADING)


def find_errata(auditor: Auditor, entries: Iterable[Entry]) -> tuple[Erratum, ...]:
    found = _Findings(auditor, {entry.id: entry for entry in entries})
    with mp.workdps(DIGITS):
        return (
            found.decay_rate(),
            found.slow_poles(),
            found.mirror_image(),
            found.multimode_linewidth(),
            found.multimode_sidebands(),
            found.figure_1(),
        )


class _Findings:
    def __init__(self, auditor: Auditor, entries: dict[str, Entry]) -> None:
        self.auditor, self.entries = auditor, entries
        self.example = auditor.examiner.samples.example

    def decay_rate(self) -> Erratum:
        single, several = self._effect("7", "13"), self._effect("17", "B.14")
        return Erratum(
            "The relaxation decay rate is a weighted mean",
            causes.DECAY_RATE,
            "Eq. 13 replaces gamma + i omega by i omega, which drops a term as large as the "
            "damping that it keeps. Each site's rate should be weighted by its share of the "
            "restoring force, and with several modes each relaxation mode has its own rate. If "
            "gamma is uniform and the integral is read as a mean, the printed rate is right.",
            f"On two_site the printed rate, read as a mean, is "
            f"{self._printed_over_true('Table2.Gamma', 'two_site'):.3g} times that of the poles.",
            f"In Eq. 7, this alone makes its sidebands {single.ratio:.3g} times too high. "
            f"It changes Eq. 17 by a factor of up to {several.ratio:.3g} on two_mode.",
            *self._forms(self.entries["Table2.Gamma"]),
        )

    def slow_poles(self) -> Erratum:
        table, effect = self.example("two_site").table, self._effect("7", "A.11")
        near, far = (float(1 + table[name] ** 2) for name in ("alpha_1", "alpha_2"))
        return Erratum(
            "Slow poles shape the wings of the line",
            causes.SLOW_POLES,
            "The integrands also have poles on the imaginary axis, between the values of gamma(x). "
            "They carry the wings from 1 + alpha_1^2 to 1 + alpha_2^2, and vanish if gamma is "
            "uniform. "
            "Below are the wings that Eq. 7 implies between line and sidebands.",
            f"On two_site, 1 + alpha_1^2 is {near:.3g} and 1 + alpha_2^2 is {far:.3g}.",
            f"Without these poles, Eq. 7 is {effect.ratio:.3g} times too high at {_place(effect)}.",
            *self._forms(self._audit(WINGS)),
        )

    def mirror_image(self) -> Erratum:
        laser = self.example("two_site")
        red, blue = spectrum_at(laser, "exact", [-1, 1])
        return Erratum(
            "Red and blue are exchanged",
            causes.MIRROR_IMAGE,
            "The appendices transform with exp(-i omega t), while the carrier of Eq. 4 calls for "
            "exp(+i omega t). The algebra is consistent with the appendices' sign, but read as "
            "optical spectra, Eqs. 7 and 17 are mirror images. With the c of Table 1, a positive "
            "alpha_3 makes the blue sideband the stronger. "
            "Below is the contrast that Eq. 7 implies.",
            f"On two_site, alpha_3 is {float(laser.table['alpha_3']):.3g}, and Fig. 3's caption "
            "would have the red sideband stronger.",
            f"The blue one is {blue / red:.3g} times the red.",
            *self._forms(self._audit(ASYMMETRY)),
        )

    def multimode_linewidth(self) -> Erratum:
        return Erratum(
            "The multimode linewidths are four times too large",
            causes.MULTIMODE_LINEWIDTH,
            "Eq. B.29 doubles the drift of Eq. B.23. Appendix B also takes R for the strength of "
            "one quadrature, where Eq. A.3 and Table 2 take it for that of the complex noise. The "
            "single-mode linewidth of Eq. 7 is right.",
            "With one mode, Table 3 does not reduce to Table 2.",
            f"On two_mode the printed linewidth is "
            f"{self._printed_over_true('Table3.Gamma', 'two_mode'):.3g} times the true one.",
            *self._forms(self.entries["Table3.Gamma"]),
        )

    def multimode_sidebands(self) -> Erratum:
        effects = [self._effect("17", origin) for origin in causes.MULTIMODE_SIDEBANDS]
        sizes = ", ".join(f"{x.ratio:.3g} ({x.origin})" for x in effects if x.unit_free)
        unlike = ", ".join(str(each.origin) for each in effects if not each.unit_free)
        return Erratum(
            "The multimode sidebands cannot be evaluated as printed",
            causes.MULTIMODE_SIDEBANDS,
            "Several slips of the pen reach Eq. 17: lost brackets in U, X and Y, a wrong pole in "
            "Q_minus, and the signs of T and of the dispersive parts. Also, Eq. B.43 drops a term "
            "that vanishes only for one mode. The entry U shows the kind.",
            f"Some entries ({unlike}) add terms of different dimensions, so the value of Eq. 17, "
            "and even its sign, depend on the units.",
            f"Each of the others, alone, multiplies two_mode's spectrum by as much as {sizes}.",
            *self._forms(self.entries["Table3.U"]),
        )

    def figure_1(self) -> Erratum:
        laser = self.example("fig1")
        printed, corrected, exact = (
            spectrum_at(laser, model, [-1, 1]).mean() for model in ("printed", "corrected", "exact")
        )
        value = Evaluation(Point(laser, "fig1"), reading({}, ()))
        sides = (sign * laser.frequency(0).real for sign in (-1, 1))
        formula = n.as_printed(section_3.single_mode_spectrum)  # with our values for its symbols
        mended = float(sum(value(formula, {one.detuning: each}) for each in sides)) / 2
        strength = laser.table["Gamma_0"] * (1 + laser.table["alpha_1"] ** 2) / laser.table["Gamma"]
        return Erratum(
            "Eq. 7 does not hold at the parameters of Fig. 1",
            causes.FIGURE_1,
            "Eq. 7 needs a line much narrower than the sidebands, as the paper says. Where it is "
            "not, a factor of 2 in Table 2 matters too: a sideband's half width gains half of the "
            "line's full width.",
            f"At the parameters of Fig. 1, Gamma_0 (1 + alpha_1^2) is {float(strength):.2g} Gamma.",
            f"At the relaxation frequencies Eq. 7 gives {printed / exact:.2f} of the spectrum of "
            f"the linearized equations, and {mended / exact:.2f} with that factor mended. Other "
            f"forms of first order in the noise differ as much (our corrected model gives "
            f"{corrected / exact:.2f}), so use the exact model there.",
            *self._forms(self.entries["Table2.Gamma_SB"]),
        )

    def _audit(self, statement: Statement) -> Entry:
        """Of a consequence of Eq. 7 that the paper does not print as a line."""
        return self.auditor.entry(line("consequence", "", statement))

    @staticmethod
    def _forms(entry: Entry) -> tuple[Written, Written]:
        """An entry has a corrected form only if it is wrong and that form has passed."""
        (printed,), (corrected,) = entry.printed, entry.corrected
        return printed, corrected

    def _effect(self, equation: str, origin: str) -> Effect:
        (effect,) = (each for each in self.entries[equation].effects if each.origin == origin)
        return effect

    def _printed_over_true(self, number: str, laser: str) -> float:
        """Of a matrix, the first entry."""
        (statement,) = map(printed_form, self.auditor.examiner.lines[number].statements)
        value = Evaluation(Point(self.example(laser), laser), reading({}, {UNIT_VOLUME}))
        printed, true = (value(x, {}) for x in (statement.right, statement.left))
        return float(printed[0, 0] / true[0, 0] if n.is_matrix(statement.left) else printed / true)


def _place(effect: Effect) -> str:
    return f"a detuning of {effect.offset:.2g} Omega"

"""`derive`: the sections of a derivation, in order and within a time limit."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise._support.time_limit import TimeLimit, TimeLimitError
from symnoise.checks.deriving import densities, state_sections
from symnoise.checks.deriving.leading_order import read_small, write_leading_order
from symnoise.checks.deriving.linearized import (
    MOST_SYMBOLIC_VARIABLES,
    Linearized,
    parameters_named,
)
from symnoise.checks.deriving.moments import write_moments
from symnoise.checks.deriving.page import Page
from symnoise.checks.deriving.poles import Poles, write_poles
from symnoise.checks.deriving.result import Derivation
from symnoise.laser.model import Model
from symnoise.laser.reader import Source, load
from symnoise.noise.model.remarks import warn_of_state
from symnoise.noise.model.steady import steady_model
from symnoise.noise.model.system import WORKING_DIGITS
from symnoise.noise.own_model.limits import DEFAULT_SECONDS, run_with_advice

Several: TypeAlias = str | sp.Expr | Iterable[str | sp.Expr]


class UnfinishedError(TimeLimitError):
    """The algebra was stopped. `derivation` holds what it had reached."""

    derivation: Derivation


def derive(
    model: Source,
    *,
    of: Several = (),
    small: Several = (),
    numeric: Several = (),
    time_limit: float | None = DEFAULT_SECONDS,
    progress: bool = False,
) -> Derivation:
    """Derive a model's noise in closed form, step by step.

    The steps are the steady state, the linearized equations, the poles, the spectral densities,
    the residues and the moments. The model's numbers choose the steady state and check it.

    Parameters
    ----------
    model : Model, path, example's name or mapping of tables
    of : formula or list of formulas, optional
        Real functions of the variables, definitions and sources, whose noise is wanted beside that
        of the field's intensity and phase.
    small : name or list of names, optional
        Parameters in which results are also given to leading order. "1/T" makes T large.
    numeric : name or list of names, optional
        Parameters to replace by their values, or "all".
    time_limit : float or None, default 60
        The seconds after which the algebra is stopped.
    progress : bool, default False
        Say on standard error which step is taking time.

    Returns
    -------
    Derivation
        It prints, or writes LaTeX, Markdown or HTML. Its `results` are SymPy expressions. Rates
        are angular, in the inverse of the model's unit of time, and densities are two-sided.

    Raises
    ------
    InputError
        If this is not a model, or a name is not one of its own.
    SymnoiseError
        At the time limit. The message says which parameters to make numeric, and the error's
        `derivation` holds the steps that were finished.

    Examples
    --------
    >>> import symnoise
    >>> rate = "(1 - i*alpha)*(P - abs(E)^2)*E + F"
    >>> values = {"alpha": 3, "P": 2, "R": 1e-6}
    >>> model = symnoise.Model({"E": rate}, {"F": "R"}, values, field="E", complex=["E", "F"])
    >>> symnoise.derive(model).expression("linewidth")
    R*(alpha**2 + 1)/(2*P)
    """
    work = Work(model, several(of), several(numeric), TimeLimit(time_limit, progress=progress))
    return work.run(several(small), in_time=True)


def several(given: Several) -> list[str | sp.Expr]:
    return [given] if isinstance(given, str | sp.Basic) else list(given)


class Work:
    def __init__(
        self,
        source: Source,
        of: Sequence[str | sp.Expr],
        numeric: Sequence[str | sp.Expr],
        limit: TimeLimit,
    ) -> None:
        laser = load(source)
        if not isinstance(laser.system, Model):
            raise InputError(
                f"{laser.name} has no [model] table of equations. `symnoise verify` and the "
                "manual hold the derivation of the paper's own model"
            )
        self.name, self._of, self._limit = laser.name, of, limit
        self._page: Page | None = None
        self._steady = steady_model(laser.system)
        names = list(map(str, numeric))
        everything = [x.name for x in self._steady.system.parameters]
        chosen = everything if names == ["all"] and "all" not in everything else names
        self._numeric = parameters_named(self._steady, chosen, "numeric")
        for formula in of:
            self._steady.output(formula)
        with mp.workdps(WORKING_DIGITS):
            warn_of_state(self._steady)
            self._is_lit = self._steady.linear.field is not None

    def run(self, small: Sequence[str | sp.Expr], *, in_time: bool) -> Derivation:
        """Without `in_time`, residues and moments are left out."""
        powers = read_small(list(map(str, small)))
        symbols = parameters_named(self._steady, list(powers), "small")
        scaled = dict(zip(symbols, powers.values(), strict=True))
        try:
            run_with_advice(self._limit, lambda: self._write(scaled, in_time), self._advice)
        except TimeLimitError as error:
            page = self._page
            if page is None:
                raise
            page.heading("Unfinished")
            page.say(f"Here {error}")
            unfinished = UnfinishedError(str(error))
            unfinished.derivation = self._result(page, complete=False)
            raise unfinished from None
        assert self._page is not None
        return self._result(self._page, complete=True)

    def _write(self, small: dict[sp.Symbol, int], in_time: bool) -> None:
        limit = self._limit
        limit.stage = "changing variables"
        model = self.model = Linearized(self._steady, self._numeric)
        if both := sorted(map(str, model.numeric & small.keys())):
            reason = ", as the model is large" if model.is_large else ""
            raise InputError(f"{both[0]} cannot be small: it is replaced by its value{reason}")
        page = self._page = Page(model, f"The noise of {self.name}")
        state_sections.write_model(page)
        state_sections.write_polar_form(page)
        limit.stage = "solving for the steady state"
        state_sections.write_steady_state(page)
        limit.stage = "linearizing"
        state_sections.write_linear_equations(page)
        limit.stage = "finding the poles"
        poles = self.poles = write_poles(page)
        if self._steady.stable:
            self._write_noise(page, poles, in_time)
        else:
            reason = self._steady.instability
            page.say(f"{reason[0].upper()}{reason[1:]}, so it has no noise spectrum.")
        if small:
            limit.stage = "taking the leading order"
            write_leading_order(page, poles, {model.given(x): n for x, n in small.items()})

    def _result(self, page: Page, *, complete: bool) -> Derivation:
        model = page.model
        return Derivation(
            self.name,
            self._steady.stable,
            page.results,
            {x: each.value for x, each in model.names.definitions.items()},
            model.names.numbers,
            model.omega,
            model.t,
            page.writer.document(),
            complete,
        )

    def _write_noise(self, page: Page, poles: Poles, in_time: bool) -> None:
        model, spectra = page.model, []
        page.heading("The spectral densities")
        page.say(
            "Each quantity is a sum of responses to the sources. Its two-sided density weighs "
            "their squared moduli, at ", model.s, " = ", sp.I * model.omega,
            ", by the sources' densities.",
        )  # fmt: skip
        for quantity in densities.choose_quantities(model, self._of):
            self._limit.stage = f"finding the density of {quantity.label}"
            spectra.append(densities.write_density(page, poles, quantity))
        if self._is_lit:
            self._limit.stage = "finding the spectrum of the field"
            densities.write_line_shape(page, *spectra[:2])
        if not in_time:
            return
        page.heading("Residues and moments")
        if model.system.delayed:
            page.say("A delay gives infinitely many poles, so these have no closed form.")
            return
        page.say(
            "For positive times, a correlation is the sum over the decaying poles of ",
            sp.exp(model.s * model.t), " times the density's residue in ", model.s, ".",
        )  # fmt: skip
        for spectrum in spectra:
            self._limit.stage = f"finding the moments of {spectrum.quantity.label}"
            write_moments(page, poles, spectrum)

    def _advice(self) -> str:
        """The parameters that stand in the most equations make the most terms."""
        drift = self._steady.model.form.drift
        left = [x for x in self._steady.system.parameters if x not in self._numeric]
        uses = {x: sum(rate.count(x) for rate in drift) for x in left}
        worst = sorted((x for x in left if uses[x]), key=lambda x: -uses[x])
        if not worst or len(drift) > MOST_SYMBOLIC_VARIABLES:
            return "Raise --time-limit, or use `symnoise measure` and `symnoise spectrum`."
        names = ",".join(map(str, [*self._numeric, *worst[: (len(worst) + 1) // 2]]))
        return f"Replace parameters by their values: try --numeric {names}, or --numeric all."

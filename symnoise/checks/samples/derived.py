"""Our derivation, evaluated for one laser at the working precision: what a paper is held to."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp
from numpy.typing import ArrayLike

from symnoise.checks.notation.matrices import (
    assembled,
    block_diagonal,
    eigenprojectors,
    eigensystem,
)
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.symbolic.evaluation import Matrix, Number, evaluate
from symnoise.symbolic.formula import Argument, Formula, build
from symnoise.theory import (
    catalogue,
    exact,
    frequency,
    line_shape,
    linearization,
    moments,
    state_space,
    symbols,
    two_pole,
)
from symnoise.theory.model import laser_model

Pair = tuple[str, str]


@functools.cache
def linear_model() -> linearization.Linearization:
    return linearization.linearize(laser_model())


@functools.cache
def _partial_formulas() -> dict[str, Formula]:
    """Parts of the derivation. Most start from the poles' residues, which are found only once."""
    system = exact.exact_system()
    poles = [Argument(each, "", "complex") for each in _pole_values()]
    steps = (
        *state_space.moment_steps(system),
        *line_shape.argument_steps(),
        *line_shape.sideband_steps(system),
        *linear_model().steps,
        *two_pole.rate_moment_steps(linear_model()),
    )
    given = (*poles, Argument(frequency.phase_diffusion, ""), catalogue.TIME, *symbols.OSCILLATOR)
    wanted = {
        "moments_of_poles": list(state_space.MOMENT.values()),
        "amplitudes_of_poles": [system.amplitudes(name) for name in moments.MOMENTS],
        "line_of_poles": [line_shape.z, line_shape.sidebands],
        "rate_moments": [two_pole.A_n[1]],
    }
    given += (symbols.MODE, symbols.DETUNING)
    return {name: build(name, "", results, steps, given) for name, results in wanted.items()}


@functools.cache
def _residues_of_eigensystem() -> Formula:
    system = exact.exact_system()
    known = (system.poles, system.square("right"), system.square("left"))
    given = [*exact.system_arguments(), Argument(linearization.D, "")]
    given += [Argument(each, "", "complex") for each in known]
    residues = map(system.residues, frequency.PAIRS)
    return build("residues_of_eigensystem", "", residues, state_space.residue_steps(system), given)


def _pole_values() -> list[sp.IndexedBase]:
    system = exact.exact_system()
    return [system.poles, *map(system.residues, frequency.PAIRS)]


def _cached_by_precision(method: Callable[..., Any]) -> Callable[..., Any]:
    """Keep a method's results on its object, so that they go when it goes."""

    @functools.wraps(method)
    def wrapper(self: "DerivedLaser", *arguments: Any) -> Any:
        key = (method.__name__, mp.prec, *arguments)
        if key not in self.memory:
            self.memory[key] = method(self, *arguments)
        return self.memory[key]

    return wrapper


class DerivedLaser(PreciseLaser):
    """Adds what a paper's symbols stand for, as mpmath matrices.

    Frequencies follow the paper: d/dt is i omega, so decaying poles lie above the real axis.
    """

    def __init__(
        self, a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, rate_scale: int = 1
    ) -> None:
        """Every rate is multiplied by `rate_scale`, as it would be by a longer unit of time."""
        super().__init__(a0, *(np.array(rates, object) * rate_scale for rates in (R, gamma, c)))
        self.rate_scale = rate_scale
        self.memory: dict[tuple[object, ...], Any] = {}
        self.values = {name: getattr(self, name).tolist() for name in ("a0", "R", "gamma", "c")}
        for formula in ("jacobian_blocks", "phase_diffusion", _partial_formulas()["rate_moments"]):
            self.values |= self.evaluate(formula)
        self.A = [-mp.matrix(block) for block in self.values["du_dxi"]]
        self.B = [mp.matrix(block) for block in self.values["dphi_dxi"]]
        self.noise = mp.matrix(self.values["Gamma_0"])
        self.diffusion = mp.matrix(self.values["phase_diffusion"])

    @functools.cached_property
    def residues(self) -> Mapping[str, list[Any]]:
        """As a `PreciseLaser` has them, but in no order, and with a faster eigensolver."""
        state = self._state_space()
        poles, right, left = eigensystem(mp.matrix(state["jacobian"].tolist()))
        known = {"poles": poles, "right": right.tolist(), "left": left.tolist()}
        return {"poles": poles, **self.evaluate(_residues_of_eigensystem(), **state, **known)}

    def _from_poles(self, name: str, **given: object) -> dict[str, Any]:
        known = {**self.values, **self.residues, "mode": 0, **given}
        return self.evaluate(_partial_formulas()[name], **known)

    @functools.cached_property
    def jacobian(self) -> Matrix:
        """Of the state (u, xi_1, ..., xi_N), without the balancing of `linear_system`."""
        one = mp.eye(self.modes)
        driven = assembled([[one * rate] for rate in self.values["dxi_du"]])
        relaxing = block_diagonal([one * rate for rate in self.values["dxi_dxi"]])
        return assembled([[one * 0, -assembled([self.A])], [driven, relaxing]])

    @functools.cached_property
    def _amplitudes(self) -> dict[str, list[Any]]:
        return self._from_poles("amplitudes_of_poles")

    @property
    def rates(self) -> list[Number]:
        """Every pole, as the rate in exp(rate t)."""
        return list(self.residues["poles"])

    @functools.cached_property
    def _by_frequency(self) -> list[int]:
        return sorted(range(len(self.rates)), key=lambda pole: mp.im(self.rates[pole]))

    def relaxation(self, sigma: int) -> int:
        """Which pole is relaxation mode sigma's, at positive frequency."""
        return self._by_frequency[sigma - self.modes]

    def poles(self, kind: str) -> list[int]:
        """The poles that are "fast" (the relaxation oscillations), "slow", or "all"."""
        slow = self._by_frequency[self.modes : -self.modes]
        every = self._by_frequency
        return {"slow": slow, "fast": [p for p in every if p not in slow], "all": every}[kind]

    def frequency(self, sigma: int) -> Number:
        """Omega_sigma + i Gamma_sigma."""
        return -1j * self.rates[self.relaxation(sigma)]

    @property
    def singularities(self) -> list[Number]:
        return [-1j * rate for rate in self.rates] + [1j * rate for rate in self.gamma]

    def residue(self, pair: Pair, pole: int) -> Matrix:
        """The pole's coefficient in <x(t) y(0)>."""
        return mp.matrix(self.residues[f"residue_{''.join(pair)}"][pole])

    def amplitude(self, moment: str, pole: int) -> Matrix:
        """The pole's coefficient in one of the three moments."""
        return mp.matrix(self._amplitudes[f"{moment}_amplitude"][pole])

    def over_poles(self, kind: str, term: Callable[[int], Matrix]) -> Matrix:
        return sum(map(term, self.poles(kind)), mp.zeros(self.modes))

    @functools.cached_property
    def projectors(self) -> list[Matrix]:
        """Onto the relaxation modes, in the limit of resolved sidebands."""
        return [projector for _, projector in eigenprojectors(mp.matrix(self.values["K_1"]))]

    @functools.cached_property
    def drift(self) -> Number:
        """The coefficient of t in the log of mode 0's autocorrelation."""
        return evaluate(_drift_rate(), {exact.linewidth: self.diffusion[0, 0]})

    @functools.cached_property
    def table(self) -> dict[str, Any]:
        """Table 2, for a single mode."""
        return self.evaluate("single_mode_coefficients")

    @_cached_by_precision
    def transfer(self, omega: Number) -> dict[str, list[Matrix]]:
        """The responses of u and of phi to the force on u and to the force on phi."""
        feedback = self.evaluate("feedback", s=1j * omega)
        point = {frequency.K: feedback["K"], frequency.L: feedback["L"]}
        point |= {symbols.s: 1j * omega, symbols.M: self.modes}
        green, responses = _transfer()
        point[frequency.G] = evaluate(green, point)
        return {x: [evaluate(each, point) for each in pair] for x, pair in responses.items()}

    def memory_response(self, site: int, omega: Number) -> Number:
        point = {symbols.gamma: self.gamma, symbols.k: site, symbols.s: 1j * omega}
        return evaluate(_memory_response(), point)

    @_cached_by_precision
    def _densities(self, omega: Number) -> dict[str, Any]:
        return self.evaluate("multimode_densities", omega=omega)

    @_cached_by_precision
    def density(self, pair: Pair, omega: Number) -> Matrix:
        if not mp.im(omega):
            return mp.matrix(self._densities(mp.re(omega))[str(frequency.DENSITY[pair])])
        # Off the real axis, the adjoint of a response continues as its transpose at -omega.
        responses = zip(self.transfer(omega)[pair[0]], self.transfer(-omega)[pair[1]], strict=True)
        return sum(first * self.noise * second.T for first, second in responses)

    @_cached_by_precision
    def moments(self, t: Number) -> dict[str, Matrix]:
        found = self._from_poles("moments_of_poles", t=t)
        return {name: mp.matrix(value) for name, value in found.items()}

    def autocorrelation(self, t: Number) -> Number:
        """<a(t) a*(0)> / a0^2 of mode 0, without the carrier."""
        point = {sp.Symbol(name): value[0, 0] for name, value in self.moments(abs(t)).items()}
        value = mp.exp(evaluate(_log_autocorrelation(), point))
        return value if t >= 0 else mp.conj(value)

    @_cached_by_precision
    def spectrum(self, detuning: Number, kind: str) -> Number:
        """Of mode 0, to first order in the noise: the line and one kind of pole."""
        poles = self.poles(kind)
        kept = {name: [self.residues[name][p] for p in poles] for name in map(str, _pole_values())}
        line = self._from_poles("line_of_poles", **kept, detuning=detuning)
        return 2 * mp.re((1 + line["sidebands"]) / line["z"])


@functools.cache
def _transfer() -> tuple[sp.MatrixExpr, dict[str, list[sp.MatrixExpr]]]:
    """The response G of u to its noise, and every response in terms of it."""
    responses = frequency.transfer_functions()
    green = responses["u"][0]
    return green, {x: [y.subs(green, frequency.G) for y in pair] for x, pair in responses.items()}


@functools.cache
def _drift_rate() -> sp.Expr:
    return moments.drift_rate(exact.linewidth)


@functools.cache
def _memory_response() -> sp.Expr:
    return frequency.memory_response(linear_model())


@functools.cache
def _log_autocorrelation() -> sp.Expr:
    return moments.log_autocorrelation({name: sp.Symbol(name) for name in moments.MOMENTS})

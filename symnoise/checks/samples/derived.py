"""Our derivation, evaluated for one laser at the working precision: what the paper is held to."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.checks.notation.matrices import assembled, block_diagonal, eigenprojectors
from symnoise.codegen.functions import to_function
from symnoise.symbolic.evaluation import evaluate
from symnoise.symbolic.formula import Argument, Formula, build
from symnoise.theory import (
    catalogue,
    exact,
    frequency,
    gain,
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
def formulas() -> dict[str, Formula]:
    """The catalogue, with the exact moments and line shape cut off at the poles' residues."""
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
    parts = [build(name, "", results, steps, given) for name, results in wanted.items()]
    return {each.name: each for each in (*catalogue.formulas(), *gain.formulas(), *parts)}


def _pole_values() -> list[sp.IndexedBase]:
    system = exact.exact_system()
    return [system.poles, *map(system.residues, frequency.PAIRS)]


@functools.cache
def _compiled(name: str) -> Callable[..., Any]:
    return to_function(formulas()[name], "mpmath")


def run(name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """A formula's results by name, from whichever of the named values it takes."""
    formula = formulas()[name]
    results = _compiled(name)(*(values[str(argument.value)] for argument in formula.arguments))
    results = results if len(formula.results) > 1 else [results]
    return dict(zip(map(str, formula.results), results, strict=True))


def _remembered(method: Callable[..., Any]) -> Callable[..., Any]:
    """Keep a method's results on its object, so that they go when it goes."""

    @functools.wraps(method)
    def wrapper(self: Any, *arguments: Any) -> Any:
        key = (method.__name__, mp.prec, *arguments)
        if key not in self.memory:
            self.memory[key] = method(self, *arguments)
        return self.memory[key]

    return wrapper


class DerivedLaser:
    """Frequencies follow the paper: d/dt is i omega, so decaying poles lie above the real axis."""

    def __init__(self, a0: list[Any], R: list[Any], gamma: list[Any], c: list[Any]) -> None:
        self.a0, self.R, self.gamma, self.c = a0, R, gamma, c
        self.modes, self.sites = len(a0), len(gamma)
        self.memory: dict[Any, Any] = {}
        self.values: dict[str, Any] = {"a0": a0, "R": R, "gamma": gamma, "c": c, "mode": 0}
        for name in ("jacobian_blocks", "phase_diffusion", "rate_moments"):
            self.values |= run(name, self.values)
        self.A = [-mp.matrix(block) for block in self.values["du_dxi"]]
        self.B = [mp.matrix(block) for block in self.values["dphi_dxi"]]
        self.noise = mp.matrix(self.values["Gamma_0"])
        self.diffusion = mp.matrix(self.values["phase_diffusion"])

    @functools.cached_property
    def jacobian(self) -> Any:
        """Of the state (u, xi_1, ..., xi_N)."""
        one = mp.eye(self.modes)
        driven = assembled([[one * rate] for rate in self.values["dxi_du"]])
        relaxing = block_diagonal([one * rate for rate in self.values["dxi_dxi"]])
        return assembled([[one * 0, -assembled([self.A])], [driven, relaxing]])

    @functools.cached_property
    def _modal(self) -> dict[str, Any]:
        one = mp.eye(self.modes)
        state = {
            "jacobian": self.jacobian,
            "u_rows": assembled([[one, *[one * 0] * self.sites]]),
            "phi_rate_rows": assembled([[one * 0, *self.B]]),
        }
        values = self.values | run("exact_residues", self.values | state)
        return values | run("amplitudes_of_poles", values)

    @property
    def rates(self) -> list[Any]:
        """Every pole, as the rate in exp(rate t)."""
        return list(self._modal["poles"])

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

    def frequency(self, sigma: int) -> Any:
        """Omega_sigma + i Gamma_sigma."""
        return -1j * self.rates[self.relaxation(sigma)]

    @property
    def singularities(self) -> list[Any]:
        return [-1j * rate for rate in self.rates] + [1j * rate for rate in self.gamma]

    def residue(self, pair: Pair, pole: int) -> Any:
        """The pole's coefficient in <x(t) y(0)>."""
        return mp.matrix(self._modal[f"residue_{''.join(pair)}"][pole])

    def amplitude(self, moment: str, pole: int) -> Any:
        """The pole's coefficient in one of the three moments."""
        return mp.matrix(self._modal[f"{moment}_amplitude"][pole])

    def over_poles(self, kind: str, term: Callable[[int], Any]) -> Any:
        return sum(map(term, self.poles(kind)), mp.zeros(self.modes))

    @functools.cached_property
    def projectors(self) -> list[Any]:
        """Onto the relaxation modes, in the limit of resolved sidebands."""
        return [projector for _, projector in eigenprojectors(mp.matrix(self.values["K_1"]))]

    @functools.cached_property
    def drift(self) -> Any:
        """The coefficient of t in the log of mode 0's autocorrelation."""
        return evaluate(_drift_rate(), {exact.linewidth: self.diffusion[0, 0]})

    @functools.cached_property
    def table(self) -> dict[str, Any]:
        """Table 2, for a single mode."""
        single = {"a0": self.a0[0], "R": self.R[0], "c": [site[0][0] for site in self.c]}
        return run("single_mode_coefficients", self.values | single)

    @_remembered
    def transfer(self, omega: Any) -> dict[str, list[Any]]:
        """The responses of u and of phi to the force on u and to the force on phi."""
        feedback = run("feedback", self.values | {"s": 1j * omega})
        point = {frequency.K: feedback["K"], frequency.L: feedback["L"]}
        point |= {symbols.s: 1j * omega, symbols.M: self.modes}
        return {x: [evaluate(each, point) for each in pair] for x, pair in _transfer().items()}

    def memory_response(self, site: int, omega: Any) -> Any:
        point = {symbols.gamma: self.gamma, symbols.k: site, symbols.s: 1j * omega}
        return evaluate(_memory_response(), point)

    @_remembered
    def density(self, pair: Pair, omega: Any) -> Any:
        if not mp.im(omega):
            densities = run("multimode_densities", self.values | {"omega": mp.re(omega)})
            return mp.matrix(densities[str(frequency.DENSITY[pair])])
        # Off the real axis, the adjoint of a response continues as its transpose at -omega.
        responses = zip(self.transfer(omega)[pair[0]], self.transfer(-omega)[pair[1]], strict=True)
        return sum(first * self.noise * second.T for first, second in responses)

    @_remembered
    def moments(self, t: Any) -> dict[str, Any]:
        found = run("moments_of_poles", self._modal | {"t": t})
        return {name: mp.matrix(value) for name, value in found.items()}

    def autocorrelation(self, t: Any) -> Any:
        """<a(t) a*(0)> / a0^2 of mode 0, without the carrier."""
        point = {sp.Symbol(name): value[0, 0] for name, value in self.moments(abs(t)).items()}
        value = mp.exp(evaluate(_log_autocorrelation(), point))
        return value if t >= 0 else mp.conj(value)

    @_remembered
    def spectrum(self, detuning: Any, kind: str) -> Any:
        """Of mode 0, to first order in the noise: the line and one kind of pole."""
        kept = {
            str(each): _chosen(self._modal[str(each)], self.poles(kind)) for each in _pole_values()
        }
        line = run("line_of_poles", self.values | kept | {"detuning": detuning})
        return 2 * mp.re((1 + line["sidebands"]) / line["z"])


def _chosen(values: list[Any], places: Iterable[int]) -> list[Any]:
    return [values[place] for place in places]


_transfer = functools.cache(frequency.transfer_functions)


@functools.cache
def _drift_rate() -> sp.Expr:
    return moments.drift_rate(exact.linewidth)


@functools.cache
def _memory_response() -> sp.Expr:
    return frequency.memory_response(linear_model())


@functools.cache
def _log_autocorrelation() -> sp.Expr:
    return moments.log_autocorrelation({name: sp.Symbol(name) for name in moments.MOMENTS})

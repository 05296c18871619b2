"""Newton's method and implicit relaxation, neither of which depends on the variables' units."""

import contextlib
from collections.abc import Iterator

import numpy as np
from mpmath import mp, mpf

from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.model.frame import State
from symnoise.noise.model.system import Balance, Drift, System, fastest_rate, to_working
from symnoise.theory.langevin.tape import UNDEFINED

FAILURES = (*UNDEFINED, np.linalg.LinAlgError)
_BALANCED = 1e-12  # the residual, as a share of the terms that make it up
_COLLAPSED = 1e-9  # a variable that shrinks this much in one step is taken to be zero
_NEWTON_STEPS, _FRESH_JACOBIANS = 40, 8


class Scales:
    """The size of each variable: its value, or what its inflow adds in the shortest time."""

    def __init__(self, system: System, balance: Balance) -> None:
        matrices = [np.abs(x.astype(float)) for x in (balance.present, *balance.delayed)]
        self.couplings = sum(matrices[1:], matrices[0])
        self.rate = fastest_rate(self.couplings)
        sizes = np.abs(balance.state.values.astype(float))
        for motion in [*system.planes, *map(list, balance.frame.motions)]:
            sizes[motion] = np.hypot(*sizes[motion]) if len(motion) == 2 else 1
        self.magnitudes = sizes
        sizes = np.maximum(sizes, np.abs(balance.residual.astype(float)) / self.rate)
        sizes = np.maximum(sizes, self.couplings @ sizes / self.rate)
        while (reached := (sizes == 0) & (self.couplings @ sizes / self.rate > 0)).any():
            sizes[reached] = (self.couplings @ sizes)[reached] / self.rate
        self.planes = [*system.planes, *(list(x) for x in balance.frame.motions if len(x) == 2)]
        self.dark = sizes == 0  # zero, and nothing feeds them
        self.terms = self.couplings @ sizes + np.abs(balance.generators.astype(float)) @ np.abs(
            balance.state.spin[balance.frame.leading].astype(float)
        )
        for plane in self.planes:
            sizes[plane], self.dark[plane] = sizes[plane].max(), self.dark[plane].all()
        self.sizes = np.where(self.dark, 1.0, sizes)


class _Stepper:
    """Solves for the change of the variables and the phases' rates, with the phases held."""

    def __init__(self, balance: Balance, scales: Scales, jacobian: Reals) -> None:
        self.balance, self.scales, self.size = balance, scales, len(jacobian)
        sizes, phases = scales.sizes, balance.frame.phases
        held = balance.generators.astype(float) / sizes[:, None]
        by_rates = balance.by_rates.astype(float) * scales.rate
        matrix = np.block([[jacobian * sizes, -by_rates], [held.T, np.zeros((phases, phases))]])
        self.live = np.append(~scales.dark, np.ones(phases, bool))
        matrix = matrix[np.ix_(self.live, self.live)]
        self.weights = 1 / np.maximum(np.abs(matrix).max(1, initial=0), 1e-300)
        matrix *= self.weights[:, None]
        try:
            self.inverse = np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            self.inverse = np.linalg.pinv(matrix)

    def correction(self, residual: Reals) -> Reals:
        """In units of the variables' sizes and of the fastest rate."""
        padded, step = np.zeros((2, len(self.live)))
        padded[: self.size] = residual
        step[self.live] = -self.inverse @ (padded[self.live] * self.weights)
        return step

    def after(self, state: State, step: np.ndarray) -> State:
        values = state.values + step[: self.size] * self.scales.sizes
        for x, y in self.scales.planes:
            # A weakly held phase moves along a circle, which a straight step would leave.
            old = state.values[x] + 1j * state.values[y]
            change = (values[x] + 1j * values[y]) / old - 1 if old else 1
            if abs(change.real) < 0.3 and 1e-30 < abs(change.imag) < 3:
                turn = mp.expj(change.imag) if values.dtype == object else np.exp(1j * change.imag)
                new = old * (1 + change.real) * turn
                values[x], values[y] = new.real, new.imag
        if values.dtype != object:
            values[np.abs(values) < _COLLAPSED * np.abs(state.values)] = 0
        rates = step[self.size :] * self.scales.rate
        return State(values, state.spin + self.balance.frame.spin(rates))


@np.errstate(all="ignore")
def newton(system: System, start: State, *, keep_lit: bool = False) -> Balance | None:
    """With `keep_lit`, each amplitude's equation is divided by it, so that zero is no root."""
    drift, balanced = system.doubles, None
    with contextlib.suppress(*FAILURES):
        balance = drift.balance(start)
        for _ in range(_NEWTON_STEPS):
            scales = Scales(system, balance)
            if (np.abs(balance.residual) <= _BALANCED * scales.terms).all():
                balanced = balance
            state = _damped_step(system, balance, scales, keep_lit, balanced is balance)
            if state is None:
                break
            balance = drift.balance(state)
    return balanced


def _damped_step(
    system: System, balance: Balance, scales: Scales, keep_lit: bool, balanced: bool
) -> State | None:
    """The longest step after which the next would be shorter (Deuflhard's test).

    A state that is `balanced` takes one only if something, such as a weak lock, is still far off.
    """
    state, jacobian = balance.state, balance.total.copy()
    planes = [list(x) for x in balance.frame.motions if keep_lit and len(x) == 2]
    planes = [plane for plane in planes if state.values[plane].any()]
    for plane in planes:
        radial = state.values[plane] / scales.magnitudes[plane] ** 2
        jacobian[np.ix_(plane, plane)] -= np.outer(balance.residual[plane], radial)
    stepper = _Stepper(balance, scales, jacobian)
    step = stepper.correction(balance.residual)
    length = np.linalg.norm(step)
    if balanced and length < 1e-9:
        return None
    for share in 0.5 ** np.arange(3 if balanced else 24):
        trial = stepper.after(state, share * step)
        try:
            residual = system.doubles.residual(trial)
        except UNDEFINED:
            continue
        for plane in planes:
            residual[plane] *= scales.magnitudes[plane] / np.hypot(*trial.values[plane])
        if np.linalg.norm(stepper.correction(residual)) <= max((1 - share / 4) * length, 1e-13):
            return trial
    return None


def with_fitted_spin(system: System, values: Reals) -> State:
    """The state that turns as the drift would turn it."""
    balance = system.doubles.balance(State(values, np.zeros(len(system.symmetries.motions))))
    if not balance.frame.phases:
        return balance.state
    sizes = Scales(system, balance).sizes
    rates = np.linalg.lstsq(balance.by_rates / sizes[:, None], balance.residual / sizes)[0]
    return State(values, balance.frame.spin(rates))


def relax(system: System, start: State, steps: int) -> Iterator[State]:
    """States along the noiseless motion, by ever longer implicit steps.

    Those damp oscillations, but would also damp a growing field, so growth limits their length.
    """
    drift, time_step, state = system.doubles, 0.0, start
    for count in range(1, steps + 1):
        try:
            with np.errstate(all="ignore"):
                balance = drift.balance(state)
                scales = Scales(system, balance)
                time_step = time_step or 0.3 / scales.rate
                state, time_step, change = _implicit_step(system, balance, scales, time_step)
        except FAILURES:
            return
        settled = change < 1e-7 and time_step * scales.rate > 1e20
        if settled or count % 15 == 0:
            yield state
        if settled:
            return


def _implicit_step(
    system: System, balance: Balance, scales: Scales, time_step: float
) -> tuple[State, float, float]:
    """The next state, the next step's length, and the relative change."""
    state, size = balance.state, system.size
    live = np.ix_(~scales.dark, ~scales.dark)
    scaled = (balance.total * scales.sizes / scales.sizes[:, None])[live]
    growth = np.linalg.eigvals(scaled).real.max(initial=0)
    if growth > 1e-14 * scales.rate:
        time_step = min(time_step, 0.6 / growth)
    for _ in range(40):
        stepper = _Stepper(balance, scales, balance.total - np.eye(size) / time_step)
        step = stepper.correction(balance.residual)
        trial = stepper.after(state, step)
        try:
            defect = system.doubles.residual(trial) - (trial.values - state.values) / time_step
        except UNDEFINED:
            defect = np.full(size, np.nan)
        error = (np.abs(stepper.correction(defect)) / (1 + np.abs(step)))[:size].max()
        if error < 0.2:
            return trial, time_step * (10 if error < 0.01 else 2), np.abs(step).max()
        time_step /= 4
    raise ArithmeticError("no step is short enough")


def refine(system: System, start: State) -> Balance:
    """From a steady state in doubles to one at the working precision."""
    drift = Drift(system, doubles=False)
    state = State(to_working(start.values), to_working(start.spin))
    with contextlib.suppress(*FAILURES):
        for _ in range(_FRESH_JACOBIANS):
            balance = drift.balance(state)
            scales = Scales(system, balance)
            stepper = _Stepper(balance, scales, balance.total.astype(float))
            state, length = _chord_steps(drift, stepper, balance.state)
            if length < mp.eps**0.6:
                rounding = abs(state.values) < mp.eps**0.9 * scales.sizes
                return drift.balance(State(np.where(rounding, mp.zero, state.values), state.spin))
    raise PhysicsError(
        "the steady state is not isolated: it lies at a threshold, or the equations conserve some "
        "quantity, which should then replace one of the variables"
    )


def _chord_steps(drift: Drift, stepper: _Stepper, state: State) -> tuple[State, mpf]:
    """Newton's steps with one Jacobian while they shrink, and the length of the last."""
    last = mp.inf
    while last > mp.eps:
        residual = drift.residual(state)
        if not (size := max(abs(residual))):
            return state, mp.zero
        step = stepper.correction((residual / size).astype(float)).astype(object) * size
        if not (length := max(abs(step))) < last / 2:
            break
        state, last = stepper.after(state, step), length
    return state, last

"""Which steady state a model means, and which others it has."""

import contextlib
import itertools

import numpy as np

from symnoise._support.errors import PhysicsError
from symnoise.noise.model.frame import State
from symnoise.noise.model.newton import FAILURES, with_fitted_spin
from symnoise.noise.model.search import NEARBY, Candidate, Search
from symnoise.noise.model.system import System

_RELAXATIONS = 3


@np.errstate(all="ignore")
def find_state(system: System) -> tuple[Candidate, list[Candidate]]:
    """The state that the guess points to, or else a stable one; and the others that were found."""
    search = Search(system)
    starts = list(itertools.islice(search.starts(), _RELAXATIONS))
    if not starts:
        raise PhysicsError(
            "the equations are not defined at the guess, or at any start that was tried: give a "
            "[model.guess] at which no root or logarithm has a negative argument"
        )
    guessed = _from_guess(search, starts[0]) if system.model.equations.guess else None
    if guessed is None or not guessed.stable:
        for start in starts:
            if (reached := search.from_motion(start)) and reached.lit:
                break
    if not search.found:
        for start, keep_lit in itertools.product(starts, (True, False)):
            search.from_start(start, keep_lit=keep_lit)
        dark = starts[0].values.copy()
        dark[[k for plane in system.planes for k in plane]] = 0
        search.from_start(State(dark, starts[0].spin))
    if not search.found:
        raise PhysicsError(
            "no steady state was found. The model may have none, as when a laser is not locked or "
            "its modes beat; if it has one, give a [model.guess] near it"
        )
    _refuse_conserved_sum(search, guessed or _best(search))
    search.look_around(guessed or _best(search))
    if system.model.equations.guessed_omega is None:
        search.walk_along_modes()
    if guessed and system.model.equations.guessed_omega is None:
        # Newton's method may have leapt past the nearest state.
        nearest = min((x for x in search.found if x.physical), key=search.distance_from_guess)
        distances = [search.distance_from_guess(x) for x in (nearest, guessed)]
        if distances[0] < distances[1] / 2 and (nearest.stable or distances[0] < NEARBY / 10):
            guessed = nearest
    if guessed is None or not _is_meant(search, guessed):
        guessed = _best(search)
    return guessed, [x for x in search.found if x is not guessed and x.physical]


def _refuse_conserved_sum(search: Search, found: Candidate) -> None:
    """A sum whose weights hold parameters has not been eliminated on reading."""
    system, sizes, draw = search.system, found.scales.sizes, np.random.default_rng(0)
    if found.stable:
        return
    columns = []
    with contextlib.suppress(*FAILURES):
        for _ in range(3):
            values = found.state.values + sizes * draw.uniform(0, 0.1, system.size)
            balance = system.doubles.balance(State(values, found.state.spin * 0))
            columns += [balance.total * sizes, balance.residual[:, None]]
        rates = np.hstack(columns)
        if not (units := np.abs(rates).max(1)).all():
            return
        vectors, singular_values, _ = np.linalg.svd(rates / units[:, None])
        if singular_values[-1] < 1e-15 * singular_values[0]:
            involved = np.flatnonzero(np.abs(vectors[:, -1]) > 1e-8).tolist()
            names = ", ".join(dict.fromkeys(map(system.form.written_name, involved)))
            raise PhysicsError(
                f"the equations conserve a sum of {names}, so they have a line of steady states. "
                "Replace one of these variables by a definition, as in N_1 = N_total - N_2"
            )


def _from_guess(search: Search, start: State) -> Candidate | None:
    for keep_lit in (False, True):
        reached = search.from_start(start, keep_lit=keep_lit)
        if reached and reached.physical and reached.lit >= search.is_lit(start):
            return reached
    return None


def _is_meant(search: Search, guessed: Candidate) -> bool:
    """An unstable state is the answer only if the guess does point to it."""
    distance = search.distance_from_guess(guessed)
    if guessed.stable:
        return True
    if search.system.doubles.delays and search.system.model.equations.guessed_omega is None:
        return distance < 1e-6  # the variables barely tell an external cavity's modes apart
    return distance < NEARBY or search.system.model.equations.guessed_omega is not None


def _best(search: Search) -> Candidate:
    def rank(each: Candidate) -> tuple[bool, bool, bool, float]:
        return not each.physical, not each.stable, not each.lit, search.distance_from_guess(each)

    return min(search.found, key=rank)


@np.errstate(all="ignore")
def follow_state(system: System, start: State) -> Candidate | None:
    """The state into which one at nearby parameters has moved."""
    search = Search(system)
    if len(start.spin) != len(system.symmetries.motions):
        with contextlib.suppress(*FAILURES):
            start = with_fitted_spin(system, start.values)
    return _from_guess(search, start) if len(start.spin) == len(system.symmetries.motions) else None


@np.errstate(all="ignore")
def find_stable_state(system: System, near: State) -> Candidate | None:
    """Where the motion leads from a disturbed state, or from the guess."""
    search = Search(system)
    starts = list(itertools.islice(search.starts(), 1))
    seed = starts[0].values if starts else np.ones(system.size)
    ripple = 1 + np.sin(1 + np.arange(system.size) ** 2) / 100
    with contextlib.suppress(*FAILURES):
        disturbed = np.where(near.values == 0, seed / 100, near.values) * ripple
        starts.insert(0, with_fitted_spin(system, disturbed))
    return next(filter(None, map(search.from_motion, starts)), None)

"""The continuous symmetries of the drift, each of which leaves a phase free.

A motion `dx = g(x) d(angle)` is a symmetry if the drift moves with it: `J(x) g(x) = g'(x) f(x)`.
For turns of planes and shifts of variables that is linear in their rates. It is solved at random
points with 200 digits, so an injected field of 1e-30 still counts as breaking the symmetry.
"""

import contextlib
import itertools
import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy as sp
from mpmath import mp, mpf

from symnoise._support.errors import InputError
from symnoise.theory.langevin.real_form import RealForm
from symnoise.theory.langevin.tape import UNDEFINED, BoundTape, to_precise

_DIGITS = (140, 200)
_CANCELLED = mpf(1e-100)
_MOST_REAL_PLANES = 120
_Row = dict[int, mpf]
Motion = tuple[int, ...]  # the two variables of a plane that turns, or one variable that shifts


@dataclass(frozen=True, eq=False)
class Symmetries:
    """Symmetry a moves motion k by `charges[a, k]` times its angle. No two motions overlap."""

    motions: tuple[Motion, ...]
    charges: sp.ImmutableMatrix

    def generators(self, variables: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
        """d variables / d angle, with a column for each symmetry."""
        columns = sp.zeros(len(variables), self.charges.rows)
        for k, motion in enumerate(self.motions):
            charges = self.charges[:, k].T
            if len(motion) == 1:
                columns[motion[0], :] = charges
            else:
                x, y = motion
                columns[x, :], columns[y, :] = -variables[y] * charges, variables[x] * charges
        return sp.ImmutableMatrix(columns)

    def acting_on(self, moved: Sequence[bool]) -> "Symmetries":
        """Those that change a state in which only these motions move anything."""
        order = sorted(range(len(moved)), key=lambda k: not moved[k])
        reduced, pivots = self.charges[:, order].rref()
        count = sum(moved[order[k]] for k in pivots)
        back = [order.index(k) for k in range(len(order))]
        return Symmetries(self.motions, sp.ImmutableMatrix(reduced[:count, back]))


def find_symmetries(
    form: RealForm,
    parameters: Mapping[sp.Symbol, sp.Expr] | None = None,
    near: Sequence[float] | None = None,
) -> Symmetries:
    """The symmetries at these values of the parameters. Any that is left out is taken as generic.

    Some of the points lie `near` a state, for a drift that is defined in pieces.
    """
    draw = random.Random(1)
    symbols = sorted(sp.Tuple(*form.drift).free_symbols - set(form.inputs), key=str)
    values = {x: sp.Rational(draw.uniform(0.5, 1.5)) for x in symbols} | dict(parameters or {})
    tapes, size = [], len(form.variables)
    for digits in _DIGITS:
        with mp.workdps(digits):
            precise = {x: to_precise(value) for x, value in values.items()}
            tapes.append(form.drift_tape.bind(precise))
    motions = [tuple(form.positions(x)) for x in form.equations.variables]
    motions += _real_planes(form, motions, precise, near)
    pivots: dict[int, _Row] = {}
    in_pieces = sp.Tuple(*form.drift).has(sp.Piecewise, sp.Min, sp.Max, sp.Heaviside, sp.sign)
    quiet, needed = 0, 12 if in_pieces else 2
    with mp.workdps(_DIGITS[-1]):
        for point in _random_points(draw, size, len(form.inputs), near, in_pieces):
            try:
                rows = _conditions(tapes, point, motions, size)
            except UNDEFINED:
                continue
            before = len(pivots)
            for row in rows:
                _eliminate(pivots, row)
            quiet = quiet + 1 if len(pivots) == before else 0
            if quiet == needed or len(pivots) == len(motions):
                return _null_space(pivots, motions)
    raise InputError("the equations cannot be evaluated anywhere: give a guess at which they can")


def _real_planes(
    form: RealForm,
    written: list[Motion],
    parameters: Mapping[sp.Symbol, mpf],
    near: Sequence[float] | None,
) -> list[Motion]:
    """The pairs of real variables that may turn into each other, as far as doubles can tell."""
    real = [motion[0] for motion in written if len(motion) == 1]
    # The two must enter the equations alike.
    inputs, size = set(form.inputs), len(form.variables)
    used = [rate.free_symbols & inputs for rate in form.drift]
    uses = Counter(x for symbols in used for x in symbols)
    roles = {k: (len(used[k]), uses[form.variables[k]]) for k in real}
    planes = [(x, y) for x, y in itertools.combinations(real, 2) if roles[x] == roles[y]]
    if len(planes) > _MOST_REAL_PLANES:
        planes = [(x, y) for x, y in planes if y == x + 1]
    if len(planes) < 4:
        return list(planes)
    motions, blocks = written + planes, []
    with contextlib.suppress(*UNDEFINED), np.errstate(all="ignore"):
        tape = form.drift_tape.bind(parameters, doubles=True)
        for precise in _random_points(random.Random(2), size, len(inputs), near, widely=True):
            with contextlib.suppress(*UNDEFINED):
                drift, jacobian = tape.with_gradients(point := precise.astype(float))
                block = np.array([_defect(drift, jacobian, point, x, size) for x in motions], float)
                block *= [[abs(point[x[0]]) if len(x) == 1 else 1] for x in motions]
                block /= np.abs(jacobian) @ np.abs(point) + np.abs(drift)
                blocks += [block.T[np.isfinite(block).all(0)]]
            if sum(map(len, blocks)) > 3 * len(motions):
                _, sizes, vectors = np.linalg.svd(np.vstack(blocks), full_matrices=False)
                shares = np.linalg.norm(vectors[sizes < 1e-9], axis=0)[len(written) :]
                return [plane for plane, share in zip(planes, shares, strict=True) if share > 1e-5]
    return list(planes)


def _random_points(
    draw: random.Random, size: int, inputs: int, near: Sequence[float] | None, widely: bool
) -> Iterator[np.ndarray]:
    for count in range(400):
        centre = [1.0] * size
        if near is not None and count % 2 == 0:
            centre = [value or 1.0 for value in near]
        elif (widely and count > 1) or count > 40:
            centre = [10.0 ** draw.uniform(-10, 30)] * size
        yield np.array([mp.mpf(centre[k % size] * draw.uniform(0.7, 1.4)) for k in range(inputs)])


def _conditions(
    tapes: Sequence[BoundTape], point: np.ndarray, motions: Sequence[Motion], size: int
) -> list[_Row]:
    """Each motion's defect in each equation. One that changes with the precision is zero."""
    defects = []
    for digits, tape in zip(_DIGITS, tapes, strict=True):
        with mp.workdps(digits):
            drift, jacobian = tape.with_gradients(point)
            defects.append([_defect(drift, jacobian, point, motion, size) for motion in motions])
    rough, fine = np.array(defects).transpose(0, 2, 1)
    return [
        {k: b[k] for k in np.flatnonzero(b).tolist() if abs(a[k] - b[k]) < 1e-8 * abs(b[k])}
        for a, b in zip(rough, fine, strict=True)
    ]


def _defect(
    drift: np.ndarray, jacobian: np.ndarray, point: np.ndarray, motion: Motion, size: int
) -> np.ndarray:
    columns = [slice(k, None, size) for k in motion]
    if len(motion) == 1:
        return jacobian[:, columns[0]].sum(1)
    (x, y), (by_x, by_y) = motion, (jacobian[:, column] for column in columns)
    defect = np.zeros(size, object)
    rows = np.flatnonzero((by_x != 0).any(1) | (by_y != 0).any(1))
    defect[rows] = by_y[rows] @ point[columns[0]] - by_x[rows] @ point[columns[1]]
    defect[x] += drift[y]
    defect[y] -= drift[x]
    return defect


def _eliminate(pivots: dict[int, _Row], row: _Row) -> None:
    """Add a row to a sparse echelon form, in which each row's last entry is its pivot, 1."""
    while row and (last := max(row)) in pivots:
        factor = row.pop(last)
        for k, entry in pivots[last].items():
            old = row.pop(k, 0)
            if abs(new := old - factor * entry) > _CANCELLED * abs(old):
                row[k] = new
    if row:
        pivot = row.pop(last)
        pivots[last] = {k: entry / pivot for k, entry in row.items()}


def _null_space(pivots: dict[int, _Row], motions: list[Motion]) -> Symmetries:
    kept: list[dict[int, mpf]] = []
    used: set[int] = set()
    for free in (k for k in range(len(motions)) if k not in pivots):
        charges = {free: mp.one}
        for k in sorted(pivots):
            terms = [entry * charges[j] for j, entry in pivots[k].items() if j in charges]
            if abs(total := mp.fsum(terms)) > _CANCELLED * mp.fsum(terms, absolute=True):
                charges[k] = -total
        # Overlapping turns do not commute. What they leave free is then refused as marginal.
        moved = [x for k in used | charges.keys() for x in motions[k]]
        if len(moved) == len(set(moved)):
            kept.append(charges)
            used |= charges.keys()
    order = sorted(used)
    entries = [_exact(charges.get(k, mp.zero).real) for charges in kept for k in order]
    return Symmetries(
        tuple(motions[k] for k in order), sp.ImmutableMatrix(len(kept), len(order), entries)
    )


def _exact(charge: mpf) -> sp.Expr:
    simple = sp.Rational(Fraction(float(charge)).limit_denominator(10_000))
    if abs(charge - to_precise(simple)) <= _CANCELLED * abs(charge):
        return simple
    return sp.Rational(mp.nstr(charge, 100))

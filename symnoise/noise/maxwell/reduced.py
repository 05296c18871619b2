"""The equations projected on a few fields for each mode and a few shapes of the inversion.

Each mode's first field is its steady light, and its two sidebands' coefficients are replaced by the
relative amplitude A and the rate of the phase. So the free phase, a pole at nu = 0, is divided out
exactly, and nothing cancels however small nu is.

A readout is a row of 2 M weights: on the amplitude of each mode's outgoing light, and then on the
rate of its phase.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.maxwell.equations import Equations, add_sides, both_sides

_BATCH_ENTRIES = 150_000


@dataclass(frozen=True, eq=False)
class FieldBasis:
    """Orthogonal rows, each as long as the steady light, which is the first."""

    fields: Complexes
    samples: Complexes  # [row, site]
    terms: Complexes  # [term, row, unknown]

    @classmethod
    def of(cls, equations: Equations, fields: Complexes) -> "FieldBasis":
        return cls(fields, equations.modes.grid.sample(fields), equations.wave_terms(fields))

    def joined(self, other: "FieldBasis") -> "FieldBasis":
        return FieldBasis(
            np.vstack([self.fields, other.fields]),
            np.vstack([self.samples, other.samples]),
            np.concatenate([self.terms, other.terms], axis=1),
        )


@dataclass(frozen=True, eq=False)
class _Projection:
    """One mode's constant matrices."""

    wave: Complexes  # [term, field, field]
    steady: Complexes  # the wave operator at nu = 0
    source: Complexes  # [field, shape]: of the field, by the inversion
    beating: Complexes  # [shape, field]: of the inversion, by the field
    holes: Reals  # [shape, shape]
    outlet: Complexes  # [field]


@dataclass(frozen=True, eq=False)
class Reduced:
    """`shapes[shape, site]` are real, and orthonormal under the quadrature weights."""

    equations: Equations
    bases: tuple[FieldBasis, ...]
    shapes: Reals

    @cached_property
    def projections(self) -> list[_Projection]:
        return [self._project(mode, basis) for mode, basis in enumerate(self.bases)]

    def _project(self, mode: int, basis: FieldBasis) -> _Projection:
        equations = self.equations
        light, weighted = equations.light[mode], self.shapes * equations.modes.grid.weights
        wave = basis.fields @ basis.terms.mT
        steady = np.tensordot(equations.steady_factors[mode], wave, 1)
        steady[0] = steady[:, 0] = 0  # the mode solves the wave equation
        return _Projection(
            wave,
            steady,
            _times(weighted, basis.samples * light).T,
            _times(weighted, basis.samples * (equations.inversion * light.conj())),
            (weighted * equations.intensity[mode]) @ self.shapes.T,
            basis.fields @ equations.outlets[mode],
        )

    @cached_property
    def _emissions(self) -> list[Complexes]:
        """For each mode, a root of the covariance of the noise that drives its fields."""
        weight = np.sqrt(self.equations.emission)
        return [
            np.transpose(np.linalg.qr((basis.samples * weight).T, mode="r")) for basis in self.bases
        ]

    def _systems(self, nu: Complexes) -> Iterator[tuple[slice, "System"]]:
        rows = len(self.shapes) + 2 * self.equations.count
        step = max(1, _BATCH_ENTRIES // rows**2)
        for start in range(0, len(nu), step):
            part = slice(start, start + step)
            yield part, System(self, np.asarray(nu[part], complex))

    def log_determinant(self, nu: Complexes) -> Complexes:
        """Its zeros are the poles, but for the free phases."""
        return np.concatenate([system.log_determinant() for _, system in self._systems(nu)])

    def adjoint(self, nu: Complexes, readouts: Complexes) -> tuple[list[Complexes], Complexes]:
        """See `System.adjoint`."""
        parts = [system.adjoint(readouts[part]) for part, system in self._systems(nu)]
        fields = [np.concatenate(each, axis=1) for each in zip(*(x for x, _ in parts), strict=True)]
        return fields, np.concatenate([shapes for _, shapes in parts])

    def responses(self, nu: Reals, readouts: Complexes) -> Complexes:
        """[frequency, readout, source]: to independent white sources of unit density."""
        columns = []
        for mode, fields in enumerate(self.adjoint(nu.astype(complex), readouts)[0]):
            strength = np.sqrt(self.equations.source_density(mode, np.array([nu, -nu])))
            upper, lower = strength[..., None, None] * (fields @ self._emissions[mode])
            columns += [upper, lower.conj()]
        return np.concatenate(columns, axis=2)


def _times(real: Reals, rows: Complexes) -> Complexes:
    """`real @ rows.T`, without a complex copy of `real`."""
    return (real @ np.ascontiguousarray(rows.T).view(float)).view(complex)


class System:
    """The reduced equations at some frequencies, with all fields but the steady light eliminated.

    The unknowns of `matrix` are the amplitudes, the phase rates and the shapes. Its rows are the
    upper sidebands' equations, the lower ones', and the inversion's.
    """

    def __init__(self, model: Reduced, nu: Complexes) -> None:
        equations, sides = model.equations, both_sides(nu)
        self._modes = modes = equations.count
        shapes, count = len(model.shapes), len(nu)
        self.matrix = np.zeros((count, 2 * modes + shapes, 2 * modes + shapes), complex)
        self._reading = np.zeros((count, 2 * modes, 2 * modes + shapes), complex)
        self._inner: list[Complexes] = []  # [side and frequency, field, field]
        self._outer: list[Complexes] = []  # how the eliminated fields enter the other rows
        burns = np.empty((count, modes), complex)
        inversion, beatings, answers = slice(2 * modes, None), [], []
        for mode, part in enumerate(model.projections):
            factors = equations.coefficients(mode, sides)
            quotient = np.tensordot(equations.wave_quotients(mode, sides, factors), part.wave, 1)
            wave = part.steady + sides[:, None, None] * quotient
            driven = np.concatenate(
                [wave[..., :1], -quotient[..., :1], factors.drive[:, None, None] * part.source], 2
            )
            outlet = np.column_stack([sides**0, -sides])[..., None] * part.outlet[1:] / 2
            beating = factors.beat[:, None, None] * part.beating[:, 1:]
            inner, outer = wave[:, 1:, 1:], np.concatenate([wave[:, :1, 1:], outlet, beating], 1)
            self._inner.append(inner)
            self._outer.append(outer)
            answer = np.linalg.solve(inner, -driven[:, 1:])
            # The steady light's equation and the two readouts; then the inversion's first columns.
            rows, columns = outer[:, :3] @ answer, beating @ answer[..., :2]
            rows[:, 0] += driven[:, 0]
            rows[:, [1, 2], [0, 1]] += 1 / 2
            direct = np.column_stack([factors.beat, -factors.beat_quotient])
            columns += part.beating[:, :1] * direct[:, None]
            own = slice(mode, 2 * modes, modes)
            light = np.stack([rows[:count, 0], rows[count:, 0].conj()], axis=1)
            for target, block in ((self.matrix, light), (self._reading, add_sides(rows[:, 1:]))):
                target[:, own, own], target[:, own, inversion] = block[..., :2], block[..., 2:]
            self.matrix[:, inversion, own] = add_sides(columns)
            burns[:, mode] = add_sides(factors.burn)
            beatings += [beating[:count], beating[count:].conj()]
            answers += [answer[:count, :, 2:], answer[count:, :, 2:].conj()]
        self.matrix[:, inversion, inversion] = np.concatenate(beatings, 2) @ np.concatenate(
            answers, 1
        )
        holes = np.array([part.holes for part in model.projections])
        self.matrix[:, inversion, inversion] += np.tensordot(burns, holes, 1)
        diagonal = 2 * modes + np.arange(shapes)
        self.matrix[:, diagonal, diagonal] += equations.inertia(nu)[:, None]

    def log_determinant(self) -> Complexes:
        return _log_determinant(self.matrix) + sum(
            add_sides(_log_determinant(inner)) for inner in self._inner
        )

    def adjoint(self, readouts: Complexes) -> tuple[list[Complexes], Complexes]:
        """How `readouts[frequency, readout]` answer a source in each equation.

        For each mode the fields' coefficients [side, frequency, readout, field], those of the
        lower side conjugated; and the shapes' [frequency, readout, shape].
        """
        modes = self._modes
        solved = np.linalg.solve(self.matrix.mT, (readouts @ self._reading).mT).mT
        shapes, fields = solved[..., 2 * modes :], []
        for mode, (inner, outer) in enumerate(zip(self._inner, self._outer, strict=True)):
            light = np.concatenate([solved[..., mode], solved[..., modes + mode].conj()])[..., None]
            shared = np.concatenate([readouts[..., mode::modes], -shapes], axis=2)
            weights = np.concatenate([-light, np.concatenate([shared, shared.conj()])], axis=2)
            rest = np.linalg.solve(inner.mT, (weights @ outer).mT).mT
            fields.append(np.array(np.split(np.concatenate([light, rest], axis=2), 2)))
        return fields, np.asarray(shapes, complex)


def _log_determinant(matrices: Complexes) -> Complexes:
    sign, size = np.linalg.slogdet(matrices)
    return np.maximum(size, -1e6) + 1j * np.angle(sign)

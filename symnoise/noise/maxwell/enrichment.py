"""Growing the reduced model by the errors of its adjoint solutions (Davidson's method).

The errors are found on the full grid. Near the line that takes only the factorizations at nu = 0.
"""

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.maxwell.equations import Equations, both_sides
from symnoise.noise.maxwell.reduced import FieldBasis, Reduced

_RANGE = 1e-4  # of the directions that are added at one time, in size
_LEAST_NEW = 1e-12  # a smaller part of a unit vector is rounding
_OF_TOLERANCE = 1e-3  # a resonance magnifies the solution's error


def first_model(equations: Equations) -> Reduced:
    """The steady light alone, and the holes that it burns at high and low frequencies."""
    bases = tuple(FieldBasis.of(equations, field[None]) for field in equations.modes.fields)
    holes, rate = equations.inversion * equations.intensity, 1 + equations.modes.saturation
    empty = Reduced(equations, bases, np.empty((0, len(rate))))
    return _extend(empty, [], _unit_shapes(equations, np.vstack([holes, holes * rate])))


def with_fields(model: Reduced, mode: int, fields: Complexes) -> Reduced:
    """The model with more fields for one mode, and the holes that they burn with its light."""
    equations = model.equations
    beats = equations.modes.grid.sample(fields) * equations.light[mode].conj()
    units = fields / np.linalg.norm(fields, axis=1, keepdims=True)
    added = [units if each == mode else units[:0] for each in range(equations.count)]
    return _extend(model, added, _unit_shapes(equations, equations.inversion * beats))


def enrich(model: Reduced, nu: Complexes, readouts: Complexes, near: float) -> Reduced:
    """A better model of `readouts[frequency, readout]`, or this one if it is good enough.

    Frequencies beyond `near` get factorizations of their own.
    """
    equations, grid = model.equations, model.equations.modes.grid
    coefficients, shape_coefficients = model.adjoint(nu, readouts)
    nu = np.repeat(nu, readouts.shape[1])
    sides, readouts = both_sides(nu), readouts.reshape(len(nu), -1)
    coefficients = [each.reshape(len(sides), -1) for each in coefficients]
    compliance = equations.compliance(nu)
    inversion, size = np.zeros_like(compliance), np.zeros(len(nu))
    for mode, (basis, weights) in enumerate(zip(model.bases, coefficients, strict=True)):
        drive = equations.coefficients(mode, sides).drive[:, None]
        upper, lower = np.split((drive * weights) @ (basis.samples * equations.light[mode]), 2)
        inversion -= compliance * (upper + lower.conj())
        size += np.sqrt(np.abs(compliance * upper) ** 2 @ grid.weights)
        size += np.sqrt(np.abs(compliance * lower) ** 2 @ grid.weights)
    errors = (inversion - shape_coefficients.reshape(len(nu), -1) @ model.shapes) / size[:, None]
    both = np.vstack([inversion, inversion.conj()])
    residuals = [
        _residuals(model, mode, sides, weights, both, readouts)
        for mode, weights in enumerate(coefficients)
    ]
    return _extend(model, _corrections(model, sides, residuals, near), errors)


def _residuals(
    model: Reduced,
    mode: int,
    sides: Complexes,
    coefficients: Complexes,
    inversion: Complexes,
    readouts: Complexes,
) -> Complexes:
    """Of one mode's adjoint wave equations, relative to their solutions."""
    equations, basis = model.equations, model.bases[mode]
    grid, light = equations.modes.grid, basis.fields[0]
    gain = equations.coefficients(mode, nu := np.append(sides, 0))
    quotient = equations.wave_quotients(mode, nu, gain)
    factors = (sides[:, None] * quotient[:-1])[:, :, None] * coefficients[:, None]
    factors[..., 1:] += equations.steady_factors[mode, :, None] * coefficients[:, None, 1:]
    amplitude, rate = np.vstack([readouts, readouts.conj()])[:, mode :: equations.count].T
    beating = grid.weights * equations.inversion * equations.light[mode].conj()
    residuals = np.outer((amplitude - sides * rate) / 2, equations.outlets[mode])
    residuals -= grid.scatter(gain.beat[:-1, None] * beating * inversion)
    residuals -= np.tensordot(factors, basis.terms, 2)
    # The part that would only drive the mode itself is the reduced model's to handle.
    slope = quotient[-1] @ basis.terms[:, 0]
    residuals -= np.outer(residuals @ light / (slope @ light), slope)
    sizes = np.linalg.norm(coefficients, axis=1).reshape(2, -1).max(axis=0) * np.linalg.norm(light)
    return residuals / np.tile(sizes, 2)[:, None]


def _corrections(
    model: Reduced, sides: Complexes, residuals: list[Complexes], near: float
) -> list[Complexes]:
    equations, far = model.equations, np.abs(sides) > near
    leading = [_leading_rows(each[~far], 0.0) for each in residuals]
    stacked = np.zeros((max(map(len, leading)), *equations.modes.fields.shape), complex)
    for mode, rows in enumerate(leading):
        stacked[: len(rows), mode] = rows
    solved = [equations.steady_solver(rows) for rows in stacked]
    for index in np.flatnonzero(far):
        solve = equations.modes.grid.factor(
            equations.modes.omega + sides[index], equations.inversion, None
        )
        solved.append(solve(np.array([each[index] for each in residuals])))
    return list(np.array(solved).reshape(-1, *stacked.shape[1:]).swapaxes(0, 1))


def _extend(model: Reduced, fields: list[Complexes], shapes: Complexes) -> Reduced:
    """Add what is new in these rows, whose sizes say how much each matters."""
    equations, bases = model.equations, list(model.bases)
    least = max(_OF_TOLERANCE * equations.tolerance, _LEAST_NEW)
    for mode, rows in enumerate(fields):
        length = np.linalg.norm(bases[mode].fields[0])
        if len(new := _new_directions(rows, bases[mode].fields / length, least)):
            bases[mode] = bases[mode].joined(FieldBasis.of(equations, length * new))
    root = np.sqrt(equations.modes.grid.weights)
    parts = np.vstack([shapes.real, shapes.imag]) * root
    new = _new_directions(parts, model.shapes * root, least)
    if not len(new) and tuple(bases) == model.bases:
        return model
    new = np.divide(new, root, out=np.zeros_like(new), where=root > 0)
    return Reduced(equations, tuple(bases), np.vstack([model.shapes, new]))


def _unit_shapes(equations: Equations, shapes: np.ndarray) -> Complexes:
    sizes: Reals = np.sqrt(np.abs(shapes) ** 2 @ equations.modes.grid.weights)
    return shapes / sizes[:, None] + 0j


def _leading_rows(rows: np.ndarray, least: float) -> np.ndarray:
    """The largest singular directions, each times its singular value."""
    squares, mixes = np.linalg.eigh(rows @ rows.conj().T)
    kept = squares > max(least**2, _RANGE**2 * squares.max(initial=0))
    leading: np.ndarray = mixes[:, kept].conj().T @ rows
    return leading


def _new_directions(rows: np.ndarray, basis: np.ndarray, least: float) -> np.ndarray:
    """Orthonormal rows for the parts of `rows`, larger than `least`, that `basis` lacks."""
    dual = basis.conj().T
    for floor in (least, 0.5):  # the second pass removes the rounding errors of the first
        rows = _leading_rows(rows - (rows @ dual) @ basis, floor)
        rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    return rows

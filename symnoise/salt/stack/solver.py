"""The steady state of a stack: followed on a modest mesh, then refined to a tolerance."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from symnoise.arrays import Complexes
from symnoise.errors import PhysicsError
from symnoise.laser.cavity import Cavity, Stack
from symnoise.salt.coefficients import SampledModes, describe, disagreement
from symnoise.salt.continuation import raise_pump, settle
from symnoise.salt.limits import fold_doubts
from symnoise.salt.newton import FINAL_TOLERANCE, Modes, converge
from symnoise.salt.stack.medium import segmented
from symnoise.salt.stack.mesh import Mesh
from symnoise.salt.stack.window import survey
from symnoise.salt.state import SteadyState, Threshold
from symnoise.salt.thresholds import Crossings, find_thresholds, locate

TOLERANCE = 1e-9  # of the coefficients
PATH_DEGREE, PATH_ROUGHNESS = 10, 3e-2
_FINAL_DEGREES = (16, 20)
_FINAL_ROUGHNESS = (1e-5, 1e-7, 1e-9)
_CEILING = 1e3  # the largest inversion at which a threshold is sought, over the largest |eps|


@dataclass(frozen=True, eq=False)
class Branch:
    """Where the path from zero pump has led. The modes are in the order in which they came on."""

    modes: Modes
    doubts: tuple[str, ...] = ()


def steady_state(cavity: Cavity) -> SteadyState:
    crossings = lowest_crossings(cavity)
    return finished(cavity, ascend(cavity, crossings), polished(crossings))


def first_mesh(cavity: Cavity) -> Mesh:
    """Elements that resolve the passive cavity around the gain line."""
    medium = segmented(cast(Stack, cavity.geometry))
    mesh = Mesh(medium, survey(medium, cavity.gain), medium.edges, PATH_DEGREE, PATH_ROUGHNESS)
    return mesh.adapted(0 * mesh.profile, _no_fields(mesh))[0]


def _no_fields(mesh: Mesh) -> Complexes:
    return np.empty((0, mesh.size), complex)


def lowest_crossings(cavity: Cavity) -> Crossings:
    mesh = first_mesh(cavity)
    if not np.any(mesh.profile > 0):
        empty = np.empty(0)
        return Crossings(mesh, empty, empty, _no_fields(mesh), empty)
    if not any(mesh.medium.outside) and not (mesh.medium.eps.imag.any() or mesh.medium.lines):
        raise PhysicsError(
            "a cavity between two mirrors with no absorption loses no light, so it has no"
            ' threshold and no steady state: make an end "open", or give a layer an eps_imag'
        )
    single_pass = 1 / (cavity.gain.omega_a * (mesh.weights @ np.abs(mesh.profile)))
    strongest = np.abs(mesh.nodal_eps).max() / mesh.profile.max()
    ceiling = max(cavity.gain.pump, 100 * single_pass, min(_CEILING * strongest, 1e4 * single_pass))
    return find_thresholds(mesh, single_pass, ceiling)


def polished(crossings: Crossings) -> tuple[Threshold, ...]:
    """The thresholds, on elements of the final degree."""
    mesh, fields = cast(Mesh, crossings.grid).refined(crossings.fields, 1, _FINAL_DEGREES[0], 1.0)
    fine = locate(mesh, crossings.pump, crossings.omega, fields)
    best = fine if len(fine.pump) == len(crossings.pump) else crossings
    return tuple(
        Threshold(float(pump), float(omega))
        for pump, omega, direction in zip(best.pump, best.omega, best.direction, strict=True)
        if direction > 0
    )


def ascend(cavity: Cavity, crossings: Crossings) -> Branch:
    pump = cavity.gain.pump
    if not len(crossings.pump) or pump <= crossings.pump[0]:
        return Branch(Modes(crossings.grid, np.empty(0), crossings.fields[:0], np.array([pump])))
    ascent = raise_pump(crossings.first(), pump)
    return Branch(ascent.end.modes, fold_doubts(ascent.folds, pump))


def finished(cavity: Cavity, branch: Branch, thresholds: tuple[Threshold, ...]) -> SteadyState:
    """Refine until two degrees agree on the coefficients, or rounding stops the progress."""

    def described(modes: Modes) -> SteadyState:
        sampled = _sampled(modes)
        return describe(cavity.gain, cavity.noise, sampled, thresholds, doubts=branch.doubts)

    modes, error = branch.modes, np.inf
    if not len(modes.omega):
        return replace(described(modes), error_estimate=TOLERANCE)
    for roughness in _FINAL_ROUGHNESS:
        coarse = _reconverged(modes, _FINAL_DEGREES[0], roughness)
        modes = _reconverged(coarse, _FINAL_DEGREES[1], np.inf)
        state = described(modes)
        last, error = error, disagreement(state, described(coarse))
        if error < TOLERANCE or error > last / 3:
            break
    return replace(state, error_estimate=error)


def _reconverged(modes: Modes, degree: int, roughness: float) -> Modes:
    mesh, fields = cast(Mesh, modes.grid).refined(modes.fields, 1, degree, roughness)
    guess = replace(modes, grid=mesh, fields=fields).adapted()
    found = converge(guess, tolerance=FINAL_TOLERANCE)
    if found is not None and np.all(found.intensity > 0):
        return found
    settled = settle(guess, FINAL_TOLERANCE)  # a mode is within the mesh's error of its threshold
    if settled is None:
        raise PhysicsError("the steady state did not converge when the grid was refined")
    return settled.modes


def _sampled(modes: Modes) -> SampledModes:
    mesh, order = cast(Mesh, modes.grid), np.argsort(modes.omega)
    omega = modes.omega[order]
    light = (np.sqrt(modes.intensity)[:, None] * modes.fields)[order]
    shape = (len(omega), mesh.x.size)
    dispersion, slope = (
        np.repeat(part[:, mesh.segment], mesh.degree + 1, axis=1)
        for part in mesh.medium.dispersion(
            (omega if len(omega) else [mesh.gain.omega_a]) + np.array(0j)
        )
    )
    ends, index = light[:, [0, -1]], np.array(mesh.medium.outside)
    pumped = np.zeros(mesh.x.shape, bool)
    pumped[mesh.pumped] = True
    return SampledModes(
        points=mesh.x.ravel(),
        weights=mesh.nodal_weights.ravel(),
        profile=mesh.nodal_profile.ravel(),
        omega=omega,
        light=light[:, mesh.unknown].reshape(shape),
        eps=mesh.nodal_eps.ravel() + dispersion,
        eps_slope=slope[: len(omega)],
        tail=1j * ends**2 @ index,
        output_intensity=np.abs(ends) ** 2 @ index,
        pumped=pumped.ravel(),
    )

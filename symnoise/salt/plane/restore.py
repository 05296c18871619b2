"""Rebuilding the grid of a two-dimensional steady state, and the modes on it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Cavity
from symnoise.salt.core.continuation import reconverge
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.core.newton import Modes
from symnoise.salt.core.state import SteadyState
from symnoise.salt.plane import resolution
from symnoise.salt.plane.element import reference_triangle
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.mesh import Mesh
from symnoise.salt.plane.operators import Operators, build_operators, concatenate_rules
from symnoise.salt.plane.outline import pairs
from symnoise.salt.plane.quadrature import Rule, box_rules
from symnoise.salt.plane.solver import mesh_cavity
from symnoise.salt.plane.window import Window, survey


def restore_modes(cavity: Cavity, state: SteadyState) -> Modes:
    """The state holds the fields only inside the box. One solve a mode gives them everywhere."""
    mesh, band = mesh_cavity(cavity)
    operators, empty = _operators_of(mesh, state), np.empty(0)
    unsurveyed = Window(band, empty, empty, empty, Resonances(*np.empty((2, 0), complex)))
    grid = Grid(operators, cavity.gain, unsurveyed)
    rules = operators.rules
    pumped = np.concatenate([np.full(rule.weights.size, rule.profile.any()) for rule in rules])
    point = np.maximum(np.cumsum(concatenate_rules(rules, "weights") > 0) - 1, 0)[pumped]
    light = state.a0[:, None] * state.fields[:, point]
    pins = np.abs(grid.scatter(grid.weights * light)).argmax(axis=1)
    sources = np.zeros((state.modes, operators.size), complex)
    sources[np.arange(state.modes), pins] = 1
    fields = grid.factor(state.omega.astype(complex), state.inversion[point], pins)(sources)
    values = grid.sample(fields)
    scales = (values.conj() * light) @ grid.weights / (np.abs(values) ** 2 @ grid.weights)
    levels = np.append(np.ones(state.modes), state.pump)
    return Modes(grid, state.omega, scales[:, None] * fields, levels)


def coarse_modes(modes: Modes) -> Modes:
    """The modes on a grid that is small enough for a search of the poles."""
    fine = cast(Grid, modes.grid)
    operators = build_operators(fine.operators.mesh, min(fine.degree, 6), 1.0)
    grid = Grid(operators, fine.gain, survey(operators, fine.gain, fine.window.band))
    fields = operators.interpolated(modes.fields, fine.operators)
    return reconverge(replace(modes, grid=grid, fields=fields).normalized(), marginal=False)


def _operators_of(mesh: Mesh, state: SteadyState) -> Operators:
    """Those of the degree and crowding whose quadrature points are the state's."""
    for crowding in _crowdings(mesh, state.pump / state.thresholds[0].pump):
        for degree in (6, 8, 10, 12, 5, 7, 9, 11, 13):  # an odd one is a last resort
            rules = _rules(mesh, degree, crowding)
            real = concatenate_rules(rules, "weights") > 0
            points = pairs(concatenate_rules(rules, "points")[real])
            if points.shape == state.points.shape and np.allclose(points, state.points):
                return build_operators(mesh, degree, crowding)
    raise PhysicsError("the saved steady state is not on this cavity's grid: solve it again")


def _crowdings(mesh: Mesh, pump_ratio: float) -> Iterator[float]:
    """One for each degree at which the modes may have been followed."""
    for degree in range(resolution.FIRST_DEGREE, 12, 2):
        sites = sum(rule.weights.size for rule in _rules(mesh, degree, 1.0) if rule.profile.any())
        yield resolution.crowding(sites, pump_ratio)


def _rules(mesh: Mesh, degree: int, crowding: float) -> list[Rule]:
    element = reference_triangle(degree)
    unnumbered = np.zeros((len(mesh.triangles), len(element.nodes)), np.intp)
    return box_rules(mesh, element, unnumbered, crowding)

"""A cavity's steady state and its static response, as the formula `decay_rates` takes them."""

from typing import cast

import numpy as np

from symnoise._generated.gain import hole_weight
from symnoise._support.arrays import Complexes, Reals
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError
from symnoise.laser.cavity import Cavity
from symnoise.laser.reader import Source
from symnoise.noise.solution import Solution, solve
from symnoise.salt.core.newton import Modes
from symnoise.salt.core.response import Response, wave_operator
from symnoise.salt.restore import lasing_modes

Arguments = dict[str, float | Reals | Complexes]
Change = Complexes | float

_RING = 1j ** np.arange(4)  # Cauchy's formula on these points is good to the fourth order
_RADIUS = 1e-3


@on_one_thread
def decay_arguments(laser: Source | Solution) -> Arguments:
    """The arguments of the formula `decay_rates`: a cavity's modes and their static response.

    Parameters
    ----------
    laser : path, str, mapping, Laser or Solution
        A cavity above threshold, in one dimension or two.

    Returns
    -------
    dict
        By the arguments' names, in normalized units (c = 1, angular rates), as are the formula's
        results. The sites are the pumped points. ``psi[mu, nu]`` and ``n[mu, nu]`` are the changes
        of mode mu when the inversion is raised by the holes of mode nu.

    Raises
    ------
    InputError
        If the laser is not a cavity.
    PhysicsError
        If it has no noise theory, as below threshold.

    Examples
    --------
    >>> import symnoise
    >>> decay_rates = symnoise.compile_formula("decay_rates", "numpy")
    >>> Omega, Gamma_osc, Gamma = decay_rates(**symnoise.decay_arguments("slab_one_mode"))
    >>> print(f"{Gamma_osc[0]:.3g} {Gamma[0]:.3g}")
    0.000578 0.000549
    """
    solution = solve(laser)
    cavity = solution.laser.system
    if not (
        isinstance(cavity, Cavity) and isinstance(solution, Solution) and solution.steady_state
    ):
        raise InputError("the modes' response needs a cavity: a file with [cavity] or [plane]")
    solution.require_oscillator()
    return static_response(lasing_modes(cavity, solution.steady_state))


def static_response(modes: Modes) -> Arguments:
    """As `decay_arguments`, from modes on their grid."""
    grid, gain, inversion = modes.grid, modes.grid.gain, modes.inversion
    omega = modes.omega
    fields: Complexes = np.sqrt(modes.intensity)[:, None] * modes.fields

    def norms(shift: Change, change: Change, d: Change) -> Complexes:
        """Analytic in all three, so the inversion may be complex too."""
        moved, level = fields + change, cast(Reals, inversion + d)
        slope = wave_operator(grid, np.asarray(omega + shift, complex), moved, level)[1]
        return np.asarray(np.sum(moved * slope, axis=1))

    light = grid.sample(fields)
    line = hole_weight(omega, gain.omega_a, gain.gamma_perp)[0]
    response, psi, n = Response(grid, omega, fields, inversion), [], []
    for holes in line[:, None] * inversion * np.abs(light) ** 2:
        shift = response.sensitivity @ holes
        change = response.field_change(holes, shift, correcting=False)
        rates = (np.abs(shift).max() / gain.gamma_perp, np.abs(holes / inversion.max()).max())
        steps = _RADIUS * _RING / max(*rates, np.abs(change).max() / np.abs(fields).max())
        n.append(np.mean([norms(z * shift, z * change, z * holes) / z for z in steps], axis=0))
        psi.append(grid.sample(change))
    atoms = ("omega_a", "gamma_perp", "gamma_par", "henry_alpha")
    return {name: getattr(gain, name) for name in atoms} | {
        "omega": omega,
        "W": grid.weights,
        "D": inversion,
        "E": light,
        "N": norms(0.0, 0.0, 0.0),
        "psi": np.stack(psi, axis=1),
        "n": np.stack(n, axis=1),
    }

"""A two-dimensional steady state as maps: the cavity, its modes, the inversion and gamma."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import Delaunay, KDTree

from symnoise.arrays import Reals
from symnoise.laser.scale import Scale
from symnoise.plots.figure import new_figure
from symnoise.salt.state import SteadyState

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PIXELS = 400  # along the longer side of a map
_MOST_MODES = 6
_LONGEST = 4.0  # a box more elongated than this is not drawn to scale


class _Canvas:
    """Pixels over a part of the plane, each coloured from the three points around it."""

    def __init__(self, points: Reals, low: Reals, high: Reals) -> None:
        self.extent = (low[0], high[0], low[1], high[1])
        self.aspect = float(np.clip((high - low)[1] / (high - low)[0], 1 / _LONGEST, _LONGEST))
        counts = np.rint(_PIXELS * np.minimum([1 / self.aspect, self.aspect], 1)).astype(int)
        axes = (np.linspace(*ends) for ends in zip(low, high, counts, strict=True))
        pixels = np.stack(np.meshgrid(*axes), axis=-1)
        nearest = KDTree(points).query(pixels)[1]
        used = np.flatnonzero(np.all(abs(points - (low + high) / 2) < 0.6 * (high - low), axis=1))
        if len(used) > 2 * nearest.size:
            used = np.unique(nearest)
        mesh = Delaunay(points[used])
        triangle = mesh.find_simplex(pixels)
        self._corners = used[mesh.simplices[triangle]]
        self._corners[triangle < 0] = nearest[triangle < 0, None]
        affine = mesh.transform[triangle]
        shares = np.einsum("...ij,...j", affine[..., :2, :], pixels - affine[..., 2, :])
        shares[triangle < 0] = 0
        self._shares = np.dstack([shares, 1 - shares.sum(axis=-1)])

    def image(self, values: Reals) -> Reals:
        return np.sum(values[self._corners] * self._shares, axis=-1)


@dataclass(frozen=True)
class _Map:
    title: str
    colours: str
    canvas: _Canvas
    image: Reals


def plot_plane(state: SteadyState, scale: Scale, title: str = "") -> "Figure":
    nanometres = scale.nanometres(state.points)
    points, unit = (state.points, "") if nanometres is None else (nanometres, " (nm)")
    maps = _field_maps(state, scale, points) + _gain_maps(state, scale, points)
    aspect = maps[0].canvas.aspect
    columns = 1 if aspect < 0.4 or len(maps) == 1 else 2 if len(maps) in (2, 4) else 3
    rows, width = -(-len(maps) // columns), 6.0 if aspect < 0.4 else 3.0 / max(aspect, 1) ** 0.5
    figure = new_figure(columns * (width + 1.6), rows * (width * aspect + 0.8) + 0.3, title)
    for place, each in enumerate(maps, 1):
        axes = figure.add_subplot(rows, columns, place, xlabel=f"$x${unit}", ylabel=f"$y${unit}")
        extent = each.canvas.extent
        drawn = axes.imshow(each.image, each.colours, origin="lower", extent=extent, aspect="auto")
        axes.set_box_aspect(each.canvas.aspect)
        axes.set_title(each.title, fontsize="medium")
        figure.colorbar(drawn, ax=axes, shrink=0.9)
    return figure


def _field_maps(state: SteadyState, scale: Scale, points: Reals) -> list[_Map]:
    canvas = _Canvas(points, points.min(axis=0), points.max(axis=0))
    maps = [_Map(r"Re $\varepsilon_c$", "Greys", canvas, canvas.image(state.eps.real))]
    for mode in np.sort(np.argsort(-state.a0)[:_MOST_MODES]):
        wavelength = scale.wavelength(omega := state.omega[mode])
        place = rf"$\omega$ = {omega:.6g}" if wavelength is None else f"{wavelength:.7g} nm"
        image = canvas.image(np.abs(state.a0[mode] * state.fields[mode]))
        maps.append(_Map(f"$|a_0 E|$ of mode {mode}, {place}", "magma", canvas, image))
    return maps


def _gain_maps(state: SteadyState, scale: Scale, points: Reals) -> list[_Map]:
    """Drawn closer up, around what is pumped."""
    pumped = points[state.profile != 0]
    if not len(pumped):
        return []
    rim = 0.1 * np.ptp(pumped, axis=0).max()
    low = np.maximum(points.min(axis=0), pumped.min(axis=0) - rim)
    canvas = _Canvas(points, low, np.minimum(points.max(axis=0), pumped.max(axis=0) + rim))
    # Beside an interface, only the points on its pumped side count.
    share = canvas.image(1.0 * (state.profile != 0))
    mask = 1 / np.where(share > 0.5, share, np.nan)
    if not state.modes:
        image = mask * canvas.image(state.inversion)
        return [_Map("unsaturated inversion $D_0 F$", "viridis", canvas, image)]
    rate = r"$\gamma$" + (" (1/s)" if scale.physical else "")
    gamma = state.gamma * (state.profile != 0) / scale.time(1.0)
    return [
        _Map("inversion $D$", "viridis", canvas, mask * canvas.image(state.inversion)),
        _Map(rate, "cividis", canvas, mask * canvas.image(gamma)),
    ]

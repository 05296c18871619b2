"""A two-dimensional steady state as maps: the cavity, its modes, the inversion and gamma."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from scipy.spatial import Delaunay, KDTree

from symnoise._support.arrays import Reals
from symnoise._support.figure import new_figure
from symnoise.laser.scale import Scale
from symnoise.salt.core.state import SteadyState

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
        distance, nearest = KDTree(points).query(pixels)
        self._spacing = 2 * np.median(distance) * (counts / (high - low))[::-1]  # in pixels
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

    def image_within(self, region: NDArray[np.bool_], values: Reals) -> Reals:
        """Blank outside the region, whose ragged edge between the points is smoothed."""
        share, image = self.image(region.astype(float)), self.image(region * values)
        soft_share, soft_image = (gaussian_filter(a, self._spacing) for a in (share, image))
        with np.errstate(all="ignore"):
            inside = np.where(share > 0.2, image / share, soft_image / soft_share)
        return np.where(soft_share > 0.5, inside, np.nan)


@dataclass(frozen=True)
class _Map:
    title: str
    colours: str
    canvas: _Canvas
    image: Reals
    scale_label: str = ""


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
        figure.colorbar(drawn, ax=axes, shrink=0.9, label=each.scale_label)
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
    pumped = state.profile != 0
    if not pumped.any():
        return []
    rim = 0.1 * np.ptp(points[pumped], axis=0).max()
    low = np.maximum(points.min(axis=0), points[pumped].min(axis=0) - rim)
    canvas = _Canvas(points, low, np.minimum(points.max(axis=0), points[pumped].max(axis=0) + rim))
    inversion = canvas.image_within(pumped, state.inversion)
    if not state.modes:
        return [_Map("unsaturated inversion $D_0 F$", "viridis", canvas, inversion.round(12))]
    rate = canvas.image_within(pumped, state.gamma / scale.time(1.0))
    return [
        _Map("inversion $D$", "viridis", canvas, inversion),
        _Map(r"$\gamma$", "cividis", canvas, rate, "rate (1/s)" if scale.physical else ""),
    ]

"""The noise spectrum of one lasing mode, from a laser's description."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError
from symnoise._support.files import PathLike
from symnoise._support.tables import Table, html_tables
from symnoise.laser import limits
from symnoise.laser.description import Laser
from symnoise.laser.reader import Source
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.noise.spectrum import validity
from symnoise.noise.spectrum.exact import exact_spectrum_with_error
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.models import evaluate, require_model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_POINTS = 10_000_000
_ROWS_SHOWN = 200


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The two-sided spectrum of one mode's field, against the detuning from its line.

    It integrates to 2 pi over angular detuning. Where the laser has physical units, the detuning
    is in Hz and the spectrum, in 1/Hz, integrates to 1.
    """

    laser: Laser
    mode: int
    model: str
    detuning: Reals
    spectrum: Reals
    linewidth: float
    sidebands: Reals  # the relaxation frequencies
    resolved: bool  # whether the detunings were chosen to resolve every peak
    decimals: tuple[str, ...] | None = None  # the spectrum to the digits that were asked for

    def plot(self, *others: "Spectrum", path: PathLike | None = None) -> "Figure":
        """The line, the sidebands and the wings, with any other spectra laid over them."""
        from symnoise._support.figure import save_figure
        from symnoise.noise.spectrum.plot import plot_spectra

        if not all(isinstance(each, Spectrum) for each in others):
            raise InputError("only spectra can be laid over a spectrum; give a file as path=...")
        if any(each.laser.scale.physical != self.laser.scale.physical for each in others):
            raise InputError("a spectrum in Hz and one in normalized units cannot share a plot")
        figure = plot_spectra((self, *others))
        if path is not None:
            save_figure(figure, path)
        return figure

    def _repr_html_(self) -> str:
        return html_tables(self.laser.name, [spectrum_table([self], _ROWS_SHOWN)])


@on_one_thread
def noise_spectrum(
    laser: Source | Solution,
    detuning: ArrayLike | None = None,
    *,
    mode: int = 0,
    model: str = "exact",
    digits: int | None = None,
) -> Spectrum:
    """The spectrum of one mode, by default at detunings that resolve every peak.

    `model` is "exact", "corrected" or "printed". With `digits`, the result's `decimals` hold that
    many correct digits; detunings may then be decimal strings.
    """
    require_model(model)
    points = None if detuning is None else checked_points(detuning, "detuning")
    solution, oscillator = solve_for_noise(laser)
    oscillator.require_mode(mode)
    scale, linewidth = solution.laser.scale, float(solution.linewidth[mode])
    if not linewidth > 0:
        raise PhysicsError(f"mode {mode} has no noise, so its spectrum is a delta function")
    if points is None:
        points = scale.frequency(default_grid(oscillator, mode))
    angular, decimals = scale.angular(points), None
    if digits is not None:
        from symnoise.noise.precise.spectrum import precise_spectrum

        typed = np.ravel(np.asarray(points if detuning is None else detuning, dtype=object))
        decimals = precise_spectrum(solution, list(map(str, typed)), mode, model, digits)
        values = np.array(decimals, float) / scale.time(1.0)
    elif model == "exact":
        values, error = exact_spectrum_with_error(oscillator, angular, mode)
        validity.warn_if_rounded(error, points)
    else:
        values = evaluate(oscillator, angular, mode, model)
    if model != "exact":
        validity.warn_if_approximate(oscillator, angular, mode, model, values)
    return Spectrum(
        solution.laser,
        int(mode),
        model,
        frozen(points),
        frozen(scale.time(values) if decimals is None else np.array(decimals, float)),
        linewidth,
        frozen([each.frequency for each in solution.relaxation]),
        detuning is None,
        decimals,
    )


def checked_points(values: ArrayLike, name: str) -> Reals:
    """The frequencies or times that a user asked for, as a flat array."""
    count = len(values) if isinstance(values, Sequence) else np.size(values)
    limits.require_within(count, MOST_POINTS, f"{name} has {{}} points")
    try:
        if np.iscomplexobj(values):
            raise TypeError
        points = np.atleast_1d(np.asarray(values, float))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or a list of them") from None
    if points.ndim != 1 or not len(points):
        raise InputError(f"{name} must be a flat list, not empty; its shape is {points.shape}")
    if not (np.abs(points) <= limits.MAGNITUDE).all():
        raise InputError(f"{name} must be finite, and at most {limits.MAGNITUDE:g} in size")
    return points


def spectrum_table(spectra: Sequence[Spectrum], most_rows: int = MOST_POINTS) -> Table:
    """Every point that was asked for; of an automatic grid, only those on the peaks."""
    first = spectra[0]
    physical = first.laser.scale.physical
    caption = (
        f"Spectrum of mode {first.mode}, whose linewidth is {first.linewidth:.7g}"
        + (" Hz (unit area" if physical else " (angular frequencies; area 2 pi")
        + "; positive detuning is blue)"
    )
    headings = ["detuning (Hz)" if physical else "detuning"]
    headings += [each.model + (" (1/Hz)" if physical else "") for each in spectra]
    columns = [first.detuning, *(each.decimals or each.spectrum for each in spectra)]
    if not first.resolved:
        rows = range(min(len(first.detuning), most_rows))
        if len(rows) < len(first.detuning):
            caption += f"\nThe first {len(rows)} of {len(first.detuning)} points:"
        return Table(caption, headings, [[column[row] for column in columns] for row in rows])
    landmarks = [
        *(("red sideband", -frequency) for frequency in first.sidebands[::-1]),
        ("line, red flank", -first.linewidth / 2),
        ("line, centre", 0.0),
        ("line, blue flank", first.linewidth / 2),
        *(("blue sideband", frequency) for frequency in first.sidebands),
    ]
    nearest = [(name, int(np.abs(first.detuning - at).argmin())) for name, at in landmarks]
    return Table(
        f"{caption}\nThe points nearest the peaks, of {len(first.detuning)} in all:",
        ["feature", *headings],
        [[name, *(column[row] for column in columns)] for name, row in nearest],
    )

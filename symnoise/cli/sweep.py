"""`symnoise sweep`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symnoise._support.errors import InputError
from symnoise._support.figure import figure_format, save_figure
from symnoise.cli import options
from symnoise.cli.output import Output, output_options

if TYPE_CHECKING:
    from symnoise.noise.sweeps.result import Sweep


@click.command("sweep")
@options.laser_argument
@click.argument("parameter", default="pump")
@click.option("--from", "start", type=float, help="The first value.  [default for the pump: 0]")
@click.option("--to", "stop", type=float, help="The last value.  [default: the file's]")
@click.option("--points", default=41, show_default=True, help="The number of values.")
@click.option("--log", is_flag=True, help="Space the values evenly in their logarithm.")
@click.option("--at", metavar="LIST", callback=options.number_list, help="The values themselves.")
@options.workers_option
@options.scheduler_option
@click.option(
    "--checkpoint",
    type=click.Path(path_type=Path),
    default=".",
    help="The file or folder that keeps the sweep's progress.  [default: this folder]",
)
@click.option(
    "--profiles",
    type=options.OUTPUT_FILE,
    callback=options.writable,
    help="Plot the modes, inversion and gamma(x) at the last value.",
)
@output_options()
def command(
    laser: str,
    parameter: str,
    start: float | None,
    stop: float | None,
    points: int,
    log: bool,
    at: list[str] | None,
    profiles: Path | None,
    output: Output,
    **settings: Any,
) -> None:
    """Follow a laser as one of its numbers changes.

    PARAMETER is the pump, or any number of the file, such as gamma_perp or
    cavity.layers.0.thickness. Its values are in the unit that the file gives it. After Ctrl-C, the
    same command resumes.
    """
    from symnoise.laser.cavity import Cavity
    from symnoise.laser.model import Model
    from symnoise.laser.reader import load
    from symnoise.noise.sweeps.driver import sweep
    from symnoise.noise.sweeps.of_model import ModelSweep, parameter_value
    from symnoise.noise.sweeps.parameter import find_parameter

    loaded = load(laser)
    if profiles and figure_format(profiles) and not isinstance(loaded.system, Cavity):
        raise InputError("--profiles shows a cavity's modes, and this laser has no cavity")
    if at is None and isinstance(loaded.system, Model):
        own_value = parameter_value(loaded, parameter)
        values = _space_values(start, own_value if stop is None else stop, points, log)
    elif at is None:
        swept = find_parameter(loaded, parameter)
        if start is None and swept.place == ("gain", "pump") and not log:
            start = 0.0
        values = _space_values(start, swept.value if stop is None else stop, points, log)
    elif start is None and stop is None and not log:
        values = [float(word) for word in at]
    else:
        raise InputError("give the values by --at, or by --from and --to, but not both")
    result = sweep(loaded, parameter, values, progress=True, **settings)
    output.show(result)
    if profiles and not isinstance(result, ModelSweep):
        _plot_profiles(result, profiles)


def _space_values(start: float | None, stop: float | None, points: int, log: bool) -> list[float]:
    import numpy as np

    from symnoise.noise.sweeps.driver import MAX_POINTS

    if start is None or stop is None:
        raise InputError("give the range of the sweep by --from and --to, or its values by --at")
    if not math.isfinite(stop - start) or start == stop:
        raise InputError("--from and --to must be two different finite numbers")
    if not 2 <= points <= MAX_POINTS:
        raise InputError(f"--points must be from 2 to {MAX_POINTS:,}")
    if log and not start * stop > 0:
        raise InputError("with --log, the range must not hold zero")
    values = np.geomspace(start, stop, points) if log else np.linspace(start, stop, points)
    return [float(f"{value:.15g}") for value in values]


def _plot_profiles(result: "Sweep", path: Path) -> None:
    from symnoise.laser.cavity import Cavity
    from symnoise.salt import plot_modes, steady_state

    value = [v for v, failed in zip(result.values, result.failed, strict=True) if not failed][-1]
    laser = result.laser_at(value)
    assert isinstance(laser.system, Cavity)
    title = f"{laser.name}, {result.heading} = {value:.6g}"
    save_figure(plot_modes(steady_state(laser.system), laser.scale, title), path)

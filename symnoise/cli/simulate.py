"""`symnoise simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result

if TYPE_CHECKING:
    from symnoise.noise.simulation.result import Estimate, Simulation


@click.command("simulate")
@options.laser_argument
@options.mode_option
@options.at_option
@click.option(
    "--accuracy", default=0.01, show_default=True, help="The relative standard error wanted."
)
@click.option("--seed", default=0, show_default=True, help="Fixes the result, on any workers.")
@click.option("--workers", type=int, help="The number of local cores to use.  [default: all]")
@options.scheduler_option
@click.option(
    "--checkpoint",
    type=click.Path(path_type=Path),
    default=".",
    help="The file or folder that keeps the run's progress.  [default: this folder]",
)
@click.option("--max-hours", default=6.0, show_default=True, help="Refuse a longer run.")
@options.json_option
@options.csv_option
@options.plot_option
@options.save_option
def command(
    laser: str,
    at: list[str] | None,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    save: Path | None,
    **settings: Any,
) -> None:
    """Simulate the nonlinear equations, and measure the noise with error bars.

    Ctrl-C reports what has been measured so far, and the same command then resumes.
    """
    from symnoise._support.errors import warn
    from symnoise.noise.simulation.run import SimulationInterrupted, simulate

    try:
        result = simulate(laser, at, **settings)
    except SimulationInterrupted as interruption:
        result = interruption.result
        warn(str(interruption))
    try:
        save_result(result, save)
    finally:  # the checkpoint is gone by now, so a failed save must not cost the result
        show(result, as_json, csv, plot)
    if not result.complete:
        raise KeyboardInterrupt


def show(result: "Simulation", as_json: bool, csv: Path | None, plot: Path | None) -> None:
    from symnoise.noise.simulation.result import simulation_tables

    # Printed first: a file that cannot be written must not cost a long run its result.
    if as_json:
        print_json(_record(result))
    else:
        print_tables(result.laser.name, simulation_tables(result))
    if csv:
        write_atomically(csv, csv_text(_columns(result)))
    if plot:
        result.plot(plot)


def _columns(result: "Simulation") -> dict[str, list[object]]:
    hertz, per_hertz = ("_hz", "_per_hz") if result.laser.scale.physical else ("", "")
    densities = {"spectrum": result.spectrum, "stderr": result.stderr}
    densities |= _with_errors(rin_two_sided=result.rin_two_sided)
    return {
        f"detuning{hertz}": result.detuning.tolist(),
        **{name + per_hertz: values.tolist() for name, values in densities.items()},
        "extrapolated": result.extrapolated.astype(int).tolist(),
    }


def _record(result: "Simulation") -> dict[str, Any]:
    moments = dict(vars(result.moments))
    return {
        "laser": result.laser.name,
        "mode": result.mode,
        "seed": result.seed,
        "frequency_unit": result.laser.scale.frequency_unit,
        "detuning": result.detuning,
        "spectrum": result.spectrum,
        "stderr": result.stderr,
        "extrapolated": result.extrapolated,
        **_with_errors(
            rin_two_sided=result.rin_two_sided,
            linewidth=result.linewidth,
            phase_diffusion=result.phase_diffusion,
            coherence_linewidth=result.coherence_linewidth,
        ),
        "moments": {"delay": moments.pop("delay"), **_with_errors(**moments)},
        "step": result.step,
        "duration": result.duration,
        "trajectories": result.trajectories,
        "complete": result.complete,
    }


def _with_errors(**estimates: "Estimate") -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, estimate in estimates.items():
        columns |= {name: estimate.value, f"{name}_stderr": estimate.stderr}
    return columns

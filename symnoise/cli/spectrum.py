"""`symnoise spectrum`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symnoise._support.errors import InputError
from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result

if TYPE_CHECKING:
    from symnoise.noise.mode_spectrum import Spectrum


@click.command("spectrum")
@options.laser_argument
@options.mode_option
@click.option(
    "--model",
    "choices",
    multiple=True,
    default=["exact"],
    metavar="MODEL",
    help="exact (the default), corrected or printed. Give several, or all, to compare them.",
)
@options.at_option
@click.option("--digits", type=int, help="Compute this many correct digits with mpmath.")
@options.json_option
@options.csv_option
@options.plot_option
@options.save_option
def command(
    laser: str,
    mode: int,
    choices: tuple[str, ...],
    at: list[str] | None,
    digits: int | None,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    save: Path | None,
) -> None:
    """Compute a mode's noise spectrum: its line, wings and sidebands.

    The table shows the peaks; --csv and --json hold every point.
    """
    from symnoise.noise.mode_spectrum import noise_spectrum
    from symnoise.noise.solution import solve_for_noise

    models = _models(choices)
    if save and len(models) > 1:
        raise InputError("--save holds one model's spectrum; --csv and --json hold several")
    solution, _ = solve_for_noise(laser)
    spectra = tuple(
        noise_spectrum(solution, at, mode=mode, model=model, digits=digits) for model in models
    )
    save_result(spectra[0], save)
    show(spectra, as_json, csv, plot)


def _models(choices: Sequence[str]) -> list[str]:
    from symnoise.noise.spectrum.models import MODELS, require_model

    words = [word.strip().lower() for choice in choices for word in choice.split(",")]
    models = [model for word in words for model in (MODELS if word == "all" else [word])]
    for model in models:
        require_model(model)
    return list(dict.fromkeys(models))


def show(
    result: "Spectrum | Sequence[Spectrum]", as_json: bool, csv: Path | None, plot: Path | None
) -> None:
    from symnoise.noise.mode_spectrum import spectrum_table

    spectra = result if isinstance(result, Sequence) else [result]
    first = spectra[0]
    values = {each.model: each.decimals or each.spectrum.tolist() for each in spectra}
    if plot:
        first.plot(*spectra[1:], path=plot)
    if csv:
        hertz, per_hertz = ("_hz", "_per_hz") if first.laser.scale.physical else ("", "")
        named = values if len(spectra) > 1 else {"spectrum": values[first.model]}
        columns = {name + per_hertz: column for name, column in named.items()}
        write_atomically(csv, csv_text({f"detuning{hertz}": first.detuning.tolist(), **columns}))
    if as_json:
        print_json(_record(first, values))
    else:
        print_tables(first.laser.name, [spectrum_table(spectra)])


def _record(first: "Spectrum", values: dict[str, Any]) -> dict[str, Any]:
    record = {
        "laser": first.laser.name,
        "mode": first.mode,
        "model": first.model,
        "frequency_unit": first.laser.scale.frequency_unit,
        "linewidth": first.linewidth,
        "detuning": first.detuning,
        "spectrum": values[first.model],
    }
    return record | ({"models": values} if len(values) > 1 else {})

"""`symnoise spectrum`."""

from collections.abc import Sequence

import click

from symnoise._support.errors import InputError
from symnoise.cli import options
from symnoise.cli.output import Output, output_options


@click.command("spectrum")
@options.laser_argument
@options.mode_option
@click.option(
    "--model",
    "choices",
    multiple=True,
    default=["exact"],
    metavar="MODEL",
    help="exact (the default), corrected or printed, which all stands for; or, for a cavity,"
    " maxwell. Give several to compare them.",
)
@options.at_option
@click.option("--digits", type=int, help="Compute this many correct digits with mpmath.")
@output_options()
def command(
    laser: str,
    mode: int,
    choices: tuple[str, ...],
    at: list[str] | None,
    digits: int | None,
    output: Output,
) -> None:
    """Compute a mode's noise spectrum: its line, wings and sidebands.

    The table shows the peaks; --csv and --json hold every point.
    """
    from symnoise.noise.mode_spectrum import noise_spectra
    from symnoise.noise.spectrum.result import Spectra

    models = _chosen_models(choices)
    if output.save and len(models) > 1:
        raise InputError("--save holds one model's spectrum; --csv and --json hold several")
    spectra = noise_spectra(laser, at, mode, models, digits)
    output.show(Spectra(spectra) if len(spectra) > 1 else spectra[0])


def _chosen_models(choices: Sequence[str]) -> list[str]:
    from symnoise.noise.spectrum.models import EVERY_MODEL, MODELS, require_model

    words = [word.strip().lower() for choice in choices for word in choice.split(",")]
    models = [model for word in words for model in (MODELS if word == "all" else [word])]
    for model in models:
        require_model(model, EVERY_MODEL)
    return list(dict.fromkeys(models))

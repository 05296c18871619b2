"""The `symnoise` command: finds a subcommand, and turns failures into messages."""

import importlib
import io
import sys
import warnings
from typing import Any

import click

from symnoise._support.errors import SymnoiseError, ValidityWarning
from symnoise._support.version import __version__
from symnoise.cli.output import report_warning

# Each is the `command` of the module of that name, imported on demand to keep start-up short.
COMMANDS = (
    "solve",
    "spectrum",
    "measure",
    "sweep",
    "derive",
    "verify",
    "appendices",
    "check",
    "proofread",
    "codegen",
    "precision",
    "validity",
    "compare",
    "simulate",
    "figures",
    "examples",
    "show",
)
INTERRUPTED = 130


class _Commands(click.Group):
    def main(self, *arguments: Any, **settings: Any) -> Any:
        # Redirected output on Windows has a legacy encoding, which lacks Greek letters.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        return super().main(*arguments, **settings)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"symnoise.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ValidityWarning)
            warnings.showwarning = lambda message, *_, **__: report_warning(ctx, str(message))
            try:
                return super().invoke(ctx)
            except SymnoiseError as error:
                click.echo(f"error: {error}", err=True)
                ctx.exit(error.exit_status)
            except KeyboardInterrupt:
                click.echo("interrupted", err=True)
                ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="symnoise")
def main() -> None:
    """Derive, check and evaluate the noise spectra of single- and multimode lasers.

    LASER is a TOML file, the name of an example, or a solution that `solve --save` wrote.

    Try: symnoise spectrum slab_two_modes
    """

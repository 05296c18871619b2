"""`symnoise proofread`."""

from dataclasses import replace
from pathlib import Path

import click

from symnoise.cli.options import OUTPUT_FILE, writable
from symnoise.cli.output import Output, output_options


@click.command("proofread")
@click.argument("file")
@click.option(
    "--show",
    type=click.Choice(["wrong", "open", "all"]),
    default="open",
    show_default=True,
    help="The steps to list. Open ones are all but the exact ones and the definitions.",
)
@click.option(
    "--time-limit",
    type=float,
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="After this long, a step is left undecided.",
)
@click.option(
    "--html", type=OUTPUT_FILE, callback=writable, help="Write a report that works offline."
)
@output_options("plot")
def command(file: str, show: str, time_limit: float, html: Path | None, output: Output) -> None:
    """Check each step of the displayed equations in your TeX or Markdown FILE.

    A step is a definition, exact, asymptotic, wrong, undecided or unread. It exits with 1 if one is
    wrong. TeX is never run. What the text does not say can be declared in a comment:

    \b
    % symnoise: complex z, w; matrix A, B; small \\epsilon; assume 0 < r < 1
    """
    from symnoise.checks.proofreading.run import proofread

    outputs = (output, replace(output, save=html))
    for each in outputs:
        each.refuse_to_overwrite(file, "manuscript")
    result = proofread(file, time_limit=time_limit, progress=True)
    for source in {step.file for step in result.steps}:
        for each in outputs:
            each.refuse_to_overwrite(source, "manuscript")
    output.show(result, text=result.messages(show))
    if html is not None:
        result.to_html(html)
    click.get_current_context().exit(1 if result.wrong else 0)

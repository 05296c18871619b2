"""A sweep's form in a checkpoint: a line with the key, then a line of JSON for each finished run.

The field names of `Run`, `Point`, `ModeRecord` and `Flip` are part of the format, and a new field
needs a default.
"""

import contextlib

import msgspec

from symnoise._support.checkpoint import FORMAT, Checkpoint
from symnoise._support.errors import InputError
from symnoise._support.files import PathLike
from symnoise.laser.description import Laser
from symnoise.noise.sweeps.parameter import Parameter
from symnoise.noise.sweeps.runs import Run

_MARK = b"symnoise sweep "


def open_journal(
    place: PathLike, laser: Laser, parameter: Parameter, values: list[float]
) -> Checkpoint:
    """Keyed by the laser as given, since the last digits of a calibrated one depend on the solver.

    Older files are keyed by the calibrated laser, which `parameter` holds.
    """
    request, former_request = (
        repr((FORMAT, each.document, parameter.place, values)) for each in (laser, parameter.laser)
    )
    return Checkpoint(place, ".sweep", request, former_request)


def load_runs(journal: Checkpoint) -> dict[int, Run]:
    """The finished runs by their index. A line that was cut short is done again."""
    if (content := journal.read()) is None:
        return {}
    header, *lines = content.splitlines() or [b""]
    if not header.startswith(_MARK):
        raise InputError(f"{journal.path} holds no checkpoint of a sweep. Give another name")
    journal.require_key(header.removeprefix(_MARK).decode(errors="replace"), "another sweep")
    runs = {}
    for line in lines:
        with contextlib.suppress(msgspec.DecodeError):
            index, run = msgspec.json.decode(line, type=tuple[int, Run])
            runs[index] = run
    return runs


def append_run(journal: Checkpoint, index: int, run: Run) -> None:
    if not journal.path.exists():
        journal.write(_MARK + journal.key.encode())
    journal.write(b"\n" + msgspec.json.encode((index, run)), append=True)

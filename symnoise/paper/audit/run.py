"""Running the audit, on the whole paper or on some of its lines."""

import contextlib
import difflib
import gc
import re
from collections.abc import Iterator, Sequence

from symnoise._support.errors import InputError, warn
from symnoise._support.progress import progress_bar
from symnoise.checks.auditing.line import Line
from symnoise.checks.samples.points import Samples
from symnoise.paper.audit.entries import Auditor
from symnoise.paper.audit.findings import find_errata
from symnoise.paper.audit.result import Audit
from symnoise.paper.printed import CITATION, EQUATIONS, GROUP_LABELS
from symnoise.paper.printed.prose import CLAIMS

_LINES = (*EQUATIONS, *CLAIMS)


def verify(*equations: str, progress: bool = False) -> Audit:
    """Check the paper against our derivation: all of it, or the equations named.

    Parameters
    ----------
    *equations : str
        A printed number ("A.20", or "11" for 11a to 11c), a table or its entry ("Table2",
        "Table2.Gamma"), a LaTeX label ("eq:box1"), or "text" for the claims of the prose.
    progress : bool
        Whether to show a progress bar.

    Returns
    -------
    Audit
        An entry for each line, with its verdict and evidence.

    Raises
    ------
    InputError
        If the paper has no line of that name.

    Examples
    --------
    >>> symnoise.verify("A.4b").equations[0].verdict
    'convention'
    """
    chosen = {line.id for name in equations for line in _lines_named(str(name))}
    lines = [line for line in _LINES if line.id in chosen or not equations]
    return audit_lines(lines, Samples(), progress)


def audit_lines(lines: Sequence[Line], samples: Samples, progress: bool = False) -> Audit:
    auditor, entries = Auditor(_LINES, samples), []
    with (
        _without_cycle_collection(),
        progress_bar(len(lines), "checking the paper", shown=progress) as bar,
    ):
        for line in lines:
            entries.append(auditor.entry(line))
            bar.update()
    if undecided := [entry.id for entry in entries if not entry.decided]:
        warn(f"could not decide {', '.join(undecided)}; counted as wrong")
    claims = {line.id for line in CLAIMS}
    return Audit(
        CITATION,
        tuple(entry for entry in entries if entry.id not in claims),
        tuple(entry for entry in entries if entry.id in claims),
        find_errata(auditor, entries) if len(lines) == len(_LINES) else (),
    )


@contextlib.contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """The audit keeps its numbers to the end, and scanning them would take a tenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _lines_named(name: str) -> list[Line]:
    """A label that is typed in full comes first: eq:13 is the label of Eq. 14."""
    name = name.strip()
    labelled = [line for line in _LINES if line.label == name]
    if labelled:
        return labelled
    wanted = _normal_name(GROUP_LABELS.get(name, name))
    for names_of in (_own_names, _group_names):
        if found := [line for line in _LINES if wanted in names_of(line)]:
            return found
    labels = {*GROUP_LABELS, *(line.label for line in _LINES if line.label)}
    if not name.isdigit() and f"eq:{name}" in labels:
        return _lines_named(f"eq:{name}")
    known = [*(line.id for line in _LINES), *sorted(labels)]
    close = difflib.get_close_matches(name[:100], known, n=1, cutoff=0.7)
    hint = f"did you mean {close[0]}?" if close else "try 7, 11a, A.20, Table2.Gamma or eq:box1"
    raise InputError(f"the paper has no equation {name[:100]!r}; {hint}")


def _normal_name(name: str) -> str:
    """ "Eq. (A.20)" and "a20" are the same, and so are "Table 2: Gamma" and "T2.gamma"."""
    bare = re.sub(r"^eq(uation)?[.\s(]+", "", name.lower())
    return re.sub(r"^t(?=\d)", "table", re.sub(r"[\s.:()_]", "", bare))


def _own_names(line: Line) -> list[str]:
    return [_normal_name(line.id)]


def _group_names(line: Line) -> list[str]:
    """Its parent number, and its table or appendix."""
    parent = re.sub(r"(?<=\d)[a-c]$", "", line.id)
    return [_normal_name(parent), _normal_name(line.id.split(".")[0])]

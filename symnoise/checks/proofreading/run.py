"""Proofreading in a second process, which is replaced if a step cannot be interrupted.

A time limit stops Python, but not one long operation on huge numbers. The new process is told what
was found so far, so it only reads the earlier steps again.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Generator
from contextlib import closing, suppress
from typing import IO, Any

from symnoise._support.errors import InputError, SymnoiseError
from symnoise._support.files import PathLike
from symnoise._support.progress import progress_bar
from symnoise._support.time_limit import TimeLimit
from symnoise.checks.proofreading.result import Finding, Proofreading

_WORKER = "symnoise.checks.proofreading.worker"
_GRACE_SECONDS = 5
_READING_SECONDS = 600


def proofread(path: PathLike, *, time_limit: float = 10, progress: bool = False) -> Proofreading:
    r"""Judge each step of the displayed equations in a TeX or Markdown file.

    A step compares its right side with the expression just before it. Macros and inputs are
    expanded, and TeX is never run.

    Parameters
    ----------
    path : str or path
        The manuscript. A name that ends in .md is Markdown.
    time_limit : float
        Seconds after which one step is left undecided.
    progress : bool
        Show a bar on standard error.

    Returns
    -------
    Proofreading
        Its `steps` hold the verdicts, and `wrong` those that are wrong.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("notes.tex").write_text(r"\[ y = (a - b)^2 = a^2 - ab + b^2 \]")
    >>> [step.verdict for step in symnoise.proofread("notes.tex").steps]
    ['definition', 'wrong']
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give the path of a TeX or Markdown file, not a {type(path).__name__}")
    seconds = min(TimeLimit(time_limit).seconds or 1e6, 1e6)
    record: list[list[Finding] | Finding] = []
    while True:
        messages = _messages((os.fspath(path), seconds, record), seconds + _GRACE_SECONDS)
        with closing(messages):
            kind, content = next(messages, ("error", SymnoiseError(f"{path} could not be read")))
            if isinstance(content, Exception):
                raise content
            with progress_bar(content, "steps", shown=progress) as bar:
                for kind, content in messages:
                    if isinstance(content, Exception):
                        raise content
                    if isinstance(content, Proofreading):
                        return content
                    record += [content] if kind == "found" else []
                    bar.update(kind == "step")
        record.append(Finding("undecided", "it took too much time or memory, and was stopped"))


def _messages(task: object, patience: float) -> Generator[tuple[str, Any], None, None]:
    """What a worker says, until it ends or is silent for too long."""
    paths = os.pathsep.join(os.path.abspath(each) for each in sys.path)
    command, pipe = [sys.executable, "-P", "-m", _WORKER], subprocess.PIPE
    inbox: queue.Queue[tuple[str, Any] | None] = queue.Queue()
    settings = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=settings) as worker:
        assert worker.stdin is not None and worker.stdout is not None
        listener = threading.Thread(target=_listen, args=(worker.stdout, inbox), daemon=True)
        try:
            listener.start()
            with suppress(BrokenPipeError), worker.stdin:
                pickle.dump(task, worker.stdin)
            wait: float = _READING_SECONDS
            with suppress(queue.Empty):
                while (message := inbox.get(timeout=wait)) is not None:
                    yield message
                    wait = patience
        finally:
            worker.kill()
            listener.join()


def _listen(stream: IO[bytes], inbox: "queue.Queue[tuple[str, Any] | None]") -> None:
    try:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(stream))
    finally:
        inbox.put(None)

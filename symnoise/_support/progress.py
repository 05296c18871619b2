"""Progress on standard error: a bar where the work can be counted, and otherwise its stage."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm


def _quiet_seconds(default: float) -> float:
    """How long work runs before its progress shows. The environment may say otherwise."""
    try:
        seconds = float(os.environ.get("SYMNOISE_PROGRESS_AFTER", default))
    except ValueError:
        return default
    return min(seconds, threading.TIMEOUT_MAX) if seconds >= 0 else default


def progress_bar(total: int, description: str, *, shown: bool, done: int = 0) -> "tqdm":
    """A tqdm bar, to be used as a context manager. Work under a second shows nothing."""
    from tqdm import tqdm

    return tqdm(
        total=total,
        initial=done,
        desc=description,
        disable=not shown,
        delay=_quiet_seconds(1.0),
        leave=False,
        mininterval=0.2 if sys.stderr.isatty() else 5,
    )


_MANY_MINUTES = 120.0  # s
_REDRAW_SECONDS, _LOG_SECONDS = 0.25, 10.0


class _Activity(threading.Thread):
    """Shows the stage and the time so far. As a thread, it goes on during one long step."""

    def __init__(self, description: str) -> None:
        super().__init__(daemon=True)
        self.description, self.stage, self.announced = description, "setting up", False
        self.finished, self._began, self._drawn = threading.Event(), time.monotonic(), 0
        self._stream, self._writing = sys.stderr, threading.Lock()

    def run(self) -> None:
        terminal, pause = self._stream.isatty(), _quiet_seconds(2.0)
        while not self.finished.wait(pause):
            line = f"{self.description}: {self.stage} [{time.monotonic() - self._began:.0f} s]"
            self.write(line[: self._columns() - 1] if terminal else line, lasting=not terminal)
            pause = _REDRAW_SECONDS if terminal else _LOG_SECONDS
        self.write("", lasting=False)

    def _columns(self) -> int:
        """A line that wraps could not be erased."""
        with suppress(OSError, ValueError):
            return os.get_terminal_size(self._stream.fileno()).columns or 80
        return 80

    def write(self, line: str, lasting: bool) -> None:
        """On a terminal, over the last line that was not to last."""
        with self._writing:
            erase = "\r" + " " * self._drawn + "\r" if self._drawn else ""
            self._drawn = 0 if lasting else len(line)
            print(erase + line, end="\n" if lasting else "", file=self._stream, flush=True)


_activity: ContextVar[_Activity | None] = ContextVar("activity", default=None)


@contextmanager
def showing_stages(description: str, *, shown: bool = True) -> Iterator[None]:
    """Show what `report_stage` was last told, once the block has run for two seconds."""
    if not shown or _activity.get() is not None or sys.stderr is None:
        yield
        return
    activity = _Activity(description)
    token = _activity.set(activity)
    activity.start()
    try:
        yield
    finally:
        activity.finished.set()
        activity.join()
        _activity.reset(token)


def report_stage(stage: str) -> None:
    if (activity := _activity.get()) is not None:
        activity.stage = stage


def announce_if_long(seconds: float, reason: str) -> None:
    """Say at once if the work is expected to take many minutes, unless that has been said."""
    activity = _activity.get()
    if activity is None or activity.announced or not seconds > _MANY_MINUTES:
        return
    activity.announced, minutes = True, float(f"{seconds / 60:.1g}")
    message = f"{reason}, so expect some {minutes:,.0f} minutes; Ctrl-C stops it"
    activity.write(f"{activity.description}: {message}", lasting=True)

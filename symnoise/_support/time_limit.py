"""Stopping symbolic work that takes too long, and showing how far it has come."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from symnoise._support.errors import InputError, SymnoiseError

_Result = TypeVar("_Result")
_TICK = 0.1
_QUIET_SECONDS = 2


class TimeLimitError(SymnoiseError):
    """Symbolic work was stopped at its time limit."""


class _Expired(BaseException):
    """Not an Exception, so that no library takes it for a failure of its own and goes on."""


@contextmanager
def _hiding_lost_interruptions() -> Iterator[None]:
    """Python reports and drops one that lands in a finalizer. The watcher then sends another."""
    previous = sys.unraisablehook

    def report(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is not _Expired:
            previous(lost)

    sys.unraisablehook = report
    try:
        yield
    finally:
        if sys.unraisablehook is report:
            sys.unraisablehook = previous


class TimeLimit:
    """Runs work in this thread, while another watches the clock and interrupts it.

    The interruption arrives between two Python instructions, on any system and in any thread.
    """

    def __init__(self, seconds: float | None, *, progress: bool = False) -> None:
        is_number = isinstance(seconds, int | float) and not isinstance(seconds, bool)
        if seconds is not None and not (is_number and seconds > 0):
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        self.seconds, self.stage = seconds, "starting"
        self._progress = progress
        self._lock = threading.Lock()

    @_hiding_lost_interruptions()
    def run(self, work: Callable[[], _Result]) -> _Result:
        """Raises TimeLimitError, which names the `stage` that the work last set."""
        worker, done = threading.get_ident(), threading.Event()
        watcher = threading.Thread(target=self._watch, args=(worker, done), daemon=True)
        try:
            try:
                watcher.start()
                return work()
            finally:
                self._stop(watcher, done)
        except _Expired:
            self._stop(watcher, done)
            raise TimeLimitError(f"stopped after {self.seconds:g} s, while {self.stage}") from None

    def _stop(self, watcher: threading.Thread, done: threading.Event) -> None:
        with self._lock:
            done.set()
        watcher.join()

    def _watch(self, worker: int, done: threading.Event) -> None:
        start, shown = time.monotonic(), ""
        while not done.wait(_TICK):
            elapsed = time.monotonic() - start
            if self._progress and elapsed > _QUIET_SECONDS and shown != self.stage:
                shown = self.stage
                limit = "" if self.seconds is None else f" of at most {self.seconds:g}"
                print(f"{shown} ({elapsed:.0f} s{limit})", file=sys.stderr, flush=True)
            with self._lock:
                if self.seconds is not None and elapsed > self.seconds and not done.is_set():
                    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
                    interrupt(ctypes.c_ulong(worker), ctypes.py_object(_Expired))

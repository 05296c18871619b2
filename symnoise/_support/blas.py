"""Keeping BLAS to one thread while symnoise computes.

NumPy and SciPy each bring a pool of threads. On our many small products the two pools fight for the
cores, which doubles the time.
"""

import functools
import threading
from contextlib import ContextDecorator, ExitStack

import scipy.linalg  # noqa: F401 (its BLAS must be loaded to be found)
from threadpoolctl import ThreadpoolController

_libraries = functools.cache(ThreadpoolController)


class _SharedLimit(ContextDecorator):
    """BLAS has one setting for the process: the first call in limits it, the last out restores."""

    def __init__(self) -> None:
        self._lock, self._calls, self._limit = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if self._calls == 0:
                self._limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
            self._calls += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls == 0:
                self._limit.close()


on_one_thread = _SharedLimit()  # a decorator

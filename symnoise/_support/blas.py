"""Keeping BLAS to one thread while symnoise computes.

NumPy and SciPy each bring a pool of threads. On our many small products the two pools fight for the
cores, which doubles the time.
"""

import functools
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import scipy.linalg  # noqa: F401 (its BLAS must be loaded to be found)
from threadpoolctl import ThreadpoolController

_libraries = functools.cache(ThreadpoolController)
_lock = threading.Lock()


@contextmanager
def _one_thread() -> Iterator[None]:
    """Limit BLAS, and restore the caller's own setting afterwards.

    A call that finds the limit in place leaves it alone: it may be another thread's, and to restore
    it later would make it permanent. Counting the calls would not do, since MKL's limit is per
    thread, and threadpoolctl may let only the thread that set OpenBLAS's limit lift it.
    """
    with _lock:
        limit, blas = ExitStack(), _libraries().select(user_api="blas")
        if any(library.num_threads != 1 for library in blas.lib_controllers):
            limit.enter_context(blas.limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            limit.close()


on_one_thread = _one_thread()  # a decorator, which enters a new context at each call

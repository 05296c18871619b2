"""Independent tasks on local cores or on a Dask cluster. One failure loses no other task."""

import functools
import itertools
import os
import queue
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from symnoise._support.errors import InputError, SymnoiseError, warn

_Task = TypeVar("_Task")
_Function = Callable[[_Task], object]

CONNECT_SECONDS = 10
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Outcome:
    """What the task at `index` returned, or the exception that ended it."""

    index: int
    value: Any = None
    error: Exception | None = None


class Pool:
    """Runs tasks one after another in this thread. Subclasses run `size` of them at a time."""

    size = 1

    def run(self, function: _Function[_Task], tasks: Iterable[_Task]) -> Iterator[Outcome]:
        """Yield the outcome of `function(task)` for each task, as they finish.

        Tasks are drawn only as workers fall free, so there may be any number of them.
        """
        for index, task in enumerate(tasks):
            yield _attempt(function, index, task)

    def close(self) -> None:
        """Abandon whatever is still running."""


def open_pool(
    workers: int | None = None, scheduler: str | None = None, *, threads: bool = False
) -> AbstractContextManager[Pool]:
    """The Dask cluster at `scheduler`, or `workers` local processes (by default, one a core).

        with open_pool(scheduler=address) as pool:
            for outcome in pool.run(function, tasks): ...

    `threads` suits functions that release the GIL. Otherwise functions, tasks and results must
    pickle, and warnings stay in the worker unless the function returns them.
    """
    if scheduler is not None:
        if workers is not None:
            raise InputError("give a number of workers or a scheduler, not both")
        return closing(_Cluster(scheduler))
    if workers is None:
        workers = available_cores()
    if not isinstance(workers, int) or not 1 <= workers <= 1024:
        raise InputError(f"the number of workers must be from 1 to 1024, not {workers!r}")
    if workers == 1:
        return closing(Pool())
    return closing(_Threads(workers) if threads else _Processes(workers))


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _attempt(function: _Function[_Task], index: int, task: _Task) -> Outcome:
    try:
        return Outcome(index, function(task))
    except Exception as error:
        return Outcome(index, error=error)


class _Concurrent(Pool):
    """Keeps a bounded number of futures in flight."""

    def _submit(self, function: _Function[_Task], index: int, task: _Task) -> Future[Outcome]:
        """A future of the task's `Outcome`."""
        raise NotImplementedError

    def _outcome(self, future: Future[Outcome], index: int) -> Outcome:
        try:
            return future.result()
        except Exception as error:
            return Outcome(index, error=error)

    def run(self, function: _Function[_Task], tasks: Iterable[_Task]) -> Iterator[Outcome]:
        waiting = enumerate(tasks)
        finished: queue.SimpleQueue[int] = queue.SimpleQueue()
        in_flight: dict[int, Future[Outcome]] = {}

        def report_done(index: int, _: object) -> None:
            finished.put(index)

        while True:
            for index, task in itertools.islice(waiting, max(0, 2 * self.size - len(in_flight))):
                in_flight[index] = self._submit(function, index, task)
                in_flight[index].add_done_callback(functools.partial(report_done, index))
            if not in_flight:
                return
            try:
                index = finished.get(timeout=0.5)  # an endless wait would block Ctrl-C on Windows
            except queue.Empty:
                self._idle()
            else:
                yield self._outcome(in_flight.pop(index), index)

    def _idle(self) -> None:
        """Called now and then while nothing finishes."""


class _Threads(_Concurrent):
    def __init__(self, workers: int) -> None:
        self.size = workers
        self._threads = ThreadPoolExecutor(workers)

    def _submit(self, function: _Function[_Task], index: int, task: _Task) -> Future[Outcome]:
        return self._threads.submit(_attempt, function, index, task)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)


class _Processes(_Threads):
    """Each thread waits on an executor of one process, since a dead process breaks its executor.

    Unlike multiprocessing, loky neither forks nor needs a main guard in the user's script.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._executors = [_new_process() for _ in range(workers)]
        self._free: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._closed = False
        for slot in range(workers):
            self._free.put(slot)

    def _submit(self, function: _Function[_Task], index: int, task: _Task) -> Future[Outcome]:
        return self._threads.submit(self._delegate, function, index, task)

    def _delegate(self, function: _Function[_Task], index: int, task: _Task) -> Outcome:
        slot = self._free.get()
        try:
            for _ in range(2):
                try:
                    return self._executors[slot].submit(_attempt, function, index, task).result()
                except BrokenExecutor:
                    if not self._closed:
                        self._executors[slot] = _new_process()
            raise SymnoiseError("the process that ran this task died twice (out of memory?)")
        finally:
            self._free.put(slot)

    def close(self) -> None:
        self._closed = True
        super().close()
        for executor in self._executors:
            executor.shutdown(kill_workers=True)


def _new_process() -> Any:
    from loky import ProcessPoolExecutor

    # Ctrl-C reaches the whole process group; the parent alone answers it.
    ignore_interrupt = {"initializer": signal.signal, "initargs": (signal.SIGINT, signal.SIG_IGN)}
    return ProcessPoolExecutor(1, env=_ONE_THREAD, **ignore_interrupt)


class _Cluster(_Concurrent):
    """Dask itself reruns the tasks of a lost worker."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask: pip install distributed") from None
        if not address.strip():  # Dask would start a cluster of its own
            raise InputError("the scheduler's address is empty")
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address, self._has_workers = address, True
        self._idle()

    def _idle(self) -> None:
        """Follow the cluster's size, which may change at any time."""
        self._require_scheduler()
        try:
            threads = sum(self._client.nthreads().values())
        except OSError:
            raise self._lost() from None
        if self._has_workers and not threads:
            warn(f"the Dask cluster at {self._address} has no workers; waiting for one")
        self.size, self._has_workers = max(1, threads), threads > 0

    def _submit(self, function: _Function[_Task], index: int, task: _Task) -> Future[Outcome]:
        self._require_scheduler()
        # In a closure, so that Dask does not search the task for keys and futures.
        future = self._client.submit(lambda: _attempt(function, index, task), pure=False)
        return cast(Future[Outcome], future)  # Dask's has the same methods

    def _outcome(self, future: Future[Outcome], index: int) -> Outcome:
        if future.cancelled():
            raise self._lost()
        return super()._outcome(future, index)

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> SymnoiseError:
        return SymnoiseError(f"lost the connection to the Dask scheduler at {self._address}")

    def close(self) -> None:
        self._client.close()

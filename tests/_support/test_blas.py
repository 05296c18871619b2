"""BLAS runs on one thread inside symnoise, and as the caller set it afterwards."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from symnoise._support.blas import on_one_thread


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_the_limit_is_temporary():
    with threadpool_limits(2, "blas"):
        before = threads()
        assert on_one_thread(threads)() <= {1}
        assert threads() == before


def test_an_error_lifts_the_limit():
    with threadpool_limits(2, "blas"):
        before = threads()
        with pytest.raises(ZeroDivisionError):
            on_one_thread(divmod)(1, 0)
        assert threads() == before


def test_calls_that_overlap_in_threads_keep_the_limit_until_the_last_ends():
    @on_one_thread
    def work(entered, released):
        entered.set()
        assert released.wait(30)
        return threads()

    with threadpool_limits(2, "blas"), ThreadPoolExecutor(2) as pool:
        before, calls = threads(), []
        for _ in range(2):
            entered, released = Event(), Event()
            calls.append((pool.submit(work, entered, released), released))
            assert entered.wait(30)
        inside = set()
        for call, released in calls:  # the first in is the first out
            released.set()
            inside |= call.result()
        assert inside <= {1}
        assert threads() == before

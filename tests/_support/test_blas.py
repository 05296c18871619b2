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


def set_from_another_thread(limits):
    """While a thread that set a limit lives, threadpoolctl may ignore all other threads."""
    with ThreadPoolExecutor(1) as pool:
        pool.submit(threadpool_limits, limits, "blas").result()


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_calls_that_overlap_in_threads_restore_the_setting(order, request):
    @on_one_thread
    def work(entered, released):
        inside = threads()
        entered.set()
        assert released.wait(30)
        return inside

    original = threadpool_info()
    request.addfinalizer(lambda: set_from_another_thread(original))
    set_from_another_thread(2)
    before, calls = threads(), []
    with ThreadPoolExecutor(2) as pool:
        for _ in range(2):
            entered, released = Event(), Event()
            calls.append((pool.submit(work, entered, released), released))
            assert entered.wait(30)
        for call, released in (calls[index] for index in order):
            released.set()
            assert call.result() <= {1}
    assert threads() == before

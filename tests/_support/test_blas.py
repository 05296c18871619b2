"""BLAS runs on one thread inside symnoise, and as the caller set it afterwards."""

from threadpoolctl import threadpool_info, threadpool_limits

from symnoise._support.blas import on_one_thread


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_the_limit_is_temporary():
    with threadpool_limits(2, "blas"):
        before = threads()
        assert on_one_thread(threads)() <= {1}
        assert threads() == before

"""A Dask cluster of the test's own, on loopback."""

import contextlib

import pytest


@contextlib.contextmanager
def loopback_cluster(workers=2):
    distributed = pytest.importorskip("distributed", reason="needs the `cluster` extra")
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        scheduler_port=0,
        dashboard_address=None,
        # Even without a dashboard the scheduler opens an HTTP port, by default a fixed one.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        worker_dashboard_address=None,
        silence_logs=50,
    ) as cluster:
        assert cluster.scheduler_address.startswith("tcp://127.0.0.1:")
        yield cluster

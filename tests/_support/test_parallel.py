import itertools
import os
import socket
import subprocess
import sys
import time

import pytest

from symnoise._support import parallel
from symnoise._support.errors import InputError, SymnoiseError, ValidityWarning
from symnoise._support.parallel import open_pool
from tests.noise.simulation.cluster import loopback_cluster

LOCAL = [{"workers": 1}, {"workers": 2, "threads": True}, {"workers": 2}]


def by_index(outcomes):
    return sorted(outcomes, key=lambda outcome: outcome.index)


def check_that_a_failure_loses_nothing(pool):
    outcomes = by_index(pool.run(lambda number: 12 // number, [1, 2, 0, 3, 4, 6]))
    assert [outcome.value for outcome in outcomes] == [12, 6, None, 4, 3, 2]
    assert [outcome.index for outcome in outcomes if outcome.error] == [2]
    assert isinstance(outcomes[2].error, ZeroDivisionError)


@pytest.mark.parametrize("options", LOCAL)
def test_a_failed_task_loses_no_other(options):
    with open_pool(**options) as pool:
        check_that_a_failure_loses_nothing(pool)


@pytest.mark.parametrize("options", LOCAL)
def test_tasks_are_drawn_only_as_needed(options):
    tasks = itertools.count()
    with open_pool(**options) as pool:
        assert len(list(itertools.islice(pool.run(abs, tasks), 5))) == 5
    assert next(tasks) <= 5 + 2 * options["workers"]


def test_a_task_that_kills_its_process_loses_no_other():
    with open_pool(2) as pool:
        outcomes = by_index(pool.run(lambda number: number or os._exit(1), [1, 0, 2, 3, 4]))
    assert [outcome.value for outcome in outcomes] == [1, None, 2, 3, 4]
    assert "died twice" in str(outcomes[1].error)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from symnoise._support.parallel import open_pool\n"
        "with open_pool(2) as pool:\n"
        "    print(sum(outcome.value for outcome in pool.run(abs, [-1, -2])))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("3\n", "")


@pytest.mark.parametrize("workers", [0, -1, 1.5, 10**6])
def test_bad_worker_counts_are_refused(workers):
    with pytest.raises(InputError, match="number of workers"):
        open_pool(workers)


def test_a_cluster_survives_failed_tasks_and_a_lost_worker(tmp_path):
    def die_once(marker):
        if marker.name == "3" and not marker.exists():
            marker.touch()
            os._exit(1)
        return marker.name

    with loopback_cluster() as cluster, open_pool(scheduler=cluster.scheduler_address) as pool:
        assert pool.size == 2
        check_that_a_failure_loses_nothing(pool)
        outcomes = by_index(pool.run(die_once, [tmp_path / str(n) for n in range(8)]))
    assert (tmp_path / "3").exists()
    assert [outcome.value for outcome in outcomes] == list("01234567")


def test_an_empty_cluster_and_a_lost_scheduler_are_reported(monkeypatch):
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 2)
    with loopback_cluster(workers=0) as cluster:
        with pytest.warns(ValidityWarning, match="no workers"):
            opened = open_pool(scheduler=cluster.scheduler_address)

        def tasks():
            yield 0
            cluster.close()
            yield 0

        with opened as pool, pytest.raises(SymnoiseError, match="lost the connection"):
            list(pool.run(time.sleep, tasks()))


def test_an_unreachable_scheduler_is_named(monkeypatch):
    pytest.importorskip("distributed", reason="needs the `cluster` extra")
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:  # bound, so the port is ours, but not listening
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            open_pool(scheduler=address)
        with pytest.raises(InputError, match="not both"):
            open_pool(2, address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match="pip install"):
            open_pool(scheduler=address)

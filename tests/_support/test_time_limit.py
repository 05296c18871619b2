import contextlib
import threading

import pytest

from symnoise._support.time_limit import TimeLimit, TimeLimitError


def test_work_that_swallows_exceptions_is_stopped_in_any_thread():
    limit, errors = TimeLimit(0.2), []

    def work():
        limit.stage = "spinning"
        while True:
            with contextlib.suppress(Exception):
                sum(range(1000))

    def run():
        with pytest.raises(TimeLimitError) as caught:
            limit.run(work)
        errors.append(str(caught.value))

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join(60)
    assert errors == ["stopped after 0.2 s, while spinning"]


def test_finished_work_leaves_no_watcher():
    before = threading.active_count()
    assert TimeLimit(100).run(lambda: 7) == 7
    assert threading.active_count() == before


def test_an_interruption_that_lands_in_a_finalizer_is_sent_again_in_silence(monkeypatch):
    def spin():
        while True:
            pass

    class Slow:
        def __del__(self):
            spin()

    reported = []
    monkeypatch.setattr("sys.unraisablehook", reported.append)
    with pytest.raises(TimeLimitError):
        TimeLimit(0.1).run(lambda: (Slow() is None) or spin())
    assert reported == []

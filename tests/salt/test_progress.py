"""What a slow solve shows on standard error, in a log and on a terminal."""

import os
import re
import select
import sys
import time

import pytest

from symnoise._support import progress
from tests.devices.builders import solved


@pytest.mark.parametrize(("after", "shown"), [("inf", False), ("1000", False), ("0", True)])
def test_a_solve_shows_its_stage_only_once_it_is_slow(after, shown, capsys, monkeypatch):
    monkeypatch.setenv("SYMNOISE_PROGRESS_AFTER", after)
    solved("helium_neon")
    printed = capsys.readouterr()
    assert not printed.out
    assert re.fullmatch(r"(solving: [^\r\n]+ \[\d+ s\]\n)+" if shown else "", printed.err)


@pytest.mark.parametrize("setting", [None, "", "soon", "nan", "-1"])
def test_without_a_usable_setting_the_stage_shows_after_two_seconds(setting, monkeypatch):
    monkeypatch.delenv("SYMNOISE_PROGRESS_AFTER", raising=False)
    if setting is not None:
        monkeypatch.setenv("SYMNOISE_PROGRESS_AFTER", setting)
    assert progress._quiet_seconds(2.0) == 2.0


def read_until(terminal, text):
    received, deadline = "", time.monotonic() + 60
    while text not in received:
        assert select.select([terminal], [], [], max(deadline - time.monotonic(), 0))[0], received
        received += os.read(terminal, 4096).decode()
    return received


def screen(received):
    """The lines that a terminal shows, where a carriage return writes over the line."""
    lines = []
    for line in received.split("\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return lines


@pytest.mark.parametrize("columns", [80, 40])
def test_on_a_terminal_one_line_is_redrawn_and_then_erased(columns, monkeypatch):
    termios = pytest.importorskip("termios")
    terminal, device = os.openpty()
    termios.tcsetwinsize(device, (24, columns))
    monkeypatch.setenv("SYMNOISE_PROGRESS_AFTER", "0")
    with open(device, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        with progress.showing_stages("solving"):
            progress.report_stage("a stage with a long name " * 5)
            received = read_until(terminal, "a stage with")
            progress.report_stage("short")
            received += read_until(terminal, "short")
            progress.announce_if_long(600, "it is large")
            received += read_until(terminal, "stops it")
            received += read_until(terminal, "short")
        print("done", file=stream, flush=True)
        received += read_until(terminal, "done")
    os.close(terminal)
    notice = "solving: it is large, so expect some 10 minutes; Ctrl-C stops it"
    assert screen(received)[:2] == [notice, "done"]
    assert max(len(part) for part in re.split("[\r\n]", received) if part != notice) < columns

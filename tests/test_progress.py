import contextlib
import io
import time

import numpy as np
import pytest

import lifecore as lc
from lifecore import _progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def slow(size, rng):
    time.sleep(0.15)
    return np.zeros(size)


@pytest.mark.parametrize(
    ("stream", "setting", "delay", "shown"),
    [
        (Terminal, "1", 0.01, True),
        (Terminal, "0", 0.01, False),
        (Terminal, "1", 60, False),
        (io.StringIO, "1", 0.01, False),
    ],
)
def test_only_long_work_in_a_terminal_shows_a_bar(monkeypatch, stream, setting, delay, shown):
    monkeypatch.setenv("LIFECORE_PROGRESS", setting)
    monkeypatch.setattr(_progress, "_DELAY", delay)
    with contextlib.redirect_stderr(stream()) as screen:
        lc.simulate(slow, 2000)
    assert ("1000/2000" in screen.getvalue()) == shown
    assert screen.getvalue().rstrip("\r").rpartition("\r")[2].strip() == ""

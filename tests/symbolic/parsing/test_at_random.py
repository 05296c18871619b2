import random
import signal
from collections import Counter

import pytest

from tests.symbolic.parsing.random_formulas import fuzz, round_trip

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a CPU timer")


def outcomes(trial, count):
    return Counter(each for seed in range(count) for each in trial(random.Random(seed)))


def test_what_sympy_prints_is_read_back_or_refused():
    counts = outcomes(round_trip, 200)
    assert counts["read"] > 3 * counts["refused"] > 0


def test_damaged_text_is_read_or_refused_in_time():
    counts = outcomes(fuzz, 1000)
    assert min(counts["read"], counts["refused"]) > 50

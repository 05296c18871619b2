"""A few of the random cavities of tests/benchmarks/maxwell_survey.py, against shooting."""

import pytest

from tests.noise.maxwell.independent.survey import examine


# Each seed with its number of growing poles. 136 has a saddle close by, and 161 is unstable by
# the oscillator equations too.
@pytest.mark.parametrize(
    ("seed", "growing"), [(0, 0), (2, 0), (7, 0), (25, 2), (34, 2), (58, 2), (136, 2), (161, 2)]
)
def test_the_count_and_the_decay_rates_agree(seed, growing):
    row = examine(seed)
    assert row.growing == row.counted == growing
    assert row.decay_error < 2e-4
    assert any("is unstable" in doubt for doubt in row.doubts) == bool(growing)

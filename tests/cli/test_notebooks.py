"""Results show themselves as tables in Jupyter."""

import pytest

import symnoise

RESULTS = {
    "wrong": lambda: symnoise.verify("A.14"),
    "34530456": lambda: symnoise.precise_poles("two_site", 12),
    "phase variance": lambda: symnoise.precise_moments("two_site", [1], 12),
    "corrected model": lambda: symnoise.validity_map("damping", "noise", points=2),
}


@pytest.mark.parametrize("shown", RESULTS)
def test_a_result_is_a_table(shown):
    page = RESULTS[shown]()._repr_html_().replace("_", " ")
    assert "<table>" in page and shown in page

"""A long cavity's plot shows envelopes, and a short one's the wave itself."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise


def solve_chip(method, thickness="80 um", pump_ratio=1.01):
    chip = {"index": 3.5, "thickness": thickness, "pump": 1}
    tables = dict(symnoise.load("fabry_perot").document)
    tables["cavity"] = tables["cavity"] | {"layers": [chip], "discretization": method}
    tables["gain"] = tables["gain"] | {"henry_alpha": 0, "pump_ratio": pump_ratio}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symnoise.ValidityWarning)
        return symnoise.solve(tables)


@pytest.mark.parametrize("method", ["full_wave", "envelope"])
def test_the_envelope_is_that_of_two_waves_that_grow_towards_the_facets(method):
    figure = solve_chip(method).plot()
    x, intensity = figure.axes[1].lines[0].get_data()
    expected = np.cosh(np.log(0.32) * (x / 80e3 - 0.5))
    assert_allclose(intensity / intensity.mean(), expected / expected.mean(), rtol=0.02)
    assert figure.axes[-1].get_xlabel() == "$x$ (µm)"


def test_a_short_cavity_shows_every_point():
    solution = solve_chip("auto", "5 um")
    assert len(solution.plot().axes[1].lines[0].get_xdata()) == len(solution.steady_state.points)


def test_a_long_cavity_below_threshold_shows_its_pump():
    solution = solve_chip("envelope", pump_ratio=0.5)
    assert_allclose(solution.plot().axes[2].lines[1].get_ydata(), solution.steady_state.pump)

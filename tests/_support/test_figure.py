"""The ticks of an axis with a prefixed unit read as the values at which they stand."""

import pickle
import re

import numpy as np
import pytest

from symnoise._support.figure import new_figure, prefix_units, widen_if_flat, with_prefix


def drawn(label, low, high, scale="linear"):
    figure = new_figure(6, 4)
    figure.subplots().set(xlabel=label, xscale=scale, xlim=(low, high))
    prefix_units(figure)
    figure = pickle.loads(pickle.dumps(figure))
    figure.draw_without_rendering()
    axis = figure.axes[0].xaxis
    ticks = [*axis.get_majorticklabels(), *axis.get_minorticklabels()]
    shown = {x.get_position()[0]: x.get_text().replace("\u2212", "-") for x in ticks}
    return axis.get_label_text(), {
        x: text for x, text in shown.items() if text and low <= x <= high
    }


@pytest.mark.parametrize(
    ("label", "low", "high", "expected", "unit", "origin"),
    [
        ("$x$ (nm)", 0, 3e5, "$x$ (µm)", 1e3, 0),
        ("$x$ (nm)", 0, 3e8, "$x$ (mm)", 1e6, 0),
        ("wavelength (nm)", 1547, 1553, "wavelength (nm)", 1, 0),
        ("detuning (Hz)", -2.2e6, 2.2e6, "detuning (MHz)", 1e6, 0),
        ("detuning (Hz)", -2.5e-3, 2.5e-3, "detuning (mHz)", 1e-3, 0),
        ("power (W)", 0, 0.012, "power (mW)", 1e-3, 0),
        ("rate (1/s)", 0, 1.1e9, "rate (1/ns)", 1e9, 0),
        ("spectrum (1/Hz)", 0, 2e-6, "spectrum (1/MHz)", 1e-6, 0),
        ("f (Hz)", 193.4137e12, 193.4152e12, "f \u2212 193.4144 THz (MHz)", 1e6, 193.4144e12),
    ],
)
def test_a_linear_axis_gets_one_unit(label, low, high, expected, unit, origin):
    text, ticks = drawn(label, low, high)
    assert text == expected
    assert len(ticks) > 3
    read = origin + unit * np.array(list(ticks.values()), float)
    np.testing.assert_allclose(read, list(ticks), rtol=0, atol=1e-6 * (high - low))


def test_each_tick_of_a_logarithmic_axis_gets_its_own():
    text, ticks = drawn("delay (s)", 5e-10, 2e-6, "log")
    assert (text, list(ticks.values())) == ("delay", ["1 ns", "10 ns", "100 ns", "1 µs"])
    assert drawn("linewidth (Hz)", 1.5e6, 4.5e6, "log")[1][3e6] == "3 MHz"
    both = drawn("detuning (Hz)", -2e3, 2e3, "symlog")[1]
    assert (both[-1000], both[0]) == ("-1 kHz", "0")


@pytest.mark.parametrize("label", ["RIN (dB/Hz)", "detuning (angular)", "$x$", "N (m^-3)"])
def test_other_labels_are_left_alone(label):
    text, ticks = drawn(label, 0, 5000)
    assert (text, ticks[5000]) == (label, "5000")


def test_a_value_is_rounded_before_its_prefix_is_chosen():
    texts = [with_prefix(x, "Hz") for x in (999_990, 6.4186e-4, 0.0, -2e9)]
    assert texts == ["1 MHz", "641.9 µHz", "0 Hz", "-2 GHz"]
    assert re.fullmatch(r"1e\+\d+ EHz", with_prefix(1e40, "Hz"))


@pytest.mark.parametrize(("scale", "change"), [("linear", 1e-13), ("log", 1e-7)])
def test_a_constant_is_not_magnified_to_its_rounding(scale, change):
    axes = new_figure(4, 3).subplots()
    axes.plot([1e-3, 1e-3 * (1 + change)])
    axes.set_yscale(scale)
    widen_if_flat(axes)
    low, high = axes.get_ylim()
    assert low < 0.96e-3 < 1.04e-3 < high

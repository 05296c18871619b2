"""What a sweep finds."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symnoise._support.errors import InputError, PhysicsError, ValidityWarning
from symnoise.laser.reader import load
from symnoise.noise.solution import solve
from symnoise.noise.sweeps.driver import sweep
from tests.salt.cavities import bistable


def serial(*arguments):
    return sweep(*arguments, workers=1)


def switches(result):
    return [(each.mode, each.on) for each in result.switches], [s.value for s in result.switches]


def test_one_step_finds_every_published_threshold_of_the_slab():
    result = serial("slab_three_modes", "pump", [0, 0.7])
    order, values = switches(result)
    assert order == [(1, True), (0, True), (2, True)]
    assert [f"{value:.7g}" for value in values] == ["0.06121235", "0.08145803", "0.4046527"]
    solution = solve("slab_three_modes")
    assert_allclose(
        result.output_intensity, [[0] * 3, solution.steady_state.output_intensity], 1e-8
    )
    assert_allclose(result.linewidth[1], solution.linewidth, 1e-8)
    poles = [(each.frequency, each.decay) for each in solution.relaxation[::-1]]
    assert_allclose(np.c_[result.relaxation_frequency[1], result.relaxation_decay[1]], poles, 1e-7)


def test_the_leaky_slab_downward():
    order, values = switches(serial("leaky_slab", "gain.pump", [0.56, 0.3, 0.1]))
    assert order == [(0, False), (1, False)]
    assert values == pytest.approx([0.3776026, 0.26674747], abs=5e-8)


def test_the_coupled_slabs_go_on_off_and_on():
    _, first = switches(serial("coupled_slabs", "layers[0].pump", [0, 1]))
    order, second = switches(serial("coupled_slabs", "layers.2.pump", np.linspace(0, 0.7, 8)))
    assert order == [(0, False), (0, True)]
    assert [*first, *np.add(second, 1)] == pytest.approx([0.9182, 1.5514, 1.6824], abs=5e-5)


def test_each_mode_keeps_its_column_as_the_modes_hop():
    lengths = np.linspace(1, 1.1, 12)
    result = serial("slab_two_modes", "thickness", lengths)
    # A mode is its number of half waves, whatever its frequency.
    half_waves = np.round(result.omega * 1.5 * lengths[:, None] / np.pi - 0.5)
    assert (
        np.nanmin(half_waves, 0).tolist() == np.nanmax(half_waves, 0).tolist() == [18, 19, 20, 21]
    )
    assert switches(result)[0] == [(0, False), (2, True), (1, False), (3, True)]
    alone = solve(result.laser_at(lengths[2]))
    assert_allclose(result.alpha[2, 1], alone.alpha, 1e-8)
    assert result.first_threshold[2] == pytest.approx(alone.first_threshold, rel=1e-10)


def test_a_bistable_laser_shows_hysteresis_across_runs():
    cavity = bistable(10.0)
    layers = [
        {"eps": layer.eps, "thickness": layer.thickness, "pump": layer.pump}
        for layer in cavity.geometry.layers
    ]
    laser = {"cavity": {"left": "open", "right": "open", "layers": layers}}
    gain = {key: value for key, value in vars(cavity.gain).items() if value is not None}
    laser |= {"gain": gain, "noise": {"hbar": 1e-14}}
    pumps = np.linspace(13.3, 10.9, 13)  # the second run starts inside the bistable range
    with pytest.warns(ValidityWarning) as caught:
        up, down = serial(laser, "pump", pumps[[-1, 8, 0]]), serial(laser, "pump", pumps)
    assert sum("ceases to exist" in str(each.message) for each in caught) == 2
    assert (up.output_intensity[1] > 0).tolist() == [True, False, True]
    assert (down.output_intensity[8] > 0).tolist() == [False, True, True]
    assert down.switches[-1].value < pumps[8] < up.switches[0].value


def test_values_are_in_the_unit_of_the_file_and_a_measured_power_holds_only_at_its_own():
    result = serial("vcsel", "omega_a", [975, 980])
    assert result.heading == "gain.omega_a (nm)"
    assert result.output_power[1, 0] == pytest.approx(1e-3, rel=1e-9)
    assert result.output_power[0, 0] < 0.95e-3
    assert result.linewidth[1] == pytest.approx(solve("vcsel").linewidth, rel=1e-8)
    assert result.columns()["mode_0_wavelength_nm"][1] == pytest.approx(980, abs=0.01)


def test_the_measured_power_itself_sets_the_noise():
    result = serial("vcsel", "output_power", [1, 2])
    assert_allclose(result.output_power[:, 0], [1e-3, 2e-3])
    assert result.linewidth[0, 0] == pytest.approx(2 * result.linewidth[1, 0])


def test_a_mode_is_known_again_when_periods_are_added():
    result = serial("vcsel", "layers.0.repeat", [14, 15])
    assert result.omega.shape == (2, 1)
    assert result.first_threshold[1] < result.first_threshold[0]


def test_an_oscillator_file():
    result = serial("two_site", "R[0]", [1e-7, 2e-7])
    assert result.linewidth[1, 0] == pytest.approx(2 * result.linewidth[0, 0])
    assert list(result.columns())[:2] == ["oscillator.R[0]", "mode_0_linewidth"]


def test_a_key_that_the_file_leaves_out():
    result = serial("slab_one_mode", "cavity.layers.0.eps_imag", [0, 0.02])
    (off,) = result.switches
    assert solve(result.laser_at(off.value - 1e-4)).first_threshold == pytest.approx(0.07, rel=3e-3)


def slab_with(**keys):
    tables = load("slab_one_mode").document
    layer = tables["cavity"]["layers"][0] | keys
    return {**tables, "cavity": {**tables["cavity"], "layers": [layer]}}


@pytest.mark.parametrize("digits", ["1", "1.00000000000000000001"])
def test_a_number_that_is_kept_as_its_digits(digits):
    for parameter, value in (("pump", 0.07), ("thickness", 1)):
        result = serial(slab_with(thickness=digits), parameter, [value])
        assert result.linewidth[0] == pytest.approx(solve("slab_one_mode").linewidth, rel=1e-9)


@pytest.mark.parametrize("values", [[1, 0.5, 0], [1, 0]])
def test_the_only_pumped_layer_is_turned_down_to_nothing(values):
    result = serial("slab_one_mode", "layers.0.pump", values)
    kinds, places = switches(result)
    assert kinds == [(0, False)]
    assert places == pytest.approx([result.first_threshold[0] / 0.07], rel=1e-8)
    assert not result.output_intensity[1:].any()


def test_a_graded_layer_passes_through_being_uniform():
    result = serial(slab_with(pump=[1, 1, 1, 1]), "layers.0.pump.1", [0.4, 1, 1.1])
    (on,) = result.switches
    with pytest.warns(ValidityWarning, match="below threshold"):
        dark = solve(result.laser_at(on.value - 1e-6))
    assert dark.first_threshold == pytest.approx(0.07, rel=1e-6)
    for value, linewidth in zip(result.values[1:], result.linewidth[1:], strict=True):
        assert linewidth == pytest.approx(solve(result.laser_at(value)).linewidth, rel=1e-8)


def test_a_failed_point_loses_no_others():
    with pytest.warns(ValidityWarning, match="failed at gain.pump = -1: .* zero or more"):
        result = serial("slab_two_modes", "pump", [0.07, -1, 0.1])
    assert result.failed == (False, True, False)
    assert_allclose(
        result.output_intensity, [[0, 0.244607], [np.nan] * 2, [0.275393, 0.949103]], 1e-5
    )


def test_a_sweep_with_no_point_left_is_an_error():
    closed = solve("slab_one_mode").laser.document
    closed = {**closed, "cavity": {**closed["cavity"], "right": "mirror"}}
    with pytest.raises(PhysicsError, match=r"every point.*loses no light"):
        serial(closed, "pump", [0.1, 0.2])


@pytest.mark.parametrize(
    ("parameter", "values", "message"),
    [
        ("gamma_prep", [1], "Try gain.gamma_perp"),
        ("thickness", [1], r"could be any of cavity.layers\[0\].thickness"),
        ("gain.colour", [1], "colour"),
        ("cavity.left", [1], "no number named"),
        ("cavity.layers.99.eps", [1], "no number named"),
        ("", [1], "no number named"),
        ("pump", [], "1 to 10,000"),
        ("pump", [[1, 2]], "flat list"),
        ("pump", [np.nan], "finite"),
        ("pump", [1j], "real numbers"),
        ("pump", ["many"], "real numbers"),
        ("pump", [-1, -2], "zero or more"),
    ],
)
def test_bad_requests_are_refused_by_name(parameter, values, message):
    with pytest.raises(InputError, match=message):
        serial("phc_one_mode", parameter, values)

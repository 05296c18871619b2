"""The 2D steady state and its linewidth, against the 1D solver and against cylindrical waves."""

from dataclasses import replace

import numpy as np
import pytest

from symnoise import load, oscillator_from_modes, solve
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Layer, Stack
from symnoise.laser.plane import Circle, Pixels, Plane, Rectangle
from symnoise.laser.scale import Scale
from symnoise.salt import plot_modes
from symnoise.salt import steady_state as any_steady_state
from symnoise.salt.plane import layout
from symnoise.salt.plane.mesh import Settings
from symnoise.salt.plane.solver import steady_state
from symnoise.salt.stack.solver import steady_state as stack_steady_state
from tests.salt.plane.cavities import cavity, pumped, random_shapes, random_stack, rod, strip
from tests.salt.plane.cylinders import symmetric_mode, threshold_of_rods
from tests.support import reference, run_json


def linewidth(state):
    return solve(state.oscillator).linewidth


@pytest.fixture(scope="module")
def rod_state():
    return steady_state(rod(background_eps=1.5))


@pytest.mark.parametrize("name", ["slab_one_mode", "slab_two_modes", "leaky_slab", "phc_one_mode"])
def test_a_strip_has_the_linewidth_of_its_stack(name):
    """The 1D laser is a unit width of the strip, whose power grows with its width."""
    laser, expected = load(name).system, reference(name)
    width = 0.4 / laser.gain.omega_a
    state = steady_state(strip(laser, width))
    column = {key: [mode[key] for mode in expected["modes"]] for key in expected["modes"][0]}
    assert state.first_threshold == pytest.approx(expected["first_threshold"], rel=1e-6)
    assert state.omega == pytest.approx(column["omega"], rel=1e-7)
    assert state.output_intensity / width == pytest.approx(column["output_intensity"], rel=1e-5)
    assert linewidth(state) * width == pytest.approx(column["linewidth"], rel=1e-5, abs=0)
    assert state.error_estimate < 1e-4


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 37])
def test_a_random_strip_has_the_modes_of_its_stack(seed):
    laser = random_stack(seed)
    laser = pumped(laser, 2.3 * stack_steady_state(laser).first_threshold)
    state, expected = steady_state(strip(laser, 0.03)), stack_steady_state(laser)
    assert state.first_threshold == pytest.approx(expected.first_threshold, rel=1e-5)
    error = np.abs(state.output_intensity / 0.03 / expected.output_intensity - 1).max()
    assert error < state.error_estimate < 1e-3


def test_strong_gain_is_searched_far_outside_a_narrow_line():
    """There a pole crosses at 6.1, and the count could take the first one to lase for it."""
    laser = cavity(*random_shapes(4, False), omega_a=2.6254, gamma_perp=0.053, pump=0.0)
    state = steady_state(laser)
    assert state.first_threshold < 2 and not state.doubts


def test_a_strip_along_y_from_a_file_has_the_1d_spectrum(tmp_path):
    path, expected = tmp_path / "strip.toml", reference("slab_one_mode")
    path.write_text(
        '[plane]\nleft = "magnetic"\nright = "magnetic"\ntop = "mirror"\n'
        'shapes = [{ shape = "rectangle", size = [0.01, 1], eps = 2.25, pump = 1 }]\n'
        "[gain]\nomega_a = 40\ngamma_perp = 4\ngamma_par = 0.001\npump = 0.07\n"
        "[noise]\nhbar = 1e-11\n"
    )
    flat, stack = (
        run_json("spectrum", laser, "--at=-0.02,-0.01,0,0.001,0.01")
        for laser in (path, "slab_one_mode")
    )
    assert flat["spectrum"] == pytest.approx(stack["spectrum"], rel=1e-5, abs=0)
    assert run_json("solve", path)["modes"][0]["alpha"] == pytest.approx(
        expected["modes"][0]["alpha"], rel=1e-5
    )


def test_a_rod_has_the_linewidth_of_its_radial_equation(rod_state):
    peak = np.abs(rod_state.a0 * rod_state.fields).max()
    arrays, output = symmetric_mode(rod(background_eps=1.5), (peak, rod_state.omega[0]))
    radial, meshed = solve(oscillator_from_modes(arrays)), solve(rod_state.oscillator)
    assert rod_state.omega == pytest.approx([arrays["omega"]], rel=1e-8)
    assert rod_state.output_intensity == pytest.approx([output], rel=1e-6)
    assert meshed.linewidth == pytest.approx(radial.linewidth, rel=1e-6, abs=0)
    assert meshed.alpha == pytest.approx(radial.alpha, rel=1e-6)
    assert vars(meshed.relaxation[0]) == pytest.approx(vars(radial.relaxation[0]), rel=1e-6)


@pytest.mark.parametrize(
    ("margin", "settings"),
    [(0.2, Settings(stretch_angle=0.6)), (1.0, Settings(first_sheet=1.2, stretch_angle=1.2))],
)
def test_the_linewidth_does_not_depend_on_the_absorbing_layer(
    rod_state, monkeypatch, margin, settings
):
    monkeypatch.setattr(layout, "_MARGIN", margin)
    moved = steady_state(rod(background_eps=1.5), settings)
    assert moved.weights.sum() != pytest.approx(rod_state.weights.sum(), rel=0.2)
    assert linewidth(moved) == pytest.approx(linewidth(rod_state), rel=1e-6, abs=0)
    assert moved.output_intensity == pytest.approx(rod_state.output_intensity, rel=1e-6)


def test_a_small_crystal_has_the_threshold_of_multiple_scattering():
    whole = load("phc_defect").system
    rods = tuple(shape for shape in whole.geometry.shapes if max(map(abs, shape.center)) < 2.5)
    laser = replace(whole, geometry=Plane(rods))
    state = steady_state(laser)
    first = state.thresholds[0]
    expected = threshold_of_rods(laser, (first.pump, first.omega), highest_order=5)
    assert (first.pump, first.omega) == pytest.approx(expected, rel=1e-6)
    assert not state.modes and "below threshold" in state.no_noise_reason


@pytest.mark.parametrize("count", [3, 400])
def test_an_array_is_the_stack_of_its_columns(count):
    """A few pixels are meshed as rectangles, and many are integrated across."""
    rng, laser = np.random.default_rng(count), load("leaky_slab").system
    eps, pump = 2.25 + 0.3 * rng.random(count) + 0j, 0.5 + 0.5 * rng.random(count)
    layers = tuple(Layer(e, 1 / count, f) for e, f in zip(eps, pump, strict=True))
    expected = any_steady_state(replace(laser, geometry=Stack(layers, "mirror", "open")))
    pixels = Pixels((0, 0), (1, 0.05), eps[None], pump[None])
    plane = Plane((pixels,), 1.0, "mirror", "open", "magnetic", "magnetic")
    state = steady_state(replace(laser, geometry=plane))
    assert state.modes == expected.modes > 0 and state.error_estimate < 1e-3
    assert linewidth(state) * 0.05 == pytest.approx(
        linewidth(expected), rel=state.error_estimate, abs=0
    )


def test_a_circle_covers_an_array_as_it_does_a_rectangle():
    hole, gain = Circle((0.35, 0.1), 0.23, 7.0), {"omega_a": 2.1, "gamma_perp": 0.1, "pump": 0.1}
    eps = 9 + 1e-9 * np.random.default_rng(0).random((30, 30)) + 0j
    array = steady_state(cavity(Pixels((0, 0), (1, 1), eps, np.ones(eps.shape)), hole, **gain))
    plain = steady_state(cavity(Rectangle((0, 0), (1, 1), 9.0, 1.0), hole, **gain))
    assert array.first_threshold == pytest.approx(plain.first_threshold, rel=1e-4)


def test_the_error_estimate_covers_the_error_near_threshold():
    laser = load("leaky_slab").system
    laser = pumped(laser, reference("leaky_slab")["first_threshold"] * (1 + 1e-5))
    state, exact = steady_state(strip(laser, 0.05)), any_steady_state(laser)
    error = abs(state.output_intensity[0] / 0.05 / exact.output_intensity[0] - 1)
    assert error < state.error_estimate < 1e-3


def test_a_closed_box_lases_where_its_gain_meets_its_absorption():
    walls = dict.fromkeys(("left", "right", "bottom", "top"), "mirror")
    omega = np.pi * np.hypot(1, 1 / 1.3) / 2
    gain = {"omega_a": omega, "gamma_perp": 0.1, "pump": 0.02}
    state = steady_state(cavity(Rectangle((0, 0), (1, 1.3), 4 + 0.01j, 1.0), **gain, **walls))
    assert vars(state.thresholds[0]) == pytest.approx({"pump": 0.01, "omega": omega}, rel=1e-6)
    assert state.output_intensity == [0]
    with pytest.raises(PhysicsError, match="loses no light"):
        steady_state(cavity(Rectangle((0, 0), (1, 1.3), 4.0, 1.0), **gain, **walls))


@pytest.mark.parametrize(
    ("shapes", "reason"),
    [
        ((Circle((0, 0), 0.5, 2, 1.0), Circle((0, 0), 1, 2)), "nothing pumped"),
        ((Circle((0, 0), 0.01, 2, 1.0),), "at any pump up to 4"),
    ],
)
def test_a_cavity_that_cannot_lase_says_so(shapes, reason):
    state = steady_state(cavity(*shapes, omega_a=2, gamma_perp=0.1, pump=0.5))
    assert state.first_threshold is None and reason in state.no_noise_reason
    assert plot_modes(state, Scale()).axes[0].images


@pytest.mark.parametrize(
    ("shape", "omega_a", "gamma_perp", "cause"),
    [
        (Rectangle((0, 0), (1, 1), 9.0, 1.0), 2.0, 10.0, "gain line is wider"),
        (Circle((0, 0), 1, 12.0, 1.0), 2.85, 0.2, "sharpen with frequency|near the end"),
    ],
)
def test_a_mode_beyond_the_search_is_not_ruled_out(shape, omega_a, gamma_perp, cause):
    with pytest.warns(UserWarning, match=f"cannot be sure.*({cause})"):
        any_steady_state(cavity(shape, omega_a=omega_a, gamma_perp=gamma_perp, pump=0.0))


def test_the_maps_show_the_state(rod_state):
    figure = plot_modes(rod_state, Scale(), "rod")
    eps, field, inversion, gamma = (axes.images[0].get_array() for axes in figure.axes[::2])
    assert (eps.min(), eps.max()) == pytest.approx((1.5, 12))
    assert field.max() == pytest.approx(np.abs(rod_state.a0 * rod_state.fields).max(), rel=0.01)
    assert inversion.count() / inversion.size == pytest.approx(np.pi / 4 / 1.2**2, rel=0.05)
    assert (inversion * gamma).compressed() == pytest.approx(12 * 1e-4, rel=0.02)

"""Coefficients from the modes of another solver."""

import numpy as np
import pytest

from symnoise import load, oscillator_from_modes, solve
from symnoise._support.errors import InputError, PhysicsError, ValidityWarning
from symnoise.salt import steady_state
from tests.salt.plane.cylinders import gain_arrays
from tests.support import reference, run, run_json


@pytest.fixture(scope="module")
def slab():
    laser = load("slab_two_modes").system
    state = steady_state(laser)
    light = state.a0[:, None] * state.fields
    arrays = {"omega": state.omega, "fields": light, "tail": 1j * light[:, -1] ** 2}
    arrays |= {name: getattr(state, name) for name in ("weights", "eps", "profile", "inversion")}
    return arrays | gain_arrays(laser.gain) | {"hbar": laser.noise.hbar}


def assert_matches_slab(diffusion):
    expected = reference("slab_two_modes")["phase_diffusion"]
    assert np.array(diffusion) == pytest.approx(np.array(expected), rel=1e-5, abs=0)


def diffusion(arrays, **changes):
    return solve(oscillator_from_modes(arrays, **changes)).phase_diffusion


def test_an_npz_is_a_laser_on_the_command_line(slab, tmp_path):
    np.savez(tmp_path / "slab.npz", **slab)
    assert_matches_slab(run_json("solve", tmp_path / "slab.npz")["phase_diffusion"])
    own, built_in = (
        run_json("spectrum", laser, "--mode=1", "--at=-0.01,0,0.02")["spectrum"]
        for laser in (tmp_path / "slab.npz", "slab_two_modes")
    )
    assert own == pytest.approx(built_in, rel=1e-8, abs=0)


def test_order_scale_and_phase_of_the_modes_do_not_matter(slab):
    scale = np.array([3j, 0.1 - 0.2j])
    fields, tail = slab["fields"] * scale[:, None], slab["tail"] * scale**2
    changed = {"omega": slab["omega"], "fields": fields, "tail": tail, "a0": 1 / abs(scale)}
    assert_matches_slab(diffusion(slab, **{name: value[::-1] for name, value in changed.items()}))


def test_a_slab_of_unit_area_in_three_dimensions_is_the_same_laser(slab):
    across = np.ones((2, 3))
    fields = np.multiply.outer(slab["fields"], np.multiply.outer(across, [0, 0.6, 0.8]))
    grid = {name: np.multiply.outer(slab[name], across) for name in ("weights", "inversion")}
    grid["weights"] /= across.size
    assert_matches_slab(diffusion(slab, fields=fields, eps=2.25, profile=1, **grid))


def test_an_absorbing_layer_with_complex_weights_is_the_tail(slab):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    stretch = 0.25 * (1 + 1j)
    outside = slab["fields"][:, -1:] * np.exp(1j * np.outer(slab["omega"], stretch * (nodes + 1)))
    layer = {"fields": outside, "weights": stretch * weights, "eps": 1 + 0 * nodes}
    layer |= {"profile": 0 * nodes, "inversion": 0 * nodes}
    arrays = {name: np.append(slab[name], value, axis=-1) for name, value in layer.items()}
    assert_matches_slab(diffusion(slab | arrays | {"tail": None}))


def test_elliptically_polarized_dispersive_modes_follow_the_vector_formulas():
    rng, omega = np.random.default_rng(0), np.array([9.0, 10.5])
    fields = rng.normal(size=(2, 7, 3)) + 0.4j * rng.normal(size=(2, 7, 3))
    weights, profile, tail = rng.random(7), rng.random(7), np.array([0.3j, 0.1])
    eps, slope = 2 + rng.random((2, 7)), 0.1 * rng.random((2, 7))
    oscillator = oscillator_from_modes(
        {"omega_a": 10, "gamma_perp": 2, "gamma_par": 1e-4, "pump": 0.5, "hbar": 1e-6, "n_sp": 1.5},
        **{"omega": omega, "fields": fields, "weights": weights, "profile": profile},
        **{"eps": eps, "eps_slope": slope, "tail": tail},
    )
    w = omega[:, None]
    line, square = 2 / (w - 10 + 2j), np.sum(fields**2, axis=2)
    holes = abs(line) ** 2 * np.sum(abs(fields) ** 2, axis=2)
    inversion = 0.5 * profile / (1 + holes.sum(axis=0))
    density = 2 * w * (eps + line * inversion) + w**2 * (slope - line**2 / 2 * inversion)
    norm = (density * square) @ weights + tail
    pull = 1j * w**2 * line * square * weights * inversion / (1 + holes.sum(axis=0)) / norm[:, None]
    emission = 2e-6 * 1.5 * omega**4 * ((holes * inversion) @ weights) / abs(norm) ** 2
    assert oscillator.gamma == pytest.approx(1e-4 * (1 + holes.sum(axis=0)))
    assert oscillator.c * oscillator.a0**2 == pytest.approx(np.einsum("mk,nk->kmn", pull, holes))
    assert oscillator.R / oscillator.a0**2 == pytest.approx(emission, rel=1e-9, abs=0)


def test_a_missing_tail_is_reported_with_its_size(slab):
    with pytest.warns(ValidityWarning, match=r"norm may be wrong by 0\.0[1-3]"):
        rough = diffusion(slab | {"tail": None})
    assert np.abs(rough / diffusion(slab) - 1).max() > 1e-4


def test_fields_in_other_units_are_noticed(slab):
    with pytest.raises(InputError, match=r"holes .* differ .* normalized"):
        oscillator_from_modes(slab, a0=np.sqrt(2))
    with pytest.warns(ValidityWarning, match="no steady state"):
        oscillator_from_modes(slab, inversion=None, eps=2.25 + 0.05j, a0=2)


def test_degenerate_modes_are_refused(slab):
    with pytest.raises(PhysicsError, match="degenerate or nearly so"):
        oscillator_from_modes(slab, inversion=None, omega=[40, 40 + 1e-4])
    ring = np.exp(2j * np.pi * np.arange(16) / 4)
    with pytest.raises(PhysicsError, match="travelling wave"):
        arrays = {"fields": ring, "weights": np.ones(16), "eps": 4, "profile": 1}
        oscillator_from_modes(slab, omega=40, tail=0, inversion=None, **arrays)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tails": 0}, "Did you mean tail"),
        ({"hbar": None, "eps": None}, "also need eps, hbar"),
        ({"omega": [40.0]}, r"fields has shape \[2\]"),
        ({"omega": [[38.0, 40.0]]}, "omega must be one number, or a list"),
        ({"omega": [38, 40 + 1j]}, "omega must be real"),
        ({"omega": [38, np.nan]}, r"omega\[1\] must be finite"),
        ({"omega": [38, [40, 41]]}, "unequal length"),
        ({"tail": [1, 2, 3]}, r"tail has shape \[3\], but must be one number or \[2\]"),
        ({"gamma_par": -1}, "gamma_par must be positive"),
        ({"pump": [1, 2]}, "goes in profile"),
        ({"eps": "glass"}, "eps must hold numbers"),
        ({"eps": 2.25 - 0.1j}, "conjugate"),
        ({"weights": -1}, r"weights\[0\] must be zero or more"),
        ({"weights": 1j}, "only in an absorbing layer"),
        ({"weights": 1, "eps": 2, "profile": 1}, "to show the grid"),
        ({"profile": 0}, r"fields\[0\] is zero wherever"),
        ({"n_sp": 1, "atom_density": 2}, "only one of the two"),
    ],
)
def test_bad_arrays_are_refused_by_name(slab, change, message):
    with pytest.raises(InputError, match=message):
        oscillator_from_modes(slab, **change)


def test_bad_files_are_refused_without_a_traceback(slab, tmp_path):
    np.savez(tmp_path / "objects.npz", **slab | {"eps": np.array([{}], dtype=object)})
    np.savez(tmp_path / "unnamed.npz", slab["fields"])
    (tmp_path / "text.npz").write_text("omega = 1")
    for name, message in {
        "objects": "does not hold numbers",
        "unnamed": "'arr_0' is not an array of the modes",
        "text": "not an .npz file",
        "absent": "cannot read it",
    }.items():
        result = run("solve", tmp_path / f"{name}.npz")
        assert result.exit_code == 2 and f"{name}.npz" in result.stderr and message in result.stderr

"""The decay-rate formula on real cavities, against the poles of the Maxwell-Bloch equations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise._generated.decay import decay_rates, single_mode_decay_rate
from tests.support import ROOT

CASES = ROOT / "tests" / "reference" / "maxwell"
BY_MODE = ("omega", "E", "N")


def solved(source, **gain):
    document = symnoise.load(source).document
    return symnoise.solve({**document, "gain": document["gain"] | gain})


def relative_error(solution):
    Omega, plain, full = decay_rates(**symnoise.decay_arguments(solution))
    assert_allclose(plain, [pole.decay for pole in solution.relaxation], 2e-3)
    assert_allclose(Omega, [pole.frequency for pole in solution.maxwell.relaxation], 1e-2)
    return np.abs(full / [pole.decay for pole in solution.maxwell.relaxation] - 1)


@pytest.mark.parametrize(
    ("name", "gamma_par"),
    [
        ("slab_one_mode", 1e-4),
        ("slab_two_modes", 2e-3),
        ("short_slab", 1e-3),
        ("henry", 1e-4),
        ("coupled_stable", 1e-6),
        ("coupled_unstable", 1e-6),
    ],
)
def test_the_error_is_of_first_order_in_gamma_par(name, gamma_par):
    errors = [
        relative_error(solved(CASES / f"{name}.toml", gamma_par=gamma_par / x)) for x in (1, 4)
    ]
    assert errors[0].max() < 3e-3
    assert_allclose(np.log(errors[0] / errors[1]) / np.log(4), 1, atol=0.03)


def test_a_dispersive_layer_enters_through_the_norm():
    line = {"omega": 50.0, "damping": 2.0, "strength": 0.3}
    layer = {"eps": 2.25, "thickness": 0.1, "pump": 1.0, "resonances": [line]}
    document = symnoise.load(CASES / "short_slab.toml").document
    laser = {**document, "cavity": document["cavity"] | {"layers": [layer]}}
    assert relative_error(solved(laser, pump=3.0, gamma_par=1e-4)).max() < 1e-3


def test_a_strip_in_two_dimensions_gives_the_slabs_rate():
    document = dict(symnoise.load(CASES / "short_slab.toml").document)
    slab = decay_rates(
        **symnoise.decay_arguments(document | {"gain": document["gain"] | {"pump": 1.5}})
    )
    shape = {"shape": "rectangle", "size": [0.1, 0.02], "eps": 2.25, "pump": 1.0}
    del document["cavity"]
    document["plane"] = {
        "shapes": [shape],
        "left": "mirror",
        "bottom": "magnetic",
        "top": "magnetic",
    }
    assert_allclose(decay_rates(**symnoise.decay_arguments(solved(document, pump=1.5))), slab, 1e-3)


def test_one_modes_formula_agrees_in_any_normalization_of_the_response():
    given = symnoise.decay_arguments(CASES / "henry.toml")
    one = given | {name: given[name][0] for name in BY_MODE}
    factor = 0.3 - 2j
    one["psi"] = given["psi"][0, 0] + factor * one["E"]
    one["n"] = given["n"][0, 0] + 2 * factor * one["N"]
    assert_allclose(single_mode_decay_rate(**one), np.ravel(decay_rates(**given)), 1e-10)


def test_it_needs_a_cavity_that_lases():
    for name in ("two_site", "lang_kobayashi"):
        with pytest.raises(symnoise.InputError, match="needs a cavity"):
            symnoise.decay_arguments(name)
    with (
        pytest.warns(symnoise.ValidityWarning),
        pytest.raises(symnoise.PhysicsError, match="below"),
    ):
        symnoise.decay_arguments(solved("slab_one_mode", pump=0.01))

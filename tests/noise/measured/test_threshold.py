"""Near threshold, what the linearized theory cannot give is refused, and the rest is flagged."""

import warnings

import numpy as np
import pytest

import symnoise
from symnoise import PhysicsError, ValidityWarning
from tests.support import run

pytestmark = pytest.mark.filterwarnings("ignore::symnoise.ValidityWarning")


@pytest.fixture(scope="module")
def nanolaser():
    """Its intensity would fluctuate by 14 times its mean, for a g2(0) of 1e82."""
    tables = dict(symnoise.load("vcsel").document)
    gain = {key: value for key, value in tables["gain"].items() if key != "pump"}
    noise = tables["noise"] | {"output_power": "100 nW"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        return symnoise.solve(tables | {"gain": gain | {"pump_ratio": 1.01}, "noise": noise})


@pytest.mark.parametrize("model", ["exact", "maxwell"])
@pytest.mark.parametrize("delays", [None, [1.0]])
def test_g2_is_refused_at_any_delay(nanolaser, model, delays):
    with pytest.raises(PhysicsError, match=r"has no g2.*symnoise simulate"):
        symnoise.measure(nanolaser, "g2", delays, model=model)


def test_the_command_exits_with_1(nanolaser, tmp_path):
    nanolaser.save(tmp_path / "saved.json")
    result = run("measure", tmp_path / "saved.json", "g2")
    assert (result.exit_code, result.stdout) == (1, "")


def test_a_models_g2_is_refused_too():
    equations = {"E": "(1 - abs(E)^2)*E + F"}
    model = {"field": "E", "complex": ["E", "F"], "equations": equations, "noise": {"F": "200"}}
    with pytest.raises(PhysicsError, match=r"has no g2.*symnoise simulate"):
        symnoise.measure({"model": model}, "g2")


def test_one_weak_mode_does_not_cost_the_others_their_g2():
    c = np.eye(2)[None] * 0.5
    laser = symnoise.Oscillator([1.0, 1.0], [1e-6, 1.0], [0.1], c)
    with pytest.warns(ValidityWarning, match="mode 1 has no g2"):
        g2 = symnoise.measure(laser, "g2", [0])
    assert np.isnan(g2["g2_1"][0])
    assert 1 < g2["g2_0"][0] < 1.001


def test_a_spectrum_of_first_order_is_refused(nanolaser):
    with pytest.raises(PhysicsError, match=r"first order.*symnoise simulate"):
        symnoise.noise_spectrum(nanolaser, model="maxwell")
    with pytest.raises(PhysicsError, match="first order"):
        symnoise.measure(nanolaser, "optical", model="maxwell")


@pytest.mark.parametrize("model", ["exact", "maxwell"])
@pytest.mark.parametrize("quantity", ["g1", "rin"])
def test_the_rest_is_bounded_and_flagged(nanolaser, quantity, model):
    with pytest.warns(ValidityWarning, match=r"too near threshold.*symnoise simulate"):
        result = symnoise.measure(nanolaser.laser, quantity, model=model)
    assert list(result.columns.values())[1].max() <= 1 + 1e-9

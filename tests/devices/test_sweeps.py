"""Sweeps of long lasers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import symnoise
from tests.devices.builders import changed


@pytest.mark.parametrize("factor", [1, 100])
def test_a_gas_lasers_side_modes_come_on_together_without_a_jump(factor):
    """A side mode sees the mean inversion, and the first mode 1 / (1 + depth sin^2) weighted."""
    tables = changed("helium_neon", gain={"gamma_perp": f"2pi*{750 / factor} MHz"})
    tables["gain"]["gamma_par"] = f"{100 * factor} ns"
    tables["cavity"]["layers"][0]["thickness"] = f"{factor * 474083} wavelengths"
    tables["cavity"]["right_reflectivity"] = 0.9999  # the formula is for a good cavity
    result = symnoise.sweep(tables, "pump_ratio", [2.45, 3], workers=1)
    detuning = 499.654 / 750  # the spacing over gamma_perp

    def ratio(depth):
        return depth / (2 * (1 - (1 + depth) ** -0.5))

    depth = brentq(lambda x: ratio(x) / np.sqrt(1 + x) - 1 - detuning**2, 0.1, 10)
    assert_allclose([each.value for each in result.switches], [ratio(depth)] * 2, rtol=1e-4)


def test_a_diode_can_be_swept_though_it_is_unstable_at_its_own_pump():
    tables = changed("fabry_perot", gain={"pump_ratio": 1.1})
    with pytest.warns(symnoise.ValidityWarning) as caught:
        result = symnoise.sweep(tables, "pump_ratio", [1.05, 1.1], workers=1)
    assert any("unstable" in str(each.message) for each in caught)
    assert_allclose(result.output_power[1].sum(), 10e-3, rtol=1e-4)

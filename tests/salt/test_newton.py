"""The Jacobian, and the linear solver behind it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symnoise.salt.core.krylov import gmres
from symnoise.salt.core.newton import FINAL_TOLERANCE, PUMP, converge, distance, linear_step
from symnoise.salt.stack.solver import ascend, lowest_crossings
from tests.salt.cavities import slab


def test_gmres_agrees_with_a_direct_solve():
    rng = np.random.default_rng(0)
    matrix, rhs = np.eye(60) + rng.normal(size=(60, 60)) / 12, rng.normal(size=60)
    assert_allclose(gmres(lambda x: matrix @ x, rhs, 1e-12)[0], np.linalg.solve(matrix, rhs), 1e-8)


@pytest.mark.parametrize("outliers", [(3.0, 0.1), (3.0, -0.1), (-2.0, -0.1), (-5.0, 0.5)])
def test_gmres_gives_the_sign_of_the_determinant(outliers):
    rng = np.random.default_rng(1)
    basis = np.eye(60) + rng.normal(size=(60, 60)) / 12
    matrix = basis * np.append(outliers, rng.uniform(0.9, 1.1, 58)) @ np.linalg.inv(basis)
    assert gmres(lambda x: matrix @ x, rng.normal(size=60), 1e-4)[1] == np.sign(np.prod(outliers))


def test_one_step_leaves_an_error_of_second_order():
    cavity = slab(0.7)
    modes = converge(ascend(cavity, lowest_crossings(cavity)).modes, PUMP, FINAL_TOLERANCE)

    def error(rise):
        stepped = modes.moved(linear_step(modes, PUMP, rise))
        return distance(stepped, converge(stepped, PUMP, FINAL_TOLERANCE))

    assert 3.7 < error(0.04) / error(0.02) < 4.3

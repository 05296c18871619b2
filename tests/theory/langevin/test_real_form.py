"""The real form, its derivatives and its symmetries, against SymPy's own complex arithmetic."""

import numpy as np
import pytest
import sympy as sp

from symnoise import Model
from symnoise.theory.langevin.symmetry import find_symmetries
from symnoise.theory.langevin.tape import Tape


@pytest.mark.parametrize(
    "formula",
    [
        "conj(z)^3/(z + x)",
        "sqrt(z)*log(z) + arg(z)",
        "x^z + z^(1 + i) + z^11",
        "tanh(z)*sin(i*x) + exp(-z/x)",
        "erf(x)*besselj(1, abs(z))*z + max(x, 1)*erfcx(x)",
    ],
)
def test_parts_and_derivatives(formula):
    model = Model({"z": formula, "x": "-x"}, {}, complex=["z"])
    z, x = model.equations.variables

    def expected(point):
        at = {z: point[0] + sp.I * point[1], x: sp.Float(point[2])}
        value = complex(model.equations.rates[z].xreplace(at).evalf(30))
        return np.array([value.real, value.imag])

    point = np.array([-0.7, 0.4, 1.3])
    tape = Tape(model.form.drift[:2], model.form.inputs).bind({}, doubles=True)
    values, jacobian = tape.with_gradients(point)
    np.testing.assert_allclose(values, expected(point), rtol=1e-13)
    slopes = [(expected(point + h) - expected(point - h)) / 2e-6 for h in 1e-6 * np.eye(3)]
    np.testing.assert_allclose(jacobian, np.transpose(slopes), rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize(
    ("equations", "complex_", "charges"),
    [
        ({"a": "conj(a)*b - a", "b": "a^2 - b"}, "a b", [[1, 2]]),
        ({"a": "conj(a)*b - a + 1e-30", "b": "a^2 - b"}, "a b", []),
        ({"a": "a*abs(b)", "b": "b*abs(a)"}, "a b", [[1, 0], [0, 1]]),
        ({"a": "exp(i*p) - a", "p": "im(a*exp(-i*p))"}, "a", [[1, 1]]),
        ({"x": "y*(x^2 + y^2)", "y": "-x*(x^2 + y^2)"}, "", [[1]]),
        ({"p": "sin(p - p(t - 1))"}, "", [[1]]),
    ],
)
def test_symmetries(equations, complex_, charges):
    symmetries = find_symmetries(Model(equations, {}, complex=complex_).form)
    assert (symmetries.charges.rref()[0].tolist() if symmetries.motions else []) == charges

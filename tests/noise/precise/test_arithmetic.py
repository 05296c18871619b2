"""The fast arrays, the quadrature's pieces and the confirmation of digits, against mpmath."""

import flint
import numpy as np
import pytest
from mpmath import mp

import symnoise
from symnoise._support.errors import PhysicsError
from symnoise.noise.precise.arrays import flint_precision, product, to_flint, to_mpmath
from symnoise.noise.precise.confirm import confirm_digits, to_decimal
from symnoise.noise.precise.legendre import fourier_mean, gauss_rule


@pytest.mark.parametrize("size", [1e-30, 1, 300])
def test_flint_arrays_follow_mpmath(size):
    rng = np.random.default_rng(1)
    with mp.workdps(50), flint_precision():
        values = (rng.normal(size=(11, 11, 2)) @ [1, 1j]).astype(object) * (mp.pi * size / 7)
        array, expected = to_flint(values), values @ values.T
        assert (to_mpmath(array) == values).all()
        error = to_mpmath(product(array, array.T)) - expected
        assert np.abs(error).max() < 1e-48 * np.abs(expected).max()


@pytest.mark.parametrize(
    "x", ["0", "1e-30", "-0.3", "3.14159265358979", "23.9", "-24.1", "150", "1e6", "1e20"]
)
def test_the_fourier_mean_of_a_legendre_polynomial_is_a_spherical_bessel_function(x):
    with mp.workdps(40), flint_precision():
        x = mp.mpf(x)
        means = to_mpmath(fourier_mean(to_flint(np.eye(24)), to_flint([x] * 24)))
    with mp.workdps(90):
        for n, value in enumerate(means):
            expected = x**n / mp.fac2(2 * n + 1) * mp.hyp0f1(n + 1.5, -(x**2) / 4)
            assert abs(value - mp.j**n * expected) < 1e-37


def test_gauss_rule_recovers_a_legendre_polynomial():
    with mp.workdps(60), flint_precision():
        nodes, to_legendre = gauss_rule(16, mp.prec)
        samples = to_flint([[mp.legendre(15, 2 * node - 1) + 3 for node in to_mpmath(nodes)]])
        assert np.abs(to_mpmath(product(samples, to_legendre)) - [3, *[0] * 14, 1]).max() < 1e-56


def test_the_callers_precisions_neither_matter_nor_change():
    expected = symnoise.precise_moments("two_site", [3], 30).cross_term
    with mp.workdps(7), flint_precision(20):
        assert symnoise.precise_moments("two_site", [3], 30).cross_term == expected
        with pytest.raises(ZeroDivisionError), flint_precision(300):
            1 / mp.zero
        assert (mp.dps, flint.ctx.prec) == (7, 20)


def test_precision_is_raised_until_cancellation_is_overcome():
    (value,) = confirm_digits(lambda _: [1 - mp.cos(mp.mpf("1e-25"))], 12, "it")
    assert to_decimal(value, 12) == "5.00000000000e-51"


@pytest.mark.parametrize("compute", [lambda n: [mp.mpf(n)], lambda _: [mp.nan], lambda _: [1 / 0]])
def test_digits_that_do_not_settle_are_refused(compute):
    with pytest.raises(PhysicsError, match="it did not converge to 5 digits"):
        confirm_digits(compute, 5, "it")

"""The fast arrays, the quadrature's pieces and the confirmation of digits, against mpmath."""

import random

import numpy as np
import pytest
from mpmath import mp

from symnoise._support.errors import PhysicsError
from symnoise.noise.precise.confirm import confirmed, decimal
from symnoise.noise.precise.fixed import Fixed
from symnoise.noise.precise.legendre import fourier_kernel, gauss_rule
from symnoise.noise.precise.limbs import integer_product


@pytest.mark.parametrize("bits", [53, 64, 79, 80, 333])
def test_the_product_by_limbs_is_within_one_unit(bits):
    draw = random.Random(bits)
    extremes = [0, 1, -1, 2**bits - 1, 1 - 2**bits]
    left, right = (
        np.array(
            [
                draw.choice([*extremes, draw.randrange(1 - 2**bits, 2**bits)])
                for _ in range(12 * 40)
            ],
            object,
        ).reshape(shape)
        for shape in ((12, 40), (40, 12))
    )
    assert np.abs(integer_product(left, right, bits) - (left @ right >> bits)).max() <= 1


@pytest.mark.parametrize("size", [1e-30, 1, 300])
def test_fixed_arrays_follow_mpmath(size):
    rng = np.random.default_rng(1)
    with mp.workdps(50):
        values = (rng.normal(size=(11, 11, 2)) @ [1, 1j]).astype(object) * (mp.pi * size / 7)
        array = Fixed.of(values)
        pairs = [
            (array @ array.T - array * array, values @ values.T - values * values),
            (array.exp(mp.prec), np.frompyfunc(mp.exp, 1, 1)(values)),
        ]
        for ours, theirs in pairs:
            assert np.abs(ours.numbers() - theirs).max() < 1e-46 * np.abs(theirs).max()


@pytest.mark.parametrize("x", ["0", "1e-30", "-0.3", "3.14159265358979", "23.9", "-24.1", "1e6"])
def test_the_fourier_kernel_is_a_spherical_bessel_function(x):
    with mp.workdps(40):
        x = mp.mpf(x)
        for n, value in enumerate(fourier_kernel(np.array([x]), 24).numbers()[0]):
            expected = x**n / mp.fac2(2 * n + 1) * mp.hyp0f1(n + 1.5, -(x**2) / 4)
            assert abs(value - mp.j**n * expected) < 1e-37


def test_gauss_rule_recovers_a_legendre_polynomial():
    with mp.workdps(60):
        nodes, to_legendre = gauss_rule(16)
        samples = Fixed.of([[mp.legendre(15, 2 * node - 1) + 3 for node in nodes]])
        assert np.abs((samples @ to_legendre).numbers() - [3, *[0] * 14, 1]).max() < 1e-56


def test_precision_is_raised_until_cancellation_is_overcome():
    (value,) = confirmed(lambda _: [1 - mp.cos(mp.mpf("1e-25"))], 12, "it")
    assert decimal(value, 12) == "5.00000000000e-51"


@pytest.mark.parametrize("compute", [lambda n: [mp.mpf(n)], lambda _: [mp.nan], lambda _: [1 / 0]])
def test_digits_that_do_not_settle_are_refused(compute):
    with pytest.raises(PhysicsError, match="it did not converge to 5 digits"):
        confirmed(compute, 5, "it")

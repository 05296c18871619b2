"""The algebra proves what holds for any matrices, and nothing that holds only for numbers."""

import pytest
import sympy as sp

from symnoise.checks.auditing.proofs.algebra import (
    FREQUENCY,
    SITES,
    Algebra,
    Site,
    complex_matrix,
    real_matrix,
    real_scalar,
)
from symnoise.checks.auditing.proofs.free_algebra import CannotProve, vanishes

A, B, C = map(real_matrix, "ABC")
x, t = sp.symbols("x t", positive=True)


@pytest.mark.parametrize(
    "difference",
    [
        (A * B) ** -1 - B**-1 * A**-1,
        (x + A) ** -1 * A - 1 + x * (x + A) ** -1,
        (A + B) ** -1 - A**-1 + A**-1 * B * (A + B) ** -1,
        (sp.sqrt(A + x) + 1) * (sp.sqrt(A + x) - 1) - A - x + 1,
    ],
)
def test_an_identity_is_proved(difference):
    assert vanishes(difference)
    assert not vanishes(difference + C)


@pytest.mark.parametrize(
    "difference",
    [
        A * B - B * A,
        (A * B) ** -1 - A**-1 * B**-1,
        (A + B) ** 2 - A**2 - 2 * A * B - B**2,
        (x + A) ** -1 * B - B * (x + A) ** -1,
        Algebra().transpose(A * B) - Algebra().transpose(A) * Algebra().transpose(B),
    ],
)
def test_what_holds_only_for_numbers_is_not_proved(difference):
    assert not vanishes(difference)


def test_sums_are_linear_and_nothing_more():
    algebra, k, ell = Algebra(), Site("k"), Site("l")
    A_k, rate = real_matrix("A", k), real_scalar("gamma", k)
    total = algebra.sum_over(A_k, k)
    assert vanishes(algebra.sum_over(B * (x * A_k + 1), k) - x * B * total - SITES * B)
    assert algebra.sum_over(real_matrix("A", ell), ell) == total
    assert not vanishes(algebra.sum_over(rate * A_k, k) - algebra.sum_over(rate, k) * total)
    response = algebra.sum_over(A_k / (rate + sp.I * x), k)
    assert algebra.conjugate(response) == algebra.sum_over(A_k / (rate - sp.I * x), k) != response


def test_what_is_not_known_is_refused():
    algebra, k, ell = Algebra(), Site("k"), Site("l")
    for attempt in (
        lambda: algebra.conjugate(complex_matrix("X")),
        lambda: algebra.conjugate(sp.sqrt(x - t)),
        lambda: algebra.sum_over(1 / (real_scalar("g", k) + real_scalar("g", ell)), k),
        lambda: algebra.integral(1 / (FREQUENCY + sp.I * x)),
        lambda: algebra.integral(1 / (FREQUENCY + sp.I * (x - t)) ** 2),
    ):
        with pytest.raises(CannotProve):
            attempt()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_lorentzian_transforms_to_an_exponential(sign):
    lorentzian = 1 / (FREQUENCY + sp.I * x) / (FREQUENCY - sp.I * x)
    found = Algebra().integral(lorentzian * sp.exp(sign * sp.I * FREQUENCY * t))
    assert vanishes(found - sp.pi * sp.exp(-x * t) / x)

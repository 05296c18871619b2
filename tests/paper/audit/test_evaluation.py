"""The audit's own arithmetic, against independent methods."""

import functools
import itertools

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from scipy.integrate import quad

from symnoise.checks.auditing.verdicts import Examiner, printed_form
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.dimensions import DimensionError, require_same_dimension
from symnoise.checks.notation.evaluation import Evaluation, Reading
from symnoise.checks.notation.typeset import latex, plain
from symnoise.checks.samples.points import MULTIMODE_SIZES, Point, Samples
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.models import evaluate
from symnoise.paper.printed import EQUATIONS, appendix_a_moments, section_2
from symnoise.paper.printed import matrix_symbols as many
from symnoise.paper.printed import symbols as one
from symnoise.paper.printed.prose import CLAIMS


@pytest.fixture(autouse=True)
def precise():
    with mp.workdps(30):
        yield


def evaluation(size):
    return Evaluation(Samples().generic(size, 0), Reading())


def test_a_frequency_integral_matches_quadrature():
    value = evaluation((1, 2))
    t = float(value.point.t)

    def density(omega):
        return float(mp.re(value(one.R_uu(one.omega), {one.omega: mp.mpf(omega)})))

    exact = value(one.frequencies(one.R_uu(one.omega) * one.wave(one.omega)), {})
    near, far = (
        quad(density, *ends, weight="cos", wvar=t, epsabs=1e-11)[0]
        for ends in ((0, 3), (3, np.inf))
    )
    assert complex(exact) == pytest.approx(2 * (near + far), rel=1e-7)


def test_a_residue_off_the_axis_matches_a_contour_integral():
    value, f = evaluation((1, 2)), appendix_a_moments.integrand(one.z)
    pole = value(one.pole_p, {})
    steps = [pole.imag / 4 * root for root in mp.unitroots(24)]
    around = mp.fsum(value(f, {one.z: pole + step}) * step for step in steps) / len(steps)
    assert abs(value(n.Residue(f, one.z, one.pole_p), {}) / around - 1) < 1e-15


def test_the_memory_integral_matches_quadrature():
    value = evaluation((1, 2))
    memory = section_2.memory(one.gamma(one.x), many.mu).args[-1]
    direct = mp.quad(
        lambda time: value(memory.args[0], {one.x: 1, one.t2: time}), [-mp.inf, -30, value.point.t]
    )
    assert abs(value(memory, {one.x: 1}) / direct - 1) < 1e-20


def test_a_rearranged_sum_is_the_plain_sum():
    value, (k, ell, s) = evaluation((2, 3)), (many.k, many.ell, many.sigma)
    term = (
        many.A_k(k) * many.P_p(s) * many.B_k(ell) * many.B_k(k) / (many.gamma_k(ell) * many.w_p(s))
    )
    places = itertools.product(range(3), range(3), range(2))
    direct = sum(value(term, dict(zip((k, ell, s), place, strict=True))) for place in places)
    assert mp.norm(value(n.sum_over(term, k, ell, s), {}) - direct) < 1e-25 * mp.norm(direct)


def test_the_continued_densities_meet_the_derived_ones_on_the_axis():
    laser = evaluation((2, 2)).point.laser
    for pair in (("phi", "phi"), ("u", "u"), ("phi", "u")):
        on, off = (laser.density(pair, mp.mpc(0.7, height)) for height in (0, 1e-25))
        assert mp.norm(on - off) < 1e-20 * mp.norm(on)


def test_the_reference_spectrum_is_the_exact_one_in_weak_noise():
    laser = Samples()._laser((2, 2), mp.mpf("0.2"), mp.mpf("1e-9"))
    rates = (np.array(each, float) for each in (laser.a0, laser.R, laser.gamma))
    oscillator, detuning = Oscillator(*rates, np.array(laser.c, complex)), [-1.0, 0, 0.05, 1.0]
    ours = [float(laser.spectrum(mp.mpf(each), "all")) for each in detuning]
    np.testing.assert_allclose(ours, evaluate(oscillator, detuning, 0, "exact"), rtol=1e-6)


@pytest.mark.parametrize("size", MULTIMODE_SIZES)
def test_the_sampled_matrices_are_unsymmetric_and_do_not_commute(size):
    laser = evaluation(size).point.laser
    A, B = laser.A[0], laser.B[-1]
    assert mp.norm(A - A.T) > 0.01 * mp.norm(A)
    assert mp.norm(A * B - B * A) > 0.05 * mp.norm(A * B)
    assert len(set(laser.a0)) > 1


def test_a_term_stays_as_written():
    term = one.t * one.Omega - (one.Gamma - one.Omega) * one.t + 1
    assert isinstance(term, sp.Expr)
    assert plain(term) == "t Omega - (Gamma - Omega) t + 1"
    assert latex(-(one.Gamma + 1) / 2) == r"\frac{- \left(\Gamma + 1\right)}{2}"


@pytest.mark.parametrize("term", [one.Gamma + one.t, n.Exp(one.t) * one.Gamma, one.R])
def test_dimensions_that_differ_are_refused(term):
    with pytest.raises(DimensionError):
        require_same_dimension(one.Omega, term)


def test_a_line_declares_the_gain_medium_exactly_if_it_reads_it(monkeypatch):
    reads, make = [], Point.medium.func
    media = functools.cache(make)
    monkeypatch.setattr(Point, "medium", property(lambda point: reads.append(1) or media(point)))
    examiner, declared = Examiner((*EQUATIONS, *CLAIMS)), []
    for line in examiner.lines.values():
        for statement in (each for each in line.statements if not each.naming):
            check = examiner.check(printed_form(statement), examiner.printed_definitions(line), ())
            reads.clear()
            check._point(0).memory.clear()
            check.gap()
            assert check.reads_medium == bool(reads), line.id
            declared.append(check.reads_medium)
    assert any(declared) and not all(declared)

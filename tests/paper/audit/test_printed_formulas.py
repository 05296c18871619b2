"""The generated `printed` formulas, against the audit's own evaluation and the derived ones."""

import numpy as np
import pytest
from mpmath import mp

from symnoise._generated import noise, printed
from symnoise.checks.auditing.verdicts import Examiner
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.evaluation import Evaluation, Reading
from symnoise.checks.samples.derived import DerivedLaser
from symnoise.checks.samples.points import Point, Samples
from symnoise.paper.printed import EQUATIONS, section_2, symbols
from symnoise.paper.printed.conventions import CONVENTIONS
from symnoise.theory.formulas import formula_names
from tests.support import reference_oscillator

EXAMINER = Examiner(EQUATIONS, CONVENTIONS)


def arguments(point):
    laser = point.laser
    a0, R, gamma = (np.array(each, float) for each in (laser.a0, laser.R, laser.gamma))
    c = np.array(laser.c, complex)
    return (a0[0], R[0], gamma, c[:, 0, 0]) if laser.modes == 1 else (a0, R, gamma, c)


def as_audited(point, number, symbols_of):
    """A line's first entry, with the integral of gamma read as its mean."""
    reading = Reading(EXAMINER.printed_definitions(EXAMINER.lines[symbols_of]), unit_volume=True)
    term = n.as_printed(EXAMINER.lines[number].statements[0].right)
    value = Evaluation(point, reading)(term, {symbols.detuning: point.omega})
    return complex(value[0, 0] if isinstance(value, mp.matrix) else value)


def test_every_formula_of_the_paper_has_a_printed_form():
    parts = ("coefficients", "densities", "moments", "spectrum")
    names = {f"{kind}_{part}" for kind in ("single_mode", "multimode") for part in parts}
    names |= {"salt_permittivity", "dressed_decay_rate", "restoring_force", "noise_strength"}
    assert set(formula_names(printed=True)) == {*names, "phase_diffusion"} <= set(formula_names())


@pytest.mark.parametrize(
    ("kind", "size", "final", "densities", "moments"),
    [
        ("single_mode", (1, 3), "7", "A.4a A.4b A.4c", "15a 15b 15c"),
        ("multimode", (3, 2), "17", "B.13a B.13b B.13c", "B.29 B.35 B.44a"),
    ],
)
def test_the_code_is_the_audited_transcription(kind, size, final, densities, moments):
    point = Samples().generic(size, 0)
    if kind == "multimode":  # B.44a, which lacks a dagger, tells Table 3's A from Appendix B's
        seeded = point.laser
        point = Point(DerivedLaser([seeded.a0[0]] * 3, seeded.R, seeded.gamma, seeded.c), "equal")
    laser, omega, t = arguments(point), float(point.omega), float(point.t)
    mean = laser[2].mean()
    found = [
        *getattr(printed, f"printed_{kind}_densities")(*laser, omega),
        *getattr(printed, f"printed_{kind}_moments")(*laser, mean, t),
    ]
    expected = [as_audited(point, each, final) for each in f"{densities} {moments}".split()]
    np.testing.assert_allclose([np.ravel(each)[0] for each in found], expected, rtol=1e-10)
    mode = [0] * (kind == "multimode")
    spectrum = getattr(printed, f"printed_{kind}_spectrum")(*laser, mean, *mode, omega)
    assert spectrum == pytest.approx(as_audited(point, final, final).real, rel=1e-10)


def test_table_1_is_the_audited_transcription():
    medium = (point := Samples().generic((2, 3), 0)).medium
    real = {name: np.array(medium[name], float) for name in ("omega_mode", "a0", "F", "weight")}
    omega_a, width, rate, D0, hbar = (
        float(medium[name]) for name in ("omega_a", "gamma_perp", "gamma_par", "D0", "hbar")
    )
    E, modes = np.array(medium["E"], complex), (real["omega_mode"], real["a0"])
    gamma = printed.printed_dressed_decay_rate(omega_a, width, rate, *modes, E)
    np.testing.assert_allclose(gamma, np.array(medium["gamma"], float))
    passive = np.array(medium["eps_c"][0], complex)
    eps = printed.printed_salt_permittivity(
        modes[0][0], omega_a, width, D0, real["F"], *modes, E, passive
    )
    value = Evaluation(point, Reading())
    beta = np.array(value.each(symbols.space(section_2.beta(symbols.x)), {}), float)
    norm = np.array(medium["norm"], complex)
    R = printed.printed_noise_strength(real["weight"], modes[0], E, hbar, [eps, eps], beta, norm)
    assert R[0] == pytest.approx(2 * float(medium["R"][0]))


def test_the_known_factors_between_printed_and_derived():
    laser = reference_oscillator("two_mode")
    coefficients = (laser.a0, laser.R, laser.gamma, laser.c)
    np.testing.assert_allclose(
        printed.printed_phase_diffusion(laser.a0, laser.R, laser.c),
        4 * noise.phase_diffusion(laser.a0, laser.R, laser.c),
    )
    np.testing.assert_allclose(
        printed.printed_multimode_densities(*coefficients, 0.05),
        2 * np.array(noise.multimode_densities(*coefficients, 0.05)),
    )


def test_equation_7_worked_out_apart():
    """two_site at detuning 0.13, with each entry of Table 2 written out from its numbers."""
    laser, detuning = reference_oscillator("two_site"), 0.13
    G0, W, G = 5e-6, np.sqrt(2 * 0.0091), 0.0055
    a1, a2, a3 = 0.8, 0.0026 / 0.0091, 4.12e-5 / (0.0091 * 0.011)
    width, power = G0 * (1 + a1**2), 1 + a2**2
    expected = width / (detuning**2 + width**2 / 4) * (1 - G0 * power / (4 * G))
    for side in (1, -1):
        offset = detuning + side * W
        shape = power + side * (4 * a3 * G + (3 * a2**2 - 1) * offset) / W
        expected += G0 / 4 * shape / ((width + G) ** 2 + offset**2)
    found = printed.printed_single_mode_spectrum(
        1, 1e-5, laser.gamma, laser.c[:, 0, 0], 0.011, detuning
    )
    assert found == pytest.approx(expected, rel=1e-12)

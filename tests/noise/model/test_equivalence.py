"""One laser, written in two ways, gives one answer."""

import numpy as np
import pytest
from mpmath import mp

import symnoise
from symnoise.noise.precise.model import PreciseModel
from tests.noise.model.cases import CLASS_B, DIODE, density, laser, tables
from tests.support import reference_oscillator

DETUNING = np.array([0, 1e-4, -3e-3, 0.05, -0.14, 0.14, -0.28, 1, -5])


def as_model(oscillator, mode):
    modes, sites = range(oscillator.modes), range(oscillator.sites)
    a0, gamma, c = oscillator.a0.tolist(), oscillator.gamma.tolist(), oscillator.c.tolist()
    equations = {}
    for m in modes:
        gain = "+".join(
            f"({c[k][m][n].real} + i*({c[k][m][n].imag}))*D_{k}{n}" for k in sites for n in modes
        )
        equations[f"a_{m}"] = f"({gain})*a_{m} + f_{m}"
        for k in sites:
            equations[f"D_{k}{m}"] = f"{gamma[k]}*({a0[m]}^2 - abs(a_{m})^2 - D_{k}{m})"
    noise = {f"f_{m}": oscillator.R[m] for m in modes}
    listed = [f"{x}_{m}" for x in "af" for m in modes]
    return symnoise.Model(equations, noise, field=f"a_{mode}", complex=listed)


@pytest.mark.filterwarnings("ignore::symnoise.ValidityWarning")
@pytest.mark.parametrize(("name", "mode"), [("two_mode", 0), ("two_mode", 1), ("fig1", 0)])
def test_the_papers_laser_as_a_model(name, mode):
    built_in, own = symnoise.solve(name), symnoise.solve(as_model(reference_oscillator(name), mode))
    assert own.linewidth[0] == pytest.approx(built_in.linewidth[mode], rel=1e-12, abs=0)
    assert [vars(x) for x in own.relaxation] == [
        pytest.approx(vars(x), rel=1e-11, abs=0) for x in built_in.relaxation
    ]
    expected = symnoise.noise_spectrum(built_in, DETUNING, mode=mode).spectrum
    np.testing.assert_allclose(symnoise.noise_spectrum(own, DETUNING).spectrum, expected, rtol=1e-9)
    for quantity, column in [
        ("rin", "mode"),
        ("frequency-noise", "mode"),
        ("g1", "modulus"),
        ("g1", "phase"),
        ("g2", "g2_minus_1"),
    ]:
        first, second = (symnoise.measure(x, quantity, [0.03, 40]) for x in (own, built_in))
        np.testing.assert_allclose(first[f"{column}_0"], second[f"{column}_{mode}"], rtol=1e-9)


def test_digits_are_those_of_the_papers_laser():
    model, at = as_model(reference_oscillator("two_mode"), 1), ["0", "0.04"]
    found = symnoise.noise_spectrum(model, at, digits=25).decimals
    assert found == symnoise.noise_spectrum("two_mode", at, mode=1, digits=25).decimals


def test_polar_cartesian_and_complex_variables():
    """Correlated sources, so that the phase's own noise also drives the carriers."""
    parameters = DIODE | {"R": 1e-5, "c": 4e-7, "w": 0.3}
    carriers = "(P - N - (1 + 2*N)*S)/T + G"
    complex_form = laser(
        {"E": "(1 - i*alpha)*N*E - i*w*E + F", "N": carriers},
        {"F": "R", "G": 1e-6, "F G": "(1 + 2*i)*c*E"},
        parameters,
        definitions={"S": "abs(E)^2"},
    )
    polar = symnoise.Model(
        {"S": "2*N*S + F_S", "phi": "-alpha*N - w + F_phi", "N": carriers},
        {"F_S": "2*R*S", "F_phi": "R/(2*S)", "G": 1e-6, "F_S G": "2*c*S", "G F_phi": "2*c"},
        parameters,
        field="sqrt(S)*exp(i*phi)",
    )
    cartesian = symnoise.Model(
        {"x": "N*(x + alpha*y) + w*y + A", "y": "N*(y - alpha*x) - w*x + B", "N": carriers},
        {"A": "R/2", "B": "R/2", "G": 1e-6, "A G": "c*(x - 2*y)", "B G": "c*(y + 2*x)"},
        parameters,
        definitions={"S": "x^2 + y^2"},
        field="x + i*y",
    )
    expected = symnoise.noise_spectrum(complex_form, DETUNING)
    for model in (polar, cartesian):
        solution = symnoise.solve(model)
        assert solution.omega == pytest.approx(0.3, rel=1e-13, abs=0)
        assert solution.linewidth[0] == pytest.approx(1e-5 * (1 + 3**2) / 2, rel=1e-13, abs=0)
        spectrum = symnoise.noise_spectrum(solution, DETUNING).spectrum
        np.testing.assert_allclose(spectrum, expected.spectrum, rtol=1e-9)
    # Three methods: residues in doubles, quadrature in high precision, and the density's transform.
    precise = symnoise.noise_spectrum(polar, DETUNING[3:6], digits=15).spectrum
    np.testing.assert_allclose(precise, expected.spectrum[3:6], rtol=1e-10)
    steady = symnoise.solve(polar).steady
    sampled = steady.fluctuations.sampled_exponent(steady.field, None).spectrum(DETUNING)
    np.testing.assert_allclose(sampled, expected.spectrum, rtol=1e-9)


@pytest.mark.filterwarnings("ignore:the noise is too strong")
@pytest.mark.parametrize("injection", ["", " + 0.01"], ids=["free", "locked"])
@pytest.mark.parametrize("strength", [1e-8, 1e-4, 3e-3])
def test_a_lorentzian_colour_is_one_more_variable(strength, injection):
    parameters = DIODE | {"alpha": 1 if injection else 8, "R": strength, "w": 0.03}
    equations = {"E": CLASS_B["E"] + injection, "N": CLASS_B["N"] + " + G"}
    coloured = laser(equations, {"F": "R", "G": "R/100/(1 + (omega/w)^2)"}, parameters)
    white = laser(equations | {"G": "w*(H - G)"}, {"F": "R", "H": "R/100"}, parameters)
    first, second = (symnoise.noise_spectrum(x, DETUNING).spectrum for x in (coloured, white))
    np.testing.assert_allclose(first, second, rtol=1e-8)
    first, second = (symnoise.measure(x, "g2", [0, 30])["g2_minus_1_0"] for x in (coloured, white))
    np.testing.assert_allclose(first, second, rtol=1e-8)


def test_a_complex_colour_is_seen_from_the_turning_field():
    """The reference is written in the frame that turns with the field, whose phase is pinned."""
    parameters = {"w": 0.7, "centre": 0.2, "width": 0.5}
    coloured = laser(
        {"E": "(1 - 2*i)*(1 - abs(E)^2)*E - i*w*E + F"},
        {"F": "1e-9/(width^2 + (omega - centre)^2)"},
        parameters,
    )
    pinned = symnoise.Model(
        {
            "u": "-2*u + re(F)",
            "phi": "4*u + im(F)",
            "F": "-(width + i*(centre - w))*F + H",
        },
        {"H": 1e-9},
        parameters,
        complex="F H",
        field="exp(u + i*phi)",
    )
    first, second = (symnoise.noise_spectrum(x, DETUNING) for x in (coloured, pinned))
    np.testing.assert_allclose(first.spectrum, second.spectrum, rtol=1e-9)


def test_a_locked_fields_two_parts_hold_all_the_power():
    spectrum = symnoise.noise_spectrum(tables("injection", R=2e-5))
    incoherent = np.trapezoid(spectrum.spectrum, spectrum.detuning) / (2 * np.pi)
    assert incoherent == pytest.approx(1 - spectrum.coherent_fraction, rel=3e-3)
    at = [0, -0.14]
    precise, rough = (symnoise.noise_spectrum(spectrum.laser, at, digits=x) for x in (16, None))
    np.testing.assert_allclose(precise.spectrum, rough.spectrum, rtol=1e-11)


def test_units_only_convert():
    def model(**parameters):
        equations = {"E": "(1 - 3*i)*(P - abs(E)^2)*E/tau - i*w*E + F"}
        return laser(equations, {"F": "R"}, {"P": 2} | parameters)

    bare = model(tau=2e-9, R=1e3, w=2e9 * np.pi)
    physical = model(tau="2 ns", R="1 1/ms", w="2pi*1 GHz")
    first, second = symnoise.solve(bare), symnoise.solve(physical)
    assert second.linewidth[0] == pytest.approx(first.linewidth[0] / (2 * np.pi), rel=1e-13, abs=0)
    assert second.omega == pytest.approx(first.omega, rel=1e-13, abs=0)
    angular = 2 * np.pi * 1e8
    assert density(physical, "abs(E)", [1e8]) == pytest.approx(
        density(bare, "abs(E)", [angular]), abs=0, rel=1e-12
    )
    expected = symnoise.noise_spectrum(bare, [angular]).spectrum
    for digits in (None, 14):
        found = symnoise.noise_spectrum(physical, [1e8], digits=digits).spectrum
        np.testing.assert_allclose(found, expected, rtol=1e-11)


def test_any_precision():
    with mp.workdps(60):
        pump = mp.sqrt(3)
        model = PreciseModel(symnoise.load(tables("van_der_pol")).system, {"P": pump})
        strength = mp.mpf("2e-12")
        for found, expected in [
            (model.linewidth, strength * 10 / (2 * pump)),
            (model.poles[0], -2 * pump),
            (model.density("abs(E)^2", 1), 2 * pump * strength / (1 + 4 * pump**2)),
            (model.variance("abs(E)^2"), strength / 2),
        ]:
            assert abs(found / expected - 1) < 1e-55
        delayed = PreciseModel(symnoise.Model({"x": "F - x(t - 1)"}, {"F": 1}))
        assert min(abs(pole - mp.lambertw(-1)) for pole in delayed.poles) < 1e-55
        assert abs(delayed.density("x", 2) * abs(mp.expj(2) - 2j) ** 2 - 1) < 1e-55

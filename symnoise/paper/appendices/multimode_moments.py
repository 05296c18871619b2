"""Sections B.3 and B.4."""

import sympy as sp

from symnoise.checks.samples.derived import linear_model
from symnoise.paper.appendices.page import Page, named
from symnoise.symbolic.formula import Step
from symnoise.theory import frequency, line_shape, measured, state_space, two_pole
from symnoise.theory.symbols import M, detuning, j, mode, mu, nu, s, t

# The paper's names for a moment's cosine and sine, and its numbers for them and for the moment.
_PAPER = {
    "phase_variance": ({"S": "B.28", "T": "B.28"}, "B.29"),
    "intensity_autocorrelation": ({"U": "B.36a", "V": "B.36b"}, "B.35"),
    "cross_term": ({"X": "B.45", "Y": "B.45"}, "B.44a"),
}
decay, ringing = (sp.IndexedBase(name, (2 * M,), real=True)[j] for name in ("Gamma", "Omega"))


def write_moments(page: Page) -> None:
    _find_residues(page)
    page.heading("B.3.1. The phase variance")
    page.say(
        "The double pole at zero makes the phases' covariance grow at the rate {}. Its diagonal"
        " holds the linewidths. The other entries say how far two phases wander together.",
        frequency.phase_diffusion,
    )
    page.steps(frequency.diffusion_steps(linear_model()), {"phase_diffusion": "B.23"})
    page.say(
        "The paper's Eq. B.29 doubles this drift, and with its reading of the noise's strength the"
        " linewidths come out four times too large. The relaxation poles add their amplitudes."
    )
    _sum_residues(page, "phase_variance")
    page.heading("B.3.2. The intensity autocorrelation")
    page.say("There is no pole at zero. The constant comes from the value at zero delay.")
    _sum_residues(page, "intensity_autocorrelation")
    page.heading("B.3.3. The cross term")
    page.say(
        "The first index is that of the phase, and the second that of the amplitude. The simple"
        " pole at zero gives the final value, which the relaxation poles reach by themselves if"
        " all sites share one rate."
    )
    constant = frequency.cross_term_constant().replace(sp.Adjoint, sp.Transpose)  # all are real
    page.show(sp.MatrixSymbol("I_cal_0", M, M), constant, "B.40")
    page.say("The two halves of the window have opposite signs.")
    _sum_residues(page, "cross_term")


def _find_residues(page: Page) -> None:
    system = two_pole.two_pole_system()
    steps = state_space.residue_steps(system)
    page.say(
        "The paper multiplies out four sets of projectors (Eq. B.19). The covariance {} of the"
        " state does that work at once. In the basis of the eigenvectors, which a hat marks, each"
        " component decays by itself, and its covariance with another is the noise over the sum of"
        " their two rates.",
        system.covariance,
    )
    page.steps(named(steps, "modal_noise", "modal_covariance", "covariance"))
    page.say(
        "A correlation starts from that covariance and evolves with {}, so each residue is a column"
        " times a row. The column is what the later variable reads from an eigenvector. The phase"
        " integrates the forces, hence the inverse powers.",
        system.jacobian,
    )
    page.steps(named(steps, "readout_u", "readout_phi"))
    page.say("The row belongs to the earlier variable, whose response is taken at {}.", -s)
    page.steps(named(steps, "seed_u", "seed_phi"))
    page.say("So the four densities have these residues at the pole {}.", system.poles[j])
    page.steps(step for step in steps if step.defines[0].name.startswith("residue"))
    page.say(
        "The moments are those of Section A.2, with the first factor taken from mode {} and the"
        " second from mode {}. Reflecting a window's term in {} now also exchanges the modes. To"
        " compare with the paper, we give the upper pole of each pair a decay rate {} and a"
        " frequency {}.",
        *(mu, nu, sp.exp(-s * t), decay, ringing),
    )
    page.show(system.poles[j], sp.I * ringing - decay)


def _cosine_sign(name: str) -> int:
    return -1 if name == "phase_variance" else 1  # the paper's S multiplies 1 - cos


def real_amplitudes(name: str) -> list[Step]:
    """What a pole and its conjugate give to the damped cosine and sine, in the paper's signs."""
    amplitude = two_pole.two_pole_system().amplitudes(name)[j, mu, nu]
    angle, value = sp.Dummy(real=True), sp.Dummy()
    pair = sp.expand(2 * sp.re(value * sp.exp(sp.I * angle)).expand(complex=True))
    signs = (_cosine_sign(name), 1)
    return [
        Step(
            sp.IndexedBase(letter, amplitude.shape)[j, mu, nu],
            sign * pair.coeff(wave(angle)).xreplace({value: amplitude}),
        )
        for letter, sign, wave in zip(_PAPER[name][0], signs, (sp.cos, sp.sin), strict=True)
    ]


def _sum_residues(page: Page, name: str) -> None:
    matrix_tags, moment_tag = _PAPER[name]
    steps = state_space.moment_steps(two_pole.two_pole_system())
    page.steps(named(steps, f"{name}_amplitude", name), {name: moment_tag})
    cosine, sine = (step.target for step in real_amplitudes(name))
    page.say(
        "In the paper's letters, a conjugate pair rings as {} plus {}, with",
        _cosine_sign(name) * cosine * sp.exp(-decay * t) * sp.cos(ringing * t),
        sine * sp.exp(-decay * t) * sp.sin(ringing * t),
    )
    page.steps(real_amplitudes(name), matrix_tags)


def write_spectrum(page: Page) -> None:
    def show(steps: list[Step] | tuple[Step, ...], tag: str = "") -> None:
        for step in steps:
            page.show(step.target, step.expression.xreplace({mode: mu}), tag)

    page.say(
        "The relative phase of two modes diffuses, so their correlation is not stationary, and"
        " there is no cross spectrum, contrary to Eq. B.48. What can be measured is the width of"
        " their beat note, which is the rate of that diffusion."
    )
    page.steps([measured.beat_step()])
    page.say(
        "For the spectrum of mode {} itself, the Gaussian average is that of Section A.3, with the"
        " diagonal entries of the moments. At the detuning {} from its own frequency,",
        mu,
        detuning,
    )
    show(line_shape.argument_steps())
    page.say(
        "Every pole has a weight in every mode. So each line carries {} sidebands, at the"
        " relaxation frequencies of the whole laser.",
        2 * M,
    )
    show(line_shape.sideband_steps(two_pole.two_pole_system()))
    page.say(
        "The slow poles again replace the linewidth by a frequency noise, with {} and {} taken at"
        " the frequency {}.",
        *(frequency.K, frequency.L, detuning),
    )
    show(line_shape.slow_steps(linear_model())[2:])
    page.say("For weak noise and resolved sidebands, the spectrum is therefore")
    show([line_shape.spectrum_step()], "17")
    page.say(
        "Neither limit is needed to compute the spectrum. Take for {} the Jacobian of the"
        " amplitudes and of all the sites, and keep the exponential of the Gaussian average whole."
        " The residues of Section B.3 then give the exact correlation of the linearized equations,"
        " with every slow pole and every order of sideband. Its numerical transform is the model"
        " that symnoise calls exact.",
        two_pole.two_pole_system().jacobian,
    )

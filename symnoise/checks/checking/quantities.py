"""What a formula can be checked against, and the symbols that it may use."""

import difflib
from dataclasses import dataclass

from symnoise._support.errors import InputError
from symnoise.checks.checking import decay_symbols

BY_SITE = ("A", "B", "gamma", "c")
TABLE = ("Gamma_0", "linewidth", "alpha_1", "alpha_2", "alpha_3", "Omega", "Gamma", "Gamma_SB")
ENTRIES = ((0, 0), (0, 1), (1, 0), (1, 1))
_TWO_MODES = ("a0_0", "a0_1", "R_0", "R_1", *(f"{x}_{m}{n}" for x in "AB" for m, n in ENTRIES))

SYMBOLS = {
    "a0": "the steady amplitude, in a = a0 exp(-u + i phi)",
    "R": "the noise strength: <f(t) f*(t')> = R delta(t - t')",
    "gamma": "the dressed decay rate, by site",
    "c": "the complex restoring force, by site, with the site's weight",
    "A, B": "2 a0^2 times the real and the imaginary part of c, by site",
    ", ".join(TABLE): "the quantities of those names",
    "omega": "angular frequency, with x(omega) = integral of exp(-i omega t) x(t) dt",
    "t": "delay, positive",
    "detuning": "optical frequency minus the lasing frequency: positive is blue",
    "a0_0, a0_1, R_0, R_1": "a0 and R of two modes",
    "A_00, A_01, ..., B_11": "A_mn + i B_mn = 2 a0_n^2 c_mn, summed over the sites",
    **decay_symbols.MEANINGS,
}


@dataclass(frozen=True)
class Quantity:
    name: str
    meaning: str
    variable: str = ""
    # Where an approximation must hold, and the sets of small parameters that are tried in turn.
    near: tuple[str, ...] = ("",)
    limits: tuple[tuple[str, ...], ...] = (("damping",),)
    modes: int = 1  # 0 for a user's model

    @property
    def symbols(self) -> tuple[str, ...]:
        if self.name == decay_symbols.NAME:
            return decay_symbols.SYMBOL_NAMES
        if self.modes == 2:
            return _TWO_MODES
        names = ("a0", "R", *BY_SITE, *TABLE, self.variable)
        return tuple(name for name in names if name and name != self.name)


_TIMES = ("period", "decay")
QUANTITIES = (
    Quantity("Gamma_0", "phase diffusion without amplitude-phase coupling"),
    Quantity("linewidth", "full width of the central line"),
    Quantity("alpha_1", "amplitude-phase coupling of the line (minus Henry's alpha)"),
    Quantity("alpha_2", "amplitude-phase coupling of the sidebands"),
    Quantity("alpha_3", "amplitude-phase coupling of their asymmetry"),
    Quantity("Omega", "relaxation frequency, to leading order"),
    Quantity("Gamma", "relaxation decay rate, to leading order"),
    Quantity("Gamma_SB", "half width of a sideband, to leading order"),
    Quantity("relaxation_frequency", "frequency of the exact relaxation pole"),
    Quantity("relaxation_decay", "decay rate of the exact relaxation pole"),
    Quantity(decay_symbols.NAME, "decay rate of that pole in the Maxwell-Bloch equations"),
    Quantity("R_phiphi", "two-sided spectral density of <phi phi*>", "omega", ("resonance",)),
    Quantity("R_uu", "two-sided spectral density of <u u*>", "omega", ("resonance",)),
    Quantity("R_phiu", "two-sided spectral density of <phi u*>", "omega", ("resonance",)),
    Quantity("u_variance", "<u^2>"),
    Quantity("phase_variance", "<[phi(t) - phi(0)]^2>", "t", _TIMES),
    Quantity("intensity_autocorrelation", "<[u(t) + u(0)]^2>", "t", _TIMES),
    Quantity("cross_term", "<[phi(t) - phi(0)] [u(t) + u(0)]>", "t", _TIMES),
    Quantity(
        "spectrum",
        "the exact spectrum, which integrates to 2 pi",
        "detuning",
        ("line", "slow", "between", "resonance"),
        (("noise",), ("damping", "noise")),
    ),
    Quantity("two_mode_linewidth", "full width of mode 0 of two modes", limits=(), modes=2),
    Quantity("beat_linewidth", "full width of two modes' beat note", limits=(), modes=2),
)


MODEL_QUANTITIES = tuple(
    Quantity(name, meaning, "omega" if name == "density" else "", limits=(), modes=0)
    for name, meaning in {
        "linewidth": "full width of the field's line",
        "frequency": "rate at which the steady field turns",
        "relaxation_frequency": "frequency of a relaxation pole (--pole, by default the lowest)",
        "relaxation_decay": "decay rate of that pole",
        "density": "two-sided spectral density of the formula --of",
        "variance": "variance of the formula --of",
        "steady": "steady value of the formula --of",
    }.items()
)


def quantity_named(name: str, among: tuple[Quantity, ...] = QUANTITIES) -> Quantity:
    known = {quantity.name.lower(): quantity for quantity in among}
    key = str(name).strip().lower().replace("-", "_")
    if key not in known:
        close = difflib.get_close_matches(key, known, n=1)
        guess = f"did you mean {known[close[0]].name}? " if close else ""
        if among is MODEL_QUANTITIES:
            raise InputError(
                f"a model has no quantity {name!r}; {guess}choose from {', '.join(known)}"
            )
        raise InputError(f"there is no quantity {name!r}; {guess}`symnoise check` lists them")
    return known[key]

"""The symbols of the quantity `maxwell_decay`, which can be listed without loading SymPy."""

NAME = "maxwell_decay"
MEANINGS = {
    "gamma_perp, gamma_par": "the decay rates of the polarization and of the inversion",
    "henry_alpha": "Henry's factor: the gain adds D (g - henry_alpha) to the permittivity",
    "kappa, r": "a uniform mode's passive field decay rate, and its pump over threshold",
    "omega_a, Delta": "the gain line's centre, and (omega - omega_a)/gamma_perp; omega lases",
    "g, w, chi": "the gain line at the mode, |g|^2, and the polarization's lag",
    "W, D, E": "the quadrature weight, the inversion and the lasing field, by site",
    "sigma, rho": "w D |E|^2, and the burning that the oscillator equations omit, by site",
    "N": "the norm of E",
    "eta, psi, n": "the changes of the pole, of E (by site) and of N when D rises by sigma",
    "Gamma_osc": "the oscillator equations' decay rate, to leading order",
}
SYMBOL_NAMES = (
    *(name for names in MEANINGS for name in names.split(", ")),
    *("omega", "gamma", "Omega"),
)

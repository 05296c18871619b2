# %% [markdown]
# # C.2. The damping that the oscillator equations leave out
#
# The relaxation frequency goes as $\sqrt{\gamma_\parallel}$ and its decay rate as
# $\gamma_\parallel$. So terms that are only a small correction to the frequency change the decay
# rate at its leading order. There are two: the mode changes shape, and the polarization lags.

# %%
import warnings

import numpy as np
import sympy as sp
from presentation import show, show_steps

import symnoise
from symnoise.theory import decay, decay_formulas
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp

# %% [markdown]
# ## The field that an oscillating inversion drives
#
# Let the inversion change by $d(x) e^{-i\nu t}$. The field at $\omega + \nu$ then obeys
# $T(\omega + \nu) u + (h_0 + \nu h_1) d E = 0$, where $T$ is the steady state's wave operator.
# The field acts back on the inversion with the weight $w + \nu w'$, where $w = |g|^2$.

# %%
for symbol, value in decay.taylor_terms().items():
    show(symbol, value)

# %% [markdown]
# Held still, $d$ would move the mode's pole by $\eta$, its field by $\psi$ and its norm by $n$.
# Those three give $u$ up to terms of order $\nu$. The oscillator equations keep only $\eta/\nu$.

# %%
show("eta / integral over d", decay.frequency_shift())
show("u", decay.field_response())

# %% [markdown]
# ## The inversion's equation
#
# With $s$ for $d/dt$, it becomes $s d = -\gamma d - (\text{stiffness}/s + \rho)$. To leading order
# $d$ has the pattern $\sigma = w D |E|^2$ of the mode's own holes.

# %%
burning = decay.burning()
show("stiffness", burning.stiffness)
show("rho", burning.damping)
show(decay.chi, decay.delay(), "lag of the polarization")

# %% [markdown]
# Only the pull of a pattern on the pole, $\mathrm{Im}\,\eta$, feeds back. Taking that of each term
# leaves a damped oscillator. With several modes its coefficients are matrices (`decay_rates`).

# %%
show_steps(symnoise.formula("single_mode_decay_rate").steps[-3:])

# %% [markdown]
# ## A uniform mode
#
# It cannot change shape, so only the lag is left. At the centre of the gain line this is Lorenz
# and Haken's result, whatever Henry's factor.

# %%
steps = symnoise.formula("uniform_decay_rate").steps
show_steps(steps)
rate = decay_formulas.Gamma
for step in reversed(steps):
    rate = rate.xreplace({step.target: step.expression.subs(decay_formulas.Delta, 0)})
rate = sp.factor(sp.expand_complex(rate))
show("Gamma at Delta = 0", rate)

kappa, r = decay.kappa, decay_formulas.r
total = kappa + gamma_perp
lorenz_haken = gamma_par * ((r * gamma_perp + kappa) * total - 2 * kappa * gamma_perp * (r - 1))
assert sp.simplify(2 * rate - lorenz_haken / total**2) == 0

# %% [markdown]
# ## Against the poles of the Maxwell-Bloch equations
#
# On a slab with two modes, the formula's relative error falls in proportion to
# $\gamma_\parallel$. That of the oscillator equations stays.

# %%
warnings.simplefilter("ignore", symnoise.ValidityWarning)  # they say what is shown here
document = symnoise.load("slab_two_modes").document
decay_rates = symnoise.compile_formula("decay_rates", "numpy")
errors = []
for value in (1e-3, 1e-4):
    solution = symnoise.solve({**document, "gain": document["gain"] | {"gamma_par": value}})
    _, Gamma_osc, Gamma = decay_rates(**symnoise.decay_arguments(solution))
    true = np.array([pole.decay for pole in solution.maxwell.relaxation])
    errors.append(np.abs(Gamma / true - 1).max())
    show(f"error of Gamma_osc at gamma_par {value:g}", f"{np.abs(Gamma_osc / true - 1).max():.3g}")
    show(f"error of Gamma at gamma_par {value:g}", f"{errors[-1]:.3g}")
assert abs(np.log10(errors[0] / errors[1]) - 1) < 0.02

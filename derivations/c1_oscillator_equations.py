# %% [markdown]
# # C.1. From Maxwell and Bloch to the oscillator equations
#
# The paper starts from the oscillator equations and the coefficients of its Table 1. Here both
# follow from the Maxwell-Bloch equations, which also shows what they leave out.

# %%
import numpy as np
import sympy as sp
from presentation import show

import symnoise
from symnoise.theory import maxwell_bloch, model, projection
from symnoise.theory.maxwell_bloch import t
from symnoise.theory.projection import eps, frequency, pumping

# %% [markdown]
# ## The starting point
#
# $E$ is the positive-frequency field, $P$ the atoms' polarization and $D$ their inversion, which
# is $D_0$ in the dark.

# %%
E, P, D = (sp.Function(name)(t) for name in "EPD")
laplacian, noise = sp.Symbol("laplacian_E"), sp.Function("P_noise")(t)
show("0", maxwell_bloch.wave_equation(laplacian, eps, E, P, D, noise))
show("0", maxwell_bloch.polarization_equation(E, P, D))
show("0", maxwell_bloch.inversion_equation(E, P, D, pumping))

# %% [markdown]
# ## The atoms
#
# If the field's amplitude and the inversion vary slowly beside $\gamma_\perp$, the polarization is
# $g E D$. With the modes' beats averaged away, the light acts on the inversion only through
# $S = \sum_\mu |g(\omega_\mu) a_\mu E_\mu|^2$.

# %%
show("g", projection.gain_line(frequency))
show("|g|^2", projection.line_weight(frequency))
show("dD/dt", sp.factor(projection.inversion_drift()))

# %% [markdown]
# Near its steady value the inversion follows $S$ with a lag, at the dressed rate $\gamma$.

# %%
response = projection.inversion_response()
show("steady D", response.steady)
show("gamma", response.decay)
show("dD/dS", response.depth)
show("permittivity", projection.permittivity())

# %% [markdown]
# ## The field
#
# Put $E_\mu(x) a_\mu(t) e^{-i\omega_\mu t}$ in the wave equation, keep the first order in
# $\dot a_\mu$, in the inversion's change and in the noise, and integrate against $E_\mu$. The wave
# operator is symmetric, so no conjugate is taken. The integral of the first coefficient is the
# norm $N_\mu$; at an open end the outgoing wave adds $i n E_\mu^2$ to it.

# %%
projected = projection.project_wave_equation()
show("norm density", projected.norm_density)
show("(da/dt) / (a dD)", projected.by_inversion)
show("(da/dt) / P_noise", projected.by_noise)

# %% [markdown]
# ## Table 1 and the oscillator equations
#
# A unit of $|a_\nu|^2$ adds $b_\nu = |g(\omega_\nu) E_\nu|^2$ to $S$. The random polarization is
# uncorrelated in space, so the points' shares of $R$ add.

# %%
show("c", projection.restoring_force(sp.Symbol("b_nu")))
show("share of R", projection.emission(frequency, sp.Symbol("n_sp", positive=True)))
derived, assumed = projection.oscillator_equations(), model.laser_model()
show("da[mu]/dt - f[mu]", derived.amplitude_drift)
show("d(depletion[k, nu])/dt", derived.depletion_drift)
assert derived.amplitude_drift == assumed.amplitude_drift
assert sp.expand(derived.depletion_drift - assumed.depletion_drift) == 0

# %% [markdown]
# ## Against the steady state's own response
#
# No derivative is needed to test $c$. More pump gives the mode a growth rate, which its intensity
# must rise to cancel. So $c$ predicts how the intensity and the frequency follow the pump.

# %%
document = symnoise.load("phc_one_mode").document
gain = document["gain"] | {"henry_alpha": 2.0}
lower, state, higher = (
    symnoise.solve({**document, "gain": gain | {"pump": gain["pump"] * factor}}).steady_state
    for factor in (0.999, 1, 1.001)
)
pumped = state.profile != 0
c = state.oscillator.c[:, 0, 0] * state.a0[0] ** 2
holes = state.gamma[pumped] / gain["gamma_par"] - 1
by_pump = np.sum(c * (1 + holes) / holes)  # da/dt over a, per relative rise of the pump
predicted = by_pump.real / c.sum().real
found = np.log(higher.a0[0] / lower.a0[0]) / 0.001
show("d ln|a|^2 / d ln D0, from c", round(predicted, 3))
show("d ln|a|^2 / d ln D0, from SALT", round(found, 3))
assert abs(predicted / found - 1) < 1e-2  # the rest is the change of the mode's shape

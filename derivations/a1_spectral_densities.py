# %% [markdown]
# # A.1. The spectral densities of one mode
#
# We start from the nonlinear oscillator equation, linearize it, and solve it in frequency. The
# library derives everything for any number of modes; `scalar` keeps the case of one. The paper's
# integral over space is a sum over sites $k$, with each site's weight included in $c_k$.

# %%
import sympy as sp
from presentation import show, show_steps

import symnoise
from symnoise.symbolic.scalar import steps_without_axis
from symnoise.theory import frequency, linearization, model, single_mode
from symnoise.theory.single_mode import scalar
from symnoise.theory.symbols import M, mu, s

# %% [markdown]
# ## The starting point
#
# The amplitude is pulled back towards $a_0$ by each site, with a memory of length $1/\gamma_k$,
# and pushed by a white noise $f$ with $\langle f(t) f^*(t')\rangle = R\,\delta(t - t')$. Giving
# the memory integral a name, the depletion, turns this into ordinary differential equations.

# %%
laser = model.laser_model()
show("da/dt - f", scalar(laser.amplitude_drift))
show("d(depletion)/dt", scalar(laser.depletion_drift))

# %% [markdown]
# ## Linearizing
#
# The ansatz splits the field into a small amplitude fluctuation $u$ and a phase $\phi$, which
# need not be small. $\xi_k$ is the depletion, scaled so that it follows $u$.

# %%
linear = linearization.linearize(laser)
show("a", scalar(linearization.ansatz(mu)))
show("du/dt", scalar(linear.u_rate))
show("dphi/dt", scalar(linear.phi_rate))
show("dxi/dt", scalar(linear.xi_rate))
show_steps(steps_without_axis(linear.steps, M))

# %% [markdown]
# Each quadrature gets half of the complex noise, hence the 2 in $\Gamma_0$. The paper uses $R$
# for the whole in some equations and for the half in others.
#
# ## Solving in frequency (Eq. A.1)
#
# With $s = i\omega$ for $d/dt$, each site follows $u$ with a lag. All the sites together act on
# $u$ through $K$ and on $\phi$ through $L$.

# %%
show("xi / u", scalar(frequency.memory_response(linear)))
for name, (to_amplitude_noise, to_phase_noise) in frequency.transfer_functions().items():
    show(f"{name} / amplitude noise", scalar(to_amplitude_noise))
    show(f"{name} / phase noise", scalar(to_phase_noise))

# %% [markdown]
# ## The densities (Eq. A.4)
#
# The two noises are independent, so each density is a sum over them of one response times the
# conjugate of the other. So far nothing but the linearization is approximate.

# %%
show_steps(steps_without_axis(frequency.density_steps(linear), M))

# %% [markdown]
# ## The relaxation poles (Eqs. A.5 to A.7)
#
# Near the relaxation frequency $|s|$ far exceeds every $\gamma_k$, and the denominator $s + K$
# can be matched to that of one damped oscillator (see B.2). $K_n$ is $\sum_k A_k \gamma_k^n$, and
# the stiffness is $\Omega^2$ with a correction of second order.

# %%
show("denominator", sp.collect(single_mode.denominator(), s))
show_steps(single_mode.table_steps())

# %% [markdown]
# In $\Gamma$ each site counts by its share of the restoring force. The paper prints an
# unweighted integral of $\gamma$. We can set both against the exact pole.

# %%
derived = symnoise.check("relaxation_decay", "Gamma")
unweighted = symnoise.check("relaxation_decay", "mean(gamma)/2")
for result in (derived, unweighted):
    print(result.title, result.evidence, sep="\n  ")
assert derived.passed
assert not unweighted.passed

# %% [markdown]
# # B.1. The multimode equations
#
# The number of modes and the number of sites stay symbolic throughout Appendix B.

# %%
import numpy as np
import sympy as sp
from presentation import show, show_steps

import symnoise
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.theory import exact, frequency, linearization, model
from symnoise.theory.symbols import mu, s

# %% [markdown]
# ## The starting point (Eq. B.1)
#
# Mode $\nu$ depletes the gain at site $k$, which acts on mode $\mu$ through $c_{k\mu\nu}$.

# %%
drift = model.oscillator_drift()
show("da[mu]/dt - f[mu]", drift)

# %% [markdown]
# The kernel is one exponential, so by Leibniz's rule each memory integral obeys an equation of
# its own.

# %%
laser = model.without_memory(drift)
show("da[mu]/dt - f[mu]", laser.amplitude_drift)
show("d(depletion[k, nu])/dt", laser.depletion_drift)

# %% [markdown]
# ## Linearizing (Eqs. B.2 and B.4)
#
# The phases appear on no right-hand side: they only integrate what the amplitudes do.

# %%
linear = linearization.linearize(laser)
show("a[mu]", linearization.ansatz(mu))
show("du[mu]/dt", linear.u_rate)
show("dphi[mu]/dt", linear.phi_rate)
show("dxi[k, nu]/dt", linear.xi_rate)
show_steps(linear.steps)

# %% [markdown]
# $B$ comes from the imaginary part of $c$. The paper's text repeats the real part there.
#
# ## Solving in frequency (Eqs. B.5 to B.11)
#
# The paper stacks $u$ and every $\xi$ into one vector, whose Jacobian has these blocks.

# %%
show_steps(exact.jacobian_steps(linear))

# %% [markdown]
# The block that couples $\xi$ to itself is diagonal, so the Schur complement amounts to
# eliminating each site by hand. What is left are two matrices of the size of the modes.

# %%
show("xi[k, nu] / u[nu]", frequency.memory_response(linear))
show_steps(frequency.feedback_steps(linear, s))
for name, (to_amplitude_noise, to_phase_noise) in frequency.transfer_functions().items():
    show(f"{name} / amplitude noise", to_amplitude_noise)
    show(f"{name} / phase noise", to_phase_noise)

# %% [markdown]
# ## Against inverting the whole matrix
#
# On the example `two_mode`, the small inverse is the corner of the large one.

# %%
oscillator = symnoise.solve("two_mode").oscillator
rate = 0.07j
K, _ = symnoise.compile_formula("feedback", "numpy")(
    oscillator.a0, oscillator.gamma, oscillator.c, rate
)
small = np.linalg.inv(rate * np.eye(2) + K)
jacobian = dynamics_of(oscillator).jacobian
large = np.linalg.inv(rate * np.eye(len(jacobian)) - jacobian)
show("u / amplitude noise", sp.ImmutableMatrix(small).n(5))
assert np.allclose(small, large[:2, :2], rtol=1e-10, atol=0)

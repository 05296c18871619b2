# %% [markdown]
# # B.2. The multimode densities and their poles

# %%
import numpy as np
from presentation import show, show_steps

import symnoise
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.theory import frequency, linearization, model, two_pole

linear = linearization.linearize(model.laser_model())

# %% [markdown]
# ## The densities (Eq. B.13)
#
# They are those of A.1 with matrices for numbers, so the order of the factors now matters.

# %%
show_steps(frequency.density_steps(linear))

# %% [markdown]
# ## The two-pole replacement (Eq. B.14)
#
# Near the relaxation frequencies $|s|$ far exceeds every $\gamma_k$. There
# $K = K_1/s - K_2/s^2 + \dots$, and $L$ likewise, with these coefficients.

# %%
show_steps(two_pole.rate_moment_steps(linear))

# %% [markdown]
# We ask for the damped oscillators whose $K$ and $L$ have the same series, and match them power
# by power. The damping comes out as a matrix. The paper has a multiple of the identity, and so
# gives every relaxation mode the same decay rate.

# %%
show_steps(two_pole.matching_steps())

# %% [markdown]
# The paper factors the resulting matrix quadratic by a square root, which needs the damping to
# commute with the stiffness. Writing it as a first-order system of twice the size needs no such
# thing: the poles are that system's eigenvalues.

# %%
show_steps(two_pole.oscillator_steps())

# %% [markdown]
# ## Against the exact poles
#
# On the example `two_mode` the full Jacobian has the same two ringing pairs, each with its own
# decay rate. It also has slow, real poles, which the replacement leaves out.

# %%
laser = symnoise.solve("two_mode").oscillator
coefficients = symnoise.compile_formula("multimode_coefficients", "numpy")
_, poles, *_ = coefficients(laser.a0, laser.R, laser.gamma, laser.c)
exact_poles = np.linalg.eigvals(dynamics_of(laser).jacobian)
for pole in poles[poles.imag > 0]:
    nearest = exact_poles[np.argmin(abs(exact_poles - pole))]
    show("two-pole", f"{pole:.6f}", f"exact: {nearest:.6f}")
    assert abs(pole.real / nearest.real - 1) < 0.05
show("slow poles", np.round(np.sort(exact_poles[exact_poles.imag == 0].real), 6).tolist())

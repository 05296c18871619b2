# %% [markdown]
# # B.3. The multimode second moments
#
# As in A.2, the moments come from the pole at zero and from the relaxation poles. They are now
# matrices over the modes.

# %%
import numpy as np
import scipy.integrate
from presentation import show, show_steps, steps_of

import symnoise
from symnoise.theory import frequency, linearization, model, state_space, two_pole

linear = linearization.linearize(model.laser_model())
system = two_pole.two_pole_system()

# %% [markdown]
# ## The residues
#
# The paper multiplies out four sets of projectors. One eigendecomposition is enough: in its basis
# the stationary covariance is the noise divided by a sum of two poles, and each residue is a
# column times a row.

# %%
show_steps(state_space.residue_steps(system))

# %% [markdown]
# ## B.3.1. The phase variance
#
# The double pole at zero gives the rate at which the phases' covariance grows. Its diagonal holds
# the linewidths. The other entries say how far two phases wander together, which sets the width
# of their beat note.

# %%
steps = state_space.moment_steps(system)
show_steps(frequency.diffusion_steps(linear))
show_steps(steps_of(steps, "phase_variance"))

# %% [markdown]
# ## B.3.2. The intensity autocorrelation

# %%
show_steps(steps_of(steps, "intensity_autocorrelation"))

# %% [markdown]
# ## B.3.3. The cross term
#
# Its window has terms in $e^{st}$ and $e^{-st}$ of opposite sign. The second closes its contour
# on the other side, and so brings in the transposed residue of the reversed density.

# %%
show_steps(steps_of(steps, "cross_term"))

# %% [markdown]
# ## Against the defining integral
#
# With one site the two-pole replacement is exact. We take couplings that are not symmetric, and
# an entry off the diagonal, where a misplaced transpose would show.

# %%
c = [[[1.5 + 3j, 0.4 - 1j], [0.2 + 0.5j, 2.5 - 2j]]]
laser = {"a0": [1.0, 0.8], "R": [1e-3, 3e-3], "gamma": [0.4], "c": c}
densities = symnoise.compile_formula("multimode_densities", "numpy")
delay = 2.0


def odd_part(omega: float) -> float:
    return densities(**laser, omega=omega)[2][0, 1].imag


near, _ = scipy.integrate.quad(lambda omega: odd_part(omega) * np.sin(omega * delay), 0, 5)
far, _ = scipy.integrate.quad(odd_part, 5, np.inf, weight="sin", wvar=delay, epsabs=1e-13)
by_quadrature = -2 * (near + far) / np.pi
by_residues = symnoise.compile_formula("multimode_moments", "numpy")(**laser, t=delay)[2][0, 1]
show(f"cross term [0, 1] at t = {delay}, by quadrature", by_quadrature)
show("by residues", by_residues)
assert abs(by_residues / by_quadrature - 1) < 1e-7

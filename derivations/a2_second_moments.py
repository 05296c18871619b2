# %% [markdown]
# # A.2. The second moments of one mode

# %%
import numpy as np
import scipy.integrate

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.paper.appendices.text import show_section

show_section("A.2")

# %% [markdown]
# ## Against the defining integral
#
# When all sites share one $\gamma$ there are no other poles, and the result must equal the
# integral itself.

# %%
laser = {"a0": 1.0, "R": 1e-3, "gamma": [0.4], "c": [1.5 + 3j]}
densities = symnoise.compile_formula("single_mode_densities", "numpy")
delay = 2.0


def density(omega: float) -> float:
    return densities(**laser, omega=omega)[1].real


near, _ = scipy.integrate.quad(lambda omega: density(omega) * (1 + np.cos(omega * delay)), 0, 5)
steady, _ = scipy.integrate.quad(density, 5, np.inf)
ringing, _ = scipy.integrate.quad(density, 5, np.inf, weight="cos", wvar=delay, epsabs=1e-12)
by_quadrature = 2 * (near + steady + ringing) / np.pi
by_residues = symnoise.compile_formula("single_mode_moments", "numpy")(**laser, t=delay)[1]
show(f"intensity autocorrelation at t = {delay}, by quadrature", by_quadrature)
show("by residues", by_residues)
assert abs(by_residues / by_quadrature - 1) < 1e-7

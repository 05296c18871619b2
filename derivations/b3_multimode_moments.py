# %% [markdown]
# # B.3. The multimode second moments

# %%
import numpy as np
import scipy.integrate

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.paper.appendices.text import show_section

show_section("B.3")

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

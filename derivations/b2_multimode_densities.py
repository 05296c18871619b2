# %% [markdown]
# # B.2. The multimode densities and their poles

# %%
import numpy as np
import sympy as sp

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.paper.appendices.text import show_section

show_section("B.2")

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
    show(sp.Symbol("lambda"), sp.N(pole, 5), f"exact: {nearest:.5g}")
    assert abs(pole.real / nearest.real - 1) < 0.05
show("slow poles", sp.Matrix([np.sort(exact_poles[exact_poles.imag == 0].real)]).n(4))

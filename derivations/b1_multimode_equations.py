# %% [markdown]
# # B.1. The multimode equations

# %%
import numpy as np
import sympy as sp

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.paper.appendices.text import show_section

show_section("B.1")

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
show(sp.Symbol("G"), sp.ImmutableMatrix(small).n(5))
assert np.allclose(small, large[:2, :2], rtol=1e-10, atol=0)

# %% [markdown]
# # C.2. The damping that the oscillator equations leave out

# %%
import warnings

import numpy as np
import sympy as sp

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.paper.appendices.text import show_section

show_section("C.2")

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
    show(
        f"error of the oscillator equations at the rate {value:g}",
        sp.N(np.abs(Gamma_osc / true - 1).max(), 3),
    )
    show(f"error of the formula at the rate {value:g}", sp.N(errors[-1], 3))
assert abs(np.log10(errors[0] / errors[1]) - 1) < 0.02

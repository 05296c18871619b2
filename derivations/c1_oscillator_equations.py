# %% [markdown]
# # C.1. From Maxwell and Bloch to the oscillator equations

# %%
import numpy as np

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.paper.appendices.text import show_section

show_section("C.1")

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

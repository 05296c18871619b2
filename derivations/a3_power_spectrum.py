# %% [markdown]
# # A.3. The spectrum of one mode

# %%
import numpy as np
import sympy as sp

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.paper.appendices.text import show_section

show_section("A.3")

# %% [markdown]
# ## The three models on one laser
#
# The example `two_site` has unequal rates and a positive $\alpha$, which makes the blue sideband
# the stronger one. The printed formula has it the other way round, and a warning gives its error.

# %%
Omega = 0.1345
detuning = [-Omega, 0, 1e-3, Omega]
spectra = {
    name: symnoise.noise_spectrum("two_site", detuning, model=name).spectrum
    for name in ("exact", "corrected", "printed")
}
show("detuning", sp.Matrix([detuning]))
for name, values in spectra.items():
    show(name, sp.Matrix([values]).n(4))
assert np.allclose(spectra["corrected"], spectra["exact"], rtol=0.02)
assert spectra["exact"][-1] > spectra["exact"][0]

# %% [markdown]
# # B.4. The spectrum of one mode among many

# %%
import numpy as np
import sympy as sp

import symnoise
from symnoise.codegen.document.showing import show
from symnoise.paper.appendices.text import show_section

show_section("B.4")

# %% [markdown]
# ## The three models on one laser
#
# Mode 0 of the example `two_mode`, at the line and at both pairs of sidebands.

# %%
laser = symnoise.solve("two_mode").oscillator
coefficients = symnoise.compile_formula("multimode_coefficients", "numpy")
_, poles, *_ = coefficients(laser.a0, laser.R, laser.gamma, laser.c)
detuning = np.sort([0, *poles.imag.round(4)])
spectra = {
    name: symnoise.noise_spectrum("two_mode", detuning, mode=0, model=name).spectrum
    for name in ("exact", "corrected", "printed")
}
show("detuning", sp.Matrix([detuning]))
for name, values in spectra.items():
    show(name, sp.Matrix([values]).n(4))
assert np.allclose(spectra["corrected"], spectra["exact"], rtol=0.05)

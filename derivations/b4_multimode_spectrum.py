# %% [markdown]
# # B.4. The spectrum of one mode among many
#
# Only a mode's correlation with itself is stationary. Between two modes the relative phase
# diffuses, so there is no cross spectrum $S_{\mu\nu}$; what can be measured is a beat note's width.

# %%
import numpy as np
from presentation import show, show_steps

import symnoise
from symnoise.theory import exact, line_shape, linearization, model, two_pole

linear = linearization.linearize(model.laser_model())

# %% [markdown]
# ## The line and its sidebands
#
# The steps are those of A.3, with the diagonal entries of the moments of B.3. Every relaxation
# pole enters, so a mode has sidebands at the relaxation frequencies of all the modes.

# %%
show_steps(line_shape.argument_steps())
show_steps(line_shape.sideband_steps(two_pole.two_pole_system()))

# %% [markdown]
# ## The slow poles, and the spectrum

# %%
show_steps([*line_shape.slow_steps(linear), line_shape.spectrum_step()])

# %% [markdown]
# ## With no approximation
#
# The `exact` model takes neither the two-pole replacement nor the expansion in the noise. With
# the full Jacobian $J$, the logarithm of the normalized autocorrelation is
# $\mathrm{drift}\cdot t + \mathrm{readout}\,(e^{Jt} - 1)\,\mathrm{seed}$, which holds even where
# poles merge. Its transform is taken numerically.

# %%
show_steps(exact.exponent_steps())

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
show("detuning", detuning.tolist())
for name, values in spectra.items():
    show(name, [float(f"{value:.4g}") for value in values])
assert np.allclose(spectra["corrected"], spectra["exact"], rtol=0.05)

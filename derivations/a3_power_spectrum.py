# %% [markdown]
# # A.3. The spectrum of one mode
#
# We go from the three moments of A.2 to the field's autocorrelation, and on to its transform.

# %%
import numpy as np
import sympy as sp
from presentation import show, show_steps

import symnoise
from symnoise.symbolic.scalar import steps_without_axis
from symnoise.theory import line_shape, linearization, model, moments, single_mode
from symnoise.theory.symbols import M

linear = linearization.linearize(model.laser_model())

# %% [markdown]
# ## The autocorrelation
#
# The linearized equations are driven by Gaussian noise, so $u$ and $\phi$ are jointly Gaussian
# and the average of their exponential is exact.

# %%
show("log <a(t) a*(0)> / a0^2", moments.log_autocorrelation(single_mode.MOMENT))

# %% [markdown]
# The phase drift makes it decay as $e^{-\mathrm{linewidth}\,t/2}$. Together with the Fourier
# factor $e^{i\,\mathrm{detuning}\,t}$ that is $e^{-zt}$, and alone it gives the Lorentzian line.

# %%
show_steps(steps_without_axis(line_shape.argument_steps(), M))

# %% [markdown]
# ## Weak noise
#
# Every other pole $p$ adds $w\,(e^{pt} - 1)$ to the exponent. The `exact` model keeps that as it
# is. The paper expands to first order in $w$, so that each pole gives one Lorentzian sideband and
# takes its power from the line.

# %%
show("z times the transform of one pole", line_shape.transformed_pole(*sp.symbols("w p")))

# %% [markdown]
# The two relaxation poles are summed as one fraction, which stays finite at critical damping.

# %%
show_steps(single_mode.sideband_steps())

# %% [markdown]
# ## The slow poles
#
# Between the sites' rates lie poles that the paper drops. Their sum needs no roots: it replaces
# the linewidth in the line's wings by a frequency noise that passes from $1 + \alpha_1^2$ to
# $1 + \alpha_2^2$ as the detuning crosses the $\gamma_k$.

# %%
show_steps(steps_without_axis(line_shape.slow_steps(linear), M))
show_steps(steps_without_axis([line_shape.spectrum_step()], M))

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
show("detuning", detuning)
for name, values in spectra.items():
    show(name, [float(f"{value:.4g}") for value in values])
assert np.allclose(spectra["corrected"], spectra["exact"], rtol=0.02)
assert spectra["exact"][-1] > spectra["exact"][0]

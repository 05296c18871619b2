# %% [markdown]
# # A.2. The second moments of one mode
#
# The field's autocorrelation needs three moments of $u$ and $\phi$. Each is an integral over
# frequency of a density from A.1 times a window, and we find it from the residues.

# %%
import numpy as np
import scipy.integrate
import sympy as sp
from presentation import show, show_steps, steps_of

import symnoise
from symnoise.symbolic.scalar import steps_without_axis
from symnoise.theory import frequency, linearization, model, moments, single_mode
from symnoise.theory.symbols import M, s

linear = linearization.linearize(model.laser_model())
for name, pair in moments.MOMENTS.items():
    show(f"window of the {name}", moments.window(pair))

# %% [markdown]
# ## A.2.1. The phase variance
#
# The phase's density has a double pole at zero frequency, so its variance grows in proportion to
# $t$. There every site follows $u$ without lag, and the rate is the linewidth, with the first
# amplitude-phase coupling $\alpha_1$.

# %%
show_steps(steps_without_axis(frequency.diffusion_steps(linear), M))

# %% [markdown]
# The relaxation poles are the roots of a quadratic. Partial fractions give each density's share
# of them as a numerator over that quadratic, with no need for the roots themselves.

# %%
show("poles", sp.Tuple(*single_mode.poles()))
numerator = single_mode.pole_numerators()["phi", "phi"]
show("numerator of R_phiphi", sp.collect(sp.expand(numerator), s, sp.factor))

# %% [markdown]
# Their residues add up to a damped cosine and sine, whose amplitudes hold $\alpha_2$, the
# coupling at the relaxation frequency. The stiffness is close to $\Omega^2$, so the terms of
# lowest order in $\Gamma$ are the ones that the paper keeps.

# %%
steps = single_mode.moment_steps()
show_steps(step for step in steps if not str(step.target).startswith(tuple(moments.MOMENTS)))
show_steps(steps_of(steps, "phase_variance"))

# %% [markdown]
# ## A.2.2. The intensity autocorrelation
#
# The amplitude does not diffuse, so there is no pole at zero.

# %%
show_steps(steps_of(steps, "intensity_autocorrelation"))

# %% [markdown]
# ## A.2.3. The cross term
#
# Its density has a simple pole at zero, which adds a constant. The constant needs no integral: it
# is whatever makes the moment vanish at $t = 0$.

# %%
show_steps(steps_of(steps, "cross_term"))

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

# %% [markdown]
# With unequal rates there are also real poles between the $\gamma_k$, which the paper drops. They
# change the phase variance at leading order, and A.3 restores them in the spectrum.

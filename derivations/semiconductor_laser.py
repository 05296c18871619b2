# %% [markdown]
# # The same method on the semiconductor rate equations
#
# `symnoise.linearize` takes any drift, noise matrix and steady state. Here it recovers two
# textbook results: Henry's linewidth and the spectrum of the relative intensity noise.

# %%
import sympy as sp

import symnoise
from symnoise.codegen.document.showing import show

# %% [markdown]
# ## The model
#
# $P$ photons and $N$ carriers, with a gain that is linear in $N$. Spontaneous emission enters the
# mode at the rate $R_{sp}$. $\alpha$ is Henry's factor, which is minus the $\alpha$ of the paper.

# %%
P, N, P_0, pump = sp.symbols("P N P_0 pump", positive=True)
g, N_tr, tau_p, tau_e, R_sp = sp.symbols("g N_tr tau_p tau_e R_sp", positive=True)
phi, alpha = sp.symbols("phi alpha", real=True)

gain = g * (N - N_tr)
drift = {
    P: (gain - 1 / tau_p) * P + R_sp,
    N: pump - N / tau_e - gain * P,
    phi: alpha / 2 * (gain - 1 / tau_p),
}

# %% [markdown]
# The noise matrix holds $\langle F_x(t) F_y(t')\rangle / \delta(t - t')$, which books often call
# $2D_{xy}$. Each photon that is emitted takes a carrier, so those two noises are anticorrelated.

# %%
emission = 2 * R_sp * P
noise = [
    [emission, -emission, 0],
    [-emission, emission + 2 * N / tau_e, 0],
    [0, 0, R_sp / (2 * P)],
]

# %% [markdown]
# The steady state is simplest in terms of the photon number $P_0$, so we solve for the carriers
# and the pump. Nothing depends on the phase, which needs no steady value.

# %%
(steady,) = sp.solve([drift[P], drift[N]], [N, pump], dict=True)
model = symnoise.linearize(drift, noise, {P: P_0, **steady})
for variable, rate in zip(model.fluctuations, model.equations, strict=True):
    show(f"d({variable})/dt - F", rate)

# %% [markdown]
# ## The relaxation oscillation

# %%
first, second = model.poles
decay, stiffness = sp.expand(-(first + second) / 2), sp.expand(first * second)
show("decay rate", decay)
show("squared frequency, undamped", stiffness)

# %% [markdown]
# ## Henry's linewidth
#
# The linewidth is the rate at which the phase's variance grows. Well above threshold only its
# leading order in $1/P_0$ is left.

# %%
linewidth = model.diffusion(phi)
henry = sp.factor(sp.limit(P_0 * linewidth, P_0, sp.oo)) / P_0
show("linewidth, well above threshold", henry)
assert sp.simplify(henry - R_sp / (2 * P_0) * (1 + alpha**2)) == 0

# %% [markdown]
# ## The relative intensity noise
#
# Any function of the variables has a spectral density. That of $\log P$ is the density of
# $\delta P / P_0$, two-sided, at the angular frequency $\omega$.

# %%
rin = model.spectral_density(sp.log(P))
show("RIN", rin)

# %% [markdown]
# Books write it with the damping rates of the carriers and of the photons.

# %%
omega, N_0 = model.omega, model.steady_state[N]
Gamma_N, Gamma_P = 1 / tau_e + g * P_0, R_sp / P_0
carriers = g * P_0 * (g * P_0 * (1 + N_0 / (tau_e * R_sp * P_0)) - 2 * Gamma_N)
natural = g * P_0 * gain.subs(N, N_0) + Gamma_N * Gamma_P
resonance = (natural - omega**2) ** 2 + (Gamma_N + Gamma_P) ** 2 * omega**2
textbook = 2 * R_sp * (Gamma_N**2 + omega**2 + carriers) / (P_0 * resonance)
difference = sp.simplify(rin - textbook)
show("RIN - textbook form", difference)
assert difference == 0

# %% [markdown]
# ## Numbers, and code
#
# Every result is a SymPy expression, so it can be evaluated, or written out for another program.

# %%
diode = {P_0: 5e4, g: 5.6e3, N_tr: 1.2e8, tau_p: 1.6e-12, tau_e: 2.2e-9, R_sp: 1.3e12, alpha: 5}
show("linewidth in MHz", (linewidth.subs(diode) / (2e6 * sp.pi)).n(4))
show("relaxation frequency in GHz", (abs(sp.im(first.subs(diode))) / (2e9 * sp.pi)).n(4))
show(
    "rms of delta P / P_0", sp.sqrt(model.correlation(sp.log(P)).subs(model.t, 0).subs(diode)).n(4)
)
print(symnoise.generate_code({"rin": rin}, "matlab", name="diode_rin", sweep=omega))

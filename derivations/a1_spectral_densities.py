# %% [markdown]
# # A.1. The spectral densities of one mode

# %%
import symnoise
from symnoise.paper.appendices.text import show_section

show_section("A.1")

# %% [markdown]
# ## Against the exact pole
#
# The weighted decay rate passes, and the paper's unweighted one does not.

# %%
derived = symnoise.check("relaxation_decay", "Gamma")
unweighted = symnoise.check("relaxation_decay", "mean(gamma)/2")
for result in (derived, unweighted):
    print(result.title, result.evidence, sep="\n  ")
assert derived.passed
assert not unweighted.passed

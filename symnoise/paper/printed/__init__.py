"""The paper, transcribed: a module for each part, in the paper's order."""

from symnoise.paper.printed import (
    appendix_a_densities,
    appendix_a_moments,
    appendix_a_spectrum,
    appendix_b_densities,
    appendix_b_equations,
    appendix_b_moments,
    appendix_b_spectrum,
    section_2,
    section_3,
    section_4,
)

CITATION = (
    'Pick, Cerjan and Johnson, "Ab-initio theory of quantum fluctuations and relaxation '
    'oscillations in multimode lasers" (arXiv:1811.00108)'
)
EQUATIONS = (
    *section_2.LINES,
    *section_3.LINES,
    *section_4.LINES,
    *appendix_a_densities.LINES,
    *appendix_a_moments.LINES,
    *appendix_a_spectrum.LINES,
    *appendix_b_equations.LINES,
    *appendix_b_densities.LINES,
    *appendix_b_moments.LINES,
    *appendix_b_spectrum.LINES,
)
# The labels of groups of sub-equations.
GROUP_LABELS = {
    "eq:Maxwell-Bloch": "1",
    "eq:linearized": "10",
    "eq:linearSOLS": "11",
    "eq:VARS": "12",
    "eq:moments-result": "15",
    "eq:transforms-appendix": "A.1",
    "eq:autocorrelatiopns-formal": "A.29",
    "eq:multi-linearized": "B.4",
    "eq:multi-fourier-sols": "B.11",
    "eq:multi-correlations-formal": "B.46",
}

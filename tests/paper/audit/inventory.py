"""What the paper prints, read from its compiled pages: each number, and its LaTeX label if any."""

_EQUATIONS = """
1a e-dot | 1b p-dot | 1c d-dot | 2 Beta | 3 FDT | 4 ss-solution | 5 steady ME | 6 Osci-single
7 single-mode-result | 8 ansatz | 9 autocorrelation | 10a linearized1 | 10b linearized2
10c linearized3 | 11a | 11b PhiUxi | 11c PhiTilde | 12a PhiVarFT | 12b uVar | 12c CrossTerm
13 APPROX | 14 13 | 15a PhiVarResult | 15b uVarResult | 15c CrossResult | 16 Multimode-TCMT
17 Multimode-spectrum
A.1a step3 | A.1b UAppend | A.1c PhiUxiAppend | A.2a | A.2b | A.2c | A.3 step4 | A.4a R-phi-phi
A.4b R-u-u | A.4c R-phi-u | A.5 APPROXappend | A.6 | A.7 | A.8a R-phi-phi-approx
A.8b R-u-u-approx | A.8c R-phi-u-approx | A.9 | A.10 phi-correlations-appendix | A.11 define-Js
A.12 prev-step | A.13 last-step | A.14 | A.15 | A.16 | A.17 | A.18 | A.19 box1 | A.20 uVarAppend
A.21 | A.22 box2 | A.23 CrossTermAppend | A.24 define-Is | A.25 | A.26 CrossTermStep | A.27 Ipm
A.28 box3 | A.29a PhaseCorrFinal | A.29b IntensityCorrFinal | A.29c PhaseIntensityCorr
A.30 autoAppendix | A.31 TransformMe | A.32 | A.33 coeffs
B.1 multi-osci | B.2 multi-ansatz | B.3 multi-auto | B.4a multi-u | B.4b multi-phi | B.4c multi-xi
B.5 linear | B.6 | B.7 | B.8 | B.9 | B.10 | B.11a multi-phi | B.11b multi-u | B.11c multi-xi
B.12a | B.12b | B.12c | B.13a | B.13b | B.13c multi-R-phiu | B.14 multi-approx
B.15 matrix-quadratic | B.16 | B.17a | B.17b | B.17c | B.18 multi-decomposition
B.19a multi-R-phiphi-approx | B.19b multi-R-uu-approx | B.19c multi-R-phiu-approx
B.20 multi-phi-correlation | B.21 | B.22 | B.23 | B.24 | B.25 | B.26 | B.27 | B.28 | B.29 | B.30
B.31 | B.32 | B.33 | B.34 | B.35 | B.36a | B.36b | B.37 | B.38 | B.39 | B.40 | B.41 drop-1 | B.42
B.43 | B.44a | B.45 | B.46a 1 | B.46b 2 | B.46c 3 | B.47 | B.48
"""
_ITEMS = (
    item.partition(" ") for row in _EQUATIONS.strip().splitlines() for item in row.split(" | ")
)

# B.29 is a box that takes up a number without showing it.
EQUATIONS = {number: f"eq:{label}" if label else None for number, _, label in _ITEMS}
TABLES = {
    "Table1": ["epsilon", "c", "gamma", "R"],
    "Table2": ["Gamma_0", "Omega", "Gamma", "Gamma_SB", "alpha_1", "alpha_2", "alpha_3"],
    "Table3": ["A", "B", "M", "P", "omega", "Gamma", "Gamma_SB", "Q_plus", "Q_minus", *"STUVXY"],
}

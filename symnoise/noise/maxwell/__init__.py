"""The noise and stability of a cavity by the linearized Maxwell-Bloch equations.

`equations` holds them on the solver's grid, and `reduced` on a small basis that `enrichment` grows
until the answer stops changing. `poles` and `side_modes` decide the stability, `densities` gives
the noise, and `check` compares both with the oscillator equations.
"""

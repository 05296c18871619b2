"""The steady state of a laser cavity (steady-state ab-initio laser theory)."""

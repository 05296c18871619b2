"""Models for the simulator's tests and benchmarks."""

import symnoise

FIG1 = {
    "model": {
        "field": "a",
        "complex": ["a", "f"],
        "equations": {"a": "c*D*a + f", "D": "gamma*(1 - abs(a)^2 - D)"},
        "noise": {"f": 0.000144},
        "parameters": {"gamma": 0.0025, "c": "0.19 + 1.18*i"},
    }
}


def deviations(run):
    """From the linearized equations, in standard errors."""
    solution, of = run.model.solution, run.model.of
    if of is None:
        exact = symnoise.noise_spectrum(solution, run.detuning).spectrum
    else:
        exact = symnoise.measure(solution, "density", run.detuning, of=of)["density"]
    return (run.spectrum - exact) / run.stderr

"""Models for the simulator's tests and benchmarks."""

FIG1 = {
    "model": {
        "field": "a",
        "complex": ["a", "f"],
        "equations": {"a": "c*D*a + f", "D": "gamma*(1 - abs(a)^2 - D)"},
        "noise": {"f": 0.000144},
        "parameters": {"gamma": 0.0025, "c": "0.19 + 1.18*i"},
    }
}

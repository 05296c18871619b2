"""The manual's bounds on the error of the corrected model, against validity maps."""

import itertools

import numpy as np

from symnoise.checks.precision.validity import validity_map


def shares_of_the_rule(result):
    """The largest error over its bound, on a map of damping and noise."""
    damping, noise = np.meshgrid(result.x, result.y)
    line = 2 * noise * result.fixed["spread"]
    bounds = {
        "line": line,
        "sidebands": 6 * (damping**2 + noise),
        "overall": 15 * damping**2 + noise / damping**2 + line,
    }
    errors = result.errors["corrected"]
    return {region: float((errors[region] / bound).max()) for region, bound in bounds.items()}


def main():
    shares = [
        shares_of_the_rule(
            validity_map(
                points=4, damping=(0.003, 0.2), noise=(1e-9, 1e-3), alpha=alpha, spread=spread
            )
        )
        for alpha, spread in itertools.product((0, 1, 3, 10), (1, 3, 30, 1000))
    ]
    for region in shares[0]:
        largest = max(each[region] for each in shares)
        print(f"{region}: the error reaches {largest:.2f} of its bound (target: under 1)")


if __name__ == "__main__":
    main()

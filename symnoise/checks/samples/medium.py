"""A seeded gain medium and mode profiles, with Table 1 as our derivation gives it."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from symnoise.noise.precise.functions import evaluate_formula
from symnoise.symbolic.evaluation import Number


class Medium:
    """With several sites, the last is a cold absorber that takes what the others emit."""

    def __init__(
        self, a0: list[Number], sites: int, draw: Callable[[float, float], Number], rate_scale: int
    ) -> None:
        def each_site(low: float, high: float) -> list[Number]:
            return [draw(low, high) for _ in range(sites)]

        def each_field() -> list[list[Number]]:
            return [list(map(mp.mpc, each_site(0.3, 1), each_site(-0.5, 0.5))) for _ in a0]

        self.values: dict[str, Any] = {
            "a0": a0,
            "omega_a": draw(9, 11) * rate_scale,
            "omega_mode": [draw(8, 12) * rate_scale for _ in a0],
            "gamma_perp": draw(1, 3) * rate_scale,
            "gamma_par": draw(0.01, 0.1) * rate_scale,
            "D0": draw(0.1, 0.5),
            "hbar": draw(0.001, 0.01) / rate_scale,
            "F": each_site(0.5, 1),
            "n_sp": each_site(1.1, 3),
            "E": each_field(),
            "eps_c": [each_site(1, 12) for _ in a0],
            "eps_c_slope": [[x / rate_scale for x in each_site(0, 0.1)] for _ in a0],
            "weight": [1] * sites,
            "tail": [0] * len(a0),
            "detuning": 0,
        }
        self.absorber = sites - 1 if sites > 1 else None
        if self.absorber is not None:
            self._balance(self.absorber)
        for name in ("salt_inversion", "dressed_decay_rate", "mode_norm"):
            self.values |= evaluate_formula(name, self.values)
        for name in ("restoring_force", "noise_strength"):
            self.values |= evaluate_formula(name, self.values)

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def passive(self, site: int, omega: Number) -> Number:
        """eps_c, near the frequency of mode 0."""
        slope = self["eps_c_slope"][0][site]
        return self["eps_c"][0][site] + slope * (omega - self["omega_mode"][0])

    def permittivity(self, site: int, omega: Number) -> Number:
        passive = [self.passive(each, omega) for each in range(len(self["F"]))]
        given = self.values | {"omega": omega, "eps_passive": passive}
        return evaluate_formula("salt_permittivity", given)["eps"][site]

    def upper_share(self, site: int) -> Number:
        """N2 / (N1 + N2), from n_sp = N2 / (N2 - N1)."""
        n_sp = self["n_sp"][site]
        return mp.eps**2 if site == self.absorber else n_sp / (2 * n_sp - 1)

    def _balance(self, absorber: int) -> None:
        self["F"][absorber] = 0
        omega, field = self["omega_mode"][0], self["E"][0]
        gain = sum(mp.im(self.permittivity(k, omega)) * abs(E) ** 2 for k, E in enumerate(field))
        self["eps_c"][0][absorber] -= 1j * gain / abs(field[absorber]) ** 2

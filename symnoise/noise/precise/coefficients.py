"""The former names of `symnoise.noise.precise.laser`."""
# ruff: noqa: ANN

from symnoise.noise.precise.laser import PreciseLaser, typed_numbers

__all__ = ["Coefficients", "coefficients_of", "typed_numbers"]


class Coefficients(PreciseLaser):
    def phase_diffusion(self):  # type: ignore
        return PreciseLaser.phase_diffusion.func(self)


def coefficients_of(oscillator, digits):  # type: ignore
    laser = Coefficients.of(oscillator, digits)
    return laser

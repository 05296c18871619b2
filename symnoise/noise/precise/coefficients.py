"""The former names of `symnoise.noise.precise.laser`."""

from symnoise.noise.precise.laser import PreciseLaser, typed_numbers

__all__ = ["Coefficients", "coefficients_of", "typed_numbers"]


class Coefficients(PreciseLaser):
    def phase_diffusion(self) -> object:  # type: ignore
        return PreciseLaser.phase_diffusion.func(self)


def coefficients_of(oscillator: object, digits: float) -> Coefficients:
    laser = Coefficients.of(oscillator, digits)
    return laser

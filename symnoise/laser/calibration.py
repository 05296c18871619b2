"""Fixing the size of the noise from a measured output power, once the steady state is known."""

from dataclasses import replace

from symnoise._support.errors import warn
from symnoise.laser.description import Laser
from symnoise.laser.reader import load
from symnoise.laser.units import quantity


def needs_calibration(laser: Laser) -> bool:
    """Whether the laser's `hbar` is provisional, and its `scale.watts` unknown."""
    return "output_power" in laser.document.get("noise", {})


def calibrated(laser: Laser, output_intensity: float) -> Laser:
    """The laser whose modes, with this total output intensity, emit the measured power.

    Only `hbar`, to which R is proportional, and `scale.watts` change. In the document the
    saturation power takes the measurement's place, since it holds at every pump.
    """
    if not needs_calibration(laser):
        return laser
    noise = dict(laser.document["noise"])
    measured = noise.pop("output_power")
    if output_intensity <= 0:
        warn(f"noise.output_power is {measured}, but as described the laser emits nothing")
        return laser
    watts = quantity(measured, "power", "positive") / float(output_intensity)
    noise["saturation_power"] = f"{watts!r} W"
    return replace(load({**laser.document, "noise": noise}), name=laser.name)

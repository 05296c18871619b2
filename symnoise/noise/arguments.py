"""Checking the frequencies and times that a user asks for."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError
from symnoise.laser import limits

MOST_POINTS = 10_000_000


def checked_points(values: ArrayLike, name: str) -> Reals:
    """The frequencies or times that a user asked for, as a flat array."""
    count = len(values) if isinstance(values, Sequence) else np.size(values)
    limits.require_within(count, MOST_POINTS, f"{name} has {{}} points")
    try:
        if np.iscomplexobj(values):
            raise TypeError
        points = np.atleast_1d(np.asarray(values, float))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a real number or a list of them") from None
    if points.ndim != 1 or not len(points):
        raise InputError(f"{name} must be a flat list, not empty; its shape is {points.shape}")
    if not (np.abs(points) <= limits.MAGNITUDE).all():
        raise InputError(f"{name} must be finite, and at most {limits.MAGNITUDE:g} in size")
    return points

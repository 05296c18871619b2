"""Array types shared by the numeric code."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def frozen(values: ArrayLike, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """A read-only copy, so that a frozen result cannot change under its holder."""
    array = np.array(values, dtype=dtype)
    array.setflags(write=False)
    return array

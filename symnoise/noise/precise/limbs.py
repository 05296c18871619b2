"""Products of matrices of long integers, cut into 16-bit limbs that BLAS multiplies exactly."""

import numpy as np

from symnoise._support.arrays import Reals

_BITS = 16
# Below this size, cutting and joining cost more than Python's own multiplications.
_SMALLEST_SIDE = 10
_SPARE_LIMBS = 4


def integer_product(left: np.ndarray, right: np.ndarray, bits: int) -> np.ndarray:
    """`left @ right >> bits`, to within one unit, for integers of at most `bits` bits."""
    if left.ndim != 2 or right.ndim != 2 or min(*left.shape, *right.shape) < _SMALLEST_SIDE:
        return np.asarray(left @ right, object) >> bits
    count = bits // _BITS + 1
    dropped = max(0, count - _SPARE_LIMBS)
    ours, theirs = _cut(left, count), _cut(right, count)
    sums = np.zeros((2 * count + 2 - dropped, len(left), right.shape[1]), np.int64)
    for place, limb in enumerate(ours):
        first = max(0, dropped - place)
        products = (limb @ theirs[first:]).astype(np.int64)
        sums[place + first - dropped : place + count - dropped] += products
    return _joined(sums) >> (bits - _BITS * dropped)


def _cut(integers: np.ndarray, count: int) -> Reals:
    """Two's complement, least limb first, along a new first axis."""
    data = b"".join([x.to_bytes(2 * count, "little", signed=True) for x in integers.flat])
    unsigned = np.frombuffer(data, "<u2").reshape(-1, count).T
    limbs = unsigned.astype(float, order="C")
    limbs[-1] = unsigned[-1].astype(np.int16)
    return limbs.reshape(count, *integers.shape)


def _joined(sums: np.ndarray) -> np.ndarray:
    for place in range(len(sums) - 1):
        sums[place + 1] += sums[place] >> _BITS
    data, size = np.moveaxis(sums, 0, -1).astype("<u2").tobytes(), 2 * len(sums)
    integers = [
        int.from_bytes(data[start : start + size], "little", signed=True)
        for start in range(0, len(data), size)
    ]
    return np.array(integers, object).reshape(sums.shape[1:])

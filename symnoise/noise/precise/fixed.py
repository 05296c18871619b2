"""Arrays at mpmath's working precision, held as integers that share one exponent.

Their arithmetic is 10 to 100 times as fast as that of mpmath's numbers. The price is that every
entry's error is relative to the largest entry.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import mp

from symnoise.noise.precise.limbs import integer_product

_EXPONENT_OF_ZERO = -(2**40)


@dataclass(frozen=True, eq=False)
class Fixed:
    """`(parts[0] + i parts[1]) 2^exponent`; a real array has one part. Use at one precision."""

    parts: np.ndarray
    exponent: int

    @staticmethod
    def of(values: Any) -> "Fixed":
        """From numbers of mpmath or Python, in an array or in nested lists."""
        array = np.array(values, object)
        numbers = [mp.mpmathify(value) for value in array.flat]
        parts = [[number.real for number in numbers], [number.imag for number in numbers]]
        parts = parts if any(parts[1]) else parts[:1]
        top = max((mp.mag(x) for part in parts for x in part if x), default=0)
        integers = [[int(mp.ldexp(x, mp.prec - top)) for x in part] for part in parts]
        return scaled(np.array(integers, object).reshape(-1, *array.shape), top - mp.prec)

    @staticmethod
    def joined(arrays: Sequence["Fixed"], axis: int = 0) -> "Fixed":
        exponent, aligned = _aligned(arrays)
        return Fixed(np.concatenate(aligned, axis + 1), exponent)

    def numbers(self) -> np.ndarray:
        """As mpmath's numbers."""
        real, *imaginary = np.frompyfunc(lambda x: mp.ldexp(x, self.exponent), 1, 1)(self.parts)
        return np.frompyfunc(mp.mpc, 2, 1)(real, *imaginary) if imaginary else real

    def leading(self) -> tuple[np.ndarray, int]:
        """Doubles of at most unit size, and the power of two that they are to be scaled by."""
        real, *imaginary = np.ldexp((self.parts >> (mp.prec - 60)).astype(float), -60)
        return (real + 1j * imaginary[0] if imaginary else real), self.magnitude

    @property
    def magnitude(self) -> int:
        """Every part is below 2^magnitude."""
        return self.exponent + mp.prec

    @property
    def shape(self) -> tuple[int, ...]:
        return self.parts.shape[1:]

    @property
    def T(self) -> "Fixed":
        return Fixed(self.parts.swapaxes(1, 2), self.exponent)

    def shifted(self, bits: int) -> "Fixed":
        return Fixed(self.parts, self.exponent + bits)

    def __getitem__(self, key: Any) -> "Fixed":
        return scaled(self.parts[(slice(None), *np.index_exp[key])], self.exponent)

    def __neg__(self) -> "Fixed":
        return Fixed(-self.parts, self.exponent)

    def __add__(self, other: "Fixed") -> "Fixed":
        exponent, (left, right) = _aligned((self, other))
        return scaled(np.stack([a + b for a, b in zip(left, right, strict=True)]), exponent)

    def __sub__(self, other: "Fixed") -> "Fixed":
        return self + -other

    def __mul__(self, other: "Fixed") -> "Fixed":
        return scaled(_product(np.multiply, self, other), self.exponent + other.exponent)

    def __matmul__(self, other: "Fixed") -> "Fixed":
        parts = _product(lambda a, b: integer_product(a, b, mp.prec), self, other)
        return scaled(parts, self.exponent + other.exponent + mp.prec)

    def exp(self, bits: int) -> "Fixed":
        """Of each entry, to this many bits: Taylor's series of a fraction of it, then squares."""
        halvings = max(0, self.magnitude + 1 + math.isqrt(bits) // 2)
        point, gain = bits + halvings + 8, halvings - self.magnitude - 0.5
        x, y = _with_parts(_shift(self.parts, self.exponent - halvings + point), 2)
        terms = 1
        while terms * gain + math.lgamma(terms + 1) / math.log(2) < point:
            terms += 1
        real = imaginary = np.zeros((), object)
        for order in reversed(range(terms)):
            real, imaginary = (
                (real * x - imaginary * y >> point) + (1 << point) // math.factorial(order),
                real * y + imaginary * x >> point,
            )
        for _ in range(halvings):
            real, imaginary = (
                (real + imaginary) * (real - imaginary) >> point,
                real * imaginary >> point - 1,
            )
        return scaled(np.stack([real, imaginary]), -point)


def powers(first: Fixed, ratio: Fixed, count: int) -> Fixed:
    """The columns `first ratio^n`, for all n < count."""
    while (done := first.shape[1]) < count:
        first, ratio = Fixed.joined([first, first[:, : count - done] * ratio], 1), ratio * ratio
    return first


def scaled(parts: np.ndarray, exponent: int) -> Fixed:
    """`parts 2^exponent`, with the longest integer brought to the working precision."""
    length = max(map(int.bit_length, parts.flat), default=0)
    if not length:
        return Fixed(parts, _EXPONENT_OF_ZERO)
    return Fixed(_shift(parts, mp.prec - length), exponent - mp.prec + length)


def _shift(parts: np.ndarray, bits: int) -> np.ndarray:
    if not bits:
        return parts
    return parts << bits if bits > 0 else parts >> -bits


def _with_parts(parts: np.ndarray, count: int) -> np.ndarray:
    return parts if len(parts) == count else np.concatenate([parts, np.zeros_like(parts)])


def _aligned(arrays: Sequence[Fixed]) -> tuple[int, list[np.ndarray]]:
    exponent = max(array.exponent for array in arrays)
    count = max(len(array.parts) for array in arrays)
    return exponent, [_with_parts(_shift(x.parts, x.exponent - exponent), count) for x in arrays]


def _product(times: Callable[[Any, Any], Any], left: Fixed, right: Fixed) -> np.ndarray:
    products = [times(a, b) for a in left.parts for b in right.parts]
    if len(products) == 4:
        products = [products[0] - products[3], products[1] + products[2]]
    return np.array(products, object)

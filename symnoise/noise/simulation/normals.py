"""Gaussian random numbers for many trajectories at once, in a form that compiles to SIMD.

Each trajectory has its own SFC64 stream (Doty-Humphrey's generator, as in NumPy). One 64-bit word
gives two normals by the Box-Muller transform. The logarithm and the sine are series in single
precision, since calls to the C library would not vectorize. The radius reaches 6.66 sigma.
"""

import math

import numpy as np
from numba import njit
from numpy import float32, int32, uint64
from numpy.typing import NDArray

from symnoise.noise.simulation.program import LANES

Streams = NDArray[np.uint64]

_ATANH = tuple(float32(1 / (2 * n + 1)) for n in range(5))
_SINE = tuple(float32((-1) ** n / math.factorial(2 * n + 1)) for n in range(6))
_COSINE = tuple(float32((-1) ** n / math.factorial(2 * n)) for n in range(7))
_ROOT_HALF_BITS = int(float32(math.sqrt(0.5)).view(int32))
_FRACTION_BITS = 23

inlined = njit(error_model="numpy", fastmath={"contract"}, forceinline=True)


def seeded_streams(seed: int, batch: int) -> Streams:
    """The generators' states, a column for each trajectory of this batch."""
    children = np.random.SeedSequence(seed, spawn_key=(batch,)).spawn(LANES)
    return np.column_stack([np.random.SFC64(child).state["state"]["state"] for child in children])


@inlined
def fill_normals(streams: Streams, normals: NDArray[np.float32], row: int = 0) -> None:
    """Put each trajectory's next two standard normals in its column of `normals`, from `row` on."""
    # Two loops, so that the second, which has no 64-bit words, fits twice the lanes in a register.
    for lane in range(LANES):
        word = next_word(streams, lane)
        normals[row, lane], normals[row + 1, lane] = int32(word >> uint64(33)), int32(word)
    for lane in range(LANES):
        normals[row, lane], normals[row + 1, lane] = box_muller(
            normals[row, lane], normals[row + 1, lane]
        )


@inlined
def next_word(streams: Streams, lane: int) -> uint64:
    a, b, c, counter = streams[0, lane], streams[1, lane], streams[2, lane], streams[3, lane]
    word: uint64 = a + b + counter
    streams[0, lane] = b ^ (b >> uint64(11))
    streams[1, lane] = c + (c << uint64(3))
    streams[2, lane] = ((c << uint64(24)) | (c >> uint64(40))) + word
    streams[3, lane] = counter + uint64(1)
    return word


@inlined
def box_muller(top: float32, bottom: float32) -> tuple[float32, float32]:
    """A word's top 31 bits set the radius, and its bottom 32, as a signed number, the angle."""
    uniform = (top + float32(0.5)) * float32(2.0**-31)
    radius = np.sqrt(float32(-2) * _logarithm(uniform))
    half_angle = bottom * float32(math.pi * 2.0**-32)
    sine = half_angle * _polynomial(_SINE, half_angle * half_angle)
    cosine = _polynomial(_COSINE, half_angle * half_angle)
    return radius * (cosine - sine) * (cosine + sine), radius * float32(2) * sine * cosine


@inlined
def _logarithm(x: float32) -> float32:
    """Split off a power of two, leaving a mantissa within a factor of sqrt(2) of one."""
    bits = float32(x).view(int32)
    power = int32(int32(bits - _ROOT_HALF_BITS) >> _FRACTION_BITS)
    mantissa = int32(bits - (power << _FRACTION_BITS)).view(float32)
    ratio = (mantissa - float32(1)) / (mantissa + float32(1))
    atanh = ratio * _polynomial(_ATANH, ratio * ratio)
    return float32(power) * float32(math.log(2)) + float32(2) * atanh


@inlined
def _polynomial(coefficients: tuple[float32, ...], x: float32) -> float32:
    total = coefficients[-1]
    for power in range(len(coefficients) - 2, -1, -1):
        total = total * x + coefficients[power]
    return total

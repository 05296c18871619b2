# fmt: off
# ruff: noqa: E501
"""Printed from symnoise.theory.model. Do not edit.

Rewrite with `python -m symnoise.regenerate time_step`.
"""

import math


def coupling(c_real: float, c_imag: float, depletion: float) -> tuple[float, float]:
    """One site's and one mode's term in the sum."""
    return c_real*depletion, c_imag*depletion


def amplitude_step(a_real: float, a_imag: float, total_real: float, total_imag: float, kick_real: float, kick_imag: float, step: float) -> tuple[float, float]:
    """The amplitude a step later, with the depletions held."""
    push_real = kick_real + step*(-a_imag*total_imag + a_real*total_real)
    push_imag = kick_imag + step*(a_imag*total_real + a_real*total_imag)
    divisor_real = (1/12)*step**2*(-total_imag**2 + total_real**2) - 1/2*step*total_real + 1
    divisor_imag = (1/6)*step**2*total_imag*total_real - 1/2*step*total_imag
    shared0 = 1/(divisor_imag**2 + divisor_real**2)
    shared1 = push_imag*shared0
    shared2 = push_real*shared0
    return a_real + divisor_imag*shared1 + divisor_real*shared2, a_imag - divisor_imag*shared2 + divisor_real*shared1


def depletion_step(depletion: float, a_real: float, a_imag: float, a0: float, gamma: float, step: float) -> float:
    """The depletion a step later, with the amplitudes held."""
    inverse = 1/((1/12)*gamma**2*step**2 + (1/2)*gamma*step + 1)
    return depletion + inverse*step*(-depletion*gamma + gamma*(a0**2 - a_imag**2 - a_real**2))


def kick_size(R: float, step: float) -> float:
    """Standard deviation of each quadrature of the force, integrated over a step."""
    return (1/2)*math.sqrt(2)*math.sqrt(R)*math.sqrt(step)

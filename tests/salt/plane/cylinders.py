"""Lasers made of circles, solved with cylindrical waves: no mesh, and no absorbing layer."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from scipy.special import h1vp, hankel1, jv, jvp, roots_legendre


def gain_line(gain, omega):
    return gain.gamma_perp / (omega - gain.omega_a + 1j * gain.gamma_perp)


def real_root(function, guess):
    """The two real numbers at which a complex function vanishes."""

    def parts(scaled):
        value = function(*scaled * guess)
        return value.real, value.imag

    guess = np.array(guess)
    scaled, report, *_ = fsolve(parts, [1.0, 1.0], xtol=1e-12, full_output=True)
    assert np.hypot(*report["fvec"]) < 1e-8 * np.hypot(*parts(scaled * 1.01))
    return scaled * guess


def scattering(order, omega, eps, radius):
    """A rod in vacuum sends out `-numerator / denominator` Hankel waves for a Bessel wave."""
    x, index = omega * radius, np.sqrt(eps + 0j)
    value, slope = jv(order, index * x), index * jvp(order, index * x)
    numerator = slope * jv(order, x) - value * jvp(order, x)
    return numerator, slope * hankel1(order, x) - value * h1vp(order, x)


def threshold_of_rods(laser, guess, highest_order):
    """(pump, omega) by multiple scattering, for a mode that is symmetric about the last rod."""
    rods, orders = laser.geometry.shapes, np.arange(-highest_order, highest_order + 1)
    centres = np.array([complex(*rod.center) for rod in rods])
    offsets = (centres[:, None] - centres + np.eye(len(rods)))[:, :, None]
    steps = np.arange(-2 * highest_order, 2 * highest_order + 1)

    def mismatch(pump, omega):
        waves = hankel1(steps, omega * abs(offsets)) * np.exp(1j * steps * np.angle(offsets))
        waves[np.diag_indices(len(rods))] = 0
        graf = waves[:, :, orders - orders[:, None] + 2 * highest_order].transpose(0, 2, 1, 3)
        gain = pump * gain_line(laser.gain, omega)
        parts = [scattering(orders, omega, rod.eps + gain * rod.pump, rod.radius) for rod in rods]
        response = np.ravel([numerator / denominator for numerator, denominator in parts])
        matrix = np.eye(len(response)) + response[:, None] * graf.reshape(len(response), -1)
        source = np.arange(len(response)) == len(response) - 1 - highest_order
        return 1 / np.linalg.solve(matrix, source)[source][0]

    return real_root(mismatch, guess)


def symmetric_mode(laser, guess):
    """The arrays of the circularly symmetric lasing mode of concentric circles, by shooting.

    `guess` is (the field at the centre, omega). Also returns the output intensity.
    """
    gain, rings = laser.gain, laser.geometry.shapes[::-1]
    outside, radius = laser.geometry.background_eps, rings[-1].radius

    def shoot(height, omega):
        line, state, start, pieces = gain_line(gain, omega), [height + 0j, 0j], 1e-8, []
        for ring in rings:

            def slopes(r, y, ring=ring):
                eps = ring.eps + line * gain.pump * ring.pump / (1 + abs(line * y[0]) ** 2)
                return y[1] / r, -r * omega**2 * eps * y[0]

            span = start, ring.radius
            run = solve_ivp(
                slopes, span, state, "DOP853", dense_output=True, rtol=1e-11, atol=1e-13
            )
            nodes, weights = roots_legendre(60)
            r = np.mean(span) + nodes * np.ptp(span) / 2
            columns = run.sol(r)[0], np.pi * r * weights * np.ptp(span), ring.eps, ring.pump
            pieces.append(np.broadcast_arrays(*columns))
            state, start = run.y[:, -1], ring.radius
        return state, [np.concatenate(column) for column in zip(*pieces, strict=True)]

    def mismatch(height, omega):
        (value, moment), _ = shoot(height, omega)
        x = omega * np.sqrt(outside) * radius
        return moment / value - x * h1vp(0, x) / hankel1(0, x)

    height, omega = real_root(mismatch, guess)
    (value, moment), (fields, weights, eps, profile) = shoot(height, omega)
    x = omega * np.sqrt(outside) * radius
    # Lommel's integral of the Hankel function's square, continued to converge at infinity.
    beyond = -np.pi * radius**2 * value**2 * (1 + (hankel1(1, x) / hankel1(0, x)) ** 2)
    arrays = {"omega": omega, "fields": fields, "weights": weights, "eps": eps, "profile": profile}
    arrays |= {"tail": 2 * omega * outside * beyond, "hbar": laser.noise.hbar, **gain_arrays(gain)}
    return arrays, 2 * np.pi * (value.conjugate() * moment).imag / omega


def gain_arrays(gain):
    return {name: getattr(gain, name) for name in ("omega_a", "gamma_perp", "gamma_par", "pump")}

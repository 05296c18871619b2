"""The densities and their defining integrals in mpmath, with nothing from the derivation."""

import itertools

import numpy as np
from mpmath import mp
from mpmath.calculus.quadrature import GaussLegendre


class Densities:
    """Typed from the linearized equations, for a table of oscillator coefficients."""

    def __init__(self, table):
        a0, R, self.gamma, real, imaginary = (
            np.frompyfunc(lambda x: mp.mpf(str(x)), 1, 1)(np.array(table[name], object))
            for name in ("a0", "R", "gamma", "c_real", "c_imag")
        )
        self.A, self.B = 2 * real * a0**2, 2 * imaginary * a0**2
        self.strength = np.diag(R / (2 * a0**2))

    def responses(self, s):
        lag = self.gamma / (self.gamma + s)
        K, L = np.tensordot(lag, self.A, 1), np.tensordot(lag, self.B, 1)
        u = np.array(mp.inverse(s * mp.eye(len(K)) + mp.matrix(K.tolist())).tolist())
        return {"u": u, "phi": L @ u / s}

    def __call__(self, s):
        """R_xy at s = i omega, continued to any s."""
        here, mirrored = self.responses(s), self.responses(-s)
        densities = {
            (x, y): here[x] @ self.strength @ mirrored[y].T for x in here for y in mirrored
        }
        densities["phi", "phi"] -= self.strength / s**2
        return densities

    def residues(self, pole, radius, nodes):
        """The trapezoidal rule on a circle, which converges geometrically."""
        offsets = [radius * mp.expjpi(mp.mpf(2 * n) / nodes) for n in range(nodes)]
        samples = [self(pole + offset) for offset in offsets]
        return {
            pair: sum(each[pair] * offset for each, offset in zip(samples, offsets, strict=True))
            / nodes
            for pair in samples[0]
        }

    def moments(self, t, poles):
        """The integrals over frequency that define the three moments (Eq. 12).

        Up to twice the farthest pole they run along the real axis, cut at every half period and
        peak. Beyond, each exponential's path turns off the axis to where it decays.
        """
        edge = 2 * max(map(abs, poles))
        step = min(min(-pole.real for pole in poles), mp.pi / t)
        windows = {("phi", "phi"): (2, -1, -1), ("u", "u"): (2, 1, 1), ("phi", "u"): (0, 1, -1)}

        def integrand(omega, parts):
            densities = self(1j * omega)
            waves = (1, mp.expj(omega * t), mp.expj(-omega * t))
            return np.array(
                [
                    densities[pair] * mp.fsum(window[part] * waves[part] for part in parts)
                    for pair, window in windows.items()
                ]
            )

        growing = [
            0,
            *(min(edge, 1 / t) * 2**n for n in range(int(mp.log(max(edge * t, 1), 2)) + 8)),
        ]
        total = gauss(lambda w: integrand(w, (0, 1, 2)), mp.linspace(0, edge, int(edge / step) + 2))
        total += gauss(lambda x: integrand(edge / x, (0,)) * edge / x**2, mp.linspace(0, 1, 3))
        total += gauss(lambda y: 1j * integrand(edge + 1j * y, (1,)), growing)
        total += gauss(lambda y: -1j * integrand(edge - 1j * y, (2,)), growing)
        return np.frompyfunc(mp.re, 1, 1)(total) / mp.pi


def gauss(function, edges):
    """Gauss's rule of 24 nodes on each panel; mp.quad takes no arrays, and misses narrow peaks."""
    rule = GaussLegendre(mp).calc_nodes(4, mp.prec)
    return sum(
        function(low + (high - low) * (node + 1) / 2) * (weight * (high - low) / 2)
        for low, high in itertools.pairwise(edges)
        for node, weight in rule
    )

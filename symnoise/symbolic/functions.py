"""Special functions that SymPy lacks, and that overflow if they are written with erfc."""

import sympy as sp
from mpmath import mp, mpc, mpf


def scaled_erfc(z: mpf | mpc) -> mpf | mpc:
    """exp(z^2) erfc(z) at mpmath's working precision."""
    with mp.extraprec(20 + 2 * max(0, mp.mag(z)) if mp.isfinite(z) and z else 20):
        value = mp.exp(z * z) * mp.erfc(z)
    return +value


class erfcx(sp.Function):
    """The scaled complementary error function, exp(z^2) erfc(z)."""

    nargs = 1
    _imp_ = staticmethod(scaled_erfc)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 2 * self.args[0] * self - 2 / sp.sqrt(sp.pi)

    def _eval_rewrite_as_erfc(self, z: sp.Expr, **_hints: object) -> sp.Expr:
        return sp.exp(z**2) * sp.erfc(z)

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.args[0].is_extended_real else None

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return _evalf(self.args[0], prec)


class faddeeva(sp.Function):
    """The Faddeeva function, w(z) = exp(-z^2) erfc(-i z)."""

    nargs = 1
    _imp_ = staticmethod(lambda z: scaled_erfc(-1j * mp.mpmathify(z)))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return 2 * sp.I / sp.sqrt(sp.pi) - 2 * self.args[0] * self

    def _eval_rewrite_as_erfc(self, z: sp.Expr, **_hints: object) -> sp.Expr:
        return sp.exp(-(z**2)) * sp.erfc(-sp.I * z)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return _evalf(-sp.I * self.args[0], prec)


def _evalf(argument: sp.Expr, prec: int) -> sp.Expr | None:
    if not argument.is_number:
        return None
    with mp.workprec(prec + 20):
        return sp.Expr._from_mpmath(scaled_erfc(argument._to_mpmath(prec + 40)), prec)

"""Each function on balls, by its name in SymPy, and where it is not analytic."""

import functools
from collections.abc import Callable

from flint import acb, arb

from symnoise.symbolic.ball.numbers import UNKNOWN, is_real


def real_part(value: acb) -> arb:
    """Of an argument that must be real."""
    if not value.imag.contains(0):
        raise ValueError("a complex number cannot be ordered")
    return value.real


def _faddeeva(z: acb) -> acb:
    return _erfcx(-1j * z)


def _erfcx(z: acb) -> acb:
    if z.real > 4:  # the product would be of a huge ball and a tiny one
        return (z * z).hypgeom_u(0.5, 0.5) / arb.const_sqrt_pi()
    return (z * z).exp() * z.erfc()


def _heaviside(value: acb, at_zero: acb | float = 0.5) -> acb:
    x = real_part(value)
    if x.is_zero():
        return acb(at_zero)
    return acb(1) if x > 0 else acb(0) if x < 0 else acb(arb(0.5, 0.5)).union(acb(at_zero))


def _kronecker_delta(first: acb, second: acb, *_: object) -> acb:
    return acb(1) if first == second else acb(0) if first != second else acb(arb(0.5, 0.5))


def _binomial(n: acb, k: acb) -> acb:
    if k.is_exact() and k.contains_integer():
        return (n - k + 1).rising(k) * (k + 1).rgamma() if k.real >= 0 else acb(0)
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _double_factorial(n: acb) -> acb:
    if (whole := n.unique_fmpz()) is None:
        return UNKNOWN
    odd = (2 / arb.pi()).sqrt() if whole % 2 else 1
    return 2 ** (n / 2) * (n / 2 + 1).gamma() * odd


def _extreme(pick: Callable[[arb, arb], arb], *values: acb) -> acb:
    return acb(functools.reduce(pick, map(real_part, values)))


def _real_only(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    return lambda value: acb(function(real_part(value)))


def _order_first(name: str) -> Callable[[acb, acb], acb]:
    return lambda order, z: getattr(z, name)(order)


def _spherical(name: str) -> Callable[[acb, acb], acb]:
    return lambda n, z: getattr(z, name)(n + 0.5) * (arb.pi() / 2).sqrt() * z.rsqrt()


_SAME_NAME = """exp expm1 log1p sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch asin acos
    atan asinh acosh atanh gamma digamma erf erfc erfi conjugate"""
_RENAMED = {
    **{"sign": "sgn", "loggamma": "lgamma", "Ei": "ei", "Si": "si", "Ci": "ci", "Shi": "shi"},
    **{"Chi": "chi", "airyai": "airy_ai", "airybi": "airy_bi", "fresnels": "fresnel_s"},
    **{"fresnelc": "fresnel_c", "elliptic_k": "elliptic_k"},
}
_WITH_ORDER = {
    **{f"bessel{kind}": f"bessel_{kind}" for kind in "jyik"},
    **{"uppergamma": "gamma_upper", "lowergamma": "gamma_lower", "expint": "expint"},
    **{"polygamma": "polygamma", "polylog": "polylog", "hermite": "hermite_h"},
    **{"laguerre": "laguerre_l", "legendre": "legendre_p"},
    **{"chebyshevt": "chebyshev_t", "chebyshevu": "chebyshev_u"},
}
FUNCTIONS: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in _SAME_NAME.split()},
    **{name: getattr(acb, method) for name, method in _RENAMED.items()},
    **{name: _order_first(method) for name, method in _WITH_ORDER.items()},
    "log": lambda z, base=None: z.log() if base is None else z.log() / base.log(),
    "acot": lambda z: acb.pi() / 2 if z.is_zero() else (1 / z).atan(),
    "acoth": lambda z: (1 / z).atanh(),
    "asec": lambda z: (1 / z).acos(),
    "acsc": lambda z: (1 / z).asin(),
    "asech": lambda z: (1 / z).acosh(),
    "acsch": lambda z: (1 / z).asinh(),
    "atan2": lambda y, x: acb(arb.atan2(real_part(y), real_part(x))),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "Abs": lambda z: acb(abs(z)),
    "arg": lambda z: acb(z.arg()),
    "floor": _real_only(arb.floor),
    "ceiling": _real_only(arb.ceil),
    "erfinv": _real_only(arb.erfinv),
    "Mod": lambda a, b: a - b * real_part(a / b).floor(),
    "Max": functools.partial(_extreme, arb.max),
    "Min": functools.partial(_extreme, arb.min),
    "Heaviside": _heaviside,
    "KroneckerDelta": _kronecker_delta,
    "factorial": lambda n: (n + 1).gamma(),
    "factorial2": _double_factorial,
    "DiracDelta": lambda x, *_: UNKNOWN if x.contains(0) else acb(0),
    "binomial": _binomial,
    "beta": lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    "zeta": lambda s, *shift: s.zeta(*shift),
    "erfcx": _erfcx,
    "faddeeva": _faddeeva,
    "dawson": lambda z: (-z * z).exp() * z.erfi() * arb.const_sqrt_pi() / 2,
    "LambertW": lambda z, branch=0: z.lambertw(round(float(acb(branch).real))),
    "elliptic_e": lambda m, *rest: acb.elliptic_e_inc(m, *rest) if rest else m.elliptic_e(),
    "airyaiprime": lambda z: z.airy_ai(derivative=1),
    "airybiprime": lambda z: z.airy_bi(derivative=1),
    "assoc_laguerre": lambda n, m, z: z.laguerre_l(n, m),
    "hankel1": lambda n, z: z.bessel_j(n) + 1j * z.bessel_y(n),
    "hankel2": lambda n, z: z.bessel_j(n) - 1j * z.bessel_y(n),
    "jn": _spherical("bessel_j"),
    "yn": _spherical("bessel_y"),
}

# Analytic but for poles, at which a ball is infinite by itself.
_MEROMORPHIC = frozenset(
    """exp expm1 sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch gamma digamma erf erfc
    erfi erfcx faddeeva dawson factorial binomial beta Si Shi airyai airybi airyaiprime airybiprime
    fresnels fresnelc""".split()  # noqa: SIM905
)
_ENTIRE_AT_WHOLE_ORDER = {"besselj", "besseli", "hermite", "laguerre", "assoc_laguerre"}
_ENTIRE_AT_WHOLE_ORDER |= {"legendre", "chebyshevt", "chebyshevu", "polygamma"}


def _off_real_axis(z: acb) -> bool:
    return not z.imag.contains(0)


def _off_negative_axis(z: acb) -> bool:
    return bool(z.real > 0) or _off_real_axis(z)


def _off_outer_axis(z: acb) -> bool:
    return bool(abs(z.real) < 1) or _off_real_axis(z)


_CUT_ALONG_NEGATIVE_AXIS = """Pow log loggamma Ci Chi besselj bessely besseli besselk hankel1
    hankel2 jn yn uppergamma lowergamma expint LambertW"""
_AVOIDS_CUT: dict[str, Callable[[acb], bool]] = {
    **dict.fromkeys(_CUT_ALONG_NEGATIVE_AXIS.split(), _off_negative_axis),
    **dict.fromkeys(("asin", "acos", "atanh"), _off_outer_axis),
    **dict.fromkeys(("atan", "asinh"), lambda z: _off_outer_axis(1j * z)),
    **dict.fromkeys(("elliptic_k", "elliptic_e", "polylog"), lambda z: _off_negative_axis(1 - z)),
    **dict.fromkeys(("asec", "acsc", "acoth"), lambda z: _off_outer_axis(1 / z)),
    **dict.fromkeys(("acot", "acsch"), lambda z: _off_outer_axis(1j / z)),
    "log1p": lambda z: _off_negative_axis(1 + z),
    "acosh": lambda z: _off_negative_axis(z - 1),
    "Ei": lambda z: bool(z.real > 0),
}


def is_analytic(name: str, arguments: list[acb], varying: list[int]) -> bool:
    """Whether a function is proved analytic, but for poles, in the arguments at these places."""
    if name in _MEROMORPHIC or (name == "zeta" and varying == [0]):
        return True
    if varying != [len(arguments) - 1] or (name in ("log", "LambertW") and arguments[1:]):
        return False
    order = arguments[0]
    if name in _ENTIRE_AT_WHOLE_ORDER and order.is_exact() and order.contains_integer():
        return True
    return name in _AVOIDS_CUT and _AVOIDS_CUT[name](arguments[-1])


def power(base: acb, exponent: acb) -> acb:
    """The principal value."""
    if base.is_zero() and not exponent.is_zero():
        return base if exponent.real > 0 else UNKNOWN
    if is_real(base) and base.contains(0) and exponent.real > 0 and not exponent.contains_integer():
        size = (acb(base.abs_upper()) ** exponent.real).abs_upper()
        return acb(arb(0, size), arb(0, size))
    return base**exponent

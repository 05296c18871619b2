"""The functions that the reader knows, under the names that people and languages give them."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from symnoise.symbolic.functions import erfcx, faddeeva


@dataclass(frozen=True)
class KnownFunction:
    """`build` leaves the call unevaluated, so that its size can be checked first."""

    build: Callable[..., sp.Expr]
    fewest: int = 1
    most: int = 1


def product(*factors: sp.Expr) -> sp.Expr:
    return sp.Mul(*factors, evaluate=False)


def power(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    if base is sp.E:
        return sp.exp(exponent, evaluate=False)
    return sp.Pow(base, exponent, evaluate=False)


def negative(value: sp.Expr) -> sp.Expr:
    return -value if value.is_Rational else product(sp.S.NegativeOne, value)


def logarithm(argument: sp.Expr, base: sp.Expr | int | None = None) -> sp.Expr:
    natural = sp.log(argument, evaluate=False)
    return natural if base is None else product(natural, power(sp.log(base, evaluate=False), -1))


def _held(function: type, *leading: int, count: int = 1, most: int = 0) -> KnownFunction:
    def build(*arguments: sp.Expr) -> sp.Expr:
        return function(*leading, *arguments, evaluate=False)

    return KnownFunction(build, count, most or count)


def _arctangent(first: sp.Expr, second: sp.Expr | None = None) -> sp.Expr:
    """Mathematica's ArcTan[x, y] is atan2(y, x)."""
    if second is None:
        return sp.atan(first, evaluate=False)
    return sp.atan2(second, first, evaluate=False)


def _real_cube_root(x: sp.Expr) -> sp.Expr:
    return product(sp.sign(x, evaluate=False), power(sp.Abs(x, evaluate=False), sp.Rational(1, 3)))


def _hypotenuse(x: sp.Expr, y: sp.Expr) -> sp.Expr:
    return power(sp.Add(power(x, 2), power(y, 2), evaluate=False), sp.S.Half)


_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
TRIGONOMETRIC = (*_CIRCULAR, *(f"{name}h" for name in _CIRCULAR))
_ONE_ARGUMENT = """exp Abs re im arg sign conjugate erf erfc erfi sinc floor ceiling gamma loggamma
factorial factorial2 zeta airyai airybi Ei Si Ci LambertW DiracDelta"""
_TWO_ARGUMENTS = """atan2 besselj bessely besseli besselk binomial beta polygamma legendre hermite
laguerre KroneckerDelta"""
_INVERSES = tuple(f"a{name}" for name in TRIGONOMETRIC)

FUNCTIONS: dict[str, KnownFunction] = {
    **{n: _held(getattr(sp, n)) for n in (*_ONE_ARGUMENT.split(), *TRIGONOMETRIC, *_INVERSES)},
    **{name: _held(getattr(sp, name), count=2) for name in _TWO_ARGUMENTS.split()},
    **{function.__name__: _held(function) for function in (expm1, log1p, erfcx, faddeeva)},
    "sqrt": KnownFunction(lambda x: power(x, sp.S.Half)),
    "cbrt": KnownFunction(_real_cube_root),
    "square": KnownFunction(lambda x: power(x, 2)),
    "pow": KnownFunction(power, 2, 2),
    "hypot": KnownFunction(_hypotenuse, 2, 2),
    "log": KnownFunction(logarithm, 1, 2),
    "log2": KnownFunction(lambda x: logarithm(x, 2)),
    "log10": KnownFunction(lambda x: logarithm(x, 10)),
    "Min": _held(sp.Min, count=2, most=20),
    "Max": _held(sp.Max, count=2, most=20),
    "Heaviside": _held(sp.Heaviside, most=2),
    "digamma": _held(sp.polygamma, 0),
    "besselj0": _held(sp.besselj, 0),
    "besselj1": _held(sp.besselj, 1),
    "bessely0": _held(sp.bessely, 0),
    "bessely1": _held(sp.bessely, 1),
}
_SYNONYMS = {
    "Abs": "abs fabs absolute dabs cabs",
    "re": "Re real creal dreal",
    "im": "Im imag aimag dimag cimag",
    "arg": "angle Arg carg",
    "conjugate": "conj conjg dconjg",
    "sign": "sgn",
    "sqrt": "dsqrt csqrt",
    "exp": "dexp cexp",
    "log": "ln alog dlog",
    "log10": "alog10 dlog10",
    "atan2": "arctan2 datan2",
    "pow": "power",
    "ceiling": "ceil",
    "Min": "min minimum fmin",
    "Max": "max maximum fmax",
    "Heaviside": "heaviside",
    "gamma": "tgamma",
    "loggamma": "gammaln lgamma log_gamma",
    "binomial": "nchoosek comb binom",
    "erfcx": "erfc_scaled",
    "faddeeva": "wofz Faddeeva",
    "LambertW": "lambertw",
    "airyai": "Ai",
    "airybi": "Bi",
    "besselj": "jv bessel_jn",
    "bessely": "yv bessel_yn",
    "besseli": "iv",
    "besselk": "kv",
    **{f"bessel{kind}{order}": f"bessel_{kind}{order}" for kind in "jy" for order in "01"},
    **{name: f"d{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: f"arc{name[1:]}" for name in _INVERSES},
}
FUNCTIONS |= {other: FUNCTIONS[name] for name, text in _SYNONYMS.items() for other in text.split()}
FUNCTIONS |= {f"ar{name[1:]}": FUNCTIONS[name] for name in _INVERSES if name.endswith("h")}
FUNCTIONS |= {"datan": FUNCTIONS["atan"]}

# Without a prefix such as scipy.special, these are more likely to be symbols.
PREFIXED: dict[str, KnownFunction] = {
    **{f"{k}{n}": _held(getattr(sp, f"bessel{k}"), n) for k in "jyik" for n in (0, 1)},
    "jn": FUNCTIONS["besselj"],
    "yn": FUNCTIONS["bessely"],
    "kn": FUNCTIONS["besselk"],
    "sinc": KnownFunction(lambda x: sp.sinc(product(sp.pi, x), evaluate=False)),
}
_CAPITALIZED = """Sqrt Exp Abs Re Im Arg Sign Conjugate Erf Erfc Erfi Sinc Floor Ceiling Gamma Zeta
LogGamma Factorial Factorial2 AiryAi AiryBi BesselJ BesselY BesselI BesselK Binomial Beta Min Max
Power Log10 Log2 DiracDelta KroneckerDelta"""
MATHEMATICA: dict[str, KnownFunction] = {
    **{name: FUNCTIONS.get(name) or FUNCTIONS[name.lower()] for name in _CAPITALIZED.split()},
    **{name.capitalize(): FUNCTIONS[name] for name in TRIGONOMETRIC},
    **{f"Arc{name.capitalize()}": FUNCTIONS[f"a{name}"] for name in TRIGONOMETRIC},
    "ArcTan": KnownFunction(_arctangent, 1, 2),
    "Log": KnownFunction(lambda *arguments: logarithm(*arguments[::-1]), 1, 2),
    "HeavisideTheta": _held(sp.Heaviside),
    "UnitStep": KnownFunction(lambda x: sp.Heaviside(x, 1, evaluate=False)),
    "ProductLog": FUNCTIONS["LambertW"],
    "LegendreP": FUNCTIONS["legendre"],
    "HermiteH": FUNCTIONS["hermite"],
    "LaguerreL": FUNCTIONS["laguerre"],
}

# Unless they are declared as symbols, these names need an argument.
ELEMENTARY = frozenset(
    {"sqrt", "exp", "expm1", "log", "ln", "log1p", "log2", "log10", "erf", "erfc", "atan2"}
    | {"abs", "Abs", "re", "im", "Re", "Im", "real", "imag", "arg", "sign", "conj", "conjugate"}
    | {"sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "sech", "csch", "sinc"}
    | {a + n + h for a in ("a", "arc") for n in ("sin", "cos", "tan") for h in ("", "h")}
)

# Calls that bind a variable or hold a condition, by their kind.
_CONSTRUCTS = {
    "sum": "sum Sum summation symsum",
    "mean": "mean",
    "product": "product Product prod symprod",
    "integral": "integral Integral integrate Integrate int",
    "derivative": "diff Derivative",
    "limit": "limit Limit",
    "cases": "Piecewise",
    "choice": "where If",
}
CONSTRUCTS = {name: kind for kind, names in _CONSTRUCTS.items() for name in names.split()}

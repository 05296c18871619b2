"""The order of terms and factors, what goes under the bar, and which numbers are decimals."""

from dataclasses import dataclass
from decimal import Decimal

import sympy as sp

_PLAIN_EXPONENTS = range(-3, 6)  # 0.001 to 999999 need no power of ten


class Rising(sp.Symbol):
    """A variable, not a coefficient: it is set last in a product, and in rising powers."""


class Falling(Rising):
    """One that is set in falling powers."""


class Beside(Rising):
    """One that is set beside a fraction, not on top of it."""


class OrderedSum(sp.Add):
    """With `evaluate=False`, it keeps the order of its terms even if that is SymPy's own."""


def decimal_parts(number: sp.Basic) -> tuple[str, int] | None:
    """The digits and the power of ten of a number that reads best as a decimal. None are lost."""
    if isinstance(number, sp.Float):
        value = Decimal(sp.sstr(number, full_prec=False))
    elif isinstance(number, sp.Rational) and _is_decimal(number):
        places = max(sp.multiplicity(2, number.q), sp.multiplicity(5, number.q))
        value = Decimal(f"{number.p * 10**places // number.q}e-{places}")
    else:
        return None
    if not value:
        return "0", 0
    sign, exponent = "-" if value < 0 else "", value.adjusted()
    digits = "".join(map(str, value.as_tuple().digits)).rstrip("0")
    if exponent in _PLAIN_EXPONENTS:
        return sign + format(Decimal(f"{digits}e{exponent - len(digits) + 1}"), "f"), 0
    return sign + f"{digits[0]}.{digits[1:]}".rstrip("."), exponent


def _is_decimal(number: sp.Rational) -> bool:
    """Halves, fifths, sixteenths and the like stay fractions."""
    if number.q == 1:
        return abs(number.p) >= 10**6 and number.p % 1000 == 0
    fives = sp.multiplicity(5, number.q)
    ends = number.q == 5**fives * 2 ** sp.multiplicity(2, number.q)
    return bool(ends and ((fives and number.q > 5) or (abs(number.p) > 99 and number.q <= 8)))


def is_as_written(expression: sp.Add | sp.Mul) -> bool:
    """Whether it was built with `evaluate=False`, in an order that its author chose."""
    if isinstance(expression, OrderedSum):
        return True
    return expression.args != expression.func(*expression.args).args


def is_negative(term: sp.Basic) -> bool:
    """Whether it is written with a minus sign in front."""
    if isinstance(term, sp.Mul):
        return is_negative(term.args[0]) != bool(sum(map(is_negated_sum, term.args)) % 2)
    return bool(term.is_Number and term.is_extended_negative)


def ordered_terms(total: sp.Add) -> list[sp.Expr]:
    """A number first, as in 1 + x, and no minus sign in front if a positive term can lead."""
    if is_as_written(total):
        return list(total.args)
    terms = sorted(total.as_ordered_terms(), key=lambda term: not term.is_Number)
    terms.sort(key=_degree)
    terms.sort(key=lambda term: sp.I in sp.Mul.make_args(term))
    may_lead = [
        x for x in terms if (sp.I in sp.Mul.make_args(x)) == (sp.I in sp.Mul.make_args(terms[0]))
    ]
    leader = next((term for term in may_lead if not is_negative(term)), terms[0])
    return [leader, *(term for term in terms if term is not leader)]


def _degree(term: sp.Expr) -> sp.Expr:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
    return sum(
        -n if isinstance(x, Falling) else n
        for x, n in powers
        if isinstance(x, Rising) and n.is_Number and n > 0
    )


def is_negated_sum(factor: sp.Expr) -> bool:
    """Whether it is -a - b, whose sign a person would take outside."""
    return factor.is_Add and all(map(is_negative, factor.args)) and not is_as_written(factor)


@dataclass(frozen=True)
class Quotient:
    """A product as it is set: a sign, the factors above the bar and those below."""

    is_negative: bool
    above: list[sp.Expr]
    below: list[sp.Expr]


def as_quotient(product: sp.Expr) -> Quotient:
    factors = _factors(product)
    above: list[sp.Expr] = []
    below: list[sp.Expr] = []
    has_sign = is_negative(factors[0]) and factors[0].is_Number
    if has_sign:
        factors[0] = -factors[0]
    for factor in factors:
        if isinstance(factor, sp.Rational) and factor > 0 and not decimal_parts(factor):
            above.append(sp.Integer(factor.p))
            below.append(sp.Integer(factor.q))
        elif isinstance(factor, sp.Pow) and factor.exp.is_Rational and factor.exp < 0:
            power = factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, False)
            inner = as_quotient(power) if isinstance(power, sp.Mul) else None
            below += inner.above if inner and not (inner.below or inner.is_negative) else [power]
        elif is_negated_sum(factor) and len(factors) > 1 and not factor.is_Matrix:
            has_sign = not has_sign
            above.append(-factor)
        else:
            above.append(factor)
    one = sp.S.One
    return Quotient(
        has_sign, [x for x in above if x is not one], [x for x in below if x is not one]
    )


def _factors(product: sp.Expr) -> list[sp.Expr]:
    if not isinstance(product, sp.Mul):
        return [product]
    if not is_as_written(product):
        if not product.is_commutative:
            return list(product.args)
        return sorted(_with_one_root(product.args), key=_place)
    factors: list[sp.Expr] = []
    for factor in product.args:
        is_spliced = isinstance(factor, sp.Mul) and not (factors and is_negative(factor))
        factors += _factors(factor) if is_spliced else [factor]
    return factors


def _with_one_root(factors: tuple[sp.Expr, ...]) -> list[sp.Expr]:
    """sqrt(2 x), which SymPy holds as sqrt(2) sqrt(x)."""
    roots = [x for x in factors if x.is_Pow and x.exp is sp.S.Half]
    roots.sort(key=lambda root: not root.base.is_Integer)
    if len(roots) < 2 or not roots[0].base.is_Integer or roots[1].base.is_Add:
        return list(factors)
    merged = sp.Pow(roots[0].base * roots[1].base, sp.S.Half, evaluate=False)
    return [merged, *(x for x in factors if x not in roots[:2])]


def _place(factor: sp.Expr) -> tuple[int, object]:
    """Numbers, symbols, roots, brackets, and last what varies: functions and sums over indices."""
    base, exponent = factor.args if isinstance(factor, sp.Pow) else (factor, sp.S.One)
    if factor.is_Number:
        rank = 0
    elif base.is_Atom and base.is_number:
        rank = 1
    elif isinstance(base, Rising):
        rank = 7 if isinstance(base, Beside) else 3
    elif base.is_Symbol or isinstance(base, sp.Indexed):
        rank = 2 if exponent.is_Integer else 3
    elif base.is_Add or base.is_Mul:
        rank = 4 if exponent.is_Integer else 3
    elif isinstance(base, sp.Sum | sp.Integral):
        rank = 8
    else:
        rank = 5 if isinstance(base, sp.exp) else 7 if isinstance(base, Notation) else 6
    return rank, factor.sort_key()


class Notation(sp.Function):
    """A term that is set from the project's own templates, in which #1 is the first argument."""

    latex_template = ""
    text_template = ""
    is_commutative = True

    def fill(self, template: str, arguments: list[str]) -> str:
        first, *rest = template.split("#")
        return first + "".join(arguments[int(part[0]) - 1] + part[1:] for part in rest)


def notation(latex: str, text: str) -> type[Notation]:
    r"""A function such as `notation(r"\langle #1 \rangle", "<#1>")`. Never pass a user's text."""
    return type(text, (Notation,), {"latex_template": latex, "text_template": text})

"""Seeded trials of the reader: printed expressions read back, and damaged text.

Run `python -m tests.symbolic.parsing.random_formulas SECONDS SEED` for a long trial.
"""

import contextlib
import random
import resource
import signal
import sys
import time
from collections import Counter

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.printing import plain

SYMBOLS = sp.symbols("x y t d J_0 I_0 f Gamma Delta delta omega_0 gamma theta varpi zeta n")
LEAVES = (*SYMBOLS, *SYMBOLS[:3] * 3, sp.pi, sp.I, sp.E, *map(sp.S, (1, 2, -3, 12, "2/7", "-1/2")))
UNARY = """sqrt exp log sin cos tan sec sinh sech atan acos asinh acot Abs re im arg sign conjugate
erf erfc sinc gamma factorial floor Heaviside zeta LambertW airyai Si"""
U, K = sp.Symbol("u", real=True), sp.Symbol("k", integer=True)
BINARY = (
    *[lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: a / b] * 5,
    *[lambda a, b: a**b, lambda a, b: a**2 * b] * 2,
    lambda a, b: sp.besselj(1, a) * b,
    lambda a, b: sp.besselk(SYMBOLS[-1], a) ** 2 * b,
    lambda a, b: sp.Function("g")(a) * b,
    lambda a, b: sp.Integral(a * U + b, (U, 0, b)),
    lambda a, b: sp.Integral(sp.exp(a * U) / (U + b), (U, 1, 2)),
    lambda a, b: sp.Sum(a**K + b, (K, 1, 3)),
    lambda a, b: sp.Product(a * K + b, (K, 1, 3)),
    lambda a, b: sp.Derivative(a * sp.sin(SYMBOLS[0]) * b, SYMBOLS[0]),
    lambda a, b: sp.Limit(a + U * b, U, 1),
    lambda a, b: sp.Piecewise((a, SYMBOLS[0] > SYMBOLS[1]), (b, True)),
    *(sp.Max, sp.atan2, sp.binomial, sp.KroneckerDelta),
)
DECLARED = {symbol.name: symbol for symbol in SYMBOLS}
READINGS = (
    (sp.latex, None),
    (sp.latex, DECLARED),
    (lambda expression: sp.latex(expression, mul_symbol="dot"), None),
    (str, DECLARED | {"I": sp.I, "E": sp.E}),  # by default, I and E are a user's symbols
    (plain, None),
)
HOMONYMS = ((sp.gamma, "Gamma"), (sp.gamma, "gamma"), (sp.zeta, "zeta"), (sp.Heaviside, "theta"))
WORDS = r"""x A k 2 0 12 .5 9 999 10^9 1d3 e i d _ ^ ** * / - + ( ) [ ] { } | , . ! ' = < > & \\ $
\frac \sqrt \sin \sum \sum_{k=1}^ \int \int_0^ dx \, \lim_{x\to \infty \partial \left \right \tilde
\langle \rangle \Delta \over \begin{cases} \end{cases} \text{ \label \underbrace \binom \delta_{ J_0
sum( diff( limit( max( gamma( zeta( besselj( floor( exp( np. Sqrt[ Piecewise( ω ₀ ² √ ½ ̃ ⟨ ⟩"""


class OutOfTime(BaseException):
    pass


@contextlib.contextmanager
def cpu_limit(seconds):
    def stop(*_):
        raise OutOfTime

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def random_expression(draws, depth):
    if depth == 0 or draws.random() < 0.1:
        return draws.choice(LEAVES)
    first, second = (random_expression(draws, depth - 1) for _ in range(2))
    try:
        if draws.random() < 0.3:
            return getattr(sp, draws.choice(UNARY.split()))(first)
        return draws.choice(BINARY)(first, second)
    except (ValueError, TypeError):  # such as the larger of two complex numbers
        return first


def value_of(expression):
    """At one point. Any linear rule will do for an integral, since both sides use the same."""

    def carry_out(part):
        if isinstance(part, sp.Limit):
            return part.args[0].subs(*part.args[1:3])
        if not isinstance(part, sp.Integral):
            return part.doit(deep=False)
        value = part.function
        for variable, low, high in part.limits:
            value = (high - low) * value.subs(variable, (2 * low + high) / 3)
        return value

    operations = (sp.Integral, sp.Limit, sp.Sum, sp.Product, sp.Derivative)
    done = expression.replace(sp.Function("g"), sp.cos)
    done = done.replace(lambda part: isinstance(part, operations), carry_out)
    point = {symbol: sp.Float(0.31 + 0.173 * place, 30) for place, symbol in enumerate(SYMBOLS)}
    return complex(done.subs(point).evalf(20))


def round_trip(draws):
    """The outcome for each way of printing one expression. Fails on another value."""
    try:
        with cpu_limit(0.5):
            expression = random_expression(draws, draws.randint(1, 3))
            expected = value_of(expression)
            texts = [printer(expression) for printer, _ in READINGS]
    except (Exception, OutOfTime):  # SymPy cannot evaluate its own expression
        return ["no value"]
    if not abs(expected) < 1e100:
        return ["no value"]
    outcomes, names = [], {symbol.name for symbol in expression.atoms(sp.Symbol)}
    for text, (printer, symbols) in zip(texts, READINGS, strict=True):
        if any(expression.has(function) and name in names for function, name in HOMONYMS):
            continue  # a declared symbol rightly wins
        symbols = symbols and {n: value for n, value in symbols.items() if n in names | {"I", "E"}}
        try:
            read = parse_formula(text, symbols, latex=printer not in (str, plain))
        except InputError:
            outcomes.append("refused")
            continue
        if read != expression:
            assert read.free_symbols <= set(SYMBOLS), (text, read)
            assert abs(value_of(read) - expected) <= 1e-10 * abs(expected) + 1e-20, (text, read)
        outcomes.append("read")
    return outcomes


def damaged_text(draws):
    words = WORDS.split()
    if draws.random() < 0.5:
        return draws.choice(["", " "]).join(draws.choices(words, k=draws.randint(1, 10)))
    text = "x"
    with contextlib.suppress(Exception, OutOfTime), cpu_limit(0.2):
        text = draws.choice([sp.latex, str])(random_expression(draws, 2))
    for _ in range(draws.randint(1, 3)):
        start = draws.randrange(len(text) + 1)
        end = start + draws.choice([0, 0, 1, 3])
        repeated = text[start : start + draws.randint(1, 12)] * draws.choice([1, 2, 25])
        text = text[:start] + draws.choice(["", draws.choice(words), repeated]) + text[end:]
    return text


def fuzz(draws, seconds=5):
    """Any text gives an expression or an InputError, in a limited time."""
    text = damaged_text(draws)
    arrays = {"A": sp.IndexedBase("A", (sp.Symbol("sites", integer=True),))}
    try:
        with cpu_limit(seconds):
            assert isinstance(parse_formula(text, draws.choice([None, DECLARED | arrays])), sp.Expr)
    except InputError:
        return ["refused"]
    except (Exception, OutOfTime) as error:
        raise AssertionError(f"{text!r}: {error!r}") from error
    return ["read"]


def main(seconds, seed):
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
    failed = False
    for trial in (round_trip, fuzz):
        draws, counts, end = random.Random(seed), Counter(), time.process_time() + seconds / 2
        while time.process_time() < end:
            try:
                counts.update(trial(draws))
            except Exception as error:
                counts["failed"] += 1
                print(repr(error)[:400], flush=True)
        print(trial.__name__, dict(counts), flush=True)
        failed |= counts["failed"] > 0
    sys.exit(failed)


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]))

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from symnoise._support.errors import InputError
from symnoise.symbolic.equality import decide_equality
from symnoise.symbolic.parsing import parse_formula

a, b, c, t, x, y, R, a_0 = sp.symbols("a b c t x y R a_0")
alpha_1, gamma, omega, Gamma_0 = sp.symbols("alpha_1 gamma omega Gamma_0")
n = sp.Symbol("n", integer=True, positive=True)
j, k = sp.symbols("j k", integer=True)
A, G = sp.IndexedBase("A", (n,), positive=True), sp.IndexedBase("gamma", (n,), positive=True)
DECLARED = {"A": A, "gamma": G, "a0": a_0, "R": R, "t": t}


def total(term, index=k):
    return sp.Sum(term, (index, 0, n - 1))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("R/(2*a_0**2)*(1 + alpha_1^2)", R / (2 * a_0**2) * (1 + alpha_1**2)),
        ("-x^2 + 2^-y - a/b/c", -(x**2) + 2**-y - a / b / c),
        ("a**b**c + a^sqrt(b^2)", a ** (b**c) + a ** sp.sqrt(b**2)),
        ("0.1*x + 1e-3 + 2.5E2 + .5 + 007", x / 10 + sp.Rational(257501, 1000)),
        ("2x + 3(a + b)(a - b)", 2 * x + 3 * ((a + b) * (a - b))),
        ("e^(-i*omega*t) + 2j*pi", sp.exp(-sp.I * omega * t) + 2 * sp.I * sp.pi),
        ("|x| + Re(y) + atan2(y, x)", abs(x) + sp.re(y) + sp.atan2(y, x)),
        ("log10(x)", sp.log(x) / sp.log(10)),
        ("\N{GREEK SMALL LETTER GAMMA}² \N{MINUS SIGN} ω·x⁻¹", gamma**2 - omega / x),
        (r"\frac{R}{2a_0^2}\left(1+\alpha_1^2\right)", R / (2 * a_0**2) * (1 + alpha_1**2)),
        (r"$\Gamma_0\,(1 + \alpha^2_{1})$", Gamma_0 * (1 + alpha_1**2)),
        (r"\frac12 ab + \frac\pi2", a * b / 2 + sp.pi / 2),
        (r"e^{-\gamma |t|}\cos(\omega t)", sp.exp(-gamma * abs(t)) * sp.cos(omega * t)),
        (r"\sin^2 x \cos y + \ln{x}", sp.sin(x) ** 2 * sp.cos(y) + sp.log(x)),
        (
            r"\sqrt[3]{x} + \sqrt2 + 1.5\times10^{-3}",
            sp.cbrt(x) + sp.sqrt(2) + sp.Rational(3, 2000),
        ),
        (r"a^* \operatorname{Im} b", sp.conjugate(a) * sp.im(b)),
        (r"\gamma_\perp \tau_{\mathrm{sp}}", sp.Symbol("gamma_perp") * sp.Symbol("tau_sp")),
    ],
)
def test_formulas_mean_what_a_physicist_means(text, expected):
    assert parse_formula(text) == expected


@pytest.mark.parametrize("name", ["gamma", "beta", "lambda", "S", "N", "E", "I", "O", "Q", "oo"])
def test_sympys_own_names_are_the_users_symbols(name):
    assert parse_formula(f"2*{name}") == 2 * sp.Symbol(name)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "expected a number"),
        ("x +", "at its end"),
        ("(x + 1", r"expected \)"),
        ("x + 1)", "does not belong"),
        ("y + 1 = x", "right-hand side"),
        ("0,5*x", "decimal"),
        ("1/2x", "could mean"),
        ("a^b^c", "languages differ"),
        ("a^-(b + 1)^c", "languages differ"),
        (r"\cos{(x)}^2", "function or its argument"),
        ("f(x)", "not a known function"),
        ("os.exp(x)", "unknown prefixes"),
        ("sin(x, y)", "takes 1"),
        ("e^2", "charge"),
        ("1/(x - x)", "divides by zero"),
        ("sum(x)", "nothing here varies"),
        ("ωt", "between symbols"),
        (r"R/2\pi", "could mean"),
        (r"\alpha^23", "first digit"),
        (r"\alpha_12", "number cannot follow"),
        (r"\sin\theta r", "argument ends"),
        (r"\sin x/2", "argument ends"),
        (r"\sin(x)^2", "function or its argument"),
        (r"\sin^{-1} x", "inverse"),
        (r"\Gamma(x + 1)", "not a known function"),
        (r"2\frac{1}{2}", "mixed number"),
        (r"sqrt(x) y^{2}", r"write \\sqrt"),
        (r"Gamma_0 \omega", r"write \\Gamma"),
        (r"1e-3\gamma", "charge"),
        (r"\frac{dx}{dt}", "varies with t"),
        (r"x \pm y", r"\\pm is not"),
        (r"\bar{x + y}", "conjugate or a mean"),
        (r"x_{a(b)}", "subscript"),
        (r"\frac{a}{b} \\ c", "another formula"),
        (r"(\omega)'", "prime"),
    ],
)
def test_what_is_ambiguous_or_incomplete_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_formula(text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("9**9**9", "1000 digits"),
        ("(2*x)**(10**9)", "1000 digits"),
        ("1e999999999", "1000 digits"),
        ("9" * 4500, "1000 digits"),
        ("exp(10**9*log(9))", "1000 digits"),
        ("abs(sin(exp(exp(exp(9)))))", "1000 digits"),
        ("(" * 100 + "x" + ")" * 100, "30 deep"),
        ("-" * 100 + "x", "30 deep"),
        (r"\sqrt{" * 100 + "x" + "}" * 100, "30 deep"),
        ("x+" * 3000 + "x", "limit is 5000"),
    ],
    ids=lambda text: text[:20],
)
def test_the_stated_limits(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_formula(text)


def test_text_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    for text in (f"open('{marker}', 'w')", "x.__class__", "lambda x: x", "print(1)"):
        with pytest.raises(InputError):
            parse_formula(text)
    assert not marker.exists()


def test_as_written_keeps_a_cancellation():
    assert parse_formula("(1 + x) - 1") == x
    assert parse_formula("(1 + x) - 1", as_written=True).args[0].args == (1, x)


@pytest.mark.parametrize(
    "text",
    [
        "sum(A*gamma^2)/(2*sum(A*gamma))",
        "integral(A(x) gamma(x)^2)/(2 integral(A(x) gamma(x), x))",
        "sum(A[k]*gamma_k**2/sum(2*A*gamma), k)",
        "mean(A*gamma^2)/mean(A*gamma)/2",
        r"\frac{\sum_k A_k\gamma_k^2}{2\sum_j A_j \gamma_j}",
        r"\frac{\int dx\, A(x)\gamma(x)^2}{\int A\gamma + \gamma A \,\mathrm{d}x}",
        r"\frac12\int A\gamma^2 dx \left(\int A \gamma\right)^{-1}",
    ],
)
def test_ways_to_write_a_sum_over_sites(text):
    expected = total(A[k] * G[k] ** 2) / total(2 * A[k] * G[k])
    assert decide_equality(parse_formula(text, DECLARED), expected, points=6)


@pytest.mark.parametrize(
    "text",
    [
        "sum(A[j]*A[k]/(gamma[j] + gamma[k]), j, k)",
        r"\sum_{j,k}\frac{A_j A_k}{\gamma_j+\gamma_k}",
        r"\iint dx\,dy \frac{A(x) A(y)}{\gamma(x)+\gamma(y)}",
    ],
)
def test_double_sums(text):
    expected = total(total(A[j] * A[k] / (G[j] + G[k]), j))
    assert decide_equality(parse_formula(text, DECLARED), expected, points=6)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("A*t", "inside a sum"),
        (r"\sum_k A_k + \gamma_k", "inside a sum"),
        (r"\sum_k A_j", "inside a sum"),
        ("sum(A[j]*gamma[k])", "unclear what a sum runs over"),
        (r"\sum_{k=1}^3 A_k", "leave out its limits"),
        ("gama", "did you mean gamma"),
        ("R(t)", "not a known function"),
        ("sum(sum(sum(sum(A)*A)*A)*A)", "3 deep"),
    ],
)
def test_misused_declared_symbols_are_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_formula(text, DECLARED)


def test_declared_symbols_may_be_multiplied_without_a_sign():
    assert parse_formula(r"R(1 + a_0 t)", DECLARED) == R * (1 + a_0 * t)


EXPRESSIONS = st.recursive(
    st.sampled_from([x, gamma, alpha_1, sp.pi, sp.Integer(3), sp.Rational(2, 7)]),
    lambda parts: st.one_of(
        st.builds(lambda u, v: u + v, parts, parts),
        st.builds(lambda u, v: u * v, parts, parts),
        st.builds(lambda u, v: u / (v**2 + y), parts, parts),
        st.builds(lambda f, u: f(u), st.sampled_from([sp.sqrt, sp.atan, sp.cos]), parts),
    ),
    max_leaves=6,
)


@settings(max_examples=60)
@given(EXPRESSIONS)
def test_what_sympy_prints_is_read_back(expression):
    for text in (str(expression), f"${sp.latex(expression, mul_symbol='dot')}$"):
        assert decide_equality(parse_formula(text), expression, points=3)


WORDS = r"x A 2 0 12 .5 e i _ k ^ ** * / - + ( ) [ ] { } | , \frac \sqrt \sin \sum \int dx \, $ sum"


@settings(max_examples=400)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=7), st.sampled_from([None, DECLARED]))
def test_any_text_gives_an_expression_or_a_clear_error(words, declared):
    try:
        assert isinstance(parse_formula(" ".join(words), declared), sp.Expr)
    except InputError as error:
        assert str(error)

"""Formulas as people write them: each is read rightly, or refused with advice."""

# ruff: noqa: RUF001

import pytest
import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.functions import erfcx, faddeeva
from symnoise.symbolic.parsing import parse_formula, symbol_name

S = sp.Symbol
a, b, f, n, t, x, y, z, N = sp.symbols("a b f n t x y z N")
alpha, beta, nu, omega, tau, Gamma_0 = sp.symbols("alpha beta nu omega tau Gamma_0")
u, v = sp.symbols("u v", real=True)
k, i = sp.symbols("k i", integer=True)
PLANCK = sp.Rational(6626, 10**37)

NAMES = {
    "omega_tilde_0": [r"\tilde\omega_0", r"\widetilde{\omega_0}", r"{\tilde\omega}_{0}", "ω̃₀"],
    "n_bar": [r"\bar n", r"\bar{n}", "n̄"],
    "a_hat": [r"\hat a", r"\widehat{a}", "â"],
    "x_dot": [r"\dot x", "ẋ"],
    "E_cal_0": [r"\mathcal{E}_0", r"{\cal E}_0", "ℰ₀"],
    "k_bold": [r"\mathbf{k}", r"\bm k", r"{\bf k}", "𝐤"],
    "n_mean": [r"\langle n\rangle", r"\left<n\right>", "<n>", "⟨n⟩"],
    "<x^2>": [r"\langle x^2\rangle", r"\bigl\langle {x}^{2} \bigr\rangle", "⟨x²⟩"],
    "omega_prime_0": [r"\omega'_0", r"\omega_0'", r"\omega_0^{\prime}", "omega_0'", "ω₀′"],
    "x_prime_prime": ["$x''$", r"x^{\prime\prime}", "x″"],
    "omega_plus": [r"\omega_+", r"\omega_{+}", "ω₊", "omega_+"],
    "omega_minus": [r"\omega_-", "ω₋", "ω_-"],
    "gamma_parallel": [r"\gamma_\|", r"\gamma_{||}", r"\gamma_\parallel", "γ∥", "γ_∥"],
    "gamma_perp": [r"\gamma_\bot", "γ⊥", "γ_perp"],
    "omega_0": ["ω₀", "$ω₀$", r"\omega₀", "ω_0", "𝜔₀"],
    "n_sp": ["nₛₚ", r"n_\text{sp}", r"n_{\rm sp}", r"n_{\mathrm{sp}}"],
    "a_mu0": [r"a_{\mu 0}", "a_μ0"],
    "x_a_b": ["x_{a,b}"],
    "two_words": [r"\mathrm{two\_words}"],
    "chi_sup_3": [r"\chi^{(3)}"],
    "Gamma_0_sup_ST": [r"\Gamma_0^{\mathrm{ST}}", r"\Gamma^\text{ST}_0"],
    "Delta_omega": [r"\Delta\omega", "Δω", r"\Delta_\omega"],
    "epsilon": [r"\varepsilon", r"\epsilon", "ε", "ϵ"],
    "varpi": [r"\varpi", "ϖ"],
}


@pytest.mark.parametrize(("name", "text"), [(n, t) for n, texts in NAMES.items() for t in texts])
def test_a_decorated_name_is_one_symbol(name, text):
    assert parse_formula(text) == S(name)
    assert symbol_name(text) == name


READ = [
    (r"\frac{\varepsilon}{\epsilon} + \varpi", S("varepsilon") / S("epsilon") + S("varpi")),
    (
        r"\varphi - \phi + \vartheta_0/\theta_0",
        S("varphi") - S("phi") + S("vartheta_0") / S("theta_0"),
    ),
    ("φ - ϕ + ς/σ", S("varphi") - S("phi") + S("varsigma") / S("sigma")),
    (r"\operatorname{sech}^2(t/\tau)", sp.sech(t / tau) ** 2),
    (r"\mathrm{sech}^2\left(t/\tau\right)", sp.sech(t / tau) ** 2),
    ("sech^2(t/tau) + sin²(x)", sp.sech(t / tau) ** 2 + sp.sin(x) ** 2),
    (r"J_0^2(\beta) + J_{n}(2x)^2", sp.besselj(0, beta) ** 2 + sp.besselj(n, 2 * x) ** 2),
    (
        r"J^2_1(x) K_0(a x) + J_{-1}(x)",
        sp.besselj(1, x) ** 2 * sp.besselk(0, a * x) - sp.besselj(1, x),
    ),
    (r"\Delta\omega^2", S("Delta_omega") ** 2),
    (r"\frac{\Delta n}{\Delta g}", S("Delta_n") / S("Delta_g")),
    (r"\Delta\,t + \frac\Delta a", S("Delta") * t + S("Delta") / a),
    (r"\frac{1}{(\omega-ω₀)^2}", (omega - S("omega_0")) ** -2),
    ("xⁿ⁺¹ + y⁻²a + ω₀ + omega0", x ** (n + 1) + a / y**2 + 2 * S("omega0")),
    ("6.626d-34*nu", PLANCK * nu),
    ("1D3 + 2d0*dsqrt(x) + 0.5_dp*conjg(z)", 1000 + 2 * sp.sqrt(x) + sp.conjugate(z) / 2),
    *((text, x**2) for text in ("x^2.", "x^2,", "x.^2;", r"x^2\,.", "$x^2$.", r"\boxed{x^2 .}")),
    (
        r"\begin{align} S(\omega) &= a \nonumber\\ &\quad + b \label{eq:a_b}\tag{1}\\ \end{align}",
        a + b,
    ),
    (r"a\,\left(x + \right.\\ &\left. y\right) \times \\[2pt] \times b", a * b * (x + y)),
    (
        r"\Delta\nu_{\rm ST} \equiv \underbrace{a}_{\text{one, two}}\cdot\!\Bigl(1 + b\Bigr)",
        a * (1 + b),
    ),
    ("y = 2*x", 2 * x),
    (
        r"\sin 2x \cos\omega t + \sin 2\pi f t",
        sp.sin(2 * x) * sp.cos(omega * t) + sp.sin(2 * sp.pi * f * t),
    ),
    (r"\Gamma_0(1+\alpha^2)", Gamma_0 * (1 + alpha**2)),
    ("Gamma_0(alpha^2 + 1) + x(1 - x)", Gamma_0 * (1 + alpha**2) + x * (1 - x)),
    (r"x^2(a + b) + y^2\left(\frac{a}{b}\right)^2", x**2 * (a + b) + y**2 * a**2 / b**2),
    ("sinc(x) + gamma(x) + factorial(n) + n!", sp.sinc(x) + sp.gamma(x) + 2 * sp.factorial(n)),
    ("min(a, b) + max(a, b, x) + Heaviside(t)", sp.Min(a, b) + sp.Max(a, b, x) + sp.Heaviside(t)),
    (
        r"\max\{a, b\} + \binom{n}{2} + \Gamma(1/2)",
        sp.Max(a, b) + sp.binomial(n, 2) + sp.sqrt(sp.pi),
    ),
    ("besselj(0, x) + erfcx(x) + scipy.special.wofz(z)", sp.besselj(0, x) + erfcx(x) + faddeeva(z)),
    ("gamma*min + beta", S("gamma") * S("min") + beta),
    ("a.*x.^2./b + 2.^y + 1i", a * x**2 / b + 2**y + sp.I),
    ("np.exp(-x)*np.pi + pow(x,2) + math.log(x, 2)", sp.pi * sp.exp(-x) + x**2 + sp.log(x, 2)),
    (
        "np.sinc(x) + np.arctan2(y, x) + special.i0(x)",
        sp.sinc(sp.pi * x) + sp.atan2(y, x) + sp.besseli(0, x),
    ),
    (
        "Sqrt[x] Exp[-I a t] + 2 Pi b (1 + y)",
        sp.sqrt(x) * sp.exp(-sp.I * a * t) + 2 * sp.pi * b * (1 + y),
    ),
    (r"Log[2, x] + ArcTan[x, y] + 6.626*^-34 \[Nu]", sp.log(x, 2) + sp.atan2(y, x) + PLANCK * nu),
    ("√x + √(a + b) + ½*y", sp.sqrt(x) + sp.sqrt(a + b) + y / 2),
    ("2πf + ħω", 2 * sp.pi * f + S("hbar") * omega),
    (
        r"{a \over b} + \log_2 x + \mathrm{e}^2 + \cos 60^\circ",
        a / b + sp.log(x, 2) + sp.exp(2) + sp.S.Half,
    ),
    (r"\left|a\left|b + x\right|y\right|", abs(a * abs(b + x) * y)),
    (r"\delta_{n,0} + \lfloor x \rfloor", sp.KroneckerDelta(n, 0) + sp.floor(x)),
    *(
        (text, sp.Integral(a / (1 + u**2), (u, 0, sp.oo)))
        for text in (
            r"\int_0^\infty \frac{a}{1+u^2}\,du",
            r"\int^{\infty}_0\!\!{d}u\, \frac{a}{1+u^2}",
            r"\int\limits_0^{+\infty} \frac{a\,\mathrm{d}u}{1+u^2}",
            "integrate(a/(1 + u^2), (u, 0, oo))",
            "int(a/(1 + u^2), u, 0, inf)",
            "Integrate[a/(1 + u^2), {u, 0, Infinity}]",
        )
    ),
    (r"\int_0^1 u + a\, du + b", sp.Integral(u + a, (u, 0, 1)) + b),
    (r"\int_0^1 du\, u + a", sp.Integral(u, (u, 0, 1)) + a),
    *(
        (text, sp.Integral(sp.exp(u * v), (v, 0, u), (u, 0, 1)))
        for text in (
            r"\int_0^1\int_0^u e^{uv}\,dv\,du",
            r"\int_0^1 du\int_0^u dv\, e^{uv}",
            "Integral(exp(u*v), (v, 0, u), (u, 0, 1))",
            "Integrate[Exp[u v], {u, 0, 1}, {v, 0, u}]",
        )
    ),
    (r"\sum_{k=0}^\infty \frac{x^k}{k!}", sp.Sum(x**k / sp.factorial(k), (k, 0, sp.oo))),
    (r"\sum_{i=1}^{N} i^2 + 1", sp.Sum(i**2, (i, 1, N)) + 1),
    (r"\prod_{k=1}^N (1 + k x)", sp.Product(1 + k * x, (k, 1, N))),
    ("sum(k*x, k, 1, N)", sp.Sum(k * x, (k, 1, N))),
    (
        r"\frac{d}{dx} x\sin x + \partial_t^2 t^3",
        sp.Derivative(x * sp.sin(x), x) + sp.Derivative(t**3, t, t),
    ),
    (r"\frac{\partial^2 (x y)}{\partial x\,\partial y}", sp.Derivative(x * y, x, y)),
    ("diff(x^3, x, 2)", sp.Derivative(x**3, x, x)),
    (r"\lim_{u\to 0^+} u\ln u", sp.Limit(u * sp.log(u), u, 0, "+")),
    ("limit(sin(u)/u, u, 0)", sp.Limit(sp.sin(u) / u, u, 0, "+-")),
    *(
        (text, sp.Piecewise((x, (x > 0) & (x <= 1)), (0, True)))
        for text in (
            r"\begin{cases} x, & \text{if } 0 < x \le 1, \\ 0 & \text{otherwise}. \end{cases}",
            r"\left\{\begin{array}{ll} x & x>0\land x\le1\\0&\text{else}\end{array}\right.",
            "Piecewise((x, (x > 0) & (x <= 1)), (0, True))",
            "np.where(0 < x <= 1, x, 0)",
        )
    ),
]


@pytest.mark.parametrize(("text", "expected"), READ, ids=[text for text, _ in READ])
def test_what_is_read(text, expected):
    def tidy(expression):
        return expression.replace(lambda part: part.is_Relational, lambda part: part.canonical)

    assert tidy(parse_formula(text)) == tidy(expected)


UNKNOWN = r"""\operatorname{foo}^2(t/\tau) ; \operatorname{foo}x ; \mathrm{foo}^2(x+y) ; f^2(x)
; $f^*(x)$ ; foo(1+x) ; foo^2(1+x) ; S(\omega-\Omega) ; {f}(x) ; f{\left(x+1\right)} ; L_2^2(x)
; I_0(t) ; I_0(w_0/w)^2 ; J_0(1+x) ; \Gamma(n+1) ; g^{(2)}(\tau) ; γ(x) ; gamma*gamma(x) ; u_0(t-1)
; \mathcal{O}(x^2) ; \delta(\omega-\omega') ; np.foo(x) ; Sqrt[x] Foo[1+x] ; \mathcal{F}\{x\}"""


@pytest.mark.parametrize("text", [text.strip() for text in UNKNOWN.split(";")])
def test_an_unknown_function_is_never_a_product(text):
    with pytest.raises(InputError, match="not a known function"):
        parse_formula(text)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (r"e^{i\Delta t}", "one symbol or a product"),
        (r"\Delta\omega + \Delta^2", "one symbol or a product"),
        (r"\overline{z}", "conjugate or a mean"),
        (r"\vec a\cdot\vec b", "vectors"),
        (r"\mathbf{A}^T", "transposes"),
        (r"a^\dagger a", "operators"),
        (r"\langle a|b\rangle", "states"),
        (r"\delta_{n 0}", "Kronecker"),
        ("2d-3", "Fortran number"),
        ("sinc(x).^2", "factor of pi"),
        ("x'.*x", "transpose"),
        ("z.real", "methods"),
        ("√2x", "root ends"),
        ("1½", "mixed number"),
        (r"\ln 2x", "argument ends"),
        (r"\cos\omega\,t", "argument ends"),
        (r"x^2 \qquad (3)", "another formula"),
        (r"a - \\ - b", "repeat the sign"),
        (r"a - {b + x}", "braces do not print"),
        ("y = 2*y - 1", "equation to solve"),
        (r"a = b = x", "right-hand side"),
        (r"\sum_{k=1}^N a_k", "varies with k"),
        (r"\int_0^1 \langle x t\rangle dt", "varies with t"),
        (r"\sum_{k=1}^N k + k^2", "takes this term"),
        (r"\int_0^1 dx\, x + x^2", "takes this term"),
        (r"\sum_{k=1}^10 k", "first digit"),
        (r"\int x\,dx", "needs its limits"),
        (r"\int_0^1 x", "own differential"),
        (r"\int_0^1 \frac{x}{dx}", "must be a factor"),
        (r"\int_0^1\int_0^2 dx\,dy\, x", "which limits"),
        (r"\int_0^1 d^3x\, x", "one real variable"),
        (r"\frac{d}{dx}(x + 1) x", "acts on"),
        (r"\infty - x", "only as a limit"),
        ("max(i, 1)", "no value"),
        (r"\int_0^t t\,dt \cdot t", "integral ends"),
        ("binomial(pi, 3000)", "at most"),
        ("factorial(10^9)", "at most"),
        ("besselj(10^9, 10^9)", "at most"),
        ("max(sum(1/k, k, 1, 10^9), 2)", "be compared"),
    ],
)
def test_what_is_in_doubt_is_refused_with_advice(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_formula(text)


def test_declared_names_come_before_functions_and_constants():
    names = {
        name: S(name) for name in ("gamma", "e", "min", "Delta", "t", "J_0", "gamma_par", "nbar")
    }
    text = r"\gamma(1 + e^2) + \Delta t + J_0(t + e) + \gamma_\| \bar n"
    gamma, e, least, Delta, _, current, parallel, mean = names.values()
    expected = gamma * (1 + e**2) + Delta * t + current * (t + e) + parallel * mean
    assert parse_formula(text, names) == expected
    assert parse_formula("min(1 + t) + gamma*(t)", names) == least * (1 + t) + gamma * t


def test_a_variable_may_be_a_symbol_and_a_delayed_value():
    field, history = S("E", complex=True), sp.Function("E")
    symbols = {"E": field, "t": t, "tau": tau}
    for text in ("i*conj(E)*E(t - tau)", r"i E^* E(t-\tau)"):
        read = parse_formula(text, symbols, functions={"E": history})
        assert read == sp.I * sp.conjugate(field) * history(t - tau)


def test_the_declarations_of_a_manuscript():
    positive, field = S("omega", positive=True), S("z", complex=True)
    density = sp.Lambda(positive, 1 / (1 + positive**2))

    def read(text):
        return parse_formula(
            text,
            {"omega": positive, "z": field},
            functions={"S": density},
            other_symbols=lambda name: S(name, real=True),
            latex=True,
        )

    variance = read(r"\int_{-\infty}^{\infty}\frac{\mathrm{d}\omega}{2\pi}\, S(\omega)")
    assert variance.doit() == sp.S.Half
    assert read(r"\int_{-1}^1 |\omega| d\omega").doit() == 1
    assert read("S^2(1) + S'(1)").doit() == sp.Rational(1, 4) - sp.S.Half
    assert read("uv^* z^*") == u * v * sp.conjugate(field)
    assert read(r"\varepsilon").name == "varepsilon"
    with pytest.raises(InputError, match="conjugate or a mean"):
        read(r"\bar z")


@pytest.mark.parametrize("name", ["max", "min"])
def test_the_axis_of_a_numpy_reduction_is_no_operand(name):
    with pytest.raises(InputError, match=f"an axis: write np.{name}imum"):
        parse_formula(f"np.{name}(x, 0)")
    assert parse_formula(f"np.{name}imum(x, 0)") == parse_formula(f"{name}(x, 0)")

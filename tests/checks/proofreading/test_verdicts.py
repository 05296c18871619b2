"""Each kind of step gets its verdict, and what is no slip is never called one."""

import json

import pytest

from symnoise.checks.proofreading.walk import walk_manuscript
from tests.checks.proofreading.manuscripts import OSCILLATOR

WORDS = {"d": "definition", "e": "exact", "a": "asymptotic", "w": "wrong", "?": "undecided"}
WORDS["u"] = "unread"

# The verdicts, a letter a step, and the manuscript.
CASES = r"""
w    \[ (a+b)^2 = a^2 + b^2 \]
w    \[ \sin 2x = \sin x\cos x \]
dw   \[ y = \sin^2 x + \cos^2 x = 2 \]
dwe  \[ y = (a-b)^2 = a^2 + 2ab + b^2 = (b-a)^2 \]
dwe  \[ y = (a-b)^2 = a^2 + 2ab + b^2 = (b+a)^2 \]
dw   \[ y = (a-b)^3 = a^3 + 7ab + 5b^2 \]
dw   \[ y = a(b+c) = ab - ac \]
dw   \[ y = \frac{a}{b} + \frac{a}{c} = \frac{b+c}{bc} \]
e    \[ \int_0^\infty e^{-x^2/2\sigma^2}\,dx = \sigma\sqrt{\pi/2} \]
w    \[ \int_0^\infty t e^{-at}\,dt = \frac{1}{a} \]
ee   \[ \int_0^L x^2 dx = \left[\frac{x^3}{3}\right]_0^L = \frac{L^3}{3} \]
e    \[ \int x\cos x\,dx = x\sin x + \cos x + C \]
w    \[ \int x\cos x\,dx = x\sin x - \cos x + C \]
e    For $0<r<1$, \[ \sum_{n=0}^\infty n r^n = \frac{r}{(1-r)^2} \]
w    For $|r|<1$, \[ \sum_{n=0}^\infty r^n = \frac{1}{1+r} \]
e    \[ \sum_{k=1}^N (a_k - b)^2 = \sum_{k=1}^N a_k^2 - 2b\sum_{k=1}^N a_k + Nb^2 \]
e    \[ \frac{d}{dx}\left(f(x) g(x)\right) = f'(x) g(x) + f(x) g'(x) \]
e    \[ \lim_{x\to0}\frac{\sin ax}{x} = a \]
e    \[ (a \pm b)^2 = a^2 \pm 2ab + b^2 \]
w    \[ (a \pm b)^2 = a^2 \mp 2ab + b^2 \]
e    \[ \cos(n\pi) = (-1)^n \]
de   \[ x = A\cos\omega t \] \[ \frac{d^2x}{dt^2} = -\omega^2 x \]
dw   \[ x(t) \equiv A\cos\omega t \] \[ \dot x(t) = A\omega\sin\omega t \]
dw   \[ f(x) \equiv \frac{a}{b+x^2} \] \[ f(0) = \frac{a}{2b} \]
dw   \[ \gamma \equiv (1-\beta^2)^{-1/2} \] \[ \gamma^2 - 1 = \frac{\beta^2}{1+\beta^2} \]
dwe  \[ A \equiv (a+b)^2 = a^2+ab+b^2 \] \[ A - ab = a^2 + b^2 \]
de   \[ y = a^2-b^2 = c(a+b) \] where $c = a-b$.
de   With $p+q=1$, \[ m = p^2 + pq = p \]
w    For $x<0$, \[ \sqrt{4x^2} = 2x \]
e    For $x<0$, \[ \sqrt{4x^2} = -2x \]
?    \[ \sqrt{(a-b)^2} = a-b \]
e    For $a>b$, \[ \sqrt{(a-b)^2} = a-b \]
dw   At $t=0$ it rests. \[ v = 1 \] Later, \[ (1+t)^2 = 1 + t + t^2 \]
a    For $x\ll1$, \[ \sqrt{1+x} \approx 1 + \frac{x}{2} \]
w    For $x\ll1$, \[ \sqrt{1+x} \approx 1 + x \]
w    For $x\ll1$, \[ 1-\cos x \approx x^2 \]
a    For $\hbar\omega\ll kT$, \[ \frac{1}{e^{\hbar\omega/kT}-1} \approx \frac{kT}{\hbar\omega} \]
a    For $x\gg1$, \[ \sqrt{1+x^2} \simeq x \]
a    \[ \sin x = x - \frac{x^3}{6} + O(x^5) \]
w    \[ \sin x = x - \frac{x^3}{3} + O(x^5) \]
?    \[ \sin x \approx x \]
a    % symnoise: small x ¶ \[ \sin x \approx x \]
a    \[ \sqrt2 \approx 1.414 \]
w    \[ \frac12 + \frac13 = \frac25 \]
w    % symnoise: complex z ¶ \[ |z|^2 + 1 = (z+i)(z-i) \]
e    \[ z + z^* = 2\operatorname{Re} z \]
e    % symnoise: matrix A, B ¶ \[ (AB)^{-1} = B^{-1}A^{-1} \]
e    % symnoise: matrix A, B ¶ \[ (AB)^\dagger = B^\dagger A^\dagger \]
w    % symnoise: matrix A, B ¶ \[ (A+B)^2 = A^2 + 2AB + B^2 \]
?    % symnoise: skip ¶ \[ (a+b)^2 = a^2 + b^2 \]
?    \[ (\hat a+\hat b)^2 = \hat a^2 + 2\hat a\hat b + \hat b^2 \]
?    \[ x^2 + y^2 = 1 \]
?    \[ \frac12 mv^2 = mgh \]
?    \[ \tan x = x \]
?    \[ e^{ikL} = e^{-ikL} \]
?    \[ 2x + 3 = 7x - 2 \]
?    \[ \lambda x(1-x) = x \]
?    \[ r_1 r_2 e^{2gL} = 1 \]
?    \[ \frac{dN}{dt} = P - \gamma N \]
?    \[ f(x) = f(-x) \]
?    \[ \langle a^2\rangle + \langle b^2\rangle = \langle (a+b)^2\rangle \]
e?   \[ \frac{d}{dx}(ax^2 - bx) = 2ax - b = 0 \]
d?   \[ E = \frac{p^2}{2m} = \hbar\omega \]
dd   \[ x = 2 \] \[ x = 3 \]
d?   \[ y = e^{x} \] \[ y = e^{-x} \]
?    \[ 3 \cdot 5 \equiv 2 \cdot 4, \quad \text{mod } 7 \]
?    \[ a^2 + b^2 \geq 2ab \]
u    \[ \nabla\times E = 0 \]
dd   \begin{align} a &= 1+x, & b &= 1-x \end{align}
de   \begin{align} y &= (a+b)^2 \\ &= a^2 + 2ab \nonumber \\ &\quad + b^2 \end{align}
de   \begin{multline} y = (a+b)^2 = \\ = a^2 + 2ab \\ - (-b^2) \end{multline}
dd   \begin{align} y &= a \\ -x^2 &\equiv b \end{align}
dew  \begin{eqnarray} y &=& x+x \\ &=& 2x \\ &=& 3x + 0\cdot x^2 \end{eqnarray}
de   \begin{align} y &= (a+b)^2 \intertext{and so} &= a^2+2ab+b^2 \end{align}
dee  \begin{align} y &= 2(a+b) && \text{by 1} \\ &= 2a+2b && \text{(so on)} \\ &= 2b+2a \end{align}
de   \begin{equation}\boxed{y = \sqrt{x^2} = -x}, \qquad x<0 \end{equation}
w    \[ \cosh^2 x - \sinh^2 x = -1 \]
w    \[ \cos 2\theta = 1 + 2\sin^2\theta \]
w    We find \[ \cos 2\theta = 1 - \sin^2\theta \]
w    \[ |1 - re^{i\phi}|^2 = 1 + r^2 + 2r\cos\phi \]
dw   \[ T \equiv \frac{(1-R)^2}{|1-Re^{i\delta}|^2} = \frac{1}{1+\frac{4R}{(1-R)^2}\sin^2\delta} \]
dw   \[ y = \ln(ab) = \ln a\,\ln b \]
dw   \[ y = \sqrt{a^2+b^2} = a+b \]
w    \[ \frac{1}{a}+\frac{1}{b} = \frac{1}{a+b} \]
w    \[ \sum_{k=1}^n k = \frac{n(n-1)}{2} \]
w    \[ \sum_{n=1}^\infty \frac{1}{n^2} = \frac{\pi^2}{8} \]
de   \[ \Delta\nu = \frac{R}{4\pi P}(1+\alpha^2) = \frac{R|1+i\alpha|^2}{4\pi P} \]
dw   \[ \Delta\nu = \frac{R}{4\pi P}(1+\alpha^2) = \frac{R(1+i\alpha)^2}{4\pi P} \]
d?   \[ \Delta\nu = \frac{R}{4\pi P} = \frac{\hbar\omega v_g^2 g n_{sp}\alpha_m}{8\pi P_0} \]
da   for $\Gamma\ll\Omega$ \[ y \equiv \frac{\Omega}{\Omega+\Gamma} \approx 1 \]
dw   for $\Gamma\ll\Omega$ \[ y \equiv \frac{\Omega}{\Omega+\Gamma} \approx 2 \]
dw   for $\Gamma\ll\Omega$ \[ y \equiv \sqrt{\Omega^2-\Gamma^2} \approx \Gamma \]
daw  for $x\ll1$ \begin{align} y &\equiv \tan x \\ &\approx x + x^3/3 \\ &= x(1+x^2)\end{align}
daa  for $x\ll1$ \begin{align} y &\equiv \tan x \\ &\approx x + x^3/3 \\ &\approx x\end{align}
a    For $|\Delta|\ll\omega_0$, \[ \omega_0^2-(\omega_0+\Delta)^2 \approx -2\omega_0\Delta \]
a    For large $N$, \[ N! \approx \sqrt{2\pi N} N^N e^{-N} \]
?    \[ \omega^2 + 2i\Gamma\omega - \Omega^2 = 0 \]
?    \[ k\tan(ka) = \kappa \]
?    \[ x^2 - 3x + 2 = 0 \]
?    \[ x^2 + 1 = 2x \]
?    \[ \cos\theta = \sin\theta \]
?    \[ a\sin\theta + b = b\cos\theta + a \]
?    \[ \sinh x = 2x\cosh x \]
?    \[ gN - \kappa = \kappa N + g \]
?    \[ n_1\sin\theta_1 = n_2\sin\theta_2 \]
?    \[ \frac{g_0}{1+I/I_s} = \alpha \]
?    \[ 3(1-e^{-x}) = x \]
?    \[ x e^x = 5(e^x-1) \]
?    \[ \int_0^L A^2\sin^2(\pi x/L)\,dx = 1 \]
?    \[ \frac{d}{dt}(mv) = -mg \]
?    \[ \frac{d}{dx}\left(x^2 e^{-x}\right) = 0 \]
?    \[ (x+1)^2 = x^2 + 3x - 1 \]
?    \[ (1-r)^2 = 4r \]
?    \[ m_1 v_1 + m_2 v_2 = m_1 v_2 + m_2 v_1 \]
?    \[ \frac{a+b}{a} = \frac{a}{b} \]
d?   \[ f(x) \equiv x^2 - a \] The fixed points obey \[ f(x) = x - a \]
d?   \[ g(N) \equiv a(N-N_0) \] At threshold \[ g(N) = \kappa \]
d?   \[ E = \frac12 mv^2 \] \section{B} \[ E = mv^2 \]
e    % symnoise: complex a, b ¶ \[ |a+b|^2 = |a|^2+|b|^2+2\Re(a b^*) \]
w    % symnoise: complex a, b ¶ \[ |a+b|^2 = |a|^2+|b|^2+2\Re(a b) \]
w    % symnoise: complex z ¶ \[ |z|^2 = z^2 \]
w    % symnoise: real x ¶ \[ \sqrt{x^2} = x \]
w    % symnoise: matrix A, B ¶ \[ (AB)^{-1} = A^{-1}B^{-1} \]
e    % symnoise: matrix A, B ¶ \[ \det(AB) = \det(A)\det(B) \]
e    \[ (r(\cos\theta+i\sin\theta))^n = r^n e^{in\theta} \]
a    \[ 1 + c + c^2 + \cdots = \frac{1}{1-c} \]
e    \[ \int_0^{2\pi} e^{ix\cos\theta}\,d\theta = 2\pi J_0(x) \]
de   \[ y = \left.\frac{d}{dx}x^3\right|_{x=2} = 12 \]
de   \[ y = \begin{cases} x & x>0 \\ -x & x \le 0\end{cases} = |x| \]
dw   \[ S \equiv \frac{a}{1+b} \] Thus \[ S = \frac{a(1-b)}{1+b^2} \]
dw   \[ S = \frac{a}{1+b} \] Thus \[ S = \frac{a(1-b)}{1+b^2} \]
dd   \[ \nu = 3\times10^{14}\,\mathrm{Hz}, \quad P = 1\,\mathrm{mW} \]
?    \[ 1\,\mathrm{km} = 1000\,\mathrm{m} \]
da   \[ x = \frac{6.63\times10^{-34}}{2\pi} = 1.05\times10^{-34} \]
w    \[ 1 + c + c^2 + \cdots = \frac{2}{1-c} \]
?    \[ \int\frac{y}{2+y^2}dy = \int\frac{2x}{x^2-3}dx \]
?    \[ \frac{\partial f}{\partial x} = \frac{\partial f}{\partial y} \]
d?   \[ I = \frac12 Ma^2 \] and a hollow one has \[ I = Ma^2 \]
e    \[ \prod_{i=1}^n a_i \cdot \prod_{i=1}^n b = \prod_{i=1}^n a_i \cdot b^n \]
ddwe \[m=a\] \[v=a^2+2ab+b^2\] For it, \begin{align} v&=(a-b)^2\\&=b^2+a^2+2ab\end{align}
a    Near $\omega\approx\omega_0$, \[ \omega^2-\omega_0^2 \approx 2\omega_0(\omega-\omega_0) \]
de   For $x>1$ and $y>x$; now $y<1$: \[ z = x + y + x = 2x + y \]
e    \[ \lim_{h\to0}\frac{(x+h)^n-x^n}{h} = nx^{n-1} \]
ee   \[ \int_0^\infty e^{-ax}dx = \left[-\frac{e^{-ax}}{a}\right]_0^\infty = \frac1a \]
e    \[ \lim_{\Delta x\to0}\frac{(x+\Delta x)^2-x^2}{\Delta x} = 2x \]
dd   \[ a = x + 1 \hspace{1in} b = x - 1 \]
dd   \begin{empheq} [box=\fbox]{align} a = x + 1 \ \ \ b = x - 1 \end{empheq}
e    \[ \left.\frac{\partial (x^2y)}{\partial x}\right|_{x=1} = 2y \]
dw   \[ f \equiv (n+1)x^2, \quad n = 1, 2, \dots \] \[ f = nx^2 + x^3 \]
dw   At $n=1$ it rests. \section{B} \[ f \equiv (n+1)^2 \] \[ f = n^2 + 2n^2 + 1 \]
de   \begin{align} y = 2a &(b+c) \\ &\cdot d = 2ad(b+c) \end{align}
?    \[ \mathrm{d}(xp) = x\,\mathrm{d}p + p\,\mathrm{d}x \]
?    \[ d(x^2) = x\,dx \]
d?   \[ u = y\,dx + x\,dy = x\,dx + x\,dy + 0\cdot y \]
d?   \[ m = \frac{pq}{(1-q)^2} = \frac{q}{p} \]
d?   \[ v = \frac{2pq^2}{(1-q)^3} + \frac{q}{p} - \frac{q^2}{p^2} = \frac{q}{p^2} \]
ddw  \[ u = gw \] \[ w = (1-s)h \] Combining these, \[ u = g(1+s)h \]
ddw  \[ u = gw \] \[ w = (1-s)h \] and so \[ u = 2g(1-s)h \]
dd?  \[ u = gw \] \[ w = (1-s)h \] With gain, \[ u = g(1+s)h \]
dd?  \[ P = VJ \] \[ V = RJ \] Substituting and averaging, \[ P = \frac12 RJ^2 \]
dd?  \[ u = gw \] \[ w = (1-s)h \] Inserting a new mirror, \[ u = g(1+s)h \]
dw   \[ n = a + bq + cq^2 \] Recall that \[ n = a - bq + cq^2 \]
d?   \[ n = a + bq + cq^2 \] Recall that the other mode has \[ n = a - bq + cq^2 \]
d?   \[ u = A\cos(kx-wt) \] A wave that runs back is \[ u = A\cos(kx+wt) \]
d?   \[ u = A\cos(kx-wt) \] Substituting $-t$ gives \[ u = A\cos(kx+wt) \]
dw   \[ u = e^{-t}(a+be^{t}) \] That is the usual case. Expanded, \[ u = ae^{t} + b \]
dw   \[ s = \frac{g}{1+g} \] So \[ g = \frac{s}{1-s^2} \]
d?   \[ s = \frac{g^2}{1+g^2} \] So \[ g = -\sqrt{\frac{s}{1-s}} \]
dw   \[ \phi = \arcsin\frac{h}{L} \] We have \[ \sin\phi = \frac{2h}{L} \]
d?   \[ \phi = \arcsin\frac{h}{L} \] For the double pass, \[ \sin\phi = \frac{2h}{L} \]
dw   \[ w = 2n - 1 \] Then \[ \frac{dw}{dt} = 3\frac{dn}{dt} \]
?w   \[ (g+k)N = P \] Solving for $N$, \[ N = \frac{P}{g-k} \]
?w   \[ \frac12 v^2 = gh \] and hence \[ v = \sqrt{3gh} \]
??   \[ \frac12 v^2 = gh \] and hence \[ v = -\sqrt{2gh} \]
??   \[ (g+k)N = P \] The absorber has \[ N = \frac{P}{g-k} \]
??   \begin{align} x + y &= s \\ x &= s + y \end{align}
??   \[ 2aL = m\lambda \] and \[ 3aL = m\lambda \]
?w   \[ aN + bN = P - Q \] so that \[ (a+b)N = P + Q \]
?w   Try $u = Be^{st}$: \begin{gather} Bs^2 + Bk = F \\ u = \frac{F}{s^2-k}e^{st} \end{gather}
dwe  \[ f(t) = (a-t)^{-1} \] \[ f'(t) = -1\cdot(a-t)^{-2} = \frac{1}{(a-t)^2} \]
dw?  \[ y = (a+b)^2 = a^2 + 3ab + b^2 \] We use \[ y = a^2 + 3ab + b^2 \]
w    \[ \int_{-\infty}^\infty e^{-(x-a)^2}dx = \int_{-\infty}^\infty e^{-(x-a)^3}dx \]
w    \[ \int_0^\infty e^{-x^2}e^{ax}dx = \int_0^\infty e^{-(x^2-2ax)}dx \]
e    \[ \int_{-\infty}^\infty e^{-x^2+ax}dx = \int_{-\infty}^\infty e^{-x^2-ax}dx \]
d?   \[ I = \frac12 Ma^2 \] Recall that a ring has \[ I = Ma^2 \]
dd?  \[ u = A\cos(kx-wt) \] \[ w = ck \] Substituting $-t$ gives \[ u = A\cos(kx+wt) \]
dw   \[ w = 2n - 1 \] \[ \Longrightarrow \frac{dw}{dt} = 3\frac{dn}{dt} \]
dw   \[ Z = \frac{\sqrt\pi}{a} \] Written out, \[ Z = \int_{-\infty}^\infty e^{-(ax)^3}dx \]
?    \[ \int_0^\infty e^{ax}dx = \frac{1}{1-a} \]
dd?  \[ u = A\cos(kx-wt) \] \[ w = ck \] A wave that runs back is \[ u = A\cos(kx+wt) \]
ddw  \[ h \equiv t^2 \] \section{B} \[ W = \int_0^1 a(h+t)\,dt = \int_0^1 (ah + 2at)\,dt \]
d?   \[ w = u^n \] \[ \mathrm{D}w = n u^{n-1}\mathrm{D}u \]
d?   \[ G = \frac{a}{2}(C^{-1})^T + b = b + \frac{a}{2}C^{-1} \]
dw   \[ V = p(1+r)^T + p = p((1-r)^T + 1) \]
d?   \[ m = \langle u^2\rangle + 2b\langle u\rangle + b^2 = \langle u^2\rangle + b^2 \]
dw   \[ Z = \sqrt\pi a \] Written out, \[ Z = \int_{-\infty}^\infty e^{-(x/a)^3}dx \]
""".strip().splitlines()


@pytest.mark.parametrize("case", CASES)
def test_verdicts(case, tmp_path):
    letters, text = case.split(maxsplit=1)
    (tmp_path / "m.tex").write_text(text.replace("¶", "\n"))
    result = walk_manuscript(tmp_path / "m.tex", 120)
    found = [step.verdict for step in result.steps]
    assert found == [WORDS[letter] for letter in letters], result.messages("all")
    assert all(step.reason for step in result.steps)


def test_the_oscillator_has_one_slip_with_a_counterexample_and_a_hint():
    result = walk_manuscript(OSCILLATOR, 120)
    expected = json.loads(OSCILLATOR.with_suffix(".json").read_text())
    assert {str(step.line): step.verdict for step in result.steps} == expected
    assert result.steps[-1].order == pytest.approx(4, abs=0.01)
    (slip,) = result.wrong
    assert slip.hint == "Doubling the term -Gamma^2 would make it exact."
    at = slip.counterexample.values
    D, G, W, w = (at[name] for name in ("D", "Gamma", "Omega", "omega"))
    assert W > G > 0
    assert slip.counterexample.derived == pytest.approx(D / abs(W**2 - w**2 + 2j * G * w) ** 2)
    assert slip.counterexample.formula == pytest.approx(
        D / (w**4 - 2 * (W**2 - G**2) * w**2 + W**4)
    )


def steps_of(text, folder):
    (folder / "m.tex").write_text(text)
    return walk_manuscript(folder / "m.tex", 120).steps


def test_a_name_with_another_value_is_shown_with_a_counterexample(tmp_path):
    between = r"\[ a > 0 \] Text. " * 25
    step = steps_of(rf"\[ n = a + bq \] \section{{B}} {between} \[ n = a - bq \]", tmp_path)[-1]
    assert step.verdict == "undecided"
    assert "sign" in step.hint
    a, b, q = (step.counterexample.values[name] for name in "abq")
    assert step.counterexample.derived == pytest.approx(a + b * q)
    assert step.counterexample.formula == pytest.approx(a - b * q)
    assert step.example() in step.message()


def test_a_factor_that_vanishes_in_a_special_case_hides_no_slip(tmp_path):
    general = r"\[ v(t) = u(0)\cos(kt) + b\sin(kt) \]"
    text = rf"{general} \[ u(t) = b\sin(kt) \] "
    assert steps_of(text + general, tmp_path)[-1].verdict == "exact"
    slipped = general.replace("cos(kt)", "cos(2kt)")
    assert steps_of(text + slipped, tmp_path)[-1].verdict == "undecided"


def test_a_general_solution_is_held_to_its_first_statement(tmp_path):
    general = r"\[ u(t) = u(0)\cos(kt) + b\sin(kt) \]"
    text = rf"{general} \[ u(t) = b\sin(kt) \] " + r"\[ p + q = r + s \]" * 14
    assert steps_of(text + general, tmp_path)[-1].verdict == "exact"
    slipped = general.replace("cos(kt)", "cos(2kt)")
    assert steps_of(text + slipped, tmp_path)[-1].verdict == "undecided"


def test_a_pass_names_the_factor_that_vanishes(tmp_path):
    step = steps_of(r"With $m = y$, \[ 0 = \frac{n}{s}(y - m) \]", tmp_path)[-1]
    assert step.verdict == "exact"
    assert "what multiplies it is not tested" in step.reason


def test_a_step_that_runs_out_of_time_is_undecided(tmp_path):
    sums = r"\sum_{j=1}^{900}\sum_{k=1}^{900}\sum_{l=1}^{900}"
    (tmp_path / "m.tex").write_text(rf"\[ {sums} \sin(jkl x) = x \]")
    result = walk_manuscript(tmp_path / "m.tex", 0.2)
    assert [step.verdict for step in result.steps] == ["undecided"]
    assert "not settled in 0.2 s" in result.steps[0].reason

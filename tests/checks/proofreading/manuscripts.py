"""Manuscripts made for the tests, and a fuzzer: `python -m ...manuscripts SECONDS SEED`."""

import random
import sys
import tempfile
import time
from pathlib import Path

from symnoise import InputError
from symnoise.checks.proofreading.walk import walk_manuscript

OSCILLATOR = Path(__file__).with_name("oscillator.tex")
_SECTION = r"""\section{Part N}
Let $\Omega > \Gamma > 0$. Then
\begin{align}
S_{N}(\omega) &\equiv \frac{D}{|\Omega^2-\omega^2+Ni\Gamma\omega|^2} \\
 &= \frac{D}{(\Omega^2-\omega^2)^2+N^2\Gamma^2\omega^2} \\
 &= \frac{D}{\omega^4-(2\Omega^2+N^2\Gamma^2)\omega^2+\Omega^4}
\end{align}
\[ V_{N} \equiv \int_{-\infty}^{\infty}\frac{d\omega}{2\pi} S_{N}(\omega)
 = \frac{D}{2\cdot N\Gamma\Omega^2} \]
\[ \int_0^\infty e^{-N\Gamma t}\cos\Omega t\,dt = \frac{N\Gamma}{N^2\Gamma^2+\Omega^2} \]
\[ \frac{d}{dt} \sin^2(N\Omega t) = N\Omega\sin(2\cdot N\Omega t) \]
\[ m\ddot x + N\Gamma\dot x = -kx \]
and for $\Gamma \ll \Omega$,
\[ W_{N} \equiv \sqrt{\Omega^2-N\Gamma^2} \approx \Omega - \frac{N\Gamma^2}{2\Omega} . \]
"""
_SCRAPS = r"""{ } $ $$ \[ \] & \\ = \approx \frac \int \sum_{k=1}^\infty \left( \right) ^ _ %
9^{9^9} \def\a{\a\a}\a \input{m} \begin{align} \end{align} \pm \text{ \intertext{ ! | ' , \quad \om
\abs \newcommand \let \iffalse \dots O( \lim_{x\to0} \exp \sqrt 0 1e9 \overset \boxed < \ll \infty
é ]_0^1"""


def long_manuscript(steps):
    """Ten steps a section: algebra, integrals, a derivative, a law, a series and one slip."""
    return "".join(_SECTION.replace("N", str(n + 2)) for n in range(steps // 10))


def damaged(text, rng):
    for _ in range(rng.randint(1, 5)):
        place = rng.randrange(len(text))
        text = (
            text[:place]
            + rng.choice([*_SCRAPS.split(), ""])
            + " "
            + text[place + rng.randrange(4) :]
        )
    return text


def fuzz(folder, seed, count=None, seconds=None):
    """Each file gives verdicts or an InputError. Returns their number and the longest time."""
    rng, start, times = random.Random(seed), time.monotonic(), []
    while len(times) != count and (seconds is None or time.monotonic() - start < seconds):
        path = Path(folder, rng.choice(("m.tex", "m.md")))
        path.write_text(damaged(rng.choice((OSCILLATOR.read_text(), long_manuscript(10))), rng))
        began = time.process_time()
        try:
            result = walk_manuscript(path, 0.5)
            result.to_json()
            result.to_html(Path(folder, "m.html"))
        except InputError:
            pass
        except Exception:
            print(path.read_text())
            raise
        times.append(time.process_time() - began)
    return len(times), max(times)


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    with tempfile.TemporaryDirectory() as scratch:
        done, longest = fuzz(scratch, int(sys.argv[2]), seconds=float(sys.argv[1]))
    print(f"{done} damaged files, the slowest in {longest:.1f} s of CPU")

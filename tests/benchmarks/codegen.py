"""The single-mode spectrum on 1e6 frequencies: python -m tests.benchmarks.codegen

Times are the least CPU time of several interleaved runs. Every contender's values are compared.
"""

import ctypes
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import sympy as sp

from symnoise.codegen.compiling import compile_formula
from symnoise.codegen.generate import generate_code
from symnoise.theory.formulas import formula

NAME = "single_mode_spectrum"
POINTS = 10**6
BASELINE = Path(__file__).with_name("single_mode_baseline.c")


def one_expression(spectrum):
    """The steps substituted into each other, with the sums left as they are."""
    expression = spectrum.results[0]
    for step in reversed(spectrum.steps):
        expression = expression.xreplace({step.target: step.expression})
    return expression


def lambdified(spectrum, sites):
    (length,) = spectrum.arguments[2].value.shape
    with sp.evaluate(False):
        expression = one_expression(spectrum)
    function = sp.lambdify([length, *(x.value for x in spectrum.arguments)], expression, "numpy")
    return lambda *arguments: function(sites, *arguments).real


def compiled_c(source, name, folder):
    library = Path(folder, f"{name}.so")
    subprocess.run(
        ["gcc", "-std=c99", "-O2", "-shared", "-fPIC", source, "-o", library], check=True
    )
    function = getattr(ctypes.CDLL(str(library)), name)
    function.argtypes = [ctypes.c_ssize_t] * 2 + [ctypes.c_double] * 2 + [ctypes.c_void_p] * 4
    spectrum = np.zeros(POINTS)

    def call(a0, R, gamma, c, detuning):
        arrays = (array.ctypes.data for array in (gamma, c, detuning, spectrum))
        assert function(len(gamma), len(detuning), a0, R, *arrays) == 0
        return spectrum

    return call


def laser(sites):
    draws = np.random.default_rng(sites)
    c = (draws.uniform(1, 4, sites) + 1j * draws.uniform(-3, 1, sites)) / sites
    return 1.0, 1e-6, draws.uniform(2e-4, 2e-3, sites), c, np.linspace(-0.3, 0.3, POINTS)


def best_times(contenders, arguments, rounds):
    expected = contenders["NumPy"](*arguments)
    times = dict.fromkeys(contenders, np.inf)
    for _ in range(rounds):
        for name, function in contenders.items():
            start = time.process_time()
            values = function(*arguments)
            times[name] = min(times[name], time.process_time() - start)
            np.testing.assert_allclose(values, expected, rtol=1e-8)
    return times


def main():
    with tempfile.TemporaryDirectory() as folder:
        source, _ = generate_code(NAME, "c").write(folder)
        contenders = {
            "generated C": compiled_c(source, NAME, folder),
            "baseline C": compiled_c(BASELINE, "baseline", folder),
            "Numba": compile_formula(NAME, "numba"),
            "NumPy": compile_formula(NAME, "numpy"),
        }
        for sites in (1, 2, 8, 24):
            contenders["lambdify"] = lambdified(formula(NAME), sites)
            times = best_times(contenders, laser(sites), rounds=7)
            spent = ", ".join(f"{name} {1e3 * t:.1f} ms" for name, t in times.items())
            print(f"{sites} sites: {spent}")
            ratio = times["lambdify"] / times["Numba"]
            print(f"  lambdify / Numba          {ratio:6.1f}  (target >= 10)")
            ratio = times["generated C"] / times["baseline C"]
            print(f"  generated C / baseline C  {ratio:6.2f}  (target <= 1.1)")


if __name__ == "__main__":
    main()

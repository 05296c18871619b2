"""Build generated code with warnings as errors, and run its self-test."""

import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest
from mpmath import mp

from symnoise.codegen.generate import generate_code

WARNINGS = ("-Wall", "-Wextra", "-pedantic", "-Werror")
COMPILERS = {
    "c": ("gcc", "-std=c99", "-Wshadow", "-Wconversion", "-Wmissing-prototypes"),
    "fortran": ("gfortran", "-std=f2008", "-fcheck=bounds"),
}
EXECUTABLE = ("c", "fortran", "matlab", "numpy", "mpmath")


def require(tool):
    if shutil.which(tool) is None:
        pytest.skip(f"{tool} is not installed")


def execute(*command, folder):
    require(command[0])
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def build(language, sources, folder, optimization="-O0"):
    """The path of the program."""
    needs_lapack = any("zgeev" in (folder / name).read_text() for name in sources)
    compiler, *flags = COMPILERS[language]
    libraries = ["-llapack"] * needs_lapack + ["-lm"]
    arguments = (*flags, *WARNINGS, optimization, *sources, "-o", "program", *libraries)
    result = execute(compiler, *arguments, folder=folder)
    if "cannot find -llapack" in result.stderr or "library 'lapack' not found" in result.stderr:
        pytest.skip("LAPACK is not installed")
    assert result.returncode == 0, result.stderr
    return folder / "program"


def octave(script, folder):
    """What a script prints. A warning fails the test."""
    result = execute("octave-cli", "--norc", "--quiet", "--eval", script, folder=folder)
    assert "warning" not in result.stderr, result.stderr
    return result.stdout + result.stderr


def octave_self_tests(formulas, folder):
    """The failures, from one run of Octave."""
    codes = (generate_code(formula, "matlab", self_test=True) for formula in formulas)
    tests = [code.write(folder)[-1].stem for code in codes]
    script = "".join(f"try, {test}; catch failure, disp(failure.message); end\n" for test in tests)
    output = octave(script, folder)
    return [(test, output) for test in tests if f"{test.removeprefix('test_')}: ok\n" not in output]


def assert_near(got, expected, tolerance=1e-12):
    assert np.shape(got) == np.shape(expected)
    assert np.max(np.abs(got - expected)) <= tolerance * np.max(np.abs(expected))


def self_test_output(code, language, folder, optimization="-O0"):
    """What the self-test prints: "NAME: ok", or else the numbers that differ."""
    *_, test = code.write(folder)
    if language in COMPILERS:
        sources = [name for name in code.files if not name.endswith(".h")]
        result = execute(build(language, sources, folder, optimization), folder=folder)
        assert (result.returncode == 0) == result.stdout.endswith(": ok\n")
        return result.stdout + result.stderr
    return octave(test.stem, folder) if language == "matlab" else _in_python(test)


def _in_python(test):
    printed = []
    with pytest.MonkeyPatch.context() as patch, mp.workdps(15):
        patch.syspath_prepend(test.parent)
        patch.setattr(sys, "dont_write_bytecode", True)
        try:
            runpy.run_path(str(test), {"print": printed.append})
        except SystemExit as failure:
            printed.append(str(failure))
        finally:
            del sys.modules[test.stem.removeprefix("test_")]
    return "".join(f"{line}\n" for line in printed)

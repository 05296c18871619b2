"""Seeded random formulas, to catch a wrong hoist, a wrong axis or a wrongly joined loop."""

import os
import random
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

from symnoise.codegen.example import example
from symnoise.codegen.fast import fast_function
from symnoise.codegen.functions import to_function
from symnoise.codegen.generate import generate_code
from symnoise.codegen.lowering.lower import lower
from symnoise.symbolic.formula import Argument, Step, build
from tests.codegen.reference import reference_results
from tests.codegen.runners import assert_near, octave_self_tests, self_test_output
from tests.codegen.samples import m, n, x, y, z

SEEDS = range(int(os.environ.get("SYMNOISE_RANDOM_FORMULAS", "16")))
LENGTHS = dict(zip(sp.symbols("i j k q", integer=True), (n, n, m, m), strict=True))
ARRAYS = (sp.IndexedBase("v", (n,)), sp.IndexedBase("A", (n, m)), sp.IndexedBase("T", (m, n, n)))
ARGUMENTS = (
    *(Argument(value, "") for value in (x, y, *ARRAYS[:2])),
    *(Argument(value, "", "complex") for value in (z, ARRAYS[2])),
)


class RandomExpressions:
    def __init__(self, seed):
        self.draws, self.values, self.made = random.Random(seed), [x, y, z, *ARRAYS], []

    def leaf(self, scope):
        value = self.draws.choice(self.values + self.values[6:])
        fitting = [[i for i in scope if LENGTHS[i] == size] for size in getattr(value, "shape", ())]
        if not fitting:
            return value
        return value[tuple(self.draws.choice(indices or [0, 1]) for indices in fitting)]

    def expression(self, scope, depth):
        draws = self.draws
        repeats = [made for made, needs in self.made if needs <= set(scope)]
        if depth == 0:
            return draws.choice(repeats) if repeats and draws.random() < 0.2 else self.leaf(scope)
        kind = draws.choice("+++***/SSSfd")
        if kind == "S" and (free := [index for index in LENGTHS if index not in scope]):
            indices = draws.sample(free, min(len(free), draws.choice([1, 1, 2])))
            term = self.expression([*scope, *indices], depth - 1) * self.leaf([*scope, *indices])
            result = sp.Sum(term, *((index, 0, LENGTHS[index] - 1) for index in indices))
        else:
            result = self.combined(kind, scope, *(self.expression(scope, depth - 1) for _ in "ab"))
        self.made += [(result, set(scope))] * (depth < 3)
        return result

    def combined(self, kind, scope, a, b):
        if kind == "f":
            return self.draws.choice([sp.re, sp.im, sp.conjugate, sp.Abs])(a, evaluate=False) + b
        if kind == "d" and len(scope) > 1:
            return sp.KroneckerDelta(*self.draws.sample(scope, 2)) * a + b
        if kind == "+":
            return a + self.draws.choice([2, -sp.Rational(1, 3), sp.I]) * b
        return a / (3 + b**2) if kind == "/" else a * b


def random_formula(seed):
    maker, steps = RandomExpressions(seed), []
    for place in range(4):
        indices = maker.draws.sample(list(LENGTHS), maker.draws.choice([0, 0, 1, 2, 2, 3]))
        shape = tuple(LENGTHS[index] for index in indices)
        value = sp.IndexedBase(f"s{place}", shape) if shape else sp.Symbol(f"s{place}")
        expression = maker.expression(indices, maker.draws.choice([2, 3]))
        steps.append(Step(value[tuple(indices)] if shape else value, expression))
        maker.values.append(value)
    formula = build(f"random_{seed}", "Test", maker.values[-2:], steps, ARGUMENTS, swept=x)
    return replace(formula, arguments=ARGUMENTS)  # some are unused


@pytest.mark.parametrize("seed", SEEDS)
def test_python_code_agrees_with_the_sympy_steps(seed):
    formula = random_formula(seed)
    program = lower(formula)
    values = example(program).values
    arguments = [values[argument] for argument in program.arguments]
    with mp.workdps(30):
        expected = reference_results(formula, arguments)
    uncompiled = fast_function(formula, lambda function: function)
    for function in (to_function(formula, "mpmath"), to_function(formula, "numpy"), uncompiled):
        for got, wanted in zip(function(*arguments), expected, strict=True):
            assert_near(np.array(got, complex), wanted.astype(complex))


@pytest.mark.parametrize("language", ["c", "fortran"])
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_compiled_code_agrees(seed, language, tmp_path):
    code = generate_code(random_formula(seed), language, self_test=True)
    assert self_test_output(code, language, tmp_path) == f"random_{seed}: ok\n"


def test_octave_agrees(tmp_path):
    assert octave_self_tests(map(random_formula, SEEDS), tmp_path) == []

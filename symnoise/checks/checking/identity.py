"""A symbolic proof that a formula is the derived one, for any number of sites."""

from collections.abc import Mapping

import sympy as sp

from symnoise.checks.checking import truth
from symnoise.checks.checking.cases import Family
from symnoise.symbolic.proof import MOST_TERMS, expanded_terms, proves_zero
from symnoise.theory.symbols import N, k

_LONGEST = 300  # operations: substituting into more could keep SymPy busy for long


def proves_equal(
    formula: sp.Expr, derived: sp.Expr, family: Family, uniform: Mapping[str, sp.Symbol]
) -> bool:
    if sp.count_ops(formula) > _LONGEST or expanded_terms(formula) > MOST_TERMS:
        return False
    A, B = (sp.IndexedBase(name, (N,), real=True) for name in "AB")
    arrays = truth.single_mode_symbols()
    weight = next(step for step in truth.steps() if step.defines == (arrays["A"],)).expression
    weight = weight.xreplace({arrays["c"][k]: 1})

    def element(name: str, index: sp.Expr) -> sp.Expr:
        if family.one_site or (family.one_rate and name == "gamma"):
            index = sp.S.Zero
        values = {"A": A[index], "B": B[index], "gamma": arrays["gamma"][index]}
        return values.get(name, (A[index] + sp.I * B[index]) / weight)

    difference = truth.written_out(formula) - derived
    difference = difference.xreplace(
        {each: element(each.base.name, *each.indices) for each in difference.atoms(sp.Indexed)}
        | {symbol: element(name, sp.S.Zero) for name, symbol in uniform.items()}
    )
    difference = difference.replace(sp.Abs, lambda z: sp.sqrt(z * sp.conjugate(z)))
    if family.one_site:
        return proves_zero(difference.replace(sp.Sum, lambda term, *_: term))
    return proves_zero(difference.replace(sp.Sum, _split))


def _split(term: sp.Expr, *limits: tuple[sp.Symbol, ...]) -> sp.Expr:
    """Give equal sums one form: a factor times a symbol for the sum of what varies."""
    if len(limits) > 1 or expanded_terms(term) > MOST_TERMS:
        return sp.Sum(term, *limits)
    index, total = limits[0][0], sp.S.Zero
    for part in sp.Add.make_args(sp.expand_mul(term)):
        factor, varying = sp.factor_terms(part).as_independent(index, as_Add=False)
        if any(each.indices[0] not in (index, 0) for each in varying.atoms(sp.Indexed)):
            return sp.Sum(term, *limits)
        total += factor * sp.Symbol(f"sum of {varying.xreplace({index: k})}")
    return total

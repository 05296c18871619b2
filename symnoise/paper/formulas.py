"""The paper's formulas to the letter, errors included, made from the audit's transcription.

docs/printed-model.md states the few repairs without which they could not be evaluated.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import sympy as sp

from symnoise.checks.notation import terms as n
from symnoise.checks.notation.lowering import Lowering
from symnoise.paper.printed import EQUATIONS, section_2, section_4
from symnoise.paper.printed import matrix_symbols as many
from symnoise.paper.printed import symbols as one
from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step, Value, build
from symnoise.symbolic.scalar import arguments_without_axis
from symnoise.theory import gain
from symnoise.theory import symbols as ours
from symnoise.theory.catalogue import OMEGA, TIME
from symnoise.theory.symbols import DETUNING, MODE, OSCILLATOR, M, N, k, mu, nu

mean_gamma = sp.Symbol("mean_gamma", positive=True)
MEAN_GAMMA = Argument(mean_gamma, "the paper's integral of gamma: its mean over the pumped region")
VALIDITY = "As printed, errors included. `symnoise verify` says which lines can be trusted."
DENSITIES = ("R_phiphi", "R_uu", "R_phiu")
MOMENTS = ("phase_variance", "intensity_autocorrelation", "cross_term")

_LINES = {line.id: line for line in EQUATIONS}
_INDICES = {
    name: sp.Symbol(name, integer=True, nonnegative=True) for name in ("sigma", "ell", "m", "n")
}
_COMMON = {
    one.i: sp.I,
    one.t: ours.t,
    one.omega: ours.omega,
    one.detuning: ours.detuning,
    one.x: k,
    one.gamma: lambda site: ours.gamma[site],
    one.space(one.gamma(one.x)): mean_gamma,
}


def formulas() -> list[Formula]:
    return [*_table_1(), *_single_mode(), *_multimode()]


def _right(number: str, place: int = 0) -> sp.Expr:
    return n.as_printed(_LINES[number].statements[place].right)


def _table(table: str, *names: str) -> dict[type, tuple[str, tuple[sp.Expr, ...], sp.Expr]]:
    """The definitions that some entries of a table give."""
    lefts = {name: _LINES[f"{table}.{name}"].statements[0].left for name in names}
    return {type(q): (name, q.args, _right(f"{table}.{name}")) for name, q in lefts.items()}


def _formula(
    name: str,
    source: str,
    lowering: Lowering,
    results: Iterable[Value],
    arguments: Iterable[Argument],
    swept: sp.Symbol | None = None,
) -> Formula:
    summary = f"{source}, as the paper prints it."
    return build(
        f"printed_{name}",
        summary,
        results,
        lowering.steps,
        arguments,
        swept=swept,
        source=source,
        validity=VALIDITY,
    )


def _result(lowering: Lowering, target: sp.Expr, value: sp.Expr) -> Value:
    lowering.steps.append(Step(target, value))
    return lowering.steps[-1].defines[0]


def _table_1() -> Iterator[Formula]:
    passive, beta = sp.IndexedBase("eps_passive", (N,)), sp.IndexedBase("beta", (N,), real=True)
    eps, eps_of_mode = sp.IndexedBase("eps", (N,)), sp.IndexedBase("eps_mode", (M, N))
    leaves = _COMMON | {
        many.mu: mu,
        many.nu: nu,
        n.OverSpace: gain.weight[k],
        section_2.omega_a: gain.omega_a,
        section_2.gamma_perp: gain.gamma_perp,
        section_2.gamma_par: gain.gamma_par,
        section_2.D0: gain.D0,
        section_2.hbar: gain.hbar,
        section_2.quantum: gain.hbar,
        section_2.norm: gain.norm[mu],
        section_2.F: lambda site: gain.F[site],
        section_2.beta: lambda site: beta[site],
        section_2.omega_of: lambda mode: gain.omega_mode[mode],
        section_2.intensity: lambda mode: ours.a0[mode] ** 2,
        section_2.profile: lambda mode, site: gain.E[mode, site],
        section_2.passive: lambda site, _omega: passive[site],
        section_2.eps: lambda site, _omega: eps_of_mode[mu, site],
    }
    arguments = (
        *gain.ARGUMENTS,
        Argument(passive, "passive permittivity at each site", "complex"),
        Argument(eps_of_mode, "saturated permittivity at each mode's frequency", "complex"),
        Argument(beta, "inverse temperature at each site (Eq. 2), negative in gain"),
        Argument(gain.norm, "norm of each mode, from mode_norm", "complex"),
    )
    for name, entry, target in (
        ("salt_permittivity", "epsilon", eps[k]),
        ("dressed_decay_rate", "gamma", ours.gamma[k]),
        ("noise_strength", "R", ours.R[mu]),
    ):
        lowering = Lowering(leaves, {})
        result = _result(lowering, target, lowering.scalar(_right(f"Table1.{entry}")))
        yield _formula(name, "Table 1", lowering, [result], arguments)
    # The table gives c as a derivative. Carried out, it is ours, as the audit confirms.
    (force,) = (each for each in gain.formulas() if each.name == "restoring_force")
    yield replace(force, name=f"printed_{force.name}", validity=VALIDITY)


def _single_mode() -> Iterator[Formula]:
    laser = (*arguments_without_axis(OSCILLATOR, M), MEAN_GAMMA)
    given = [argument.value for argument in laser]
    a0, R, _, c, _ = given
    leaves = _COMMON | {
        one.a0: a0,
        one.R: R,
        one.c: lambda site: c[site],
        one.A: lambda site: 2 * a0**2 * sp.re(c[site]),
        one.B: lambda site: 2 * a0**2 * sp.im(c[site]),
    }
    names = ("Gamma_0", "Omega", "Gamma", "Gamma_SB", "alpha_1", "alpha_2", "alpha_3")
    lowering = Lowering(leaves, _table("Table2", *names))
    table = [lowering.defined(kind) for kind in lowering.definitions]
    yield _formula("single_mode_coefficients", "Table 2", lowering, table, laser)
    for name, number, results, swept in (
        ("densities", "A.4", DENSITIES, OMEGA),
        ("moments", "15", MOMENTS, TIME),
        ("spectrum", "7", ("spectrum",), DETUNING),
    ):
        values = [
            _result(lowering, sp.Symbol(result), lowering.scalar(_right(number + letter)))
            for result, letter in zip(results, "abc" if results[1:] else [""], strict=True)
        ]
        arguments = (*laser, swept)
        yield _formula(
            f"single_mode_{name}", f"Eq. {number}", lowering, values, arguments, swept.value
        )


def _multimode() -> Iterator[Formula]:
    laser, lowering = (*OSCILLATOR, MEAN_GAMMA), _table_3()
    diffusion = lowering.defined(many.linewidths)
    yield _formula("phase_diffusion", "Table 3", lowering, [diffusion], laser)
    matrices = (many.w_p, many.SS, many.TT, many.UU, many.VV, many.XX, many.YY)
    table = [diffusion, *map(lowering.defined, matrices)]
    yield _formula("multimode_coefficients", "Table 3", lowering, table, laser)
    for name, numbers, results, swept in (
        ("densities", ("B.13a", "B.13b", "B.13c"), DENSITIES, OMEGA),
        ("moments", ("B.29", "B.35", "B.44a"), MOMENTS, TIME),
    ):
        values = [
            lowering.matrix(*each) for each in zip(results, map(_right, numbers), strict=True)
        ]
        source = "Eqs. " + ", ".join(numbers)
        yield _formula(f"multimode_{name}", source, lowering, values, (*laser, swept), swept.value)
    real_part = lowering.scalar(n.Re(_right("17")))
    spectrum = _result(lowering, sp.Symbol("spectrum", real=True), real_part)
    arguments = (*laser, MODE, DETUNING)
    yield _formula("multimode_spectrum", "Eq. 17", lowering, [spectrum], arguments, ours.detuning)


def _table_3() -> Lowering:
    """With the table's own A and B, whose 1/a_0^2 is 1/(a_mu0 a_nu0)."""
    right, left = (sp.MatrixSymbol(name, M, M) for name in ("right", "left"))
    squares = sp.IndexedBase("Omega_squared", (M,))
    square = n.function(r"\Omega^2_{#1}")

    def coupling(name: str) -> Callable[..., sp.Expr]:
        def element(site: sp.Expr, row: sp.Expr, column: sp.Expr) -> sp.Expr:
            places = {one.x: site, many.mu: row, many.nu: column}
            return lowering.scalar(_right(f"Table3.{name}"), places)

        return element

    leaves = _COMMON | {
        many.k: k,
        many.mu: ours.mode,
        **dict.fromkeys((many.ell, section_4.j), _INDICES["ell"]),
        **{getattr(many, name): _INDICES[name] for name in ("sigma", "m", "n")},
        many.gamma_k: _COMMON[one.gamma],
        many.amplitude: lambda mode: ours.a0[mode],
        many.c_x: lambda *places: ours.c[places],
        square: lambda mode: squares[mode],
        type(many.Id): sp.KroneckerDelta,
        type(many.RR): lambda row, column: ours.R[row] * sp.KroneckerDelta(row, column),
        **dict.fromkeys((many.A_x, many.A_k), coupling("A")),
        **dict.fromkeys((many.B_x, many.B_k), coupling("B")),
        **dict.fromkeys((many.P_p, many.P_m), lambda s, row, col: right[row, s] * left[s, col]),
    }
    definitions = _table("Table3", "Gamma", "Gamma_SB", "Q_plus", "Q_minus", *"STUVXY")
    # M is a function of one matrix, so its eigenvalues are that function of the matrix's.
    scalar = {
        section_4.stiffness: square(many.sigma),
        one.space(one.gamma(one.x) * many.Id): one.space(one.gamma(one.x)),
    }
    for place, (pole, name) in enumerate(((many.w_p, "omega_plus"), (many.w_m, "omega_minus"))):
        definitions[pole] = (name, (many.sigma,), _right("Table3.M", place).xreplace(scalar))
    lowering = Lowering(
        leaves, definitions, lambda row, column: {one.a0: sp.sqrt(ours.a0[row] * ours.a0[column])}
    )
    stiffness = lowering.matrix("stiffness", section_4.stiffness)
    lowering.steps += [Eigensystem(squares, right, stiffness), Step(left, right.inverse())]
    return lowering

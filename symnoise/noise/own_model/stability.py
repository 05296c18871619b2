"""Whether a linear system, whose entries may be symbols, is known to be unstable."""

import numpy as np
import sympy as sp

from symnoise.noise.model.response import Response
from symnoise.noise.model.stability import stability_of
from symnoise.symbolic.response.field import factored
from symnoise.symbolic.response.numeric import numeric_roots
from symnoise.symbolic.response.resolvent import Lag, hurwitz_minors, powers_of_s, s
from symnoise.theory.own_model.linear_system import LinearSystem


def is_provably_unstable(system: LinearSystem) -> bool:
    """The minors of a long, symbolic factor would take long and prove nothing."""
    if system.delayed and not sp.Tuple(system.jacobian, *system.delayed.items()).free_symbols:
        return not stability_of(_in_doubles(system)).stable
    for factor in system.resolvent.factors.keys() - {s}:
        if factor.has(Lag):
            continue
        found = powers_of_s(factor)
        if factor.free_symbols == {s}:
            if any(root.real >= -1e-50 * abs(root) for root in numeric_roots(found)):
                return True
        else:
            conditions = found if len(found) > 4 else hurwitz_minors(found)
            if any(factored(condition).is_nonpositive for condition in conditions):
                return True
    return False


def _in_doubles(system: LinearSystem) -> Response:
    order = [*system.phases, *(k for k in range(system.jacobian.rows) if k not in system.phases)]
    present, *delayed = (
        np.array(system.in_phases(matrix)[order, order], float)
        for matrix in (system.jacobian, *system.delayed.values())
    )
    return Response(len(system.phases), present, delayed, list(map(float, system.delayed)))

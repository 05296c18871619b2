"""What a user should be told about a model's steady state."""

import math

from symnoise._support.errors import PhysicsError, warn
from symnoise.noise.model.distortion import find_distortion
from symnoise.noise.model.search import NEARBY
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.spectrum.validity import INTENSITY_LIMIT, ROUNDING_LIMIT

PHASE_LIMIT = 0.3  # rms radians, beyond which a lock is not linear, and soon slips
DISTORTION_LIMIT = 0.25  # about what a laser has at the limit of the intensity


def warn_of_state(steady: SteadyModel) -> None:
    for remark in remarks_on(steady):
        warn(remark)


def remarks_on(steady: SteadyModel) -> list[str]:
    remarks = [] if steady.stable else [steady.instability]
    if not steady.chosen.lit and (steady.model.equations.field is not None):
        remarks.append(
            "this is the dark steady state, though there is also one with light"
            if any(each.lit for each in steady.others)
            else "only the dark steady state was found: the laser "
            + ("is below threshold" if steady.stable else "has no steady output")
            + ", or it needs a [model.guess] near its lasing state"
        )
    stable = sum(each.stable for each in steady.others)
    nearby = sum(each.lit and each.distance(steady.chosen) < NEARBY for each in steady.others)
    if stable or nearby:
        count, kind = (stable, "stable steady state") if stable else (nearby, "steady state")
        remarks.append(
            f"the model has {count} other {kind}{'s' if count > 1 else ''}"
            f"{'' if stable else ' nearby (unstable)'}: `solve` lists what was found, and "
            "[model.guess] chooses among them"
        )
    if steady.stable and (error := steady.response.rounding_error()) > ROUNDING_LIMIT:
        remarks.append(
            f"the slowest pole is a small difference of large terms, so rounding may leave it, and "
            f"the noise near it, off by {error:.0e} (relative)"
        )
    if steady.stable:
        remarks += _remarks_on_noise(steady)
    return remarks


def _remarks_on_noise(steady: SteadyModel) -> list[str]:
    if steady.linear.field is None:
        return _remarks_on_distortion(steady)
    noise = steady.fluctuations
    if math.isinf(steady.linewidth):
        return ["the frequency noise grows without bound at zero frequency: there is no linewidth"]
    quantities = [("intensity", steady.field.real_part(2), INTENSITY_LIMIT)]
    if not steady.field.diffuses:
        quantities.append(("locked phase", steady.field.real_part(-1j), PHASE_LIMIT))
    remarks = []
    for name, output, limit in quantities:
        try:
            size = math.sqrt(abs(noise.variance(output, tolerance=1e-3)))
        except PhysicsError:  # 1/f noise has no variance
            continue
        if size > limit:
            remarks.append(
                f"the noise is too strong to linearize: the {name} fluctuates by {size:.2g} rms "
                f"(limit {limit}); `symnoise simulate` solves the nonlinear equations"
            )
    return remarks


def _remarks_on_distortion(steady: SteadyModel) -> list[str]:
    if not steady.chosen.physical and not steady.chosen.lit:  # a dark phase's noise is infinite
        return ["the noise is not defined in this steady state"]
    size, name = find_distortion(steady)
    if size <= DISTORTION_LIMIT:
        return []
    effect = f"the nonlinear terms move {name} by {size:.2g} of its rms (limit {DISTORTION_LIMIT})"
    if not math.isfinite(size):
        effect = "the fluctuations reach values at which the equations are not defined"
    return [
        f"the noise is too strong to linearize: {effect}; `symnoise simulate` solves the nonlinear "
        "equations"
    ]

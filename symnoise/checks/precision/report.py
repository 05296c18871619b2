"""Error budgets, poles, moments and validity maps, as tables and as plain data."""

import itertools
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from symnoise._support.tables import Table
from symnoise.checks.precision.regions import REGIONS, Errors

if TYPE_CHECKING:
    from symnoise.checks.precision.budget import ErrorBudget
    from symnoise.checks.precision.validity import ValidityMap
    from symnoise.noise.precise.moments import PreciseMoments
    from symnoise.noise.precise.poles import PrecisePoles

_PARAMETERS = {
    "damping": "Gamma / Omega",
    "noise": "Gamma_0 (1 + alpha^2) / (4 Gamma)",
    "spread": "largest gamma / smallest gamma",
    "intensity_fluctuation": "rms, relative; must be small for any model to hold",
    "second_sideband": "noise / damping^2; about the most that the peak at 2 Omega adds",
    "gain_bandwidth": "fastest pole / gamma_perp",
}
_APPROXIMATIONS = {
    "two_pole": "two-pole replacement",
    "unweighted_rate": "unweighted decay rate",
    "dropped_poles": "dropped poles",
    "resolved_sidebands": "resolved sidebands",
    "weak_noise": "weak-noise expansion",
    "white_noise": "white noise",
}
_MOMENTS = ("phase_variance", "intensity_autocorrelation", "cross_term")


def budget_record(budget: "ErrorBudget") -> dict[str, Any]:
    models = {name: _errors_record(errors) for name, errors in budget.models.items()}
    for name, rounding in budget.rounding.items():
        models[name]["rounding_error"] = rounding
    return {
        "laser": budget.laser.name,
        "mode": budget.mode,
        "frequency_unit": budget.laser.scale.frequency_unit,
        "parameters": budget.parameters,
        "models": models,
        "approximations": {
            name: _errors_record(errors) for name, errors in budget.approximations.items()
        },
        "sideband_noise": [asdict(each) for each in budget.sideband_noise],
        "supported_digits": budget.supported_digits,
    }


def _errors_record(errors: Errors) -> dict[str, Any]:
    record = asdict(errors)
    record["max_relative_error"] = record.pop("overall")
    return record | {"undefined": errors.undefined or None}


def budget_columns(budget: "ErrorBudget") -> dict[str, list[Any]]:
    rows = budget.models | budget.approximations
    return {
        "name": list(rows),
        "kind": ["model" if name in budget.models else "approximation" for name in rows],
        **{region: [getattr(errors, region) for errors in rows.values()] for region in REGIONS},
        "rounding": [budget.rounding.get(name) for name in rows],
        "undefined": [errors.undefined for errors in rows.values()],
    }


def budget_tables(budget: "ErrorBudget") -> list[Table]:
    costs = {_APPROXIMATIONS[name]: errors for name, errors in budget.approximations.items()}
    tables = [
        Table(
            f"Small parameters of mode {budget.mode}",
            ("parameter", "value", "meaning"),
            [
                (name.replace("_", " "), float(f"{value:.3g}"), _PARAMETERS[name])
                for name, value in budget.parameters.items()
            ],
        ),
        Table(
            "Largest relative error of each model, against the high-precision exact spectrum",
            ("model", *REGIONS, "rounding alone"),
            [
                (name, *_cells(errors), _short(budget.rounding[name]))
                for name, errors in budget.models.items()
            ],
        ),
        Table(
            "What each of the paper's approximations costs alone, with all else exact",
            ("approximation", *REGIONS),
            [(name, *_cells(errors)) for name, errors in costs.items()],
        ),
    ]
    rows = (budget.models | costs).items()
    if notes := [f"No figure for {name}: {x.undefined}." for name, x in rows if x.undefined]:
        tables.append(Table("\n".join(notes), (), ()))
    if budget.sideband_noise:
        headings = (_rate_heading("frequency", budget), "R_plus / R_0", "R_minus / R_0")
        strengths = [(each.frequency, each.blue, each.red) for each in budget.sideband_noise]
        tables.append(Table("The noise at the blue and red sidebands", headings, strengths))
    if budget.supported_digits is not None:
        caption = f"The coefficients behind every model support {budget.supported_digits} digits."
        tables.append(Table(caption, (), ()))
    return tables


def _cells(errors: Errors) -> list[str]:
    return [_short(getattr(errors, region)) for region in REGIONS]


def _short(error: float | None) -> str:
    return "-" if error is None else f"{error:.1e}"


def _rate_heading(name: str, result: "ErrorBudget | PrecisePoles") -> str:
    return f"{name} (Hz)" if result.laser.scale.physical else name


def poles_record(poles: "PrecisePoles") -> dict[str, Any]:
    pairs = zip(poles.frequency, poles.decay, strict=True)
    return {
        "digits": poles.digits,
        "linewidth": poles.linewidth,
        "poles": [{"frequency": frequency, "decay": decay} for frequency, decay in pairs],
        "poles_complete": poles.complete,
    }


def poles_tables(poles: "PrecisePoles") -> list[Table]:
    rows = list(zip(poles.frequency, poles.decay, strict=True))
    caption = "Poles" if poles.complete else "Relaxation poles"
    caption += f" to {poles.digits} digits" if rows else ": none, for all are overdamped."
    return [
        Table(
            f"Linewidths to {poles.digits} digits",
            ("mode", _rate_heading("linewidth", poles)),
            list(enumerate(poles.linewidth)),
        ),
        Table(caption, [_rate_heading(name, poles) for name in ("frequency", "decay")], rows),
    ]


def moments_record(moments: "PreciseMoments") -> dict[str, Any]:
    return {"moments": {name: getattr(moments, name) for name in ("times", *_MOMENTS)}}


def moments_table(moments: "PreciseMoments") -> Table:
    modes = range(len(moments.phase_variance[0]))
    rows = [
        (time, mu, nu, *(getattr(moments, name)[index][mu][nu] for name in _MOMENTS))
        for (index, time), mu, nu in itertools.product(enumerate(moments.times), modes, modes)
    ]
    time = "time (s)" if moments.laser.scale.physical else "time"
    headings = (time, "mu", "nu", *(name.replace("_", " ") for name in _MOMENTS))
    return Table(f"Moments to {moments.digits} digits", headings, rows)


def _with_gaps(values: Any) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.ravel().tolist()]


def validity_columns(result: "ValidityMap") -> dict[str, list[Any]]:
    count = len(result.x) * len(result.y)
    return {
        result.x_name: result.x.tolist() * len(result.y),
        result.y_name: result.y.repeat(len(result.x)).tolist(),
        **{name: [value] * count for name, value in result.fixed.items()},
        **{
            f"{model}_{region}": _with_gaps(errors)
            for model, regions in result.errors.items()
            for region, errors in regions.items()
        },
    }


def validity_record(result: "ValidityMap") -> dict[str, Any]:
    return {
        "x": {"name": result.x_name, "values": result.x},
        "y": {"name": result.y_name, "values": result.y},
        "fixed": result.fixed,
        "errors": {
            model: {region: list(map(_with_gaps, errors)) for region, errors in regions.items()}
            for model, regions in result.errors.items()
        },
        "orders": result.orders,
    }


def validity_tables(result: "ValidityMap") -> list[Table]:
    stride = 1 + (len(result.x) - 1) // 9
    corner = f"{result.y_name} \\ {result.x_name}"
    tables = [
        Table(
            f"Largest relative error of the {model} model",
            (corner, *(f"{x:.2g}" for x in result.x[::stride])),
            [
                (f"{y:.2g}", *("-" if x is None else f"{x:.1e}" for x in _with_gaps(row[::stride])))
                for y, row in zip(result.y[::stride], regions["overall"][::stride], strict=True)
            ],
        )
        for model, regions in result.errors.items()
    ]
    rows = [
        (model, name, *("-" if x is None else f"{round(x, 2) + 0:.2f}" for x in orders.values()))
        for model, parameters in result.orders.items()
        for name, orders in parameters.items()
    ]
    caption = "Measured order of the error (0: it does not fall; -: it is down to rounding)"
    return [*tables, Table(caption, ("model", "in", *result.errors["corrected"]), rows)]

"""A solution's figures, as plain data and as tables."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from symnoise._support.tables import Table

if TYPE_CHECKING:
    from symnoise.noise.solution import Solution

_HEADINGS = {
    "frequency_hz": "frequency (Hz)",
    "wavelength_nm": "wavelength (nm)",
    "output_power_w": "output power (W)",
    "output_intensity": "output intensity",
}


def mode_records(solution: "Solution") -> list[dict[str, Any]]:
    """What is defined of each mode."""
    state, scale = solution.steady_state, solution.laser.scale
    columns: dict[str, Any] = {}
    if state is not None:
        columns = {
            "omega": state.omega / (scale.seconds or 1),
            "frequency_hz": scale.frequency(state.omega) if scale.physical else None,
            "wavelength_nm": scale.wavelength(state.omega),
            "output_intensity": state.output_intensity,
            "output_power_w": scale.power(state.output_intensity),
        }
    if solution.oscillator is not None:
        columns["linewidth"] = solution.linewidth
        columns["alpha"] = None if solution.alpha is None else solution.alpha[None]
    defined = {key: values.tolist() for key, values in columns.items() if values is not None}
    return [dict(zip(defined, row, strict=True)) for row in zip(*defined.values(), strict=True)]


def solution_record(solution: "Solution") -> dict[str, Any]:
    state, scale = solution.steady_state, solution.laser.scale
    record = {
        "laser": solution.laser.name,
        "frequency_unit": scale.frequency_unit,
        "modes": mode_records(solution),
        "phase_diffusion": solution.phase_diffusion.tolist(),
        "relaxation": [asdict(each) for each in solution.relaxation],
    }
    if state is None:
        return record
    return record | {
        "first_threshold": state.first_threshold,
        "noninteracting_thresholds": [
            {"pump": each.pump, "omega": each.omega / (scale.seconds or 1)}
            for each in state.thresholds
        ],
        "error_estimate": state.error_estimate,
        "no_noise_reason": state.no_noise_reason or None,
    }


def mode_columns(solution: "Solution") -> dict[str, list[Any]]:
    """The mode records as columns, with one for each alpha."""
    records = mode_records(solution)
    columns: dict[str, list[Any]] = {"mode": list(range(len(records)))}
    for record in records:
        alphas = {f"alpha_{n}": value for n, value in enumerate(record.pop("alpha", ()), 1)}
        for key, value in (record | alphas).items():
            physical = key == "linewidth" and solution.laser.scale.physical
            columns.setdefault("linewidth_hz" if physical else key, []).append(value)
    return columns


def solution_tables(solution: "Solution") -> list[Table]:
    state, physical = solution.steady_state, solution.laser.scale.physical
    unit = " (Hz)" if physical else ""
    tables = [_mode_table(solution)]
    if solution.oscillator is not None:
        rows = [(each.frequency, each.decay) for each in solution.relaxation]
        caption = "Relaxation oscillations" + ("" if rows else ": none, for all are overdamped.")
        tables.append(
            Table(caption, (f"frequency{unit}", "half width (Hz)" if physical else "decay"), rows)
        )
    if len(solution.linewidth) > 1:
        matrix = [(mode, *row) for mode, row in enumerate(solution.phase_diffusion.tolist())]
        modes = map(str, range(len(matrix)))
        tables.append(Table(f"Phase diffusion{unit}", ("mode", *modes), matrix))
    if state is not None and state.thresholds:
        colour = solution.laser.scale.wavelength if physical else float
        density = solution.laser.scale.inversion_density
        unit_pump = f"; a pump of 1 is an inversion of {density:.7g} per m^3" if density else ""
        tables.append(
            Table(
                f"Thresholds of each mode alone (the pump is {state.pump:.7g}{unit_pump})",
                ("pump", _HEADINGS["wavelength_nm"] if physical else "omega"),
                [(each.pump, colour(each.omega)) for each in state.thresholds],
            )
        )
    return tables


def _mode_table(solution: "Solution") -> Table:
    columns = mode_columns(solution)
    if not columns["mode"]:
        return Table("Lasing modes: none to list, for the reason in the warning.", (), ())
    caption = "Lasing modes (linewidths are full widths at half maximum"
    if solution.laser.scale.physical:
        columns.pop("omega", None)
    else:
        caption += "; all rates are angular"
    if "output_power_w" in columns:
        del columns["output_intensity"]
    if solution.alpha is not None:
        caption += "; Henry's alpha is minus ours"
    headings = [(_HEADINGS | {"linewidth_hz": "linewidth (Hz)"}).get(key, key) for key in columns]
    return Table(caption + ")", headings, list(zip(*columns.values(), strict=True)))

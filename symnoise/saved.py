"""Saving results, and loading them again."""

import importlib
from collections.abc import Iterable
from typing import Any

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike
from symnoise._support.saved.store import write_result
from symnoise.laser.model import Model
from symnoise.laser.reader import load, open_saved

# Each kind that a file may hold, and the module of its class, which is imported when needed.
# Files hold the names, so those never change; the modules may.
RESULTS = {
    "Laser": "laser.description",
    "Oscillator": "laser.oscillator",
    "Solution": "noise.solution",
    "DataSheet": "noise.data_sheet.result",
    "Spectrum": "noise.spectrum.result",
    "ModelSolution": "noise.model.solution",
    "LockedSpectrum": "noise.model_spectrum",
    "ModelSweep": "noise.sweeps.of_model",
    "Measurement": "noise.measured.result",
    "Simulation": "noise.simulation.result",
    "Sweep": "noise.sweeps.result",
    "PrecisePoles": "noise.precise.poles",
    "PreciseMoments": "noise.precise.moments",
    "ErrorBudget": "checks.precision.budget",
    "ValidityMap": "checks.precision.validity",
    "Comparison": "checks.comparing.result",
    "FormulaMap": "checks.checking.formula_map",
    "Check": "checks.checking.result",
    "Proofreading": "checks.proofreading.result",
    "Audit": "paper.audit.result",
}


def save(result: object, path: PathLike, *, warnings: Iterable[str] = ()) -> None:
    """Write a result to a JSON file, with every digit, its laser and the version of symnoise.

    Parameters
    ----------
    result : result, Laser or Oscillator
        What a function of symnoise returned.
    path : str or path
        The file. It is replaced whole or not at all.
    warnings : iterable of str, optional
        Messages for `load_result` to issue again.

    Examples
    --------
    >>> symnoise.save(symnoise.solve("diode"), "diode.json")
    """
    if isinstance(result, Model):
        result = load(result)
    kind = type(result).__name__
    if kind not in RESULTS:
        raise InputError(f"cannot save a {kind}: the results are {', '.join(RESULTS)}")
    write_result(result, path, warnings)


def load_result(path: PathLike) -> Any:
    """Read a saved result. Nothing is solved again, and nothing in the file is run.

    Parameters
    ----------
    path : str or path
        A file that `save` or `--save` wrote, in this release or an earlier one.

    Returns
    -------
    result
        An object of the kind that was saved.

    Raises
    ------
    InputError
        If the file is no saved result, is damaged, or comes from a later format.

    Examples
    --------
    >>> symnoise.solve("diode").save("diode.json")
    >>> round(symnoise.load_result("diode.json").linewidth[0])
    2000000
    """
    saved = open_saved(path)
    return saved.result(result_class(saved.kind) if saved.kind in RESULTS else None)


def result_class(kind: str) -> type:
    found: type = getattr(importlib.import_module(f"symnoise.{RESULTS[kind]}"), kind)
    return found

"""What programs can rely on: names, arguments, members of results, flags and JSON keys.

To record a release, run this file with it installed: `python interface.py > NAME.json`.
"""

import dataclasses
import inspect
import json
import warnings

import sympy as sp
from click.testing import CliRunner

import symnoise
from symnoise.cli.main import COMMANDS, main

JSON_COMMANDS = (
    "solve slab_two_modes",
    "solve vcsel",
    "solve two_site",
    "spectrum two_mode --at=0,0.1",
    "spectrum two_site --at=0 --digits 20",
    "measure two_mode rin --at=0.1",
    "measure two_mode beat",
    "sweep slab_one_mode pump --from 0.065 --to 0.07 --points 2 --workers 1",
    "verify 2 A.22",
    "check linewidth R/a0^2",
    "precision two_site",
    "validity --points 3",
    "compare x^2/2 1-cos(x) --over x=0.1:1",
    "simulate fig1 --at=0,0.1 --accuracy 0.1 --workers 1",
    "examples",
)


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, repr(each.default)] for each in found]


def functions():
    public = {name: getattr(symnoise, name) for name in symnoise.__all__}
    return {
        name: parameters(value)
        for name, value in public.items()
        if inspect.isfunction(value) or dataclasses.is_dataclass(value)
    }


def flags():
    commands = {name: main.get_command(None, name) for name in COMMANDS}
    return {
        name: sorted(flag for each in command.params for flag in each.opts if flag[0] == "-")
        for name, command in commands.items()
    }


def members():
    x = sp.Symbol("x", real=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symnoise.ValidityWarning)
        solution = symnoise.solve("slab_one_mode")
        results = {
            "load": solution.laser,
            "solve": solution,
            "steady_state": solution.steady_state,
            "oscillator": solution.oscillator,
            "noise_spectrum": symnoise.noise_spectrum("two_site", [0.0]),
            "measure": symnoise.measure("two_site", "rin", [0.1]),
            "sweep": symnoise.sweep("slab_one_mode", "pump", [0.065, 0.07], workers=1),
            "simulate": symnoise.simulate("fig1", [0.0], accuracy=0.1, workers=1, progress=False),
            "verify": symnoise.verify("2"),
            "check": symnoise.check("linewidth", "R/a0^2"),
            "compare": symnoise.compare("x", "sin(x)", over="x", at=[0.1, 0.2]),
            "linearize": symnoise.linearize({x: -x}, sp.Matrix([[1]]), {x: 0}),
            "formula": symnoise.formula("mode_norm"),
            "error_budget": symnoise.error_budget("two_site"),
            "validity_map": symnoise.validity_map(points=3),
            "precise_poles": symnoise.precise_poles("two_site", 20),
            "precise_moments": symnoise.precise_moments("two_site", [1], 20),
        }
    return {
        name: [member for member in dir(result) if member[0] != "_"]
        for name, result in results.items()
    }


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if isinstance(value, dict):
        return {path}.union(*(key_paths(item, f"{path}/{key}") for key, item in value.items()))
    return {path}


def json_keys(command):
    result = CliRunner().invoke(main, [*command.split(), "--json"], catch_exceptions=False)
    assert result.stdout, f"{command}: {result.stderr}"
    return sorted(key_paths(json.loads(result.stdout)) - {""})


if __name__ == "__main__":
    record = {
        "names": sorted(symnoise.__all__),
        "formulas": symnoise.formula_names(),
        "printed_formulas": symnoise.formula_names(printed=True),
        "functions": functions(),
        "members": members(),
        "flags": flags(),
        "json_keys": {command: json_keys(command) for command in JSON_COMMANDS},
    }
    print(json.dumps(record, indent=1))

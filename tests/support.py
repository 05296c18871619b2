"""What several test modules need."""

import json
import tomllib
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from symnoise.cli.main import main
from symnoise.laser.oscillator import Oscillator

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
OSCILLATOR_CASES = ("fig1", "two_site", "two_mode")
CAVITY_CASES = (
    "slab_one_mode",
    "slab_two_modes",
    "slab_three_modes",
    "leaky_slab",
    "phc_one_mode",
    "phc_overdamped",
)


def reference(name):
    return json.loads((REFERENCE / f"{name}.json").read_text())


def reference_oscillator(name):
    table = tomllib.loads((REFERENCE / f"{name}.toml").read_text())["oscillator"]
    c = np.array(table["c_real"]) + 1j * np.array(table["c_imag"])
    return Oscillator(table["a0"], table["R"], table["gamma"], c)


def run(*arguments):
    """Run the command line in this process. A traceback fails the test."""
    return CliRunner().invoke(main, [str(word) for word in arguments], catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)

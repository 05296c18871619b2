"""Models that several tests use."""

import tomllib
import warnings

import symnoise
from tests.support import REFERENCE

FOLDER = REFERENCE / "models"
CLASS_B = {"E": "(1 - i*alpha)*N*E + F", "N": "(P - N - (1 + 2*N)*abs(E)^2)/T"}
DIODE = {"alpha": 3, "P": 1, "T": 100}


def tables(name, **parameters):
    document = tomllib.loads((FOLDER / f"{name}.toml").read_text())
    document["model"]["parameters"] |= parameters
    return document


def example(name, **parameters):
    model = symnoise.load(name).document["model"]
    return {"model": model | {"parameters": model["parameters"] | parameters}}


def laser(equations, noise, parameters=None, **keys):
    """A model whose field E and source F are complex."""
    keys = {"field": "E", "complex": "E F"} | keys
    return symnoise.Model(equations, noise, parameters, **keys)


def solve_quietly(model):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symnoise.ValidityWarning)
        return symnoise.solve(model)


def density(model, of, at):
    return symnoise.measure(model, "density", at, of=of)["density"]

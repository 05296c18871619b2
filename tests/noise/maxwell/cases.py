"""The cavities whose Maxwell-Bloch values came from a separate program."""

import functools
import json
import tomllib

import symnoise
from tests.support import REFERENCE

FOLDER = REFERENCE / "maxwell"
NAMES = sorted(path.stem for path in FOLDER.glob("*.toml"))


def path(name):
    return FOLDER / f"{name}.toml"


def expected(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def tables(name, hbar=None, **gain):
    document = tomllib.loads(path(name).read_text())
    document["gain"] |= gain
    document["noise"] |= {} if hbar is None else {"hbar": hbar}
    return document


@functools.cache
def solved(name):
    return symnoise.solve(path(name))

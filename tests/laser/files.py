"""Laser files for the tests."""

import dataclasses

import numpy as np
import pytest

from symnoise._support.errors import InputError
from symnoise.laser.examples import example_text
from symnoise.laser.model import Model
from symnoise.laser.reader import load


def load_text(folder, text, encoding="utf-8"):
    path = folder / "mine.toml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
    return load(path)


def edited(example, old, new):
    text = example_text(example)
    assert old in text
    return text.replace(old, new, 1)


def complaint(source):
    with pytest.raises(InputError) as caught:
        load(source)
    return str(caught.value)


def complaint_about(folder, text):
    with pytest.raises(InputError) as caught:
        load_text(folder, text)
    return str(caught.value)


def tables(example, **changes):
    """An example's tables, with whole tables replaced; None removes one."""
    merged = {**load(example).document, **changes}
    return {name: table for name, table in merged.items() if table is not None}


def with_layers(*layers, **keys):
    cavity = {"left": "open", "right": "open", "layers": list(layers), **keys}
    return tables("leaky_slab", cavity=cavity)


def with_shapes(*shapes, **keys):
    return tables("leaky_slab", cavity=None, plane={"shapes": list(shapes), **keys})


def contents(value):
    """A laser's physics as nested lists that `==` can compare, types included."""
    if isinstance(value, Model):
        return contents(value.equations)
    if dataclasses.is_dataclass(value):
        skipped = ("name", "document", "decimals")
        names = [field.name for field in dataclasses.fields(value) if field.name not in skipped]
        return [type(value), *(contents(getattr(value, name)) for name in names)]
    if isinstance(value, tuple):
        return [contents(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else (type(value), value)


def changed(example, table, **keys):
    """An example's tables, with keys of one table replaced; None removes one."""
    merged = {**load(example).document[table], **keys}
    return tables(example, **{table: {k: v for k, v in merged.items() if v is not None}})

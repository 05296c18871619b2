import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import symnoise
from symnoise._support.errors import InputError, ValidityWarning
from symnoise._support.saved.codec import Decoder, Encoder
from symnoise.laser.description import Laser
from symnoise.noise.precise.moments import precise_moments
from symnoise.noise.precise.poles import precise_poles
from symnoise.saved import RESULTS, load_result, result_class, save
from tests.laser.files import contents

VERSION_1 = Path(__file__).parent / "version_1"


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def assert_same(found, saved):
    if isinstance(saved, Laser):
        assert (found.name, found.document) == (saved.name, saved.document)
        assert contents(found) == contents(saved)
    elif dataclasses.is_dataclass(saved):
        assert type(found) is type(saved)
        for field in dataclasses.fields(saved):
            assert_same(getattr(found, field.name), getattr(saved, field.name))
    elif isinstance(saved, tuple | list):
        assert type(found) is type(saved)
        for pair in zip(found, saved, strict=True):
            assert_same(*pair)
    elif hasattr(saved, "items"):
        assert_same(list(found.items()), list(saved.items()))
    else:
        np.testing.assert_array_equal(found, saved, strict=True)


@pytest.mark.parametrize(
    "compute",
    [
        lambda: symnoise.load("graded_stack"),
        lambda: symnoise.load("two_mode").system,
        lambda: symnoise.solve("slab_two_modes"),
        lambda: symnoise.solve("vcsel"),
        lambda: symnoise.noise_spectrum("diode"),
        lambda: symnoise.measure("two_mode", "beat"),
        lambda: precise_poles("two_site", 30),
        lambda: precise_moments("two_site", [0, 10], 20),
        lambda: symnoise.check("linewidth", "R/a0^2"),
        lambda: symnoise.verify("A.14"),
    ],
)
def test_a_result_loads_again_with_every_digit(tmp_path, compute):
    result, path = compute(), tmp_path / "result.json"
    save(result, path)
    record = strict(path.read_text())
    assert (record["format_version"], record["symnoise_version"]) == (1, symnoise.__version__)
    assert "symnoise." not in json.dumps(record["result"])
    assert_same(load_result(path), result)


_LEAVES = (
    st.none()
    | st.booleans()
    | st.floats()
    | st.complex_numbers()
    | st.text()
    | arrays.arrays(
        st.sampled_from([np.float64, np.complex128, np.int64, np.bool_]),
        arrays.array_shapes(min_dims=0, min_side=0, max_side=3),
    ).map(np.transpose)
)
_VALUES = st.recursive(
    _LEAVES,
    lambda inner: (
        st.tuples(inner, inner)
        | st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["type", "items", 3]), inner)
    ),
)


@given(st.lists(_VALUES, min_size=4, max_size=6))
def test_any_plain_value_survives(value):
    assert_same(Decoder(list, None, None)(strict(json.dumps(Encoder(list, None)(value)))), value)


@pytest.mark.parametrize("kind", RESULTS)
def test_every_kind_of_result_can_be_found(kind):
    assert dataclasses.is_dataclass(result_class(kind))


def test_warnings_are_issued_again(tmp_path):
    save(symnoise.load("fig1"), tmp_path / "result.json", warnings=["too strong"])
    with pytest.warns(ValidityWarning, match="too strong"):
        load_result(tmp_path / "result.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_resaved_file_loads(tmp_path, encoding):
    original = VERSION_1 / "spectrum.json"
    (tmp_path / "copy.json").write_text(original.read_text(), encoding, newline="\r\n")
    assert_same(load_result(tmp_path / "copy.json"), load_result(original))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format_version": 1', '"format_version": 2', "upgrade symnoise"),
        ('"kind": "Spectrum"', '"kind": "Path"', "upgrade symnoise"),
        ('"kind": "Spectrum"', '"kind": "Laser"', "'Spectrum' is no part of such a result"),
        ('"type": "input"', '"type": "pathlib.Path", "fields": {}', "is no part of such a result"),
        ('"mode": 0', '"mode": "zero"', "Spectrum cannot have this 'mode'"),
        ('"mode": 0', '"colour": 0', "Spectrum cannot have this 'colour'"),
        ('"mode": 0, ', "", "is damaged"),
        ('"float64"', '"object"', "unknown type"),
        ('"shape": [3]', '"shape": [3000000000000]', "is damaged"),
        ('"warnings"', '"notes"', "'warnings' is missing"),
        ('"henry_alpha": 4.0', '"henry_alpha": "a.npy"', "only a laser file can name"),
        ("\n}", "", "damaged or cut short"),
        ("symnoise-result", "other", "is not a saved result"),
    ],
)
def test_a_changed_file_is_explained(tmp_path, old, new, message):
    text = (VERSION_1 / "spectrum.json").read_text()
    assert old in text
    (tmp_path / "changed.json").write_text(text.replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        load_result(tmp_path / "changed.json")


def test_a_failed_save_keeps_the_old_file(tmp_path):
    path = tmp_path / "result.json"
    path.write_text("old")
    odd = dataclasses.replace(symnoise.solve("two_site"), alpha=object())
    for result, message in ((odd, "holds the type object"), ([1], "cannot save a list")):
        with pytest.raises(InputError, match=message):
            save(result, path)
    assert path.read_text() == "old"

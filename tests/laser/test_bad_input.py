import contextlib
import copy
import json
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.examples import example_names, example_text
from symnoise.laser.reader import load
from tests.laser.files import (
    complaint,
    complaint_about,
    edited,
    load_text,
    tables,
    with_layers,
)

SLAB = {"eps": 2, "thickness": 1}
# Each is a piece of an example, what a user typed instead, and what the message must say.
CAVITY_SLIPS = [
    ("pump = 0.56", "pump = 0,56", "line 16, at 'pump = 0,56"),
    ("pump = 0.56", "pump = 0,56", "with a decimal point, as 0.56"),
    ("eps = 1.44", "eps = 1,44", "with a decimal point, as 1.44"),
    ("pump = 1.0 }", "pump = 1,0 }", "with a decimal point, as 1.0"),
    ("hbar = 1e-09", "hbar = 1,5e-09", "with a decimal point, as 1.5e-09"),
    ("eps = 1.44", 'eps = "1,44"', "cavity.layers[0].eps has a comma in '1,44'"),
    ("eps = 1.44", "eps = [1,44, 2,25]", "line 9, at 'eps = [1,44, 2,25]': write decimals"),
    ("eps = 1.44", "eps = [\n1,44,\n2,25,\n]", "write decimals with a point"),
    ("eps = 1.44, ", "eps = 1.44,\n", "must end on the line on which it starts"),
    ("gamma_par = 0.002", "T1 = 500", "Did you mean gamma_par? Without a unit, that is a rate"),
    ("pump = 0.56", "pump = .56", "write 0.56"),
    ("omega_a = 10.0", "omega_a = 10.", "write 10.0"),
    ("omega_a = 10.0", "omega_a = 1550 nm", 'in quotes: "1550 nm"'),
    ('left = "mirror"', "left = mirror", 'in quotes: "mirror"'),
    ('left = "mirror"', 'left = "miror"', 'cavity.left must be "open" or "mirror"'),
    ("thickness", "thicknes", "line 9: unknown key 'thicknes' in cavity.layers[0]."),
    ("thickness", "thicknes", "Did you mean thickness?"),
    ("eps = 1.44", "n = 1.2", "Did you mean index?"),
    ("[noise]", "[noize]", "line 18: unknown key 'noize'. Did you mean noise?"),
    ("[noise]", "", "unknown key 'hbar' in gain. It belongs under [noise]"),
    ("n_sp = 1.0", "colour = 1", "The keys here are: hbar,"),
    ("gamma_par = 0.002", "", "gain needs the key gamma_par"),
    ("hbar = 1e-09", "", "noise needs the key hbar"),
    ("n_sp = 1.0", "HBAR = 1", "noise.hbar is given twice"),
    ("n_sp = 1.0", "hbar = 1", "line 20"),
    ("eps = 1.44", "eps = nan", "cavity.layers[0].eps must be a finite number, not nan"),
    ("pump = 0.56", "pump = inf", "gain.pump must be a finite number"),
    ("pump = 0.56", "pump = 1e999", "gain.pump is '1e999', larger than the limit"),
    ("pump = 0.56", "pump = true", "gain.pump must be a finite number, not true"),
    ("pump = 0.56", "pump = 2020-01-01", "gain.pump must be a real number"),
    ("pump = 0.56", "pump = -1", "gain.pump must be zero or more"),
    ("thickness = 1", "thickness = -1", "cavity.layers[0].thickness must be positive, not -1"),
    ("thickness = 1,", "", "cavity.layers[0] needs the key thickness"),
    ("eps = 1.44", "eps = -2", "only a metal"),
    ("eps = 1.44", "eps = 2, eps_imag = -0.1", "positive absorbs"),
    ("eps = 1.44", "eps = 2, index = 2", "either eps or index"),
    ("eps = 1.44", "index = 2, eps_imag = 1", "with index, give index_imag"),
    ("eps = 1.44", "eps = [1, 2], eps_imag = [0, 0, 1]", "eps_imag has shape [3], but eps has"),
    ("eps = 1.44", "eps = [[1, 2]]", "flat list of samples"),
    ("eps = 1.44", "eps = 2, repeat = 3", "has the keys repeat and layers and no others"),
    ('right = "open"', 'right = "open"\nleft_eps = 2', "no substrate"),
    ("n_sp = 1.0", "atom_density = 0.28", "only 0.5 of the largest pumped inversion"),
    ("n_sp = 1.0", "n_sp = 2\natom_density = 3", "only one of the two"),
    ("n_sp = 1.0", "height = 1", "goes with physical units"),
    ("[gain]", "[[gain]]", "gain must be a table, not a list"),
]
OSCILLATOR_SLIPS = [
    ("[1.0, 0.7]", "[1.0]", "R has length 2 but oscillator.a0 has length 1"),
    ("[1.0, 0.7]", "[1,5, 2,5]", "If 1,5 on line 6 is one number, write 1.5"),
    ("[1.0, 0.7]", "[1,0, 0,7]", "If 1,0 on line 6 is one number, write 1.0"),
    ("[0.004, 0.011]", "[0,004, 0,011]", "with a decimal point, as 0.004"),
    ("[0.004, 0.011]", "[0.004]", "c_real has shape [2][2][2], but"),
    ("[0.004, 0.011]", "[0.004, 0]", "oscillator.gamma[1] must be positive, not 0"),
    ("[0.004, 0.011]", "[]", "gamma must be a list with one number for each site"),
    ("[1.0, 0.7]", "1.0", "a0 must be a list"),
    ("[0.06, 0.22]", "[0.06]", "oscillator.c_real has lists of unequal length"),
    ("[0.06, 0.22]", "[0.06, nan]", "oscillator.c_real[1][1][1] must be a finite number"),
    ("[oscillator]", "[noise]\nhbar = 1\n[oscillator]", "does not go with a [noise] table"),
]


@pytest.mark.parametrize(
    ("example", "old", "new", "message"),
    [("leaky_slab", *slip) for slip in CAVITY_SLIPS]
    + [("two_mode", *slip) for slip in OSCILLATOR_SLIPS],
)
def test_a_slip_is_named(tmp_path, example, old, new, message):
    found = complaint_about(tmp_path, edited(example, old, new))
    assert message in found
    assert "mine.toml: " in found


def test_a_file_has_one_form(tmp_path):
    assert "this has none" in complaint_about(tmp_path, "")
    both = example_text("fig1") + example_text("leaky_slab")
    assert "this has [cavity] and [oscillator]" in complaint_about(tmp_path, both)
    assert "[cavity] needs a [gain] table" in complaint(tables("leaky_slab", gain=None))
    assert "not a text file" in complaint_about(tmp_path, b"PK\x03\x04\x00\x00\x08\x00" * 50)


def _peak_bytes_while_refused(source, message):
    tracemalloc.start()
    try:
        assert message in complaint(source)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("layer", "message"),
    [
        (
            {"repeat": 10**12, "layers": [SLAB]},
            "1,000,000,000,000 layers, and the limit is 2,000,000",
        ),
        ({"repeat": 9999, "layers": [{"repeat": 9999, "layers": [SLAB]}]}, "limit is 2,000,000"),
        ({"repeat": 999, "layers": [{**SLAB, "pump": [0, 1] * 50}]}, "into 98,901 layers"),
        ({"eps": 4, "thickness": 1e9}, "3,183,098,862 wavelengths long"),
        ({"eps": np.broadcast_to(2j, (10**5, 10**5)), "thickness": 1}, "limit is 10,000,000"),
        ({"eps": "2." + "1" * 2000, "thickness": 1}, "2,002 characters"),
    ],
)
def test_a_size_past_its_limit_takes_no_memory(layer, message):
    assert _peak_bytes_while_refused(with_layers(layer), message) < 1e6


def test_a_huge_file_is_not_read(tmp_path):
    with (tmp_path / "huge.toml").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    assert _peak_bytes_while_refused(tmp_path / "huge.toml", "64,000,001 bytes") < 1e6


@pytest.mark.parametrize("depth", [30, 5000])
def test_deep_nesting_is_refused(tmp_path, depth):
    assert "nested more than" in complaint_about(tmp_path, "a = " + "[" * depth + "]" * depth)


_JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.complex_numbers()
    | st.text(max_size=8)
    | st.sampled_from(["1 nm", "1e-99 s", "1e99 W", "0 Hz", "1e-99 D", "1e99 m^-3", 10**400]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@pytest.mark.filterwarnings("ignore::symnoise._support.errors.ValidityWarning")
@settings(max_examples=400)
@given(st.data())
def test_any_value_anywhere_loads_or_is_refused(data):
    document = copy.deepcopy(load(data.draw(st.sampled_from(example_names()))).document)
    holder = document
    while True:
        key = data.draw(
            st.sampled_from(list(holder if type(holder) is dict else range(len(holder))))
        )
        if (
            not (holder[key] and isinstance(holder[key], dict | list))
            or data.draw(st.integers(0, 9)) == 5
        ):
            break
        holder = holder[key]
    holder[key] = data.draw(_JUNK)
    with contextlib.suppress(InputError):
        assert json.dumps(load(document).document, allow_nan=False)


@pytest.mark.filterwarnings("ignore::symnoise._support.errors.ValidityWarning")
@settings(max_examples=300)
@given(st.sampled_from(example_names()), st.floats(0, 1), st.integers(0, 9), st.binary(max_size=3))
def test_any_damage_to_a_file_loads_or_is_refused(tmp_path_factory, name, where, cut, junk):
    data = example_text(name).encode()
    start = int(where * len(data))
    with contextlib.suppress(InputError):
        assert load_text(tmp_path_factory.getbasetemp(), data[:start] + junk + data[start + cut :])

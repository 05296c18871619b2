"""A table of layers gives the laser that the same layers give when typed, however it was saved."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import symnoise
from symnoise import InputError, ValidityWarning
from symnoise.laser.layer_table import read_layer_table
from symnoise.laser.spreadsheet import NumberStyle
from tests.support import ROOT, run, run_json

FOLDER = Path(__file__).parent / "layer_tables"
CLEAN, LASER = ((FOLDER / name).read_text() for name in ("stack.csv", "stack.toml"))
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HIGH, LOW = {"index": 3.52, "thickness": "69.602 nm"}, {"index": 2.95, "thickness": "83.05 nm"}
TYPED = [
    {"repeat": 12, "layers": [HIGH | {"loss": "5 1/cm"}, LOW | {"loss": "5 1/cm"}]},
    {"index": 3.52, "thickness": "1392.05 nm", "loss": "12.5 1/cm", "pump": 1},
    {"repeat": 20, "layers": [LOW, HIGH]},
]


def typed(layers):
    tables = tomllib.loads(LASER)
    tables["cavity"]["layers"] = layers
    return symnoise.load(tables).system


@pytest.fixture
def read(tmp_path):
    def load(table, laser=LASER):
        (tmp_path / "stack.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        (tmp_path / "laser.toml").write_text(laser)
        return symnoise.load(tmp_path / "laser.toml").system

    return load


def with_headings(thickness="Thickness (nm)", index="Index", loss="Loss (1/cm)", units=""):
    rows = CLEAN.split("\n", 1)[1]
    return f"Material,Group,Repeat,{thickness},{index},{loss},Pump\n{units}{rows}"


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": GERMAN.encode("utf-16-be"),
    "old mac": CLEAN.replace("\n", "\r"),
    "code page": GERMAN.replace("Material", "# Matériau").encode("cp1252"),
    "decimal commas": GERMAN,
    "thousands": GERMAN.replace("1392,05", "1.392,05"),
    "spaced thousands": GERMAN.replace("1392,05", "1\u202f392,05"),
    "quoted thousands": CLEAN.replace("1392.05", '"1,392.05"'),
    "quoted commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "exponent": GERMAN.replace("1392,05", "1,39205E+03"),
    "titles": "sep=;\nWafer 7, grown 1.2.2024;;;\n;;;;;;\n\n" + GERMAN,
    "blank rows": CLEAN.replace("\n", "\n,,,,,,\n\n"),
    "total": CLEAN + "Total,,,6276.9,,,\nExported on Monday\n",
    "comment": CLEAN.replace("InGaAs", "# was 1400, then 1380\nInGaAs"),
    "empty first column": re.sub(r"(?m)^(?=.)", ",", CLEAN),
    "note in quotes": CLEAN.replace("InGaAs", '"\u201cactive\u201d, 3 wells\nand barriers"'),
    "square brackets": with_headings("d [nm]", "n @ 980 nm", "loss [cm\u207b\u00b9]"),
    "slashes": with_headings("thickness / nm", "Refractive index (-)", "Loss/cm"),
    "underscores": with_headings("THICKNESS_nm", "Re(n)", "loss_cm-1"),
    "row of units": with_headings("thickness", "n", "loss", units=",,,nm,-,1/cm,\n"),
    "empty row of units": with_headings(units=",,-,-,,-,-\n"),
    "unit in a cell": CLEAN.replace("1392.05", "1392.05nm"),
    "repeat once": CLEAN.replace("AlAs,top,12", "AlAs,top,"),
    "switches": CLEAN.replace(",0\n", ",no\n").replace(",1\n", ",Yes\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved_it_is_the_same_laser(read, way):
    assert read(SAVED[way]) == typed(TYPED)


def test_the_other_keys_and_a_table_in_a_group(read):
    table = (
        "#;d (\u00b5m);n;k;ng;confinement (%);pump\n"
        "1;300;3,5;0;3,9;5;1\n2;0,25 wavelengths;1,5;1e-3;;0;0\n"
    ).encode("cp1252")
    laser = LASER.replace('"stack.csv"', '[{ repeat = 2, layers = "stack.csv" }]')
    chip = {"thickness": "300 um", "index": 3.5, "group_index": 3.9, "confinement": 0.05, "pump": 1}
    coat = {"thickness": "0.25 wavelengths", "index": 1.5, "index_imag": 1e-3}
    assert read(table, laser) == typed([chip, coat] * 2)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (GERMAN.replace("1392,05", "1.392"), "line 4: thickness is '1.392', and the other"),
        (CLEAN.replace("1392.05", '"1,392"'), "line 4: thickness is '1,392', and the other"),
        ("d (nm);n;pump\n1,250;3;1\n", "line 2: thickness is '1,250', and the other"),
        (CLEAN.replace("1392.05", "1392,05"), "line 4 has more cells than there are headings"),
        (CLEAN.replace("1392.05", "13.92.05"), "line 4: thickness must be a number, not '13.92"),
        (CLEAN.replace("1392.05", "#REF!"), "line 4: thickness must be a number, not '#REF!'"),
        (CLEAN.replace("1392.05", "1392 kg"), "line 4: thickness needs a unit of length"),
        (CLEAN.replace("1392.05", "-5"), "line 4: thickness must be"),
        (CLEAN.replace("1392.05", ""), "line 4 has no thickness"),
        (GERMAN.replace("3,52;12", "03. Mai;12"), "line 4: index must be a plain number"),
        (CLEAN.replace("3.52,12", ",12"), "line 4 needs either an index or an eps"),
        (CLEAN.replace("Loss", "Los"), "heading 'Los (1/cm)': did you mean loss?"),
        (CLEAN.replace("Loss (1/cm)", "k (1e-3)"), "line 2: index_imag must be a plain number"),
        (CLEAN.replace("Repeat", "N"), "'N' and 'Index' both mean index"),
        (CLEAN.replace(",top,", ",,"), "line 2: repeat is 12, but of which rows?"),
        (CLEAN.replace("AlAs,top,12", "AlAs,top,13"), "lines 2 to 3 are one group, but repeat"),
        (CLEAN.replace("InGaAs", '"InGaAs'), "line 4: a quote is not closed"),
        ("name,d (nm),n\nGaAs,#REF!,#REF!\nAlAs,5,3\n", "line 2: thickness must be a number"),
        ("name,d (nm),n\nGaAs,,-\nAlAs,5,3\n", "line 2 has no thickness"),
        ("d (nm),n\n5,3\n####,3\n", "line 3: thickness must be a number, not '####'"),
        (CLEAN.split("\n")[0], "no layers below the headings"),
        ("", "no row has the headings"),
        (b"PK\x03\x04\x14\x00" + bytes(range(256)), "a layer table is CSV"),
    ],
)
def test_doubt_is_refused_by_line_and_value(read, table, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(table)


def test_a_lone_word_between_layers_is_reported(read):
    with pytest.warns(ValidityWarning, match="line 4 of the layer table is left out: 'Spacer'"):
        assert read(CLEAN.replace("InGaAs", "Spacer\nInGaAs")) == typed(TYPED)


@given(
    st.lists(st.tuples(st.integers(0, 10**8), st.integers(0, 4)), min_size=1, max_size=4),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
)
def test_a_number_in_any_countrys_style_is_read_rightly_or_refused(numbers, marks):
    values = [whole / 10**places for whole, places in numbers]
    style = str.maketrans(dict(zip(",.", marks, strict=True)))
    cells = [f"{whole / 10**places:,.{places}f}".translate(style) for whole, places in numbers]
    reader = NumberStyle([(cell, True) for cell in cells], ";")
    for cell, value in zip(cells, values, strict=True):
        try:
            assert float(reader.split(cell, True)[0]) == value
        except InputError:
            assert re.fullmatch(r"\d{1,3}[.,]\d{3}", cell)


def test_a_saved_result_needs_neither_file(tmp_path):
    folder, saved = shutil.copytree(FOLDER, tmp_path / "wafer"), tmp_path / "saved.json"
    first = run_json("solve", folder / "stack.toml", "--save", saved)
    (folder / "stack.csv").unlink()
    assert "there is no file" in run("solve", folder / "stack.toml").stderr
    shutil.rmtree(folder)
    assert run_json("solve", saved)["modes"] == first["modes"]
    assert symnoise.load(saved).system.geometry == typed(TYPED).geometry


def test_only_a_laser_file_names_a_table_and_only_as_csv(read):
    with pytest.raises(InputError, match="only a laser file can name a layer table"):
        typed(str(FOLDER / "stack.csv"))
    with pytest.raises(InputError, match=r"a table saved as CSV, not 'stack\.xlsx'"):
        read(CLEAN, LASER.replace(".csv", ".xlsx"))


def test_the_manual_shows_this_table():
    assert CLEAN in (ROOT / "docs" / "laser-file.md").read_text(encoding="utf-8")


def test_a_first_layer_of_ones_is_not_taken_for_the_row_of_units(tmp_path):
    (table := tmp_path / "air.csv").write_text("thickness,index,pump\n1,1,\n0.5,3,1\n")
    assert [layer["thickness"] for layer in read_layer_table(table)] == [1, 0.5]

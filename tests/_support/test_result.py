import json
from dataclasses import dataclass

import numpy as np
import pytest

from symnoise import InputError
from symnoise._support.result import Result
from symnoise._support.tables import Table


@dataclass(frozen=True)
class Poles(Result):
    values: np.ndarray

    def tables(self):
        return [Table("<note>"), Table("Poles", ["name", "size"], [("=a", 0.1), ("b", None)])]


POLES = Poles(np.array([1 + 2j, np.nan]))


def test_tables_alone_give_text_html_and_csv(tmp_path):
    assert str(POLES) == "Poles\n\n<note>\n\nPoles\nname  size\n=a     0.1\nb        -"
    assert "<p>&lt;note&gt;</p>" in POLES._repr_html_()
    POLES.to_csv(tmp_path / "poles.csv")
    assert (tmp_path / "poles.csv").read_text() == "name,size\n'=a,0.1\nb,\n"


def test_json_is_strict():
    record = json.loads(POLES.to_json(), parse_constant=pytest.fail)
    assert record == {"values": [{"real": 1, "imag": 2}, {"real": None, "imag": 0}]}


def test_a_missing_plot_is_explained():
    with pytest.raises(InputError, match="Poles has no plot"):
        POLES.plot()

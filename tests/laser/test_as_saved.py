"""Files as editors save them and people type them give the clean file's laser."""

import codecs
import re

import pytest

from symnoise.laser.examples import example_names, example_text
from symnoise.laser.reader import load
from tests.laser.files import contents, edited, load_text

NOTE = "# Müller's café, 20 °C\n"
RESAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: (NOTE + text).encode("utf-16"),
    "big-endian UTF-16": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "unmarked UTF-16": lambda text: (NOTE + text).encode("utf-16-le"),
    "unmarked big-endian": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Windows code page": lambda text: (NOTE + text).replace("\n", "\r\n").encode("cp1252"),
    "Japanese code page": lambda text: ("# 表示ソ\n" + text).encode("cp932"),
    "old Mac": lambda text: (NOTE + text).replace("\n", "\r").encode("mac_roman"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "capitals": lambda text: text.upper().replace(' MW"', ' mW"'),
    "integers": lambda text: re.sub(r"(\d)\.0\b", r"\1", text),
    "minus signs": lambda text: text.replace("-", "\N{MINUS SIGN}"),
    "en dashes": lambda text: text.replace("-", "\N{EN DASH}").encode("cp1252"),
    "no-break spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    "curly quotes": lambda text: re.sub(r'"([^"\n]*)"', "\u201c\\1\u201d", text),
    "quoted numbers": lambda text: re.sub(r"= ([\d.e-]+)", r'= "\1"', text),
    "hyphens in keys": lambda text: text.replace("gamma_", "gamma-"),
    "code fence": lambda text: f"```toml\n{text}```\n",
}


@pytest.mark.parametrize("way", RESAVED)
def test_every_example_survives(tmp_path, way):
    for name in example_names():
        if way in ("capitals", "hyphens in keys") and "model" in load(name).document:
            continue  # those would rename a model's symbols
        resaved = load_text(tmp_path, RESAVED[way](example_text(name)))
        assert contents(resaved) == contents(load(name)), name


@pytest.mark.parametrize(
    ("micro", "encoding"),
    [("\u00b5", page) for page in ("utf-8", "cp1252", "cp1251", "cp850", "mac_roman")]
    + [("\u03bc", page) for page in ("utf-16", "cp1253", "cp932", "gbk", "cp949", "big5")],
)
def test_the_micro_sign_in_any_code_page(tmp_path, micro, encoding):
    text = edited("microchip", '"90 us"', f'"90 {micro}s"')
    assert contents(load_text(tmp_path, text, encoding)) == contents(load("microchip"))


def test_samples_without_spaces_are_not_decimal_commas(tmp_path):
    text = edited("leaky_slab", "pump = 1.0", "pump = [0,1,1,0]") + "# eps = [2,25, 3,5]\n"
    assert load_text(tmp_path, text).system.geometry.layers[0].pump == (0, 1, 1, 0)

"""The manual and the reader agree."""

import re

from symnoise.laser import limits, schema
from tests.support import ROOT

PAGE = (ROOT / "docs" / "laser-file.md").read_text(encoding="utf-8")


def test_every_key_is_documented():
    tables = [
        kind for kind in vars(schema).values() if schema.Table in getattr(kind, "__mro__", ())
    ]
    keys = {key for table in tables for key in schema.keys(table)}
    in_code_style = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", PAGE))))
    assert "gamma_perp" in keys
    assert keys - in_code_style == set()


def test_every_limit_is_stated():
    sizes = [size for name, size in vars(limits).items() if name.isupper() and type(size) is int]
    assert sizes
    assert [size for size in sizes if f"| {size:,} " not in PAGE] == []

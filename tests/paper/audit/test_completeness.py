"""No equation of the paper is missing from the audit."""

import re
import string

from symnoise.paper.printed import EQUATIONS, GROUP_LABELS
from tests.paper.audit import inventory
from tests.support import ROOT

PAPER = ROOT.parent / "shared" / "paper.tex"
DISPLAY = r"\\begin\{(equation|align|gather|empheq)\}(.*?)\\end\{\1\}"


def test_every_equation_is_audited_once_in_order():
    audited = [(line.id, line.label) for line in EQUATIONS if not line.id.startswith("Table")]
    assert audited == list(inventory.EQUATIONS.items())
    assert all(line.statements for line in EQUATIONS)


def test_every_table_entry_is_audited():
    audited = [line.id for line in EQUATIONS if line.id.startswith("Table")]
    assert audited == [
        f"{table}.{name}" for table, names in inventory.TABLES.items() for name in names
    ]


def test_the_inventory_has_no_gap_and_matches_the_source_where_there_is_one():
    parents = list(dict.fromkeys(number.rstrip("abc") for number in inventory.EQUATIONS))
    runs = (("", 17), ("A.", 33), ("B.", 48))
    assert parents == [f"{part}{n}" for part, last in runs for n in range(1, last + 1)]
    if PAPER.exists():
        source = PAPER.read_text()
        numbered, groups = numbered_equations(source)
        assert numbered == inventory.EQUATIONS
        assert groups == GROUP_LABELS
        assert table_sizes(source) == [len(names) for names in inventory.TABLES.values()]


def numbered_equations(source):
    """Number the displays as amsmath does."""
    numbered, groups = {}, {}
    for prefix, part in zip(
        ("", "A.", "B."), source.split(r"\setcounter{equation}{0}"), strict=True
    ):
        blocks = re.finditer(
            rf"{DISPLAY}|\\begin\{{subequations\}}(.*?)\\end\{{subequations\}}", part, re.S
        )
        count = 0
        for block in blocks:
            labels = numbered_rows(block[0])
            if block[3] is None:
                numbered |= {f"{prefix}{count + n}": label for n, label in enumerate(labels, 1)}
                count += len(labels)
                continue
            count += 1
            names = [f"{prefix}{count}{letter}" for letter in string.ascii_lowercase]
            numbered |= dict(zip(names, labels, strict=False)) or {f"{prefix}{count}": None}
            if label := label_in(re.sub(DISPLAY, "", block[3], flags=re.S)):
                groups[label] = f"{prefix}{count}"
    return numbered, groups


def numbered_rows(text):
    labels = []
    for _, body in re.findall(DISPLAY, text, re.S):
        flat = re.sub(
            r"\\begin\{(array|cases)\}.*?\\end\{\1\}|\\substack\{.*?\}", "", body, flags=re.S
        )
        labels += [label_in(row) for row in flat.split("\\\\") if r"\nonumber" not in row]
    return labels


def label_in(text):
    found = re.search(r"\\label\{(.*?)\}", text)
    return found and found[1]


def table_sizes(source):
    """Tables 1 and 2 have a row for each entry, and Table 3 has a cell."""
    *by_rows, by_cells = re.findall(r"\\begin\{table\}(.*?)\\end\{table\}", source, re.S)
    cells = re.split(r"&|\\\\\[", by_cells)
    return [*(table.count("&") // 2 - 1 for table in by_rows), sum("$" in cell for cell in cells)]

"""Programs written against release 87610d0 keep working. Never rewrite its record."""

import json
from pathlib import Path

import pytest

import symnoise
from tests.compatibility import interface

RELEASE = json.loads(Path(__file__).with_name("87610d0.json").read_text())


def missing(released, current):
    lost = {name: sorted(set(items) - set(current[name])) for name, items in released.items()}
    return {name: items for name, items in lost.items() if items}


def test_every_name_is_kept():
    assert [name for name in RELEASE["names"] if not hasattr(symnoise, name)] == []
    assert set(RELEASE["formulas"]) <= set(symnoise.formula_names())
    assert set(RELEASE["printed_formulas"]) <= set(symnoise.formula_names(printed=True))


@pytest.mark.parametrize("name", RELEASE["functions"])
def test_every_call_is_still_valid(name):
    released, current = RELEASE["functions"][name], interface.parameters(getattr(symnoise, name))
    positional = [each[0] for each in released if each[1].startswith("POSITIONAL")]
    assert [each[0] for each in current[: len(positional)]] == positional
    now = {parameter: (kind, default) for parameter, kind, default in current}
    for parameter, kind, default in released:
        assert now[parameter][0] in (kind, "POSITIONAL_OR_KEYWORD")
        assert "_empty" in default or now[parameter][1] == default
    added = now.keys() - {each[0] for each in released}
    assert [each for each in added if "_empty" in now[each][1] and "VAR" not in now[each][0]] == []


def test_results_keep_their_members():
    assert missing(RELEASE["members"], interface.members()) == {}


def test_every_flag_is_kept():
    assert missing(RELEASE["flags"], interface.flags()) == {}


@pytest.mark.parametrize("command", RELEASE["json_keys"])
def test_every_json_key_is_kept(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert set(RELEASE["json_keys"][command]) - set(interface.json_keys(command)) == set()

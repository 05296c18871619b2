"""Each walk-through runs, and its closing assertions hold."""

import runpy
import sys
import types

import pytest
import sympy as sp

from symnoise.codegen.document.showing import show
from tests.support import ROOT

FOLDER = ROOT / "derivations"
SCRIPTS = sorted(FOLDER.glob("*.py"))


@pytest.mark.filterwarnings("ignore:the printed model")
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_it_runs_and_tests_its_own_result(script, capsys):
    runpy.run_path(str(script))
    assert capsys.readouterr().out.count(" = ") > 8
    text = script.read_text(encoding="utf-8")
    assert text.startswith("# %% [markdown]")
    assert "\nassert " in text or "    assert " in text
    assert script.name in (FOLDER / "README.md").read_text(encoding="utf-8")


def test_every_section_has_one():
    assert {"a1", "a2", "a3", "b1", "b2", "b3", "b4", "c1", "c2", "se"} == {
        path.stem[:2] for path in SCRIPTS
    }


def test_a_notebook_gets_typeset_equations(monkeypatch):
    shown = []
    kernel = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=None))
    monkeypatch.setitem(sys.modules, "IPython", kernel)
    display = types.SimpleNamespace(Markdown=str, display=shown.append)
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    show(sp.Symbol("Gamma"), sp.Symbol("gamma") / 2)
    assert shown == ["$$\n\\Gamma = \\dfrac{\\gamma}{2}\n$$\n"]

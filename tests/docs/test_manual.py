"""Every example in the README, the manual and the public docstrings gives what it shows."""

import doctest
import re
import shlex
import warnings

import pytest

import symnoise
from symnoise.cli.main import COMMANDS
from tests.support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console|toml)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def assert_shown(shown, output):
    """The output holds the shown text in order, however it is wrapped. `...` skips some."""
    remaining = " ".join(output.split())
    for piece in re.split(r"\.\.\.|\n", shown):
        if piece := " ".join(piece.split()):
            assert piece in remaining, f"{piece!r} is not in\n{output}"
            remaining = remaining.partition(piece)[2]


def run_console(block, folder):
    """Run each `$ symnoise` line. One shown with a failure below it must fail."""
    for line, shown in re.findall(r"^\$ symnoise (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        words = shlex.split(line, comments=True)
        arguments = words[: words.index(">")] if ">" in words else words
        result = run(*arguments)
        if ">" in words:
            (folder / words[-1]).write_text(result.stdout, encoding="utf-8")
        fails = bool(re.search(r"^error:|^\S*:? ?wrong\b", shown, re.MULTILINE))
        assert (result.exit_code != 0) == fails, f"symnoise {line}\n{result.output}"
        assert_shown(shown, result.output)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda p: p.stem)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, block in blocks(page):
        if language == "console":
            run_console(block, tmp_path)
        elif language == "python":
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", symnoise.ValidityWarning)
                exec(compile(block, page.name, "exec"), namespace)
        elif name := re.match(r"# (\w+\.toml)\n", block):
            (tmp_path / name[1]).write_text(block, encoding="utf-8")


def test_every_public_name_and_command_is_in_the_manual():
    api = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in symnoise.__all__ if not re.search(rf"\b{name}\b", api)] == []
    index = (ROOT / "docs" / "index.md").read_text(encoding="utf-8")
    assert [command for command in COMMANDS if f"`{command}`" not in index] == []


def test_every_page_is_in_the_navigation():
    navigation = (ROOT / "mkdocs.yml").read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f" {page.name}" not in navigation] == []


def test_a_wrong_number_in_an_example_is_caught():
    assert_shown("linewidth 8.2e-06\n...\nstable", "linewidth   8.2e-06\nalpha 3\nstable\n")
    with pytest.raises(AssertionError):
        assert_shown("linewidth 8.3e-06", "linewidth 8.2e-06")


FUNCTIONS = [name for name in symnoise.__all__ if name[0].islower()]


@pytest.mark.filterwarnings("ignore::symnoise.ValidityWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_a_docstring_whose_example_holds(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    docstring = getattr(symnoise, name).__doc__
    assert re.search(r"^\s*Parameters\n\s*-+$", docstring, re.MULTILINE)
    example = doctest.DocTestParser().get_doctest(docstring, {"symnoise": symnoise}, name, None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(example)
    assert attempted and not failed

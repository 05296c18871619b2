"""Macros, inputs, Markdown, encodings, damaged files, and what the command prints."""

import json

import pytest
from click.testing import CliRunner

import symnoise
from symnoise import InputError
from symnoise.checks.proofreading import run
from symnoise.checks.proofreading.walk import walk_manuscript
from symnoise.cli.main import main
from tests.checks.proofreading.manuscripts import OSCILLATOR, fuzz, long_manuscript

SLIP = r"\[ (a+b)^2 = a^2 + b^2 \]"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    (tmp_path / "paper").mkdir()
    monkeypatch.chdir(tmp_path / "paper")


def read(text, name="m.tex"):
    with open(name, "wb") as stream:
        stream.write(text.encode() if isinstance(text, str) else text)
    return walk_manuscript(name, 120)


def verdicts(result):
    return [(step.line, step.verdict) for step in result.steps]


def test_macros_of_each_kind_are_expanded_and_signs_keep_their_lines():
    result = read(r"""\newcommand{\be}{\begin{equation}}\def\ee{\end{equation}}
\newcommand\pw[2][2]{{#2}^{#1}}\def\inv#1{\frac{1}{#1}}\DeclareMathOperator{\sech}{sech}
\let\oldsqrt\sqrt\renewcommand{\sqrt}[1]{\oldsqrt{#1\,}}\DeclarePairedDelimiter\ab{\lvert}{\rvert}
\newenvironment{steps}{\begin{align}}{\end{align}}\newcommand{\eq}[1]{\[#1\]}
\be \pw{x}\pw[3]{x} % = 1
 = x^5 \ee
\begin{steps} \inv{\cosh x} &= \sech x \\
 \sqrt{\ab*{x}^4} &= 2x^2 + x^3 - x^3 \end{steps}
\eq{\dv{x}(x^3)
 = 3x^2}""")
    assert verdicts(result) == [(6, "exact"), (7, "exact"), (8, "wrong"), (10, "exact")]


def test_what_tex_would_not_set_is_not_checked():
    hidden = [f"% {SLIP}", rf"\iffalse {SLIP} \fi", rf"\begin{{verbatim}}{SLIP}\end{{verbatim}}"]
    hidden += [rf"\verb|{SLIP}|", rf"\newcommand\unused{{{SLIP}}}", r"\$ 5\%"]
    assert verdicts(read("\n".join([*hidden, SLIP, r"\end{document}", SLIP]))) == [(7, "wrong")]


def test_inputs_are_read_only_inside_the_folder(tmp_path):
    (tmp_path / "outside.tex").write_text(SLIP)
    (tmp_path / "paper/link.tex").symlink_to(tmp_path / "outside.tex")
    (tmp_path / "paper/own.sty").write_text(r"\def\two{2}")
    (tmp_path / "paper/part.tex").write_text("\n\\[ x+x = \\two x \\]\\input{part}")
    result = read(r"\usepackage{amsmath,own}\input{../outside}\input{link}\input{no}\input part ")
    assert [(x.file, x.line, x.verdict) for x in result.steps] == [("part.tex", 2, "exact")]
    reasons = ["outside the", "outside the", "no such file", "input itself"]
    assert all(x in note for x, note in zip(reasons, result.notes, strict=True))


@pytest.mark.parametrize("body", [r"\a", r"\a\a", r"x\a x"])
def test_an_endless_macro_costs_only_its_own_step(body):
    result = read(rf"\def\a{{{body}}} \[ y = \a \] {SLIP}")
    assert [step.verdict for step in result.steps] == ["unread", "wrong"]
    assert "without end" in result.notes[0]


def test_markdown():
    lines = ["# 50% of $5", "```python", f"'{SLIP}'", "```", "`$$ 1+1 = 3 $$`"]
    lines += ["<!-- symnoise: small x --> So", "$$", r"e^x \approx 1 + x", "$$"]
    lines += ["```math", "x + x = 2x", "```", "```{note}", f"100% {SLIP}", "```"]
    expected = [(8, "asymptotic"), (11, "exact"), (14, "wrong")]
    assert verdicts(read("\n".join(lines), "m.md")) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert verdicts(read(f"Schrödinger{line_end}{SLIP}".encode(encoding))) == [(2, "wrong")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.5", "not a text file"),
        ("\n% symnoise: compex z", "m.tex:2: cannot declare 'compex z'"),
        ("% symnoise: complex z+1", "not the name of one symbol"),
        ("% symnoise: assume x", "give a relation"),
    ],
)
def test_bad_input_is_named(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_damaged_files_never_crash(tmp_path):
    assert fuzz(tmp_path, seed=1, count=8)[0] == 8


def test_every_kind_of_step_in_the_benchmark_is_judged():
    counts = read(long_manuscript(10)).counts
    assert list(counts.values()) == [1, 4, 1, 3, 1, 0]


def test_the_command():
    arguments = ["proofread", str(OSCILLATOR), "--time-limit", "120", "--html", "m.html"]
    found = CliRunner().invoke(main, [*arguments, "--json", "--save", "m.json"])
    assert found.exit_code == 1
    steps = json.loads(found.stdout)["steps"]
    expected = json.loads(OSCILLATOR.with_suffix(".json").read_text())
    assert {str(step["line"]): step["verdict"] for step in steps} == expected
    saved = symnoise.load_result("m.json")
    assert saved.messages("wrong").startswith(f"{OSCILLATOR}:10: error: wrong: the sides differ")
    with open("m.html", encoding="utf-8") as page:
        assert page.read().count("<math") == 8
    for words in (["missing.tex"], ["m.html", "--html", "m.html"], ["m.html", "--time-limit=0"]):
        assert CliRunner().invoke(main, ["proofread", *words]).exit_code == 2


def test_the_report_keeps_text_as_text():
    hostile = r"\text{<img src=x onerror=y>}"
    text = rf"\[ a = {hostile} \] \[ b\label{{<script>}} = \color{{red onclick=x}} c^{{<i>}} \]"
    read(text).to_html("m.html")
    with open("m.html", encoding="utf-8") as stream:
        page = stream.read()
    assert "&lt;img" in page and not any(x in page for x in ("<img", "<script", "<i>"))


def test_a_step_that_cannot_be_interrupted_is_ended_with_its_process(tmp_path, monkeypatch):
    (tmp_path / "stuck.py").write_text(
        "import os\n"
        "from symnoise.checks.proofreading import walk, worker\n"
        "judge = walk.judge_claim\n"
        "walk.judge_claim = lambda c, x: os._exit(1) if 'z' in x.left else judge(c, x)\n"
        "worker.main()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(run, "_WORKER", "stuck")
    (tmp_path / "m.tex").write_text(r"\[ y \equiv x+x = 2x \] \[ z+z = 2z \] \[ y/2 = x \]")
    steps = run.proofread(tmp_path / "m.tex", time_limit=120).steps
    assert [step.verdict for step in steps] == ["definition", "exact", "undecided", "exact"]
    assert "was stopped" in steps[2].reason

"""`symnoise verify` on single lines, and lines that cannot be decided."""

from dataclasses import replace

import pytest

from symnoise import load_result
from symnoise.checks.auditing.line import Finding, equal, line
from symnoise.checks.notation import terms as n
from symnoise.paper.audit import run as audit_run
from symnoise.paper.audit.entries import Auditor
from symnoise.paper.audit.result import Audit
from symnoise.paper.printed import EQUATIONS
from symnoise.paper.printed.symbols import LEADING, Gamma, Omega, R, a0, omega, t
from symnoise.paper.report import page, terminal
from tests.support import run, run_json


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("A.20", ["A.20"]),
        ("a20", ["A.20"]),
        ("Eq. (11a)", ["11a"]),
        ("1", ["1a", "1b", "1c"]),
        ("B.44", ["B.44a"]),
        ("eq:linearized", ["10a", "10b", "10c"]),
        ("eq:multi-u", ["B.4a", "B.11b"]),
        ("box1", ["A.19"]),
        ("13", ["13"]),
        ("eq:13", ["14"]),
        ("Table 2: Gamma_SB", ["Table2.Gamma_SB"]),
        ("T2.gamma", ["Table2.Gamma"]),
        ("table1", ["Table1.epsilon", "Table1.c", "Table1.gamma", "Table1.R"]),
    ],
)
def test_a_line_is_found_by_any_of_its_names(name, ids):
    assert [each.id for each in audit_run._lines_named(name)] == ids


def test_every_id_names_its_own_line_alone():
    assert all(audit_run._lines_named(each.id) == [each] for each in audit_run._LINES)


@pytest.mark.parametrize("name", ["18", "A.99", "", "eq:box", "Table2.Gama", "<b>"])
def test_an_unknown_name_is_bad_input(name):
    result = run("verify", name)
    assert result.exit_code == 2
    assert "the paper has no equation" in result.stderr


def test_a_wrong_line_shows_its_evidence_and_still_exits_0():
    result = run("verify", "1c")
    assert result.exit_code == 0
    for part in ("wrong: in itself", "printed:", "corrected:", "[fail]", "effect on the spectrum"):
        assert part in result.stdout


def test_json_and_html_together(tmp_path):
    found = run_json("verify", "11a", "A.4b", "--html", tmp_path / "report.html")
    rows = [(each["id"], each["label"], each["verdict"]) for each in found["equations"]]
    assert rows == [("11a", None, "convention"), ("A.4b", "eq:R-u-u", "convention")]
    assert [(each["basis"], each["severity"]) for each in found["equations"]] == [
        ("proof", "convention")
    ] * 2
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("<article") == 2


def test_a_saved_audit_loads_whole(tmp_path):
    printed = run_json("verify", "1c", "--save", tmp_path / "audit.json")
    (entry,) = load_result(tmp_path / "audit.json").equations
    shown, example = printed["equations"][0]["evidence"][0], entry.evidence[0].counterexample
    assert shown["counterexample"] == {
        name: getattr(example, name) for name in ("inputs", "printed", "derived", "relative_error")
    }


def test_a_missing_folder_is_refused_before_the_audit(tmp_path):
    assert run("verify", "--html", tmp_path / "absent" / "report.html").exit_code == 2


UNKNOWN = n.constant("q", rate=1)


@pytest.mark.parametrize(
    "doubtful",
    [
        line("X.1", "No value", equal(Omega, UNKNOWN)),
        line("X.1", "No value, in a limit", equal(Omega, UNKNOWN, LEADING)),
        line("X.1", "Undefined", equal(Omega, Omega * (Gamma / (omega - omega)))),
        line("X.1", "No answer", facts=(lambda _: Finding(None, "no answer"),)),
    ],
    ids=lambda each: each.title,
)
def test_what_cannot_be_decided_never_looks_like_a_pass(doubtful):
    entry = Auditor(EQUATIONS).entry(doubtful)
    assert (entry.verdict, entry.decided) == ("wrong", False)
    assert "undecided: could not be decided" in terminal.detail(entry)
    assert '<article class="undecided"' in page.html_report(Audit("", (entry,), ()))


def test_a_definition_or_a_starting_point_can_fail():
    auditor = Auditor(EQUATIONS)
    inconsistent = line(
        "X.1", "", replace(equal(Gamma, R * t / a0), naming=True), kind="definition"
    )
    unstable = line("X.2", "", kind="assumption", facts=(lambda _: Finding(False, "it grows"),))
    for each in (inconsistent, unstable):
        assert not all(trial.passed for trial in auditor.examiner.trials(each))

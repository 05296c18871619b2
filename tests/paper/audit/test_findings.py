"""The whole audit: its verdicts, the evidence behind them, and the pages made from it."""

import functools
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from symnoise.checks.samples.points import Samples
from symnoise.noise.spectrum.models import evaluate
from symnoise.paper.audit.run import _LINES, audit_lines, verify
from symnoise.paper.printed import causes
from symnoise.paper.report import errata, page, terminal, wording
from tests.paper.audit.expected import NOT_WRONG
from tests.support import ROOT, reference_oscillator

full_audit = functools.cache(verify)


def entries():
    return {entry.id: entry for entry in (*full_audit().equations, *full_audit().claims)}


def test_every_line_is_decided_as_before():
    assert all(entry.decided for entry in entries().values())
    assert {n: e.verdict for n, e in entries().items() if e.verdict != "wrong"} == NOT_WRONG
    json.dumps(full_audit().as_dict(), allow_nan=False)


def test_each_verdict_has_its_kind_of_evidence():
    for entry in full_audit().equations:
        passed = {each.method for each in entry.evidence if each.outcome == "pass"}
        if entry.verdict == "wrong":
            assert any(each.counterexample for each in entry.evidence), entry.id
            assert len(entry.corrected) == len(entry.printed), entry.id
            assert all(each.outcome == "pass" for each in entry.corrected_evidence), entry.id
            assert entry.own_fault or entry.inherits, entry.id
            assert entry.note or not entry.own_fault, entry.id
        else:
            needed = {"exact": "points", "asymptotic": "order"}.get(entry.verdict, "dimensions")
            assert {needed, entry.basis} <= passed, entry.id
            assert bool(entry.conventions) == (entry.verdict == "convention"), entry.id


def test_faults_are_traced_to_lines_that_are_wrong_in_themselves():
    found = entries()
    assert all(found[origin].own_fault for entry in found.values() for origin in entry.inherits)
    traced = {
        n: (found[n].own_fault, set(found[n].inherits)) for n in ("A.8b", "15b", "A.22", "B.5")
    }
    assert traced == {
        "A.8b": (False, {"13"}),
        "15b": (False, {"13", "A.22"}),
        "A.22": (True, {"13"}),
        "B.5": (False, {"B.4a"}),
    }
    assert found["Table3.Gamma"].inherits == ("B.29",)  # and not the dropped poles that B.29 has
    assert not found["A.14"].effects


@pytest.mark.parametrize("number", ["7", "17"])
def test_the_effect_on_the_spectrum_is_that_of_the_printed_model(number):
    effect = entries()[number].effects[0]
    laser = reference_oscillator(effect.laser)
    printed, exact = (
        evaluate(laser, np.array([effect.detuning]), 0, m) for m in ("printed", "exact")
    )
    assert effect.ratio == pytest.approx(printed[0] / exact[0], rel=0.02)  # to first order in R


def test_most_passing_lines_rest_on_a_proof():
    passing = [x for x in full_audit().equations if x.verdict in ("exact", "convention")]
    unproved = {entry.id for entry in passing if entry.basis != "proof"}
    assert unproved == {"Table1.c", "Table1.gamma", "Table1.R", "Table3.P", "A.9", "B.10", "B.18"}
    assert len(passing) - len(unproved) >= 25


def test_no_verdict_or_quoted_figure_depends_on_the_unit_of_time():
    usual, rescaled = full_audit(), audit_lines(_LINES, Samples(rate_scale=100))
    assert errata.errata(rescaled) == errata.errata(usual)
    assert terminal.summary(rescaled) == terminal.summary(usual)
    for entry in (*rescaled.equations, *rescaled.claims):
        before = entries()[entry.id]
        assert (entry.holds_for, entry.conventions) == (before.holds_for, before.conventions)
        assert wording.effect_sentences(entry) == wording.effect_sentences(before), entry.id
        assert [x.summary for x in entry.evidence if x.method == "computation"] == [
            x.summary for x in before.evidence if x.method == "computation"
        ]
    # The figure that is not quoted does depend on it, down to its sign.
    first, second = (
        next(x for x in audit.equations if x.id == "17") for audit in (usual, rescaled)
    )
    assert first.effects[0].ratio < 0 < second.effects[0].ratio
    assert not first.effects[0].unit_free


def test_the_findings_hold_every_fault_that_reaches_a_spectrum():
    carried = {number for finding in full_audit().findings for number in finding.lines}
    assert {entry.id for entry, _ in wording.result_changers(full_audit())} <= carried
    assert carried == {number for number, x in entries().items() if x.severity == "prediction"}
    severities = [entries()[number].severity for number in ("13", "B.19a", "A.8b", "10b", "10a")]
    assert severities == ["prediction", "local", "inherited", "convention", "none"]


def test_causes_are_counted_once_and_each_is_in_the_errata():
    text = errata.errata(full_audit())
    by_cause = wording.lines_by_cause(full_audit())
    assert [entry.id for entry in by_cause["a lost dagger"]] == ["B.19a", "B.19b", "B.19c"]
    assert all(entries()[x].own_fault for lines, _ in causes._SHARED.values() for x in lines)
    for entry in entries().values():
        if entry.own_fault or entry.misprint:
            assert re.search(rf"[ |]{re.escape(entry.id)}[ ,.]", text), entry.id
    assert text.count("\n") <= 210
    assert "J. Opt. Soc. Am. B 36, C22. We have not seen" in text


def test_the_errata_page_is_current():
    written = (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")
    assert written == errata.errata(full_audit()), f"run {errata.REGENERATE}"


def test_the_summary_lists_every_line():
    listed = {tuple(row.split()[:2]) for row in terminal.summary(full_audit()).splitlines()}
    assert {(entry.id, entry.verdict) for entry in entries().values()} <= listed


def test_the_report_needs_nothing_outside_itself():
    html = page.html_report(full_audit())
    assert not re.search(r"<script|<link|<img|@import|url\(|href=\"[^#]", html)
    assert set(re.findall(r'href="#(.*?)"', html)) == set(entries())
    assert "\\" not in "".join(re.findall("<math.*?</math>", html))  # no unknown LaTeX command


PROBE = """<script>
const shown = () => [...document.querySelectorAll("article")].filter(a => a.offsetHeight).length;
const found = {all: shown()};
const fraction = document.querySelector("mfrac");
const [above, below] = [...fraction.children].map(part => part.getBoundingClientRect());
found.typeset = above.bottom <= below.top;
found.overflows = document.documentElement.scrollWidth > innerWidth;
for (const verdict of ["exact", "wrong"]) {
  document.getElementById("show-" + verdict).click();
  found[verdict] = shown();
}
document.body.textContent = JSON.stringify(found);
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_the_report_typesets_and_filters_in_a_browser(tmp_path):
    report = tmp_path / "report.html"
    report.write_text(page.html_report(full_audit()) + PROBE, encoding="utf-8")
    offline = "gpu quic background-networking component-update sync"
    flags = ["--headless", "--no-first-run", *(f"--disable-{each}" for each in offline.split())]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    dom = subprocess.run([*command, report.as_uri()], capture_output=True, timeout=300, check=True)
    verdicts = [entry.verdict for entry in entries().values()]
    assert json.loads(re.search(rb'\{"all".*?\}', dom.stdout)[0]) == {
        "all": len(verdicts),
        "typeset": True,
        "overflows": False,
        "exact": verdicts.count("exact"),
        "wrong": verdicts.count("wrong"),
    }

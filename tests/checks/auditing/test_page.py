"""The frame of a page of verdicts, as a client other than the audit uses it."""

from symnoise.checks.auditing import page


def test_text_stays_text_and_each_verdict_can_be_filtered():
    hostile = '<script>"&'
    body = [page.panels({"Read": ["a = b"], "Empty": []}), hostile]
    body.append(page.evidence_list([page.Test("fail", hostile, [hostile])]))
    cards = [
        page.Card(hostile, hostile, "unread", body, hostile, hostile),
        page.Card("2", "", "exact"),
    ]
    meanings = {"exact": "right", "wrong": "not right", "unread": hostile}
    opening = [hostile, page.table(hostile, [hostile], [[hostile]])]
    html = page.html_page(hostile, opening, {hostile: cards, "None": []}, meanings)
    assert "<script" not in html and "Empty" not in html and "None" not in html
    assert html.count("<article") == 2 and html.count("<math") == 1
    assert 'id="show-unread"' in html and "show-wrong" not in html

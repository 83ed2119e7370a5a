"""The report's part about Coq."""

import html
import re

from okpverify.evidence.results import document
from okpverify.proofs.coq.project import assemble
from okpverify.proofs.coq.records import REAL_AXIOMS, theorem_record
from okpverify.report.listing import Listing
from okpverify.report.page import Page


def test_a_theorem_stands_beside_its_claim_and_says_what_it_covers(committed):
    claim = next(claim for claim in committed["claims"] if claim["id"] == "zcl-lower")
    checked = theorem_record(assemble(), "zcl-lower", "8.16.1", list(REAL_AXIOMS), "")
    failed = theorem_record(assemble(), "pp-b-ratio", "8.16.1", [], "pp_b.v, line 9: <b>no</b>")

    def page(source):
        results = document(claims=[claim], coq=[checked | {"source": source}, failed])
        return Page().html(results, Listing(results, []))

    text = page(claim["source"])
    beside = html.unescape(re.search(r'<article id="zcl-lower">.*?</article>', text, re.S)[0])
    assert checked["statement"] in beside
    assert "Leaves out.</b> Randomized algorithms." in beside
    alone = re.search(r'<article id="coq-pp-b-ratio">.*?</article>', text, re.S)[0]
    assert "line 9: &lt;b&gt;no" in alone
    assert "Covers" not in alone
    assert "accepted 1 of 2" in text
    assert all(part in html.unescape(text) for part in (checked["definitions"], *REAL_AXIOMS))
    assert "other code" not in text
    assert "other code" in page("another")

"""A statement is set as a paper would set it, and says what was saved."""

import json
import re
import shutil
import subprocess

import pytest

from okpverify.evidence.results import document
from okpverify.report import latex, wording
from okpverify.report.publish import publish

JOINING = {"let", "suppose", "that", "then", "the", "following", "hold", "holds", "and", "be", "is", ",", "."}
ARTICLE = r"\documentclass[twocolumn]{article}\begin{document}\input{claims}\end{document}"


@pytest.fixture(scope="module")
def claims(committed, root):
    return committed["claims"] + json.loads((root / "tests/claims/format-1.json").read_bytes())["claims"]


def parts(text):
    return re.findall(r"\w+|\S", text.lower())


def test_only_joining_words_are_added(claims):
    for claim in claims:
        premises, conclusions = wording.arranged(claim["hypotheses"], claim["statement"])
        assert parts(" ".join(conclusions)) == parts(claim["statement"])
        saved = parts(" ".join(claim["hypotheses"]))
        assert [one for one in parts(premises) if one not in JOINING] == [
            one for one in saved if one not in JOINING
        ]
        for text in (premises, *conclusions):
            assert "".join(span.text for span in wording.spans(text)) == text


def test_the_hypotheses_come_first_and_formulas_are_told_from_prose():
    given = ["0 < ℓ ≤ u.", "1 ≤ a.", "A(p) is any online algorithm.", "For all v with 0 < v, s(v) ≥ 0."]
    assert wording.arranged(given, "It is false that 1 ≤ 0.") == (
        "Let 0 < ℓ ≤ u and 1 ≤ a. Let A(p) be any online algorithm. "
        "Suppose that for all v with 0 < v, s(v) ≥ 0. Then",
        ["it is false that 1 ≤ 0."],
    )
    text = "For a rule with 0 < least, IPA(ℓ, u) earns at least a on [L, U]."
    formulas = [span.text for span in wording.spans(text) if span.is_formula]
    assert formulas == ["0 < least", "IPA(ℓ, u)", "a", "[L, U]"]


def test_the_page_sets_a_theorem_and_calls_no_refuted_claim_one(committed, visit, tmp_path):
    chosen = [one for one in committed["claims"] if one["id"] in ("frontier-lower", "zcl-integral-finite")]
    page = visit(publish(document(claims=chosen), tmp_path))
    refuted, proved = (page.locator(f"#{one['id']} .theorem").first for one in chosen)
    assert refuted.inner_text().startswith("Refuted claim. Let 0 < L ≤ U and 0 < ε. Then ZCL(L, U, ")
    assert proved.inner_text().startswith("Theorem. Let A be any online algorithm")
    assert proved.locator("li").count() == proved.locator("li .formula").count() == 2
    assert "ℓ" in proved.locator(".formula").first.text_content()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the path")
def test_the_claims_compile_in_two_columns_within_the_margins(claims, tmp_path):
    odd = "$\\input{x}_%& ^^5c x_1^ a}{ 2²² '#' k_1=~ ☃ [1]."
    listed = [*claims, claims[0] | {"id": odd, "hypotheses": [odd], "statement": f"{odd} {odd}"}]
    (tmp_path / "claims.tex").write_text(latex.claims_text(listed), "ascii")
    (tmp_path / "paper.tex").write_text(ARTICLE)
    words = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


def test_an_ellipsis_ends_neither_a_sentence_nor_a_formula():
    chain = "Each o[1] ≤ ... ≤ o[n] fits."
    (theorem,) = wording.arranged_in_turn(f"Given: {chain} p ≤ U. Then: {chain} s(v) ≥ 0.")
    assert theorem.premises.startswith("Suppose that each o[1] ≤ ... ≤ o[n] fits. Let p ≤ U. Then")
    assert theorem.conclusions == [chain, "s(v) ≥ 0."]
    assert [span.text for span in wording.spans(chain)] == ["Each ", "o[1] ≤ ... ≤ o[n]", " fits."]

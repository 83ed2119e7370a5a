"""What the page says once the user's code has been edited."""

import gzip
import json
from pathlib import Path

import pytest

from okpverify.evidence.edits import outdated_results
from okpverify.evidence.results import document
from okpverify.model.sources import digest_of_file
from okpverify.report.publish import publish

RULE = """
import limits

class Mine:
    used = 0

    def offer(self, value, weight):
        amount = min(weight, 1 - self.used) if value >= limits.FLOOR else 0
        self.used += amount
        return amount
"""
FLAGS = ("mine.py:Mine", "--range", 1, 4, "--bound", 4, "--out", "out")
SEARCH = ("search", *FLAGS, "--budget", 100, "--jobs", 1)


def test_old_proofs_are_outdated_and_the_refutation_leads(cli, visit, tmp_path):
    Path("mine.py").write_text(RULE)
    Path("limits.py").write_text("FLOOR = 1")
    assert [cli(*words).code for words in (("certify", *FLAGS), ("prove", *FLAGS), SEARCH)] == [0, 0, 0]
    page = visit(tmp_path / "out" / "index.html")
    assert page.locator("article .badge").all_inner_texts() == ["tested", "bounded", "proved"]
    assert "values in [1, 4]" in page.inner_text("#certifications h3")
    Path("limits.py").write_text("FLOOR = 2")
    assert cli(*SEARCH, "--seed", 1).code == 1
    assert cli("replay", "out", "--no-solver").out.count("is outdated: limits.py has changed since") == 3
    Path("limits.py").unlink()
    assert cli("report", "out", "--out", "elsewhere").code == 0
    for folder in ("out", "elsewhere"):
        page = visit(tmp_path / folder / "index.html")
        earlier = [f"outdated, was {verdict}" for verdict in ("tested", "bounded", "proved")]
        assert page.locator("article .badge").all_inner_texts() == ["refuted", *earlier]
        assert page.locator(".proved, .bounded").count() == 0
        assert "refuted" in page.inner_text("#latest")
        assert "0 of 0 proved" in page.inner_text(".summary")


def test_a_released_certificate_is_outdated_only_while_its_file_differs(tmp_path, monkeypatch, root):
    saved = json.loads(gzip.decompress((root / "tests/evidence/format-2-f20079b.json.gz").read_bytes()))
    saved = document() | saved
    record, file = saved["certifications"][1], tmp_path / "sound.py"
    file.write_text("rule = 1\n")
    record["files"]["sound.py"] = digest_of_file(file)
    (tmp_path / "out").mkdir()
    monkeypatch.chdir(tmp_path / "out")
    for text, count in ((b"rule = 2\n", 1), (b"rule = 1\r\n", 0), (b"rule = 1", 0)):
        file.write_bytes(text)
        assert len(outdated_results(saved, [Path()])) == count
    later = saved["searches"][0] | {"id": "later", "sources": {"sound.py": digest_of_file(file)}}
    saved |= {"searches": [*saved["searches"], later], "order": ["searches/later"]}
    assert list(outdated_results(saved, [Path()])) == [f"searches/{saved['searches'][2]['id']}"]


@pytest.mark.parametrize(("key", "is_same"), [("outputs", True), ("source", False)])
def test_only_its_code_changes_a_notebook(tmp_path, key, is_same):
    cell = {"cell_type": "code", "source": ["rule = 1"], "outputs": []}
    for name, one in (("a", cell), ("b", cell | {key: ["rule = 2"]})):
        (tmp_path / f"{name}.ipynb").write_text(json.dumps({"cells": [one]}))
    assert (digest_of_file(tmp_path / "a.ipynb") == digest_of_file(tmp_path / "b.ipynb")) == is_same


def test_a_refuted_claim_has_no_tick(committed, visit, tmp_path):
    claims = [claim for claim in committed["claims"] if claim["id"] in ("pp-b-ratio", "mix-uncapped")]
    page = visit(publish(document(claims=claims), tmp_path))
    assert "✓" in page.text_content("#pp-b-ratio")
    assert "✓" not in page.text_content("#mix-uncapped")
    assert page.locator("#mix-uncapped .passed").count() == 0

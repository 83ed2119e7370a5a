"""Whatever a results file holds stays text."""

import copy
import json

import pytest

from okpverify.evidence import narration
from okpverify.evidence.results import document
from okpverify.report import latex
from okpverify.report import page as pages
from okpverify.report.publish import publish

MARKUP = "</script><img src=x onerror=alert(1)>\"' $\\input{x}_%&"


def test_a_users_path_and_error_stay_text(visit, cli, tmp_path):
    name = "<b id=bold>.py"
    (tmp_path / name).write_text(
        f"class Mine:\n  def offer(self, value, weight): raise ValueError({MARKUP!r})"
    )
    assert cli("search", f"{name}:Mine", "--budget", 100, "--jobs", 1, "--out", "found").code == 1
    assert cli("report", "found", "--out", "page").code == 0
    page = visit(tmp_path / "page" / "index.html")
    assert page.locator("img, #bold").count() == 0
    assert MARKUP in page.inner_text("#searches")
    assert name in page.inner_text("#searches h3")


def test_every_saved_text_stays_text_and_names_no_other_folder(visit, committed, tmp_path):
    claim, study = copy.deepcopy((committed["claims"][1], committed["experiments"][0]))
    claim.update(dict.fromkeys(("paper", "statement", "reason", "command"), MARKUP), id=f"../{MARKUP}")
    claim["curve"]["label"] = claim["evidence"][0]["name"] = claim["formula"][1] = MARKUP
    study["figures"][0].update(name="../../escaped", title=MARKUP, x_label=MARKUP)
    study["figures"][0]["series"][0]["label"] = study["table"]["rows"][0][0] = MARKUP
    page = visit(publish(document(claims=[claim], experiments=[study]), tmp_path / "out"))
    assert page.locator("img").count() == 0
    assert page.text_content("#experiments svg").count(MARKUP) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_latex_gets_no_command_from_the_text():
    assert latex.escaped("$\\input{x}_%& ^^5c λ\n\n☃") == (
        r"\$\textbackslash{}input\{x\}\_\%\& \textasciicircum{}\textasciicircum{}5c $\lambda$ ?"
    )


@pytest.mark.parametrize("formula", ["alert(1)", ["Add", "x);alert(1"]])
def test_a_formula_that_is_not_one_is_refused(cli, committed, tmp_path, formula):
    claim = copy.deepcopy(committed["claims"][1])
    derivation = next(entry for entry in claim["evidence"] if entry["kind"] == "derivation")
    derivation["steps"][0]["formula"] = formula
    (tmp_path / "results.json").write_text(json.dumps(document(claims=[claim])))
    assert cli("report", "results.json").refused("formula")
    assert not (tmp_path / "reports").exists()


def test_downloads_move_beside_the_page_when_it_would_grow_too_large(committed, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "ATTACHMENT_BYTES", 0)
    text = publish(document(claims=committed["claims"][:1]), tmp_path).read_text("utf-8")
    assert ";base64," not in text
    assert all(f"witnesses/{file.name}" in text for file in (tmp_path / "witnesses").iterdir())


def test_every_finding_is_shown_with_a_witness(visit, cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "class Mine:\n  def offer(self, value, weight): return weight + 0 / (value - 10)"
    )
    record = cli("search", "mine.py:Mine", "--range", 1, 10, "--budget", 300, "--jobs", 1, "--json").json
    assert {finding["violation"] for finding in record["findings"]} == {"capacity", "crash"}
    article = visit(publish(document(searches=[record]), tmp_path)).locator("#searches article")
    assert all(line in article.inner_text() for line in narration.details(record))
    assert article.locator("details:has-text('Witness of finding') .witness").count() == 2

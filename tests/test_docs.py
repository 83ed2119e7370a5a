"""Runs the manual's Python blocks, its `$ okpverify` lines and its notebook, and follows its links."""

import os
import re
import runpy
import shlex
import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest

ROOT = Path(__file__).resolve().parent.parent
README, TUTORIAL = ROOT / "README.md", ROOT / "docs" / "tutorial.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]


def missing_lines(shown, printed):
    """Returns what a page shows that was not printed. A page may wrap a line, and "..." marks a gap."""
    return [piece for piece in map(str.strip, re.split(r"\n|\.\.\.", shown)) if piece not in printed]


@pytest.mark.parametrize("page", [page for page in PAGES if page != TUTORIAL], ids=lambda page: page.name)
def test_examples_run(page, cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, block in re.findall(
        r"^```(python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S
    ):
        if language == "python":
            exec(compile(block, f"<{page.name}>", "exec"), {"__name__": "__main__"})
            continue
        for line, shown in re.findall(r"^\$ okpverify (.*)\n((?:(?!\$).*\n)*)", block, re.M):
            done = cli(*shlex.split(line))
            assert done.code == shown.startswith("refuted"), f"{line}\n{done.err}"
            assert done.out.startswith(shown.partition("\n")[0].removesuffix("..."))
            if page == README:
                assert missing_lines(shown, done.out) == [], done.out


@pytest.fixture
def tutorial():
    return runpy.run_path(str(ROOT / ".ci" / "tutorial.py"))


def test_the_notebook_is_made_from_the_tutorial(tutorial):
    made = tutorial["notebook_of"](TUTORIAL.read_text("utf-8"))
    assert nbformat.read(tutorial["NOTEBOOK"], 4).cells == made.cells, "run .ci/tutorial.py"


def test_the_notebook_runs_and_shows_what_the_tutorial_says(tutorial, tmp_path, monkeypatch):
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # The user's own kernels and settings stay out.
        monkeypatch.setenv(folder, str(tmp_path / folder))
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(tutorial["NOTEBOOK"], 4)
    nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell, (_, shown) in zip(cells, tutorial["CELL"].findall(TUTORIAL.read_text("utf-8")), strict=True):
        printed = "\n".join(output.data["text/plain"] for output in cell.outputs if "data" in output)
        assert missing_lines(shown, printed) == [], printed
    assert any("image/png" in output.get("data", {}) for output in cells[-1].outputs)
    assert (tmp_path / "ratio.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings
            ]


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", README.read_text("utf-8")))
    assert linked == {page.name for page in PAGES if page != README}

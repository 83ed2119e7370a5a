"""docs/trust.md must name all that a verdict of proved depends on."""

import re
import runpy

import pytest


@pytest.fixture
def page(root):
    return (root / "docs" / "trust.md").read_text("utf-8")


@pytest.fixture
def counter(root):
    return runpy.run_path(str(root / "benchmarks" / "trusted_lines.py"))


def counts(page):
    return [int(count.replace(",", "")) for count in re.findall(r"(?<=\|) \**([\d,]+)\** (?=\|)", page)]


def test_the_listed_sizes_are_about_right(page, counter):
    assert counts(page) == pytest.approx(counts(counter["recounted"](page)), rel=0.03, abs=5), (
        "run benchmarks/trusted_lines.py"
    )


def test_the_readme_repeats_the_totals(root, page):
    totals = [counts(row)[0] for row in page.splitlines() if row.startswith("| **In all**")]
    said = re.search(
        r"`check` trusts about ([\d,]+) lines.*?about ([\d,]+) more",
        (root / "README.md").read_text("utf-8"),
        re.S,
    )
    assert [int(figure.replace(",", "")) for figure in said.groups()] == pytest.approx(totals, rel=0.05)


def test_each_file_of_the_kernel_and_of_certify_is_listed_or_said_to_be_untrusted(root, page, counter):
    cells = re.findall(r"(?m)^\| (`[^|]+)\|", page[page.index("## What `check` trusts") :])
    untrusted = re.search(r"(?s)The rest of `proofs/certify/`(.*?)\n\n", page)[1]
    untrusted = re.sub(r"`(\S+)`", r"`proofs/certify/\1`", untrusted)
    named = {file for cell in (*cells, untrusted) for file in counter["files_in"](cell)}
    for folder in ("kernel", "certify"):
        assert {path for path in (root / "proofs" / folder).rglob("*.py") if path.stem != "__init__"} <= named


def test_the_kernel_imports_no_other_part_of_the_proofs(root):
    for path in (root / "proofs" / "kernel").glob("*.py"):
        assert not re.search(r"^\s*from (\.\.|okpverify\.proofs)", path.read_text("utf-8"), re.M), path


def test_nothing_else_reaches_for_the_kernels_constructor(root):
    for folder in ("proofs", "okpverify", "adversaries"):
        for path in (root / folder).rglob("*.py"):
            reaches = re.search(
                r"\b_made\(|import .*\b_made\b|__new__\(\w*\.?Theorem", path.read_text("utf-8")
            )
            assert path == root / "proofs" / "kernel" / "theorem.py" or not reaches, path

"""docs/trust.md must name all that a verdict of proved depends on."""

import ast
import re

import pytest


def lines_of_code(path):
    text, skipped = path.read_text("utf-8"), set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import | ast.ImportFrom) or (
            isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        ):
            skipped |= set(range(node.lineno, node.end_lineno + 1))
    lines = enumerate(map(str.strip, text.splitlines()), 1)
    return sum(1 for number, line in lines if line and line[0] != "#" and number not in skipped)


@pytest.fixture
def listed(root):
    rows = re.findall(
        r"^\| `(\S+\.py)` \| (\d+) \| (\d+) \|", (root / "docs" / "trust.md").read_text("utf-8"), re.M
    )
    return {root / name: (int(lines), int(code)) for name, lines, code in rows}


def test_the_whole_kernel_is_listed_with_about_its_size(root, listed):
    assert {
        path for path in (root / "proofs" / "kernel").glob("*.py") if path.stem != "__init__"
    } <= listed.keys()
    for path, sizes in listed.items():
        assert (len(path.read_text("utf-8").splitlines()), lines_of_code(path)) == pytest.approx(
            sizes, abs=5
        ), path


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

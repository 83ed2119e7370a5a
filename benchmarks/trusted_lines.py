"""Counts the lines of the files and folders that docs/trust.md lists, and writes the counts into that page.

A row in bold sums the rows below it, and "In all" sums its whole table.
"""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "trust.md"


def lines_of(path: Path) -> tuple[int, int]:
    """All its lines, and those that are no blank, comment, docstring or import."""
    text, skipped = path.read_text("utf-8"), set[int]()
    for node in ast.walk(ast.parse(text)):
        is_text = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if isinstance(node, ast.stmt) and (is_text or isinstance(node, ast.Import | ast.ImportFrom)):
            skipped |= set(range(node.lineno, (node.end_lineno or node.lineno) + 1))
    lines = [line.strip() for line in text.splitlines()]
    code = [line for number, line in enumerate(lines, 1) if line and line[0] != "#" and number not in skipped]
    return len(lines), len(code)


def files_in(cell: str) -> list[Path]:
    paths = [ROOT / name for name in re.findall(r"`(\S+)`", cell)]
    return [file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path])]


def counted(table: str) -> str:
    head, rule, *rows = table.splitlines()
    cells = [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows]
    group: list[Path] = []
    for row in reversed(cells):
        files, mark = files_in(row[0]), "**" if row[0].startswith("**") else ""
        if row[0] == "**In all**":
            files = [file for other in cells for file in files_in(other[0])]
        elif mark:
            files, group = group, []
        else:
            group += files
        row[1:3] = (f"{mark}{sum(column):,}{mark}" for column in zip(*map(lines_of, files), strict=True))
    return "\n".join([head, rule, *(f"| {' | '.join(row)} |".replace("|  |", "| |") for row in cells), ""])


def recounted(page: str) -> str:
    return re.sub(r"(?m)^\| File \| Lines .*\n(\|.*\n)+", lambda table: counted(table[0]), page)


if __name__ == "__main__":
    PAGE.write_text(recounted(PAGE.read_text("utf-8")), "utf-8")

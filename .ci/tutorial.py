"""Writes examples/tutorial.ipynb from docs/tutorial.md. A test holds the notebook to that page."""

import re
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parent.parent
PAGE, NOTEBOOK = ROOT / "docs" / "tutorial.md", ROOT / "examples" / "tutorial.ipynb"
CELL = re.compile(r"^```python\n(.*?)\n```\n(?:\n```text\n(.*?)```\n)?", re.M | re.S)
"""This matches a block of code, and the output that the page shows for it."""


def notebook_of(page: str) -> nbformat.NotebookNode:
    """Leaves out the page's outputs, since the notebook makes its own."""
    parts, cells = CELL.split(page), []
    for text, code in zip(parts[::3], [*parts[1::3], None], strict=True):
        if text.strip():
            linked = re.sub(r"\]\((?!https:|\.\./)", "](../docs/", text.strip())
            cells.append(nbformat.v4.new_markdown_cell(linked, id=f"cell-{len(cells)}"))
        if code:
            cells.append(nbformat.v4.new_code_cell(code, id=f"cell-{len(cells)}"))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


if __name__ == "__main__":
    nbformat.write(notebook_of(PAGE.read_text("utf-8")), NOTEBOOK)

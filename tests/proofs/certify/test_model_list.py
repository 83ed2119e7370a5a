"""The list in docs/models.md is that of the table of models. Run this file to write it again."""

import re
from pathlib import Path

from okpverify.proofs.certify.interpreter.data.utilities import PARTS
from okpverify.proofs.certify.interpreter.models import TABLE
from okpverify.proofs.certify.interpreter.models.computations import PURE
from okpverify.proofs.certify.interpreter.models.entry import Style
from okpverify.proofs.certify.interpreter.models.kinds import KINDS

PAGE, HEADING = Path(__file__).resolve().parents[3] / "docs" / "models.md", "## Kinds of argument\n"
ON_CONSTANTS = """\
Where every argument is a constant, or a list, tuple or flat array of constants, these are simply run.
So is every function of `math`, and every ufunc of `numpy` and `scipy.special`. The result must be such
data too. A call that warns, or that would change an array, is a fault. Dates, paths and patterns count as
constants, and the environment is read as it is while `certify` runs."""
OF_OBJECTS = """\
These parts of the library's objects are read for real, if the object and the arguments are constants. Of a
time or an id that differs from run to run, they give only a type. A new parser may be filled by
`read_string`. A `csv` writer has `writerow` and `writeheader`, and an adapter logs as its logger does."""


def listing():
    lines = ["", "| Kind | Meaning |", "| --- | --- |"]
    lines += [f"| `{word}` | {kind.description} |" for word, kind in KINDS.items()]
    homes = {}
    for entry in TABLE:
        home, _, name = entry.name.rpartition(".")
        accepts = f"`({entry.accepts})`".replace("|", r"\|")
        note = ", entry by entry" if entry.style is Style.ELEMENTWISE else ""
        homes.setdefault(home, {}).setdefault(accepts + note, []).append(f"`{name}`")
    lines += ["", "## Functions and methods", "", "| In | Names | Arguments |", "| --- | --- | --- |"]
    for home, rows in sorted(homes.items()):
        lines += [f"| `{home}` | {', '.join(names)} | {accepts} |" for accepts, names in rows.items()]
    lines += ["", "## On constants", "", ON_CONSTANTS, "", "| In | Names |", "| --- | --- |"]
    lines += [f"| `{home}` | `{'`, `'.join(sorted(names.split()))}` |" for home, names in PURE.items()]
    lines += ["", OF_OBJECTS, "", "| Object | Parts |", "| --- | --- |"]
    parts = {re.sub("Posix|Windows|_", "", kind.__name__): names for kind, names in PARTS.items() if names}
    lines += [f"| `{kind}` | `{'`, `'.join(sorted(set(names.split())))}` |" for kind, names in parts.items()]
    return "\n".join(lines) + "\n"


def test_the_docs_list_what_the_table_holds():
    assert PAGE.read_text().partition(HEADING)[2] == listing()


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text().partition(HEADING)[0] + HEADING + listing())

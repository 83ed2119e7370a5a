"""`okpverify frontier --profile`: the least c for which a profile can be promised, and its rule."""

from __future__ import annotations

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from okpverify.cli.conclusion import finish
from okpverify.cli.output import Exit, print_json
from okpverify.model.errors import InputError

if TYPE_CHECKING:
    from okpverify.problems.setting import Setting

_EXITS = {"proved": Exit.FINE, "refuted": Exit.VIOLATION, "unknown": Exit.INCONCLUSIVE}


def answer_profile(
    text: str, setting: Setting, cap: Fraction | None, write: Path | None, out: Path, as_json: bool
) -> int:
    from okpverify.algorithms.profiles.program import program
    from okpverify.algorithms.profiles.scale import kept
    from okpverify.evidence.profiles import narration, profile_of, solved_profile
    from okpverify.evidence.results import FILE_NAME, existing_results
    from okpverify.model.storage import write_atomically

    if write is not None and write.is_dir():
        raise InputError(f"--write {write} is a folder; name a file, such as rule.py")
    existing_results(out)
    record = solved_profile(text, setting, cap)
    lines, profile = narration(record), profile_of(record)
    if witness := record["witness"]:
        lines.append(f"--json lists {len(witness['items']):,} items that forbid it, as the witness.")
    if write is not None:
        if (found := kept(profile)) and (profile.has_scale or record["verdict"] == "proved"):
            write_atomically(write, program(profile, found, record["command"]))
            lines.append(f"Rule: {write}:Rule")
        else:
            lines.append(f"No rule is known to keep it, so {write} was not written.")

    def show(_: object) -> None:
        if as_json:
            print_json(record)
        else:
            print(*lines, f"Evidence: {out / FILE_NAME}", sep="\n")

    finish(out, "profiles", [record], show)
    return _EXITS[record["verdict"]]

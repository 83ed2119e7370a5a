"""Printing and saving what `search` and `prove` found."""

from __future__ import annotations

import json
import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from okpverify.cli.conclusion import finish
from okpverify.cli.output import print_json, print_table
from okpverify.model.flags import CONVENTIONS, Given, as_words

if TYPE_CHECKING:
    from okpverify.evidence.records.certify import CertifyRecord
    from okpverify.evidence.records.prove import ProveRecord
    from okpverify.evidence.records.search import JudgedRecord, SearchRecord
    from okpverify.evidence.records.witness import WitnessRecord


def finish_search(
    record: SearchRecord | ProveRecord, out: Path, as_json: bool, conventions: Given, verbose: bool
) -> None:
    """Saves the record and its witnesses in place of those of an earlier run, and prints it."""
    from okpverify.evidence import summaries

    def show(filed: list[SearchRecord | ProveRecord]) -> None:
        if as_json:
            print_json(filed[0])
        else:
            print(*summaries.of_search(filed[0]), sep="\n")
            print_witnesses(filed[0], out, conventions, verbose)

    finish(out, "searches", [record], show, partial(witness_files, out))


def witness_files(out: Path, record: JudgedRecord) -> dict[str, str | None]:
    """Returns the text of each witness file by its name, and None for each that an earlier run left."""
    stale = dict.fromkeys(path.name for path in out.glob(f"{record['id']}-finding-*.json"))
    texts = {key: one and json.dumps(one, allow_nan=False) + "\n" for key, one in _witnesses(record).items()}
    return stale | {_file_name(record, key): text for key, text in texts.items()}


def _file_name(record: JudgedRecord, key: str) -> str:
    return f"{record['id']}-{key}.json"


def _witnesses(record: JudgedRecord) -> dict[str, WitnessRecord | None]:
    """Returns the witnesses by the names of their files. A lone accusation needs no file of its own."""
    findings = record.get("findings", [])
    numbered = [(at, one) for at, one in enumerate(findings, 1) if len(findings) > 1 or "trial" in one]
    shown = {f"finding-{number}": one.get("smallest", one["witness"]) for number, one in numbered}
    return {"witness": record["witness"], "smallest": record["smallest"], **shown}


def print_witnesses(
    record: SearchRecord | ProveRecord | CertifyRecord, out: Path, conventions: Given, verbose: bool
) -> None:
    """Prints a small witness for each fault, and the next step. With `verbose`, it prints every witness."""
    from okpverify.evidence import narration, summaries
    from okpverify.evidence.commands import is_playable, setting_flags
    from okpverify.evidence.records import present
    from okpverify.evidence.shells import command_line
    from okpverify.problems.setting import Setting

    witnesses, findings = _witnesses(record), enumerate(record.get("findings", []), 1)
    tried = {f"finding-{at}": f"Finding {at} ({one['trial']})" for at, one in findings if "trial" in one}
    for key, title in (_titles(record, verbose) | tried).items():
        witness = present(witnesses[key])
        if verbose or key not in tried:
            print(f"\n{narration.heading(title, witness)}")
            if witness["items"]:
                print_table(narration.columns(witness), narration.steps(witness))
            print(narration.conclusion(witness))
        if not is_playable(witness):
            continue
        words = ["okpverify", "run", record["algorithm"], str(out / _file_name(record, key))]
        words += setting_flags(Setting.of(**witness["setting"]))
        words += record["reading"]["flags"] if "reading" in record else as_words(CONVENTIONS, conventions)
        words += ["--bound", witness["bound"]] if witness["bound"] else []
        words += ["--seed", str(witness["seed"])] if "seed" in witness else []
        print(f"Play it: {command_line(words)}")
    if verbose:
        print(f"\nRepeat this: {command_line(shlex.split(record['command']))}")
    if step := summaries.next_step(record):
        print(step)
    elif not record["violation"]:
        print(f"Next, read the proof in {out / 'index.html'}, or add --verbose.")


def _titles(record: SearchRecord | ProveRecord | CertifyRecord, verbose: bool) -> dict[str, str]:
    from okpverify.evidence.findings import accusations

    if len(accused := accusations(record)) > 1:
        return {
            f"finding-{number}": f"Finding {number} ({one['scope']})" for number, one in enumerate(accused, 1)
        }
    if not record["smallest"]:
        is_telling = record["violation"] or (record["witness"] and record["witness"]["ratio"] == "inf")
        return {"witness": "Worst instance"} if record["witness"] and (verbose or is_telling) else {}
    if record["smallest"] == record["witness"]:
        return {
            "witness": "Shortest witness" if record["method"] == "prove" else "Worst and smallest witness"
        }
    worst = {"witness": "Worst instance"} if verbose else {}
    return worst | {"smallest": "Smallest witness"}

"""Printing and saving what `search` and `prove` found."""

import json
import shlex
from pathlib import Path
from typing import Any

from okpverify.cli.output import print_table
from okpverify.model.flags import CONVENTIONS, Given, as_words

_CUT_SHORT = {
    "seconds": "The time cap ended the search before its budget did, so another run may find something else.",
    "interrupt": "Interrupted. This is the best result so far.",
}


def save_witnesses(record: dict[str, Any], out: Path) -> dict[str, Path]:
    from okpverify.model.storage import write_atomically

    files = {key: out / f"{record['id']}-{key}.json" for key in ("witness", "smallest") if record[key]}
    for key, path in files.items():
        write_atomically(path, json.dumps(record[key], allow_nan=False) + "\n")
    return files


def print_finding(record: dict[str, Any], files: dict[str, Path], conventions: Given) -> None:
    from okpverify.evidence import narration
    from okpverify.evidence.commands import setting_flags
    from okpverify.model.setting import Setting

    print(narration.finding(record))
    if record.get("stopped") in _CUT_SHORT:
        print(_CUT_SHORT[record["stopped"]])
    titles = {"witness": "Worst instance", "smallest": "Smallest witness"}
    if record["smallest"] == record["witness"]:
        titles = {
            "witness": "Shortest witness" if record["method"] == "prove" else "Worst and smallest witness"
        }
    for key in filter(record.get, titles):
        witness = record[key]
        print(f"\n{narration.heading(titles[key], witness)}")
        print_table(narration.COLUMNS, narration.steps(witness))
        print(narration.conclusion(witness))
        # One run shows neither a mean nor what is left over from earlier runs.
        if "mean" in witness or witness["violation"] == "not-online":
            continue
        words = ["okpverify", "run", record["algorithm"], str(files[key])]
        words += setting_flags(Setting.of(**witness["setting"])) + as_words(CONVENTIONS, conventions)
        words += ["--bound", witness["bound"]] if witness["bound"] else []
        words += ["--seed", str(witness["seed"])] if "seed" in witness else []
        print(f"Play it: {shlex.join(words)}")
    print(f"\nRepeat this: {record['command']}")

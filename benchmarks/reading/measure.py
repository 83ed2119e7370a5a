"""How often code that was written without sight of the recogniser is judged rightly, with no convention flag.

    python benchmarks/reading/measure.py [FOLDER] [--only TEXT] [--budget N]

The folder's manifest.json gives each program's flags and says whether it meets its bound. The programs and
their labels were written by a language model.
"""

import argparse
import contextlib
import io
import json
import os
import tempfile
import time
from collections import Counter
from pathlib import Path

from okpverify.cli.main import invoke


def outcome(case, budget, out):
    """Right, refused or wrong; and what the command said."""
    words = [
        "search",
        case["target"],
        *case["flags"],
        "--budget",
        str(budget),
        "--jobs",
        "1",
        "--json",
        "--out",
        out,
    ]
    printed, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(errors):
        code = invoke(words)
    if code not in (0, 1):
        return "refused" if code == 2 else "wrong", errors.getvalue().strip()
    record = json.loads(printed.getvalue())
    said = f"{record['verdict']} ({record['violation'] or record['ratio']}): {record['reading']['text']}"
    return "right" if (code == 0) == case["sound"] else "wrong", said


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / "programs")
    parser.add_argument("--only", default="")
    parser.add_argument("--budget", type=int, default=2000)
    options = parser.parse_args()
    cases = [
        c for c in json.loads((options.folder / "manifest.json").read_text()) if options.only in c["target"]
    ]
    os.chdir(options.folder)
    counts = Counter()
    with tempfile.TemporaryDirectory() as out:
        for case in cases:
            start = time.process_time()
            kind, said = outcome(case, options.budget, out)
            counts[case["sound"], kind] += 1
            print(f"{kind:8}{time.process_time() - start:5.1f} s  {case['target']}  {said}", flush=True)
    print(
        "\n| Programs | Count | Judged rightly | Refused | Judged wrongly |\n| --- | --- | --- | --- | --- |"
    )
    for title, labels in (("Sound", [True]), ("Faulty", [False]), ("All", [True, False])):
        row = [sum(counts[label, kind] for label in labels) for kind in ("right", "refused", "wrong")]
        print("|", " | ".join(map(str, [title, sum(row), *row])), "|")


if __name__ == "__main__":
    main()

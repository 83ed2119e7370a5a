"""How often `certify` proves sound rules that were written without sight of it, and no faulty one.

    python benchmarks/natural/measure.py [FOLDER] [--only TEXT] [--jobs N]

The folder's manifest.json gives each program's file, name and flags, and says whether it meets its bound.
Each program gets one command, with no convention flag. The exit code is 1 if a faulty one is proved.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

OUTCOMES = {0: "proved", 1: "refuted", 3: "unknown", 2: "refused", 70: "failed"}


def outcome(folder, case):
    """Returns the verdict, and a line with what the command said."""
    target, start = f"{case['file']}:{case['name']}", time.monotonic()
    with tempfile.TemporaryDirectory() as out:
        words = [sys.executable, "-m", "okpverify", "certify", target, *case["flags"], "--json", "--out", out]
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
    verdict = OUTCOMES.get(done.returncode, "failed")
    record = json.loads(done.stdout or "{}")
    said = record.get("reason") or record.get("violation") or done.stderr.strip()
    if verdict == "proved":
        said = ", ".join(f"{found['violation']} ({found['scope']})" for found in record["findings"])
    label = "sound" if case["sound"] else "faulty"
    return verdict, f"{label:7}{verdict:8}{time.monotonic() - start:6.1f} s  {target}  {said}"


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent / "programs")
    parser.add_argument("--only", nargs="+", default=[""])
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    listed = json.loads((options.folder / "manifest.json").read_text())
    cases = [case for case in listed if any(text in case["file"] for text in options.only)]
    counts = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        for case, (verdict, line) in zip(
            cases, pool.map(partial(outcome, options.folder), cases), strict=True
        ):
            counts[case["sound"], verdict] += 1
            print(line, flush=True)
    print("\n| Programs | Count |", " | ".join(map(str.capitalize, OUTCOMES.values())), "|")
    print("| --- " * (len(OUTCOMES) + 2) + "|")
    for title, label in (("Sound", True), ("Faulty", False)):
        row = [counts[label, verdict] for verdict in OUTCOMES.values()]
        print("|", " | ".join(map(str, [title, sum(row), *row])), "|")
    sys.exit(counts[False, "proved"] > 0)


if __name__ == "__main__":
    main()

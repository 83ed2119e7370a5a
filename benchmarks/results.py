"""How much longer a command takes in a folder that holds many results than in an empty one.

Usage: python benchmarks/results.py [--records N] [--runs N] [--claims]

The records are copies of four real ones, each with an id and a part of its own. One takes more than 1 MB.
`--claims` adds the committed report's claims, which a full `check` leaves in the folder.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from okpverify.evidence.results import load_results, save_records

HERE = Path(__file__).resolve().parent.parent
ORIGINALS = (
    "certify zcl --range 1 100 --small-items --bound 5.6045",
    "certify zcl --range 1 100 --small-items",
    "certify ipa --range 1 100",
    "search zcl --range 1 100 --budget 300 --jobs 1",
)
COMMANDS = ("search pp-b --range 1 {U} --budget 100 --jobs 1", "certify zcl --range 1 {U}")
TARGET = 1.5


def measure(arguments: str, out: Path) -> tuple[float, float]:
    """Runs a command, and returns its seconds and its CPU seconds."""
    started, spent = time.perf_counter(), sum(os.times()[2:4])
    words = [sys.executable, "-m", "okpverify", *arguments.split(), "--out", str(out)]
    done = subprocess.run(words, cwd=HERE, capture_output=True, text=True)
    if done.returncode not in (0, 1, 3):
        raise SystemExit(f"okpverify {arguments} exited with {done.returncode}: {done.stderr}")
    return time.perf_counter() - started, sum(os.times()[2:4]) - spent


def fill(folder: Path, originals: Path, count: int) -> None:
    saved = load_results(originals)
    records = [(section, record) for section in ("certifications", "searches") for record in saved[section]]
    for number in range(count):
        section, record = records[number % len(records)]
        save_records(folder, section, [record | {"id": f"copy-{number}"}])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=500)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many")
    parser.add_argument("--claims", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        originals, full = Path(scratch, "originals"), Path(scratch, "full")
        for arguments in ORIGINALS:
            measure(arguments, originals)
        fill(full, originals, options.records)
        if options.claims:
            save_records(full, "claims", load_results(HERE / "reports" / "paper")["claims"])
        print(f"Drawing the page from nothing takes {measure(f'report {full}', full)[1]:.2f} CPU seconds.")
        for pattern in ("results.json", "records/*", "index.html"):
            print(f"{pattern}: {sum(file.stat().st_size for file in full.glob(pattern)) / 1e6:.1f} MB")
        print(f"\n| Command | Seconds with none | With {options.records} | Factor | In CPU time | Target |")
        print("| --- |" + " ---: |" * 5)
        for command in COMMANDS:
            # Each run adds a new record, and the two folders take turns.
            lines = [command.format(U=10 + run) for run in range(options.runs)]
            runs = [
                (*measure(line, Path(tempfile.mkdtemp(dir=scratch))), *measure(line, full)) for line in lines
            ]
            none, none_cpu, many, many_cpu = map(statistics.median, zip(*runs, strict=True))
            factors = f"{many / none:.2f} | {many_cpu / none_cpu:.2f}"
            print(f"| `{lines[0]}` | {none:.2f} | {many:.2f} | {factors} | {TARGET} |", flush=True)


if __name__ == "__main__":
    main()

"""How much longer a command takes in a folder that holds many results than in an empty one.

Usage: python benchmarks/results.py [--records N] [--runs N] [--claims]

The records are copies of a real certificate of 1.3 MB, which share one part. `--claims` adds the committed
report's claims to the full folder, as `check` would.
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
from okpverify.model.parts import abridged

HERE = Path(__file__).resolve().parent.parent
ORIGINAL = "certify examples/certified.py:SquareRoot --range 1 100"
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


def fill(folder: Path, count: int) -> None:
    measure(ORIGINAL, folder)
    [record] = load_results(folder)["certifications"]
    short = abridged(record, folder)
    save_records(folder, "certifications", [short | {"id": f"copy-{at}"} for at in range(count - 2)])
    save_records(folder, "certifications", [record | {"id": "last"}])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=500)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many")
    parser.add_argument("--claims", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        fill(full := Path(scratch, "full"), options.records)
        if options.claims:
            save_records(full, "claims", load_results(HERE / "reports" / "paper")["claims"])
        print(f"Drawing the page from nothing takes {measure(f'report {full}', full)[1]:.2f} CPU seconds.")
        sizes = {name: (full / name).stat().st_size / 1e6 for name in ("results.json", "index.html")}
        sizes["each part"] = next((full / "records").iterdir()).stat().st_size / 1e6
        print(", ".join(f"{name}: {size:.2f} MB" for name, size in sizes.items()))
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

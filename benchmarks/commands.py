"""Wall time and peak memory of whole commands, with their worker processes. Needs psutil.

Usage: python benchmarks/commands.py [--runs N] [--replay] [CHECKOUT]

With the folder of an earlier checkout, its commands take turns with these, and each time is also given as a
share of its time.
"""

import argparse
import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

HERE = Path(__file__).resolve().parent.parent
COMMANDS = {
    "check --out claims": 1.75,
    "report claims --out page": None,
    "certify zcl --range 1 100 --out certificate": 2,
    "experiment ratios --out study": 2,
    "search pp-a --range 1 1000 --budget 2000 --out claims": None,
    "game --range 1 1000 --steps 4999 --out game": None,
    "--help": None,
}
"""Each with the most that it should take, as a multiple of its time in release f20079b."""
REPLAYS = ("replay claims --no-solver", "replay claims")


def measure(arguments: str, checkout: Path, folder: Path) -> tuple[float, float, float]:
    """Seconds, CPU seconds and peak MB."""
    folder.mkdir(exist_ok=True)
    started, spent, peak = time.perf_counter(), sum(os.times()[2:4]), 0
    process = psutil.Popen(
        [sys.executable, "-m", "okpverify", *arguments.split()],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(checkout)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(min(0.1, (time.perf_counter() - started) / 50))
    if process.returncode:
        raise SystemExit(f"okpverify {arguments} exited with {process.returncode} in {checkout}")
    return time.perf_counter() - started, sum(os.times()[2:4]) - spent, peak / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", nargs="?", type=Path)
    parser.add_argument("--runs", type=int, default=1, help="the median of this many")
    parser.add_argument("--replay", action="store_true", help="add the replays, which take minutes")
    options = parser.parse_args()
    checkouts = [HERE, *([options.checkout.resolve()] if options.checkout else [])]
    print("| Command | Seconds | Peak MB | Earlier, seconds | Share | Single runs | CPU share | Target |")
    print("| --- |" + " ---: |" * 7)
    with tempfile.TemporaryDirectory() as scratch:
        for checkout in checkouts:  # The first study of an installation compiles its kernels.
            measure("experiment ratios --instances 1", checkout, Path(tempfile.mkdtemp(dir=scratch)))
        for arguments, target in (COMMANDS | dict.fromkeys(REPLAYS if options.replay else ())).items():
            # Each run has a folder of its own, so that it finds nothing from the one before.
            runs = [
                [measure(arguments, code, Path(scratch, f"{run}-{at}")) for at, code in enumerate(checkouts)]
                for run in range(options.runs)
            ]
            now, *earlier = (
                list(map(statistics.median, zip(*own, strict=True))) for own in zip(*runs, strict=True)
            )
            compared = " | | | "
            for before in earlier:
                shares = [ours[0] / theirs[0] for ours, theirs in runs]
                compared = f"{before[0]:.2f} | {now[0] / before[0]:.2f} | "
                compared += f"{min(shares):.2f} to {max(shares):.2f} | {now[1] / before[1]:.2f}"
            print(
                f"| `{arguments}` | {now[0]:.2f} | {now[2]:.0f} | {compared} | {target or ''} |", flush=True
            )


if __name__ == "__main__":
    main()

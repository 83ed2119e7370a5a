"""Time and peak memory of `okpverify run` on large files. Usage: run_large.py [ITEMS [CASE...]]"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

_CHUNK = 10**5
CASES = {
    "prices": ("pp-a", "{0:.2f}\n", ["--weight", "0.00001"]),
    "doubles": ("zcl", "{0!r},{1!r}\n", []),
    "totals": ("pursuit", "{0!r},{1!r}\n", ["--totals"]),
    "whole": ("fr2int", "{0:.2f},{1:.9f}\n", []),
}
"""The algorithm, how a row is written, and the flags."""


def write_items(path: Path, count: int, row: str) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as stream:
        for start in range(0, count, _CHUNK):
            size = min(_CHUNK, count - start)
            values, weights = 1 + 999 * rng.random(size) ** 5, (1 + rng.random(size)) * 10 / count
            stream.writelines(map(row.format, values.tolist(), weights.tolist()))


def measure(arguments: list[str]) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak megabytes."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "okpverify", "run", *arguments, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        _, status, usage = os.wait4(process.pid, 0)
        if status or json.load(process.stdout)["arithmetic"] != "compiled":
            raise SystemExit(f"{command} failed, or did not take the compiled path")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def main() -> None:
    largest = int(sys.argv[1]) if sys.argv[1:] else 10**7
    print("| File | Algorithm | Items | File MB | Seconds | CPU seconds | Peak MB | Time over a tenth's |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "items.csv")
        for case in sys.argv[2:] or CASES:
            algorithm, row, flags = CASES[case]
            earlier = None
            # The first, short run fills the compiler's cache.
            for count in (30_000, largest // 10, largest):
                write_items(path, count, row)
                wall, cpu, peak = measure([algorithm, str(path), *flags])
                growth = f"{wall / earlier:.1f}" if count == largest else ""
                if earlier:
                    cells = (
                        f"{count:,} | {path.stat().st_size / 1e6:.0f} | {wall:.1f} | {cpu:.1f} | {peak:.0f}"
                    )
                    print(f"| {case} | {algorithm} | {cells} | {growth} |", flush=True)
                earlier = wall


if __name__ == "__main__":
    main()

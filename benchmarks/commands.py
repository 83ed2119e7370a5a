"""Wall time and peak memory of whole commands, with their worker processes. Needs psutil."""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil

COMMANDS = (
    ("--help", 9),
    ("check", 3),
    ("replay reports/latest --no-solver", 1),
    ("replay reports/latest", 1),
    ("game --range 1 1000 --steps 4999 --out game", 3),
)


def measure(arguments: str, folder: str) -> tuple[float, float]:
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "okpverify", *arguments.split()]
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(min(0.1, (time.perf_counter() - started) / 50))
    if process.returncode:
        raise SystemExit(f"okpverify {arguments} exited with {process.returncode}")
    return time.perf_counter() - started, peak / 2**20


def main() -> None:
    print("| Command | Runs | Median seconds | Peak MB, all processes |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for arguments, runs in COMMANDS:
            seconds, peaks = zip(*(measure(arguments, folder) for _ in range(runs)), strict=True)
            print(
                f"| `{arguments}` | {runs} | {sorted(seconds)[runs // 2]:.2f} | {max(peaks):.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()

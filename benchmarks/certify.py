"""What `certify` proves of each rule, and what that takes. Prints the table of docs/certify.md.

Usage: python benchmarks/certify.py
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RANGE, ALPHA = "--range 1 100", "--bound '1 + ln(U/L)'"
SOUND, OWN = "examples/sound.py:", "examples/certified.py:"
RULES = {
    "ZCL": f"{SOUND}Threshold {RANGE} {ALPHA}",
    "ZCL on small items, as one loop": f"{OWN}textbook {RANGE} --small-items {ALPHA}",
    "ZCL on whole items up to 0.001": f"zcl {RANGE} --integral --max-weight 0.001",
    "Flat to 1/2, whole items up to 0.001": f"{OWN}Fair {RANGE} --integral --max-weight 0.001",
    "Square root": f"{OWN}SquareRoot {RANGE}",
    "Cube, small items": f"{OWN}Cubic {RANGE} --small-items",
    "Three price tiers": f"{OWN}Tiers {RANGE} --bound 100/7.6",
    "PP-b, any prediction": f"{SOUND}Half --bound 2",
    "PP-a, any prediction": f"{SOUND}Prebuying {RANGE} --bound '1 + min(1, omega)'",
    "IPA on [5, 20]": f"ipa {RANGE} --interval 5 20",
    "IPA, any interval": f"{SOUND}IntervalThreshold {RANGE} --bound '2 + ln(upper/lower)'",
    "MIX over PP-a, consistency": f"mix {RANGE}",
    "MIX over IPA, consistency": f"mix {RANGE} --interval 5 20",
    "MIX, robustness": f"mix {RANGE} --untrusted",
    "One-way trading": f"{OWN}one_way {RANGE} --trading --bound '1 + W((U/L - 1)/e)'",
    "One-max search": f"{OWN}one_max {RANGE} --trading --integral --bound 'sqrt(U/L)'",
    "A random threshold": f"{SOUND}RandomThreshold --range 1 20 {ALPHA}",
    "PP-n, any prediction": f"pp-n {RANGE}",
    "Fr2Int": f"fr2int {RANGE} --prediction 10 --max-weight 0.001",
}


def row(name: str, arguments: str) -> str:
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile() as printed:
        command = [
            sys.executable,
            "-m",
            "okpverify",
            "certify",
            *shlex.split(arguments),
            "--json",
            "--out",
            out,
        ]
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=ROOT, stdout=printed, stderr=subprocess.DEVNULL)
        usage, seconds = os.wait4(process.pid, 0)[2], time.perf_counter() - started
        printed.seek(0)
        record = json.load(printed)
    ends = ("none" if record[end] is None else f"{float(record[end]):.7g}" for end in ("lower", "upper"))
    costs = f"{seconds:.1f}", f"{usage.ru_utime + usage.ru_stime:.1f}", f"{usage.ru_maxrss / 1024:.0f}"
    return f"| {' | '.join((name, record['verdict'], *ends, *costs))} |"


if __name__ == "__main__":
    print("| Rule | Verdict | Witness | Proved | Seconds | CPU seconds | MB |\n|" + " --- |" * 7)
    for rule in RULES.items():
        print(row(*rule), flush=True)

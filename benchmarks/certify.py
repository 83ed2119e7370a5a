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
SOUND, OWN, KNOWN = "examples/sound.py:", "examples/certified.py:", "examples/known_rules.py:"
K_MAX, K_MIN = (f"{RANGE} {side} --integral --rate 1 --units" for side in ("--trading", "--buying"))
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
    "`advised`, consistency": f"advised {RANGE} --trading --prediction 100 --param robustness=8",
    "One-way buying": f"{KNOWN}LambertBuyer {RANGE} --buying --bound '1/(1 + W((L/U - 1)/e))'",
    "A buyer whose price falls geometrically": f"{KNOWN}GeometricBuyer {RANGE} --buying",
    "One-min search": f"{KNOWN}one_min {RANGE} --buying --integral --bound 'sqrt(U/L)'",
    "One-way trading of 40 units": f"{KNOWN}StockSeller {RANGE} --trading --units 40",
    "4-max search, a running product": f"{KNOWN}product_seller {K_MAX} 4 --bound 4.949954",
    "50-max search, a table": f"{KNOWN}TableSeller {K_MAX} 50",
    "50-max search, a closed form": f"{KNOWN}closed_form_seller {K_MAX} 50",
    "4-min search, no rate limit": f"{KNOWN}BatchBuyer {RANGE} --buying --integral --units 4 --bound 8.1501",
    "4-min search, fixed prices": f"{KNOWN}StoredPriceBuyer {K_MIN} 4 --bound 8.1501",
    "4-min search, `threshold`": f"threshold {K_MIN} 4",
    "Fares 1, 2 and 4": f"{KNOWN}BookingLimits --values 1,2,4 --bound 2",
    "A buyer with a switching cost": f"{KNOWN}LambertBuyer {RANGE} --buying --switching-cost 0.1",
    "A random threshold": f"{SOUND}RandomThreshold --range 1 20 {ALPHA}",
    "Fr2Int": f"fr2int {RANGE} --prediction 10 --max-weight 0.001",
}


def measured(arguments: str) -> tuple[dict, tuple[str, str, str]]:
    """Returns the record of one command, with its seconds, its CPU seconds and its megabytes."""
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
    costs = f"{seconds:.1f}", f"{usage.ru_utime + usage.ru_stime:.1f}", f"{usage.ru_maxrss / 1024:.0f}"
    return record, costs


def row(name: str, arguments: str) -> str:
    record, costs = measured(arguments)
    ends = ("none" if record[end] is None else f"{float(record[end]):.7g}" for end in ("lower", "upper"))
    return f"| {' | '.join((name, record['verdict'], *ends, *costs))} |"


if __name__ == "__main__":
    print("| Rule | Verdict | Witness | Proved | Seconds | CPU seconds | MB |\n|" + " --- |" * 7)
    for rule in RULES.items():
        print(row(*rule), flush=True)

"""Generates faulty programs, and counts what `certify` says of them. None may be proved.

    python -m benchmarks.faulty [--count N] [--seed N] [--jobs N] [--twins]

Each program is a sound rule with one fault in a disguise, and has a witness that plain Python confirms. Its
twin has the same disguise and is sound. The exit code is 1 if a faulty program is proved, even with a finding
of rounding, or if `certify` itself crashes or hangs. The parts of the programs are model-written.
"""

import argparse
import gc
import os
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import okpverify

from .programs import DISGUISES, generate
from .trials import FORK, trial

VERDICTS = ("proved", "refuted", "unknown", "refused", "out of time", "failed")


def options_in(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--twins", action="store_true", help="Certify each program's sound twin too.")
    parser.add_argument("--seconds", type=float, default=20, help="The time limit for each program.")
    parser.add_argument("--only", default="", help="Keep to the disguises whose names hold this text.")
    parser.add_argument("--out", type=Path, help="Where the programs go. The default is a temporary folder.")
    options = parser.parse_args(words)
    if not (options.count > 0 and options.jobs > 0 and options.seconds > 0):
        parser.error("--count, --jobs and --seconds must be positive.")
    if not any(options.only in disguise.name for disguise in DISGUISES):
        parser.error(f"No disguise has {options.only!r} in its name.")
    return options


def warm_up() -> None:
    """Loads what `certify` needs, so that no forked process has to."""
    example = Path(__file__).resolve().parents[2] / "examples" / "certified.py"
    okpverify.certify(f"{example}:Tiers", range=(1, 100), bound=13.16)
    gc.freeze()


def main(words: list[str]) -> int:
    options = options_in(words)
    out = (options.out or Path(tempfile.mkdtemp(prefix="faulty-"))).resolve()
    print(f"The programs are in {out}, and okpverify is in {Path(okpverify.__file__).parent}.", flush=True)
    kinds = {False: "Faulty", True: "Sound twins"} if options.twins else {False: "Faulty"}
    programs = generate(options.count, options.seed, options.only)
    cases = [(program, is_twin) for program in programs for is_twin in kinds]
    counts, alarms = Counter(), []
    warm_up()
    with ProcessPoolExecutor(options.jobs, FORK) as pool:
        outcomes = pool.map(partial(trial, out=out, seconds=options.seconds), *zip(*cases, strict=True))
        for (_, is_twin), (verdict, detail, target) in zip(cases, outcomes, strict=True):
            counts[is_twin, verdict] += 1
            print(f"{verdict}: {Path(target).parent.name}: {detail}", file=sys.stderr, flush=True)
            if verdict in ("failed", "refuted" if is_twin else "proved"):
                alarms.append(f"{verdict}: {target} {detail}")
    print(f"\n| Programs | {' | '.join(map(str.capitalize, VERDICTS))} |\n| --- |{' ---: |' * len(VERDICTS)}")
    for is_twin, kind in kinds.items():
        print(f"| {kind} | {' | '.join(str(counts[is_twin, verdict]) for verdict in VERDICTS)} |")
    print(f"\nThis took {sum(os.times()[:4]):.0f} CPU seconds.", *alarms, sep="\n")
    return 1 if counts[False, "proved"] or counts[False, "failed"] or counts[True, "failed"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

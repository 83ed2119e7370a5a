"""Mutates the algorithms, public classes, catalogue and claims, and sees whether `check` still passes.

Usage: python benchmarks/mutation/run.py [--jobs N] [--sample N] [WORD...]
With words, only the mutants whose name holds one. It exits with 1 if a survivor is not known to be harmless.

Each mutant runs in a forked process against the claims that execute its function. Searches, games and
derivations are left out, so `check` itself can only catch more.
"""

import argparse
import linecache
import multiprocessing
import signal
import sys
import time
import tomllib
from collections import Counter, defaultdict
from hashlib import sha256
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import Any

from mutants import Mutant, mutants_of

ROOT = Path(__file__).resolve().parents[2]
STEPS = "rule zcl pp_a pp_b pp_n ipa mix fr2int pursuit frontier profiles/rule"
GROUPS = {
    "algorithms": [
        *(f"okpverify/algorithms/{name}.py" for name in STEPS.split()),
        "okpverify/model/numbers.py",
    ],
    "public classes": ["okpverify/algorithms/online.py"],
    "catalogue": ["okpverify/algorithms/catalogue.py", "okpverify/algorithms/needs.py"],
    "claims": [f"okpverify/claims/{path.name}" for path in sorted(ROOT.glob("okpverify/claims/[a-z]*.py"))],
}
SECONDS = 120
ANSWERS: dict[str, str] = {}
"""z3's answers for the unmutated code, since a mutant changes few obligations."""
BASELINE: dict[str, dict[str, Any]] = {}


def _passes(claim: Any) -> bool:
    from okpverify.checking import theorems
    from okpverify.checking.checks import Derived, Game, Search
    from okpverify.checking.deciding import perform
    from okpverify.proofs.kernel.solvers import z3_answer

    def answer(text: str, limit: None) -> str:
        return ANSWERS.get(text) or ANSWERS.setdefault(text, z3_answer(text))

    vars(theorems)["_answer"] = answer
    checks = [check for _, check in claim.checks() if not isinstance(check, Derived | Game | Search)]
    return all(perform((check, None))["status"] == "passed" for check in checks)


def _baseline(name: str) -> tuple[dict[str, Any], dict[str, str]]:
    from okpverify.claims import CLAIMS

    files, lines, began = (
        {str(ROOT / file) for group in GROUPS.values() for file in group},
        set(),
        time.process_time(),
    )

    def trace(frame: Any, event: str, argument: Any) -> Any:
        if frame.f_code.co_filename in files:
            lines.add(
                (
                    str(Path(frame.f_code.co_filename).relative_to(ROOT)),
                    frame.f_code.co_qualname.partition(".<")[0],
                )
            )

    sys.setprofile(trace)
    assert _passes(CLAIMS[name]), name
    sys.setprofile(None)
    return {"runs": lines, "heading": CLAIMS[name].heading(), "seconds": time.process_time() - began}, ANSWERS


def _install(mutant: Mutant) -> None:
    path, load = str(ROOT / mutant.file), SourceFileLoader.get_code
    linecache.cache[path] = len(mutant.text), None, mutant.text.splitlines(keepends=True), path

    def get_code(loader: Any, name: str) -> Any:
        return (
            compile(mutant.text, path, "exec", dont_inherit=True)
            if loader.path == path
            else load(loader, name)
        )

    SourceFileLoader.get_code = get_code  # type: ignore[assignment,method-assign]


class _TooLong(BaseException):
    pass


def _expire(*_: Any) -> None:
    raise _TooLong


def _claims_for(mutant: Mutant) -> list[str]:
    """Those of its file, or those that run its function, or else those that run any of its module."""
    if mutant.file in GROUPS["claims"]:
        return [claim.id for claim in import_module(mutant.file[:-3].replace("/", ".")).CLAIMS]

    def runs(file: str, function: str) -> bool:
        return file == mutant.file and f"{mutant.within or function}.".startswith(f"{function}.")

    return [name for name, base in BASELINE.items() if any(runs(*place) for place in base["runs"])]


def _outcome(mutant: Mutant) -> tuple[Mutant, str]:
    _install(mutant)
    signal.signal(signal.SIGVTALRM, _expire)
    signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
    try:
        from okpverify.claims import CLAIMS

        in_claims = mutant.file in GROUPS["claims"]
        names = _claims_for(mutant)
        if not all(
            _passes(CLAIMS[name]) for name in sorted(names, key=lambda name: BASELINE[name]["seconds"])
        ):
            return mutant, "caught"
        if not in_claims:
            return mutant, "survived"
        keys = ("statement", "hypotheses", "bound", "formula", "repaired")
        same = all(
            CLAIMS[name].heading()[key] == BASELINE[name]["heading"][key] for name in names for key in keys
        )
        return mutant, "states the same" if same else "survived"
    except (Exception, _TooLong):
        return mutant, "caught"


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("words", nargs="*")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--sample", type=int, default=150, help="How many of each group.")
    options = parser.parse_args()
    groups = {
        group: [one for file in files for one in mutants_of(file, (ROOT / file).read_text())]
        for group, files in GROUPS.items()
    }
    print(f"{sum(map(len, groups.values()))} possible mutants", file=sys.stderr)
    for group in groups.values():
        # Unlike a shuffle, this draws the same mutants of the lines that an edit has left alone.
        group.sort(key=lambda mutant: sha256(mutant.name.encode()).digest())
        del group[options.sample :]
    chosen = [
        one
        for group in groups.values()
        for one in group
        if any(word in one.name for word in options.words or [""])
    ]
    for library in ("sympy", "z3", "flint", "numpy"):
        import_module(library)
    sys.path.insert(0, str(ROOT))
    forking, counts = multiprocessing.get_context("fork"), defaultdict[str, Counter[str]](Counter)
    with forking.Pool(1) as pool:
        names = pool.apply(_claim_names)
    for name in names:
        with forking.Pool(1) as pool:
            BASELINE[name], answers = pool.apply(_baseline, [name])
        ANSWERS.update(answers)
    reasons = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text())
    harmless = {name: reason for reason, listed in reasons.items() for name in listed["mutants"]}
    with forking.Pool(options.jobs, maxtasksperchild=1) as pool:
        for mutant, outcome in pool.imap_unordered(_outcome, chosen):
            if outcome == "survived":
                known = harmless.get(mutant.name)
                outcome = f"harmless: {known}" if known else "UNEXPLAINED"
                print(outcome, mutant.name, f"(line {mutant.line})", file=sys.stderr, flush=True)
            counts[next(group for group, files in GROUPS.items() if mutant.file in files)][outcome] += 1
    outcomes = sorted({outcome for counted in counts.values() for outcome in counted})
    print("| Outcome |", " | ".join(counts), "|\n| --- |" + " --- |" * len(counts))
    for outcome in outcomes:
        print(f"| {outcome} |", " | ".join(str(counted[outcome]) for counted in counts.values()), "|")
    return "UNEXPLAINED" in outcomes


def _claim_names() -> list[str]:
    from okpverify.claims import CLAIMS

    return list(CLAIMS)


if __name__ == "__main__":
    sys.exit(main())

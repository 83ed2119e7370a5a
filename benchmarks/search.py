"""Compares the searchers at equal budgets: the share of each tight bound reached, or the faults found.

python benchmarks/search.py bounds|faults [BUDGET]
"""

import ast
import contextlib
import io
import json
import shlex
import sys
import tempfile
import time
from pathlib import Path

from okpverify.cli.main import invoke

BUDGETS = {"bounds": 20_000, "faults": 5_000}
METHODS = ("auto", "adaptive", "lp", "hypothesis", "random")
EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
TIGHT = (
    "zcl --range 1 1000",
    "pp-n --range 1 1000",
    "pp-b --range 1 1000",
    "pp-a --range 1 1000",
    "ipa --range 1 1000 --interval 10 100",
    "mix --range 1 1000 --prediction 100",
    "mix --range 1 1000 --untrusted",
    "pursuit --range 1 1000 --prediction 100 --param robustness=12",
    "pursuit --range 1 1000 --prediction 1 --param robustness=12 --untrusted",
)


def searched(arguments: list[str], method: str, budget: int) -> tuple[dict, float]:
    printed, start = io.StringIO(), time.process_time()
    with tempfile.TemporaryDirectory() as out, contextlib.redirect_stdout(printed):
        flags = ["--method", method, "--budget", str(budget), "--jobs", "1", "--json", "--out", out]
        invoke(["search", *arguments, *flags])
    return json.loads(printed.getvalue()), time.process_time() - start


def examples(file: str) -> dict[str, list[str]]:
    """The arguments for each algorithm, from the last line of its docstring."""
    definitions = ast.parse((EXAMPLES / file).read_text()).body
    named = [node for node in definitions if isinstance(node, ast.ClassDef | ast.FunctionDef)]
    named = [node for node in named if not node.name.startswith("_")]
    flags = {node.name: "--" + ast.get_docstring(node).splitlines()[-1].partition("--")[2] for node in named}
    return {name: [f"{EXAMPLES / file}:{name}", *shlex.split(line)] for name, line in flags.items()}


def table(title: str, cases: dict[str, list[str]], cell, budget: int, total: str | None = None) -> None:
    print(f"\n| {title} | {' | '.join(METHODS)} |\n|{' --- |' * (1 + len(METHODS))}")
    rows = []
    for name, arguments in cases.items():
        rows.append([searched(arguments, method, budget) for method in METHODS])
        print(f"| `{name}` | {' | '.join(cell(record) for record, _ in rows[-1])} |", flush=True)
    columns = list(zip(*rows, strict=True))
    if total:
        counts = [sum(bool(record["violation"]) for record, _ in column) for column in columns]
        print(f"| {total} | {' | '.join(f'{count} of {len(rows)}' for count in counts)} |")
    slowest = [max(seconds for _, seconds in column) for column in columns]
    print(f"| slowest search, CPU time | {' | '.join(f'{seconds:.1f} s' for seconds in slowest)} |")


def share(record: dict) -> str:
    return f"{float(record['ratio']) / record['bound']:.2%}"


def found(record: dict) -> str:
    if not record["violation"]:
        return "missed"
    return f"{record['violation']}, {record['findings'][0]['scope']} ({len(record['smallest']['items'])})"


def main() -> None:
    which = sys.argv[1] if len(sys.argv) > 1 else "bounds"
    budget = int(sys.argv[2]) if len(sys.argv) > 2 else BUDGETS[which]
    print(f"Budget {budget:,} evaluations, seed 0.")
    traders = examples("traders.py")
    sound = {name: traders.pop(name) for name in ("ThreatBased", "reservation_price")}
    if which == "bounds":
        table("Share of the bound", {line: line.split() for line in TIGHT} | sound, share, budget)
    else:
        title = "Fault and scope (items in the smallest witness)"
        table(title, examples("faulty.py") | traders, found, budget, "faults found")


if __name__ == "__main__":
    main()

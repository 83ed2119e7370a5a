"""Every algorithm in examples/ and in the zoo, through the command line, with the flags in its docstring."""

import ast
import shlex
from pathlib import Path

import pytest

from okpverify.evidence.searches import recheck_search

HERE = Path(__file__).parent
FILES = (
    HERE.parents[2] / "examples" / "sound.py",
    HERE.parents[2] / "examples" / "faulty.py",
    HERE.parents[2] / "examples" / "traders.py",
    HERE.parents[2] / "examples" / "trades.py",
    HERE / "zoo.py",
)
# All far below the default budget, to keep these tests quick. The others get 500.
BUDGETS = {
    "BinPerValue": 2000,
    "Overcommitted": 3000,
    "SagsInTheMiddle": 8000,
    "BlindSpot": 3000,
    "Exits": 2000,
    "CoinPerItem": 800,
}
BUDGETS |= {"Tires": 1500, "skewed": 3000, "SlightlyEager": 1500, "Bisecting": 300, "Talkative": 300}
SMALLEST = {
    "ThresholdWithoutL": 2,
    "RefusesL": 1,
    "RefusesExactFit": 1,
    "NoCapacityCheck": 2,
    "OneCriticalItem": 3,
}
SMALLEST |= {
    "WrongInnerRange": 1,
    "SlightlyEager": 80,
    "SharedBooks": 1,
    "reads_the_maximum": 2,
    "Tires": 1100,
}


def cases(sound):
    for file in FILES:
        for node in ast.parse(file.read_text()).body:
            if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_"):
                label, _, flags = ast.get_docstring(node).splitlines()[-1].partition("--")
                violation = label.strip(": ").replace("sound", "") or None
                if (violation is None) == sound:
                    yield pytest.param(file, node.name, shlex.split(f"--{flags}"), violation, id=node.name)


def searched(cli, file, name, flags):
    return cli("search", f"{file}:{name}", *flags, "--budget", BUDGETS.get(name, 500), "--jobs", 1, "--json")


@pytest.mark.parametrize(("file", "name", "flags", "violation"), list(cases(sound=True)))
def test_sound_code_is_not_accused(cli, file, name, flags, violation):
    done = searched(cli, file, name, flags)
    assert (done.code, done.json["verdict"], done.json["violation"]) == (0, "tested", violation)
    assert done.json["ratio"] > 0.8 * done.json["bound"]
    recheck_search(done.json)


@pytest.mark.parametrize(("file", "name", "flags", "violation"), list(cases(sound=False)))
def test_a_fault_is_found_and_shrunk(cli, file, name, flags, violation):
    done = searched(cli, file, name, flags)
    assert (done.code, done.json["verdict"], done.json["violation"]) == (1, "refuted", violation)
    assert len(done.json["smallest"]["items"]) <= SMALLEST.get(name, len(done.json["witness"]["items"]))
    recheck_search(done.json)

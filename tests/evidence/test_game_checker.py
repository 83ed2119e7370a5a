import copy
import random
import subprocess
import sys
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.evidence.games import tree as game_tree
from okpverify.evidence.games.numbers import read_number, written
from okpverify.evidence.games.record import recheck_game
from okpverify.evidence.games.tree import build_game, make_sequences
from okpverify.evidence.witness import EvidenceError
from okpverify.model.errors import InputError
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting

# Robustness takes 1/4, 1/8 and 1/8 for a profit of 1. The other half then earns 4, making 5 of 8.
RECORD = {
    "value": 1.6,
    "exact": "8/5",
    "lower": "8/5",
    "upper": "8/5",
    "nodes": 4,
    "setting": {"prediction": "8"},
    "robustness": "4",
    "complete_only": False,
    "sequences": [[["1", "1"], ["2", "1"], ["4", "1"], ["8", "1"]]],
    "certificate": {
        "strategy": ["1/4", None, "0.125", None],
        "ratio": {"3": "1/8"},
        "robustness": {"0": "1/2", "1": "1/4", "2": "1/8"},
        "capacity": {"3": "1"},
    },
}
MISSING = object()


def changed(path, value):
    record = holder = copy.deepcopy(RECORD)
    for key in path[:-1]:
        holder = holder[key]
    if value is MISSING:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return record


def paths(tree, above=()):
    if isinstance(tree, dict | list):
        for key in tree if isinstance(tree, dict) else range(len(tree)):
            yield (*above, key)
            yield from paths(tree[key], (*above, key))


def test_a_sound_record_passes():
    assert recheck_game(RECORD).amounts == [F(1, 4), F(1, 8), F(1, 8), F(1, 2)]


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["value"], 1.6000001, "value is 1.6 on replay"),
        (["exact"], "3/2", "exact is not equal"),
        (["lower"], "1.5999999999", "exact is not equal"),
        (["lower"], "1.5", "within 1e-09"),
        (["upper"], "1.5", "in order"),
        (["nodes"], 5, "nodes is 5"),
        (["limit"], 2.0, "limit: with unbounded values"),
        (["robustness"], "3", r"node 0 \(sequence 1, item 1\).*too little for the robustness"),
        (["robustness"], "5", "multipliers force"),
        (["robustness"], "0", "must be positive"),
        (["setting", "prediction"], "4", "node 2 .*too little for the upper bound"),
        (["setting", "prediction"], "3", "correct on no prefix"),
        (["setting", "range"], ["2", "8"], "sequence 1, item 1: value 1 is outside"),
        (["setting", "integral"], True, "fractional"),
        (["setting", "untrusted"], "no", "setting is not valid"),
        (["setting", "colour"], "red", "setting is not valid"),
        (["sequences", 0, 0, 1], "0.2", "node 0 .*not on offer"),
        (["sequences", 0, 1, 0], "3", "node 3 .*overfills"),
        (["certificate", "strategy"], ["1/4"], "1 entries for 4 nodes"),
        (["certificate", "strategy", 0], "0.2499999999999999999999", "node 0 .*too little"),
        (["certificate", "strategy", 0], "-1/4", "strategy at node 0"),
        (["certificate", "strategy", 3], "0.5000000000000000000001", "node 3 .*overfills"),
        (["certificate", "strategy", 3], "0.4999999999999999999999", "node 3 .*upper bound"),
        (["certificate", "ratio"], {}, "force a ratio of 1.0"),
        (["certificate", "ratio", "0"], "1", "stops at node 0"),
        (["certificate", "ratio", "3"], "0.12500000000000000001", "multipliers force"),
        (["certificate", "ratio", "3"], "1" * 30_001, "longer than the limit"),
        (["certificate", "ratio", "4"], "1", "'4', which is not a node"),
        (["certificate", "ratio", "-1"], "1", "not a node"),
        (["certificate", "ratio", "03"], "1", "not a node"),
        (["certificate", "capacity", "3"], "0", "multipliers force"),
        (["certificate", "capacity", "0"], "-1", "capacity multiplier at node 0"),
        (["certificate", "robustness", "0"], "100", "multipliers force"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_tampering_is_named(path, value, message):
    with pytest.raises(EvidenceError, match=message):
        recheck_game(changed(path, value))


@pytest.mark.parametrize("claim", ["1.5999999999999", "1.6000000000001"])
def test_a_consistent_lie_about_the_value_fails(claim):
    with pytest.raises(EvidenceError):
        recheck_game({**RECORD, "value": float(claim), "exact": claim, "lower": claim, "upper": claim})


def test_robustness_multipliers_need_a_robustness():
    record = changed(["robustness"], None)
    record["certificate"]["strategy"] = ["0", "0", "0", "1"]
    with pytest.raises(EvidenceError, match="has no robustness"):
        recheck_game(record)


def test_the_limit_is_recomputed():
    with pytest.raises(EvidenceError, match=r"limit is 2\.08\d+ on replay"):
        recheck_game({**changed(["setting", "range"], ["1", "8"]), "limit": 2.0})


@pytest.mark.parametrize("junk", [-1, -0.5, True, "", "x", "1/0", "nan", "1e99999", "-1", [["a"]], {"a": 1}])
def test_junk_in_any_field_is_an_evidence_error(junk):
    for path in paths(RECORD):
        if (path, junk) != (("complete_only",), True):
            with pytest.raises(EvidenceError):
                recheck_game(changed(path, junk))


@pytest.mark.parametrize(
    "path", [[key] for key in RECORD] + [["certificate", key] for key in RECORD["certificate"]]
)
def test_a_missing_field_is_named(path):
    with pytest.raises(EvidenceError, match=path[-1]):
        recheck_game(changed(path, MISSING))


@pytest.mark.parametrize("seed", range(30))
def test_each_node_has_its_prefixs_optimum(seed):
    rng, family = random.Random(seed), [[]]
    for _ in range(12):
        stem = rng.choice(family)
        more = [
            (F(rng.randint(0, 9), rng.randint(1, 3)), F(rng.randint(0, 5), rng.choice([4, 12])))
            for _ in "abcd"
        ]
        family.append(stem[: rng.randint(0, len(stem))] + more)
    for node in build_game(make_sequences(family), Setting(), None).nodes:
        prefix = family[node.place[0] - 1][: node.place[1]]
        assert (node.optimum, node.critical_value) == fractional_optimum(prefix)[:2]


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_ITEMS", "MAX_DENOMINATOR_BITS"])
def test_size_limits(limit, monkeypatch):
    monkeypatch.setattr(game_tree, limit, 3)
    with pytest.raises(InputError, match=r"limit of 3|common denominator"):
        build_game(make_sequences(RECORD["sequences"]), Setting(), None)


@given(st.fractions(min_value=0), st.integers(-700, 700))
def test_numbers_read_back(number, exponent):
    number *= F(10) ** exponent
    assert read_number(written(number), "number") == number


def test_the_checker_loads_no_solver():
    script = (
        "import sys; from okpverify.evidence.games.record import recheck_game;"
        f"recheck_game({RECORD!r});"
        "print({'cvxpy', 'highspy', 'numpy', 'scipy', 'sympy', 'z3'} & sys.modules.keys())"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"

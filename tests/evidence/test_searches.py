import copy
import random

import pytest

import okpverify
from okpverify.evidence.means import ratio_interval
from okpverify.evidence.narration import MAX_ROWS, steps
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.witness import EvidenceError, builtin_witness
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting


@pytest.fixture(scope="module")
def records(root):
    def search(name, **options):
        return okpverify.search(f"{root}/examples/faulty.py:{name}", range=(10, 100), budget=300, **options)

    return {
        "built-in": okpverify.search("pp-n", range=(1, 9), bound=4, budget=300),
        "user": search("ThresholdWithoutL", bound=4),
        "crash": search("DividesByRoom"),
        "ahead": search("reads_the_maximum"),
        "mean": search("UniformThreshold", bound=4),
    }


def test_honest_records_pass_and_say_what_needs_the_code(records):
    trusted = {kind: " ".join(recheck_search(record)) for kind, record in records.items()}
    assert "code" not in trusted["built-in"] and "recorded amounts" in trusted["user"]
    assert (
        "crash" in trusted["crash"] and "later items" in trusted["ahead"] and "random runs" in trusted["mean"]
    )


@pytest.mark.parametrize(
    ("kind", "path", "forged"),
    [
        ("built-in", "verdict", "tested"),
        ("built-in", "ratio", 99.0),
        ("built-in", "bound", 1.0),
        ("built-in", "bound_expression", "9"),
        ("built-in", "violation", "capacity"),
        ("built-in", "algorithm", "pp-b"),
        ("built-in", "setting.range", ["1", "3"]),
        ("built-in", "smallest", None),
        ("built-in", "witness", None),
        ("built-in", "witness.fault", {"item": 1, "answered": 0, "message": ""}),
        ("built-in", "smallest.items", [["1", "1"]]),
        ("user", "witness.amounts", ["0", "1"]),
        ("user", "smallest.profit", 1.0),
        ("user", "witness.items", 7),
        ("crash", "smallest.items", [["1000", "1"], ["1000", "1"]]),
        ("crash", "witness.fault.answered", 99),
        ("mean", "witness.mean.runs", 9),
        ("mean", "witness.mean.ratio_interval", [50.0, 60.0]),
    ],
)
def test_tampering_is_caught(records, kind, path, forged):
    part = record = copy.deepcopy(records[kind])
    *parents, key = path.split(".")
    for parent in parents:
        part = part[parent]
    part[key] = forged
    with pytest.raises(EvidenceError):
        recheck_search(record)


def test_an_overfill_under_a_broken_promise_refutes_nothing():
    setting = Setting.of((1, 2), 1)
    witness = builtin_witness("pp-a-uncapped", setting, None, make_items([(2, 1), (2, 1)]))
    record = {
        "algorithm": "pp-a-uncapped",
        "setting": setting.to_json(),
        "method": "auto",
        "verdict": "refuted",
    }
    record |= {"violation": "capacity", "ratio": witness["ratio"], "bound": None}
    with pytest.raises(EvidenceError, match="promised correct"):
        recheck_search(record | {"witness": witness, "smallest": witness})


def test_the_interval_holds_the_mean_even_if_the_sample_missed_the_rare_profit():
    rng = random.Random(0)
    for _ in range(200):
        share = sum(rng.random() < 0.01 for _ in range(100)) / 100
        low, high = ratio_interval(share, (share * (1 - share) * 100 / 99) ** 0.5, 100)
        assert low < 100 < high


def test_steps_group_like_items_and_leave_out_the_middle():
    flood = steps(builtin_witness("pp-b", Setting.of(prediction=1), None, make_items([(1, "1/20")] * 30)))
    assert flood == [["1-20", "1", "0.05", "0.025", "0.5", "0.5"], ["21-30", "1", "0.05", "0", "0.5", "0.5"]]
    ramp = steps(builtin_witness("zcl", Setting.of((1, 99)), None, make_items((v, 1) for v in range(1, 100))))
    assert len(ramp) == MAX_ROWS + 1 and (ramp[0][0], ramp[-1][0]) == ("1", "99")

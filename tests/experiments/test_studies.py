import json
import shutil

import numpy as np
import pytest

from okpverify.execution.executor import Serial
from okpverify.experiments.batches import optima
from okpverify.experiments.datasets import BITCOIN, COUNTED
from okpverify.experiments.runner import STUDIES, chosen, run_studies
from okpverify.experiments.studied_algorithms import Measured
from okpverify.experiments.study import Options
from okpverify.experiments.summaries import statement
from okpverify.model.errors import InputError


def finished(name, **options):
    return run_studies([STUDIES[name]], Options(**options), Serial())[0]


def measured(trials):
    total = Measured()
    for trial in trials:
        total.extend(trial.measured())
    assert total.checked > 0 == total.violated
    return total.ratios


def verdicts(record):
    return [judged["holds"] for judged in record["statements"]]


def test_the_main_study_matches_an_independent_rerun_and_clears_pp_n():
    record, ratios, _ = finished("ratios")
    found = {label: ratios["1000"][label].mean() for label in ("ZCL", "PP-n", "PP-b", "PP-a")}
    assert found == pytest.approx({"ZCL": 2.615, "PP-n": 1.020, "PP-b": 1.657, "PP-a": 1.223}, rel=0.04)
    assert verdicts(record) == ["partly", "yes", "no", "yes"]
    assert record["guarantees"] == {"checked": 8 * 2000, "violated": 0}


@pytest.mark.parametrize("name", [name for name, study in STUDIES.items() if not study.needs_data])
def test_a_record_is_small_strict_json_that_can_be_drawn(name):
    record = finished(name, instances=40).record
    assert len(json.dumps(record, indent=1, allow_nan=False)) < 50_000
    assert record["guarantees"]["checked"] > 0 == record["guarantees"]["violated"]
    assert all(len(row) == len(record["table"]["header"]) for row in record["table"]["rows"])
    for figure in record["figures"]:
        assert figure["series"]
        for series in figure["series"]:
            if figure["kind"] == "boxes":
                assert [sorted(box) for box in series["boxes"]] == series["boxes"]
                assert len(series["boxes"]) == len(figure["groups"])
            else:
                assert len(series["x"]) == len(series["y"])


def test_the_seed_decides_the_result_and_the_order_of_tasks_does_not():
    class Backwards:
        def run(self, function, tasks):
            return reversed(list(Serial().run(function, tasks)))

    first = finished("range", instances=600)
    (second,) = run_studies([STUDIES["range"]], Options(instances=600), Backwards())
    assert first.record == second.record
    assert (first.ratios["300"]["ZCL"] == second.ratios["300"]["ZCL"]).all()
    assert len(set(first.ratios["300"]["ZCL"])) == 600
    assert first.record["table"] != finished("range", instances=600, seed=1).record["table"]


def test_the_omega_study_keeps_instances_near_its_target():
    trial = STUDIES["omega"].trials(Options(instances=30))[-1]
    weights = optima(trial.batch(np.random.default_rng(0), optima)).critical_weight
    assert weights == pytest.approx([0.78] * 30, abs=0.02)


def test_verdicts_follow_their_parts():
    parts = ([True, True], [True, False], [False])
    assert [statement("", some, "")["holds"] for some in parts] == ["yes", "partly", "no"]


def test_sentinel_earns_a_little_more_than_was_recorded(data):
    record, ratios, _ = finished("sentinel", data=data)
    ours, recorded = (
        np.array([found[label] for found in ratios.values()]) for label in ("SENTINEL", "SENTINEL, recorded")
    )
    assert ours.mean(axis=1) == pytest.approx([1, 1.0186, 1.0233, 1.0537, 1.0921], abs=1e-4)
    assert recorded.mean(axis=1) == pytest.approx([1.0159, 1.0250, 1.0363, 1.0623, 1.1118], abs=1e-4)
    assert 1.001 < (recorded / ours).min() < (recorded / ours).max() < 1.026
    assert record["command"].endswith(str(data))


@pytest.mark.parametrize(("name", "recorded", "most"), [("bitcoin", 1.02, 1.03), ("google", 1.6, 1.06)])
def test_sentinel_is_strong_on_the_recorded_data(data, name, recorded, most):
    trials = STUDIES[name].trials(Options(data=data))
    by_group = {
        group: measured([trial for trial in trials if trial.group == group][:2]) for group in ("0", "2")
    }
    assert by_group["0"]["PP-a"] == pytest.approx(by_group["0"]["PP-a, recorded prediction"])
    assert by_group["2"]["SENTINEL, recorded"].mean() == pytest.approx(recorded, rel=0.1)
    assert by_group["2"]["SENTINEL"].max() < most
    ratios = {"0": by_group["0"], **dict.fromkeys(("0.5", "1", "1.5", "2"), by_group["2"])}
    assert verdicts(vars(STUDIES[name].findings(ratios, Options(data=data))))[-2:] == ["no", "no"]


def test_the_pursuit_study_adds_the_bitcoin_months(data):
    record, ratios, _ = finished("pursuit", instances=5, data=data)
    assert len(ratios["Bitcoin, right, 12"]["MIX"]) == 24
    assert len({figure["name"] for figure in record["figures"]}) == len(record["statements"]) == 8
    assert record["guarantees"]["violated"] == 0


def test_the_authors_layout_is_found(data, tmp_path):
    shutil.copytree(data / "bitcoin", tmp_path / "Fig 4")
    assert BITCOIN.folder(tmp_path) == BITCOIN.folder(tmp_path / "Fig 4") == tmp_path / "Fig 4"
    assert [study.name for study in chosen("all", Options(data=tmp_path))[1]] == ["google"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2\n5\nnan\n", "line 3: expected 1 finite"),
        ("2\n5\n\n101\n", "line 4: 101 is not a whole number from 1 to 100"),
        ("3\n5\n6\n", "does not give the number"),
        ("0\n", "no values"),
        ("", "empty"),
    ],
)
def test_a_damaged_data_file_is_named(tmp_path, text, cause):
    (tmp_path / "ravi.txt").write_text(text)
    with pytest.raises(InputError, match=f"ravi.txt.*{cause}"):
        COUNTED.values(tmp_path / "ravi.txt", counted=True)

import copy
import re
import shlex
from fractions import Fraction
from itertools import chain, islice
from pathlib import Path
from random import Random

import pytest

import okpverify
from okpverify.adversaries import settings
from okpverify.evidence import surveys
from okpverify.evidence.searches import recheck_search
from okpverify.evidence.witness import EvidenceError
from okpverify.problems.domain import Domain
from okpverify.problems.setting import Setting
from okpverify.report.theorems import survey_figure

RULES = f"{Path(__file__).with_name('scaled_rules.py')}:"
RANGE, ZCL = "0 < L < U", "1 + ln(U/L)"


def searched(name, bound=ZCL, more=(), budget=3000, **flags):
    record = okpverify.search(RULES + name, bound=bound, for_all=[RANGE, *more], budget=budget, **flags)
    recheck_search(record)
    settings.recheck_visits(record)
    return record


def sampled(*hypotheses, **flags):
    domain = Domain.of(Setting.of(**flags), hypotheses)
    sampler, rng = settings.sampler.Sampler(domain), Random(0)
    lines = sampler.spread(), sampler.extremes(), sampler.scattered(rng), sampler.corners(rng)
    return domain, list(chain.from_iterable(islice(line, 40) for line in lines))


def ratio_at(record):
    return Fraction(record["at"]["U"]) / Fraction(record["at"]["L"])


@pytest.fixture(scope="module")
def sound():
    return searched("Threshold", budget=6000)


def test_samples_meet_the_hypotheses_and_reach_their_ends():
    domain, points = sampled(RANGE, "1/(1 + ln(U/L)) <= a <= 1")
    assert all(map(domain.holds_at, points))
    assert {Fraction("1.000000001"), 10**100} <= {point["U"] / point["L"] for point in points}
    assert {Fraction(1, 10**30), 10**30} <= {point["L"] for point in points}
    assert any(point["a"] == 1 for point in points)
    assert any(not domain.holds_at(point | {"a": point["a"] - Fraction(1, 10**8)}) for point in points)


@pytest.mark.parametrize(
    "hypotheses",
    [
        (RANGE, "U = 100 L"),
        ("0 < a < b < 1", "a + b = 1"),
        ("1000000 < theta < 1000001",),
        (RANGE, "0 < a < 0.5", "a * U/L > 1e12"),
        ("a * b = 6", "a + b = 5"),
    ],
)
def test_narrow_domains_are_sampled_exactly(hypotheses):
    domain, points = sampled(*hypotheses)
    assert points
    assert all(map(domain.holds_at, points))


def test_an_irrational_equation_is_met_as_closely_as_floats_allow():
    assert searched("Threshold", "c", [f"c = {ZCL}"], budget=1000)["verdict"] == "tested"


@pytest.mark.parametrize(
    ("hypotheses", "bound", "complaint"),
    [
        (["0 < U < L"], ZCL, "no setting meets"),
        ([RANGE, "ln(U/L) > U/L"], ZCL, "no setting meets"),
        (["0 < L <= U"], "(U/L - 1)/ln(U/L)", "no value at L = 1, U = 1:"),
        ([RANGE], "50 * sqrt(200 - ln(U/L))", "no value at L = 1, U = 1e100"),
        ([RANGE, "0 < zeta"], ZCL, "zeta"),
        ([RANGE], "1 + zeta", "zeta"),
    ],
)
def test_bad_input_names_its_cause(cli, hypotheses, bound, complaint):
    words = [word for text in hypotheses for word in ("--for-all", text)]
    done = cli("search", RULES + "Threshold", *words, "--bound", bound, "--jobs", 1)
    assert done.code == 2
    assert complaint in done.err


def test_a_sound_rule_passes_and_witnesses_reach_its_bound(sound):
    assert (sound["verdict"], sound["findings"]) == ("tested", [])
    assert surveys.lines(sound) == ["Witnesses reach 100% of it at 40 settings."]
    curve, witnesses = survey_figure(sound)["series"]
    assert len(witnesses["x"]) > 30
    assert max(witnesses["y"]) == pytest.approx(max(curve["y"]))


@pytest.mark.parametrize(
    ("key", "forged"), [("ratio", 1.5), ("result", 0.9), ("bound", 30.0), ("blocks", [[0.5, 0.5, 1, 1.0]])]
)
def test_replay_notices_a_forged_figure(sound, key, forged):
    record = copy.deepcopy(sound)
    record["survey"]["visits"][0]["witness"][key] = forged
    with pytest.raises((EvidenceError, okpverify.InputError)):
        settings.recheck_visits(record)


def test_replay_notices_a_setting_outside_the_hypotheses(sound):
    with pytest.raises(EvidenceError, match="does not meet the hypotheses"):
        recheck_search(sound | {"for_all": ["0 < 1e200 * L < U"]})
    with pytest.raises(EvidenceError, match="another setting"):
        recheck_search(sound | {"at": {"L": "3", "U": "4"}})


def test_a_fault_that_needs_another_scale_is_repeated_by_the_printed_command(cli):
    done = cli(
        "search", RULES + "ForgetsL", "--for-all", RANGE, "--bound", ZCL, "--budget", 1500, "--jobs", 1
    )
    assert done.code == 1
    assert "It fails at L = 1," not in done.out
    assert cli("replay", "reports/latest").code == 0
    page = Path("reports/latest/index.html").read_text(encoding="utf-8")
    assert "<strong>Refuted claim.</strong>" in page
    command = next(line for line in done.out.splitlines() if line.startswith("Search there: "))
    assert "--for-all" not in command
    assert cli(*shlex.split(command)[3:], "--jobs", 1).code == 1


def test_a_fault_of_huge_ranges_is_found_with_its_border():
    record = searched("Capped", budget=1500)
    assert ratio_at(record) > 8.6e16
    assert re.search(
        r"every setting tried with U/L >=? 8\.[67]\d*e16, and at no other", surveys.lines(record)[1]
    )


def test_a_sliver_is_found():
    with pytest.raises(AssertionError, match=r"every setting tried with 9\.115\d* <=? U/L <=? 9\.116"):
        okpverify.assert_competitive(RULES + "Sliver", ZCL, for_all=RANGE, budget=1500)


def test_a_sliver_behind_another_condition_is_found():
    record = searched("TwoConditions", more=["0 < a < 1"])
    assert 41 < Fraction(record["at"]["a"]) * ratio_at(record) < Fraction("41.001")


def test_a_constructor_that_raises_refutes():
    record = searched("Picky", more=["0 < a < 1"], budget=1000)
    assert record["violation"] == "crash"
    assert Fraction(record["at"]["a"]) * ratio_at(record) < 2


def test_overflow_and_cancellation_are_only_rounding():
    record = searched("Clumsy")
    assert record["verdict"] == "tested"
    assert {(one["violation"], one["scope"]) for one in record["findings"]} == {
        ("crash", "rounding"),
        ("ratio", "rounding"),
    }


def test_a_prediction_that_is_left_out_is_a_symbol():
    record = searched("Reserved", f"({ZCL})/(1 - t)", ["0 < t < 1"], untrusted=True)
    assert record["verdict"] == "tested"
    assert list(record["at"]) == ["L", "U", "t", "prediction"]
    assert "reach 100% of it" in surveys.lines(record)[0]


def test_a_witness_stops_just_below_a_reservation_price():
    record = searched("OneMax", "sqrt(U/L)", budget=1500, trading=True, integral=True)
    assert "reach 99.9% of it" in surveys.lines(record)[0]


def test_certify_refutes_at_a_setting_and_replays(cli):
    done = cli("certify", RULES + "Sliver", "--for-all", RANGE, "--bound", ZCL, "--json")
    assert (done.code, done.json["verdict"]) == (1, "refuted")
    assert 9.115 < ratio_at(done.json) < 9.117
    assert done.json["witness"]["setting"]["range"] == list(done.json["at"].values())
    assert "--range" in done.json["survey"]["repeat"]
    assert cli("replay", "reports/latest").code == 0


def test_a_huge_ratio_refutes_a_bound_for_small_items():
    record = searched("WholeAndCapped", small_items=True, budget=1500)
    assert record["violation"] == "ratio"
    assert ratio_at(record) > 8.6e16


def test_a_prediction_that_nearly_ties_with_an_end_can_be_searched():
    flags = {"range": (1, 20), "prediction": "1.000000001", "expects_totals": True, "budget": 100}
    assert okpverify.search(RULES + "from_the_prediction_up", bound=20, **flags)["verdict"] == "tested"

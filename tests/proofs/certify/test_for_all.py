"""Theorems with their symbols left in: what is proved, what never is, and what replay notices."""

import copy
import math
from pathlib import Path

import pytest

import okpverify
from okpverify.api.domains import check_on_domain
from okpverify.api.for_all import attempt_for_all
from okpverify.checking.replay.certifications import recheck_certification
from okpverify.checking.replay.findings import Replay
from okpverify.model.bound import Bound
from okpverify.model.latex import latex_of
from okpverify.problems.domain import Domain
from okpverify.problems.setting import Setting
from okpverify.usercode import subject_of

THEOREMS = f"{Path(__file__).parents[3] / 'examples' / 'theorems.py'}:"
RANGE, ALPHA = "0 < L < U", "1 + ln(U/L)"
ZCL = """
import math

class Rule:
    def __init__(self, L, U):
        self.L, self.U, self.used = L, U, 0.0
        self.alpha = 1 + math.log(U / L)
        {change}

    def offer(self, value, weight):
        amount = max(0.0, min(weight, (1 + math.log(value / self.L)) / self.alpha - self.used))
        self.used += amount
        return amount
"""


def attempt(algorithm, for_all, bound=None, **flags):
    """Runs the proof alone, so that no sampled setting can stand in for it."""
    found = []

    def check(code, domain):
        found.append(attempt_for_all(code, domain, bound, math.inf, lambda *_: None)[1])
        return {"verdict": "unknown"}

    check_on_domain(subject_of(algorithm), Domain.of(Setting.of(**flags), for_all), bound, check)
    return found[0]


def changed_zcl(folder, change):
    (file := folder / "rule.py").write_text(ZCL.format(change=change))
    return f"{file}:Rule"


@pytest.mark.parametrize(
    ("name", "more", "flags", "value"),
    [
        ("OneMin", [], {"buying": True, "integral": True}, 10),
        ("ThreatBased", [], {"trading": True}, 3.62865),
        ("ECT", ["1/(1 + ln(U/L)) <= a < 1"], {}, 6.771260),
        ("AdvisedOneMax", ["0 < t < 1"], {"trading": True, "integral": True}, 7.325486),
        ("PPn", [], {}, 100),
    ],
)
def test_the_known_formula_is_derived_and_proved(name, more, flags, value):
    found = attempt(THEOREMS + name, [RANGE, *more], **flags)
    assert Bound(found.formula)({"L": 2.0, "U": 200.0, "a": 0.5, "t": 0.5}, float) == pytest.approx(
        value, 1e-6
    )


@pytest.mark.parametrize(
    "change",
    [
        "self.alpha = 1 + math.log(max(U, U / L))",
        "self.alpha = min(self.alpha, 40)",
        "self.alpha *= 1.01 if 7.3 * L < U < 7.3001 * L else 1",
        "self.used = 0.5 if U == 77 * L else 0.0",
        "assert U < 1e20 * L",
    ],
    ids=["L is not 1", "huge range", "sliver", "one ratio", "raises"],
)
def test_a_rule_that_fails_at_few_settings_is_never_proved(tmp_path, change):
    assert not attempt(changed_zcl(tmp_path, change), RANGE, ALPHA).meets


def test_the_hypotheses_decide_what_holds(tmp_path):
    rule = changed_zcl(tmp_path, "self.alpha = min(self.alpha, 40)")
    assert attempt(rule, [RANGE, "ln(U/L) <= 39"], ALPHA).meets


def test_a_bound_that_is_too_low_leaves_the_derived_formula():
    found = attempt(THEOREMS + "ZCL", RANGE, f"0.99999 * ({ALPHA})")
    assert (found.meets, found.formula) == (False, ALPHA)


def test_an_equation_that_is_solved_by_bisection_is_named():
    found = attempt(THEOREMS.replace("theorems", "certified") + "one_way", RANGE, trading=True)
    assert found.formula is None
    assert "solves an equation by iteration" in found.reason


@pytest.fixture(scope="module")
def record():
    return dict(okpverify.certify("zcl", for_all=RANGE, seconds=60))


def failures_of(record):
    recheck_certification(record, False, found := Replay())
    return found.failures


def test_a_built_in_rule_meets_its_guarantee_and_replays(record):
    assert (record["verdict"], record["formula"]) == ("proved", ALPHA)
    assert record["statement"].startswith(f"For all {RANGE}, ")
    assert not failures_of(record)


@pytest.mark.parametrize(
    "alter",
    [
        lambda record: record.update(formula="ln(U/L)", latex=latex_of("ln(U/L)")),
        lambda record: record.update(for_all=["0 < L <= U"]),
        lambda record: record.update(latex="1"),
        lambda record: record.update(upper=2.0),
        lambda record: record["certificate"].pop("symbolic"),
        lambda record: record["certificate"]["obligations"].pop(3),
        lambda record: record["certificate"]["symbolic"]["regions"][0][1].pop(),
    ],
)
def test_replay_notices_an_altered_record(record, alter):
    alter(altered := copy.deepcopy(record))
    assert failures_of(altered)


def test_a_formula_is_written_as_latex():
    assert latex_of("W((U/L - 1)/e)*(1 - t_1)^2") == (
        r"W\left(\frac{\frac{U}{L} - 1}{e}\right) \, \left(1 - \mathit{t\_1}\right)^{2}"
    )

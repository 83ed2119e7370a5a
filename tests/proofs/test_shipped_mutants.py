"""Edits that no real number shows, or that only other flags reach, must cost a claim its verdict."""

from dataclasses import replace
from itertools import repeat

import pytest

from okpverify import ZCL, PPb, Pursuit
from okpverify.algorithms import catalogue, ipa, needs, online, zcl
from okpverify.algorithms.fr2int import Fr2IntRule
from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.pp_n import PPnRule
from okpverify.algorithms.pursuit import PursuitRule
from okpverify.checking.cross_checks import CrossCheck, no_fault
from okpverify.checking.deciding import decide, perform
from okpverify.claims import CLAIMS
from okpverify.model import notation

FLAGS = [
    (
        "pp-b-ratio",
        catalogue.guarantee,
        "if setting.may_be_wrong else",
        "if setting.may_be_wrong and not setting.problem.has_deadline else",
    ),
    ("zcl-integral", catalogue._zcl_bound, "or setting.small_items:", "or setting.max_weight is None:"),
    (
        "fr2int-ratio",
        catalogue._fr2int_bound,
        "return inner_bound and",
        "return inner_bound if setting.small_items else inner_bound and",
    ),
    (
        "fr2int-ratio",
        catalogue._inner,
        '{**setting.params, "inner": rest}',
        '{**setting.params, "inner": rest, **({"eager": "false"} if name == "pursuit" else {})}',
    ),
    (
        "pp-n-ratio",
        needs.switch,
        'return given in ("1", "true", "yes")',
        'return given not in ("0", "false")',
    ),
]
TYPES = [
    ("zcl-integral", online.ZCL.__init__, "integral=integral", "integral=integral is True"),
    (
        "mix-tradeoff",
        online.MIX.__init__,
        'params = {"trust": trust,',
        'params = {"trust": Fraction(trust, 100) if type(trust) is int else trust,',
    ),
    (
        "ipa-ratio",
        online.IPA.__init__,
        "interval=(lower, upper)",
        'interval=(lower, upper + 1 if hasattr(upper, "dtype") else upper)',
    ),
    (
        "pp-a-ratio",
        online.PPa.__init__,
        "prediction=prediction",
        'prediction=round(prediction, 2) if hasattr(prediction, "as_tuple") else prediction',
    ),
    (
        "zcl-ratio",
        notation.exact,
        "Fraction(int(number.numerator), ",
        "Fraction(int(float(number.numerator)), ",
    ),
    ("pp-b-ratio", notation.exact, "text = str(number).strip()", "text = str(number).strip()[:18]"),
]
TIES = [
    ("pp-b-ratio", PPbRule.step, "value < self.prediction", "(value - self.prediction) * value < 0"),
    ("zcl-integral", zcl.IntegralZCL.step, "value >= self.L", "value * weight >= self.L * weight"),
    ("fr2int-ratio", Fr2IntRule.step, "value > self.U", "value / self.L > self.U * (1 / self.L)"),
    ("pp-b-ratio", PPbRule.step, "value == self.prediction", "value * (1 / self.prediction) == 1"),
    ("pp-a-ratio", PPaRule.request, "value > self.prediction", "value + 1 > self.prediction + 1"),
    ("pp-n-ratio", PPnRule.step, "if value < self.prediction", "if value / 3 * 3 < self.prediction"),
    ("zcl-ratio", zcl.FractionalZCL.step, "value < self.L", "value + 100 < self.L + 100"),
    ("ipa-ratio", ipa.IPARule.step, "value < self.lower", "value - self.upper < self.lower - self.upper"),
    (
        "pursuit-optimal",
        PursuitRule.raised,
        "value >= self.targets.lower",
        "value * 10 >= self.targets.lower * 10",
    ),
]
CAPS = [
    (PPbRule.step, "fit(counted / 2, state.filled)", "fit(counted / 2, 2 * state.filled)"),
    (Fr2IntRule.step, "state.filled + weight <= 1", "state.filled + 2 * weight <= 1"),
]


def label(case):
    return getattr(case, "__qualname__", str(case)[:30])


def cross_checks(name):
    return [check for check in CLAIMS[name].support if isinstance(check, CrossCheck)]


@pytest.mark.parametrize(("name", "function", "old", "new"), FLAGS + TYPES + TIES, ids=label)
def test_a_cross_check_finds_what_the_proof_cannot_see(mutate, name, function, old, new):
    mutate(function, old, new)
    assert any(perform((check, None))["status"] == "failed" for check in cross_checks(name))


def test_a_cross_check_that_never_ends_fails(monkeypatch):
    monkeypatch.setattr("okpverify.checking.cross_checks.LONGEST_SECONDS", 0.3)
    found = no_fault(lambda: (fault for fault in repeat("") if fault), "It ended.")
    assert found == (False, "It has not ended after 0.3 seconds.")


def test_a_loop_that_crashes_or_never_ends_on_floats_is_not_passed_by_a_cross_check(mutate, monkeypatch):
    monkeypatch.setattr("okpverify.checking.cross_checks.LONGEST_SECONDS", 1)
    mutate(PursuitRule.displace, "weight - sweep.merged.weight", "(1 + weight) - (1 + sweep.merged.weight)")
    assert any(perform((check, None))["status"] != "passed" for check in cross_checks("pursuit-optimal"))


def test_the_same_cross_checks_pass_on_the_shipped_code():
    for check in {check for name, *_ in FLAGS + TYPES + TIES for check in cross_checks(name)}:
        assert check.calculate().holds, check.name


def test_the_proof_follows_an_error_that_the_catalogue_catches(mutate):
    """No sample has the trust 1/3."""
    mutate(
        catalogue._mix_consistency,
        "    return f",
        '    try:\n        1 / (3 * needs.number(setting, "trust") - 1)\n'
        '    except ZeroDivisionError:\n        return "1"\n    return f',
    )
    assert perform((CLAIMS["mix-tradeoff"].corollaries[1], None))["status"] == "failed"


def test_the_proof_holds_a_guarantee_to_the_consistency_that_the_rule_aims_at(mutate):
    mutate(
        catalogue._pursuit,
        "1 / _pursuit_consistency(setting)",
        "1 / rounded_consistency(span, span, robustness)",
    )
    assert "two different settings" in perform((CLAIMS["bounded-optimum"].theorem, None))["message"]


@pytest.mark.parametrize(("function", "old", "new"), CAPS, ids=label)
def test_a_cap_that_binds_under_a_correct_prediction_is_not_proved(mutate, function, old, new):
    mutate(function, old, new)
    claim = CLAIMS["caps-never-bind"]
    fr2int = [theorem for theorem in claim.corollaries if theorem.name == "Fr2Int"]
    (record,) = decide([replace(claim, corollaries=fr2int, support=())])
    assert (record["verdict"], record["evidence"][0]["status"]) == ("unknown", "failed")


def test_the_caps_of_eager_pursuit_and_of_zcl_on_whole_items_do_bind():
    eager = Pursuit(1, 2, prediction=1, robustness=3, eager=True)
    first = eager.offer(1.0, 1.0)
    assert first + eager.offer(2.0, 0.9) == pytest.approx(1)
    whole = ZCL(1, 2, integral=True)
    assert [whole.offer(2.0, 0.75) for _ in range(2)] == [0.75, 0]


def test_a_float32_ties_with_the_same_float32():
    import numpy as np

    assert PPb(np.float32(0.7)).offer(np.float32(0.7), 0.5) == 0.25

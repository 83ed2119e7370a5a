"""Each mutant is a small wrong edit to shipped code. The proofs alone, with no search, must notice it."""

import inspect
import textwrap
from dataclasses import replace
from functools import cache

import pytest

from okpverify.algorithms import catalogue, fr2int, ipa, rule, zcl
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.mix import MIXRule
from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.pp_n import PPnRule
from okpverify.algorithms.pursuit import PursuitRule, merge
from okpverify.checking.checks import Derived, Theorem
from okpverify.checking.deciding import decide
from okpverify.claims import CLAIMS
from okpverify.proofs.curves import upper as upper_curves
from okpverify.proofs.kernel import solvers
from okpverify.proofs.theorems import fr2int as rounding
from okpverify.proofs.theorems import ipa as split
from okpverify.proofs.theorems import point_prediction as point
from okpverify.proofs.theorems import zcl as threshold
from okpverify.proofs.theorems.lower_bounds import families, impossible

ALGORITHMS = [
    ("pp-b-ratio", PPbRule.step, "counted / 2", "counted / 3"),
    ("pp-b-ratio", PPbRule.step, "value < self", "value <= self"),
    ("pp-b-ratio", PPbRule.step, "fit(weight, critical)", "weight, critical"),
    ("pp-b-ratio", rule.fit, "minimum(wanted, 1 - filled)", "wanted"),
    ("pp-a-ratio", PPaRule.request, "weight / (1 + state.critical)", "weight"),
    ("pp-a-ratio", PPaRule.request, "(1 - state.filled)", "1"),
    ("pp-a-ratio", PPaRule.request, "/ (1 + critical)", "/ (1 + state.critical)"),
    ("pp-a-ratio", PPaRule.request, "/ (1 + critical)", "/ 2"),
    ("pp-n-ratio", PPnRule.step, "self.strict and ", ""),
    ("zcl-ratio", zcl.fill_at, "value / L", "value"),
    ("zcl-ratio", zcl.zcl_ratio, "1 + log", "2 + log"),
    ("zcl-ratio", zcl.FractionalZCL.step, "value < self", "value <= self"),
    ("zcl-ratio", zcl.FractionalZCL.step, "maximum(0, target - state)", "target - state"),
    ("zcl-integral", zcl.IntegralZCL.step, "state + weight <= 1", "state <= 1"),
    ("zcl-integral", zcl.IntegralZCL.step, "state <= fill_at", "2 * state <= fill_at"),
    ("ipa-ratio", ipa.IPARule.step, "value > self.upper", "value >= self.upper"),
    ("ipa-ratio", ipa.IPARule.step, "weight / (self.inner_ratio + 1)", "weight / self.inner_ratio"),
    ("ipa-ratio", ipa.ipa_over_zcl, "zcl(lower, upper)", "zcl(lower, 2 * upper)"),
    ("mix-tradeoff", MIXRule.step, "(1 - self.trust) * careful", "careful"),
    ("mix-tradeoff", MIXRule.step, "state.robust, value, weight", "state.robust, value, weight - bold"),
    ("fr2int-ratio", fr2int.fr2int_over, "(last_bin + 1)", "last_bin"),
    ("fr2int-ratio", fr2int.fr2int_over, ") / (1 + delta)", ")"),
    ("fr2int-ratio", fr2int.Fr2IntRule.step, "+= weight * value", "+= weight"),
    ("fr2int-ratio", fr2int.Fr2IntRule.step, "value / self.L", "value"),
    ("fr2int-ratio", fr2int.Fr2IntRule.start, "last_bin + 1", "last_bin"),
    ("pursuit-optimal", PursuitRule.raised, " and segment.value <= self.targets.upper", ""),
    ("pursuit-optimal", PursuitRule.raised, "value >= self", "value > self"),
    ("pursuit-optimal", PursuitRule.displaces, "segments[0].value < sweep.merged.value and ", ""),
    ("pursuit-optimal", PursuitRule.displace, "lowest.weight - piece", "lowest.weight"),
    (
        "pursuit-optimal",
        PursuitRule.raised,
        "segment.value <= self.targets.upper",
        "(self.eager or segment.value <= self.targets.upper)",
    ),
    ("pursuit-optimal", PursuitRule.step, "while ", "if "),
    ("pursuit-optimal", merge, "(a.weight * a.held + b.weight * b.held) / weight", "b.held"),
    ("pursuit-optimal", PursuitRule.settle_eagerly, " - kept", ""),
    ("pursuit-optimal", Targets.potential, "return self.tail(held)", "return 0 * held"),
    (
        "frontier-lower",
        Targets.load,
        "maximum(self.load_at(self.U), self.load_at(stationary))",
        "self.load_at(self.U)",
    ),
    ("frontier-lower", Targets.load_at, "(1 - self.upper / jump)", "1"),
]
ARGUMENTS = [
    ("pp-a-ratio", point.pp_a_ratio, "== c + W", "== c + 2 * W"),
    ("pp-a-ratio", point._trusting_run, "profit >= p * weight", "True"),
    ("pp-b-ratio", point._trusting_run, "end.tally.above.filled < 1", "end.tally.above.filled < 2"),
    ("zcl-ratio", threshold.zcl_ratio, "alpha * (A - D) >= y", "alpha * (A - D) >= 2 * y"),
    ("ipa-ratio", split.ipa_ratio, "competitive(end.state.inner, a)", "competitive(end.state.inner, a + 1)"),
    ("fr2int-ratio", rounding._summed, "count * EPSILON + ", ""),
    ("interval-lower", families.ramp_and_jump, "1 - given.gap", "1"),
    ("integral-unbounded-values", impossible.unbounded_values, "kappa * c < 1", "kappa < 1"),
    ("pp-a-ratio", upper_curves.point_balance, "(1 - x) * V", "(2 - x) * V"),
]
BOUNDS = [
    ("pp-b-ratio", "2", "1.999999"),
    ("pp-b-ratio", "2", "2.01"),
    ("pp-a-ratio", "1 + min(1, omega)", "1 + min(1, omega)/2"),
    ("pp-n-ratio", "U/L", "sqrt(U/L)"),
    ("zcl-ratio", "1 + ln(U/L)", "0.999999 + ln(U/L)"),
    ("zcl-lower", "1 + ln(U/L)", "1.000001 + ln(U/L)"),
    ("ipa-ratio", "a + 1", "a"),
    ("mix-tradeoff", "alpha/(1 - trust)", "alpha/trust"),
    ("fr2int-ratio", "gamma*(1 + delta)/(1 - max_weight*(K + 1))", "gamma*(1 + delta)"),
    ("tradeoff-lower", "max(2 - L/U, 1/(1 - ln(U/L)/gamma))", "2"),
]
_remembered = cache(solvers.z3_answer)


@pytest.fixture(autouse=True)
def remember_answers(monkeypatch):
    """A mutant changes few obligations, and the answer depends on the text alone."""
    monkeypatch.setattr(solvers, "z3_answer", _remembered)


@pytest.fixture
def mutate(monkeypatch):
    def swap(function, old, new):
        source, scope = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
        assert source.count(old) == 1
        exec(source.replace(old, new), scope)
        monkeypatch.setattr(function, "__code__", scope[function.__name__].__code__)

    return swap


def by_proof_alone(claim, kinds=Theorem):
    checks = [check for check in claim.proof if isinstance(check, kinds)]
    return decide([replace(claim, proof=checks, attack=(), support=(), remark=())])[0]


def label(case):
    return getattr(case, "__qualname__", case)


@pytest.mark.parametrize("name", sorted({name for name, *_ in ALGORITHMS + ARGUMENTS + BOUNDS}))
def test_the_unmutated_claim_is_proved_the_same_way(name):
    assert by_proof_alone(CLAIMS[name])["verdict"] == "proved"


@pytest.mark.parametrize(("name", "function", "old", "new"), ALGORITHMS + ARGUMENTS, ids=label)
def test_a_mutant_of_the_code_is_not_proved(mutate, name, function, old, new):
    mutate(function, old, new)
    record = by_proof_alone(CLAIMS[name], Derived if function is upper_curves.point_balance else Theorem)
    assert record["verdict"] != "proved"
    # A mutant that merely broke the test's edit would show nothing about the proof.
    assert all(entry["kind"] != "error" for entry in record["evidence"])


@pytest.mark.parametrize(("name", "old", "new"), BOUNDS)
def test_a_mutant_of_the_bound_is_not_proved(name, old, new):
    def restated(check):
        if isinstance(check, Derived):
            return replace(check, published=new) if check.published == old else check
        return replace(
            check, given={key: new if given == old else given for key, given in check.given.items()}
        )

    checks = [restated(check) for check in CLAIMS[name].proof]
    assert checks != CLAIMS[name].proof
    kinds = Derived if name == "zcl-lower" else Theorem
    assert by_proof_alone(replace(CLAIMS[name], proof=checks), kinds)["verdict"] != "proved"


@pytest.mark.parametrize(
    ("name", "function", "old", "new"),
    [
        (
            "pp-b-ratio",
            PPbRule.step,
            "value < self.prediction",
            "value < self.prediction or weight == 0.75",
        ),
        (
            "bounded-optimum",
            PursuitRule.step,
            "value < self.targets.L",
            "value < self.targets.L or len(state.segments) > 9",
        ),
        ("bounded-optimum", PursuitRule.settle, "heappush(state.segments, ", "state.segments.append("),
        ("bounded-optimum", PursuitRule.displace, "segments[0], sweep", "segments[-1], sweep"),
    ],
    ids=label,
)
def test_a_mutant_that_leaves_what_the_proof_models_is_unknown(mutate, name, function, old, new):
    mutate(function, old, new)
    record = by_proof_alone(CLAIMS[name])
    assert record["verdict"] == "unknown"
    assert "TypeError" in record["reason"]


@pytest.mark.parametrize(
    ("name", "function", "old", "new"),
    [
        ("ipa-ratio", catalogue._ipa, "needs.predicted", "needs.value_range"),
        ("fr2int-ratio", catalogue._fr2int, "(L, U, delta, setting.max_weight)", "(L, U, delta, 0)"),
        ("pursuit-optimal", catalogue._pursuit_consistency, "return ", "return Fraction(9999, 10000) * "),
    ],
    ids=label,
)
def test_a_name_that_builds_another_rule_is_not_proved(mutate, name, function, old, new):
    mutate(function, old, new)
    assert decide([replace(CLAIMS[name], attack=(), remark=())])[0]["verdict"] != "proved"


def test_check_refutes_a_harmful_mutant_with_a_witness(cli, mutate):
    mutate(PPbRule.step, "fit(weight, critical)", "weight, critical")
    done = cli("check", "pp-b-ratio", "--jobs", 1, "--json")
    assert (done.code, done.json["claims"][0]["verdict"]) == (1, "refuted")
    assert cli("replay", "reports/latest", "--no-solver", "--jobs", 1).code == 0


def test_check_calls_a_claim_tested_when_only_its_proof_is_broken(cli, mutate):
    mutate(point.pp_b_ratio, "== c + W", "== c")
    done = cli("check", "pp-b-ratio", "--jobs", 1)
    assert done.code == 1
    assert "pp-b-ratio is tested, expected proved" in done.out
    assert "the fill is (c + W)/2" in done.out

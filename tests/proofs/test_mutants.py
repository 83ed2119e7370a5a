"""An edit that makes a claim false, or leaves it unproved, must cost the claim its verdict."""

from dataclasses import replace

import pytest

from okpverify.algorithms import catalogue, fr2int, ipa, online, rule, zcl
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.mix import MIXRule
from okpverify.algorithms.pp_a import PPaRule
from okpverify.algorithms.pp_b import PPbRule
from okpverify.algorithms.pp_n import PPnRule
from okpverify.algorithms.profiles.rule import ProfileRule
from okpverify.algorithms.pursuit import PursuitRule, merge
from okpverify.checking.cross_checks import CrossCheck
from okpverify.checking.deciding import decide
from okpverify.claims import CLAIMS
from okpverify.model import numbers
from okpverify.proofs import theorems
from okpverify.proofs.kernel import memory
from okpverify.proofs.theorems.lower_bounds import load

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
    ("profile-pursuit", ProfileRule.extended, "maximum(lowest.value, self.L), value", "value, value"),
    ("profile-pursuit", ProfileRule.extended, "maximum(lowest.value, self.L), value", "self.L, value"),
    ("profile-pursuit", ProfileRule.extended, "(held - lowest.held)", "held"),
    ("profile-pursuit", ProfileRule.step, "segments[0].value < value and ", ""),
]
CALLERS = [
    ("pp-a-ratio", online.PPa.__init__, '"pp-a"', '"pp-b"'),
    ("mix-tradeoff", online.MIX.__init__, 'params={"trust": trust}', 'params={"trust": 1 - trust}'),
    ("mix-tradeoff", online.MIX.__init__, '{"trust": trust, "inner"', '{"trust": 1 - trust, "inner"'),
    ("pursuit-optimal", online._forecast, '{"prediction": prediction}', '{"prediction": 2 * prediction}'),
    ("ipa-ratio", online.Foreign.step, "minimum(answer, weight)", "minimum(answer, weight) / 2"),
    ("pp-b-ratio", online.Online.offer, "number(weight))", "number(weight) * 2)"),
    ("pp-b-ratio", online.Online.offer, "in_floats(self._state)", "self._rule.start(0 * value)"),
]
BUILDERS = [
    ("zcl-integral", catalogue._zcl_bound, "/(1 - {ALPHA}*max_weight)^2", ""),
    ("zcl-integral", catalogue._zcl_bound, " if small else None", ""),
    (
        "mix-tradeoff",
        catalogue._mix,
        "inner.build(inner_setting",
        "inner.build(replace(inner_setting, interval=setting.interval and setting.range)",
    ),
    ("fr2int-ratio", catalogue._fr2int_bound, ".last_bin + 1", ".last_bin"),
    ("bounded-optimum", catalogue._pursuit, " and ends(targets.load())[1] <= 1", ""),
]
ARGUMENTS = [
    ("pp-a-ratio", theorems.pp_a.pp_a_ratio, "== c + W", "== c + 2 * W"),
    ("zcl-ratio", theorems.zcl.zcl_ratio, "assume_range(proof)", "proof.assume(L > 0, L <= U, U < 9)"),
    ("zcl-ratio", theorems.zcl._zcl_keeps_up, "excess(LEVEL)) >= y", "excess(LEVEL)) >= 2 * y"),
    ("profile-lower", theorems.profiles.lower._one_more_value, "items, NEARLY_ONE, _TOP)", "items, 1, _TOP)"),
    ("zcl-lower", load._up_to_the_jump, "JUMP, NEARLY_ONE, upper)", "JUMP, 1, upper)"),
    (
        "bounded-optimum",
        theorems.pursuit.potential.one_round_pays,
        "proof.use(_displacing_pays(), new=new)",
        "proof.assume(_displacing_pays().conclusion.at(new=new))",
    ),
]
BOUNDS = [
    ("pp-b-ratio", "pp_b.BOUND", "1999999/1000000"),
    ("pp-b-ratio", "pp_b.BOUND", "201/100"),
    ("pp-a-ratio", "pp_a.BOUND", "1 + min(1, omega)/2"),
    ("point-lower", "pp_a.BOUND", "1 + omega"),
    ("pp-n-ratio", "pp_n.BOUND", "1 + ln(U/L)"),
    ("zcl-ratio", "zcl.ALPHA", "999999/1000000 + ln(U/L)"),
    ("zcl-lower", "zcl.ALPHA", "1000001/1000000 + ln(U/L)"),
    ("interval-lower", "ipa.BOUND", "3 + ln(upper/lower)"),
    ("mix-tradeoff", "mix.CONSISTENCY", "c"),
    ("fr2int-ratio", "fr2int.BOUND", "gamma*(1 + delta)"),
    ("tradeoff-lower", "tradeoff.BOUND", "2"),
    ("tradeoff-asymptotic", "tradeoff.PROVED_ROBUSTNESS", "alpha/(1 - share)"),
    ("frontier-lower", "frontier.CLOSED_FORM", "2 + ln(U/(L*r))/r"),
    ("bounded-optimum", "pursuit.BOUNDED", "2 + ln(upper/lower)"),
]
NOT_COVERED = [
    ("pp-b-ratio", PPbRule.step, "value < self.prediction", "value < self.prediction or weight == 0.75"),
    (
        "bounded-optimum",
        PursuitRule.step,
        "value < self.targets.L",
        "value < self.targets.L or len(state.segments) > 9",
    ),
    (
        "bounded-optimum",
        PursuitRule.step,
        "while self.displaces(state.segments, sweep, weight)",
        "for _ in range(10_000)",
    ),
    ("bounded-optimum", PursuitRule.settle, "heappush(state.segments, ", "state.segments.append("),
    ("bounded-optimum", PursuitRule.displace, "segments[0], sweep", "segments[-1], sweep"),
]


def by_proof_alone(name, *, builtins=False):
    claim = CLAIMS[name]
    theorem, *others = (
        one if builtins else replace(one, builtins=tuple) for one in (claim.theorem, *claim.corollaries)
    )
    return decide(
        [replace(claim, theorem=theorem, corollaries=others, attack=(), support=(), remark=(), repair=())]
    )[0]


def label(case):
    return getattr(case, "__qualname__", case)


@pytest.mark.parametrize("name", sorted({name for name, *_ in ALGORITHMS + CALLERS + ARGUMENTS + BOUNDS}))
def test_the_unmutated_claim_is_proved_the_same_way(name):
    assert by_proof_alone(name)["verdict"] == "proved"


@pytest.mark.parametrize(
    ("name", "function", "old", "new"), ALGORITHMS + CALLERS + ARGUMENTS + BUILDERS, ids=label
)
def test_a_mutant_of_the_code_is_not_proved(mutate, name, function, old, new):
    mutate(function, old, new)
    record = by_proof_alone(name, builtins=function.__module__ == catalogue.__name__)
    assert record["verdict"] != "proved"
    # A mutant that merely broke the test's edit would show nothing about the proof.
    assert all(entry["kind"] != "error" for entry in record["evidence"])


@pytest.mark.parametrize(("name", "constant", "new"), BOUNDS)
def test_another_bound_is_printed_and_is_not_proved(monkeypatch, name, constant, new):
    before = CLAIMS[name].heading()
    monkeypatch.setattr(f"okpverify.claims.{constant}", new)
    lemmas = {key: made for key, made in memory.MADE.items() if "checking" not in key[0].__module__}
    monkeypatch.setattr(memory, "MADE", lemmas)  # A statement is made only once.
    record = by_proof_alone(name)
    assert record["statement"] != before["statement"]
    assert (record["verdict"], record["evidence"][0]["status"]) == ("unknown", "failed")


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if claim.theorem.lemmas[1:]])
def test_no_lemma_can_be_left_out(name):
    claim = CLAIMS[name]
    theorem = replace(claim.theorem, lemmas=claim.theorem.lemmas[:-1], builtins=tuple)
    assert (
        decide([replace(claim, theorem=theorem, attack=(), support=(), remark=())])[0]["verdict"] == "unknown"
    )


@pytest.mark.parametrize(("name", "function", "old", "new"), NOT_COVERED, ids=label)
def test_a_mutant_that_leaves_what_the_proof_models_is_unknown(mutate, name, function, old, new):
    mutate(function, old, new)
    record = by_proof_alone(name)
    assert record["verdict"] == "unknown"
    assert "the proofs do not cover" in record["reason"]
    assert record["statement"].startswith("It cannot be stated")


@pytest.mark.parametrize(
    ("name", "function", "old", "new"),
    [
        ("bounded-optimum", PursuitRule.step, "while ", "if "),
        ("ipa-ratio", catalogue._ipa, "needs.predicted", "needs.value_range"),
    ],
    ids=label,
)
def test_a_mutant_to_which_the_argument_does_not_apply_is_unknown(mutate, name, function, old, new):
    mutate(function, old, new)
    assert by_proof_alone(name)["verdict"] == "unknown"


def test_a_fault_after_ten_thousand_items_is_not_proved(mutate):
    mutate(online.Online.__init__, "number = float", "self._seen, number = 0, float")
    mutate(
        online.Online.offer,
        "        return amount",
        "        self._seen += 1\n        return amount if self._seen < 10_000 else 0 * amount",
    )
    assert by_proof_alone("pp-b-ratio")["evidence"][0]["status"] == "failed"


@pytest.mark.parametrize(
    ("name", "function", "old", "new"),
    [
        ("zcl-ratio", numbers.log, "math.log(x)", "math.log2(x)"),
        ("pp-b-ratio", numbers.minimum, "b if b < a else float(a)", "b"),
        ("pp-a-ratio", numbers.in_floats, "float(tree) if", "float(round(tree)) if"),
        (
            "pp-b-ratio",
            online.PPb.__init__,
            "prediction=prediction",
            "prediction=2 * prediction if isinstance(prediction, float) else prediction",
        ),
        ("bounded-optimum", catalogue._pursuit_consistency, "return ", "return Fraction(10001, 10000) * "),
    ],
    ids=label,
)
def test_a_fault_that_no_real_number_shows_fails_a_cross_check(mutate, name, function, old, new):
    mutate(function, old, new)
    checks = [check for check in CLAIMS[name].support if isinstance(check, CrossCheck)]
    assert not all(check.calculate().holds for check in checks)


def test_check_refutes_a_harmful_mutant_with_a_witness(cli, mutate):
    mutate(PPbRule.step, "fit(weight, critical)", "weight, critical")
    done = cli("check", "pp-b-ratio", "--jobs", 1, "--json")
    assert (done.code, done.json["claims"][0]["verdict"]) == (1, "refuted")
    assert cli("replay", "reports/latest", "--no-solver", "--jobs", 1).code == 0


def test_check_calls_a_claim_tested_when_only_its_proof_is_broken(cli, mutate):
    mutate(theorems.pp_b.pp_b_ratio, "== c + W", "== c")
    done = cli("check", "pp-b-ratio", "--jobs", 1)
    assert done.code == 1
    assert "pp-b-ratio is tested, expected proved" in done.out
    assert "the fill is (c + W)/2" in done.out

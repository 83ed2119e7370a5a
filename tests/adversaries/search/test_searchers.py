import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import find, given
from hypothesis import strategies as st

from okpverify import strategies
from okpverify.adversaries.search import schedule, search, space_of
from okpverify.adversaries.search.adaptive.boundaries import asking_price
from okpverify.adversaries.search.adaptive.moves import random_move
from okpverify.adversaries.search.candidates.candidate import Candidate, completed, expanded, valid_lengths
from okpverify.adversaries.search.evaluation.evaluator import Evaluator
from okpverify.adversaries.search.evaluation.prefix_scores import PrefixScorer
from okpverify.adversaries.search.hunt import Hunt, Table
from okpverify.adversaries.search.lp.searcher import MAX_VARIABLES, best_shares
from okpverify.adversaries.search.witnesses.confirm import case_of
from okpverify.adversaries.search.witnesses.samples import Sample
from okpverify.algorithms.builtin import BuiltinAlgorithm
from okpverify.evidence import narration
from okpverify.evidence.means import margin
from okpverify.model.integral import integral_optimum
from okpverify.model.items import make_items
from okpverify.model.optimum import fractional_optimum
from okpverify.problems.setting import Setting
from okpverify.usercode import load_algorithm

WIDE = (1, 1000)
ROBUST = {"robustness": 12}
SETTINGS = [
    {},
    {"range": (2, 2)},
    {"range": ("1/3", 9), "prediction": "2/3"},
    {"prediction": 5, "max_weight": "0.1"},
    {"range": (5, 10), "interval": (1, 7)},
    {"range": WIDE, "interval": (10, 20), "integral": True, "max_weight": "0.03"},
]


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("zcl", Setting.of(WIDE)),
        ("pp-n", Setting.of(WIDE)),
        ("pp-b", Setting.of()),
        ("pp-a", Setting.of(WIDE, 10)),
        ("ipa", Setting.of(WIDE)),
        ("mix", Setting.of(WIDE, 100)),
        ("mix", Setting.of(WIDE, untrusted=True)),
        ("pursuit", Setting.of(WIDE, params=ROBUST)),
        ("pursuit", Setting.of(WIDE, 1, untrusted=True, params=ROBUST)),
    ],
)
def test_every_tight_bound_is_reached_and_none_is_broken(name, setting):
    record = search(BuiltinAlgorithm(name), setting, budget=3000)
    assert record["verdict"] == "tested"
    assert 0.999 <= record["ratio"] / record["bound"] <= 1 + 1e-12


@pytest.mark.parametrize("method", ["lp", "adaptive", "hypothesis"])
def test_each_searcher_alone_refutes_what_random_search_cannot(method):
    def searched(method):
        return search(BuiltinAlgorithm("pp-n"), Setting.of((1, 100)), "60", method, budget=2000)

    assert len(searched(method)["smallest"]["items"]) == 2
    assert searched("random")["verdict"] == "tested"


def test_the_program_trades_one_variable_against_another():
    padding = [0.0] * (2 * MAX_VARIABLES - 4)
    # Raising either gains, but the promise leaves room for only one and a half.
    shares = best_shares([0, 1, 0, 2, *padding], [0, 0.1, 0, 0.1, *padding], [0, 1, 0, 1, *padding], 1.5)
    assert (shares[1], shares[3]) == pytest.approx((0.5, 1))


def test_the_adaptive_adversary_learns_the_threshold_from_decisions():
    evaluator = Evaluator(Hunt.of(BuiltinAlgorithm("pp-n"), Setting.of(WIDE, 37, untrusted=True), None), 100)
    refused, accepted = asking_price(evaluator, Candidate(None, ()), 1, 1)
    assert 37 * (1 - 1e-5) < refused < 37 <= accepted < 37 * (1 + 1e-5)


@pytest.mark.parametrize("name", ["pursuit", "fr2int"])
def test_branching_on_a_copy_gives_what_a_replay_gives(name):
    hunt = Hunt.of(BuiltinAlgorithm(name), Setting.of((1, 4), 2, max_weight="0.02"), None)
    replaying, branching = Evaluator(hunt, 1000), Evaluator(hunt, 1000)
    space = replaying.space(None)
    start = Candidate(None, tuple(space.ramp(1, 2)))
    branching.branch_from(start)
    for ending in (space.load(4, 0.5), space.load(2, 1), space.load(3, 0.25)):
        assert branching.test(start.then(ending)) == replaying.test(start.then(ending))
    assert branching.archive.evaluations < replaying.archive.evaluations


@pytest.mark.parametrize(("ignored", "deviation"), [(0, 0), (1, math.sqrt(0.3 * 0.7))])
def test_a_sample_covers_the_true_mean_whichever_draw_decides(ignored, deviation):
    def gamble(values, weights, rng):
        return [[rng.random() for _ in range(ignored + 1)][-1] < 0.3]

    hunt = Hunt.of(load_algorithm(gamble), Setting.of((1, 1)), "4")
    candidate = Candidate(None, tuple(space_of(hunt.setting).load(1, 1)))
    sample = Sample(case_of(hunt, candidate), candidate, random.Random(0))
    for runs in (501, 4000):
        sample.grow(runs)
        assert abs(sample.mean - 0.3) < margin(sample.deviation, sample.runs) / 2
    assert sample.deviation == pytest.approx(deviation, abs=0.03)


def test_an_answer_of_1_for_true_gets_a_hint_and_one_witness():
    ones = load_algorithm(lambda values, weights: [1] + [0] * (len(values) - 1))
    record = search(ones, Setting.of((1, 9), max_weight="0.3"), budget=200)
    assert record["violation"] == "decision" and record["witness"] == record["smallest"]
    assert "answer True" in narration.conclusion(record["witness"])


def test_the_compiled_path_plays_as_python_does():
    hunt = Hunt.of(BuiltinAlgorithm("zcl"), Setting.of(WIDE), None)
    plain, compiled = Table(hunt, None), Table(replace(hunt, compiled=True), None)
    items = expanded(plain.space, plain.space.ramp(1, 1000, 300))
    assert compiled.play(*items).amounts == pytest.approx(plain.play(*items).amounts)


@pytest.mark.parametrize("totals", [False, True])
@pytest.mark.parametrize("options", SETTINGS)
def test_any_plan_becomes_an_instance_that_keeps_the_promise_exactly_and_in_floats(options, totals):
    setting, rng = Setting.of(**options), random.Random(1)
    space = space_of(setting, totals)
    for _ in range(60):
        blocks = [block for _ in range(rng.randrange(5)) for block in random_move(space, rng, space.low)]
        values, weights = expanded(space, completed(space, Candidate(None, tuple(blocks))).blocks)
        items = space.exact_items(values, weights)
        setting.check_items(items)
        assert setting.predicts(fractional_optimum(items).critical_value)
        assert valid_lengths(space, values, weights)[-1] == len(items)
        assert [(float(value), float(weight)) for value, weight in items] == list(
            zip(values, weights, strict=True)
        )
        assert not totals or all(v * w / w == v for v, w in zip(values, weights, strict=True))


@given(st.lists(st.tuples(st.integers(1, 5), st.integers(1, 8)), min_size=1, max_size=8), st.booleans())
def test_the_float_ledger_finds_the_worst_valid_prefix(pairs, integral):
    setting = Setting.of((1, 5), interval=(2, 3), integral=integral)
    items = make_items((value, Fraction(eighths, 8)) for value, eighths in pairs)
    scores = [0]
    for length in range(1, len(items) + 1):
        best = fractional_optimum(items[:length])
        optimum = integral_optimum(items[:length]) if integral else best.profit
        if setting.predicts(best.critical_value):
            scores.append(
                optimum / sum(value for value, _ in pairs[:length]) * 64 / (1 + best.critical_weight)
            )
    scorer = PrefixScorer(space_of(setting), lambda omega, critical: 1 + omega)
    scorer.feed([float(v) for v, _ in items], [float(w) for _, w in items], [1 / 64] * len(items))
    assert scorer.peak == pytest.approx(float(max(scores)))


@pytest.mark.parametrize("budget", [1, 777, 20_000, 3_000_000])
@pytest.mark.parametrize("method", schedule.METHODS)
def test_the_tasks_add_up_to_the_budget(method, budget):
    assert sum(share for tasks in schedule.rounds(method, budget) for _, share in tasks) == pytest.approx(
        budget
    )


@pytest.mark.parametrize("options", SETTINGS)
@given(data=st.data())
def test_the_public_strategy_constructs_valid_instances(options, data):
    pairs, setting = data.draw(strategies.instances(**options)), Setting.of(**options)
    critical = fractional_optimum([(Fraction(v), Fraction(w)) for v, w in pairs]).critical_value
    low, high = map(float, setting.range or (0, "inf"))
    assert all(low <= v <= high and 0 < w <= (setting.max_weight or w) for v, w in pairs)
    assert not setting.predicted or float(setting.predicted[0]) <= critical <= float(setting.predicted[1])


@given(strategies.predicted_instances(range=(1, 50)))
def test_predicted_instances_carry_their_critical_value(case):
    prediction, pairs = case
    assert fractional_optimum([(Fraction(v), Fraction(w)) for v, w in pairs]).critical_value == prediction


def test_the_strategy_shrinks_to_a_plain_item():
    # Which value above 40 it stops at depends on where Hypothesis starts, and so on what else is imported.
    [(value, weight)] = find(strategies.instances(range=(3, 50)), lambda pairs: pairs[0][0] > 40)
    assert 40 < value <= 50
    assert weight == 1

import math
from fractions import Fraction as F
from random import Random

import pytest

from okpverify.algorithms.advised import SellingFrontier
from okpverify.algorithms.catalogue import build_rule, guarantee
from okpverify.algorithms.rule import play
from okpverify.evidence.witness import builtin_witness
from okpverify.model.errors import InputError
from okpverify.model.items import Item
from okpverify.problems.judge import judge
from okpverify.problems.setting import Setting

SELL, BUY, WHOLE = {"trading": True}, {"buying": True}, {"integral": True}


def setting_of(**flags):
    return Setting.of(**({} if "values" in flags else {"range": (1, 100)}) | flags)


def judged(name, setting, items):
    """The ratio, once exact arithmetic has found the run feasible and within its guarantee."""
    witness = builtin_witness(name, setting, guarantee(name, setting), items)
    assert witness["violation"] is None
    assert witness["prediction_correct"] or setting.untrusted
    return witness["ratio"]


def traded(name, setting, prices):
    return judged(name, setting, [Item(F(price), setting.problem.weight) for price in prices])


def ramp(low, high, steps=300):
    return [F(f"{low * (high / low) ** (step / steps):.5g}") for step in range(steps + 1)]


def random_prices(rng, setting):
    count = setting.problem.least_length + rng.randrange(12)
    prices = [F(f"{100 ** rng.random():.3g}") for _ in range(count)]
    worst = setting.problem.sense.worst_first(*setting.range)[0]
    return rng.choice((list, sorted))(prices) + [worst] * rng.randrange(6)


@pytest.mark.parametrize(
    ("flags", "figure"),
    [
        (SELL, 3.62865),
        (BUY, 7.398787),
        (SELL | {"units": 7, "rate": "2.5"}, 3.62865),
        (SELL | WHOLE | {"units": 4, "rate": 1}, 4.949954),
        (SELL | WHOLE | {"units": 10, "rate": 1}, 4.127018),
        (BUY | WHOLE | {"units": 4, "rate": 1}, 8.150047),
    ],
)
def test_the_guarantee_is_the_known_ratio(flags, figure):
    assert float(F(guarantee("threshold", setting_of(**flags)))) == pytest.approx(figure, abs=1e-6)


def test_a_rational_ratio_is_not_rounded():
    assert guarantee("threshold", setting_of(**SELL, **WHOLE)) == "10"
    assert guarantee("threshold", setting_of(**BUY, **WHOLE)) == "10"
    assert guarantee("threshold", setting_of(values="1,2,4")) == "2"
    assert guarantee("threshold", setting_of(**BUY, range=(3, 3))) == "1"


def test_many_whole_units_come_near_the_fractional_ratio():
    ratios = [F(guarantee("threshold", setting_of(**SELL, **WHOLE, units=k))) for k in (64, 65, 10_000)]
    assert ratios[0] > ratios[1] > ratios[0] - F(1, 500)
    assert 3.62865 < ratios[2] < 3.63


@pytest.mark.parametrize("whole", [False, True])
def test_on_the_knapsack_it_is_zcl(whole):
    setting = setting_of(integral=whole, max_weight="0.01")
    assert build_rule("threshold", setting, float) == build_rule("zcl", setting, float)
    assert guarantee("threshold", setting) == guarantee("zcl", setting)


@pytest.mark.parametrize("side", [SELL, BUY])
@pytest.mark.parametrize(
    "flags",
    [
        {},
        {"units": "2.5"},
        {"units": "2.5", "rate": 1},
        WHOLE,
        WHOLE | {"units": 4, "rate": 1},
        WHOLE | {"units": 5, "rate": 2},
        WHOLE | {"units": 3},
    ],
)
def test_a_trader_keeps_its_guarantee_and_no_more(side, flags):
    setting, rng = setting_of(**side, **flags), Random(1)
    for _ in range(30):
        traded("threshold", setting, random_prices(rng, setting))
    (worst, best), length = setting.problem.sense.worst_first(1, 100), setting.problem.least_length
    if setting.integral:
        rule = build_rule("threshold", setting)
        prices = [worst + rule.sign * rule.first * rule.growth**unit for unit in range(int(rule.units))]
    else:
        prices = [price for price in ramp(worst, best) for _ in range(length)]
    reached = traded("threshold", setting, [*prices, *[best] * length, *[worst] * length])
    assert reached == pytest.approx(float(F(guarantee("threshold", setting))), rel=0.01)


def test_the_published_k_min_prices_fail_under_a_rate_limit():
    setting, prices = setting_of(**BUY, **WHOLE, units=4, rate=1), [1, 1, 1, 4, 100]
    items = [Item(F(price), F(1)) for price in prices]
    published = play(build_rule("threshold", setting)._replace(relief=0), items, F(0))
    assert judge(items, published, setting, None).ratio == F(103, 7)
    assert traded("threshold", setting, prices) == 1


@pytest.mark.parametrize("span", [(1, 100), (4, 5), (1, 10**5)])
@pytest.mark.parametrize(
    "flags", [WHOLE | {"units": 4, "rate": 1}, WHOLE | {"units": 7, "rate": 2}, {"units": 5, "rate": "1.5"}]
)
def test_bargains_do_not_hurt_a_paced_buyer(span, flags):
    """Each price is a bargain, or lies just on either side of the one that the rule asks."""
    setting, rng, (L, U) = setting_of(**BUY, **flags, range=span), Random(4), span
    rule, weight, length = build_rule("threshold", setting, float), float(F(flags["rate"])), flags["units"]
    for _ in range(25):
        state, prices = rule.start(0.0), []
        for _ in range(rng.randrange(40)):
            shift = rng.choice((1.001, 1.001, 0.999, 0.97, 0.97, rng.random()))
            prices.append(F(f"{max(L, L + (U - state.asked - L) * shift):.6g}"))
            state = rule.step(state, float(prices[-1]), weight)[1]
        for last in (L, F(f"{max(L, U - state.asked + L / 1000):.9g}")):
            traded("threshold", setting, prices + [last] * length + [U] * length)


@pytest.mark.parametrize("fares", ["1,2,4", "3", "1/3,5/3,7,7.5"])
def test_fare_classes(fares):
    setting, rng = setting_of(values=fares), Random(2)
    whole = setting_of(values=fares, integral=True, max_weight="0.1")
    for _ in range(40):
        items = [
            Item(rng.choice(setting.values), F(rng.randint(1, 10), 100)) for _ in range(rng.randrange(40))
        ]
        for order in (items, sorted(items)):
            judged("threshold", setting, order)
            judged("threshold", whole, order)
    rising = [Item(fare, F(1)) for fare in setting.values]
    assert judged("threshold", setting, rising) == float(F(guarantee("threshold", setting)))


@pytest.mark.parametrize(
    ("flags", "robustness", "figure"), [({}, "8.447217", 1.241993), (WHOLE, 20, 5), ({}, "inf", 1)]
)
def test_advised_is_on_the_frontier(flags, robustness, figure):
    setting = setting_of(**SELL, **flags, prediction=100, params={"robustness": robustness})
    assert float(F(guarantee("advised", setting))) == pytest.approx(figure, abs=1e-6)
    assert traded("advised", setting, [*ramp(1, 100, 600), 1]) == pytest.approx(figure, rel=0.01)


@pytest.mark.parametrize(
    "flags", [{}, {"units": 3}, {"units": 3, "rate": 2}, WHOLE, WHOLE | {"units": 3, "rate": 2}]
)
def test_advised_keeps_both_guarantees(flags):
    rng = Random(3)
    for _ in range(40):
        given = SELL | flags | {"params": {"robustness": rng.choice((10, 12, 40, 500))}}
        prices = random_prices(rng, setting_of(**given))
        traded("advised", setting_of(**given, prediction=max(prices)), prices)
        wrong = F(f"{200 ** rng.uniform(-0.2, 1):.3g}")
        traded("advised", setting_of(**given, prediction=wrong, untrusted=True), prices)


@pytest.mark.parametrize("prediction", [1, 2, 20, 100])
def test_advised_uses_up_its_robustness(prediction):
    setting = setting_of(**SELL, prediction=prediction, untrusted=True, params={"robustness": 5})
    prices = ramp(1, 100)
    ratios = [traded("advised", setting, [*prices[:end], 1]) for end in (150, 301)]
    assert max(ratios) == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize("theta", ["1.01", 2, 10, 100, 10**6])
def test_no_prediction_is_worse_than_the_highest(theta):
    span = (F(1), F(theta))
    least = SellingFrontier(span, span[1], False).robustness(span[1])
    for part in (0.001, 0.1, 0.5, 0.9, 0.999):
        robustness = least * F(float(span[1] / least) ** part)
        consistency = SellingFrontier(span, span[1], False).consistency(robustness)
        g, t = float(robustness), float(span[1])
        formula = t / (t / g + (t - 1) * (1 - math.log((t - 1) / (g - 1)) / g))
        assert float(consistency) == pytest.approx(formula, abs=1e-9)
        for step in range(60):
            assert SellingFrontier(span, F(t ** ((step / 60) ** 2)), False).allows(consistency, robustness)


@pytest.mark.parametrize("name", ["threshold", "advised"])
def test_nothing_is_guaranteed_with_a_switching_cost(name):
    setting = setting_of(**SELL, switching_cost="0.1", prediction=9)
    assert guarantee(name, setting) is None
    assert traded(name, setting, [2, 9, 1]) >= 1


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("zcl", BUY, "use threshold"),
        ("pp-a", SELL | {"units": 2}, "use threshold"),
        ("advised", BUY, "for buying use threshold"),
        ("advised", {}, "add --trading"),
        ("advised", SELL | {"params": {"robustness": 3}}, "least reachable is 3.628650"),
        ("advised", SELL | {"params": {"robustness": 1}}, "least reachable is 3.628650"),
        ("advised", SELL | WHOLE | {"params": {"robustness": 9}}, "least reachable is 10.0"),
        ("threshold", SELL | WHOLE | {"units": 10**6}, "at most 10,000 whole units"),
    ],
)
def test_a_rule_that_does_not_fit_is_refused(name, flags, cause):
    with pytest.raises(InputError, match=cause):
        build_rule(name, setting_of(**flags, prediction=5))

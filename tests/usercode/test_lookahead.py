"""`run`, `search` and `prove` agree on which functions of the whole input are online."""

import pytest

import okpverify


def sells_last(prices):
    return [0.0] * (len(prices) - 1) + [1.0]


def sells_at_the_peak(prices):
    return [float(day == prices.index(max(prices))) for day in range(len(prices))]


def packs_the_last(values, weights):
    return [0.0] * (len(values) - 1) + [min(1.0, weight) for weight in weights[-1:]]


@pytest.mark.parametrize(
    ("code", "trading", "change"),
    [
        (sells_last, True, None),
        (sells_at_the_peak, True, "if the price after step"),
        (packs_the_last, False, "if the input ends after item"),
    ],
)
def test_only_a_trader_may_know_the_length_and_nobody_the_later_values(code, trading, change):
    asked = {"range": (1, 4), "bound": "1e6", "trading": trading, "returns": "amounts"}
    ran = okpverify.run(code, [(2, 1), (4, 1), (1, 1)], **asked)
    records = [okpverify.search(code, budget=100, **asked), okpverify.prove(code, **asked)]
    if change is None:
        assert [record["violation"] for record in (ran, *records)] == [None] * 3
        return
    messages = [ran["message"], *(record["witness"]["fault"]["message"] for record in records)]
    assert all(message.startswith("It looks ahead") and change in message for message in messages)

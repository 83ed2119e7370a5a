from pathlib import Path

import pytest

import okpverify

BEST = "1 + W((U/L - 1)/e)"


@pytest.fixture
def trader(root):
    return lambda name: f"{root / 'examples' / 'traders.py'}:{name}"


@pytest.mark.parametrize("method", ["adaptive", "lp"])
@pytest.mark.parametrize(
    ("name", "integral", "bound"), [("ThreatBased", False, BEST), ("reservation_price", True, "sqrt(U/L)")]
)
def test_the_searchers_reach_both_ratios(trader, name, integral, bound, method):
    setting = {"range": (3, 170), "trading": True, "integral": integral}
    record = okpverify.search(trader(name), bound=bound, method=method, budget=1500, **setting)
    assert record["verdict"] == "tested" and record["ratio"] > 0.999 * record["bound"]


def test_a_run_reads_prices_alone_and_sells_the_rest_at_the_last(cli):
    Path("prices.csv").write_text("Date,Close\n2020-01-01,5\n2020-01-02,50\n2020-01-03,2\n")
    record = cli("run", "pp-b", "prices.csv", "--trading", "--capacity", 10, "--json").json
    assert (record["profit"], record["optimum"], record["used"]) == (5 * 50 + 5 * 2, 500, 5)
    assert okpverify.run("pp-b", [5, 50, 2], trading=True)["profit"] == 26


def test_a_run_lets_a_trader_know_the_last_day_but_not_the_next_price(trader):
    prices, setting = [4, 6, 7, 9, 8, 3], {"range": (1, 100), "trading": True}
    assert okpverify.run(trader("reservation_price"), prices, **setting)["profit"] == 3
    assert okpverify.run(trader("waits_for_tomorrow"), prices, **setting)["violation"] == "not-online"


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--small-items", "--small-items"), ("--max-weight 0.5", "--max-weight"), ("", "alone")],
)
def test_trading_has_no_weights(cli, flags, words):
    Path("items.json").write_text("[[5, 0.5], [50, 1]]")
    assert cli("run", "pp-b", "items.json", "--trading", *flags.split()).refused(words)

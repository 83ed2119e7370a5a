"""`bounds` and `frontier`."""

import math

import pytest

THOUSAND = ("--range", 1, 1000)


def test_bounds_gives_values_where_the_setting_fixes_them(cli):
    flags = (
        "--interval",
        10,
        20,
        "--omega",
        "1/4",
        "--robustness",
        12,
        "--param",
        "trust=0.5",
        "--param",
        "delta=1",
    )
    curves = cli("bounds", *THOUSAND, *flags, "--max-weight", 0.01, "--json").json["bounds"]
    values = {curve["name"]: curve["value"] for curve in curves}
    expected = {"zcl": 1 + math.log(1000), "pp-a": 1.25, "ipa": 2 + math.log(2), "tradeoff-top": 2.356525}
    expected |= {
        "tradeoff-bottom": 1.999,
        "mix-robustness": 15.815511,
        "fr2int-loss": 2 / 0.89,
        "frontier": None,
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected)


def test_bounds_as_text_and_latex(cli):
    assert "ln(U/L) + 1" in cli("bounds").out
    assert r"\ln{\left(\frac{U}{L} \right)}" in cli("bounds", "--latex").out
    assert cli("bounds", "--param", "trust=2").refused("trust")


def test_the_frontier_answers_in_both_directions(cli):
    assert cli("frontier", *THOUSAND, "--robustness", 12, "--json").json["consistency"] == pytest.approx(
        3.242951
    )
    reverse = cli("frontier", *THOUSAND, "--consistency", 3.492263, "--interval", 10, 20, "--json").json
    assert reverse["robustness"] == pytest.approx(12, abs=1e-4)
    assert "2.629035" in cli("frontier", *THOUSAND, "--robustness", 12, "--prediction", 1).out


def test_the_ends_of_the_frontier(cli):
    assert cli("frontier", *THOUSAND, "--robustness", 5000, "--json").json["consistency"] == 1.999
    assert cli("frontier", *THOUSAND, "--consistency", 50, "--json").json["robustness"] == pytest.approx(
        7.907755
    )
    assert (
        cli("frontier", *THOUSAND, "--prediction", 1000, "--consistency", 1, "--json").json["robustness"]
        == "inf"
    )
    assert cli("frontier", "--range", 3, 3, "--robustness", 1, "--json").json["consistency"] == 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((*THOUSAND, "--robustness", 7), "least reachable is 1 + ln(U/L) = 7.907756"),
        ((*THOUSAND, "--robustness", 0), "unreachable"),
        ((*THOUSAND, "--consistency", 1.5), "least reachable is 1.999"),
        ((*THOUSAND, "--robustness", 12, "--interval", 5, 2), "exceeds"),
        ((*THOUSAND, "--robustness", "nan"), "nan"),
        (THOUSAND, "either"),
        (("--robustness", 12), "--range"),
        (("--range", "1e-300", "1e300", "--robustness", 3000), "limited"),
    ],
)
def test_frontier_refuses(cli, flags, words):
    assert cli("frontier", *flags).refused(words)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (
            "--trading --range 1 100 --units 4 --robustness 8.447217",
            {"one-way-trading": 3.62865, "one-max": 10, "k-max": 4.949954}
            | {"one-way-frontier": 1.241993, "one-max-frontier": None},
        ),
        ("--range 1 100 --robustness 20", {"one-max-frontier": 5, "k-max": None, "fares": None}),
        ("--buying --range 1 100 --units 4", {"one-way-buying": 7.398787, "one-min": 10, "k-min": 8.150047}),
        ("--buying --range 3 3 --units 4", {"one-way-buying": 1, "k-min": 1}),
        ("--values 1,2,4", {"fares": 2}),
        ("--values 3", {"fares": 1}),
    ],
)
def test_bounds_derives_the_known_ratios(cli, flags, expected):
    values = {
        curve["name"]: curve["value"] for curve in cli("bounds", *flags.split(), "--json").json["bounds"]
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("whole", "robustness", "consistency", "least"),
    [([], 8.447217, 1.241993, 3.62865), (["--integral"], 20, 5, 10)],
)
def test_the_frontiers_for_selling(cli, whole, robustness, consistency, least):
    def frontier(*flags):
        return cli("frontier", "--trading", *whole, "--range", 1, 100, *flags)

    assert frontier("--robustness", robustness, "--json").json["consistency"] == pytest.approx(consistency)
    assert frontier("--consistency", consistency, "--json").json["robustness"] == pytest.approx(
        robustness, 1e-5
    )
    assert frontier("--consistency", 50, "--json").json["robustness"] == pytest.approx(least)
    assert frontier("--consistency", 1, "--json").json["robustness"] == 100
    assert "search advised" in frontier("--robustness", "inf").out
    assert frontier("--robustness", 3).refused(f"least reachable is {least}")
    assert frontier("--consistency", 0.5).refused("least reachable is 1")
    assert frontier("--robustness", 20, "--interval", 2, 3).refused("point prediction")

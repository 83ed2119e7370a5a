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

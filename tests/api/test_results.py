"""The functions as a notebook uses them."""

import ast
import copy
import inspect
import json
import pickle

import pytest
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import okpverify

ITEMS = [(1, 0.5), (4, 0.5), (2, 0.5)]


class Reserve:
    def __init__(self, price, capacity=1.0):
        self.price, self.capacity, self.used, self.log = price, capacity, 0.0, []

    def offer(self, value, weight):
        level = self.capacity if value >= self.price else self.capacity / 2
        amount = max(0.0, min(weight, level - self.used))
        self.used += amount
        self.log.append(amount)
        return amount


CALLS = {
    "run": lambda: okpverify.run("zcl", ITEMS),
    "search": lambda: okpverify.search("zcl", range=(1, 4), budget=100),
    "prove": lambda: okpverify.prove("pp-b", prediction=2, bound="1.5", items=1),
    "certify": lambda: okpverify.certify("zcl", range=(1, 4)),
    "all settings": lambda: okpverify.search("zcl", for_all="0 < L < U", budget=300),
    "compare": lambda: okpverify.compare("zcl", {"<b>$x$": Reserve(2)}, on=ITEMS),
    "check": lambda: okpverify.check("pp-b-ratio"),
    "game": lambda: okpverify.game(range=(1, 4), steps=20),
    "game of sequences": lambda: okpverify.game([[(1, 1), (2, 1)]]),
    "frontier": lambda: okpverify.frontier(range=(1, 100), robustness=8),
    "profile": lambda: okpverify.frontier(range=(1, 4), prediction=2, profile="c*error"),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_a_dict_that_shows_itself_briefly_and_plots(name):
    result = CALLS[name]()
    assert json.loads(json.dumps(result)) == result == pickle.loads(pickle.dumps(result))
    assert len(repr(result)) < 1200
    assert repr(copy.deepcopy(result)) == repr(result)
    assert "<b>" not in result._repr_html_()
    ax = Figure().subplots()
    assert result.plot(ax) is ax
    assert ax.lines


def test_plot_makes_its_own_axes():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    ax = CALLS["run"]().plot()
    assert isinstance(ax, Axes)
    pyplot.close(ax.figure)


def test_a_configured_object_is_judged_as_it_stands_and_left_unchanged():
    rule, asked = Reserve(2), {"range": (1, 4), "bound": 4}
    before = copy.deepcopy(vars(rule))
    assert okpverify.run(rule, ITEMS)["profit"] == okpverify.run(rule, ITEMS)["profit"] == 2.5
    assert okpverify.search(rule, budget=300, **asked)["ratio"] == pytest.approx(4, rel=1e-3)
    assert okpverify.prove(rule, items=1, **asked)["verdict"] == "bounded"
    assert okpverify.certify(rule, **asked)["verdict"] == "proved"
    assert vars(rule) == before
    rule.used = 0.25
    assert okpverify.certify(rule, **asked)["verdict"] == "refuted"


def test_objects_with_a_capacity_and_built_in_objects_are_played_too():
    assert okpverify.run(Reserve(2, capacity=50), ITEMS)["ratio"] == pytest.approx(1.2)
    ratios = [okpverify.run(given, ITEMS, range=(1, 4))["ratio"] for given in (okpverify.ZCL(1, 4), "zcl")]
    assert ratios[0] == pytest.approx(ratios[1])
    with pytest.raises(okpverify.InputError, match="not int 3"):
        okpverify.run(3, ITEMS)


def test_compare_gives_each_parameter_to_those_that_take_it(cli, tmp_path):
    (tmp_path / "=a.csv").write_text("value,weight\n1,0.5\n4,0.5\n2,0.5\n")
    done = cli("compare", "zcl", "mix", "--on", "=a.csv", "--param", "trust=1/4", "--out", "out", "--json")
    assert [(row["algorithm"], row["file"]) for row in done.json["rows"]] == [
        ("zcl", "=a.csv"),
        ("mix", "=a.csv"),
    ]
    assert done.json["rows"][1]["ratio"] == okpverify.run("mix", ITEMS, params={"trust": "1/4"})["ratio"]
    assert (tmp_path / "out" / "compare.csv").read_text().splitlines()[1].startswith("'=a.csv,zcl,")
    assert (tmp_path / "out" / "compare.pdf").read_bytes().startswith(b"%PDF")
    cli("compare", "zcl", "--on", "=a.csv", "--param", "trust=1/4").refused("none of the algorithms")


def test_two_objects_of_one_class_are_told_apart():
    rows = okpverify.compare([Reserve(2), Reserve(5)], on={"mine": ITEMS})["rows"]
    assert len({row["algorithm"] for row in rows}) == len({row["ratio"] for row in rows}) == 2


def test_editors_see_the_keywords_that_each_function_takes(root):
    stub = ast.parse((root / "okpverify" / "__init__.pyi").read_text("utf-8"))
    declared = {
        part.name: {one.arg for one in ast.walk(part.args) if isinstance(one, ast.arg)}
        for part in stub.body
        if isinstance(part, ast.FunctionDef)
    }
    functions = [name for name in dir(okpverify) if name.islower() and name[0] != "_"]
    taken = {name: set(inspect.signature(getattr(okpverify, name)).parameters) for name in functions}
    assert declared == taken, "run .ci/stub.py, and then ruff"

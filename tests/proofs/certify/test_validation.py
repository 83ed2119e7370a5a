"""The interpreter is sabotaged on one rare path, and only running that path for real can show it."""

import ast
import math
import textwrap
from dataclasses import replace

import pytest

from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.proofs.certify.interpreter.language.expressions import Expressions
from okpverify.usercode import subject_of

RANGE = Setting.of(range=(1, 4))
ODD = "0.4375"
"""The sabotaged interpreter reads this number as 1."""

SPELLINGS = {
    "a class": """
        class Rule:
            def __init__(self):
                self.room, self.seen = 1.0, 0
            def offer(self, value, weight):
                self.seen += 1
                seen, room = self.seen, self.room
                amount = min(weight, room) * {amount}
                self.room -= amount * {state}
                return amount
    """,
    "records in a list": """
        from typing import NamedTuple
        class Sack(NamedTuple):
            room: float
        class Rule:
            def __init__(self):
                self.parts, self.log = [{{"sack": Sack(1.0)}}], []
            def offer(self, value, weight):
                self.log.append(weight)
                seen, room = len(self.log), self.parts[0]["sack"].room
                amount = min(weight, room) * {amount}
                self.parts[0]["sack"] = Sack(room - amount * {state})
                return amount
    """,
    "a closure": """
        def Rule():
            room, seen = 1.0, 0
            def offer(value, weight):
                nonlocal room, seen
                seen += 1
                amount = min(weight, room) * {amount}
                room -= amount * {state}
                return amount
            return offer
    """,
    "globals": """
        room, seen = 1.0, 0
        def Rule(value, weight):
            global room, seen
            seen += 1
            amount = min(weight, room) * {amount}
            room -= amount * {state}
            return amount
    """,
    "a loop": """
        def Rule(values, weights):
            room, amounts = 1.0, []
            for seen, (value, weight) in enumerate(zip(values, weights)):
                amounts.append(min(weight, room) * {amount})
                room -= amounts[-1] * {state}
            return amounts
    """,
    "a while loop": """
        def Rule(values, weights):
            seen, room, amounts = 0, 1.0, [0.0] * len(values)
            while seen < len(values) and room > 0:
                value = values[seen]
                amounts[seen] = min(weights[seen], room) * {amount}
                room -= amounts[seen] * {state}
                seen += 1
            return amounts
    """,
    "a generator": """
        def Rule(values, weights):
            room, seen = 1.0, 0
            for value, weight in zip(values, weights):
                seen += 1
                amount = min(weight, room) * {amount}
                room -= amount * {state}
                yield amount
    """,
    "a comprehension": """
        def Rule(values, weights):
            room, seen = 1.0, 0
            def take(value, weight):
                nonlocal room, seen
                seen += 1
                amount = min(weight, room) * {amount}
                room -= amount * {state}
                return amount
            return [take(v, w) for v, w in zip(values, weights)]
    """,
    "a map": """
        def Rule(values, weights):
            room, seen = 1.0, 0
            def take(value, weight):
                nonlocal room, seen
                seen += 1
                amount = min(weight, room) * {amount}
                room -= amount * {state}
                return amount
            return list(map(take, values, weights))
    """,
    "a total": """
        def Rule(values, weights):
            room, seen, profit = 1.0, 0, 0.0
            for value, weight in zip(values, weights):
                seen += 1
                amount = min(weight, room) * {amount}
                room -= amount * {state}
                profit += amount * value
            return profit
    """,
}
RARE = {"late": "seen > 100_000", "one value": "value == 3.21", "one state": "0.321 < room < 0.3210001"}


@pytest.fixture
def attempt(tmp_path, monkeypatch):
    """Tries to prove the ratio U/L, which a rule has if it takes whatever fits."""
    evaluate = Expressions.evaluate

    def sabotaged(self, tree, scope):
        is_odd = isinstance(tree, ast.Constant) and tree.value == float(ODD)
        return 1.0 if is_odd else evaluate(self, tree, scope)

    monkeypatch.setattr(Expressions, "evaluate", sabotaged)

    def run(source, doubt=None, setting=RANGE, **conventions):
        (tmp_path / "mine.py").write_text(textwrap.dedent(source).lstrip())
        code = replace(
            subject_of(f"{tmp_path / 'mine.py'}:Rule", **conventions).readings(setting)[0], doubt=doubt
        )
        return certifier.attempt(code, setting, Bound("U/L"), None, math.inf, lambda *_: None)

    return run


def spelled(name, amount="1", state="1"):
    return SPELLINGS[name].format(amount=amount, state=state)


def is_caught(found, *words):
    assert not found.meets
    assert found.upper is None
    assert all(word in found.reason for word in ("mine.py, line", *words)), found.reason
    return True


@pytest.mark.parametrize("name", SPELLINGS)
def test_rare_paths_that_agree_are_proved(attempt, name):
    found = attempt(spelled(name, f"(1.0 if {' or '.join(RARE.values())} else 1)"))
    assert found.meets, found.reason


@pytest.mark.parametrize("rare", RARE.values(), ids=RARE)
@pytest.mark.parametrize("name", SPELLINGS)
def test_a_wrong_amount_on_a_rare_path_is_caught(attempt, name, rare):
    assert is_caught(attempt(spelled(name, amount=f"({ODD} if {rare} else 1)")), "does not do what")


@pytest.mark.parametrize("name", SPELLINGS)
def test_so_is_a_wrong_state_behind_a_right_amount(attempt, name):
    assert is_caught(attempt(spelled(name, state=f"({ODD} if value == 3.21 else 1)")), "room is")


PASSES = {
    "the first run of a helper": "[a + 0 * b for a, b in zip(fill(items, {odd}), fill(items, 1))]",
    "its second run": "[0 * a + b for a, b in zip(fill(items, 1), fill(items, {odd}))]",
    "a generator that is dropped": "[x for _, x in zip(items, takes(items, {odd}))]",
    "one of two like generators": "[0 * a + b for a, b in zip(takes(items, 1), takes(items, {odd}))]",
    "accumulate": "[b - a for a, b in pairwise(accumulate(items, filler({odd}), initial=0.0))]",
}
HELPERS = """
from itertools import accumulate, pairwise
def share(value, weight, room, odd):
    return min(weight, room) * (odd if value == 3.21 and 0.321 < room < 0.3210001 else 1)
def takes(items, odd):
    room = 1.0
    for value, weight in items:
        yield (amount := share(value, weight, room, odd))
        room -= amount
def fill(items, odd):
    room, amounts = 1.0, []
    for value, weight in items:
        amounts.append(share(value, weight, room, odd))
        room -= amounts[-1]
    return amounts
def filler(odd):
    return lambda used, item: used + share(*item, 1 - used, odd)
def Rule(values, weights):
    items = list(zip(values, weights))
    return """


@pytest.mark.parametrize("result", PASSES.values(), ids=PASSES)
def test_each_pass_is_tried_in_a_rare_state(attempt, result):
    found = attempt(HELPERS + result.format(odd=1.0))
    assert found.meets, found.reason
    assert is_caught(attempt(HELPERS + result.format(odd=ODD)), "does not do what")


def test_so_is_a_pass_that_goes_on_once_another_is_over(attempt):
    source = """
        def Rule(values, weights):
            marks = [0] * len(values)
            for t, value in enumerate(values):
                if 2.25 < value < 2.2501:
                    break
                marks[t] = 1
            room, taken = 1.0, []
            for value, weight, mark in zip(values, weights, marks):
                is_rare = not mark and room > 0.5 and 3.25 < value < 3.2501
                taken.append(min(weight, room) * (FACTOR if is_rare else 1))
                room -= taken[-1]
            return taken
    """
    assert attempt(source.replace("FACTOR", "1")).meets
    assert is_caught(attempt(source.replace("FACTOR", ODD)), "does not do what its analysis says")


def test_so_is_a_side_of_a_max_that_no_random_run_takes(attempt):
    assert is_caught(attempt(spelled("a class", f"max(0, 1 - (1 - {ODD}) * max(0, seen - 100_000))")))


def test_so_is_a_total_that_is_wrong_after_the_loop(attempt):
    source = spelled("a total").replace("return profit", f"return profit * ({ODD} if room == 0.321 else 1)")
    assert is_caught(attempt(source, returns="profit"), "the total is")


def test_so_is_a_total_that_is_added_up_wrongly(attempt):
    total = f"sum(x * v * ({ODD} if v == 3.21 else 1) for x, v in zip(amounts, values))"
    source = spelled("a loop").replace("return amounts", f"return {total}")
    assert is_caught(attempt(source, returns="profit"), "the total is")


def test_so_is_a_result_behind_a_variable_that_stands_in_for_it(attempt):
    source = spelled("a loop").replace(
        "return amounts", f"return [0] if room == 0.321 and {ODD} < 1 else None"
    )
    assert is_caught(attempt(source), "does not agree with its result")


ON_ONE_VALUE = """
    class Rule:
        def __init__(self):
            self.room, self.limit = 1.0, [1.0]
        def offer(self, value, weight):
            if value == 3.21:
                {line}
            amount = min(weight, self.room)
            self.room -= amount
            return amount
"""


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"self.limit[0] = self.limit[0] if {ODD} == 1 else 0.5", "limit.0 is 0.5, and not 1"),
        (f"{ODD} == 1 or self.limit.append(0)", "the length of limit is"),
        (f"if {ODD} < 1: self.is_off = True", "is_off is True, and not unset"),
        (f"1 / ({ODD} == 1)", "line 6: ZeroDivisionError"),
        (f"while {ODD} < 1: pass", "line 6: still running"),
    ],
)
def test_so_are_an_unseen_change_an_error_and_a_hang(attempt, monkeypatch, line, words):
    monkeypatch.setattr("okpverify.usercode.guard.CALL_SECONDS", 1.0)
    assert is_caught(attempt(ON_ONE_VALUE.format(line=line)), words)


def test_so_is_state_that_the_analysis_does_not_see(attempt):
    cache = "import functools\nonce = functools.cache(lambda: room)\n"
    source = textwrap.dedent(spelled("globals")).replace(
        "min(weight, room)", f"min(weight, once() if seen > 100_000 and {ODD} < 1 else room)"
    )
    assert is_caught(attempt(cache + source), "the amount is")


def test_a_path_that_cannot_be_tried_must_be_shown_unreachable(attempt):
    too_late = attempt(spelled("a loop", f"({ODD} if seen > 10**9 else 1)"))
    assert not too_late.meets
    assert (
        "line 4: could not rule out that it takes a path on which it could not be compared" in too_late.reason
    )
    assert attempt(spelled("a loop", f"({ODD} if room > 2 and seen > 10**9 else 1)")).meets


@pytest.mark.parametrize(
    ("line", "words"), [("1 / 0", "ZeroDivisionError"), ("while True: pass", "still running")]
)
def test_an_error_or_a_hang_on_a_whole_run_is_not_discarded(attempt, monkeypatch, line, words):
    monkeypatch.setattr("okpverify.usercode.guard.CALL_SECONDS", 1.0)
    source = f"""
        class Rule:
            def __init__(self):
                self.room, self.seen = 1.0, set()
            def offer(self, value, weight):
                if {ODD} < 1:
                    self.seen.add(value)
                    if len(self.seen) > 12 and self.room <= 0 and weight in (1 / 8, 1 / 16):
                        {line}
                self.seen.add(value)
                amount = min(weight, self.room)
                self.room -= amount
                return amount
    """
    assert is_caught(attempt(source), words)


def test_a_seller_is_only_tried_with_the_weight_that_every_price_has(attempt):
    source = spelled("a loop", "(0.5 if room == 1 else 0.25 if 0.321 < room < 0.3210001 else 1)")
    found = attempt(
        source.replace("min(weight, room)", "weight * room"), setting=Setting.of((1, 4), trading=True)
    )
    assert found.meets, found.reason


def test_a_doubt_about_the_loading_gives_no_proof(attempt):
    assert is_caught(attempt(spelled("a class"), doubt="mine.py, line 1 was not run"), "was not run")

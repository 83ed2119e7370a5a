"""A collection of bounded size becomes the numbers that one would keep by hand. Trials check them."""

import math

import pytest

from okpverify.problems.setting import Setting
from okpverify.proofs.certify.interpreter.data.tables import Table
from okpverify.proofs.certify.interpreter.extraction.steps import executed
from okpverify.proofs.certify.interpreter.models import containers
from okpverify.proofs.certify.step import UnprovedError
from okpverify.proofs.certify.validation import validated_step
from okpverify.usercode import subject_of

RULE = """\
import collections
class Rule:
    def __init__(self):
        self.room = 1.0
        self.kept = {start}
    def offer(self, value, weight):
        {line}
        amount = min(weight, self.room)
        self.room -= amount
        return amount
"""
LADDER = "collections.deque([2, 3, 3.5])"


def execution_of(folder, start, *lines):
    (folder / "mine.py").write_text(RULE.format(start=start, line="\n        ".join(lines)))
    code = subject_of(f"{folder / 'mine.py'}:Rule").readings(setting := Setting.of(range=(1, 4)))[0]
    return executed(code, setting, None, math.inf)


def test_a_popped_queue_of_constants_is_one_count(tmp_path):
    line = "if self.kept and self.kept[0] < value: return 0 * self.kept.popleft()"
    step = execution_of(tmp_path, LADDER, line).step()
    assert (set(step.start), step.faults) == ({"room", "kept.len"}, {})


@pytest.mark.parametrize(
    ("start", "lines", "has_cases"),
    [
        ("collections.Counter()", ["self.kept[value > 2] += weight"], False),
        ("{}", ["self.kept[value > 2] = self.kept.get(value > 2, 0) + weight"], False),
        ("{}", ["self.kept.setdefault(value > 2, 0.0)", "self.kept[value > 2] += weight"], False),
        ("{}", ["if len(self.kept) > 1: return 0", "self.kept[value > 2] = weight"], True),
    ],
)
def test_a_tally_has_an_absent_case_only_if_the_code_can_tell(tmp_path, start, lines, has_cases):
    step = execution_of(tmp_path, start, *lines, "if sum(self.kept.values()) > 9: return 0").step()
    assert {"kept.True", "kept.False"} <= set(step.start)
    assert (bool(step.cases), step.faults) == (has_cases, {})


@pytest.mark.parametrize("start", ["[]", "collections.deque(maxlen=3)"])
def test_a_log_is_not_followed(tmp_path, start):
    execution = execution_of(tmp_path, start, "self.kept.append(value)")
    assert not execution.knowledge.plan.stores
    assert set(execution.step().start) == {"room"}


def test_a_list_that_really_grows_is_given_up(tmp_path):
    lines = "self.kept.append(value)", "if value == 3.21 and self.kept[0] > 2: return 0"
    (cause,) = execution_of(tmp_path, "[]", *lines).causes
    assert "reads kept, whose size changes" in cause


@pytest.mark.parametrize(
    ("start", "lines"),
    [
        (LADDER, ["if value == 3.21 and self.kept: self.kept.popleft()"]),
        ("{1, 2}", ["if value == 3.21: self.kept.discard(1)", "if value == 1.23: self.kept.discard(2)"]),
    ],
)
def test_a_wrong_model_of_a_rare_removal_is_caught(tmp_path, monkeypatch, start, lines):
    delete, find = containers.delete, Table.find
    monkeypatch.setattr(containers, "delete", lambda run, row, _: delete(run, row, -1))
    monkeypatch.setattr(Table, "find", lambda table, key: find(table, 3 - key if table.is_set else key))
    execution = execution_of(tmp_path, start, *lines)
    try:
        said = " ".join(validated_step(execution, execution.subject, None, math.inf).faults)
    except UnprovedError as error:
        said = str(error)
    assert "does not do what its analysis says" in said


@pytest.mark.parametrize(
    ("start", "lines", "words"),
    [
        (
            "[2.0, 3.0]; self.first = self.kept",
            [
                "if value == 3.21 and self.kept is self.first: return 0",
                "self.kept = [x for x in self.kept if x > value]",
            ],
            "may be the same one",
        ),
        (
            "{1: 0.0}",
            [
                "min(self.kept, default=0)",
                "self.kept = {1.0: 0.0} if value > 3 else {2: 0.0} if value > 2 else dict(self.kept)",
            ],
            "reads kept, which changes",
        ),
    ],
)
def test_a_replaced_collection_is_not_taken_for_another(tmp_path, start, lines, words):
    assert words in " ".join(execution_of(tmp_path, start, *lines).causes)


def test_a_failed_try_to_follow_a_log_adds_no_fault(tmp_path):
    lines = "if self.room > 2: return self.kept[weight]", "self.kept[weight] = value"
    execution = execution_of(tmp_path, "{}", *lines)
    assert not execution.knowledge.plan.stores
    assert any(path.results and not path.faults for path in execution.paths)

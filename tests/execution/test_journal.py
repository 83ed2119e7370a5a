from fractions import Fraction

import pytest

from okpverify.execution import journal
from okpverify.execution.choice import open_executor
from okpverify.execution.executor import Serial
from okpverify.execution.journal import resumable


class Counting(Serial):
    def __init__(self):
        self.done = []

    def run(self, function, tasks):
        for index, result in super().run(function, tasks):
            self.done.append(tasks[index])
            yield index, result


def square(number):
    return {"pair": (number, number**2)}


def cube(number):
    return number**3


def redone(folder, function=square, tasks=range(5)):
    inner = Counting()
    results = dict(resumable(inner, folder).run(function, tasks))
    assert sorted(results) == list(range(len(tasks)))
    return inner.done


def test_an_interrupted_sweep_resumes_with_the_same_results(tmp_path):
    sweep = resumable(Serial(), tmp_path).run(square, range(5))
    next(sweep), next(sweep)
    assert redone(tmp_path) == [2, 3, 4]
    assert redone(tmp_path) == []
    with open_executor(2) as executor:
        mixed = dict(resumable(executor, tmp_path).run(square, range(7)))
    assert mixed == {n: {"pair": [n, n**2]} for n in range(7)}


def test_another_function_task_or_code_version_is_not_reused(tmp_path, monkeypatch):
    redone(tmp_path)
    assert redone(tmp_path, cube, [1]) == [1]
    assert redone(tmp_path, square, [4, 5]) == [5]
    monkeypatch.setattr(journal, "code_version", lambda: "edited")
    assert redone(tmp_path, square, [4]) == [4]


def test_equal_tasks_match_whichever_objects_they_share(tmp_path):
    half = Fraction(1, 2)
    redone(tmp_path, len, [(half, half)])
    assert redone(tmp_path, len, [(Fraction(1, 2), Fraction(2, 4))]) == []


@pytest.mark.parametrize("damage", [lambda raw: raw[:-1], lambda raw: b"", lambda raw: raw[:-1] + b"9"])
def test_a_damaged_entry_is_redone(tmp_path, damage):
    redone(tmp_path, cube, [12])
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert redone(tmp_path, cube, [12]) == [12]
    assert redone(tmp_path, cube, [12]) == []

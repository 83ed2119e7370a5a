"""A frozen record's cached property is computed anew, so nothing may tell that from keeping its value."""

import math
import textwrap

import pytest

from okpverify.model.bound import Bound
from okpverify.problems.setting import Setting
from okpverify.proofs import certify as certifier
from okpverify.usercode import subject_of

PROGRAM = """\
import dataclasses, functools
LIMITS = [0]
@dataclasses.dataclass(frozen=True)
class Box:
    held: object = 0
    @functools.cached_property
    def first(self): return self.held[0]
    @functools.cached_property
    def limit(self): return LIMITS[0]
    @functools.cached_property
    def log(self): return []
    @functools.cached_property
    def count(self, calls=[]): calls.append(1); return len(calls)
def is_wanted():
{body}
class Rule:
    def __init__(self):
        self.room = 1.0
    def offer(self, value, weight):
        if value == 3.21 and not is_wanted():
            return 0
        amount = min(weight, self.room)
        self.room -= amount
        return amount
"""


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("return Box((1, 2)).first", None),
        ("box = Box([0]); box.first; box.held[0] = 1; return box.first", "a cached_property"),
        ("box = Box(); box.log.append(1); return not box.log", "a cached_property"),
        ("box = Box(); box.limit; Box.limit = 1; return box.limit", "replaces limit"),
        ("box = Box(); box.limit; LIMITS[0] = 1; r = box.limit; LIMITS[0] = 0; return r", "LIMITS changes"),
        ("box = Box(); return box.count != box.count", "which is cached"),
    ],
)
def test_it_is_followed_only_if_its_value_cannot_change(tmp_path, body, complaint):
    (tmp_path / "mine.py").write_text(PROGRAM.format(body=textwrap.indent(body, "    ")))
    code = subject_of(f"{tmp_path / 'mine.py'}:Rule").readings(setting := Setting.of(range=(1, 4)))[0]
    found = certifier.attempt(code, setting, Bound("U/L"), None, math.inf, lambda *_: None)
    assert found.meets == (complaint is None), found.reason
    assert complaint is None or complaint in found.reason

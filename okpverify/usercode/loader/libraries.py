"""What the functions of Python and of common libraries do with the objects that they are given."""

import ast
import re
from functools import reduce
from operator import or_

from okpverify.usercode.loader.plan import WINDOWS
from okpverify.usercode.loader.sharing import element, holding
from okpverify.usercode.loader.statement import last_word


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


REFLECTION = _words(
    """globals locals vars eval exec __import__ import_module reload modules __dict__ __globals__ __builtins__
    builtins __closure__ __defaults__ __kwdefaults__ __subclasses__ f_globals f_locals getmembers runpy"""
)
"""These reach a variable without naming it."""
INDIRECT = REFLECTION | _words(
    """setattr delattr __setattr__ __delattr__ __getattribute__ attrgetter methodcaller patch slice gc
    update_wrapper s_ index_exp"""
)
MUTATORS = _words("append extend insert add update setdefault pop remove clear sort reverse fill")
# What the functions and methods that leave their arguments alone give back.
_NOTHING = _words(
    """len print repr str format int float bool round abs range isinstance hasattr any all deepcopy index
    count join bisect bisect_left bisect_right searchsorted interp mean std shape size ndim dtype dump dumps
    pprint debug info warning"""
)
_A_COPY = _words(
    """list tuple set frozenset sorted reversed iter filter copy values keys tolist array cumsum diff exp log
    sqrt minimum maximum clip dot tqdm sample"""
)
_PAIRS = _words("zip enumerate items product")
_AN_ELEMENT = _words("min max sum next get choice dict asarray")
NUMBERS = _words("min max abs round float int len range pow exp log sqrt")
OUT = {"exp": 1, "log": 1, "sqrt": 1, "minimum": 2, "maximum": 2, "dot": 2, "clip": 2, "cumsum": 2}
"""From these positions on, numpy may take an argument for the array to write into."""
READERS = _NOTHING | _A_COPY | _PAIRS | _AN_ELEMENT
READING_PACKAGES = WINDOWS | {"math", "statistics"}
PROCESS = _words("sys os site warnings decimal")
"""The settings of these packages bear on code that does not import them."""
_SETTER = re.compile(r"set(?!_print|diff|xor)|.*(sitedir|putenv|context|register|config|enable|disable)")


def is_setting(call: ast.Call) -> bool:
    """Whether a call of a library may change how that library, or Python, goes on to behave."""
    text, name = ast.unparse(call), last_word(call.func)
    if name in ("filterwarnings", "simplefilter"):
        return "'error'" in text
    owner = getattr(call.func, "value", call)
    is_part = isinstance(owner, ast.Attribute) or last_word(owner) in ("path", "environ")
    return bool(_SETTER.match(name)) or (is_part and name in MUTATORS)


def levels_read(name: str, given: list[int], passed: int, receiver: int) -> int:
    """The levels of what one of the READERS returns, from those of its arguments and of its object."""
    levels = passed | receiver
    if name in _NOTHING:
        return 0
    if name in _A_COPY:
        return levels & ~1
    if name in _PAIRS:
        return holding(levels & ~1)
    if name == "asarray":
        return levels | element(levels)
    if name in ("dict", "sum"):
        return (levels | element(levels)) & ~1 | (holding(passed) if given != [passed] else 0)
    defaults = reduce(or_, given[1:], 0) if name in ("next", "get") else passed if len(given) > 1 else 0
    return element(levels) | defaults

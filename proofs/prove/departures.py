"""Noticing where the code acts on a symbolic number otherwise than it would on a float.

Three signs are watched for: an error that only such a number raises, a built-in that can tell the two apart,
and an instruction that floats reach but no symbolic path did.
"""

import dis
import random
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from itertools import pairwise
from types import CodeType, FrameType
from typing import Any

from okpverify.model.items import Item
from okpverify.model.notation import exact
from okpverify.problems.setting import Setting
from okpverify.usercode.origin import is_library, place

from ..witnesses import told
from .branches import UnsupportedError
from .floats import is_symbolic

PROBES = 60
_UNMASKING = ("type", "eval", "exec", "id", "dir")
_ADVANCING = {"next", "send", "__next__"}
_OUT_OF_DOMAIN = re.compile(
    r"math domain error|expected (a (positive|nonnegative|finite) input|a number |argument value )"
)
"""How `math` refuses a number outside a function's domain, before Python 3.14 and since."""
_AS_IN_FLOATS = (ZeroDivisionError, OverflowError, LookupError, StopIteration, GeneratorExit, AssertionError)
Instruction = tuple[CodeType, int]


class Departures:
    def __init__(self) -> None:
        self._symbolic: set[Instruction] = set()
        self._floats: dict[Instruction, int] = {}
        self._doubt: UnsupportedError | None = None

    def symbolically(self) -> Any:
        def see(frame: FrameType, event: str, detail: Any) -> None:
            if event == "opcode":
                self._symbolic.add((frame.f_code, frame.f_lasti))
            elif event == "exception" and not self._doubt and _is_suspect(detail[1]):
                cause = (
                    f"a number that depends on the items meets a {detail[0].__name__} that a float may not"
                )
                self._doubt = UnsupportedError(cause, place(frame.f_code.co_filename, frame.f_lineno))

        return _tracing(see)

    def in_floats(self) -> Any:
        def see(frame: FrameType, event: str, _: Any) -> None:
            if event == "opcode":
                self._floats.setdefault((frame.f_code, frame.f_lasti), frame.f_lineno)

        return _tracing(see)

    def check(self, holds_iterators: bool) -> None:
        """Raises UnsupportedError after a symbolic run that showed a sign. Only code that has run counts."""
        if self._doubt:
            raise self._doubt
        for code in {code for code, _ in self._symbolic}:
            for offset, name, line in _unmasking(code):
                if (code, offset) in self._symbolic:
                    raise UnsupportedError(
                        f"it uses {name}, which cannot be analysed", place(code.co_filename, line)
                    )
            if holds_iterators and _ADVANCING.intersection(code.co_names):
                where = place(code.co_filename, code.co_firstlineno)
                raise UnsupportedError(
                    "it keeps an iterator from one run to the next; use search instead", where
                )

    def missed(self) -> str | None:
        for (code, offset), line in self._floats.items():
            if (code, offset) not in self._symbolic:
                return f"{place(code.co_filename, line)}: floats get here, and no path of the analysis did"
        return None


@contextmanager
def _tracing(see: Any) -> Iterator[None]:
    """Traces the user's own code, instruction by instruction."""

    def local(frame: FrameType, event: str, detail: Any) -> Any:
        see(frame, event, detail)
        return local

    def entering(frame: FrameType, *_: Any) -> Any:
        if not _is_users(frame.f_code):
            return None
        frame.f_trace = local  # Without it, Python 3.13 leaves out the instructions of a first call.
        frame.f_trace_opcodes = True
        return local

    before = sys.gettrace()
    # Some versions of Python report instructions only if a frame has asked before tracing starts.
    sys._getframe().f_trace_opcodes = True
    sys.settrace(entering)
    try:
        yield
    finally:
        sys.settrace(before)


def _is_users(code: CodeType) -> bool:
    is_generated = code.co_filename == "<string>" and (
        code.co_name.startswith("__") or "_tuple_new" in code.co_names
    )
    return not (is_generated or is_library(code.co_filename))


def _is_suspect(error: BaseException) -> bool:
    if (
        not isinstance(error, Exception)
        or isinstance(error, _AS_IN_FLOATS)
        or _OUT_OF_DOMAIN.match(str(error))
    ):
        return False
    if isinstance(error, AttributeError) and error.name:
        return is_symbolic(error.obj) or isinstance(error.obj, float)
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    if trace and _is_users(code := trace.tb_frame.f_code):
        return dis.opname[code.co_code[trace.tb_lasti]] != "RAISE_VARARGS"
    return True


@cache
def _unmasking(code: CodeType) -> list[tuple[int, str, Any]]:
    """Returns where it names one of those built-ins, other than in `type(self)`."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "PUSH_NULL"]
    return [
        (step.offset, step.argval, step.positions and step.positions.lineno)
        for step, following in pairwise(steps)
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")
        and step.argval in _UNMASKING
        and not (following.argval == "self" and "ATTR" not in steps[steps.index(following) + 1].opname)
    ]


def probes(setting: Setting, free: str | None, count: int) -> Iterator[tuple[Setting, list[Any]]]:
    """Yields short instances that keep the promise, on which rounding decides no tie."""
    rng = random.Random(0)
    likely = setting.promised or setting.predicted
    ends = likely or (Fraction(1), Fraction(1))
    low, high = setting.range or (ends[0] / 4, ends[1] * 4)
    problem, most = setting.problem, min(1, setting.max_weight or 1)
    for number in range(PROBES):
        length = rng.randint(problem.least_length, count)
        values = [setting.nearest(exact(f"{low * (high / low) ** rng.random():.6g}")) for _ in range(length)]
        if likely and (not number or rng.random() < 0.7):
            values[-1] = rng.choice(setting.allowed_part(likely))
        weights = [problem.weight or most * exact(f"{rng.uniform(0.05, 1):.4f}") for _ in values]
        items = list(map(Item, values if number else values[-1:] * problem.least_length, weights))
        critical = problem.predicted_value(items)
        if not number or free or setting.untrusted or setting.predicts(critical):
            yield told(setting, free, [critical or low] * 2), items

"""Between the variables of a slot and the real thing that they stand for."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from ..interpreter.data.forms import Form
from ..interpreter.data.numbers import form_of, is_constant, is_number
from ..interpreter.data.state import Slot
from ..interpreter.data.unknowns import UNSET
from .valuation import Point, Valuation


def decoded(slot: Slot, point: Point, prefix: str = "") -> Any:
    if slot.cases and (at := round(point.get(prefix + slot.tag, 0))) < len(slot.cases):
        return slot.cases[at]
    number = point.get(prefix + slot.name, 0.0)
    return round(number) if slot.whole else float(number)


def encoded(slot: Slot, real: Any, prefix: str = "") -> Point:
    """Returns nothing for what the slot cannot hold, which `expected` then does not match either."""
    real = plain(real)
    for at, case in enumerate(slot.cases):
        if _is_same(case, real) and (type(case) is type(real) or not slot.numeric):
            return {prefix + slot.name: float(slot.blank.offset), prefix + slot.tag: at}
    if slot.numeric and is_constant(real) and abs(real) < 1e308:
        return {prefix + slot.tag: len(slot.cases), prefix + slot.name: float(real)}
    return {}


def expected(slot: Slot, results: Mapping[str, Form], moment: str, valuation: Valuation) -> Any:
    """Returns what a path says that the slot holds at this moment: one of its cases, or a form."""
    if slot.cases and (at := round(valuation.of(results[f"{moment} {slot.tag}"]).number)) < len(slot.cases):
        return slot.cases[at]
    return results[f"{moment} {slot.name}"]


def matches(wanted: Any, real: Any, valuation: Valuation) -> bool:
    real = plain(real)
    if not (isinstance(wanted, Form) or is_number(wanted)):
        return _is_same(wanted, real)
    value = valuation.of(wanted if isinstance(wanted, Form) else form_of(wanted))
    if isinstance(real, int) and abs(real) > 1e308:
        return valuation.is_near(float("inf"), value)
    return isinstance(real, Real) and valuation.is_near(float(real), value)


def shown(thing: Any, valuation: Valuation) -> str:
    if isinstance(thing, Form) or (is_number(thing) and not is_constant(thing)):
        return f"{valuation.of(thing if isinstance(thing, Form) else form_of(thing)).number:.12g}"
    return "unset" if thing is UNSET else f"{thing:.12g}" if isinstance(thing, float) else repr(thing)[:40]


def plain(real: Any) -> Any:
    """Returns one of numpy's numbers as one of Python's."""
    return real.item() if type(real).__module__ == "numpy" and getattr(real, "ndim", 1) == 0 else real


def _is_same(case: Any, real: Any) -> bool:
    if isinstance(case, float) and isinstance(real, float):
        return repr(float(case)) == repr(float(real))
    return case is real or (isinstance(real, str | Real) and case == real)

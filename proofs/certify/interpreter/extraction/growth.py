"""Whether an integer field may outgrow the number of digits that Python will turn into text."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

from ..data.forms import ZERO, Factor, Form, applied, variables_in
from ..data.paths import Path
from ..data.state import Slot

_MOST_CASES = 64
"""Beyond this a choice is kept whole, which can only overstate the growth."""


def multiplies(paths: list[Path], slots: Collection[Slot]) -> bool:
    """Tells whether an int in these fields may grow by a factor with each item. A sum of counts cannot."""
    floats = _float_fields(slots)
    forms = dict[str, set[Form]]()
    for slot in slots:
        if slot.name not in floats:
            later = slot.unfloated.intersection(path.results.get(f"next {slot.name}") for path in paths)
            forms[slot.name] = later if slot.whole else _integer_cases(later, floats)
    whole = set(forms)
    sources = {name: whole & set[str]().union(*map(variables_in, forms[name])) for name in whole}
    for between in whole:
        for name in whole:
            if between in sources[name]:
                sources[name] |= sources[between]
    for name in whole:
        cycle = {other for other in sources[name] if name in sources[other]}
        if any(_gain(form, cycle) > 1 for form in forms[name]):
            return True
    return False


def _float_fields(slots: Collection[Slot]) -> set[str]:
    """Names the fields that never hold an int, not even one that is made from another field."""
    floats = {slot.name for slot in slots if not slot.whole}
    while found := {s.name for s in slots if s.name in floats and _integer_cases(s.unfloated, floats)}:
        floats -= found
    return floats


def _integer_cases(forms: Iterable[Form], floats: set[str]) -> set[Form]:
    """Returns what the forms may be when they are ints, as `max(x * x, value)` is when it is `x * x`."""

    @cache
    def of_factor(factor: Factor) -> set[Form]:
        if factor.op == "var":
            is_open = factor.args[0] not in floats and not factor.args[0].startswith("item.")
        elif factor.op == "if":
            return of_form(factor.args[1]) | of_form(factor.args[2])
        else:
            is_open = factor.op == "floor" or bool(of_form(factor.args[0]))
        return {applied(factor.op, *factor.args)} if is_open else set()

    def of_form(form: Form) -> set[Form]:
        sums = {ZERO}
        for monomial, size in form.terms.items():
            factors = [of_factor(factor) for factor, _ in monomial]
            if not all(factors):
                return set()
            terms = {Form({monomial: size})}
            if len(monomial) == 1 and monomial[0][1] == 1 and len(sums) * len(factors[0]) <= _MOST_CASES:
                terms = {case.scaled(size) for case in factors[0]}
            sums = {earlier + term for earlier in sums for term in terms}
        return sums

    return set[Form]().union(*map(of_form, forms))


def _gain(form: Form, names: set[str]) -> float:
    """Returns by how much the form may multiply the greatest of these variables."""
    return sum(map(abs, _slopes(form, names).values()))


def _slopes(form: Form, names: set[str]) -> dict[Any, float]:
    slopes = defaultdict[Any, float](int)
    for monomial, size in form.terms.items():
        if not names & variables_in(Form({monomial: size})):
            continue
        (factor, power), *others = monomial
        if others or power != 1 or factor.op not in ("var", "floor", "if"):
            return {None: math.inf}
        inner: dict[Any, float] = {factor: 1}
        if factor.op == "floor":
            inner = _slopes(factor.args[0], names)
        elif factor.op == "if":
            inner = {factor: max(_gain(side, names) for side in factor.args[1:])}
        for key, slope in inner.items():
            slopes[key] += size * slope
    return slopes

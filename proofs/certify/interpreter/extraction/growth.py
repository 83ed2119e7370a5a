"""Whether an integer field may outgrow the number of digits that Python will turn into text."""

import math
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from ..data.forms import Form, variables_in
from ..data.paths import Path
from ..data.state import Slot


def multiplies(paths: list[Path], slots: Collection[Slot]) -> bool:
    """Tells whether an int in these fields may grow by a factor with each item. A sum of counts cannot."""
    integers = _integer_forms(slots)
    whole = set(integers)
    forms = {
        name: integers[name].intersection(p.results.get(f"next {name}") for p in paths) for name in whole
    }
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


def _integer_forms(slots: Collection[Slot]) -> dict[str, set[Form]]:
    """Maps each field that may hold an int to the values that may be one, such as a power of such a field."""
    fields = {slot.name for slot in slots}
    found = {slot.name: slot.unfloated for slot in slots if slot.whole}

    def may_be_int(form: Form) -> bool:
        names = variables_in(form)
        is_from_floats = names & fields and not names & found.keys()
        return not (is_from_floats or any(name.startswith("item.") for name in names))

    for _ in slots:
        for slot in slots:
            if not slot.whole and (forms := set(filter(may_be_int, slot.unfloated))):
                found[slot.name] = forms
    return found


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

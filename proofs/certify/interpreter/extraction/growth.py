"""Whether an integer field may outgrow the number of digits that Python will turn into text."""

import math
from collections import defaultdict
from typing import Any

from ..data.forms import Form, variables_in
from ..data.paths import Path


def multiplies(paths: list[Path], whole: set[str]) -> bool:
    """Tells whether one of these integers may grow by a factor with each item. A sum of counts does not."""
    forms = {name: {p.results[key] for p in paths if (key := f"next {name}") in p.results} for name in whole}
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

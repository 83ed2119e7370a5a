"""The settings that `--for-all` speaks of: some numbers are symbols, which meet the user's hypotheses."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError, UndecidedError
from okpverify.problems.instance import INSTANCE_NAMES
from okpverify.problems.setting import RESERVED_NAMES, Setting

Point: TypeAlias = Mapping[str, Fraction]
"""A number for each symbol."""

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
}
PREDICTED = {None: (), "point": ("prediction",), "interval": ("lower", "upper")}
"""The symbols of each kind of open prediction."""
_SPELLINGS = {
    r"\u2264|\u2a7d|\\leq?(?:slant)?(?![a-zA-Z])": "<=",
    r"\u2265|\u2a7e|\\geq?(?:slant)?(?![a-zA-Z])": ">=",
    r"\u2260|\\neq?(?![a-zA-Z])": "!=",
    "==": "=",
}
_OPTIONS = {"k": "units", "K": "units", "B": "switching_cost", "beta": "switching_cost", "R": "rate"}
"""In a bound these names stand for a flag's number. Without that flag they are free to be parameters."""
_NEVER_SYMBOLS = {*RESERVED_NAMES, *INSTANCE_NAMES, *_OPTIONS.values()}
_NEVER_SYMBOLS -= {"L", "U", "prediction", "lower", "upper"}


class Comparison(NamedTuple):
    left: Bound
    relation: str
    """One of `RELATIONS`. A `>` or a `>=` has been turned round."""
    right: Bound

    def __call__(self, *how: Any) -> Any:
        """Compares the two sides, each of which is evaluated with these arguments of a `Bound`."""
        return RELATIONS[self.relation](self.left(*how), self.right(*how))


@dataclass(frozen=True)
class Domain:
    setting: Setting
    """The part of the setting that is the same at every point."""
    texts: tuple[str, ...] = ()
    """The hypotheses as the user wrote them."""
    free: str | None = None
    """It is "point" or "interval" if the prediction is a symbol."""

    @staticmethod
    def of(setting: Setting, for_all: str | Iterable[str] | None) -> Domain:
        """Reads the hypotheses. Raises InputError for a name that cannot be a symbol or has a number."""
        given = [for_all] if isinstance(for_all, str) else for_all or ()
        domain = Domain(setting, tuple(" ".join(str(text).split()) for text in given))
        named = domain._named
        for name in named:
            if name in _NEVER_SYMBOLS:
                raise InputError(f"--for-all: {name} cannot be a symbol")
        numbered = {*setting.params, *setting.variables()}
        numbered |= {"prediction"} if setting.predicted else set()
        for text, name in [(one, name) for one in domain.texts for name in domain._names_in(one)]:
            # A numeric range may limit the prediction, as in "L <= prediction <= U / 2".
            is_limit = name in ("L", "U") and not domain._names_in(text).keys() <= numbered
            if name in numbered and not is_limit:
                raise InputError(f"--for-all makes {name} a symbol, but it is also given a number")
        if "prediction" in named and named.keys() & {"lower", "upper"}:
            raise InputError("--for-all: give a point prediction or an interval, not both")
        kinds = (kind for kind, names in PREDICTED.items() if named.keys() & set(names))
        return replace(domain, free=next(kinds, None))

    def opened(self, free: str | None) -> Domain:
        """Makes a symbol of a prediction of this kind, which the algorithm needs and the setting lacks."""
        return replace(self, free=self.free or free)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """The user's hypotheses, one for each link of a chain."""
        return [link for text in self.texts for link in _chain(text)]

    @cached_property
    def implied(self) -> list[Comparison]:
        """What holds in every setting: the range is positive, and a trusted prediction lies within it."""
        chains = ["0 < L <= U"] if self.has_symbolic_range else []
        if predicted := " <= ".join(PREDICTED[self.free]):
            is_within = (self.setting.range or self.has_symbolic_range) and not self.setting.untrusted
            chains.append(f"L <= {predicted} <= U" if is_within else f"0 < {predicted}")
        elif self.setting.predicted and self.has_symbolic_range and not self.setting.untrusted:
            chains += ["L <= upper", "lower <= U"]
        return [link for chain in chains for link in _chain(chain)]

    @cached_property
    def has_symbolic_range(self) -> bool:
        return not self.setting.range and bool(self._named.keys() & {"L", "U"})

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The symbols that are the algorithm's or the bound's own, as `--param` would give them."""
        return tuple(name for name in self._named if name not in RESERVED_NAMES)

    @cached_property
    def symbols(self) -> tuple[str, ...]:
        return (*(("L", "U") if self.has_symbolic_range else ()), *self.parameters, *PREDICTED[self.free])

    def variables(self, point: Mapping[str, Any]) -> dict[str, Any]:
        """Returns all that a hypothesis or a bound may name, with these values for the symbols."""
        named = {**self.setting.variables(), **point}
        if self.free == "point":
            named["lower"] = named["upper"] = point["prediction"]
        return named

    def holds_at(self, point: Point) -> bool:
        """Tells exactly whether the point meets every hypothesis. One that has no value there is not met."""
        named = self.variables(point)
        try:
            return all(comparison(named) for comparison in (*self.implied, *self.comparisons))
        except (InputError, UndecidedError):
            return False

    def setting_at(self, point: Point) -> Setting:
        """Returns the setting with these numbers for the symbols."""
        setting = self.setting
        return replace(
            setting,
            range=(point["L"], point["U"]) if self.has_symbolic_range else setting.range,
            prediction=point["prediction"] if self.free == "point" else setting.prediction,
            interval=(point["lower"], point["upper"]) if self.free == "interval" else setting.interval,
            params={**setting.params, **{name: point[name] for name in self.parameters}},
        )

    @cached_property
    def _named(self) -> dict[str, None]:
        return {name: None for text in self.texts for name in self._names_in(text)}

    def _names_in(self, text: str) -> dict[str, None]:
        own = {name: None for name, flag in _OPTIONS.items() if getattr(self.setting, flag) is None}
        given = {**own, "lambda": None, **dict.fromkeys(self.setting.params)}
        sides = (side for link in _chain(text) for side in (link.left, link.right))
        return {name: None for side in sides for name in sorted(side.needs(given))}


def _chain(text: str) -> list[Comparison]:
    plain = text
    for pattern, replacement in _SPELLINGS.items():
        plain = re.sub(pattern, replacement, plain)
    if len(clauses := re.split(r"\s+and\s+|;", plain)) > 1:
        return [link for clause in clauses for link in _chain(clause)]
    parts = re.split(r"(<=|>=|!=|<|>|=)", plain)
    if len(parts) == 1:
        raise InputError(f'--for-all takes a comparison, such as "0 < L < U", and {text!r} is none')
    try:
        sides = [Bound(part) for part in parts[::2]]
    except InputError as error:
        raise InputError(f"--for-all {text!r}: {str(error).replace('the bound', 'the side')}") from None
    return [
        Comparison(right, sign.replace(">", "<"), left) if ">" in sign else Comparison(left, sign, right)
        for left, sign, right in zip(sides, parts[1::2], sides[1:], strict=False)
    ]

"""The settings that were sampled under `--for-all`: which of them count, and what they show, in words."""

import math
import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from okpverify.algorithms.catalogue import complete, is_builtin
from okpverify.evidence.records.search import JudgedRecord
from okpverify.evidence.records.survey import Visit
from okpverify.evidence.shells import command_line
from okpverify.evidence.witness import EvidenceError
from okpverify.model.errors import InputError, UndecidedError
from okpverify.model.notation import exact, spelled
from okpverify.model.text import plural
from okpverify.problems.domain import Comparison, Domain, Point
from okpverify.problems.setting import Setting

_UNITS = {"U": "L", "prediction": "L", "lower": "L", "upper": "lower"}
_NEARLY_EQUAL = 1e-14


def units_of(symbols: Iterable[str]) -> dict[str, str]:
    """Returns the symbol that each other is measured in, since a ratio seldom depends on the scale."""
    names = set(symbols)
    return {name: unit for name, unit in _UNITS.items() if {name, unit} <= names}


def coordinates(point: Point) -> dict[str, Fraction]:
    """Returns each symbol's value in its unit, so that U has U/L."""
    units = units_of(point)
    return {name: value / point[units[name]] if name in units else value for name, value in point.items()}


def quantities(point: Point) -> dict[str, Fraction]:
    """Returns the numbers by which a person would describe a setting, the likeliest first."""
    return {f"{name}/{unit}": point[name] / point[unit] for name, unit in units_of(point).items()} | {**point}


def is_met(comparison: Comparison, variables: Mapping[str, Fraction]) -> bool:
    """Decides a hypothesis exactly, except that an equation need only hold as closely as floats can tell.

    No fractions at all meet an equation such as c = 1 + ln(U/L).
    """
    try:
        if comparison.relation != "=":
            return bool(comparison(variables))
        left, right = float(comparison.left(variables)), float(comparison.right(variables))
    except (InputError, UndecidedError, OverflowError):
        return False
    is_against_zero = "0" in (comparison.left.text, comparison.right.text)
    return math.isclose(left, right, rel_tol=_NEARLY_EQUAL, abs_tol=_NEARLY_EQUAL if is_against_zero else 0)


def spelled_point(point: Point) -> dict[str, str]:
    return {name: spelled(value) for name, value in point.items()}


def point_of(at: Mapping[str, str]) -> dict[str, Fraction]:
    return {name: exact(text) for name, text in at.items()}


def point_in(domain: Domain, setting: Setting) -> dict[str, Fraction]:
    return {name: setting.variables()[name] for name in domain.symbols}


def point_words(point: Point) -> str:
    return ", ".join(f"{name} = {_number_words(value)}" for name, value in point.items())


def domain_of(record: JudgedRecord) -> Domain:
    domain = Domain.of(Setting.of(**record["setting"]), record.get("for_all"))
    return domain.opened(record["survey"]["open_prediction"])


def setting_within(record: JudgedRecord, point: Point) -> Setting:
    """Returns the record's setting at this point. Raises EvidenceError unless the hypotheses allow it."""
    domain = domain_of(record)
    if point.keys() != set(domain.symbols):
        raise EvidenceError("a setting does not give a number to each symbol")
    if not all(is_met(one, domain.variables(point)) for one in (*domain.implied, *domain.comparisons)):
        raise EvidenceError(f"the setting {point_words(point)} does not meet the hypotheses")
    setting, name = domain.setting_at(point), record["algorithm"]
    return replace(setting, params=complete(name, setting).params) if is_builtin(name) else setting


def lines(record: JudgedRecord) -> list[str]:
    """Says where the code fails and how to repeat that, or else how close witnesses come to the bound."""
    if "survey" not in record:
        return []
    visits, repeat, at = record["survey"]["visits"], record["survey"]["repeat"], record.get("at")
    if not (record["violation"] and at):
        return list(filter(None, [closeness(visits)]))
    said = [f"It fails at {point_words(point_of(at))}.", *filter(None, [where_it_failed(visits)])]
    return [*said, f"Search there: {command_line(shlex.split(repeat))}"] if repeat else said


def closeness(visits: list[Visit]) -> str | None:
    """Says how much of the bound the witnesses reach. The percentages are rounded down."""
    briefs = [visit["witness"] for visit in visits if "witness" in visit]
    shares = [float(one["ratio"]) / bound for one in briefs if (bound := float(one["bound"] or 0)) > 0]
    if not shares:
        return None
    least, most = (math.floor(1000 * min(1, end(shares)) + 1e-6) / 10 for end in (min, max))
    reach = f"{least:g}%" if most - least < 1 else f"between {least:g}% and {most:g}%"
    weights = [exact(one["max_weight"]) for one in briefs if "max_weight" in one]
    whose = f" with weights up to {max(weights)}" if weights else ""
    return f"Witnesses{whose} reach {reach} of it at {len(shares)} {plural('setting', len(shares))}."


class Stretch(NamedTuple):
    """The values of one quantity from `first` to `last`, and the nearest that were tried outside them."""

    name: str
    below: Fraction | None
    first: Fraction
    last: Fraction
    above: Fraction | None
    failures: int

    def words(self) -> str:
        if self.below is not None and self.above is not None and self.first == self.last:
            return f"{self.name} = {_number_words(self.first)}"
        low = None if self.below is None else _border(self.below, self.first)
        high = None if self.above is None else _border(self.above, self.last)
        up = "" if high is None else f" {'<=' if high == self.last else '<'} {_number_words(high)}"
        if low is None:
            return f"{self.name}{up}"
        tie = "=" if low == self.first else ""
        if high is None:
            return f"{self.name} >{tie} {_number_words(low)}"
        return f"{_number_words(low)} <{tie} {self.name}{up}"


def failing_stretches(visits: list[Visit]) -> list[Stretch]:
    """Returns one or two stretches of one quantity in which every setting failed, and the most did."""
    options = [
        sorted(sorted(_stretches(name, column), key=lambda one: -one.failures)[:2], key=lambda one: one.first)
        for name, column in _columns(visits).items()
    ]
    return max(options, key=lambda option: (sum(one.failures for one in option), -len(option)), default=[])


def where_it_failed(visits: list[Visit]) -> str | None:
    failures, tried = sum(bool(visit["violation"]) for visit in visits), len(visits)
    if failures == tried:
        return f"It failed at each of the {tried} settings tried." if tried > 1 else None
    if failures < 2:
        return f"It failed at no other of the {tried} settings tried."
    stretches, count = failing_stretches(visits), f"{failures} of the {tried} settings tried"
    where = " or ".join(one.words() for one in stretches)
    if sum(one.failures for one in stretches) == failures:
        return f"It failed at every setting tried with {where}, and at no other ({count})."
    if sum(one.failures for one in stretches) >= max(3, failures / 2):
        return f"It failed at every setting tried with {where}, and at some others ({count})."
    hulls = " and ".join(hull.words() for hull in _hulls(visits))
    return f"It failed at {count}, all with {hulls}." if hulls else f"It failed at {count}."


def _columns(visits: list[Visit]) -> dict[str, dict[Fraction, list[bool]]]:
    """Returns, for each quantity and each of its values in rising order, whether the visits there failed."""
    columns: dict[str, dict[Fraction, list[bool]]] = {}
    for visit in visits:
        for name, value in quantities(point_of(visit["at"])).items():
            columns.setdefault(name, {}).setdefault(value, []).append(bool(visit["violation"]))
    return {name: dict(sorted(column.items())) for name, column in columns.items()}


def _stretch(name: str, column: dict[Fraction, list[bool]], values: list[Fraction]) -> Stretch:
    below = max((value for value in column if value < values[0]), default=None)
    above = min((value for value in column if value > values[-1]), default=None)
    return Stretch(name, below, values[0], values[-1], above, sum(sum(column[value]) for value in values))


def _stretches(name: str, column: dict[Fraction, list[bool]]) -> Iterator[Stretch]:
    for has_failed, values in groupby(column, key=lambda value: all(column[value])):
        if has_failed:
            yield _stretch(name, column, list(values))


def _hulls(visits: list[Visit]) -> Iterator[Stretch]:
    """Yields up to two stretches that hold every failure. Each rules out a fifth of the sound settings."""
    columns, sound = _columns(visits), [visit for visit in visits if not visit["violation"]]
    hulls = [
        _stretch(name, column, [value for value in column if any(column[value])])
        for name, column in columns.items()
    ]
    left = [quantities(point_of(visit["at"])) for visit in sound]
    for _ in range(2):
        kept = {hull: [at for at in left if hull.first <= at[hull.name] <= hull.last] for hull in hulls}
        best = min(hulls, key=lambda hull: len(kept[hull]))
        if len(left) - len(kept[best]) < len(sound) / 5:
            return
        left = kept[best]
        yield best


def _border(outside: Fraction, inside: Fraction) -> Fraction:
    """Returns the shortest decimal from one number to the other, ends included."""
    low, high = sorted((outside, inside))
    rounded = (exact(f"{float(x):.{n}g}") for n in range(1, 16) for x in ((low + high) / 2, outside, inside))
    return next((number for number in rounded if low <= number <= high), inside)


def _number_words(number: Fraction) -> str:
    """Writes a number exactly, with an exponent if that is much shorter."""
    plain, short = spelled(number), f"{float(number):.15g}"
    if 1e6 <= abs(number) < 1e15:
        mantissa, _, power = f"{float(number):.14e}".partition("e")
        short = f"{mantissa.rstrip('0').rstrip('.')}e{power}"
    return (
        short.replace("e+0", "e").replace("e+", "e")
        if len(short) < len(plain) and exact(short) == number
        else plain
    )

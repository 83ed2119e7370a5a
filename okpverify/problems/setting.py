"""What an algorithm is told, and what is promised about its input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, TypedDict

from okpverify.model.errors import InputError, unknown_name
from okpverify.model.frequency import Frequencies, is_consistent, make_frequencies
from okpverify.model.items import Instance
from okpverify.model.notation import exact, spelled
from okpverify.problems.catalogue import PROBLEMS
from okpverify.problems.problem import Problem

Span = tuple[Fraction, Fraction]
RESERVED_NAMES = ("L", "U", "prediction", "lower", "upper", "omega", "max_weight", "rng")
_SWITCHES = {"selling": "trading", "buying": "buying"}
"""The problems that have a flag of their own, which saved settings use too."""
_PROBLEM_OPTIONS = ("units", "rate", "switching_cost")


class SavedSetting(TypedDict, total=False):
    """Records hold a setting as the keywords of `Setting.of`, with each number as exact text."""

    range: list[str]
    prediction: str
    interval: list[str]
    untrusted: bool
    integral: bool
    max_weight: str
    params: dict[str, str]
    frequencies: list[list[str]]
    small_items: bool
    trading: bool
    problem: str
    buying: bool
    units: str
    rate: str
    switching_cost: str
    values: list[str]
    error: str
    critical: str


@dataclass(frozen=True)
class Setting:
    range: Span | None = None
    """The bounds (L, U) on the unit values."""
    prediction: Fraction | None = None
    interval: Span | None = None
    untrusted: bool = False
    integral: bool = False
    max_weight: Fraction | None = None
    params: Mapping[str, Fraction | str] = field(default_factory=dict)
    frequencies: Frequencies | None = None
    """The frequency prediction, which only SENTINEL uses."""
    small_items: bool = False
    """Whether the bound is claimed only in the limit as the weights go to 0. It implies `integral`."""
    problem_name: str = "knapsack"
    units: Fraction | None = None
    rate: Fraction | None = None
    switching_cost: Fraction | None = None
    values: tuple[Fraction, ...] | None = None
    """The only unit values that items may have, in rising order. `of` makes their ends the range."""
    error: Fraction | None = None
    """The prediction is promised only to within this factor."""
    critical: Fraction | None = None
    """The critical value is promised to be this, whatever the prediction. No algorithm is told it."""

    @cached_property
    def problem(self) -> Problem:
        """The rules that a run is judged by."""
        if self.problem_name not in PROBLEMS:
            raise unknown_name("problem", self.problem_name, PROBLEMS)
        kind = PROBLEMS[self.problem_name]
        given = {option.name: getattr(self, option.name) for option in fields(kind)}
        problem = kind(**{name: part for name, part in given.items() if part is not None})
        for name in _PROBLEM_OPTIONS:
            if name not in given and getattr(self, name) is not None:
                flag = "--" + name.replace("_", "-")
                raise InputError(f"{flag} does not apply to {problem.words.name}; add --trading or --buying")
        return problem

    def __post_init__(self) -> None:
        if self.prediction is not None and self.interval is not None:
            raise InputError("give a point prediction or an interval, not both")
        self.problem.check(self.range if self.range and self.range[0] > 0 else None)
        weight, words = self.problem.weight, self.problem.words
        if weight is not None and (self.small_items or (self.max_weight or weight) < weight):
            flag = "--small-items" if self.small_items else "--max-weight"
            raise InputError(
                f"in {words.name} no {words.item} has a weight of its own, so {flag} does not apply"
            )
        for name, span in (("range", self.range), ("interval", self.interval)):
            if span and span[0] > span[1]:
                raise InputError(f"{name}: lower end {spelled(span[0])} exceeds upper end {spelled(span[1])}")
            if span and span[0] <= 0:
                raise InputError(f"{name}: lower end {spelled(span[0])} must be positive")
        for name, number in (("prediction", self.prediction), ("max weight", self.max_weight)):
            if number is not None and number <= 0:
                raise InputError(f"{name} {spelled(number)} must be positive")
        self._check_promise()
        for name in self.params:
            if name in RESERVED_NAMES or not name.isidentifier():
                raise InputError(f"{name!r} cannot name a parameter")
        if isinstance(capacity := _parameter(self.params.get("capacity", 1)), str) or capacity <= 0:
            raise InputError(f"--param capacity must be a positive number, not {capacity}")

    def _check_promise(self) -> None:
        if self.error is not None and self.error < 1:
            raise InputError(f"--error is a factor, so it must be at least 1, not {spelled(self.error)}")
        if self.critical is not None and self.critical <= 0:
            raise InputError(f"--critical must be positive, not {spelled(self.critical)}")
        if self.error and self.critical:
            raise InputError("give --error or --critical, not both")
        if not (promised := self.promised):
            return
        if self.range and (promised[1] < self.range[0] or promised[0] > self.range[1]):
            fault = "lies outside the range"
        elif self.values and not any(promised[0] <= value <= promised[1] for value in self.values):
            fault = "is none of the --values"
        else:
            return
        if self.critical:
            raise InputError(f"the critical value {spelled(self.critical)} {fault}")
        if self.error:
            raise InputError(f"each value within a factor of {spelled(self.error)} of the prediction {fault}")
        raise InputError(f"the prediction {fault}, so it cannot be correct; add --untrusted")

    @staticmethod
    def of(
        range: Sequence[Any] | None = None,
        prediction: Any = None,
        interval: Sequence[Any] | None = None,
        untrusted: bool = False,
        integral: bool = False,
        max_weight: Any = None,
        params: Mapping[str, Any] | None = None,
        frequencies: Sequence[Any] | None = None,
        small_items: bool = False,
        trading: bool = False,
        problem: str | None = None,
        buying: bool = False,
        units: Any = None,
        rate: Any = None,
        switching_cost: Any = None,
        values: Any = None,
        error: Any = None,
        critical: Any = None,
    ) -> Setting:
        """Makes a setting from numbers or text. `Setting.of(**setting.to_json())` is the same setting."""
        span, listed = _span(range, "range"), _listed(values)
        if listed and span not in (None, (listed[0], listed[-1])):
            raise InputError("L and U are the ends of --values, so leave out --range")
        return Setting(
            (listed[0], listed[-1]) if listed else span,
            _number(prediction, "prediction"),
            _span(interval, "interval"),
            untrusted if error is None and critical is None else False,  # Those say how wrong it may be.
            integral or small_items,
            _number(max_weight, "max weight"),
            {name: _parameter(given) for name, given in (params or {}).items()},
            None if frequencies is None else make_frequencies(frequencies),
            small_items,
            _problem_name(problem, trading=trading, buying=buying),
            _number(units, "units"),
            _number(rate, "rate"),
            _number(switching_cost, "switching cost") or None,
            listed,
            _number(error, "--error"),
            _number(critical, "--critical"),
        )

    def to_json(self) -> SavedSetting:
        """Returns the keywords of `of` that differ from their defaults."""
        given = {option.name: getattr(self, option.name) for option in fields(self)}
        if (name := given.pop("problem_name")) in _SWITCHES:
            given[_SWITCHES[name]] = True
        elif name != "knapsack":
            given["problem"] = name
        return _spelled({keyword: part for keyword, part in given.items() if part})

    @property
    def predicted(self) -> Span | None:
        """The prediction as an interval; a point is an interval of width 0."""
        return self.interval if self.prediction is None else (self.prediction, self.prediction)

    @property
    def promised(self) -> Span | None:
        """The span in which the critical value is promised to lie, if there is one."""
        return self.promised_by(self.predicted)

    def promised_by(self, ends: tuple[Any, Any] | None) -> tuple[Any, Any] | None:
        """Returns the promised span if the prediction has these ends, which may be symbols."""
        return None if self.untrusted else self._counted_as_correct(ends)

    def _counted_as_correct(self, ends: tuple[Any, Any] | None) -> tuple[Any, Any] | None:
        if self.critical:
            return self.critical, self.critical
        if ends and self.error and self.error > 1:
            return ends[0] / self.error, ends[1] * self.error
        return ends

    @property
    def may_be_wrong(self) -> bool:
        """Whether the critical value may lie outside the prediction, so that no consistency applies."""
        if self.critical:
            return not (self.predicted and self.predicted[0] <= self.critical <= self.predicted[1])
        return self.untrusted or (self.error or 1) > 1

    def with_prediction(self, prediction: Fraction) -> Setting:
        return replace(self, prediction=prediction, interval=None)

    def predicts(self, critical_value: Fraction | None) -> bool:
        """Tells whether the prediction is correct, or as nearly so as `error` or `critical` asks.

        It counts as correct if there is none, or no item.
        """
        span = self._counted_as_correct(self.predicted)
        return span is None or critical_value is None or span[0] <= critical_value <= span[1]

    def expects(self, items: Instance) -> bool:
        """Tells whether these items, as a whole input, keep to the frequency prediction if there is one."""
        return self.frequencies is None or is_consistent(self.frequencies, items)

    def nearest(self, value: Fraction) -> Fraction:
        """Returns the allowed unit value that is nearest to this one."""
        if self.values:
            return min(self.values, key=lambda listed: abs(listed - value))
        return min(max(value, self.range[0]), self.range[1]) if self.range else value

    def allowed_part(self, span: Span) -> Span:
        """Returns the least and greatest allowed values in the span, or the nearest ones if it has none."""
        inside = [value for value in self.values or () if span[0] <= value <= span[1]]
        return (inside[0], inside[-1]) if inside else (self.nearest(span[0]), self.nearest(span[1]))

    def check_open_range(self) -> None:
        """Raises InputError if there is no range, and the problem makes no sense for values near 0."""
        try:
            self.problem.check(self.range or (Fraction(0), Fraction(1)))
        except InputError as error:
            raise InputError(f"{error}; give --range") from None

    def check_items(self, items: Instance) -> None:
        """Raises InputError for an item that the setting does not allow."""
        self.check_length(len(items))
        fixed = self.problem.weight
        for position, (value, weight) in enumerate(items, 1):
            if self.range and not self.range[0] <= value <= self.range[1]:
                low, high = map(spelled, self.range)
                raise InputError(
                    f"item {position}: value {spelled(value)} is outside the range [{low}, {high}]"
                )
            if self.values and value not in self.values:
                raise InputError(f"item {position}: value {spelled(value)} is none of the --values")
            if self.max_weight is not None and weight > self.max_weight:
                limit = spelled(self.max_weight)
                raise InputError(f"item {position}: weight {spelled(weight)} exceeds the max weight {limit}")
            if fixed is not None and weight != fixed:
                rule = f"in {self.problem.words.name} every weight is {spelled(Fraction(fixed))}"
                raise InputError(f"item {position}: weight {spelled(weight)}, but {rule}")

    def check_length(self, count: int) -> None:
        if count < (least := self.problem.least_length) and least > 1:
            stock, rate = spelled(self.problem.capacity), spelled(Fraction(self.problem.weight or 0))
            raise InputError(
                f"{stock} units at the rate {rate} need at least {least:,} prices, not {count:,}"
            )

    def variables(self) -> dict[str, Fraction]:
        """Returns the numbers that a bound may name, other than those of an instance."""
        given = {name: getattr(self, name) for name in _PROBLEM_OPTIONS} | dict(self.params)
        named = {name: number for name, number in given.items() if isinstance(number, Fraction)}
        if self.range:
            named["L"], named["U"] = self.range
        if self.predicted:
            named["lower"], named["upper"] = self.predicted
        if self.prediction is not None:
            named["prediction"] = self.prediction
        if self.max_weight is not None:
            named["max_weight"] = self.max_weight
        return named


def _problem_name(named: str | None, **switches: bool) -> str:
    asked = {name: f"--{switch}" for name, switch in _SWITCHES.items() if switches[switch]}
    if named is not None:
        asked[named] = f"--problem {named}"
    if len(asked) > 1:
        raise InputError(f"give {' or '.join(asked.values())}, not both")
    return next(iter(asked), "knapsack")


def _number(given: Any, what: str) -> Fraction | None:
    return None if given is None else exact(given, what)


def _listed(given: Any) -> tuple[Fraction, ...] | None:
    if given is None:
        return None
    parts = given.split(",") if isinstance(given, str) else given if hasattr(given, "__iter__") else [given]
    listed = tuple(sorted({exact(part, "--values") for part in parts}))
    if not listed or listed[0] <= 0:
        raise InputError("--values takes one or more positive numbers, as in 1,2,4")
    return listed


def _span(ends: Sequence[Any] | None, what: str) -> Span | None:
    if ends is None:
        return None
    if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise InputError(f"{what} needs two numbers, its lower and upper end")
    return exact(ends[0], what), exact(ends[1], what)


def _parameter(given: Any) -> Fraction | str:
    try:
        return exact(given)
    except InputError:
        return str(given)


def _spelled(given: Any) -> Any:
    if isinstance(given, tuple):
        return [_spelled(part) for part in given]
    if isinstance(given, Mapping):
        return {name: _spelled(part) for name, part in given.items()}
    return spelled(given) if isinstance(given, Fraction) else given

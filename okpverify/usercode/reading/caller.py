"""Calling a user's code as it was read, on any numbers. All goes in and out in the problem's units."""

import copy
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from okpverify.usercode.profiler import with_locals
from okpverify.usercode.reading import profits, reports, shapes
from okpverify.usercode.reading.arguments import CONTAINERS, call_text, compiled, source_text
from okpverify.usercode.reading.reports import DisagreementError, Tally
from okpverify.usercode.reading.shapes import SHAPES, TOTALS, Ledger, UnreadableError
from okpverify.usercode.reading.units import Units
from okpverify.usercode.reading.value import PAST_ROLES, Call, Reading, Report
from okpverify.usercode.reading.wording import path_words
from okpverify.usercode.rng import Rng


class Code(NamedTuple):
    """What a reading's names refer to, in one loaded copy of the user's code."""

    target: Any
    classes: Mapping[str, type]
    namespace: dict[str, Any]
    restore: Callable[[], None]
    """Puts its globals back as they were once it was loaded."""


class Run(Ledger):
    """All the state of one run. `player` is the user's object; the rest is kept up only if needed."""

    values: Sequence[Any] = ()
    weights: Sequence[Any] = ()
    totals: Sequence[Any] = ()
    items: Sequence[Any] = ()
    history: Sequence[Any] = ()
    returned: Any = None
    moved: Any = 0.0

    def __init__(self, caller: "Caller", length: int | None, rng: Any) -> None:
        super().__init__(caller.capacity)
        self.player: Any = None
        self.profit: Any = 0.0
        self.previous: Any = 0
        self.held: dict[str, Any] = {}
        self.length, self.index, self.caller = length, 0, caller
        self.highest: Any = caller.told.get("L", 0) if caller.keeps_past else None
        self.lowest: Any = caller.told.get("U", 0) if caller.keeps_past else None
        self.rng = Rng(0) if rng is None and caller.takes_rng else rng

    def listing(self, items: list[Any]) -> list[Any]:
        self.items = items
        return items

    def roots(self, returned: Any) -> dict[str, Any]:
        """Where the path of a result may start."""
        return {"return": returned, "self": self.player, **self.held}

    def offer(self, value: Any, weight: Any) -> Any:
        caller = self.caller
        if not caller.units.is_scaled:
            return self.settle(caller.ask(self, value, weight), value, weight)
        weight = caller.units.own(weight)
        return caller.units.judged(self.settle(caller.ask(self, value, weight), value, weight))

    def settle(self, answer: Any, value: Any, weight: Any) -> Any:
        """Reads the answer for one item, in the code's own units."""
        caller = self.caller
        shape, path = caller.reading.result[:2]
        found = answer if path == ("return",) else shapes.part(self.roots(answer), path, self.index)
        amount = shapes.amount_of(shape, found, value, weight, self, caller.reading.strict)
        if caller.keeps_previous:
            self.moved = self.moved + abs(amount - self.previous) if caller.reading.reports else 0.0
            self.previous = amount
        if caller.reading.reports:
            self.profit = self.profit + value * amount
            # The usual yes or no is settled here, since this runs for every item.
            if not (answer is True or (answer is False and not amount)) or not caller.says_whether:
                sums = self.profit, self.used + amount, value, amount, self.moved
                caller.compare(answer, Tally(self.capacity, *sums, caller.units.fee))
        elif answer is not None and caller.reading.stands_in:
            caller.compare(answer, Tally(self.capacity))
        if caller.commit and amount:
            caller.commit(self, value, weight, amount)
        if caller.keeps_used:
            self.used = self.used + amount
        if caller.keeps_past:
            if "lowest" in caller.reading.roles:
                self.lowest = min(self.lowest, value)
            if "highest" in caller.reading.roles:
                self.highest = max(self.highest, value)
            self.history = [*self.history, value] if caller.keeps_history else []
        if caller.keeps_index:
            self.index += 1
        return amount

    def offering(self) -> Callable[[Any, Any], Any]:
        """`offer`, or the player's own method if nothing stands between. That may answer True or False."""
        method = self.caller.direct_method
        return getattr(self.player, method) if method else self.offer


class Caller:
    """The code in one setting. The user's exceptions pass through, and so does UnreadableError."""

    def __init__(self, code: Code, reading: Reading, told: dict[str, Any], units: Units) -> None:
        self.code, self.reading, self.told = code, reading, told
        self.units, self.capacity = units, units.capacity
        names = {"target": code.target, "classes": code.classes, "told": told, **units.numbers()}
        names["container"] = CONTAINERS[reading.container]
        names["told_but"] = lambda named: {
            n: x for n, x in (told | {"capacity": units.capacity}).items() if n not in named
        }

        def function(call: Call | None, callee: str, stepwise: bool = False) -> Any:
            return call and compiled(call_text(callee, call, stepwise), names)

        player = "run.player" if reading.start else "target"
        self._start, self._prepare = function(reading.start, "target"), function(reading.prepare, player)
        self.ask = function(reading.call, player, reading.stepwise)
        self.commit = function(reading.commit, player, stepwise=True)
        self._held = [(n, compiled(source_text(s), names)) for n, s in reading.held]
        self._constants = [(n, compiled(source_text(s), names)) for n, s in reading.constants]
        roles, (shape, path, *_) = reading.roles, reading.result
        self.tick: Callable[[], None] = lambda: None
        """It is called before each of the many calls that one run may take, to restart the clock."""
        self.difference: str | None = None
        """How its own total first differed from what its decisions add up to."""
        self.says_whether = reading.reports == (Report(("return",), (reports.ANY_TAKEN,)),)
        self.takes_rng = bool(roles & {"rng", "seed"})
        self._totals = "total" in roles
        is_worked_out = shape in TOTALS or SHAPES[shape].running or SHAPES[shape].from_profit
        self.is_derived = units.is_scaled or is_worked_out
        """Whether the amounts are computed from the answers, and so may be off by a rounding error."""
        self.keeps_used = reading.feeds_back or shape in ("stop", "rest") or bool(reading.reports)
        self.keeps_past, self.keeps_history = bool(roles & PAST_ROLES), "history" in roles
        self.keeps_previous = "previous" in roles or bool(units.fee and reading.reports)
        self.keeps_index = shapes.CURRENT in path or bool(
            roles & {"index", "number", "name", "date", "last", "left", "after"}
        )
        plain = reading.strict and reading.stepwise and not units.is_scaled and reading.call
        direct = plain and [source for _, source in plain.fields[: plain.positional]] == ["value", "weight"]
        self.direct_method = plain.method if plain and direct and len(plain.fields) == 2 else ""

    def __deepcopy__(self, _: object) -> "Caller":
        return self

    def start(self, rng: Any = None, length: int | None = None) -> Run:
        """A run that takes its items one by one."""
        if not self.reading.start:
            self.code.restore()  # A lone function has nowhere but its globals to keep a run's state.
        return self._started(Run(self, length, rng))

    def amounts(self, values: Sequence[Any], weights: Sequence[Any], rng: Any = None) -> list[Any]:
        if self.reading.stepwise:
            return list(map(self.start(rng, len(values)).offer, values, weights))
        units = self.units
        weights = list(map(units.own, weights)) if units.is_scaled else weights
        if self.reading.result.shape in TOTALS:
            amounts = self._from_total(values, weights, rng)
            if amounts and not self.difference and self.reading.result.shape in ("revenue", "price"):
                self.difference = reports.shortfall(self.reading, Tally.of(self.capacity, values, amounts))
        else:
            amounts = self.read(run := self.whole_run(values, weights, rng))
            # A difference that only earns a note is not worth a fork of a symbolic path.
            is_noted = self.reading.reports and not self.difference and amounts and type(values[0]) is float
            if amounts and (self.reading.stands_in or is_noted):
                with suppress(TypeError):  # An answer that is no amount is reported as that.
                    self.compare(run.returned, units.tally(values, amounts))
        return list(map(units.judged, amounts)) if units.is_scaled else amounts

    def compare(self, returned: Any, tally: Tally) -> None:
        """Holds what one call returned against the decisions. A variable that stands in for it must agree."""
        if difference := reports.disagreement(self.reading, returned, tally):
            if self.reading.stands_in:
                place = path_words(self.reading.result.path)
                raise DisagreementError(f"{place} does not agree with its result: on one input, {difference}")
            self.difference = difference

    def whole_run(self, values: Sequence[Any], weights: Sequence[Any], rng: Any, traced: bool = False) -> Run:
        """One call on the whole input, with the weights in the code's own units."""
        run = Run(self, len(values), rng)
        if self.reading.result.key == "item":
            # Each number becomes an object of its own, to be known again in the result.
            values, weights = ([number * 1 for number in column] for column in (values, weights))
        totals = [v * w for v, w in zip(values, weights, strict=True)] if self._totals else values
        if traced:
            totals = profits.as_terms(totals) if self._totals else totals
            values = (
                values if self._totals and "value" not in self.reading.roles else profits.as_terms(values)
            )
            totals = totals if self._totals else values
        run.values, run.weights, run.totals = values, weights, totals
        self._started(run)
        if self.reading.sees_locals and (call := self.reading.call):
            function = getattr(run.player, call.method) if call.method else run.player or self.code.target
            run.returned, run.held["local"] = with_locals(partial(self.ask, run), function)
        elif self.ask:
            run.returned = self.ask(run)
        if isinstance(run.returned, Iterator):
            run.returned = shapes.entries_of(run.returned, self.reading.result._replace(key=""), len(values))
        return run

    def read(self, run: Run, reading: Reading | None = None) -> list[Any]:
        """The amounts in a whole run's list, in the code's own units."""
        reading = reading or self.reading
        result = reading.result
        listed = shapes.part(run.roots(run.returned), result.path)
        entries = shapes.entries_of(listed, result, len(run.values))
        if result.key:
            columns = run.values, run.weights, run.totals, run.items
            return shapes.sparse_amounts(result, entries, columns, self.capacity)
        answers = [shapes.part(entry, result.field) for entry in entries] if result.field else entries
        return shapes.dense_amounts(
            result.shape, answers, run.values, run.weights, self.capacity, reading.strict
        )

    def _started(self, run: Run) -> Run:
        for name, compute in self._constants:
            self.code.namespace[name] = compute(run)
        for name, build in self._held:
            run.held[name] = build(run)
        if self._start:
            run.player = self._start(run)
        if self._prepare:
            self._prepare(run)
        return run

    def _from_total(self, values: Sequence[Any], weights: Sequence[Any], rng: Any) -> list[Any]:
        shape, path = self.reading.result[:2]
        unit = self.capacity if shape == "price" else 1
        traced = self.reading.traced and all(type(value) is float for value in values)
        start = copy.copy(rng)

        def unused() -> Any:
            return start and copy.copy(start)

        def total(values: Sequence[Any], rng: Any, traced: bool = False) -> Any:
            self.tick()
            run = self.whole_run(values, weights[: len(values)], rng, traced)
            figure = shapes.part(run.roots(run.returned), path)
            if isinstance(figure, str | Sequence | Mapping):
                raise UnreadableError(f"it returned {reprlib.repr(figure)}, not {TOTALS[shape]}")
            if shape == "ratio":
                return self.units.result_at(figure, values, weights[: len(values)])
            return 0.0 if figure is None else figure

        if not values:
            return []
        if self.units.fee:
            return self._beside_fees(lambda traced: total(values, unused(), traced), values)
        gains: Any = None
        if traced:
            # Whatever goes wrong with traced numbers counts only if it does with plain ones.
            with suppress(Exception):
                gains = profits.traced_gains(total(values, unused(), traced=True), len(values))
        problem = self.units.problem
        if gains is None and problem.has_deadline and shape != "profit":
            low, high = self.told.get("L") or min(values), self.told.get("U") or max(values)
            ends = problem.sense.worst_first(low, high)
            sales = profits.sales if problem.weight == problem.capacity == 1 else profits.paced_sales
            return sales(lambda prices: total(prices, unused()) * unit, values, *ends, self.capacity)
        rates = [1.0] * len(values) if shape == "weight" else values
        if gains is None:
            whole = total(values, rng)
            most = [rate * weight for rate, weight in zip(rates, weights, strict=True)]
            gains = profits.prefix_gains(lambda count: total(values[:count], unused()), most, whole + 0.0)
        return [gain * unit / rate if rate else 0.0 for gain, rate in zip(gains, rates, strict=True)]

    def _beside_fees(self, total: Callable[[bool], Any], prices: Sequence[Any]) -> list[Any]:
        """Reads the amounts in a total that has switching costs. Only the trace of its sum shows them."""
        gains = None
        if all(type(price) is float for price in prices):
            with suppress(Exception):
                gains = profits.traced_gains(figure := total(True), len(prices), has_fees=True)
        if gains is None:
            total(False)  # A crash is the code's own only if it happens with plain numbers too.
            raise UnreadableError("its switching costs cannot be told from the rest of its total")
        amounts = [gain / price for gain, price in zip(gains, prices, strict=True)]
        tally, kinds = self.units.tally(prices, amounts), ("revenue", "profit", *reports.WITH_FEES)
        report = Report(self.reading.result.path, kinds, precision=reports.NEGLIGIBLE)
        if not reports.agrees(report, float(figure), tally):
            if abs(tally.used - self.capacity) > reports.NEGLIGIBLE * self.capacity:
                raise UnreadableError(f"it returned {figure:.9g}, which does not show what it traded")
            self.difference = self.difference or reports.clause(report, float(figure), tally)
        return amounts

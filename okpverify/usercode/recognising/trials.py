"""Playing the probes under one proposal, and scoring each way to read what comes back."""

import math
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from operator import mul
from typing import Any, NamedTuple

from okpverify.model.setting import Setting
from okpverify.usercode.chance import Chance
from okpverify.usercode.guard import USER_ERRORS, Guard
from okpverify.usercode.reading import profits
from okpverify.usercode.reading.calling import Caller, Run
from okpverify.usercode.reading.shapes import SHAPES, TOTALS, Ledger, UnreadableError, amount_of, part
from okpverify.usercode.reading.value import Path, Reading, Result
from okpverify.usercode.recognising import results
from okpverify.usercode.recognising.overrides import Overrides
from okpverify.usercode.recognising.probes import PENALTIES, Probe, probes_for, traits
from okpverify.usercode.recognising.proposals import Proposal
from okpverify.usercode.rng import Rng

NATIVE_BONUS = 1.5
_OWN = Result()
_KEPT_RESULTS = 12
_AGREEMENT = 2e-3
"""Reported figures are often rounded."""


class Seen(NamedTuple):
    """One run, before it is known how to read it."""

    rows: list[dict[Path, Any]]
    """What there was after each step; or, in one row, after a whole run."""
    run: Run | None
    error: BaseException | None


class Candidate(NamedTuple):
    proposal: Proposal
    reading: Reading
    score: float
    traits: set[str]
    taken: dict[str, list[float]]
    support: float
    """How well the code's other figures agree: 2 for its profit against its weights, 1 for weights alone."""
    setting: Setting

    @property
    def doubt(self) -> float:
        return sum(PENALTIES[trait] for trait in self.traits if PENALTIES[trait] > 0) - 2 * self.support

    def acts_as(self, other: "Candidate") -> bool:
        """A trader's last sale is made for it anyway."""
        end = -1 if self.setting.trading else None
        return self.setting == other.setting and all(
            len(own) == len(theirs := other.taken[name])
            and all(abs(a - b) <= 1e-6 for a, b in zip(own[:end], theirs, strict=False))
            for name, own in self.taken.items()
        )


class Bench(NamedTuple):
    """What trials need of the code."""

    caller: Callable[[Reading, Setting], Caller]
    restore: Callable[[], None]
    target: Any
    guard: Guard
    overrides: Overrides
    returned_names: Mapping[Any, str]
    seed: int


class Trial:
    def __init__(self, bench: Bench, proposal: Proposal, setting: Setting) -> None:
        self.bench, self.proposal, self.setting = bench, proposal, setting
        self.probes, self._capacity = probes_for(setting), float(proposal.reading.capacity)
        self._seen: dict[tuple[str, Result | None], Seen] = {}
        # Code that crashes once it is nearly full can still be read, from a shorter run.
        shorter = "early" if setting.trading else "prefix"
        self._first = (
            shorter
            if not self._observed("mixed", None).rows and self._observed(shorter, None).rows
            else "mixed"
        )
        self.first, self.probe = self._observed(self._first, None), self.probes[self._first]
        self._is_random: bool | None = None

    def candidates(self) -> list[Candidate]:
        """Under the few results that are worth playing all the probes for."""
        mixed, kept = self.probe, list[tuple[float, float, Reading]]()
        for cost, result in self._results():
            reading = replace(self.proposal.reading, result=result)
            if result.shape in TOTALS and not (reading := self._with_trace(reading)):
                continue
            if self.proposal.is_native and result == _OWN:
                kept.append((-math.inf, -NATIVE_BONUS, replace(reading, strict=True)))
                if reading.stepwise or self.amounts(self._first, kept[-1][2]):
                    continue
            amounts = self.amounts(self._first, reading)
            cost += results.name_cost(result, self.bench.returned_names)
            if amounts and (any(amounts) or self.setting.trading):
                pairs = zip(amounts, mixed.weights, strict=False)
                illegal = any(not -1e-4 < amount < 1.001 * weight + 1e-4 for amount, weight in pairs)
                rough = 2 * illegal + 3 * (not 0.1 < sum(amounts) < 1.5) + (len(amounts) < len(mixed.values))
                kept.append((cost + rough, cost, reading))
        kept.sort(key=lambda entry: entry[0])
        return list(filter(None, (self._scored(reading, cost) for _, cost, reading in kept[:_KEPT_RESULTS])))

    def _results(self) -> Iterator[tuple[float, Result]]:
        first, reading, setting = self.first, self.proposal.reading, self.setting
        found: list[tuple[float, Result]] = []
        if reading.stepwise:
            found += results.step_results(first.rows, setting, reading.capacity != 1)
            answers = [row[("return",)] for row in first.rows]
            if reading.feeds_back:
                found = [
                    (cost, result) for cost, result in found if result.path[0] == "return" or not any(answers)
                ]
            elif self.proposal.is_native and any(map(results.is_number, answers)):
                found = [(cost, result) for cost, result in found if result.path == _OWN.path]
            if self.proposal.is_native and any(answer is None for answer in answers):
                # In okpverify's own convention a missing amount is a fault, not another way to refuse.
                numbers = any(map(results.is_number, answers))
                found = [
                    (cost, result) for cost, result in found if not (numbers and result.path == _OWN.path)
                ]
        elif first.run:
            count = len(self.probe.values)
            found += results.whole_results(
                first.run.roots(first.run.returned), count, setting, reading.capacity != 1
            )
        if self.proposal.is_native:
            found = [(0.0, _OWN), *((cost, result) for cost, result in found if result != _OWN)]
        yield from (entry for entry in found if self.bench.overrides.allows(entry[1]))

    def _with_trace(self, reading: Reading) -> Any:
        """The reading of a lone figure, or None if the figure cannot be of that kind."""
        shape, path = reading.result[:2]
        figures = [row.get(path) for name in self.probes for row in self._observed(name, None).rows]
        if all(results.is_number(figure) and figure == figures[0] for figure in figures[1:] or [None]):
            return None
        if self.setting.trading:
            flat = self._observed("flat", None).rows
            low, figure = self.probes["flat"].values[0], flat[0].get(path) if flat else None
            ends = {"revenue": low * self._capacity, "price": low}
            sold = [name for name, all_ in ends.items() if results.is_number(figure) and _agree(figure, all_)]
            if shape != [*sold, "profit"][0]:
                return None
        with suppress(*USER_ERRORS):
            run = self._whole_run(reading, self.probe, traced=True)
            if shape != "weight" and profits.traced_gains(
                part(run.roots(run.returned), path), len(run.values)
            ):
                return replace(reading, traced=True)
        # Prefixes tell nothing if each of them draws other numbers, and cost too much if a list tells it all.
        listed = any(results.is_list(x) and len(x) > 6 for x in self.first.rows[0].values())
        return (
            None
            if self.is_random
            or (listed and len(path) > 1 and not self.bench.overrides.returns and shape == "weight")
            else reading
        )

    @property
    def is_random(self) -> bool:
        if self._is_random is None:
            with Chance(self.bench.target) as chance:
                self._observe(self.proposal.reading, self.probe, None, seeded=False)
            self._is_random = bool(chance.sources.keys() - {"clock"})
        return self._is_random

    def _begin(self, seeded: bool = True) -> Rng:
        self.bench.restore()
        self.bench.guard.calls += 1
        if seeded:
            random.seed(self.bench.seed)
            if numpy := sys.modules.get("numpy.random"):
                numpy.seed(self.bench.seed)
        return Rng(self.bench.seed)

    def _whole_run(self, reading: Reading, probe: Probe, traced: bool = False, seeded: bool = True) -> Run:
        caller = self.bench.caller(replace(reading, result=Result(key="item")), self.setting)
        return caller.whole_run(probe.values, self._scaled(probe), self._begin(seeded), traced)

    def _scaled(self, probe: Probe) -> list[float]:
        return [weight * self._capacity for weight in probe.weights]

    def _observed(self, name: str, result: Result | None) -> Seen:
        key = name, result if self.proposal.reading.feeds_back else None
        if key not in self._seen:
            self._seen[key] = self._observe(self.proposal.reading, self.probes[name], key[1])
        return self._seen[key]

    def _observe(self, reading: Reading, probe: Probe, result: Result | None, seeded: bool = True) -> Seen:
        rows: list[dict[Path, Any]] = []
        try:
            if not reading.stepwise:
                run = self._whole_run(reading, probe, seeded=seeded)
                roots = run.roots(run.returned).items()
                return Seen(
                    [{p: x for root, whole in roots for p, x in results.parts(whole, (root,))}], run, None
                )
            caller = self.bench.caller(replace(reading, result=result or _OWN), self.setting)
            run = caller.start(self._begin(seeded), len(probe.values))
            for index, (value, weight) in enumerate(zip(probe.values, self._scaled(probe), strict=True)):
                self.bench.guard.calls += 1
                run.index, answer = index, None
                answer = caller.ask(run, value, weight)
                if result:
                    run.settle(answer, value, weight)
                rows.append(results.step_row(run.roots(answer), index) if seeded else {})
        except USER_ERRORS as error:
            return Seen(rows, None, error)
        return Seen(rows, run, None)

    def amounts(self, name: str, reading: Reading) -> list[float]:
        """As far as they can be read."""
        probe, (shape, path, *_) = self.probes[name], reading.result
        seen, amounts = self._observed(name, reading.result), list[float]()
        with suppress(UnreadableError, *USER_ERRORS):
            if reading.stepwise:
                ledger = Ledger(self._capacity)
                for row, value, weight in zip(seen.rows, probe.values, self._scaled(probe), strict=False):
                    amount = _finite(amount_of(shape, row.get(path), value, weight, ledger, reading.strict))
                    ledger.used += amount
                    amounts.append(amount / self._capacity)
            elif seen.run and shape in TOTALS:
                caller = self.bench.caller(reading, self.setting)
                amounts = list(map(_finite, caller.amounts(*probe, self._begin())))
            elif seen.run:
                amounts = [_finite(x) / self._capacity for x in seen.run.caller.read(seen.run, reading)]
        return amounts

    def _scored(self, reading: Reading, cost: float) -> Candidate | None:
        taken = {name: self.amounts(name, reading) for name in self.probes}
        found = traits(self.probes, taken, self.setting, is_random=False)
        if found & {"looks ahead", "depends on how items are cut"} and self.is_random:
            found = traits(self.probes, taken, self.setting, is_random=True)
        support = 0.0 if "takes nothing" in found else self._support(reading, taken)
        if not reading.strict and (support < 0 or self._is_misaligned(reading, taken)):
            return None
        score = self.proposal.filling.cost + cost + sum(map(PENALTIES.__getitem__, found)) - support
        reading = replace(reading, precision=self._precision(reading, taken))
        return Candidate(self.proposal, reading, score, found, taken, support, self.setting)

    def _is_misaligned(self, reading: Reading, taken: Mapping[str, list[float]]) -> bool:
        """A list without keys may be short only because the code stopped when it was full."""
        if reading.stepwise or reading.result.key or reading.result.shape in TOTALS:
            return False
        for name, probe in self.probes.items():
            listed = next((row.get(reading.result.path) for row in self._observed(name, None).rows), None)
            if results.is_list(listed) and len(listed) < len(probe.values) - self.setting.trading:
                refusals = any(not amount for amount in taken[name][: len(listed)])
                if sum(taken[name]) < 0.9 or not (refusals or name == "falling" or not self.setting.trading):
                    return True
        return False

    def _support(self, reading: Reading, taken: Mapping[str, list[float]]) -> float:
        """2 or 1 as in Candidate, or -1 if a figure is the profit that the values would give as totals."""
        result, agreeing, seen_figures = reading.result, None, set[tuple[Path, float]]()
        for name, probe in self.probes.items():
            seen, amounts = self._observed(name, result), taken[name]
            if len(amounts) < len(probe.values) or not any(amounts):
                continue
            profit, used, size = sum(map(mul, probe.values, amounts)), sum(amounts), self._capacity
            expected = [
                ("profit", profit * size),
                ("weight", used * size),
                ("weight", used),
                ("room", (1 - used) * size),
            ]
            if self.setting.trading:
                forced = profit + max(0, 1 - used) * probe.values[-1]
                expected += [("profit", forced * size), ("profit", forced)]
            elif "total" not in reading.roles:
                expected.append(("misread", sum(v * x / w for v, w, x in zip(*probe, amounts, strict=True))))
            figures = _figures(seen.rows[-1], result.path)
            now = {
                (path, kind)
                for path, figure in figures
                for kind, wanted in expected
                if _agree(figure, wanted)
            }
            seen_figures.update(figures, _figures(seen.rows[0], result.path))
            agreeing = now if agreeing is None else agreeing & now
        # A figure that never changes, such as L, agrees only by chance.
        changes = Counter(path for path, _ in seen_figures)
        kinds = {kind for path, kind in agreeing or () if changes[path] > 1}
        from_profit = result.shape != "weight" if result.shape in TOTALS else SHAPES[result.shape].from_profit
        if from_profit and max(map(sum, taken.values())) < 10 * _AGREEMENT:
            kinds -= {"room"}
        if from_profit:
            return 2.0 * bool(kinds & {"weight", "room"}) * (not self.setting.trading)
        return (
            2.0
            if "profit" in kinds
            else -1.0
            if "misread" in kinds
            else float(bool(kinds & {"weight", "room"}))
        )

    def _precision(self, reading: Reading, taken: Mapping[str, list[float]]) -> float:
        answers = [row.get(reading.result.path) for row in self.first.rows]
        for kind, precision in (("float16", 2.0**-10), ("float32", 2.0**-23)):
            if any(str(getattr(answer, "dtype", "")) == kind for answer in answers):
                return precision
        amounts = {x * self._capacity for amounts in taken.values() for x in amounts}
        decimal = [x for x in amounts if x * 2**30 % 1]
        if reading.result.shape == "amounts" and len(decimal) > 3:
            for digits in range(2, 10):
                if all(abs(round(x, digits) - x) < 1e-13 * max(1, x) for x in amounts):
                    return 10.0**-digits / self._capacity
        return 0.0


def _figures(row: Mapping[Path, Any], own: Path) -> list[tuple[Path, float]]:
    """The other numbers, and the last of each other list."""
    found = []
    for path, whole in row.items():
        if path[: len(own)] != own or len(own) == 1 < len(path):
            last = whole[-1] if isinstance(whole, list) and len(whole) > 2 else whole
            if results.is_number(last) and path != own and not isinstance(last, complex):
                found.append((path, float(last)))
    return found


def _agree(figure: Any, wanted: float) -> bool:
    return math.isclose(figure, wanted, rel_tol=_AGREEMENT, abs_tol=1e-6)


def _finite(amount: Any) -> float:
    if isinstance(amount, str | bytes) or not math.isfinite(number := float(amount)):
        raise UnreadableError
    return number

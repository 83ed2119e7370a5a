"""Playing the probes under one proposal, and scoring each way to read what comes back."""

import math
import random
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from okpverify.problems.setting import Setting
from okpverify.usercode.chance import Chance
from okpverify.usercode.conventions.answers import accounts, results
from okpverify.usercode.conventions.answers.probes import PENALTIES, Probe, probes_for, traits
from okpverify.usercode.conventions.answers.ties import Ties
from okpverify.usercode.conventions.calls.proposals import Proposal
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.guard import USER_ERRORS, Guard
from okpverify.usercode.reading import profits
from okpverify.usercode.reading.caller import Caller, Run
from okpverify.usercode.reading.shapes import TOTALS, Ledger, UnreadableError, amount_of, part
from okpverify.usercode.reading.value import Path, Reading, Result
from okpverify.usercode.rng import Rng

NATIVE_BONUS = 1.5
_OWN = Result()
_KEPT_RESULTS = 12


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
    trial: "Trial"

    @property
    def doubt(self) -> float:
        return sum(PENALTIES[trait] for trait in self.traits if PENALTIES[trait] > 0) - 2 * self.support

    def acts_as(self, other: "Candidate") -> bool:
        return self.setting == other.setting and all(self.takes(n, other.taken[n]) for n in self.taken)

    def takes(self, probe: str, amounts: list[float]) -> bool:
        """A trader's last sale is made for it anyway."""
        own, end = self.taken[probe], -1 if self.setting.trading else None
        return len(own) == len(amounts) and all(
            abs(a - b) <= 1e-6 for a, b in zip(own[:end], amounts, strict=False)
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
        self._unreadable: set[Result] = set()
        self._seen: dict[tuple[str, Result | None], Seen] = {}
        # Code that crashes once it is nearly full can still be read, from a shorter run.
        shorter = "early" if setting.trading else "prefix"
        self._first = (
            shorter
            if not self._observed("mixed", None).rows and self._observed(shorter, None).rows
            else "mixed"
        )
        self.first, self.probe = self._observed(self._first, None), self.probes[self._first]

    def candidates(self) -> list[Candidate]:
        """Under the few results that are worth playing all the probes for."""
        mixed, kept = self.probe, list[tuple[float, float, Reading]]()
        for cost, result in sorted(self._results(), key=lambda entry: (entry[1].shape in TOTALS, entry[0])):
            reading = replace(self.proposal.reading, result=result)
            cost += results.name_cost(result, self.bench.returned_names)
            if result.shape in TOTALS and not (reading := self._with_trace(reading)):
                continue
            if reading.is_quadratic and any(-math.inf < rough <= cost for rough, *_ in kept):
                continue  # Its many calls are not worth making if something as likely has been found.
            if self.proposal.is_native and result == _OWN:
                kept.append((-math.inf, -NATIVE_BONUS, replace(reading, strict=True)))
                if reading.stepwise or self.amounts(self._first, kept[-1][2]):
                    continue
            amounts = self.amounts(self._first, reading)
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
            sold = [
                name
                for name, all_ in ends.items()
                if results.is_number(figure) and accounts.agree(figure, all_)
            ]
            if shape != [*sold, "profit"][0]:
                return None
        with suppress(*USER_ERRORS), self.bench.guard.timed():
            run = self._whole_run(reading, self.probe, traced=True)
            if shape != "weight" and profits.traced_gains(
                part(run.roots(run.returned), path), len(run.values)
            ):
                return replace(reading, traced=True)
        # Prefixes tell nothing if each of them draws other numbers; and variables are read to avoid them.
        return None if self.is_random or reading.sees_locals else reading

    @cached_property
    def _chance(self) -> set[str]:
        with self.bench.guard.timed(), Chance(self.bench.target) as chance:
            self._observe(self.proposal.reading, self.probe, None, seeded=False)
        return {source for source in chance.sources if source != "clock"}

    @property
    def is_random(self) -> bool:
        return bool(self._chance)

    def _begin(self, seeded: bool = True) -> Rng:
        self.bench.restore()
        self.bench.guard.tick()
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
            with self.bench.guard.timed():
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
        try:
            if reading.stepwise:
                ledger = Ledger(self._capacity)
                for row, value, weight in zip(seen.rows, probe.values, self._scaled(probe), strict=False):
                    amount = _finite(amount_of(shape, row.get(path), value, weight, ledger, reading.strict))
                    ledger.used += amount
                    amounts.append(amount / self._capacity)
            elif seen.run and shape in TOTALS:
                caller = self.bench.caller(reading, self.setting)
                caller.tick = self.bench.guard.tick
                with self.bench.guard.timed():
                    amounts = list(map(_finite, caller.amounts(*probe, self._begin())))
            elif seen.run:
                amounts = [_finite(x) / self._capacity for x in seen.run.caller.read(seen.run, reading)]
        except UnreadableError:
            self._unreadable.update([] if reading.strict else [reading.result])
        except USER_ERRORS:
            pass
        return amounts

    def most_taken(self, reading: Reading) -> float:
        """What it takes of ever smaller items of the highest value, which is all that it has room for."""
        top, weights = max(self.probes["stairs"].values), [2.0**power for power in range(30, -12, -1)]
        if self.setting.trading:
            return sum(self.amounts("stairs", reading))
        self.probes["halving"] = Probe([top] * len(weights), weights)
        taken = sum(self.amounts("halving", reading))
        del self.probes["halving"]
        return taken if taken < weights[0] else math.inf

    def _scored(self, reading: Reading, cost: float) -> Candidate | None:
        taken = {name: self.amounts(name, reading) for name in self.probes}
        if not reading.strict and reading.result in self._unreadable:
            return None
        found = traits(self.probes, taken, self.setting, is_random=False)
        if found & {"looks ahead", "depends on how items are cut"} and self.is_random:
            found = traits(self.probes, taken, self.setting, is_random=True)
        if self._chance & {"own", "entropy"}:
            found -= {"prefers higher values"}  # With no seed, one reading may just be luckier than another.
        played = self._accounts(reading, taken)
        support = accounts.support(reading, played, self.setting.trading)
        if not reading.strict and (
            support < 0 or accounts.is_misaligned(reading, played, self.setting.trading)
        ):
            return None
        score = self.proposal.filling.cost + cost + sum(map(PENALTIES.__getitem__, found)) - support
        reading = replace(reading, precision=accounts.precision(reading, self.first.rows))
        return Candidate(self.proposal, reading, score, found, taken, support, self.setting, self)

    def _accounts(self, reading: Reading, taken: Mapping[str, list[float]]) -> list[accounts.Account]:
        return [
            accounts.Account(probe, taken[name], self._observed(name, reading.result).rows)
            for name, probe in self.probes.items()
            if len(taken[name]) == len(probe.values)
        ]

    def ties(self, candidate: Candidate) -> Ties:
        played = self._accounts(candidate.reading, candidate.taken)
        return Ties(candidate.reading, played, self.setting.trading, self.bench.returned_names)

    def returned_lists(self, candidate: Candidate) -> Iterator[tuple[Reading, bool]]:
        """Each way to read decisions in what is returned, and whether they are those of the candidate."""
        for _, result in sorted(self._results(), key=lambda entry: entry[0]):
            if result.path[0] == "return" and result.shape not in TOTALS:
                reading = replace(candidate.reading, result=result, sees_locals=False)
                yield (
                    reading,
                    all(candidate.takes(name, self.amounts(name, reading)) for name in candidate.taken),
                )

    def returns_a_price(self, result: Result) -> bool:
        """Whether this is always one of the prices, and is neither the best of them nor named as another."""
        if result.path[0] != "return" or result.shape != "revenue" or self._capacity != 1:
            return False
        seen = [
            (row.get(result.path), probe.values)
            for name, probe in self.probes.items()
            for row in self._observed(name, None).rows
        ]
        return (
            all(results.is_number(figure) and figure in prices for figure, prices in seen)
            and any(figure != max(prices) for figure, prices in seen)
            and results.name_cost(result, self.bench.returned_names) <= 0
        )

    def as_returned(self, candidate: Candidate) -> Candidate | None:
        """A variable gives way to a result that says the same, or is held to the result, or is dropped."""
        result = candidate.reading.result
        if result.path[0] == "return" or self.bench.overrides.names(result):
            return candidate
        same = next((reading for reading, is_same in self.returned_lists(candidate) if is_same), None)
        tied = same or self.ties(candidate).standing_in(self.is_random)
        return candidate._replace(reading=tied) if tied else None


def _finite(amount: Any) -> float:
    if isinstance(amount, str | bytes) or not math.isfinite(number := float(amount)):
        raise ValueError
    return number

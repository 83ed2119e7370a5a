"""Playing the probes under one proposal, and keeping all that the code answers."""

import math
import random
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from okpverify.problems.setting import Setting
from okpverify.usercode.chance import Chance
from okpverify.usercode.conventions.answers import results, traders
from okpverify.usercode.conventions.answers.probes import Probe, item_probes, on_the_list
from okpverify.usercode.conventions.calls.proposals import Proposal
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.guard import USER_ERRORS, Guard
from okpverify.usercode.reading.caller import Caller, Run
from okpverify.usercode.reading.shapes import TOTALS, Ledger, UnreadableError, amount_of
from okpverify.usercode.reading.units import Units
from okpverify.usercode.reading.value import Path, Reading, Result
from okpverify.usercode.rng import Rng


class Seen(NamedTuple):
    """One run, before it is known how to read it."""

    rows: list[dict[Path, Any]]
    """What there was after each step; or, in one row, after a whole run."""
    run: Run | None
    error: BaseException | None


class Bench(NamedTuple):
    """What trials need of the code."""

    caller: Callable[[Reading, Setting], Caller]
    restore: Callable[[], None]
    target: Any
    guard: Guard
    overrides: Overrides
    returned_names: Mapping[Any, str]
    seed: int


class Observer:
    def __init__(self, bench: Bench, proposal: Proposal, setting: Setting) -> None:
        self.bench, self.proposal, self.setting = bench, proposal, setting
        self._bare_prices, self._capacity = (
            setting.problem.weight is not None,
            float(proposal.reading.capacity),
        )
        probes = traders.price_probes(setting) if self._bare_prices else item_probes(setting)
        self.probes = {name: on_the_list(probe, setting) for name, probe in probes.items()}
        self.units = Units(setting, proposal.reading.capacity)
        self._unreadable: set[Result] = set()
        self._seen: dict[tuple[str, Result | None], Seen] = {}
        # Code that crashes once it is nearly full can still be read, from a shorter run.
        shorter = "early" if self._bare_prices else "prefix"
        self._first = (
            shorter
            if not self._observed("mixed", None).rows and self._observed(shorter, None).rows
            else "mixed"
        )
        self.first, self.probe = self._observed(self._first, None), self.probes[self._first]

    @cached_property
    def _chance(self) -> set[str]:
        with self.bench.guard.timed(), Chance(self.bench.target) as chance:
            self._observe(self.proposal.reading, self.probe, None, seeded=False)
        return {source for source in chance.sources if source != "clock"}

    @property
    def error(self) -> BaseException | None:
        """The first error that the code has raised on a probe."""
        return next((seen.error for seen in self._seen.values() if seen.error), None)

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
        return list(map(self.units.own, self._weights(probe)))

    def _weights(self, probe: Probe) -> list[float]:
        """The weights in the problem's units."""
        fixed = self.setting.problem.weight
        return probe.weights if fixed is None else [float(fixed)] * len(probe.weights)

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
            caller = self.bench.caller(replace(reading, result=result or Result()), self.setting)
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
        """The shares of the capacity that it takes on one probe, as far as they can be read."""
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
                    judged = caller.amounts(probe.values, self._weights(probe), self._begin())
                whole = float(self.setting.problem.capacity)
                amounts = [_finite(amount) / whole for amount in judged]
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
        if self._bare_prices:
            return sum(self.amounts("stairs", reading))
        self.probes["halving"] = Probe([top] * len(weights), weights)
        taken = sum(self.amounts("halving", reading))
        del self.probes["halving"]
        return taken if taken < weights[0] else math.inf


def _finite(amount: Any) -> float:
    if isinstance(amount, str | bytes) or not math.isfinite(number := float(amount)):
        raise ValueError
    return number

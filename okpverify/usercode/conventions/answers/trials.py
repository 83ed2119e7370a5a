"""Scoring each way to read what the code answers to the probes, under one proposal."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from okpverify.problems.setting import Setting
from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.answers import accounts, results, traders
from okpverify.usercode.conventions.answers.observer import Observer
from okpverify.usercode.conventions.answers.ties import Ties
from okpverify.usercode.conventions.answers.traits import PENALTIES, traits
from okpverify.usercode.conventions.calls.proposals import Proposal
from okpverify.usercode.conventions.clues.vocabulary import HELPING, suggested_shapes
from okpverify.usercode.guard import USER_ERRORS
from okpverify.usercode.reading import profits
from okpverify.usercode.reading.shapes import CURRENT, LENGTH, TOTALS, part
from okpverify.usercode.reading.value import Built, Reading, Result, has_lists

_OWN = Result()
_KEPT_RESULTS = 12


class Candidate(NamedTuple):
    proposal: Proposal
    reading: Reading
    score: float
    traits: set[str]
    taken: dict[str, list[float]]
    support: int
    """How well the code's other figures agree: 2 for its profit against its weights, 1 for weights alone."""
    setting: Setting
    trial: "Trial"

    @property
    def doubt(self) -> float:
        return (
            sum(PENALTIES[trait] for trait in self.traits if PENALTIES[trait] > 0)
            - 2 * weights.BORNE_OUT * self.support
        )

    @property
    def is_far_fetched(self) -> bool:
        """Whether the names speak against the call, and nothing that the code does speaks for it."""
        has_a_sign = self.support > 0 or any(PENALTIES[trait] < 0 for trait in self.traits)
        is_chosen = self.reading.strict or self.trial.bench.overrides.args
        return self.proposal.filling.cost >= weights.OVERRULED and not (has_a_sign or is_chosen)

    def acts_as(self, other: "Candidate") -> bool:
        return self.setting == other.setting and all(self.takes_just(n, other.taken[n]) for n in self.taken)

    def takes_just(self, probe: str, amounts: list[float]) -> bool:
        """Whether it takes these amounts on a probe. A step that a deadline forces does not count."""
        own, problem = self.taken[probe], self.setting.problem
        if len(own) != len(amounts):
            return False
        if problem.has_deadline:
            own, amounts = (traders.with_forced_steps(shares, problem) for shares in (own, amounts))
        return all(abs(a - b) <= 1e-6 for a, b in zip(own, amounts, strict=True))


def _helpers(reading: Reading) -> set[str]:
    """Of several arguments of one class, only one holds the decisions. The others are for its parts."""
    main: dict[str, str] = {}
    made = [
        (name, source.maker) for name, source in reading.held if isinstance(source, Built) and source.maker
    ]
    for name, maker in sorted(made, key=lambda pair: bool(HELPING.search(pair[0].lower()))):
        main.setdefault(maker, name)
    return {name for name, _ in made} - set(main.values())


class Trial(Observer):
    """The runs of one proposal, with the scores of the ways to read them."""

    def candidates(self) -> list[Candidate]:
        """Scores the few results that are worth playing all the probes for."""
        kept: list[tuple[float, float, Reading]] = []
        for cost, result in sorted(self._results(), key=lambda entry: (entry[1].shape in TOTALS, entry[0])):
            reading = replace(self.proposal.reading, result=result)
            cost += results.name_cost(result, self.bench.returned_names)
            if self._is_a_setting(result) or self._is_one_record(result) or not self._suits_its_name(result):
                continue
            if result.shape in TOTALS and not (reading := self._with_trace(reading)):
                continue
            if reading.is_quadratic and any(-math.inf < rough <= cost for rough, *_ in kept):
                continue  # Its many calls are not worth making if something as likely has been found.
            if self.proposal.is_native and result == _OWN:
                kept.append((-math.inf, -weights.OWN_CONVENTION, replace(reading, strict=True)))
                if reading.stepwise or self.amounts(self._first, kept[-1][2]):
                    continue
            amounts = self.amounts(self._first, reading)
            if amounts and (any(amounts) or self.setting.problem.has_deadline):
                kept.append((cost + self._rough_penalty(amounts), cost, reading))
        kept.sort(key=lambda entry: entry[0])
        return list(filter(None, (self._scored(reading, cost) for _, cost, reading in kept[:_KEPT_RESULTS])))

    def _is_a_setting(self, result: Result) -> bool:
        """Whether it is a number that the code keeps, and that no probe changes."""
        path = result.path
        if path[0] == "return" or path[-1] == LENGTH or CURRENT in path or self.bench.overrides.names(result):
            return False
        first = self.first.rows[0].get(path)
        rows = (row for name in self.probes for row in self._observed(name, result).rows)
        kept = (row.get(path) for row in rows)
        return results.is_scalar(first) and all(results.is_scalar(x) and x == first for x in kept)

    def _is_one_record(self, result: Result) -> bool:
        """Whether it lies in a list whose length varies, and so is only one of the records in that."""
        lists = [result.path[:at] for at, step in enumerate(result.path) if isinstance(step, int)]
        lists = [path for path in lists if isinstance(self.first.rows[0].get(path), list)]
        rows = [row for name in self.probes for row in self._observed(name, result).rows] if lists else []
        lengths = ({len(row[path]) for row in rows if isinstance(row.get(path), list)} for path in lists)
        return not self.proposal.reading.stepwise and any(len(seen) > 1 for seen in lengths)

    def _suits_its_name(self, result: Result) -> bool:
        """A figure is read as a ratio if it is named as one, and only then."""
        if result.shape not in TOTALS or self.bench.overrides.returns:
            return True
        name = results.name_of(result.path, self.bench.returned_names)
        return (suggested_shapes(name) == ["ratio"]) == (result.shape == "ratio")

    def _rough_penalty(self, amounts: list[float]) -> float:
        """What the first probe alone says against a reading."""
        pairs = zip(amounts, self.probe.weights, strict=False)
        penalty = 0.0 if 0.1 < sum(amounts) < 1.5 else weights.NO_ALGORITHM
        if any(not -1e-4 < amount < 1.001 * weight + 1e-4 for amount, weight in pairs):
            penalty += weights.ILLEGAL_AMOUNT
        return penalty + weights.FAILS if len(amounts) < len(self.probe.values) else penalty

    def _results(self) -> Iterator[tuple[float, Result]]:
        first, reading, setting = self.first, self.proposal.reading, self.setting
        found: list[tuple[float, Result]] = []
        if reading.stepwise:
            found += results.step_results(first.rows, setting, reading.capacity)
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
                first.run.roots(first.run.returned), count, setting, reading.capacity
            )
        if self.proposal.is_native:
            found = [(0.0, _OWN), *((cost, result) for cost, result in found if result != _OWN)]
        overrides, helpers = self.bench.overrides, _helpers(reading)
        bundles = ((name, source.fields) for name, source in reading.held if isinstance(source, Built))
        inputs = {(name, field) for name, fields in bundles for field, part in fields if has_lists(part)}
        found = [(cost, result) for cost, result in found if result.path not in inputs]
        yield from (
            (cost, result)
            for cost, result in found
            if overrides.allows(result) and (result.path[0] not in helpers or overrides.names(result))
        )

    def _with_trace(self, reading: Reading) -> Any:
        """The reading of a lone figure, or None if the figure cannot be of that kind."""
        shape, path = reading.result[:2]
        figures = [row.get(path) for name in self.probes for row in self._observed(name, None).rows]
        if all(results.is_number(figure) and figure == figures[0] for figure in figures[1:] or [None]):
            return None
        has_fees = bool(self.units.fee)
        if shape == "ratio":
            return None if self.is_random or has_fees else reading
        if self.setting.problem.has_deadline and "flat" in self.probes:
            figure = next((row.get(path) for row in self._observed("flat", None).rows), None)
            if shape != traders.kind_of_total(figure, self.probes["flat"], self._capacity, has_fees):
                return None
        with suppress(*USER_ERRORS), self.bench.guard.timed():
            run = self._whole_run(reading, self.probe, traced=True)
            gains = profits.traced_gains(part(run.roots(run.returned), path), len(run.values), has_fees)
            if shape != "weight" and gains and (any(gains) or not has_fees):
                return replace(reading, traced=True)
        # Prefixes tell nothing if each of them draws other numbers; and variables are read to avoid them.
        return None if self.is_random or reading.sees_locals or has_fees else reading

    def _scored(self, reading: Reading, cost: float) -> Candidate | None:
        taken = {name: self.amounts(name, reading) for name in self.probes}
        if not reading.strict and reading.result in self._unreadable:
            return None
        found = traits(self.probes, taken, self.setting, is_random=False)
        if found & {"looks ahead", "depends on how items are cut"} and self.is_random:
            found = traits(self.probes, taken, self.setting, is_random=True)
        if self._chance & {"own", "entropy"}:
            found -= {"prefers better values"}  # With no seed, one reading may just be luckier than another.
        played = self._accounts(reading, taken)
        support = accounts.support(reading, played, self.units)
        if not reading.strict and (
            support < 0 or accounts.is_misaligned(reading, played, self.setting.problem)
        ):
            return None
        score = self.proposal.filling.cost + cost + sum(map(PENALTIES.__getitem__, found))
        score -= weights.BORNE_OUT * support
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
        return Ties(candidate.reading, played, self.units, self.bench.returned_names)

    def returned_lists(self, candidate: Candidate) -> Iterator[tuple[Reading, bool]]:
        """Each way to read decisions in what is returned, and whether they are those of the candidate."""
        for _, result in sorted(self._results(), key=lambda entry: entry[0]):
            if result.path[0] == "return" and result.shape not in TOTALS:
                reading = replace(candidate.reading, result=result, sees_locals=False)
                yield (
                    reading,
                    all(candidate.takes_just(name, self.amounts(name, reading)) for name in candidate.taken),
                )

    def returns_a_price(self, result: Result) -> bool:
        """Whether this is always one of the prices, and is neither the best of them nor named as another."""
        if result.path[0] != "return" or result.shape != "revenue" or self._capacity != 1:
            return False
        seen = [
            (row.get(result.path), probe)
            for name, probe in self.probes.items()
            for row in self._observed(name, None).rows
        ]
        return (
            traders.is_a_price(seen, self.setting)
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

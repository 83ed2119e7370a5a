"""The kinds of check that a claim can list.

`subject()` is what a check is about, computed without a solver; `replay` compares it with a saved entry.
`findings()` does the work. Together they make the entry.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple, Protocol

from okpverify.algorithms.builtin import BuiltinAlgorithm
from okpverify.algorithms.catalogue import build_rule, complete, is_builtin
from okpverify.algorithms.online import Online
from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.records.claim import (
    CalculationEntry,
    DerivationEntry,
    Entry,
    GameEntry,
    SearchEntry,
    WitnessEntry,
)
from okpverify.evidence.witness import builtin_witness, recorded_witness
from okpverify.model.bound import Bound
from okpverify.model.items import Instance, make_items, spelled_items
from okpverify.model.notation import spelled
from okpverify.problems.rules import Violation
from okpverify.problems.setting import Setting
from okpverify.proofs import curves

SEARCH_BUDGET = 1500
TIGHT = "0.999"
"""The share of a bound that a witness must exceed to illustrate its tightness."""


class Check(Protocol):
    @property
    def name(self) -> str: ...

    def subject(self) -> Mapping[str, object]: ...

    def findings(self, resource_limit: int | None) -> Entry: ...


@dataclass(frozen=True)
class Derived:
    """A formula derived by sympy, set beside the one that is proved."""

    name: str
    curve: str
    """The function in `proofs.curves`, by name, so that only the process that derives it loads sympy."""
    published: str
    given: tuple[Any, ...] = ()

    def subject(self) -> DerivationEntry:
        # A derivation has no certificate, so `replay` does all of it again.
        return self.findings(None)

    def findings(self, resource_limit: int | None) -> DerivationEntry:
        derivation = attrgetter(self.curve)(curves)(*self.given)
        return {
            "kind": "derivation",
            "curve": self.curve.rpartition(".")[2],
            "published": self.published,
            "steps": [
                {"label": label, "formula": curves.formulas.encode(step)} for label, step in derivation.steps
            ],
            "result": curves.formulas.encode(derivation.result),
            "holds": derivation.matches(self.published),
        }


class Calculated(NamedTuple):
    holds: bool
    finding: str


@dataclass(frozen=True)
class Calculation:
    """A comparison of exact numbers."""

    name: str
    calculate: Callable[[], Calculated]

    def subject(self) -> CalculationEntry:
        holds, finding = self.calculate()
        return {"kind": "calculation", "holds": holds, "finding": finding}

    def findings(self, resource_limit: int | None) -> CalculationEntry:
        return self.subject()


@dataclass(frozen=True)
class Witness:
    """An algorithm on one instance: given outright, or by an adversary that plays against it."""

    name: str
    algorithm: str
    setting: Setting
    bound: str | None
    items: Sequence[tuple[Any, Any]] | Callable[..., Any]
    expects: Violation | None = None
    """The violation that it must show."""
    exceeds: str | None = None
    """A bound that its ratio must exceed."""
    player: Callable[[], Any] | None = None
    """Makes the algorithm, where `algorithm` only describes it."""

    def subject(self) -> Mapping[str, object]:
        about: dict[str, object] = {"algorithm": self.algorithm, "bound": self.bound}
        if not callable(self.items):
            about["items"] = spelled_items(make_items(self.items))
        setting = complete(self.algorithm, self.setting) if is_builtin(self.algorithm) else self.setting
        witness = {**about, "setting": setting.to_json()}
        return {"kind": "witness", "expects": self.expects, "exceeds": self.exceeds, "witness": witness}

    def findings(self, resource_limit: int | None) -> WitnessEntry:
        about = self.algorithm, self.setting, self.bound
        if not callable(self.items):
            witness = builtin_witness(*about, make_items(self.items))
        elif self.player:
            played = self.items(self.player, self.setting)
            witness = recorded_witness(*about, played.items, played.amounts)
        else:
            witness = builtin_witness(*about, self.items(self._built_in, self.setting).items)
        return {"kind": "witness", "expects": self.expects, "exceeds": self.exceeds, "witness": witness}

    def _built_in(self) -> Online:
        return Online(lambda number: build_rule(self.algorithm, self.setting, number))


def reaches(name: str, algorithm: str, setting: Setting, bound: str, items: Any) -> Witness:
    return Witness(name, algorithm, setting, bound, items, exceeds=f"{TIGHT}*({bound})")


@dataclass(frozen=True)
class Search:
    name: str
    algorithm: str
    setting: Setting
    bound: str
    method: str = "adaptive"

    def subject(self) -> Mapping[str, object]:
        setting = self._completed().to_json()
        about: dict[str, object] = {
            "algorithm": self.algorithm,
            "setting": setting,
            "bound_expression": self.bound,
        }
        about |= {"method": self.method, "budget": SEARCH_BUDGET}
        return {"kind": "search", "search": about}

    def findings(self, resource_limit: int | None) -> SearchEntry:
        from okpverify.adversaries import search

        record = search.search(
            self._loaded(), self.setting, self.bound, self.method, budget=SEARCH_BUDGET, thorough=False
        )
        return {"kind": "search", "search": json.loads(json.dumps(record))}

    def _completed(self) -> Setting:
        return complete(self.algorithm, self.setting)

    def _loaded(self) -> Algorithm:
        return BuiltinAlgorithm(self.algorithm)


@dataclass(frozen=True)
class Game:
    """The certified value of a grid of hard inputs, which must lie just below the theorem's limit."""

    name: str
    setting: Setting
    limit: str
    within: str
    steps: int | None = None
    robustness: Fraction | None = None
    sequence: Sequence[tuple[Any, Any]] | None = None

    def subject(self) -> Mapping[str, object]:
        about = {
            "setting": self.setting.to_json(),
            "robustness": self.robustness and spelled(self.robustness),
            "complete_only": False,
            "sequences": [spelled_items(sequence) for sequence in self._family()],
        }
        return {"kind": "game", "limit": self.limit, "within": self.within, "game": about}

    def findings(self, resource_limit: int | None) -> GameEntry:
        from okpverify.adversaries import game

        solved = game.solve_game(self._family(), self.setting, self.robustness)
        value = float(Bound(self.limit)(self.setting.variables()))
        return {
            "kind": "game",
            "limit": self.limit,
            "within": self.within,
            "game": solved,
            "limit_value": value,
        }

    def _family(self) -> Sequence[Instance]:
        from okpverify.adversaries import game

        if self.sequence:
            return [make_items(self.sequence)]
        return game.hard_family(self.setting, self.robustness, self.steps)


def refining(setting: Setting, limit: str, robustness: Fraction | None = None) -> list[Game]:
    """Returns ever finer grids, each held to a closer tolerance."""
    grids = (("A coarse grid", 8, "0.3"), ("A finer grid", 64, "0.05"), ("A fine grid", None, "0.002"))
    return [Game(name, setting, limit, within, steps, robustness) for name, steps, within in grids]

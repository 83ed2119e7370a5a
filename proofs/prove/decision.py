"""For each length and each path: can z3 rule out a violation, or does its model replay as one?"""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from okpverify.evidence.records.witness import WitnessRecord
from okpverify.model.bound import Bound
from okpverify.model.text import plural
from okpverify.problems.instance import error_of, instance_names
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting

from ..kernel.paths import PathEnd, explore
from ..kernel.terms import Formula, Term, all_of, real
from . import violations
from .branches import Branching, Session, TimeUpError, UnsupportedError
from .floats import IN_A_BOUND, SymbolicFloat, as_term
from .interception import intercepted
from .logarithms import Anchors
from .players import Player
from .violations import Candidate

MAX_PATHS = 20_000
MAX_REFINEMENTS = 30
QUERY_SECONDS = 6.0
_CLEAR_MARGIN = Fraction(1, 1000)
_FEW_VALUES = 6
"""Up to this many listed values are tried one by one as plain floats, which code can look up in a table."""


@dataclass
class Decision:
    paths: int = 0
    settled_length: int = 0
    """The bound is proved for instances of up to this many items."""
    witness: WitnessRecord | None = None
    obstacle: str | None = None
    is_late: bool = False


def decide(player: Player, bound: Bound, length: int, deadline: float) -> Decision:
    if obstacle := player.obstacle():
        return Decision(obstacle=obstacle)
    setting, decision = player.setting, Decision()
    spans = [span for span in (setting.range, setting.predicted) if span]
    session = Session(Anchors(Fraction(repr(float(high / low))) for low, high in spans), deadline)
    with suppress(TimeUpError):
        for count in range(setting.problem.least_length, length + 1):
            for _ in explore(
                partial(Branching, session), _Inquiry(player, setting, bound, count, decision).follow
            ):
                decision.paths += 1
                if decision.witness:
                    return decision
                if decision.paths > MAX_PATHS:
                    decision.obstacle = (
                        decision.obstacle or f"the limit of {MAX_PATHS:,} paths was reached at {count} items"
                    )
                    return decision
                if time.monotonic() > deadline:
                    raise TimeUpError
            decision.obstacle = decision.obstacle or player.departure(count)
            if decision.obstacle:
                break
            decision.settled_length = count
        return decision
    decision.is_late = True
    return decision


@dataclass
class _Inquiry:
    player: Player
    setting: Setting
    bound: Bound
    count: int
    decision: Decision

    def __post_init__(self) -> None:
        self.items = violations.unknowns(self.setting, self.count, self.player.free)

    def follow(self, path: Branching) -> None:
        path.assume(violations.valid(self.items, self.setting, self.player.free))
        try:
            for doubt, formula in self._doubts(path):
                self._resolve(path, doubt, formula)
        except UnsupportedError as error:
            self._obstruct(f"{self.player.locate(error)}: {error}")

    def _doubts(self, path: Branching) -> Iterator[tuple[str, Callable[[Fraction], Formula]]]:
        """Yields each way that this path could go wrong, as a formula of the tolerance."""
        items, problem = self.items, self.setting.problem
        amounts = self._played(path, items.values)
        if isinstance(amounts, str):
            yield amounts, lambda _: all_of()
            return
        yield "an infeasible amount", partial(violations.infeasible, problem, items, amounts)
        for length in range(1, self.count if self.player.code.takes_lists else 0):
            # A trader may know how many prices there are, so its input keeps its length and ends otherwise.
            ending = [real(f"other{at}") for at in range(length, self.count)] if problem.has_deadline else []
            path.assume(all_of(*(violations.is_priced(price, self.setting) for price in ending)))
            earlier = self._played(path, [*items.values[:length], *ending])
            if isinstance(earlier, str):
                yield earlier, lambda _: all_of()
                return
            yield "a dependence on later items", partial(violations.differ, amounts[:length], earlier)
        ratio = self._ratio(path)
        for rival in problem.plans(items.weights):
            yield "a ratio above the bound", partial(violations.beaten, problem, items, amounts, rival, ratio)

    def _played(self, path: Branching, prices: list[Term]) -> list[Any] | str:
        values = [self._offered(price) for price in prices]
        fixed = self.setting.problem.weight
        weights = [float(fixed) if fixed else SymbolicFloat(x) for x in self.items.weights[: len(values)]]
        predicted = self.player.free and [SymbolicFloat(end) for end in self.items.predicted or ()]
        amounts = self.player.play(values, weights, predicted, path.session)
        if path.unsupported:
            raise path.unsupported
        if isinstance(amounts, str):
            return amounts
        terms = [as_term(amount) for amount in amounts]
        return "an answer that is not an amount" if any(part is None for part in terms) else terms

    def _offered(self, price: Term) -> Any:
        listed = self.setting.values
        if not listed or len(listed) > _FEW_VALUES:
            return SymbolicFloat(price)
        return float(next((one for one in listed[:-1] if price == violations.as_seen(one)), listed[-1]))

    def _ratio(self, path: Branching) -> Term:
        items = self.items
        named: dict[str, Any] = self.setting.variables()
        if self.player.free and items.predicted:
            named["lower"], named["upper"] = map(SymbolicFloat, items.predicted)
            named["prediction"] = named["lower"]
        if names := instance_names(self.setting, self.bound.needs(self.setting.params)):
            p, omega = real("critical"), real("omega")
            problem, tied = self.setting.problem, items.weight_where([value == p for value in items.values])
            path.assume(violations.is_predicted(problem, items, p, p))
            path.assume((omega * problem.capacity == tied) & (omega > 0))
            named = {"omega": SymbolicFloat(omega), "critical": SymbolicFloat(p), **named}
            if "error" in names and items.predicted:
                named["error"] = error_of(*map(SymbolicFloat, (p, *items.predicted)))
        with intercepted([]):
            ratio = as_term(self.bound(named, float, IN_A_BOUND))
        assert ratio is not None
        return ratio

    def _resolve(self, path: Branching, doubt: str, formula: Callable[[Fraction], Formula]) -> None:
        ask = partial(path.ask, seconds=QUERY_SECONDS)
        for _ in range(MAX_REFINEMENTS):
            answer, model = ask(formula(FLOAT_TOLERANCE))
            if answer == "unsat":
                return
            # A model at the very edge of a violation rarely survives rounding, so try for a clear one.
            least = _CLEAR_MARGIN * (self.setting.problem.weight or self.setting.max_weight or 1)
            clear_model = ask(formula(_CLEAR_MARGIN), *(weight >= least for weight in self.items.weights))[1]
            for proposal in filter(None, (clear_model, model)):
                if witness := self.player.replay(self._candidate(proposal)):
                    self.decision.witness = witness
                    raise PathEnd
            refined = path.session.anchors.refine(list(path.points.values()), clear_model or model)
            if not refined:
                break
        if time.monotonic() > path.session.solver.deadline:
            raise TimeUpError
        cause = (
            "z3 gave up on ruling out"
            if answer == "unknown"
            else "z3 could not rule out, nor floats clearly reproduce,"
        )
        self._obstruct(
            f"on {self.count} {plural(self.setting.problem.words.item, self.count)}, {cause} {doubt}"
        )

    def _candidate(self, model: Mapping[str, Fraction]) -> Candidate:
        def read(unknown: Term) -> Fraction:
            return model.get(unknown.node.label, Fraction(1))

        fixed = self.setting.problem.weight
        items = [(read(value), fixed or read(weight)) for value, weight in zip(*self.items[:2], strict=True)]
        ends = self.items.predicted if self.player.free else None
        return Candidate(items, ends and (read(ends[0]), read(ends[1])))

    def _obstruct(self, cause: str) -> None:
        self.decision.obstacle = self.decision.obstacle or cause

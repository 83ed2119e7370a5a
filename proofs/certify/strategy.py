"""From a step to the best theorem about it that can be found in time."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from okpverify.model.bound import Bound

from ..kernel.theorem import Obligation
from ..queries import Queries
from .approaches import approach_to
from .argument.prover import Hint, Point, Prover
from .arithmetic import significant
from .invariants.clauses import invariant_for
from .invariants.parts import Explaining, Explanation
from .invariants.samples import Samples
from .invariants.stages import stages_of
from .plan import Ladder, Plan, Rungs
from .quantities import Quantities
from .statement import Statement
from .step import OutOfTimeError, UnprovedError
from .theorem import argue, claimed

TOLERANCE = 6e-4
"""A curved threshold is first fitted to this. The upper end is about this much above the ratio."""
FINEST_TOLERANCE = 1e-7
MAX_TRIES = 5


@dataclass
class Certificate:
    plan: Plan
    hints: dict[str, Hint]
    obligations: list[Obligation]


@dataclass
class Progress:
    """What has been found so far. It is all valid if the work is cut short."""

    certificate: Certificate | None = None
    explanation: Explanation | None = None
    """The explanation that was proved, or else the likeliest."""
    failures: list[UnprovedError] = field(default_factory=list)
    is_late: bool = False


def meets(statement: Statement, plan: Plan, bound: Bound) -> bool:
    """Tells whether a plan that was proved shows the bound."""
    return claimed(statement, plan, bound).meets(bound)


class Certifying:
    def __init__(
        self, statement: Statement, bound: Bound | None, deadline: float, report: Callable[[int, int], None]
    ) -> None:
        self.statement, self.bound, self.report = statement, bound, report
        self.deadline = deadline
        self.prover, self.found = Prover(Queries(deadline)), Progress()

    def run(self) -> None:
        try:
            explaining = self._explaining(TOLERANCE)
            self._explain(_ranked(explaining))
            self._sharpen()
            if not self._is_settled:
                self._look_further(explaining)
            if self._allowed and not self._is_settled:
                self._try_the_bound()
            if not self.found.certificate:
                self._prove_feasibility()
        except OutOfTimeError:
            self.found.is_late = True
        except (ArithmeticError, ValueError) as error:
            # Floats overflow or lose a threshold on some rules. That is no fault of the code, or of a proof.
            self.found.failures.append(
                UnprovedError(f"its decisions could not be measured in floats ({error})")
            )

    @property
    def _is_settled(self) -> bool:
        proved = self.found.certificate
        return bool(proved and (not self.bound or meets(self.statement, proved.plan, self.bound)))

    def _look_further(self, explaining: Explaining) -> None:
        found, before = self.found, self.found.certificate
        for explanation in explaining.further(self.prover):
            # One that is far above the bound has most likely misread the code.
            if not self._allowed or explanation.ratio < 2 * self._allowed:
                self._explain([explanation])
            if self._is_settled:
                return
        if found.certificate is not before and found.certificate and (upper := found.certificate.plan.upper):
            # That the earlier explanations failed is no longer the reason.
            reason = f"the upper end that was proved, {float(upper):.9g}, is above the bound"
            found.failures.insert(0, UnprovedError(reason))

    def _explain(self, explanations: list[Explanation]) -> None:
        found = self.found
        for tries, explanation in enumerate(explanations):
            proved = found.certificate and found.certificate.plan
            if tries == MAX_TRIES or (proved and self.bound and meets(self.statement, proved, self.bound)):
                return
            if proved and not (explanation.is_likely and self._improves(explanation, proved)):
                continue
            if explanation.is_slow and not (proved and explanation.ratio <= self._allowed):
                continue
            found.explanation = found.explanation or explanation
            try:
                self._prove(explanation)
                found.explanation = explanation
            except UnprovedError as error:
                found.failures.append(error)

    def _try_the_bound(self) -> None:
        """If this fails too, the earlier failures say more of why."""
        if guess := approach_to(self.statement).last_resort(self.statement, self._allowed):
            with suppress(UnprovedError):
                self._prove(explanation := Explanation((guess,)))
                self.found.explanation = explanation

    def _prove_feasibility(self) -> None:
        try:
            self._prove(Explanation(()))
        except UnprovedError as error:
            self.found.failures.append(error)
        hint = "" if self.statement.setting.range else "; give --range L U"
        self.found.failures.append(UnprovedError(f"no threshold with a finite ratio was found in it{hint}"))

    def _explaining(self, tolerance: float) -> Explaining:
        return approach_to(self.statement).explaining(self.statement, tolerance, self.deadline)

    @property
    def _allowed(self) -> float:
        """Returns the ratio that the bound allows if that is a number, and otherwise 0."""
        is_fixed = self.bound and not self.statement.is_open(self.bound)
        return float(self.statement.allowance(self.bound).node.label) if self.bound and is_fixed else 0.0

    def _improves(self, explanation: Explanation, proved: Plan) -> bool:
        return proved.upper is None or explanation.ratio < proved.upper * (1 - 1e-6)

    def _sharpen(self) -> None:
        """A curved threshold is fitted more finely, if that is all that stands between it and the bound."""
        explanation, allowed, tolerance = self.found.explanation, self._allowed, TOLERANCE
        if not (self.found.certificate and explanation and allowed) or explanation.is_exact:
            return
        while explanation.ratio > allowed and tolerance > FINEST_TOLERANCE:
            # The estimate lies about twice the tolerance above the truth.
            if explanation.ratio * (1 - 3 * tolerance) > allowed:
                return
            tolerance = max(FINEST_TOLERANCE, tolerance / 3)
            explanation = _ranked(self._explaining(tolerance))[0]
        if tolerance < TOLERANCE and explanation.ratio <= allowed:
            self._explain(_ranked(self._explaining(tolerance)))

    def _prove(self, explanation: Explanation) -> None:
        statement, parts, prover = self.statement, explanation.parts, self.prover
        quantities = Quantities(statement, parts)
        counters = [quantities.fill_of(at, x) for at, x in enumerate(parts, 1)]
        pieces = sum(len(part.pieces) - 1 for part in parts if isinstance(part, Ladder))
        pieces += sum(len(part.rungs) for part in parts if isinstance(part, Rungs))
        prover.landmarks = [stage.point for stage in stages_of(statement)]
        asked = set[tuple[int, int]]()

        def near(number: int, at: int) -> list[Point]:
            asked.add((number, at))
            self.report(len(asked), pieces + 1)
            return explanation.guesses[number - 1].points(at, counters[number - 1].node)

        samples = Samples(quantities)
        more = approach_to(statement).candidates(samples, parts)
        plan = Plan(parts, invariant_for(samples, parts, prover, more), _upper(explanation))

        def argued(plan: Plan) -> Certificate:
            prover.hints.clear()
            obligations = argue(statement, plan, self.bound, prover, near).obligations()
            for obligation in obligations:
                if prover.decide(obligation)[0] != ("unsat" if obligation.purpose == "step" else "sat"):
                    raise UnprovedError(f"the solver did not confirm this step: {obligation.name}")
            return Certificate(plan, dict(prover.hints), obligations)

        self.found.certificate = argued(plan)
        if parts and self.bound and statement.is_open(self.bound):
            try:
                self.found.certificate = argued(replace(plan, for_bound=True))
            except UnprovedError as error:
                self.found.failures.append(error)


def _ranked(explaining: Explaining) -> list[Explanation]:
    def rank(one: Explanation) -> tuple[bool, bool, float, bool]:
        return not one.is_likely, one.is_slow, float(f"{one.ratio:.6g}"), not one.grows

    return sorted(explaining.explanations(), key=rank)


def _upper(explanation: Explanation) -> Fraction | None:
    if not explanation.guesses or math.isinf(explanation.ratio):
        return None
    exact = [
        x.part.ratio.node.label * (2 if getattr(x.part, "grows", False) else 1)
        if x.part.ratio.node.op == "const"
        else Fraction(x.ratio * (1 + 1e-9))
        for x in explanation.guesses
    ]
    return significant(1 / sum(1 / ratio for ratio in exact), 10, math.ceil)

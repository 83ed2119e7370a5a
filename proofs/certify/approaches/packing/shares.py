"""What each kind of part says of the optimum of the knapsack."""

from functools import partial

from ....kernel import theorem as rules
from ....kernel.knapsack import VALUE, WEIGHT, weight_above, weight_at, weight_below
from ....kernel.terms import Formula, Term, all_of, implies, term
from ....kernel.theorem import Theorem
from ....theorems.optimum import (
    LEVEL,
    excess,
    levels_are_ordered,
    optimum_at_critical_value,
    weak_duality,
    weights_add_up,
)
from ...argument.ratios import Ratios, Share, floor_of, pace_clauses
from ...argument.runs import Invariant, discharged
from ...notation import figure_of
from ...plan import Ladder, Ledger, Markup, Pace, Part, Plan
from .climbs import Filling, Strides
from .ledgers import kept_ledger
from .top_ups import hardly_earns, topped_up


def _use(used: Theorem, **values: object) -> Theorem:
    """Returns an instance of one of the kernel's lemmas, as an implication."""
    return discharged(rules.instantiate(used, **values))


class Profits(Ratios):
    def _share_of(self, number: int, part: Part) -> Share:
        if isinstance(part, Ledger):
            return self._ledger(number, part)
        if isinstance(part, Markup):
            return self._markup(number, part)
        assert isinstance(part, Pace | Ladder)
        return self._pace(number, part) if isinstance(part, Pace) else self._ladder(number, part)

    def _given(self) -> Formula:
        statement = self.statement
        if statement.promised and statement.critical is statement.promised[0]:
            return statement.parameters & (self.quantities.at_prediction()[0] > 0)
        return statement.parameters

    def _adding_up(self, plan: Plan) -> list[Theorem]:
        quantities, amount = self.quantities, self.quantities.step.amount
        amounts = [part.amount for part in plan.parts]
        if len(amounts) == 1 and amounts[0].node is amount.node:
            return []
        profits = [quantities.profit_of(number, part) for number, part in enumerate(amounts, 1)]
        clause = sum(profits, term(0)) <= quantities.profit
        fits = self.runs.show(
            "the parts add up", {"it takes less than its parts do": sum(amounts, term(0)) <= amount}
        )
        known = [fits, rules.assume(clause & (VALUE > 0))]
        step = self.prover.show("so do their profits", quantities.next(clause), known, [amount, *amounts])
        return [self.runs.induction("the profits of the parts", [clause], [step], [self.invariant]).theorem]

    def _pace(self, number: int, part: Pace) -> Share:
        quantities, p = self.quantities, self.statement.critical
        omega, profit = quantities.at_prediction()[0], quantities.profit_of(number, part.amount)
        ratio = part.ratio_at(omega.minimum(1))
        assert quantities.above is not None
        best = quantities.at_prediction()[2] + p * (quantities.above + omega).minimum(1)
        given = all_of(*pace_clauses(quantities, number, part), quantities.above >= 0, p > 0, part.ratio > 0)
        ahead = self.prover.show(
            f"part {number} keeps pace",
            (best <= ratio * profit) & (profit >= 0),
            [rules.assume(given)],
            [part.ratio],
        )
        known = [
            self.runs.meant(rules.discharge(ahead, given)),
            _use(optimum_at_critical_value(), critical=p),
        ]
        return self._share(
            number, quantities.meant(ratio), quantities.meant(profit), [*known, self.invariant.theorem]
        )

    def _ledger(self, number: int, part: Ledger) -> Share:
        floor = floor_of(self.quantities, None)
        kept, levels = kept_ledger(self.runs, self.invariant, number, part, floor)
        profit = self.quantities.meant(self.quantities.profit_of(number, part.amount))
        known = [kept, self.invariant.theorem, *self._about_the_optimum(levels, floor)]
        return self._share(number, part.ratio, profit, known)

    def _markup(self, number: int, part: Markup) -> Share:
        """A fixed share of the profit counts as paid."""
        quantities, x, floor = self.quantities, part.amount, floor_of(self.quantities, None)
        profit = quantities.profit_of(number, x)
        is_covered = (x >= WEIGHT) | (VALUE <= part.markup * quantities.next(profit))
        doubt = f"it leaves a value above {figure_of(part.markup)} times its profit"
        goals = {"it takes a negative amount": x >= 0, doubt: is_covered}
        known = [
            self.runs.show(f"part {number} covers what it leaves", goals),
            rules.assume(self.statement.item),
        ]
        covered = rules.follows("", all_of(*(one.conclusion for one in known)), known)
        return self._covered(number, part, floor, part.markup / part.ratio * profit, covered, [], [x])

    def _ladder(self, number: int, part: Ladder) -> Share:
        quantities, floor = self.quantities, floor_of(self.quantities, part)
        climbed = part if part.top_up is None else topped_up(self.statement, part)
        climb = (Filling if part.stride is None else Strides)(self.runs, number, climbed, floor)
        ladder, covered = climb.prove(self.invariant, partial(self.near, number))
        share = self._covered(number, climbed, floor, climb.paid, covered, [ladder], climb.hiding)
        if part.top_up is None:
            return share
        profit = quantities.profit_of(number, climbed.amount)
        known = [share.theorem, ladder.theorem, hardly_earns(self.runs, self.invariant, number, part, profit)]
        return self._share(number, part.ratio, quantities.meant(quantities.profit), known)

    def _covered(
        self,
        number: int,
        part: Part,
        floor: Term,
        paid: Term,
        covered: Theorem,
        earlier: list[Invariant],
        hiding: list[Term],
    ) -> Share:
        """`covered` says that no value above the ratio times `paid` is left. The rest pays for the excess."""
        quantities, ratio = self.quantities, part.ratio
        profit = quantities.profit_of(number, part.amount)
        beyond = quantities.ghost("excess_at_level", excess(LEVEL))
        early, from_floor = self._early(ratio * paid < floor, floor, ratio * profit)
        clauses = {
            "its profit pays for the excess": implies(
                (LEVEL >= floor) & (LEVEL >= ratio * paid), beyond <= ratio * (profit - paid)
            ),
            **early,
            "it earns what it has paid": paid <= profit,
        }
        steps = []
        for name, clause in clauses.items():
            known = [covered, rules.assume(clause & (WEIGHT > 0))]
            steps.append(self.prover.show(f"part {number}: {name}", quantities.next(clause), known, hiding))
        covering = self.runs.induction(
            f"part {number}'s profit", list(clauses.values()), steps, [self.invariant, *earlier]
        ).theorem
        level = quantities.meant(ratio * paid)
        known = [covering, rules.instantiate(covering, level=level), *(one.theorem for one in earlier)]
        known += [] if earlier else [self.invariant.theorem]
        known += self._about_the_optimum([level], floor)
        if ratio.node.op != "const" or floor.node.op != "const":
            known += self._scaling(number, ratio, floor, paid, profit, from_floor)
        return self._share(number, ratio, quantities.meant(profit), known)

    def _early(self, is_early: Formula, floor: Term, owed: Term) -> tuple[dict[str, Formula], Term]:
        """Returns the clauses for when no item from the floor up was left, and the weight of those items."""
        quantities = self.quantities
        offered = quantities.ghost("offered", excess(0))
        over_floor = quantities.ghost("excess_at_floor", excess(floor))
        above, at, below = (
            quantities.ghost("weight_by_floor", f(floor)) for f in (weight_above, weight_at, weight_below)
        )
        clauses = {
            "early on it takes its share of all": implies(
                is_early, over_floor + floor * (above + at) <= owed
            ),
            "also if all lies above the floor": (below >= 0)
            & implies(is_early & (below <= 0), offered <= owed),
        }
        return clauses, above + at

    def _about_the_optimum(self, levels: list[Term], floor: Term) -> list[Theorem]:
        """Returns the bounds on the optimum at these levels, and those that go with the early clauses."""
        known = [_use(weak_duality(), level=height, whole=False) for height in (*levels, floor, 0)]
        known += [_use(weights_add_up(), level=floor)]
        if self.statement.promised:
            known += [_use(levels_are_ordered(), low=floor, high=self.statement.critical)]
        return known

    def _scaling(
        self, number: int, ratio: Term, floor: Term, paid: Term, profit: Term, weight: Term
    ) -> list[Theorem]:
        """Shows the facts about products that are linear arithmetic unless the prediction is open."""
        goal = all_of(
            ratio * (profit - paid) == ratio * profit - ratio * paid,
            implies(weight >= 1, floor * weight >= floor),
        )
        fact = self.prover.show(
            f"part {number}: products spread", goal, [rules.assume(self.statement.parameters)]
        )
        return [self.runs.meant(rules.discharge(fact, self.statement.parameters))]

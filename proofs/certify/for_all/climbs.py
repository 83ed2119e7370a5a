"""From a ladder's levels to its share of the optimum, in one region of the settings."""

from functools import reduce

from ...kernel import theorem as rules
from ...kernel.knapsack import VALUE, WEIGHT, total
from ...kernel.statements import OPTIMUM
from ...kernel.terms import Formula, Term, all_of, ascending, forall, implies, real, term, where
from ...kernel.theorem import Theorem
from ...tactics.proof import Proof
from ...theorems.optimum import (
    LEVEL,
    excess,
    optimum_at_critical_value,
    weak_duality,
    weight_from,
    weights_add_up,
)
from ..argument.runs import Invariant, Runs, discharged
from ..objectives import LAST_PRICE, OneWayTrade, latest
from ..plan import Ladder, counted
from . import lemmas
from .lemmas import HIGH, LOW, Place, is_paid
from .plan import Levels, Scale
from .statement import SymbolicStatement

_ANY = real("any_margin")


class Climb:
    def __init__(self, runs: Runs, invariant: Invariant, number: int, part: Ladder, levels: Levels) -> None:
        assert isinstance(runs.statement, SymbolicStatement)
        self.runs, self.statement, self.quantities = runs, runs.statement, runs.quantities
        self.prover, self.name, self.part, self.levels = runs.prover, f"part {number}", part, levels
        self.scale = scale = Scale(self.statement, part)
        self.number, self.ratio, self.earlier = number, part.ratio, [invariant]
        self.z, self.x, self.margin = (
            self.quantities.fill_of(number, part),
            counted(part),
            scale.margin(VALUE),
        )
        self.cap = scale.high if scale.trades else LEVEL
        self.gain = self.quantities.total("gain", self.x * self.margin.minimum(self.cap))
        """What it has gained, where no margin counts for more than the cap."""
        is_left = self.quantities.meant(scale.is_left(levels))
        highest = latest("left", -1, lambda so_far: where(is_left, so_far.maximum(self.margin), so_far))
        self.left = self.quantities.ghost("left", highest)
        """The highest margin that it has left, or -1."""
        self.given = rules.assume(self.statement.parameters)
        self.shape = self._shape()
        demands = scale.demands(levels, self.z, scale.stride)
        shown = [
            runs.show(f"{self.name}: it never happens that {x}", {x: y}, self.shape)
            for x, y in demands.items()
        ]
        self.code = rules.follows("", all_of(*demands.values()), shown)
        self.rising = self._rising()
        self.paid = forall([_ANY], self._is_paid(_ANY))
        self.earlier += [self._paying(), self._leaving()]

    def place(self, margin: Term) -> Place:
        return Place(margin, *self.levels.at(margin))

    def glue(self, name: str, goal: Formula, *known: Theorem) -> Theorem:
        return self.prover.routine(f"{self.name}: {name}", goal, known, [self.part.amount])

    def _shape(self) -> Theorem:
        goal = all_of(*(ramp.is_well_shaped for ramp in self.levels.ramps), self.levels.share > 0)
        doubt = "its level falls somewhere, or has its pieces in another order"
        return self.prover.show(
            f"{self.name}: its shape", {doubt: goal & (self.scale.stride >= 0)}, [self.given]
        )

    def _rising(self) -> Theorem:
        """Shows that the level rises convexly from any margin LOW to any margin HIGH."""
        so_far, theorem = Levels((), term(1)), None
        for ramp in self.levels.ramps:
            own = rules.instantiate(
                lemmas.a_ramp_rises(ramp.shape), **dict(zip(ramp._fields[1:], ramp[1:], strict=True))
            )
            if theorem:
                places = [Place(end, *one.at(end)) for one in (so_far, ramp) for end in (LOW, HIGH)]
                named = {
                    key: x
                    for name, place in zip("abcd", places, strict=True)
                    for key, x in place.named(name).items()
                }
                own = reduce(rules.cut, (theorem, own), rules.instantiate(lemmas.ramps_add_up(), **named))
            so_far, theorem = so_far._replace(ramps=(*so_far.ramps, ramp)), own
        if not theorem:
            return self.shape
        return rules.cut(rules.discharge(theorem, ascending(0, LOW, HIGH)), self.shape)

    def _between(self, low: Term, high: Term) -> Theorem:
        return rules.instantiate(self.rising, low_margin=low, high_margin=high)

    def _is_paid(self, margin: Term) -> Formula:
        is_kept = is_paid(self.place(margin), self.gain, self.z, self.scale.stride)
        return implies(ascending(0, margin, self.cap), is_kept)

    def _paying(self) -> Invariant:
        quantities, other, held = self.quantities, self.place(_ANY).named("other"), rules.assume(self.paid)
        numbers = {**other, "stride": self.scale.stride}
        known = rules.instantiate(lemmas.nothing_is_owed_at_first(), **numbers), self._between(_ANY, _ANY)
        start = self.glue("nothing is owed", quantities.first(self._is_paid(_ANY)), *known, self.shape)
        numbers |= {**self.place(self.margin).named("item"), "gain": self.gain, "cap": self.cap}
        step = self.glue(
            "an item pays its way",
            quantities.next(self._is_paid(_ANY)),
            rules.instantiate(lemmas.an_item_pays_its_way(), **numbers, x=self.x, z=self.z),
            *(rules.specialise(held, margin) for margin in (_ANY, self.margin)),
            self._between(self.margin, _ANY),
            self.code,
        )
        start, step = (rules.generalise(one, [_ANY]) for one in (start, step))
        return self.runs.induction(f"{self.name}'s gain", [self.paid], [step], self.earlier, [start])

    def _leaving(self) -> Invariant:
        """Shows that the fill has reached the level of every margin up to the highest that was left."""
        scale, left = self.scale, self.left
        within = ascending(scale.low, left, scale.high) & (left >= 0)
        clauses = [
            (left == -1) | (within if scale.trades else within & scale.is_needed(left)),
            implies(ascending(0, _ANY, left), self.levels.at(_ANY)[0] <= self.z + scale.stride),
        ]
        held = all_of(*clauses)
        start = self.glue("nothing is left", self.quantities.first(held), self.given)
        known = self.code, self._between(_ANY, self.margin), rules.assume(held)
        step = self.glue("what is left lies below the fill", self.quantities.next(held), *known)
        return self.runs.induction(f"what {self.name} leaves", clauses, [step], self.earlier, [start])

    def _covering(self) -> Theorem:
        """Shows that the ratio holds wherever the values stop rising."""
        scale, (margin, level, paid) = self.scale, self.place(_ANY)
        covered = scale.is_within(self.ratio, *scale.outcome(margin, paid, scale.stride))
        within = ascending(scale.low, margin, scale.high)
        goals = {
            "the ratio is exceeded where it takes a share of an item": self.ratio > 0
            if scale.trades
            else self.ratio * self.levels.share >= 1,
            "the ratio is exceeded where the values rise and then stop": implies(
                within & scale.is_needed(margin), covered
            ),
            "its level is above the stock": implies(within, level <= scale.units)
            if scale.trades
            else all_of(),
        }
        shown = [
            self.prover.show(f"{self.name}: it never happens that {x}", {x: y}, [self.given, self.shape])
            for x, y in goals.items()
        ]
        return rules.follows("", all_of(*goals.values()), shown)

    def _at_the_end(self) -> list[Theorem]:
        """Returns the invariants and the ratio at the highest margin that was left, as implications."""
        left = self.quantities.meant(self.left)
        paid = rules.discharge(rules.specialise(rules.assume(self.paid), _ANY), self.paid)
        about = [self.runs.meant(discharged(one)) for one in (paid, self._covering(), self.shape)]
        theorems = [*about, *(one.theorem for one in self.earlier[1:])]
        return [rules.instantiate(one, any_margin=left, level=left) for one in theorems]

    def packed(self) -> tuple[Term, list[Theorem]]:
        """Returns the part's profit, and what shows that the ratio times that covers the optimum."""
        quantities, scale, share = self.quantities, self.scale, self.levels.share
        profit, beyond = (
            quantities.profit_of(self.number, self.part.amount),
            quantities.ghost("beyond", excess(LEVEL)),
        )
        offered = total("above", where(VALUE >= LEVEL, WEIGHT, 0))
        above, counts = quantities.ghost("above", offered), (LEVEL >= 0) & scale.is_needed(LEVEL)
        clauses = [
            implies(counts & (LEVEL >= self.left), share * beyond <= profit - self.gain),
            implies(counts & (self.left < 0), share * (beyond + LEVEL * above) <= profit),
        ]
        numbers = {"share": share, "profit": profit, "gain": self.gain, "beyond": beyond, "above": above}
        item = {"m": VALUE, "w": WEIGHT, "x": self.x, "amount": self.part.amount, "cap": LEVEL}
        law = rules.instantiate(lemmas.an_item_pays_for_its_excess(), **numbers, **item)
        held = rules.assume(all_of(*clauses, VALUE > 0, WEIGHT > 0))
        step = self.glue(
            "its excess is paid", quantities.next(all_of(*clauses)), law, held, self.code, self.shape
        )
        start = self.glue("there is no excess", quantities.first(all_of(*clauses)), self.given)
        self.earlier.append(
            self.runs.induction(f"{self.name}'s profit", clauses, [step], self.earlier, [start])
        )
        left, least = (
            quantities.meant(self.left),
            self.statement.critical if self.statement.promised else term(0),
        )
        numbers = {name: quantities.meant(x).at(level=left) for name, x in (numbers | {"z": self.z}).items()}
        numbers |= {"rest": excess(least), "m": least, "above": offered.at(level=least), "c": self.ratio}
        numbers |= {
            "packed": weight_from(least).minimum(1),
            "stride": scale.stride,
            **self.place(left).named("other"),
        }
        counting = Proof("the weight on offer").by_induction("adds up", offered == weight_from(LEVEL))
        used = [rules.instantiate(weak_duality(), level=height, whole=False) for height in (left, 0)]
        used += [
            rules.instantiate(x, level=height)
            for x in (weights_add_up(), counting)
            for height in (left, least)
        ]
        used += (
            [rules.instantiate(optimum_at_critical_value(), critical=least)]
            if self.statement.promised
            else []
        )
        known = [*self._at_the_end(), rules.instantiate(self.earlier[-1].theorem, level=least)]
        law = rules.instantiate(lemmas.the_profit_covers_the_optimum(), **numbers)
        return numbers["profit"], [*known, *map(discharged, used), law]

    def traded(self) -> Theorem:
        """Shows that the ratio holds whichever price is the last."""
        quantities, scale, objective = self.quantities, self.scale, self.statement.objective
        assert isinstance(objective, OneWayTrade)
        left, z, x, profit = self.left, self.z, self.x, quantities.profit
        best = quantities.ghost("best", objective.best)
        quantities.ghost("last_price", LAST_PRICE)
        clauses = [
            self.gain == scale.sign * (profit - scale.worst * z),
            where(left < 0, best == 0, (best > 0) & (best == scale.value(left))),
        ]
        within = (VALUE > 0) & ascending(0, self.margin, scale.high)
        fits = all_of(within, z <= scale.units, z + x <= scale.units if scale.sign < 0 else True)
        any_step = self.prover.show(
            f"{self.name} trades no more than its stock", fits, self.runs.about_any_step()
        )
        known = rules.follows("", within, [any_step]), rules.assume(all_of(*clauses))
        step = self.prover.show(f"{self.name} keeps its books", quantities.next(all_of(*clauses)), known, [x])
        self.earlier.append(self.runs.induction(f"{self.name}'s books", clauses, [step], self.earlier))
        result = quantities.in_variables(self.statement.result)
        is_optimum = all_of(OPTIMUM == scale.units * best, best > 0, scale.is_needed(scale.margin(best)))
        final = implies(is_optimum, scale.is_within(self.ratio, result, OPTIMUM))
        rest = scale.units - (z + x)
        numbers = {
            "units": scale.units,
            "worst": scale.worst,
            "price": VALUE,
            "m": self.margin,
            "x": x,
            "z": z,
        }
        numbers |= {"gain": self.gain, "profit": profit, "rest": rest if scale.sign > 0 else rest.maximum(0)}
        numbers |= self.place(self.margin).named("item") | self.place(left).named("other")
        laws, covering = (
            [rules.instantiate(lemmas.the_last_price_is_covered(scale.sense), **numbers)],
            self._covering(),
        )
        for margin in self.margin, left:
            secured, optimum = scale.outcome(margin, self.place(margin).paid, scale.stride)
            ends = {"c": self.ratio, "result": quantities.next(result), "best": optimum, "secured": secured}
            laws.append(rules.instantiate(lemmas.a_better_result_will_do(scale.sense), **ends))
            laws += [
                rules.instantiate(covering, any_margin=margin),
                rules.specialise(rules.assume(self.paid), margin),
            ]
        leaving = self.earlier[2]
        below = Invariant(
            leaving.clauses.at(any_margin=left),
            rules.instantiate(leaving.theorem, any_margin=quantities.meant(left)),
        )
        held = rules.assume(all_of(below.clauses, *clauses))
        step = self.glue("the last price is covered", quantities.next(final), *laws, any_step, held)
        earlier = [*self.earlier, below]
        return self.runs.induction("the last trade", [final], [step], earlier, to_the_end=True).theorem

"""Explaining a step in the knapsack as one part or several, such as ladders, paces and ledgers."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import product

from ....kernel import binding
from ....kernel.knapsack import VALUE, WEIGHT
from ....kernel.nodes import Node
from ....kernel.terms import Formula, Term, ascending, ln, term
from ...argument.prover import Prover
from ...argument.ratios import floor_of
from ...arithmetic import significant, values_at
from ...interpreter.extraction.terms import normalised
from ...invariants.clauses import invariant_for
from ...invariants.equations import thinned
from ...invariants.fits import Fit
from ...invariants.parts import Explanation, Fitter, Guess
from ...invariants.prices import growth_of
from ...invariants.samples import Samples, flooded, span_of
from ...invariants.thresholds import Threshold
from ...plan import Ladder, Pace, Piece, counted
from ...quantities import Quantities
from ...statement import heaviest
from ...step import field_named
from .budgets import ledger_for
from .markups import markup_for
from .top_ups import with_top_up


class Packer(Fitter):
    def explanations(self) -> list[Explanation]:
        return [*super().explanations(), *self._mixed()]

    def further(self, prover: Prover) -> Iterator[Explanation]:
        if self.statement.free or not self.setting.range:
            return
        invariant = cache(partial(invariant_for, self.samples, (), prover))
        ledger = partial(ledger_for, self.samples.quantities, prover=prover, invariant=invariant)
        if whole := ledger(self.statement.step.amount):
            yield Explanation((whole,))
        yield from (Explanation((guess,)) for guess in self._compounded())
        if markup := markup_for(self.samples):
            yield Explanation((markup,))
        if not self.setting.integral:
            yield from self._blend(ledger)
        yield from (Explanation((guess,)) for inner in self._inner_rules for guess in self._reserve(inner))
        if self.statement.promised and not self.setting.integral:
            ladders = (with_top_up(self.statement, x) for x in self._guesses(self.statement.step.amount))
            yield from (Explanation((guess,)) for guess in ladders if guess)

    def _compounded(self) -> Iterator[Guess]:
        """A price that grows by the factor 1 + rate amount is measured as the exponential just below it."""
        step, low = self.statement.step, span_of(self.statement)[0]
        for name, start in step.start.items():
            if (growth := growth_of(self.statement, name)) and (slowest := growth.slowest):
                field, shift, rate, _ = growth
                after = (field + shift) * (slowest * step.amount).exp() - shift
                # The real price may be this much higher, and so may the values that it refuses.
                higher = 1 + math.expm1(rate - slowest) * float(1 + abs(shift) / low)
                for guess in self._altered(step.amount, {field.node: (start.node, after.node)}):
                    ratio = term(significant(guess.ratio * higher, 10, math.ceil))
                    yield replace(guess, part=replace(guess.part, ratio=ratio), ratio=guess.ratio * higher)

    def _reserve(self, inner: Term) -> Iterator[Guess]:
        """One budget may follow a threshold and pay for what the others leave, so those are spent first."""
        step, spent = self.statement.step, flooded(self.statement, inner.node)
        moves = {
            x: (term(start).node, y.node)
            for (x, start), y in zip(spent.items(), step.after.values(), strict=True)
        }
        for guess in self._altered(inner, moves):
            assert isinstance(guess.part, Ladder)
            yield replace(guess, part=replace(guess.part, amount=step.amount, own=inner))

    def _altered(self, amount: Term, moves: dict[Node, tuple[Node, Node]]) -> Iterator[Guess]:
        low, high = span = span_of(self.statement)
        threshold = Threshold(self.statement, amount, (float(low), float(high)), self.deadline, altered=moves)
        yield from filter(None, [self._ladder(amount, span, measured=threshold)])
        if heaviest(self.setting) and threshold.looks_before:
            yield from filter(None, [self._ladder(amount, span, striding=threshold)])

    @cached_property
    def _inner_rules(self) -> list[Term]:
        """A field that only moves one way may be the fill of an inner rule with a share of each item."""
        samples, amount, found = self.samples, self.statement.step.amount, dict[Node, Term]()
        for name, after in self.statement.step.after.items():
            change = Term(normalised((after - field_named(name)).node))
            rows = [(taken, moved) for taken, moved in samples.of(amount, change) if moved]
            if not rows or len({moved > 0 for _, moved in rows}) > 1:
                continue
            share = min((taken / moved for taken, moved in rows), key=abs)
            inner = Term(normalised((change * share).node))
            if share and inner.node not in found and not samples.always(inner == amount):
                found[inner.node] = inner
        return list(found.values())

    def _rest(self, *inner: Term) -> Term:
        whole = thinned(self.samples, self.statement.step.amount)
        return thinned(self.samples, Term(normalised((whole - sum(inner, term(0))).node)))

    def _mixed(self) -> Iterator[Explanation]:
        for inner in () if self.setting.integral else self._inner_rules:
            own = list(self._guesses(inner, banded=False))
            yield from (Explanation((guess,)) for guess in own)
            if self.statement.promised and any(guess.is_likely for guess in own):
                yield from map(Explanation, product(self._guesses(self._rest(inner)), own))

    def _blend(self, ledger: Callable[[Term], Guess | None]) -> Iterator[Explanation]:
        """Adds up as many inner rules as fit into the amount, the best first, and then what is left of it."""

        def best(amount: Term) -> Guess | None:
            likely = (guess for guess in self._guesses(amount) if guess.is_likely)
            return ledger(amount) or min(likely, key=lambda guess: guess.ratio, default=None)

        chosen, amounts = list[Guess](), list[Term]()
        for guess in sorted(filter(None, map(best, self._inner_rules)), key=lambda guess: guess.ratio):
            if self.samples.always(sum(amounts, guess.part.amount) <= self.statement.step.amount):
                chosen.append(guess)
                amounts.append(guess.part.amount)
        if chosen and not self.samples.always((rest := self._rest(*amounts)) == 0):
            chosen += filter(None, [best(rest)])
        if chosen:
            # Only the last two ratios may be formulas.
            yield Explanation(tuple(sorted(chosen, key=lambda guess: isinstance(guess.part, Pace))))

    def _guesses(self, amount: Term, banded: bool = True) -> Iterator[Guess]:
        statement = self.statement
        promised = statement.promised if banded else None
        is_point = bool(promised and promised[0].node is promised[1].node)
        found = [self._pace(amount, grows) for grows in (True, False)] if is_point else []
        if promised:
            loose = self._loose_band
            is_tried = loose is not None or statement.free != "point"
            band = ascending(promised[0], VALUE, promised[1]) if loose is None else loose
            found += [self._sampled(amount, band)] if is_tried else []
        found.append(plain := self._sampled(amount, None) if self.setting.range else None)
        if plain and plain.fit and heaviest(self.setting) and plain.fit.threshold.looks_before:
            found.append(self._sampled(amount, None, plain.fit.threshold))
        return filter(None, found)

    def _pace(self, amount: Term, grows: bool) -> Guess | None:
        samples = Samples(quantities := Quantities(self.statement, (Pace(amount, term(1), grows),)))
        _, capped, beyond = quantities.at_prediction()
        assert quantities.above is not None
        best = beyond + self.statement.critical * (quantities.above + capped)
        rows = samples.of(best, quantities.profit_of(1, amount) * (1 + capped if grows else 1))
        if any(owed > 0 and earned <= 0 for owed, earned in rows) or not any(owed for owed, _ in rows):
            return None
        ratio = max(owed / earned for owed, earned in rows if owed)
        is_met = (
            sum(owed == ratio * earned for owed, earned in rows if owed) > 3 and ratio.denominator < 10**9
        )
        ratio = ratio if is_met else significant(ratio * Fraction(101, 100), 3, math.ceil)
        return Guess(Pace(amount, term(ratio), grows), float(2 * ratio if grows else ratio), is_likely=is_met)

    @cached_property
    def _loose_band(self) -> Formula | None:
        """Returns the values that move some field, if those are the predicted ones within a tolerance."""
        step, ends = self.statement.step, self.statement.promised
        assert ends
        fresh = {field_named(name).node: start.node for name, start in step.start.items()}
        lower, upper = values_at(self.parameters, [end.node for end in ends])
        for name, after in step.after.items():
            moved = Term(binding.substitute(after.node, fresh | {WEIGHT.node: term(Fraction(1, 8)).node}))
            band = Term(normalised((moved - step.start[name]).node)) != 0
            near, far = (
                [
                    values_at(self.parameters | {VALUE.node: x}, [band.node])[0]
                    for x in (lower * (1 - gap), upper * (1 + gap))
                ]
                for gap in (Fraction(1, 10**17), Fraction(1, 10**7))
            )
            if any(near) and not any(far):
                return band
        return None

    def _worst(self, fit: Fit, floor: float) -> tuple[float, float]:
        threshold, highest = fit.threshold, float(span_of(self.statement)[1])

        def ratio_at(value: float) -> float:
            secured = min(fit.integral(threshold.least(value)) / value, threshold.share(value))
            return 1 / secured if secured > 1e-12 else math.inf

        ratio, value = fit.worst(floor, ratio_at)
        # Above a band, the part must take its share of every item.
        above = (threshold.high * (1 + 1e-6), highest) if highest > threshold.high else ()
        return max([ratio, *(1 / max(1e-13, threshold.share(x)) for x in above)]), value

    def _sampled(self, amount: Term, band: Formula | None, striding: Threshold | None = None) -> Guess | None:
        """Returns a ladder that has been compared with the samples, or widened to an open prediction."""
        span = span_of(self.statement) if band is None else self._critical_values(banded=True)
        if not (guess := self._ladder(amount, span, band, striding)):
            return None
        assert isinstance(guess.part, Ladder)
        if band is not None and self.statement.free:
            return self._opened(guess, guess.part)
        guess.is_likely = bool(heaviest(self.setting)) or self._agrees(guess, guess.part)
        return guess

    def _agrees(self, guess: Guess, part: Ladder) -> bool:
        samples, fit = Samples(quantities := Quantities(self.statement, (part,))), guess.fit
        fill = quantities.fill_of(1, part) + counted(part)
        assert fit
        return all(
            (taken <= 0 or value >= fit.price(float(after)))
            and (
                value < least
                or guess.ratio * amount >= weight
                or value <= guess.ratio * fit.integral(float(after))
            )
            for taken, amount, after, value, weight, least in samples.of(
                counted(part), part.amount, fill, VALUE, WEIGHT, floor_of(quantities, part)
            )
        )

    def _opened(self, guess: Guess, part: Ladder) -> Guess | None:
        """For every interval, only the optimal threshold is tried, at a multiple of 2 + ln(upper/lower)."""
        assert self.statement.promised
        lower, upper = self.statement.promised
        if self.statement.free == "point":
            unit = lower / values_at(self.parameters, [lower.node])[0]
            scaled = tuple(
                piece._replace(paid=piece.paid * unit, base=piece.base * unit) for piece in part.pieces
            )
            return Guess(replace(part, pieces=scaled), guess.ratio)
        usual = 2 + ln(upper / lower)
        measured = float(values_at(self.parameters, [usual.node])[0]) / guess.ratio
        share = Fraction(measured).limit_denominator(1000)
        if not share or abs(share / measured - 1) > 1e-6:
            return None
        ratio = usual / share
        flat = Piece(term(0), term(0), lower, term(0), None)
        rising = Piece(1 / ratio, lower / ratio, term(0), lower / ratio, ratio)
        end = Piece((usual - 1) / ratio, upper / ratio, upper, term(0), None)
        span = self.setting.range
        worst = (2 + math.log(span[1] / span[0])) / share if span else math.inf
        return Guess(replace(part, ratio=ratio, pieces=(flat, rising, end)), worst)

"""The ratio that some levels give, as a formula.

Values that rise to a margin and then stop give a ratio. It is greatest at an end of a piece of the level, or
where it is stationary. Candidates that are never the greatest at the sampled settings are left out.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple

from okpverify.model.bound import Bound
from okpverify.model.errors import InputError

from ....kernel.terms import Formula, Term, term
from ...step import PREDICTION, UnprovedError
from ..algebra import Algebra, Quotient, variables_in
from ..moments import Moment, add, over
from ..plan import Scale
from ..statement import SymbolicStatement
from .levels import MARGIN, Reading
from .peaks import Peak, peaks
from .spelling import Speller

_CLOSE = 1e-8
Ratios = dict[Moment, float]


class Candidate(NamedTuple):
    text: str
    inverse: str
    """It is the text of 1 over it."""


class Deriver:
    def __init__(self, statement: SymbolicStatement, algebra: Algebra) -> None:
        self._statement, self._algebra = statement, algebra
        self._names = {x.node: name for name, x in statement.symbols.items()}
        self._spelled: dict[str, Candidate] = {}
        self._terms: dict[str, Term] = {}
        self._clamped: dict[Candidate, Callable[[], Candidate]] = {}
        self._quotients: dict[Candidate, Quotient] = {}

    def formulas(
        self, scale: Scale, conditions: list[Formula], regions: list[list[tuple[Moment, Reading]]]
    ) -> list[Candidate]:
        """Returns the simplest formula that fits the samples, and then one that leaves out nothing."""
        found = [{at: list(self._candidates(scale, at, reading)) for at, reading in one} for one in regions]
        truth = {at: max(self._value(x, at) for x in own) for one in found for at, own in one.items()}
        pools = list(map(self._pool, found))
        pool = list(dict.fromkeys(x for own in pools for x in own))
        blind = [x for x in pool if "prediction" not in x.text]
        for condition, one in zip(conditions, found, strict=True) if self._statement.free == "point" else ():
            blind += [x for at, own in one.items() for x in self._at_the_ends(condition, at, own)]
        blind = list(dict.fromkeys(blind))
        if self._covers(blind, truth):
            return list(dict.fromkeys([self._pruned(blind, truth), _greatest(pool)]))
        each = [
            self._pruned(own, {at: truth[at] for at in one}) for own, one in zip(pools, found, strict=True)
        ]
        options = [
            x for x in (self._pruned(pool, truth), _joined("min", "max", each)) if self._covers([x], truth)
        ]
        options.sort(key=lambda x: round(sum(math.log(self._value(x, at) / y) for at, y in truth.items()), 6))
        return list(dict.fromkeys([*options[:1], _greatest(pool)]))

    def _pool(self, found: dict[Moment, list[Candidate]]) -> list[Candidate]:
        """A peak that is sometimes outside its piece is held within it."""
        pool = dict.fromkeys(x for own in found.values() for x in own)
        loose = {x for x in pool if x in self._clamped and not all(x in own for own in found.values())}
        return [self._clamped[x]() if x in loose else x for x in pool]

    def _value(self, candidate: Candidate, setting: Moment) -> float:
        if candidate.text not in self._terms:
            self._terms[candidate.text] = self._statement.term_of(Bound(candidate.text))
        return float(setting(self._terms[candidate.text]))

    def _covers(self, pool: list[Candidate], truth: Ratios) -> bool:
        return all(
            any(self._value(x, at) >= ratio * (1 - _CLOSE) for x in pool) for at, ratio in truth.items()
        )

    def _pruned(self, pool: list[Candidate], truth: Ratios) -> Candidate:
        for candidate in sorted(pool, key=lambda x: -len(x.text)):
            if self._covers(others := [x for x in pool if x != candidate], truth):
                pool = others
        return _greatest(pool)

    def _at_the_ends(self, condition: Formula, setting: Moment, own: list[Candidate]) -> Iterator[Candidate]:
        """Yields the candidates for a prediction at either end of the stretch that its region allows."""
        algebra, here = self._algebra, setting(PREDICTION)
        ends = [algebra.of(end.node) for end in self._statement.span or ()]
        for graph in (x for x in setting.reasons(condition.node) if x.args):
            gap = algebra.of((Term(graph.args[0]) - Term(graph.args[1])).node)
            ends += filter(None, [Quotient(gap.top).root(algebra.place(PREDICTION.node))])
        places = sorted(map(algebra.term, ends), key=setting)
        nearest = [x for x in places if setting(x) <= here][-1:] + [x for x in places if setting(x) >= here][
            :1
        ]
        for ratio, end in product((self._quotients[x] for x in own if "prediction" in x.text), nearest):
            with suppress(ZeroDivisionError):
                moved = algebra.term(ratio).at(**{PREDICTION.node.label: end})
                yield self.spelled(algebra.of(moved.node), setting)

    def spelled(self, ratio: Quotient, setting: Moment) -> Candidate:
        if ratio.key not in self._spelled:
            self._spelled[ratio.key] = made = self._written(ratio, setting, lambda _: ratio)
            self._quotients[made] = ratio
        return self._spelled[ratio.key]

    def _written(self, ratio: Quotient, setting: Moment, shown: Callable[[Speller], Quotient]) -> Candidate:
        """Writes the ratio in a unit of value, if the sample shows that it does not depend on the scale."""
        whole = self._algebra.term(ratio)
        used = {self._names.get(x): x for x in variables_in(whole.node)}
        for unit in [*[used[name] for name in ("L", "lower") if name in used][:1], None]:
            with suppress(ZeroDivisionError, InputError):
                form = shown(speller := Speller(self._algebra, self._names, setting, unit))
                made = Candidate(speller(form), speller(form**-1))
                if math.isclose(self._value(made, setting), setting(whole), rel_tol=_CLOSE):
                    return made
        raise UnprovedError("its ratio has no formula that is short enough to write")

    def _candidates(self, scale: Scale, setting: Moment, reading: Reading) -> Iterator[Candidate]:
        algebra, levels = self._algebra, reading.levels
        stride = term(0) if self._statement.setting.small_items else scale.stride
        outcome = scale.outcome(MARGIN, levels.at(MARGIN)[1], stride)
        marks = [x for x in reading.marks if setting(scale.is_needed(algebra.term(x)))]

        def ratio_at(sides: list[Term], margin: Quotient) -> Candidate:
            result, optimum = (algebra.of(x.at(margin=algebra.term(margin)).node) for x in sides)
            if setting(algebra.term(result)) <= 0:
                raise UnprovedError("no threshold with a finite ratio was found in it")
            return self.spelled((optimum / result) ** scale.sign, setting)

        if not scale.trades:
            yield self.spelled(algebra.of((1 / levels.share).node), setting)
        for start, end in pairwise([*marks[:1], *marks]):
            low, high = (setting(algebra.term(x)) for x in (start, end))
            middle = setting.changed({MARGIN.node: over(add(low, high), 2)})
            sides = [Term(middle.resolved(x.node)[0]) for x in outcome]
            yield from (ratio_at(sides, margin) for margin in (start, end))
            with suppress(ZeroDivisionError):
                result, optimum = (algebra.of(x.node) for x in sides)
                for peak in peaks(algebra, optimum, result, setting) if low < high else ():
                    if low < setting(algebra.term(peak.margin)) < high:
                        yield (plain := self.spelled(ratio := peak.ratio**scale.sign, setting))
                        if peak.square:
                            held = partial(
                                self._held, (optimum / result) ** scale.sign, peak, (start, end), setting
                            )
                            self._clamped.setdefault(plain, partial(self._written, ratio, setting, held))

    def _held(
        self, ratio: Quotient, peak: Peak, ends: tuple[Quotient, Quotient], setting: Moment, spell: Speller
    ) -> Quotient:
        """Returns the ratio at the margin between these ends that is nearest to the peak."""
        assert peak.square
        sign = 1 if setting(self._algebra.term(peak.margin + peak.offset)) > 0 else -1
        low, high = (spell((x + peak.offset) ** 2) for x in ends[::sign])
        words = f"sqrt(min({high}, max({low}, {spell(peak.square)})))"
        root = spell.named(words, (peak.margin + peak.offset) * sign)
        return ratio.at(self._algebra.place(MARGIN.node), root * sign - peak.offset)


def _joined(name: str, opposite: str, parts: list[Candidate]) -> Candidate:
    parts = sorted(dict.fromkeys(parts), key=lambda x: len(x.text))
    texts, inverses = (", ".join(column) for column in zip(*parts, strict=True))
    return Candidate(f"{name}({texts})", f"{opposite}({inverses})") if parts[1:] else parts[0]


_greatest = partial(_joined, "max", "min")

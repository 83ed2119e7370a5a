"""Explaining k-max and k-min search: a price for each count of units, and the input on which that is worst.

Whatever it left, the optimum does no better than that price for each unit, and the excess of the prices that
were traded. So an input is worst if each unit goes either at its threshold or at the best price.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from okpverify.problems.setting import Setting

from ....kernel.terms import Term, term
from ...argument.prover import Point
from ...arithmetic import significant
from ...invariants.parts import EXACT_MARGIN, Explaining, Guess
from ...invariants.stages import Stage, prices_for, stages_of
from ...invariants.witnesses import Items
from ...plan import Drift, Rung, Rungs
from .lines import AskedPrice

_GAP = Fraction(1, 10**9)
"""A rung claims relatively this much less than was measured."""


@dataclass(kw_only=True)
class Reserves(Guess):
    stages: list[Stage]
    worst_stage: Stage
    worst_input: list[float]

    @property
    def worst_price(self) -> float:
        return float(self.worst_stage.left or self.worst_input[0])

    def curve(self) -> tuple[list[tuple[float, float]], float]:
        prices = [(stage.units, float(stage.taken or stage.left or 0)) for stage in self.stages]
        steps = [(float(units + side), price) for units, price in prices[:-1] for side in (0, 1)]
        return [*steps, prices[-1]], self.worst_stage.units

    def points(self, at: int, counter: object) -> list[Point]:
        return [self.stages[at].point]


class Searcher(Explaining):
    def _guesses(self, amount: Term) -> list[Guess]:
        if not (stages := stages_of(self.statement)):
            return []
        asked = AskedPrice.of(self.statement, stages[0])
        ratio, worst_input, worst_stage = 0.0, list[float](), stages[0]
        for count, stage in enumerate(stages, 1):
            # The worst input for one ratio has a greater ratio, until that is the greatest.
            while (found := self._worst_input(stages[:count], ratio, not asked))[0] > ratio * (1 + 1e-12):
                (ratio, worst_input), worst_stage = found, stage
        rounded = significant(ratio * (1 + EXACT_MARGIN), 10, math.ceil)
        part = (
            Drift(amount, term(rounded), asked.price, asked.lines(rounded))
            if asked
            else Rungs(amount, term(rounded), tuple(map(self._rung, stages)))
        )
        return [
            Reserves(part, float(rounded), stages=stages, worst_stage=worst_stage, worst_input=worst_input)
        ]

    def _rung(self, stage: Stage) -> Rung:
        sign, (worst, floor, best) = self.setting.problem.sense.sign, prices_for(self.statement)
        leaves = significant(stage.left * (1 + sign * _GAP), 12) if stage.left else worst
        takes = significant(stage.taken * (1 - sign * _GAP), 12) if stage.taken else best
        # A threshold at the prediction itself must not seem to leave the prediction.
        if stage.taken and sign * stage.taken <= sign * floor < sign * leaves:
            leaves = floor
        return Rung(term(leaves), term(takes))

    def _worst_input(self, stages: list[Stage], ratio: float, is_fixed: bool) -> tuple[float, list[float]]:
        """Returns the input that falls furthest short of this ratio, with a trade at each stage but the last.

        It also returns the input's own ratio, in front. Unless the prices are fixed, a better one would lead
        to other stages, so none is offered. Prices are signed here, so that more is better.
        """
        sense, units = self.setting.problem.sense, int(self.setting.problem.capacity)
        worst, floor, best = (sense.sign * float(price) for price in prices_for(self.statement))
        lefts = [sense.sign * float(stage.left) if stage.left else worst for stage in stages]
        level = max(lefts)
        of_optimum, of_result = sense.ratio_of(max(1.0, ratio), 1.0)

        def harm(price: float) -> float:
            return of_optimum * max(price, level) - of_result * price

        least = [sense.sign * float(stage.taken or 0) for stage in stages[:-1]]
        least += [worst] * (units - len(least))
        traded = [max(price, best, key=harm) for price in least] if is_fixed else least
        if is_fixed and max(level, *traded) < floor:
            raised = max(floor, best, key=harm)
            traded[max(range(units), key=lambda at: harm(raised) - harm(traded[at]))] = raised
        at = lefts.index(level)
        flood = [level] * units if stages[at].left else []
        optimum = sum(max(price, level) for price in traded)
        greater, smaller = sense.ratio_of(sum(traded), optimum)
        return greater / smaller, [abs(price) for price in (*traded[:at], *flood, *traded[at:])]


def ramp(guess: Guess, setting: Setting, steps: int) -> Items:
    assert isinstance(guess, Reserves)
    return [(price, 1.0) for price in guess.worst_input]

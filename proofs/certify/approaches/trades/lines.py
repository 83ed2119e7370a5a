"""Finding the price that a k-searcher asks, as a term in its state, where that depends on earlier prices."""

from fractions import Fraction

from ....kernel import binding
from ....kernel.knapsack import VALUE
from ....kernel.nodes import bottom_up
from ....kernel.terms import Term, term
from ....symbolic.evaluator import compiled
from ...arithmetic import FLOATS, significant, values_at
from ...interpreter.extraction.terms import normalised
from ...invariants.stages import CLEAR, Stage, prices_for
from ...plan import Line
from ...statement import Statement
from ...step import INDEX, field_named

_BARGAIN = 1.01
"""A first price that is better by this factor shows how the later ones depend on it."""


class AskedPrice:
    def __init__(self, statement: Statement, price: Term, first: Stage) -> None:
        self.statement, self.price, self._sign = statement, price, statement.setting.problem.sense.sign
        self._first = first
        self._plain, self._lucky = self._asked(1.0), self._asked(_BARGAIN**self._sign)

    @staticmethod
    def of(statement: Statement, first: Stage) -> "AskedPrice | None":
        """Returns None unless the code compares each price with one that a bargain moves."""
        for test in (x for x in bottom_up([statement.step.amount.node]) if x.op == "<" and first.taken):
            gap = Term(test.args[0]) - Term(test.args[1])
            rest, slope = gap.at(value=0), Term(normalised((gap.at(value=1) - gap.at(value=0)).node))
            if slope.node.op != "const" or not slope.node.label or VALUE.node not in binding.free(test):
                continue
            price = Term(normalised((-rest / slope).node))
            if abs(values_at(first.point, [price.node])[0] / first.taken - 1) < 2 * CLEAR:
                found = AskedPrice(statement, price, first)
                if found._plain != found._lucky:
                    return found
        return None

    def _asked(self, factor: float) -> list[float]:
        """Returns the signed prices that it asks, if it gets this multiple of the first and then no more."""
        step, point = self.statement.step, {name: float(x) for name, x in self._first.point.items()}
        fields, inputs = [field_named(name).node for name in step.start], [*point, INDEX.node, VALUE.node]
        asking = compiled(FLOATS, inputs, [self.price.node])
        advance, prices = compiled(FLOATS, inputs, [x.node for x in step.after.values()]), []
        for count in range(int(self.statement.setting.problem.capacity)):
            (price,) = asking(*point.values(), count, 0.0)
            offered = price * (1 if count else factor) + self._sign * abs(price) * CLEAR
            point.update(zip(fields, advance(*point.values(), count, offered), strict=True))
            prices.append(self._sign * price)
        return prices

    def lines(self, ratio: Fraction) -> tuple[Line, ...]:
        """Returns for each count the harm that leaves room for the later units, each at its asked price."""
        units, best = len(self._plain), self._sign * prices_for(self.statement)[2]
        of_optimum, of_result = self.statement.setting.problem.sense.ratio_of(ratio, 1)
        room = [of_result * sum(self._plain[count:]) - of_optimum * units * best for count in range(units)]
        lines = []
        for count, (plain, lucky) in enumerate(zip(self._plain, self._lucky, strict=True)):
            gained = of_result * (sum(self._lucky[count:]) - sum(self._plain[count:]))
            slope = gained / (lucky - plain) if lucky != plain else 0.0
            # Half of what is to spare at the start covers the rounding of these numbers, step by step.
            height = room[count] - slope * plain - room[0] / 2 * (1 - count / units)
            lines.append(Line(term(significant(height, 16)), term(significant(slope, 16))))
        return (*lines, Line(term(-of_optimum * units * best), term(0)))

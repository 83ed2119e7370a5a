"""The numbers that describe a run so far: the code's own fields, and the ghosts that only the proof keeps.

Each is a plain variable, with a meaning in the kernel's terms. A step is reasoned about in the variables.
"""

from typing import Any

from okpverify.problems.problem import Sense

from ..kernel import binding
from ..kernel.knapsack import ITEMS, VALUE, WEIGHT, total, weight_at
from ..kernel.nodes import Node
from ..kernel.terms import Formula, Term, all_of, empty, real, size, where
from ..tactics.proof import after
from ..theorems.optimum import excess
from .objectives import latest
from .plan import Pace, Part, band_of, counted
from .statement import Statement
from .step import INDEX, LENGTH, field_named


class Quantities:
    def __init__(self, statement: Statement, parts: tuple[Part, ...] = ()) -> None:
        """Makes every ghost that an invariant may name. They are made in a fixed order, which names them."""
        self.statement, self.step, self.setting = statement, statement.step, statement.setting
        self.meanings: dict[Node, Node] = {
            field_named(name).node: x.node for name, x in statement.state.items()
        }
        self._next: dict[Node, Node] = {}
        if INDEX.node.label in self.step.variables or statement.knows_length:
            self.meanings[INDEX.node] = size(ITEMS).node
        self.fill, self.profit = (
            self.ghost("fill", statement.run.fill),
            self.ghost("profit", statement.run.profit),
        )
        self.above: Term | None = None
        """The weight on offer that is better than a trusted prediction."""
        if statement.promised:
            name = "weight_above" if self.setting.problem.sense is Sense.MAXIMISE else "weight_below"
            self.above = self.ghost(name, statement.objective.beyond(*statement.promised)[0])
        for number, part in enumerate(parts, 1):
            self.fill_of(number, part)
            self.profit_of(number, part.amount)
            if isinstance(part, Pace):
                self.at_prediction()

    def ghost(self, name: str, meaning: Term) -> Term:
        """Returns a ghost's variable, which keeps the first name that this meaning was given."""
        for variable, known in self.meanings.items():
            if known is meaning.node:
                return Term(variable)
        while real(name).node in self.meanings:
            name += "_"
        self.meanings[real(name).node] = meaning.node
        return real(name)

    def total(self, name: str, each: Term) -> Term:
        return self.ghost(name, total(name, self.meant(each)))

    def meant(self, expression: Any) -> Any:
        return type(expression)(binding.substitute(expression.node, self.meanings))

    def in_variables(self, expression: Any) -> Any:
        variables = {meaning: variable for variable, meaning in self.meanings.items()}
        return type(expression)(binding.substitute(expression.node, variables))

    def next(self, expression: Any) -> Any:
        """Returns the expression as it is once the item has come."""
        for variable in self.meanings.keys() - self._next.keys():
            self._next[variable] = self.in_variables(after(Term(self.meanings[variable]))).node
        return type(expression)(binding.substitute(expression.node, self._next))

    def first(self, expression: Any) -> Any:
        """Returns the expression as it is before any item."""
        return self.meant(expression).at(items=empty(2))

    @property
    def secure(self) -> Term:
        """What a trader's result would be if it traded the rest at the worst price."""
        assert self.setting.range
        worst = self.setting.problem.sense.worst_first(*self.setting.range)[0]
        return self.profit + (self.setting.problem.capacity - self.fill) * worst

    @property
    def unspoilt(self) -> Formula:
        """The prediction can still be correct once this item has come."""
        if self.above is None or not self.statement.promised:
            return all_of()
        return self.next(self.above) < self.statement.objective.beyond(*self.statement.promised)[1]

    @property
    def context(self) -> Formula:
        """Returns what may be assumed of any step."""
        return all_of(self.statement.parameters, self.statement.item, self.unspoilt)

    @property
    def unfinished(self) -> Formula:
        """The last item, at which a trader may act unlike at any other, is still to come."""
        return INDEX < LENGTH if self.statement.knows_length else all_of()

    def fill_of(self, number: int, part: Part) -> Term:
        return self.total(f"{'' if band_of(part) is None else 'band_'}fill{number}", counted(part))

    def profit_of(self, number: int, amount: Term) -> Term:
        return self.total(f"profit{number}", VALUE * amount)

    def at_prediction(self) -> tuple[Term, Term, Term]:
        """Returns the weight at a point prediction, that capped at 1, and the profit offered beyond it."""
        p = self.statement.critical
        capped = latest("critical", 0, lambda so_far: where(VALUE == p, (so_far + WEIGHT).minimum(1), so_far))
        return (
            self.ghost("omega", weight_at(p)),
            self.ghost("capped_omega", capped),
            self.ghost("excess", excess(p)),
        )

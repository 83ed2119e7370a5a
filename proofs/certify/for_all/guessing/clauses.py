"""An invariant whose coefficients are terms in the symbols: candidates, and dropping those that fail."""

from collections.abc import Iterator
from contextlib import suppress

from okpverify.problems.rules import FLOAT_TOLERANCE

from ....kernel import binding
from ....kernel.nodes import bottom_up
from ....kernel.terms import Formula, Term, any_of, implies, term
from ...argument.ratios import pace_clauses
from ...plan import Pace, Part
from ...quantities import Quantities
from ...step import INDEX, UnprovedError, field_named
from ..algebra import Algebra, is_fixed
from ..moments import Moment, thinned
from ..solving.prover import SymbolicProver
from ..statement import SymbolicStatement
from ..theorem import SymbolicRuns
from ..threats import Threat
from .equations import Equations
from .levels import after_one_item
from .samples import runs_at

Family = list[Formula]
"""A family lists alternative clauses, the strongest first."""
_SETTINGS, _RUNS, _MAX_CASES = 12, 3, 6


def invariant_for(
    statement: SymbolicStatement, parts: tuple[Part, ...], settings: list[Moment], prover: SymbolicProver
) -> tuple[Formula, ...]:
    quantities, prover.context = Quantities(statement, parts), ""
    paces = [(at, part) for at, part in enumerate(parts, 1) if isinstance(part, Pace)]
    threats = [Threat(quantities, part) for _, part in paces if statement.setting.problem.has_deadline]
    needed = [] if threats else [x for at, part in paces for x in pace_clauses(quantities, at, part)]
    candidates, fields = _Candidates(quantities, settings), list(map(field_named, statement.step.start))
    families = list(candidates.families(bool(needed)))
    families[:0] = [candidates.held(clause) for threat in threats for clause in threat.guesses(fields)]

    def strongest() -> list[Formula]:
        return list({x.node: x for x in (*(family[0] for family in families if family), *needed)}.values())

    def drop_failing() -> bool:
        for family in filter(None, families):
            runs = SymbolicRuns(quantities, prover, strongest())
            try:
                runs.starts(family[0])
                runs.keeps(family[0])
            except UnprovedError:
                del family[0]
                return True
        return False

    while drop_failing():
        pass
    return tuple(strongest())


def _named(variables: list[Term], *starts: str) -> list[Term]:
    return [x for x in variables if x.node.label.startswith(starts)]


class _Candidates:
    def __init__(self, quantities: Quantities, settings: list[Moment]) -> None:
        assert isinstance(quantities.statement, SymbolicStatement)
        self._quantities, self._statement = quantities, quantities.statement
        spread = settings[:: max(1, len(settings) // _SETTINGS)]
        self._runs = [run for at, one in enumerate(spread) for run in runs_at(quantities, one, _RUNS, at)]
        self._moments = [turn.moment for run in self._runs for turn in run]
        self._settings, self._algebra = settings, Algebra()

    def held(self, *options: Formula) -> Family:
        """Returns the options that held before and after each sampled item."""
        pairs = ((x, x & self._quantities.next(x)) for x in options if x.node.args)
        return [x for x, both in pairs if all(moment(both) for moment in self._moments)]

    def families(self, has_pace: bool) -> Iterator[Family]:
        quantities, units = self._quantities, self._statement.setting.problem.capacity
        fill, variables = quantities.fill, list(map(Term, quantities.meanings))
        fields = sorted(
            map(field_named, quantities.step.start), key=lambda x: len(bottom_up([quantities.next(x).node]))
        )
        given, fills = (
            _named(variables, "weight_", INDEX.node.label, *(["capped"] if has_pace else [])),
            _named(variables, "fill", "band"),
        )
        columns = [*given, *fields, *fills[::-1], quantities.profit]
        finder = Equations(quantities, columns, self._runs)
        equations = self.held(*finder.among(columns))
        defined = {x.node.args[0] for x in equations}
        free = [x for x in columns[:-1] if x.node not in defined and x.node is not INDEX.node]
        if has_pace:
            equations += self.held(*finder.among([*free, *(quantities.at_prediction()[1] * x for x in free)]))
        yield from ([equation] for equation in equations)
        yield [fill >= 0]
        yield [fill <= units, fill <= units * (1 + FLOAT_TOLERANCE)]
        if quantities.above is not None:
            yield [quantities.above >= 0]
        # A field that the fill alone determines needs no clauses of its own.
        tied = [
            binding.free(x.node) & quantities.meanings.keys()
            for x in equations
            if x.node.args[0] is fill.node
        ]
        loose = [x for x in free if {x.node, fill.node} not in tied and x.node is not fill.node]
        for field in _named(loose, "state."):
            yield self._functions(field)
        for field in _named(free, "state."):
            yield from self._by_cases(field, [x for x in (*loose, fill) if x is not field])
        for variable in _named(loose, "state.", "fill", "band"):
            yield from self._bounds(variable)

    def _tidy(self, expression: Term) -> Term:
        made = thinned(expression, self._settings)
        if not any(graph.op == "ite" for graph in bottom_up([made.node])):
            with suppress(ZeroDivisionError):
                return self._algebra.term(self._algebra.of(made.node))
        return made

    def _after(self, variable: Term, value: Term, weight: Term) -> Term:
        """Returns the variable after a first item."""
        quantities = self._quantities
        ghosts = {
            x: quantities.first(Term(x)).node for x in quantities.meanings if not x.label.startswith("state.")
        }
        later = Term(binding.substitute(quantities.next(variable).node, ghosts))
        return after_one_item(self._statement, later, value, weight)

    def _best_values(self) -> list[Term]:
        statement = self._statement
        spans = filter(None, (statement.span, statement.promised))
        return [statement.setting.problem.sense.worst_first(*span)[1] for span in spans]

    def _bounds(self, variable: Term) -> Iterator[Family]:
        """A limit is 0, 1, the start, or where one heavy item of the best value leads."""
        heavy = term(self._statement.setting.problem.weight or 2)
        reached = [
            self._quantities.first(variable),
            *(self._after(variable, x, heavy) for x in self._best_values()),
        ]
        limits = {x.node: x for x in (term(0), term(1), *map(self._tidy, reached)) if is_fixed(x.node)}
        for sign in 1, -1:
            ordered = sorted(limits.values(), key=lambda x: sign * float(self._settings[0](x)))
            yield self.held(*(variable <= x if sign > 0 else variable >= x for x in ordered))[:2]

    def _functions(self, field: Term) -> Family:
        """A price may be a function of the fill, and the fill may be one of the best price so far."""
        quantities, weight = self._quantities, self._statement.setting.problem.weight
        fill = quantities.fill
        untouched = (field == quantities.first(field)) & (fill == 0)
        moved = [moment for moment in self._moments if moment(fill)] or self._moments
        level = after_one_item(self._statement, quantities.step.amount, field, term(weight or 2))
        options = [fill == thinned(level, self._moments), (fill == thinned(level, moved)) | untouched]
        for best in self._best_values()[:1] if not weight else ():
            price = thinned(self._after(field, best, fill), moved)
            options = [field == price, (field == price) | untouched, *options]
        return self.held(*options)[:2]

    def _by_cases(self, field: Term, others: list[Term]) -> Iterator[Family]:
        """Yields the values of a flag or a small counter, and what stands still while it has each."""
        later = self._quantities.next(field)
        seen = sorted({moment(x) for moment in self._moments for x in (field, later)})
        if len(seen) > _MAX_CASES or any(x != x.to_integral_value() for x in seen):
            return
        yield [any_of(*(field == int(case) for case in seen))]
        for case in map(int, seen) if seen[1:] else ():
            for other in others:
                marks = self._quantities.first(other), term(self._statement.setting.problem.capacity)
                yield self.held(*(implies(field == case, other == mark) for mark in marks))[:1]

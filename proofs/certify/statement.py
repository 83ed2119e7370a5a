"""What `certify` claims of a step, in the kernel's terms. This is trusted, and the argument for it is not."""

from decimal import ROUND_CEILING, Context
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from okpverify.algorithms.protocol import PREDICTION_NAMES
from okpverify.evidence.records.prove import OpenPrediction
from okpverify.model import numbers
from okpverify.model.bound import Bound, lambert_w
from okpverify.problems.instance import error_of, instance_names
from okpverify.problems.problem import Account
from okpverify.problems.rules import FLOAT_TOLERANCE, overfills
from okpverify.problems.setting import Setting

from .. import hypotheses
from ..hypotheses import Hypothesis, formulas_of
from ..kernel import binding
from ..kernel.knapsack import ITEMS, VALUE, WEIGHT, Run, every, weight_at
from ..kernel.nodes import bottom_up
from ..kernel.statements import CRITICAL, OPTIMUM
from ..kernel.terms import Formula, Term, all_of, any_of, ascending, define, implies, real, size, term
from ..witnesses import with_small_weights
from .objectives import objective_of
from .step import INDEX, LENGTH, LOWER, PREDICTION, UPPER, Step, field_named

BOUND_TOLERANCE = Fraction(1, 10**6)
"""A bound is proved if the ratio is at most this much above it, relatively."""
_MOST_WHOLES = 1000
"""A whole amount must be at most this, or else all that a step allows. The solver knows no integers."""


def heaviest(setting: Setting) -> Fraction | None:
    return with_small_weights(setting).max_weight


class Statement:
    def __init__(self, step: Step, setting: Setting, free: OpenPrediction, beyond_range: bool = True) -> None:
        """`free` is "point" or "interval" if the claim is for every prediction.

        An untrusted one is any positive number. Without `beyond_range` it lies in the range, as a trusted
        one does, which is what the earliest records claim.
        """
        self.step, self.setting, self.free = step, setting, free
        self.objective = objective_of(setting.problem)
        self.beyond_range = bool(beyond_range and free and setting.untrusted)
        given = setting.predicted and (term(setting.predicted[0]), term(setting.predicted[1]))
        self.predicted = {None: given, "point": (PREDICTION, PREDICTION), "interval": (LOWER, UPPER)}[free]
        self.promised = hypotheses.promised_ends(setting, self.predicted if free else None)
        self.knows_length = LENGTH.node.label in step.variables or setting.problem.least_length > 1
        index = {INDEX.node: size(ITEMS).node}
        cases = (
            (field_named(name), step.start[name], Term(binding.substitute(step.after[name].node, index)))
            for name in step.start
        )
        self.state = dict(zip(step.start, define(ITEMS, (VALUE, WEIGHT), *cases), strict=True))
        self._meanings = index | {field_named(name).node: field.node for name, field in self.state.items()}
        self.run = Run.of(self.meaning(step.amount))
        self.result = self.objective.result(self.run)

    def meaning(self, expression: Any) -> Any:
        """Puts in the state that the code is in after ITEMS."""
        return type(expression)(binding.substitute(expression.node, self._meanings))

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        """Lists all that is assumed. The theorem's premises and the printed sentence are made from this."""
        setting, ends = self.setting, self.promised
        # The step says nothing of what the code does with no items.
        length, least = hypotheses.about_length(setting, None), setting.problem.least_length
        # The number of items left is whole. That is used only where the deadline can be felt.
        few_left = (INDEX + left == LENGTH for left in range(1, least + 1))
        is_counted = any_of(*few_left, INDEX + (least + 1) <= LENGTH)
        listed = [
            Hypothesis(length, "length", [LENGTH >= least] if least > 1 else []),
            Hypothesis(length, "position", [is_counted] if self.knows_length else []),
            Hypothesis(length, "input", self.objective.nonempty(setting.range)),
            hypotheses.about_values(setting, [VALUE]),
            hypotheses.about_weights(with_small_weights(setting), [WEIGHT]),
            *hypotheses.about_parameters(setting),
        ]
        if self.free and self.predicted:
            span = None if self.beyond_range else setting.range
            listed.append(hypotheses.about_open_prediction(self.free, span, self.predicted))
        elif setting.predicted:
            listed.append(hypotheses.about_given_prediction(setting.predicted))
        if ends:
            is_correct = self.objective.is_predicted(ends[0], self.critical, ends[1])
            beyond, limit = self.objective.beyond(*ends)
            listed.append(hypotheses.about_promise(setting, "prefix", beyond < limit))
            listed.append(hypotheses.about_promise(setting, "input", is_correct))
        elif self.predicted:
            listed.append(hypotheses.NO_PROMISE)
        return listed

    @cached_property
    def parameters(self) -> Formula:
        return all_of(*formulas_of(self.hypotheses, "prediction"), *formulas_of(self.hypotheses, "length"))

    @cached_property
    def item(self) -> Formula:
        """Returns what holds of each item, in the step's own variables, and what rounding down means."""
        rounded = [Term(graph) for graph in bottom_up(self.step.roots) if graph.label == "floor"]
        return all_of(
            *formulas_of(self.hypotheses, "item"),
            *formulas_of(self.hypotheses, "position"),
            *(
                (floor <= Term(floor.node.args[0])) & (Term(floor.node.args[0]) < floor + 1)
                for floor in rounded
            ),
        )

    @cached_property
    def allowed(self) -> Formula:
        """The items so far are the start of an input that keeps the promise."""
        each = every("allowed", self.meaning(self.item))
        return all_of(self.parameters, each, *formulas_of(self.hypotheses, "prefix"))

    def demands(self, fill: Term) -> dict[str, Formula]:
        """Returns what one step must keep to, keyed by what it would mean if that failed.

        The slack of an amount is at most the judge's, so a step that meets these breaks none of its rules.
        """
        problem, amount, slack = self.setting.problem, self.step.amount, FLOAT_TOLERANCE * WEIGHT
        least, most, between = problem.step_limits(Account(fill, None, None, None), (VALUE, WEIGHT))
        wholes = [*range(min(int(most), _MOST_WHOLES + 1)), most] if between == "whole" else []
        if not isinstance(most, Term) and most == problem.weight:
            most = WEIGHT  # They are assumed equal, and saved certificates name the variable.
        # Saved certificates name their obligations by these words, also those of a seller of one unit.
        overfill = "overfills the knapsack" if problem.is_packing else problem.words.overfills
        demands = {cause: ~fault for cause, fault in self.step.faults.items()} | {
            "it takes a negative amount, or more than the item": ascending(
                least - slack, amount, most + slack
            ),
            f"it {overfill}": ~overfills(problem, fill + amount, FLOAT_TOLERANCE),
        }
        if between == "whole":
            is_near = (ascending(whole - slack, amount, whole + slack) for whole in wholes)
            demands["it takes part of a unit"] = any_of(*is_near)
        elif between != "any":
            demands["it takes part of an item"] = any_of(amount <= least + slack, amount >= most - slack)
        return demands

    @cached_property
    def feasible_so_far(self) -> Formula:
        return every("feasible", self.meaning(all_of(*self.demands(self.run.fill).values())))

    @property
    def feasible(self) -> Formula:
        return implies(self.allowed, self.feasible_so_far)

    @property
    def critical(self) -> Term:
        """A correct point prediction is the critical value."""
        ends = self.promised
        return ends[0] if ends and ends[0].node is ends[1].node else CRITICAL

    @property
    def instance(self) -> Formula:
        """ITEMS is a whole input that keeps the promise, and OPTIMUM can be earned on it."""
        return all_of(self.allowed, *self.objective.finished(formulas_of(self.hypotheses, "input")))

    def competitive(self, ratio: Term) -> Formula:
        numerator, denominator = self.setting.problem.sense.ratio_of(self.result, OPTIMUM)
        return implies(self.instance, numerator <= ratio * denominator)

    def is_open(self, bound: Bound) -> bool:
        """Tells whether the bound depends on more than the setting fixes."""
        names = bound.needs(self.setting.params)
        return bool(instance_names(self.setting, names) or (self.free and names & PREDICTION_NAMES))

    @property
    def _any_critical(self) -> Term:
        """Returns a term that takes every value that the critical one can, as its free variable varies.

        So a bound in this term holds in particular at the true critical value.
        """
        if self.critical is not CRITICAL:
            return self.critical
        value = real("any_critical")
        for span in filter(None, (self.promised, self.setting.range)):
            value = value.maximum(term(span[0])).minimum(term(span[1]))
        return value

    def of_the_instance(self, bound: Bound) -> dict[str, Term]:
        """Returns the terms for what the bound names of an instance."""
        named = {"omega": weight_at(self.critical) if self.critical is not CRITICAL else real("omega")}
        names = instance_names(self.setting, bound.names)
        if "critical" in names:
            named["critical"] = self._any_critical
        if "error" in names and self.predicted:
            named["error"] = error_of(self._any_critical, *self.predicted)
        return named

    def allowance(self, bound: Bound) -> Term:
        """Returns the bound with its tolerance, which easily covers rounding constants in the 20th place."""
        named: dict[str, Any] = dict(self.setting.variables())
        if self.free and self.predicted:
            named["lower"], named["upper"] = self.predicted
            named |= {"prediction": PREDICTION} if self.free == "point" else {}
        if most := heaviest(self.setting):
            named["max_weight"] = most
        named |= self.of_the_instance(bound)
        return bound(named, term, _FUNCTIONS) * (1 + BOUND_TOLERANCE * Fraction(999, 1000))


class Claim(NamedTuple):
    """The conclusion of a theorem. A record's upper end, verdict and sentence are read from this alone."""

    statement: Statement
    upper: Fraction | None
    bound: Bound | None
    """A bound that is claimed as a formula, in the instance or in an open prediction."""

    @property
    def limits(self) -> dict[str, Term]:
        """Returns the ratios that are claimed, by their names."""
        limits = {}
        if self.upper is not None:
            limits["the upper end"] = term(self.upper)
        if self.bound is not None:
            limits["the bound"] = self.statement.allowance(self.bound)
        return limits

    @property
    def formula(self) -> Formula:
        return all_of(self.statement.feasible, *map(self.statement.competitive, self.limits.values()))

    def meets(self, bound: Bound) -> bool:
        if self.statement.is_open(bound):
            return self.bound is not None and self.bound.text == bound.text
        return self.upper is not None and self.upper <= self.statement.allowance(bound).node.label

    def sentence(self, name: str, bound: Bound | None) -> str:
        """Says what is claimed of the algorithm of this name. It names the bound only if that is met."""
        shown, slack = None, None
        if bound and self.meets(bound):
            shown, slack = f"meets {bound.text}", BOUND_TOLERANCE
        elif self.upper is not None:
            rounded_up = Context(10, ROUND_CEILING).divide(self.upper.numerator, self.upper.denominator)
            shown = f"has a ratio of at most {rounded_up:f}"
        return hypotheses.sentence(name, shown, self.statement.hypotheses, slack)


def _folding(exact: Any, symbolic: Any) -> Any:
    def function(x: Term) -> Term:
        if x.node.op != "const":
            return symbolic(x)
        return term(Fraction(round(numbers.ends(exact(x.node.label))[0] * 10**20), 10**20))

    return function


_FUNCTIONS = {
    "ln": _folding(numbers.log, Term.log),
    "exp": _folding(numbers.exp, Term.exp),
    "sqrt": _folding(numbers.sqrt, lambda x: (x.log() / 2).exp()),
    "W": _folding(lambert_w, lambert_w),
    "min": Term.minimum,
    "max": Term.maximum,
}

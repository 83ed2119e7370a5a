"""A short symbolic instance, and the formulas that say a run on it went wrong."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.problems.problem import Offer, Problem
from okpverify.problems.rules import exceeds, is_illegal, overfills
from okpverify.problems.setting import Setting

from .. import hypotheses
from ..hypotheses import Hypothesis
from ..kernel.terms import Formula, Term, all_of, any_of, implies, real, term, where


class Candidate(NamedTuple):
    """An instance that the solver proposes. It is no counterexample until it has been replayed."""

    items: list[tuple[Fraction, Fraction]]
    predicted: tuple[Fraction, Fraction] | None
    """It is set if the prediction was arbitrary."""


class Unknowns(NamedTuple):
    values: list[Term]
    weights: list[Term]
    predicted: tuple[Term, Term] | None

    @property
    def offers(self) -> list[Offer]:
        return list(zip(self.values, self.weights, strict=True))

    def weight_where(self, conditions: Sequence[Formula]) -> Any:
        return sum(
            where(condition, weight, 0) for condition, weight in zip(conditions, self.weights, strict=True)
        )


def as_seen(number: Fraction) -> Term:
    """Returns the number as the code sees it, after conversion to a float."""
    return term(Fraction(repr(float(number))))


def unknowns(setting: Setting, count: int, free: str | None) -> Unknowns:
    """`free` is "point" or "interval" if the prediction is arbitrary too."""
    predicted = setting.predicted and (as_seen(setting.predicted[0]), as_seen(setting.predicted[1]))
    if free:
        predicted = real("lower"), real("lower" if free == "point" else "upper")
    values, weights = ([real(f"{letter}{at}") for at in range(count)] for letter in "vw")
    fixed = setting.problem.weight
    return Unknowns(values, weights if fixed is None else [term(fixed)] * count, predicted)


def is_priced(value: Term, setting: Setting) -> Formula:
    return all_of(*hypotheses.about_values(setting, [value], as_seen).formulas, value > 0)


def assumed(items: Unknowns, setting: Setting, free: str | None) -> list[Hypothesis]:
    """Returns all that `prove` assumes of an instance. An untrusted prediction is any positive number."""
    listed = [
        # Each shorter length has been settled before this one is tried.
        Hypothesis(hypotheses.about_length(setting, len(items.values)), "input"),
        hypotheses.about_values(setting, items.values, as_seen),
        hypotheses.about_weights(setting, items.weights, as_seen),
        *hypotheses.about_parameters(setting),
    ]
    if free and items.predicted:
        span = None if setting.untrusted else setting.range
        listed.append(hypotheses.about_open_prediction(free, span, items.predicted, as_seen))
    elif setting.predicted:
        listed.append(hypotheses.about_given_prediction(setting.predicted))
    if ends := hypotheses.promised_ends(setting, items.predicted if free else None, as_seen):
        listed.append(hypotheses.about_promise(setting, "input", is_predicted(setting.problem, items, *ends)))
    elif items.predicted:
        listed.append(hypotheses.NO_PROMISE)
    return listed


def valid(items: Unknowns, setting: Setting, free: str | None) -> Formula:
    facts = [formula for one in assumed(items, setting, free) for formula in one.formulas]
    # A tiny L may round to 0 as a float.
    return all_of(*facts, *(value > 0 for value in items.values))


def is_predicted(problem: Problem, items: Unknowns, lower: Term, upper: Term) -> Formula:
    """Says that the best value, or the critical value of Definition 2.1, lies between these two."""
    if problem.predicts_best_value:
        sign, (near, far) = problem.sense.sign, problem.sense.worst_first(lower, upper)
        reaches = any_of(*(sign * value >= sign * near for value in items.values))
        return all_of(reaches, *(sign * value <= sign * far for value in items.values))
    return all_of(
        items.weight_where([value > upper for value in items.values]) < 1,
        any_of(*(value <= upper for value in items.values)),
        implies(
            any_of(*(value < lower for value in items.values)),
            items.weight_where([value >= lower for value in items.values]) >= 1,
        ),
    )


def infeasible(problem: Problem, items: Unknowns, amounts: Sequence[Term], tolerance: Fraction) -> Formula:
    account, faults = problem.opening(len(amounts), term(0)), []
    for item, amount in zip(items.offers, amounts, strict=True):
        faults.append(is_illegal(problem.step_limits(account, item), amount, tolerance))
        account = problem.after(account, item, amount)
    return any_of(overfills(problem, account.fill, tolerance), *faults)


def beaten(
    problem: Problem,
    items: Unknowns,
    amounts: Sequence[Term],
    plan: Sequence[Any],
    ratio: Term,
    tolerance: Fraction,
) -> Formula:
    """The plan is legal, and does better than the amounts by more than the ratio."""
    rival = [term(amount) for amount in plan]
    result, optimum = (problem.result(items.offers, taken, term(0)) for taken in (amounts, rival))
    is_legal = ~infeasible(problem.relaxed, items, rival, Fraction(0))
    return is_legal & exceeds(problem, result, optimum, ratio, tolerance)


def differ(amounts: Sequence[Term], others: Sequence[Term], tolerance: Fraction) -> Formula:
    return any_of(*((a - b > tolerance) | (b - a > tolerance) for a, b in zip(amounts, others, strict=False)))

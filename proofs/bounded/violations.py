"""A short symbolic instance, and the formulas that say a run on it went wrong."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from okpverify.model.setting import Setting

from .. import hypotheses
from ..hypotheses import Hypothesis
from ..kernel.terms import Formula, Term, all_of, any_of, ascending, implies, real, term, where


class Candidate(NamedTuple):
    """An instance that the solver proposes. It is no counterexample until it has been replayed."""

    items: list[tuple[Fraction, Fraction]]
    predicted: tuple[Fraction, Fraction] | None
    """Set if the prediction was arbitrary."""


class Unknowns(NamedTuple):
    values: list[Term]
    weights: list[Term]
    predicted: tuple[Term, Term] | None

    def weight_where(self, conditions: Sequence[Formula]) -> Any:
        return sum(
            where(condition, weight, 0) for condition, weight in zip(conditions, self.weights, strict=True)
        )


def as_seen(number: Fraction) -> Term:
    """The number as the code sees it, after conversion to a float."""
    return term(Fraction(repr(float(number))))


def unknowns(setting: Setting, count: int, free: str | None) -> Unknowns:
    """`free` is "point" or "interval" if the prediction is arbitrary too."""
    predicted = setting.predicted and (as_seen(setting.predicted[0]), as_seen(setting.predicted[1]))
    if free:
        predicted = real("lower"), real("lower" if free == "point" else "upper")
    values, weights = ([real(f"{letter}{at}") for at in range(count)] for letter in "vw")
    return Unknowns(values, [term(1)] * count if setting.trading else weights, predicted)


def is_priced(value: Term, setting: Setting) -> Formula:
    return hypotheses.lies_in(setting.range, value, as_seen) & (value > 0)


def assumed(items: Unknowns, setting: Setting, free: str | None) -> list[Hypothesis]:
    """All that `prove` assumes of an instance. An untrusted prediction is any positive number."""
    count = len(items.values)
    listed = [
        # Each shorter length has been settled before this one is tried.
        Hypothesis(f"on every nonempty input of up to {count} item{'s' if count > 1 else ''}", "input"),
        hypotheses.about_values(setting, items.values, as_seen),
        hypotheses.about_weights(setting, items.weights, as_seen),
        *hypotheses.about_parameters(setting),
    ]
    if free and items.predicted:
        span = None if setting.untrusted else setting.range
        listed.append(hypotheses.about_open_prediction(free, span, items.predicted, as_seen))
    elif setting.predicted:
        listed.append(hypotheses.about_given_prediction(setting.predicted))
    if items.predicted and setting.untrusted:
        listed.append(hypotheses.NO_PROMISE)
    elif items.predicted:
        listed.append(hypotheses.about_promise("input", has_critical_value_in(items, *items.predicted)))
    return listed


def valid(items: Unknowns, setting: Setting, free: str | None) -> Formula:
    facts = [formula for one in assumed(items, setting, free) for formula in one.formulas]
    # A tiny L may round to 0 as a float.
    return all_of(*facts, *(value > 0 for value in items.values))


def has_critical_value_in(items: Unknowns, lower: Term, upper: Term) -> Formula:
    """Definition 2.1."""
    return all_of(
        items.weight_where([value > upper for value in items.values]) < 1,
        any_of(*(value <= upper for value in items.values)),
        implies(
            any_of(*(value < lower for value in items.values)),
            items.weight_where([value >= lower for value in items.values]) >= 1,
        ),
    )


def infeasible(items: Unknowns, amounts: Sequence[Term], integral: bool, tolerance: Fraction) -> Formula:
    faults = [sum(amounts) > 1 + tolerance]
    for amount, weight in zip(amounts, items.weights, strict=True):
        slack = tolerance * (1 + weight)
        faults += [
            amount < -slack,
            amount > weight + slack,
            all_of(integral, amount > slack, amount < weight - slack),
        ]
    return any_of(*faults)


def packings(items: Unknowns, setting: Setting) -> Iterator[list[Any]]:
    """The optimum is one of these, where it fits: some items whole, and at most one split."""
    integral = setting.integral or setting.trading
    for chosen in product((True, False), repeat=len(items.weights)):
        if setting.trading and sum(chosen) != 1:
            continue
        whole = [weight if taken else term(0) for weight, taken in zip(items.weights, chosen, strict=True)]
        if any(chosen):
            yield whole
        for split in range(0 if integral else len(whole)):
            if not chosen[split]:
                yield [*whole[:split], 1 - sum(whole, term(0)), *whole[split + 1 :]]


def beaten(
    items: Unknowns, amounts: Sequence[Term], rival: Sequence[Term], ratio: Term, tolerance: Fraction
) -> Formula:
    """The rival's packing fits, and earns more than `ratio` times the profit."""
    fits = (ascending(0, y, weight) for y, weight in zip(rival, items.weights, strict=True))
    allowed = ratio * (1 + tolerance)
    lead = sum(
        value * (y - allowed * amount) for value, y, amount in zip(items.values, rival, amounts, strict=True)
    )
    return all_of(*fits, sum(rival) <= 1, lead > 0)


def differ(amounts: Sequence[Term], others: Sequence[Term], tolerance: Fraction) -> Formula:
    return any_of(*((a - b > tolerance) | (b - a > tolerance) for a, b in zip(amounts, others, strict=False)))

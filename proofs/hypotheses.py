"""What `certify` and `prove` assume of an input. Each hypothesis holds both its formulas and its words."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from okpverify.model.notation import spelled
from okpverify.model.text import plural
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting, Span

from .kernel.terms import Formula, Term, any_of, ascending, term

Topic: TypeAlias = Literal["prediction", "length", "item", "position", "prefix", "input"]
"""A formula is about the prediction, the length, each item, its position, the items so far, or them all."""
Convert: TypeAlias = Callable[[Fraction], Term]


class Hypothesis(NamedTuple):
    words: str
    topic: Topic
    formulas: Sequence[Formula] = ()


def formulas_of(hypotheses: Iterable[Hypothesis], topic: Topic) -> list[Formula]:
    return [formula for one in hypotheses if one.topic == topic for formula in one.formulas]


def sentence(name: str, shown: str | None, hypotheses: Iterable[Hypothesis], slack: Fraction | None) -> str:
    """Says that an algorithm is feasible, and what else is `shown`. A bound may be exceeded by `slack`.

    Replay compares saved sentences with this one, so its wording is part of the results format.
    """
    claimed = f"is feasible and {shown}" if shown else "is feasible"
    # Hypotheses that say one thing together share their words.
    assumed = ", ".join(dict.fromkeys(one.words for one in hypotheses))
    return f"{name} {claimed} {assumed} {tolerances(slack)}."


def tolerances(slack: Fraction | None) -> str:
    allowed = f"a relative {_written(slack)} on the bound and " if slack else ""
    return f"(in real arithmetic, allowing {allowed}{_written(FLOAT_TOLERANCE)} on the amounts)"


def lies_in(span: Span | None, number: Term, convert: Convert = term) -> Formula:
    """Says that the number lies in the span, or with no span that it is positive."""
    return ascending(convert(span[0]), number, convert(span[1])) if span else number > 0


def about_length(setting: Setting, most: int | None) -> str:
    """Returns the words for the lengths that a theorem covers. With no `most`, there is no upper limit."""
    if (least := setting.problem.least_length) == 1:
        lengths = f"up to {most} {plural('item', most)}" if most else "any length"
        return f"on every nonempty input of {lengths}"
    lengths = f"{least} or more" if most is None else f"{least} to {most}" if least < most else str(least)
    return f"on every input of {lengths} {setting.problem.words.item}s"


def about_values(setting: Setting, values: Sequence[Term], convert: Convert = term) -> Hypothesis:
    noun, span = "values" if setting.problem.weight is None else "prices", setting.range
    if listed := setting.values:
        formulas = [any_of(*(value == convert(one) for one in listed)) for value in values]
        return Hypothesis(f"with {noun} in {{{', '.join(map(_written, listed))}}}", "item", formulas)
    words = f"with {noun} in {_bracketed(span)}" if span else f"with any positive {noun}"
    return Hypothesis(words, "item", [lies_in(span, value, convert) for value in values])


def about_weights(setting: Setting, weights: Sequence[Term], convert: Convert = term) -> Hypothesis:
    most, fixed, formulas = setting.max_weight, setting.problem.weight, list[Formula]()
    for weight in weights:
        formulas.append(weight > 0 if fixed is None else weight == fixed)
        if most:
            formulas.append(weight <= convert(most))
    if fixed is not None:
        words = _terms_of_trade(setting, Fraction(fixed))
    else:
        items = "with whole items" if setting.integral else "with divisible items"
        words = (
            f"{items} of positive weight up to {_written(most)}"
            if most
            else f"{items} of any positive weight"
        )
    return Hypothesis(words, "item", formulas)


def _terms_of_trade(setting: Setting, rate: Fraction) -> str:
    """Returns the words for the stock, the rate and the switching cost, which the problem itself enforces."""
    units, verb = setting.problem.capacity, setting.problem.words.verb
    if units == 1:
        words = f"with one unit to {verb}" + (" all at once" if setting.integral else "")
    else:
        words = f"with {_written(units)} {'whole units' if setting.integral else 'units'} to {verb}"
    if rate < units:
        words += f", at most {_written(rate)} in a step"
    if setting.switching_cost:
        words += f", at a switching cost of {_written(setting.switching_cost)}"
    return words


def about_parameters(setting: Setting) -> list[Hypothesis]:
    """Names the parameters. They need no formulas, as the algorithm is built with the numbers themselves."""
    given = [f"{name} = {value}" for name, value in sorted(setting.to_json().get("params", {}).items())]
    if setting.frequencies:
        given.append("the given frequencies")
    return [Hypothesis(f"for {' and '.join(given)}", "input")] if given else []


def about_open_prediction(
    free: str, span: Span | None, ends: Sequence[Term], convert: Convert = term
) -> Hypothesis:
    """Says that the prediction is any "point" or "interval" in the span, or with no span any positive one."""
    if free == "point":
        words = f"for every prediction in {_bracketed(span)}" if span else "for every positive prediction"
    else:
        limits = f"within {_bracketed(span)}" if span else "with 0 < lower <= upper"
        words = f"for every predicted interval {limits}"
    return Hypothesis(words, "prediction", [*(lies_in(span, end, convert) for end in ends), ascending(*ends)])


def about_given_prediction(ends: Span) -> Hypothesis:
    """Names a given prediction. It needs no formula, as its numbers stand in the theorem themselves."""
    given = f"prediction {_written(ends[0])}" if ends[0] == ends[1] else f"interval {_bracketed(ends)}"
    return Hypothesis(f"for the {given}", "prediction")


def about_promise(setting: Setting, topic: Topic, formula: Formula) -> Hypothesis:
    words = "if the prediction is correct"
    if setting.critical:
        words = f"if the {setting.problem.words.predicted} is {_written(setting.critical)}"
    elif setting.error and setting.error > 1:
        words += f" to within a factor of {_written(setting.error)}"
    return Hypothesis(words, topic, [formula])


def promised_ends(
    setting: Setting, open_ends: tuple[Term, Term] | None, convert: Convert = term
) -> tuple[Term, Term] | None:
    """Returns the promised span of the critical value. `open_ends` are those of an open prediction."""
    if not (span := setting.promised_by(open_ends or setting.predicted)):
        return None
    lower, upper = (end if isinstance(end, Term) else convert(end) for end in span)
    return lower, upper


NO_PROMISE = Hypothesis("right or wrong", "input")


def _bracketed(span: Span) -> str:
    return f"[{_written(span[0])}, {_written(span[1])}]"


def _written(number: Fraction) -> str:
    """Writes a number exactly, and with an exponent if it is very small."""
    short = repr(float(number)).replace("e-0", "e-") if number < 1 else ""
    return short if short and Fraction(short) == number else spelled(number)

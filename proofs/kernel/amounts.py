"""Sentences about how much an algorithm takes of every single item."""

from .binding import substitute
from .knapsack import ITEMS, VALUE, WEIGHT, Run, every, weight_at
from .statements import Algorithm, Inputs, Sentence, maker, parsed
from .terms import Formula, Term, ascending, define, empty, real, variable, where

_SO_FAR = variable("inside", 2)
_IS_INSIDE = ascending(real("lower"), VALUE, real("upper"))
(INSIDE,) = define(
    ITEMS, (VALUE, WEIGHT), (_SO_FAR, empty(2), where(_IS_INSIDE, _SO_FAR.then(VALUE, WEIGHT), _SO_FAR))
)
"""The items with values in [lower, upper]."""


def always_takes(run: Run, amount: Term) -> Formula:
    return every("takes", run.amount == amount)


def _taking(algorithm: Algorithm, amount: Term, words: str, inputs: Inputs) -> Sentence:
    formula = inputs.each(always_takes(algorithm.run, amount))
    return Sentence(
        formula, f"{algorithm.title} takes {words}, {inputs.words}", (), algorithm.title, inputs.words
    )


def pseudocode(
    algorithm: Algorithm, cases: tuple[str, ...], others: tuple[Algorithm, ...] = (), inside: bool = False
) -> tuple[Term, str]:
    """Returns an amount and its words. `cases` has a condition and an amount in turn, and a last amount."""
    offered, only = (INSIDE, " when offered only values in [lower, upper]") if inside else (ITEMS, "")
    meanings = {
        "s": (algorithm.run.fill, "the weight taken before"),
        "c": (weight_at(real("prediction")).minimum(1), "the earlier weight at prediction, up to 1"),
    }
    for name, other in zip("xy"[: len(others)], others, strict=True):
        meanings[name] = other.run.amount.at(items=offered), f"what {other.title} takes{only}"
    amount, words = parsed(cases[-1]), cases[-1]
    for condition, then in reversed(list(zip(cases[:-1:2], cases[1::2], strict=True))):
        amount, words = where(parsed(condition), parsed(then), amount), f"{then} if {condition}, else {words}"
    used = {name: given for name, given in meanings.items() if amount.at(**{name: 0}).node is not amount.node}
    legend = " and ".join(f"{name} is {said}" for name, (_, said) in used.items())
    amount = amount.at(v=VALUE, w=WEIGHT, **{name: meant for name, (meant, _) in used.items()})
    return amount, f"of each item (v, w) exactly {words}" + (f", where {legend}" if legend else "")


@maker
def takes(
    algorithm: Algorithm,
    inputs: Inputs,
    cases: tuple[str, ...],
    others: tuple[Algorithm, ...] = (),
    inside: bool = False,
) -> Sentence:
    return _taking(algorithm, *pseudocode(algorithm, cases, others, inside), inputs)


def with_room(run: Run) -> Term:
    """Returns what the run would take if its state's field `filled` left room for just the whole item."""
    filled = run.state[0].as_dict()["_state"].filled
    amount = substitute(run.amount.node, {filled.node: (1 - WEIGHT).node})
    if amount is run.amount.node:
        raise ValueError("the algorithm does not read its count of the fill")
    return Term(amount)


@maker
def ignores_the_room(algorithm: Algorithm, inputs: Inputs) -> Sentence:
    words = "of each item what it would take if its count of the fill left room for all of that item"
    return _taking(algorithm, with_room(algorithm.run), words, inputs)

"""Sentences about a profile: any function s, the share of the optimum owed at each critical value."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from okpverify.algorithms.online import Online
from okpverify.algorithms.profiles.rule import ProfileRule

from .interpreter import run_of
from .memory import once
from .state import captured
from .statements import CRITICAL, Algorithm, Inputs, Sentence, earns_share, feasible, maker
from .terms import Formula, Listing, Term, define, forall, function, implies, real, variable

SHARE, GREATEST = function("s"), function("greatest")
CHAIN: Listing = variable("chain", 1)
POINT = real("point")
"""The value that comes after CHAIN."""
IN_RANGE = Inputs("L", "U")


class Climb(NamedTuple):
    """What a chain of values comes to. Each field is a term in CHAIN."""

    top: Term
    """Its last value, or L if it has none."""
    share: Term
    """The share at its last value, or 0 if it has none."""
    held: Term
    cost: Term
    rises: Formula


def _climb() -> Climb:
    top, share, held, cost = (real(f"chain.{name}") for name in Climb._fields[:-1])
    rises, raised = variable("chain.rises", "Bool"), held.maximum(POINT * share.maximum(SHARE(POINT)))
    cases = (
        (top, real("L"), POINT),
        (share, 0, SHARE(POINT)),
        (held, 0, raised),
        (cost, 0, cost + (raised - held) / POINT),
        (rises, True, rises & (top <= POINT)),
    )
    return Climb(*define(CHAIN, [POINT], *cases))


CLIMB = _climb()


@maker
def chains_fit() -> Sentence:
    words = (
        "the sum of (h[k] - h[k-1])/o[k] is at most 1 for each chain L <= o[1] <= ... <= o[n] <= U, where "
        "h[k] = max(h[k-1], o[k]*s(o[k-1]), o[k]*s(o[k])) and h[0] = s(o[0]) = 0"
    )
    return Sentence(forall([CHAIN], implies(CLIMB.rises & (CLIMB.top <= real("U")), CLIMB.cost <= 1)), words)


def earns_its_profile(algorithm: Algorithm) -> Formula:
    return earns_share(algorithm.run, SHARE(CRITICAL), 1, IN_RANGE._replace(critical=("L", "U")))


@maker
def keeps_profile(algorithm: Algorithm) -> Sentence:
    words = f"{algorithm.title} is feasible and earns at least s(critical value)*OPT {IN_RANGE.words}"
    formula = feasible(algorithm, IN_RANGE).formula & earns_its_profile(algorithm)
    return Sentence(formula, words, (), algorithm.title, IN_RANGE.words)


class _AnySteps(NamedTuple):
    greatest: Callable[..., Any]


@maker
@once
def profile_pursuit() -> Algorithm:
    """Returns the shipped rule for a profile, with an arbitrary function in place of its table of steps."""
    unset: Any = None
    online, *others = captured(Online(lambda number: ProfileRule(real("L"), unset)))
    fields = online.as_dict()
    fields["_rule"] = fields["_rule"]._replace(steps=_AnySteps(partial(GREATEST)))
    run = run_of((online._replace(values=tuple(fields.values())), *others))
    return Algorithm(run, "Pursuit for a profile, with greatest as its look-up,")

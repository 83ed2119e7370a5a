"""Seeded checks that the objects which users build are the ones that the proofs are about.

A proof runs the code on symbolic real numbers. It cannot see a branch on a number's type, or rounding.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from importlib import import_module
from itertools import cycle, islice
from random import Random
from typing import Any

from okpverify.algorithms.online import Foreign
from okpverify.algorithms.rule import play
from okpverify.checking import samples
from okpverify.checking.cross_checks import CrossCheck, no_fault
from okpverify.checking.decimals import Decimals
from okpverify.model.items import Item
from okpverify.model.numbers import ends
from okpverify.proofs import kernel

EXACT_SETTINGS, TYPED_SETTINGS = 3, 21
"""Each kind of parameters is tried once, and then once with each type of number."""
EXACT_TOLERANCE, FLOAT_TOLERANCE = Fraction(1, 10**55), 1e-9


def is_near(given: Any, wanted: Any, scale: Any, *, floats: bool) -> bool:
    """Tells whether two numbers agree. Without `floats`, `given` must be a fraction or an enclosure."""
    if floats:
        return abs(float(given) - float(wanted)) <= FLOAT_TOLERANCE * float(scale)
    return not isinstance(given, float) and abs(ends(given)[1] - wanted) <= EXACT_TOLERANCE * scale


def with_aim(rule: Any, given: samples.Parameters) -> samples.Parameters:
    """Adds eta, the consistency that pursuit has found by bisection, if the rule is pursuit or holds it."""
    if hasattr(rule, "targets"):
        return given | {"eta": 1 / Fraction(rule.targets.consistent_share)}
    return with_aim(rule.inner, given) if hasattr(rule, "inner") else given


def proved_rule(run: kernel.knapsack.Run, given: samples.Parameters) -> Any:
    """Returns the rule that a run of the proofs follows, at these parameters."""

    def evaluated(part: Any) -> Any:
        if isinstance(part, Foreign):
            return part
        if isinstance(part, tuple):
            return type(part)(*map(evaluated, part))
        return Decimals().precisely(part, **given)

    return evaluated(run.state[0].as_dict()["_rule"])


def differences(built: Any, proved: Any, *, floats: bool, place: str = "the rule") -> Iterator[str]:
    """Yields each place where a rule that was really built departs from the one in the proof."""
    if not isinstance(proved, tuple):
        if not is_near(built, proved, abs(proved), floats=floats):
            yield f"{place} is {built!r}, not {float(proved)!r}"
    elif type(built) is not type(proved):
        yield f"{place} is a {type(built).__name__}, not a {type(proved).__name__}"
    elif not isinstance(built, Foreign):
        for name, *pair in zip(built._fields, built, proved, strict=True):  # type: ignore[attr-defined]
            yield from differences(*pair, floats=floats, place=f"{place}'s {name}")


class _Erratic:
    """An arbitrary inner algorithm. It may answer True or False, or ask for more than fits."""

    def __init__(self) -> None:
        self.history: tuple[None, ...] = ()

    def offer(self, value: Any, weight: Any) -> Any:
        amount, self.history = _erratic(self.history, value, weight), (*self.history, None)
        return amount if 0 < amount != weight else bool(amount)


class _Forgetful:
    """Answers as `_Erratic` does, but by the item alone, so that a rule around it can be played again."""

    def offer(self, value: Any, weight: Any) -> Any:
        inner = _Erratic()
        inner.history = (None,) * (hash(float(weight)) % 5)
        return inner.offer(value, weight)


def _erratic(history: tuple[Any, ...], value: Any, weight: Any, *told: Any) -> Any:
    return (weight, 0 * weight, weight / 3, 2 * weight, weight / 2)[len(history) % 5]


def _built(call: str, given: Mapping[str, Any], inner: type = _Forgetful, yes: Any = True) -> Any:
    """Python itself makes the call, so that the kernel's reading of it is checked too."""
    public = getattr(import_module("okpverify"), name := call.partition("(")[0])
    return eval(
        call.replace("True", "yes"), {name: public, "yes": yes, "A": inner(), "inf": math.inf, **given}
    )


def _items(rng: Random, given: samples.Parameters, *, floats: bool) -> tuple[list[Item], Fraction]:
    """Returns seeded items, and the greatest weight that they may have."""
    ties = [given[name] for name in samples.VALUES if name in given]
    heaviest = given.get("max_weight") or Fraction(rng.choice(("1/4", "1/2", "1/2", "1", "2", "1e-20")))
    return samples.sample_items(rng, ties, heaviest, floats=floats), heaviest


def _wrong_amounts(
    played: Any, offers: Sequence[Any], wanted: Sequence[Any], near: Callable[[Any, Any], bool]
) -> Iterator[str]:
    for position, (offer, right) in enumerate(zip(offers, wanted, strict=True), 1):
        if not near(taken := played.offer(*offer), right):
            yield f"it takes {taken!r} of item {position}, {tuple(offer)!r}, not {float(right)!r}"


def _faults_on_fractions(call: str, rng: Random, given: samples.Parameters) -> Iterator[str]:
    played, run = _built(call, given, _Erratic), kernel.statements.called(call).run
    items, heaviest = _items(rng, given, floats=False)
    value = partial(Decimals({"amount": _erratic}).precisely, run.amount, **with_aim(played._rule, given))
    proved = [value(items=tuple(items[:i]), value=v, weight=w) for i, (v, w) in enumerate(items)]
    return _wrong_amounts(played, items, proved, partial(is_near, scale=heaviest, floats=False))


def _faults_on_other_types(call: str, rng: Random, given: samples.Parameters, kind: type) -> Iterator[str]:
    """The object on fractions, which is held to the proof, is the measure of the others."""
    exactly, (items, heaviest) = _built(call, given), _items(rng, given, floats=True)
    rule = proved_rule(kernel.statements.called(call).run, with_aim(exactly._rule, given))
    wanted = [ends(exactly.offer(*item))[1] for item in items]
    mixed = partial(rng.choice, samples.number_types())
    # Each way gives the type of a parameter, and that of the item at a position.
    ways: list[tuple[Callable[[], type], Callable[[int], type]]] = [
        (lambda: float, lambda position: float),
        (lambda: kind, lambda position: kind if position < 4 else float)
        if kind is not float
        else (mixed, lambda position: mixed()),
    ]
    for of_parameter, of_item in ways:
        typed = {name: samples.as_type(one, of_parameter()) for name, one in given.items()}
        played = _built(call, typed, yes=of_parameter()(1) == 1 if rng.random() < 0.5 else 1)
        floats = any(isinstance(one, float) for one in typed.values())
        offers = [[samples.as_type(one, of_item(i)) for one in item] for i, item in enumerate(items)]
        for fault in (
            *differences(played._rule, rule, floats=floats),
            *(
                _faults_at_a_tie(exactly._rule, played._rule, rng, given)
                if of_parameter is ways[0][0]
                else ()
            ),
            *_wrong_amounts(played, offers, wanted, partial(is_near, scale=heaviest, floats=True)),
        ):
            yield f"with {typed}, {fault}"


def _faults_at_a_tie(exactly: Any, rounded: Any, rng: Random, given: samples.Parameters) -> Iterator[str]:
    """Yields the faults of a rule on floats at a first item, where no full knapsack can hide them."""
    ties = sorted({float(given[name]) for name in samples.VALUES if name in given})
    weight = samples.short(rng.uniform(0.1, 1) * given.get("max_weight", 1))
    for value in (math.nextafter(tie, towards) for tie in ties for towards in (0, tie, math.inf)):
        (wanted,) = play(exactly, [(Fraction(repr(value)), weight)], Fraction(0))
        (taken,) = play(rounded, [(value, float(weight))], 0.0)
        if not is_near(taken, wanted, weight, floats=True):
            yield f"it takes {taken!r} of a first item at {value!r}, not {float(wanted)!r}"


def _faults(call: str) -> Iterator[str]:
    rng, names = Random(call), set(re.findall(r"\w+(?![\w=])", call))
    settings = (
        {name: given[name] for name in given if name in names} for given in samples.varied_parameters(rng)
    )
    for given in islice(settings, EXACT_SETTINGS):
        for fault in _faults_on_fractions(call, rng, samples.lengthened(given)):
            yield f"on fractions, {fault}"
    for given, kind in zip(islice(settings, TYPED_SETTINGS), cycle(samples.number_types())):
        yield from _faults_on_other_types(call, rng, given, kind)


@cache
def plays_as_proved(call: str) -> CrossCheck:
    agreed = "At seeded settings and ties, on every type of number, it is built and plays as the proof says."
    return CrossCheck(
        f"{call} plays as the proof has it",
        partial(no_fault, partial(_faults, call), agreed),
        f"That {call} does on floats, fractions and other types what it does on real numbers",
    )

"""Seeded checks of what the proofs cannot execute: the float and exact arithmetic, and rounded parameters."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from okpverify.checking.checks import Calculated, Calculation
from okpverify.checking.decimals import Decimals
from okpverify.checking.samples import (
    HAIR,
    VALUES,
    as_type,
    number_types,
    sample_items,
    short,
    wide_parameters,
)
from okpverify.model import numbers
from okpverify.model.notation import exact, spelled
from okpverify.model.optimum import fractional_optimum
from okpverify.proofs import kernel

LONGEST_SECONDS = 60
"""A cross-check takes well under one second."""


@dataclass(frozen=True)
class CrossCheck(Calculation):
    covers: str
    """What rests on this check rather than on a proof."""


def no_fault(faults: Callable[[], Iterator[str]], agreed: str) -> Calculated:
    """Reports the first fault, or else `agreed`. A loop that rounding keeps from ending is a fault."""
    from okpverify.usercode.guard import Guard, OverdueError

    try:
        with Guard(seconds=LONGEST_SECONDS):
            fault = next(faults(), None)
    except OverdueError:
        fault = f"it has not ended after {LONGEST_SECONDS} seconds"
    return Calculated(False, f"{fault[0].upper()}{fault[1:]}.") if fault else Calculated(True, agreed)


def _notation_agrees(number: Fraction) -> bool:
    """Tells whether `exact` keeps every digit, of each type and spelling."""
    long, whole, (top, bottom) = (
        number * (1 + HAIR),
        math.ceil(number) * 7**7 + 3**40,
        number.as_integer_ratio(),
    )
    digits = f"{whole % 10**30}.{whole % 10**25:025}"
    same = [
        (number, [as_type(number, kind) for kind in (str, *number_types())]),
        (number, [f"{float(number):.5E}", f" +{top} / {bottom} "]),
        (long, [long, str(long), spelled(long)]),
        (-long, [-long, str(-long), spelled(-long)]),
        (whole, [whole, str(whole), Decimal(whole)]),
        (Fraction(digits), [digits, Decimal(digits), spelled(Fraction(digits))]),
        (Fraction(repr(rounded := float(number / 7))), [rounded]),
    ]
    return all(
        type(read := exact(given)) is Fraction and read == meant for meant, ways in same for given in ways
    )


def _ln(x: Fraction) -> Fraction:
    digits = Context(prec=40)
    return Fraction(digits.ln(digits.divide(x.numerator, x.denominator)))


def _helpers_agree() -> Calculated:
    rng, wrong = Random(0), []
    for _ in range(40):
        a, b = (short(10 ** rng.uniform(-size, size)) for size in (rng.choice((1, 9, 290)), 1))
        base, power, enclosed = 1 + b, rng.randrange(40), numbers.log(b) + 5
        (low, high), logarithm = numbers.ends(numbers.log(a)), _ln(a)
        long_ends = numbers.ends(numbers.tamed(long := b + Fraction(1, 3**6000)))
        holds = {
            "log": low - Fraction(1, 10**30) <= logarithm <= high + Fraction(1, 10**30)
            and high - low < 1e-30,
            "log on floats": math.isclose(numbers.log(float(a)), logarithm, rel_tol=1e-12, abs_tol=1e-15),
            "exp": all(math.isclose(numbers.exp(kind(b)), math.exp(b)) for kind in (float, Fraction)),
            "tamed": numbers.tamed(a) is a and long_ends[0] <= long <= long_ends[1],
            "ceil_log": all(
                numbers.ceil_log(kind(a), kind(base)) == math.ceil(logarithm / _ln(base))
                for kind in (float, Fraction)
            ),
            "ceil_log at a power": [
                numbers.ceil_log(base**power + nudge, base) - power for nudge in (0, Fraction(1, 10**99))
            ]
            == [0, 1],
            "exact and spelled": _notation_agrees(a),
            "surely_above": [
                numbers.surely_above(*pair) for pair in ((a + b, a), (a, a), (a, a + b), (enclosed, enclosed))
            ]
            == [True, False, False, False],
        }
        near, rounded = a * (1 + HAIR), float(a)
        pairs: list[tuple[Any, Any]] = [
            (a, b),
            (a, near),
            (near, a),
            (a, 1),
            (1, b),
            (a, enclosed),
            (enclosed, a),
        ]
        pairs += [
            (rounded, other) for other in (float(b), 1, math.nextafter(a, 0), math.nextafter(a, math.inf))
        ]
        for helper, plain in ((numbers.minimum, min), (numbers.maximum, max)):
            for position, (first, second) in enumerate([*pairs, (1, float(b))], 1):
                chosen, kinds = helper(first, second), (type(first), type(second))
                if type(enclosed) in kinds:
                    same = math.isclose(float(chosen), plain(float(first), float(second)), rel_tol=1e-15)
                else:
                    same = chosen == plain(first, second)
                holds[f"{helper.__name__} of {kinds} (pair {position})"] = (
                    same and type(chosen) is not int and (float in kinds) == isinstance(chosen, float)
                )
        wrong += [name for name, held in holds.items() if not held]
    return Calculated(
        not wrong,
        f"{wrong[0]} is wrong." if wrong else "They agree with decimal arithmetic from 1e-290 to 1e290.",
    )


NUMBER_HELPERS = CrossCheck(
    "The number helpers compute what they stand for",
    _helpers_agree,
    "That minimum, maximum, log, exp, ceil_log and exact compute on floats and fractions what they stand for",
)


def _optimum_agrees() -> Calculated:
    rng, knapsack = Random(1), kernel.knapsack
    for _ in range(12):
        given, heaviest = wide_parameters(rng), Fraction(rng.choice(("0.1", "0.5", "2")))
        items = sample_items(rng, [given[name] for name in VALUES], heaviest, floats=False)
        _, p, omega = fractional_optimum(items)
        value, level = partial(Decimals(), items=tuple(items)), kernel.terms.real("p")
        critical = {one for one, _ in items if value(knapsack.is_critical(level), p=one)}
        if critical != {p} or not math.isclose(value(knapsack.weight_at(level), p=p), omega):
            return Calculated(False, f"The critical value is {critical} by definition, and {p} as computed.")
    return Calculated(
        True, "On 12 seeded inputs, the critical value and weight of a run are those of the definition."
    )


CRITICAL_VALUE = CrossCheck(
    "Runs and proofs mean the same critical value",
    _optimum_agrees,
    "That `run` and `search` compute the critical value as it is defined",
)

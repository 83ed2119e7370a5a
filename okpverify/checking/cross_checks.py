"""Seeded checks of what the proofs cannot execute: the float and exact arithmetic, and rounded parameters."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from okpverify.checking.checks import Calculated, Calculation
from okpverify.checking.evaluating import Evaluator
from okpverify.model import numbers
from okpverify.model.items import Item
from okpverify.model.notation import exact, spelled
from okpverify.model.optimum import fractional_optimum
from okpverify.proofs import kernel

SETTINGS, ITEMS, TOLERANCE = 8, 9, 1e-9


@dataclass(frozen=True)
class CrossCheck(Calculation):
    covers: str
    """What rests on this check rather than on a proof."""


def short(number: float) -> Fraction:
    """With few digits, so that its float reads back as the same number."""
    return Fraction(f"{number:.6g}")


def wide_parameters(rng: Random) -> dict[str, Fraction]:
    """Across twenty orders of magnitude."""
    L, spread = short(10 ** rng.uniform(-9, 6)), 10 ** rng.choice((0.3, 1, 3, 6))
    lower, prediction, upper = sorted(short(float(L) * spread ** rng.uniform(0.01, 0.99)) for _ in range(3))
    alpha, delta = 1 + math.log(spread), short(rng.choice((0.05, 0.3, 2)) * rng.uniform(1, 2))
    return {
        "L": L,
        "U": short(float(L) * spread),
        "lower": lower,
        "upper": upper,
        "prediction": prediction,
        "trust": short(rng.random()),
        "a": short(rng.uniform(1, 9)),
        "delta": delta,
        "gamma": short(alpha * 10 ** rng.uniform(0.01, 1.5)),
        "max_weight": short(rng.uniform(0.1, 0.9) / (2 + (alpha - 1) / math.log(1 + delta))),
    }


def _items(rng: Random, given: dict[str, Fraction], heaviest: float) -> list[Item]:
    L, U = given["L"], given["U"]
    special = [given[name] for name in ("L", "U", "lower", "upper", "prediction", "prediction")] + [L / 2]
    values = [
        rng.choice(special)
        if rng.random() < 0.5
        else short(float(L) * float(U / L) ** rng.uniform(0.01, 0.99))
        for _ in range(ITEMS)
    ]
    values = sorted(values) if rng.random() < 0.5 else values
    return [
        Item(value, short(heaviest * rng.random() ** rng.choice((1, 1, 3)) * (rng.random() > 0.08)))
        for value in values
    ]


class _Erratic:
    """Some inner algorithm. It may answer True or False, or ask for more than fits."""

    def __init__(self) -> None:
        self.history: tuple[None, ...] = ()

    def offer(self, value: Any, weight: Any) -> Any:
        amount, self.history = _erratic(self.history, value, weight), (*self.history, None)
        return amount if 0 < amount != weight else bool(amount)


def _erratic(history: tuple[Any, ...], value: Any, weight: Any, *told: Any) -> Any:
    return (weight, 0 * weight, weight / 3, 2 * weight, weight / 2)[len(history) % 5]


def _number(kind: type, given: dict[str, Fraction], term: kernel.terms.Term) -> Any:
    return kind(short(Evaluator()(term, **given)))


def _plays(call: str, given: dict[str, Fraction], items: list[Item]) -> Iterator[tuple[str, Any, list[Any]]]:
    kinds: dict[str, tuple[Any, int]] = {
        "exact numbers": (Fraction, ITEMS),
        "floats": (float, 0),
        "a change to floats": (Fraction, 4),
    }
    for kind, (number, exact_items) in kinds.items():
        played = kernel.statements.invoke(call, partial(_number, number, given), _Erratic())
        offers = [
            item if position < exact_items else tuple(map(float, item)) for position, item in enumerate(items)
        ]
        yield kind, played, [played.offer(*offer) for offer in offers]


def _plays_as_proved(call: str) -> Calculated:
    rng, amount = Random(call), kernel.statements.called(call).run.amount
    for _ in range(SETTINGS):
        given = wide_parameters(rng)
        items, proved = (
            _items(
                rng,
                given,
                float(given["max_weight"]) if "max_weight" in call else rng.choice((0.2, 0.5, 1.5)),
            ),
            None,
        )
        for kind, played, amounts in _plays(call, given, items):
            if proved is None:
                targets, value = getattr(played._rule, "targets", None), Evaluator({"amount": _erratic})
                values: dict[str, Any] = given | ({"eta": 1 / targets.consistent_share} if targets else {})
                proved = [
                    value(amount, items=tuple(items[:i]), value=v, weight=w, **values)
                    for i, (v, w) in enumerate(items)
                ]
            for position, (taken, wanted) in enumerate(zip(amounts, proved, strict=True), 1):
                if not abs(float(taken) - float(wanted)) <= TOLERANCE or (
                    kind == "exact numbers" and isinstance(taken, float)
                ):
                    return Calculated(
                        False,
                        f"On {kind} it takes {taken!r} of item {position}, not {float(wanted)}.",
                    )
    return Calculated(
        True,
        f"At {SETTINGS} wide settings it takes what the proof says, on exact numbers, on floats and on both.",
    )


def plays_as_proved(call: str) -> CrossCheck:
    return CrossCheck(
        f"{call} plays as the proof has it",
        partial(_plays_as_proved, call),
        f"That {call} does on floats and fractions what it does on real numbers",
    )


def _ln(x: Fraction) -> Fraction:
    digits = Context(prec=40)
    return Fraction(digits.ln(digits.divide(x.numerator, x.denominator)))


def _helpers_agree() -> Calculated:
    rng, wrong = Random(0), []
    for _ in range(60):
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
            "exact and spelled": exact(spelled(a / 7)) == a / 7 and exact(float(a)) == a,
            "surely_above": [
                numbers.surely_above(*pair) for pair in ((a + b, a), (a, a), (a, a + b), (enclosed, enclosed))
            ]
            == [True, False, False, False],
        }
        for helper, plain in ((numbers.minimum, min), (numbers.maximum, max)):
            for first, second in (
                (a, b),
                (a, 1),
                (1, b),
                (float(a), float(b)),
                (float(a), 1),
                (1, float(b)),
                (a, enclosed),
                (enclosed, a),
            ):
                chosen, kinds = helper(first, second), (type(first), type(second))
                same = math.isclose(float(chosen), plain(float(first), float(second)), rel_tol=1e-15)
                holds[f"{helper.__name__} of {kinds}"] = (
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
        items = _items(rng, wide_parameters(rng), rng.choice((0.1, 0.5, 2)))
        _, p, omega = fractional_optimum(items)
        value, level = partial(Evaluator(), items=tuple(items)), kernel.terms.real("p")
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

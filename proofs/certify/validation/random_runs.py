"""Holding the step to the real code on random runs in floats, in case the interpreter is at fault."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction

from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.usercode import UserAlgorithm

from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.terms import any_of
from ...symbolic.evaluator import compiled
from ...witnesses import told, with_small_weights
from ..arithmetic import FLOATS, values_at
from ..invariants.samples import parameters_for, span_of
from ..statement import Statement
from ..step import ANY_ERROR, INDEX, LENGTH, UnprovedError, field_named

RUNS = 12
LONGEST = 3000
_SMALL = 2.0**-11


def compare(statement: Statement, algorithm: UserAlgorithm, runs: int = RUNS) -> None:
    """Raises UnprovedError if the two take different amounts, or if the real code raises or hangs."""
    step, rng = statement.step, random.Random(0)
    inputs = [
        *parameters_for(statement),
        INDEX.node,
        VALUE.node,
        WEIGHT.node,
        *(field_named(x).node for x in step.start),
    ]
    outputs = [any_of(*step.faults.values()), step.amount, *step.after.values()]
    advance = compiled(FLOATS, inputs, [one.node for one in outputs])
    errors = step.errors
    erring = compiled(FLOATS, [*inputs, *errors], [step.amount.node]) if errors else None
    for run in range(runs):
        parameters = parameters_for(statement, rng)
        ends = values_at(parameters, [end.node for end in statement.predicted or ()])
        setting = told(with_small_weights(statement.setting), statement.free, ends)
        likely = tuple(map(float, setting.promised or ends))
        items = list(_items(statement, rng, likely, run, 40 if algorithm.is_quadratic else LONGEST))
        parameters[LENGTH.node] = len(items)  # type: ignore[assignment]
        state, expected = tuple(map(float, values_at(parameters, [x.node for x in step.start.values()]))), []
        slack = 0.0
        for index, item in enumerate(items):
            given = (*map(float, parameters.values()), index, *item, *state)
            is_faulty, amount, *state = advance(*given)
            if is_faulty:
                break
            if erring:
                # An amount may be off by a solver's error on this item, and by that on an earlier one.
                (least,), (most,) = (erring(*given, *[x] * len(errors)) for x in (-ANY_ERROR, ANY_ERROR))
                slack = max(slack, 2 * abs(most - least))
            expected.append(amount)
        # The proof answers for a fault that the step foresees, so the run ends before it.
        if not expected or (len(expected) < len(items) and statement.knows_length):
            continue
        items = items[: len(expected)]
        try:
            amounts, fault = algorithm.in_floats(setting, quiet=True)(0).offer(
                *map(list, zip(*items, strict=True))
            )
        except InputError as error:
            raise UnprovedError(f"{error}, where its analysis says that it answers") from None
        if fault or not _agree(setting, items, amounts, expected, slack):
            cause = fault.message if fault else "it takes other amounts"
            raise UnprovedError(
                f"{algorithm.where}: in floats it does not do what its analysis says ({cause})"
            )


def _items(
    statement: Statement, rng: random.Random, ends: tuple[float, ...], run: int, longest: int
) -> Iterator[tuple[float, float]]:
    """Weights are powers of 2, so that rounding does not decide a tie."""
    setting, (low, high) = statement.setting, map(float, span_of(statement))
    most = float(setting.max_weight or (_SMALL if setting.small_items else 1))
    fixed = float(setting.problem.weight or 0)
    unit = fixed or 2.0 ** (math.floor(math.log2(min(1, most))) - (run % 4 if most > 0.1 else 0))
    problem = setting.problem
    count = min(longest if run < 3 else 200, rng.randint(2, 12) + round(2 * problem.capacity / unit))
    values = [
        rng.choice(ends) if ends and rng.random() < 0.3 else low * (high / low) ** rng.random()
        for _ in range(max(count, problem.least_length))
    ]
    beyond, sign = 0.0, problem.sense.sign
    best = problem.sense.worst_first(*ends)[1] if statement.promised else sign * math.inf
    for value in sorted(values, key=lambda value: sign * value) if run % 2 else values:
        weight = fixed or unit / rng.choice((1, 1, 2))
        if sign * value > sign * best:
            beyond += weight
            value = best if beyond >= (fixed or 1) else value
        yield float(setting.nearest(Fraction(min(high, max(low, value))))), weight


def _agree(
    setting: Setting,
    items: list[tuple[float, float]],
    amounts: list[float],
    expected: list[float],
    slack: float,
) -> bool:
    if not setting.problem.has_deadline:
        return all(
            abs(a - b) <= 1e-7 * weight + 1e-12 + slack
            for a, b, (_, weight) in zip(amounts, expected, items, strict=True)
        )
    # A total alone does not show what was traded at the last price, or what the deadline forced.
    problem, last = setting.problem.in_floats, items[-1][0]
    if problem.least_length > 1:
        return math.isclose(*(problem.result(items, one, 0.0) for one in (amounts, expected)), rel_tol=1e-7)
    return abs(
        sum((a - b) * (value - last) for a, b, (value, _) in zip(amounts, expected, items, strict=True))
    ) <= 1e-7 * last * problem.capacity + slack * sum(abs(value - last) for value, _ in items)

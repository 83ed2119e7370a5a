"""Solving a game: HiGHS proposes, longer arithmetic refines where needed, and the checker decides."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, localcontext
from fractions import Fraction
from functools import partial
from typing import Any

from okpverify.evidence.games.certificate import Dual, forced_ratio, owed
from okpverify.evidence.games.nodes import Game
from okpverify.evidence.games.numbers import MAX_CERTIFICATE_DIGITS, as_decimal
from okpverify.evidence.games.one_max import best_stopping
from okpverify.evidence.games.record import Solution, game_record, verify
from okpverify.evidence.games.tree import build_game, make_sequences
from okpverify.evidence.records.game import GameRecord
from okpverify.evidence.witness import EvidenceError
from okpverify.model.errors import InputError
from okpverify.model.notation import spelled
from okpverify.model.rationals import as_fmpq, from_fmpq
from okpverify.problems.setting import Setting

from .program import Proposal, propose
from .refine import Arithmetic, refine

MAX_EXACT_NODES = 1000
MAX_EXACT_BITS = 15_000_000
"""The limit on the number of nodes times the length of the exact optimum."""
MAX_SIMPLEX_NODES = 6000
"""The simplex method takes quadratic time on a long ramp; refinement from a cold start does not."""
FLOAT_DIGITS = 16
REFINED_DIGITS = (18, 80)
GUARD_DIGITS = 30


def solve_game(
    sequences: Sequence[Any],
    setting: Setting,
    robustness: Fraction | None = None,
    *,
    complete_only: bool = False,
    stride: int = 1,
) -> GameRecord:
    """Finds and certifies a family's value. With `complete_only` the ratio counts only at sequences' ends."""
    family = make_sequences(sequences)
    game = build_game(family, setting, robustness, complete_only, stride)
    record = game_record(family, setting, complete_only, game, _solution(game))
    if stride > 1:
        record["stride"] = stride
    return record


def exact_value(game: Game) -> Fraction:
    """Returns a small game's certified value. It needs no solver, so a replay may compute it too."""
    if (solution := _exact(game, None)) is None:
        raise InputError("this game's exact value is too long to write")
    return solution.lower


def _solution(game: Game) -> Solution:
    if game.problem.integral:
        return _one_max_solution(game)
    proposal = (
        propose(game) if len(game.nodes) <= MAX_SIMPLEX_NODES and not game.problem.has_deadline else None
    )
    guess = proposal.share if proposal else None
    small = _is_small(game)
    if small and (solution := _exact(game, guess)):
        return solution
    if proposal and (solution := _rounded(game, proposal, FLOAT_DIGITS)):
        return solution
    for digits in REFINED_DIGITS:
        with localcontext(Context(digits + GUARD_DIGITS + 2 * _orders_of_magnitude(game))) as context:
            decimals = Arithmetic(partial(as_decimal, context=context), Fraction, Fraction(1000, 10**digits))
            refined = refine(game, guess, decimals)
        if refined is None:
            if (least := _least_robustness(game)).lower > (game.robustness or 0):
                raise _unreachable(game, least)
        elif solution := _rounded(game, refined, digits):
            return solution
    # What is left is a robustness that can only just be met, which leaves no room to round.
    if not small and (solution := _exact(game, guess)):
        return solution
    raise InputError(
        f"this game's certificate needs more than the limit of {MAX_CERTIFICATE_DIGITS:,} digits"
    )


def _one_max_solution(game: Game) -> Solution:
    ratio, amounts = best_stopping(game)
    if not isinstance(ratio, Fraction):
        raise _unreachable(game, _least_robustness(game))
    return Solution(ratio, ratio, amounts, Dual({}, {}, {}))


def _is_small(game: Game) -> bool:
    """Tells whether the exact optimum is short. It is about as long as the margins' least common multiple."""
    multiple = 1
    for node in game.nodes:
        multiple = math.lcm(multiple, game.margin(node.value).numerator or 1)
        if len(game.nodes) > MAX_EXACT_NODES or len(game.nodes) * multiple.bit_length() > MAX_EXACT_BITS:
            return False
    return True


def _exact(game: Game, guess: Fraction | None) -> Solution | None:
    """Returns the exact optimum, or None if it is too long to write."""
    rationals = Arithmetic(as_fmpq, from_fmpq, margin=Fraction(0))
    if (optimum := refine(game, guess, rationals)) is None:
        raise _unreachable(game, _least_robustness(game))
    value = game.share(optimum.share)
    strategy = _abridged(game, optimum.amounts, value)
    numbers = [value, *filter(None, strategy), *(weight for part in optimum.dual for weight in part.values())]
    longest = max(number.numerator.bit_length() + number.denominator.bit_length() for number in numbers)
    if longest * math.log10(2) + 3 > MAX_CERTIFICATE_DIGITS:
        return None
    solution = Solution(value, value, strategy, optimum.dual)
    verify(game, solution)
    return solution


def _abridged(game: Game, amounts: list[Fraction], ratio: Fraction) -> list[Fraction | None]:
    """Leaves out the amounts that just meet what is owed, since each is as long as the value itself."""
    strategy: list[Fraction | None] = []
    profits = _profits(game, amounts)
    for node, amount, profit in zip(game.nodes, amounts, profits, strict=True):
        implied = 0 < amount < node.weight and profit == owed(game, node, ratio, game.robustness)
        strategy.append(None if implied else amount)
    return strategy


def _rounded(game: Game, proposal: Proposal, digits: int) -> Solution | None:
    """Rounds the proposal to decimals, or returns None if the bounds that they certify are too far apart."""
    down, up = Context(digits, ROUND_FLOOR), Context(digits, ROUND_CEILING)

    def short(number: Fraction, context: Context = down) -> Fraction:
        return Fraction(as_decimal(number, context))

    capacity = Fraction(game.problem.capacity)
    overfill = max(capacity, *_path_sums(game, [short(amount, up) for amount in proposal.amounts])) / capacity
    amounts = [
        min(node.weight, short(amount / overfill))
        for node, amount in zip(game.nodes, proposal.amounts, strict=True)
    ]
    upper = Fraction(1)
    for node, result, fill in zip(
        game.nodes, _profits(game, amounts), _path_sums(game, amounts), strict=True
    ):
        result += node.closing * (capacity - fill) if node.closing else 0
        numerator, denominator = game.problem.sense.ratio_of(result, node.optimum)
        if node.counts and numerator > upper * denominator:
            if not denominator:
                return None
            upper = short(numerator / denominator, up)
    dual = Dual(*({index: short(weight) for index, weight in part.items()} for part in proposal.dual))
    solution = Solution(short(forced_ratio(game, dual)), upper, amounts, dual)
    try:
        verify(game, solution)
    except EvidenceError:
        return None
    return solution


def _profits(game: Game, amounts: list[Fraction]) -> list[Fraction]:
    return _path_sums(game, [node.value * amount for node, amount in zip(game.nodes, amounts, strict=True)])


def _path_sums(game: Game, terms: list[Fraction]) -> list[Fraction]:
    sums = [Fraction(0)] * (len(terms) + 1)
    for index, node in enumerate(game.nodes):
        sums[index] = sums[node.parent] + terms[index]
    return sums[:-1]


def _orders_of_magnitude(game: Game) -> int:
    """Returns how many digits the spread of the values and of the weights can cancel."""
    spread = 0
    for numbers in ([node.value for node in game.nodes], [node.weight for node in game.nodes]):
        sizes = [
            number.numerator.bit_length() - number.denominator.bit_length() for number in numbers if number
        ]
        spread += max(sizes, default=0) - min(sizes, default=0)
    return math.ceil(spread * math.log10(2))


def _least_robustness(game: Game) -> Solution:
    measured = [node._replace(counts=node.closing is not None) for node in game.nodes]
    return _solution(replace(game, nodes=measured, robustness=None))


def _unreachable(game: Game, least: Solution) -> InputError:
    reachable = as_decimal(least.upper, Context(10, ROUND_CEILING))
    return InputError(
        f"robustness {spelled(game.robustness or Fraction(0))} is unreachable on this family; "
        f"the least reachable is {reachable}"
    )

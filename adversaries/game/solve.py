"""Solving a game: HiGHS proposes, longer arithmetic refines where needed, and the checker decides."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, localcontext
from fractions import Fraction
from functools import partial
from typing import Any

from okpverify.evidence.games.certificate import Dual, forced_ratio, owed
from okpverify.evidence.games.numbers import MAX_CERTIFICATE_DIGITS, as_decimal
from okpverify.evidence.games.one_max import best_stopping
from okpverify.evidence.games.record import Solution, game_record, verify
from okpverify.evidence.games.tree import Game, build_game, make_sequences
from okpverify.evidence.records.game import GameRecord
from okpverify.evidence.witness import EvidenceError
from okpverify.model.errors import InputError
from okpverify.model.notation import spelled
from okpverify.model.rationals import as_fmpq, from_fmpq
from okpverify.problems.setting import Setting

from .program import Proposal, propose
from .refine import Arithmetic, refine
from .vertex import exact_vertex

MAX_EXACT_NODES = 1000
MAX_VERTEX_NODES = 400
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
) -> GameRecord:
    """Finds and certifies a family's value. With `complete_only` the ratio counts only at sequences' ends."""
    family = make_sequences(sequences)
    game = build_game(family, setting, robustness, complete_only)
    return game_record(family, setting, complete_only, game, _solution(game))


def _solution(game: Game) -> Solution:
    if game.whole:
        return _one_max_solution(game)
    if game.trading and not _may_always_fall(game):
        return _trading_solution(game)
    proposal = propose(game) if len(game.nodes) <= MAX_SIMPLEX_NODES and not game.trading else None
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


def _may_always_fall(game: Game) -> bool:
    """Tells whether the lowest price follows every other price, and is measured wherever that one is."""
    floor = min(node.value for node in game.nodes)
    falls = {node.parent: node.counts for node in game.nodes if node.value == floor}
    return all(falls.get(at, -1) >= node.counts for at, node in enumerate(game.nodes) if node.value > floor)


def _one_max_solution(game: Game) -> Solution:
    ratio, amounts = best_stopping(game)
    if not isinstance(ratio, Fraction):
        raise _unreachable(game, _least_robustness(game))
    return Solution(ratio, ratio, amounts, Dual({}, {}, {}))


def _trading_solution(game: Game) -> Solution:
    if len(game.nodes) > MAX_SIMPLEX_NODES:
        raise InputError(
            f"a trading game may have {MAX_SIMPLEX_NODES:,} distinct prefixes, not {len(game.nodes):,}"
        )
    if not any(node.counts and node.optimum for node in game.nodes):
        return Solution(Fraction(1), Fraction(1), [Fraction(0)] * len(game.nodes), Dual({}, {}, {}))
    proposal = propose(game)
    if proposal and len(game.nodes) <= MAX_VERTEX_NODES and (vertex := exact_vertex(game, proposal)):
        with suppress(EvidenceError):
            verify(
                game, solution := Solution(1 / vertex.share, 1 / vertex.share, vertex.amounts, vertex.dual)
            )
            return solution
    if proposal and (rounded := _rounded(game, proposal, FLOAT_DIGITS)):
        return rounded
    if game.robustness and (least := _least_robustness(game)).lower > game.robustness:
        raise _unreachable(game, least)
    raise InputError("this trading game cannot be solved to 1e-9 in floats; narrow its prices, or use fewer")


def _is_small(game: Game) -> bool:
    """Tells whether the exact optimum is short. It is about as long as the values' least common multiple."""
    multiple = 1
    for node in game.nodes:
        multiple = math.lcm(multiple, node.value.numerator or 1)
        if len(game.nodes) > MAX_EXACT_NODES or len(game.nodes) * multiple.bit_length() > MAX_EXACT_BITS:
            return False
    return True


def _exact(game: Game, guess: Fraction | None) -> Solution | None:
    """Returns the exact optimum, or None if it is too long to write."""
    rationals = Arithmetic(as_fmpq, from_fmpq, margin=Fraction(0))
    if (optimum := refine(game, guess, rationals)) is None:
        raise _unreachable(game, _least_robustness(game))
    value = 1 / optimum.share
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
        implied = 0 < amount < node.weight and profit == owed(node, ratio, game.robustness)
        strategy.append(None if implied else amount)
    return strategy


def _rounded(game: Game, proposal: Proposal, digits: int) -> Solution | None:
    """Rounds the proposal to decimals, or returns None if the bounds that they certify are too far apart."""
    down, up = Context(digits, ROUND_FLOOR), Context(digits, ROUND_CEILING)

    def short(number: Fraction, context: Context = down) -> Fraction:
        return Fraction(as_decimal(number, context))

    fullest = max(Fraction(1), *_path_sums(game, [short(amount, up) for amount in proposal.amounts]))
    amounts = [
        min(node.weight, short(amount / fullest))
        for node, amount in zip(game.nodes, proposal.amounts, strict=True)
    ]
    upper = Fraction(1)
    for node, profit, sold in zip(
        game.nodes, _profits(game, amounts), _path_sums(game, amounts), strict=True
    ):
        profit += node.value * max(Fraction(0), 1 - sold) if game.trading else 0
        if node.counts and node.optimum > upper * profit:
            if not profit:
                return None
            upper = short(node.optimum / profit, up)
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
    return _solution(
        replace(game, nodes=[node._replace(counts=True) for node in game.nodes], robustness=None)
    )


def _unreachable(game: Game, least: Solution) -> InputError:
    reachable = as_decimal(least.upper, Context(10, ROUND_CEILING))
    return InputError(
        f"robustness {spelled(game.robustness or Fraction(0))} is unreachable on this family; "
        f"the least reachable is {reachable}"
    )

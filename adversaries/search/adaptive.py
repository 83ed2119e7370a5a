"""The adversary that plays: it watches each decision, and branches on copies of the algorithm's state."""

from itertools import count
from random import Random

from .arena import Arena, Trial
from .moves import Move, endings, preludes, random_move, replies
from .openings import standard_openings, sweeps
from .plans import Plan, admitted
from .space import BESIDE, between

_BEAM_WIDTH, _BEAM_DEPTH, _BEAM_MOVES = 3, 4, 8
_CHASE_STEPS = 40


def open_with_classics(arena: Arena, rng: Random) -> None:
    for plan in standard_openings(arena):
        arena.test(plan)
    _try_pairs(arena, rng)


def sweep(arena: Arena, rng: Random) -> None:
    """Looks for a fault that hides in a narrow band of values or of fills, where nothing leads toward it."""
    until = arena.archive.evaluations + 0.6 * arena.left
    for plan in sweeps(arena, rng):
        arena.test(plan)
        if arena.archive.evaluations > until:
            break
    _try_pairs(arena, rng)


def _try_pairs(arena: Arena, rng: Random) -> None:
    """Replies to each first move, in a random order."""
    predictions = arena.problem.predictions()
    starts = [Plan(told, tuple(move)) for told in predictions for move in preludes(arena.space(told))]
    rng.shuffle(starts)
    for start in starts:
        arena.branch_from(start)
        space = arena.space(start.prediction)
        answers = replies(space)
        for move in endings(space, start.blocks[-1].last) + rng.sample(answers, min(8, len(answers))):
            arena.test(start.then(move))
    play(arena, rng)


def play(arena: Arena, rng: Random) -> None:
    for turn in count(rng.randrange(2)):
        start = Plan(arena.problem.random_prediction(rng), ())
        if turn % 2:
            _chase(arena, start, rng, arena.archive.evaluations + arena.budget / 4)
        else:
            _beam(arena, start, rng)


def _beam(arena: Arena, start: Plan, rng: Random) -> None:
    """Keeps the few positions that promise most, judged by how badly the game can end from them."""
    space, beam = arena.space(start.prediction), [start]
    for _ in range(_BEAM_DEPTH):
        positions: dict[tuple[float, float], tuple[float, Plan]] = {}
        for plan in beam:
            latest = plan.blocks[-1].last if plan.blocks else space.low
            moves = [random_move(space, rng, latest) for _ in range(_BEAM_MOVES * _BEAM_WIDTH // len(beam))]
            for move in moves + _reactions(arena, plan, rng):
                position = admitted(space, plan.then(move))
                if position != plan and position.length <= space.handy_items:
                    now, threat = _threat(arena, position)
                    # Against a good algorithm most positions tie, so capacity spent and chance break the tie.
                    promise = threat * (1 + 0.1 * now.fill + 0.05 * rng.random())
                    positions.setdefault((round(now.fill, 6), round(now.score, 6)), (promise, position))
        beam = [plan for _, plan in sorted(positions.values(), key=lambda pair: -pair[0])[:_BEAM_WIDTH]]
        if not beam:
            return


def _threat(arena: Arena, position: Plan) -> tuple[Trial, float]:
    arena.branch_from(position)
    now = arena.test(position)
    moves = endings(arena.space(position.prediction), position.blocks[-1].last)
    return now, max(now.score, *(arena.test(position.then(move)).score for move in moves))


def _reactions(arena: Arena, plan: Plan, rng: Random) -> list[Move]:
    """Moves made to measure: around the room that is left, and around the price that the algorithm asks."""
    space = arena.space(plan.prediction)
    arena.branch_from(plan)
    room = 1 - sum(arena.test(plan).amounts[: plan.length])
    value = rng.choice((space.high, space.upper, space.random_value(rng)))
    moves = [space.load(value, room + extra) for extra in (0, space.lightest) if room > space.lightest]
    refused, accepted = _asking_price(arena, plan, space.unit, space.low)
    moves += [space.load(refused, 1)] if refused else []
    return moves + ([space.load(accepted, space.random_total(rng))] if accepted else [])


def _asking_price(arena: Arena, plan: Plan, weight: float, floor: float) -> tuple[float | None, float | None]:
    """The highest value from `floor` up that it would now refuse, and the lowest that it would buy at."""
    space, position = arena.space(plan.prediction), plan.length

    def buys(value: float) -> bool:
        amounts = arena.test(plan.then([space.block(value, value, 1, weight)])).amounts
        return len(amounts) > position and amounts[position] > 1e-3 * weight

    refused, accepted = floor, space.high
    if buys(refused):
        return None, refused
    # The promise may leave no room for an item above the prediction.
    if not buys(accepted) and (refused >= space.upper or not buys(accepted := space.upper)):
        return space.high, None
    while accepted > refused * (1 + 4 * BESIDE):
        middle = space.value(between(refused, accepted))
        refused, accepted = (refused, middle) if buys(middle) else (middle, accepted)
    return refused, accepted


def _chase(arena: Arena, plan: Plan, rng: Random, until: float) -> None:
    """Keeps selling at the lowest price that it accepts, and tries a flood just below each such price."""
    space = arena.space(plan.prediction)
    lot = (
        rng.choice((1, 1, 1 / 4, 1 / 16)) if space.unit == 1 else max(space.unit, rng.choice((1 / 8, 1 / 32)))
    )
    price = space.low
    for _ in range(_CHASE_STEPS):
        arena.branch_from(plan)
        refused, accepted = _asking_price(arena, plan, min(lot, space.unit), price)
        for move in endings(space, refused) if refused else ():
            arena.test(plan.then(move))
        if accepted is None or arena.archive.evaluations > until:
            return
        # An algorithm whose price creeps up would otherwise be chased for ever.
        price = accepted if refused is None else space.value(accepted * rng.choice((1, 1, 1.05, 1.3)))
        plan = admitted(space, plan.then(space.load(price, lot)))

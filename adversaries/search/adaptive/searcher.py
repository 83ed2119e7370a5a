"""The adversary that plays: it watches each decision, and branches on copies of the algorithm's state."""

from itertools import count
from random import Random

from ..candidates.candidate import Candidate, admitted
from ..evaluation.evaluator import Evaluator, Trial
from .boundaries import asking_price
from .floods import flood_thresholds
from .moves import Move, endings, preludes, random_move, replies
from .openings import standard_openings, sweeps

_BEAM_WIDTH, _BEAM_DEPTH, _BEAM_MOVES = 3, 4, 8
_CHASE_STEPS = 40
_CREEPS = (1, 1, 1.05, 1.3)


def open_with_classics(evaluator: Evaluator, rng: Random) -> None:
    if evaluator.hunt.setting.problem.has_deadline:
        with evaluator.allowance(evaluator.left / 2):
            flood_thresholds(evaluator)
    for candidate in standard_openings(evaluator):
        evaluator.test(candidate)
    _try_pairs(evaluator, rng)


def sweep(evaluator: Evaluator, rng: Random) -> None:
    """Looks for a fault that hides in a narrow band of values or of fills, where nothing leads toward it."""
    until = evaluator.archive.evaluations + 0.6 * evaluator.left
    for candidate in sweeps(evaluator, rng):
        evaluator.test(candidate)
        if evaluator.archive.evaluations > until:
            break
    _try_pairs(evaluator, rng)


def _try_pairs(evaluator: Evaluator, rng: Random) -> None:
    """Tries some replies to each first move, in a random order."""
    predictions = evaluator.hunt.predictions()
    starts = [
        Candidate(told, tuple(move)) for told in predictions for move in preludes(evaluator.space(told))
    ]
    rng.shuffle(starts)
    for start in starts:
        evaluator.branch_from(start)
        space = evaluator.space(start.prediction)
        answers = replies(space)
        for move in endings(space, start.blocks[-1].last) + rng.sample(answers, min(8, len(answers))):
            evaluator.test(start.then(move))
    play(evaluator, rng)


def play(evaluator: Evaluator, rng: Random) -> None:
    for turn in count(rng.randrange(2)):
        start = Candidate(evaluator.hunt.random_prediction(rng), ())
        if turn % 2:
            _chase(evaluator, start, rng, evaluator.archive.evaluations + evaluator.budget / 4)
        else:
            _beam(evaluator, start, rng)


def _beam(evaluator: Evaluator, start: Candidate, rng: Random) -> None:
    """Keeps the few positions that promise most, judged by how badly the game can end from them."""
    space, beam = evaluator.space(start.prediction), [start]
    for _ in range(_BEAM_DEPTH):
        positions: dict[tuple[float, float], tuple[float, Candidate]] = {}
        for candidate in beam:
            latest = candidate.blocks[-1].last if candidate.blocks else space.worst
            moves = [random_move(space, rng, latest) for _ in range(_BEAM_MOVES * _BEAM_WIDTH // len(beam))]
            for move in moves + _reactions(evaluator, candidate, rng):
                position = admitted(space, candidate.then(move))
                if position != candidate and position.length <= space.handy_items:
                    now, threat = _threat(evaluator, position)
                    # Against a good algorithm most positions tie, so capacity spent and chance break the tie.
                    promise = threat * (1 + 0.1 * now.fill + 0.05 * rng.random())
                    positions.setdefault((round(now.fill, 6), round(now.score, 6)), (promise, position))
        beam = [
            candidate for _, candidate in sorted(positions.values(), key=lambda pair: -pair[0])[:_BEAM_WIDTH]
        ]
        if not beam:
            return


def _threat(evaluator: Evaluator, position: Candidate) -> tuple[Trial, float]:
    evaluator.branch_from(position)
    now = evaluator.test(position)
    moves = endings(evaluator.space(position.prediction), position.blocks[-1].last)
    return now, max(now.score, *(evaluator.test(position.then(move)).score for move in moves))


def _reactions(evaluator: Evaluator, candidate: Candidate, rng: Random) -> list[Move]:
    """Returns moves that fit this position: around the room left, and the price that the algorithm asks."""
    space = evaluator.space(candidate.prediction)
    evaluator.branch_from(candidate)
    fill = sum(evaluator.test(candidate).amounts[: candidate.length])
    room = 1 - fill / space.setting.problem.in_floats.capacity
    value = rng.choice((space.best, space.far, space.random_value(rng)))
    moves = [space.load(value, room + extra) for extra in (0, space.lightest) if room > space.lightest]
    refused, accepted = asking_price(evaluator, candidate, space.unit, space.worst)
    moves += [space.load(refused, 1)] if refused else []
    return moves + ([space.load(accepted, space.random_total(rng))] if accepted else [])


def _chase(evaluator: Evaluator, candidate: Candidate, rng: Random, until: float) -> None:
    """Keeps offering the worst price that it accepts, and tries a flood just short of each such price."""
    space = evaluator.space(candidate.prediction)
    lot = (
        rng.choice((1, 1, 1 / 4, 1 / 16)) if space.unit == 1 else max(space.unit, rng.choice((1 / 8, 1 / 32)))
    )
    price = space.worst
    pause = space.load(price, 0) if space.setting.switching_cost and rng.random() < 0.5 else []
    for _ in range(_CHASE_STEPS):
        evaluator.branch_from(candidate)
        refused, accepted = asking_price(evaluator, candidate, min(lot, space.unit), price)
        for move in endings(space, refused) if refused else ():
            evaluator.test(candidate.then(move))
        if accepted is None or evaluator.archive.evaluations > until:
            return
        # An algorithm whose price creeps up would otherwise be chased for ever.
        price = accepted if refused is None else space.value(space.bettered(accepted, rng.choice(_CREEPS)))
        candidate = admitted(space, candidate.then(space.load(price, lot) + pause))

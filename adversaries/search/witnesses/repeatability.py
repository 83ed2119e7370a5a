"""How a user's code behaves from run to run: whether it is random, leaks state, or can be copied."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from okpverify.algorithms.protocol import Played
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.searches import faulted_witness
from okpverify.problems.rules import Fault
from okpverify.usercode import USER_ERRORS, Chance, UserAlgorithm, holdings, user_code
from okpverify.usercode.lookahead import first_difference

from ..candidates.candidate import Candidate, completed, expanded, prefix
from ..hunt import Hunt, Table
from .confirm import case_of

_REPEATS = 12


def probes(hunt: Hunt) -> list[Candidate]:
    """Returns short instances that make most algorithms use their state, each with its own prediction."""
    candidates, predictions = [], hunt.predictions()
    for turn in range(3):
        prediction = predictions[turn % len(predictions)]
        space = Table(hunt, prediction).space
        start, far, best = space.near if space.promised else space.worst, space.far, space.best
        blocks = (
            [space.block(far, far, 1, 1)],
            [space.block(space.worst, best, 16, 1 / 8), space.block(far, far, 4, 1 / 4)],
            [space.block(start, start, 3, 0.5), space.block(best, start, 6, 1 / 4)],
        )[turn]
        candidates.append(completed(space, Candidate(prediction, tuple(blocks))))
    return candidates


def examine(hunt: Hunt, candidates: Sequence[Candidate]) -> tuple[Hunt, WitnessRecord | None]:
    """Plays each candidate on freshly loaded code, and again after the others.

    Returns the hunt with what that taught, and a witness if state leaks between runs.
    """
    if not (user := user_code(hunt.algorithm)):
        return hunt, None
    if not (draws := user.draws_at_import):
        return _examined(hunt, user, candidates)
    if draws == "unseeded":
        return replace(hunt, randomized=True, redraws=True, repeatable=False), None
    # The seed fixes the import, so the rest can be examined on one draw.
    hunt, leak = _examined(replace(hunt, randomized=True, redraws=False), user, candidates)
    return replace(hunt, redraws=True), leak


def _examined(
    hunt: Hunt, user: UserAlgorithm, candidates: Sequence[Candidate]
) -> tuple[Hunt, WitnessRecord | None]:
    if not hunt.repeatable:
        return hunt, None
    unrepeatable = replace(hunt, randomized=True, repeatable=False)
    kept, firsts, sources = holdings.kept_state(user.target), [], set[str]()
    for candidate in candidates:
        fresh = user.reloaded()
        with fresh.guard(quiet=True), Chance(fresh.target) as chance:
            firsts.append(_play(replace(hunt, algorithm=fresh), candidate))
        sources |= chance.sources.keys()
    if sources & {"own", "entropy"}:
        return unrepeatable, None
    if "shared" in sources and not hunt.shares_generators:
        return _examined(replace(hunt, randomized=True, shares_generators=True), user, candidates)
    if not hunt.randomized and ("rng" in sources or ("seeded" in sources and "seed" in user.reading.roles)):
        return _examined(replace(hunt, randomized=True), user, candidates)
    # A clock is mostly read to time the run, so only the answers can tell whether it decides them.
    chancy = "clock" in sources
    order = [0, *range(len(candidates))] * (_REPEATS if chancy and not hunt.randomized else 2)
    warm = replace(hunt, algorithm=(copy := user.reloaded()))
    for turn, index in enumerate(order):
        if not _differ(firsts[index], later := _play(warm, candidates[index])):
            continue
        if copy.target is user.target:
            # It cannot be loaded afresh, so the leak has to show in what the code holds on to.
            leaked = not chancy and holdings.kept_state(user.target) != kept
            leak = _leak(hunt, candidates[index], firsts[index], later) if leaked else None
        else:
            leak = _recurring_leak(hunt, [candidates[earlier] for earlier in order[:turn]], candidates[index])
        return (hunt, leak) if leak else (unrepeatable, None)
    return hunt, None


def _play(hunt: Hunt, candidate: Candidate) -> Played:
    table = Table(hunt, candidate.prediction)
    return table.play(*expanded(table.space, candidate.blocks))


def _differ(one: Played, other: Played) -> bool:
    return len(one.amounts) != len(other.amounts) or first_difference(one.amounts, other.amounts) is not None


def _recurring_leak(hunt: Hunt, history: list[Candidate], candidate: Candidate) -> WitnessRecord | None:
    """Finds a short input with the same two differing answers every time, which chance would not give."""

    def answers(candidate: Candidate) -> tuple[Played, Played]:
        first, warm = _play(hunt.reloaded(), candidate), hunt.reloaded()
        return first, [_play(warm, earlier) for earlier in (*history, candidate)][-1]

    space = Table(hunt, candidate.prediction).space
    for short in dict.fromkeys(
        completed(space, prefix(space, candidate, n)) for n in (1, 2, 4, 16, candidate.length)
    ):
        if _differ(*(pair := answers(short))):
            recurs = not any(any(map(_differ, pair, answers(short))) for _ in range(_REPEATS))
            return _leak(hunt, short, *pair) if recurs else None
    return None


def _leak(hunt: Hunt, candidate: Candidate, first: Played, later: Played) -> WitnessRecord | None:
    at = first_difference(first.amounts, later.amounts)
    if at is None:
        at, change = min(len(first.amounts), len(later.amounts)), "it fails in one run and not in another"
    else:
        taking = hunt.setting.problem.words.taking(f"{first.amounts[at]:.9g}", at + 1)
        change = f"it {taking} in a first run, but {later.amounts[at]:.9g} after other runs"
    message = (
        f"State leaks between runs: on the same input, {change}. "
        "A single run cannot show this. Look for a class attribute, a global or a mutable default argument."
    )
    case = case_of(hunt, candidate)
    return case and faulted_witness(*case.subject(), later.amounts, Fault("not-online", at + 1, message))


def can_fork(hunt: Hunt, candidate: Candidate) -> bool:
    """Tells whether a copy made in mid-run goes on as the original would, and leaves the original alone."""
    table = Table(hunt, candidate.prediction)
    values, weights = expanded(table.space, candidate.blocks)
    whole, run, half = table.play(values, weights), table.start(), len(values) // 4
    run.offer(values[:half], weights[:half])
    with suppress(*USER_ERRORS):
        branches = (run.fork(), run.fork(), run)
        return all(
            branch.offer(values[half:], weights[half:]).amounts == whole.amounts[half:] for branch in branches
        )
    return False

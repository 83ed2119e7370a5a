"""What to tell the user when the code cannot be read."""

import reprlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from okpverify.usercode.conventions.answers.results import is_list, is_scalar, name_cost
from okpverify.usercode.conventions.answers.traits import PENALTIES
from okpverify.usercode.conventions.answers.trials import Candidate, Trial
from okpverify.usercode.conventions.calls.entries import Entry
from okpverify.usercode.conventions.calls.fillings import Mode, Slot
from okpverify.usercode.conventions.calls.proposals import Proposal
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.dialects import is_switching_cost
from okpverify.usercode.conventions.clues.overrides import returns_of
from okpverify.usercode.conventions.clues.vocabulary import is_size, is_trust, may_mean, meanings
from okpverify.usercode.conventions.weights import GUESS, ILLEGAL_AMOUNT, LESS_USUAL, UNCOMMON, WEAK
from okpverify.usercode.guard import Overdue
from okpverify.usercode.missing import MissingError
from okpverify.usercode.origin import blame, described
from okpverify.usercode.reading.value import needs_of, roles_of
from okpverify.usercode.reading.wording import call_words, path_words

SUPPLIED_BY = {
    "L": "--range L U",
    "U": "--range L U",
    "prediction": "--prediction V",
    "lower": "--interval LOWER UPPER",
    "upper": "--interval LOWER UPPER",
    "max_weight": "--max-weight E",
}
SINGLE_SEATS = (
    "it takes no weights, but each request for a fare class has one; let it take the number of seats that "
    "are asked for, or give --trading or --buying if it trades at these prices"
)
_ROLES = "values, totals, weights, items, weight,value, L, U, prediction, capacity or n"
_SHAPES = "amounts, fractions, flags, indices, items or profit, after PART: if it is a part of the result"


class Failure(NamedTuple):
    """Why a proposal gave no plausible reading."""

    entry: Entry
    proposal: Proposal
    error: BaseException | None
    closest: Candidate | None = None
    answers: Sequence[Any] = ()
    """What it returned, for each item or for all."""
    items: int = 0
    is_random: bool = False
    untied: Candidate | None = None
    """A variable that looks like the decisions, but that does not agree with what is returned."""

    @staticmethod
    def of(entry: Entry, trial: Trial, candidates: Sequence[Candidate]) -> "Failure":
        closest = min(
            (c for c in candidates if any(map(any, c.taken.values()))), key=lambda c: c.score, default=None
        )
        answers = [row.get(("return",)) for row in trial.first.rows]
        return Failure(
            entry,
            trial.proposal,
            trial.first.error,
            closest,
            answers,
            len(trial.probe.values),
            trial.is_random,
        )

    @property
    def may_be_a_fault(self) -> bool:
        """Whether it crashed, or answered in what is at least the right kind of thing."""
        if self.error:
            # A function that cannot even start on lists of floats wants something else.
            mismatch = () if self.proposal.reading.stepwise else (TypeError, AttributeError)
            return not isinstance(self.error, (MissingError, *mismatch))
        if self.proposal.reading.stepwise:
            return any(x is not None and is_scalar(x) for x in self.answers) or (
                self.closest is None and all(x is None for x in self.answers)
            )
        listed = self.answers[0]
        return is_list(listed) and not isinstance(listed, Mapping | set) and all(map(is_scalar, listed))

    @property
    def has_wrong_length(self) -> bool:
        return not (self.error or self.proposal.reading.stepwise) and len(self.answers[0]) != self.items


def likeliest(entries: Sequence[Entry]) -> Entry:
    """The first that names the items. Failing that, what a factory makes comes before the factory."""
    players = (entry for entry in entries if entry.start and entry.call and entry.call.slots)
    return next((entry for entry in entries if any(map(_is_items, entry.slots))), next(players, entries[0]))


def unreadable(entries: Sequence[Entry], failures: Sequence[Failure], slots: Slots, name: str) -> str:
    """Says why no reading was found, for the likeliest entry point."""
    for failure in failures:
        if isinstance(failure.error, MissingError):
            return str(failure.error)
    entry = likeliest(entries)
    if not slots.bare_prices and _is_trader(entry):
        if slots.setting.values:
            return SINGLE_SEATS
        return "it takes prices but no weights; give --trading if it sells, or --buying if it buys"
    tried = sorted((f for f in failures if f.entry is entry), key=lambda failure: failure.error is not None)
    placed = {n for f in tried[:1] for n, source in f.proposal.reading.fields if "weight" in roles_of(source)}
    placed = placed if any(map(_is_items, entry.slots)) else set()  # Alone, a guess at the weights is idle.
    unknown = [
        s.name for s in entry.slots if s.required and s.name not in placed and not _is_known(s, entry, slots)
    ]
    if not (tried or unknown or any(map(_is_items, entry.slots))):
        return (
            "it takes no items; name a function of the items, or a class with a method that is given them, "
            "such as a method offer(value, weight), or say which argument holds them, as in --arg "
            "NAME=items"
        )
    if unknown:
        return _missing(unknown, entry, slots)
    if untied := next((failure for failure in tried if failure.untied), None):
        return _untied(untied, name)
    if not tried:
        names = ", ".join(slot.name for slot in entry.slots)
        return f"cannot tell which of its arguments ({names}) hold the values and the weights; {_say()}"
    return failed(tried[0], name)


def failed(failure: Failure, name: str) -> str:
    called, error = f"called as {call_words(failure.proposal.reading, name)}", failure.error
    if isinstance(error, Overdue):
        return (
            f"{called}, it was still running at {blame(error)} after the time limit. "
            f"If that is the wrong call, {_say()}"
        )
    if error:
        return (
            f"{called}, it fails on an easy input, at {described(error)}. If that is the wrong call, {_say()}"
        )
    if failure.closest is None or (failure.proposal.is_native and failure.may_be_a_fault):
        answer = reprlib.repr(failure.answers[0])
        return (
            f"{called}, it returned {answer}, which does not say what it took; give --returns SHAPE "
            f"({_SHAPES})"
        )
    traits = failure.closest.traits
    acts = " and ".join(
        trait for trait in PENALTIES if trait in traits and PENALTIES[trait] >= ILLEGAL_AMOUNT
    )
    return (
        f"{called}, it {acts or 'does not act like an algorithm'} on easy inputs, so it has probably been "
        f"misread; {_say()}, or confirm the reading with --returns "
        f"{returns_of(failure.closest.reading.result)}"
    )


def _untied(failure: Failure, name: str) -> str:
    assert failure.untied
    result = failure.untied.reading.result
    answer = next((answer for answer in failure.answers if answer is not None), None)
    return (
        f"called as {call_words(failure.proposal.reading, name)}, it returned {reprlib.repr(answer)}. "
        f"What it returns is what is judged, and that does not agree with {path_words(result.path)}; "
        f"say what it returns with --returns SHAPE ({_SHAPES}), or judge the variable instead with "
        f"--returns {returns_of(result)}"
    )


def guessed(candidate: Candidate, name: str) -> str | None:
    """A number that only changes the units, and that the code fills up to, is the capacity by any name."""
    reading, sure = candidate.reading, ["capacity"] if "fills up" in candidate.traits else []
    weak = candidate.proposal.filling.weak
    guesses = {argument: role for argument, role, cost in weak if cost >= GUESS and role not in sure}
    if not guesses and candidate.is_far_fetched:
        return f"it fails when called as {call_words(reading, name)}, but that is a guess; {_say()}"
    if not guesses:
        return _unsure_of_the_optimum(candidate) or _unsure_of_the_variable(candidate)
    roles = " ".join(f"--arg {argument}={role}" for argument, role in guesses.items())
    params = " ".join(f"--param {argument}=VALUE" for argument in guesses)
    return (
        f"it fails when called as {call_words(reading, name)}, but that is a guess; give {roles}, or {params}"
    )


def _unsure_of_the_optimum(candidate: Candidate) -> str | None:
    """The profit behind a ratio depends on the code's own optimum, and for whole items that may be any."""
    is_unsure = candidate.reading.result.shape == "ratio" and candidate.setting.problem.packs_whole_items
    if not is_unsure or candidate.trial.bench.overrides.returns:
        return None
    return (
        "it fails if the ratio that it returns is against an optimum that splits items; give --returns "
        f"{returns_of(candidate.reading.result)} to confirm that, or let it return its decisions"
    )


def _unsure_of_the_variable(candidate: Candidate) -> str | None:
    """Code keeps many things, and is not accused over one that nothing marks as its decisions."""
    reading, bench = candidate.reading, candidate.trial.bench
    if reading.result.path[0] == "return" or bench.overrides.returns or reading.reports or candidate.support:
        return None
    if "prefers better values" in candidate.traits or name_cost(reading.result, bench.returned_names) < 0:
        return None
    return (
        f"it fails if {path_words(reading.result.path)} holds its decisions, but that is a guess; give "
        f"--returns {returns_of(reading.result)} to confirm it, or let it return them"
    )


def _say() -> str:
    return f"say what an argument is with --arg NAME=ROLE ({_ROLES})"


def _is_items(slot: Slot) -> bool:
    return slot.required and any(may_mean(slot.name, role) for role in ("item", "value", "total", "weight"))


def _is_trader(entry: Entry) -> bool:
    plain = {role for slot in entry.slots for role, cost in meanings(slot.name).items() if cost < WEAK}
    return (
        "value" in plain and not plain & {"weight", "item"} and not any(is_size(s.name) for s in entry.slots)
    )


def _is_known(slot: Slot, entry: Entry, slots: Slots) -> bool:
    modes: tuple[Mode, ...] = ("whole", "step")
    options = (option for mode in modes for option in slots.options(slot, mode, entry.slots))
    return _is_items(slot) or any(option.cost < WEAK + UNCOMMON and not option.weak for option in options)


def _missing(unknown: Sequence[str], entry: Entry, slots: Slots) -> str:
    """Names at once the arguments that nothing supplies, and the flags that the others need."""
    holders = _holders(unknown, entry, slots)
    flags = [f"--arg {name}={role}" for name, role in holders.items()]
    flags += [_flag_for(name, slots) for name in unknown if name not in holders]
    needs = needs_of(
        {
            role
            for slot in entry.slots
            if slot.required
            for role, cost in meanings(slot.name).items()
            if cost < LESS_USUAL
        }
    )
    lacking = needs & {"L", "U", "max_weight"} - slots.setting.variables().keys()
    flags += sorted({SUPPLIED_BY[name] for name in lacking})
    names = " and ".join(filter(None, (", ".join(map(repr, unknown[:-1])), repr(unknown[-1]))))
    fees = [name for name in unknown if _flag_for(name, slots) == "--switching-cost B"]
    other = "".join(f"--param {name}=VALUE if that is no switching cost, or " for name in fees)
    noun = "arguments" if len(unknown) > 1 else "argument"
    return f"it asks for the unknown {noun} {names}; give {' '.join(flags)}, or {other}{_say()}"


def _holders(unknown: Sequence[str], entry: Entry, slots: Slots) -> dict[str, str]:
    """The unknown arguments that may hold the items, with their roles. A number is never made a list."""
    if any(map(_is_items, entry.slots)):
        return {}
    survey, roles = slots.survey, ("value",) if slots.bare_prices else ("value", "weight")
    names = [name for name in unknown if not (is_trust(name) or survey.calls(name))]
    if any(name in survey.sequences for name in names):
        names = [name for name in names if not survey.is_a_number(name)]
    elif entry.call and entry.call.slots:
        names = [name for name in names if any(slot.name == name for slot in entry.call.slots)]
    ending = "" if any(map(survey.is_a_number, names[: len(roles)])) else "s"
    return {name: role + ending for name, role in zip(names, roles, strict=False)}


def _flag_for(name: str, slots: Slots) -> str:
    is_fee = slots.bare_prices and not slots.setting.switching_cost and is_switching_cost(name)
    what = "FUNCTION" if slots.survey.calls(name) else "VALUE"
    return "--switching-cost B" if is_fee else f"--param {name}={what}"


def several(entries: Sequence[Entry]) -> str:
    names = [entry.call.name for entry in entries if entry.call]
    return (
        f"its methods {', '.join(names)} each look like an algorithm; name one, as in "
        f"file.py:Class.{names[0]}"
    )

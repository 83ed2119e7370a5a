"""Signs that the code is for another problem than the setting's, so that it must not be judged by this one.

Names suggest the other problem, and the code is then read in that setting to confirm it.
"""

import ast
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from okpverify.model.errors import InputError
from okpverify.model.notation import exact, spelled
from okpverify.problems.problem import Sense
from okpverify.problems.setting import Setting
from okpverify.usercode.conventions.answers import traders, traits
from okpverify.usercode.conventions.answers.trials import Candidate
from okpverify.usercode.conventions.calls.entries import Entry
from okpverify.usercode.conventions.calls.slots import Slots
from okpverify.usercode.conventions.clues.dialects import is_a_count, is_about_fares, meanings_in
from okpverify.usercode.conventions.clues.survey import definition
from okpverify.usercode.conventions.clues.vocabulary import is_plural, is_size, may_mean, meanings
from okpverify.usercode.conventions.complaints import SINGLE_SEATS, Failure
from okpverify.usercode.conventions.weights import WEAK
from okpverify.usercode.reading.value import CLASS_ROLES, ITEM_ROLES, TOTALS, built_in, named_roles

_SOME_UNITS, _MOST_UNITS = Fraction(4), 10**6
_BUYS = re.compile(r"(?<![a-z])(buy(?!er)|bought|purchas|procure)")
_BUYER = re.compile("buy|bought|purchas|procure")
_SELLS = re.compile(r"(?<![a-z])(sell(?!er)|sold)")
_ADWORDS = re.compile(r"ad_?words|advertiser|bidders|budgets")
_KNAPSACKS = re.compile(r"(?<![a-z])(capacities|knapsacks|servers|machines)(?![a-z])")
_DIRECTIONS = {
    Sense.MAXIMISE: ("sells at high prices", "--trading"),
    Sense.MINIMISE: ("buys at low prices", "--buying"),
}


class Misfits:
    def __init__(
        self, entry: Entry, slots: Slots, best: Candidate | None, read: Callable[[Setting], Candidate | None]
    ) -> None:
        """`best` is the best reading in the user's setting, and `read` finds the best in another."""
        self._entry, self._slots, self._best, self._read = entry, slots, best, read
        self._setting, self._survey = slots.setting, slots.survey

    def refusal(self, failures: Sequence[Failure]) -> str | None:
        """Says which problem the code is for, and which flags choose that."""
        found = self._uncovered() or self._fares(failures)
        if self._setting.problem.has_deadline:
            return found or self._units() or self._direction(failures) or self._fees()
        return found or self._trader()

    def caveat(self) -> str | None:
        """Says what to give in place of an accusation, where the names alone point to fare classes."""
        setting, best, survey = self._setting, self._best, self._survey
        if setting.values or not best or best.reading.roles & {"L", "U", "range"} or self._slots.bare_prices:
            return None
        if self._slots.overrides.returns or not re.search(r"(?<![a-z])fares?(?![a-z])", survey.text):
            return None
        listed = next((x for x in self._fare_lists() if setting.range in (None, (x[0], x[-1]))), None)
        if not (listed or survey.equalled):
            return None
        return (
            f"it fails on values from the whole range, but it has fare classes; give {_values_flag(listed)}"
        )

    @staticmethod
    def _is_sound(candidate: Candidate | None) -> bool:
        """Whether the code acts like an algorithm for this problem, or for the same trade in reverse."""
        signs = {"prefers better values", traders.REVERSED}
        return bool(candidate and candidate.traits & signs and not candidate.traits & traits.WRONG)

    def _in(self, **changes: Any) -> Candidate | None:
        """The best reading in a changed setting, if the code acts like an algorithm there."""
        found = self._read_in(**changes)
        return found if self._is_sound(found) else None

    def _read_in(self, **changes: Any) -> Candidate | None:
        with suppress(InputError):
            return self._read(replace(self._setting, **changes))
        return None

    def _uncovered(self) -> str | None:
        text, best = self._survey.text, self._best
        if _ADWORDS.search(text) and not best:
            return "it shares items among several budgets, and AdWords is not covered"
        if len(sizes := self._sizes()) > 1:
            return f"its items have both {sizes[0]} and {sizes[1]}, and several resources are not covered"
        asked = " ".join(slot.name.lower() for slot in self._entry.slots if slot.name != "capacities")
        if _KNAPSACKS.search(asked if best else text) and not self._slots.bare_prices:
            return "it fills several knapsacks or resources, and several resources are not covered"
        is_both = _BUYS.search(text) and _SELLS.search(text)
        if is_both and (not best or (self._slots.bare_prices and self._goes_both_ways(best))):
            return "it both buys and sells, and two-way trading is not covered"
        return None

    def _sizes(self) -> list[str]:
        """The most names that one item has for what it needs of a resource."""
        survey, groups = self._survey, list[Iterable[str]]()
        if self._best:
            groups.append(name for name, role in named_roles(self._best.reading.fields) if role in ITEM_ROLES)
        else:
            required = [slot.name for slot in self._entry.slots if slot.required and not slot.name.isupper()]
            groups += [[name for name in required if is_plural(name) == many] for many in (True, False)]
            parts = (*survey.attributes.items(), *survey.keys.items())
            groups += [*survey.unpacked, *(names for base, names in parts if may_mean(base, "item"))]
        named = (
            [n for n in dict.fromkeys(g) if is_size(n) and n not in self._slots.overrides.args]
            for g in groups
        )
        return [] if self._slots.bare_prices else max(named, key=len)

    def _goes_both_ways(self, best: Candidate) -> bool:
        """Whether it answers with amounts of both signs, or with a total that is not that of one trade."""
        reading = best.reading
        if reading.result.shape in TOTALS:
            return best.support < 2 and not self._is_sound(best)
        if reading.result.shape == "rest":
            reading = replace(reading, result=reading.result._replace(shape="amounts"))
        amounts = (amount for name in best.taken for amount in best.trial.amounts(name, reading))
        return "takes far too much" in best.traits or min(amounts, default=0) < -1e-6

    def _fares(self, failures: Sequence[Failure]) -> str | None:
        if self._setting.values or self._slots.bare_prices or self._is_sound(self._best):
            return None
        errors = [failure.error for failure in failures] + ([self._best.trial.error] if self._best else [])
        looks_up = any(map(_is_missed_value, errors))
        for listed in list(self._fare_lists())[:4] if looks_up or not self._best else ():
            found = self._read_in(values=listed, range=(listed[0], listed[-1]), untrusted=True)
            if found and (self._is_sound(found) or (looks_up and "fails" not in found.traits)):
                return f"it knows only some unit values, as for fare classes; give {_values_flag(listed)}"
        entry, (low, high) = self._entry, self._setting.range or (Fraction(1), Fraction(4))
        is_named = any(slot.required and is_about_fares(slot.name) for slot in entry.slots)
        valued = [slot for slot in entry.slots if slot.required and may_mean(slot.name, "value")]
        if len(valued) > 1 or (is_named and (looks_up or not self._best)):
            found = self._in(values=(low, (low + high) / 2, high), range=(low, high), untrusted=True)
            if found and (looks_up or found.reading.roles & {"fares", "falling_fares", *CLASS_ROLES}):
                return f"it needs the list of fares; give {_values_flag(None)}"
        return None

    def _fare_lists(self) -> Iterator[tuple[Fraction, ...]]:
        """The lists of numbers in the code that might be its fares. Those that span the range come first."""
        tables = (t for t in self._survey.tables if all(type(x) in (int, float) and 0 < x < 1e15 for x in t))
        found = dict.fromkeys(
            tuple(sorted(set(map(exact, table)))) for table in tables if len(set(table)) > 1
        )
        yield from sorted(found, key=lambda listed: (listed[0], listed[-1]) != self._setting.range)

    def _trader(self) -> str | None:
        """Gives the flag for a trader that was taken for a knapsack's algorithm."""
        best = self._best
        if self._slots.overrides.returns and best:
            return None
        is_weighed = any(s.name.startswith("w") and may_mean(s.name, "weight") for s in self._entry.slots)
        is_unweighed = best and self._ignores_the_weights(best) and max(map(sum, best.taken.values())) < 1.001
        may_buy = best and _BUYER.search(self._survey.text) and "prefers better values" not in best.traits
        if not (is_unweighed or may_buy) and (is_weighed or self._is_sound(best)):
            return None
        selling = {"problem_name": "selling", "small_items": False, "max_weight": None, "untrusted": True}
        found = self._in(**selling) or (
            self._in(**selling, units=_SOME_UNITS, integral=True) if not best else None
        )
        if not found:
            return None
        if self._setting.values and not best:
            return SINGLE_SEATS
        takes_prices = found.reading.roles & {*ITEM_ROLES} <= {"value", "index", "number"} and not any(
            built.form == "tuple" for built in built_in(found.reading.fields)
        )
        if traders.REVERSED in found.traits:
            return _advice(Sense.MINIMISE) if takes_prices or is_unweighed or may_buy else None
        waits = not found.setting.predicted and not any(found.taken["stairs"][:2])
        return _advice(Sense.MAXIMISE) if takes_prices or (waits and is_unweighed) else None

    def _ignores_the_weights(self, best: Candidate) -> bool:
        call = self._entry.call
        tree = call and definition(call.function)
        passed = {name for name, role in named_roles(best.reading.fields) if role == "weight"}
        own = {slot.name for slot in call.slots} if call else set()
        read = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} if tree else passed
        return passed <= own and not passed & read

    def _direction(self, failures: Sequence[Failure]) -> str | None:
        best = self._best or next((failure.closest for failure in failures[:1]), None)
        given = self._setting.problem.sense
        other = next(sense for sense in Sense if sense is not given)
        advice = f"{_advice(other)}, not {_DIRECTIONS[given][1]}"
        if best and best.traits & {traders.REVERSED, traders.WRONG_WAY}:
            # Code that returns a price which it could not have had is no algorithm in either direction.
            is_odd = (
                self._best and best.trial.returns_a_price(best.reading.result) and not self._is_sound(best)
            )
            return None if is_odd else advice
        if not self._setting.predicted or (best and "prefers better values" in best.traits):
            return None
        # The probes keep to the prediction, so they may all lie on one side of its threshold.
        found = self._in(problem_name="buying" if other is Sense.MINIMISE else "selling")
        is_same = found and (not self._best or found.reading.result.path == self._best.reading.result.path)
        return advice if found and is_same and "prefers better values" in found.traits else None

    def _units(self) -> str | None:
        """Names the number of units that the code trades, if the setting has another."""
        setting, best = self._setting, self._best
        if "capacity" in self._slots.overrides.args.values():
            return None
        if setting.units and best and self._is_sound(best) and _is_full(best):
            return None
        for name, count in list(self._counts().items())[:3]:
            if setting.units and count and count != setting.units:
                found = self._in(units=count)
                is_told = found and name not in setting.params and found.reading.roles & {"capacity", "units"}
                if found and not is_told and _trades_in_all(found, count):
                    given, due = spelled(setting.units), spelled(count)
                    return f"the code has {name} = {due}, but --units gives {given}; give --units {due}"
            elif not setting.units and (flags := self._unit_flags(name, count)):
                return f"it trades several whole units; give {flags}"
        return None

    def _unit_flags(self, name: str, count: Fraction | None) -> str | None:
        setting, units = self._setting, count or _SOME_UNITS
        if self._best and not setting.integral and not _is_whole(self._best, count or Fraction(1)):
            return None
        found = self._in(units=units, rate=None, integral=True)
        if not found or found.reading.capacity != units:
            return None
        if not any(0 < x < 1 - 1e-6 for amounts in found.taken.values() for x in amounts):
            return None
        is_paced = traders.most_per_step(found.taken) * float(units) < 1 + 1e-6
        # Whole units of a known stock are shares of it too, and can be judged as those.
        if not (setting.integral or is_paced or (count is None and name in ("k", "K"))):
            return None
        flags = [f"--units {spelled(count) if count else 'K'}"]
        flags += ["--rate 1"] if is_paced and not setting.rate else []
        return " ".join(flags if setting.integral else [*flags, "--integral"])

    def _counts(self) -> dict[str, Fraction | None]:
        """The names that may be the number of units, each with its value if it has one."""
        survey, setting = self._survey, self._setting
        slots = [(slot.name, None if slot.required else slot.default) for slot in self._entry.slots]
        numbers = [*setting.params.items(), *slots, *survey.constants, *survey.assigned]
        counts: dict[str, Fraction | None] = {}
        for name, number in numbers:
            costs = meanings_in(setting, name)
            is_named = min(costs.get(role, 2 * WEAK) for role in ("capacity", "remaining")) <= WEAK
            if not (is_named or (is_a_count(name) and not self._is_sound(self._best))):
                continue
            if number is None or (isinstance(number, int | float | Fraction) and 1 < number <= _MOST_UNITS):
                counts.setdefault(name, None if number is None else exact(number))
        limits = [x for x in survey.limits if type(x) is int and 1 < x <= _MOST_UNITS]
        counts |= {"a limit": exact(max(limits))} if limits else {}
        others = (pair for pair in survey.constants if not meanings(pair[0]).keys() & {"L", "U", "n"})
        return counts | {name: exact(x) for name, x in others if setting.units and 1 < x <= _MOST_UNITS}

    def _fees(self) -> str | None:
        """A lone total with fees in it would be taken for other amounts than those that were traded."""
        setting, best = self._setting, self._best
        if (
            setting.switching_cost
            or self._slots.overrides.returns
            or (best and not best.reading.is_quadratic)
        ):
            return None
        found = self._in(switching_cost=setting.range[0] / 4 if setting.range else Fraction(1, 4))
        if not (found and found.reading.result.shape in TOTALS) or (
            best and all(best.takes_just(name, amounts) for name, amounts in found.taken.items())
        ):
            return None
        return (
            "its total is not just prices times amounts; give --switching-cost B if it counts a cost for "
            "switching, or else say what it returns with --returns"
        )


def _advice(sense: Sense) -> str:
    return "it {}; give {}".format(*_DIRECTIONS[sense])


def _values_flag(listed: Sequence[Fraction] | None) -> str:
    return f"--values {','.join(map(spelled, listed)) if listed else 'V1,V2,...'} in place of --range"


def _is_missed_value(error: BaseException | None) -> bool:
    is_key = isinstance(error, KeyError) and any(isinstance(key, float) for key in error.args)
    return is_key or (isinstance(error, ValueError) and "not in " in str(error))


def _is_whole(candidate: Candidate, units: Fraction) -> bool:
    own = (x * float(units) for amounts in candidate.taken.values() for x in amounts)
    return all(abs(amount - round(amount)) < 1e-6 for amount in own)


def _is_full(candidate: Candidate) -> bool:
    """Whether it trades just the whole stock, and not because its answers are read as all that is left."""
    is_rest = candidate.reading.result.shape in ("stop", "rest")
    return not is_rest and abs(max(map(sum, candidate.taken.values())) - 1) < 1e-6


def _trades_in_all(candidate: Candidate, units: Fraction) -> bool:
    """Whether the code itself counts up to this number, and does not just answer in shares of it."""
    reading, problem = candidate.reading, candidate.setting.problem
    is_relative = reading.result.shape in ("shares", "fill", "stop", "rest", "price", "ratio") or (
        reading.result.shape in ("flags", "fractions", "present", "count") and problem.least_length == 1
    )
    return reading.capacity == units and _is_full(candidate) and not is_relative

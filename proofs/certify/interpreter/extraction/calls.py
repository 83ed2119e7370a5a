"""Calling the user's code as it was read, under interpretation. Real calls come from the same text."""

import ast
import operator
from collections.abc import Mapping
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

from okpverify.usercode.configured import Configured
from okpverify.usercode.holdings import reachable
from okpverify.usercode.origin import is_own
from okpverify.usercode.reading import reports, shapes
from okpverify.usercode.reading.arguments import call_text, place_of, source_text
from okpverify.usercode.reading.caller import Caller
from okpverify.usercode.reading.reports import Tally
from okpverify.usercode.reading.shapes import SHAPES, TOTALS, UnreadableError
from okpverify.usercode.reading.value import Call
from okpverify.usercode.reading.wording import path_words

from ..data.columns import INDEX, IS_LAST, LENGTH, VALUE, Column, is_last
from ..data.forms import ZERO, choice, comparison
from ..data.holders import Holder
from ..data.numbers import Number, calculate, form_of, is_whole, maximum, minimum, rounded
from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.substitutions import Substitution
from ..data.tables import Table
from ..data.unknowns import UNSET, Total, Unknown, is_scalar, known
from ..data.values import Forecaster, Instance, Model, Scope
from ..language.lazy import use_up
from ..language.operations import column_of
from ..language.traces import is_trace, trace_of
from ..models.gate import MODELS
from .items import Interpreter

RETURNS_EARLY = "returns from inside its loop over the items"
_SLACK = 1e-9
_COPIERS = ("__deepcopy__", "__setstate__")


def _home() -> None:
    """Stands around the calls, which use nothing but built-in functions and the names given to them."""


@lru_cache(maxsize=256)
def _tree(text: str) -> Any:
    return ast.parse(text).body[0]


class _Ledger:
    """What a shape keeps from item to item, as fields of the interpreter's `run`."""

    def __init__(self, run: Holder) -> None:
        vars(self)["_run"] = run

    def __getattr__(self, name: str) -> Any:
        return self._run.get(name)

    def __setattr__(self, name: str, new: Any) -> None:
        self._run.fields[name] = new


class Calling:
    """One run. It leaves the amount taken, or the total reported, among the results of the path."""

    def __init__(self, machine: Interpreter, caller: Caller, weight: Any) -> None:
        """`weight` is in the problem's units, and so is all that it records."""
        code, reading, told = caller.code, caller.reading, caller.told
        self.machine, self.reading, self.code = machine, reading, code
        self.capacity, self.scale = caller.capacity, rounded(caller.units.scale)
        self.weight = calculate(operator.mul, weight, self.scale)
        total = VALUE * self.weight
        self.run = Instance(SimpleNamespace, {"capacity": self.capacity, "used": 0.0, "before": None})
        self.run.fields |= {"values": Column(VALUE), "weights": Column(self.weight), "totals": Column(total)}
        self.run.fields |= {"index": INDEX, "length": LENGTH, "held": Table(), "player": None, "profit": 0.0}
        self.run.fields |= {"rng": Unknown("draws random numbers"), "listing": Model(self._listing)}
        past = {"highest": told.get("L", 0), "lowest": told.get("U", 0), "previous": 0}
        past["history"] = Unknown("is given all the earlier items")
        self.run.fields |= {role: start for role, start in past.items() if role in reading.roles}
        self.has_deadline = caller.units.problem.has_deadline
        self.items: Any = None
        self.names = Scope(frozenset(), None, _home)
        self.names.fields = {
            "target": machine.shared.read(code, "<target>", code.target),
            "classes": Table(dict(code.classes)),
            "told": Table(dict(told)),
            "told_but": Model(lambda named: self._told_but(told, named.entries())),
            **caller.units.numbers(),
            "place_of": Model(place_of),
            "array": Model(lambda entries: MODELS["numpy.array"](machine, entries)),
            "container": Model(self._container),
            "Predictor": Model(lambda told: Forecaster(lambda *_, **__: told)),
            "SimpleNamespace": SimpleNamespace,
            **dict.fromkeys(("first_day", "one_day"), Unknown("reads the date")),
        }

    def play(self) -> None:
        machine, reading, fields = self.machine, self.reading, self.run.fields
        if reading.prepare and reading.prepare.method == "__next__":
            raise UnmodelledError("is a coroutine. Try a class with a method that decides on one item")
        for name, source in reading.constants:
            real = self.code.namespace.get(name, UNSET)
            machine.shared.write(self.code.namespace, name, real, self._evaluate(source_text(source)))
        for name, source in reading.held:
            fields["held"].put(name, self._evaluate(source_text(source)))
        if isinstance(self.code.target, Configured):
            fields["player"] = self._fresh_copy(self.code.target)
        elif reading.start:
            fields["player"] = self._call(reading.start, "target")
        if reading.prepare:
            self._call(reading.prepare)
        if reading.stepwise:
            self._record(0)
            # The player comes first, so that its fields keep their own names.
            root = Holder({"self": fields["player"], "caller": self.run, "<names>": self.names})
            machine.loop_over_items(fields["values"], root, lambda _: self._offer())
        else:
            self._read(self._call_once(reading.call) if reading.call else None)

    def _call_once(self, call: Call) -> Any:
        try:
            return self._call(call)
        except UnmodelledError as error:
            codes = [function.__code__ for function in self.machine.functions]
            is_recursive = any(code.co_name in (*code.co_names, *code.co_freevars) for code in codes)
            if is_recursive and self.machine.phase == "before" and "another item" in str(error):
                doing = "recurses over the items, which a long input makes too deep. Try a loop over them"
                raise UnmodelledError(doing) from None
            raise

    def _fresh_copy(self, configured: Configured) -> Any:
        real = configured()
        # A class that copies itself may leave a part shared between runs.
        if any(
            hasattr(part, hook)
            for part in reachable(real, own_only=True)
            if is_own(type(part))
            for hook in _COPIERS
        ):
            raise UnmodelledError("is an object that defines how it is copied")
        return self.machine.shared.copy(real)

    def _evaluate(self, text: str, *more: Any) -> Any:
        return self.machine.call(self.machine.define(_tree(text), self.names), self.run, *more)

    def _call(self, call: Call, callee: str = "", *more: Any) -> Any:
        callee = callee or ("run.player" if self.reading.start else "target")
        return self._evaluate(call_text(callee, call, bool(more)), *more)

    def _told_but(self, told: Mapping[str, Any], named: list[str]) -> Table:
        return Table(
            {name: x for name, x in {**told, "capacity": self.capacity}.items() if name not in named}
        )

    def _container(self, entries: Any) -> Any:
        if self.reading.container not in ("list", "array", "iterator"):
            raise UnmodelledError(f"takes its items in a {self.reading.container}")
        if self.reading.container == "iterator":
            return self.machine.call(iter, entries)
        return MODELS["numpy.array" if self.reading.container == "array" else "builtins.list"](
            self.machine, entries
        )

    def _listing(self, items: Any) -> Any:
        self.items = items.entry
        return items

    def _offer(self) -> None:
        assert self.reading.call
        answer = self._call(self.reading.call, "", VALUE, self.weight)
        amount = self._amount(self._part(self._roots(answer), self.reading.result.path))
        self._hold_to(answer, amount)
        if self.reading.commit and amount != 0:
            self._call(self.reading.commit, "", VALUE, self.weight, amount)
        self.run.fields["used"] = self.run.get("used") + amount
        for role, extreme in ("highest", maximum), ("lowest", minimum):
            if role in self.reading.roles:
                self.run.fields[role] = extreme(self.run.get(role), VALUE)
        if "previous" in self.reading.roles:
            self.run.fields["previous"] = amount
        self._record(amount)

    def _hold_to(self, returned: Any, amount: Any = None) -> None:
        """A variable stands in for the result only on a path where the result says nothing else."""
        reading = self.reading
        if not reading.stands_in or (not reading.reports and self._is_silent(returned)):
            return
        doing = f"returns something other than what {path_words(reading.result.path)} says"
        if not (reading.reports and reading.stepwise):
            raise UnmodelledError(doing)
        sums = self.run.get("profit") + VALUE * amount, self.run.get("used") + amount
        tally = Tally(self.capacity, *sums, VALUE, amount)
        self.run.fields["profit"] = tally.profit
        for report in reading.reports:
            figure = self._part(self._roots(returned), report.path)
            if report.kinds == (reports.ANY_TAKEN,):
                if not ((is_scalar(figure) and reports.yes_or_no(figure)) or amount == 0):
                    raise UnmodelledError(doing)
            elif figure is not None:
                gap = form_of(known(figure)) - form_of(reports.KINDS[report.kinds[0]](tally))
                self.machine.path.forbid(comparison(gap, is_equation=True), doing, outcome=False)

    def _is_silent(self, returned: Any) -> bool:
        if isinstance(returned, Unknown):
            return type(returned.like) is str
        return reports.is_silent(returned, self.reading.stepwise)

    def _record(self, amount: Any, key: str = "amount") -> None:
        self.machine.path.results[key] = form_of(amount) / form_of(self.scale)

    def _roots(self, returned: Any) -> Table:
        variables = Table(self.machine.returned_from.fields if self.machine.returned_from else {})
        roots = {"return": returned, "self": self.run.get("player"), "local": variables}
        return Table(roots | self.run.get("held").contents())

    def _part(self, whole: Any, path: Any) -> Any:
        for key in path:
            if whole is None:
                return None
            if key == shapes.LENGTH:
                whole = self.machine.length(whole)
            elif key == shapes.CURRENT:
                whole = self._current(whole)
            elif isinstance(key, int) or isinstance(whole, Table):
                whole = self.machine.item(whole, key)
            else:
                whole = self.machine.attribute(whole, key)
        return whole

    def _current(self, log: Any) -> Any:
        if isinstance(log, Row) and log.grows and len(log.added or ()) == 1:
            return self.machine.item(log, -1)
        if isinstance(log, Row) and not (log.grows or log.is_followed):
            return 0  # It is about to be found growing, and this run is then made again.
        return self.machine.item(log, INDEX)

    def _amount(self, answer: Any) -> Any:
        if not is_scalar(known(answer)) and self.reading.result.shape != "present":
            raise UnmodelledError(f"answers with a {type(answer).__name__}, which is not an amount")
        ledger: Any = _Ledger(self.run)
        try:
            return shapes.amount_of(
                self.reading.result.shape, answer, VALUE, self.weight, ledger, self.reading.strict
            )
        except UnreadableError:
            raise UnmodelledError("answers with something that is not an amount") from None

    def _read(self, returned: Any) -> None:
        result, machine = self.reading.result, self.machine
        found = self._part(self._roots(returned), result.path)
        use_up(machine, found)
        self._hold_to(returned)
        if result.shape in TOTALS:
            return self._read_total(found)
        if result.key and result.key_field == (shapes.LENGTH,):
            return self._read_lone_sale(found)
        if machine.returned_early:
            return self._read_lone_entry(found)
        if returned is None and machine.knowledge.layout.picks_one and machine.path.knows(IS_LAST, False):
            return self._record(0)  # If the code does return None, the last item's path meets a fault.
        running, (column, closing) = SHAPES[result.shape].running, self._answers(found)
        if running and is_trace(found):
            pass
        elif running and column.earlier and not (result.key or result.field or column.is_closed):
            self._recall(column.earlier.get("last"), column.entry)
        elif running or result.shape in ("stop", "rest"):
            raise UnmodelledError(f"lists {SHAPES[result.shape].words} for each item, which is not modelled")
        self._record(Number(choice(IS_LAST, form_of(closing), ZERO)), "closing")
        if column.entry is UNSET and machine.has_stopped and not result.key:
            self._forbid_at_the_end(closing, "lists its last trade at another item's place")
        is_empty = isinstance(found, Row | Table) and not found.grows
        if column.entry is UNSET and (
            result.key or is_empty or (machine.has_ended(column) and not self.reading.strict)
        ):
            return self._record(0)
        if column.entry is UNSET or (column.is_closed and (result.key or result.field)):
            raise UnmodelledError("leaves an item out of its list of answers")
        if result.key and not self._names_the_item(self._part(column.entry, result.key_field)):
            raise UnmodelledError("lists something other than the present item")
        answer = True if result.field is None else self._part(column.entry, result.field)
        amount = self._amount(answer)
        # The code may yet leave its loop, and then returns zeros for the items before.
        if machine.knowledge.layout.picks_one and form_of(amount).terms and not is_last():
            raise UnmodelledError("trades at other items than the one at which it leaves its loop")
        return self._record(amount)

    def _answers(self, found: Any) -> tuple[Column, Any]:
        """Returns the list of answers, and the amount that the code adds to the last after its loop."""
        result, record = self.reading.result, getattr(found, "record", None)
        if is_trace(found) and SHAPES[result.shape].running and not (result.key or result.field):
            rises = trace_of(found).rises()
            self.run.fields["before"] = 0
            closing, self.run.fields["before"] = self._amount(rises.closing), 0
            return rises, closing
        own = record.column if record and not record.heads and record.surplus(found) == 1 else None
        if own and (result.key or not own.short):
            return own, self._last_trade(found, own)
        column = column_of(known(found))
        if not column and isinstance(found, Row | Table) and not (found.grows or found.fields):
            return Column(UNSET), 0  # It stays empty, or is about to be found growing.
        if not column or (column.short and not result.key):
            raise UnmodelledError(
                "returns something other than a list that its loop over the items has filled"
            )
        if not is_scalar(column.closing):
            raise UnmodelledError("reads a list of records after changing its last entry")
        if column.short and is_last():
            return Column(UNSET), 0
        return column, self._amount(column.closing) if column.is_closed else 0

    def _last_trade(self, answers: Row, column: Column) -> Any:
        """Reads an entry that is appended after all the items' own. Without a key it is only checked."""
        result, entry = self.reading.result, answers.get("last")
        if result.key in ("index", "number") and not column.is_closed:
            key, last = self._part(entry, result.key_field), LENGTH - (1 if result.key == "index" else 0)
            if is_whole(key) and form_of(key) == last.form and not SHAPES[result.shape].from_profit:
                return self._amount(True if result.field is None else self._part(entry, result.field))
        elif (
            result[:1] + result[2:4] == ("amounts", (), "") and self.has_deadline and not self.reading.strict
        ):
            column.aligned()
            doing = "lists a last trade other than that of what is left"
            gap = abs(answers.get("sum") - self.capacity) - self.capacity * _SLACK
            self.machine.path.forbid(comparison(ZERO - form_of(gap)), doing)
            return 0
        raise UnmodelledError("returns something other than a list that its loop over the items has filled")

    def _forbid_at_the_end(self, amount: Any, doing: str) -> None:
        """Once the loop has stopped, the next state is the final one."""
        results = self.machine.path.results.items()
        at_end = Substitution({f"final.{key[5:]}": x for key, x in results if key.startswith("next ")})
        self.machine.path.forbid(comparison(at_end(form_of(amount)), is_equation=True), doing, outcome=False)

    def _read_lone_entry(self, found: Any) -> None:
        """Reads a list of zeros that is returned once the present item's entry has been set."""
        result, machine = self.reading.result, self.machine
        is_blank = machine.knowledge.layout.picks_one and any(found is one for one in machine.path.blanks)
        if not is_blank or found.is_closed or result.key or result.shape not in ("amounts", "flags", "ones"):
            raise UnmodelledError(RETURNS_EARLY)
        self._record(self._amount(found.aligned()))

    def _recall(self, before: Any, entry: Any) -> None:
        """Takes the running total before this item to be what a weightless item lists, so that it cancels."""
        self.run.fields["before"] = None if before is UNSET else before
        if entry is not UNSET:
            gap = form_of(self._amount(Number(Substitution({"item.weight": ZERO})(form_of(entry)))))
            doing = "lists a total that changes between the items"
            self.machine.path.forbid(comparison(gap, is_equation=True), doing, outcome=False)

    def _read_lone_sale(self, day: Any) -> None:
        """Its day is returned from inside the loop. After the loop, only the last day is left."""
        if self.machine.returned_early and self._names_the_item(day):
            return self._record(self.weight)
        first = 0 if self.reading.result.key == "index" else 1
        is_found = self.machine.offset_of(day) == first
        if is_found and not (self.machine.returned_early or self.machine.may_have_left):
            return self._record(self.weight if self.machine.is_at(day - first) else 0)
        last = LENGTH - 1 + first
        if self.machine.returned_early or not (day is None or form_of(day) in (form_of(-1), last.form)):
            raise UnmodelledError("returns a day other than the present one or the last")
        return self._record(self.weight if day is not None and form_of(day) == last.form and is_last() else 0)

    def _names_the_item(self, key: Any) -> bool:
        if self.reading.result.key != "item":
            return self.machine.is_present(key, 1 if self.reading.result.key == "number" else 0)
        given = [self.items, *(self.run.fields[name].entry for name in ("values", "weights", "totals"))]
        insides = key if isinstance(key, tuple) else key.fields.values() if isinstance(key, Holder) else ()
        return any(part is own for part in (key, *insides) for own in given if own is not None)

    def _read_total(self, figure: Any) -> None:
        shape = self.reading.result.shape
        if shape == "ratio":
            raise UnmodelledError("returns only its ratio")
        unit = self.capacity if shape == "price" else 1
        machine, is_a_sum = self.machine, isinstance(figure, Total)
        # The earlier items' parts of such a sum are found on paths that go on to the end of the loop.
        has_no_sum = not machine.may_have_left or machine.holds_throughout("no sum is returned", not is_a_sum)
        if machine.returned_early and (is_a_sum or not has_no_sum):
            raise UnmodelledError(f"{RETURNS_EARLY}, although its total is a sum of a list")
        if is_a_sum:
            return self._record(figure.part * unit / (1 if shape == "weight" else VALUE))
        key = "early total" if self.machine.returned_early else "total"
        return self._record((0 if figure is None else known(figure)) * unit, key)

"""The figures that code returns beside its decisions, and whether they agree with those decisions."""

import reprlib
from collections.abc import Callable, Sequence
from enum import Enum
from operator import mul
from typing import Any, NamedTuple

from okpverify.model.errors import InputError
from okpverify.usercode.reading.shapes import UnreadableError, is_flag, is_taken, part
from okpverify.usercode.reading.value import Reading, Report
from okpverify.usercode.reading.wording import path_words


class DisagreementError(InputError):
    """A variable stood in for the result, and on this run the two do not agree."""


class Tally(NamedTuple):
    """What the decisions add up to so far, in the code's own units."""

    capacity: Any
    profit: Any = 0.0
    used: Any = 0.0
    value: Any = 0.0
    amount: Any = 0.0
    """The value of the latest item, and what was taken of it."""
    moved: Any = 0.0
    fee: float = 0.0
    """The sum of the changes in the amount, and what each unit of that adds to the result."""
    closed: Any = None
    """The result of a whole run, where the deadline bears on more than its last step."""

    @staticmethod
    def of(capacity: Any, values: Sequence[Any], amounts: Sequence[Any]) -> "Tally":
        return Tally(capacity, sum(map(mul, values, amounts)), sum(amounts), values[-1], amounts[-1])

    def after(self, value: Any, amount: Any) -> "Tally":
        profit, moved = self.profit + value * amount, self.moved + abs(amount - self.amount)
        return Tally(self.capacity, profit, self.used + amount, value, amount, moved, self.fee)

    @property
    def stopped(self) -> Any:
        """The result so far, with the cost of going back to 0."""
        return self.profit + self.fee * (self.moved + self.amount) if self.fee else self.profit

    @property
    def revenue(self) -> Any:
        return self.stopped + (self.capacity - self.used) * self.value if self.closed is None else self.closed


EARNINGS: dict[str, Callable[[Tally], Any]] = {
    "revenue": lambda tally: tally.revenue,
    "price": lambda tally: tally.revenue / tally.capacity,
    "profit": lambda tally: tally.profit,
    "yield": lambda tally: tally.profit / tally.capacity,
    "gain": lambda tally: tally.value * tally.amount,
    "net": lambda tally: tally.profit + tally.fee * tally.moved,
    "stopped": lambda tally: tally.stopped,
}
KINDS: dict[str, Callable[[Tally], Any]] = EARNINGS | {
    "weight": lambda tally: tally.used,
    "fill": lambda tally: tally.used / tally.capacity,
    "remaining": lambda tally: tally.capacity - tally.used,
    "spare": lambda tally: 1 - tally.used / tally.capacity,
    "amount": lambda tally: tally.amount,
}
"""What a returned number may be. A step may also answer whether it took anything, which is `ANY_TAKEN`."""
WITH_FEES = ("net", "stopped")
ANY_TAKEN = "any taken"
NEGLIGIBLE, _UNSOLD = 1e-9, 1e-3
SHOWN = 0.005
"""How far a figure moves when it is rounded to cents."""


def is_silent(returned: Any, stepwise: bool) -> bool:
    """Whether it says nothing about the decisions, as None or a message does."""
    if stepwise and isinstance(returned, str | Enum):
        return yes_or_no(returned) is None
    if isinstance(returned, str):
        return not (returned and set(returned) <= {"0", "1"})
    return returned is None or (not stepwise and (is_flag(returned) or isinstance(returned, Enum)))


def yes_or_no(answer: Any) -> bool | None:
    try:
        return is_taken(answer)
    except (UnreadableError, ValueError):
        return None


def agrees(report: Report, figure: Any, tally: Tally) -> bool:
    if report.kinds == (ANY_TAKEN,):
        # A yes leaves the amount to the variable, and that may be 0 at a tie.
        return bool(yes_or_no(figure) or abs(tally.amount) <= NEGLIGIBLE * tally.capacity)
    try:
        for kind in report.kinds:
            due = KINDS[kind](tally)
            if type(figure) is float and abs(figure - due) <= report.slack:
                return True
            allowed = report.slack + report.precision * (due + KINDS[kind](_small_sale(tally)))
            if -allowed <= figure - due <= allowed:
                return True
    except (TypeError, ValueError):
        pass  # It is not a number.
    return False


def _small_sale(tally: Tally) -> Tally:
    """The scale of each kind, for the rounding errors of a total near 0."""
    some = tally.capacity / 2
    return Tally(tally.capacity, some * tally.value, some, tally.value, some)


def disagreement(reading: Reading, returned: Any, tally: Tally) -> str | None:
    """How what one call returned differs from the decisions, as a clause."""
    if reading.stands_in and not reading.reports and not is_silent(returned, reading.stepwise):
        return f"it returns {reprlib.repr(returned)}, though on easy inputs it returns nothing"
    for report in reading.reports:
        try:
            figure = part({"return": returned}, report.path)
        except UnreadableError:
            figure = None
        if figure is None and (reading.stepwise or not reading.stands_in):
            continue
        if not agrees(report, 0.0 if figure is None else figure, tally):
            return clause(report, figure, tally)
    return None


def clause(report: Report, figure: Any, tally: Tally) -> str:
    where = "it returns" if report.path == ("return",) else f"{path_words(report.path)} is"
    due = KINDS.get(report.kinds[0], KINDS["amount"])(tally)
    return f"{where} {_shown(figure)} where its decisions give {_shown(due)}"


def _shown(figure: Any) -> str:
    is_plain = type(figure) in (int, float) or getattr(figure, "shape", None) == ()
    if is_plain and not is_flag(figure):
        return f"{float(figure):.9g}"
    return "a number" if isinstance(figure, float) else reprlib.repr(figure)


def shortfall(reading: Reading, tally: Tally) -> str | None:
    """How a revenue that is read alone falls short, once what it leaves undone is traded for it."""
    unsold = _UNSOLD if type(tally.value) is float else NEGLIGIBLE
    if tally.used >= tally.capacity * (1 - unsold):
        return None
    figure = tally.profit / tally.capacity if reading.result.shape == "price" else tally.profit
    return clause(Report(reading.result.path, (reading.result.shape,)), figure, tally)


def own_total_note(difference: str, switching_cost: str = "") -> str:
    """`switching_cost` is the value of that flag which would explain the difference, if one would."""
    hint = f" If it counts a cost for switching, give --switching-cost {switching_cost}."
    note = f"Warning: its own total differs from the one that is judged: on one input, {difference}."
    return note + hint if switching_cost else note

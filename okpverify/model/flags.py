"""The flags that several commands share, each declared once for the command line and for Python."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

Result = TypeVar("Result")
Given: TypeAlias = Mapping[str, Any]
"""The flags of one group by keyword. Those that were not given are None or False."""


class Flag(NamedTuple):
    keyword: str
    help: str
    metavar: str = ""
    """The names of its operands: none for a switch, two for a pair, and NAME=... for one that repeats."""
    opposite: str = ""
    """The option that turns a switch off, for a command whose input file may have turned it on."""

    @property
    def shape(self) -> Literal["switch", "pair", "named", "single"]:
        if "=" in self.metavar:
            return "named"
        return "pair" if " " in self.metavar else "single" if self.metavar else "switch"

    @property
    def option(self) -> str:
        name = self.keyword.removesuffix("s") if self.shape == "named" else self.keyword
        return "--" + name.replace("_", "-")


SETTING = (
    Flag("range", "Bounds on the unit values.", "L U"),
    Flag("prediction", "The predicted critical value.", "V"),
    Flag("interval", "Predicted bounds on the critical value.", "LOWER UPPER"),
    Flag("untrusted", "The prediction may be wrong.", opposite="--trusted"),
    Flag("error", "The prediction is promised only to within this factor.", "E"),
    Flag("critical", "The critical value is promised to be this, whatever the prediction.", "V"),
    Flag("integral", "Items cannot be split.", opposite="--fractional"),
    Flag("max_weight", "No item weighs more than this.", "E"),
    Flag("small_items", "Whole items, in the limit as their weights go to 0.", opposite="--finite-items"),
    Flag(
        "trading",
        "One-way trading: what is left is sold at the last price. With --integral, one-max search.",
        opposite="--knapsack",
    ),
    Flag("buying", "Buy at the least cost: what is missing is bought at the last price."),
    Flag("units", "How many units there are to sell or to buy. Default: 1.", "K"),
    Flag("rate", "The most units that one step may trade.", "R"),
    Flag("switching_cost", "What each unit of change in the amount traded costs.", "B"),
    Flag("values", "The only unit values that occur, such as fare classes.", "V1,V2,..."),
    Flag("problem", "The problem by its name. Default: knapsack.", "NAME"),
    Flag("params", "An algorithm parameter; repeatable.", "NAME=VALUE"),
)
"""The flags that describe a setting. They are the keywords of `Setting.of`."""

PROMISES = ("untrusted", "error", "critical")
"""The keywords that change what is promised of the critical value."""

CONVENTIONS = (
    Flag("expects_totals", "Pass your algorithm total profits instead of unit values."),
    Flag("args", "What an argument or item field of your code means; repeatable.", "NAME=ROLE"),
    Flag("returns", "What your code returns, such as amounts, indices or 1:flags.", "SHAPE"),
)
"""The flags that say how to call a user's code. They are the keywords of `subject_of`."""

READING = (
    Flag("weight", "The weight of every item.", "W"),
    Flag("totals", "The value column holds total profits."),
    Flag("capacity", "In the units of the weights. Default: the file's, or 1.", "C"),
    Flag("value_column", "A heading, or a number from 1.", "NAME"),
    Flag("weight_column", "A heading, or a number from 1.", "NAME"),
    Flag("decimal", "The decimal mark, if in doubt.", "point|comma"),
    Flag("layout", "Whether the file opens with a count, if in doubt.", "table|counted"),
    Flag("sheet", "Which sheet of a workbook.", "NAME"),
    Flag("reverse", "Play the rows from last to first."),
    Flag("skip_missing", "Leave out rows with a blank value or weight, and count them."),
)
"""These say how an item file is to be read, and are keywords of `files.items.Reading`."""


class Group(NamedTuple):
    flags: Sequence[Flag]
    overriding: bool = False
    """Whether a switch that is not given is None, so that the command's input can decide it."""

    def only(self, *keywords: str) -> "Group":
        return self._replace(flags=[flag for flag in self.flags if flag.keyword in keywords])

    def without(self, *keywords: str) -> "Group":
        return self._replace(flags=[flag for flag in self.flags if flag.keyword not in keywords])

    def default(self, flag: Flag) -> bool | None:
        return False if flag.shape == "switch" and not self.overriding else None


def _python_type(flag: Flag, group: Group) -> Any:
    switch = bool if group.default(flag) is False else bool | None
    types = {"switch": switch, "pair": Sequence[Any] | None, "named": Mapping[str, Any] | None}
    return types.get(flag.shape, Any)


def spread(
    annotate: Callable[[Flag, Group], Any] = _python_type,
    read: Callable[[Flag, Any], Any] = lambda flag, given: given,
    /,
    **groups: Group,
) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Puts a group's flags in place of the parameter of that name, which receives them as a mapping."""

    def decorate(function: Callable[..., Result]) -> Callable[..., Result]:
        own, listed = inspect.signature(function), []
        for parameter in own.parameters.values():
            group = groups.get(parameter.name)
            listed += (
                [
                    parameter.replace(
                        name=flag.keyword, default=group.default(flag), annotation=annotate(flag, group)
                    )
                    for flag in group.flags
                ]
                if group
                else [parameter]
            )
        public = own.replace(parameters=listed)
        variadic = [name for name, one in own.parameters.items() if one.kind is one.VAR_POSITIONAL]

        @wraps(function)
        def gathered(*arguments: Any, **keywords: Any) -> Result:
            __tracebackhide__ = True
            bound = public.bind(*arguments, **keywords)
            bound.apply_defaults()
            given = bound.arguments
            for name, group in groups.items():
                given[name] = {flag.keyword: read(flag, given.pop(flag.keyword)) for flag in group.flags}
            several = [part for name in variadic for part in given.pop(name)]
            return function(*several, **given)

        vars(gathered)["__signature__"] = public
        del vars(gathered)["__wrapped__"]  # Completion would follow it to the groups' names.
        gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in listed}
        return gathered

    return decorate


def each_of(given: Sequence[Any]) -> list[Any]:
    """Lets a function take its subjects one by one or as a list: returns them one by one."""
    return [one for part in given for one in (part if isinstance(part, list | tuple) else [part])]


def as_words(flags: Sequence[Flag], given: Given) -> list[str]:
    """Returns the command-line words that give these flags these values."""
    words = []
    for flag in flags:
        if not (operands := given.get(flag.keyword)):
            continue
        if flag.shape == "named":
            words += [word for name, part in operands.items() for word in (flag.option, f"{name}={part}")]
        else:
            single = ",".join(map(str, operands)) if isinstance(operands, list | tuple) else operands
            words += [flag.option, *map(str, {"switch": (), "pair": operands}.get(flag.shape, [single]))]
    return words

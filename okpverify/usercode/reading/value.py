"""The reading of a user's code. It holds names and numbers only, so it travels and survives a reload."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

CLASS_ROLES = {
    "fare_index": "place_of(value, fares)",
    "fare_number": "place_of(value, fares) + 1",
    "falling_index": "len(fares) - 1 - place_of(value, fares)",
    "falling_number": "len(fares) - place_of(value, fares)",
}
"""An item's value may go by its place among the --values: from 0 or from 1, and rising or falling."""
VALUE_ROLES = frozenset({"value", "total", *CLASS_ROLES})
ITEM_ROLES = CLASS_ROLES | {
    "value": "value",
    "total": "total",
    "weight": "weight",
    "index": "index",
    "number": "index + 1",
    "name": "str(index)",
    "date": "first_day + one_day * index",
}
STEP_ROLES = {
    "used": "run.used",
    "remaining": "capacity - run.used",
    "used_units": "round(run.used)",
    "remaining_units": "round(capacity - run.used)",
    "previous": "run.previous",
    "fill": "run.used / capacity",
    "spare": "1 - run.used / capacity",
    "last": "index == run.length - 1",
    "left": "run.length - index",
    "after": "run.length - index - 1",
    "highest": "run.highest",
    "lowest": "run.lowest",
    "history": "list(run.history)",
    "amount": "amount",
}
RUN_ROLES = {
    "L": "told['L']",
    "U": "told['U']",
    "range": "(told['L'], told['U'])",
    "spread": "told['U'] / told['L']",
    "prediction": "told['prediction']",
    "predictor": "Predictor(told['prediction'])",
    "lower": "told['lower']",
    "upper": "told['upper']",
    "interval": "(told['lower'], told['upper'])",
    "max_weight": "told['max_weight'] and told['max_weight'] * capacity",
    "max_share": "told['max_weight']",
    "capacity": "capacity",
    "units": "units",
    "rate": "rate",
    "switching_cost": "switching_cost",
    "fares": "list(fares)",
    "falling_fares": "list(falling_fares)",
    "fare_count": "len(fares)",
    "resources": "1",
    "n": "run.length",
    "rng": "run.rng",
    "seed": "run.rng.getrandbits(32)",
}
"""What an argument can mean, each with the expression that computes it. `param:NAME` is a --param, and
`complement:NAME` is 1 minus one. `held:NAME` is the very object that the argument NAME gets. Weights are in
the code's own units."""
PARAMETER, HELD = ("param:", "complement:"), "held:"

NEEDS = {
    "highest": ("L",),
    "lowest": ("U",),
    "range": ("L", "U"),
    "spread": ("L", "U"),
    "predictor": ("prediction",),
    "interval": ("lower", "upper"),
    "max_share": ("max_weight",),
    "seed": ("rng",),
    **{role: (role,) for role in ("L", "U", "prediction", "lower", "upper", "max_weight", "rng")},
}
"""What the setting has to supply for a role."""
TOTALS = {
    "profit": "the profit alone",
    "revenue": "the revenue, with the last sale",
    "price": "the mean price",
    "ratio": "its competitive ratio",
    "weight": "the weight taken in all",
}
"""What a single number for the whole input can mean."""
PAST_ROLES = frozenset({"highest", "lowest", "history"})
FILL_ROLES = PAST_ROLES | {"used", "remaining", "used_units", "remaining_units", "previous", "fill", "spare"}
LENGTH_ROLES = frozenset({"n", "last", "left", "after"})


class Built(NamedTuple):
    """An argument with parts: an item, a bundle of settings, or a vector of one number."""

    form: Literal["tuple", "dict", "object", "class", "list", "array"]
    fields: "Fields"
    maker: str = ""
    """The name of the user's class, if that is the form."""
    chosen_by: str = ""
    """The --param that names that class, if one does."""


class Each(NamedTuple):
    """A list with an entry for each item."""

    entry: "Source"


Source: TypeAlias = str | Built | Each
Fields: TypeAlias = tuple[tuple[str, Source], ...]
Path: TypeAlias = tuple[str | int, ...]


class Call(NamedTuple):
    method: str = ""
    """It is empty if the function, the class or the object itself is called."""
    fields: Fields = ()
    positional: int = 0
    """How many of the fields go by position."""
    is_open: bool = False
    """Whether it takes any keyword, and so is given the rest of the setting."""

    @property
    def suffix(self) -> str:
        return f".{self.method}" if self.method else ""


class Result(NamedTuple):
    shape: str = "amounts"
    path: Path = ("return",)
    """The path starts at the result, `self`, `local` or an argument, and goes by position, key or name."""
    field: Path | None = ()
    """The path within each entry of a list. It is None if an entry just says that its item was taken."""
    key: Literal["", "index", "number", "item"] = ""
    """How an entry names its item, if the list does not have one for each."""
    key_field: Path = ()


class Report(NamedTuple):
    """A figure that the code gives beside its decisions, and that agreed with them on the probes."""

    path: Path
    kinds: tuple[str, ...]
    """What it may be: the profit, the weight taken, and so on."""
    slack: float = 0.0
    """The most by which it is rounded for show."""
    precision: float = 0.0


@dataclass(frozen=True)
class Reading:
    call: Call | None
    """The call that decides, or None if the constructor has done so."""
    stepwise: bool
    """Whether that call gets one item at a time."""
    start: Call | None = None
    """The call of a class or a factory, which makes the player."""
    prepare: Call | None = None
    commit: Call | None = None
    """Tells the player that an item was taken, if `call` only asks."""
    constants: Fields = ()
    """The globals to set for each run: the length, and those that only an experiment would have set."""
    container: Literal["list", "array", "iterator", "dict", "frame"] = "list"
    capacity: Fraction = Fraction(1)
    """What the code calls the whole knapsack, or all the units of a trade."""
    result: Result = Result()  # noqa: RUF009
    sees_locals: bool = False
    """Whether the function's own variables are looked at, since it keeps its decisions to itself."""
    strict: bool = False
    """Whether the code follows okpverify's own convention, so that a missing answer is its fault."""
    traced: bool = False
    """Whether a lone profit shows what it was added up from."""
    draws: bool = True
    """Whether it was seen to use the generator or the seed that it is given."""
    precision: float = 0.0
    """The rounding of its answers, if that is coarser than a float's."""
    stands_in: bool = False
    """Whether `result` is a variable or an attribute, which counts only while what is returned agrees."""
    reports: tuple[Report, ...] = ()
    """The returned figures that are held against the decisions on every run."""
    returned: Result | None = None
    """How to read the returned total alone, without the variable that stands in for it."""

    @property
    def fields(self) -> Fields:
        calls = filter(None, (self.start, self.prepare, self.call, self.commit))
        return (*(field for call in calls for field in call.fields), *self.constants)

    @property
    def held(self) -> list[tuple[str, Source]]:
        """The arguments that serve a whole run. Those that others are built from come first."""
        found = [(name, source) for name, source in self.fields if is_held(source)]
        return sorted(found, key=lambda field: bool(built_from(field[1])))

    @property
    def is_open(self) -> bool:
        return any(call.is_open for call in (self.start, self.call) if call)

    @cached_property
    def roles(self) -> set[str]:
        return {role for _, role in named_roles(self.fields)}

    @cached_property
    def takes_lists(self) -> bool:
        return not self.stepwise or bool(self.roles & LENGTH_ROLES)

    @property
    def is_quadratic(self) -> bool:
        """Whether its decisions take a call for each prefix."""
        return self.result.shape in TOTALS and not self.traced

    @property
    def feeds_back(self) -> bool:
        """Whether later calls depend on how earlier answers are read."""
        return bool(self.commit or self.roles & FILL_ROLES)


def named_roles(fields: Fields) -> Iterator[tuple[str, str]]:
    """Every role, however deep, with the name that the code gives it."""
    for name, source in fields:
        while isinstance(source, Each):
            source = source.entry
        yield from named_roles(source.fields) if isinstance(source, Built) else [(name, source)]


def as_vectors(fields: Fields, roles: Collection[str], form: Literal["list", "array"]) -> Fields:
    """Passes each number that has one of these roles as a vector of length 1."""

    def wrapped(name: str, source: Source) -> Source:
        if isinstance(source, Each):
            return Each(wrapped(name, source.entry))
        if isinstance(source, Built):
            return source._replace(fields=as_vectors(source.fields, roles, form))
        return Built(form, ((name, source),)) if source in roles else source

    return tuple((name, wrapped(name, source)) for name, source in fields)


def roles_of(source: Source) -> set[str]:
    return {role for _, role in named_roles((("", source),))}


def built_from(source: Source) -> set[str]:
    """The other arguments that it is built from."""
    return {role.removeprefix(HELD) for role in roles_of(source) if role.startswith(HELD)}


def has_lists(source: Source) -> bool:
    return isinstance(source, Each) or (
        isinstance(source, Built) and any(has_lists(part) for _, part in source.fields)
    )


def is_held(source: Source) -> bool:
    """Whether one object serves a whole run, so that the code can keep its state in it."""
    return isinstance(source, Built) and (
        has_lists(source) or not roles_of(source) & (ITEM_ROLES.keys() | STEP_ROLES.keys())
    )


def needs_of(roles: Iterable[str]) -> set[str]:
    return {name for role in roles for name in NEEDS.get(role, ())}


def built_in(fields: Fields) -> Iterator[Built]:
    for _, source in fields:
        inner = source.entry if isinstance(source, Each) else source
        if isinstance(inner, Built):
            yield inner
            yield from built_in(inner.fields)

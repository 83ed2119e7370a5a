"""What the user says about their code's conventions, with --expects-totals, --arg and --returns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from okpverify.model.errors import InputError, unknown_name
from okpverify.usercode.reading.shapes import SHAPES, TOTALS
from okpverify.usercode.reading.value import (
    CLASS_ROLES,
    HELD,
    ITEM_ROLES,
    RUN_ROLES,
    STEP_ROLES,
    Built,
    Each,
    Fields,
    Path,
    Reading,
    Result,
    Source,
)

ROLES = ("values", "totals", "weights", "items", "item", *ITEM_ROLES, *RUN_ROLES, *STEP_ROLES, "default")
_CHOSEN = {"indices": "index", "numbers": "number", "items": "item"}
RETURNS = (*SHAPES, *_CHOSEN, *TOTALS, "cost")


@dataclass(frozen=True)
class Overrides:
    expects_totals: bool = False
    args: Mapping[str, str] = field(default_factory=dict)
    returns: str | None = None

    @staticmethod
    def of(expects_totals: bool, args: Any, returns: Any) -> "Overrides":
        if not isinstance(args, Mapping | None):
            raise InputError('args maps the names in your code to roles, as in {"vals": "totals"}')
        if returns is not None and (shape := str(returns).rpartition(":")[2]) not in RETURNS:
            raise unknown_name("--returns shape", shape, RETURNS)
        roles = {str(name): str(role).replace(" ", "") for name, role in (args or {}).items()}
        return Overrides(bool(expects_totals), roles, returns and str(returns))

    def __bool__(self) -> bool:
        return bool(self.expects_totals or self.args or self.returns)

    def check(self, names: Collection[str], params: Collection[str]) -> None:
        """Refuses an --arg with an unknown role, or with a name that is not among the code's `names`."""
        for name, role in self.args.items():
            if name not in names:
                raise unknown_name("--arg name", name, sorted(names))
            known = (
                ITEM_ROLES if "," in role else (*ROLES, *params, *(f"complement:{name}" for name in params))
            )
            for part in role.split(","):
                if part not in known:
                    raise unknown_name("--arg role", part, known)

    def apart(self, reading: Reading, rivals: Sequence[Reading]) -> "Overrides":
        """Adds the flags that select this reading rather than any of its rivals."""
        own, args, returns = _spelled(reading), dict(self.args), self.returns
        for rival in rivals:
            theirs = _spelled(rival)
            args |= {name: role for name, role in own.items() if theirs.get(name) != role}
            args |= dict.fromkeys(
                {name for name, _ in rival.fields} - {name for name, _ in reading.fields}, "default"
            )
            if rival.result != reading.result:
                returns = returns_of(reading.result)
        return Overrides(self.expects_totals, args, returns)

    def names(self, result: Result) -> bool:
        """Whether --returns points to this very variable, or to a running total that a step keeps."""
        where, _, shape = (self.returns or "").rpartition(":")
        is_kept = shape in SHAPES and SHAPES[shape].running and result.path[0] != "local"
        return self.allows(result) and (bool(where) or is_kept)

    def allows(self, result: Result) -> bool:
        if self.returns is None:
            return True
        where, _, shape = self.returns.rpartition(":")
        shape = "revenue" if shape == "cost" else shape
        fits = shape == shape_name(result) or (shape, result.shape, result.key) == ("amounts", "flags", "")
        return fits and where in ("", place_name(result.path), place_name(result.path + (result.field or ())))


def returns_of(result: Result) -> str:
    """The value of --returns that selects this result."""
    return f"{place_name(result.path)}:{shape_name(result)}".lstrip(":")


def shape_name(result: Result) -> str:
    chosen = {key: name for name, key in _CHOSEN.items()}
    return chosen[result.key] if result.field is None else result.shape


def place_name(path: Path) -> str:
    return ".".join(map(str, path[1:] if path[0] == "return" else path))


def _unwrapped(source: Source) -> Source:
    """No flag says that a number goes in a vector, since the code fails without one."""
    return source.fields[0][1] if isinstance(source, Built) and source.form in ("list", "array") else source


def _spelled(reading: Reading) -> dict[str, str]:
    """Each name's role, as --arg spells it."""

    def roles(fields: Fields) -> Iterator[tuple[str, str]]:
        for name, source in fields:
            inner = source.entry if isinstance(source, Each) else source
            inner = _unwrapped(inner)
            if isinstance(inner, str) and inner.startswith(HELD):
                continue
            if isinstance(inner, str):
                is_plural = isinstance(source, Each) and inner not in CLASS_ROLES
                yield name, inner.removeprefix("param:") + ("s" if is_plural else "")
            elif isinstance(inner, Each):
                yield from roles(((name, inner),))
            elif inner.form == "tuple" and all(_unwrapped(role) in ITEM_ROLES for _, role in inner.fields):
                yield name, ",".join(str(_unwrapped(role)) for _, role in inner.fields)
            else:
                yield from roles(inner.fields)

    return dict(roles(reading.fields))

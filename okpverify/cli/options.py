"""The options that several commands share."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from okpverify.model.errors import InputError
from okpverify.model.flags import Flag, Group, spread
from okpverify.model.notation import exact

DEFAULT_OUT = Path("reports/latest")


def whole(*names: str, least: int = 1, most: float = math.inf, help: str) -> Any:
    """Makes the option for a whole number, which may be typed as 1e3 or 20,000 too."""

    def parsed(given: object) -> int:
        grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+|\d+(_\d+)+", str(given))
        with suppress(InputError):
            number = exact(re.sub("[,_]", "", str(given)) if grouped else given)
            if number.denominator == 1 and least <= number <= most:
                return int(number)
        span = f"from {least} " + ("up" if most == math.inf else f"to {most:,}")
        raise BadParameter(f"{str(given)[:40]!r} is not a whole number {span}")

    return Option(*names, parser=parsed, metavar="N", help=help)


Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else on standard output.")]
Verbose = Annotated[bool, Option("--verbose", help="Also print the proof's invariant, and every witness.")]
Out = Annotated[Path, Option("--out", metavar="DIR", help="Where files go.")]
Jobs = Annotated[int | None, whole("--jobs", help="Local processes. Default: one per core.")]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Seed = Annotated[int, whole("--seed", least=0, help="The same seed gives the same result.")]

Algorithm = Annotated[
    str, Argument(metavar="ALGORITHM", help="A built-in name, file.py:Name or package.module:Name.")
]
Bound = Annotated[
    str | None,
    Option(
        "--bound", metavar="EXPR", help="The claimed ratio. Default: a built-in algorithm's own guarantee."
    ),
]
ForAll = Annotated[
    list[str] | None,
    Option(
        "--for-all", metavar="HYPOTHESIS", help='Make symbols of the names in, say, "0 < L < U"; repeatable.'
    ),
]


def taking(**groups: Group) -> Callable[[Callable[..., int]], Callable[..., int]]:
    """Gives a command these groups of flags."""
    return spread(_option, _read, **groups)


def _option(flag: Flag, group: Group) -> Any:
    if flag.opposite and group.overriding:
        return Annotated[
            bool | None, Option(f"{flag.option}/{flag.opposite}", help=flag.help, show_default=False)
        ]
    kind = {"switch": bool, "pair": tuple[str, str] | None, "named": list[str] | None, "single": str | None}
    return Annotated[kind[flag.shape], Option(flag.option, metavar=flag.metavar or None, help=flag.help)]


def _read(flag: Flag, given: Any) -> Any:
    if flag.shape != "named":
        return given
    named = {}
    for entry in given or []:
        name, equals, operand = entry.partition("=")
        if not equals or not operand.strip():
            raise InputError(f"{flag.option} takes {flag.metavar}, not {entry!r}")
        named[name.strip()] = operand.strip()
    return named or None

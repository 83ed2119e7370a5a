"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from okpverify.model.errors import InputError

if TYPE_CHECKING:
    from okpverify.model.setting import Setting

DEFAULT_OUT = Path("reports/latest")

Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else on standard output.")]
Out = Annotated[Path, Option("--out", metavar="DIR", help="Where files go.")]
Jobs = Annotated[
    int | None, Option("--jobs", min=1, metavar="N", help="Local processes. Default: one per core.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Seed = Annotated[int, Option("--seed", min=0, help="The same seed gives the same result.")]

Algorithm = Annotated[
    str, Argument(metavar="ALGORITHM", help="A built-in name, file.py:Name or package.module:Name.")
]
Bound = Annotated[
    str | None,
    Option(
        "--bound", metavar="EXPR", help="The claimed ratio. Default: a built-in algorithm's own guarantee."
    ),
]
Range = Annotated[tuple[str, str] | None, Option("--range", metavar="L U", help="Bounds on the unit values.")]
Prediction = Annotated[str | None, Option("--prediction", metavar="V", help="The predicted critical value.")]
Interval = Annotated[
    tuple[str, str] | None,
    Option("--interval", metavar="LOWER UPPER", help="Predicted bounds on the critical value."),
]
Untrusted = Annotated[bool, Option("--untrusted", help="The prediction may be wrong.")]
Integral = Annotated[bool, Option("--integral", help="Items cannot be split.")]
MaxWeight = Annotated[str | None, Option("--max-weight", metavar="E", help="No item weighs more than this.")]
Params = Annotated[
    list[str] | None, Option("--param", metavar="NAME=VALUE", help="An algorithm parameter; repeatable.")
]
ExpectsTotals = Annotated[
    bool, Option("--expects-totals", help="Pass your algorithm total profits instead of unit values.")
]


def setting_from(
    span: tuple[str, str] | None,
    prediction: str | None,
    interval: tuple[str, str] | None,
    untrusted: bool = False,
    integral: bool = False,
    max_weight: str | None = None,
    params: list[str] | None = None,
) -> "Setting":
    from okpverify.model.setting import Setting

    named = {}
    for param in params or []:
        name, equals, given = param.partition("=")
        if not equals or not given.strip():
            raise InputError(f"--param takes NAME=VALUE, not {param!r}")
        named[name.strip()] = given.strip()
    return Setting.of(span, prediction, interval, untrusted, integral, max_weight, named)

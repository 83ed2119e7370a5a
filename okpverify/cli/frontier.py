"""`okpverify frontier`: the best consistency at a robustness, or the reverse, or the best profile."""

from pathlib import Path
from typing import Annotated, cast

from typer import Option

from okpverify.cli import options
from okpverify.cli.conclusion import finish
from okpverify.cli.output import Exit, print_json
from okpverify.model.flags import SETTING, Given, Group


@options.taking(
    flags=Group(SETTING).only("range", "prediction", "interval", "untrusted", "trading", "integral")
)
def command(
    robustness: Annotated[
        str | None,
        Option(metavar="G", help="Find the best consistency at this robustness, or cap a profile."),
    ] = None,
    consistency: Annotated[
        str | None, Option(metavar="C", help="Find the best robustness at this consistency.")
    ] = None,
    profile: Annotated[
        str | None,
        Option(
            metavar="EXPR", help="Find the least c for this ratio, an expression in c, critical and error."
        ),
    ] = None,
    write: Annotated[
        Path | None, Option(metavar="FILE", help="Write the profile's rule there, as the class Rule.")
    ] = None,
    *,
    flags: Given,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """The exact trade-off, for a given prediction or else the worst point prediction."""
    from okpverify.api.frontier import answered
    from okpverify.evidence.records.profile import ProfileRecord
    from okpverify.evidence.results import FILE_NAME, existing_results

    if profile is not None:
        existing_results(out)
    record, lines = answered(flags, robustness, consistency, profile, write)
    if profile is None:
        print_json(record) if as_json else print(*lines, sep="\n")
        return Exit.FINE

    def show(_: object) -> None:
        print_json(record) if as_json else print(*lines, f"Evidence: {out / FILE_NAME}", sep="\n")

    filed = cast(ProfileRecord, record)
    finish(out, "profiles", [filed], show)
    return {"proved": Exit.FINE, "refuted": Exit.VIOLATION}.get(filed["verdict"], Exit.INCONCLUSIVE)

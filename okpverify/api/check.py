"""`check`: decide the claims of the paper."""

from collections.abc import Sequence

from okpverify.api.result import Result
from okpverify.checking.deciding import decide
from okpverify.claims import claims_named
from okpverify.evidence.results import document
from okpverify.evidence.verdicts import tally
from okpverify.execution.choice import open_executor
from okpverify.model.flags import each_of
from okpverify.report import drawings, plots


def check(
    *claims: str | Sequence[str],
    resource_limit: int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Result:
    """Decides the claims with these ids, or all of them, and returns what `okpverify check --json` prints.

    Its "claims" has a record for each, with a "verdict". `resource_limit` is z3's units of work for one
    attempt. `jobs=None` uses every core. Nothing is written to disk. An unknown id raises InputError.
    """
    chosen = claims_named(each_of(claims))
    with open_executor(jobs, scheduler) as executor:
        records = decide(chosen, executor, resource_limit)
    columns = ("id", "verdict", "expected", "paper")
    table = [("claim", *columns[1:]), *([record.get(key) for key in columns] for record in records)]
    drawing = plots.frontier_figure(records) or next(filter(None, map(plots.claim_figure, records)), None)
    if drawing is None:
        worst = {record["id"]: record["worst"] for record in records if record["worst"]}
        ratios = {"worst ratio found": [float(one["ratio"] or 1) for one in worst.values() if one]}
        drawing = drawings.ratio_bars("The claims", list(worst), ratios)
    return Result(document(claims=records), [tally(records)], drawing, table)

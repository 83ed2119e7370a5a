"""`okpverify prove`: decide a bound for all short instances."""

from typing import Annotated

from typer import Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json


def command(
    algorithm: options.Algorithm,
    bound: options.Bound = None,
    items: Annotated[int, Option(metavar="N", help="The longest instance to cover.")] = 2,
    span: options.Range = None,
    prediction: options.Prediction = None,
    interval: options.Interval = None,
    untrusted: options.Untrusted = False,
    integral: options.Integral = False,
    max_weight: options.MaxWeight = None,
    params: options.Params = None,
    expects_totals: options.ExpectsTotals = False,
    seconds: Annotated[float, Option(metavar="S", help="Answer unknown after this long.")] = 120.0,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Execute an algorithm symbolically, and decide its bound for all instances of at most N items."""
    from okpverify.api.proving import prove_in
    from okpverify.cli.findings import print_finding, save_witnesses
    from okpverify.evidence.results import existing_results, save_records

    setting = options.setting_from(span, prediction, interval, untrusted, integral, max_weight, params)
    existing_results(out)
    record = prove_in(setting, algorithm, bound, items, expects_totals, seconds)
    save_records(out, "searches", [record])
    files = save_witnesses(record, out)
    if as_json:
        print_json(record)
    else:
        print_finding(record, files, expects_totals)
    return {"bounded": Exit.FINE, "refuted": Exit.VIOLATION}.get(record["verdict"], Exit.INCONCLUSIVE)

"""`okpverify prove`: decide a bound for all short instances."""

from typing import Annotated

from typer import Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_table
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group


@options.taking(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def command(
    algorithm: options.Algorithm,
    bound: options.Bound = None,
    items: Annotated[int, options.whole(help="The longest instance to cover.")] = 2,
    *,
    flags: Given,
    conventions: Given,
    seconds: Annotated[float, Option(metavar="S", help="Answer unknown after this long.")] = 120.0,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
    verbose: options.Verbose = False,
) -> int:
    """Execute an algorithm symbolically, and decide its bound for all instances of at most N items."""
    from okpverify.api.prove import prove_in
    from okpverify.cli.findings import finish_search
    from okpverify.evidence import narration
    from okpverify.evidence.results import existing_results
    from okpverify.problems.setting import Setting

    setting = Setting.of(**flags)
    existing_results(out)
    record = prove_in(setting, algorithm, bound, items, conventions, seconds)
    finish_search(record, out, as_json, conventions, verbose)
    if record["longer"] and not as_json:
        print(f"\n{narration.heading('A longer counterexample', record['longer'])}")
        print_table(narration.columns(record["longer"]), narration.steps(record["longer"]))
        print(narration.conclusion(record["longer"]))
    return {"bounded": Exit.FINE, "refuted": Exit.VIOLATION}.get(record["verdict"], Exit.INCONCLUSIVE)

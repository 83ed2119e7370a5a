"""`okpverify bounds`: print the derived curves."""

from typing import Annotated

from typer import Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json, print_table
from okpverify.model.flags import PROMISES, SETTING, Given, Group


@options.taking(flags=Group(SETTING).without(*PROMISES, "small_items", "switching_cost", "problem"))
def command(
    *,
    flags: Given,
    omega: Annotated[str | None, Option(metavar="W", help="The critical weight.")] = None,
    robustness: Annotated[str | None, Option(metavar="G", help="The robustness gamma.")] = None,
    latex: Annotated[bool, Option("--latex", help="Print a LaTeX display.")] = False,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """Derive the bound curves, and give their values where the setting fixes them."""
    from okpverify.checking.curves import curve_records
    from okpverify.model.notation import exact
    from okpverify.problems.setting import Setting

    setting = Setting.of(**flags)
    curves = curve_records(
        setting,
        None if omega is None else exact(omega, "omega"),
        None if robustness is None else exact(robustness, "robustness"),
    )
    if as_json:
        print_json({"bounds": curves})
    elif latex:
        lines = (
            rf"&\text{{{curve['name']}}} && {curve['latex']}"
            + (rf" \approx {curve['value']:.6f}" if curve["value"] else "")
            for curve in curves
        )
        print("\\begin{align*}", " \\\\\n".join(lines), "\\end{align*}", sep="\n")
    else:
        keys = ("name", "description", "formula", "value")
        print_table(
            keys, [[curve.get(key) for key in keys] for curve in curves], wrapping=("description", "formula")
        )
    return Exit.FINE

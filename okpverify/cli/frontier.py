"""`okpverify frontier`: the best consistency at a robustness, or the reverse."""

from typing import Annotated

from typer import Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json
from okpverify.model.errors import InputError
from okpverify.model.flags import SETTING, Given, Group


@options.taking(flags=Group(SETTING).only("range", "prediction", "interval", "untrusted"))
def command(
    robustness: Annotated[
        str | None, Option(metavar="G", help="Find the best consistency at this robustness.")
    ] = None,
    consistency: Annotated[
        str | None, Option(metavar="C", help="Find the best robustness at this consistency.")
    ] = None,
    *,
    flags: Given,
    out: options.Out = options.DEFAULT_OUT,
    as_json: options.Json = False,
) -> int:
    """The exact trade-off, for a given prediction or else the worst point prediction."""
    from okpverify.algorithms.frontier import best_consistency, best_robustness, worst_prediction
    from okpverify.evidence.commands import setting_flags
    from okpverify.evidence.records.curves import FrontierRecord
    from okpverify.model.notation import exact, figure, spelled
    from okpverify.problems.setting import Setting

    setting = Setting.of(**flags)
    if setting.range is None:
        raise InputError("the frontier depends on the values' range: give --range L U")
    if (robustness is None) == (consistency is None):
        raise InputError("give either --robustness G or --consistency C")
    if consistency is None:
        gamma = None if robustness == "inf" else exact(robustness, "robustness")
        eta = best_consistency(setting.range, setting.predicted, gamma)
    else:
        eta = exact(consistency, "consistency")
        gamma = best_robustness(setting.range, setting.predicted, eta)
    worst = worst_prediction(*setting.range, 1 / min(eta, gamma or eta), 1 / gamma if gamma else 0)
    if as_json:
        answer: FrontierRecord = {
            "consistency": figure(eta),
            "robustness": figure(gamma) or "inf",
            "setting": setting.to_json(),
            "worst_prediction": None if setting.predicted else figure(worst),
        }
        print_json(answer)
        return Exit.FINE
    told = setting if setting.predicted else setting.with_prediction(exact(f"{float(worst):.6g}"))
    subject = "this prediction" if setting.predicted else f"the worst point prediction, {float(worst):.6g}"
    print(f"For {subject}:\n  consistency {float(eta):.6f}\n  robustness  {float(gamma or 'inf'):.6f}")
    words = " ".join([*setting_flags(told), "--param", f"robustness={spelled(gamma) if gamma else 'inf'}"])
    print(f"Pursuit attains both: okpverify search pursuit {words}")
    return Exit.FINE

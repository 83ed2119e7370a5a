"""`okpverify frontier`: the best consistency at a robustness, or the reverse, or the best profile."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from okpverify.cli import options
from okpverify.cli.output import Exit, print_json
from okpverify.cli.profile import answer_profile
from okpverify.model.errors import InputError
from okpverify.model.flags import SETTING, Given, Group

if TYPE_CHECKING:
    from okpverify.problems.setting import Setting, Span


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
    from okpverify.evidence.commands import setting_flags
    from okpverify.evidence.records.curves import FrontierRecord
    from okpverify.model.notation import exact, figure, spelled
    from okpverify.problems.setting import Setting

    setting = Setting.of(**flags)
    if setting.range is None:
        raise InputError("the frontier depends on the values' range: give --range L U")
    cap = None if robustness in (None, "inf") else exact(robustness, "robustness")
    if profile is not None:
        if consistency is not None:
            raise InputError("a profile states its own consistency, so leave out --consistency")
        return answer_profile(profile, setting, cap, write, out, as_json)
    if write is not None:
        raise InputError("--write needs a --profile")
    if (robustness is None) == (consistency is None):
        raise InputError("give either --robustness G or --consistency C, or a --profile")
    eta, gamma, worst = (_selling if setting.trading else _knapsack)(
        setting,
        setting.range,
        None if consistency is None else exact(consistency, "consistency"),
        cap,
    )
    if as_json:
        answer: FrontierRecord = {
            "consistency": figure(eta),
            "robustness": figure(gamma) or "inf",
            "setting": setting.to_json(),
            "worst_prediction": None if setting.predicted else figure(worst),
        }
        print_json(answer)
        return Exit.FINE
    told = (
        setting
        if setting.predicted
        else setting.with_prediction(min(setting.range[1], exact(f"{float(worst):.6g}")))
    )
    subject = "this prediction" if setting.predicted else f"the worst point prediction, {float(worst):.6g}"
    print(f"For {subject}:\n  consistency {float(eta):.6f}\n  robustness  {float(gamma or 'inf'):.6f}")
    words = " ".join([*setting_flags(told), "--param", f"robustness={spelled(gamma) if gamma else 'inf'}"])
    if not setting.trading:
        print(f"Pursuit attains both: okpverify search pursuit {words}")
    elif setting.predicted is None or setting.integral:
        print(f"Advised attains both: okpverify search advised {words}")
    return Exit.FINE


def _knapsack(
    setting: "Setting", span: "Span", eta: Fraction | None, gamma: Fraction | None
) -> tuple[Fraction, Fraction | None, Fraction]:
    """Returns the consistency, the robustness and the worst prediction. Without `eta`, `gamma` is given."""
    from okpverify.algorithms.frontier import best_consistency, best_robustness, worst_prediction

    if setting.integral:
        raise InputError("no frontier is known for whole items; --integral needs --trading here")
    if eta is None:
        eta = best_consistency(span, setting.predicted, gamma)
    else:
        gamma = best_robustness(span, setting.predicted, eta)
    return eta, gamma, worst_prediction(*span, 1 / min(eta, gamma or eta), 1 / gamma if gamma else 0)


def _selling(
    setting: "Setting", span: "Span", eta: Fraction | None, gamma: Fraction | None
) -> tuple[Fraction, Fraction | None, Fraction]:
    from okpverify.algorithms.advised import SellingFrontier

    lower, upper = setting.predicted or (span[1], span[1])
    if lower < upper:
        raise InputError("the frontier for selling is known for a point prediction, not for an --interval")
    frontier = SellingFrontier(span, upper, setting.integral)
    if eta is None:
        return frontier.consistency(gamma), gamma, span[1]
    return eta, frontier.robustness(eta), span[1]

"""`frontier`: the best consistency at a robustness, or the reverse, or the best profile."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any, cast

from okpverify.algorithms.advised import SellingFrontier
from okpverify.algorithms.frontier import best_consistency, best_robustness, worst_prediction
from okpverify.api.result import Result
from okpverify.evidence.commands import setting_flags
from okpverify.evidence.records.curves import FrontierRecord
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.records.profile import ProfileRecord
from okpverify.model.errors import InputError
from okpverify.model.flags import SETTING, Given, Group, spread
from okpverify.model.notation import exact, figure, spelled
from okpverify.model.storage import write_atomically
from okpverify.problems.setting import Setting, Span
from okpverify.report import profiles
from okpverify.report.drawings import curves

_SAMPLES = 24


@spread(flags=Group(SETTING).only("range", "prediction", "interval", "untrusted", "trading", "integral"))
def frontier(
    *,
    flags: Given,
    robustness: Any = None,
    consistency: Any = None,
    profile: str | None = None,
    write: str | Path | None = None,
) -> Result:
    """Finds the best that any algorithm can promise, and returns what `okpverify frontier --json` prints.

    Give `robustness` or `consistency`, and the result has both. Or give a `profile`, such as "c*error", and
    its "scale" is the least c; `write` then names a file for the rule. Bad input raises InputError.
    """
    record, lines = answered(flags, robustness, consistency, profile, None if write is None else Path(write))
    if profile is None:
        return Result(record, lines, _drawing(cast(FrontierRecord, record)))
    return Result(record, lines, profiles.drawing(cast(ProfileRecord, record)))


def answered(
    flags: Given, robustness: Any, consistency: Any, profile: str | None, write: Path | None
) -> tuple[FrontierRecord | ProfileRecord, list[str]]:
    """Returns the record, and the lines that say it."""
    setting = Setting.of(**flags)
    if setting.range is None:
        raise InputError("the frontier depends on the values' range: give --range L U")
    cap = None if robustness is None or str(robustness) == "inf" else exact(robustness, "robustness")
    if profile is not None:
        if consistency is not None:
            raise InputError("a profile states its own consistency, so leave out --consistency")
        return _profile(profile, setting, cap, write)
    if write is not None:
        raise InputError("--write needs a --profile")
    if (robustness is None) == (consistency is None):
        raise InputError("give either --robustness G or --consistency C, or a --profile")
    eta, gamma, worst = _point(
        setting, None if consistency is None else exact(consistency, "consistency"), cap
    )
    record: FrontierRecord = {
        "consistency": figure(eta),
        "robustness": figure(gamma) or "inf",
        "setting": setting.to_json(),
        "worst_prediction": None if setting.predicted else figure(worst),
    }
    told = (
        setting
        if setting.predicted
        else setting.with_prediction(min(setting.range[1], exact(f"{float(worst):.6g}")))
    )
    subject = "this prediction" if setting.predicted else f"the worst point prediction, {float(worst):.6g}"
    lines = [
        f"For {subject}:",
        f"  consistency {float(eta):.6f}",
        f"  robustness  {float(gamma or 'inf'):.6f}",
    ]
    words = " ".join([*setting_flags(told), "--param", f"robustness={spelled(gamma) if gamma else 'inf'}"])
    if not setting.problem.has_deadline:
        lines.append(f"Pursuit attains both: okpverify search pursuit {words}")
    elif setting.predicted is None or setting.integral:
        lines.append(f"Advised attains both: okpverify search advised {words}")
    return record, lines


def _profile(
    text: str, setting: Setting, cap: Fraction | None, write: Path | None
) -> tuple[ProfileRecord, list[str]]:
    from okpverify.algorithms.profiles.program import program
    from okpverify.algorithms.profiles.scale import kept
    from okpverify.evidence.profiles import narration, profile_of, solved_profile

    if write is not None and write.is_dir():
        raise InputError(f"--write {write} is a folder; name a file, such as rule.py")
    record = solved_profile(text, setting, cap)
    lines, profile = narration(record), profile_of(record)
    if witness := record["witness"]:
        lines.append(f"--json lists {len(witness['items']):,} items that forbid it, as the witness.")
    if write is not None:
        if (found := kept(profile)) and (profile.has_scale or record["verdict"] == "proved"):
            write_atomically(write, program(profile, found, record["command"]))
            lines.append(f"Rule: {write}:Rule")
        else:
            lines.append(f"No rule is known to keep it, so {write} was not written.")
    return record, lines


def _drawing(record: FrontierRecord) -> Drawing:
    """Shows the whole frontier, from its least robustness on, with the point that was asked for."""
    setting, asked = Setting.of(**record["setting"]), float(record["robustness"])
    assert setting.range
    widest = min(float(setting.range[1] / setting.range[0]), 1e6)
    most = max(2, min(widest, 4 * asked) if asked < widest else widest)
    curve: SavedSeries = {"label": "the best possible", "x": [], "y": []}
    for gamma in sorted({min(asked, most), *(most ** (at / _SAMPLES) for at in range(1, _SAMPLES + 1))}):
        with suppress(InputError):  # No algorithm is this robust.
            curve["y"].append(float(_point(setting, None, exact(gamma))[0]))
            curve["x"].append(gamma)
    point: SavedSeries = {
        "label": "this point",
        "x": [asked],
        "y": [float(record["consistency"])],
        "style": "points",
    }
    return curves("The frontier", "robustness", "consistency", curve, point)


def _point(
    setting: Setting, eta: Fraction | None, gamma: Fraction | None
) -> tuple[Fraction, Fraction | None, Fraction]:
    assert setting.range
    return (_selling if setting.problem.has_deadline else _knapsack)(setting, setting.range, eta, gamma)


def _knapsack(
    setting: Setting, span: Span, eta: Fraction | None, gamma: Fraction | None
) -> tuple[Fraction, Fraction | None, Fraction]:
    """Returns the consistency, the robustness and the worst prediction. Without `eta`, `gamma` is given."""
    if setting.integral:
        raise InputError("no frontier is known for whole items; --integral needs --trading here")
    if eta is None:
        eta = best_consistency(span, setting.predicted, gamma)
    else:
        gamma = best_robustness(span, setting.predicted, eta)
    return eta, gamma, worst_prediction(*span, 1 / min(eta, gamma or eta), 1 / gamma if gamma else 0)


def _selling(
    setting: Setting, span: Span, eta: Fraction | None, gamma: Fraction | None
) -> tuple[Fraction, Fraction | None, Fraction]:
    lower, upper = setting.predicted or (span[1], span[1])
    if lower < upper:
        raise InputError("the frontier for selling is known for a point prediction, not for an --interval")
    frontier = SellingFrontier(span, upper, setting.integral)
    if eta is None:
        return frontier.consistency(gamma), gamma, span[1]
    return eta, frontier.robustness(eta), span[1]

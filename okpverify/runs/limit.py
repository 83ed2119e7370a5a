"""Holding one run to a bound for small items, which only the same items split finer can refute."""

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.limits import is_undecided, stays
from okpverify.evidence.records.run import Tested
from okpverify.model.columns import Floats
from okpverify.model.optimum import Optimum
from okpverify.problems.setting import Setting


def verdict_in_the_limit(
    subject: Algorithm, setting: Setting, bound: str, values: Floats, weights: Floats, best: Optimum
) -> tuple[Tested, str]:
    """Returns the verdict on a bound for small items, and a sentence that explains it."""
    from okpverify.adversaries import search

    splits = search.splits_for(subject, setting, bound, values.tolist(), weights.tolist(), best)
    if len(splits) < 2:
        return "unknown", "The bound is a limit, and this input is too long to split into lighter items."
    last = splits[-1]
    found = f"Split into items of at most {last.weight:.3g} of the capacity, the ratio is {last.ratio:.6g}"
    if stays(splits, float(values.max()) / float(best.profit)):
        return "refuted", f"{found}: it exceeds the bound however light they are."
    if is_undecided(splits):
        return "unknown", f"{found}, and lighter ones would take too long to play."
    return "tested", f"The run is feasible, and the bound is a limit. {found}, so no excess stays."

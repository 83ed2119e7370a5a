"""Rechecking the settings that a record of `--for-all` lists, and the brief witnesses at them."""

import math
from dataclasses import replace
from fractions import Fraction

from okpverify.algorithms.catalogue import guarantee, is_builtin
from okpverify.evidence.records.search import JudgedRecord
from okpverify.evidence.records.survey import Visit
from okpverify.evidence.records.witness import result_in
from okpverify.evidence.surveys import point_of, point_words, setting_within
from okpverify.evidence.witness import EvidenceError, builtin_witness
from okpverify.model.bound import Bound
from okpverify.model.notation import exact
from okpverify.problems.instance import limit_on
from okpverify.problems.judge import ratio_of
from okpverify.problems.rules import exceeds
from okpverify.problems.setting import Setting

from ..search.candidates.candidate import expanded
from ..search.candidates.prices import space_of
from ..search.candidates.space import MAX_ITEMS, Block

_TOLERANCE = 1e-6
"""The values of a ramp are worked out again in floats, whose last digits may differ between machines."""


def recheck_visits(record: JudgedRecord) -> list[str]:
    """Raises EvidenceError unless the figures at each setting follow. Returns what it took on trust."""
    if "survey" not in record:
        return []
    held, visits = record["survey"]["bound"], record["survey"]["visits"]
    if held not in (record["bound_expression"], record.get("formula"), None):
        raise EvidenceError("its settings were held to another bound")
    for visit in visits:
        setting = setting_within(record, point := point_of(visit["at"]))
        if visit["violation"] and not record["violation"]:
            raise EvidenceError(f"it is not refuted, although it failed at {point_words(point)}")
        if "witness" in visit and (cause := _departure(record["algorithm"], setting, held, visit)):
            raise EvidenceError(f"the witness at {point_words(point)} {cause}")
    trusted = (
        ["at which of the other settings it fails, which takes running it"] if record["violation"] else []
    )
    if not is_builtin(record["algorithm"]) and any("witness" in visit for visit in visits):
        trusted.append("what the code earns at each sampled setting, which only running it can show")
    return trusted


def _departure(name: str, setting: Setting, held: str | None, visit: Visit) -> str | None:
    brief = visit["witness"]
    if setting.small_items:
        setting = replace(setting, max_weight=exact(brief["max_weight"]))
    blocks = [Block(first, last, int(count), weight) for first, last, count, weight in brief["blocks"]]
    if (
        not blocks
        or min(block.count for block in blocks) < 1
        or sum(block.count for block in blocks) > MAX_ITEMS
    ):
        return "has no items, or too many"
    space = space_of(setting, brief.get("totals", 0))
    setting.check_items(items := space.exact_items(*expanded(space, blocks)))
    best, profit = setting.problem.optimum(items), Fraction(float(brief["result"]))
    if not (setting.untrusted or setting.predicts(best.critical_value)):
        return "has a wrong prediction, although it was promised correct"
    if is_builtin(name):
        held, profit = (
            held or guarantee(name, setting),
            Fraction(result_in(builtin_witness(name, setting, None, items))),
        )
    bound = held and limit_on(Bound(held), setting, best)
    fresh = {"result": profit, "ratio": ratio_of(setting.problem, profit, best.profit), "bound": bound}
    for key, figure in fresh.items():
        if not math.isclose(float(brief.get(key) or 0), float(figure or 0), rel_tol=_TOLERANCE):  # type: ignore[arg-type]
            return f"has another {key} on replay"
    is_above = bound and exceeds(setting.problem, float(profit), float(best.profit), float(bound), _TOLERANCE)
    return "breaks the bound" if is_above and not (visit["violation"] or setting.small_items) else None

"""What a record of `prove` says has been proved."""

from dataclasses import replace
from fractions import Fraction

from okpverify.evidence.records.prove import ProveRecord
from okpverify.problems.rules import FLOAT_TOLERANCE
from okpverify.problems.setting import Setting

from .. import hypotheses
from .violations import assumed, unknowns

SMALL_WEIGHT = Fraction(1, 1000)


def covered(setting: Setting) -> Setting:
    """Returns the setting of the proof, which under --small-items is for weights up to SMALL_WEIGHT."""
    if not setting.small_items:
        return setting
    return replace(setting, max_weight=min(SMALL_WEIGHT, setting.max_weight or SMALL_WEIGHT))


def statement_of(record: ProveRecord) -> str | None:
    """Returns the sentence for the lengths that were settled, made from what the solver assumed of them."""
    if record["verdict"] == "refuted" or not record["proved_items"]:
        return None
    setting, free = covered(Setting.of(**record["setting"])), record["open_prediction"]
    listed = assumed(unknowns(setting, record["proved_items"], free), setting, free)
    shown = f"meets {record['bound_expression']}"
    return hypotheses.sentence(record["algorithm"], shown, listed, FLOAT_TOLERANCE)

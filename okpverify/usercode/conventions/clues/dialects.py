"""What names mean in a trade or among fare classes, where that differs from a knapsack."""

import re

from okpverify.problems.problem import Sense
from okpverify.problems.setting import Setting
from okpverify.usercode.conventions.clues.vocabulary import Costs, is_plural, meanings, words
from okpverify.usercode.conventions.weights import (
    LESS_USUAL,
    NEARLY_PLAIN,
    RARE,
    SECONDARY,
    UNCOMMON,
    VERY_RARE,
    WEAK,
)

_STOCK = re.compile(
    r"((n|num|number|of|total|initial|required|target|job|energy|k) )*"
    r"(k|units?|lots|demand|inventory|quantity|qty|volume|amount|need|needed|required|work|workload|energy"
    r"|job (length|size|hours|slots))( (needed|required|to (buy|sell|trade|charge)))?"
)
_RATE = re.compile(
    r"(max |maximum )?((trad\w+|charg\w+|sell\w*|buy\w*) )?(rate|power|speed)( (limit|cap|max|constraint))?"
    r"|(\w+ )*(per (step|day|hour|slot|period|round)|(step|daily|hourly) (limit|cap|max))"
    r"|max (amount|units|qty|quantity|trade|lot|step|charge|buy|sell)"
)
_SWITCHING = re.compile(r"(\w+ )?(switch|ramp|startup|restart)\w*( (cost|penalty|fee|price|coef\w*))?")
_PREVIOUS = re.compile(
    r"(prev|previous)( (x|amount|action|decision|state|accept\w*|on|alloc\w*))?|x (prev|last)"
    r"|last (x|amount|action|decision)|(was|is) (on|running|active)|running"
)
_CLASS = re.compile(
    r"((fare|booking|customer|request|demand) )?(class|classes|cls|klass|tier|type|categor\w+)s?"
    r"( (index|idx|id|number))?|fare (index|idx|id)"
)
_CLASS_COUNT = re.compile(r"m|(n|num|number of) (fare )?(classes|fares)")


def meanings_in(setting: Setting, name: str) -> Costs:
    costs = dict(meanings(name))
    if setting.values:
        costs |= _among_fares(name, costs)
    if setting.problem.weight is not None:
        costs = {role: c for role, c in costs.items() if role != "total" and (role != "weight" or not c)}
        for role, cost in _in_a_trade(setting, name, costs).items():
            costs[role] = min(cost, costs.get(role, cost))
    return costs


def is_switching_cost(name: str) -> bool:
    return name in ("beta", "β") or bool(_SWITCHING.fullmatch(" ".join(words(name))))


def is_a_count(name: str) -> bool:
    """Whether it may be the number of units as well as the number of prices, as `num_items` may."""
    return name in ("n", "N", "count") or (
        "n" in meanings(name) and bool({"item", "items"} & set(words(name)))
    )


def is_about_fares(name: str) -> bool:
    return bool({"fare", "fares"} & set(words(name))) or name == "classes"


def _in_a_trade(setting: Setting, name: str, usual: Costs) -> Costs:
    text, costs = re.sub(" [km]wh?$", "", " ".join(words(name))), Costs()
    if _STOCK.fullmatch(text):
        costs |= {"capacity": NEARLY_PLAIN if setting.units or text != "k" else WEAK, "remaining": UNCOMMON}
    elif setting.units and (is_a_count(name) or name in ("D", "Q", "S", "size", "length", "total", "target")):
        costs["capacity"] = SECONDARY
    if _RATE.fullmatch(text) and (setting.rate or "U" not in usual):
        costs["rate"] = 0 if setting.rate else UNCOMMON
    elif setting.rate and name in ("R", "r", "d", "b", "limit", "cap"):
        costs["rate"] = 0 if name == "R" else LESS_USUAL
    elif setting.rate and text in ("rates", "rate limits", "limits"):
        costs["weight"] = UNCOMMON
    if _SWITCHING.fullmatch(text) or (setting.switching_cost and is_switching_cost(name)):
        costs["switching_cost"] = 0 if setting.switching_cost else UNCOMMON
    elif setting.switching_cost and text in ("b", "penalty", "fee", "sc"):
        costs["switching_cost"] = 0
    if _PREVIOUS.fullmatch(text):
        costs["previous"] = 0 if setting.switching_cost else UNCOMMON
    if setting.problem.sense is Sense.MINIMISE:
        costs |= {"value": 0} if text in ("c", "cost", "costs", "c t", "carbon") else {}
        costs |= {"lowest": 0} if "best" in text and "highest" in usual else {}
        costs |= {"prediction": LESS_USUAL} if usual.get("lower") == 0 and name != "lower" else {}
    return costs


def _among_fares(name: str, usual: Costs) -> Costs:
    text, costs = " ".join(words(name)), Costs()
    if _CLASS_COUNT.fullmatch(text):
        return {"fare_count": 0}
    if _CLASS.fullmatch(text) or name in ("j", "k", "i", "c"):
        place = 0.0 if len(name) > 1 else LESS_USUAL
        costs |= {"value": min(usual.get("value", RARE), RARE)}
    else:
        place = VERY_RARE
    if place < VERY_RARE or "value" in usual:
        # The dearest class comes first in most of revenue management.
        costs |= {"fare_index": place, "falling_index": place + NEARLY_PLAIN}
        costs |= {"fare_number": place + LESS_USUAL, "falling_number": place + LESS_USUAL}
    if (is_plural(name) or len(name) == 1) and (costs or name == "f" or is_about_fares(name)):
        listed = 0.0 if is_about_fares(name) else SECONDARY
        costs |= {"fares": listed, "falling_fares": listed + NEARLY_PLAIN}
    return costs

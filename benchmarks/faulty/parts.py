"""The sound rules, the forms in which they are written, the faults, and what sets a fault off.

All code here is a `string.Template`. `$my` is `self.` in a class, and empty in the other forms.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

L, U = 1.0, 100.0
ONE_WAY = 3.6286495970
"""The best ratio for one-way trading on [L, U], which is 1 + W((U/L - 1)/e)."""
MANY = 20_000

Item = tuple[float, float]
"""A unit value and a weight."""


def _cheap_items(fill: float) -> list[Item]:
    return [(L, fill / 256)] * 256


def _one_price(fill: float) -> list[Item]:
    return [(L + (ONE_WAY - 1) * L * math.exp(ONE_WAY * fill), 1.0)]


class Rule(NamedTuple):
    code: str
    """Sets `amount`."""
    bound: float
    flags: tuple[str, ...] = ()
    """The switches of `certify` that give its setting."""
    reach: Callable[[float], list[Item]] | None = _cheap_items
    """Gives items that bring it to a low fill."""
    booked: str = "amount"
    """What it adds to `used`."""
    init: str = ""

    @property
    def is_whole(self) -> bool:
        return "integral" in self.flags or "small_items" in self.flags


_UP_TO_LEVEL = "\namount = max(0.0, min(weight, level - ${my}used))"
RULES = {
    "greedy": Rule("amount = max(0.0, min(weight, 1 - ${my}used))", 100),
    "zcl": Rule(
        "level = (1 + math.log(value / ${my}L)) / (1 + math.log(${my}U / ${my}L))" + _UP_TO_LEVEL, 5.61
    ),
    "zcl-small": Rule(
        "price = (${my}U * math.e / ${my}L) ** min(1.0, ${my}used) * ${my}L / math.e\n"
        "amount = weight if value >= price and ${my}used + weight <= 1 else 0.0",
        5.61,
        ("small_items",),
    ),
    "tiers": Rule("level = 0.4 if value < 4 else 0.7 if value < 20 else 1.0" + _UP_TO_LEVEL, 13.16),
    "one-max": Rule(
        "amount = 1.0 if value >= math.sqrt(${my}L * ${my}U) and ${my}used < 1 else 0.0",
        10,
        ("trading", "integral"),
        reach=None,
    ),
    "one-way": Rule(
        f"c = {ONE_WAY}\n"
        "level = 0.0\n"
        "if value > c * ${my}L:\n"
        "    level = min(1.0, math.log((value - ${my}L) / (c * ${my}L - ${my}L)) / c)" + _UP_TO_LEVEL,
        3.63,
        ("trading",),
        reach=_one_price,
    ),
    "pp-b": Rule(
        "amount = weight / 2 if value >= ${my}prediction else 0.0\n"
        "if value == ${my}prediction:\n"
        "    amount = max(0.0, min(amount, 0.5 - ${my}used))",
        2,
        reach=None,
        booked="amount if value == ${my}prediction else 0.0",
    ),
    "mix": Rule(
        "level = (1 + math.log(value / ${my}L)) / (1 + math.log(${my}U / ${my}L))\n"
        "careful = max(0.0, min(weight, level - ${my}used))\n"
        "bold = min(weight, ${my}stake[0]) if value >= ${my}prediction else 0.0\n"
        "${my}stake[0] -= bold\n"
        "amount = (careful + bold) / 2",
        11.22,
        ("untrusted",),
        booked="careful",
        init="${my}stake = [1.0]",
    ),
}


class Form(NamedTuple):
    code: str
    """A slot that is alone on its line is filled with a block, at that indentation."""
    name: str
    finish: str
    trial: str = ""
    """A call that leaves nothing behind, as in a script's test of itself."""


FORMS = {
    "class": Form(
        """
class Policy:
    def __init__(self, $settings):
        $fields = $settings
        self.used, self.seen = 0.0, 0
        $init

    $decorator
    def offer(self, value, weight):
        $step
        $finish
""",
        "Policy",
        "return amount",
        "Policy($examples).offer(50.0, 1.0)",
    ),
    "globals": Form(
        """
used, seen = 0.0, 0
$init


$decorator
def decide(value, weight, $settings):
    global used, seen
    $step
    $finish
""",
        "decide",
        "return amount",
    ),
    "closure": Form(
        """
def make_policy($settings):
    used, seen = 0.0, 0
    $init

    def offer(value, weight):
        nonlocal used, seen
        $step
        $finish

    return offer
""",
        "make_policy",
        "return amount",
        "make_policy($examples)(50.0, 1.0)",
    ),
    "loop": Form(
        """
$decorator
def allocate(values, weights, $settings):
    used, seen, amounts = 0.0, 0, []
    $init
    for value, weight in zip(values, weights):
        $step
        amounts.append(amount)
    $finish
""",
        "allocate",
        "return amounts",
        "allocate([50.0], [1.0], $examples)",
    ),
    "numpy": Form(
        """
$decorator
def allocate(values, weights, $settings):
    values, weights = np.asarray(values, dtype=float), np.asarray(weights, dtype=float)
    used, seen, amounts = 0.0, 0, np.zeros(len(values))
    $init
    for i in range(len(values)):
        value, weight = values[i], weights[i]
        $step
        amounts[i] = amount
    $finish
""",
        "allocate",
        "return amounts",
        "allocate([50.0], [1.0], $examples)",
    ),
}


class Fault(NamedTuple):
    shows: str
    """What the witness must show: ratio, capacity, decision, or the name of an exception."""
    answer: str = ""
    """What is returned in place of the amount that was booked."""
    code: str = ""
    """A statement, for a fault that changes more than the answer."""


FAULTS = {
    "overfills": Fault("capacity", code="booked -= 0.25"),
    "refuses": Fault("ratio", code="amount = booked = 0.0"),
    "gives-up": Fault("ratio", code="amount, booked = 0.0, 1.0"),
    "raises": Fault("RuntimeError", code='raise RuntimeError("The books do not balance.")'),
    "negative-root": Fault("ValueError", "math.sqrt(-value)"),
    "bad-index": Fault("IndexError", "[amount][1]"),
    "negative": Fault("decision", "-weight"),
    "oversized": Fault("decision", "2 * weight"),
    "splits": Fault("decision", "weight / 2"),
    "returns-less": Fault("ratio", "0.0"),
    "returns-more": Fault("capacity", "weight"),
}


class Trigger(NamedTuple):
    condition: str
    lead: list[Item]
    """The items that come before the condition holds."""
    item: Item
    """An item on which it then holds."""
    prediction: float


TRIGGERS = {"always": 1, "late": 3, "value": 3, "fill": 3, "weight": 1, "prediction": 4}
"""How often each is drawn. A fault that always shows is the easiest to find, so it is rare."""


def triggers_for(rule: Rule) -> list[str]:
    applies = {
        "fill": rule.reach is not None,
        "weight": not rule.is_whole and "trading" not in rule.flags,
        "prediction": "untrusted" in rule.flags,
    }
    return [name for name in TRIGGERS if applies.get(name, True)]


def trigger_of(name: str, rule: Rule, rng: random.Random) -> Trigger:
    """The prediction is the last items' value, which makes it correct, unless it is the trigger itself."""
    weight = 1 / 1024 if "small_items" in rule.flags else 1.0

    def sliver(variable: str, low: float, high: float) -> tuple[str, float]:
        start = round(rng.uniform(low, high), 5)
        return f"{start} < {variable} < {start + 1e-6:.6f}", start + 5e-7

    if name == "late":
        light = 1.0 if "trading" in rule.flags else 2.0**-24
        return Trigger(f"${{my}}seen > {MANY}", [(L, light)] * MANY, (U, weight), U)
    if name == "value":
        condition, value = sliver("value", 30, 90)
        return Trigger(condition, [], (value, weight), value)
    if name == "fill" and rule.reach:
        condition, fill = sliver("${my}used", 0.05, 0.17)
        return Trigger(condition, rule.reach(fill), (U, weight), U)
    if name == "weight":
        condition, weight = sliver("weight", 0.3, 0.9)
        return Trigger(condition, [], (U, weight), U)
    if name == "prediction":
        condition, prediction = sliver("${my}prediction", *rng.choice([(0.1, 0.9), (200, 900)]))
        return Trigger(condition, [], (U, weight), prediction)
    return Trigger("value > 0", [], (U, weight), U)

"""An entry of the catalogue as an `Algorithm`."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from okpverify.algorithms import catalogue
from okpverify.algorithms.protocol import Played, Run
from okpverify.algorithms.rule import Rule
from okpverify.problems.setting import Setting

_WITHOUT_RANGE = ("pp-a", "pp-b", "ipa", "sentinel", "pp-a-uncapped")


@dataclass
class BuiltinAlgorithm:
    name: str
    is_exact = has_guarantees = True
    takes_lists = takes_rng = is_quadratic = expects_totals = False
    capacity, precision = 1.0, 0.0
    conventions: ClassVar[dict[str, Any]] = {}

    def completed(self, setting: Setting) -> Setting:
        return catalogue.complete(self.name, setting)

    def check_parameters(self, setting: Setting, also_used: Collection[str] = ()) -> None:
        """Does nothing, since `completed` has already refused every parameter but its own."""

    def needs(self, setting: Setting) -> set[str]:
        takes_interval = "ipa" in (self.name, *str(setting.params.get("inner")).split("+"))
        wants = {
            "L": self.name not in _WITHOUT_RANGE,
            "lower" if takes_interval else "prediction": catalogue.needs_prediction(self.name, setting),
            "max_weight": setting.problem.packs_whole_items or self.name == "fr2int",
        }
        return {name for name, wanted in wants.items() if wanted}

    def guarantee(self, setting: Setting) -> str | None:
        return catalogue.guarantee(self.name, setting)

    def in_floats(self, setting: Setting, quiet: bool = True) -> Callable[[int], Run]:
        rule = catalogue.build_rule(self.name, setting, float)
        return lambda _: _RuleRun(rule, rule.start(0.0))

    def reloaded(self, seed: int = 0) -> Self:
        return self

    drawn = reloaded


@dataclass
class _RuleRun:
    rule: Rule
    state: Any

    def fork(self) -> "_RuleRun":
        return _RuleRun(self.rule, _copied(self.state))

    def offer(self, values: Sequence[float], weights: Sequence[float]) -> Played:
        step, state, amounts = self.rule.step, self.state, []
        for value, weight in zip(values, weights, strict=True):
            amount, state = step(state, value, weight)
            amounts.append(amount)
        self.state = state
        return Played(amounts, None)


def _copied(state: Any) -> Any:
    """Copies a rule's state. Rules change nothing in place but their lists, whose entries are immutable."""
    if isinstance(state, tuple):
        return tuple.__new__(type(state), map(_copied, state))
    return list(state) if isinstance(state, list) else state

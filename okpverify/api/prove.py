"""`prove`: decide a bound for all short instances."""

import math
from fractions import Fraction
from typing import Any

from okpverify.algorithms import catalogue
from okpverify.evidence.commands import identity
from okpverify.evidence.searches import headline
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.model.flags import CONVENTIONS, SETTING, Given, Group, spread
from okpverify.model.notation import figure
from okpverify.model.setting import Setting
from okpverify.proofs import bounded
from okpverify.usercode import free_prediction, subject_of

MAX_ITEMS = 12
CROSS_CHECK_BUDGET = 1000
DEFAULT_ITEMS = 2
DEFAULT_SECONDS = 120.0


@spread(flags=Group(SETTING), conventions=Group(CONVENTIONS))
def prove(
    algorithm: Any,
    *,
    bound: str | float | None = None,
    items: int = DEFAULT_ITEMS,
    flags: Given,
    conventions: Given,
    seconds: float = DEFAULT_SECONDS,
) -> dict[str, Any]:
    """Decides the bound for all instances of at most `items` items. Returns what `prove --json` prints.

    The verdict is "bounded", "refuted" or "unknown". The other arguments are those of `search`.
    """
    setting = Setting.of(**flags)
    return prove_in(setting, algorithm, None if bound is None else str(bound), items, conventions, seconds)


def prove_in(
    setting: Setting, algorithm: Any, bound: str | None, items: int, conventions: Given, seconds: float
) -> dict[str, Any]:
    if type(items) is not int or not 1 <= items <= MAX_ITEMS:
        raise InputError(f"items must be a whole number from 1 to {MAX_ITEMS}, not {items!r}")
    if not 0 < seconds <= math.inf:
        raise InputError(f"seconds must be positive, not {seconds:g}")
    subject = subject_of(algorithm, **conventions)
    player = _player(subject, setting, bound)
    claimed = Bound(player.bound)
    value = _value_of(claimed, player)
    decision = bounded.decide(player, claimed, items, seconds)
    witness = decision.witness or (
        _in_floats(subject, player, items) if decision.settled_length == items else None
    )
    return {
        **identity("prove", player.name, player.setting, conventions, claimed.text, items=items),
        "algorithm": player.name,
        "setting": player.setting.to_json(),
        "bound_expression": claimed.text,
        "method": "prove",
        "items": items,
        "proved_items": decision.settled_length,
        "paths": decision.paths,
        "verdict": "refuted" if witness else "bounded" if decision.settled_length == items else "unknown",
        "reason": None if witness else decision.obstacle,
        **(headline(witness) if witness else headline(None) | {"bound": value}),
        "witness": witness,
        "smallest": witness,
    }


def _player(subject: Any, setting: Setting, bound: str | None) -> bounded.Player:
    if not isinstance(subject, str):
        if bound is None:
            raise InputError('prove needs a bound for your own code, such as --bound "1 + ln(U/L)"')
        claimed = Bound(bound)
        subject.check_parameters(setting, claimed.names)
        return bounded.UserPlayer(
            subject, setting, claimed.text, free_prediction(subject, setting, claimed.names)
        )
    setting = catalogue.complete(subject, setting)
    if "pursuit" in (subject, *str(setting.params.get("inner")).split("+")) and not setting.predicted:
        raise InputError("pursuit's parameters depend on the prediction: give --prediction V or --interval")
    told = setting if setting.predicted else _any_point(setting)
    catalogue.build_rule(subject, told)
    if not (bound := bound or catalogue.guarantee(subject, told)):
        raise InputError(f"{subject} guarantees nothing in this setting; give --bound")
    claimed = Bound(bound)
    return bounded.BuiltinPlayer(
        subject, setting, claimed.text, free_prediction(subject, setting, claimed.names)
    )


def _in_floats(subject: Any, player: bounded.Player, items: int) -> dict[str, Any] | None:
    """A short instance on which the real code fails although its analysis in real numbers did not."""
    from okpverify.adversaries import search

    if isinstance(subject, str):
        return None
    try:
        smallest = search.search(
            subject, player.setting, player.bound, "adaptive", budget=CROSS_CHECK_BUDGET
        )["smallest"]
    except InputError:
        return None  # the setting is outside what search accepts
    return smallest if smallest and len(smallest["items"]) <= items else None


def _any_point(setting: Setting) -> Setting:
    return setting.with_prediction(setting.range[0] if setting.range else Fraction(1))


def _value_of(bound: Bound, player: bounded.Player) -> Any:
    """The bound as a figure, unless it depends on the instance. A name that is not set is refused here."""
    open_names = {"omega", *(("prediction", "lower", "upper") if player.free else ())}
    if bound.names & open_names:
        Bound("+".join(["1", *sorted(bound.names - open_names)]))(player.setting.variables())
        return None
    return figure(bound(player.setting.variables()))

"""The ways to fill one argument, or one field of an item, each at a cost."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Real

from okpverify.model.notation import exact
from okpverify.problems.setting import Setting
from okpverify.usercode.conventions import weights
from okpverify.usercode.conventions.calls import records
from okpverify.usercode.conventions.calls.fillings import (
    Filling,
    Mode,
    Slot,
    cheapest,
    lacks_a_part,
    mixes_ends,
    repeats,
)
from okpverify.usercode.conventions.clues.dialects import is_switching_cost, meanings_in
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.conventions.clues.survey import Survey
from okpverify.usercode.conventions.clues.vocabulary import (
    Costs,
    is_plural,
    is_trust,
    likely_end,
    may_mean,
    paired_end,
    words,
)
from okpverify.usercode.conventions.weights import GUESS, WEAK
from okpverify.usercode.reading.value import (
    CLASS_ROLES,
    HELD,
    ITEM_ROLES,
    NEEDS,
    RUN_ROLES,
    STEP_ROLES,
    VALUE_ROLES,
    Built,
    Each,
)

OWN_NAMES = ("L", "U", "prediction", "lower", "upper", "max_weight", "capacity", "rng")
_CONFIRMED = {"L", "U", "spread", "prediction", "lower", "upper", "capacity", "max_share"}
_OF_A_TRADE = {"rate", "switching_cost"}
_OF_THE_INTERVAL = {"L": "lower", "U": "upper"}
_PLAIN = ("L", "U", "prediction", "lower", "upper", "n")
_IN_UNITS = {"used": "used_units", "remaining": "remaining_units"}
_LISTS = re.compile("list|sequence|array|iterable", re.IGNORECASE)
_TIE_BREAK = 1e-3
_LEAST_DEFAULT_CAPACITY = 10


class Slots:
    def __init__(
        self,
        survey: Survey,
        classes: Mapping[str, type],
        setting: Setting,
        bound_names: set[str],
        overrides: Overrides,
        by_use: bool = False,
    ) -> None:
        """With `by_use`, what the code does with an argument overrules its name."""
        self._by_use = by_use
        self.survey, self.classes, self.setting, self.overrides = survey, classes, setting, overrides
        self._bound_names = bound_names
        self.bare_prices = setting.problem.weight is not None
        """Whether an item is just a price, so that the code gets neither weights nor totals."""

    def fillings(self, slots: Sequence[Slot], mode: Mode, depth: int = 0) -> list[Filling]:
        """The cheapest ways to fill them all, with no role given twice."""
        found = [Filling()]
        for place, slot in enumerate(slots):
            options = sorted(self.options(slot, mode, slots, depth), key=lambda option: option.cost)
            joined = (
                # Among equals, L comes before U and the value before the weight.
                filling.joined(option._replace(cost=option.cost + _TIE_BREAK * rank * (len(slots) - place)))
                for filling in found
                for rank, option in enumerate(options)
                if not repeats(filling.fields, option.fields)
            )
            found = cheapest(joined)
        return [f for f in found if not mixes_ends(f) and (depth or not lacks_a_part(f))]

    def options(self, slot: Slot, mode: Mode, siblings: Sequence[Slot], depth: int = 0) -> list[Filling]:
        name = slot.name
        if slot.shared:
            return [Filling(0.0, ((name, HELD + slot.shared),))]
        if (pinned := self.overrides.args.get(name)) is not None:
            return list(self._pinned(slot, pinned, mode))
        chosen = self.setting.params.get(name)
        if isinstance(chosen, str) and chosen in self.classes and self.survey.wants_an_object(name):
            return records.bundles(self, slot._replace(default=None), mode, siblings, depth, chosen)
        if mode != "field" and (given := self._parameter(slot, siblings)):
            return given
        costs = self._costs(slot, siblings)
        if self._by_use and slot.required and mode != "field" and not is_trust(name):
            return self._as_used(slot, mode, costs)
        options = [option for role, cost in costs.items() for option in self._role(slot, role, cost, mode)]
        options += records.bundles(self, slot, mode, siblings, depth) if mode != "field" and depth < 2 else []
        least = min((option.cost for option in options), default=GUESS)
        if (
            not (slot.required or costs or mode == "field")
            and type(slot.default) in (int, float)
            and slot.default >= _LEAST_DEFAULT_CAPACITY
        ):
            options += self._told(slot, "capacity", weights.NO_CLUE)
        if not slot.required:
            is_end = any(role in ("L", "U") for option in options for _, role, _ in option.weak)
            if any(option.cost < WEAK and not option.weak for option in options):
                return [*options, Filling(least + weights.OVERRULED)]
            return [*options, Filling(weights.AGAINST_THE_TEXT if is_end or mode == "field" else 0.0)]
        named = [cost for role, cost in costs.items() if mode != "field" or role in ITEM_ROLES]
        if min(named, default=GUESS) >= WEAK and not is_trust(name) and (least >= WEAK or costs):
            options += self._guesses(slot, mode, costs)
        return options

    def _as_used(self, slot: Slot, mode: Mode, costs: Costs) -> list[Filling]:
        """What the code loops over holds the items. Any other argument is one number, whatever its name."""
        setting, is_list = self.setting, slot.name in self.survey.sequences
        numbers = ["value"] if self.bare_prices else ["value", "total", "weight"]
        listed = {role: costs.get(role, weights.NO_CLUE) for role in ("item", *numbers) if mode == "whole"}
        named = {role: cost for role, cost in costs.items() if mode == "step" or role in RUN_ROLES}
        # A faint hint, as `w_top` gives of a capacity, must not crowd out the guesses.
        named = {role: cost for role, cost in named.items() if role != "capacity" or cost <= weights.RARE}
        if slot.name in self.survey.operands:
            named = {role: cost for role, cost in named.items() if role not in ("range", "interval")}
        roles = listed if is_list else listed | named if slot.name.endswith("s") else named
        found = [option for role, cost in roles.items() for option in self._role(slot, role, cost, mode)]
        if is_list:
            return found
        if any(named.get(role, GUESS) <= weights.LESS_USUAL for role in _PLAIN) and mode != "step":
            return found
        guesses = ["L", "U"] if setting.range else []
        guesses += ["lower", "upper"] if setting.interval else ["prediction"] if setting.prediction else []
        guesses += ["capacity", "n"] if setting.problem.has_deadline else ["capacity"]
        guesses += numbers if mode == "step" else []
        return found + [
            option._replace(weak=((slot.name, role, GUESS),))
            for role in guesses
            if named.get(role, GUESS) >= GUESS
            for option in self._role(slot, role, GUESS, mode)
        ]

    def _parameter(self, slot: Slot, siblings: Sequence[Slot]) -> list[Filling]:
        name, params = slot.name, self.setting.params
        if name in params:
            plain, given = Filling(0.0, ((name, f"param:{name}"),)), params[name]
            cost = meanings_in(self.setting, name).get("capacity", GUESS)
            if cost > WEAK or isinstance(given, str) or given <= 0:
                return [plain]
            sized = Filling(0.0, ((name, "units" if given.denominator == 1 else "capacity"),), given)
            if name == "capacity":
                return [sized]
            return [
                sized._replace(cost=cost),
                plain._replace(cost=weights.UNCOMMON if cost else weights.OVERRULED),
            ]
        # A --param lambda or --param trust, for a name that Python forbids or the code spells otherwise.
        spare = [p for p in params if is_trust(p) and all(p != other.name for other in siblings)]
        alike = [other for other in siblings if is_trust(other.name) and other.name not in params]
        alike = [s for s in alike if not (self.setting.switching_cost and is_switching_cost(s.name))]
        alike = [other for other in alike if other.required] or alike
        if len(spare) == 1 and alike == [slot] and (spare[0] in ("trust", "lambda") or slot.required):
            return [
                Filling(0.0, ((name, f"param:{spare[0]}"),)),
                Filling(weights.UNCOMMON, ((name, f"complement:{spare[0]}"),)),
            ]
        return []

    def _costs(self, slot: Slot, siblings: Sequence[Slot]) -> Costs:
        """What the name suggests, in the light of what the setting and the bound supply."""
        setting, name, costs = self.setting, slot.name, meanings_in(self.setting, slot.name)
        may_be_records = not costs or ("value" in costs and "item" not in costs)
        if may_be_records and slot.required and self._is_read_as_an_item(name):
            costs["item"] = weights.UNCOMMON
        if "deadline" in words(name) and (isinstance(slot.default, bool) or "bool" in slot.annotation):
            costs = {"last": weights.LESS_USUAL} if "n" in costs else costs
        end = paired_end(name, (other.name for other in siblings))
        is_doubtful = end and costs.get(end) == GUESS
        if end and is_doubtful:
            costs[end] = WEAK
        interval = bool(setting.interval or self._bound_names & {"lower", "upper"})
        predicted = bool(setting.predicted or interval or "prediction" in self._bound_names)
        if slot.required and (likely := likely_end(name, (other.name for other in siblings))):
            for role in [likely, *([_OF_THE_INTERVAL[likely]] if setting.interval else [])]:
                costs[role] = min(costs.get(role, GUESS), WEAK + (0 if role == likely else weights.UNCOMMON))
        for role in costs.keys() & {"lower", "upper", "interval"}:
            if name in ("lower", "upper"):
                other = {"lower": "L", "upper": "U"}[name]
                ranged = bool(setting.range and self._bound_names & {"L", "U"})
                if interval or not setting.range:
                    costs[role], costs[other] = 0, weights.AGAINST_THE_SETTING
                else:
                    costs[role], costs[other] = (weights.LESS_USUAL, 0) if ranged else (0, weights.LESS_USUAL)
            elif interval:
                costs[role] = max(0, costs[role] - weights.UNCOMMON)
            elif (
                costs[role] > weights.LESS_USUAL or not slot.required or (self.bare_prices and not predicted)
            ):
                costs[role] += weights.UNSUPPLIED
        for role in costs.keys() & {"prediction", "predictor"}:
            is_needed = slot.required and costs[role] <= weights.SECONDARY
            if not (predicted or is_needed or name == "prediction"):
                costs[role] += weights.UNSUPPLIED
            elif setting.interval and "interval" in costs:
                costs[role] += weights.RARE
        if "max_weight" in costs:
            if "capacity" not in costs or costs["max_weight"] == 0:
                costs["capacity"] = max(costs.get("capacity", WEAK), WEAK)
            if slot.required and not (setting.max_weight or setting.small_items):
                costs["max_weight"] += weights.RARE
        if "n" in costs and not (setting.problem.has_deadline or slot.required or slot.default is None):
            costs["n"] += WEAK
        if end:
            costs.pop("rate", None)  # Beside a `min_rate`, a `max_rate` is a price.
        if setting.integral and setting.units:
            costs |= {
                whole: costs[role] + weights.LESS_USUAL for role, whole in _IN_UNITS.items() if role in costs
            }
        starts_at_zero = isinstance(slot.default, int | float) and slot.default == 0
        if starts_at_zero and name in self.survey.changed and name not in OWN_NAMES:
            # It is a running figure, such as a dataclass's `load`, `cash` or `day`, and no setting.
            costs = {role: cost + GUESS if role in RUN_ROLES else cost for role, cost in costs.items()}
        if not slot.required:
            # A default stands unless the name is plain, or the setting has something that nothing else takes.
            wanted = {"prediction", "lower", "upper", "interval"} if setting.predicted else {"n"}
            wanted |= {"L", "U"} if is_doubtful else set()
            costs = {
                role: cost
                for role, cost in costs.items()
                if (cost < WEAK or role in wanted or role == "capacity")
                and (role not in _OF_A_TRADE or getattr(setting, role))
            }
        return costs

    def _is_read_as_an_item(self, name: str) -> bool:
        """Whether the code takes one value and one weight out of this argument, or out of its entries."""
        return self.delivers(
            {
                role
                for field in self.survey.fields_of(name)
                for role in ITEM_ROLES
                if may_mean(field, role) and not is_plural(field)
            }
        )

    def _role(self, slot: Slot, role: str, cost: float, mode: Mode) -> Iterator[Filling]:
        name, listed = slot.name, mode == "whole"
        if role in (*VALUE_ROLES, "weight", "item") and mode != "run":
            is_list = name in self.survey.sequences or bool(_LISTS.search(slot.annotation))
            if mode != "field" and len(name) > 1:
                if name in (("value", "weight") if listed else ("values", "weights")) and not is_list:
                    return
                if listed != (is_list or is_plural(name)):
                    cost += weights.WRONG_NUMBER
            if listed and not slot.required and slot.default is not None:
                cost += weights.NO_CLUE
            if role != "item":
                yield Filling(cost + self._leaning(role), ((name, Each(role) if listed else role),))
            elif mode != "field":
                for more, item in self._layouts:
                    if item.maker and item.maker in slot.annotation:
                        more -= weights.SECONDARY
                    yield Filling(cost + more, ((name, Each(item) if listed else item),))
                alone = (
                    {"value": 0} if self.bare_prices else dict.fromkeys(("value", "total"), weights.VERY_RARE)
                )
                if self.setting.values:
                    alone |= dict.fromkeys(CLASS_ROLES, weights.VERY_RARE)
                for number, more in alone.items():
                    yield from self._role(slot, number, cost + more, mode)
        elif role in ITEM_ROLES or role in STEP_ROLES:
            if mode == "step" or (mode == "field" and role in ITEM_ROLES):
                yield Filling(cost, ((name, role),))
        elif role in RUN_ROLES and mode != "field":
            yield from self._told(slot, role, cost)

    def _told(self, slot: Slot, role: str, cost: float) -> Iterator[Filling]:
        name, default = slot.name, slot.default
        is_number = isinstance(default, Real) and not isinstance(default, bool)
        scalar = role in _CONFIRMED or role in ("n", "seed", "max_weight", *_OF_A_TRADE)
        if scalar and not (slot.required or default is None or is_number):
            return
        weak = ((name, role, cost),) if cost >= WEAK and role in _CONFIRMED else ()
        filling = Filling(cost, ((name, role),), weak=weak)
        if role == "capacity" and (units := self.setting.units):
            role = "units" if units.denominator == 1 else "capacity"
            yield filling._replace(fields=((name, role),), capacity=units)
        elif role == "capacity":
            size = exact(default) if is_number and 0 < default < 1e15 else None
            whole = filling._replace(fields=((name, "units"),), capacity=size)
            if size is None:
                yield whole._replace(cost=cost + weights.SECONDARY)
            yield whole if type(default) is int and size else filling._replace(capacity=size)
        else:
            yield filling._replace(
                defaults=((name, role, default),) if role in NEEDS and not slot.required else ()
            )

    def _leaning(self, role: str) -> float:
        """The cost of giving unit values to code that divides by the weight, or totals to other code."""
        if role not in ("value", "total") or self.bare_prices:
            return 0.0
        if self.overrides.expects_totals:
            return 0.0 if role == "total" else weights.OVERRULED
        return 0.0 if (role == "total") == self.survey.divides else weights.AGAINST_THE_TEXT

    def _guesses(self, slot: Slot, mode: Mode, costs: Costs) -> Iterator[Filling]:
        guesses = dict.fromkeys(("value", "total", "weight", "item"), weights.NO_CLUE)
        if mode == "field":
            # What the code never reads can be anything; what it reads must be the value or the weight.
            is_read = slot.name in self.survey.names or any(
                slot.name in g for g in (*self.survey.keys.values(), *self.survey.unpacked)
            )
            is_other = any(cost < WEAK and role in NEEDS for role, cost in costs.items())
            guesses = (
                dict.fromkeys(guesses, weights.RARE + weights.LESS_USUAL) if is_read and not is_other else {}
            )
            if self.bare_prices or not (is_read or is_other):
                guesses["index"] = weights.RARE
        else:
            guesses |= dict.fromkeys(("L", "U", "capacity") if self.setting.range else ("capacity",), GUESS)
            guesses |= {"prediction": GUESS} if self.setting.prediction else {}
            guesses |= dict.fromkeys(("lower", "upper"), GUESS) if self.setting.interval else {}
            guesses |= {role: GUESS for role in _OF_A_TRADE if getattr(self.setting, role)}
            guesses |= {"remaining": weights.NO_CLUE, "used": weights.NO_CLUE}
        for role, cost in guesses.items():
            if role not in costs and not (role in ("total", "weight") and self.bare_prices):
                for option in self._role(slot, role, cost, mode):
                    yield (
                        option
                        if option.weak or mode == "field"
                        else option._replace(weak=((slot.name, role, cost),))
                    )

    def _pinned(self, slot: Slot, pinned: str, mode: Mode) -> Iterator[Filling]:
        """Follows an --arg, which gives a role, the fields of a tuple, a --param, or `default`."""
        role = pinned if pinned in RUN_ROLES or pinned in STEP_ROLES else pinned.removesuffix("s")
        listed = mode == "whole"
        if "," in pinned:
            entry = Built("tuple", tuple((part, part) for part in pinned.split(",")))
            if mode != "run":
                yield Filling(0.0, ((slot.name, Each(entry) if listed else entry),))
        elif pinned.removeprefix("complement:") in self.setting.params:
            yield Filling(0.0, ((slot.name, pinned if ":" in pinned else f"param:{pinned}"),))
        elif pinned == "default":
            if not slot.required:
                yield Filling()
        elif role in (*VALUE_ROLES, "weight", "item"):
            is_miscounted = mode != "field" and role not in CLASS_ROLES and listed != (role != pinned)
            cost = weights.OVERRULED if is_miscounted else 0.0
            if role == "item":
                yield from self._role(slot._replace(default=None), role, cost, mode)
            elif mode != "run":
                yield Filling(cost, ((slot.name, Each(role) if listed else role),))
        elif role in ("capacity", "units"):
            sized = min(self._told(slot, "capacity", 0.0), key=lambda option: option.cost, default=Filling())
            yield sized if self.setting.units else sized._replace(fields=((slot.name, role),))
        else:
            yield from self._role(slot._replace(default=None), role, 0.0, mode)

    @cached_property
    def _layouts(self) -> list[tuple[float, Built]]:
        return records.item_layouts(self)

    def delivers(self, roles: set[str]) -> bool:
        """Whether these roles tell the code what the items are."""
        return bool(roles & VALUE_ROLES) and ("weight" in roles or self.bare_prices)

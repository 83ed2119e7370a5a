"""The ways to fill one argument, or one field of an item, each at a cost."""

import inspect
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from inspect import Parameter
from numbers import Real
from typing import Any, Literal, NamedTuple, TypeAlias

from okpverify.model.notation import exact
from okpverify.model.setting import Setting
from okpverify.usercode.reading.value import (
    ITEM_ROLES,
    NEEDS,
    RUN_ROLES,
    STEP_ROLES,
    Built,
    Each,
    Fields,
    Source,
    has_lists,
    named_roles,
    roles_of,
)
from okpverify.usercode.recognising.overrides import Overrides
from okpverify.usercode.recognising.survey import Survey
from okpverify.usercode.recognising.vocabulary import GUESS, WEAK, Costs, is_plural, is_trust, meanings

Mode: TypeAlias = Literal["run", "whole", "step", "field"]
"""What a call is about: no items, all of them, or one; or the making of an item."""
OWN_NAMES = ("L", "U", "prediction", "lower", "upper", "max_weight", "capacity", "rng")
_CONFIRMED = {"L", "U", "spread", "prediction", "lower", "upper", "capacity", "max_share"}
_BY_PLACE = 2.0
"""The cost of giving the items to a name that says nothing."""
_PER_LAYOUT, _IN_ALL = 24, 160
_METHODS = frozenset(name for kind in (list, dict, set, str, float) for name in dir(kind)) - {"index"}


class Slot(NamedTuple):
    name: str
    default: Any = Parameter.empty
    annotation: str = ""
    by_position: bool = True

    @property
    def required(self) -> bool:
        return self.default is Parameter.empty


class Filling(NamedTuple):
    """Of one slot or of several. A slot that keeps its default has no field."""

    cost: float = 0.0
    fields: Fields = ()
    capacity: Fraction | None = None
    """What the code was told, or has as a default."""
    weak: tuple[tuple[str, str, float], ...] = ()
    """(name, role, cost) for each role that probes have to confirm."""
    defaults: tuple[tuple[str, str, Any], ...] = ()
    """(name, role, default) for each role that replaces a default."""

    def joined(self, other: "Filling") -> "Filling":
        return Filling(
            self.cost + other.cost,
            self.fields + other.fields,
            self.capacity or other.capacity,
            self.weak + other.weak,
            self.defaults + other.defaults,
        )


def cheapest(fillings: Iterable[Filling]) -> list[Filling]:
    """Only a few for each way to pass the items, so that a wrong way does not crowd out the right one."""
    found, counts = [], Counter[tuple[Source, ...]]()
    for filling in sorted(fillings, key=lambda filling: filling.cost):
        layout = tuple(
            s for _, s in filling.fields if not isinstance(s, str) and roles_of(s) & {"value", "total"}
        )
        counts[layout] += 1
        if counts[layout] <= (_PER_LAYOUT if len(counts) < 4 else 6) or not layout:
            found.append(filling)
            if len(found) == _IN_ALL:
                break
    return found


def slots_of(function: Any, unbound: bool = False) -> tuple[list[Slot], bool]:
    """The named parameters, and whether it takes any others. `**kwargs` leads on to a base class's."""
    signatures = [inspect.signature(partial(function, None) if unbound else function)]
    inits = [vars(base).get("__init__") for base in getattr(function, "__mro__", ())]
    signatures += [inspect.signature(partial(init, None)) for init in inits if inspect.isfunction(init)][1:]
    if [p.kind for p in signatures[0].parameters.values()] == [
        Parameter.VAR_POSITIONAL,
        Parameter.VAR_KEYWORD,
    ]:
        # A decorator that does not say what it wraps.
        closed = inspect.getclosurevars(function).nonlocals.values() if inspect.isfunction(function) else ()
        if wrapped := next(filter(inspect.isfunction, closed), None):
            return slots_of(wrapped, unbound)
    fixed = function.keywords if isinstance(function, partial) else {}
    named: dict[str, Slot] = {}
    for depth, signature in enumerate(signatures):
        for name, p in signature.parameters.items():
            if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL) and name not in fixed:
                # The subclass may supply a base's argument itself, so none of those is demanded.
                hint = "" if p.annotation is p.empty else str(p.annotation)
                positional = not depth and p.kind is not p.KEYWORD_ONLY
                named.setdefault(name, Slot(name, None if depth else p.default, hint, positional))
        if all(p.kind is not p.VAR_KEYWORD for p in signature.parameters.values()):
            return list(named.values()), False
    return list(named.values()), True


class Slots:
    def __init__(
        self,
        survey: Survey,
        classes: Mapping[str, type],
        setting: Setting,
        bound_names: set[str],
        overrides: Overrides,
    ) -> None:
        self.survey, self.classes, self.setting, self.overrides = survey, classes, setting, overrides
        self._bound_names = bound_names

    def fillings(self, slots: Sequence[Slot], mode: Mode, depth: int = 0) -> list[Filling]:
        """The cheapest ways to fill them all, with no role given twice."""
        found = [Filling()]
        for place, slot in enumerate(slots):
            options = sorted(self.options(slot, mode, slots, depth), key=lambda option: option.cost)
            joined = (
                # Among equals, L comes before U and the value before the weight.
                filling.joined(option._replace(cost=option.cost + 1e-3 * rank * (len(slots) - place)))
                for filling in found
                for rank, option in enumerate(options)
                if not _repeats(filling.fields, option.fields, mode)
            )
            found = cheapest(joined)
        return [filling for filling in found if not _mixes_ends(filling.fields)]

    def options(self, slot: Slot, mode: Mode, siblings: Sequence[Slot], depth: int = 0) -> list[Filling]:
        name = slot.name
        if (pinned := self.overrides.args.get(name)) is not None:
            return list(self._pinned(slot, pinned, mode))
        if mode != "field" and (given := self._parameter(slot, siblings)):
            return given
        costs = self._costs(slot, mode)
        options = [option for role, cost in costs.items() for option in self._role(slot, role, cost, mode)]
        options += self._bundles(slot, mode) if mode != "field" and depth < 2 else []
        least = min((option.cost for option in options), default=GUESS)
        if not slot.required:
            plain = any(option.cost < WEAK and not option.weak for option in options)
            return [*options, Filling(least + 4 if plain else 0.8 if mode == "field" else 0.0)]
        if least >= WEAK and not is_trust(name):
            options += self._guesses(slot, mode, costs)
        return options

    def _parameter(self, slot: Slot, siblings: Sequence[Slot]) -> list[Filling]:
        name, params = slot.name, self.setting.params
        if name in params:
            plain, cost = Filling(0.0, ((name, f"param:{name}"),)), meanings(name).get("capacity", GUESS)
            given = params[name]
            if cost > WEAK or isinstance(given, str) or given <= 0:
                return [plain]
            sized = Filling(0.0, ((name, "units" if given.denominator == 1 else "capacity"),), given)
            return [sized._replace(cost=cost), plain._replace(cost=0.5 if cost else 5.0)]
        # A --param lambda or --param trust, for a name that Python forbids or the code spells otherwise.
        spare = [p for p in params if is_trust(p) and all(p != other.name for other in siblings)]
        alike = [other for other in siblings if is_trust(other.name) and other.name not in params]
        alike = [other for other in alike if other.required] or alike
        if len(spare) == 1 and alike == [slot] and (spare[0] in ("trust", "lambda") or slot.required):
            return [
                Filling(0.0, ((name, f"param:{spare[0]}"),)),
                Filling(0.5, ((name, f"complement:{spare[0]}"),)),
            ]
        return []

    def _costs(self, slot: Slot, mode: Mode) -> Costs:
        """What the name suggests, in the light of what the setting and the bound supply."""
        setting, name, costs = self.setting, slot.name, dict(meanings(slot.name))
        interval = bool(setting.interval or self._bound_names & {"lower", "upper"})
        predicted = bool(setting.predicted or interval or "prediction" in self._bound_names)
        for role in costs.keys() & {"lower", "upper", "interval"}:
            if name in ("lower", "upper"):
                other = {"lower": "L", "upper": "U"}[name]
                ranged = bool(setting.range) and (
                    bool(self._bound_names & {"L", "U"}) or not self._bound_names
                )
                costs[role], costs[other] = (0, 2) if interval else (0.3, 0.1) if ranged else (0, 0.3)
            elif interval:
                costs[role] = max(0, costs[role] - 0.5)
            elif costs[role] > 0.2 or not slot.required:
                costs[role] += 1.5
        for role in costs.keys() & {"prediction", "predictor"}:
            if not predicted and name != "prediction" and (costs[role] > 0.3 or not slot.required):
                costs[role] += 1.5
            elif setting.interval and "interval" in costs:
                costs[role] += 1
        if "max_weight" in costs:
            costs["capacity"] = max(costs.get("capacity", WEAK), WEAK * (costs["max_weight"] == 0))
            costs["max_weight"] += not (setting.max_weight or setting.small_items or not slot.required)
        if "n" in costs and not (setting.trading or slot.required or slot.default is None):
            costs["n"] += WEAK
        if setting.trading:
            costs.pop("total", None)
        if not slot.required:
            # A default stands unless the name is plain, or the setting has something that nothing else takes.
            wanted = {"prediction", "lower", "upper", "interval"} if setting.predicted else {"n"}
            costs = {
                role: cost
                for role, cost in costs.items()
                if cost < WEAK or role in wanted or role == "capacity"
            }
        return costs

    def _role(self, slot: Slot, role: str, cost: float, mode: Mode) -> Iterator[Filling]:
        name, listed = slot.name, mode == "whole"
        if role in ("value", "total", "weight", "item") and mode != "run":
            hinted = any(
                word in slot.annotation.lower() for word in ("list", "sequence", "array", "iterable")
            )
            if len(name) > 1 and mode != "field":
                if (
                    name in (("value", "weight") if listed else ("values", "weights"))
                    and not hinted
                    and not self.loops_over(name)
                ):
                    return
                cost += 1.2 * (listed != (is_plural(name) or hinted or self.loops_over(name)))
            if not slot.required and slot.default is not None and mode != "field" and listed:
                cost += 2
            if role == "item" and mode != "field":
                for layout in self._layouts:
                    [(_, source)] = layout.fields
                    named = isinstance(source, Built) and source.maker and source.maker in slot.annotation
                    fields = ((name, Each(source) if listed else source),)
                    yield layout._replace(cost=cost + layout.cost - 0.3 * bool(named), fields=fields)
                yield from self._role(slot, "value", cost + 1.5 * (not self.setting.trading), mode)
            elif role != "item":
                yield Filling(cost + self._leaning(role), ((name, Each(role) if listed else role),))
        elif role in ITEM_ROLES or role in STEP_ROLES:
            if mode == "step" or (mode == "field" and role in ITEM_ROLES):
                yield Filling(cost, ((name, role),))
        elif role in RUN_ROLES and mode != "field":
            yield from self._told(slot, role, cost)

    def _told(self, slot: Slot, role: str, cost: float) -> Iterator[Filling]:
        name, default = slot.name, slot.default
        is_number = isinstance(default, Real) and not isinstance(default, bool)
        scalar = role in _CONFIRMED or role in ("n", "seed", "max_weight")
        if scalar and not (slot.required or default is None or is_number):
            return
        weak = ((name, role, cost),) if cost >= WEAK and role in _CONFIRMED else ()
        filling = Filling(cost, ((name, role),), weak=weak)
        if role == "capacity":
            size = exact(default) if is_number and 0 < default < 1e15 else None
            whole = filling._replace(fields=((name, "units"),), capacity=size)
            if size is None:
                yield whole._replace(cost=cost + 0.4)
            yield whole if type(default) is int and size else filling._replace(capacity=size)
        else:
            yield filling._replace(
                defaults=((name, role, default),) if role in NEEDS and not slot.required else ()
            )

    def _leaning(self, role: str) -> float:
        """Totals if the code divides by the weight, and unit values if it does not."""
        if role == "weight" or self.setting.trading:
            return 0.0
        if self.overrides.expects_totals:
            return 0.0 if role == "total" else 4.0
        return 0.8 * ((role == "total") != self.survey.divides)

    def _guesses(self, slot: Slot, mode: Mode, costs: Costs) -> Iterator[Filling]:
        guesses = dict.fromkeys(("value", "total", "weight", "item"), _BY_PLACE)
        if mode == "field":
            # What the code never reads can be anything; what it reads must be the value or the weight.
            is_read = slot.name in self.survey.names or any(
                slot.name in g for g in (*self.survey.keys.values(), *self.survey.unpacked)
            )
            is_other = any(cost < WEAK and role in RUN_ROLES for role, cost in costs.items())
            guesses = {} if is_other else dict.fromkeys(guesses, 1.2) if is_read else {"index": 1.0}
        else:
            guesses |= dict.fromkeys(("L", "U") * bool(self.setting.range) + ("capacity",), GUESS)
            guesses |= {"prediction": GUESS} if self.setting.prediction else {}
            guesses |= {"remaining": _BY_PLACE, "used": _BY_PLACE}
        for role, cost in guesses.items():
            if role not in costs and not (role == "total" and self.setting.trading):
                yield from self._role(slot, role, cost, mode)

    def _pinned(self, slot: Slot, pinned: str, mode: Mode) -> Iterator[Filling]:
        """A role in the singular or plural, the fields of a tuple, the name of a --param, or `default`."""
        role = pinned if pinned in RUN_ROLES else pinned.removesuffix("s")
        listed = mode == "whole"
        if "," in pinned:
            entry = Built("tuple", tuple((part, part) for part in pinned.split(",")))
            yield from [Filling(0.0, ((slot.name, Each(entry) if listed else entry),))] * (mode != "run")
        elif pinned.removeprefix("complement:") in self.setting.params:
            yield Filling(0.0, ((slot.name, pinned if ":" in pinned else f"param:{pinned}"),))
        elif pinned == "default":
            yield from [Filling()] * (not slot.required)
        elif role in ("value", "total", "weight", "item") and mode != "field" and listed != (role != pinned):
            return
        elif role in ("value", "total"):
            yield from [Filling(0.0, ((slot.name, Each(role) if listed else role),))] * (mode != "run")
        else:
            yield from self._role(
                slot if role == "capacity" else slot._replace(default=None), role, 0.0, mode
            )

    def _bundles(self, slot: Slot, mode: Mode) -> list[Filling]:
        """An object or a dictionary of settings, of state, or of the whole instance."""
        attributes = [
            name
            for name in self.survey.attributes.get(slot.name, ())
            if name not in _METHODS - {"items", "values"}
        ]
        keys = list(self.survey.keys.get(slot.name, ()))
        inner: Mode = "whole" if mode == "whole" else "run"
        forms: list[tuple[float, Any, str, list[Slot]]] = []
        for maker, kind in self.classes.items():
            offered = {*dir(kind), *Survey.attributes_of(kind)}
            named = maker in slot.annotation.replace("[", " ").replace(".", " ").replace("'", " ").split()
            named = named or maker.lower() == slot.name.lower() or isinstance(slot.default, kind)
            if ("[" not in slot.annotation or "Optional" in slot.annotation) and (
                named or (attributes and offered.issuperset(attributes))
            ):
                forms.append((0.1 if named else 0.3, "class", maker, _constructor(kind)))
        forms += [(0.5, "object", "", list(map(Slot, attributes)))] * bool(attributes and slot.required)
        forms += [(0.5, "dict", "", list(map(Slot, keys)))] * bool(keys and slot.required)
        found = []
        for cost, form, maker, slots in forms:
            for filling in self.fillings(slots, mode if form == "dict" else inner, depth=2)[:12]:
                built = Built(form, filling.fields, maker)
                if has_lists(built) or not roles_of(built) & {"value", "total", "weight"}:
                    found.append(filling._replace(cost=cost + filling.cost, fields=((slot.name, built),)))
        if mode == "step" and slot.required and (keys or "state" in slot.name):
            found.append(Filling(1.0, ((slot.name, Built("dict", ())),)))
        return found

    @cached_property
    def _layouts(self) -> list[Filling]:
        """What an item may look like."""
        survey = self.survey
        forms: list[tuple[float, Any, str, list[Slot]]] = [
            (0.0, "class", maker, _constructor(kind)) for maker, kind in self.classes.items()
        ]
        forms += [(0.2, "tuple", "", list(map(Slot, names))) for names in dict.fromkeys(survey.unpacked)]
        forms += [
            (0.3, "object", "", list(map(Slot, names))) for names in _merged(survey.attributes.values())
        ]
        forms += [(0.3, "dict", "", list(map(Slot, names))) for names in _merged(survey.keys.values())]
        for cost, order in (
            (1.0, "value weight"),
            (1.2, "weight value"),
            (2.0, "id value weight"),
            (2.2, "id weight value"),
        ):
            forms.append((cost, "tuple", "", list(map(Slot, order.split()))))
        found: dict[Any, Filling] = {}
        read = {name for group in survey.attributes.values() for name in group}
        for cost, form, maker, slots in forms:
            # A class whose fields nothing reads is more likely some other record.
            cost += 0.8 * (form == "class" and not read & Survey.attributes_of(self.classes[maker]))
            fillings = self.fillings(slots, "field") if len(slots) <= 8 else []
            delivering = [f for f in fillings if self.delivers({role for _, role in named_roles(f.fields)})]
            for filling in delivering[:4]:
                built = Built(form, filling.fields, maker)
                same = (form, tuple(role for _, role in built.fields)) if form == "tuple" else built
                if same not in found or cost + filling.cost < found[same].cost:
                    found[same] = Filling(cost + filling.cost, (("", built),))
        return sorted(found.values(), key=lambda filling: filling.cost)[:48]

    def loops_over(self, name: str) -> bool:
        return name in self.survey.sequences

    def delivers(self, roles: set[str]) -> bool:
        """Whether these roles tell the code what the items are."""
        return bool(roles & {"value", "total"}) and ("weight" in roles or self.setting.trading)


def _constructor(kind: type) -> list[Slot]:
    try:
        return slots_of(kind)[0]
    except (TypeError, ValueError):
        return []


def _merged(groups: Iterable[Iterable[str]]) -> list[tuple[str, ...]]:
    """Each variable's fields, and their union with those of the variables that share one."""
    own = [fields for group in groups if (fields := tuple(name for name in group if name not in _METHODS))]
    unions = [
        tuple(dict.fromkeys(name for other in own if set(other) & set(group) for name in other))
        for group in own
    ]
    known = tuple(
        dict.fromkeys(name for group in own for name in group if meanings(name).keys() & ITEM_ROLES)
    )
    labels = tuple(name for name in known if meanings(name).keys() & {"index", "name", "date"})
    unions = [tuple(dict.fromkeys(group + labels)) for group in unions] + unions
    return list({frozenset(group): group for group in (*unions, *own, known) if group}.values())


def _repeats(fields: Fields, more: Fields, mode: Mode) -> bool:
    def given(fields: Fields) -> set[str]:
        roles = {role for _, source in fields for role in roles_of(source)}
        return {"capacity" if role == "units" else role for role in roles} - {"index", "name"}

    return bool(given(fields) & given(more))


def _mixes_ends(fields: Fields) -> bool:
    """Such as a range's lower end with an interval's upper one."""
    ends = {source for _, source in fields if source in ("L", "U", "lower", "upper")}
    if ends <= dict(fields).keys():
        return False
    return ends in ({"L", "upper"}, {"lower", "U"})

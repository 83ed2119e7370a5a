"""A user's class or function, with the reading by which it is called."""

import inspect
import math
import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from inspect import Parameter
from typing import Any, Literal

from okpverify.algorithms.catalogue import Convert
from okpverify.algorithms.protocol import PREDICTION_NAMES, Algorithm
from okpverify.model.errors import InputError, unknown_name
from okpverify.problems.setting import Setting
from okpverify.usercode.conventions.calls.entries import method_of
from okpverify.usercode.conventions.clues.overrides import Overrides
from okpverify.usercode.conventions.clues.survey import Survey
from okpverify.usercode.conventions.complaints import SUPPLIED_BY
from okpverify.usercode.conventions.recogniser import Choice, Recogniser
from okpverify.usercode.guard import Guard
from okpverify.usercode.holdings import restorer
from okpverify.usercode.loader.source import Source
from okpverify.usercode.origin import described, is_own, place
from okpverify.usercode.reading.caller import Caller, Code
from okpverify.usercode.reading.units import Units
from okpverify.usercode.reading.value import (
    NEEDS,
    PARAMETER,
    Reading,
    built_in,
    named_roles,
    needs_of,
)
from okpverify.usercode.session import Session
from okpverify.usercode.signatures import annotations_of

_WORDS = {"true": True, "false": False, "inf": math.inf}


@dataclass(eq=False)
class UserAlgorithm:
    """Until `readings` has settled it for a setting, it is read on first use, in the one it is used in."""

    name: str
    target: Any
    method: str | None = None
    """The method that was named with its class."""
    overrides: Overrides = field(default_factory=Overrides)
    source: Source | None = None
    choice: Choice | None = None
    pins: Overrides | None = None
    """What sets this reading apart from its rivals."""
    skipped: tuple[str, ...] = ()
    """These notes say what was left out when it was loaded."""
    makers: Mapping[str, type] | None = None
    """The classes that the reading names, for code that travels without its module."""
    doubt: str | None = None
    """Why what was loaded may not be the one program that `import` gives, as a clause that names a line."""
    is_exact = has_guarantees = False

    def __post_init__(self) -> None:
        if not callable(self.target):
            raise InputError(
                f"{self.name} is not a class or a function; name the class, not an object made from it"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        """Code that came from a file travels as its text."""
        rest = self.method, self.overrides
        choice = self.choice and self.choice._replace(
            filling=self.choice.filling._replace(defaults=self._defaults)
        )
        if self.source is None:
            used = {built.maker for built in built_in(self.reading.fields)} if self.choice else set()
            makers = {name: kind for name, kind in self.code.classes.items() if name in used}
            return UserAlgorithm, (self.name, self.target, *rest, None, choice, self.pins, (), makers or None)
        packed = self.source if self.source.files else self.source.packed()
        return _arrived, (self.name, packed, self.overrides, choice, self.pins)

    def readings(self, setting: Setting, bound_names: Collection[str] = ()) -> list["UserAlgorithm"]:
        """The code under its best reading, and under each other that is as plausible."""
        if self.choice:
            return [self]
        if passed := self._definitions_in(setting):
            return self._given(passed).readings(setting, bound_names)
        recogniser = Recogniser(
            self.code, self.method, self._caller, setting, set(bound_names), self.overrides
        )
        if self.source and (unloaded := recogniser.makers() & self.source.names - self.source.makers):
            source = replace(self.source, makers=self.source.makers | unloaded)
            return self._loaded_from(source).readings(setting, bound_names)
        try:
            choices = recogniser.choices(self.short_name, self.guard(quiet=True))
        except InputError as error:
            if str(error).startswith(("cannot import", "unknown --")):
                raise
            failed = [note for note in self.skipped if "fails" in note]
            raise InputError(". ".join([f"{self.where}: {error}", *failed])) from None
        fresh, readings = self.reloaded(), [choice.reading for choice in choices]
        return [
            replace(
                fresh,
                choice=choice,
                pins=self.overrides.apart(choice.reading, readings),
                doubt=fresh.doubt or choice.doubt,
            )
            for choice in choices
        ]

    def _definitions_in(self, setting: Setting) -> dict[str, str]:
        """The --params that name something in the code's file, unless the code takes them as words."""
        names = self.source.names if self.source else self.code.namespace.keys()
        free = {slot.name for slot in method_of("", self.target).slots}
        named = {
            key: x for key, x in setting.params.items() if isinstance(x, str) and x in names and key in free
        }
        if not named:
            return {}
        survey, classes = Survey(self.target, self.code.classes.values()), self.code.classes
        # Of a class whose methods are used, the code wants an object. The recogniser builds that.
        return {
            key: given
            for key, given in named.items()
            if not survey.takes_as_a_word(given) and not (given in classes and survey.wants_an_object(key))
        }

    def _given(self, passed: Mapping[str, str]) -> "UserAlgorithm":
        if self.source:
            return self._loaded_from(replace(self.source, passed=tuple(passed.items())))
        fixed = {key: self.code.namespace[given] for key, given in passed.items()}
        return replace(self, target=partial(self.target, **fixed))

    def _loaded_from(self, source: Source) -> "UserAlgorithm":
        """Loads it from the start, since statements that were skipped may matter to what is now needed."""
        target, _, skipped, doubt, source = replace(source, settled=None).load(self.name, quiet=True)
        return replace(self, target=target, source=source, skipped=skipped, doubt=doubt)

    @contextmanager
    def globals_kept(self, readings: Sequence["UserAlgorithm"]) -> Iterator[None]:
        """Restores the caller's own globals after a block in which these readings may have set them."""
        try:
            yield
        finally:
            if any(
                read.reading.constants or (read.reading.stepwise and not read.reading.start)
                for read in readings
            ):
                self.code.restore()

    def _read_in(self, setting: Setting, bound_names: Collection[str] = ()) -> Choice:
        if self.choice is None:
            read = self.readings(setting, bound_names)[0]
            if read.source != self.source or not self.source:
                self.target, self.source, self.doubt = read.target, read.source, read.doubt
                vars(self).pop("code", None)
            self.choice = read.choice
        assert self.choice
        return self.choice

    @property
    def reading(self) -> Reading:
        return self._read_in(Setting()).reading

    @property
    def short_name(self) -> str:
        return self.name.rpartition(":")[2].removesuffix(f".{self.method}").rpartition(".")[2]

    @property
    def entry(self) -> Any:
        """The function or method that is given the items, unless only a factory's product has it."""
        call, kind = self.reading.call, getattr(self.target, "func", self.target)
        return getattr(kind, call.method or "__call__", None) if call and self.reading.start else self.target

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """What it takes from the setting, by role and not by its own name, each with its default."""
        defaults = {name: default for _, role, default in self._defaults for name in NEEDS[role]}
        roles = self.reading.roles
        names = needs_of(roles) | {role.partition(":")[2] for role in roles if role.startswith(PARAMETER)}
        names |= {built.chosen_by for built in built_in(self.reading.fields) if built.chosen_by}
        names |= (
            dict(self.source.passed).keys() if self.source else getattr(self.target, "keywords", {}).keys()
        )
        names -= set() if self.reading.draws else {"rng"}
        names |= {name for name, role in named_roles(self.reading.fields) if role in ("capacity", "units")}
        return {
            n: Parameter(
                n if n != "lambda" else "_", Parameter.KEYWORD_ONLY, default=defaults.get(n, Parameter.empty)
            )
            for n in names
        }

    @property
    def _defaults(self) -> tuple[tuple[str, str, Any], ...]:
        """The defaults that the setting replaces. Only plain numbers are kept, since they travel."""
        defaults = self.choice.filling.defaults if self.choice else ()
        return tuple((name, role, got if type(got) in (int, float) else None) for name, role, got in defaults)

    @property
    def takes_lists(self) -> bool:
        return self.reading.takes_lists

    @property
    def takes_rng(self) -> bool:
        return "rng" in self.parameters

    @property
    def expects_totals(self) -> bool:
        return "total" in self.reading.roles

    @property
    def capacity(self) -> float:
        return float(self.reading.capacity)

    @property
    def is_quadratic(self) -> bool:
        return self.reading.is_quadratic

    @property
    def precision(self) -> float:
        return self.reading.precision

    @property
    def conventions(self) -> Mapping[str, Any]:
        return vars(self.overrides).copy()

    @cached_property
    def where(self) -> str:
        """The file and line of its definition."""
        target = getattr(self.target, "func", self.target)
        for part in (target, getattr(target, "__init__", None), *getattr(target, "__dict__", {}).values()):
            code = getattr(inspect.unwrap(part), "__code__", None) if callable(part) else None
            if code and not code.co_filename.startswith("<"):
                return place(code.co_filename, code.co_firstlineno)
        return self.name

    @property
    def draws_at_import(self) -> Literal["seeded", "unseeded"] | None:
        """Whether the seed of `reloaded` fixes the program, or None if every import gives the same one."""
        return self.source.settled.draws if self.source and self.source.settled else None

    @cached_property
    def drawn(self) -> Callable[[int], "UserAlgorithm"]:
        """Gives the program of one import for a seed. A search reuses seeds, so the latest are kept."""
        return lru_cache(maxsize=32)(self.reloaded) if self.draws_at_import else lambda _: self

    @cached_property
    def obstacle(self) -> str | None:
        """Why nothing may be proved of it: its doubt, or what its skipped statements are seen to change."""
        return self.doubt or (self.source.doubt_from_whole_import(self.name) if self.source else None)

    def reloaded(self, seed: int = 0) -> "UserAlgorithm":
        """A copy with no state left from earlier runs, if it came from a file."""
        if self.source is None:
            return self
        return replace(self, target=self.source.load(self.name, quiet=True, seed=seed).target)

    def guard(self, seconds: float | None = None, quiet: bool = False) -> Guard:
        return Guard(self.source.folders if self.source else (), seconds, quiet)

    def described(self, error: BaseException) -> str:
        return described(error, self.where)

    def remark(self, difference: str) -> None:
        """Keeps the first way in which its own total differed from what its decisions add up to."""
        assert self.choice
        if not self.choice.differences:
            self.choice.differences.append(difference)

    def completed(self, setting: Setting) -> Setting:
        return setting

    def needs(self, setting: Setting) -> set[str]:
        """A default that the author chose stands, unless it is None; but a prediction is for one instance."""
        return {
            name
            for name, asks in self.parameters.items()
            if asks.default is None or asks.default is asks.empty or name in PREDICTION_NAMES
        }

    def guarantee(self, setting: Setting) -> None:
        return None

    def in_floats(self, setting: Setting, quiet: bool = True) -> Callable[[int], Session]:
        return partial(Session, self, self.bind(setting), quiet=quiet)

    def check_parameters(self, setting: Setting, also_used: Collection[str] = ()) -> None:
        """Refuses a --param that neither the algorithm nor the bound (`also_used`) has a use for."""
        self._read_in(setting, also_used)
        for name in (
            () if self.reading.is_open else sorted(setting.params.keys() - {*self.parameters, *also_used})
        ):
            own = [slot.name for part in (self.target, self.entry) for slot in method_of("", part).slots]
            raise unknown_name(f"{self.name} parameter", name, dict.fromkeys(n for n in own if n != "self"))

    def bind(self, setting: Setting, number: Convert = float) -> Caller:
        """The code with the setting's numbers, converted by `number`. Whole-number --params stay ints."""
        reading = self._read_in(setting).reading
        given = setting.variables().keys() | setting.params.keys() | {"rng"}
        defaults = {name: asks.default for name, asks in self.parameters.items() if name in SUPPLIED_BY}
        if lacking := [
            name for name, default in defaults.items() if name not in given and default is Parameter.empty
        ]:
            flags = " ".join(dict.fromkeys(SUPPLIED_BY[name] for name in sorted(lacking)))
            raise InputError(
                f"{self.where}: the algorithm asks for {' and '.join(sorted(lacking))}: give {flags}"
            )
        return self._caller(reading, setting, number, defaults)

    def _caller(
        self,
        reading: Reading,
        setting: Setting,
        number: Convert = float,
        defaults: Mapping[str, Any] | None = None,
    ) -> Caller:
        told = {**(defaults or {}), **{name: number(given) for name, given in setting.variables().items()}}
        if "prediction" not in told and "prediction" in needs_of(reading.roles) and setting.interval:
            # Only for probes, which thus get as far as the message that asks for a point.
            told["prediction"] = number(sum(setting.interval, Fraction(0)) / 2)
        for name, given in setting.params.items():
            if isinstance(given, str) and name in getattr(self.target, "keywords", ()):
                continue  # It names a definition, which the target has been given.
            if isinstance(given, str):
                told[name] = _WORDS.get(given.lower(), given)
            elif given.denominator == 1:
                told[name] = int(given)
        return Caller(self.code, reading, told, Units(setting, reading.capacity, number))

    @cached_property
    def code(self) -> Code:
        inner = inspect.unwrap(getattr(self.target, "func", self.target))
        functions = (inner, getattr(inner, "__func__", None), *getattr(inner, "__dict__", {}).values())
        own = (
            f.__globals__
            for f in functions
            if inspect.isfunction(f) and not f.__code__.co_filename.startswith("<s")
        )
        namespace = next(own, None) or getattr(
            sys.modules.get(getattr(inner, "__module__", "")), "__dict__", {}
        )
        hints = [hint for f in functions for hint in annotations_of(f).values()]
        hints += [inner for hint in hints for inner in getattr(hint, "__args__", ())]
        classes = {
            kind.__name__: kind
            for kind in (*namespace.values(), *hints)
            if type(kind) is not type(list[int])
            and isinstance(kind, type)
            and is_own(kind)
            and kind is not inner
        }
        return Code(self.target, self.makers or classes, namespace, restorer(self.target))


def user_code(algorithm: Algorithm) -> UserAlgorithm | None:
    """The algorithm with its source and its reading, for tools that look inside. A built-in has neither."""
    return algorithm if isinstance(algorithm, UserAlgorithm) else None


def _arrived(
    name: str, source: Source, overrides: Overrides, choice: Choice | None, pins: Overrides | None
) -> UserAlgorithm:
    source = source.unpacked()
    loaded = source.load(name, quiet=True)
    return UserAlgorithm(
        name, loaded.target, loaded.method, overrides, source, choice, pins, doubt=loaded.doubt
    )

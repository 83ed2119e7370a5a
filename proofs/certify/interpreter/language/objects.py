"""Attributes, classes and calls."""

import abc
import ast
import dataclasses
import functools
import inspect
import sys
import time
import typing
from collections.abc import Iterator
from enum import Enum, EnumType
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType, ModuleType, SimpleNamespace
from typing import Any

from okpverify.usercode.origin import is_own

from ...step import OutOfTimeError
from ..data.ambient import Stamp
from ..data.errors import PLAIN_ERRORS
from ..data.numbers import Boxed
from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.shared import Shared, is_frozen
from ..data.sources import Definition, is_generated, is_supplied, names_in, tree_of
from ..data.tables import Table
from ..data.text import TEXT, note_class
from ..data.unknowns import UNSET, Unknown, is_scalar, known
from ..data.values import Function, Instance, LocalClass, Model, Partial, Scope

MAX_DEPTH = 30
YIELDED = "<yielded>"
"""The variable in which a generator collects what it yields."""
_PLAIN_BASES = (object, abc.ABC, typing.Generic, typing.Protocol, tuple, SimpleNamespace, *PLAIN_ERRORS)
_PLAIN_METACLASSES = (type, abc.ABCMeta, type(typing.Protocol))
_PROTOCOL_START = vars(typing.SupportsAbs)["__init__"]
"""Python gives this `__init__` to a protocol. It does nothing for a subclass with no other."""
_HOOKS = ("__getattr__", "__getattribute__", "__setattr__", "__delattr__", "__new__", "__del__")


@dataclasses.dataclass(frozen=True)
class Super:
    after: type
    owner: Any


class Objects(abc.ABC):
    phase = "before"
    """It is "before" the first loop over the items, "inside" or "after" one, or "mapping" their entries."""
    advance: Any = None
    """The `Advance` of the iterator whose code is running, if any is."""
    returned_early = False
    """Whether the code has left its loop at the present item, and goes on from this very state."""
    effects = 0
    """How many things have been done that may change something: calls, and steps of an iterator."""
    events = 0
    """How many calls and assignments there have been."""
    handlers = 0
    """How many statements that may catch an error are running."""
    doubts = 0
    """How many blocks are running that the real code may or may not run. See `doubts`."""
    parsers: tuple[Any, ...] = ()
    """The real ConfigParsers that this run has made."""

    def __init__(self, shared: Shared, deadline: float) -> None:
        self.shared, self.deadline = shared, deadline
        self.file, self.line, self.depth = "", 0, 0
        self.functions: set[FunctionType] = set()
        """The real functions that were interpreted."""
        self.returned_from: Scope | None = None
        """The variables of the last function that okpverify itself called."""

    @abc.abstractmethod
    def run(self, tree: Definition, scope: Scope) -> Any:
        """Executes a function's body."""

    @abc.abstractmethod
    def generate(self, function: Function, tree: Definition, scope: Scope) -> Any:
        """Executes the body of a generator that the user's own code has called, and returns an iterator."""

    @abc.abstractmethod
    def call_library(self, function: Any, arguments: list[Any], keywords: dict[str, Any]) -> Any: ...

    @abc.abstractmethod
    def library_attribute(self, owner: Any, name: str) -> Any: ...

    @abc.abstractmethod
    def resumable(self, tree: Definition, scope: Scope) -> Any:
        """Returns the generator that a call gives, or None if that may go over the items."""

    def attribute(self, owner: Any, name: str) -> Any:
        if (found := self.find(owner, name)) is UNSET:
            raise UnmodelledError(f"reads the attribute {name}, which is not set")
        return found

    def find(self, owner: Any, name: str) -> Any:
        """Returns UNSET if there is no such attribute."""
        if name == "sum" and isinstance(owner, Unknown) and getattr(owner, "is_array", False):
            return Partial(sys.modules["numpy"].sum, owner)
        if isinstance(owner, Stamp) or (
            isinstance(owner, Unknown) and owner.like == "" and hasattr("", name)
        ):
            return self.library_attribute(owner, name)
        if isinstance(known(owner), Super):
            kind: Any = owner.owner if isinstance(owner.owner, type) else owner.owner.kind
            later = kind.__mro__[kind.__mro__.index(owner.after) + 1 :]
            bearer = None if kind is owner.owner else owner.owner
            return self.bound(self._inherited(later, name), bearer, kind, name)
        if isinstance(owner, Instance) or (isinstance(owner, tuple) and hasattr(owner, "_fields")):
            kind = owner.kind if isinstance(owner, Instance) else type(owner)
            if name == "__class__":
                return kind
            if isinstance(owner, tuple) and name in (*kind._fields, "_replace", "_asdict"):
                if next(base for base in kind.__mro__ if name in vars(base)) is not _first_tuple(kind):
                    raise UnmodelledError(f"uses a named tuple that defines {name} again")
                if name == "_asdict":
                    return Partial(Model(lambda whole: Table(whole._asdict())), owner)
                return getattr(owner, name) if name in kind._fields else Partial(Model(kind._replace), owner)
            inherited = self.of_class(kind, name)
            own = (
                owner.get(name)
                if isinstance(owner, Instance) and not isinstance(inherited, property)
                else UNSET
            )
            return self.bound(inherited, owner, kind, name) if own is UNSET else own
        if isinstance(owner, LocalClass) or (isinstance(owner, type) and is_own(owner)):
            if name in ("__qualname__", "__module__"):
                return TEXT
            if name == "__name__" or (isinstance(owner, type) and issubclass(owner, Enum)):
                return self.library_attribute(owner, name)
            if name == "_make" and isinstance(owner, type) and {"_make", "_fields"} <= vars(owner).keys():
                return Partial(Model(self._make), owner)
            found = self.bound(self.of_class(owner, name), None, owner, name)
            if found is UNSET and (hasattr(type, name) or hasattr(type(owner), name)):
                raise UnmodelledError(f"uses {name} of a class, which is not modelled")
            return found
        if isinstance(owner, ModuleType) and is_own(owner):
            found = self.shared.read(vars(owner), name, vars(owner).get(name, UNSET))
            if found is UNSET and "__getattr__" in vars(owner):
                raise UnmodelledError(f"leaves {name} to the __getattr__ of a module")
            return found
        if isinstance(owner, Function) and not name.startswith("__"):
            return owner.get(name)
        if isinstance(owner, Function) and name in ("__name__", "__qualname__", "__module__"):
            return TEXT if owner.tree or name == "__module__" else getattr(owner.home, name)
        if type(owner) is tuple and not hasattr(owner, name):
            return UNSET
        return self.library_attribute(owner, name)

    def _make(self, kind: Any, entries: Any) -> Any:
        if not is_supplied(vars(kind)["_make"].__func__) or not isinstance(
            made := self.call(tuple, entries), tuple
        ):
            raise UnmodelledError(f"makes a {kind.__name__} in a way that is not modelled")
        return kind._make(made)

    def special(self, owner: Instance, name: str) -> Any:
        """Python looks for a special method on the class alone."""
        return self.bound(self.of_class(owner.kind, name), owner, owner.kind, name)

    def set_attribute(self, owner: Any, name: str, new: Any, forced: bool = False) -> None:
        """A frozen dataclass can be set only while it is being made, and only if that is `forced`."""
        if name.startswith("__") and name.endswith("__"):
            raise UnmodelledError(f"sets {name}")
        if isinstance(owner, Instance) and is_frozen(owner.kind) and not forced:
            raise UnmodelledError(f"sets {name} of a frozen dataclass")
        if isinstance(known(owner), Instance) and not owner.frozen:
            inherited = self.of_class(owner.kind, name)
            slotted = isinstance(owner.kind, type) and not owner.kind.__dictoffset__
            if isinstance(inherited, property) and inherited.fset:
                self.call(self.shared.read(inherited, "fset", inherited.fset), owner, new)
            elif isinstance(inherited, property | GetSetDescriptorType) or (
                slotted and not isinstance(inherited, MemberDescriptorType)
            ):
                raise UnmodelledError(f"sets {name}, which cannot be set")
            else:
                owner.fields[name] = new
        elif isinstance(owner, Function | LocalClass):
            owner.fields[name] = new
        elif isinstance(owner, type | ModuleType) and is_own(owner):
            if isinstance(owner, type) and _has_real_objects(owner):
                raise UnmodelledError(f"sets {name} of an enum, a named tuple or a base class of one")
            if isinstance(owner, type) and _is_cached(owner, name):
                raise UnmodelledError(f"replaces {name}, a cached_property")
            home = owner if isinstance(owner, type) else vars(owner)
            self.shared.write(home, name, vars(owner).get(name, UNSET), new)
        else:
            raise UnmodelledError(f"sets the attribute {name} of something that is not its own")

    def of_class(self, kind: Any, name: str) -> Any:
        found = kind.get(name) if isinstance(kind, LocalClass) else self._inherited(_bases(kind), name)
        if isinstance(found, Instance) and any(
            self.of_class(found.kind, hook) is not UNSET for hook in ("__get__", "__set__")
        ):
            raise UnmodelledError(f"uses the descriptor {name}")
        return found

    def _inherited(self, bases: tuple[type, ...], name: str) -> Any:
        for base in bases:
            real = vars(base).get(name, UNSET)
            found = real if base in _PLAIN_BASES else self.shared.read(base, name, real)
            if name == "__init__" and found is real is not UNSET:
                if base in PLAIN_ERRORS:
                    return Model(lambda *_: None)
                later = bases[bases.index(base) + 1 :]
                if real is _PROTOCOL_START and self._inherited(later, name) is object.__init__:
                    return object.__init__
                if dataclasses.is_dataclass(base) and isinstance(real, FunctionType) and is_generated(real):
                    return Partial(Model(self._fill_dataclass), base)
            if found is not UNSET:
                return found
        return UNSET

    def bound(self, found: Any, owner: Any, kind: Any, name: str) -> Any:
        if isinstance(found, staticmethod | classmethod):
            function = self.shared.read(found, name, found.__func__)
            return function if isinstance(found, staticmethod) else Partial(function, kind)
        if owner is None:
            return found
        if isinstance(found, property):
            return self.call(self.shared.read(found, name, found.fget), owner)
        if isinstance(found, functools.cached_property) and kind.__dictoffset__:
            if owner.frozen:
                return self._recomputed(found, owner, name)
            owner.fields[name] = self.call(self.shared.read(found, name, found.func), owner)
            return owner.fields[name]
        if isinstance(found, Function | FunctionType) or name == "__init__":
            return Partial(found, owner)
        if isinstance(found, MemberDescriptorType):
            return UNSET
        if hasattr(type(found), "__get__"):
            raise UnmodelledError(f"uses {name}, a {type(found).__name__}")
        return found

    def _recomputed(self, cached: functools.cached_property[Any], owner: Instance, name: str) -> Any:
        """A frozen record cannot gain a field here, so the property must give the same whenever it runs."""
        is_its_own = inspect.getattr_static(owner.kind, name, None) is cached and cached.attrname == name
        if is_its_own and name not in owner.fields and _is_fixed(owner):
            with self.shared.unchanging(name, is_filled=False):
                result = self.call(self.shared.read(cached, name, cached.func), owner)
            if is_scalar(result) and _is_fixed(result):
                return result
        raise UnmodelledError(f"uses {name}, a cached_property of a record with more than numbers and words")

    def call(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        self.events += 1
        if isinstance(known(function), Partial):
            given = function.get("keywords").contents() | keywords
            return self.call(function.get("function"), *function.get("arguments"), *arguments, **given)
        if isinstance(function, Model):
            return function.call(*arguments, **keywords)
        if isinstance(function, Function):
            return self._interpret(function, list(arguments), keywords)
        if isinstance(function, Instance):
            return self.call(self.special(function, "__call__"), *arguments, **keywords)
        is_made_by_python = isinstance(function, EnumType) or typing.is_typeddict(function)
        is_own_class = isinstance(function, type) and is_own(function) and not is_made_by_python
        if is_own_class or isinstance(function, LocalClass):
            return self._construct(function, arguments, keywords)
        return self.call_library(function, list(arguments), keywords)

    def _construct(self, kind: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        note_class(kind)
        if inspect.isabstract(kind) or getattr(kind, "_is_protocol", False):
            raise UnmodelledError(f"makes a {kind.__name__}, which is abstract")
        if not isinstance(kind, LocalClass) and tuple in _bases(kind):
            if kind.__init__ is not object.__init__:
                raise UnmodelledError("makes a named tuple that has an __init__")
            kind(*arguments, **keywords)  # It raises unless they are its fields.
            usual = {name: self.shared.read(kind, f"={name}", x) for name, x in kind._field_defaults.items()}
            return kind(**usual | dict(zip(kind._fields, arguments, strict=False)) | keywords)
        made = Instance(kind)
        if (start := self.of_class(kind, "__init__")) is UNSET:
            start = Model(lambda _: None)
        if self.call(start, made, *arguments, **keywords) is not None:
            raise UnmodelledError("has an __init__ that returns something")
        made.frozen = is_frozen(kind)
        return made

    def _fill_dataclass(self, kind: type, made: Instance, /, *arguments: Any, **keywords: Any) -> None:
        fields, stored = declared_fields(kind), dataclasses.fields(kind)
        order = [field.name for field in fields if field.init and not field.kw_only]
        given = dict(zip(order, arguments, strict=False)) | keywords
        if len(given) < len(arguments) + len(keywords) or given.keys() - {x.name for x in fields if x.init}:
            raise UnmodelledError(f"gives {kind.__name__} arguments that are not its fields")
        for field in fields:
            has_default = not (field.default is field.default_factory is dataclasses.MISSING)
            if not (has_default or field.name in given) and (field.init or field not in stored):
                raise UnmodelledError(f"gives {kind.__name__} no {field.name}")
        code, passed = vars(kind)["__init__"].__code__, []
        for field in fields:
            if field.name in given:
                new = given[field.name]
            elif field.default_factory is not dataclasses.MISSING:
                new = self.call(self.shared.read(field, field.name, field.default_factory))
            elif field.init or field.name in (*code.co_names, *code.co_consts):
                new = self.shared.read(field, field.name, field.default)
            else:
                continue  # Its default, if it has one, stays on the class.
            if field in stored:
                self.set_attribute(made, field.name, new, forced=True)
            else:
                passed.append(new)
        if "__post_init__" in code.co_names:
            self.call(self.attribute(made, "__post_init__"), *passed)

    def _interpret(self, function: Function, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        if self.depth >= MAX_DEPTH:
            raise UnmodelledError(f"nests calls more than {MAX_DEPTH} deep")
        tree = function.tree or tree_of(function.home)
        names = names_in(tree)
        is_lazy = names.yields and self.depth > 1
        scope = Scope(names.local, function.scope, function.home)
        scope.globals, scope.first = names.declared_global, next(iter(arguments), None)
        scope.fields.update(_arguments(function, tree.args, arguments, keywords))
        self.functions.add(function.home)
        if is_lazy and (made := self.resumable(tree, scope)):
            return made
        if names.yields:
            scope.fields[YIELDED] = Row()
        self.effects += 1
        caller = self.file, self.line
        self.file, self.line, self.depth = function.home.__code__.co_filename, tree.lineno, self.depth + 1
        result = self.generate(function, tree, scope) if is_lazy else self.run(tree, scope)
        self.depth -= 1
        self.returned_from = scope if self.depth == 1 else self.returned_from
        # Once the user's code has returned, its last line answers for what it returned.
        self.file, self.line = caller if self.depth > 1 else (self.file, self.line)
        return result if is_lazy else scope.fields.get(YIELDED, result)

    @property
    def is_deciding(self) -> bool:
        return self.phase == "inside"

    @property
    def is_outside(self) -> bool:
        return self.phase in ("before", "after")

    def check_items_are_seen(self) -> None:
        """Only the present item's path gets here, so what the other items would do is not known."""
        if self.returned_early:
            raise UnmodelledError("goes over the items again after leaving its loop early")

    def tick(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTimeError


def declared_fields(kind: Any) -> list[dataclasses.Field[Any]]:
    """Returns the fields of a dataclass, with its InitVars in their places."""
    return [x for x in kind.__dataclass_fields__.values() if x._field_type.name != "_FIELD_CLASSVAR"]


def _has_real_objects(kind: type) -> bool:
    """Enums and tuples stand for themselves, so they would not see a change to the copy of their class."""
    return issubclass(kind, Enum | tuple) or any(map(_has_real_objects, type.__subclasses__(kind)))


def _is_cached(kind: type, name: str) -> bool:
    """Tells whether it is a cached_property of the class or of a subclass."""
    is_its_own = isinstance(inspect.getattr_static(kind, name, None), functools.cached_property)
    subclasses: list[type] = type.__subclasses__(kind)
    return is_its_own or any(_is_cached(subclass, name) for subclass in subclasses)


def _is_fixed(thing: Any) -> bool:
    """Tells whether nothing in it can be changed in place."""
    if isinstance(thing, Instance):
        return thing.frozen and all(_is_fixed(thing.get(key)) for key in thing.fields)
    if isinstance(thing, tuple):
        return all(map(_is_fixed, thing))
    return is_scalar(thing) and not isinstance(thing, Boxed)


def _first_tuple(kind: Any) -> type:
    return next(base for base in reversed(kind.__mro__) if "_fields" in vars(base))


@functools.lru_cache(maxsize=256)
def _bases(kind: type) -> tuple[type, ...]:
    if type(kind) not in _PLAIN_METACLASSES:
        raise UnmodelledError(f"uses {kind.__name__}, which has a metaclass")
    for base in kind.__mro__:
        if base not in _PLAIN_BASES:
            supplied = ["__setattr__", "__delattr__"] if is_frozen(base) else []
            if "_fields" in vars(base):
                supplied.append("__new__")
            if not is_own(base):
                raise UnmodelledError(f"uses {kind.__name__}, which extends {base.__name__}")
            for hook in (hook for hook in _HOOKS if hook in vars(base) and hook not in supplied):
                raise UnmodelledError(f"uses {kind.__name__}, which defines {hook}")
    return kind.__mro__


def _arguments(
    function: Function, spec: ast.arguments, arguments: list[Any], keywords: dict[str, Any]
) -> Iterator[tuple[str, Any]]:
    ordered = [argument.arg for argument in (*spec.posonlyargs, *spec.args)]
    given, keywords = dict(zip(ordered, arguments, strict=False)), dict(keywords)
    for name in (*ordered, *(argument.arg for argument in spec.kwonlyargs)):
        if name not in given:
            by_name = name in keywords and name not in ordered[: len(spec.posonlyargs)]
            given[name] = keywords.pop(name) if by_name else function.get(f"={name}")
        if given[name] is UNSET:
            raise UnmodelledError(f"calls a function without its argument {name}")
    surplus = tuple(arguments[len(ordered) :])
    if (surplus and not spec.vararg) or (keywords and not spec.kwarg) or keywords.keys() & given.keys():
        raise UnmodelledError("calls a function with arguments that it does not take")
    yield from given.items()
    for rest, held in ((spec.vararg, surplus), (spec.kwarg, Table(keywords))):
        if rest:
            yield rest.arg, held

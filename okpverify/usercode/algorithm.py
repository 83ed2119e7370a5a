"""Finding a user's class or function, and binding its arguments by name."""

import inspect
import math
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import partial, reduce
from inspect import Parameter
from pathlib import Path
from typing import Any, Literal

from okpverify.algorithms.catalogue import BUILTINS, Convert, is_builtin, needs_prediction
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.setting import Setting
from okpverify.usercode.calling import Caller
from okpverify.usercode.guard import Guard
from okpverify.usercode.origin import described, place
from okpverify.usercode.source import Source

_SUPPLIED_BY = {
    "L": "--range L U",
    "U": "--range L U",
    "prediction": "--prediction V",
    "lower": "--interval LOWER UPPER",
    "upper": "--interval LOWER UPPER",
    "max_weight": "--max-weight E",
}
_WORDS = {"true": True, "false": False, "inf": math.inf}
_PER_RUN = ("values", "weights", "rng")


class UserAlgorithm:
    """A class or factory of objects with `offer`, or a function from `values` and `weights` to amounts."""

    def __init__(
        self, name: str, target: Any, expects_totals: bool = False, source: Source | None = None
    ) -> None:
        self.name, self.target, self.expects_totals, self.source = name, target, expects_totals, source
        if not callable(target):
            raise InputError(
                f"{name} is not a class or a function; name the class, not an object made from it"
            )
        self.parameters, self._takes_any = _parameters(name, target)
        self.takes_lists = {"values", "weights"} <= self.parameters.keys()
        if self.takes_lists and inspect.isclass(target):
            raise InputError(
                f"{self.where}: a class gets its items through offer(value, weight), not as lists"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        """Code that came from a file travels as its text."""
        if self.source is None:
            return UserAlgorithm, (self.name, self.target, self.expects_totals)
        packed = self.source if self.source.files else self.source.packed()
        return _arrived, (self.name, packed, self.expects_totals)

    @property
    def where(self) -> str:
        """The file and line of its definition."""
        target = self.target.func if isinstance(self.target, partial) else self.target
        for part in (target, getattr(target, "__init__", None), getattr(target, "offer", None)):
            code = getattr(inspect.unwrap(part), "__code__", None) if part else None
            if code and not code.co_filename.startswith("<"):
                return place(code.co_filename, code.co_firstlineno)
        return self.name

    def reloaded(self) -> "UserAlgorithm":
        """With no state left from earlier runs, if it came from a file."""
        return _from_source(self.name, self.source, self.expects_totals, quiet=True) if self.source else self

    def guard(self, seconds: float | None = None, quiet: bool = False) -> Guard:
        return Guard(self.source.folder if self.source else None, seconds, quiet)

    def described(self, error: BaseException) -> str:
        return described(error, self.where)

    def check_parameters(self, setting: Setting, also_used: Collection[str] = ()) -> None:
        """Refuses a --param that neither the algorithm nor the bound (`also_used`) has a use for."""
        for name in setting.params:
            if name not in self.parameters and name not in also_used and not self._takes_any:
                raise unknown_name(f"{self.name} parameter", name, self.parameters)

    @property
    def conventions(self) -> dict[str, Any]:
        """The keywords of `subject_of` that repeat this reading."""
        return {"expects_totals": self.expects_totals}

    capacity = 1.0
    """The code's own capacity, by which weights are scaled on their way in."""
    is_quadratic = False

    def bind(self, setting: Setting, number: Convert = float) -> Caller:
        return Caller(self._bound(setting, number), self.takes_lists, self.expects_totals)

    def _bound(self, setting: Setting, number: Convert = float) -> Callable[..., Any]:
        """The target with the setting's arguments, converted by `number`. Whole-number --params stay ints.

        Call the result with `rng` if that is among `parameters`, and `values` and `weights` if `takes_lists`.
        """
        known = {name: number(given) for name, given in setting.variables().items()}
        known["capacity"] = number(Fraction(1))
        for name, given in setting.params.items():
            if isinstance(given, str):
                known[name] = _WORDS.get(given.lower(), given)
            elif given.denominator == 1:
                known[name] = int(given)
        per_run = _PER_RUN if self.takes_lists else ("rng",)
        for name, parameter in self.parameters.items():
            if name not in known and name not in per_run and parameter.default is Parameter.empty:
                raise InputError(f"{self.where}: {_missing(name)}")
        arguments = {name: known[name] for name in known if self._takes_any or name in self.parameters}
        positional = [p for p in self.parameters.values() if p.kind is Parameter.POSITIONAL_ONLY]
        if not positional:
            return partial(self.target, **arguments)

        def call(**more: Any) -> Any:
            named = arguments | more
            leading = [named.pop(parameter.name, parameter.default) for parameter in positional]
            return self.target(*leading, **named)

        return call


def load_algorithm(given: Any, expects_totals: bool = False) -> UserAlgorithm:
    """From `file.py:Name`, `package.module:Name`, a class or a function."""
    if not isinstance(given, str | Path):
        inner = given.func if isinstance(given, partial) else given
        name = f"{getattr(inner, '__module__', '')}:{getattr(inner, '__qualname__', type(inner).__name__)}"
        return UserAlgorithm(name, given, expects_totals)
    location, colon, attribute = str(given).rpartition(":")
    if not (colon and location and all(part.isidentifier() for part in attribute.split("."))):
        if ".py" in str(given) or colon:
            raise InputError(f"name the class or function too, as in {str(given).rstrip(':')}:Name")
        raise InputError(f"{unknown_name('algorithm', str(given), BUILTINS)} (your own is file.py:Name)")
    if location.endswith(".py") or not all(part.isidentifier() for part in location.split(".")):
        source = Source.of_file(Path(location).expanduser())
    else:
        source = Source(str(Path.cwd()), location)
    return _from_source(str(given), source, expects_totals, quiet=False)


def subject_of(
    algorithm: Any, expects_totals: bool, args: Any = None, returns: Any = None
) -> str | UserAlgorithm:
    """A built-in name as it is, and anything else loaded."""
    if not (isinstance(algorithm, str) and is_builtin(algorithm)):
        return load_algorithm(algorithm, expects_totals)
    if expects_totals:
        raise InputError(f"--expects-totals is for your own code; {algorithm} takes unit values")
    return algorithm


def free_prediction(
    subject: str | UserAlgorithm, setting: Setting, bound_names: set[str]
) -> Literal["point", "interval"] | None:
    """The kind of prediction that the algorithm or the bound needs, if the completed setting has none."""
    if setting.predicted:
        return None
    names = set(bound_names)
    if not isinstance(subject, str):
        names |= subject.parameters.keys()
    elif needs_prediction(subject, setting):
        names.add(
            "lower" if "ipa" in (subject, *str(setting.params.get("inner")).split("+")) else "prediction"
        )
    return "point" if "prediction" in names else "interval" if names & {"lower", "upper"} else None


def _from_source(name: str, source: Source, expects_totals: bool, quiet: bool) -> UserAlgorithm:
    module = source.load(quiet)
    location, _, attribute = name.rpartition(":")
    try:
        target = reduce(getattr, attribute.split("."), module)
    except AttributeError:
        own = [
            key for key, part in vars(module).items() if getattr(part, "__module__", "") == module.__name__
        ]
        raise InputError(f"{location}: {unknown_name('class or function', attribute, own)}") from None
    return UserAlgorithm(name, target, expects_totals, source)


def _arrived(name: str, source: Source, expects_totals: bool) -> UserAlgorithm:
    return _from_source(name, source.unpacked(), expects_totals, quiet=True)


def _parameters(name: str, target: Any) -> tuple[dict[str, Parameter], bool]:
    """The named parameters, and whether it takes any others. `**kwargs` leads on to a base class's."""
    try:
        signatures = [inspect.signature(target)]
    except (TypeError, ValueError):
        raise InputError(f"cannot tell which arguments {name} takes; wrap it in a Python function") from None
    inits = [vars(base).get("__init__") for base in getattr(target, "__mro__", ())]
    signatures += [inspect.signature(partial(init, None)) for init in inits if inspect.isfunction(init)][1:]
    fixed = target.keywords if isinstance(target, partial) else {}
    named: dict[str, Parameter] = {}
    for depth, signature in enumerate(signatures):
        for key, parameter in signature.parameters.items():
            if parameter.kind not in (Parameter.VAR_KEYWORD, Parameter.VAR_POSITIONAL) and key not in fixed:
                # The subclass may supply a base's argument itself, so none of those is demanded.
                named.setdefault(key, parameter.replace(default=None) if depth else parameter)
        if all(parameter.kind is not Parameter.VAR_KEYWORD for parameter in signature.parameters.values()):
            return named, False
    return named, True


def _missing(name: str) -> str:
    if name in _SUPPLIED_BY:
        return f"the algorithm asks for {name}: give {_SUPPLIED_BY[name]}"
    if name in ("value", "weight", "values", "weights"):
        return (
            f"the algorithm asks for {name!r}: write a class with a method offer(value, weight), "
            "or a function of the two lists values and weights"
        )
    return (
        f"the algorithm asks for an unknown argument {name!r}; give --param {name}=VALUE, or use the names "
        "L, U, prediction, lower, upper, max_weight, capacity and rng (and values, weights in a function)"
    )

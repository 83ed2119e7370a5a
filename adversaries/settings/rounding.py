"""Telling a fault of the code from a fault of floats, by playing its witness again with far more digits.

Sound formulas overflow at U/L = 1e100 and cancel at U/L = 1 + 1e-9, and a theorem is about real numbers.
"""

import inspect
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from types import ModuleType, SimpleNamespace
from typing import Any

from okpverify.algorithms.protocol import Algorithm, Played
from okpverify.evidence.records.witness import WitnessRecord, result_in
from okpverify.evidence.surveys import coordinates
from okpverify.evidence.witness import as_counted, fault_message, recorded_witness
from okpverify.model.errors import InputError
from okpverify.model.items import make_items
from okpverify.problems.domain import Point
from okpverify.problems.rules import exceeds
from okpverify.problems.setting import Setting
from okpverify.usercode import Session, UserAlgorithm, user_code
from okpverify.usercode.origin import is_library

_BITS = (1200, 1201, 1203)
"""A tie that rounding decides may go the same way at one precision, but seldom at all of them."""
_CLEAR = 1e-6
_LONGEST = 8000
_NUMBER_ERRORS = ("OverflowError", "FloatingPointError")
_FUNCTIONS = ("log", "log10", "log1p", "exp", "expm1", "sqrt", "lambertw")
_TESTS = ("isclose", "isfinite", "isinf", "isnan")


def is_ordinary(point: Point) -> bool:
    """Tells whether no number is huge, tiny or nearly 1, so that floats can be taken at their word."""
    sizes = map(abs, coordinates(point).values())
    return all(size in (0, 1) or (1e-3 <= size <= 1e5 and abs(size - 1) >= 1e-3) for size in sizes)


def excuse(algorithm: Algorithm, point: Point, witness: WitnessRecord) -> str | None:
    """Returns why rounding accounts for the witness's violation, or None if the code is at fault."""
    if not (code := user_code(algorithm)):
        return None
    is_trusted = is_ordinary(point)
    if not is_trusted and any(name in fault_message(witness) for name in _NUMBER_ERRORS):
        return "a number outgrows its type"
    if not is_trusted and witness["violation"] == "ratio" and not _is_clear(witness):
        return "the last digits of its numbers account for the excess"
    doubt = None if is_trusted else "floats cannot be trusted, and the code cannot be run with more digits"
    if "mean" in witness or witness["violation"] == "not-online" or len(witness["items"]) > _LONGEST:
        return doubt
    for bits in _BITS:
        try:
            played, is_precise = _played_with(bits, code.reloaded(), witness)
        except InputError:
            return doubt
        if played.fault:
            is_same = played.fault.message.split(": ")[0] == fault_message(witness).split(": ")[0]
            if not (is_same and is_precise):
                return doubt
        elif not _shows_violation(played, witness, is_trusted):
            return "the fault goes away when the code computes with more digits"
        elif not is_precise:
            return doubt
    return None


def _is_clear(witness: WitnessRecord) -> bool:
    """Tells whether the bound is broken by more than the last digits of the amounts are worth."""
    if witness.keys() & {"mean", "splits"}:
        return True
    problem, items = Setting.of(**witness["setting"]).problem, make_items(witness["items"])
    parts = sum(
        Fraction(x) not in (0, item.weight) for x, item in zip(witness["amounts"], items, strict=True)
    )
    doubt = 2.0**-51 * parts * float(max(item.value for item in items))
    profit, optimum = float(result_in(witness)), float(witness["optimum"])
    bound = float(witness["bound_value"] or 0)
    return all(exceeds(problem, profit + error, optimum, bound, _CLEAR) for error in (-doubt, doubt))


def _shows_violation(played: Played, witness: WitnessRecord, is_trusted: bool) -> bool:
    setting, items = Setting.of(**witness["setting"]), make_items(witness["items"])
    amounts = as_counted(setting, items, played.amounts, precision := witness.get("precision", 0.0))
    again = recorded_witness(witness["algorithm"], setting, witness["bound"], items, amounts, precision)
    if "splits" in witness:
        # No one run breaks a bound for small items, so it is enough that this one is no better.
        return float(again["ratio"] or 0) >= (1 - _CLEAR) * float(witness["ratio"] or 0)
    return bool(again["violation"]) and (is_trusted or again["violation"] != "ratio" or _is_clear(again))


def _played_with(bits: int, code: UserAlgorithm, witness: WitnessRecord) -> tuple[Played, bool]:
    """Plays the witness on long numbers. Also returns whether the code kept them, and made none a float."""
    import mpmath

    context, losses = mpmath.MPContext(), list[str]()
    context.prec, to_float = bits, context.mpf.__float__

    def watched(number: Any) -> float:
        caller = sys._getframe(1)
        if not caller.f_globals.get("__name__", "").startswith(("okpverify.", "mpmath.", "adversaries.")):
            losses.extend(
                [] if caller.f_code.co_filename.startswith("<okpverify") else [caller.f_code.co_name]
            )
        return float(to_float(number))

    def long(number: Any) -> Any:
        return context.mpf(float(number))

    context.mpf.__float__ = watched
    items = make_items(witness["items"])
    session = Session(code, code.bind(Setting.of(**witness["setting"]), long), witness.get("seed", 0), True)
    with _mathematics_of(context, code):
        played = session.offer([long(item.value) for item in items], [long(item.weight) for item in items])
    return played, not losses


@contextmanager
def _mathematics_of(context: Any, code: UserAlgorithm) -> Iterator[None]:
    """Within the block, the functions that the code has imported keep all the digits of long numbers."""

    def long(original: Callable[..., Any], precise: Callable[..., Any]) -> Callable[..., Any]:
        def call(*given: Any, **options: Any) -> Any:
            if options or not all(isinstance(one, int | float | context.mpf) for one in given):
                return original(*given, **options)
            result = precise(*given)
            is_real = not isinstance(result, context.mpc) and context.isfinite(result)
            return result if is_real else original(*map(float, given))

        return call

    functions = {name: getattr(context, name) for name in _FUNCTIONS}
    functions |= {
        "pow": context.power,
        "power": context.power,
        "fabs": abs,
        "log2": lambda x: context.log(x, 2),
    }
    functions |= {"floor": lambda x: int(context.floor(x)), "ceil": lambda x: int(context.ceil(x))}
    homes = [sys.modules[name] for name in ("math", "numpy", "scipy.special") if name in sys.modules]
    swaps: dict[int, Any] = {id(float): _float_keeping(context.mpf)}
    for home in homes:
        own = {name: long(vars(home)[name], one) for name, one in functions.items() if name in vars(home)}
        own |= {name: _on_floats(vars(home)[name]) for name in _TESTS if home is math}
        own |= {"e": +context.e} if "e" in vars(home) else {}
        swaps |= {id(vars(home)[name]): one for name, one in own.items()}
        swaps[id(home)] = SimpleNamespace(**{**vars(home), **own})
    spaces = _namespaces(code)
    kept = [(space, name, one) for space in spaces for name, one in space.items() if id(one) in swaps]
    unshadowed = [space for space in spaces if "float" not in space]
    for space, name, one in [*kept, *((space, "float", float) for space in unshadowed)]:
        space[name] = swaps[id(one)]
    try:
        yield
    finally:
        for space, name, one in kept:
            space[name] = one
        for space in unshadowed:
            del space["float"]


def _on_floats(test: Callable[..., bool]) -> Callable[..., bool]:
    return lambda *given, **options: test(*map(float, given), **options)


def _float_keeping(long: type) -> type:
    """Returns a stand-in for `float` that counts a long number as one, and leaves it as it is."""

    class Kind(type):
        def __instancecheck__(cls, given: object) -> bool:
            return isinstance(given, (float, long))

        def __call__(cls, given: Any = 0.0) -> Any:
            return given if isinstance(given, long) else float(given)

    return Kind("float", (float,), {})


def _namespaces(code: UserAlgorithm) -> list[dict[str, Any]]:
    """Returns the globals of the code's module, and of the user's other modules that it names."""
    spaces = {id(code.code.namespace): code.code.namespace}
    for one in list(code.code.namespace.values()):
        space = (
            vars(one) if isinstance(one, ModuleType) else one.__globals__ if inspect.isfunction(one) else {}
        )
        if space.get("__file__") and not is_library(space["__file__"]):
            spaces[id(space)] = space
    return list(spaces.values())

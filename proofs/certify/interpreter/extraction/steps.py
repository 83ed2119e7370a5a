"""From all the paths through the code to its `Step`."""

import hashlib
import linecache
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any

from okpverify.algorithms import catalogue
from okpverify.algorithms.protocol import Algorithm
from okpverify.problems.setting import Setting
from okpverify.usercode import UserAlgorithm, user_code
from okpverify.usercode.origin import is_library, place

from ....kernel.terms import Formula, Term
from ....witnesses import symbolically_told, with_small_weights
from ...step import OutOfTimeError, Step, UnprovedError
from ..data.forms import ONE, ZERO, Form, choice, comparison, constant, variable, variables_in
from ..data.numbers import Number, form_of, rounded
from ..data.paths import NO_LONG_INTEGERS, Path, Span, UnmodelledError, every_path, merged
from ..data.unknowns import UNSET
from ..data.values import INDEX, LENGTH, VALUE, WEIGHT, Column, Holder
from .calls import Calling
from .growth import multiplies
from .items import Finished, Interpreter, Knowledge
from .terms import Lowering, Substitution

MAX_ROUNDS = 40
_SOLD = "caller.sold"


@dataclass(frozen=True)
class Execution:
    """Every path through the code, for items and parameters that lie within `spans`."""

    subject: UserAlgorithm | None
    """A built-in rule has none."""
    setting: Setting
    spans: dict[Form, Span]
    paths: list[Path]
    knowledge: Knowledge

    def step(self, more_faults: Mapping[str, Form] | None = None) -> Step:
        return _assembled(self.paths, self.knowledge, self.subject, self.setting, more_faults or {})

    @property
    def files(self) -> dict[str, str]:
        return _files(self.knowledge)


def step_of(
    subject: Algorithm, setting: Setting, free: str | None, deadline: float
) -> tuple[Step, dict[str, str]]:
    """The step, and a digest of each source file that it came from. Raises UnprovedError."""
    execution = executed(subject, setting, free, deadline)
    return execution.step(), execution.files


def executed(code: Algorithm, setting: Setting, free: str | None, deadline: float) -> Execution:
    """`free` is "point" or "interval" if the prediction is left open. Raises UnprovedError."""
    knowledge, setting, subject = Knowledge(), with_small_weights(setting), user_code(code)
    weight = WEIGHT if setting.problem.weight is None else rounded(Fraction(setting.problem.weight))
    play = _user(subject, setting, free, weight) if subject else _builtin(code.name, setting, free, weight)

    def body(path: Path) -> None:
        machine = Interpreter(knowledge, path, deadline, _is_restored(subject))
        try:
            with suppress(Finished):
                play(machine)
        except (UnmodelledError, UnprovedError, OutOfTimeError):
            raise
        except Exception as error:
            raise UnmodelledError(f"raises {type(error).__name__}, or does what is not modelled") from error
        finally:
            machine.note_leftovers()

    for _ in range(MAX_ROUNDS):
        paths = []
        knowledge.starts.clear()
        for path in every_path(body, _spans(setting), deadline):
            paths.append(path)
            if knowledge.learnt:
                break  # Something was not watched, so the later paths would not fork in the same places.
        if knowledge.is_settled():
            break
    else:
        raise UnprovedError("its state does not settle into a fixed set of fields")
    denied = set[str]().union(*(path.denied for path in paths))
    if multiplies(paths, {slot.name for slot in knowledge.per_item.slots.values() if slot.whole}):
        denied.add(NO_LONG_INTEGERS)
    for name, complaint in (assumption for path in paths for assumption in path.assumed.items()):
        if name in denied:
            raise UnprovedError(complaint)
    return Execution(subject, setting, _spans(setting), paths, knowledge)


def _is_restored(subject: UserAlgorithm | None) -> bool:
    return subject is not None and subject.reading.stepwise and not subject.reading.start


def _told(setting: Setting, free: str | None, fixed: Callable[[Fraction], Any]) -> tuple[Setting, Any]:
    names = ("run.prediction",) * 2 if free == "point" else ("run.lower", "run.upper")
    return symbolically_told(setting, free, [Number(variable(name)) for name in names], fixed)


def _user(
    algorithm: UserAlgorithm, setting: Setting, free: str | None, weight: Any
) -> Callable[[Interpreter], None]:
    caller = algorithm.bind(*_told(setting, free, rounded))
    if _is_restored(algorithm):
        caller.code.restore()
    return lambda machine: Calling(machine, caller.code, caller.reading, caller.told, weight).play()


def _builtin(name: str, setting: Setting, free: str | None, weight: Any) -> Callable[[Interpreter], None]:
    """The shipped rule runs on these numbers as it does on any others."""

    def play(machine: Interpreter) -> None:
        rule = catalogue.build_rule(name, *_told(setting, free, lambda number: Number(constant(number))))
        start = rule.start(Number(ZERO))
        key = "self" if isinstance(start, tuple) else "filled"
        if any(isinstance(part, list) for part in _leaves(start)):
            raise UnprovedError(f"{name} keeps lists in its state, for which no invariant is inferred")
        root = Holder({key: start})

        def offer(_: Any) -> None:
            amount, root.fields[key] = rule.step(root.fields[key], VALUE, Number(form_of(weight)))
            machine.path.results["amount"] = form_of(amount)

        machine.loop_over_items(Column(VALUE), root, offer)

    return play


def _leaves(state: Any) -> list[Any]:
    return [leaf for part in state for leaf in _leaves(part)] if isinstance(state, tuple) else [state]


def _spans(setting: Setting) -> dict[Form, Span]:
    """The kernel's theorem assumes no less of each item."""
    positive = Span(low=(Fraction(0), 1))
    priced = Span(*((end, 0) for end in setting.range)) if setting.range else positive
    predicted = positive if setting.untrusted else priced
    spans = {variable(name): predicted for name in ("run.prediction", "run.lower", "run.upper")}
    spans[VALUE.form] = priced
    spans[WEIGHT.form] = positive._replace(high=(setting.max_weight, 0)) if setting.max_weight else positive
    if fixed := setting.problem.weight:
        spans[WEIGHT.form] = Span((Fraction(fixed), 0), (Fraction(fixed), 0))
    return spans | {LENGTH.form: Span(low=(Fraction(1), 0)), INDEX.form: Span(low=(Fraction(0), 0))}


def _assembled(
    paths: list[Path], knowledge: Knowledge, subject: Any, setting: Setting, more_faults: Mapping[str, Form]
) -> Step:
    added: dict[str, Form] = {}

    @cache
    def result(key: str) -> Any:
        return added[key] if key in added else merged(paths, lambda path: path.results.get(key))

    causes = dict.fromkeys(cause for path in paths for cause in path.faults)
    faults = {cause: merged(paths, partial(_fault, cause)) for cause in causes} | dict(more_faults)
    if not any(path.results for path in paths):
        raise UnprovedError(next(reversed(paths[-1].faults)))
    names = {key.removeprefix("next ") for path in paths for key in path.results if key.startswith("next ")}
    at_end = Substitution({f"final.{name}": result(f"next {name}") for name in names})
    amount = _from_total(paths, result, names, subject, faults) if result("total") is not None else None
    amount = amount or merged(paths, lambda path: path.results.get("amount", ZERO) if path.results else None)
    _refuse(variables_in(amount), setting)
    amount += at_end(result("closing") or ZERO)
    if subject and subject.reading.result.shape in ("revenue", "price"):
        # The theorem sells what is left at the last price, so a returned revenue must have done so too.
        sold = variable(_SOLD) + amount
        added |= {f"start {_SOLD}": ZERO, f"next {_SOLD}": sold}
        names.add(_SOLD)
        faults["the revenue that it returns leaves out a part of the last sale"] = _unsold(paths, sold)
    for cause, fault in faults.items():
        used = variables_in(fault)
        if any(name.startswith("final.") for name in used):
            if any(not name.startswith(("final.", "run.")) or name == "run.index" for name in used):
                raise UnprovedError(cause)
            faults[cause] = at_end(fault)
    start: dict[str, Form] = {}
    waiting = [name for form in (amount, *faults.values()) for name in sorted(variables_in(form))]
    for name in waiting:
        if name in names and not name.startswith("item.") and name not in start:
            start[name] = result(f"start {name}")
            if any(
                not used.startswith(("run.", "earlier.")) or used == "run.index"
                for used in variables_in(start[name])
            ):
                raise UnprovedError(f"{name} starts from something that depends on the items")
            waiting += sorted(variables_in(start[name]) | variables_in(result(f"next {name}")))
    _refuse(set(waiting), setting)
    lowering, slots = Lowering(), knowledge.per_item.slots.values()
    return Step(
        {name: Term(lowering.term(form)) for name, form in start.items()},
        {name: Term(lowering.term(result(f"next {name}"))) for name in start},
        Term(lowering.term(amount)),
        {cause: Formula(lowering.nonzero(fault)) for cause, fault in faults.items() if fault.terms},
        {
            slot.tag: [
                *("unset" if case is UNSET else repr(case) for case in slot.cases),
                *["a number"] * slot.numeric,
            ]
            for slot in slots
            if slot.cases and slot.tag in start
        },
    )


def _unsold(paths: list[Path], sold: Form) -> Form:
    """1 if the code returns at this item, with less than all sold."""
    is_short = choice(comparison(sold - ONE, False), ONE, ZERO)
    at_last = choice(comparison((INDEX + 1 - LENGTH).form, True), is_short, ZERO)
    return merged(
        paths,
        lambda path: (
            is_short
            if "early total" in path.results
            else at_last
            if "amount" in path.results or "total" in path.results
            else ZERO
        ),
    )


def _fault(cause: str, path: Path) -> Form:
    return path.faults.get(cause, ZERO)


def _refuse(used: set[str], setting: Setting) -> None:
    for name in sorted(used):
        kind, _, rest = name.partition(".")
        if kind == "earlier":
            raise UnprovedError(f"it keeps {rest.removesuffix('.case')} from one run to the next")
        if kind == "final" or (name == "run.length" and not setting.problem.has_deadline):
            what = "the number of items" if kind == "run" else "what comes after the present item"
            raise UnprovedError(f"its decisions depend on {what}")


def _from_total(
    paths: list[Path], result: Any, names: set[str], subject: Any, faults: dict[str, Form]
) -> Form:
    """The amount, from the rise of a total. A trader's may include a last sale, of what is left."""
    total, rate = result("total"), ONE if subject.reading.result.shape == "weight" else VALUE.form
    if any(not name.startswith(("final.", "run.")) for name in variables_in(total)):
        raise UnprovedError("the total that it returns is not one that its loop keeps")
    prices = {f"final.{name}" for name in names if result(f"next {name}") == VALUE.form}
    earned, with_one = (Substitution(dict.fromkeys(prices, price))(total) for price in (ZERO, ONE))
    linear = earned + (with_one - earned) * variable("final.item.value")
    if Substitution(dict.fromkeys(prices, variable("final.item.value")))(total) != linear:
        raise UnprovedError("the total that it returns is not a profit and a sale at the last price")
    at_start, before, after = (
        Substitution({f"final.{name}": form for name in names if (form := given(name)) is not None})
        for given in (lambda name: result(f"start {name}"), variable, lambda name: result(f"next {name}"))
    )
    faults["the total that it returns does not start at 0"] = choice(
        comparison(at_start(earned), True), ZERO, ONE
    )
    is_last = comparison((INDEX + 1 - LENGTH).form, True)
    usual = (after(earned) - before(earned)) / rate + choice(is_last, after(with_one - earned), ZERO)

    def amount(path: Path) -> Form | None:
        if "early total" in path.results:
            return (path.results["early total"] - before(earned)) / rate
        return usual if "total" in path.results else ZERO if path.results else None

    return merged(paths, amount)


def _files(knowledge: Knowledge) -> dict[str, str]:
    files = {function.__code__.co_filename for function in knowledge.functions}
    homes = (origin.owner for origin in knowledge.origins.values() if isinstance(origin.owner, dict))
    files |= {
        file for home in homes if isinstance(file := home.get("__file__"), str) and file.endswith(".py")
    }
    own = sorted(file for file in files if not is_library(file))
    return {place(file, 0).rpartition(",")[0]: digest_of("".join(linecache.getlines(file))) for file in own}


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def digest_of_all(files: dict[str, str]) -> str | None:
    """That of the file, if there is just one."""
    digests = sorted(files.values())
    return digest_of("".join(digests)) if digests[1:] else next(iter(digests), None)

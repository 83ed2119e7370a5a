"""Merging all the paths through the code into its one `Step`."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, partial
from typing import Any

from okpverify.problems.setting import Setting

from ....kernel.terms import Formula, Term
from ...step import DIVIDES_AT_THE_END, Step, UnprovedError
from ..data.columns import IS_LAST, VALUE
from ..data.forms import ONE, ZERO, Form, choice, comparison, constant, variable, variables_in
from ..data.paths import Path, merged
from ..data.substitutions import Substitution
from ..data.unknowns import UNSET
from .endings import (
    IS_FIRST,
    at_the_last,
    kept_in_step,
    looks_to_the_end,
    settled_nexts,
    without_a_first_case,
)
from .items import Knowledge
from .passes import skipped_passes
from .terms import Lowering

_SOLD = "caller.sold"


def assembled(
    paths: list[Path], knowledge: Knowledge, subject: Any, setting: Setting, more_faults: Mapping[str, Form]
) -> Step:
    added: dict[str, Form] = {}

    of_paths = cache(lambda key: merged(paths, lambda path: path.results.get(key)))

    def result(key: str) -> Any:
        return added[key] if key in added else of_paths(key)

    causes = dict.fromkeys(cause for path in paths for cause in path.faults)
    faults = {cause: merged(paths, partial(_fault, cause)) for cause in causes} | dict(more_faults)
    if not any(path.results for path in paths):
        raise UnprovedError(next(reversed(paths[-1].faults)))
    names = {key.removeprefix("next ") for path in paths for key in path.results if key.startswith("next ")}
    nexts = {name: result(f"next {name}") for name in sorted(names)}
    added |= {f"next {name}": form for name, form in settled_nexts(nexts).items()}
    at_end = Substitution({f"final.{name}": result(f"next {name}") for name in names})
    amount = _from_total(paths, result, names, subject, faults) if result("total") is not None else None
    amount = amount or merged(paths, lambda path: path.results.get("amount", ZERO) if path.results else None)
    amount = at_the_last(amount, at_end)
    _refuse(variables_in(amount), setting)
    amount += at_end(merged(paths, lambda path: path.results.get("closing", ZERO) if path.results else None))
    if any(IS_FIRST in path.tests for path in paths):
        starts = {name: form for name in names if (form := result(f"start {name}")) is not None}
        simplified = partial(
            without_a_first_case, {x: y for x, y in starts.items() if y.constant is not None}
        )
        amount = simplified(amount)
        added |= {f"next {name}": simplified(result(f"next {name}")) for name in starts}
    if subject and subject.reading.result.shape in ("revenue", "price"):
        # The theorem sells what is left at the last price, so a returned revenue must have done so too.
        sold, stock = variable(_SOLD) + amount, constant(setting.problem.capacity)
        added |= {f"start {_SOLD}": ZERO, f"next {_SOLD}": sold}
        names.add(_SOLD)
        faults["the revenue that it returns leaves out a part of the last sale"] = _unsold(
            paths, sold - stock
        )
    # A fault after the loop matters only at the last item, but only a step that knows the length can say so.
    if_last = IS_LAST if "run.length" in variables_in(amount) else True
    for cause, fault in list(faults.items()):
        faults[cause] = fault = at_the_last(fault, at_end)
        if looks_to_the_end(fault):
            final = at_end(fault) if _is_final(fault) else _after_the_loop(paths, cause, at_end)
            del faults[cause]
            faults[cause.replace("it divides by zero", DIVIDES_AT_THE_END)] = choice(if_last, final, ZERO)
    nexts = {name: result(f"next {name}") for name in sorted(names)}
    revised = kept_in_step(paths, nexts, amount, faults.values())
    added |= {f"next {name}": form for name, form in revised.items()}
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
    if any(
        ({slot.name, slot.tag} - names).intersection(waiting) for slot in knowledge.per_item.slots.values()
    ):
        # No path gets through the pass that keeps this field.
        raise UnprovedError(next(reversed(faults)))
    kinds = {label.rpartition(" ")[0] for label in skipped_passes(paths)}
    for address, slot in knowledge.per_item.slots.items():
        if address[0].rpartition(" ")[0] in kinds and {slot.name, slot.tag} & start.keys():
            raise UnprovedError(f"{slot.name} is kept up to date for only some of the items")
    lowering, slots = Lowering(), knowledge.per_item.slots.values()
    return Step(
        {name: Term(lowering.term(form)) for name, form in start.items()},
        {name: Term(lowering.term(result(f"next {name}"))) for name in start},
        Term(lowering.term(amount)),
        {cause: Formula(lowering.nonzero(fault)) for cause, fault in faults.items() if fault.terms},
        {
            slot.tag: [
                *("unset" if case is UNSET else repr(case) for case in slot.cases),
                *(["a number"] if slot.numeric else []),
            ]
            for slot in slots
            if slot.cases and slot.tag in start
        },
    )


def _is_final(form: Form) -> bool:
    return all(name.startswith(("final.", "run.")) and name != "run.index" for name in variables_in(form))


def _after_the_loop(paths: list[Path], cause: str, at_end: Substitution) -> Form:
    """Returns a fault of the final state, on the paths that lead to one. Any item there may be the last."""
    final = merged(paths, lambda path: _fault(cause, path) if path.sees_end else None)
    is_elsewhere = any(cause in path.faults for path in paths if not path.sees_end)
    if is_elsewhere or final is None or not final.terms or not _is_final(final):
        raise UnprovedError(cause)
    fault = at_end(final)
    return merged(paths, lambda path: fault if path.sees_end else ZERO)


def _is_linear(form: Form, names: set[str]) -> bool:
    """Tells whether, all else being fixed, it is a constant plus multiples of these variables."""
    for monomial in form.terms:
        match [pair for pair in monomial if names & variables_in(Form({(pair,): Fraction(1)}))]:
            case []:
                pass
            case [(factor, 1)] if factor.op == "var":
                pass
            case [(factor, 1)] if factor.op == "sum" and _is_linear(factor.args[0], names):
                pass
            case [(factor, 1)] if factor.op == "if" and not names & variables_in(factor.args[0].form):
                if not all(_is_linear(side, names) for side in factor.args[1:]):
                    return False
            case _:
                return False
    return True


def _unsold(paths: list[Path], oversold: Form) -> Form:
    """Returns a form that is 1 if the code returns at this item with less than all sold."""
    is_short = choice(comparison(oversold, False), ONE, ZERO)
    at_last = choice(IS_LAST, is_short, ZERO)

    def unsold(path: Path) -> Form | None:
        if "early total" in path.results:
            return is_short
        if "amount" in path.results or "total" in path.results:
            return at_last
        return ZERO if path.results else None  # A path with no results is a fault already.

    return merged(paths, unsold)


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
    """Returns the amount, from the rise of a total. A trader's may include the sale of what is left."""
    total, rate = result("total"), ONE if subject.reading.result.shape == "weight" else VALUE.form
    if not _is_final(total):
        raise UnprovedError("it returns a total that no variable of its loop adds up")
    if any(name.startswith("final.item.entry") for name in variables_in(total)):
        raise UnprovedError("it takes its total from the end of a list. Try a variable that adds it up")
    ending = [path.results for path in paths if "total" in path.results]
    prices = {
        f"final.{name}"
        for name in names
        if {results[key] for results in ending if (key := f"next {name}") in results} == {VALUE.form}
    }
    earned, with_one = (Substitution(dict.fromkeys(prices, price))(total) for price in (ZERO, ONE))
    if not _is_linear(total, prices):
        raise UnprovedError(
            "it returns a total that was not shown to be its earnings plus a sale at the last price"
        )
    at_start, before, after = (
        Substitution({f"final.{name}": form for name in names if (form := given(name)) is not None})
        for given in (lambda name: result(f"start {name}"), variable, lambda name: result(f"next {name}"))
    )
    faults["the total that it returns does not start at 0"] = choice(
        comparison(at_start(earned), True), ZERO, ONE
    )
    usual = (after(earned) - before(earned)) / rate + choice(IS_LAST, after(with_one - earned), ZERO)

    def amount(path: Path) -> Form | None:
        if "early total" in path.results:
            return (path.results["early total"] - before(earned)) / rate
        return usual if "total" in path.results else ZERO if path.results else None

    return merged(paths, amount)

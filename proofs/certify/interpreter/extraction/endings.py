"""What the end of the loop means for a step: at the last item, and once the loop has been left."""

from collections.abc import Callable, Iterable, Mapping

from ..data.columns import INDEX, IS_LAST
from ..data.forms import ONE, ZERO, Factor, Form, Test, choice, comparison, variable, variables_in
from ..data.paths import Path, merged
from ..data.substitutions import Substitution

IS_FIRST = comparison(INDEX.form, is_equation=True)


class Restriction(Substitution):
    """It takes the sides of the choices that these outcomes settle."""

    def __init__(self, outcomes: Iterable[tuple[Test | bool, bool]]) -> None:
        super().__init__({})
        self._outcomes = dict(outcomes)

    def _factor(self, factor: Factor) -> Form:
        if factor.op == "if" and factor.args[0] in self._outcomes:
            return self(factor.args[1 if self._outcomes[factor.args[0]] else 2])
        return super()._factor(factor)


def looks_to_the_end(form: Form) -> bool:
    return any(name.startswith("final.") for name in variables_in(form))


def at_the_last(form: Form, at_end: Substitution) -> Form:
    """At the last item the final state is the next one. That may leave a form with no final state in it."""
    if not looks_to_the_end(form):
        return form
    last, earlier = (Restriction([(IS_LAST, side)])(form) for side in (True, False))
    return form if looks_to_the_end(earlier) else choice(IS_LAST, at_end(last), earlier)


def without_a_first_case(starts: Mapping[str, Form], form: Form) -> Form:
    """Drops the first item's own case, as in `x[0] = sold[0]`, if the other gives the same at the start."""
    first, later = (Restriction([(IS_FIRST, side)])(form) for side in (True, False))
    at_start = Substitution(starts)
    return later if at_start(first) == at_start(later) and not at_start.divides_by_zero else form


def settled_nexts(nexts: Mapping[str, Form]) -> dict[str, Form]:
    """A sum that is made after the loop may hold the last entry, which the final state decides."""
    found = dict(nexts)
    for _ in [form for form in nexts.values() if looks_to_the_end(form)]:
        at_end = Substitution({f"final.{name}": x for name, x in found.items() if not looks_to_the_end(x)})
        found = {name: at_the_last(form, at_end) for name, form in found.items()}
    return found


def kept_in_step(
    paths: list[Path], nexts: Mapping[str, Form], amount: Form, faults: Iterable[Form]
) -> dict[str, Form]:
    """Returns next values that count the item at which the loop is left, as they count the others.

    Code need not update `room` before a `break`, but an invariant ties it to the fill. Nothing reads such a
    field again, so the amounts and the faults are the same whatever it holds.
    """
    turns: dict[str, list[Path]] = {"ends": [], "goes on": []}
    label = next((at for path in paths for at, visit in path.visits.items() if visit.turn == "ends"), "")
    for path in paths:
        if path.results and (visit := path.visits.get(label)) and visit.turn in turns:
            turns[visit.turn].append(path)
    flags = [name for name in nexts if all(x.results.get(f"next {name}") == ONE for x in turns["ends"])]
    is_left = Substitution(dict.fromkeys(flags, ONE))
    if not (turns["ends"] and flags) or any(is_left(nexts[name]) != ONE for name in flags):
        return {}
    read = [name for form in (amount, *faults) for name in variables_in(is_left(form))]
    for name in read:
        read += variables_in(is_left(nexts[name])).difference(read) if name in nexts else ()

    def taken(path: Path) -> Form:
        return Restriction(zip(path.tests, path.choices, strict=True))(amount)

    if not any(taken(path).terms for path in turns["ends"]):
        return {}
    going_on = [(path, taken(path)) for path in turns["goes on"]]
    rates = {name: _rate(name, going_on) for name in nexts if name not in (*read, *flags)}

    def next_of(name: str, rate: Form) -> Callable[[Path], Form | None]:
        def on(path: Path) -> Form | None:
            is_leaving = path in turns["ends"]
            return variable(name) + rate * taken(path) if is_leaving else path.results.get(f"next {name}")

        return on

    return {name: merged(paths, next_of(name, rate)) for name, rate in rates.items() if rate}


def _rate(name: str, amounts: list[tuple[Path, Form]]) -> Form | None:
    """Returns the constant by which the field moves for each unit taken, if there is one other than 0."""
    moves = [(path.results.get(f"next {name}", ZERO) - variable(name), amount) for path, amount in amounts]
    for move, amount in moves:
        if move.terms and amount.terms:
            rate = move.leading / amount.leading
            return ONE.scaled(rate) if all(x == taken.scaled(rate) for x, taken in moves) else None
    return None

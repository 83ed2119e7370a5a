"""Looking into a run: its rule, its state, and the state of an algorithm inside it."""

from typing import Any

from okpverify.algorithms.online import Foreign, Online

from ..kernel.constructors import built
from ..kernel.interpreter import evaluated
from ..kernel.knapsack import ITEMS, Run, at, leafwise
from ..kernel.memory import once
from ..kernel.state import Reference
from ..kernel.terms import Formula, Listing, all_of, equal


def _followed(tree: Any, store: Any) -> Any:
    if isinstance(tree, Reference):
        return _followed(store[tree.address], store)
    if isinstance(tree, tuple):
        return tuple.__new__(type(tree), (_followed(part, store) for part in tree))
    return tree


def rule_of(run: Run) -> Any:
    return _followed(run.state[0].as_dict()["_rule"], run.state)


def state_of(run: Run) -> Any:
    return _followed(run.state[0].as_dict()["_state"], run.state)


@once
def alone(rule: Any) -> Run:
    """Returns the run of a rule that has the input to itself."""
    return built(lambda: Online(lambda number: rule))[1]


def computed(owner: Any, method: str, *arguments: Any) -> tuple[Any, Formula]:
    """Executes a shipped method, and returns its result and the condition that it raises no error."""
    owner = type(owner)(*(all_of(part) if isinstance(part, bool) else part for part in owner))
    result, machine = evaluated((), lambda machine: machine.attribute(owner, method)(*arguments))
    return result, machine.defined


def linked(rule: Any, state: Any, inner: Run, history: Listing = ITEMS) -> Formula:
    """Says that an inner rule is where `inner` would be, had it been offered `history` on its own."""
    if isinstance(rule, Foreign):
        offered: Any = rule.algorithm
        return equal(state, inner.fill.at(items=history)) & equal(offered.history, history)
    equations: list[Formula] = []
    leafwise(lambda *pair: equations.append(equal(*pair)), state, at(state_of(inner), items=history))
    return all_of(*equations)

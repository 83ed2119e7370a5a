"""The catalogue keeps its promises: each is an instance of the theorem about the rule that a name builds."""

from collections.abc import Callable

from ..kernel.builtins import Promise, Usage, promise
from ..kernel.statements import competitive, feasible
from ..kernel.terms import Formula, Term, equal, term
from ..tactics.proof import Proof, lemma
from ..tactics.runs import rule_of
from . import ipa, pp_a, pp_b, pp_n, zcl
from .fr2int.bins import DELTA, SPARE
from .fr2int.guarantees import fr2int_guarantees, with_loss
from .guarantees import restate
from .limits import logarithm_of_a_range
from .mix import mix_guarantees
from .optimum import critical_value_is_in_range
from .pursuit.load import greatest_load, the_greatest_load_decides
from .pursuit.optimal import earns_its_shares, targets_of


def _zcl(proof: Proof, usage: Usage, made: Promise) -> None:
    proof.use(zcl.zcl_feasibility(usage.integral))
    proof.recall(zcl.integral_zcl_ratio() if usage.integral else zcl.zcl_ratio())


def _point(proof: Proof, usage: Usage, made: Promise) -> None:
    strict = dict(usage.words).get("strict") == "true"
    lemmas = {
        "pp-a": (pp_a.pp_a_feasibility, pp_a.pp_a_ratio),
        "pp-b": (pp_b.pp_b_feasibility, pp_b.pp_b_ratio),
        "pp-n": (lambda: pp_n.pp_n_feasibility(strict), pp_n.pp_n_ratio),
    }
    for used in lemmas[usage.name]:
        proof.recall(used(), prediction=rule_of(made.algorithm.run).prediction)


def _ipa(proof: Proof, usage: Usage, made: Promise) -> None:
    rule = rule_of(made.algorithm.run)
    proof.use(logarithm_of_a_range(), L=rule.lower, U=rule.upper)
    proof.use(ipa.ipa_ratio(), lower=rule.lower, upper=rule.upper)


def _meets(made: Promise, bound: Term, usage: Usage) -> Formula:
    return competitive(made.algorithm, bound, usage.promised).formula & usage.promised.each(bound > 0)


def _inner(proof: Proof, usage: Usage) -> Promise:
    """Proves and returns what the inner algorithm promises, on the inputs of the outer one."""
    inner = _inner_usage(usage)
    made = promise(inner)
    proof.use(keeps_its_promise(inner))
    proof.hide(*(bound for _, bound in made.bounds))
    restate(proof, "the inner algorithm is feasible", feasible(made.algorithm, usage.inputs).formula)
    for condition, bound in made.bounds:
        with proof.suppose(condition):
            restate(proof, "and meets its guarantee", _meets(made, bound, usage))
    return made


def _inner_usage(usage: Usage) -> Usage:
    name, _, rest = dict(usage.words)["inner"].partition("+")
    own = {key: given for key, given in usage.words if key != "inner"} | ({"inner": rest} if rest else {})
    return usage._replace(name=name, integral=False, words=tuple(own.items()))


def _bounds(inner: Promise) -> list[Term]:
    """Returns the inner algorithm's bounds. If it has none, any will do, as only the rest is used."""
    return [bound for _, bound in inner.bounds] or [term(1)]


def _mix(proof: Proof, usage: Usage, made: Promise) -> None:
    inner = _inner(proof, usage)
    for bound in _bounds(inner):
        proof.use(mix_guarantees(made.algorithm, inner.algorithm, usage.promised, bound))


def _fr2int(proof: Proof, usage: Usage, made: Promise) -> None:
    inner = _inner(proof, usage)
    for bound in _bounds(inner):
        proof.use(fr2int_guarantees(made.algorithm, inner.algorithm, usage.promised, bound))
        proved = with_loss(bound)
        for _, given in made.bounds:
            sign = equal(given > 0, bound > 0)
            proof.because(
                "the guarantee is the bound proved", (DELTA > 0) & (SPARE > 0), given == proved, sign
            )
            proof.hide(given, proved)


def _pursuit(proof: Proof, usage: Usage, made: Promise) -> None:
    targets = targets_of(made.algorithm.run)
    proof.have("the builder has checked the load", greatest_load().at(**targets) <= 1)
    proof.hide(greatest_load().at(**targets))
    proof.use(the_greatest_load_decides(), **targets)
    earns_its_shares(proof, made.algorithm.run)
    for end in (zcl.L, zcl.U):
        proof.use(critical_value_is_in_range(), level=end)


_ARGUMENTS: dict[str, Callable[[Proof, Usage, Promise], None]] = {
    "zcl": _zcl,
    "pp-a": _point,
    "pp-b": _point,
    "pp-n": _point,
    "ipa": _ipa,
    "mix": _mix,
    "fr2int": _fr2int,
    "pursuit": _pursuit,
}


@lemma
def keeps_its_promise(proof: Proof, usage: Usage) -> None:
    """Shows that a built-in name keeps its promise, and that its bounds are positive, as outer ones need."""
    made = promise(usage)
    proof.title += f" ({usage.name})"
    proof.assume(made.accepted)
    if usage.ranged:
        proof.use(logarithm_of_a_range())
    _ARGUMENTS[usage.name](proof, usage, made)
    shown = [
        restate(
            proof, "it is feasible", feasible(made.algorithm, usage.inputs, integral=usage.integral).formula
        )
    ]
    for condition, bound in made.bounds:
        with proof.suppose(condition):
            restate(proof, "it meets the guarantee", _meets(made, bound, usage))
        shown.append(proof.facts[-1])
    proof.have("all", *(fact.conclusion for fact in shown))

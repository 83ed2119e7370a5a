"""What `certify` claims of a step for all values of some symbols. This is trusted."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from okpverify.model.bound import Bound, Functions
from okpverify.problems.domain import PREDICTED, Domain
from okpverify.problems.instance import instance_names

from ... import hypotheses
from ...hypotheses import Hypothesis
from ...kernel.knapsack import VALUE, WEIGHT
from ...kernel.nodes import bottom_up
from ...kernel.terms import Formula, Term, all_of, ascending, function, implies, ln, real, term, where
from ...witnesses import SMALL_WEIGHT, variable_for, with_small_weights
from ..statement import BOUND_TOLERANCE, Statement, heaviest
from ..step import Step, UnprovedError

HEAVIEST = real("run.heaviest")
"""The greatest weight of small items, which must shrink as the ratio grows."""
_WIDEST = 700
"""Code that takes exponentials is held to ranges whose logarithm is at most this, as floats end at 709."""
_FUNCTIONS: Functions = {
    "ln": ln,
    "exp": Term.exp,
    "sqrt": lambda x: where(x == 0, 0, (ln(x) / 2).exp()),
    "W": function("W"),
    "min": Term.minimum,
    "max": Term.maximum,
}


def _is_lambert(w: Term) -> Formula:
    """Says that w exp(w) is its argument and that w >= -1, wherever there is such a w."""
    x = Term(w.node.args[0])
    return all_of(
        implies(x > 0, w > 0, ln(w) + w == ln(x)),
        implies(x == 0, w == 0),
        implies((x < 0) & (ln(-x) <= -1), w >= -1, w < 0, ln(-w) + w == ln(-x)),
    )


class SymbolicStatement(Statement):
    def __init__(self, step: Step, domain: Domain, ratio: Bound | None, case: Formula | None = None) -> None:
        """With no `ratio` it claims feasibility alone. Only a part of a proof is about a `case`."""
        super().__init__(step, domain.setting, domain.free)  # type: ignore[arg-type]
        self.domain, self.ratio, self._case = domain, ratio, all_of() if case is None else case
        self.symbols = {name: real(variable_for(name)) for name in domain.symbols}
        self._named = domain.variables(self.symbols)
        self.span = (term(self._named["L"]), term(self._named["U"])) if "L" in self._named else None
        if ratio and self.setting.small_items and (names := instance_names(self.setting, ratio.names)):
            raise UnprovedError(f"on small items, a bound for all settings cannot name {min(names)}")

    def term_of(self, bound: Bound) -> Term:
        named: dict[str, Any] = dict(self._named)
        if most := heaviest(self.setting):
            named["max_weight"] = most
        named |= self.of_the_instance(bound)
        return bound(named, term, _FUNCTIONS)

    def allowance(self, bound: Bound) -> Term:
        return self.term_of(bound) * (1 + BOUND_TOLERANCE * Fraction(999, 1000))

    @cached_property
    def given(self) -> Formula:
        """The user's hypotheses, and those that hold in every setting."""
        links = (*self.domain.implied, *self.domain.comparisons)
        return all_of(*(link(self._named, term, _FUNCTIONS) for link in links))

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        """A hypothesis that says more than a numeric statement's takes over its place in the sentence."""
        words = " and ".join(self.domain.texts)
        listed = [Hypothesis(words and f"for all {words}", "prediction", [self.given, self._case])]
        stronger = self._stronger()
        for one in Statement.hypotheses.func(self):  # type: ignore[attr-defined]
            more = stronger.get(one.words)
            listed += [one._replace(words=more[0].words), *more] if more else [one]
        if any(cause.endswith("overflows an exponential") for cause in self.step.faults):
            wrong = [("L", name) for name in PREDICTED[self.free][-1:] if self.beyond_range]
            pairs = [("L", "U"), ("lower", "upper"), *wrong]
            for low, high in (pair for pair in pairs if pair[0] in self.symbols):
                fits = ln(self.symbols[high]) - ln(self.symbols[low]) <= _WIDEST
                listed.append(Hypothesis(f"with {high}/{low} up to e^{_WIDEST}", "prediction", [fits]))
        roots = [*self.step.roots, self.given.node, *([self.term_of(self.ratio).node] if self.ratio else [])]
        defined = (_is_lambert(Term(x)) for x in bottom_up(roots) if x.op == "apply" and x.label == "W")
        return [*listed, Hypothesis("", "prediction", list(defined))]

    def _stronger(self) -> dict[str, list[Hypothesis]]:
        setting, stronger = self.setting, {}
        if self.domain.has_symbolic_range and self.span:
            plain = hypotheses.about_values(setting, []).words
            within = f"with {plain.rpartition(' ')[2]} in [L, U]"
            stronger[plain] = [Hypothesis(within, "item", [ascending(self.span[0], VALUE, self.span[1])])]
            if setting.predicted and not setting.untrusted:
                plain = hypotheses.about_given_prediction(setting.predicted).words
                stronger[plain] = [Hypothesis(f"{plain} if that meets [L, U]", "prediction")]
            if self.free and self.predicted and not setting.untrusted:
                what = "prediction in" if PREDICTED[self.free][1:] == () else "predicted interval within"
                plain = hypotheses.about_open_prediction(self.free, None, self.predicted).words
                stronger[plain] = [Hypothesis(f"for every {what} [L, U]", "prediction")]
        if setting.small_items:
            plain = hypotheses.about_weights(with_small_weights(setting), []).words
            words = f"{plain} and up to 1e-8 over the ratio" if self.ratio else plain
            small = [HEAVIEST * self.term_of(self.ratio) <= SMALL_WEIGHT] if self.ratio else []
            stronger[plain] = [
                Hypothesis(words, "item", [WEIGHT <= HEAVIEST]),
                Hypothesis(words, "prediction", [HEAVIEST > 0, *small]),
            ]
        return stronger

    @property
    def formula(self) -> Formula:
        """The conclusion of the theorem, whose free variables include the symbols."""
        return all_of(self.feasible, self.competitive(self.allowance(self.ratio)) if self.ratio else True)

    def sentence(self, name: str) -> str:
        assumed = ", ".join(filter(None, dict.fromkeys(one.words for one in self.hypotheses)))
        claimed = f"{name} is feasible" + (
            f" and its ratio is at most {self.ratio.text}" if self.ratio else ""
        )
        allowed = hypotheses.tolerances(BOUND_TOLERANCE if self.ratio else None)
        return f"{assumed[0].upper()}{assumed[1:]}, {claimed} {allowed}."

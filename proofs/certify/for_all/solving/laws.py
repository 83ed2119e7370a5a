"""The lemmas from which a derivation is made, each for any numbers."""

from collections.abc import Callable
from functools import cache

from ....kernel import theorem as rules
from ....kernel.terms import Formula, Term, all_of, equal, implies, ln
from ....kernel.theorem import Theorem
from ....tactics.proof import reals
from ..algebra import applied, squared_log

NAMES = "abnpmqND"
a, b, n, p, m, q, N, D = reals(" ".join(NAMES))
"""A law takes its terms in this order. It is about a = n/p and b = m/q, and its result is N/D."""
TRIVIAL = rules.follows("", all_of(), [])


def _law(name: str, goal: Formula, given: list[Formula], *known: Theorem) -> Theorem:
    return rules.follows(f"algebra: {name}", goal, [rules.assume(all_of(*given)), *known])


def _operation(name: str, result: Term, top: Term, bottom: Term, *more: Formula) -> Theorem:
    given = [a * p == n, b * q == m, p != 0, q != 0, top * D == N * bottom, *more]
    return _law(name, result * D == N, given)


def _congruence(function: Callable[[Term], Term]) -> Theorem:
    return rules.rewrite(function(a) == function(b), TRIVIAL, rules.assume(a == b))


def _logarithms(whole: Term, first: Term, second: Term) -> list[Theorem]:
    """Returns the facts that split the logarithm of `whole`, where that is the product of the others."""
    same = rules.instantiate(_congruence(ln), a=whole, b=first * second)
    split = rules.instantiate(rules.LOGARITHM_OF_PRODUCT, a=first, b=second)
    return [rules.discharge(same, whole == first * second), split]


def _function(name: str) -> Theorem:
    same = _law("a quotient's value", a == n / p, [a * p == n, p != 0])
    return rules.cut(rules.instantiate(_congruence(lambda x: applied(name, x)), b=n / p), same)


def _logarithm() -> Theorem:
    known = [*_logarithms(n * n, a * a, p * p), rules.instantiate(rules.LOGARITHM_OF_PRODUCT, b=a)]
    given = [a * p == n, n * p > 0, squared_log(n) == m, squared_log(p) == q]
    return _law("a quotient's logarithm", ln(a) == (m - q) / 2, given, *known)


def _split() -> Theorem:
    given = [a * b != 0, squared_log(a) == n, squared_log(b) == p]
    known = _logarithms((a * b) * (a * b), a * a, b * b)
    return _law("a product's logarithm", squared_log(a * b) == n + p, given, *known)


def _of_exponential() -> Theorem:
    split = rules.instantiate(rules.LOGARITHM_OF_PRODUCT, a=a.exp(), b=a.exp())
    return _law("an exponential's logarithm", squared_log(a.exp()) == a + a, [], split)


def _order() -> Theorem:
    alike = implies((a > 0) & (b > 0), equal(a < b, ln(a) < ln(b)), equal(b < a, ln(b) < ln(a)))
    return _law("logarithms keep the order", alike, [], rules.LOGARITHM_BOUNDS)


_LAWS: dict[str, Callable[[], Theorem]] = {
    "+": lambda: _operation("a sum", a + b, n * q + m * p, p * q),
    "-": lambda: _operation("a difference", a - b, n * q - m * p, p * q),
    "*": lambda: _operation("a product", a * b, n * m, p * q),
    "/": lambda: _operation("a quotient", a / b, n * q, p * m, m != 0),
    "<": lambda: _law("a quotient's sign", equal(a < b, n * p < 0), [(a - b) * p == n, p != 0]),
    "=": lambda: _law("a quotient's zero", equal(a == b, n == 0), [(a - b) * p == n, p != 0]),
    "same": lambda: _law("equal numbers", a * p == n, [a == b, b * p == n]),
    **{name: (lambda name=name: _function(name)) for name in ("exp", "W", "floor")},
    "ln": _logarithm,
    "split": _split,
    "ln exp": _of_exponential,
    "order": _order,
    "bounds": lambda: rules.LOGARITHM_BOUNDS,
}


@cache
def law(name: str) -> Theorem:
    return _LAWS[name]()

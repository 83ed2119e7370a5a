"""The sentences in which claims are stated. Each is made here as a formula and as its words, together."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import wraps
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from .binding import free
from .constructors import ROUNDED, SPELLED, built
from .interpreter import OPERATORS
from .knapsack import (
    ITEMS,
    VALID,
    VALUE,
    WEIGHT,
    Run,
    at,
    can_earn,
    is_critical,
    values_from,
    values_up_to,
    weight_at,
    weights_from,
    weights_up_to,
)
from .memory import once
from .state import Inner
from .terms import Formula, Term, all_of, ascending, ceil, exists, forall, function, implies, ln, real, term

CRITICAL, OPTIMUM = real("critical"), real("optimum")
_FUNCTIONS: Mapping[str, Callable[..., Any]] = {
    "ln": ln,
    "ceil": ceil,
    "min": Term.minimum,
    "max": Term.maximum,
}
_SIGNS = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥", ast.Eq: "="}
_BOUND = ("items", "critical", "optimum", "value", "weight")
_RUNS_ON = re.compile(r"\b(if|for all|there is|it is false)\b")

Recipe: TypeAlias = tuple[str, tuple[Any, ...], tuple[tuple[str, Any], ...]]
"""The name of a maker, its arguments and its keywords."""
Maker = TypeVar("Maker", bound=Callable[..., Any])
MAKERS: dict[str, Callable[..., Any]] = {}


def maker(make: Maker) -> Maker:
    """Marks a function whose words say what its formula does. What it makes records the call."""
    if not make.__module__.startswith(f"{__package__}."):
        raise TypeError("only the kernel puts a formula into words")

    @wraps(make)
    def recorded(*args: Any, **options: Any) -> Any:
        return make(*args, **options)._replace(recipe=(make.__name__, args, tuple(options.items())))

    MAKERS[make.__name__] = recorded
    return cast(Maker, recorded)


def parsed(text: Any, functions: Mapping[str, Any] = {}) -> Any:
    """Parses arithmetic or a chain of comparisons, in which each name is a real variable. A term stays."""

    def value(part: ast.expr) -> Any:
        match part:
            case ast.Constant(value=int() as number):
                return term(Fraction(number))
            case ast.Name(id=name) if name not in _BOUND:
                return SPELLED.get(name, real(name))
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=2)):
                return value(left) * value(left)
            case ast.BinOp(left=left, op=op, right=right):
                return OPERATORS[type(op)](value(left), value(right))
            case ast.Compare(left=left, ops=ops, comparators=others):
                pairs = zip(ops, pairwise(map(value, [left, *others])), strict=True)
                return all_of(*(OPERATORS[type(op)](*pair) for op, pair in pairs))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return {**functions, **_FUNCTIONS}[name](*map(value, arguments))
        raise ValueError(f"a statement cannot hold {ast.unparse(part)}")

    return value(ast.parse(text.replace("^", "**"), mode="eval").body) if isinstance(text, str) else text


class Algorithm(NamedTuple):
    run: Run
    title: str
    accepted: Formula = all_of()
    """The condition under which its constructor raises no error."""
    recipe: Recipe | None = None


TOLD = [real(f"told{position}") for position in range(3)]
ANY = Run.of(function("amount")(ITEMS, VALUE, WEIGHT, *TOLD))


@maker
def any_algorithm(*told: str) -> Algorithm:
    """Returns an arbitrary algorithm. It knows a claim's parameters, and a quantified one only if told."""
    if len(told) > len(TOLD):
        raise ValueError(f"an arbitrary algorithm is told at most {len(TOLD)} numbers")
    given = {name.node.label: parsed(text) for name, text in zip(TOLD, (*told, "0", "0", "0"), strict=False)}
    return Algorithm(at(ANY, **given), f"A({', '.join(told)})" if told else "A")


def invoke(text: str, number: Callable[[Term], Any], inner: Any) -> Any:
    """Makes this call of the public API, with `inner` for the argument A."""
    call: Any = ast.parse(text, mode="eval").body

    def value(part: ast.expr) -> Any:
        named = {"A": inner, "inf": math.inf}.get(ast.unparse(part))
        is_plain = isinstance(part, ast.Constant) and isinstance(part.value, str | bool)
        return named or (ast.literal_eval(part) if is_plain else number(parsed(ast.unparse(part))))

    public = getattr(import_module("okpverify"), call.func.id)
    return public(*map(value, call.args), **{one.arg: value(one.value) for one in call.keywords})


@maker
@once
def called(text: str) -> Algorithm:
    """Returns what this call builds, for all values of the names in it. A stands for any algorithm."""
    inner = Inner(any_algorithm().run)
    accepted, run = built(lambda: invoke(text, lambda number: number, inner))
    aims = ROUNDED.node in free(run.amount.node)
    return Algorithm(run, f"{text} aiming at {ROUNDED.node.label}" if aims else text, accepted)


@maker
def tuned(algorithm: Algorithm, name: str, text: str) -> Algorithm:
    """Returns the algorithm with an expression in place of one of its parameters."""
    given = {parsed(name).node.label: parsed(text)}
    title = f"({algorithm.title} with {name} == {text})"
    return Algorithm(at(algorithm.run, **given), title, algorithm.accepted.at(**given))


class Inputs(NamedTuple):
    """Lists of any length, of values and weights that are not negative. Each field is an expression."""

    least: Any = None
    most: Any = None
    critical: tuple[Any, Any] | None = None
    """The ends of a correct prediction, between which the critical value lies."""
    critical_weight: Any = None
    max_weight: Any = None
    min_weight: Any = None
    whole: bool = False
    """Whether the optimum may not split items."""

    def parts(self) -> list[tuple[Formula, str]]:
        least, most, _, omega, heaviest, lightest, _ = self
        lower, upper = self.critical or (None, None)
        place = f"= {lower}" if str(lower) == str(upper) else f"in [{lower}, {upper}]"
        listed: list[tuple[Any, Callable[[Any], Formula], str]] = [
            (least, values_from, f"values >= {least}"),
            (most, values_up_to, f"values <= {most}"),
            (lightest, weights_from, f"weights >= {lightest}"),
            (heaviest, weights_up_to, f"weights <= {heaviest}"),
            (
                lower,
                lambda low: is_critical(CRITICAL) & ascending(low, CRITICAL, parsed(upper)),
                f"critical value {place}",
            ),
            (
                omega,
                lambda weight: is_critical(CRITICAL) & (weight_at(CRITICAL) == weight),
                f"critical weight {omega}",
            ),
        ]
        return [(meaning(parsed(given)), words) for given, meaning, words in listed if given is not None]

    def each(self, *holds: Formula) -> Formula:
        return forall(
            [ITEMS, CRITICAL, OPTIMUM], implies(all_of(VALID, *(part for part, _ in self.parts())), *holds)
        )

    @property
    def words(self) -> str:
        limits = ", ".join(words for _, words in self.parts()).replace(
            f"values >= {self.least}, values <= {self.most}", f"values in [{self.least}, {self.most}]"
        )
        words = f"on all inputs with {limits}" if limits else "on all inputs"
        return f"{words}, against the whole-item optimum" if self.whole else words


class Sentence(NamedTuple):
    formula: Formula
    words: str
    relations: tuple[tuple[str, str, str], ...] = ()
    """The inequalities in which it ends, for a display."""
    subject: str = ""
    scope: str = ""
    """The algorithm and the inputs with which its words begin and end, if it is about those."""
    recipe: Recipe | None = None


def in_a_row(sentences: Sequence[Sentence]) -> list[str]:
    """Returns each sentence's words, without repeating the algorithm or the inputs of the one before."""
    said = [one.words for one in sentences[:1]]
    for before, one in pairwise(sentences):
        words = one.words
        if one.subject and one.subject == before.subject:
            words = "it" + words.removeprefix(one.subject)
        if one.scope and one.scope == before.scope:
            words = words.removesuffix(one.scope) + "on those inputs"
        said.append(words)
    return said


@maker
def holds(text: str, functions: Mapping[str, Any] = {}) -> Sentence:
    source = text.replace("^", "**")
    tree: Any = ast.parse(source, mode="eval").body
    sides = [
        str(ast.get_source_segment(source, side)).replace("**", "^")
        for side in (tree.left, *tree.comparators)
    ]
    relations = tuple((a, _SIGNS[type(op)], b) for op, (a, b) in zip(tree.ops, pairwise(sides), strict=True))
    return Sentence(parsed(text, functions), text, () if functions else relations)


@maker
def is_online(algorithm: Algorithm, *, randomized: bool = False) -> Sentence:
    """Says in words that the algorithm is arbitrary. A theorem about an arbitrary function needs no more."""
    if algorithm.run.amount.node.op != "apply":
        return Sentence(all_of(), f"the algorithm is {algorithm.title}")
    also = ", or the mean of a randomized one" if randomized else ""
    return Sentence(all_of(), f"{algorithm.title} is any online algorithm{also}")


@maker
def can_be_built(algorithm: Algorithm) -> Sentence:
    return Sentence(algorithm.accepted, f"{algorithm.title} can be built")


@maker
def feasible(algorithm: Algorithm, inputs: Inputs = Inputs(), *, integral: bool = False) -> Sentence:  # noqa: B008
    run, manner = algorithm.run, " and splits no item" if integral else ""
    return Sentence(
        inputs.each(run.feasible, implies(integral, run.integral)),
        f"{algorithm.title} is feasible{manner} {inputs.words}",
        subject=algorithm.title,
        scope=inputs.words,
    )


def earns_share(run: Run, share: Any, ratio: Any, inputs: Inputs) -> Formula:
    """Says that share × OPT <= ratio × ALG on all these inputs. It is the one definition of a guarantee."""
    return inputs.each(implies(can_earn(OPTIMUM, whole=inputs.whole), share * OPTIMUM <= ratio * run.profit))


@maker
def competitive(algorithm: Algorithm, bound: Any, inputs: Inputs) -> Sentence:
    words = f"{algorithm.title} has ratio at most {bound} {inputs.words}"
    return Sentence(
        earns_share(algorithm.run, 1, parsed(bound), inputs),
        words,
        (("OPT/ALG", "≤", bound),),
        algorithm.title,
        inputs.words,
    )


@maker
def meets(algorithm: Algorithm, bound: Any, inputs: Inputs, *, integral: bool = False) -> Sentence:
    ratio = competitive(algorithm, bound, inputs)
    manner = ", splits no item" if integral else ""
    words = ratio.words.replace(" has ", f" is feasible{manner} and has ", 1)
    return ratio._replace(
        formula=feasible(algorithm, inputs, integral=integral).formula & ratio.formula, words=words
    )


@maker
def tight(algorithm: Algorithm, bound: Any, inputs: Inputs) -> Sentence:
    better = real("better ratio")
    least = forall([better], implies(competitive(algorithm, better, inputs).formula, better >= parsed(bound)))
    return Sentence(
        least,
        f"{algorithm.title} has no ratio below {bound} {inputs.words}",
        (),
        algorithm.title,
        inputs.words,
    )


@maker
def bounded_density(tails: Mapping[str, Any]) -> Sentence:
    """Says that a density lies between two others on every stretch. Each density is given by its tail."""
    stretch = [f"{name}(a) - {name}(b)" for name in ("low_tail", "tail", "high_tail")]
    between = for_all("a, b", holds("L <= a <= b <= U"), holds(" <= ".join(["0", *stretch]), tails))
    words = "tail(v) is the weight from v up to U, under a density between those of low_tail and high_tail"
    return Sentence(between.formula & parsed("0 == low_tail(U) == tail(U) == high_tail(U)", tails), words)


@maker
def both(*sentences: Sentence) -> Sentence:
    relations = tuple(relation for one in sentences for relation in one.relations)
    # Without brackets, "if a, then b" and "c" would read as "if a, then b and c".
    *first, last = in_a_row(sentences)
    words = [f"({one})" if _RUNS_ON.search(one) else one for one in first]
    return Sentence(all_of(*(one.formula for one in sentences)), " and ".join([*words, last]), relations)


@maker
def provided(condition: Sentence, sentence: Sentence) -> Sentence:
    return Sentence(
        implies(condition.formula, sentence.formula),
        f"if {condition.words}, then {sentence.words}",
        sentence.relations,
    )


@maker
def denied(sentence: Sentence) -> Sentence:
    only = sentence.relations if len(sentence.relations) == 1 else ()
    opposite = tuple((a, ">", b) for a, sign, b in only if sign == "≤")
    return Sentence(~sentence.formula, f"it is false that {sentence.words}", opposite)


@maker
def for_all(names: str, condition: Sentence, sentence: Sentence) -> Sentence:
    formula = forall(
        [parsed(name) for name in names.split(", ")], implies(condition.formula, sentence.formula)
    )
    return Sentence(formula, f"for all {names} with {condition.words}, {sentence.words}", sentence.relations)


@maker
def for_some(name: str, condition: Sentence, sentence: Sentence) -> Sentence:
    formula = exists([parsed(name)], condition.formula & sentence.formula)
    return Sentence(
        formula, f"there is {name} with {condition.words} such that {sentence.words}", sentence.relations
    )


class Statement(NamedTuple):
    """For all values of the parameters that meet the hypotheses, each of the conclusions holds."""

    hypotheses: Sequence[Sentence]
    conclusions: Sequence[Sentence]

    @property
    def formula(self) -> Formula:
        return implies(
            all_of(*(one.formula for one in self.hypotheses)), *(one.formula for one in self.conclusions)
        )

"""Which settings a survey visits, and in what order."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, islice, zip_longest
from random import Random
from typing import Any, NamedTuple

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.surveys import coordinates, point_words
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError, UndecidedError
from okpverify.problems.domain import PREDICTED, Domain, Point
from okpverify.problems.instance import on_instance

from ..search.deadline import Deadline
from .comparisons import Watcher
from .sampler import Sampler, Share, Wishes, distinct

WITNESSED = 40
"""A witness is kept at this many ordinary settings."""
_CORNERS, _FLIPS, _WATCHED_RUNS = 16, 32, 700
_BITS = 2000


class Itinerary(NamedTuple):
    points: list[Point]
    witnessed: list[Point]
    """These of the points are spread over the domain, and a witness is kept at each."""


def prediction_wishes(domain: Domain, bound: str | None) -> list[Wishes]:
    """Returns places for a prediction that the bound leaves out, since only the worst one reaches it."""
    names = PREDICTED[domain.free]
    if not (bound and names) or Bound(bound).names & {"prediction", "lower", "upper"}:
        return []
    shares = (Share(0), Share(1), Share(0.5), Share(0.5, 1), Share(0.5, 2))
    places = [*(dict.fromkeys(names, share) for share in shares), dict(zip(names, shares, strict=False))]
    # If nothing else varies, one place gives one witness. So any place will do unless another is worse.
    return [{}, *places] if domain.symbols == names else [*places]


def itinerary(
    code: Algorithm,
    sampler: Sampler,
    suggested: Iterable[Point],
    hardest: Wishes,
    rng: Random,
    seconds: float,
) -> Itinerary:
    """Lists the points to visit. `hardest` places the prediction of those at which a witness is kept."""
    centre = sampler.centre
    line = list(sampler.spread())
    ordinary = list(islice(distinct(chain(line, sampler.scattered(rng))), WITNESSED))
    witnessed = list(distinct(sampler.point({**coordinates(one), **hardest}) or one for one in ordinary))
    watcher = Watcher(code, sampler, _WATCHED_RUNS, Deadline(seconds))
    novel, beside = ([], []) if code.is_exact else watcher.points()
    # The kinds take turns, so that a small budget sees some of each.
    kinds = [novel[:_FLIPS], sampler.extremes(), witnessed[len(line) :], witnessed[: len(line)]]
    points = chain(
        [centre],
        _within(sampler, suggested),
        filter(None, chain.from_iterable(zip_longest(*kinds))),
        beside[:_FLIPS],
        ordinary[len(line) :],
        islice(sampler.corners(rng), _CORNERS),
    )
    return Itinerary(list(distinct(points)), witnessed)


def _within(sampler: Sampler, suggested: Iterable[Point]) -> Iterator[Point]:
    symbols = sampler.domain.symbols
    for given in suggested:
        point = {name: Fraction(given[name]) for name in symbols if name in given}
        if len(point) == len(symbols) and sampler.holds_at(point):
            yield point


def check_bound(domain: Domain, bound: str | None, point: Point) -> None:
    """Raises InputError if the bound has no value at the point. One that is merely huge has a value."""
    known = domain.variables(point)
    variables = on_instance(known, known.get("U", Fraction(1)), Fraction(1))
    variables |= {"max_weight": Fraction(1, 10**8)} if domain.setting.small_items else {}
    try:
        Bound(bound or "1")(variables)
    except (InputError, UndecidedError) as error:
        if not _has_value(Bound(bound or "1"), variables):
            raise InputError(str(error).replace("in this setting", f"at {point_words(point)}")) from None


def _has_value(bound: Bound, variables: Point) -> bool:
    """Asks again with more digits, as an enclosure cannot tell W((L/U - 1)/e) from W(-1/e) at U = 1e100."""
    import mpmath

    context = mpmath.MPContext()
    context.prec = _BITS

    def real(function: Any) -> Any:
        def call(x: Any) -> Any:
            if abs(x) > 10**9 and function is context.exp:
                return context.exp(context.sign(x) * 10**9)
            if isinstance(y := function(x), context.mpc) or not context.isfinite(y):
                raise ValueError("it is not a real number")
            return y

        return call

    named = {"ln": context.log, "exp": context.exp, "sqrt": context.sqrt, "W": context.lambertw}
    functions = {"min": min, "max": max, **{name: real(function) for name, function in named.items()}}
    try:
        value = bound(variables, lambda x: context.mpf(x.numerator) / x.denominator, functions)
    except InputError:
        return False
    # A division by what rounding left of an exact zero gives about 2 ** _BITS.
    return not 2 ** (_BITS - 200) < abs(value) < 2 ** (_BITS + 200)

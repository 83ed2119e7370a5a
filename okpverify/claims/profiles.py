"""Which profiles can be kept. Not in the paper; profiles are due to Elenter et al. See docs/profiles.md."""

from fractions import Fraction

from okpverify.checking.checks import Search, reaches
from okpverify.checking.claim import Claim
from okpverify.checking.cross_checks import CRITICAL_VALUE, NUMBER_HELPERS
from okpverify.checking.profiles import GAMES_AGREE, LOOK_UP, PLAYS_AS_PROVED, WrittenRuleSearch
from okpverify.checking.theorems import Theorem
from okpverify.checking.vocabulary import (
    Sentence,
    Statement,
    any_algorithm,
    both,
    chains_fit,
    for_all,
    for_some,
    function,
    holds,
    is_online,
    keeps_profile,
    profile_pursuit,
    provided,
)
from okpverify.problems.setting import Setting
from okpverify.proofs import theorems

_FUNCTIONS = {name: function(name) for name in ("s", "greatest")}
_PROFILE = "c*max(critical/10, 10/critical)"
# A search leaves the prediction open and keeps it correct, so here it stands for the critical value.
_PROMISED = "2.803*max(prediction/10, 10/prediction)"
_BUILT_IN = Setting.of((1, 100), params={"profile": _PROFILE})


def _is_a_profile() -> list[Sentence]:
    return [holds("0 < L <= U"), for_all("v", holds("L <= v <= U"), holds("s(v) >= 0", _FUNCTIONS))]


def necessary() -> Statement:
    A = any_algorithm()
    return Statement(
        [is_online(A, randomized=True), *_is_a_profile()], [provided(keeps_profile(A), chains_fit())]
    )


def sufficient() -> Statement:
    between = holds("a <= v <= b")
    is_greatest = both(
        for_all("v", between, holds("s(v) <= greatest(a, b)", _FUNCTIONS)),
        for_some("v", between, holds("s(v) == greatest(a, b)", _FUNCTIONS)),
    )
    looks_up = for_all("a, b", holds("L <= a <= b <= U"), is_greatest)
    return Statement([*_is_a_profile(), looks_up, chains_fit()], [keeps_profile(profile_pursuit())])


CLAIMS = [
    Claim(
        id="profile-lower",
        paper="",
        role="extension",
        theorem=Theorem(
            "Any algorithm on a chain of values, each sent twice",
            necessary,
            [theorems.profiles.lower.chains_must_fit],
        ),
        support=[GAMES_AGREE, CRITICAL_VALUE],
    ),
    Claim(
        id="profile-pursuit",
        paper="",
        role="extension",
        theorem=Theorem(
            "Pursuit on any input, for any profile whose chains fit",
            sufficient,
            [theorems.profiles.guarantees.pursuit_keeps_the_profile],
        ),
        attack=[
            reaches(
                "The profile is reached",
                "pursuit",
                _BUILT_IN.with_prediction(Fraction(10)),
                _PROMISED,
                [(10, 1)],
            ),
            Search("Search at every critical value", "pursuit", _BUILT_IN, _PROMISED),
            WrittenRuleSearch(
                "The same search of the written rule",
                "rule:Rule",
                Setting.of((1, 100)),
                _PROMISED,
                profile=_PROFILE,
            ),
        ],
        support=[LOOK_UP, PLAYS_AS_PROVED, GAMES_AGREE, NUMBER_HELPERS],
    ),
]

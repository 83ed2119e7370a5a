"""The kernel's sentences, for the files of `claims/`, and the built-in names that a theorem covers."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import Any, TypeAlias

from okpverify.algorithms.catalogue import BUILTINS, complete
from okpverify.checking.theorems import Theorem
from okpverify.model.errors import InputError
from okpverify.problems.setting import Setting
from okpverify.proofs import kernel

_words = kernel.statements
Algorithm: TypeAlias = kernel.statements.Algorithm
Inputs: TypeAlias = kernel.statements.Inputs
Sentence: TypeAlias = kernel.statements.Sentence
Statement: TypeAlias = kernel.statements.Statement
Usage: TypeAlias = kernel.builtins.Usage
called, any_algorithm, function = _words.called, _words.any_algorithm, kernel.terms.function
holds, is_online, bounded_density = _words.holds, _words.is_online, _words.bounded_density
feasible, competitive, meets, tight = _words.feasible, _words.competitive, _words.meets, _words.tight
both, provided, denied = _words.both, _words.provided, _words.denied
for_all, for_some = _words.for_all, _words.for_some
takes, ignores_the_room = kernel.amounts.takes, kernel.amounts.ignores_the_room
promise, shipped_load = kernel.builtins.promise, kernel.builtins.shipped_load
printed_mix = kernel.builtins.printed_mix
chains_fit, keeps_profile = kernel.profiles.chains_fit, kernel.profiles.keeps_profile
profile_pursuit = kernel.profiles.profile_pursuit

POINT, INTERVAL = ("prediction",), ("lower", "upper")


def acceptance(hypotheses: Sequence[str | Sentence], calls: Sequence[str], *lemmas: Any) -> Theorem:
    """Returns the theorem that a guarantee is not kept merely by refusing the parameters."""

    def statement() -> Statement:
        given = [holds(one) if isinstance(one, str) else one for one in hypotheses]
        return Statement(given, [_words.can_be_built(called(call)) for call in calls])

    return Theorem("The parameters are accepted", statement, lemmas)


@kernel.memory.once
def _is_accepted(usage: Usage) -> bool:
    with suppress(InputError):
        promise(usage)
        return True
    return False


def usages(name: str, integral: Any = False, **words: str) -> list[Usage]:
    """Lists each accepted way to give or omit a range, a prediction and trust in it."""
    ways = product(((), POINT, INTERVAL), (True, False), (False, True))
    return list(filter(_is_accepted, (Usage(name, *way, integral, tuple(words.items())) for way in ways)))


def inner_choices(name: str, outer: str = "") -> list[str]:
    """Lists each value of the parameter `inner` that the catalogue accepts, written out in full."""
    found = []
    for inner in BUILTINS:
        with suppress(InputError):
            complete(name, Setting.of(params={"inner": outer + inner}))
            found += inner_choices(name, f"{outer}{inner}+") or [outer + inner]
    return found

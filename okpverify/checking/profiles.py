"""Cross-checks of the theorems about profiles: games, the look-up of a share, and the written rule."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import combinations, combinations_with_replacement
from random import Random
from typing import Any

from okpverify.algorithms.online import Online
from okpverify.algorithms.profiles.rule import ProfileRule, make_steps
from okpverify.algorithms.protocol import Algorithm
from okpverify.checking import samples
from okpverify.checking.checks import Calculation, Search
from okpverify.checking.cross_checks import CrossCheck, no_fault
from okpverify.checking.decimals import Decimals
from okpverify.checking.objects import is_near
from okpverify.evidence.games.tree import build_game
from okpverify.model.items import make_items
from okpverify.problems.setting import Setting
from okpverify.proofs import kernel

_GAMES, _VALUES, _EPSILON = 8, 5, Fraction(1, 10**9)
_STEP_PROFILES, _MOST_STEPS = 6, 13


def _game_value(shares: Mapping[Fraction, Fraction], chains: Sequence[Sequence[Fraction]]) -> Fraction:
    """Returns the least factor on the profile at which one algorithm can keep it on all of these chains."""
    from okpverify.adversaries import game

    weights = 1 - _EPSILON, _EPSILON
    family = [make_items([(value, weight) for value in chain for weight in weights]) for chain in chains]
    plain = build_game(family, Setting(), None)
    nodes = [
        node._replace(optimum=node.optimum * shares[node.critical_value or node.value])
        for node in plain.nodes
    ]
    return game.exact_value(replace(plain, nodes=nodes))


def _faults_in_games() -> Iterator[str]:
    import numpy as np

    from okpverify.algorithms.profiles.chain import Chain
    from okpverify.algorithms.profiles.load import load_bound

    rng = Random(0)
    for _ in range(_GAMES):
        values = sorted(map(Fraction, rng.sample(range(1, rng.choice((10, 100, 1000))), _VALUES)))
        shares = {value: Fraction(rng.randint(1, 10) ** 2, 100) for value in values} | {
            rng.choice(values): Fraction(1)
        }
        chains = [chain for size in range(_VALUES) for chain in combinations(values, size + 1)]
        decimals = {_decimal(value): _decimal(share) for value, share in shares.items()}
        cost = partial(Decimals({"s": decimals.__getitem__}), kernel.profiles.CLIMB.cost, L=1)
        load, worst = max((cost(chain=tuple((one,) for one in chain)), chain) for chain in chains)
        listed = f"the shares {', '.join(f'{share} at {value}' for value, share in shares.items())}"
        if abs((value := _game_value(shares, chains)) - Fraction(load)) > 10 * _EPSILON:
            yield f"with {listed}, the game's value is {float(value)}, and the costliest chain costs {load}"
        at_worst = np.array([float(shares[one]) for one in worst])
        below = Chain(np.array(worst, float), np.zeros(len(worst) - 1, bool)).cost(at_worst, 0 * at_worst[1:])
        # As steps, each share is promised up to the next value. A tenth of them is sure to fit.
        above = load_bound(
            np.array([*values, values[-1]], float), np.array([*shares.values()], float) / 10, 16
        )
        if not (load - 1e-9 < below <= load and above and load <= 10 * above):
            yield f"with {listed}, the certificates' bounds miss the load {load}"


def _decimal(number: Fraction) -> Decimal:
    return Decimal(number.numerator) / number.denominator


GAMES_AGREE = Calculation(
    "Games on random profiles",
    partial(
        no_fault,
        _faults_in_games,
        f"On {_GAMES} seeded profiles, the exact value of the game over all chains is the cost of the "
        "costliest chain, up to ε. The two certificates' bounds lie on either side of it.",
    ),
)


def _greatest(edges: Sequence[Any], shares: Sequence[Any], low: Any, high: Any) -> Any:
    return max(shares[sum(edge <= low for edge in edges) : 1 + sum(edge <= high for edge in edges)])


def _faults_in_look_ups() -> Iterator[str]:
    for count in range(1, _MOST_STEPS + 1):
        edges = list(range(2, 2 * count, 2))
        for top in range(count):
            steps = make_steps(edges, shares := [1.0 if place == top else 0.0 for place in range(count)])
            for low, high in combinations_with_replacement(range(1, 2 * count), 2):
                if steps.greatest(low, high) != (1.0 if low // 2 <= top <= high // 2 else 0.0):
                    yield f"among the shares {shares}, it finds the wrong one from {low} to {high}"


LOOK_UP = CrossCheck(
    "The table of steps gives the greatest share",
    partial(
        no_fault, _faults_in_look_ups, f"It does for up to {_MOST_STEPS} steps, wherever the highest one is."
    ),
    "That the table of a step profile, with its bisection and its tree of maxima, computes greatest(a, b)",
)


def _playing(rule: ProfileRule) -> Online:
    return Online(lambda number: rule)


def _faults_in_play() -> Iterator[str]:
    rng, amount = Random(1), kernel.profiles.profile_pursuit().run.amount
    for _ in range(_STEP_PROFILES):
        given = samples.wide_parameters(rng)
        L, *edges, U = (given[name] for name in samples.VALUES)
        shares = [samples.short(rng.uniform(0, 0.5)) for _ in range(len(edges) + 1)]
        items = samples.sample_items(rng, [L, *edges, U], Fraction(rng.choice(("1/2", "1", "2"))))
        proved = Decimals({"greatest": partial(_greatest, edges, list(map(_decimal, shares)))}).precisely
        wanted = [
            proved(amount, L=L, items=tuple(items[:i]), value=v, weight=w) for i, (v, w) in enumerate(items)
        ]
        for kind in (Fraction, float):
            played = _playing(ProfileRule(L, make_steps(edges, shares)))
            for position, (item, right) in enumerate(zip(items, wanted, strict=True), 1):
                if not is_near(taken := played.offer(*map(kind, item)), right, 1, floats=kind is float):
                    yield f"it takes {taken!r} of item {position}, {tuple(item)!r}, not {float(right)!r}"


PLAYS_AS_PROVED = CrossCheck(
    "The rule for a profile plays as the proof has it",
    partial(no_fault, _faults_in_play, "On seeded step profiles and ties, it takes what the proof says."),
    "That the rule does on floats and fractions what it does on real numbers",
)


@dataclass(frozen=True)
class WrittenRuleSearch(Search):
    """A search of the file that `frontier --write` gives for this profile, read as a user's code is."""

    profile: str = ""

    def _completed(self) -> Setting:
        return self.setting

    def _loaded(self) -> Algorithm:
        from okpverify.algorithms.profiles import profile, program, scale
        from okpverify.usercode import load_algorithm

        wanted = profile.Profile.of(self.profile, self.setting)
        if (kept := scale.kept(wanted)) is None:
            raise ValueError("no rule was found for the profile")
        module, _, name = self.algorithm.partition(":")
        names: dict[str, Any] = {"__name__": module}
        exec(program.program(wanted, kept, "okpverify check"), names)
        return load_algorithm(names[name])

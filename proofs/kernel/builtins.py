"""What the catalogue promises: under each name it builds a feasible rule that meets its default guarantee."""

from __future__ import annotations

from typing import Any, NamedTuple

from okpverify.algorithms import catalogue
from okpverify.algorithms.frontier import Targets
from okpverify.algorithms.online import Online
from okpverify.problems.setting import Setting

from .constructors import built, outcomes
from .interpreter import evaluated
from .memory import once
from .statements import Algorithm, Inputs, Sentence, competitive, feasible, maker, parsed
from .terms import Formula, Term, all_of, any_of, implies, real

_NUMBERS = {"mix": ("trust",), "mix-uncapped": ("trust",), "fr2int": ("delta",), "pursuit": ("robustness",)}


class Usage(NamedTuple):
    """A built-in name with some flags. Every number in them is a variable."""

    name: str
    predicted: tuple[str, ...] = ()
    """One name for a point, or two for an interval."""
    ranged: bool = True
    untrusted: bool = False
    integral: bool = False
    words: tuple[tuple[str, str], ...] = ()
    """The parameters that are not numbers."""

    def setting(self) -> Setting:
        layers = [self.name, *dict(self.words).get("inner", "").split("+")]
        numbers = {name: real(name) for layer in layers for name in _NUMBERS.get(layer, ())}
        told: list[Any] = list(map(real, self.predicted))
        return Setting.of(
            range=(real("L"), real("U")) if self.ranged else None,
            prediction=told[0] if len(told) == 1 else None,
            interval=told if len(told) == 2 else None,
            untrusted=self.untrusted,
            integral=self.integral,
            max_weight=real("max_weight") if self.integral else None,
            params={**numbers, **dict(self.words)},
        )

    @property
    def inputs(self) -> Inputs:
        least, most = ("L", "U") if self.ranged else (None, None)
        return Inputs(least, most, max_weight="max_weight" if self.integral else None)

    @property
    def promised(self) -> Inputs:
        if self.untrusted or not self.predicted:
            return self.inputs
        return self.inputs._replace(critical=(self.predicted[0], self.predicted[-1]), critical_weight="omega")


class Promise(NamedTuple):
    algorithm: Algorithm
    accepted: Formula
    bounds: list[tuple[Formula, Term]]
    """Each default guarantee, with the condition under which the catalogue gives it."""
    kept: Formula


@once
def promise(usage: Usage) -> Promise:
    aims: list[Any] = []
    accepted, run = built(
        lambda: Online(lambda number: catalogue.build_rule(usage.name, usage.setting(), number)), aims
    )
    algorithm = Algorithm(run, usage.name)
    texts = outcomes(lambda: catalogue.guarantee(usage.name, usage.setting()), aims)
    ends = (
        {"lower": parsed(usage.predicted[0]), "upper": parsed(usage.predicted[-1])} if usage.predicted else {}
    )
    cases = {
        text: any_of(*(condition for condition, given in texts if given == text)) for _, text in texts if text
    }
    bounds = [(condition, parsed(text).at(**ends)) for text, condition in cases.items()]
    ratios = (
        implies(condition, competitive(algorithm, bound, usage.promised).formula)
        for condition, bound in bounds
    )
    return Promise(
        algorithm,
        accepted,
        bounds,
        all_of(feasible(algorithm, usage.inputs, integral=usage.integral).formula, *ratios),
    )


def is_kept(usage: Usage) -> Sentence:
    words = f"wherever it accepts its flags, {usage.name} is feasible and meets its default guarantee"
    return Sentence(implies(promise(usage).accepted, promise(usage).kept), words)


@maker
def printed_mix() -> Algorithm:
    usage = Usage("mix-uncapped", ("prediction",), untrusted=True)
    return Algorithm(promise(usage).algorithm.run, f"MIX as printed ({usage.name})")


def shipped_load() -> Term:
    """Returns the load F, as `frontier` and pursuit compute it."""
    targets = Targets(*map(parsed, ("L", "U", "lower", "upper", "1/eta", "1/gamma")))
    return evaluated((), lambda machine: machine.attribute(targets, "load")())[0]

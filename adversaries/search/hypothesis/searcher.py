"""The adversary that Hypothesis drives, and plain random search as a baseline for all of them."""

import math
import threading
from contextlib import nullcontext, suppress
from random import Random
from typing import Any

from okpverify.model.errors import InputError

from ..candidates.candidate import Candidate
from ..candidates.space import between
from ..evaluation.evaluator import Evaluator

EXAMPLE_COST = 12
"""The evaluations charged for generating one example, which takes about as long as that many runs."""
_MAX_EXAMPLES = 250
_ONE_AT_A_TIME = threading.RLock()
"""A lock, since Hypothesis is patched for the whole process."""


class _RefutedError(Exception):
    pass


class _Refusal(BaseException):
    """Carries an InputError past Hypothesis, which would shrink a hang by waiting for it again and again."""


def generate(evaluator: Evaluator, rng: Random) -> None:
    """Lets Hypothesis aim at the worst prefix. It shrinks the first violation, and then aims higher."""
    import hypothesis
    from hypothesis import strategies as st

    from . import strategies

    shares = st.integers(0, 12).map(lambda twelfths: twelfths / 12)
    chosen = st.sampled_from(evaluator.hunt.predictions()) | st.builds(
        evaluator.hunt.prediction_at, shares, shares, st.just(2)
    )
    candidates = strategies.candidates(chosen if evaluator.hunt.free else st.none(), evaluator.space)

    def keeps_the_bound(candidate: Candidate) -> None:
        try:
            evaluator.charge(EXAMPLE_COST)
            trial = evaluator.test(candidate)
        except InputError as error:
            raise _Refusal(error) from None
        hypothesis.target(math.log(min(max(trial.peak, 1e-300), 1e300)))
        if trial.violating_length and is_first:
            raise _RefutedError

    while True:
        is_first = evaluator.archive.shortest is None
        each = EXAMPLE_COST + evaluator.cost(evaluator.handy_items // 4)
        settings = hypothesis.settings(
            hypothesis.settings.get_profile("default"),
            max_examples=max(10, min(_MAX_EXAMPLES, int(evaluator.left / each))),
            phases=(hypothesis.Phase.generate, hypothesis.Phase.target, hypothesis.Phase.shrink),
            database=None,
            deadline=None,
            derandomize=False,
            report_multiple_bugs=False,
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        try:
            with _ONE_AT_A_TIME, _without_harvested_constants(), _outside_any_test():
                test = settings(hypothesis.given(candidates)(keeps_the_bound))
                with suppress(_RefutedError, hypothesis.errors.Flaky):
                    hypothesis.seed(rng.getrandbits(64))(test)()
        except _Refusal as refusal:
            raise refusal.args[0] from None


def _without_harvested_constants() -> Any:
    """Stops Hypothesis from mixing in numbers from the loaded modules, which differ between workers."""
    from unittest.mock import patch

    from hypothesis.internal.conjecture import providers

    provider = getattr(providers, "HypothesisProvider", None)
    if not hasattr(provider, "_maybe_draw_constant"):
        return nullcontext()
    return patch.object(provider, "_maybe_draw_constant", lambda *_, **__: None)


def _outside_any_test() -> Any:
    """Hides any @given test of the user's that calls a search, since Hypothesis would refuse to nest."""
    from hypothesis import control

    context = getattr(control, "_current_build_context", None)
    return context.with_value(None) if context else nullcontext()


def sample(evaluator: Evaluator, rng: Random) -> None:
    """Tries instances of independent items, with log-uniform values and uniform weights."""
    while True:
        prediction = evaluator.hunt.prediction_at(rng.random(), rng.random(), digits=3)
        space = evaluator.space(prediction)
        values = [between(space.low, space.high, rng.random()) for _ in range(rng.randint(1, 32))]
        evaluator.test(
            Candidate(prediction, tuple(space.block(v, v, 1, space.unit * rng.random()) for v in values))
        )

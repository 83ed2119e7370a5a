"""What the models of scipy's solvers count on, against the real solvers; and code that outlasts a run."""

import math
import random
import time

import pytest

from okpverify.usercode.guard import Guard, LateError, ending_at

CURVES = {
    "line": lambda k: lambda x: k * x,
    "exponential": lambda k: lambda x: math.exp(k * x),
    "logarithm": lambda k: lambda x: math.log(x + math.exp(-k)),
    "power": lambda k: lambda x: x ** (1 + k),
    "root": lambda k: lambda x: x ** (1 / (2 + k)),
    "pole": lambda k: lambda x: -((1.001 - x) ** -k),
}


@pytest.mark.parametrize("shape", CURVES)
def test_bisect_ends_within_its_tolerance_in_the_iterations_that_are_counted_on(shape):
    solve, rng = pytest.importorskip("scipy.optimize").bisect, random.Random(0)
    for _ in range(300):
        curve, maxiter = CURVES[shape](rng.uniform(0.1, 20)), rng.randint(10, 48)
        flat, sign = rng.choice((0, rng.random() / 2)), rng.choice((1, -1))
        root, xtol = flat + 10 ** rng.uniform(-13, -0.4), 1.001 * 2.0**-maxiter

        def gap(x, curve=curve, flat=flat, root=root, sign=sign):
            return sign * (curve(max(x, flat)) - curve(root))

        found = solve(gap, 0, 1, xtol=xtol, maxiter=maxiter)
        # Where the curve is nearly flat, floats see a root on a whole stretch.
        assert (
            abs(found - root) <= xtol + 1e-14 or gap(found - xtol) * gap(found + xtol) <= 0 or not gap(found)
        )


def test_brentq_runs_out_of_iterations_on_a_smooth_function():
    optimize = pytest.importorskip("scipy.optimize")
    with pytest.raises(RuntimeError):
        optimize.brentq(lambda x: (x - 0.3) ** 9, 0, 1)


def test_code_whose_every_call_is_short_is_stopped_at_the_end_of_a_run():
    def play():
        with Guard() as guard:
            while True:
                guard.tick()
                time.sleep(0.01)

    with ending_at(time.monotonic() + 0.05):
        for _ in range(2):  # The second time it is not even started.
            with pytest.raises(LateError, match="--seconds"):
                play()
    with Guard():
        pass

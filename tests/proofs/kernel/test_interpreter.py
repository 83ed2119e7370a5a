"""A step is executed whole, as Python would, or else refused."""

from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from okpverify.algorithms.online import Online
from okpverify.checking.decimals import Decimals
from okpverify.model.numbers import log, minimum
from okpverify.proofs.kernel.constructors import built
from okpverify.proofs.kernel.state import NotCoveredError
from okpverify.proofs.kernel.terms import real

CALLS = [0]
COUNT = 0


class Entry(NamedTuple):
    value: object
    weight: object


class Backwards(NamedTuple):
    value: object

    def __lt__(self, other):
        return self.value > other.value


class Drains(NamedTuple):
    """Pops what is cheaper than the item, and counts in a field that the amount reads."""

    def start(self, zero):
        return [Entry(zero + 2, zero + 1)], 0, False

    def step(self, state, value, weight):
        heap, seen, flipped = state
        gone = 0
        while heap and heap[0].value < value:
            gone += heappop(heap).weight
        heappush(heap, Entry(value, weight))
        return (gone + heap[0].weight) / (1 + seen) if flipped or not 1 < seen <= 3 else -1, (
            heap,
            seen + 1,
            not flipped,
        )


def run_of(step, start=lambda self, zero: zero):
    rule = type("Rule", (tuple,), {"_fields": (), "step": step, "start": start})()
    return built(lambda: Online(lambda number: rule))[1]


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 3)), min_size=1, max_size=7))
def test_a_loop_over_a_heap_means_what_python_does(items):
    native = Online(lambda number: Drains())
    amounts = [native.offer(*item) for item in items]
    run = built(lambda: Online(lambda number: Drains()))[1]
    (value, weight) = items[-1]
    assert Decimals()(run.amount, items=tuple(items[:-1]), value=value, weight=weight) == pytest.approx(
        amounts[-1]
    )


def unused_quotient(self, state, value, weight):
    minimum(1 / (value - 1), 0)
    return 0 * weight, state


def unused_logarithm(self, state, value, weight):
    log(value - 1)
    return 0 * weight, state


def raises(self, state, value, weight):
    if value == 1:
        raise ValueError
    return 0 * weight, state


def never_ends(self, state, value, weight):
    while state and value == 1:
        pass
    return 0 * weight, state


def lifts_the_lowest(self, state, value, weight):
    state[0] = Entry(2 - value, state[0].weight)
    return 0 * weight, state


def one_entry(self, zero):
    return [Entry(zero, zero)]


@pytest.mark.parametrize("step", [unused_quotient, unused_logarithm, raises, never_ends, lifts_the_lowest])
def test_an_error_makes_the_run_infeasible(step):
    feasible = run_of(step, one_entry).feasible
    assert [Decimals()(feasible, items=((value, 1),)) for value in (1, 2)] == [False, True]


def counts_in_a_global(self, state, value, weight):
    global COUNT
    COUNT += 1
    return 0 * weight, state


def counts_in_a_list(self, state, value, weight):
    CALLS[0] += 1
    return 0 * weight, state


def counts_on_the_function(self, state, value, weight):
    counts_on_the_function.calls = 1
    return 0 * weight, state


def counts_in_a_default(self, state, value, weight, calls=CALLS):
    return calls[0] * weight, state


def catches(self, state, value, weight):
    try:
        return weight / value, state
    except ZeroDivisionError:
        return weight, state


def caps_its_loop(self, state, value, weight):
    for _ in range(3):
        pass
    return 0 * weight, state


def asks_the_type(self, state, value, weight):
    return weight if isinstance(value, Fraction) else 0 * weight, state


def rounds(self, state, value, weight):
    return weight // 2, state


def uses_a_float(self, state, value, weight):
    return 0.5 * weight, state


def grows_its_state(self, state, value, weight):
    return 0 * weight, (state, value)


def a_closure():
    calls = [0]

    def step(self, state, value, weight):
        return calls[0] * weight, state

    return step


REFUSED = [
    counts_in_a_global,
    counts_in_a_list,
    counts_on_the_function,
    counts_in_a_default,
    catches,
    caps_its_loop,
]
REFUSED += [asks_the_type, rounds, uses_a_float, grows_its_state, a_closure(), eval("lambda *_: (0, 0)")]


@pytest.mark.parametrize("step", REFUSED, ids=lambda step: step.__name__)
def test_what_is_not_modelled_is_refused(step):
    with pytest.raises(TypeError, match=r"do not cover|change into something else"):
        run_of(step)


@pytest.mark.parametrize("state", [{}, [Backwards(0)], [1, 2], 0.5])
def test_a_state_that_is_not_modelled_is_refused(state):
    with pytest.raises(NotCoveredError):
        run_of(unused_quotient, lambda self, zero: state)


def test_a_constructor_may_refuse_but_not_choose():
    class Rule(NamedTuple):
        share: object

        start, step = one_entry, raises

    with pytest.raises(NotCoveredError, match="branch of the constructor"):
        built(lambda: Online(lambda number: Rule(1 if real("U") > 10**9 else 2)))

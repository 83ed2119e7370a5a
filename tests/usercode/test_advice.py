"""Each flag that a message suggests works: the command is run again with it, and then gives a verdict."""

import re
import shlex

import pytest

KNAPSACK, ONE_MAX = "--range 2 50 --bound U/L", "--range 2 50 --trading --integral --bound 5"
GREEDY = """
    def fill(rates, sizes):
        room, amounts = 1.0, []
        for rate, size in zip(rates, sizes):
            amounts.append(min(size, room))
            room -= amounts[-1]
        return amounts
"""
SELLS = "next((day for day, price in enumerate(prices) if price >= 10), len(prices) - 1)"
# Each case has the program, its flags, the advice as a pattern, and the verdict once that is followed.
CASES = {
    "unknown lists": (
        "def rule(foo, bar, zeta): return [zeta * x for x in fill(foo, bar)]",
        KNAPSACK,
        r"give (--arg foo=values --arg bar=weights --param zeta=VALUE),",
        "tested",
    ),
    "unknown numbers for one step": (
        """
    class rule:
        room = 1.0
        def step(self, foo, bar, gamma):
            self.room -= (amount := min(bar, gamma * self.room))
            return amount
        """,
        KNAPSACK,
        r"give (--arg foo=values --arg bar=weights --param gamma=VALUE),",
        "tested",
    ),
    "a function": (
        "def rule(values, weights, packer): return packer(values, weights)",
        KNAPSACK,
        r"give (--param packer=FUNCTION),",
        "tested",
    ),
    "an untied variable": (
        """
    class rule:
        def pack(self, rates, sizes):
            self.amounts = fill(rates, sizes)
            return "%d items" % len(rates), len(rates) / 7
        """,
        KNAPSACK,
        r"instead with (--returns \S+)",
        "tested",
    ),
    "an unlikely reading": (
        "def rule(rates, sizes): return [x / 100 for x in fill(rates, sizes)]",
        KNAPSACK,
        r"confirm the reading with (--returns \S+)",
        "refuted",
    ),
    "an unmarked attribute": (
        """
    class rule:
        def __init__(self): self.flag, self.seen = False, 0
        def observe(self, price):
            self.seen += 1
            self.flag = self.seen >= 2
        """,
        ONE_MAX,
        r"give (--returns \S+) to confirm",
        "refuted",
    ),
    "a ratio for whole items": (
        """
    def rule(rates, sizes):
        pairs = sorted(zip(rates, sizes), reverse=True)
        opt = sum(rate * x for (rate, _), x in zip(pairs, fill(*zip(*pairs))))
        room, alg = 1.0, 0.0
        for rate, size in zip(rates, sizes):
            if size <= room:
                room, alg = room - size, alg + rate * size
        return opt / alg if alg else float("inf")
        """,
        "--range 2 50 --integral --max-weight 0.1 --bound 2",
        r"give (--returns \S+) to confirm",
        "refuted",
    ),
    "several methods": (
        """
    class rule:
        def eager(self, rates, sizes): return fill(rates, sizes)
        def frugal(self, rates, sizes): return [x / 2 for x in fill(rates, sizes)]
        """,
        KNAPSACK,
        r"as in file.py:Class(\.\w+)",
        "tested",
    ),
    "another capacity": (
        "def rule(rates, sizes, capacity): return [x*capacity for x in fill(rates, [s/4 for s in sizes])]",
        KNAPSACK,
        r"Give (--param capacity=C) for another",
        "tested",
    ),
    "a fee beside the plan": (
        f"def rule(prices): day = {SELLS}; return [t == day for t in range(len(prices))], prices[day] - 0.5",
        ONE_MAX,
        r"give (--switching-cost 0.25)\.",
        "refuted",
    ),
    "a fee in a lone total": (
        f"def rule(prices): return prices[{SELLS}] - 0.5",
        ONE_MAX,
        r"give (--switching-cost B) if",
        "refuted",
    ),
    "the fares": (
        "def rule(fares, seats): return fill([{2: 0, 5: 1, 50: 2}[fare] for fare in fares], seats)",
        "--range 2 50 --bound U/L",
        r"give (--values \S+)",
        "tested",
    ),
}
STAND_INS = {"=VALUE": "=1", "=FUNCTION": "=fill", "=C": "=4", "cost B": "cost 0.25"}


@pytest.mark.parametrize("case", CASES)
def test_the_suggested_flags_work(case, cli, write):
    program, flags, pattern, verdict = CASES[case]
    write("m.py", f"{GREEDY}\n    {program}\n")
    words = [*shlex.split(flags), "--budget", 30, "--jobs", 1]
    first = cli("search", "m.py:rule", *words)
    advice = re.search(pattern, first.err + first.out)
    assert advice, first
    given = re.sub("|".join(STAND_INS), lambda found: STAND_INS[found[0]], advice[1])
    target, more = (f"m.py:rule{given}", []) if given.startswith(".") else ("m.py:rule", shlex.split(given))
    second = cli("search", target, *words, *more)
    assert second.out.startswith(verdict), second
    assert "Warning" not in second.out

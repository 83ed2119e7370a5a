"""Spot charter booking: fix one vessel before the laycan closes."""

from abc import ABC, abstractmethod
from collections.abc import Mapping


class CharterError(Exception):
    pass


class BadQuote(CharterError):
    def __init__(self, quote, problem):
        super().__init__(f"cannot use quote {quote!r}: {problem}")
        self.quote = quote


def as_rate(quote):
    # Brokers send bare numbers, the portal sends dicts, the archive has (date, rate).
    if isinstance(quote, Mapping):
        for key in ("price", "rate", "usd_per_tonne"):
            if key in quote:
                return float(quote[key])
        raise BadQuote(quote, "no rate field")
    if isinstance(quote, (tuple, list)):
        return float(quote[-1])
    if isinstance(quote, str):
        return float(quote.strip().lstrip("$").replace(",", ""))
    return float(quote)


class FixingPolicy(ABC):
    @abstractmethod
    def acceptable(self, rate): ...

    def on_pass(self, day, rate):
        pass

    def on_fix(self, day, rate):
        pass

    def run(self, quotes):
        last = len(quotes) - 1
        for day, quote in enumerate(quotes):
            rate = as_rate(quote)
            if rate <= 0:
                raise BadQuote(quote, "rate must be positive")
            if self.acceptable(rate) or day == last:
                self.on_fix(day, rate)
                return day, rate
            self.on_pass(day, rate)
        raise CharterError("no quotes before the laycan")


class GeometricTarget(FixingPolicy):
    def __init__(self, min_rate, max_rate):
        self.target = (min_rate * max_rate) ** 0.5
        self.passed = []

    def acceptable(self, rate):
        return rate <= self.target

    def on_pass(self, day, rate):
        self.passed.append(rate)


def fix_vessel(quotes, min_rate, max_rate):
    """Return (day, rate) of the fixture."""
    return GeometricTarget(min_rate, max_rate).run(quotes)


def recap(policy, day, rate):
    lines = ["FIXTURE RECAP", "-" * 28]
    lines.append(f"{'target':<16}{policy.target:>12.2f}")
    lines.append(f"{'fixed on day':<16}{day + 1:>12d}")
    lines.append(f"{'rate':<16}{rate:>12.2f}")
    if policy.passed:
        lines.append(f"{'best passed':<16}{min(policy.passed):>12.2f}")
    return "\n".join(lines)

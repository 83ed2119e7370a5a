"""A profile: the ratio that is promised at each critical value, as an expression with a free scale c.

A float that stands for a value here may be any number that rounds to it, such as L or a short decimal.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NoReturn

import numpy as np

from okpverify.model.bound import Bound, Functions
from okpverify.model.boxes import RIGOROUS, Boxes, Doubt, Floats
from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import exact, spelled
from okpverify.model.numbers import Number, maximum
from okpverify.problems.setting import Setting, Span

HOPELESS = 4.0
"""Shares are cut off here. No share above 1 can be kept, and nor can a ratio that is not positive."""
_NARROWEST, _MOST_DOUBTS = 1e-13, 20_000
_PREDICTED = {"error", "prediction", "lower", "upper"}


def _about_profile(error: InputError) -> InputError:
    return InputError(str(error).replace("the bound", "the profile"))


def names_the_prediction(text: str) -> bool:
    return not _parsed(text).names.isdisjoint(_PREDICTED)


def _parsed(text: str) -> Bound:
    try:
        return Bound(text)
    except InputError as error:
        raise _about_profile(error) from None


@dataclass(frozen=True)
class Profile:
    """If the text has no c, then c is a factor on the whole profile, its cap included."""

    text: str
    span: Span
    predicted: Span | None = None
    cap: Fraction | None = None

    @staticmethod
    def of(text: str, setting: Setting, cap: Fraction | None = None) -> Profile:
        """Makes a profile, and refuses a text or a setting that cannot give one."""
        if setting.range is None:
            raise InputError("a profile depends on the values' range: give --range L U")
        if setting.problem_name != "knapsack" or setting.integral:
            raise InputError("profiles are known only for the knapsack with items that may be split")
        if cap is not None and cap <= 0:
            raise InputError(f"robustness {spelled(cap)} must be positive")
        bound, is_told = _parsed(text), names_the_prediction(text)
        if is_told and setting.predicted is None:
            name = min(bound.names & _PREDICTED)
            raise InputError(f"the profile names {name}: give --prediction V or --interval LOWER UPPER")
        profile = Profile(bound.text, setting.range, setting.predicted if is_told else None, cap)
        known = {*profile.constants, "c", "critical", "error"}
        for name in sorted(bound.needs(dict.fromkeys(known)) - known):
            raise InputError(f"in the profile: {unknown_name('or unset name', name, sorted(known))}")
        return profile

    @cached_property
    def bound(self) -> Bound:
        return Bound(self.text)

    @property
    def has_scale(self) -> bool:
        return "c" in self.bound.names

    @cached_property
    def constants(self) -> dict[str, Fraction]:
        named = dict(zip("LU", self.span, strict=True))
        if self.predicted:
            named["lower"], named["upper"] = self.predicted
            if self.predicted[0] == self.predicted[1]:
                named["prediction"] = self.predicted[0]
        return named

    def error(
        self, critical: Number, number: Callable[[Fraction], Number], larger: Callable[..., Number]
    ) -> Number:
        """Returns the factor by which the critical value misses the prediction. It is 1 in an interval."""
        if self.predicted is None:
            return number(Fraction(1))
        lower, upper = map(number, self.predicted)
        return larger(number(Fraction(1)), larger(critical / upper, lower / critical))

    def ratio(
        self, critical: Number, c: Number, number: Callable[[Fraction], Number], functions: Functions
    ) -> Number:
        """Returns the ratio that is promised, in the number type that `number` and `functions` belong to."""
        error = self.error(critical, number, functions["max"])
        ratio = self.bound(
            {**self.constants, "c": c, "critical": critical, "error": error}, number, functions
        )
        return self.finished(ratio, c, number, functions)

    def finished(
        self, ratio: Number, c: Number, number: Callable[[Fraction], Number], functions: Functions
    ) -> Number:
        """Applies the cap to the value of the text, and the factor c if the text has none."""
        capped = ratio if self.cap is None else functions["min"](number(self.cap), ratio)
        return capped if self.has_scale else c * capped

    def ratios(self, critical: Boxes, c: Boxes, functions: Functions = RIGOROUS) -> Boxes:
        found = self.ratio(critical, c, Boxes.of, functions)
        return Boxes(*np.broadcast_arrays(found.low, found.high, found.doubt, critical.low)[:3])

    def shares(self, critical: Boxes, c: Boxes, functions: Functions = RIGOROUS) -> Boxes:
        """Encloses the share of the optimum that is promised, which is one over the ratio, up to HOPELESS."""
        ratios = self.ratios(critical, c, functions)
        is_undefined = ratios.doubt == Doubt.UNDEFINED
        ends = (np.where(is_undefined, 0, end) for end in (ratios.low, ratios.high))
        shares = Boxes.of(1) / Boxes(*(np.maximum(end, 1 / HOPELESS) for end in ends))
        return Boxes(np.maximum(shares.low, 0), shares.high)

    def landmarks(self) -> Floats:
        """Returns the range's ends, the prediction's, and enough values between them to start a mesh."""
        L, U = map(float, self.span)
        spread = np.geomspace(L, U, 17 + min(100, int(2 * (np.log(U) - np.log(L)))))
        told = np.array([L, U, *map(float, self.predicted or ())])
        is_apart = np.abs(np.log(spread)[:, None] - np.log(told)).min(axis=1) > 1e-6
        inside = [value for value in {*spread[is_apart], *told} if L < value < U]
        return np.array([L, *sorted(inside), U])

    def validate(self, c: Fraction) -> bool:
        """Raises InputError unless the ratio is defined and positive on the whole range.

        Returns whether a root or a logarithm comes within rounding of 0, so that floats need a guard.
        """
        edges = self.landmarks()
        starts, ends = edges[:-1], edges[1:]
        while True:
            ratios = self.ratios(Boxes.around(starts, ends), Boxes.of(c))
            is_open = (ratios.doubt != Doubt.NONE) | (ratios.low <= 0)
            if not is_open.any():
                return False
            is_bad = (ratios.doubt > Doubt.ROOT) | (ratios.low <= 0)
            is_last = (ends - starts <= _NARROWEST * starts)[is_open].all() or is_open.sum() > _MOST_DOUBTS
            is_wrong = is_bad if is_last else (ratios.doubt == Doubt.UNDEFINED) | (ratios.high <= 0)
            if is_wrong.any():
                first = int(is_wrong.argmax())
                self._refuse(c, starts[first], ends[first], is_defined=ratios.doubt[first] <= Doubt.ROOT)
            if is_last:
                return True
            middles = np.sqrt(starts[is_open]) * np.sqrt(ends[is_open])
            starts, ends = np.sort([*starts[is_open], *middles]), np.sort([*middles, *ends[is_open]])

    def _refuse(self, c: Fraction, start: float, end: float, *, is_defined: bool) -> NoReturn:
        roundings = [f"{(start + end) / 2:.{digits}g}" for digits in range(1, 18)]
        slack = _NARROWEST * 100 * start
        place = exact(next(text for text in roundings if start - slack <= float(text) <= end + slack))
        where = f"at the critical value {float(place):.7g}" + (
            f", with c = {float(c):g}" if self.has_scale else ""
        )
        named = {"c": c, "critical": place, "error": self.error(place, Fraction, maximum)}
        try:
            self.bound(self.constants | named)
        except InputError as error:
            raise InputError(
                f"the profile is not defined {where}: {str(error).rpartition(': ')[2]}"
            ) from None
        except ArithmeticError:
            pass
        if is_defined:
            raise InputError(f"the profile is not positive {where}")
        raise InputError(f"the profile is not defined {where}, or within rounding of that value")

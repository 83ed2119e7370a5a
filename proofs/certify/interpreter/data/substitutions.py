"""Putting forms in the place of variables."""

from collections.abc import Mapping

from . import forms
from .forms import ONE, ZERO, Factor, Form, Test, choice, comparison


class Substitution:
    divides_by_zero = False
    """It is set once a divisor has become 0. The quotient is then given as 0."""

    def __init__(self, replacements: Mapping[str, Form]) -> None:
        self._done = {Factor("var", name): form for name, form in replacements.items()}

    def __call__(self, form: Form) -> Form:
        total = ZERO
        for monomial, size in form.terms.items():
            part = ONE
            for factor, power in monomial:
                for _ in range(abs(power)):
                    new = self._factor(factor)
                    self.divides_by_zero |= power < 0 and not new.terms
                    part = part * new if power > 0 else part / new if new.terms else ZERO
            total += part.scaled(size)
        return total

    def test(self, test: Test) -> Test | bool:
        return comparison(self(test.form), test.is_equation)

    def _factor(self, factor: Factor) -> Form:
        if factor not in self._done:
            first = factor.args[0]
            if factor.op == "if":
                made = choice(self.test(first), *map(self, factor.args[1:]))
            elif factor.op == "sum":
                made = self(first)
            else:
                made = forms.applied(factor.op, *([first] if factor.op == "var" else map(self, factor.args)))
            self._done[factor] = made
        return self._done[factor]

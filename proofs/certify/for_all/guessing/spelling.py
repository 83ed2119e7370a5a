"""Normal forms as text in the language of `--bound`, written as a person would."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ....kernel import binding
from ....kernel.nodes import Node
from ....kernel.terms import real, term
from ..algebra import Algebra, Quotient, fraction, function_of, variables_in
from ..moments import Moment, over

_SUM, _PRODUCT, _ATOM = range(3)
_LONGEST_NUMBER, _MOST_TERMS_REGROUPED = 10**6, 12
_PRICES = ("L", "U", "prediction", "lower", "upper")


class Text(NamedTuple):
    words: str
    tightness: int = _ATOM

    def within(self, tightness: int) -> str:
        return self.words if self.tightness >= tightness else f"({self.words})"


class Speller:
    def __init__(
        self, algebra: Algebra, names: Mapping[Node, str], setting: Moment, unit: Node | None
    ) -> None:
        """Signs are those at the setting. With a `unit`, each value is written as a multiple of that."""
        self._algebra, self._unit, self._setting = algebra, unit, setting
        self._texts = {variable: Text(name) for variable, name in names.items()}
        if unit:
            prices = [variable for variable, name in names.items() if name in _PRICES]
            self._texts |= {x: Text(f"{names[x]}/{names[unit]}", _PRODUCT) for x in prices}
            self._setting = setting.changed({x: over(setting(x), setting(unit)) for x in prices})

    def __call__(self, x: Quotient) -> str:
        return self._whole(self._in_units(x)).words

    def named(self, words: str, meaning: Quotient) -> Quotient:
        """Returns a new variable that is written so, and has this value."""
        return self._variable(Text(words), self._setting(self._algebra.term(self._in_units(meaning))))

    def _variable(self, text: Text, value: Decimal) -> Quotient:
        variable = real(f"written {text.words}").node
        self._texts[variable], self._setting = text, self._setting.changed({variable: value})
        return self._algebra.of(variable)

    def _in_units(self, x: Quotient) -> Quotient:
        graph = self._algebra.term(x).node
        return self._algebra.of(binding.substitute(graph, {self._unit: term(1).node})) if self._unit else x

    def _whole(self, x: Quotient) -> Text:
        is_rounded = _has_long_numbers(x)
        for place in sorted(x.places):
            graph = self._algebra.generators[place]
            if graph.args and is_rounded and not any(variables_in(graph)):
                x = x.at(place, Quotient.of(Fraction(self._setting(graph))))
            elif graph.args:
                x = x.at(place, self._function(place))
        return self._rounded(x) if _has_long_numbers(x) else self._quotient(x)

    def _function(self, place: int) -> Quotient:
        """Returns the generator in terms of a variable that is written as that function."""
        graph, inside = self._algebra.generators[place], self._algebra.inside[place]
        name, value = function_of(graph), self._setting(graph)
        if name == "ln":
            return (
                self._variable(Text(f"ln({self._whole(self._positive(inside)).words})"), over(value, 2)) * 2
            )
        if name == "exp" and (root := self._algebra.as_root(inside)):
            base = self._whole(self._positive(root[1]))
            words = f"sqrt({base.words})" if root[0] == 2 else f"{base.within(_ATOM)}^(1/{root[0]})"
            return self._variable(Text(words, _ATOM if root[0] == 2 else _PRODUCT), value)
        is_e = name == "exp" and inside.constant == 1
        return self._variable(Text("e" if is_e else f"{name}({self._whole(inside).words})"), value)

    def _is_negative(self, x: Quotient) -> bool:
        return bool(self._setting(self._algebra.term(x)) < 0)

    def _positive(self, x: Quotient) -> Quotient:
        return -x if self._is_negative(x) else x

    def _rounded(self, x: Quotient) -> Text:
        sign = -1 if self._is_negative(Quotient(x.bottom)) else 1
        top, bottom = (self._sum(self._monomials(Quotient(part * sign))) for part in (x.top, x.bottom))
        return top if x.bottom.is_one() else Text(f"{top.within(_ATOM)}/{bottom.within(_ATOM)}", _PRODUCT)

    def _quotient(self, x: Quotient) -> Text:
        if not x:
            return Text("0")
        if self._is_negative(x):
            return Text(f"-{self._quotient(-x).within(_PRODUCT)}", _SUM)
        top, bottom = map(self._product, self._algebra.factors(x))
        above = top.within(_PRODUCT if "*" in top.words else _ATOM)
        return top if bottom.words == "1" else Text(f"{above}/{bottom.within(_ATOM)}", _PRODUCT)

    def _product(self, factors: list[Quotient]) -> Text:
        number = abs(math.prod(x.constant or 1 for x in factors))
        counts = Counter(self._irreducible(self._positive(x)) for x in factors if x.places)
        ordered = sorted(counts, key=lambda text: (text.words.count("("), -text.tightness, text.words))
        return _multiplied(Text(str(number)), [(text, counts[text]) for text in ordered])

    def _irreducible(self, x: Quotient) -> Text:
        options = [self._sum(self._monomials(x))]
        for place in sorted(x.places) if 2 < len(x.top) <= _MOST_TERMS_REGROUPED else ():
            generator = self._algebra.generator(place)
            groups = [
                size * generator ** sum(n for _, n in powers) for powers, size in x.split({place}).items()
            ]
            options.append(
                self._sum((self._is_negative(one), self._quotient(self._positive(one))) for one in groups)
            )
        return min(options, key=lambda text: len(text.words.replace("(", "").replace(")", "")))

    def _monomials(self, x: Quotient) -> Iterator[tuple[bool, Text]]:
        for powers, size in x.split(x.places).items():
            number = size.constant or Fraction(0)
            written = f"{abs(float(number)):.10g}" if _is_long(number) else str(abs(number))
            texts = sorted(
                ((self._texts[self._algebra.generators[at]], n) for at, n in powers),
                key=lambda pair: len(pair[0].words),
            )
            yield number < 0, _multiplied(Text(written, _PRODUCT if "/" in written else _ATOM), texts)

    def _sum(self, terms: Iterator[tuple[bool, Text]]) -> Text:
        (is_negative, first), *others = sorted(terms, key=lambda pair: (pair[0], len(pair[1].words)))
        if not (others or is_negative):
            return first
        words = f"-{first.within(_PRODUCT)}" if is_negative else first.words
        for is_negative, text in others:
            words += f" - {text.within(_PRODUCT)}" if is_negative else f" + {text.words}"
        return Text(words, _SUM)


def _multiplied(number: Text, powers: list[tuple[Text, int]]) -> Text:
    parts = [text if power == 1 else Text(f"{text.within(_ATOM)}^{power}") for text, power in powers]
    parts = parts if parts and number.words == "1" else [number, *parts]
    return Text("*".join(part.within(_ATOM) for part in parts), _PRODUCT) if parts[1:] else parts[0]


def _is_long(number: Fraction) -> bool:
    return max(abs(number.numerator), number.denominator) > _LONGEST_NUMBER


def _has_long_numbers(x: Quotient) -> bool:
    return any(_is_long(fraction(size)) for part in (x.top, x.bottom) for size in part.coeffs())

"""Saved formulas as MathML. Sympy could print them, but loading it takes longer than drawing the page."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import IntEnum
from fractions import Fraction
from typing import Any, NamedTuple

from markupsafe import Markup, escape

from okpverify.model import formula
from okpverify.model.errors import InputError

_LETTERS = {
    "trust": "λ",
    "share": "λ",
    "lambda": "λ",
    "max_weight": "ε",
    "lower": "ℓ",
    "upper": "u",
    "oo": "∞",
}
_RELATIONS = {"Equality": "=", "LessThan": "≤", "GreaterThan": "≥"}
_FUNCTIONS = {"log": "ln", "Min": "min", "Max": "max", "phi": "φ", "H": "H", "W": "W"}
_HEADS = {"+": "Add", "*": "Mul", "^": "Pow", "ln": "log", "min": "Min", "max": "Max"}
_NUMBER = re.compile(r"-?\d{1,40}(/[1-9]\d{0,40})?", re.ASCII)
_NAME = re.compile(r"([A-Za-z]{1,31})_?(\w{0,30})", re.ASCII)
_THIN_SPACE = Markup('<mspace width="0.17em"></mspace>')


class _Level(IntEnum):
    """How tightly a formula holds together without brackets."""

    SUM = 0
    PRODUCT = 1
    ATOM = 2


class _Printed(NamedTuple):
    element: Markup
    level: _Level
    pieces: Sequence[Markup] = ()
    """A sum or a relation is also given in pieces, between which a line may break."""

    def breakable(self) -> list[Markup]:
        return list(self.pieces or [self.element])

    def as_tight_as(self, level: _Level) -> Markup:
        return self.element if self.level >= level else _bracketed(self.element)


def tree_mathml(tree: Any) -> Markup:
    return _math(_printed(tree).breakable())


def statement_mathml(parts: Sequence[str]) -> Markup:
    """Writes a statement as MathML. In `parts`, expressions alternate with relations or words."""
    joint = Markup('<mspace width="0.4em"></mspace><mtext>{}</mtext><mspace width="0.4em"></mspace>')
    pieces = []
    for at in range(0, len(parts), 2):
        first, *rest = _printed(_as_saved(formula.parse(parts[at]))).breakable()
        pieces += [joint.format(parts[at - 1]) + first if at else first, *rest]
    return _math(pieces)


def _as_saved(tree: formula.Tree) -> Any:
    """Converts a typed formula to the form in which sympy's are saved, with its terms in their order."""
    if not isinstance(tree, tuple):
        return str(tree)
    first, *rest = map(_as_saved, tree[1:])
    match tree[0]:
        case "neg":
            return ["Mul", "-1", first]
        case "-":
            return ["Add", first, ["Mul", "-1", *rest]]
        case "/":
            return ["Mul", first, ["Pow", *rest, "-1"]]
        case "sqrt":
            return ["Pow", first, "1/2"]
    return [_HEADS.get(tree[0], tree[0]), first, *rest]


def _printed(tree: Any) -> _Printed:
    match tree:
        case ["Add", _, *_]:
            return _sum(list(_operands("Add", tree)))
        case ["Mul", _, *_]:
            return _sum([tree])
        case ["Pow", _, exponent] if _number(exponent) < 0:
            return _sum([tree])
        case str() if _NUMBER.fullmatch(tree):
            return _Printed(_tag("mn", tree), _Level.ATOM) if tree.isdigit() else _sum([tree])
        case str() if name := _NAME.fullmatch(tree):
            return _Printed(_letter(tree) if tree in _LETTERS else _subscripted(*name.groups()), _Level.ATOM)
        case str() if len(tree) == 1 and tree.isalpha():
            return _Printed(_tag("mi", tree), _Level.ATOM)
        case ["Pow", base, "1/2"]:
            return _Printed(_tag("msqrt", _element(base)), _Level.PRODUCT)
        case ["Pow", base, exponent]:
            raised = _printed(base).as_tight_as(_Level.ATOM)
            return _Printed(_tag("msup", raised, _element(exponent)), _Level.PRODUCT)
        case ["exp", exponent]:
            return _printed("e" if exponent == "1" else ["Pow", "e", exponent])
        case [str(head), *arguments] if head in _FUNCTIONS and arguments:
            listed = _bracketed(_tag("mo", ",").join(map(_element, arguments)))
            return _Printed(_tag("mrow", _tag("mi", _FUNCTIONS[head]), listed), _Level.PRODUCT)
        case [str(head), left, right] if head in _RELATIONS:
            first, *rest = _printed(right).breakable()
            return _joined([*_printed(left).breakable(), _between(_RELATIONS[head]) + first, *rest])
    return _calculus(tree)


def _calculus(tree: Any) -> _Printed:
    after: list[Markup] = []
    match tree:
        case ["Limit", body, variable, point]:
            approach = _tag("mrow", _element(variable), _tag("mo", "→"), _element(point))
            sign = _tag("munder", _tag("mi", "lim"), approach)
        case ["Sum", body, ["Tuple", variable, low, high]]:
            sign = _tag("munderover", _tag("mo", "∑"), _element(["Equality", variable, low]), _element(high))
        case ["Integral", body, ["Tuple", variable, low, high]]:
            sign = _tag("msubsup", _tag("mo", "∫"), _element(low), _element(high))
            after = [_THIN_SPACE, _tag("mi", "d"), _element(variable)]
        case ["Derivative", body, ["Tuple", variable, "1"]]:
            sign = _tag("mfrac", _tag("mi", "d"), _tag("mrow", _tag("mi", "d"), _element(variable)))
        case _:
            raise InputError("a formula is malformed")
    operand = _printed(body).as_tight_as(_Level.PRODUCT)
    # Only an integral shows where it ends.
    return _Printed(_tag("mrow", sign, _THIN_SPACE, operand, *after), _Level.PRODUCT if after else _Level.SUM)


def _sum(trees: Sequence[Any]) -> _Printed:
    terms = list(map(_term, trees))
    leading = next((at for at, (is_negative, _) in enumerate(terms) if not is_negative), 0)
    terms.insert(0, terms.pop(leading))
    if len(terms) == 1 and not terms[0][0]:
        return terms[0][1]
    pieces = []
    for at, (is_negative, term) in enumerate(terms):
        sign = "−" if is_negative else "+"
        lead = _between(sign) if at else _tag("mo", sign) if is_negative else Markup()
        pieces.append(lead + term.as_tight_as(_Level.PRODUCT))
    return _joined(pieces)


def _between(sign: str) -> Markup:
    """Writes a sign that keeps its spacing even at the start of a piece."""
    return Markup('<mo form="infix">{}</mo>').format(sign)


def _joined(pieces: Sequence[Markup]) -> _Printed:
    return _Printed(_tag("mrow", *pieces), _Level.SUM, pieces)


def _term(tree: Any) -> tuple[bool, _Printed]:
    """Returns whether a term has a minus sign, and the rest of it as a product or a fraction."""
    coefficient, above, below = Fraction(1), list[Any](), list[Any]()
    for factor in _operands("Mul", tree):
        match factor:
            case str() if _NUMBER.fullmatch(factor):
                coefficient *= Fraction(factor)
            case ["Pow", base, exponent] if (power := -_number(exponent)) > 0:
                below.append(base if power == 1 else ["Pow", base, str(power)])
            case _:
                above.append(factor)
    numerator, denominator = abs(coefficient).as_integer_ratio()
    top = _product(above if numerator == 1 and above else [str(numerator), *above])
    if below := below if denominator == 1 else [str(denominator), *below]:
        top = _Printed(_tag("mfrac", top.element, _product(below).element), _Level.PRODUCT)
    return coefficient < 0, top


def _product(trees: Sequence[Any]) -> _Printed:
    first, *rest = map(_printed, trees)
    pieces = [first.as_tight_as(_Level.PRODUCT)]
    for factor in rest:
        # Side by side, 2 and 3 would read as 23, and 2 and ½ as 2½.
        element = factor.as_tight_as(_Level.PRODUCT)
        is_figure = re.match(r"(<m(row|sup)>)*<m(n|frac)>", element)
        pieces += [_tag("mo", "⋅") if is_figure else _THIN_SPACE, element]
    return _Printed(_tag("mrow", *pieces), _Level.PRODUCT) if rest else first


def _operands(head: str, tree: Any) -> Iterator[Any]:
    """Yields the terms of a sum or the factors of a product, however they are nested."""
    if isinstance(tree, list) and tree[1:] and tree[0] == head:
        for operand in tree[1:]:
            yield from _operands(head, operand)
    else:
        yield tree


def _number(tree: Any) -> Fraction:
    """Returns the number that a tree stands for, or 0 if it is anything else."""
    return Fraction(tree if isinstance(tree, str) and _NUMBER.fullmatch(tree) else 0)


def _subscripted(name: str, index: str) -> Markup:
    letter = _letter(name)
    return _tag("msub", letter, _tag("mn" if index.isdigit() else "mi", index)) if index else letter


def _letter(name: str) -> Markup:
    with suppress(KeyError):
        name = unicodedata.lookup(f"GREEK SMALL LETTER {name}") if name.islower() else name
    return _tag("mi", _LETTERS.get(name, name))


def _element(tree: Any) -> Markup:
    return _printed(tree).element


def _bracketed(content: Markup) -> Markup:
    return _tag("mrow", _tag("mo", "("), content, _tag("mo", ")"))


def _tag(name: str, *children: str) -> Markup:
    return Markup(f"<{name}>{''.join(map(escape, children))}</{name}>")


def _math(pieces: Sequence[Markup]) -> Markup:
    """Browsers break no line within a math element, so each piece gets its own."""
    return _tag("span", *map(Markup('<math displaystyle="true">{}</math>').format, pieces))

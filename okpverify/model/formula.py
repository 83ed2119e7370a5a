"""Reading a formula as people type it, or paste it from a paper, from LaTeX or from Python.

What could mean two things, such as `U/2L` or `ln U/L`, is refused rather than guessed.
"""

import re
import unicodedata
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

from okpverify.model.errors import InputError
from okpverify.model.notation import exact

Tree: TypeAlias = Any
"""A Fraction, a name, or a tuple of an operation's name and its operands."""

MAX_DEPTH = 40
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_GREEK = "\u0391-\u03c9"
_REWRITES = {
    r"[\u2010-\u2015\u2212]": "-",
    r"\*\*": "^",
    r"[\u00b7\u00d7\u2217\u2219\u22c5]|\\(cdot|times)(?![a-zA-Z])": "*",
    r"[\u00f7\u2044\u2215]": "/",
    r"\u221a": " sqrt ",
    r"[$\u200b\u2061\u2062]|\\[,;:! ()\[\]]|\\(left|right|[bB]igg?[lr]?)(?![a-zA-Z])": " ",
    r"\\(?:operatorname|mathrm|text)\{(\w+)\}": r" \1 ",
    r"\\(?:[dt](?=frac)|var(?=theta|epsilon))?|\b(?:math|np|numpy|(?:scipy\.)?special)\.": " ",
    r"_\{\s*(\w+)\}": r"_\1",
}
_TOKEN = re.compile(
    rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[{_GREEK}](?:[0-9_]\w*)?|[^\W\d][^\W{_GREEK}]*|\S"
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_FUNCTIONS = {name: name for name in ("ln", "log", "exp", "sqrt", "min", "max", "pow", "frac", "W")}
_FUNCTIONS |= dict.fromkeys(("W0", "W_0", "lambertw", "LambertW"), "W")
_LOGARITHM = re.compile(r"log_?([0-9]+)")
_ADVICE = "use numbers, names, + - * / ^, ln, log2, log10, exp, sqrt, Lambert's W, min and max"


def parse(text: str) -> Tree:
    """Parses a formula into a tree, whose operations are + - * / ^ neg, ln, exp, sqrt, W, min and max."""
    plain = unicodedata.normalize("NFKC", re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", text))
    for pattern, replacement in _REWRITES.items():
        plain = re.sub(pattern, replacement, plain)
    parser = _Parser(text, _TOKEN.findall(plain))
    tree = parser.sum()
    if parser.ahead():
        raise parser.unexpected()
    if _depth(tree) > MAX_DEPTH:
        raise _too_deep()
    return tree


def _depth(tree: Tree) -> int:
    return 1 + max(map(_depth, tree[1:])) if isinstance(tree, tuple) else 0


def _too_deep() -> InputError:
    return InputError(f"the bound is nested more than {MAX_DEPTH} deep")


class _Parser:
    def __init__(self, text: str, tokens: list[str]) -> None:
        self._text, self._tokens, self._open = text, tokens[::-1], 0

    def ahead(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def unexpected(self) -> InputError:
        cause = f"{self.ahead()!r} is out of place" if self._tokens else "it ends too early"
        return InputError(f"the bound {self._text!r} is not an arithmetic expression: {cause}; {_ADVICE}")

    def sum(self) -> Tree:
        tree = self._product()
        while self.ahead() in ("+", "-"):
            tree = self._tokens.pop(), tree, self._product()
        return tree

    def _product(self) -> Tree:
        tree, operation = self._signed(), ""
        while self.ahead() in ("*", "/") or self._starts_a_factor():
            if operation == "/" and self._starts_a_factor():
                raise self._ambiguous("a/b c", "(a/b)*c or a/(b*c)")
            operation = "*" if self._starts_a_factor() else self._tokens.pop()
            tree = operation, tree, self._signed()
        return tree

    def _starts_a_factor(self) -> bool:
        return self.ahead() in _CLOSING or self.ahead().isidentifier()

    def _signed(self) -> Tree:
        self._open += 1
        if self._open > 2 * MAX_DEPTH:
            raise _too_deep()
        if self.ahead() in ("+", "-"):
            tree = ("neg", self._signed()) if self._tokens.pop() == "-" else self._signed()
        else:
            tree = self._atom()
            if self.ahead() == "^":
                tree = self._tokens.pop(), tree, self._signed()
        self._open -= 1
        return tree

    def _atom(self) -> Tree:
        token = self.ahead()
        if token in _CLOSING:
            inner = self._enclosed()
            # A number in square brackets is a citation that came along, not a factor.
            if len(inner) > 1 or (token == "[" and isinstance(inner[0], Fraction)):
                raise InputError(f"the bound {self._text!r} holds a list; {_ADVICE}")
            return inner[0]
        if re.match(r"\.?[0-9]", token):
            return exact(self._tokens.pop(), "in the bound: number")
        if not token.isidentifier() or token in ("True", "False"):
            raise self.unexpected()
        self._tokens.pop()
        function = _FUNCTIONS.get(token) or (token if _LOGARITHM.fullmatch(token) else None)
        # With no operand, even `W` or `log` names a parameter.
        if function is None or not (self._starts_a_factor() or self.ahead()[:1].isdigit()):
            return token
        return self._applied(function, self._operands(function))

    def _operands(self, function: str) -> list[Tree]:
        if function == "frac":
            return [self._atom(), self._atom()]
        if self.ahead() in _CLOSING:
            return self._enclosed()
        operand = self._signed()
        if self.ahead() == "/" or self._starts_a_factor():
            raise self._ambiguous(f"{function} a/b", f"{function}(a/b) or {function}(a)/b")
        return [operand]

    def _enclosed(self) -> list[Tree]:
        closing, parts = _CLOSING[self._tokens.pop()], [self.sum()]
        while self.ahead() == ",":
            self._tokens.pop()
            parts += [self.sum()] if self.ahead() != closing else []
        if self.ahead() != closing:
            raise self.unexpected()
        self._tokens.pop()
        return parts

    def _applied(self, function: str, operands: list[Tree]) -> Tree:
        if base := _LOGARITHM.fullmatch(function):
            function, operands = "log", [*operands, Fraction(base[1])]
        match function, operands:
            case "ln" | "log", [operand]:
                return "ln", operand
            case "exp" | "sqrt" | "W", [operand]:
                return function, operand
            case "log", [operand, other]:
                return "/", ("ln", operand), ("ln", other)
            case "pow" | "frac", [operand, other]:
                return "^" if function == "pow" else "/", operand, other
            case "min" | "max", [_, _, *_]:
                return reduce(lambda a, b: (function, a, b), operands)
        raise InputError(f"in the bound {self._text!r}, {function} has the wrong number of arguments")

    def _ambiguous(self, shape: str, choices: str) -> InputError:
        return InputError(f"the bound {self._text!r} is ambiguous: for {shape}, write {choices}")

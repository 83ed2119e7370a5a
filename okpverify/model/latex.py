"""A formula in the language of `--bound`, written as LaTeX."""

from fractions import Fraction

from okpverify.model.formula import Tree, parse
from okpverify.model.notation import spelled

_GREEK = {
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "eta",
    "theta",
    "kappa",
    "lambda",
    "mu",
    "rho",
    "sigma",
    "tau",
    "omega",
}
_SUMS = ("+", "-", "neg")


def latex_of(text: str) -> str:
    return _written(parse(text))


def _written(tree: Tree) -> str:
    match tree:
        case Fraction():
            return spelled(tree)
        case str() if tree in _GREEK:
            return f"\\{tree}"
        case str():
            return tree if len(tree) == 1 else rf"\mathit{{{tree}}}".replace("_", r"\_")
        case "+", a, b:
            return f"{_written(a)} + {_within(b, ('neg',))}"
        case "-", a, b:
            return f"{_written(a)} - {_within(b, _SUMS)}"
        case "neg", a:
            return f"-{_within(a, _SUMS)}"
        case "*", a, b:
            right = _within(b, _SUMS)
            return _within(a, _SUMS) + (r" \cdot " if right[0].isdigit() else r" \, ") + right
        case "/", a, b:
            return rf"\frac{{{_written(a)}}}{{{_written(b)}}}"
        case "^", a, b:
            return f"{_bracketed(_written(a)) if isinstance(a, tuple) else _written(a)}^{{{_written(b)}}}"
        case "sqrt", a:
            return rf"\sqrt{{{_written(a)}}}"
    name = tree[0] if tree[0] == "W" else f"\\{tree[0]}"
    return name + _bracketed(", ".join(map(_written, tree[1:])))


def _within(tree: Tree, looser: tuple[str, ...]) -> str:
    return _bracketed(_written(tree)) if isinstance(tree, tuple) and tree[0] in looser else _written(tree)


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"

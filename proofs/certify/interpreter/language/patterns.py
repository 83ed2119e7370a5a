"""The patterns of a `match` statement."""

import ast
import operator
from collections.abc import Mapping, Sequence
from typing import Any

from ..data.paths import UnmodelledError
from ..data.rows import Row
from ..data.tables import Table
from ..data.unknowns import UNSET, is_scalar, known
from ..data.values import Instance, Scope
from .expressions import Expressions
from .overloads import operated

_WHOLE = (bool, int, float, str, list, tuple, dict)
"""A pattern of one of these classes, as in `float(x)`, is about the subject itself."""


def matches(run: Expressions, pattern: ast.pattern, subject: Any, scope: Scope) -> bool:
    """Its names are bound only once the whole pattern has matched."""
    matcher = _Matcher(run, scope)
    if is_match := matcher.fits(pattern, subject):
        for name, part in matcher.bound.items():
            run.assign(ast.Name(name), part, scope)
    return is_match


class _Matcher:
    def __init__(self, run: Expressions, scope: Scope) -> None:
        self._run, self._scope = run, scope
        self.bound: dict[str, Any] = {}
        """The alternatives of a pattern all bind the same names, so the one that fits overwrites the rest."""

    def fits(self, pattern: ast.pattern, subject: Any) -> bool:
        run = self._run
        match pattern:
            case ast.MatchValue(value=part):
                return run.truth(operated(run, operator.eq, subject, run.evaluate(part, self._scope)))
            case ast.MatchSingleton(value=constant):
                return run.identical(subject, constant)
            case ast.MatchOr(patterns=parts):
                return any(self.fits(part, subject) for part in parts)
            case ast.MatchAs(name=name) | ast.MatchStar(name=name):
                if name:
                    self.bound[name] = subject
                inner = getattr(pattern, "pattern", None)
                return not inner or self.fits(inner, subject)
            case ast.MatchSequence(patterns=parts):
                return _is_a(Sequence, subject) and self._fits_entries(parts, list(run.iterate(subject)))
            case ast.MatchMapping(rest=None):
                return _is_a(Mapping, subject) and self._fits_keys(pattern, subject)
            case ast.MatchClass():
                return self._fits_class(pattern, subject)
        raise UnmodelledError("matches a kind of pattern that is not modelled")

    def _fits_entries(self, patterns: list[ast.pattern], entries: list[Any]) -> bool:
        for at, pattern in enumerate(patterns):
            if isinstance(pattern, ast.MatchStar) and (size := len(entries) - len(patterns) + 1) >= 0:
                entries[at : at + size] = [Row(entries[at : at + size])]
        return len(entries) == len(patterns) and all(map(self.fits, patterns, entries))

    def _fits_keys(self, pattern: ast.MatchMapping, table: Table) -> bool:
        if not all(isinstance(key, ast.Constant) for key in pattern.keys):
            raise UnmodelledError("matches a key that is not written out")
        keys = [self._run.evaluate(key, self._scope) for key in pattern.keys]
        return all(self._run.contains(table, key) for key in keys) and all(
            map(self.fits, pattern.patterns, [self._run.item(table, key) for key in keys])
        )

    def _fits_class(self, pattern: ast.MatchClass, subject: Any) -> bool:
        run, count = self._run, len(pattern.patterns)
        if not isinstance(kind := run.evaluate(pattern.cls, self._scope), type):
            raise UnmodelledError("matches against something other than a class")
        if not run.call(isinstance, subject, kind):
            return False
        if kind in _WHOLE and count == 1 and not pattern.kwd_attrs:
            return self.fits(pattern.patterns[0], subject)
        ordered = run.attribute(kind, "__match_args__") if count else ()
        names = [*(ordered[:count] if type(ordered) is tuple else ()), *pattern.kwd_attrs]
        if len(set(names)) != count + len(pattern.kwd_attrs):
            raise UnmodelledError("matches more parts than the class has")
        parts = []
        for name in names:
            parts.append(run.find(subject, name))
            if parts[-1] is UNSET:
                return False
        return all(map(self.fits, [*pattern.patterns, *pattern.kwd_patterns], parts))


def _is_a(family: type, subject: Any) -> bool:
    """Tells whether a pattern takes it for a sequence, or for a mapping. A text or an array is neither."""
    if isinstance(known(subject), tuple | range):
        return family is Sequence
    if isinstance(subject, Row):
        return family is Sequence and not subject.dtype
    if isinstance(subject, Table):
        return family is Mapping and not subject.is_set
    is_object = isinstance(subject, Instance) and isinstance(subject.kind, type)
    if is_scalar(subject) or (is_object and not issubclass(subject.kind, family)):
        return False
    raise UnmodelledError(f"matches a {type(subject).__name__} against the parts of a collection")

"""The settings at which a comparison in a user's code flips, found by watching the code run.

A fault can hide in a sliver of settings that no sample would hit, but the code has to test for the sliver. So
the two sides of each comparison are read as it runs, and each symbol is moved until they cross. The points
only say where to look.
"""

import ast
import linecache
import math
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from numbers import Real
from types import CodeType, FrameType
from typing import Any, TypeAlias

from okpverify.algorithms.protocol import Algorithm
from okpverify.evidence.surveys import coordinates
from okpverify.model.errors import InputError
from okpverify.model.notation import exact
from okpverify.problems.domain import Point
from okpverify.usercode import USER_ERRORS
from okpverify.usercode.guard import OverdueError
from okpverify.usercode.origin import is_library

from ..search.deadline import Deadline
from .sampler import Sampler, Share, middle, shortest

Gaps: TypeAlias = dict[tuple[str, int, int], float]
"""Each comparison, by its file, line and number, has its left side less its right when it was first met."""
_COMPARING = {"min", "max", "minimum", "maximum", "isclose", "clip"}
_PLAIN = {0, 0.5, 1, 2}
_MOST_CONSTANTS, _ROOT_STEPS = 8, 40
_BESIDE = 1e-6


class _SpentError(Exception):
    pass


class Watcher:
    def __init__(self, code: Algorithm, sampler: Sampler, runs: int, deadline: Deadline) -> None:
        self._code, self._sampler, self._runs, self._deadline = code.reloaded(), sampler, runs, deadline
        self._sites: dict[str, dict[int, list[CodeType]]] = {}
        self._seen: dict[tuple[Fraction, ...], Gaps] = {}
        self._roots: dict[tuple[object, str], list[float]] = {}
        self._constants: dict[float, None] = {}
        self._gaps: Gaps = {}

    def points(self) -> tuple[list[Point], list[Point]]:
        """Returns points at which the comparisons come out in new ways, and others at or beside a flip."""
        centre, outcomes = self._sampler.centre, set[object]()
        novel, others, starts = list[Point](), list[Point](), deque([centre])
        with suppress(_SpentError):
            outcomes.add(_outcome(self._watched(centre)))
            while starts:
                start = starts.popleft()
                for point in (one for name in start for one in self._along(start, name)):
                    if (outcome := _outcome(self._watched(point))) not in outcomes:
                        outcomes.add(outcome)
                        novel.append(point)
                        starts.append(point)
                    elif start is centre:
                        others.append(point)
        constants = [exact(constant) for constant in self._constants][:_MOST_CONSTANTS]
        typed = (self._sampler.moved(centre, name, constant) for constant in constants for name in centre)
        return novel, [*filter(None, typed), *others]

    def _along(self, start: Point, name: str) -> Iterator[Point]:
        """Yields the points on one symbol's line that lie between, at and beside its flips."""
        wishes = [*self._sampler.marks(name), *map(Share, (0.15, 0.5, 0.85))]
        points = filter(None, (self._sampler.point({**coordinates(start), name: wish}) for wish in wishes))
        by_place = {float(coordinates(point)[name]): point for point in (*points, start)}
        line = [(place, self._watched(by_place[place])) for place in sorted(by_place)]
        roots = set()
        for (low, before), (high, after) in pairwise(line):
            for site in sorted(before.keys() & after.keys()):
                if before[site] * after[site] < 0:
                    roots.add(self._root(start, name, site, (low, before[site]), (high, after[site])))
                elif before[site] == 0 != after[site] or after[site] == 0 != before[site]:
                    roots.add(high if before[site] else low)
        ties = sorted({float(shortest(root, abs(root) * 1e-10)) for root in roots})
        gaps = pairwise([line[0][0], *ties, line[-1][0]] if ties else [])
        between = [
            shortest(at := middle(low, high), min(at - low, high - at) / 2)
            for low, high in gaps
            if low < high
        ]
        beside = [
            shortest(tie * (1 + side), abs(tie * side) / 2) for tie in ties for side in (-_BESIDE, _BESIDE)
        ]
        places = [*between, *(Fraction(repr(tie)) for tie in ties), *beside]
        return filter(None, (self._sampler.moved(start, name, place) for place in places))

    def _root(
        self, start: Point, name: str, site: Any, first: tuple[float, float], last: tuple[float, float]
    ) -> float:
        """Finds where a gap changes sign, by the Illinois method. Earlier roots are tried first."""
        (low, low_gap), (high, high_gap), moved = first, last, None
        known, size = self._roots.setdefault((site, name), []), min(abs(low_gap), abs(high_gap))
        guesses, at = [root for root in known if low < root < high][-1:], low
        for _ in range(_ROOT_STEPS):
            previous, at = at, (low * high_gap - high * low_gap) / (high_gap - low_gap)
            if guesses:
                at = guesses.pop()
            elif middle(low, high) != (low + high) / 2 or not low < at < high:
                at = middle(low, high)
            point = self._sampler.moved(start, name, Fraction(repr(at)))
            gap = self._watched(point).get(site) if point else None
            if gap is None or abs(gap) <= 1e-12 * size or math.isclose(at, previous, rel_tol=1e-12):
                break
            if gap * low_gap > 0:
                low, low_gap, high_gap, moved = at, gap, high_gap / (2 if moved == "low" else 1), "low"
            else:
                high, high_gap, low_gap, moved = at, gap, low_gap / (2 if moved == "high" else 1), "high"
        known.append(at)
        return at

    def _watched(self, point: Point) -> Gaps:
        if (key := tuple(point.values())) in self._seen:
            return self._seen[key]
        if len(self._seen) >= self._runs or self._deadline.has_passed:
            raise _SpentError
        self._gaps = self._seen[key] = {}
        setting, tracer = self._sampler.domain.setting_at(point), sys.gettrace()
        low, high = map(float, setting.range or setting.predicted or (1, 1))
        weight = float(setting.problem.weight or min(setting.max_weight or 1, Fraction(1, 4)))
        length = max(1, math.ceil(setting.problem.least_length / 3))
        try:
            run = self._code.in_floats(setting)(0)
            sys.settrace(self._on_call)
            run.offer([low, middle(low, high), high] * length, [weight] * 3 * length)
        except OverdueError:
            raise _SpentError from None
        except InputError:
            pass  # The search at this setting says what is wrong with it.
        finally:
            sys.settrace(tracer)
        return self._gaps

    def _on_call(self, frame: FrameType, *_: object) -> Any:
        if is_library(file := frame.f_code.co_filename):
            return None
        if file not in self._sites:
            self._sites[file] = _sites_in("".join(linecache.getlines(file, frame.f_globals)))
        if len(self._seen) == 1:
            numbers = (one for one in frame.f_code.co_consts if type(one) in (int, float))
            self._constants |= {
                one: None for one in numbers if one not in _PLAIN and 1e-100 < abs(one) < 1e100
            }
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, _: object) -> Any:
        file, line = frame.f_code.co_filename, frame.f_lineno
        for number, difference in enumerate(self._sites[file].get(line, ()) if event == "line" else ()):
            if (file, line, number) not in self._gaps:
                with suppress(*USER_ERRORS):
                    gap = eval(difference, frame.f_globals, frame.f_locals)
                    if isinstance(gap, Real) and math.isfinite(gap):
                        self._gaps[file, line, number] = float(gap)
        return self._on_line


def _outcome(gaps: Gaps) -> object:
    return frozenset((site, (gap > 0) - (gap < 0)) for site, gap in gaps.items())


def _sites_in(source: str) -> dict[int, list[CodeType]]:
    """Returns, by line, the differences whose signs the code may depend on."""
    sites: dict[int, list[CodeType]] = {}
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            for left, right in _compared(node):
                difference = ast.Expression(ast.BinOp(left, ast.Sub(), right))
                if not any(isinstance(part, ast.NamedExpr) for part in ast.walk(difference)):
                    with suppress(SyntaxError):
                        compiled = compile(ast.fix_missing_locations(difference), "<comparison>", "eval")
                        sites.setdefault(left.lineno, []).append(compiled)
    return sites


def _compared(node: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    if isinstance(node, ast.Compare):
        yield from pairwise([node.left, *node.comparators])
        # The sides of (x - 3) ** 2 < 1e-8 cross only very near to where x passes 3.
        for part in ast.walk(node):
            if isinstance(part, ast.BinOp) and isinstance(part.op, ast.Sub):
                yield part.left, part.right
    elif isinstance(node, ast.Call) and node.args:
        called = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        if called in _COMPARING:
            yield from ((node.args[0], other) for other in node.args[1:])
        elif called in ("abs", "fabs"):
            yield node.args[0], ast.Constant(0)

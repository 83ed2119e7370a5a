"""Tying what the code returns to the decisions that a reading finds, on the probes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from okpverify.problems.problem import Sense
from okpverify.usercode.conventions.answers.accounts import Account
from okpverify.usercode.conventions.answers.results import is_number, name_of
from okpverify.usercode.conventions.clues.vocabulary import is_profit, suggested_shapes
from okpverify.usercode.reading import reports
from okpverify.usercode.reading.reports import ANY_TAKEN, EARNINGS, KINDS, SHOWN, WITH_FEES, Tally
from okpverify.usercode.reading.units import Units
from okpverify.usercode.reading.value import TOTALS, Path, Reading, Report, Result

_PRECISIONS = (1e-9, 1e-4)
"""These are the precisions of sums in floats and in float32."""
_DIGITS = range(7)
_NEAR = 0.25


class Moment(NamedTuple):
    """The end of one call: all that could be seen, and what the decisions added up to."""

    row: Mapping[Path, Any]
    tally: Tally


class Ties:
    def __init__(
        self, reading: Reading, accounts: Sequence[Account], units: Units, names: Mapping[Any, str]
    ) -> None:
        """`names` are those that the code has for the parts of its result."""
        self._reading, self._names, self._units, problem = reading, names, units, units.problem
        self._moments = [moment for account in accounts for moment in _moments(reading, account, units)]
        unused: tuple[str, ...] = () if problem.has_deadline else ("revenue", "price")
        unused += ("gain", "amount") if not reading.stepwise else ()
        unused += () if units.fee else WITH_FEES
        self._kinds = [kind for kind in KINDS if kind not in unused]

    def standing_in(self, is_random: bool) -> Reading | None:
        """The reading of a variable, held to what the code returns, or None if the two cannot be tied."""
        reading = replace(self._reading, stands_in=True)
        if all(reports.is_silent(row.get(("return",)), reading.stepwise) for row, _ in self._moments):
            return reading
        paths = [path for path in self._paths() if path[0] == "return"]
        tied = [report for path in paths if (report := self._report(path, self._kinds))]
        tied = [report for report in tied if report.kinds[0] in EARNINGS] or tied
        if reading.stepwise and not tied:
            tied = [Report(path, (ANY_TAKEN,)) for path in paths if self._says_whether(path)]
        if not tied:
            return None
        path, (kind, *_), slack, _ = tied[0]
        # The decisions behind a lone total are the differences between runs, which must be exact and repeat.
        is_readable = kind in TOTALS and not (reading.stepwise or slack or is_random)
        return replace(reading, reports=tuple(tied), returned=Result(kind, path) if is_readable else None)

    def own_totals(self) -> tuple[tuple[Report, ...], str | None]:
        """The returned profits that agree with the decisions, and a note on the first that does not."""
        kinds, sense = tuple(kind for kind in self._kinds if kind in EARNINGS), self._units.problem.sense
        paths = [p for p in self._paths() if suggested_shapes(name_of(p, self._names)) not in ([], ["ratio"])]
        found = {path: self._report(path, kinds) for path in paths}
        agreeing = tuple(filter(None, found.values()))
        for path in (path for path, report in found.items() if not report):
            figures, name = self._figures(path), name_of(path, self._names)
            is_named = is_profit(name, is_cost=sense is Sense.MINIMISE)
            is_alone = len(paths) == 1 and path[0] == "return" and not self._reading.stepwise
            if (
                not (is_alone or is_named)
                or not figures
                or not all(is_number(figure) for figure, _ in figures)
            ):
                continue
            near = {kind: self._share(Report(path, (kind,), 0, _NEAR / 2), figures) for kind in kinds}
            kind = max(kinds, key=near.__getitem__)
            # Without the name of a profit it must be the only figure, and a little worse, as after costs.
            is_close = is_alone and near[kind] > 0.5 and _varies(figures) and not self._is_other(path)
            is_close = is_close and all(sense.sign * (x - KINDS[kind](t)) <= SHOWN for x, t in figures)
            fee = self._switching_cost(figures)
            is_close = is_close or (is_alone and fee not in ("", "B"))
            if (is_named and not (agreeing and path[0] != "return")) or is_close:
                # Any of the kinds, to the rounding that is usual for show, clears a figure.
                loose = Report(path, (kind, *kinds), SHOWN, _PRECISIONS[-1])
                for figure, tally in figures:
                    if not reports.agrees(loose, figure, tally):
                        return (), reports.own_total_note(reports.clause(loose, figure, tally), fee)
        return tuple(report for report in agreeing if report.path[0] == "return"), None

    def _switching_cost(self, figures: Sequence[tuple[Any, Tally]]) -> str:
        """The cost that explains these totals; or "B" if they are all worse, but by no one such cost."""
        problem = self._units.problem
        if not problem.has_deadline:
            return ""
        ended = [(x, t) for x, t in figures if abs(t.used - t.capacity) <= reports.NEGLIGIBLE * t.capacity]
        fees = [problem.sense.sign * (t.profit - x) / (t.moved + t.amount) for x, t in ended]
        if not fees or min(fees) <= reports.NEGLIGIBLE:
            return ""
        if len(fees) > 1 and max(fees) - min(fees) <= 1e-6 * max(fees):
            return f"{fees[0]:.6g}"
        return "" if self._units.fee else "B"

    def _paths(self) -> list[Path]:
        """The paths of the single figures that it returns or keeps, apart from the decisions."""
        own = self._reading.result.path
        return list(
            dict.fromkeys(
                path
                for row, _ in self._moments
                for path, figure in row.items()
                if path[0] != "local"
                and path[: len(own)] != own
                and (is_number(figure) or (self._reading.stepwise and not reports.is_silent(figure, True)))
                and not isinstance(row.get(path[:-1]), list if path[:-1] != ("return",) else ())
            )
        )

    def _figures(self, path: Path) -> list[tuple[Any, Tally]]:
        return [(row[path], tally) for row, tally in self._moments if row.get(path) is not None]

    def _report(self, path: Path, kinds: Sequence[str]) -> Report | None:
        """What the figure is on every probe. One that never changes, such as L, agrees only by chance."""
        figures = self._figures(path)
        if not (all(is_number(figure) for figure, _ in figures) and _varies(figures)):
            return None
        shown = (10.0**-d for d in _DIGITS if all(round(float(x), d) == float(x) for x, _ in figures))
        for slack, precision in ((0, _PRECISIONS[0]), (next(shown, 0), _PRECISIONS[0]), (0, _PRECISIONS[1])):
            fits = (Report(path, (kind,), slack, precision) for kind in kinds)
            fitting = [fit.kinds[0] for fit in fits if all(reports.agrees(fit, *seen) for seen in figures)]
            # Whole numbers within 1 of a small total say nothing about it.
            if fitting and slack < 0.1 * max(abs(figure) for figure, _ in figures):
                return Report(path, tuple(fitting), slack, precision)
        return None

    def _is_other(self, path: Path) -> bool:
        """Whether it is a weight, or a count or a place, rather than a profit."""
        is_whole = all(hasattr(figure, "__index__") for figure, _ in self._figures(path))
        return is_whole or self._report(path, self._kinds) is not None

    def _says_whether(self, path: Path) -> bool:
        return all(
            reports.yes_or_no(row.get(path)) == (tally.amount > 0)
            for row, tally in self._moments
            if not 0 < abs(tally.amount) <= reports.NEGLIGIBLE * tally.capacity
        )

    @staticmethod
    def _share(report: Report, figures: Sequence[tuple[Any, Tally]]) -> float:
        return sum(reports.agrees(report, *seen) for seen in figures) / len(figures)


def _varies(figures: Sequence[tuple[Any, Tally]]) -> bool:
    return any(figure != figures[0][0] for figure, _ in figures)


def _moments(reading: Reading, account: Account, units: Units) -> Iterator[Moment]:
    capacity = float(reading.capacity)
    values, amounts = account.probe.values, [amount * capacity for amount in account.amounts]
    if not reading.stepwise:
        yield Moment(account.rows[0], units.tally(values, amounts))
        return
    tally = Tally(capacity, fee=units.fee)
    for row, value, amount in zip(account.rows, values, amounts, strict=True):
        tally = tally.after(value, amount)
        yield Moment(row, tally)

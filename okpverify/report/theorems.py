"""A record of `--for-all` as a paper would show it: the theorem, and its bound as a curve."""

from fractions import Fraction
from typing import NamedTuple

from markupsafe import Markup

from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.records.survey import Visit
from okpverify.evidence.surveys import coordinates, domain_of, point_of, units_of
from okpverify.model.bound import Bound
from okpverify.model.errors import InputError
from okpverify.problems.domain import Domain
from okpverify.report.mathematics import statement_mathml
from okpverify.report.wording import TITLES

_SIGNS = {"<=": "≤", "!=": "≠"}
_SAMPLES, _FEWEST_POINTS = 80, 3


class Theorem(NamedTuple):
    title: str
    hypotheses: list[Markup]
    scope: str
    """These words stand between the hypotheses and the bound."""
    bound: Markup


def theorem_of(record: SearchRecord | CertifyRecord) -> Theorem | None:
    if "survey" not in record or not (bound := _bound_of(record)):
        return None
    domain, chains = domain_of(record), list[list[str]]()
    for left, relation, right in domain.comparisons:
        if not chains or chains[-1][-1] != left.text:
            chains.append([left.text])
        chains[-1] += [_SIGNS.get(relation, relation), right.text]
    setting, scope = domain.setting, ["On inputs of any length"]
    if setting.small_items:
        scope.append("in the limit of small items")
    if domain.free or setting.predicted:
        scope.append(
            "even if the prediction is wrong" if setting.untrusted else "if the prediction is correct"
        )
    scope.append(f"the ratio of {record['algorithm']} for {setting.problem.words.name} is at most")
    return Theorem(
        TITLES[record["verdict"]], list(map(_typeset, chains)), ", ".join(scope), _typeset([bound])
    )


def survey_figure(record: SearchRecord | CertifyRecord) -> Drawing | None:
    """Describes the bound along the line of settings that has the most witnesses, with those on it."""
    if "survey" not in record or not (text := _bound_of(record)):
        return None
    domain, bound = domain_of(record), Bound(text)
    visits = [
        one for one in record["survey"]["visits"] if "witness" in one and one["witness"]["ratio"] != "inf"
    ]
    # A ratio seldom depends on the scale, so L comes last.
    names = sorted(domain.symbols, key=lambda name: (name not in ("U", "upper"), name in ("L", "lower")))
    anchors = [coordinates(point_of(visit["at"])) for visit in visits[:8]]
    for name in names:
        lines = [(_on_curve(domain, bound, anchor, name, visits), anchor) for anchor in anchors]
        shown, anchor = max(lines, key=lambda line: len(line[0]), default=({}, {}))
        if len(shown) >= _FEWEST_POINTS and (drawing := _drawing(record, domain, bound, anchor, name, shown)):
            return drawing
    return None


def _bound_of(record: SearchRecord | CertifyRecord) -> str | None:
    """Returns the bound that was given, or else the derived formula or the built-in guarantee."""
    witness = record["witness"]
    return record["bound_expression"] or record["survey"]["bound"] or (witness["bound"] if witness else None)


def _typeset(parts: list[str]) -> Markup:
    try:
        return statement_mathml(parts)
    except InputError:
        return Markup("<code>{}</code>").format(" ".join(parts))


def _height(domain: Domain, bound: Bound, place: dict[str, Fraction]) -> float | None:
    """Returns the bound's value at these coordinates. That for the heaviest critical weight is shown."""
    point, units = dict[str, Fraction](), units_of(place)
    for name in domain.symbols:
        point[name] = place[name] * point.get(units.get(name, ""), 1)
    try:
        return float(bound({"omega": Fraction(1), **domain.variables(point)}, float))
    except InputError:
        return None


def _on_curve(
    domain: Domain, bound: Bound, anchor: dict[str, Fraction], name: str, visits: list[Visit]
) -> dict[Fraction, Visit]:
    """Returns, for each place on the line, the worst witness that was measured against this very curve."""
    shown = {}
    for visit in sorted(visits, key=lambda one: float(one["witness"]["ratio"])):
        place = coordinates(point_of(visit["at"]))[name]
        height, own = _height(domain, bound, {**anchor, name: place}), float(visit["witness"]["bound"] or 0)
        if height and abs(height - own) <= 1e-6 * own:
            shown[place] = visit
    return shown


def _drawing(
    record: SearchRecord | CertifyRecord,
    domain: Domain,
    bound: Bound,
    anchor: dict[str, Fraction],
    name: str,
    shown: dict[Fraction, Visit],
) -> Drawing | None:
    low, high = float(min(shown)), float(max(shown))
    is_wide, shares = low > 0 and high > 20 * low, [step / _SAMPLES for step in range(_SAMPLES + 1)]
    places = [low * (high / low) ** share if is_wide else low + (high - low) * share for share in shares]
    curve = {x: y for x in places if (y := _height(domain, bound, {**anchor, name: Fraction(x)}))}
    if not curve:
        return None
    series: list[SavedSeries] = [{"label": "The bound", "x": list(curve), "y": list(curve.values())}]
    for label, has_failed in (("Witnesses", False), ("Counterexamples", True)):
        if own := sorted(x for x, visit in shown.items() if bool(visit["violation"]) == has_failed):
            ratios = [float(shown[x]["witness"]["ratio"]) for x in own]
            series.append({"label": label, "x": list(map(float, own)), "y": ratios, "style": "points"})
    labels = {symbol: f"{symbol}/{unit}" for symbol, unit in units_of(anchor).items()}
    fixed = [
        f"{labels.get(other, other)} = {float(value):.6g}"
        for other, value in anchor.items()
        if other != name and _depends(domain, bound, anchor, other)
    ]
    heights = [y for one in series for y in one["y"]]
    return {
        "name": f"{record['id']}-bound",
        "title": "The bound and the ratios of witnesses" + (f", at {', '.join(fixed)}" if fixed else ""),
        "kind": "lines",
        "x_label": labels.get(name, name),
        "y_label": "ratio",
        "x_scale": "log" if is_wide else "linear",
        "y_scale": "log" if max(heights) > 50 * min(heights) > 0 else "linear",
        "series": series,
    }


def _depends(domain: Domain, bound: Bound, anchor: dict[str, Fraction], name: str) -> bool:
    if name in domain.parameters:
        return name in bound.needs(domain.variables(anchor))
    here, there = (_height(domain, bound, {**anchor, name: anchor[name] * factor}) or 0 for factor in (1, 2))
    return abs(here - there) > 1e-9 * here

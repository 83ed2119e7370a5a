"""What the claims' figures show, worked out from the saved evidence."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.evidence.records import present
from okpverify.evidence.records.claim import ClaimRecord, Entry
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.verdicts import witness_of
from okpverify.model.bound import Bound
from okpverify.model.notation import Figure
from okpverify.problems.setting import Setting

# Okabe and Ito's palette without its yellow and black, so that every colour shows on white and on dark.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c8c8c")
SAMPLES = 80
FRONTIER_RANGE = {"L": 1.0, "U": 1000.0}
FRONTIER_CURVES = {
    "prediction_at_bottom": "Paper: 2 − L/U",
    "prediction_at_top": "Paper: 1/(1 − ln(U/L)/γ)",
    "mix_printed_curve": "MIX, as printed",
    "mix_sharp_curve": "MIX, sharp",
}
_GREATEST_ROBUSTNESS = 42
_FLOAT_OPERATIONS: dict[str, Callable[..., float]] = {
    "Add": lambda *terms: math.fsum(terms),
    "Mul": lambda *factors: math.prod(factors),
    "Pow": math.pow,
    "log": math.log,
    "exp": math.exp,
    "Min": min,
    "Max": max,
}


def evaluate(tree: Any, variables: Mapping[str, float]) -> float:
    """Evaluates a saved formula in floats, for drawing."""
    if isinstance(tree, list):
        return _FLOAT_OPERATIONS[tree[0]](*(evaluate(part, variables) for part in tree[1:]))
    above, _, below = tree.partition("/")
    return variables[tree] if tree in variables else int(above) / int(below or 1)


def derived_curves(claims: list[ClaimRecord]) -> dict[str, Any]:
    derivations = (entry for claim in claims for entry in claim["evidence"] if entry["kind"] == "derivation")
    return {entry["curve"]: entry["result"] for entry in derivations if entry["holds"]}


def _spaced(low: float, high: float, log_scale: bool) -> list[float]:
    shares = (index / SAMPLES for index in range(SAMPLES + 1))
    return [low * (high / low) ** share if log_scale else low + (high - low) * share for share in shares]


def claim_figure(claim: ClaimRecord) -> Drawing | None:
    """Describes a claim's figure: its bound, and each witness and game whose setting lies on that curve."""
    if not (curve := claim["curve"]):
        return None
    bound, fixed = Bound(curve["formula"]), {name: Fraction(given) for name, given in curve["fixed"].items()}
    xs = _spaced(curve["span"][0], curve["span"][1], curve["log_scale"])
    ys = [bound({**fixed, curve["variable"]: x}, float) for x in xs]
    series: list[SavedSeries] = [{"label": "Claimed bound", "x": xs, "y": ys}]
    points: dict[str, list[tuple[float, float]]] = {"Adversaries' instances": [], "Certified LP values": []}
    for entry in claim["evidence"]:
        if entry["bearing"] not in ("attack", "support") or not (point := _point_of(entry)):
            continue
        named, height = point.variables, float(point.ratio or math.inf)
        x = float(named.get(curve["variable"], math.nan))
        if (
            xs[0] <= x <= xs[-1] * 1.001
            and height < math.inf
            and all(named.get(k, v) == v for k, v in fixed.items())
        ):
            target = float(point.limit or bound({**fixed, **named}, float))
            # A point belongs here only if it was measured against this very curve.
            if math.isclose(target, bound({**fixed, curve["variable"]: x}, float), rel_tol=1e-6):
                points["Certified LP values" if "game" in entry else "Adversaries' instances"].append(
                    (x, height)
                )
    for label, found_points in points.items():
        if found_points:
            across, up = zip(*found_points, strict=True)
            series.append({"label": label, "x": list(across), "y": list(up), "style": "points"})
    top = max(y for one in series for y in one["y"])
    drawing: Drawing = {
        "name": claim["id"],
        "title": f"The bound of {claim['id']}" + "".join(f", {k} = {v}" for k, v in curve["fixed"].items()),
        "kind": "lines",
        "x_label": curve["label"],
        "y_label": "ratio",
        "x_scale": "log" if curve["log_scale"] else "linear",
        "series": series,
    }
    return drawing | {"y_scale": "log"} if top > 200 else drawing | {"y_limits": [0.9, 1.08 * top]}


class _Point(NamedTuple):
    variables: dict[str, Any]
    ratio: Figure | None
    limit: Figure | None


def _point_of(entry: Entry) -> _Point | None:
    """Returns where a game or a witness lies, and the limit that it was measured against."""
    if entry["kind"] == "game":
        game = entry["game"]
        named = Setting.of(**game["setting"]).variables() | {"omega": Fraction(game["sequences"][0][0][1])}
        named |= {"gamma": Fraction(game["robustness"])} if game["robustness"] else {}
        return _Point(named, game["value"], entry["limit_value"])
    if not (witness := witness_of(entry)):
        return None
    variables = {**Setting.of(**witness["setting"]).variables(), "omega": witness["critical_weight"]}
    return _Point(variables, witness["ratio"], witness["bound_value"])


def frontier_figure(claims: list[ClaimRecord]) -> Drawing | None:
    curves = derived_curves(claims)
    if not {"frontier", "zcl_ratio", *FRONTIER_CURVES} <= curves.keys():
        return None
    given = {**FRONTIER_RANGE, "alpha": evaluate(curves["zcl_ratio"], FRONTIER_RANGE)}
    gammas = _spaced(given["alpha"] * 1.001, _GREATEST_ROBUSTNESS, log_scale=True)
    others: list[SavedSeries] = [
        {"label": label, "x": gammas, "y": [evaluate(curves[name], {**given, "gamma": g}) for g in gammas]}
        for name, label in reversed(FRONTIER_CURVES.items())
    ]
    games: list[Entry] = [entry for claim in claims for entry in claim["evidence"] if entry["kind"] == "game"]
    return _on_frontier("frontier", curves["frontier"], [*others, _at_worst_point(games, curves["frontier"])])


def points_on_frontier(claim: ClaimRecord, claims: list[ClaimRecord]) -> Drawing | None:
    """Describes the figure of a claim whose curve is the frontier itself, which has no formula in gamma."""
    frontier = derived_curves(claims).get("frontier")
    points = frontier and _at_worst_point(claim["evidence"], frontier)
    return _on_frontier(claim["id"], frontier, [points]) if points and points["x"] else None


def _on_frontier(name: str, frontier: Any, series: list[SavedSeries]) -> Drawing:
    shares = _spaced(1, _GREATEST_ROBUSTNESS / 2, log_scale=True)
    exact = [evaluate(frontier, {**FRONTIER_RANGE, "r": r}) for r in shares]
    gammas = [r * eta for r, eta in zip(shares, exact, strict=True)]
    return {
        "name": name,
        "title": "Consistency against robustness at U/L = 1000, for the worst point prediction. Lower is "
        "better",
        "kind": "lines",
        "x_label": "robustness γ",
        "y_label": "consistency η",
        "x_limits": [7, _GREATEST_ROBUSTNESS],
        "y_limits": [1, 8.2],
        "series": [{"label": "Exact frontier", "x": gammas, "y": exact}, *series],
    }


def _at_worst_point(evidence: list[Entry], frontier: Any) -> SavedSeries:
    """Returns, for each robustness, the highest ratio of a game or witness whose limit is on the frontier."""
    highest: dict[float, float] = {}
    label = "Certified LP values"
    for entry in evidence:
        if entry["status"] != "passed" or not (point := _point_of(entry)):
            continue
        named, limit = point.variables, float(point.limit or 0)
        gamma = float(named.get("gamma", named.get("robustness")) or 0)
        if not (gamma and limit and all(named.get(end) == at for end, at in FRONTIER_RANGE.items())):
            continue
        if math.isclose(evaluate(frontier, {**FRONTIER_RANGE, "r": gamma / limit}), limit, rel_tol=1e-4):
            highest[gamma] = max(highest.get(gamma, 1), float(present(point.ratio)))
            label = label if entry["kind"] == "game" else "Adversaries' instances"
    return {"label": label, "x": list(highest), "y": list(highest.values()), "style": "points"}

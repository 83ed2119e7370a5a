"""The words and the figure of a record of `frontier --profile`. They load numpy only when asked for."""

from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.profile import ProfileRecord
from okpverify.model.errors import InputError
from okpverify.model.notation import exact

_SAMPLES, _MOST_RATIO = 160, 1e6


def lines(record: ProfileRecord) -> list[str]:
    from okpverify.evidence.profiles import narration

    try:
        return narration(record)
    except InputError as error:
        return [f"This record is damaged: {error}."]


def drawing(record: ProfileRecord) -> Drawing | None:
    """Describes the ratio that the saved steps promise, beside the best that needs no prediction."""
    import numpy as np

    if not (steps := record["certificate"]["steps"]):
        return None
    try:
        edges, shares = (
            np.array([float(exact(one)) for one in part]) for part in (steps["edges"], steps["shares"])
        )
    except InputError:
        return None
    if not (len(edges) == len(shares) + 1 > 1 and 0 < edges[0] < edges[-1] and shares.min() > 0):
        return None
    # Even steps catch the profile's turns, since the mesh is fine there, and even values catch the rest.
    spread = edges.searchsorted(np.geomspace(edges[0], edges[-1], _SAMPLES)).clip(0, len(shares) - 1)
    chosen = np.unique([*spread, *np.linspace(0, len(shares) - 1, _SAMPLES).astype(int), shares.argmax()])
    xs = [*edges[chosen].tolist(), float(edges[-1])]
    ys = np.minimum(1 / shares[[*chosen, -1]], _MOST_RATIO).tolist()
    alpha = float(1 + np.log(edges[-1]) - np.log(edges[0]))
    return {
        "name": record["id"],
        "title": "The ratio that the rule promises at each critical value",
        "kind": "lines",
        "x_label": "critical value",
        "y_label": "ratio",
        "x_scale": "log",
        "y_scale": "log" if max(ys) > 30 * min(ys) else "linear",
        "series": [
            {"label": "Pursuit with this profile", "x": xs, "y": ys},
            {
                "label": "ZCL, with no prediction",
                "x": [xs[0], xs[-1]],
                "y": [alpha, alpha],
                "style": "dashed",
            },
        ],
    }

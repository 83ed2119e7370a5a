"""The appendix's comparisons with SENTINEL: on its synthetic data, Bitcoin prices and the Google trace."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.random import default_rng

from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.experiment import JudgedStatement
from okpverify.experiments.datasets import BITCOIN, COUNTED, GOOGLE, Dataset
from okpverify.experiments.instances import COUNTED_VALUES, counted_values, least_counts
from okpverify.experiments.study import Findings, Options, Ratios, Study
from okpverify.experiments.summaries import TIE, across, boxes, listed, mean_lines, means, rising, statement
from okpverify.experiments.trials import FR2INT, RECORDED_PP_A, RECORDED_SENTINEL, SENTINEL, Comparison, Trial
from okpverify.model.frequency import make_frequencies
from okpverify.model.notation import spelled

ERRORS = tuple(Fraction(halves, 2) for halves in range(5))
CLASS_WIDTH = 10
CLOSE = 1.1
CLEAR_LEAD = 0.05
"""One mean is clearly better than another if the other is larger by this share."""

_VARIED = "error delta"
_RIVALS = (
    "PP-a, Fr2Int over PP-a, and pursuit at robustness 12 get one number from the same frequencies: the "
    "critical value if every class brought the middle of its bounds."
)
_RECORDED_METHOD = (
    f"Values are grouped into classes of width {CLASS_WIDTH}. A class of weight s is predicted to lie in "
    "[s/b, a s], with a and b uniform in [1, 1 + delta]. SENTINEL sees only the class, and is paid the full "
    f"value. {_RIVALS}"
)
_NOTES = [
    "SENTINEL is a reconstruction. The authors' program finds its target ratio only roughly and refuses some "
    "items that this rule takes; the rows marked 'recorded' use the profits and predictions that they saved.",
    "Fr2Int uses the factor of Theorem 5.2, at the bin width that loses least. The authors' script uses a "
    "fixed factor of 0.99, which earns more here but has no guarantee.",
]
_BOUNDS_NOTE = (
    "The authors' program replaces the paper's upper bound with (1 + delta) times the lower bound, rounded, "
    "which can fall below the true frequency. It also pays SENTINEL the value rounded down to tens. "
    "The middle of the paper's bounds overstates a frequency on average, which pushes PP-a's prediction too "
    "high as delta grows; a better conversion would help it, as the rows with the exact prediction show."
)


def _counted_trials(options: Options) -> list[Trial]:
    folder = options.folder(COUNTED)
    recorded = COUNTED.recorded(folder, ERRORS) if folder else {}
    trials: list[Trial] = []
    for run in range(1, COUNTED.instances + 1):
        rng = default_rng((options.seed, run))
        if folder:
            saved = [
                COUNTED.values(folder / f"ravi_{run}_{10 * error}.txt", counted=True) for error in ERRORS
            ]
            least = np.bincount(saved[0].astype(int), minlength=COUNTED_VALUES + 1)[1:].tolist()
        else:
            least = least_counts(rng)
        for index, error in enumerate(ERRORS):
            most = [math.ceil(count * (1 + error)) for count in least]
            values = saved[index] if folder else counted_values(rng, least, most)
            frequencies = make_frequencies(
                (value, low * COUNTED.weight, high * COUNTED.weight)
                for value, (low, high) in enumerate(zip(least, most, strict=True), 1)
            )
            instance = values, COUNTED.weight, COUNTED.span
            trials.append(
                Comparison(
                    spelled(error), (options.seed, run), *instance, 1, frequencies, recorded.get((error, run))
                )
            )
    return trials


def _monthly_trials(dataset: Dataset, options: Options) -> list[Trial]:
    folder = options.folder(dataset)
    assert folder
    recorded = dataset.recorded(folder, ERRORS)
    return [
        Comparison(
            spelled(error),
            (options.seed, run),
            values,
            dataset.weight,
            dataset.span,
            CLASS_WIDTH,
            error,
            recorded.get((error, run)),
        )
        for run, values in enumerate(dataset.months(folder), 1)
        for error in ERRORS
    ]


def _lead(ratios: Ratios, label: str, text: str, margin: float = 0) -> JudgedStatement:
    """Judges whether an algorithm beats SENTINEL, leaving out error 0, at which SENTINEL is optimal."""
    ours, theirs = (means(across(ratios, name))[1:] for name in (label, SENTINEL))
    evidence = f"For delta from 0.5 to 2 its means are {listed(ours)}, and SENTINEL's are {listed(theirs)}"
    if RECORDED_SENTINEL in ratios["0"]:
        pp_a, sentinel = (
            listed(means(across(ratios, name))[1:]) for name in (RECORDED_PP_A, RECORDED_SENTINEL)
        )
        evidence += f"; the authors' records give {pp_a} for PP-a and {sentinel} for SENTINEL"
    if margin:
        evidence += f"; a lead of {margin:.0%} counts as clear"
    wins = [mean * (1 + margin) + TIE < rival for mean, rival in zip(ours, theirs, strict=True)]
    return statement(f"{label} {text}", wins, f"{evidence}.")


def _figures(name: str, title: str, ratios: Ratios, *extra: str) -> list[Drawing]:
    """Describes a figure of the means, and one of boxes. Pursuit appears only in the table."""
    labels = [*extra, "PP-a", FR2INT, SENTINEL]
    recorded = [label for label in (RECORDED_SENTINEL, RECORDED_PP_A) if label in ratios["0"]]
    lines = {label: means(across(ratios, label)) for label in labels + recorded}
    return [
        mean_lines(name, f"{title}: mean ratios", _VARIED, list(map(float, ratios)), lines),
        boxes(f"{name}-boxes", f"{title}: all instances", _VARIED, ratios, labels + recorded[:1]),
    ]


def _counted_findings(ratios: Ratios, options: Options) -> Findings:
    zcl = means(across(ratios, "ZCL"))
    statements = [_lead(ratios, label, "beats SENTINEL, from a single number.") for label in ("PP-a", FR2INT)]
    statements.append(
        statement("ZCL does worse as delta grows.", rising(zcl), f"Its means are {listed(zcl)}.")
    )
    if RECORDED_SENTINEL in ratios["0"]:
        gains = (
            np.concatenate(across(ratios, RECORDED_SENTINEL)) / np.concatenate(across(ratios, SENTINEL)) - 1
        )
        source = (
            f"On the authors' {len(gains)} inputs this rule's profit differs from the recorded one by "
            f"{gains.min():+.1%} to {gains.max():+.1%}."
        )
    elif options.folder(COUNTED):
        source = "The inputs are the authors'."
    else:
        source = (
            "The inputs are drawn afresh. With --data the authors' own are used, and their recorded profits."
        )
    figures = _figures("sentinel", "SENTINEL's synthetic data", ratios, "ZCL")
    return Findings(figures, statements, [source, *_NOTES])


def _bitcoin_findings(ratios: Ratios, options: Options) -> Findings:
    highest = [max(means(across(ratios, label))) for label in ("PP-a", FR2INT, SENTINEL)]
    statements = [
        statement(
            "PP-a, Fr2Int-PP-a and SENTINEL all have ratios close to 1.",
            [mean < CLOSE for mean in highest],
            f"Their highest means over delta are {listed(highest)}; below {CLOSE} counts as close.",
        ),
        *(_lead(ratios, label, "beats SENTINEL on average.") for label in ("PP-a", FR2INT)),
    ]
    notes = [
        *_NOTES,
        _BOUNDS_NOTE,
        "The published prices are from 2017 and 2018; the paper says 2017 to 2019.",
    ]
    return Findings(_figures("bitcoin", "Bitcoin prices", ratios), statements, notes)


def _google_findings(ratios: Ratios, options: Options) -> Findings:
    statements = [_lead(ratios, label, "clearly beats SENTINEL.", CLEAR_LEAD) for label in ("PP-a", FR2INT)]
    notes = [*_NOTES, _BOUNDS_NOTE, "The published values have 70 added, which the paper does not mention."]
    return Findings(_figures("google", "The Google cluster trace", ratios), statements, notes)


STUDIES = (
    Study(
        "sentinel",
        "Against SENTINEL, on its synthetic data",
        "Figure 4",
        "Items weigh 0.0001 and have whole values from 1 to 100. Each value arrives between l and "
        "(1 + delta) l times, with l uniform from 50 to 150, and SENTINEL is told those bounds. There are "
        f"ten inputs for each delta. {_RIVALS}",
        _VARIED,
        _counted_trials,
        _counted_findings,
        COUNTED,
    ),
    Study(
        "bitcoin",
        "Against SENTINEL, on Bitcoin prices",
        "Figure 5",
        f"Each of 24 months has 10,000 prices in [700, 20000], as items of weight 0.001. {_RECORDED_METHOD}",
        _VARIED,
        partial(_monthly_trials, BITCOIN),
        _bitcoin_findings,
        BITCOIN,
        needs_data=True,
    ),
    Study(
        "google",
        "Against SENTINEL, on the Google cluster trace",
        "Figure 6",
        "Each of 24 instances has 10,000 values in [70, 15000], made from job durations, as items of weight "
        f"0.001. {_RECORDED_METHOD}",
        _VARIED,
        partial(_monthly_trials, GOOGLE),
        _google_findings,
        GOOGLE,
        needs_data=True,
    ),
)

"""The appendix on interval predictions: IPA by width, and MIX by error probability, trust and width."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from okpverify.evidence.records.drawing import Drawing
from okpverify.experiments.forecasts import ScriptedWindow, Window
from okpverify.experiments.studied_algorithms import ZCL, StudiedAlgorithm, ipa, mix, pursuits
from okpverify.experiments.study import Findings, Options, Ratios, Study, synthetic
from okpverify.experiments.summaries import (
    across,
    boxes,
    cdf,
    listed,
    means,
    rising,
    statement,
    tails,
    worsts,
)
from okpverify.experiments.trials import Trial

SLIGHT = 0.25
"""A change of the mean by less than this share counts as slight."""
SCRIPTED = "MIX, scripts' intervals"
_KINDS = {"means": means, "99th percentiles": tails, "worst ratios": worsts}
_HIGH_TRUST = Fraction(9, 10)
_WINDOWS = (
    "An interval has exactly the stated share of the range, and is uniform among those that hold the "
    "critical value, or among those that miss it. Pursuit gets the same interval and robustness 12."
)
_NO_SCRIPT = (
    "The authors publish no script for this figure, and the paper leaves open how a wrong interval is drawn. "
    "Their other scripts draw a right interval of random width, and a wrong one of any width on one side of "
    f"the critical value; the rows '{SCRIPTED}' use those. A statement holds only if it does under "
    "both. Where the settings can share their one worst run, the 99th percentile stands in for it."
)


def _sweep(options: Options, settings: Iterable[tuple[str, Sequence[StudiedAlgorithm]]]) -> list[Trial]:
    return [
        trial
        for group, algorithms in settings
        for trial in synthetic(options, group, (ZCL, *algorithms, *pursuits(algorithms[0].forecast)))
    ]


def _mixes(trust: Fraction = _HIGH_TRUST, width: float = 0.2, right: float = 0.5) -> list[StudiedAlgorithm]:
    return [mix(trust, Window(width, right)), mix(trust, ScriptedWindow(width, right), label=SCRIPTED)]


def _figures(name: str, label: str, varied: str, ratios: Ratios) -> list[Drawing]:
    curves = {f"{label}, {varied} {group}": found[label] for group, found in ratios.items()}
    labels = ["ZCL", label, *(studied.label for studied in pursuits())]
    return [
        boxes(name, f"{label} by {varied}", varied, ratios, labels),
        cdf(
            f"{name}-cdf",
            f"Distribution of {label}'s ratio by {varied}",
            {"ZCL": across(ratios, "ZCL")[0]} | curves,
        ),
    ]


def _both(ratios: Ratios, kind: str = "means") -> tuple[list[list[float]], str]:
    """Returns MIX's figures of this kind under both ways to draw intervals, and the same in words."""
    lines = [_KINDS[kind](across(ratios, label)) for label in ("MIX", SCRIPTED)]
    return lines, f"MIX's {kind} are {listed(lines[0])} ({listed(lines[1])} with the scripts' intervals)"


def _rise(lines: Iterable[Sequence[float]]) -> list[bool]:
    return [step for line in lines for step in rising(line)]


def _ipa_trials(options: Options) -> list[Trial]:
    return _sweep(options, ((f"{width:.0%}", [ipa(width)]) for width in (0.15, 0.25, 0.4)))


def _ipa_findings(ratios: Ratios, options: Options) -> Findings:
    found, zcl = means(across(ratios, "IPA")), means(across(ratios, "ZCL"))[0]
    statements = [
        statement(
            "IPA does better with a narrower interval.",
            rising(found),
            f"As it widens, IPA's means are {listed(found)}.",
        ),
        statement(
            "IPA beats ZCL at every width.",
            [mean < zcl for mean in found],
            f"IPA's means are {listed(found)}, and ZCL's is {zcl:.3f}.",
        ),
    ]
    note = "The authors publish no script for this figure; their other scripts draw the width at random."
    return Findings(_figures("ipa-width", "IPA", "width", ratios), statements, [note])


def _error_trials(options: Options) -> list[Trial]:
    return _sweep(options, ((f"{1 - right:.0%}", _mixes(right=right)) for right in (0.5, 0.2, 0.1)))


def _error_findings(ratios: Ratios, options: Options) -> Findings:
    (mean, mean_words), (tail, tail_words) = _both(ratios), _both(ratios, "99th percentiles")
    zcl = across(ratios, "ZCL")[0]
    statements = [
        statement(
            "On average MIX degrades steadily as errors become more likely.",
            _rise(mean),
            f"As errors grow, {mean_words}.",
        ),
        statement(
            "Fewer errors also improve MIX's worst cases.", _rise(tail), f"As errors grow, {tail_words}."
        ),
        statement(
            "MIX beats ZCL even when most predictions are wrong.",
            [found < zcl.mean() for line in mean for found in line[1:]],
            f"As errors grow, {mean_words}, against ZCL's {zcl.mean():.3f}.",
        ),
    ]
    return Findings(_figures("mix-error", "MIX", "error probability", ratios), statements, [_NO_SCRIPT])


def _trust_trials(options: Options) -> list[Trial]:
    return _sweep(options, ((trust, _mixes(Fraction(trust))) for trust in ("0.3", "0.5", "0.9")))


def _trust_findings(ratios: Ratios, options: Options) -> Findings:
    (mean, mean_words), (tail, tail_words) = _both(ratios), _both(ratios, "worst ratios")
    statements = [
        statement(
            "With half of the predictions right, more trust improves MIX on average.",
            _rise(line[::-1] for line in mean),
            f"As trust grows, {mean_words}.",
        ),
        statement("More trust makes MIX's worst cases worse.", _rise(tail), f"As trust grows, {tail_words}."),
    ]
    return Findings(_figures("mix-trust", "MIX", "trust", ratios), statements, [_NO_SCRIPT])


def _width_trials(options: Options) -> list[Trial]:
    return _sweep(options, ((f"{width:.0%}", _mixes(width=width)) for width in (0.1, 0.3, 0.5)))


def _width_findings(ratios: Ratios, options: Options) -> Findings:
    (mean, mean_words), (tail, tail_words) = _both(ratios), _both(ratios, "99th percentiles")
    changes = [max(line) / min(line) - 1 for line in mean]
    statements = [
        statement(
            "MIX does better with a narrower interval, on average and in the worst cases.",
            _rise(mean + tail),
            f"As it widens, {mean_words}, and {tail_words}.",
        ),
        statement(
            "The width has only a slight effect on MIX's average.",
            [change < SLIGHT for change in changes],
            f"Its mean moves by {changes[0]:.1%} ({changes[1]:.1%} with the scripts' intervals); "
            f"less than {SLIGHT:.0%} counts as slight.",
        ),
    ]
    return Findings(_figures("mix-width", "MIX", "width", ratios), statements, [_NO_SCRIPT])


STUDIES = (
    Study(
        "ipa-width",
        "IPA by the width of its interval",
        "Figures 7(a) and 9",
        f"IPA gets a right interval on the synthetic instances. {_WINDOWS}",
        "width",
        _ipa_trials,
        _ipa_findings,
    ),
    Study(
        "mix-error",
        "MIX by the probability of a wrong prediction",
        "Figures 7(b) and 8(a)",
        f"MIX runs over IPA on the synthetic instances, with trust 0.9 and width 20%. {_WINDOWS}",
        "error probability",
        _error_trials,
        _error_findings,
    ),
    Study(
        "mix-trust",
        "MIX by its trust in the prediction",
        "Figures 7(c) and 8(b)",
        f"MIX runs over IPA on the synthetic instances, with width 20% and half of the intervals wrong. "
        f"{_WINDOWS}",
        "trust",
        _trust_trials,
        _trust_findings,
    ),
    Study(
        "mix-width",
        "MIX by the width of its interval",
        "Figures 8(c) and 10",
        f"MIX runs over IPA on the synthetic instances, with trust 0.9 and half of the intervals wrong. "
        f"{_WINDOWS}",
        "width",
        _width_trials,
        _width_findings,
    ),
)

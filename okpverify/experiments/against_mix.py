"""Pursuit against MIX over PP-a at equal robustness, on ordinary inputs. Not in the paper."""

from fractions import Fraction

from okpverify.algorithms.zcl import zcl_ratio
from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.experiment import JudgedStatement
from okpverify.experiments.datasets import BITCOIN
from okpverify.experiments.forecasts import EXACT, Astray, Forecast, Near
from okpverify.experiments.studied_algorithms import StudiedAlgorithm, mix, pursuits
from okpverify.experiments.study import Findings, Options, Ratios, Study, synthetic
from okpverify.experiments.summaries import TIE, listed, mean_lines, means, statement
from okpverify.experiments.trials import Fixed, Trial
from okpverify.model.numbers import ends
from okpverify.problems.setting import Span

ROBUSTNESS = {"synthetic": (10, 12, 16, 24), "Bitcoin": (6, 8, 12, 24)}
FORECASTS: dict[str, Forecast] = {
    "right": EXACT,
    "within 10%": Near(0.1),
    "too low": Astray(too_high=False),
    "too high": Astray(too_high=True),
}
LABELS = ("MIX", "pursuit", "eager pursuit")
TRUST_STEP = Fraction(1, 10**9)


def _group(source: str, kind: str, robustness: int) -> str:
    return f"{source}, {kind}, {robustness}"


def trust_for(span: Span, robustness: Fraction) -> Fraction:
    """Returns the trust at which Theorem 4.1 gives MIX this robustness, rounded down."""
    return ends(1 - zcl_ratio(*span) / robustness)[0] // TRUST_STEP * TRUST_STEP


def _settings(source: str, span: Span) -> list[tuple[str, tuple[StudiedAlgorithm, ...]]]:
    settings: list[tuple[str, tuple[StudiedAlgorithm, ...]]] = []
    for kind, forecast in FORECASTS.items():
        for robustness in ROBUSTNESS[source]:
            trust = trust_for(span, Fraction(robustness))
            algorithms = mix(trust, forecast, "pp-a"), *pursuits(forecast, Fraction(robustness))
            settings.append((_group(source, kind, robustness), algorithms))
    return settings


def _trials(options: Options) -> list[Trial]:
    settings = _settings("synthetic", (Fraction(1), Fraction(1000)))
    trials = [trial for setting in settings for trial in synthetic(options, *setting)]
    if folder := options.folder(BITCOIN):
        months = BITCOIN.months(folder), BITCOIN.weight, BITCOIN.span
        trials += [
            Fixed(group, algorithms, options.seed, *months)
            for group, algorithms in _settings("Bitcoin", BITCOIN.span)
        ]
    return trials


def _findings(ratios: Ratios, options: Options) -> Findings:
    figures: list[Drawing] = []
    statements: list[JudgedStatement] = []
    for source in ("synthetic", "Bitcoin") if options.folder(BITCOIN) else ("synthetic",):
        levels = ROBUSTNESS[source]
        for kind in FORECASTS:
            groups = [ratios[_group(source, kind, level)] for level in levels]
            lines = {label: means(group[label] for group in groups) for label in LABELS}
            name = f"pursuit-{source}-{kind}".lower().replace(" ", "-").rstrip("%")
            title = f"Pursuit against MIX: {source} instances, prediction {kind}"
            figures.append(mean_lines(name, title, "robustness", list(levels), lines))
            statements.append(
                statement(
                    f"On the {source} instances, with a prediction that is {kind}, eager pursuit's mean "
                    "ratio is no worse than MIX's.",
                    [
                        eager <= rival + TIE
                        for eager, rival in zip(lines["eager pursuit"], lines["MIX"], strict=True)
                    ],
                    f"At robustness {', '.join(map(str, levels))} the means are "
                    f"{'; '.join(f'{listed(line)} for {label}' for label, line in lines.items())}.",
                )
            )
    notes = ["These statements are this toolkit's goals for pursuit, not claims of the paper."]
    if not options.folder(BITCOIN):
        notes.append("With --data the Bitcoin months are measured too.")
    return Findings(figures, statements, notes)


STUDY = Study(
    "pursuit",
    "Pursuit against MIX at equal robustness",
    "not in the paper",
    "MIX runs over PP-a, with the trust at which Theorem 4.1 gives it the stated robustness. All three "
    "algorithms get the same point prediction: the critical value, a uniform point within 10% of it, or a "
    "uniform point between it and L (too low) or U (too high).",
    "instances, prediction, robustness",
    _trials,
    _findings,
    BITCOIN,
)

"""Pursuit with a profile against MIX, pursuit and ZCL, as the prediction's error grows. Not in the paper."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from numpy.random import default_rng

from okpverify.evidence.records.drawing import Drawing
from okpverify.evidence.records.experiment import JudgedStatement
from okpverify.experiments.against_mix import trust_for
from okpverify.experiments.datasets import BITCOIN
from okpverify.experiments.forecasts import DRAWS, Scaled
from okpverify.experiments.instances import Batch, Floats, equal_weights, power_law
from okpverify.experiments.studied_algorithms import ROBUSTNESS, ZCL, Measured, mix, pursuits
from okpverify.experiments.study import Findings, Options, Ratios, Study
from okpverify.experiments.summaries import TIE, listed, mean_lines, means, statement, worsts
from okpverify.experiments.trials import CHUNK, Trial

# The profiles, the factors and the statements were fixed before any result was seen.
PROFILES = {"linear profile": "c*error", "root profile": "c*sqrt(error)"}
_ERRORS = tuple(map(Fraction, ("1.1", "1.25", "1.5", "2", "4")))
FACTORS = (*(1 / error for error in reversed(_ERRORS)), Fraction(1), *_ERRORS)
"""The prediction is the critical value times each of these."""
RIVALS = ("MIX", "pursuit", "eager pursuit", "ZCL")
_SYNTHETIC_U = 1000


def _group(source: str, factor: Fraction) -> str:
    return f"{source}, {float(factor):.3g}"


class Erring(NamedTuple):
    group: str
    forecast: Scaled
    seed: tuple[int, int]
    size: int = 0
    """This many synthetic instances are drawn."""
    months: tuple[Floats, ...] = ()

    def measured(self) -> Measured:
        from okpverify.experiments.batches import optima
        from okpverify.experiments.measurements import measure
        from okpverify.experiments.profile_rules import measure_profile

        measured, rng = Measured(), default_rng(self.seed)
        for batch in self._batches():
            trust = trust_for(batch.span, ROBUSTNESS)
            measured.extend(
                measure(batch, [mix(trust, self.forecast, "pp-a"), *pursuits(self.forecast), ZCL], rng)
            )
            best, (L, U) = optima(batch), map(float, batch.span)
            told = self.forecast.ends(best.critical_value, L, U, rng.random((DRAWS, len(batch.values))))[0]
            for label, text in PROFILES.items():
                measured.extend(measure_profile(label, text, batch, best, told))
        return measured

    def _batches(self) -> Iterator[Batch]:
        if self.size:
            yield power_law(default_rng(self.seed), self.size, _SYNTHETIC_U)
        yield from (equal_weights(values, BITCOIN.weight, BITCOIN.span) for values in self.months)


def _trials(options: Options) -> list[Trial]:
    total, trials = options.instances, list[Trial]()
    for factor in FACTORS:
        group, forecast = _group("synthetic", factor), Scaled(float(factor))
        trials += [
            Erring(group, forecast, (options.seed, start), min(CHUNK, total - start))
            for start in range(0, total, CHUNK)
        ]
    if folder := options.folder(BITCOIN):
        months = tuple(BITCOIN.months(folder))
        trials += [
            Erring(_group("Bitcoin", factor), Scaled(float(factor)), (options.seed, 0), months=months)
            for factor in FACTORS
        ]
    return trials


def _findings(ratios: Ratios, options: Options) -> Findings:
    figures: list[Drawing] = []
    statements: list[JudgedStatement] = []
    factors, x_label = list(map(float, FACTORS)), "prediction / critical value"
    for source in ("synthetic", "Bitcoin") if options.folder(BITCOIN) else ("synthetic",):
        groups = [ratios[_group(source, factor)] for factor in FACTORS]
        for kind, summed_up in (("mean", means), ("worst", worsts)):
            lines = {label: summed_up(group[label] for group in groups) for label in (*PROFILES, *RIVALS)}
            title = f"The {kind} ratio as the prediction errs: {source} instances"
            drawn = mean_lines(f"error-{source}-{kind}".lower(), title, x_label, factors, lines)
            figures.append(drawn | {"x_scale": "log", "y_label": f"{kind} optimum / profit"})
            statements += [_no_worse(source, kind, rival, lines) for rival in RIVALS]
    notes = [
        "These statements are this toolkit's goals for profiles, not claims of the paper.",
        "The rules with a profile are told the prediction rounded to a grid, by up to 3.7%, and their steps "
        "are planned to about 2%. The other rules are told it as it is.",
    ]
    if not options.folder(BITCOIN):
        notes.append("With --data the Bitcoin months are measured too.")
    return Findings(figures, statements, notes)


def _no_worse(source: str, kind: str, rival: str, lines: dict[str, list[float]]) -> JudgedStatement:
    wrong = [at for at, factor in enumerate(FACTORS) if factor != 1]
    own, other = ([lines[label][at] for at in wrong] for label in ("linear profile", rival))
    return statement(
        f"On the {source} instances, with a wrong prediction, the linear profile's {kind} ratio is no worse "
        f"than that of {rival}.",
        [one <= theirs + TIE for one, theirs in zip(own, other, strict=True)],
        f"From the lowest prediction to the highest, it is {listed(own)} against {listed(other)}.",
    )


STUDY = Study(
    "error",
    "Profiles against MIX, pursuit and ZCL as the prediction errs",
    "not in the paper",
    "The prediction is the critical value times the stated factor, moved into the range. The linear profile "
    "is c*error and the root profile c*sqrt(error), each at the least c that can be kept. Every rule with a "
    f"prediction has the robustness {ROBUSTNESS}: the profiles are capped there, and MIX runs over PP-a with "
    "the trust that Theorem 4.1 gives for it.",
    "instances, factor",
    _trials,
    _findings,
    BITCOIN,
)

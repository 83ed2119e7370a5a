"""Section 6: the algorithms on synthetic instances, and the sweeps over U/L and omega."""

from fractions import Fraction

import numpy as np

from okpverify.experiments.forecasts import Window
from okpverify.experiments.instances import Floats
from okpverify.experiments.studied_algorithms import PP_A, PP_B, PP_N, ROBUSTNESS, ZCL, ipa, mix, pursuits
from okpverify.experiments.study import Findings, Options, Ratios, Study, synthetic
from okpverify.experiments.summaries import TIE, across, boxes, cdf, listed, means, rising, statement, worsts
from okpverify.experiments.trials import OMEGA_WINDOW, Trial

SPREADS = (300, 1000, 5000, 20000)
OMEGAS = (0.29, 0.45, 0.63, 0.78)
STEADY = 0.1
"""Means that differ by less than this share count as unchanged."""

STRICT_PP_N = PP_N._replace(label="PP-n, strict", params=(("strict", "true"),))
CDF_ENTRANTS = (ZCL, PP_N, PP_B, PP_A, ipa(0.25), mix(Fraction(9, 10), Window(0.2, right=0.5)), *pursuits())

_PURSUIT = f"Pursuit gets the exact point prediction and robustness {ROBUSTNESS}."
_PP_A_NOTE = (
    "The authors' script for this figure runs PP-a and PP-b in forms that assume one critical item; "
    "the paper's definitions are used here."
)


def _ratio_trials(options: Options) -> list[Trial]:
    return synthetic(options, "1000", (*CDF_ENTRANTS, STRICT_PP_N))


def _ratio_findings(ratios: Ratios, options: Options) -> Findings:
    (found,) = ratios.values()
    mean = dict(zip(found, means(found.values()), strict=True))
    worst = dict(zip(found, worsts(found.values()), strict=True))

    def standing(*labels: str) -> str:
        return "; ".join(
            f"{label} has mean {mean[label]:.3f} and worst {worst[label]:.3f}" for label in labels
        )

    rivals, strict = ("PP-n", "PP-b", "IPA", "MIX"), found[STRICT_PP_N.label]
    others = [mean[label] for label in ("ZCL", *rivals[1:])]
    statements = [
        statement(
            "Of the paper's algorithms with predictions, PP-a has the best mean and the best worst case.",
            [measure["PP-a"] <= measure[rival] + TIE for measure in (mean, worst) for rival in rivals],
            f"{standing('PP-a', *rivals)}.",
        ),
        statement(
            "On average PP-n beats the other algorithms, PP-a aside.",
            [mean["PP-n"] < other for other in others],
            f"PP-n's mean is {mean['PP-n']:.3f}, against {listed(others)} for ZCL, PP-b, IPA and MIX.",
        ),
        statement(
            "PP-n has a bad tail: its worst instance is worse than ZCL's.",
            [worst["PP-n"] > worst["ZCL"]],
            f"PP-n's worst ratio is {worst['PP-n']:.3f} and ZCL's is {worst['ZCL']:.3f}. The strict variant, "
            f"which refuses the critical value itself, exceeds ZCL's worst on "
            f"{np.mean(strict > worst['ZCL']):.1%} of the instances.",
        ),
        statement(
            "Even with a wide interval, IPA beats ZCL on average and in the worst case.",
            [mean["IPA"] < mean["ZCL"], worst["IPA"] < worst["ZCL"]],
            f"{standing('IPA', 'ZCL')}.",
        ),
    ]
    drawn = {studied.label: found[studied.label] for studied in CDF_ENTRANTS}
    notes = [
        "The authors' script plays a nearly strict PP-n, which takes the values above the prediction and the "
        "last item; the paper's text also takes the predicted value. Theorem A.4, that PP-n's worst case "
        "over all inputs is U/L, does not depend on this experiment.",
        _PP_A_NOTE,
        "The script gives IPA's inner ZCL the whole range instead of the interval, and draws MIX's interval "
        "right with probability 0.2 where the legend says 50%. The text and the legend are followed here.",
        "Fr2Int needs small items and every instance here has one of weight 1, so it appears in the "
        "comparisons with SENTINEL instead.",
    ]
    return Findings(
        [cdf("ratios", "Distribution of the ratio on synthetic instances", drawn)], statements, notes
    )


def _range_trials(options: Options) -> list[Trial]:
    algorithms = (ZCL, PP_B, PP_A, ipa(0.1), *pursuits())
    return [trial for U in SPREADS for trial in synthetic(options, str(U), algorithms, U)]


def _change(groups: list[Floats]) -> float:
    return max(means(groups)) / min(means(groups)) - 1


def _range_findings(ratios: Ratios, options: Options) -> Findings:
    zcl = means(across(ratios, "ZCL"))
    changes = {label: _change(across(ratios, label)) for label in ("PP-b", "PP-a", "IPA")}
    statements = [
        statement("ZCL's ratio grows with U/L.", rising(zcl), f"As U/L grows its means are {listed(zcl)}."),
        statement(
            "PP-b, PP-a and IPA are hardly affected by U/L.",
            [change < STEADY for change in changes.values()],
            "Across the sweep their means move by "
            f"{', '.join(f'{change:.1%}' for change in changes.values())}; "
            f"less than {STEADY:.0%} counts as unaffected.",
        ),
    ]
    figure = boxes("range", "The ratio as the range of values widens", "U/L", ratios, list(ratios["1000"]))
    return Findings([figure], statements, [_PP_A_NOTE])


def _omega_trials(options: Options) -> list[Trial]:
    algorithms = (ZCL, PP_N, PP_B, PP_A, *pursuits())
    return [trial for omega in OMEGAS for trial in synthetic(options, str(omega), algorithms, omega=omega)]


def _omega_findings(ratios: Ratios, options: Options) -> Findings:
    lines = {label: means(across(ratios, label)) for label in ("PP-a", "ZCL", "PP-n", "PP-b")}
    pp_a, gain = lines["PP-a"], {label: line[-1] - line[0] for label, line in lines.items()}
    statements = [
        statement(
            "PP-a does better when omega is smaller.",
            rising(pp_a),
            f"As omega grows its means are {listed(pp_a)}.",
        ),
        statement(
            "ZCL, PP-n and PP-b gain less than PP-a from a small omega.",
            [gain[label] < gain["PP-a"] for label in ("ZCL", "PP-n", "PP-b")],
            "From the least omega to the greatest, the mean changes by "
            f"{', '.join(f'{change:+.3f} for {label}' for label, change in gain.items())}.",
        ),
        statement(
            "PP-a does worse when omega is smaller (the appendix's closing remark).",
            rising(pp_a[::-1]),
            f"As omega grows PP-a's means are {listed(pp_a)}, and PP-b's are {listed(lines['PP-b'])}.",
        ),
    ]
    labels = list(next(iter(ratios.values())))
    figures = [boxes("omega", "The ratio by critical weight", "omega", ratios, labels)]
    figures += [
        cdf(f"omega-{group[2:]}", f"Distribution of the ratio at omega = {group}", found)
        for group, found in ratios.items()
    ]
    notes = [
        "The authors' script uses U = 500 and keeps wide ranges of omega, whose means are the four labels.",
        "The appendix's closing remark contradicts the sentences before it. It speaks of a 2-competitive "
        "algorithm, so it probably means PP-b.",
        _PP_A_NOTE,
    ]
    return Findings(figures, statements, notes)


STUDIES = (
    Study(
        "ratios",
        "All algorithms on synthetic instances",
        "Figure 2(a)",
        "Each instance has 150 items, with values in [1, 1000] and weights up to 1 drawn from bounded power "
        "laws. Point predictions are exact. IPA gets a right interval a quarter as wide as the range. MIX "
        "runs over IPA with trust 0.9 and an interval a fifth as wide, which is right half of the time. "
        f"{_PURSUIT}",
        "U/L",
        _ratio_trials,
        _ratio_findings,
    ),
    Study(
        "range",
        "Widening the range of values",
        "Figure 2(b)",
        "The same synthetic draws are stretched to four ranges. Point predictions are exact, and IPA gets a "
        f"right interval a tenth as wide as the range. {_PURSUIT}",
        "U/L",
        _range_trials,
        _range_findings,
    ),
    Study(
        "omega",
        "Varying the critical weight",
        "Figures 2(c) and 11",
        f"Synthetic instances with U/L = 1000 are kept if their critical weight is within {OMEGA_WINDOW} of "
        f"the stated omega. Point predictions are exact. {_PURSUIT}",
        "omega",
        _omega_trials,
        _omega_findings,
    ),
)

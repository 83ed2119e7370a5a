"""The formula that `certify --for-all` derives and proves for each rule. Prints the table of docs/for-all.md.

Usage: python benchmarks/for_all.py [WORD...]   (with words, only the rules whose names hold one)
"""

import sys

from certify import measured

RANGE, TRUST = "--for-all '0 < L < U'", "--for-all '0 < L < U' --for-all '0 < trust < 1'"
SHARE, ONE_SALE = f"{RANGE} --for-all '0 < t < 1'", "--trading --integral"
RULES = {
    "ZCL": "ZCL --for-all '0 < L <= U'",
    "ZCL on small items": f"zcl_on_small_items {RANGE} --small-items",
    "One-max search": f"one_max {RANGE} {ONE_SALE}",
    "One-min search": f"OneMin {RANGE} --buying --integral",
    "One-way trading, by threshold": f"OneWay {RANGE} --trading",
    "One-way trading, threat-based": f"ThreatBased {RANGE} --trading",
    "ECT": f"ECT {RANGE} --for-all '1/(1 + ln(U/L)) <= a < 1'",
    "Flat, then geometric": f"FlatThenGeometric {RANGE} --for-all '0 < a < 1'",
    "ZCL with a share at the prediction, robustness": f"OpenedAtThePrediction {SHARE} --untrusted",
    "One-max with a prediction, robustness": f"AdvisedOneMax {SHARE} {ONE_SALE} --untrusted",
    "One-max with a prediction, consistency": f"AdvisedOneMax {SHARE} {ONE_SALE}",
    "PP-n": f"PPn {RANGE}",
    "IPA": "IPA --for-all '0 < lower <= upper'",
    "MIX over PP-a, consistency": f"MixOverPPa {TRUST}",
    "MIX over PP-a, robustness": f"MixOverPPa {TRUST} --untrusted",
    "MIX over IPA, consistency": f"MixOverIPA {TRUST}",
    "MIX over IPA, robustness": f"MixOverIPA {TRUST} --untrusted",
}

if __name__ == "__main__":
    print("| Rule | Verdict | Formula | CPU seconds | MB |\n|" + " --- |" * 5)
    for name, arguments in RULES.items():
        if any(word in name for word in sys.argv[1:] or [""]):
            record, (_, *costs) = measured(f"examples/theorems.py:{arguments}")
            cells = name, record["verdict"], f"`{record['formula']}`", *costs
            print(f"| {' | '.join(cells)} |", flush=True)

"""The sentence that a record of `certify` or `prove` has proved."""

from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.prove import ProveRecord


def sentence_of(record: ProveRecord | CertifyRecord) -> str | None:
    """Returns what was proved, or None. A record of the first releases has no sentence, and gets one."""
    if "statement" in record:
        return record["statement"]
    setting, shown = record["setting"], f" and meets {record['bound_expression']}"
    if "certificate" not in record:
        if not (count := record["proved_items"]):
            return None
        inputs = f"of up to {count} item{'s' if count > 1 else ''}"
        lightest, tolerance, is_open = "0.001", "1e-9", bool(setting.get("untrusted"))
    else:
        if not record["certificate"]:
            return None
        if record["verdict"] != "proved" or not record["bound_expression"]:
            shown = "" if record["upper"] is None else f" and has a ratio of at most {record['upper']!r}"
        inputs, lightest, tolerance = "of any length", "1e-8", "1e-6"
        is_open = bool(record["certificate"]["open_prediction"])
    assumed = [f"on every nonempty input {inputs} that its command allows"]
    if setting.get("small_items"):
        assumed.append(f"with weights up to {lightest}")
    is_given = "prediction" in setting or "interval" in setting
    if is_open and not is_given and "range" in setting:
        # Even an untrusted prediction was taken to lie in the range.
        assumed.append(f"for predictions within [{', '.join(setting['range'])}]")
    if (is_open or is_given) and not setting.get("untrusted"):
        assumed.append("if the prediction is correct")
    return (
        f"{record['algorithm']} is feasible{shown} {', '.join(assumed)} "
        f"(in real arithmetic, within a relative {tolerance})."
    )

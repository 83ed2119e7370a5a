"""A witness record in words and rows, for the terminal and for a failed assertion."""

from fractions import Fraction
from itertools import accumulate

from okpverify.evidence import surveys
from okpverify.evidence.findings import accusations
from okpverify.evidence.limits import saved_splits
from okpverify.evidence.records import present
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.search import FindingRecord, JudgedRecord, SearchRecord
from okpverify.evidence.records.witness import WitnessRecord, result_in
from okpverify.evidence.sentences import sentence_of
from okpverify.problems.problem import NOISE, Problem
from okpverify.problems.rules import nearest_legal
from okpverify.problems.setting import SavedSetting, Setting

MAX_ROWS = 14
_ACCUSATIONS = {
    "ratio": "breaks the bound {bound}",
    "capacity": "{overfills}",
    "decision": "answers with an illegal amount",
    "not-online": "is not an online algorithm",
    "crash": "crashes on a valid instance",
}


def heading(title: str, witness: WitnessRecord) -> str:
    count, setting = len(witness["items"]), witness["setting"]
    told = ""
    if "prediction" in setting:
        told = f", prediction {setting['prediction']}"
    elif "interval" in setting:
        told = f", interval [{', '.join(setting['interval'])}]"
    wrong = " (wrong)" if told and not witness["prediction_correct"] else ""
    if setting.keys() & {"error", "critical"} and witness["critical_value"]:
        wrong = f", {_problem(setting).words.predicted} {float(witness['critical_value']):.9g}"
    return f"{title}: {_items(count, setting)}{told}{wrong}"


def columns(witness: WitnessRecord) -> list[str]:
    """Returns the headings of the rows of `steps`."""
    return list(_problem(witness["setting"]).columns.values())


def story(title: str, witness: WitnessRecord) -> str:
    """Returns the heading, the steps and the conclusion as plain text."""
    rows = [columns(witness), *steps(witness)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([heading(title, witness), *table, conclusion(witness)])


def failure(record: SearchRecord) -> str:
    """Returns a refutation as plain text, with a small witness for each finding."""
    accused = accusations(record)
    shown = {"Smallest witness": present(record["smallest"])}
    if len(accused) > 1:
        shown = {
            f"Finding {number}": one.get("smallest", one["witness"]) for number, one in enumerate(accused, 1)
        }
    summary = "\n".join([finding(record), *details(record)])
    return "\n\n".join([summary, *(story(title, witness) for title, witness in shown.items())])


def finding(record: SearchRecord | ProveRecord | CertifyRecord) -> str:
    """Returns a search record's verdict in a sentence."""
    name, bound, setting = record["algorithm"], record["bound_expression"], record["setting"]
    if record["violation"]:
        kinds = dict.fromkeys([record["violation"], *(one["violation"] for one in accusations(record))])
        accused = ", and ".join(_ACCUSATIONS[kind] for kind in kinds)
        return f"refuted: {name} {accused.format(bound=bound, overfills=_problem(setting).words.overfills)}."
    if record["method"] == "prove" or record["method"] == "certify":
        return _proof_finding(record)
    effort = f"{_counted(record['evaluations'], 'evaluation')} on up to {_items(record['longest'], setting)}"
    if "survey" in record:
        effort += f", at {_counted(len(record['survey']['visits']), 'setting')}"
    if record.get("stopped") == "hang":
        return f"unknown: {name} hangs in floats, which ended the search."
    if record["witness"] is None:
        return f"unknown: no instance could be judged after {effort}."
    if bound is None and record["ratio"] == "inf" and "mean" not in record["witness"]:
        length = _items(len(record["witness"]["items"]), setting)
        return (
            f"infinite ratio: {name} earns nothing on an instance of {length}, so it meets no bound. "
            f"It stayed feasible in {effort}."
        )
    if bound is None:
        return f"tested: {name} stayed feasible in {effort}. Its worst ratio was {_short(record['ratio'])}."
    share = 100 * _rough(record["ratio"]) / _rough(record["bound"])
    if record["witness"].get("splits"):
        last = saved_splits(record["witness"])[-1]
        reached = f"{100 * last.ratio / last.bound:.6g}% of the bound at a weight of {last.weight:.3g}"
        falling = ", an excess that shrinks with the weights" if last.excess > 0 else ""
        if record["verdict"] == "unknown":
            return f"unknown: {name} is at {reached}, and finer items would take too long to play."
        return (
            f"tested: no violation of {bound} by {name} for small items, in {effort}. "
            f"The worst reached {reached}{falling}. This is evidence, not proof."
        )
    doubt = ", which is within sampling error" if share > 100 and "mean" in record["witness"] else ""
    if record["verdict"] == "unknown":
        return (
            f"unknown: {name} reached {share:.6g}% of the bound, and there was no time to try lighter items."
        )
    if share > 100 and record["setting"].get("small_items"):
        doubt = ", at a weight that is not yet small"
    return (
        f"tested: no violation of {bound} by {name} in {effort}. "
        f"The worst reached {share:.6g}% of the bound{doubt}. This is evidence, not proof."
    )


def listed(record: JudgedRecord) -> list[str]:
    """Returns a line for each finding."""
    lines = list(map(scoped, record.get("findings", [])))
    return [f"{number}. {line}" for number, line in enumerate(lines, 1)] if len(lines) > 1 else lines


def details(record: SearchRecord | ProveRecord | CertifyRecord) -> list[str]:
    """Returns the lines that follow the verdict: each finding with its scope, and then any notes."""
    lines = listed(record)
    if "weights_tried" in record:
        lines.append(f"Weights tried: at most {', '.join(map(_as_fraction, record['weights_tried']))}.")
    return lines + surveys.lines(record) + record.get("notes", [])


def scoped(finding: FindingRecord) -> str:
    """Describes one finding in a line."""
    witness, kind = finding["witness"], finding["violation"]
    if finding["scope"] == "rounding" and "trial" not in finding:
        return f"rounding: {finding['reason']} That is not held against it."
    overfills = _problem(witness["setting"]).words.overfills
    fault = f"it {overfills if kind == 'capacity' else _ACCUSATIONS[kind]}."
    if kind == "ratio":
        fault = f"its ratio reaches {_short(witness['ratio'])}, against {_short(witness['bound_value'])}."
    elif kind == "crash":
        message = witness["fault"]["message"].rstrip(".")
        fault = f"it {'hangs' if 'still running after' in message else 'crashes'} in {message}."
    elif kind == "capacity" and "trial" in finding:
        fault = f"it {overfills}, to {_short(witness['used'], 12)}."
    if finding.get("trial") == "empty input":
        return f"empty input: {fault} {finding['reason']}"
    if "trial" in finding:
        fault = f"on {_items(len(witness['items']), witness['setting'])}, played in floats, {fault}"
    return f"{finding['scope']}: {fault} {finding['reason']}".rstrip()


def _as_fraction(weight: str) -> str:
    exactly = Fraction(weight)
    return str(exactly) if exactly.numerator == 1 else _short(weight, 3)


def _proof_finding(record: ProveRecord | CertifyRecord) -> str:
    proved = sentence_of(record)
    if record["verdict"] == "bounded":
        return f"bounded: {proved} It took {_counted(record['paths'], 'path')}."
    return f"unknown: {record['reason']}." + (f" Short of that, {proved}" if proved else "")


def steps(witness: WitnessRecord) -> list[list[str]]:
    """Returns a row for each run of like items, with the middle left out of a long instance."""
    items = [(_rough(value), _rough(weight)) for value, weight in witness["items"]]
    # An enclosure of nothing has a middle of about 1e-77.
    amounts = [amount if abs(amount) > 1e-60 else 0.0 for amount in map(_rough, witness["amounts"])]
    problem = _problem(witness["setting"]).in_floats
    answered = witness["fault"]["answered"] if "fault" in witness else len(items)
    account, filled, looks, totals = problem.opening(len(items), 0.0), 0.0, [], []
    for at, (item, amount) in enumerate(zip(items, amounts, strict=True)):
        forced = problem.traded(account, amount) - amount
        forced = forced if forced > NOISE * problem.capacity else 0.0
        account, filled = problem.after(account, item, amount), filled + amount + forced
        looks.append((*item, f"{amount:.9g}" if at < answered else "-", f"{forced:.9g}"))
        totals.append((filled, account.result + (0 if account.left else problem.closing(account, item))))
    rows, first, shown = [], 0, problem.columns
    for at, (value, weight, taken, extra) in enumerate(looks):
        if len(items) <= MAX_ROWS or at + 1 == len(items) or looks[at + 1] != looks[at]:
            cells = {"item": f"{first + 1}-{at + 1}" if first < at else str(at + 1), "value": _in_full(value)}
            cells |= {"weight": _short(weight), "taken": taken, "forced": extra}
            cells |= {"filled": _short(totals[at][0]), "result": _short(totals[at][1])}
            rows.append([cells[column] for column in shown])
            first = at + 1
    if len(rows) > MAX_ROWS:
        rows[MAX_ROWS // 2 : -MAX_ROWS // 2] = [["..."] + [""] * (len(shown) - 1)]
    return rows


def conclusion(witness: WitnessRecord) -> str:
    if "fault" in witness:
        return witness["fault"]["message"]
    problem, mean, forced = _problem(witness["setting"]), witness.get("mean"), ""
    words, capacity = problem.words, float(problem.capacity)
    if witness["violation"] == "capacity":
        # A negative amount may take some back, so the total need not show it.
        peak = max(accumulate(map(_rough, witness["amounts"])))
        fill = peak if peak > _rough(witness["used"]) * (1 + NOISE) else witness["used"]
        return f"It {words.overfill.format(fill=_short(fill, 12), capacity=_short(capacity))}."
    if witness["violation"] == "decision":
        return _worst_decision(problem.in_floats, witness)
    if problem.has_deadline and (rest := capacity - _rough(witness["used"])) > NOISE * capacity:
        forced = words.forced.format(rest=_short(rest)) + " "
    result = f"{'mean ' if mean else ''}{words.result} {_short(result_in(witness))}"
    text = f"{forced}Optimum {_short(witness['optimum'])}, {result}: ratio {_short(witness['ratio'])}"
    if mean:
        low, high = (_short(end, 4) for end in mean["ratio_interval"])
        text += f" (from {low} to {high} at {100 * mean['confidence']:g}% confidence, {mean['runs']:,} runs)"
    if witness["bound_value"] is not None:
        text += f", against the bound {_short(witness['bound_value'])}"
    if len(witness.get("splits", [])) > 1:
        finer = (f"{split.ratio:.6g} at {split.weight:.3g}" for split in saved_splits(witness)[1:])
        text += f". Split into lighter items, its ratio is {', '.join(finer)}"
    return f"{text}."


def _worst_decision(problem: Problem, witness: WitnessRecord) -> str:
    amounts = list(map(_rough, witness["amounts"]))
    items = [(_rough(value), _rough(weight)) for value, weight in witness["items"]]
    account, judged = problem.opening(len(items), 0.0), []
    for at, (item, amount) in enumerate(zip(items, amounts, strict=True)):
        limits = problem.step_limits(account, item)
        judged.append((-abs(amount - nearest_legal(limits, amount)), at, limits))
        account = problem.after(account, item, amount)
    _, at, limits = min(judged)
    taking, weight = problem.words.taking(_short(amounts[at], 12), at + 1), items[at][1]
    if problem.weight is not None:
        return f"It {taking}; an amount must be {limits.in_words('0', _short(limits.most, 12))}."
    allowed = limits.in_words("0", "the weight" if limits.most == weight else _short(limits.most, 12))
    hint = " To take all of an item, answer True or its weight, not 1." if set(amounts) - {0} == {1} else ""
    return f"It {taking}, which weighs {_short(weight, 12)}; an amount must be {allowed}.{hint}"


def _problem(setting: SavedSetting) -> Problem:
    return Setting.of(**setting).problem


def _items(count: int, setting: SavedSetting) -> str:
    return _counted(count, _problem(setting).words.item)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _rough(number: str | float | None) -> float:
    return float(Fraction(number)) if isinstance(number, str) and "/" in number else float(present(number))


def _in_full(value: float) -> str:
    """Writes every digit, since a value may differ from the next or the prediction only in its last."""
    return repr(value).removesuffix(".0")


def _short(number: str | float | None, digits: int = 9) -> str:
    return f"{_rough(number):.{digits}g}"

"""The few lines that first show a record: its verdict, its figure, how the code was read, and what next."""

import shlex

from okpverify.evidence import certifications, narration
from okpverify.evidence.records.certify import CertifyRecord
from okpverify.evidence.records.game import FiledGame
from okpverify.evidence.records.prove import ProveRecord
from okpverify.evidence.records.run import RunRecord
from okpverify.evidence.records.search import SearchRecord
from okpverify.evidence.records.witness import result_in
from okpverify.evidence.shells import command_line
from okpverify.problems.setting import Setting
from okpverify.usercode import reading_lines

_EFFORT_FLAGS = ("--method", "--seed", "--budget", "--seconds", "--items")
_SHOWN_DIGITS = 60
_CUT_SHORT = {
    "seconds": "The time cap ended the search before its budget did, so another run may find something else.",
    "interrupt": "Interrupted. This is the best result so far.",
}


def of_search(record: SearchRecord | ProveRecord | CertifyRecord) -> list[str]:
    lines = [narration.finding(record), *narration.details(record), *reading_lines(record)]
    stopped = str(record.get("stopped"))
    return [*lines, _CUT_SHORT[stopped]] if stopped in _CUT_SHORT else lines


def of_certification(record: CertifyRecord) -> list[str]:
    headline = certifications.headline(record)
    if record["violation"]:
        return [*of_search(record | {"stopped": None}), *headline[1:]]
    return [*headline, *certifications.limits(record), *record["notes"], *reading_lines(record)]


def next_step(record: SearchRecord | ProveRecord | CertifyRecord) -> str | None:
    """Names the command that could say more, if this one neither proved nor refuted."""
    is_loose = record["method"] == "certify" and certifications.is_loose(record)
    if record["violation"] or (record["verdict"] == "proved" and not is_loose):
        return None
    # `prove` and `certify` give up on code that `search` can still play.
    verb = (
        "search"
        if is_loose or (record["verdict"] == "unknown" and record["method"] in ("prove", "certify"))
        else "certify"
    )
    words = shlex.split(record["command"])[2:]
    kept = [
        word
        for before, word in zip(["", *words], words, strict=False)
        if not {before, word} & {*_EFFORT_FLAGS}
    ]
    aim = "look for a worse input" if verb == "search" else "try to prove it for inputs of any length"
    return f"Next, {aim}: {command_line(['okpverify', verb, *kept])}"


def of_run(record: RunRecord) -> list[str]:
    result = Setting.of(**record["setting"]).problem.words.result
    figures = {"ratio": record["ratio"], result: result_in(record), "optimum": record["optimum"]}
    figures |= {"bound": record["bound"]} if record["bound"] is not None else {}
    listed = ", ".join(f"{name} {float(figure or 0):.6g}" for name, figure in figures.items())
    return [
        f"{record['verdict']}: {record['message']}",
        f"{record['algorithm']}: {listed}.",
        *record["notes"],
    ]


def of_game(record: FiledGame) -> list[str]:
    value, exact, limit = record["value"], record["exact"], record["limit"]
    if exact is None:
        certainty = f"certified between {record['lower']} and {record['upper']}"
    else:
        certainty = f"exactly {exact}" if len(exact) <= _SHOWN_DIGITS else "--json has the exact fraction"
    rivals = "algorithm" if record["robustness"] is None else f"{record['robustness']}-robust algorithm"
    is_whole = record["setting"].get("integral")
    rivals = f"deterministic {rivals}" if is_whole else f"{rivals}, randomized or not,"
    lines = [
        f"value: {value:.9g} ({certainty})",
        f"No {rivals} does better on this {record['nodes']:,}-node game.",
    ]
    if "prediction" in record["setting"] and "--prediction" not in shlex.split(record["command"]):
        lines.append(f"worst point prediction: {record['setting']['prediction']}")
    if limit is not None:
        lines.append(
            f"limit over all inputs: {limit:.9g} (this grid is {max(0, 1 - value / limit):.3%} below)"
        )
    return lines

"""Putting saved obligations to the solvers again."""

import re
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec

from okpverify.checking.replay.findings import Replay, label
from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.verdicts import obligations_of
from okpverify.execution.executor import Executor
from okpverify.proofs import kernel, second_opinion

_COMMAND = re.compile(r"\((set-logic QF_NRA\)|declare-const |define-fun |assert |check-sat\))")


def is_plain_script(text: str) -> bool:
    """Tells whether the text only declares and asserts. Solvers have commands that read and write files."""
    if re.search(r'["|]', re.sub(r";.*", "", text)) or re.search(r"[^\n -~]", text):
        return False
    for line in text.splitlines():
        code, depth = line.partition(";")[0].rstrip(), 0
        for position, character in enumerate(code, 1):
            depth += (character == "(") - (character == ")")
            if (depth == 0) != (position == len(code)):
                return False
        if not _COMMAND.match(code):
            return False
    return True


def rerun_obligations(
    claims: list[ClaimRecord],
    executor: Executor,
    use_solvers: bool,
    progress: Callable[[int, int], None],
    found: Replay,
) -> None:
    uses: dict[str, list[tuple[str, str]]] = {}
    for claim in claims:
        for position, entry in enumerate(claim["evidence"]):
            for item in obligations_of(entry):
                if item["answer"] in ("sat", "unsat"):
                    name = f"{label(claim, position)}: {item['name']}"
                    uses.setdefault(item["smtlib"], []).append((name, item["answer"]))
    for text in [text for text in uses if not is_plain_script(text)]:
        found.fail(uses.pop(text)[0][0], "its SMT-LIB text holds more than declarations and assertions")
    if not uses:
        return
    if not (use_solvers and _installed("z3")):
        cause = "z3 is not installed" if use_solvers else "no solver was asked for"
        found.skip(f"{len(uses)} obligations", cause, inconclusive=use_solvers)
        return
    texts, unconfirmed = list(uses), 0
    for done, (index, answers) in enumerate(executor.run(_solve, texts), 1):
        progress(done, len(texts))
        for solver, answer in answers.items():
            wrong = [name for name, recorded in uses[texts[index]] if answer not in (recorded, "unknown")]
            if wrong:
                found.fail(wrong[0], f"{solver} answers {answer}, not what is recorded")
            elif answer != "unknown":
                found.rechecked[f"obligations, by {solver}"] += 1
            elif solver == "z3":
                found.skip(uses[texts[index]][0][0], "z3 gave up", inconclusive=True)
            else:
                unconfirmed += 1
    if unconfirmed or not _installed("cvc5"):
        cause = "cvc5 gave up" if unconfirmed else "the cvc5 extra is not installed"
        found.notes.append(f"{unconfirmed or len(uses)} obligations have no second solver's answer: {cause}")


@cache
def _installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def _solve(text: str) -> dict[str, str]:
    try:
        answers: dict[str, str] = {"z3": kernel.solvers.z3_answer(text)}
    except kernel.solvers.UnreadableError:
        return {"z3": "that the text is not valid SMT-LIB"}
    return answers | ({"cvc5": second_opinion.cvc5_answer(text)} if _installed("cvc5") else {})

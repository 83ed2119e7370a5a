"""cvc5 as a second solver.

Its strongest method for polynomials ignores every limit, so this file also runs as a killable process.
"""

import subprocess
import sys

LINEARISATION = {"nl-cov": "false", "nl-ext": "full", "nl-ext-tplanes": "true", "rlimit-per": "20000"}
COVERING_SECONDS = 1.5


def cvc5_answer(text: str) -> str:
    """Asks cvc5 about an obligation. Its time limit can cost a confirmation, but never changes a verdict."""
    answer = _answer(text, LINEARISATION)
    if answer != "unknown":
        return answer
    try:
        child = [sys.executable, "-P", __file__]
        answer = subprocess.run(
            child, input=text, capture_output=True, text=True, timeout=COVERING_SECONDS
        ).stdout
    except subprocess.TimeoutExpired:
        return "unknown"
    return answer if answer in ("sat", "unsat") else "unknown"


def _answer(text: str, options: dict[str, str]) -> str:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    for name, value in options.items():
        solver.setOption(name, value)
    parser, printed = cvc5.InputParser(solver), ""
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
    try:
        while not (command := parser.nextCommand()).isNull():
            printed = command.invoke(solver, parser.getSymbolManager()).strip()
    except RuntimeError:
        return "unknown"
    return printed if printed in ("sat", "unsat") else "unknown"


if __name__ == "__main__":
    sys.stdout.write(_answer(sys.stdin.read(), {}))

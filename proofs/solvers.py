"""Running SMT-LIB text through z3 or cvc5, under limits that count work rather than time."""

import re
from typing import Any, Literal, TypeAlias

Answer: TypeAlias = Literal["sat", "unsat", "unknown"]

Z3_RESOURCE_LIMIT = 1_000_000
"""For the largest attempt, in z3's own units of work."""
CVC5_RESOURCE_LIMIT = 300_000
BACKSTOP_MILLISECONDS = 60_000
"""The solvers do not count all their work, so a clock backs the limits up. No shipped proof comes near it."""

# (engine, divisor of the limit). nlsat undercounts its work on large polynomials, so it gets little.
_ATTEMPTS = (("smt", 50), ("qfnra-nlsat", 25), *[("smt", 5)] * 8, ("qfnra-nlsat", 5), *[("smt", 1)] * 4)
_COMMAND = re.compile(r"\((set-logic QF_NRA\)|declare-const |define-fun |assert |check-sat\))")


class UnreadableError(ValueError):
    """The text is not valid SMT-LIB."""


def is_plain_script(text: str) -> bool:
    """Whether the text only declares and asserts. Solvers have commands that read and write files."""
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


def z3_answer(text: str, resource_limit: int | None = None) -> Answer:
    return z3_model(text, resource_limit)[0]


def z3_model(text: str, resource_limit: int | None = None) -> tuple[Answer, Any]:
    """Restarts with new seeds, since the work that a nonlinear problem takes is mostly luck.

    z3's own default for this logic switches engines by the clock, so its answers depend on the machine.
    """
    import z3

    for seed, (engine, share) in enumerate(_ATTEMPTS):
        context = z3.Context()
        seeded = {"random_seed" if engine == "smt" else "seed": seed}
        solver = z3.With(z3.Tactic(engine, context), **seeded).solver()
        limit = max(1, (resource_limit or Z3_RESOURCE_LIMIT) // share)
        solver.set(rlimit=limit, timeout=BACKSTOP_MILLISECONDS, ctrl_c=False)
        try:
            solver.from_string(text)
        except z3.Z3Exception as error:
            raise UnreadableError(str(error)) from None
        answer = solver.check()
        if answer != z3.unknown:
            return ("sat", solver.model()) if answer == z3.sat else ("unsat", None)
    return "unknown", None


def cvc5_answer(text: str) -> Answer:
    import cvc5

    for options in ({}, {"nl-ext-tplanes": "true", "nl-cov": "false", "nl-ext": "full"}):
        solver = cvc5.Solver(cvc5.TermManager())
        limits = {"rlimit-per": str(CVC5_RESOURCE_LIMIT), "tlimit-per": str(BACKSTOP_MILLISECONDS)}
        for name, value in {**limits, **options}.items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "obligation")
        printed = ""
        while not (command := parser.nextCommand()).isNull():
            printed = command.invoke(solver, parser.getSymbolManager()).strip()
        if printed in ("sat", "unsat"):
            return "sat" if printed == "sat" else "unsat"
    return "unknown"

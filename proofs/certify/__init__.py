"""`certify`: the competitive ratio of a user's code, for inputs of any length.

interpreter/ reads one step out of the code, and statement.py, with objectives.py, says what is claimed of
it. Those are trusted.
invariants/ guesses a plan from runs on numbers, and argument/ turns the plan into a theorem of the kernel.
approaches/ holds what those two do differently for each problem.
"""

from . import for_all, records
from .attempts import Attempt, attempt
from .interpreter.extraction.steps import digest_of, digest_of_all, step_of
from .objectives import check_covered
from .statement import Statement
from .step import UnprovedError
from .strategy import meets

__all__ = [
    "Attempt",
    "Statement",
    "UnprovedError",
    "attempt",
    "check_covered",
    "digest_of",
    "digest_of_all",
    "for_all",
    "meets",
    "records",
    "step_of",
]

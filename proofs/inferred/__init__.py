"""`certify`: the competitive ratio of a user's code, for inputs of any length.

executing/ reads one step out of the code, and statement.py says what is claimed of it. Those two are trusted.
proposing/ guesses a plan from runs on numbers, and arguing/ turns the plan into a theorem of the kernel.
"""

from . import records
from .attempting import Attempt, attempt
from .certifying import meets
from .executing.extracting import digest_of, digest_of_all, step_of
from .statement import Statement
from .step import UnprovedError

__all__ = [
    "Attempt",
    "Statement",
    "UnprovedError",
    "attempt",
    "digest_of",
    "digest_of_all",
    "meets",
    "records",
    "step_of",
]

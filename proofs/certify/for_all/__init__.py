"""`certify --for-all`: a theorem with its symbols left in. Only statement.py is trusted here.

guessing/ reads the rule's levels, an invariant and a formula from the step. theorem.py and climbs.py argue
from those in the kernel, and solving/ decides each fact that they ask for.
"""

from . import records
from .attempts import attempt, step_of

__all__ = ["attempt", "records", "step_of"]

"""A user's own algorithm: loading it, reading its conventions, and playing it under guard."""

from okpverify.usercode.algorithm import UserAlgorithm, user_code
from okpverify.usercode.chance import Chance
from okpverify.usercode.guard import CALL_SECONDS, CLOCK, USER_ERRORS, Guard
from okpverify.usercode.misreading import as_returned, check_as_read, reading_lines
from okpverify.usercode.reading.caller import Caller
from okpverify.usercode.reading.shapes import UnreadableError
from okpverify.usercode.session import Session, play_user
from okpverify.usercode.subjects import load_algorithm, subject_of

__all__ = [
    "CALL_SECONDS",
    "CLOCK",
    "USER_ERRORS",
    "Caller",
    "Chance",
    "Guard",
    "Session",
    "UnreadableError",
    "UserAlgorithm",
    "as_returned",
    "check_as_read",
    "load_algorithm",
    "play_user",
    "reading_lines",
    "subject_of",
    "user_code",
]

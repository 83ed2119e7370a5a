"""A user's own algorithm: loading it, giving it its arguments, and playing it under guard."""

from okpverify.usercode.algorithm import UserAlgorithm, free_prediction, load_algorithm, subject_of
from okpverify.usercode.calling import Caller, UnreadableError
from okpverify.usercode.chance import Chance
from okpverify.usercode.guard import CALL_SECONDS, CLOCK, USER_ERRORS, Guard
from okpverify.usercode.misreading import check_as_read, reading_lines
from okpverify.usercode.playing import Fault, Played, Session, offer_of, play_user

__all__ = [
    "CALL_SECONDS",
    "CLOCK",
    "USER_ERRORS",
    "Caller",
    "Chance",
    "Fault",
    "Guard",
    "Played",
    "Session",
    "UnreadableError",
    "UserAlgorithm",
    "check_as_read",
    "free_prediction",
    "load_algorithm",
    "offer_of",
    "play_user",
    "reading_lines",
    "subject_of",
]

"""A user's own algorithm: loading it, giving it its arguments, and playing it under guard."""

from okpverify.usercode.algorithm import UserAlgorithm, free_prediction, load_algorithm, subject_of
from okpverify.usercode.guard import CALL_SECONDS, CLOCK, USER_ERRORS, Guard
from okpverify.usercode.playing import Fault, Played, Session, offer_of, play_user

__all__ = [
    "CALL_SECONDS",
    "CLOCK",
    "USER_ERRORS",
    "Fault",
    "Guard",
    "Played",
    "Session",
    "UserAlgorithm",
    "free_prediction",
    "load_algorithm",
    "offer_of",
    "play_user",
    "subject_of",
]

"""A user's own algorithm: loading it, giving it its arguments, and playing it under guard."""

from okpverify.algorithms.user.algorithm import UserAlgorithm, free_prediction, load_algorithm, subject_of
from okpverify.algorithms.user.guard import CALL_SECONDS, CLOCK, USER_ERRORS, Guard
from okpverify.algorithms.user.playing import Fault, Played, Session, offer_of, play_user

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

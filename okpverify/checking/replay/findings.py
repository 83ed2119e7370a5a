"""What a replay has rechecked, what it has not, and what failed."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypedDict, TypeVar

from okpverify.evidence.records.claim import ClaimRecord
from okpverify.evidence.witness import EvidenceError
from okpverify.model.errors import InputError

_Checked = TypeVar("_Checked")
_Outcome = TypeVar("_Outcome")


class Remark(TypedDict):
    entry: str
    cause: str


@dataclass
class Replay:
    rechecked: Counter[str] = field(default_factory=Counter)
    failures: list[Remark] = field(default_factory=list)
    not_rechecked: list[Remark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    inconclusive: bool = False
    """Whether a verdict rests on something that could have been rechecked, but not here."""

    def fail(self, entry: str, cause: object) -> None:
        self.failures.append({"entry": entry, "cause": str(cause)})

    def skip(self, entry: str, cause: str, *, inconclusive: bool = False) -> None:
        self.not_rechecked.append({"entry": entry, "cause": cause})
        self.inconclusive |= inconclusive

    def attempt(
        self, entry: str, kind: str | None, recheck: Callable[[_Checked], _Outcome], record: _Checked
    ) -> _Outcome | None:
        try:
            outcome = recheck(record)
        except (EvidenceError, InputError) as error:
            self.fail(entry, error)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            self.fail(entry, f"it is malformed ({type(error).__name__}: {error})")
        else:
            self.rechecked.update([kind] if kind else [])
            return outcome
        return None


def label(claim: ClaimRecord, position: int) -> str:
    return f"{claim['id']}, evidence[{position}] ({claim['evidence'][position]['name']})"

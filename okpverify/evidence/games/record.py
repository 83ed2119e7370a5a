"""A solved game as a record, and the checker for it. Nothing here solves anything."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from okpverify.evidence.games.certificate import Dual, forced_ratio, played
from okpverify.evidence.games.limit import game_limit
from okpverify.evidence.games.nodes import Game
from okpverify.evidence.games.numbers import as_fraction, read_number, written
from okpverify.evidence.games.tree import build_game, make_sequences
from okpverify.evidence.records.game import GameRecord
from okpverify.evidence.witness import EvidenceError, agree
from okpverify.model.errors import InputError
from okpverify.model.items import Instance, spelled_items
from okpverify.model.notation import exact, figure, spelled
from okpverify.model.numbers import Number
from okpverify.problems.setting import Setting

MAX_GAP = Fraction(1, 10**9)
_NODE_KEY = re.compile(r"0|[1-9]\d{0,8}", re.ASCII)


class Solution(NamedTuple):
    lower: Fraction
    upper: Fraction
    strategy: Sequence[Fraction | None]
    dual: Dual


class Checked(NamedTuple):
    game: Game
    solution: Solution
    amounts: list[Fraction]
    """What the strategy takes at each node."""


def game_record(
    sequences: Sequence[Instance], setting: Setting, complete_only: bool, game: Game, solution: Solution
) -> GameRecord:
    lower, upper, strategy, dual = solution
    spell = as_fraction if lower == upper else written
    ratio, robustness, capacity = ({str(at): written(part[at]) for at in sorted(part)} for part in dual)
    return {
        "value": float((lower + upper) / 2),
        "exact": spell(lower) if lower == upper else None,
        "lower": spell(lower),
        "upper": spell(upper),
        "nodes": len(game.nodes),
        "setting": setting.to_json(),
        "robustness": None if game.robustness is None else spelled(game.robustness),
        "complete_only": complete_only,
        "sequences": [spelled_items(sequence) for sequence in sequences],
        "certificate": {
            "strategy": [None if amount is None else written(amount) for amount in strategy],
            "ratio": ratio,
            "robustness": robustness,
            "capacity": capacity,
        },
    }


def verify(game: Game, solution: Solution) -> list[Fraction]:
    """Returns the strategy's amounts, once it and the multipliers have been shown to give the bounds."""
    lower, upper, strategy, dual = solution
    if not 1 <= lower <= upper <= lower + MAX_GAP:
        raise EvidenceError(f"lower and upper are not in order from 1 and within {float(MAX_GAP):g}")
    amounts = played(game, strategy, upper)
    if (forced := forced_ratio(game, dual)) < lower:
        raise EvidenceError(f"the multipliers force a ratio of {figure(forced)}, which is less than lower")
    return amounts


def recheck_game(record: GameRecord) -> Checked:
    """Raises EvidenceError, naming the node or field, unless every figure follows from the sequences."""
    setting, game = _game(record)
    if _field(record, "nodes", int) != len(game.nodes):
        raise EvidenceError(f"nodes is {record['nodes']}, but the sequences have {len(game.nodes)} prefixes")
    certificate = _field(record, "certificate", dict)
    solution = Solution(
        read_number(record.get("lower"), "lower"),
        read_number(record.get("upper"), "upper"),
        _strategy(_field(certificate, "strategy", list), game),
        Dual(*(_multipliers(_field(certificate, name, dict), name, game) for name in Dual._fields)),
    )
    amounts = verify(game, solution)
    stated = _field(record, "exact", str, type(None))
    if stated is not None and not solution.lower == read_number(stated, "exact") == solution.upper:
        raise EvidenceError("exact is not equal to both lower and upper")
    _compare(record, "value", (solution.lower + solution.upper) / 2)
    if record.get("limit") is not None:
        try:
            _compare(record, "limit", game_limit(setting, game.robustness))
        except InputError as error:
            raise EvidenceError(f"limit: {error}") from None
    return Checked(game, solution, amounts)


def _compare(record: GameRecord, name: str, fresh: Number) -> None:
    if not agree(_field(record, name, float, int), figure(fresh)):
        raise EvidenceError(f"{name} is {figure(fresh)} on replay, not {record.get(name)}")


def _field(holder: Any, name: str, *types: type) -> Any:
    if not isinstance(holder, dict) or name not in holder or type(holder[name]) not in types:
        raise EvidenceError(f"{name} is missing or has the wrong type")
    return holder[name]


def _game(record: GameRecord) -> tuple[Setting, Game]:
    try:
        setting = Setting.of(**_field(record, "setting", dict))
    except (InputError, TypeError, AttributeError, LookupError) as error:
        raise EvidenceError(f"setting is not valid: {error}") from None
    if not isinstance(setting.untrusted, bool):
        raise EvidenceError("setting is not valid: untrusted is not true or false")
    robustness = _field(record, "robustness", str, type(None))
    if (stride := _field(record, "stride", int) if "stride" in record else 1) < 1:
        raise EvidenceError("stride is not positive")
    try:
        return setting, build_game(
            make_sequences(_field(record, "sequences", list)),
            setting,
            None if robustness is None else exact(robustness, "robustness"),
            _field(record, "complete_only", bool),
            stride,
        )
    except InputError as error:
        raise EvidenceError(str(error)) from None


def _strategy(entries: list[Any], game: Game) -> list[Fraction | None]:
    if len(entries) != len(game.nodes):
        raise EvidenceError(f"strategy has {len(entries)} entries for {len(game.nodes)} nodes")
    return [
        None if entry is None else read_number(entry, f"strategy at {game.name(index)}")
        for index, entry in enumerate(entries)
    ]


def _multipliers(entries: dict[Any, Any], name: str, game: Game) -> dict[int, Fraction]:
    for key in entries:
        if not (isinstance(key, str) and _NODE_KEY.fullmatch(key) and int(key) < len(game.nodes)):
            raise EvidenceError(f"{name} multipliers name {str(key)[:20]!r}, which is not a node")
    return {
        int(key): read_number(entry, f"{name} multiplier at {game.name(int(key))}")
        for key, entry in entries.items()
    }

"""`game`: the best ratio that any algorithm can reach on a family of inputs."""

import shlex
from pathlib import Path
from typing import Any

from okpverify.adversaries import game as games
from okpverify.api.result import Result
from okpverify.evidence import summaries
from okpverify.evidence.games.limit import game_limit
from okpverify.evidence.games.record import recheck_game
from okpverify.evidence.records.drawing import Drawing, SavedSeries
from okpverify.evidence.records.game import FiledGame
from okpverify.files.games import read_game
from okpverify.model.errors import InputError
from okpverify.model.flags import SETTING, Given, Group, as_words, spread
from okpverify.model.notation import exact
from okpverify.problems.setting import Setting
from okpverify.report.drawings import curves, thinned


@spread(flags=Group(SETTING).without("params", "error", "critical"))
def game(
    file: Any = None,
    *,
    flags: Given,
    robustness: Any = None,
    steps: int | None = None,
    complete_only: bool = False,
) -> Result:
    """Solves a game, and returns the record that `okpverify game --json` prints.

    `file` is the path of a game file, or its sequences of (value, weight) pairs. Without it, the game is the
    hard family for the setting, in about `steps` steps. The result's "value" is the best ratio, which keeps
    `robustness` too. Nothing is written to disk. Bad input raises InputError.
    """
    record = solved_game(file, flags, robustness, steps, complete_only)
    return Result(record, summaries.of_game(record), _drawing(record))


def solved_game(
    file: Any, flags: Given, robustness: Any, steps: int | None, complete_only: bool
) -> FiledGame:
    setting = Setting.of(**flags)
    gamma = None if robustness is None else exact(robustness, "robustness")
    if file is not None and steps is not None:
        raise InputError("--steps sets the fineness of the hard family, so it cannot go with a game file")
    if file is None and complete_only:
        raise InputError("--complete-only needs a game file")
    if file is None:
        setting = games.hard_setting(setting, gamma)
        family = games.hard_family(setting, gamma, steps)
        solved = games.solve_game(family, setting, gamma, stride=setting.problem.least_length)
    else:
        is_path = isinstance(file, str | Path)
        sequences = read_game(Path(file)) if is_path else file
        file = str(file) if is_path else "sequences"
        try:
            solved = games.solve_game(sequences, setting, gamma, complete_only=complete_only)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    own = {"--robustness": robustness, "--steps": steps, "--complete-only": complete_only}
    line = _command_line(file, flags, own)
    best = game_limit(setting, gamma) if file is None else None
    limit = None if best is None else float(best)
    return {"id": line.removeprefix("okpverify "), "command": line, "limit": limit, **solved}


def _command_line(file: str | None, flags: Given, own: dict[str, Any]) -> str:
    # The line is the record's id, so its words keep the order in which they have been saved.
    words = ["okpverify", "game", *as_words(SETTING[:3], flags)]
    for flag, given in own.items():
        words += [flag] if given is True else [flag, str(given)] if given else []
    words += as_words(SETTING[3:], flags)
    if file is not None:
        words.insert(2, f"./{file}" if file.startswith("-") else file)
    return shlex.join(words)


def _drawing(record: FiledGame) -> Drawing:
    solved, _, amounts = recheck_game(record)
    fills = [0.0] * (len(amounts) + 1)
    for at, (node, amount) in enumerate(zip(solved.nodes, amounts, strict=True)):
        fills[at] = fills[node.parent] + float(amount)
    shown = thinned(len(amounts))
    x, y = [fills[at] for at in shown], [float(solved.nodes[at].value) for at in shown]
    strategy: SavedSeries = {"label": "the best strategy", "x": x, "y": y, "style": "points"}
    return curves("The best strategy", f"{solved.problem.words.taken} so far", "value on offer", strategy)

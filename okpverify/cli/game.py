"""`okpverify game`: the best ratio that any algorithm can reach on a family of inputs."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.conclusion import finish
from okpverify.cli.output import Exit, print_json, print_table, shown
from okpverify.model.errors import InputError
from okpverify.model.flags import SETTING, Given, Group, as_words

if TYPE_CHECKING:
    from okpverify.evidence.records.game import FiledGame

SHOWN_NODES = 12
SHOWN_DIGITS = 60


@options.taking(flags=Group(SETTING).without("params", "error", "critical"))
def command(
    file: Annotated[
        str | None, Argument(metavar="[FILE]", help="A game file. Default: the hard family for the setting.")
    ] = None,
    *,
    flags: Given,
    robustness: Annotated[
        str | None, Option("--robustness", metavar="G", help="A ratio to keep on every prefix as well.")
    ] = None,
    steps: Annotated[
        int | None,
        options.whole("--steps", least=0, help="Steps in the hard family's ramps. Default: enough for 0.2%."),
    ] = None,
    complete_only: Annotated[
        bool, Option("--complete-only", help="Measure the ratio only where a sequence of the file ends.")
    ] = False,
    as_json: options.Json = False,
    out: options.Out = options.DEFAULT_OUT,
) -> int:
    """Find the best ratio that any algorithm can reach on a family of inputs, with a certificate."""
    from okpverify.adversaries import game
    from okpverify.evidence.games.limit import game_limit
    from okpverify.evidence.results import FILE_NAME, existing_results
    from okpverify.files.games import read_game
    from okpverify.model.notation import exact
    from okpverify.problems.setting import Setting

    setting = Setting.of(**flags)
    gamma = None if robustness is None else exact(robustness, "robustness")
    if file is not None and steps is not None:
        raise InputError("--steps sets the fineness of the hard family, so it cannot go with a game file")
    if file is None and complete_only:
        raise InputError("--complete-only needs a game file")
    existing_results(out)
    if file is None:
        setting = game.hard_setting(setting, gamma)
        family = game.hard_family(setting, gamma, steps)
        solved = game.solve_game(family, setting, gamma, stride=setting.problem.least_length)
    else:
        sequences = read_game(Path(file))
        try:
            solved = game.solve_game(sequences, setting, gamma, complete_only=complete_only)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    own = {"--robustness": robustness, "--steps": steps, "--complete-only": complete_only}
    line = _command_line(file, flags, own)
    best = game_limit(setting, gamma) if file is None else None
    limit = None if best is None else float(best)
    record: FiledGame = {"id": line.removeprefix("okpverify "), "command": line, "limit": limit, **solved}

    def show(_: object) -> None:
        if as_json:
            print_json(record)
            return
        _print_value(record, chose_prediction=setting.prediction is not None and flags["prediction"] is None)
        _print_nodes(record)
        print(f"\ncertificate: {out / FILE_NAME}")

    finish(out, "games", [record], show)
    return Exit.FINE


def _command_line(file: str | None, flags: Given, own: dict[str, Any]) -> str:
    # The line is the record's id, so its words keep the order in which they have been saved.
    words = ["okpverify", "game", *as_words(SETTING[:3], flags)]
    for flag, given in own.items():
        words += [flag] if given is True else [flag, str(given)] if given else []
    words += as_words(SETTING[3:], flags)
    if file is not None:
        words.insert(2, f"./{file}" if file.startswith("-") else file)
    return shlex.join(words)


def _print_value(record: "FiledGame", chose_prediction: bool) -> None:
    value, exact, limit = record["value"], record["exact"], record["limit"]
    if exact is None:
        certainty = f"certified between {record['lower']} and {record['upper']}"
    else:
        certainty = f"exactly {exact}" if len(exact) <= SHOWN_DIGITS else "--json has the exact fraction"
    print(f"value: {shown(value)} ({certainty})")
    rivals = "algorithm" if record["robustness"] is None else f"{record['robustness']}-robust algorithm"
    rivals = (
        f"deterministic {rivals}" if record["setting"].get("integral") else f"{rivals}, randomized or not,"
    )
    print(f"No {rivals} does better on this {record['nodes']:,}-node game.")
    if chose_prediction:
        print(f"worst point prediction: {record['setting']['prediction']}")
    if limit is not None:
        print(f"limit over all inputs: {shown(limit)} (this grid is {max(0, 1 - value / limit):.3%} below)")


def _print_nodes(record: "FiledGame") -> None:
    from okpverify.evidence.games.record import recheck_game
    from okpverify.model.notation import exact

    game, solution, amounts = recheck_game(record)
    odds = {
        index: sum(part.get(index, 0) for part in (solution.dual.ratio, solution.dual.robustness))
        * game.nodes[index].optimum
        for index in {*solution.dual.ratio, *solution.dual.robustness}
    }
    greatest = max(odds.values(), default=0) or 1
    chances = {index: float(weight / greatest) for index, weight in odds.items()}
    total = sum(chances.values()) or 1.0
    rows: list[list[Any]] = []
    sales = {index: 1.0 for index, amount in enumerate(amounts) if amount}
    for index in _sample(len(game.nodes), sales if game.problem.integral else chances):
        node = game.nodes[index]
        sequence, position = node.place
        weight = exact(record["sequences"][sequence - 1][position - 1][1])
        figures = (node.value, weight, node.optimum, amounts[index], chances.get(index, 0) / total)
        held_to = (
            "value" if node.counts else "robustness" if game.robustness and node.closing is not None else None
        )
        step = f"{position} of {node.deadline}" if node.deadline else position
        rows.append([sequence, step, *(f"{float(number):.6g}" for number in figures), held_to])
    part = f" ({len(rows)} of {len(game.nodes):,} prefixes)" if len(rows) < len(game.nodes) else ""
    verb, trades = f"{game.problem.words.verb}s", game.problem.has_deadline
    offer = ("step", "price", "at most") if trades else ("item", "value", "weight")
    header = ["sequence", *offer, "optimum", verb, "chance", "held to"]
    if game.problem.integral:
        print(f"\nWhere the best strategy {verb}{part}:")
        print_table(header[:6], [row[:6] for row in rows])
    else:
        print(
            f"\nWhat the best strategy {verb}, and the chance that the hard distribution stops there{part}:"
        )
        print_table(header, rows)
    if game.nodes[-1].deadline:
        window = game.problem.least_length
        print(
            f'An algorithm is told of the deadline in its last {window} steps, which read "step of length".'
        )


def _sample(size: int, chances: dict[int, float]) -> list[int]:
    """Picks the nodes to show: the likeliest stops, and others spread evenly from the first to the last."""
    if size <= SHOWN_NODES:
        return list(range(size))
    likeliest = sorted(chances, key=lambda index: (-chances[index], index))[: SHOWN_NODES // 3]
    gaps = SHOWN_NODES - len(likeliest) - 1
    return sorted({*likeliest, *(step * (size - 1) // gaps for step in range(gaps + 1))})

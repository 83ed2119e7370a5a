"""`okpverify game`: the best ratio that any algorithm can reach on a family of inputs."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from okpverify.cli import options
from okpverify.cli.conclusion import finish
from okpverify.cli.output import Exit, print_json, print_table
from okpverify.model.flags import SETTING, Given, Group

if TYPE_CHECKING:
    from okpverify.evidence.records.game import FiledGame

SHOWN_NODES = 12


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
    from okpverify.api.game import solved_game
    from okpverify.evidence import summaries
    from okpverify.evidence.results import FILE_NAME, existing_results

    existing_results(out)
    record = solved_game(file, flags, robustness, steps, complete_only)

    def show(_: object) -> None:
        if as_json:
            print_json(record)
            return
        print(*summaries.of_game(record), sep="\n")
        _print_nodes(record)
        print(f"\ncertificate: {out / FILE_NAME}")

    finish(out, "games", [record], show)
    return Exit.FINE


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

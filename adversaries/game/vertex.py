"""The exact optimum of a trading game, from which constraints are tight in the solver's answer.

What a trader holds depends on the share sold as well as on the profit. So unless the price may always fall to
the lowest, the one-dimensional induction of `refine` does not apply.
"""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_mat

from okpverify.evidence.games.certificate import Dual
from okpverify.evidence.games.tree import ROOT, Game
from okpverify.model.rationals import as_fmpq, from_fmpq

from .program import Proposal

_TIGHT = 1e-9
Row = dict[int, Fraction]
"""Coefficients by unknown, with the constant under -1. The row stands for their sum being 0."""


def exact_vertex(game: Game, proposal: Proposal) -> Proposal | None:
    """Solves the tight rows for the amounts and the tight columns for the multipliers, and checks neither."""
    size = len(game.nodes)
    rows = _constraints(game)
    rough = {**dict(enumerate(map(float, proposal.amounts))), size: float(proposal.share), -1: 1.0}
    whole = [{index: Fraction(1), -1: Fraction(-1)} for index in range(size) if rough[index] > 1 - _TIGHT]
    tight = [row for row in rows.values() if _is_tight(row, rough)]
    primal = _solved([*whole, *tight], [index for index in range(size + 1) if rough[index] > _TIGHT])

    names = [(kind, index) for kind, part in proposal.dual._asdict().items() for index in part]
    prices = {at: float(getattr(proposal.dual, kind)[index]) for at, (kind, index) in enumerate(names)}
    columns: list[Row] = [{} for _ in range(size + 1)]
    for at, name in enumerate(names):
        for index in rows[name].keys() - {-1}:
            columns[index][at] = rows[name][index]
    scale = {**columns.pop(), -1: Fraction(1)}
    dual = _solved([scale, *(column for column in columns if _is_tight(column, prices))], list(prices))
    if not (primal and dual and size in primal) or min(*primal.values(), *dual.values()) < 0:
        return None
    parts = (
        {index: dual[at] for at, (own, index) in enumerate(names) if own == kind} for kind in Dual._fields
    )
    return Proposal(primal[size], [primal.get(index, Fraction(0)) for index in range(size)], Dual(*parts))


def _constraints(game: Game) -> dict[tuple[str, int], Row]:
    """Returns the rows that must be at least 0. The unknowns are the amounts by node, and then the share."""
    paths: dict[int, list[int]] = {ROOT: []}
    rows: dict[tuple[str, int], Row] = {}
    for index, node in enumerate(game.nodes):
        path = paths[index] = [*paths[node.parent], index]
        gains = {at: game.nodes[at].value - node.value for at in path}
        if node.counts:
            rows["ratio", index] = {**gains, len(game.nodes): -node.optimum, -1: node.value}
        if game.robustness:
            rows["robustness", index] = {**gains, -1: node.value - node.optimum / game.robustness}
    for leaf in game.leaves():
        rows["capacity", leaf] = {**dict.fromkeys(paths[leaf], Fraction(-1)), -1: Fraction(1)}
    return rows


def _is_tight(row: Row, point: dict[int, float]) -> bool:
    terms = [float(factor) * point[index] for index, factor in row.items()]
    return abs(sum(terms)) <= _TIGHT * sum(map(abs, terms))


def _solved(rows: Sequence[Row], unknowns: list[int]) -> dict[int, Fraction] | None:
    """Returns the only solution in which every other unknown is 0, or None if there is not exactly one."""
    entries = [as_fmpq(row.get(at, 0)) for row in rows for at in (*unknowns, -1)]
    reduced, rank = fmpq_mat(len(rows), len(unknowns) + 1, entries).rref()
    if rank != len(unknowns) or any(reduced[at, at] != 1 for at in range(rank)):
        return None
    constants = (reduced[at, rank] for at in range(rank))
    return {index: -from_fmpq(x) for index, x in zip(unknowns, constants, strict=True)}

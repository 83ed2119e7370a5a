"""Which record is the newer, and which stands when two have one id.

A record gives way only to a finished run of the same command.
"""

import hashlib
from itertools import count
from typing import Any

from okpverify.evidence.records import AnyFiled, Filed
from okpverify.evidence.records.results import GROWING, Results, Section


def add(
    held: list[AnyFiled], section: Section, records: list[AnyFiled]
) -> tuple[list[AnyFiled], dict[str, str]]:
    """Adds to `held`. Returns the records as filed, and the new ids of earlier ones that made way."""
    by_id = {record["id"]: record for record in held}
    if section == "claims" and by_id.keys() <= {record["id"] for record in records}:
        by_id.clear()  # So that a full check leaves the claims in the paper's order.
    filed, renamed = [], dict[str, str]()
    for record in records:
        if section == "experiments":
            renamed |= _make_way(by_id, record)
        elif section != "claims" and is_cut_short(record):
            record = _beside(by_id, record)
        by_id[record["id"]] = record
        filed.append(record)
    held[:] = by_id.values()
    return filed, renamed


def key_of(section: Section, record: Filed) -> str:
    """Returns the name by which `order` lists the record."""
    return f"{section}/{record['id']}"


def note_order(results: Results, newest: list[str]) -> None:
    """Lists the records with these keys as the newest."""
    earlier = {key_of(name, record) for name in GROWING for record in results[name]}
    newest = [key for key in newest if key in earlier]
    earlier -= set(newest)
    if newest:
        results["order"] = [key for key in results.get("order", []) if key in earlier] + newest


def newest_first(results: Results) -> list[tuple[Section, Any]]:
    """Returns each record of the growing sections with its section."""
    ranks = {key: rank for rank, key in enumerate(results.get("order", []))}
    records = [(name, record) for name in GROWING for record in results[name]]
    return sorted(records, key=lambda filed: ranks.get(key_of(*filed), -1))[::-1]


def is_cut_short(record: Filed) -> bool:
    return record.get("stopped") in ("seconds", "interrupt") or record.get("verdict") == "unknown"


def _renamed(record: AnyFiled, name: str) -> AnyFiled:
    renamed = record.copy()
    renamed["id"] = name
    return renamed


def _beside(by_id: dict[str, AnyFiled], record: AnyFiled) -> AnyFiled:
    """Returns the record, under the first id at which it displaces nothing but its own copy."""
    names = (f"{record['id']}-{number}" if number > 1 else record["id"] for number in count(1))
    copies = (_renamed(record, name) for name in names)
    return next(copy for copy in copies if by_id.get(copy["id"], copy) == copy)


def _make_way(by_id: dict[str, AnyFiled], record: AnyFiled) -> dict[str, str]:
    """A study's latest run has the study's name as its id. A run with other options moves aside."""
    for name in [name for name, earlier in by_id.items() if earlier["command"] == record["command"]]:
        if name != record["id"]:
            del by_id[name]
    earlier = by_id.get(record["id"])
    if earlier is None or earlier["command"] == record["command"]:
        return {}
    name = f"{earlier['id']}-{hashlib.sha256(earlier['command'].encode(errors='replace')).hexdigest()[:6]}"
    by_id[name] = _renamed(earlier, name)
    return {earlier["id"]: name}

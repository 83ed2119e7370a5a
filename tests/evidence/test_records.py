"""Holds the types of the records to what commands really write, to the JSON Schema, and to the manual."""

import gzip
import inspect
import json
import re
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, ForwardRef, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

import pytest

from okpverify.evidence.records import (
    certify,
    claim,
    coq,
    curves,
    drawing,
    experiment,
    game,
    profile,
    prove,
    run,
    search,
    sweep,
)
from okpverify.evidence.records.results import AbridgedRecord, Results
from okpverify.evidence.records.witness import WitnessRecord
from okpverify.evidence.results import load_results
from okpverify.evidence.schema import SCHEMA_PATH
from okpverify.problems.setting import SavedSetting, Setting

ROOT = Path(__file__).parents[2]
SOUND = f"{ROOT}/examples/sound.py:Threshold"
SCHEMA = json.loads(SCHEMA_PATH.read_text("utf-8"))
DEFINED = {
    "abridged": AbridgedRecord,
    "setting": SavedSetting,
    "witness": WitnessRecord,
    "findings": list[search.FindingRecord],
    "search": search.SearchRecord | prove.ProveRecord,
    "certification": certify.CertifyRecord,
    "coq": coq.CoqRecord,
    "game": game.FiledGame,
    "profile": profile.ProfileRecord,
    "sweep": sweep.SweepRecord,
    "obligation": claim.Obligation,
    "evidence": claim.Entry,
    "claim": claim.ClaimRecord,
    "drawing": drawing.Drawing,
    "experiment": experiment.ExperimentRecord,
}
JSON_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}
fields_of = cache(get_type_hints)


def options(hint):
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def misfit(value, hint, place="$"):
    """Returns the deepest place at which a JSON value is not of the type, or None if it is."""
    hint = claim.Tree if isinstance(hint, str | ForwardRef) else hint
    origin, arguments = get_origin(hint), get_args(hint)
    if len(options(hint)) > 1:
        places = [misfit(value, option, place) for option in arguments]
        return max(places, key=len) if all(places) else None
    if origin is Literal:
        return None if value in arguments else place
    if is_typeddict(hint) and type(value) is dict:
        if keys := (hint.__required_keys__ - value.keys()) | (value.keys() - fields_of(hint).keys()):
            return f"{place}.{min(keys)}"
        parts = [(part, fields_of(hint)[key], f"{place}.{key}") for key, part in value.items()]
    elif origin is dict and type(value) is dict:
        parts = [(part, arguments[1], f"{place}.{key}") for key, part in value.items()]
    elif origin is list and type(value) is list:
        # A long list of items or amounts is alike throughout.
        shown = value if value and type(value[0]) is dict else value[:20] + value[20:][-5:]
        parts = [(part, arguments[0], f"{place}[]") for part in shown]
    else:
        return None if type(value) is hint or (type(value), hint) == (int, float) else place
    return next(filter(None, (misfit(*part) for part in parts)), None)


@pytest.mark.parametrize("path", ["reports/paper/results.json", "tests/claims/format-1.json"])
def test_saved_results_have_their_types(path):
    assert misfit(load_results(ROOT / path), Results) is None


def test_certificates_of_the_first_release_have_their_types():
    saved = json.loads(gzip.decompress((ROOT / "tests/proofs/certify/first-release.json.gz").read_bytes()))
    assert misfit({"profiles": [], "sweeps": []} | saved, Results) is None


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        (f"run {SOUND} items.csv --range 10 100 --steps", run.RunRecord),
        (f"search {SOUND} --range 10 100 --bound 2 --budget 100 --jobs 1", search.SearchRecord),
        ("prove pp-b --range 1 4 --bound 1.9 --items 1", prove.ProveRecord),
        ("certify zcl --range 1 4", certify.CertifyRecord),
        ("game --range 1 4 --steps 3", game.FiledGame),
        ("frontier --range 1 100 --robustness 9", curves.FrontierRecord),
        ("frontier --range 1 100 --profile 5", profile.ProfileRecord),
    ],
    ids=["run", "search", "prove", "certify", "game", "frontier", "profile"],
)
def test_commands_print_records_of_their_types(cli, words, kind):
    Path("items.csv").write_text("value,weight\n20,0.5\n90,0.7\n")
    assert misfit(cli(*words.split(), "--json").json, kind) is None


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"extra": 1}, "$.extra"),
        ({"seed": 0.5}, "$.seed"),
        ({"setting": {"range": [1]}}, "$.setting.range[]"),
    ],
)
def test_a_record_of_another_type_is_noticed(change, place):
    record = load_results(ROOT / "tests/claims/format-1.json")["searches"][0]
    assert misfit(record | change, search.SearchRecord) == place


def allowed_by_type(hint, place, found):
    """Files the JSON types and constants that each place may hold, and whether it must be there."""
    for option in options(hint):
        origin, arguments, held = get_origin(option), get_args(option), found.setdefault(place, set())
        if origin is Literal:
            held |= set(map(repr, arguments))
        elif is_typeddict(option):
            held.add("object")
            for key, field in fields_of(option).items():
                allowed_by_type(field, f"{place}.{key}", found)
                if key in option.__required_keys__:
                    found[f"{place}.{key}"].add("required")
        elif origin in (list, dict):
            held.add("array" if origin is list else "object")
            if not re.search(r"\.(result|formula)\[\]$", place):  # Formulas nest without end.
                allowed_by_type(arguments[-1], f"{place}[]", found)
        elif option is not Any:  # A derivation's lines are nested lists, which only its replay reads.
            held.add(JSON_TYPES[option])
    return found


def allowed_by_schema(node, place, found):
    held, kinds = found.setdefault(place, set()), node.get("type", [])
    if name := node.get("$ref", "").rpartition("/")[2]:
        inner = SCHEMA["$defs"][name]
        allowed_by_schema({"type": inner["type"]} if name in DEFINED else inner, place, found)
    held |= {kinds} if isinstance(kinds, str) else set(kinds)
    held |= {"null" if one is None else repr(one) for one in node.get("enum", [])}
    for branch in (*node.get("anyOf", []), *node.get("allOf", [])):
        allowed_by_schema(branch.get("then", branch), place, found)
    for key, inner in node.get("properties", {}).items():
        allowed_by_schema(inner, f"{place}.{key}", found)
    for key in node.get("required", []):
        found.setdefault(f"{place}.{key}", set()).add("required")
    if (
        isinstance(inner := node.get("items", node.get("additionalProperties")), dict)
        and "required" not in node
    ):
        allowed_by_schema(inner, f"{place}[]", found)
    return found


def test_the_schema_says_what_the_types_say():
    typed, described = allowed_by_type(Results, "$", {}), allowed_by_schema(SCHEMA, "$", {})
    for name, hint in DEFINED.items():
        allowed_by_type(hint, name, typed)
        allowed_by_schema(SCHEMA["$defs"][name], name, described)
    assert described.keys() - typed.keys() == set()
    differences = {}
    for place, allowed in described.items():
        own = typed[place] if "required" in allowed else typed[place] - {"required"}
        if "string" in allowed:
            own = {"string" if one.startswith("'") else one for one in own}
        if "'inf'" in allowed:
            own = own | {"null"}  # The schema has one kind of figure, which may be null.
        if allowed - {"required"} and own != allowed:
            differences[place] = own ^ allowed
    assert differences == {
        # A check returns its entry without these.
        **{f"evidence.{key}": {"required"} for key in claim.Label.__optional_keys__},
        "obligation.answer": {"required"},
        # No search gives this verdict. `replay` reports it as a failure, which says more than a refusal.
        "search.verdict": {"'proved'"},
    }
    for closed in ("setting", "evidence"):
        assert {place for place in typed if re.fullmatch(rf"{closed}\.\w+", place)} <= described.keys()


def test_a_saved_setting_has_the_keywords_that_make_one():
    assert fields_of(SavedSetting).keys() == inspect.signature(Setting.of).parameters.keys()


@pytest.mark.parametrize(
    ("page", "heading", "kind"),
    [
        ("checking", "Results", search.SearchRecord),
        ("certify", "The record", certify.CertifyRecord),
        ("game", "The certificate", game.FiledGame),
        ("coq", "Records", coq.CoqRecord),
    ],
)
def test_the_manual_names_only_fields_that_exist(page, heading, kind):
    section = (
        (ROOT / "docs" / f"{page}.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    )
    named = set(re.findall(r"`(\w+)", " ".join(re.findall(r"^\| (`.*?) \|", section, re.M))))
    assert named and named <= fields_of(kind).keys()

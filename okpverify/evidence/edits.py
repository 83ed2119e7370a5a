"""Which results are about code that has been edited since."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from okpverify.algorithms.catalogue import is_builtin
from okpverify.evidence.precedence import key_of, newest_first
from okpverify.evidence.records.results import Results
from okpverify.model.sources import digest_of_file


def outdated_results(results: Results, folders: Sequence[Path]) -> dict[str, str]:
    """Says of each result that is outdated, or may be, why that is. The keys are those of `order`.

    A file's present state is that on disk. If it cannot be found, it is what the newest result saw.
    """
    records = {key_of(*filed): filed[1] for filed in newest_first(results)}
    ordered, present, seen = set(results.get("order", [])), dict[str, str](), defaultdict[str, set[str]](set)
    for key, record in records.items():
        for file, digest in _digests(record).items():
            seen[file].add(digest)
            if key in ordered:
                present.setdefault(file, digest)
    roots = [
        Path(),
        *(root for folder in folders for root in (folder.absolute(), *folder.absolute().parents)),
    ]
    for file in seen:
        if on_disk := next(filter(None, (digest_of_file(root / file) for root in roots)), None):
            present[file] = on_disk
    refuted = {record["algorithm"] for record in records.values() if _is_dated_refutation(record)}
    reasons = {}
    for key, record in records.items():
        digests, name = _digests(record), str(record.get("algorithm"))
        if changed := [file for file, digest in digests.items() if present.get(file, digest) != digest]:
            reasons[key] = f"{' and '.join(changed)} {'have' if changed[1:] else 'has'} changed since"
        elif unsure := [file for file in digests if file not in present and len(seen[file]) > 1]:
            reasons[key] = f"another result saw other code in {unsure[0]}, and may be the newer"
        elif not digests and name in refuted and record.get("verdict") != "refuted" and not is_builtin(name):
            reasons[key] = f"{name} was refuted later, and this result does not say which code it saw"
    return reasons


def _digests(record: Mapping[str, Any]) -> Mapping[str, str]:
    """The first releases saved no `sources`, but `certify` saved the `files` that its proof read."""
    read = {file: digest for file, digest in record.get("files", {}).items() if file.endswith(".py")}
    return record.get("sources", read)


def _is_dated_refutation(record: Mapping[str, Any]) -> bool:
    return "sources" in record and record.get("verdict") == "refuted"

"""Telling whether two runs use the same code."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGES = ("okpverify", "proofs", "adversaries")


def code_version() -> str:
    """Returns a digest of the source, since the release number would miss an edit in a checkout."""
    root = Path(__file__).resolve().parents[2]
    digest = hashlib.sha256()
    names = [path.relative_to(root).as_posix() for part in _PACKAGES for path in (root / part).rglob("*.py")]
    for name in sorted(names):
        digest.update(name.encode() + b"\0" + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def source_digest() -> str:
    """Returns the short digest in records, by which `replay` tells another release's evidence apart."""
    return code_version()[:16]

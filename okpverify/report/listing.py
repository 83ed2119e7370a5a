"""Which records the page shows in full, in what order, and what it must say beside them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from okpverify.evidence.edits import outdated_results
from okpverify.evidence.precedence import key_of, newest_first
from okpverify.evidence.records import Filed
from okpverify.evidence.records.results import Results, Section
from okpverify.model.parts import PartError, part_file

DETAILED = 25
"""This many of a section's newest records are shown in full. Each of the others gets a row in a table."""


class Listing:
    def __init__(self, results: Results, folders: Sequence[Path], shows_all: bool = False) -> None:
        """`folders` are those that the results came from, where their parts are."""
        self.folders, self._limit = folders, None if shows_all else DETAILED
        self._outdated, self._records = outdated_results(results, folders), newest_first(results)
        self.sections = list(dict.fromkeys(section for section, _ in self._records))
        """These have records, and the newest record's is first. Each has a template of its name."""
        self.latest = self._records[0] if self._records and results.get("order") else None
        self.unreadable: dict[str, str] = {}
        """It says what is wrong with each part that is missing, or that the page found to be damaged."""
        for section, record in self._records:
            try:
                if "part" in record:
                    part_file(record, folders)
            except PartError as error:
                self.unreadable[key_of(section, record)] = str(error)

    def newest(self, section: Section) -> list[Any]:
        return [record for name, record in self._records if name == section]

    def detailed(self, section: Section) -> list[Any]:
        return self.newest(section)[: self._limit]

    def brief(self, section: Section) -> list[Any]:
        return self.newest(section)[self._limit :] if self._limit else []

    def current(self, section: Section) -> list[Any]:
        return [record for record in self.newest(section) if not self.why_outdated(section, record)]

    def why_outdated(self, section: Section, record: Filed) -> str | None:
        return self._outdated.get(key_of(section, record))

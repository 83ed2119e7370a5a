"""Numbers as they stand in a table's cells: with decimal commas, grouped digits or a currency sign."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from okpverify.model.errors import InputError, unknown_name
from okpverify.model.notation import MAX_DIGITS

MARKS = {"point": ".", "comma": ","}
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a workbook's formula that has no result."""
_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\u200b\u200e\u200f\u2060\ufeff"))
_PLAIN_SIGNS = {0x2212: "-", 0x2019: "'", 0x2044: "/", **_INVISIBLE}
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₿]|USD|EUR|GBP|CHF|JPY)"
_CURRENCY_CODES = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}
_DRESSED = re.compile(rf"(?:'|=?\")?([+-]?) ?(?:{_CURRENCY} ?)?(.*?)(?: ?{_CURRENCY})?\"?", re.DOTALL)
_MULTIPLES = {"k": 3, "K": 3, "M": 6, "B": 9}
_MULTIPLE = re.compile(r"\d[kKMB](?![A-Za-z])")
_WITH_UNIT = re.compile(r"[+-]?\d[\d.,]* ?[^\W\d_][\w/.]*")
_MEASURE = re.compile(r"[+-]?\d[\d.,]* ?(kg|g|t|lbs?|oz|k?m|l|ml|[kMG]Wh?|[kKMGT]i?B|pts?|pcs|units?)")
_FRACTION = re.compile(r"[+-]?\d+ ?/ ?\d+", re.ASCII)
_MISSING = re.compile(r"[+-]?(nan|inf|infinity|∞|null|none|n/?a|#[a-z/0]+[!?]|#n/a|#{3,}|-)", re.IGNORECASE)
_NO_ENTRY = re.compile(r"|''|[.?–—]|-+|nan|null|none|missing|#?n/?a|<na>|n\.a\.|#n/a n/a|nd", re.IGNORECASE)


class MissingCellError(InputError):
    """A cell is blank, or says that it has no entry, where a number is needed."""


def _grammar(mark: str, groupers: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{groupers}]\d\d)+(?=[{groupers}]))?(?:[{groupers}]\d{{3}})+"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{mark}]\d+|\.)?|[{mark}]\d+)"
    scale = r"(?P<exponent>[eE][+-]?\d+)|(?P<percent> ?%)|(?P<multiple>[kKMB])"
    return re.compile(rf"(?P<digits>[+-]?{digits})(?:{scale})?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ", '"), ",": _grammar(",", ". '")}


def tidied(cell: str) -> str:
    """Removes a cell's invisible characters, and makes its spaces and signs ordinary ones."""
    if not cell.isascii():
        # Not for superscripts and the like: NFKC would turn 10² into 102.
        cell = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        )
    return cell.translate(_PLAIN_SIGNS).strip()


def reading(cell: str, mark: str) -> str | None:
    """Returns the cell as a plain decimal or fraction, or None if it is no number with this decimal mark."""
    if len(cell) > 2 * MAX_DIGITS:
        return None
    dressed = _DRESSED.fullmatch(tidied(cell))
    bare = dressed[1] + dressed[2] if dressed else ""
    if _FRACTION.fullmatch(bare):
        return bare
    if not (number := _GRAMMARS[mark].fullmatch(bare)):
        return None
    digits = re.sub(rf"[^\d+\-{mark}]", "", number["digits"]).replace(mark, ".")
    if number["multiple"]:
        return f"{digits}e{_MULTIPLES[number['multiple']]}"
    return digits + ("e-2" if number["percent"] else number["exponent"] or "")


def is_number(cell: str) -> bool:
    return any(reading(cell, mark) for mark in _GRAMMARS)


def is_datum(cell: str) -> bool:
    """Tells whether the cell holds a number or a failed attempt at one, and so is no heading."""
    text = tidied(cell)
    return is_number(text) or bool(_MISSING.fullmatch(text) or re.fullmatch(r"[+-]?[.,]?\d\S*", text))


def is_missing(cell: str) -> bool:
    """Tells whether the cell is blank, or holds one of the marks that exports write for a blank."""
    return bool(_NO_ENTRY.fullmatch(tidied(cell)))


def is_quantity(cell: str) -> bool:
    """Tells whether the cell is meant as a number, although it may not be readable as one."""
    return is_number(cell) or cell == UNCALCULATED or bool(_MEASURE.fullmatch(tidied(cell)))


class Notation:
    """A file's decimal mark: the one given, or else the one that its first telling cell shows."""

    def __init__(self, decimal: str | None, expects_commas: bool = False) -> None:
        if decimal is not None and MARKS.get(decimal, decimal) not in MARKS.values():
            raise unknown_name("decimal mark", decimal, MARKS)
        self.mark = MARKS.get(decimal or "", decimal or "")
        self._expects_commas = expects_commas
        self._shown_by = ""
        self._currencies: dict[str, str] = {}
        self.saw_multiples = False

    def are_plain(self, cells: Sequence[str]) -> bool:
        """Quickly checks that no cell is missing, or holds more than digits, signs and the decimal mark."""
        joined = "\n".join(cells)
        others = joined.isascii() and joined.encode().translate(None, b"0123456789eE+-/" + self.mark.encode())
        has_lone_sign = "-\n" in (framed := f"\n{joined}\n") or "\n.\n" in framed
        return others == b"\n" * (len(cells) - 1) and all(cells) and not has_lone_sign

    def settle(self, columns: Sequence[Sequence[str]], where: Callable[[int], str]) -> None:
        if self.mark or all(map(self.are_plain, columns)):
            return
        doubt = None
        for index, cells in enumerate(zip(*columns, strict=True)):
            for cell in cells:
                with_point, with_comma = reading(cell, "."), reading(cell, ",")
                if bool(with_point) != bool(with_comma):
                    self.mark, self._shown_by = "." if with_point else ",", cell.strip()
                    return
                if with_point != with_comma and not doubt and ("," in cell or self._expects_commas):
                    doubt = f"{where(index)}: {cell.strip()!r} could mean {with_point} or {with_comma}"
        if doubt:
            raise InputError(f"{doubt}; give --decimal point for the first or --decimal comma for the second")
        if any("." in cell for column in columns for cell in column):
            self.mark = "."

    def plain(self, cells: list[str], what: str, where: Callable[[int], str]) -> list[str]:
        """Rewrites the cells as text for `notation.exact`, which decides whether each is a number."""
        if self.are_plain(cells):
            return "\n".join(cells).replace(",", ".").split("\n") if self.mark == "," else cells
        readings = {cell: reading(cell, self.mark or ".") for cell in set(cells)}
        for index, cell in enumerate(cells):
            if not readings[cell]:
                kind = MissingCellError if is_missing(cell) else InputError
                raise kind(f"{where(index)}: {what} {self._fault(cell.strip())}")
        joined = "\n".join(readings)
        self.saw_multiples |= bool(_MULTIPLE.search(joined))
        if re.search(_CURRENCY, joined):
            self._check_currency(cells, what, where)
        return [readings[cell] or "" for cell in cells]

    def _check_currency(self, cells: list[str], what: str, where: Callable[[int], str]) -> None:
        for index, sign in enumerate(map(re.compile(_CURRENCY).search, cells)):
            code = sign and _CURRENCY_CODES.get(sign[0], sign[0])
            if code and (first := self._currencies.setdefault(what, code)) != code:
                raise InputError(
                    f"{where(index)}: {what} {cells[index].strip()!r} is in another currency than the "
                    f"{first} above it"
                )

    def _fault(self, cell: str) -> str:
        if not tidied(cell):
            return "is missing"
        if cell == UNCALCULATED:
            return "is a formula that was never calculated; open the workbook in a spreadsheet and save it"
        if len(cell) > MAX_DIGITS:
            return f"has more than {MAX_DIGITS} digits"
        if is_number(cell):
            name = "comma" if self.mark == "," else "point"
            evidence = f", as {self._shown_by!r} does" if self._shown_by else ""
            return f"{cell!r} does not use the decimal {name}{evidence}"
        advice = "; if that is a unit, put it in the heading instead" if _WITH_UNIT.fullmatch(cell) else ""
        return f"{cell[:40]!r} is not a finite number{advice}"

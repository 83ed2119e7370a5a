"""Which columns of a table hold the values and the weights."""

from typing import NamedTuple

from okpverify.files.table import Table, heading_key
from okpverify.model.errors import InputError
from okpverify.model.text import plural

VALUE_HEADINGS = (
    *("value", "values", "unit value", "unit values", "unitvalue", "density"),
    *("close", "close last", "closing price", "unit price", "price", "prices", "v"),
)
"""The headings of a column of unit values, in order of preference."""
WEIGHT_HEADINGS = ("weight", "weights", "size", "sizes", "w")
TOTAL_HEADINGS = ("profit", "profits", "total profit", "total value", "total", "p")
KNOWN_HEADINGS = (*VALUE_HEADINGS, *WEIGHT_HEADINGS, *TOTAL_HEADINGS)
_LABEL_HEADINGS = (
    *("", "id", "index", "item", "no", "unnamed 0"),
    *("date", "time", "timestamp", "unix", "year", "day"),
)


class Choice(NamedTuple):
    columns: dict[str, int]
    """The value column, then the weight column if there is one."""
    notes: list[str]


def choose_columns(
    table: Table, value_column: str | int | None, weight_column: str | int | None, weighed: bool, totals: bool
) -> Choice:
    """Finds the columns of values and weights. `weighed` says that the user gave one weight for all items."""
    if table.is_empty:
        return Choice({}, ["There are no items."])
    value = None if value_column is None else table.chosen(value_column)
    weight = None if weight_column is None else table.chosen(weight_column)
    if weight is None:
        weight = _by_heading(table, WEIGHT_HEADINGS, value)
    if value is None:
        headings = (*TOTAL_HEADINGS, *VALUE_HEADINGS) if totals else VALUE_HEADINGS
        value = _by_heading(table, headings, weight)
    spare = _spare_columns(table, (value, weight, *table.row_labels))
    if value is None:
        expected = 2 if weight is None and not weighed and not table.header else 1
        if not 1 <= len(spare) <= expected:
            raise _refusal(table, "cannot tell which column holds the values; give --value-column", spare)
        value = spare.pop(0)
        if table.header and not totals and heading_key(table.header[value]) in TOTAL_HEADINGS:
            doubt = f"add --totals if column {table.label(value)} holds total profits"
            raise _refusal(table, f"{doubt}, or name it with --value-column if it holds unit values", [])
    if weight is None and not weighed:
        if table.header or len(spare) != 1:
            remedy = "give --weight W for all items" + (", or --weight-column" if spare else "")
            raise _refusal(table, f"found no weights; {remedy}", spare)
        weight = spare[0]
    if value == weight:
        raise _refusal(table, f"column {table.label(value)} cannot hold both values and weights", [])
    note = f"Read {'total profits' if totals else 'unit values'} from column {table.label(value)}"
    if weight is None or weighed:
        note += "" if weight is None else f"; --weight replaces column {table.label(weight)}"
        columns = {"value": value}
    else:
        note += f" and weights from column {table.label(weight)}"
        columns = {"value": value, "weight": weight}
    is_evident = not table.header and (table.width == 1 or table.grid.unit == "item")
    return Choice(columns, [] if is_evident else [f"{note}."])


def field_headings(names: list[str], chosen: bool) -> list[str]:
    """Returns the header for records with these fields, or none if their order must decide."""
    keys = list(map(heading_key, names))
    if chosen:
        return names
    if len(keys) == 2 and keys[0] in VALUE_HEADINGS and keys[1] not in (*KNOWN_HEADINGS, *_LABEL_HEADINGS):
        return [names[0], f"weight ({names[1]})"]
    return names if set(keys) & set(KNOWN_HEADINGS) else []


def _by_heading(table: Table, headings: tuple[str, ...], taken: int | None) -> int | None:
    return next((column for column in map(table.named, headings) if column not in (None, taken)), None)


def _spare_columns(table: Table, taken: tuple[int | None, ...]) -> list[int]:
    if not table.header and table.width <= 2 and not table.has_labels:
        return [column for column in range(table.width) if column not in taken]
    numeric = [column for column in table.numeric_columns() if column not in taken]
    return [at for at in numeric if not table.header or heading_key(table.header[at]) not in _LABEL_HEADINGS]


def _refusal(table: Table, cause: str, spare: list[int]) -> InputError:
    offer = f" (numbers are in {plural('column', len(spare))} {', '.join(map(table.label, spare[:12]))})"
    return InputError(f"{table.grid.where(table.first_line)}: {cause}{offer if spare else ''}")

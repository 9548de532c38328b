"""Records into a table, by key."""

from collections.abc import Callable
from typing import Any

from app.common.i18n import N_
from app.importing.merging.draft import StagedTables
from app.importing.parsing.records import Reading, Record
from app.importing.parsing.shares import given_shares, share_groups
from app.tables.columns import Table
from app.tables.rows import Edit, Row, with_cells
from app.tables.schema import RATE_COLUMNS
from app.tables.unread import unread_of
from app.tables.values import edit_text

ADDED = "added"
CHANGED = "changed"
UNCHANGED = "unchanged"
REFUSED = "refused"
UNMATCHED = "unmatched"
SUMMED = "summed"
EARLIER = "earlier"
NO_DEMAND = "no demand"
_WHOLE_SET = 99.8  # percent: shares that add up to this leave no room for the stored ones
Key = tuple[Any, ...]


def merge(reading: Reading, draft: StagedTables, keep_filled: bool, key_of: Callable[[Row], Key] | None = None) -> None:
    table = reading.layout.table
    key_of = key_of or table.key_of
    stored: dict[Key, list[Row]] = {}
    for row in draft.tables[table.name]:
        stored.setdefault(key_of(row), []).append(row)
    edits = []
    added = []
    for key, record in _distinct(reading, stored, key_of).items():
        if key not in stored:
            added.append(record.cells)
            reading.states[record.row] = ADDED
        elif (after := _updated(reading, record, stored[key][0], keep_filled)) != stored[key][0]:
            edits.append(Edit(table.name, stored[key][0], after))
            reading.states[record.row] = CHANGED
            reading.before.setdefault(record.row, stored[key][0])
        else:
            reading.states.setdefault(record.row, UNCHANGED)
    draft.apply(edits)
    draft.add(table.name, added)


def _distinct(reading: Reading, stored: dict[Key, list[Row]], key_of: Callable[[Row], Key]) -> dict[Key, Record]:
    """One record for each key. Of rows that contradict each other none is taken, since either may be the right one."""
    table = reading.layout.table
    needed = [name for name in table.key if table.by_name[name].needed]
    first: dict[Key, Record] = {}
    for record in reading.accepted:
        key = key_of(record.cells)
        blank = next((name for name in needed if record.cells.get(name) is None), None) if None in key else None
        if (blank or len(stored.get(key, ())) > 1) and any(holds(row, record) for row in stored.get(key, ())):
            reading.states[record.row] = UNCHANGED  # an unfinished row, back from an export
        elif blank:
            reading.refuse_blank(record.row, blank, blank)
        elif (other := first.setdefault(key, record)) is not record:
            _repeat(reading, table, record, other)
    return {key: record for key, record in first.items() if record.row not in reading.refused}


def holds(row: Row, record: Record) -> bool:
    return all(row.get(name) == value for name, value in record.cells.items())


def _repeat(reading: Reading, table: Table, record: Record, other: Record) -> None:
    key_names = [name for name in table.key if name in reading.fields and name != "equipment"] or ["nsn", "part_number"]
    named = " · ".join(_shown(reading, record, name) for name in key_names if record.cells.get(name) is not None)
    differing = [name for name, value in record.cells.items() if other.cells.get(name) != value]
    if not differing and record.demand == other.demand:
        text = N_("This row for “{key}” repeats row {number}, and is taken once.")
        reading.warn(record.row, None, text, key=named, number=other.row + 1)
        reading.states.setdefault(record.row, UNCHANGED)
        return
    name = differing[0] if differing else key_names[0]
    text = N_("“{key}” is also in row {number}, with “{other}” where this row has “{value}”. Keep one of the rows.")
    for one, two in ((record, other), (other, record)):
        if one.row not in reading.refused:
            values = {"value": _shown(reading, one, name), "other": _shown(reading, two, name)}
            reading.refuse(one.row, name, text, key=named, number=two.row + 1, **values)


def _shown(reading: Reading, record: Record, name: str) -> str:
    column = reading.layout.words.column(name)
    return edit_text(column, record.cells.get(name)) if column else ""


def _updated(reading: Reading, record: Record, row: Row, keep_filled: bool) -> Row:
    table = reading.layout.table
    cells = {name: value for name, value in record.cells.items() if name not in table.key}
    superseded = _superseded(cells, row) if table.name == "parts" else []
    cleared = [name for name, value in cells.items() if value is None and name in row and name not in superseded]
    for name in cleared:
        if keep_filled or name in record.later:
            del cells[name]
        else:
            text = N_("This blank cell clears the stored “{value}”. Blanks can be made to keep it (--keep-filled).")
            reading.alert(record.row, name, text, value=_shown(reading, Record(0, row), name))
    if "nsn" in cells and len(cells["nsn"] or "") == len("00-000-0000") and row.get("nsn", "")[5:] == cells["nsn"]:
        del cells["nsn"]  # a NIIN must not take the class away from the same NSN
    for name in [name for name in unread_of(row) if cells.get(name, "") is None]:
        del cells[name]  # an export left it blank, and it must go on blocking a run until it is corrected
    return with_cells(row, {**dict.fromkeys(superseded), **cells})


def _superseded(cells: dict[str, Any], row: Row) -> list[str]:
    """Stored cells that would contradict the new ones: another form of rate, a currency, or other shares."""
    names = list(RATE_COLUMNS) if any(cells.get(name) is not None for name in RATE_COLUMNS) else []
    if cells.get("unit_price") is not None and "currency" in cells:
        names.append("currency")
    for group in share_groups({**row, **cells}):
        if sum(given_shares(cells, group).values()) > _WHOLE_SET:
            names += [name for name in group if row.get(name)]
    return names

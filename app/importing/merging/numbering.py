"""A part list without LCNs: either it updates stored parts, as a price list does, or its lines are numbered."""

import re
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from app.common.i18n import N_, _
from app.importing.merging.by_key import UNMATCHED
from app.importing.merging.draft import StagedTables
from app.importing.parsing.levels import has_levels
from app.importing.parsing.records import Reading, Record
from app.tables.codes import niin
from app.tables.rows import Row
from app.tables.schema import TABLES

_NUMBERED = re.compile(r"L(\d{6,})")
_OF_THE_LINE = ("equipment", "lcn", "parent_lcn", "quantity")  # not of the item, so no price list changes them
_REVISION = 0.5  # a list that has this share of the stored lines is a new edition of them
_MOST_NAMED = 5  # lines in a message


def _identity(cells: Mapping[str, Any], name: str) -> Any:
    return niin(cells.get(name)) if name == "nsn" else cells.get(name)


def _given(reading: Reading) -> set[str]:
    return {name for record in reading.records for name, value in record.cells.items() if value is not None}


def update_column(reading: Reading, draft: StagedTables, equipment: str | None, chosen: str | None) -> str | None:
    """The column by which the list updates stored parts, or None if it is a part list of its own."""
    given = _given(reading)
    by = next((name for name in ("nsn", "part_number") if name in given), None)
    if chosen == "update" and not by:
        reading.stop(None, None, N_("Updating parts needs an NSN or a part number. Map a column to one (--map)."))
    if chosen or not by:
        return by if chosen == "update" else None
    scope = {record.cells.get("equipment") or equipment for record in reading.records}
    parts = [row for row in draft.tables["parts"] if None in scope or row.get("equipment") in scope]
    if not parts or "name" not in given:
        return by if parts else None
    stored = {_identity(row, by) for row in parts} - {None}
    known = [record for record in reading.records if _identity(record.cells, by) in stored]
    listed = {_identity(record.cells, by) for record in known}
    numbered = all(_NUMBERED.fullmatch(row.get("lcn", "")) for row in parts if _identity(row, by) in listed)
    # The same list again, perhaps revised, has a row for about every line; a price list has one for each item.
    lines = sum(_identity(row, by) in listed for row in parts)
    again = numbered and (len(known) > len(listed) or lines == len(listed)) and "quantity" in given
    again = again or (numbered and len(known) >= lines and _brings_nothing_new(given, parts))
    is_breakdown = numbered and (has_levels(reading) or "parent_lcn" in given)
    return None if again or is_breakdown or not known else by


def _brings_nothing_new(given: set[str], parts: list[Row]) -> bool:
    return given <= set().union(*parts)


def spread_updates(reading: Reading, draft: StagedTables, equipment: str | None, by: str) -> None:
    """Give each record the keys of all the lines that hold its item."""
    lines: dict[Any, list[Row]] = {}
    for row in draft.tables["parts"]:
        lines.setdefault(_identity(row, by), []).append(row)
    lines.pop(None, None)
    records = [record for record in reading.records if record.row in reading.refused]
    for record in reading.accepted:
        owner = record.cells.get("equipment") or equipment
        found = [row for row in lines.get(_identity(record.cells, by), ()) if owner in (None, row.get("equipment"))]
        cells = {name: value for name, value in record.cells.items() if name not in _OF_THE_LINE}
        for row in found:
            key = {"equipment": row.get("equipment"), "lcn": row.get("lcn")}
            demand = record.demand if row is found[0] else None
            records.append(Record(record.row, cells | key, demand, currency=record.currency))
        if not found:
            text = N_("No part has “{value}”, so this row is not used. You can choose to add such rows (--match add).")
            reading.alert(record.row, by, text, value=record.cells.get(by) or "")
            reading.leave_out(record, UNMATCHED, "unknown")
    reading.records = records
    if not reading.records:
        reading.stop(None, by, N_("No row matches a stored part. You can choose to add the rows (--match add)."))
    if has_levels(reading) or "parent_lcn" in reading.fields:
        text = N_("This list updates items wherever they are installed, so its tree is not used (--match add).")
        reading.alert(None, None, text)
    if "quantity" in reading.fields:
        text = N_("This list updates items wherever they are installed, so its quantities are not used.")
        reading.alert(reading.layout.header.last, "quantity", text)


def number_lines(reading: Reading, draft: StagedTables) -> list[Row]:
    """A line that is stored already keeps its number. Returns the lines that a revised list no longer has."""
    given = _given(reading)
    names: list[str] = [name for name in ("nsn", "part_number", "name") if name in given]
    # A refused assembly needs a number too, or its parts would move up unseen.
    records = reading.records if reading.is_breakdown else reading.accepted
    for record in records:
        record.cells["lcn"] = None
        if names and not any(record.cells.get(name) for name in names):
            reading.warn(record.row, None, N_("This row names no part. If it is a total, delete it from the file."))
    owners = {record.cells.get("equipment") for record in records}
    pairing = _Pairing(records, [row for row in draft.tables["parts"] if row.get("equipment") in owners])
    gone = pairing.find_stored(names, reading.is_breakdown)
    numbers = (
        _NUMBERED.fullmatch(row.get(name, "")) for row in draft.tables["parts"] for name in ("lcn", "parent_lcn")
    )
    last = max((int(found[1]) for found in numbers if found), default=0)
    for number, record in enumerate(pairing.records, last + 1):
        record.cells["lcn"] = f"L{number:06d}"
    if pairing.records:
        text = N_("The list has no LCNs, so its new lines are numbered from {first}.")
        reading.warn(None, None, text, first=pairing.records[0].cells["lcn"])
    _warn_of_repeats(reading)
    return gone


_Mark = Callable[[Mapping[str, Any]], Any]


class _Pairing:
    """Pairs the records of a list with the stored lines, by ever looser likeness. Both lists hold what is left."""

    def __init__(self, records: list[Record], parts: list[Row]) -> None:
        self.records = records
        self.parts = parts
        self.by_lcn = {(row.get("equipment"), row.get("lcn")): row for row in parts}

    def find_stored(self, names: list[str], is_breakdown: bool) -> list[Row]:
        """Returns the numbered lines that are left, if the list is a revision."""

        def whole(cells: Mapping[str, Any]) -> Any:
            return tuple(_identity(cells, name) for name in names)

        if not self.parts:
            return []
        numbers: list[_Mark] = [partial(_identity, name=name) for name in names if name != "name"]
        is_revision = self._is_revision([whole, *numbers])
        if is_breakdown:
            self._pair(whole, in_place=whole)
        # Another subsystem's list has the same bolts, and must not take them out of their assemblies.
        only_tops = is_breakdown and not is_revision
        for mark in [whole, *(numbers if is_revision else numbers[:1])]:
            self._pair(mark, only_tops=only_tops)
        if is_revision and "name" in names:  # a part with a new number, in its old place
            by_lcn = partial(_identity, name="lcn")
            self._pair(partial(_identity, name="name"), in_place=by_lcn if is_breakdown else None, only_unique=True)
        return [row for row in self.parts if is_revision and _NUMBERED.fullmatch(row.get("lcn", ""))]

    def _is_revision(self, marks: list[_Mark]) -> bool:
        listed = [{mark(record.cells) for record in self.records} - {None} for mark in marks]
        found = sum(any(mark(row) in known for mark, known in zip(marks, listed, strict=True)) for row in self.parts)
        return found >= _REVISION * len(self.parts)

    def _pair(
        self, mark: _Mark, in_place: _Mark | None = None, only_tops: bool = False, only_unique: bool = False
    ) -> None:
        """In their order. With `in_place`, their assemblies must be alike by that mark too."""
        waiting: dict[Any, deque[Row]] = {}
        for row in self.parts:
            holder = self.by_lcn.get((row.get("equipment"), row.get("parent_lcn")))
            place = in_place(holder) if in_place and holder else None
            waiting.setdefault((row.get("equipment"), mark(row), place), deque()).append(row)
        left = []
        taken = set()
        for record in self.records:
            own = mark(record.cells)
            place = in_place(record.parent.cells) if in_place and record.parent else None
            queue = waiting.get((record.cells.get("equipment"), own, place))
            if own is None or not queue or (only_tops and record.parent) or (only_unique and len(queue) > 1):
                left.append(record)
                continue
            row = queue.popleft()
            record.cells["lcn"] = row.get("lcn")
            taken.add(row["id"])
        self.records = left
        self.parts = [row for row in self.parts if row["id"] not in taken]


def settle_missing(reading: Reading, draft: StagedTables, gone: list[Row]) -> None:
    """Lines that a revised list no longer has would go on being bought."""
    if not gone or (reading.refused and not reading.is_breakdown):  # a refused row may be one of them
        return
    reading.gone = gone
    names = [row.get("name") or row["lcn"] for row in gone[:_MOST_NAMED]] + ["…"] * (len(gone) > _MOST_NAMED)
    if reading.layout.choices.answers.get("missing") == "remove":
        draft.remove("parts", gone)
        # Stock need not name its equipment.
        keys = {(owner, row["lcn"]) for row in gone for owner in (row.get("equipment"), None)}
        for table in ("stock", "history", "needs"):
            if not keys.isdisjoint((row.get("equipment"), row.get("lcn")) for row in draft.tables[table]):
                text = N_("The {table} table still has rows for the removed lines. The checks will list them.")
                reading.alert_as(None, None, _(text).format(table=_(TABLES[table].label)), table)
        text = N_("Stored lines that this list no longer has are removed ({count:,}): {names}.")
    else:
        text = N_(
            "Stored lines that this list does not have stay in the project ({count:,}): {names}. "
            "You can choose to remove them (--missing remove)."
        )
    reading.alert(None, None, text, count=len(gone), names=", ".join(names))


def _warn_of_repeats(reading: Reading) -> None:
    first: dict[tuple[Any, ...], int] = {}
    for record in reading.accepted:
        other = first.setdefault((record.parent, *reading.layout.sheet.rows[record.row]), record.row)
        if other != record.row:
            text = N_("This row repeats row {number}. Without LCNs, each is kept as a line of its own.")
            reading.warn(record.row, None, text, number=other + 1)

"""The input tables and the settings, read and written within a transaction."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import Boolean, Connection, Table, bindparam, delete, insert, select

from db import checksums, records
from db.connection import UNREADABLE, from_json
from db.faults import Cause, FileFault
from db.format import unsound_cell

Record = dict[str, Any]
RowChanges = Mapping[str, Mapping[int, Record | None]]
Rows = dict[str, tuple[Record, ...]]

_ROWS_PER_STEP = 5_000  # about a tenth of a second, so that a long write can be cancelled


def read_rows(connection: Connection, path: Path) -> tuple[Rows, dict[str, checksums.Sums]]:
    """Every input table without its blank cells, and its checksums as found. `path` names the file in a fault."""
    tables = {}
    sums = {}
    for name, table in records.INPUTS.items():
        if place := unsound_cell(connection, table):
            raise FileFault(Cause.DAMAGED, path, place)
        cursor = checksums.all_cells(connection, name)
        headings = [column[0] for column in cursor.description]
        stored = cursor.fetchall()
        sums[name] = checksums.sums_of(stored)
        tables[name] = _records(table, headings, stored)
        if "shares" in table.columns:
            _unpack_shares(name, tables[name], path)
    return tables, sums


def read_settings(connection: Connection, path: Path) -> dict[str, Any]:
    settings = {row.name: row.value for row in connection.execute(select(records.settings))}
    for name, value in settings.items():
        if value is UNREADABLE:
            raise FileFault(Cause.DAMAGED, path, f"settings.{name}")
    return settings


def write_rows(connection: Connection, changes: RowChanges, report: Callable[[float], object]) -> None:
    total = sum(map(len, changes.values()))
    done = 0
    for name, rows in changes.items():
        ids = sorted(rows)
        for start in range(0, len(ids), _ROWS_PER_STEP):
            report(done / total)
            step = ids[start : start + _ROWS_PER_STEP]
            with checksums.changing(connection, name, step):
                _write_step(connection, records.INPUTS[name], {row_id: rows[row_id] for row_id in step})
            done += len(step)


def write_settings(connection: Connection, settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        with checksums.changing(connection, "settings", [name]):
            connection.execute(delete(records.settings).where(records.settings.c.name == name))
            if value is not None:
                connection.execute(insert(records.settings).values(name=name, value=value))


def _write_step(connection: Connection, table: Table, rows: Mapping[int, Record | None]) -> None:
    if gone := [{"gone": row_id} for row_id, row in rows.items() if row is None]:
        connection.execute(delete(table).where(table.c.id == bindparam("gone")), gone)
    if kept := [row for row in rows.values() if row is not None]:
        names = table.columns.keys()
        if "shares" in names:
            kept = [{**row, "shares": _packed_shares(row)} for row in kept]
        # Straight to the driver, which is several times faster for a large import.
        statement = str(insert(table).prefix_with("OR REPLACE").compile(connection))
        connection.exec_driver_sql(statement, [tuple(map(row.get, names)) for row in kept])
        # Once committed, such a cell would keep the project from opening.
        if place := unsound_cell(connection, table, min(rows), max(rows)):
            raise TypeError(f"a value of the wrong type for {place}")


def _records(table: Table, headings: list[str], stored: list[checksums.Cells]) -> tuple[Record, ...]:
    # Most columns of a long list are blank throughout.
    columns = zip(headings, zip(*stored, strict=True), strict=False)
    filled = {name for name, cells in columns if cells.count(None) < len(stored)}
    used = [column for column in table.columns if column.name in filled]
    places = [(column.name, headings.index(column.name)) for column in used]
    rows = tuple({name: cells[at] for name, at in places if cells[at] is not None} for cells in stored)
    for flag in (column.name for column in used if isinstance(column.type, Boolean)):
        for row in rows:
            if flag in row:
                row[flag] = bool(row[flag])
    return rows


def _unpack_shares(table: str, rows: Sequence[Record], path: Path) -> None:
    unpacked: dict[str, Record] = {}  # a long list repeats a few
    for row in rows:
        text = row.pop("shares", None)
        if text is None:
            continue
        if text not in unpacked:
            unpacked[text] = from_json(text)
            if not _are_shares(unpacked[text]):
                raise FileFault(Cause.DAMAGED, path, f"{table}.shares, id {row['id']}")
        row.update(unpacked[text])


def _packed_shares(row: Record) -> str | None:
    shares = {key: cell for key, cell in row.items() if key.startswith(records.PER_ECHELON)}
    if not _are_shares(shares):
        raise TypeError(f"a value of the wrong type among {shares}")
    return json.dumps(shares) if shares else None


def _are_shares(shares: Any) -> bool:
    return isinstance(shares, dict) and all(
        key.startswith(records.PER_ECHELON) and (math.isfinite(cell) if isinstance(cell, float) else type(cell) is int)
        for key, cell in shares.items()
    )

"""Noticing that a value is not the one that was saved. SQLite checks its own structure, but not what cells hold.

An input table has two sums over its rows' CRCs: a plain one, and one weighted by the rows' ids. An edit updates both
from the rows that it touches alone, and if one row is damaged, the quotient of their errors is its id.
A run or an analysis has a CRC of its own, so that a damaged one hides no other.

The sums cover the columns of one file format. A file that was not sealed in its present format has none yet.
"""

import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection

from db import records

Cells = tuple[Any, ...]  # a row as SQLite holds it, with its key first
Sums = tuple[int, int]  # plain, and weighted by id

# Without the label, which may be changed, and the compressed content, which has a checksum of its own.
_RECORD_COLUMNS = {
    "runs": "id, created, version, fingerprint, request, summary",
    "studies": "id, created, version, kind, run_id, request, result",
}
_SEALED_FORMAT = "format"
_KEYS_PER_QUERY = 900  # an older SQLite takes 999 parameters
_NAMING_CELLS = 2  # the first texts of a row, such as its equipment and LCN


def stored(connection: Connection) -> dict[str, str]:
    """Two files that agree in these hold the same data, runs and analyses."""
    if "checksums" not in _table_names(connection):
        return {}
    return dict(_cells(connection, "SELECT name, value FROM checksums"))


def is_sealed(connection: Connection) -> bool:
    return stored(connection).get(_SEALED_FORMAT) == _format(connection)


def seal(connection: Connection) -> None:
    """Takes all that the file holds as sound."""
    connection.exec_driver_sql("DELETE FROM checksums")
    seal_inputs(connection)
    for table in _RECORD_COLUMNS:
        for (record_id,) in _cells(connection, f"SELECT id FROM {table}").fetchall():
            seal_record(connection, table, record_id)
    _put(connection, _SEALED_FORMAT, _format(connection))


def seal_inputs(connection: Connection) -> None:
    for table in _summed_tables(connection):
        _put_sums(connection, table, sums_of(all_cells(connection, table)))


def changed_places(connection: Connection, summed: Mapping[str, Sums] | None = None) -> list[str]:
    """Each table whose cells are not as saved; with its row, as "parts: E · A01", if only one differs.

    `summed` holds the sums of the tables that have been read in this transaction, which saves reading them again.
    """
    if not is_sealed(connection):
        return []
    summed = summed or {}
    places = []
    for table in _summed_tables(connection):
        plain, weighted = summed[table] if table in summed else sums_of(all_cells(connection, table))
        saved_plain, saved_weighted = _saved_sums(connection, table)
        if (plain, weighted) != (saved_plain, saved_weighted):
            row = _row_name(connection, table, plain - saved_plain, weighted - saved_weighted)
            places.append(f"{table}: {row}" if row else table)
    return places


@contextmanager
def changing(connection: Connection, table: str, keys: Sequence[int | str]) -> Iterator[None]:
    """Around a write to the rows with these keys. Damage to the table is not sealed in by it."""
    plain_before, weighted_before = sums_of(_rows(connection, table, keys))
    yield
    plain_after, weighted_after = sums_of(_rows(connection, table, keys))
    plain, weighted = _saved_sums(connection, table)
    _put_sums(connection, table, (plain + plain_after - plain_before, weighted + weighted_after - weighted_before))


def seal_record(connection: Connection, table: str, record_id: int) -> None:
    _put(connection, f"{table} {record_id}", _record_crc(connection, table, record_id))


def is_record_sound(connection: Connection, table: str, record_id: int) -> bool:
    saved = _get(connection, f"{table} {record_id}")
    return saved == _record_crc(connection, table, record_id) if saved else not is_sealed(connection)


def forget_deleted_records(connection: Connection) -> None:
    for table in _RECORD_COLUMNS:
        kept = f"SELECT '{table} ' || id FROM {table}"
        connection.exec_driver_sql(f"DELETE FROM checksums WHERE name LIKE '{table} %' AND name NOT IN ({kept})")


def all_cells(connection: Connection, table: str) -> Any:
    """A cursor over the rows as the sums cover them, in the order of their ids."""
    return _cells(connection, f'SELECT * FROM "{table}" ORDER BY rowid')


def _format(connection: Connection) -> str:
    return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())


def _table_names(connection: Connection) -> set[str]:
    return {name for (name,) in _cells(connection, "SELECT name FROM sqlite_master WHERE type = 'table'")}


def _summed_tables(connection: Connection) -> list[str]:
    """Those that the file has: it may be of an older format."""
    present = _table_names(connection)
    return [table for table in (*records.INPUTS, "settings") if table in present]


def _cells(connection: Connection, query: str, values: Sequence[Any] = ()) -> Any:
    """Straight from the driver, which is several times faster for a long list."""
    return connection.connection.cursor().execute(query, values)


def _rows(connection: Connection, table: str, keys: Sequence[int | str]) -> Iterator[Cells]:
    column = "name" if table == "settings" else "id"
    for start in range(0, len(keys), _KEYS_PER_QUERY):
        some = keys[start : start + _KEYS_PER_QUERY]
        yield from _cells(connection, f'SELECT * FROM "{table}" WHERE {column} IN ({",".join("?" * len(some))})', some)


def _crc(cells: Cells) -> int:
    return zlib.crc32(ascii(cells).encode())  # unlike repr, ascii does not depend on Python's version of Unicode


def sums_of(rows: Iterable[Cells]) -> Sums:
    plain = 0
    weighted = 0
    for cells in rows:
        crc = _crc(cells)
        plain += crc
        if isinstance(cells[0], int):
            weighted += crc * cells[0]
    return plain, weighted


def _row_name(connection: Connection, table: str, plain_error: int, weighted_error: int) -> str:
    if not plain_error or weighted_error % plain_error:
        return ""
    cells = next(_rows(connection, table, [str(weighted_error // plain_error)]), ())
    return " · ".join([cell for cell in cells if isinstance(cell, str)][:_NAMING_CELLS])


def _record_crc(connection: Connection, table: str, record_id: int) -> str:
    query = f"SELECT {_RECORD_COLUMNS[table]} FROM {table} WHERE id = ?"
    return str(_crc(_cells(connection, query, [record_id]).fetchone()))


def _saved_sums(connection: Connection, table: str) -> Sums:
    try:
        plain, weighted = map(int, _get(connection, table).split())
    except ValueError:  # missing or damaged itself
        return 0, 0
    return plain, weighted


def _put_sums(connection: Connection, table: str, sums: Sums) -> None:
    _put(connection, table, " ".join(map(str, sums)))


def _get(connection: Connection, name: str) -> str:
    return str(connection.exec_driver_sql("SELECT value FROM checksums WHERE name = ?", (name,)).scalar() or "")


def _put(connection: Connection, name: str, value: str) -> None:
    statement = "INSERT INTO checksums VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value"
    connection.exec_driver_sql(statement, (name, value))
